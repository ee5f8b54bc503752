"""The measured stability limits beside the paper's bounds, and the scalar stiff test."""
import math

from matplotlib.artist import Artist
from matplotlib.figure import Figure

import program
from catmood.files.inputs import open_table
from catmood.files.tables import StabilityRow, grouped
from catmood.plots.labels import setting
from catmood.plots.style import (Page, add_legend, house_style, line_style, new_figure, point_style,
                                 set_title)
from report import Report

from .methods import comma_list

SCHEMES = ("cat2-ua", "cat2-tay", "cat2-trap")
# The paper draws ε = 1 and the limit ε → 0, and gives no Δt. Beyond a Δt/ε of 1e8, the slow
# growth of cat2-trap would be lost in rounding.
STIFFNESS = (1, 1e8)


def paper_bound(scheme: str, a: float, stiffness: float) -> float:
    """The smaller of the paper's two conditions, at the worst wave number."""
    of_u = math.sqrt(2 * (1 + stiffness) / (1 + a * stiffness))
    z = stiffness * (1 - a) / 2
    if scheme == "cat2-trap":
        return min(of_u, math.sqrt(2 / (math.sqrt(1 + 4 / z) + 1)))
    zeta = (stiffness + stiffness ** 2 / 2) * (1 - a)
    gamma = zeta ** 2 + 2 * zeta
    shifted = 2 - 2 * (1 - z) ** 2
    return min(of_u, math.sqrt((shifted + math.sqrt(shifted ** 2 + 2 * gamma)) / 2))


def reproduce(report: Report) -> None:
    table = report.data_file("stability", suffix=".csv")
    values = [0.1, 0.5, 0.9] if report.quick else [tenths / 10 for tenths in range(1, 10)]
    printed = program.run("stability", "-schemes", ",".join(SCHEMES), "-model_a",
                          comma_list(values), "-stiffness", comma_list(STIFFNESS),
                          "-table", table, "-overwrite")
    rows: list[StabilityRow] = open_table(table).rows
    report.picture("stability", _plot(rows, report.page("Linear Xin-Jin")))
    lines = []
    for (scheme, stiffness), curve in grouped(rows, lambda r: (r.scheme, r.stiffness)).items():
        lines.append([scheme, f"{stiffness:g}", *(f"{row.max_cfl:.3f}" for row in curve)])
        if scheme != "cat2-ua":
            lines.append([f"{scheme}, paper", f"{stiffness:g}",
                          *(f"{paper_bound(scheme, a, stiffness):.3f}" for a in values)])
    report.table("stability: the largest stable CFL number",
                 ["scheme", "Δt/ε", *(f"a = {a}" for a in values)], lines)
    header, *factors = map(str.split, printed.split("scalar stiff test")[1].splitlines()[1:])
    report.table("stiff test: the factor of one step on v' = -v/ε", header, factors)


@house_style()
def _plot(rows: list[StabilityRow], page: Page) -> Figure:
    figure, panels = new_figure(page, 2, 2, (3.6, 2.5))
    legend: dict[str, Artist] = {}
    for axes, (stiffness, panel) in zip(panels, grouped(rows, lambda row: row.stiffness).items()):
        for index, (scheme, curve) in enumerate(grouped(panel, lambda row: row.scheme).items()):
            values = [row.a for row in curve]
            legend[scheme], = axes.plot(values, [row.max_cfl for row in curve],
                                        **{**point_style(index), "linestyle": ""})
            if scheme != "cat2-ua":
                legend[f"{scheme}, the paper's bound"], = axes.plot(
                    values, [paper_bound(scheme, a, stiffness) for a in values],
                    **line_style(index))
        axes.set(title=setting("stiffness", stiffness), xlabel="a", ylim=(0, None))
    panels[0].set_ylabel("largest stable CFL number")
    add_legend(figure, legend)
    set_title(figure, page, "")
    return figure
