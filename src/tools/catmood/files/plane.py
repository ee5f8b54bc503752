"""The fields of a result of two dimensions: in boxes with a stride, and at single cells."""
import math
from collections.abc import Callable, Hashable

import h5py
import numpy as np

from ..errors import InputError, note
from .arrays import Interval
from .envelope import Floats, Indices, rectangles
from .results import TILE, ResultFile

_LARGEST_ALWAYS_VERIFIED = 1 << 22  # cells


class Plane:
    """A checksum takes a whole snapshot. If `sparing`, a large one is not read for that alone."""

    def __init__(self, result: ResultFile, sparing: bool = False) -> None:
        if not result.is_planar:
            raise InputError(f"{result.path} has one dimension, and this view takes two")
        self.result = result
        self._verifies = not sparing or math.prod(result.shape) <= _LARGEST_ALWAYS_VERIFIED

    def centres(self, axis: str) -> Floats:
        return self.result.arrays.read(self.result.axis(axis), slice(None))

    def spacing(self, axis: str) -> float:
        centres = self.centres(axis)
        return float(np.ptp(centres)) / max(1, len(centres) - 1) or 1.0

    def cells_in(self, axis: str, zoom: Interval | None) -> range:
        centres = self.result.axis(axis)
        return self.result.arrays.span(centres, len(centres), zoom, f"centre along {axis}")

    def box(self, field: str, snapshots: range, rows: range, columns: range) -> Floats:
        """Each range may have any step."""
        values = np.empty((len(snapshots), len(rows), len(columns)))
        if not values.size:
            return values
        # The quantities of a part take one start of the program.
        count, height = max(1, TILE // values[0].size), max(1, TILE // len(columns))
        for first in range(0, len(snapshots), count):
            for row in range(0, len(rows), height):
                part = snapshots[first:first + count], rows[row:row + height], columns
                values[first:first + count, row:row + height] = self._values(
                    field, part, lambda name: self._stored(name, *part))
        return values

    def at(self, field: str, snapshots: range, rows: Indices, columns: Indices) -> Floats:
        """A row a snapshot, with a value for each pair of `rows` and `columns`."""
        points = self.result.arrays.points
        return self._values(
            field, (snapshots, rows.tobytes(), columns.tobytes()),
            lambda name: np.array([points(self._verified(name, snapshot), snapshot, rows, columns)
                                   for snapshot in snapshots]))

    def _values(self, field: str, key: Hashable, read: Callable[[str], Floats]) -> Floats:
        result = self.result
        if field in result.fields:
            return read(field)
        result.require_fields([field])
        if key not in result.tiles:
            state = {name: read(name) for name in result.model_fields}
            result.tiles = {key: result.quantities.of(state)}
        return result.tiles[key][field]

    def _stored(self, field: str, snapshots: range, rows: range, columns: range) -> Floats:
        """Rows are skipped in the file, and columns in memory: a disk gives no single values."""
        up, right = (each if each.step > 0 else each[::-1] for each in (rows, columns))
        values = np.empty((len(snapshots), len(rows), len(columns)))
        for snapshot, target in zip(snapshots, values):
            array = self._verified(field, snapshot)
            for band, span in rectangles(range(len(up)), range(right[0], right[-1] + 1)):
                block = self.result.arrays.read(array, (
                    snapshot, slice(up[band][0], up[band][-1] + 1, up.step), span))
                first, skipped = divmod(right[0] - span.start, right.step)
                kept = block[:, skipped::right.step]
                target[band, -first:kept.shape[1] - first] = kept
        return values[:, ::1 if rows.step > 0 else -1, ::1 if columns.step > 0 else -1]

    def _verified(self, field: str, snapshot: int) -> h5py.Dataset:
        result, rows = self.result, range(snapshot, snapshot + 1)
        result.verify("time", rows)
        if self._verifies:
            result.verify(field, rows)
        elif result.held.item("state/checksums") is not None:
            note(f"{result.path} is large, so only what is drawn is read, and the checksums of its "
                 "fields are not verified; `catmood check` does that")
        return result.arrays.array(field, rank=3)
