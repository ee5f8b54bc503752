"""The largest stable CFL number, one panel a scheme."""
import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..files.tables import StabilityRow, grouped
from .extended_axis import ExtendedLogAxis
from .labels import setting, symbol
from .style import Page, finished, house_style, literal, new_figure, point_style, table_columns


@house_style()
def plot_stability(rows: Sequence[StabilityRow], *, against: str | None = None,
                   page: Page = Page()) -> Figure:
    """`against` is "a" or "stiffness"; by default the one that takes more values."""
    values = {name: sorted({getattr(row, name) for row in rows}) for name in ("a", "stiffness")}
    against = against or max(values, key=lambda name: len(values[name]))
    parameter = "stiffness" if against == "a" else "a"
    stiffness_axis = ExtendedLogAxis(values["stiffness"])
    schemes = grouped(rows, lambda row: row.scheme)
    figure, panels = new_figure(page, len(schemes), table_columns(len(schemes)), (3.3, 2.7))
    legend: dict[str, Artist] = {}
    for axes, (scheme, scheme_rows) in zip(panels, schemes.items()):
        unlimited = _scale_cfl_axis(axes, [row.max_cfl for row in scheme_rows])
        curves = grouped(scheme_rows, lambda row: float(getattr(row, parameter)))
        for value, curve in sorted(curves.items()):
            style = point_style(values[parameter].index(value))
            points = sorted((getattr(row, against), row.max_cfl) for row in curve)
            # Unlimited points get their own row above the scale, and no line to the others.
            for part in ([(x, cfl if math.isfinite(cfl) else math.nan) for x, cfl in points],
                         [(x, math.nan if math.isfinite(cfl) else unlimited) for x, cfl in points]):
                legend[setting(parameter, value)] = (
                    axes.plot(*zip(*part), **style)[0] if against == "a"
                    else stiffness_axis.plot(axes, part, style))
        if against == "a":
            axes.set_xlabel("a")
        else:
            stiffness_axis.label(axes, symbol("stiffness"))
        axes.set_title(literal(scheme, 34))
    return finished(figure, page, legend)


def _scale_cfl_axis(axes: Axes, limits: Sequence[float]) -> float:
    """Returns the height that stands for infinity."""
    highest = max([1.0, *filter(math.isfinite, limits)])
    with_unlimited = math.inf in limits
    unlimited = 1.2 * highest
    axes.set_ylabel("largest stable CFL number")
    if with_unlimited:
        ticks = [tick for tick in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, highest)
                 if tick <= 1.05 * highest]
        axes.set_yticks([*ticks, unlimited], [*(f"{tick:g}" for tick in ticks), "∞"])
        axes.axhline(1.1 * highest, color="0.6", linewidth=0.7, linestyle=":")
    axes.set_ylim(-0.04 * highest, (1.3 if with_unlimited else 1.1) * highest)
    return unlimited
