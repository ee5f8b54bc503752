"""Initial data and coefficients from arrays and functions. They go through -init_file."""
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .description import Description, describe
from .errors import InputError, listing
from .files.envelope import Floats
from .files.state_file import AXES, Grid, write_state
from .job import scratch_folder
from .keywords import Options, reads_more_options
from .labelled_data import (CELLS, coordinates_of, ends_as_table, ends_of, is_evenly_spaced,
                            on_grid, plane_of, renamed, write_values)
from .progress import pass_on
from .sampling import is_function, sampled, shape_of

_PREFIX = "init_"
_FEWEST_CELLS = 4


def is_data(name: str, value: Any) -> bool:
    if name == "epsilon":
        # To a sweep, a plain array of them is an axis.
        is_labelled = hasattr(value, "coords") or hasattr(value, "iloc")
        return is_function(value) or is_labelled and np.ndim(value) > 0
    if not name.startswith((_PREFIX, "coef_")) or isinstance(value, (str, os.PathLike)):
        return False
    if isinstance(value, (list, tuple)):
        return not any(isinstance(item, str) for item in value)
    return is_function(value) or np.ndim(value) > 0


class InitialData:
    """Takes the arrays and functions out of the options. There must be some."""

    def __init__(self, options: Options, describer: Callable[[Options], Description] = describe):
        self.given = {name: value for name, value in options.items() if is_data(name, value)}
        for other in ("init_file", "restart"):
            if other in options:
                raise InputError(f"{listing(self.given)} cannot be an array or a function "
                                 f"beside {other}")
        self._options = {name: value for name, value in options.items() if name not in self.given}
        self._describer = describer
        self._grids: dict[str, Grid] = {}  # of the data that bring their own
        arrays = {name: data for name, data in self.given.items() if not is_function(data)}
        ranks = {name: _rank(data) for name, data in arrays.items()}
        if any(rank > 1 for rank in ranks.values()):
            _check_ranks(ranks, self._described())
        counts = self._survey_planes(arrays) if 2 in ranks.values() else self._survey_lines(arrays)
        for axis, count in counts.items():
            if not reads_more_options(options) and f"da_grid_{axis}" not in options:
                self._options.setdefault(CELLS[axis], count)
        self.description = self._described()
        _check_ranks(ranks, self.description)
        self._axes = AXES[self.description.dimensions]
        if "y" in self._axes and "epsilon" in self.given:
            raise InputError("two dimensions lack an epsilon that varies")
        if "init_file" in self.description.options:
            raise InputError(f"{listing(self.given)} cannot be an array or a function beside the "
                             "-init_file of the options file")
        if self._grids and not set(ends_of(self._axes)) <= options.keys():
            self._take_domain()

    def _described(self, **more: Any) -> Description:
        return self._describer({**self._options, **dict.fromkeys(self.given, 0), **more})

    def _survey_lines(self, arrays: dict[str, Any]) -> dict[str, int]:
        """Notes their coordinates, and returns the cells that they suggest."""
        for name, data in arrays.items():
            if (x := coordinates_of(name, data, "x_max" in self._options)) is not None:
                self._grids[name] = {"x": x}
        lengths = [len(data) for name, data in arrays.items() if name not in self._grids]
        lengths += [len(own["x"]) for own in self._grids.values()
                    if len(own["x"]) >= _FEWEST_CELLS and is_evenly_spaced(own["x"])]
        return dict(zip("x", lengths))

    def _survey_planes(self, arrays: dict[str, Any]) -> dict[str, int]:
        """The same in two dimensions. Beside a given `cells`, coordinates leave them square."""
        for name, data in arrays.items():
            self.given[name], own = plane_of(name, data)
            if own:
                self._grids[name] = own
        plain = [self.given[name] for name in arrays if name not in self._grids]
        shapes = [getattr(data, "shape", None) or (len(data), len(data[0])) for data in plain]
        if not {"cells", "da_grid_x"} & self._options.keys():
            shapes += [shape for name in self._grids
                       if min(shape := self.given[name].shape) >= _FEWEST_CELLS]
        return dict(zip("yx", shapes[0])) if shapes else {}

    def _take_domain(self) -> None:
        """An end that nothing sets comes from the first coordinates, as it would from a file."""
        name, own = next(iter(self._grids.items()))
        with scratch_folder() as folder:
            table = write_values(folder, self.description.fields[0], own,
                                 np.zeros(shape_of(own)), self.description.version)
            try:
                found = self._described(init_file=table).options
            except InputError as error:
                raise InputError(renamed(str(error), table, name)) from None
        if "y" in own:
            found |= self._rounder_ends(own, found)
        ends = {end: found[end] for end in ends_of(own)}
        if not ends.items() <= self.description.options.items():
            domain = " x ".join("[{}, {}]".format(*map(found.get, ends_of(axis)))
                                for axis in sorted(own))
            pass_on(f"the domain is {domain}, to fit the coordinates of {name}")
            self._options |= ends
            self.description = self._described()

    def _rounder_ends(self, own: Grid, of_file: dict[str, str]) -> dict[str, str]:
        """A file of two dimensions holds centres, but these points may lie on the sides."""
        usual = self.description.options
        ends: dict[str, str] = {}
        for axis, side in (("x", "bc_left"), ("y", "bc_bottom")):
            if taken := [end for end in ends_of(axis) if of_file[end] != usual[end]]:
                at, found = own[axis], ends_as_table(own[axis], usual[side] == "periodic")
                # Periodic points without their last do not cover their period, except as centres.
                if float(found[1]) < at[-1] + 0.75 * (at[1] - at[0]):
                    ends |= {end: value for end, value in zip(ends_of(axis), found) if end in taken}
        return ends

    def centres(self, refinement: int = 1) -> Grid:
        grid, options = {}, self.description.options
        for axis in self._axes:
            cells = int(options[CELLS[axis]]) * refinement
            low, high = (float(options[end]) for end in ends_of(axis))
            grid[axis] = low + (np.arange(cells, dtype=np.float64) + 0.5) * ((high - low) / cells)
        return grid

    def columns(self, grid: Grid) -> dict[str, Floats]:
        variables = self.description.fields + self.description.quantities
        spelling = {_PREFIX + variable.lower(): variable for variable in variables}
        spelling |= {f"coef_{name.lower()}": name for name in self.description.coefficients}
        spelling["epsilon"] = "epsilon"
        return {spelling[name]: self._column(name, grid) for name in self.given}

    def _column(self, name: str, grid: Grid) -> Floats:
        if (own := self._grids.get(name)) is None:
            return sampled(name, self.given[name], grid)
        return on_grid(name, own, sampled(name, self.given[name], own), self.description)

    def write(self, path: Path, grid: Grid, columns: dict[str, Floats]) -> Options:
        """Returns the options of the run."""
        write_state(path, grid, columns, self.description.version)
        # The file would displace a problem's formulas, and set the domain.
        kept = {name: value for name, value in self.description.options.items()
                if name.startswith(_PREFIX) and name not in self.given or name in ends_of(grid)}
        tables = {name: "table" for name in self.given if not name.startswith(_PREFIX)}
        return {**self._options, **kept, **tables, "init_file": path}


def _rank(array: Any) -> int:
    """Of a list, that of its first entry tells: the others may differ."""
    is_nested = isinstance(array, (list, tuple)) and array
    return 1 + np.ndim(array[0]) if is_nested else np.ndim(array)


def _check_ranks(ranks: dict[str, int], case: Description) -> None:
    for name, rank in ranks.items():
        if rank != case.dimensions:
            wanted = "one dimension" if case.dimensions == 1 else "two dimensions, (y, x)"
            raise InputError(f"{name} must have {wanted}, with a number for each cell")
