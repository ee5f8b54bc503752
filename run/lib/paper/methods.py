"""The methods that are compared, under the paper's names."""
import dataclasses
from collections.abc import Sequence
from pathlib import Path

import program
from catmood_plot.inputs import open_table
from catmood_plot.tables import ConvergenceRow

Options = tuple[object, ...]
Methods = dict[str, Options]

# The paper's three pairs of ε₁ and ε₂.
TIGHT, MEDIUM, LOOSE = (1e-4, 1e-3), (1e-3, 1e-2), (1e-2, 1e-1)

OURS: Methods = {"cat2-ua": ("-scheme", "cat2-ua")}
RK2: Methods = {"RK2": ("-scheme", "imex-rk2")}
UNLIMITED: Methods = {f"CAT2-{source}": ("-scheme", f"cat2-{source}", "-mood", "off")
                      for source in ("Tay", "Trap")}


def with_mood(tolerances: tuple[float, float], sources: Sequence[str] = ("Tay", "Trap"),
              mark: str = "") -> Methods:
    return {f"CATMOOD2-{source}{mark}": ("-scheme", f"cat2-{source}", "-mood", "paper",
                                         "-mood_eps1", tolerances[0], "-mood_eps2", tolerances[1])
            for source in sources}


def comma_list(values: Sequence[float]) -> str:
    return ",".join(f"{value:g}" for value in values)


def convergence(label: str, options: Options, table: Path) -> list[ConvergenceRow]:
    """The rows of the first field, with `label` as their scheme."""
    program.run("convergence", *options, "-table", table, "-overwrite", "-quiet")
    rows = open_table(table).rows
    return [dataclasses.replace(row, scheme=label) for row in rows if row.field == rows[0].field]
