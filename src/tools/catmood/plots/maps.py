"""Fields of two dimensions as colour over x and y, or their gradients as a schlieren picture."""
import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from ..errors import InputError, note
from ..files.envelope import Floats
from ..files.results import FLAGS, ResultFile, same_time
from ..files.window import Window
from .animation import DEFAULT_FPS, DEFAULT_FRAMES, frame_times, gif_of
from .fields import common_fields
from .labels import field_label, joined, result_labels, shared_settings
from .profiles import chosen_snapshots, time_text
from .style import (COLOURS, Page, colour_scale, house_style, literal, new_figure, table_columns,
                    title_text)

_FEWEST_SAMPLES = 1024  # a side is thinned only above these, and above the pixels of its panel
_MOST_PANELS = 64
_LONGEST_TO_SCALE = 20  # a panel's longer side over its shorter
_MARGINS = (1.5, 0.55)  # inches beside a panel, and over and under it
_CONTRAST = 15  # the brightness of a schlieren picture is exp(-this * gradient / largest)
_FLAG_COLOURS = {"none": "#F2F2F2", "first order": COLOURS[1], "limited": COLOURS[0]}


@house_style()
def plot_maps(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
              snapshots: Sequence[int] | None = None, times: Sequence[float] | None = None,
              labels: Sequence[str] | None = None, zoom: Sequence[float] | None = None,
              flags: bool = False, schlieren: bool = False, page: Page = Page()) -> Figure:
    """A panel for each field, result and snapshot. Those of a field share their colour scale."""
    shown, names, frame = zip(*(
        (result, name, snapshot) for result, name in zip(results, result_labels(results, labels))
        for snapshot in chosen_snapshots(result, snapshots, times)))
    maps = _Maps(shown, names, _fields(results, fields, flags, schlieren), zoom, schlieren, page)
    values = maps.read(frame)
    maps.set_scales([values])
    return maps.show(frame, values, always_timed=False)


@house_style()
def animate_maps(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                 labels: Sequence[str] | None = None, zoom: Sequence[float] | None = None,
                 flags: bool = False, schlieren: bool = False, most_frames: int = DEFAULT_FRAMES,
                 fps: float = DEFAULT_FPS, page: Page = Page()) -> bytes:
    """The first result sets the times; the others show their nearest snapshot."""
    frames = [[result.nearest_snapshot(time) for result in results]
              for time in frame_times(results[0], most_frames)]
    maps = _Maps(results, result_labels(results, labels),
                 _fields(results, fields, flags, schlieren), zoom, schlieren,
                 dataclasses.replace(page, dpi=page.dpi or 100))
    # All frames may not fit in memory, so each is read once for the scales and once to be drawn.
    maps.set_scales(map(maps.read, frames))

    def rendered() -> Iterator[Figure]:
        maps.show(frames[-1], maps.read(frames[-1])).draw_without_rendering()
        maps.figure.set_layout_engine("none")  # nothing moves but the data
        for frame in frames:
            yield maps.show(frame, maps.read(frame))

    return gif_of(rendered(), fps)


def _fields(results: Sequence[ResultFile], given: Sequence[str] | None, flags: bool,
            schlieren: bool) -> list[str]:
    fields = common_fields(results, given, flags)
    if not given:
        fields = fields[:1] if schlieren else fields
        flags = flags or not schlieren and all(FLAGS in result.fields for result in results)
    return fields + [FLAGS] if flags and FLAGS not in fields else fields


