"""The three views of a convergence table."""
import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..errors import InputError, note
from ..files.envelope import LARGEST_DRAWABLE
from ..files.tables import ConvergenceRow, grouped
from .extended_axis import ExtendedLogAxis
from .labels import setting, symbol
from .style import Page, finished, house_style, literal, new_figure, point_style, table_columns

_NORM_NAMES = {"l1": "$L^1$", "l2": "$L^2$", "linf": r"$L^\infty$"}
_GUIDE_STYLE = {"color": "0.45", "linewidth": 0.7}
_MOST_GRID_TICKS = 5


def plot_error(rows: Sequence[ConvergenceRow], *, norm: str = "l1", page: Page = Page()) -> Figure:
    """Error against cells: a panel for each field and epsilon, a curve for each scheme."""
    return _plot_errors(rows, "cells", norm, page)


def plot_cost(rows: Sequence[ConvergenceRow], *, norm: str = "l1", page: Page = Page()) -> Figure:
    """Error against seconds, in the panels of `plot_error`."""
    return _plot_errors(rows, "seconds", norm, page)


@house_style()
def plot_order(rows: Sequence[ConvergenceRow], *, page: Page = Page()) -> Figure:
    """The order on the finest grid against epsilon: a panel for each field."""
    runs = grouped(rows, lambda row: (row.scheme, row.epsilon, row.field))
    finest = [max(run, key=lambda row: row.cells) for run in runs.values()]
    measured = [row for row in finest if math.isfinite(row.order)]
    if not measured:
        raise InputError("the table has no order on its finest grids; it needs -levels 2 or more")
    if len(measured) < len(finest):
        note(f"left out {len(finest) - len(measured)} of {len(finest)} points, which have no order")
    schemes = list(grouped(rows, lambda row: row.scheme))
    by_field = grouped(finest, lambda row: row.field)
    figure, panels = new_figure(page, len(by_field), 2, (4.6, 2.8), sharey=True)
    legend: dict[str, Artist] = {}
    for axes, field_rows in zip(panels, by_field.values()):
        legend |= draw_orders(axes, field_rows, schemes)
    return finished(figure, page, legend)


def draw_orders(axes: Axes, rows: Sequence[ConvergenceRow],
                schemes: Sequence[str]) -> dict[str, Artist]:
    """Rows of one field, one for each scheme and epsilon. Returns the entries of the legend."""
    axis = ExtendedLogAxis(row.epsilon for row in rows)
    for order in (1, 2):
        axes.axhline(order, **_GUIDE_STYLE)
    legend = {scheme: axis.plot(axes, [(row.epsilon, row.order) for row in points],
                                point_style(schemes.index(scheme)))
              for scheme, points in grouped(rows, lambda row: row.scheme).items()}
    axis.label(axes, symbol("epsilon"))
    axes.set_ylabel(f"order in {literal(symbol(rows[0].field), 24)}")
    axes.update_datalim([(0, 0.9), (0, 2.1)], updatex=False)
    return legend


@house_style()
def _plot_errors(rows: Sequence[ConvergenceRow], against: str, norm: str, page: Page) -> Figure:
    drawable = [row for row in rows
                if 0 < getattr(row, norm) < LARGEST_DRAWABLE and getattr(row, against) > 0]
    if len(drawable) < len(rows):
        cause = f"whose {norm} or {against} is zero or not finite"
        if not drawable:
            raise InputError(f"the table has only rows {cause}, which logarithmic axes cannot show")
        note(f"left out {len(rows) - len(drawable)} of {len(rows)} rows, {cause}")
    schemes = list(grouped(rows, lambda row: row.scheme))
    cases = grouped(drawable, lambda row: (row.field, row.epsilon))
    figure, panels = new_figure(page, len(cases), table_columns(len(cases)), (3.2, 2.7))
    legend: dict[str, Artist] = {}
    for axes, ((field, epsilon), case) in zip(panels, cases.items()):
        for scheme, run in grouped(case, lambda row: row.scheme).items():
            run.sort(key=lambda row: row.cells)
            legend[scheme], = axes.loglog([getattr(row, against) for row in run],
                                          [getattr(row, norm) for row in run],
                                          **point_style(schemes.index(scheme)))
        if against == "cells":
            grids = sorted({row.cells for row in case})
            ticks = grids[::math.ceil(len(grids) / _MOST_GRID_TICKS)]
            axes.set_xticks(ticks, [str(cells) for cells in ticks])
            axes.xaxis.set_minor_locator(NullLocator())
            _draw_slope_guides(axes, [(row.cells, getattr(row, norm)) for row in case])
        axes.set_title(literal(setting("epsilon", epsilon), 34))
        axes.set_xlabel(against)
        axes.set_ylabel(f"{_NORM_NAMES[norm]} error in {literal(symbol(field), 24)}")
    return finished(figure, page, legend)


def _draw_slope_guides(axes: Axes, points: Sequence[tuple[int, float]]) -> None:
    """Order 1 above all curves and order 2 below them, over the finer half of the grids."""
    grids = sorted({cells for cells, _ in points})
    if len(grids) < 2:
        return
    ends = grids[(len(grids) - 1) // 2], grids[-1]
    for order, outermost, clearance, offset, alignment in (
            (1, max, 1.6, (2, 2), {"ha": "left", "va": "bottom"}),
            (2, min, 0.6, (-2, -2), {"ha": "right", "va": "top"})):
        start = clearance * outermost(error * (cells / ends[0]) ** order
                                      for cells, error in points if cells >= ends[0])
        errors = start, start * (ends[0] / ends[1]) ** order
        axes.plot(ends, errors, **_GUIDE_STYLE)
        middle = math.sqrt(ends[0] * ends[1]), math.sqrt(errors[0]) * math.sqrt(errors[1])
        axes.annotate(f"order {order}", middle, xytext=offset, textcoords="offset points",
                      color="0.3", fontsize=8, **alignment)
