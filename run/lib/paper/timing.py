"""The CPU-time tables. A figure is the time loop's CPU time, the least of several runs."""
import math
from collections import defaultdict
from dataclasses import dataclass

from program import convergence
from report import Report

from .methods import LOOSE, MEDIUM, OURS, RK2, UNLIMITED, Methods, comma_list, with_mood
from .shocks import HEAT


@dataclass(frozen=True)
class Table:
    problem: str
    methods: Methods
    grids: tuple[int, ...]
    epsilons: tuple[float, ...] = (1, 1e-14)


SMOOTH = with_mood(MEDIUM) | UNLIMITED | RK2 | OURS
TABLES = (
    Table("xin-jin-smooth", with_mood(LOOSE, mark="*") | SMOOTH, (128, 4096)),
    Table("broadwell-smooth", SMOOTH, (256, 4096)),
    Table("euler-heat-riemann", HEAT, (200,), (1e-8,)),
)


def reproduce(report: Report) -> None:
    for table in TABLES:
        grids = table.grids[:1] if report.quick else table.grids
        # A coarser grid goes first, and pays for the cold start of the process.
        levels = 2 + round(math.log2(grids[-1] / grids[0]))
        sweep = ("-problem", table.problem, "-cells", grids[0] // 2, "-levels", levels,
                 "-epsilons", comma_list(table.epsilons))
        seconds = defaultdict(list)
        # The methods take turns, so that a slow spell of the machine hits them all.
        for _ in range(1 if report.quick else 5):
            for label, method in table.methods.items():
                path = report.data_file("timing", table.problem, label, suffix=".csv")
                for row in convergence(label, (*sweep, *method), path):
                    seconds[label, row.cells, row.epsilon].append(row.seconds)
        columns = [(cells, epsilon) for epsilon in table.epsilons for cells in grids]
        report.table(
            f"timing: {table.problem}, CPU milliseconds (*: tenfold tolerances)",
            ["method", *(f"{cells} cells, ε = {epsilon:g}" for cells, epsilon in columns)],
            ([label, *(f"{1e3 * min(seconds[(label, *column)]):.3g}" for column in columns)]
             for label in table.methods))
