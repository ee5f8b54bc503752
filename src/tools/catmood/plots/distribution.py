"""The distribution of a kinetic model, as colour over x and velocity."""
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..files.arrays import Interval
from ..files.envelope import Floats
from ..files.results import ResultFile
from .labels import joined, result_labels, shared_settings
from .profiles import chosen_snapshots, time_text
from .style import Page, colour_scale, finished, house_style, literal, new_figure

_MOST_COLUMNS = 1500


def _density(result: ResultFile, snapshot: int,
             zoom: Interval | None) -> tuple[Floats, Floats, Floats]:
    """x, the velocities in ascending order, and the mass in a unit of each."""
    if len(np.unique(result.velocities)) < max(2, len(result.velocities)):
        raise InputError(f"{result.path} holds no distribution; that needs an .h5 result of a "
                         "model whose velocity_of gives each relaxed field its own velocity")
    span = result.cells_in(zoom)
    cells = np.unique(np.linspace(span[0], span[-1], _MOST_COLUMNS).round().astype(np.intp))
    order = np.argsort(result.velocities)
    masses = np.array([result.values(result.distribution[at], snapshot, cells) for at in order])
    velocities = result.velocities[order]
    return result.positions(cells), velocities, masses / np.gradient(velocities)[:, np.newaxis]


@house_style()
def plot_distribution(results: Sequence[ResultFile], *, snapshots: Sequence[int] | None = None,
                      times: Sequence[float] | None = None, labels: Sequence[str] | None = None,
                      zoom: Interval | None = None, page: Page = Page()) -> Figure:
    """A panel for each result and snapshot, on one colour scale."""
    shown = [(joined(label, time_text(result.times[snapshot])), _density(result, snapshot, zoom))
             for result, label in zip(results, result_labels(results, labels))
             for snapshot in chosen_snapshots(result, snapshots, times)]
    figure, panels = new_figure(page, len(shown), 2, (6.4 if len(shown) == 1 else 3.8, 2.8),
                                sharey=True)
    scale = colour_scale(np.concatenate([data[2].ravel() for _, data in shown]),
                         "colour" in page.log)
    for axes, (title, data) in zip(panels, shown):
        axes.grid(False)
        mesh = axes.pcolormesh(*data, norm=scale, shading="nearest", rasterized=True)
        axes.set(title=literal(title, 36), xlabel="x")
    for axes in panels[::2]:
        axes.set_ylabel("velocity")
    figure.colorbar(mesh, ax=panels, label="f", pad=0.02)
    return finished(figure, page, {}, shared_settings(results))
