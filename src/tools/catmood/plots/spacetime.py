"""A field as colour over x and t."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..errors import InputError, note
from ..files.arrays import Interval
from ..files.envelope import LARGEST_DRAWABLE, Floats, bin_width, rectangles
from ..files.results import FLAGS, ResultFile
from .fields import common_fields
from .labels import field_label, result_labels, shared_settings
from .style import COLOURS, Page, colour_scale, finished, house_style, literal, new_figure

_EXTREMES: list[Any] = [np.fmin, np.fmax]
_FLAG_COLOUR = COLOURS[1]
# Less than the share of its grid cell that a panel gets, so that every tile covers a pixel.
_TILES_PER_PIXEL = 0.45


@dataclass(frozen=True)
class Tiles:
    """The extremes of a field over rectangles of cells and snapshots."""

    x_edges: Floats
    t_edges: Floats
    low: Floats
    high: Floats

    def standing_out(self) -> Floats:
        """For each tile the extreme that differs more from its neighbours, so spikes survive."""
        middle = np.pad((self.low + self.high) / 2, ((0, 0), (1, 1)), mode="reflect")
        around = np.nan_to_num((middle[:, :-2] + middle[:, 2:]) / 2)
        return np.where(self.high - around >= around - self.low, self.high, self.low)


def read_tiles(result: ResultFile, field: str, zoom: Interval | None, columns: int,
               rows: int) -> Tiles:
    times = result.times
    if len(times) < 2:
        raise InputError(f"a space-time picture needs two snapshots or more, and {result.path} "
                         f"has {len(times)}; run catmood with -output_interval and an .h5 output")
    if not (np.isfinite(times).all() and (np.diff(times) >= 0).all()):
        raise InputError(f"{result.path} is damaged: /time does not increase")
    cells = result.cells_in(zoom)
    width = bin_width(len(cells), columns)
    first_cells = np.array(cells[::width], dtype=np.intp)
    faces = np.append(first_cells, cells.stop) - 0.5
    x_edges = result.ends()[0] + (result.spacing() or 1.0) * faces

    # Snapshots merge by time, not by count, because they need not be evenly spaced.
    bands = np.floor((times - times[0]) / ((times[-1] - times[0]) or 1.0) * (rows - 1))
    _, first_snapshots, row_of = np.unique(bands, return_index=True, return_inverse=True)
    between = (times[first_snapshots[1:] - 1] + times[first_snapshots[1:]]) / 2
    low = np.full((len(first_snapshots), len(first_cells)), np.nan)
    high = low.copy()
    for snapshots, part in rectangles(range(len(times)), cells):
        values = result.block(field, snapshots, part)
        if not (-LARGEST_DRAWABLE < values.min() and values.max() < LARGEST_DRAWABLE):
            note(f"{result.path}: {field} is not finite everywhere; such values are left out")
            values = np.where(np.abs(values) < LARGEST_DRAWABLE, values, np.nan)
        row_starts = np.flatnonzero(np.diff(row_of[snapshots], prepend=-1))
        first, last = (part.start - cells.start) // width, (part.stop - 1 - cells.start) // width
        column_starts = np.maximum(first_cells[first:last + 1] - part.start, 0)
        target = np.s_[row_of[snapshots.start]:row_of[snapshots.stop - 1] + 1, first:last + 1]
        for extreme, tiles in zip(_EXTREMES, [low[target], high[target]]):
            by_column = extreme.reduceat(values, column_starts, axis=1)
            extreme(tiles, extreme.reduceat(by_column, row_starts, axis=0), out=tiles)
    if len(first_cells) > 1 and len(cells) % width:
        # The short last bin could be thinner than a pixel, so it joins its neighbour.
        low[:, -2], high[:, -2] = np.fmin(*low[:, -2:].T), np.fmax(*high[:, -2:].T)
        low, high, x_edges = low[:, :-1], high[:, :-1], np.delete(x_edges, -2)
    return Tiles(x_edges, np.concatenate([times[:1], between, times[-1:]]), low, high)


@house_style()
def plot_spacetime(results: Sequence[ResultFile], *, fields: Sequence[str] | None = None,
                   labels: Sequence[str] | None = None, zoom: Interval | None = None,
                   flags: bool = False, page: Page = Page()) -> Figure:
    """A row of panels for each field, on one colour scale; a column for each result."""
    fields = common_fields(results, fields, flags)
    names = result_labels(results, labels)
    figure, panels = new_figure(page, len(fields) * len(results), len(results),
                                (max(3.4, 6.4 / len(results)), 3.4 if len(fields) == 1 else 2.1),
                                sharex="col", sharey=True)
    columns = max(2, int(_TILES_PER_PIXEL * figure.bbox.width / len(results)))
    rows = max(2, int(_TILES_PER_PIXEL * figure.bbox.height / len(fields) / 2))
    # The flags' vermilion is safe against blues, but not against the greens of viridis.
    colour_map = "Blues" if flags else "viridis"
    for at, field in enumerate(fields):
        _draw_field(figure, panels[at * len(results):(at + 1) * len(results)],
                    field_label(results, field),
                    [read_tiles(result, field, zoom, columns, rows) for result in results],
                    colour_map, "colour" in page.log)
    for at, (result, name) in enumerate(zip(results, names)):
        column = panels[at::len(results)]
        column[0].set_title(literal(name, 36))
        column[-1].set_xlabel(result.abscissa)
        if flags and FLAGS in result.fields:
            tiles = read_tiles(result, FLAGS, zoom, columns, rows)
            for axes in column:
                axes.pcolormesh(tiles.x_edges, tiles.t_edges, np.where(tiles.high > 0, 1.0, np.nan),
                                cmap=ListedColormap([_FLAG_COLOUR]), vmin=0, vmax=1,
                                rasterized=True)
    legend = {"flagged cells": Patch(color=_FLAG_COLOUR)} if flags else {}
    return finished(figure, page, legend, shared_settings(results))


def _draw_field(figure: Figure, panels: Sequence[Axes], label: str, tiles: Sequence[Tiles],
                colour_map: str, is_log: bool) -> None:
    values = np.concatenate([part.ravel() for each in tiles for part in (each.low, each.high)])
    scale = colour_scale(values, is_log)
    for axes, each in zip(panels, tiles):
        axes.grid(False)
        mesh = axes.pcolormesh(each.x_edges, each.t_edges, each.standing_out(), norm=scale,
                               cmap=colour_map, rasterized=True)
        # The frame would cover a spike in the first or last tile.
        for spine in axes.spines.values():
            spine.set_position(("outward", 1))
    panels[0].set_ylabel("t")
    figure.colorbar(mesh, ax=list(panels), label=literal(label, 24), pad=0.02)
