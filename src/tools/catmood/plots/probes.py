"""The time series of a run: fields at the probes, and totals."""
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ..errors import InputError, listing
from ..files.arrays import Curve, Interval
from ..files.probes import Probes
from ..files.results import ResultFile
from .labels import joined, result_labels, setting, shared_settings, symbol
from .style import Page, draw_curve, finished, house_style, line_style, literal, new_figure

_MOST_NAMED_PROBES = 16  # more are told apart by a colour scale


def plot_probes(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                labels: Sequence[str] | None = None, zoom: Interval | None = None,
                page: Page = Page()) -> Figure:
    points = [(index, label, place)
              for index, (result, label) in enumerate(zip(results, result_labels(results, labels)))
              for place in _places(result)]
    series = {symbol(field): [curve for result in results
                              for curve in Probes(result).series(field, zoom, "x" in page.log)]
              for field in _recorded(results, Probes.fields, fields)}
    if len(points) <= max(_MOST_NAMED_PROBES, len(results)):
        return _plot_series(results, series, [
            (joined(label, *map(setting, "xy", place)), line_style(index))
            for index, (_, label, place) in enumerate(points)], page)
    # In a plane, x alone may not tell them apart.
    positions = [at if result.is_planar else place[0]
                 for result in results for at, place in enumerate(_places(result))]
    colours = ScalarMappable(Normalize(min(positions), max(positions)), "viridis")
    return _plot_series(results, series, [
        (label, {**line_style(index), "color": colours.to_rgba(x), "linewidth": 0.6, "marker": ""})
        for (index, label, _), x in zip(points, positions)], page, colours)


def _places(result: ResultFile) -> list[tuple[float, ...]]:
    return list(zip(*(Probes(result).positions(axis).tolist() for axis in reversed(result.axes))))


def plot_totals(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                labels: Sequence[str] | None = None, zoom: Interval | None = None,
                page: Page = Page()) -> Figure:
    looks = [(name, line_style(index)) for index, name in enumerate(result_labels(results, labels))]
    return _plot_series(results, {
        f"change in total {symbol(field)}":
            [Probes(result).total_change(field, zoom, "x" in page.log) for result in results]
        for field in _recorded(results, Probes.total_fields, fields)}, looks, page)


def _recorded(results: Sequence[ResultFile], recorded_in: Callable[[Probes], list[str]],
              wanted: Sequence[str] | None) -> list[str]:
    recorded = [recorded_in(Probes(result)) for result in results]
    for result, names in zip(results, recorded):
        for field in wanted or []:
            if field not in names:
                raise InputError(f"{result.path} has no such time series for the field "
                                 f"'{field}'; it has {listing(names)}")
    fields = [field for field in wanted or recorded[0] if all(field in names for names in recorded)]
    if not fields:
        raise InputError("no field has such a time series in "
                         + " and ".join(str(result.path) for result in results))
    return fields


@house_style()
def _plot_series(results: Sequence[ResultFile], series: dict[str, list[Curve]],
                 looks: Sequence[tuple[str, dict[str, Any]]], page: Page,
                 colours: ScalarMappable | None = None) -> Figure:
    """A panel for each entry of `series`. `looks` holds the label and the style of each curve."""
    figure, panels = new_figure(page, len(series), 1, (6.4, 3.0 if len(series) == 1 else 1.9),
                                sharex=True)
    legend: dict[str, Artist] = {}
    for axes, (quantity, curves) in zip(panels, series.items()):
        for curve, (label, style) in zip(curves, looks):
            draw_curve(axes, curve, label, style, legend)
        axes.set_ylabel(literal(quantity, 24))
    panels[-1].set_xlabel("t")
    if colours:
        scale = "number" if results[0].is_planar else "x"
        figure.colorbar(colours, ax=panels, label=f"{scale} of the probe", pad=0.02, aspect=30)
    figure.align_ylabels()
    return finished(figure, page, legend, shared_settings(results))
