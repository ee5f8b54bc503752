"""One result less another, read like a result."""
from collections.abc import Sequence

import numpy as np

from ..errors import InputError, note
from .arrays import Interval
from .envelope import Floats, Indices, rectangles
from .results import FLAGS, ResultFile

_STENCIL = 4  # cubic, so that the error of interpolation stays below that of the schemes
_SAME_TIME = 1e-10


class Difference(ResultFile):
    """At the times that both have, on the cells of the coarser that lie within the finer."""

    def __init__(self, first: ResultFile, second: ResultFile, absolute: bool = False) -> None:
        self._pair = (first, second)
        self._absolute = absolute
        coarse, fine = sorted(self._pair, key=lambda result: -result.spacing())
        super().__init__(first.path, coarse.held)
        self.checksums = coarse.checksums
        self._coarse = coarse
        self.label_pattern = "|Δ{}|" if absolute else "Δ{}"
        self.abscissa = first.abscissa
        self.attributes = {name: value for name, value in first.attributes.items()
                           if second.attributes.get(name, value) == value}
        self.model_fields = [name for name in first.model_fields if name in second.fields]
        self.coefficients = []
        self.fields = [name for name in first.fields if name in second.fields and name != FLAGS]
        self.times, self._snapshots = _shared_snapshots(first, second)
        low, high = fine.ends()
        reach = 0.51 * fine.spacing()
        if max(low - reach, coarse.ends()[0]) > min(high + reach, coarse.ends()[1]):
            raise InputError(f"{first.path} and {second.path} share no range of x")
        self._shared = coarse.cells_in((low - reach, high + reach))
        if not np.allclose(coarse.ends(), (low, high), rtol=0, atol=coarse.spacing()):
            note(f"{first.path} and {second.path} cover different ranges of x; "
                 "drawing the part that they share")

    @property
    def usual_fields(self) -> list[str]:
        return [name for name in self._pair[0].usual_fields if name in self.fields]

    def has(self, field: str) -> bool:
        return all(result.has(field) for result in self._pair)

    def require_fields(self, fields: Sequence[str]) -> None:
        for result in self._pair:
            result.require_fields(fields)

    def cells_in(self, zoom: Interval | None) -> range:
        span = super().cells_in(zoom)
        shared = range(max(span.start, self._shared.start), min(span.stop, self._shared.stop))
        if not shared:
            raise InputError("the zoom lies outside the range of x that the results share")
        return shared

    def block(self, field: str, snapshots: slice, cells: slice) -> Floats:
        x = self.centres(cells)
        first, second = (
            np.concatenate([result.block(field, rows, cells)
                            if result is self._coarse or np.array_equal(result.centres(cells), x)
                            else _interpolated(result, field, rows, x)
                            for rows in _runs(indices[snapshots])])
            for result, indices in zip(self._pair, self._snapshots))
        with np.errstate(invalid="ignore", over="ignore"):
            difference: Floats = first - second
        return np.abs(difference) if self._absolute else difference


def _shared_snapshots(first: ResultFile, second: ResultFile) -> tuple[Floats, list[Indices]]:
    """The times, and their snapshots in each. A table stands for the other's last."""
    last = [np.array([result.snapshot(-1)]) for result in (first, second)]
    if not (first.has_times and second.has_times):
        return (first if first.has_times else second).times[-1:], last
    after = np.searchsorted(second.times, first.times * (1 - _SAME_TIME)).clip(max=last[1])
    shared = np.flatnonzero(np.isclose(second.times[after], first.times, rtol=_SAME_TIME, atol=0))
    times = first.times[shared]
    ends = (f"{first.path} ends at t = {first.times[-1]:.12g}, "
            f"{second.path} at {second.times[-1]:.12g}")
    if not (times > 0).any() and first.times[-1] + second.times[-1] > 0:
        raise InputError(f"{ends}, and they share no snapshot after the start; "
                         "give both the same -final_time, or -output_times")
    if (shared[-1], after[shared[-1]]) != (last[0][0], last[1][0]):
        note(f"{ends}; the last snapshot that they share is at {times[-1]:g}")
    return times, [shared, after[shared]]


def _runs(indices: Indices) -> list[slice]:
    parts = np.split(indices, np.flatnonzero(np.diff(indices) != 1) + 1)
    return [slice(int(part[0]), int(part[-1]) + 1) for part in parts]


def _interpolated(result: ResultFile, field: str, snapshots: slice, x: Floats) -> Floats:
    """Lagrange's polynomial through the nearest centres, exact where x is one of them."""
    values = np.full((snapshots.stop - snapshots.start, len(x)), np.nan)
    points = min(_STENCIL, result.cells)
    cells = result.around(x[0], x[-1])
    for rows, part in rectangles(range(snapshots.start, snapshots.stop), cells):
        padded = slice(max(0, part.start - points), min(result.cells, part.stop + points))
        centres = result.centres(padded)
        below = (np.searchsorted(centres, x, side="right") - 1).clip(min=0)
        here = np.flatnonzero((part.start <= padded.start + below)
                              & (padded.start + below < part.stop))
        stencil = (below[here] - 1).clip(0, len(centres) - points) + np.arange(points)[:, None]
        nodes, block = centres[stencil], result.block(field, rows, padded)
        total = np.zeros((len(block), len(here)))
        with np.errstate(all="ignore"):
            for k in range(points):
                others = np.delete(nodes, k, axis=0)
                weight = ((x[here] - others) / (nodes[k] - others)).prod(axis=0)
                total += np.where(weight == 0, 0, weight * block[:, stencil[k]])
        values[rows.start - snapshots.start:rows.stop - snapshots.start, here] = total
    return values
