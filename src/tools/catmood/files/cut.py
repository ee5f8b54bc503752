"""A result of two dimensions along a line, read like a result of one."""
import math
import tempfile

import h5py
import numpy as np

from ..errors import InputError, trying_to
from .envelope import Floats, Indices
from .held_file import NO_ROOM, HeldFile
from .plane import Plane
from .results import FLAGS, ResultFile
from .state_file import LINE_FORMAT

Line = tuple[float, float, float, float]  # x and y of its start, and of its end

_ROUNDING = 1e-6  # of a cell


class Cut(ResultFile):
    """A point in each column that the line crosses, or each row if it is steep.

    Its value is linear between the two nearest centres of that column or row.
    """

    def __init__(self, result: ResultFile, line: Line) -> None:
        self._plane = Plane(result, sparing=True)
        ends = {"x": np.array(line[::2]), "y": np.array(line[1::2])}
        places = {axis: self._in_cells(axis, ends[axis]) for axis in ends}
        along, across = sorted(places, key=lambda axis: -np.ptp(places[axis]))
        crossed = np.arange(np.ceil(places[along].min() - _ROUNDING),
                            np.floor(places[along].max() + _ROUNDING) + 1).astype(np.intp)
        if len(crossed) < 2:
            raise InputError(f"the cut crosses fewer than two cells of {result.path}")
        parts = (crossed - places[along][0]) / np.diff(places[along])
        if np.ptp(ends[across]) == 0:
            self.abscissa, x = along, self._plane.centres(along)[crossed]
        else:
            self.abscissa = "distance along the cut"
            x = parts * math.dist(line[:2], line[2:])
        order = np.argsort(x)
        last = len(self._plane.centres(across)) - 1
        between = (places[across][0] + parts[order] * np.diff(places[across])).clip(0, last)
        below = np.floor(between + _ROUNDING).astype(np.intp)
        self._weight = np.where(between - below < _ROUNDING, 0, between - below)
        self._cells = {along: np.array([crossed[order]] * 2),
                       across: np.array([below, below + (self._weight > 0)])}
        super().__init__(result.path, _outline(result, x[order]))
        self.attributes, self.quantities = result.attributes, result.quantities
        self.velocities = result.velocities

    def _in_cells(self, axis: str, ends: Floats) -> Floats:
        """Counted from the first centre."""
        centres, step = self._plane.centres(axis), self._plane.spacing(axis)
        places: Floats = (ends - centres[0]) / step
        if (np.abs(places - (len(centres) - 1) / 2) > len(centres) / 2 + 0.01).any():
            low, high = np.round(centres[[0, -1]] / step + [-0.5, 0.5], 6) * step + 0.0
            raise InputError(f"the cut leaves {self._plane.result.path}, whose {axis} goes from "
                             f"{low:g} to {high:g}")
        return places

    def block(self, field: str, snapshots: slice, cells: slice) -> Floats:
        rows, columns = (self._cells[axis][:, cells].ravel() for axis in "yx")
        values = self._plane.at(field, range(snapshots.start, snapshots.stop), rows, columns)
        (below, above), weight = np.split(values, 2, axis=1), self._weight[cells]
        if field == FLAGS:
            return np.where(weight > 0.5, above, below)
        with np.errstate(invalid="ignore", over="ignore"):
            return np.where(weight == 0, below, below + weight * (above - below))

    def values(self, field: str, snapshot: int, cells: Indices) -> Floats:
        return self._reader(field, snapshot)(slice(0, self.cells))[cells]


def _outline(result: ResultFile, x: Floats) -> HeldFile:
    """A result on those points, whose fields take no room and are never read."""
    with trying_to(f"make a temporary cut of {result.path}", NO_ROOM):
        stream = tempfile.TemporaryFile()
        with h5py.File(stream, "w") as file:
            file.attrs.update(format_version=LINE_FORMAT, fields=",".join(result.model_fields))
            file.update(x=x, time=result.times)
            for name in result.fields:
                file.create_dataset(name, (len(result.times), len(x)), "f8", chunks=(1, len(x)),
                                    maxshape=(None, len(x)))
        return HeldFile(stream)
