"""Profiles over the snapshots, as the frames of a GIF."""
import dataclasses
import io
import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from ..errors import InputError, note
from ..files.arrays import Interval
from ..files.results import ResultFile, same_time
from .fields import common_fields
from .labels import joined, result_labels, shared_settings
from .profiles import (Profile, draw_profiles, profile_figure, read_profile, read_reference,
                       time_text)
from .style import Page, add_legend, house_style, title_text

DEFAULT_FRAMES = 200
DEFAULT_FPS = 10.0


@house_style()
def animate_profiles(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                     labels: Sequence[str] | None = None, reference: ResultFile | None = None,
                     zoom: Interval | None = None, flags: bool = False,
                     most_frames: int = DEFAULT_FRAMES, fps: float = DEFAULT_FPS,
                     page: Page = Page()) -> bytes:
    """The first result sets the times; the others show their nearest snapshot."""
    fields = common_fields(results, fields, flags)
    names = result_labels(results, labels)
    frames = []
    for time in frame_times(results[0], most_frames):
        frame = [read_profile(result, result.nearest_snapshot(time), name, fields, zoom, flags,
                              page) for result, name in zip(results, names)]
        if reference:
            frame.append(read_reference(reference, reference.nearest_snapshot(time), fields, zoom,
                                        page))
        frames.append(frame)
    heading = shared_settings(results) if page.title is None else page.title
    page = dataclasses.replace(page, dpi=page.dpi or 100)
    return gif_of(_render(frames, heading, *profile_figure(page, results, fields, zoom)), fps)


def gif_of(frames: Iterator[Figure], fps: float) -> bytes:
    """Each is rendered before the next is asked for, so they may be one figure."""
    images = map(_image_of, frames)
    gif = io.BytesIO()
    next(images).save(gif, "GIF", save_all=True, append_images=images, loop=0,
                      duration=10 * round(100 / fps))  # a GIF counts hundredths of a second
    return gif.getvalue()


def _image_of(figure: Figure) -> Image.Image:
    pixels = io.BytesIO()
    figure.savefig(pixels, format="raw")
    image = Image.frombytes("RGBA", figure.canvas.get_width_height(), pixels.getvalue())
    return image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE,
                                         dither=Image.Dither.NONE)


def frame_times(result: ResultFile, most_frames: int) -> list[float]:
    count = len(result.times)
    if count < 2:
        raise InputError(f"a GIF needs two snapshots or more, and {result.path} has {count}; "
                         "run catmood with -output_interval and an .h5 output")
    if count > most_frames:
        note(f"drawing {most_frames} of {count} snapshots; -frames sets how many")
    chosen = np.linspace(0, count - 1, min(count, most_frames)).round().astype(int)
    return [float(time) for time in result.times[chosen]]


def _caption(heading: str, frame: Sequence[Profile]) -> str:
    now = frame[0].time
    others = [f"{profile.label}: {time_text(profile.time)}" for profile in frame
              if not math.isnan(profile.time) and not same_time(profile.time, now)]
    return joined(heading, time_text(now)) + (f" ({'; '.join(others)})" if others else "")


def _render(frames: Sequence[Sequence[Profile]], heading: str, figure: Figure,
            panels: dict[str, Axes]) -> Iterator[Figure]:
    def clear() -> None:
        for axes in panels.values():
            for line in list(axes.lines):
                line.remove()

    # A first pass finds limits and a layout that hold every frame, so nothing moves but the data.
    legend: dict[str, Artist] = {}
    for frame in frames:
        clear()
        legend.update(draw_profiles(panels, frame))
    add_legend(figure, legend)
    captions = [_caption(heading, frame) for frame in frames]
    title = figure.suptitle(title_text(figure, max(captions, key=len)))
    figure.align_ylabels()
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes in panels.values():
        axes.set_autoscale_on(False)

    for frame, caption in zip(frames, captions):
        clear()
        draw_profiles(panels, frame)
        title.set_text(title_text(figure, caption))
        yield figure
