"""catmood.convergence: errors and orders over a series of grids."""
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .description import Description, describe
from .errors import InputError, Interrupted, listing
from .files.inputs import open_table
from .files.tables import ConvergenceRow, Table
from .initial_data import InitialData, is_data
from .job import launcher_words, scratch_folder
from .keywords import Options, options_of, text_of, words_of
from .plotting import plot
from .runs import error_of, shared_folder, watch
from .sampling import is_function

_LEVELS = 4
_OF_THE_STUDY = ("levels", "epsilons", "schemes", "table")
_OF_SOME_SCHEMES = ("mood", "source_", "ts_", "snes_", "ksp_", "pc_")


class Convergence:
    """`study["l1"]` is a column of the table. It prints as the program does, with its truth."""

    def __init__(self, table: Table[ConvergenceRow], log: str) -> None:
        self.table = table
        self.rows = table.rows
        self.log = log

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in ConvergenceRow.__annotations__:
            raise InputError(f"a study has no column {column!r}; it has "
                             f"{listing(ConvergenceRow.__annotations__)}")
        return np.array([getattr(row, column) for row in self.rows])

    def plot(self, **options: Any) -> Any:
        """As catmood.plot."""
        return plot(self.table, **options)

    def __repr__(self) -> str:
        return self.log.strip() or f"<catmood.Convergence of {len(self.rows)} rows>"


def convergence(*, ranks: int | None = None, launcher: str | Sequence[str] | None = None,
                **keywords: Any) -> Convergence:
    """Runs `catmood convergence`. Keywords are as for catmood.run."""
    launch = launcher_words(ranks, launcher)
    options = options_of(keywords)
    with scratch_folder(shared_folder(options, launch)) as folder:
        start = Path(folder, "start.h5")
        if any(is_data(*option) for option in options.items()):
            options = _with_sampled_functions(options, start)
        table = text_of("table", options.setdefault("table", Path(folder, "convergence.csv")))
        job, interrupted = watch(["convergence", *words_of(options)], launch, start)
        if interrupted:
            raise Interrupted("The study was stopped.") from None
        if error := error_of(job, start):
            raise error
        lines = [line for line in job.output.splitlines() if folder not in line]
        return Convergence(open_table(table), "\n".join(lines))


def _with_sampled_functions(options: Options, start: Path) -> Options:
    """The samples include the centres of every grid, so that interpolation changes nothing."""
    for name, value in options.items():
        if is_data(name, value) and not is_function(value):
            raise InputError(f"{name} is an array, which fits one grid; give a function of x "
                             "(and y)")
    levels = options.get("levels", _LEVELS)
    if not isinstance(levels, (int, np.integer)) or not 0 < levels < 32:
        raise InputError(f"levels must be a small whole number, not {levels!r}")
    data = InitialData({**options, "levels": levels}, _describe_case)
    finest = data.centres(2 ** int(levels))  # self-convergence takes one grid more
    grid = {axis: np.linspace(at[0], at[-1], 2 * len(at) - 1) for axis, at in finest.items()}
    columns = data.columns(grid)
    if "y" in grid:  # there the file must reach the sides, where a function need not be finite
        grid = {axis: np.pad(at, 1, "reflect", reflect_type="odd") for axis, at in grid.items()}
        columns = {name: np.pad(values, 1, "edge") for name, values in columns.items()}
    return data.write(start, grid, columns)


def _describe_case(options: Options) -> Description:
    case = {name: value for name, value in options.items()
            if name not in _OF_THE_STUDY and not name.startswith(_OF_SOME_SCHEMES)}
    return describe({**case, "max_steps": 1})
