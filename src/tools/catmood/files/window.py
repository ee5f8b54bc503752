"""The part of a plane that a map shows, with no more samples than it can show."""
from collections.abc import Sequence

import numpy as np

from ..errors import note
from .arrays import Interval
from .envelope import LARGEST_DRAWABLE, Floats, bin_width
from .plane import Plane
from .results import ResultFile


class Window:
    """`zoom` has the ends of x, and perhaps those of y. `limits` are the faces of its cells."""

    def __init__(self, result: ResultFile, zoom: Sequence[float] | None) -> None:
        self.result = result
        self._plane = plane = Plane(result, sparing=True)
        ranges = dict(zip("xy", zip(zoom[::2], zoom[1::2]))) if zoom else {}
        self._cells = {axis: plane.cells_in(axis, ranges.get(axis)) for axis in "xy"}
        self.limits = self.extent()

    def thin(self, most: int) -> None:
        """Keeps the middle cell of each few, so that a side has `most` samples or fewer."""
        strides = [bin_width(len(cells), most) for cells in self._cells.values()]
        if max(strides) > 1:
            note(f"{self.result.path}: drawing one cell of each {strides[0]} x {strides[1]}; "
                 "-zoom shows more")
        self._cells = {axis: cells[(stride - 1) // 2::stride]
                       for (axis, cells), stride in zip(self._cells.items(), strides)}

    def extent(self) -> list[Interval]:
        """What the samples cover, along x and y."""
        ends = []
        for axis, cells in self._cells.items():
            centres, half = self._plane.centres(axis), self._step(axis) / 2
            ends.append((centres[cells[0]] - half, centres[cells[-1]] + half))
        return ends

    def values(self, field: str, snapshot: int) -> Floats:
        values: Floats = self._plane.box(field, range(snapshot, snapshot + 1), self._cells["y"],
                                         self._cells["x"])[0]
        if (undrawable := ~(np.abs(values) < LARGEST_DRAWABLE)).any():
            note(f"{self.result.path}: {field} is not finite everywhere; such values are left out")
            values[undrawable] = np.nan
        return values

    def steepness(self, field: str, snapshot: int) -> Floats:
        """The length of the gradient. It is taken between samples, so no stride skips a jump."""
        values = self.values(field, snapshot)
        slopes = [np.gradient(values, self._step(axis), axis=at) if values.shape[at] > 1
                  else 0 * values for at, axis in enumerate("yx")]
        return np.asarray(np.hypot(*slopes), dtype=np.float64)

    def _step(self, axis: str) -> float:
        return self._plane.spacing(axis) * self._cells[axis].step
