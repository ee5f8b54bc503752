"""The order of convergence against ε, on smooth data."""
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catmood.files.tables import ConvergenceRow, grouped
from catmood.plots.convergence import draw_orders
from catmood.plots.extended_axis import ExtendedLogAxis
from catmood.plots.labels import symbol
from catmood.plots.style import Page, add_legend, house_style, new_figure, point_style, set_title
from program import convergence
from report import Report

from .methods import LOOSE, MEDIUM, OURS, RK2, UNLIMITED, Options, comma_list, with_mood

PAPER_CELLS = 200


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    options: Options
    tolerances: tuple[float, float]


XIN_JIN = ("-problem", "xin-jin-smooth")
STUDIES = (
    Study("xin-jin-order", "Xin-Jin", XIN_JIN, MEDIUM),
    Study("xin-jin-order-loose", "Xin-Jin", XIN_JIN, LOOSE),
    Study("broadwell-order", "Broadwell", ("-problem", "broadwell-smooth"), MEDIUM),
    # The paper has no such figure, but says that CAT2-Tay copes with unprepared data.
    Study("xin-jin-order-unprepared", "Xin-Jin from v = 0", (*XIN_JIN, "-init_v", 0), MEDIUM),
)


def reproduce(report: Report) -> None:
    epsilons = [1, 1e-2, 1e-14] if report.quick else [10.0 ** -power for power in range(15)]
    sweep = ("-cells", PAPER_CELLS // 2, "-levels", 3 if report.quick else 5,
             "-epsilons", comma_list(epsilons))
    for study in STUDIES:
        rows: list[ConvergenceRow] = []
        for label, method in (OURS | RK2 | with_mood(study.tolerances) | UNLIMITED).items():
            rows += convergence(label, (*study.options, *method, *sweep),
                                report.data_file(study.name, label, suffix=".csv"))
        title = f"{study.title}, ε₁ = {study.tolerances[0]:g}, ε₂ = {study.tolerances[1]:g}"
        finest = max(row.cells for row in rows)
        report.picture(study.name, _plot(rows, (PAPER_CELLS, finest), report.page(title)))
        report.table(
            f"{study.name}: {title}",
            ["method", f"order at {PAPER_CELLS} cells, ε = 1", "ε = 1e-14", "lowest",
             f"lowest at {finest} cells", "largest L1 error there"],
            ([label, *_digest(own, finest)]
             for label, own in grouped(rows, lambda row: row.scheme).items()))


def _digest(rows: list[ConvergenceRow], finest: int) -> list[str]:
    grids = grouped(rows, lambda row: row.cells)
    coarse, fine = grids[PAPER_CELLS], grids[finest]
    lowest = (min(grid, key=lambda row: row.order) for grid in (coarse, fine))
    return [f"{coarse[0].order:.2f}", f"{coarse[-1].order:.2f}",
            *(f"{row.order:.2f} (ε = {row.epsilon:g})" for row in lowest),
            f"{max(row.l1 for row in fine):.2e}"]


@house_style()
def _plot(rows: list[ConvergenceRow], grids: tuple[int, int], page: Page) -> Figure:
    figure, panels = new_figure(page, 3, 3, (3.0, 2.4))
    panels[1].sharey(panels[0])
    schemes = list(grouped(rows, lambda row: row.scheme))
    for axes, cells in zip(panels, grids):
        legend = draw_orders(axes, [row for row in rows if row.cells == cells], schemes)
        axes.set_title(f"from {cells // 2} to {cells} cells")
    # An order alone can mislead: it dips wherever the error on the coarser grid is small by chance.
    draw_errors(panels[2], [row for row in rows if row.cells == grids[1]])
    panels[2].set_title(f"{grids[1]} cells")
    add_legend(figure, legend)
    set_title(figure, page, "")
    return figure


def draw_errors(axes: Axes, rows: list[ConvergenceRow]) -> None:
    """The error on one grid against ε, a curve for each scheme."""
    axis = ExtendedLogAxis(row.epsilon for row in rows)
    for index, curve in enumerate(grouped(rows, lambda row: row.scheme).values()):
        axis.plot(axes, [(row.epsilon, row.l1) for row in curve], point_style(index))
    axis.label(axes, symbol("epsilon"))
    axes.set(yscale="log", ylabel=f"$L^1$ error in {symbol(rows[0].field)}")
