"""The time series of a run: fields at the probes, and totals."""
from collections.abc import Callable, Iterator, Sequence

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from .errors import InputError, listing
from .labels import joined, result_labels, setting, shared_settings, symbol
from .results import Curve, Interval, Result
from .style import (Page, add_legend, draw_curve, house_style, line_style, literal, new_figure,
                    set_title)


def plot_probes(results: Sequence[Result], *, fields: Sequence[str] | None = None,
                labels: Sequence[str] | None = None, zoom: Interval | None = None,
                page: Page = Page()) -> Figure:
    def curves(field: str) -> Iterator[tuple[str, Curve]]:
        for result, label in zip(results, result_labels(results, labels)):
            for probe, x in enumerate(result.probe_positions()):
                yield joined(label, setting("x", float(x))), result.probe_series(field, probe, zoom)

    return _plot_series(results, {symbol(field): list(curves(field))
                                  for field in _recorded(results, Result.probe_fields, fields)},
                        page)


def plot_totals(results: Sequence[Result], *, fields: Sequence[str] | None = None,
                labels: Sequence[str] | None = None, zoom: Interval | None = None,
                page: Page = Page()) -> Figure:
    names = result_labels(results, labels)
    return _plot_series(results, {
        f"change in total {symbol(field)}":
            [(name, result.total_change(field, zoom)) for result, name in zip(results, names)]
        for field in _recorded(results, Result.total_fields, fields)}, page)


def _recorded(results: Sequence[Result], recorded_in: Callable[[Result], list[str]],
              wanted: Sequence[str] | None) -> list[str]:
    recorded = [recorded_in(result) for result in results]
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
def _plot_series(results: Sequence[Result], series: dict[str, list[tuple[str, Curve]]],
                 page: Page) -> Figure:
    figure, panels = new_figure(page, len(series), 1, (6.4, 3.0 if len(series) == 1 else 1.9),
                                sharex=True)
    legend: dict[str, Artist] = {}
    for axes, (quantity, curves) in zip(panels, series.items()):
        for index, (label, curve) in enumerate(curves):
            draw_curve(axes, curve, label, line_style(index), legend)
        axes.set_ylabel(literal(quantity, 24))
    panels[-1].set_xlabel("t")
    add_legend(figure, legend)
    set_title(figure, page, shared_settings(results))
    figure.align_ylabels()
    return figure
