"""Parallel efficiency, and where the time goes."""
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..files.tables import ScalingRow, Table, grouped
from .labels import joined, table_labels
from .style import COLOURS, Page, finished, house_style, literal, new_figure, point_style

_PARTS = ("compute", "exchange", "reduction", "output")
_MOST_UPRIGHT_LABELS = 6


@house_style()
def plot_scaling(tables: Sequence[Table[ScalingRow]], *, labels: Sequence[str] | None = None,
                 page: Page = Page()) -> Figure:
    """A column for each study: its efficiency above, the split of its time below."""
    names = table_labels([table.path for table in tables], labels)
    studies = [(joined(name, title), sorted(rows, key=lambda row: row.ranks))
               for table, name in zip(tables, names) for title, rows in _studies(table.rows)]
    figure, panels = new_figure(page, 2 * len(studies), len(studies), (3.6, 2.2))
    highest = max(1.0, *(row.efficiency for _, rows in studies for row in rows))
    legend: dict[str, Artist] = {}
    for (title, rows), above, below in zip(studies, panels, panels[len(studies):]):
        above.set_title(literal(title, 42))
        _draw_efficiency(above, rows, highest)
        legend.update(_draw_split(below, rows))
    figure.align_ylabels()
    return finished(figure, page, legend)


def _studies(rows: Sequence[ScalingRow]) -> Iterator[tuple[str, list[ScalingRow]]]:
    for mode, runs in grouped(rows, lambda row: row.mode).items():
        sizes = grouped(runs, lambda row: row.cells if row.mode == "strong"
                        else round(row.cells / row.ranks))
        if len(sizes) > 1 and len({row.ranks for row in runs}) == len(runs):
            yield f"{mode} scaling", runs  # one study, whose size is not quite constant
            continue
        for size, study in sizes.items():
            yield f"{mode} scaling, {size} cells{' a rank' if mode == 'weak' else ''}", study


def _label_ranks(axes: Axes, places: Sequence[float], rows: Sequence[ScalingRow]) -> None:
    axes.set_xticks(places, [str(row.ranks) for row in rows], rotation=_rotation(rows))
    axes.set_xlim(places[0] - 0.6, places[-1] + 0.6)
    axes.set_xlabel("ranks")


def _rotation(rows: Sequence[ScalingRow]) -> int:
    return 90 if len(rows) > _MOST_UPRIGHT_LABELS else 0


def _draw_efficiency(axes: Axes, rows: Sequence[ScalingRow], highest: float) -> None:
    places = [float(np.log2(row.ranks)) for row in rows]
    axes.axhline(1, color="0.45", linewidth=0.7)
    axes.plot(places, [row.efficiency for row in rows], **point_style(0))
    axes.set_ylim(0, 1.1 * highest)
    axes.set_ylabel("parallel efficiency")
    _label_ranks(axes, places, rows)


def _draw_split(axes: Axes, rows: Sequence[ScalingRow]) -> dict[str, Artist]:
    """Shares, because the seconds of a strong study span decades; the totals stand on top."""
    places = list(range(len(rows)))
    bottom = np.zeros(len(rows))
    legend: dict[str, Artist] = {}
    for part, colour in zip(_PARTS, COLOURS):
        shares = [100 * getattr(row, part) / row.seconds if row.seconds else 0.0 for row in rows]
        legend[part] = axes.bar(places, shares, 0.7, bottom=bottom, color=colour,
                                edgecolor="white", linewidth=0.4)[0]
        bottom = bottom + shares
    for place, row in zip(places, rows):
        seconds = f"{row.seconds:.3g} s" if row.seconds < 999 else f"{row.seconds:.0f} s"
        axes.text(place, 1.02, seconds, transform=axes.get_xaxis_transform(), ha="center",
                  va="bottom", fontsize=7.5, rotation=_rotation(rows))
    axes.set_ylim(0, max(100, bottom.max()))
    axes.set_ylabel("share of the time (%)")
    axes.grid(False, axis="x")
    _label_ranks(axes, places, rows)
    return legend
