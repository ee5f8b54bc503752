"""The look shared by all pictures: colours, panels, legends and safe text."""
import io
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from ..errors import note
from ..files.arrays import Curve
from ..files.envelope import Floats

# Okabe and Ito's palette without its yellow. Dashes and markers tell curves apart in grey too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1.2, 1.2)))
_MARKERS = "os^Dv"
_MOST_CELLS_WITH_MARKERS = 60
_SCREEN_DPI = 100
_TITLE_CHARACTERS_PER_INCH = 12
_SETTINGS: dict[str, Any] = {
    "font.size": 9, "axes.titlesize": 9, "figure.titlesize": 10, "axes.linewidth": 0.7,
    "axes.grid": True, "grid.color": "0.9", "grid.linewidth": 0.6, "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 5),
    "lines.linewidth": 1.3, "lines.markersize": 4, "legend.frameon": False,
    "legend.handlelength": 2.6,
    "figure.constrained_layout.w_pad": 0.07, "figure.constrained_layout.h_pad": 0.06,
    # Journals want real fonts, and a repeated run should give the same file.
    "pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "catmood",
}


@dataclass(frozen=True)
class Page:
    """What the user may override in any picture."""

    title: str | None = None
    inches: tuple[float, float] | None = None
    dpi: float | None = None
    log: Sequence[str] = ()  # of x, y and colour, in pictures of results


class _Picture(Figure):
    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """A notebook then shows it without pyplot."""
        png = io.BytesIO()
        with house_style():
            self.savefig(png, format="png")
        return png.getvalue(), {"width": round(_SCREEN_DPI * self.get_figwidth())}


@contextmanager
def house_style() -> Iterator[None]:
    """Starts from the defaults, so that a matplotlibrc (with usetex, say) changes nothing."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def literal(text: str, width: int = 60) -> str:
    """Text that matplotlib draws as it is, wrapped to at most three lines."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    lines = textwrap.wrap(printable, width, max_lines=3, placeholder=" …", break_on_hyphens=False)
    return "\n".join(lines).replace("$", r"\$")


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def point_style(index: int) -> dict[str, Any]:
    return {**line_style(index), "marker": _MARKERS[index % len(_MARKERS)],
            "markerfacecolor": "none", "markersize": 5}


def new_figure(page: Page, panels: int, columns: int, panel_inches: tuple[float, float],
               **sharing: bool | str) -> tuple[Figure, list[Axes]]:
    columns = min(columns, panels)
    rows = math.ceil(panels / columns)
    inches = (max(4.8, columns * panel_inches[0]), rows * panel_inches[1] + 1.0)
    figure = _Picture(figsize=page.inches or inches, dpi=page.dpi or 200, layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for unused in axes[panels:]:
        unused.remove()
    for panel in axes[:panels]:
        panel.set(**{f"{axis}scale": "log" for axis in "xy" if axis in page.log})
    return figure, axes[:panels]


def table_columns(panels: int) -> int:
    return 2 if panels == 4 else 3


def on_scale(axes: Axes, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """With a gap for what a logarithmic axis cannot show."""
    def shown(values: Floats, axis: str, scale: str) -> Floats:
        if scale != "log" or not (values <= 0).any():
            return values
        note(f"the logarithmic {axis} axis leaves out zero and negative values")
        return np.where(values > 0, values, np.nan)

    return shown(x, "x", axes.get_xscale()), shown(y, "y", axes.get_yscale())


def colour_scale(values: Floats, is_log: bool) -> Normalize:
    finite = values[np.isfinite(values)]
    if not is_log:
        return Normalize(finite.min(), finite.max()) if len(finite) else Normalize(0, 1)
    positive = finite[finite > 0]
    if len(positive) < len(finite):
        note("the logarithmic colour scale leaves out zero and negative values")
    return LogNorm(positive.min(), positive.max()) if len(positive) else LogNorm(1, 10)


def draw_curve(axes: Axes, curve: Curve, label: str, style: Mapping[str, Any],
               legend: dict[str, Artist]) -> None:
    marker = "." if len(curve.x) <= _MOST_CELLS_WITH_MARKERS else ""
    legend[label], = axes.plot(*on_scale(axes, curve.x, curve.y), **{"marker": marker, **style})
    axes.set_xmargin(0.01)  # the frame must not hide a spike in the first or last cell
    if len(curve.non_finite_x):
        legend["not finite"], = axes.plot(
            curve.non_finite_x, [1.0] * len(curve.non_finite_x), "kx", clip_on=False,
            transform=axes.get_xaxis_transform())


def title_text(figure: Figure, title: str) -> str:
    return literal(title, int(_TITLE_CHARACTERS_PER_INCH * figure.get_figwidth()))


def set_title(figure: Figure, page: Page, default: str) -> None:
    title = default if page.title is None else page.title
    if title:
        figure.suptitle(title_text(figure, title))


def finished(figure: Figure, page: Page, legend: Mapping[str, Artist], title: str = "") -> Figure:
    add_legend(figure, legend)
    set_title(figure, page, title)
    return figure


def add_legend(figure: Figure, entries: Mapping[str, Artist]) -> None:
    """Below the panels, where it hides no data, in as few rows as fit."""
    labels = [label for label in entries if label]
    rows = 1
    while labels:
        # The texts are set afterwards, since matplotlib drops labels that begin with "_".
        legend = figure.legend([entries[label] for label in labels], ["-"] * len(labels),
                               loc="lower center", ncol=math.ceil(len(labels) / rows))
        for text, label in zip(legend.get_texts(), labels):
            text.set_text(literal(label))
        box = legend.get_window_extent()
        if box.width <= 0.98 * figure.bbox.width or rows == len(labels):
            bottom = min(0.6, box.y1 / figure.bbox.height)
            engine: Any = figure.get_layout_engine()
            engine.set(rect=(0, bottom, 1, 1 - bottom))
            return
        legend.remove()
        # Each try lays out every entry, so it starts from the columns that the last one suggests.
        columns = math.ceil(len(labels) / rows)
        fitting = min(columns - 1, math.ceil(columns * figure.bbox.width / box.width))
        rows = math.ceil(len(labels) / max(1, fitting))