class _Maps:
    """A frame has a snapshot for each of the `results`, and its values an array for each panel."""

    def __init__(self, results: Sequence[ResultFile], names: Sequence[str], fields: list[str],
                 zoom: Sequence[float] | None, schlieren: bool, page: Page) -> None:
        self._results, self._names, self._schlieren, self._page = results, names, schlieren, page
        self._windows = [Window(result, zoom) for result in results]
        self._contents = [(field, at) for field in fields for at in range(len(results))]
        if (count := len(self._contents)) > _MOST_PANELS:
            raise InputError(f"that makes {count} maps, and a picture holds {_MOST_PANELS}; "
                             "choose fewer results, snapshots or -fields")
        width, height = np.ptp(self._windows[0].limits, axis=1)
        shape = min(2.0, max(height / width, 1 / 8))
        columns = (len(results) if len(fields) > 1 < len(results)
                   else 1 if shape < 0.4 and count <= 6
                   else min(count, max(table_columns(count), math.isqrt(count))))
        side = min((6.0 if columns == 1 else 2.8), (4.8 if count == 1 else 3.6) / shape)
        self.figure, self._panels = new_figure(page, count, columns,
                                               (side + _MARGINS[0], side * shape + _MARGINS[1]))
        if not page.inches:  # there is no legend to leave room for
            self.figure.set_figheight(self.figure.get_figheight() - 0.55)
        self._bar_width = 0.13 / side
        pixels = max(self.figure.bbox.width / columns,
                     self.figure.bbox.height / math.ceil(count / columns))
        for window in self._windows:
            window.thin(max(_FEWEST_SAMPLES, int(pixels)))

    def read(self, frame: Sequence[int]) -> list[Floats]:
        values = {}
        for at, window in enumerate(self._windows):
            for field in (field for field, of in self._contents if of == at):
                read = window.steepness if self._is_gradient(field) else window.values
                is_missing = field == FLAGS and FLAGS not in window.result.fields
                values[field, at] = (np.full((1, 1), np.nan) if is_missing
                                     else read(field, frame[at]))
        return [values[content] for content in self._contents]

    def set_scales(self, frames: Iterable[list[Floats]]) -> None:
        """Makes the images, with colours that serve all these values."""
        extremes: dict[str, list[float]] = {field: [] for field, _ in self._contents}
        for values in frames:
            for (field, _), each in zip(self._contents, values):
                for part in (each[np.isfinite(each)], each[each > 0]):
                    extremes[field] += [part.min(), part.max()] if part.size else []
        for axes, (field, at) in zip(self._panels, self._contents):
            self._add_image(axes, field, self._windows[at], np.array(extremes[field]))

    def show(self, frame: Sequence[int], values: list[Floats], always_timed: bool = True) -> Figure:
        times = [float(result.times[at]) for result, at in zip(self._results, frame)]
        one_time = all(same_time(time, times[0]) for time in times)
        for axes, (_, at), each in zip(self._panels, self._contents, values):
            axes.images[0].set_data(each)
            label = joined(self._names[at], "" if one_time else time_text(times[at]))
            axes.set_title(literal(label, 36))
        given, now = self._page.title, time_text(times[0]) if one_time else ""
        title = shared_settings(self._results) if given is None else given
        if given is None or always_timed:
            title = joined(title, now)
        if title:
            self.figure.suptitle(title_text(self.figure, title))
        return self.figure

    def _is_gradient(self, field: str) -> bool:
        return self._schlieren and field != FLAGS

    def _add_image(self, axes: Axes, field: str, window: Window, extremes: Floats) -> None:
        label = field_label(self._results, field)
        look: dict[str, Any]
        if field == FLAGS:
            # Blended as colours, a thin line of flags fades on a small panel, but does not vanish.
            label, look = "", {"cmap": ListedColormap(list(_FLAG_COLOURS.values())),
                               "norm": Normalize(-0.5, 2.5), "interpolation_stage": "rgba"}
        elif self._schlieren:
            greys = np.exp(-_CONTRAST * np.linspace(0, 1, 2048))
            label, look = f"|∇{label}|", {"cmap": ListedColormap(np.column_stack([greys] * 3)),
                                          "norm": Normalize(0, extremes.max(initial=0) or 1)}
        else:
            look = {"norm": colour_scale(extremes, "colour" in self._page.log)}
        (x, y), (width, height) = window.limits, np.ptp(window.limits, axis=1)
        is_to_scale = max(width / height, height / width) <= _LONGEST_TO_SCALE
        if not is_to_scale:
            note(f"the map of {window.result.path} would be too thin, so it is not to scale")
        image = axes.imshow([[np.nan]], origin="lower", extent=np.ravel(window.extent()),
                            aspect="equal" if is_to_scale else "auto", **look)
        axes.set(xlim=x, ylim=y, xlabel="x", ylabel="y")
        axes.grid(False)
        # As an inset, the bar is as high as the map.
        bar = self.figure.colorbar(image, label=literal(label, 24), cax=axes.inset_axes(
            (1 + 0.7 * self._bar_width, 0, self._bar_width, 1)))
        if field == FLAGS:
            bar.set_ticks(range(len(_FLAG_COLOURS)), labels=list(_FLAG_COLOURS))
            bar.ax.set_title("MOOD", loc="left")
