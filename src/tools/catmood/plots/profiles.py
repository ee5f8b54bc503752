"""Fields against x, one panel a field."""
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, listing, note
from ..files.arrays import Curve, Interval
from ..files.envelope import Floats
from ..files.results import BED, FLAGS, LEVEL, ResultFile, same_time
from .fields import common_fields
from .labels import abscissa_label, field_label, joined, result_labels, setting, shared_settings
from .style import (Page, draw_curve, finished, house_style, line_style, literal, new_figure,
                    on_scale, point_style)

_REFERENCE_STYLE = {"color": "black", "linewidth": 0.8, "marker": "", "zorder": 1.9}
_BED_COLOUR, _WATER_COLOUR = "#B9A58A", "#CFE6F5"


@dataclass(frozen=True)
class Profile:
    """One snapshot of one result, reduced for drawing."""

    label: str
    time: float
    curves: dict[str, Curve]
    flagged: dict[str, tuple[Floats, Floats]]
    is_reference: bool = False


def read_profile(result: ResultFile, snapshot: int, label: str, fields: Sequence[str],
                 zoom: Interval | None = None, flags: bool = False,
                 page: Page = Page()) -> Profile:
    flagged = {}
    if flags and FLAGS in result.fields:
        cells = result.flagged_cells(snapshot, zoom)
        x = result.positions(cells)
        flagged = {field: (x, result.values(field, snapshot, cells)) for field in fields}
    curves = {field: result.profile(field, snapshot, zoom, "x" in page.log) for field in fields}
    return Profile(label, float(result.times[result.snapshot(snapshot)]), curves, flagged)


def read_reference(reference: ResultFile, snapshot: int, fields: Sequence[str],
                   zoom: Interval | None = None, page: Page = Page()) -> Profile:
    present = [field for field in fields if reference.has(field)]
    if not present:
        raise InputError(f"the reference {reference.path} has none of the fields drawn "
                         f"({listing(fields)}); it has {listing(reference.fields)}")
    if len(present) < len(fields):
        note(f"the reference {reference.path} has only {listing(present)}")
    return replace(read_profile(reference, snapshot, "reference", present, zoom, page=page),
                   is_reference=True)


def _shows_bed(result: ResultFile, field: str) -> bool:
    return field == LEVEL and BED in result.coefficients


def _varying_coefficients(results: Sequence[ResultFile], fields: Sequence[str]) -> list[str]:
    """Those that want a panel of their own."""
    under_water = any(_shows_bed(results[0], field) for field in fields)
    return [name for name in results[0].coefficients
            if all(name in result.fields for result in results)
            and not (under_water and name == BED) and np.ptp(results[0].profile(name).y) > 0]


def profile_figure(page: Page, results: Sequence[ResultFile], fields: Sequence[str],
                   zoom: Interval | None) -> tuple[Figure, dict[str, Axes]]:
    columns = 1 if len(fields) <= 3 else 2
    figure, panels = new_figure(page, len(fields), columns,
                                (6.4 if columns == 1 else 4.2, 3.0 if len(fields) == 1 else 1.9),
                                sharex=True)
    for field, axes in zip(fields, panels):
        axes.set_ylabel(literal(field_label(results, field), 24))
        if zoom:
            axes.set_xlim(zoom)
        if _shows_bed(results[0], field):
            bed = results[0].profile(BED, zoom=zoom, log_x="x" in page.log)
            axes.fill_between(bed.x, bed.y.min() - 0.05 * np.ptp(bed.y), bed.y, color=_BED_COLOUR,
                              linewidth=0, zorder=2.1)
    for axes in panels[-columns:]:
        axes.set_xlabel(abscissa_label(results))
        axes.tick_params(labelbottom=True)
    return figure, dict(zip(fields, panels))


def draw_profiles(panels: dict[str, Axes], profiles: Sequence[Profile],
                  label_times: bool = False) -> dict[str, Artist]:
    """Returns the entries of the legend."""
    legend: dict[str, Artist] = {}
    for index, profile in enumerate(profiles):
        label = joined(profile.label, time_text(profile.time) if label_times else "")
        style = _REFERENCE_STYLE if profile.is_reference else line_style(index)
        for field, curve in profile.curves.items():
            draw_curve(panels[field], curve, label, style, legend)
        for field, (x, y) in profile.flagged.items():
            legend[joined(label, "flagged cells")], = panels[field].plot(
                *on_scale(panels[field], x, y),
                **{**point_style(index), "linestyle": "", "markeredgewidth": 0.8})
    return legend


def time_text(time: float) -> str:
    return "" if math.isnan(time) else setting("t", time)


@house_style()
def plot_profiles(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                  snapshots: Sequence[int] | None = None, times: Sequence[float] | None = None,
                  labels: Sequence[str] | None = None, reference: ResultFile | None = None,
                  zoom: Interval | None = None, flags: bool = False, page: Page = Page()) -> Figure:
    chosen = common_fields(results, fields, flags)
    fields = chosen if fields else chosen + _varying_coefficients(results, chosen)
    profiles = [read_profile(result, snapshot, label, fields, zoom, flags, page)
                for result, label in zip(results, result_labels(results, labels))
                for snapshot in chosen_snapshots(result, snapshots, times)]
    if reference:
        drawn = [profile.time for profile in profiles if not math.isnan(profile.time)]
        for snapshot in dict.fromkeys(map(reference.nearest_snapshot, drawn or [math.nan])):
            profiles.append(read_reference(reference, snapshot, fields, zoom, page))
    known = [profile.time for profile in profiles if not math.isnan(profile.time)]
    one_time = all(same_time(time, known[0]) for time in known)
    if not one_time and len(times or snapshots or []) <= 1:
        note("the curves are at different times, which the legend gives")

    figure, panels = profile_figure(page, results, fields, zoom)
    if len(profiles) == 1 and LEVEL in fields and _shows_bed(results[0], LEVEL):
        level, bed = profiles[0].curves[LEVEL], results[0].profile(BED, zoom=zoom)
        panels[LEVEL].fill_between(level.x, np.interp(level.x, bed.x, bed.y), level.y,
                                   color=_WATER_COLOUR, linewidth=0)
    figure.align_ylabels()
    title = joined(shared_settings(results), time_text(known[0]) if known and one_time else "")
    return finished(figure, page, draw_profiles(panels, profiles, label_times=not one_time), title)


def chosen_snapshots(result: ResultFile, snapshots: Sequence[int] | None,
                     times: Sequence[float] | None) -> list[int]:
    chosen = map(result.snapshot_at, times) if times else map(result.snapshot, snapshots or [-1])
    return list(dict.fromkeys(chosen))
