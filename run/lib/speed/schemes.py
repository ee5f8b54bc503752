"""Error against time for every scheme."""
import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from matplotlib.artist import Artist

from catmood.files.tables import ConvergenceRow
from catmood.plots.style import add_legend, house_style, new_figure, point_style
from program import convergence

from .bench import Bench

# The options and the number of grids, from 50 cells up.
SCHEMES: dict[str, tuple[tuple[object, ...], int]] = {
    "cat2-ua": ((), 9), "cat4-ua": ((), 7), "cat2-tay": ((), 9), "cat2-trap": ((), 9),
    "imex-rk2": (("-cfl", 0.5), 8), "first-order": ((), 9), "petsc-ts": ((), 5)}


@dataclass(frozen=True)
class Case:
    title: str
    options: tuple[object, ...]
    errors: tuple[float, ...]


WAVE = ("-problem", "broadwell-smooth", "-final_time", 0.3)
CASES = (
    Case("Broadwell wave, ε = 1", (*WAVE, "-epsilon", 1), (1e-6, 1e-8)),
    Case("Broadwell wave, ε = 1e-10", (*WAVE, "-epsilon", 1e-10), (1e-6, 1e-8)),
    Case("Xin-Jin out of equilibrium, ε = 1e-6",
         ("-problem", "xin-jin-smooth", "-init_v", 0, "-final_time", 0.3, "-epsilon", 1e-6),
         (1e-4, 1e-6)),
    Case("Sod", ("-problem", "sod"), (1e-3, 2e-4)),
)


def _curve(bench: Bench, case: Case, scheme: str) -> list[ConvergenceRow]:
    options, levels = SCHEMES[scheme]
    words = (*case.options, "-scheme", scheme, *options, "-cells", 50,
             "-levels", 3 if bench.report.quick else levels)
    table = bench.report.data_file("schemes", case.title, scheme, suffix=".csv")
    runs = [convergence(scheme, words, table) for _ in range(min(bench.rounds, 3))]
    # The first grid pays for the cold start of the process.
    return [min(rows, key=attrgetter("seconds")) for rows in zip(*runs)][1:]


def _milliseconds_to(error: float, rows: Sequence[ConvergenceRow]) -> str:
    """Interpolates on the log-log curve, and never beyond it."""
    if rows[0].l1 <= error:
        return f"< {1e3 * rows[0].seconds:.2g}"
    for coarse, fine in zip(rows, rows[1:]):
        if fine.l1 <= error:
            part = math.log(coarse.l1 / error) / math.log(coarse.l1 / fine.l1)
            return f"{float(f'{1e3 * coarse.seconds ** (1 - part) * fine.seconds ** part:.2g}'):g}"
    return f"> {float(f'{1e3 * rows[-1].seconds:.2g}'):g}"


@house_style()
def error_against_time(bench: Bench) -> None:
    figure, panels = new_figure(bench.report.page(""), len(CASES), 2, (3.8, 2.7))
    legend: dict[str, Artist] = {}
    table = []
    for case, axes in zip(CASES, panels):
        curves = {scheme: _curve(bench, case, scheme) for scheme in SCHEMES}
        for index, (scheme, rows) in enumerate(curves.items()):
            legend[scheme], = axes.loglog([row.seconds for row in rows], [row.l1 for row in rows],
                                          **point_style(index))
        axes.set(title=case.title, xlabel="CPU seconds", ylabel="L1 error")
        table += [[case.title, f"{error:.0e}",
                   *(_milliseconds_to(error, rows) for rows in curves.values())]
                  for error in case.errors]
    add_legend(figure, legend)
    bench.report.picture("schemes", figure)
    bench.table("CPU milliseconds to a given L1 error of the first field",
                ["case", "error", *SCHEMES], table)
