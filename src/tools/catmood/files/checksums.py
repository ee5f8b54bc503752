"""Verifies rows of a result against /state/checksums, as docs/result-format.md describes it."""
import zlib
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .envelope import rectangles
from .held_file import HeldFile

_TABLE = "state/checksums"
_NONE = -1


class Checksums:
    """A checksum is of a whole row, so the first look at any cell reads all of its row."""

    def __init__(self, path: Path, held: HeldFile) -> None:
        self._path = path
        self._held = held
        self._sound: dict[str, NDArray[np.bool_]] = {}

    def stored(self, snapshots: int) -> NDArray[np.int64] | None:
        """Those of the first snapshots, if each of them has its own."""
        if (table := self._table()) is None or len(table) < snapshots:
            return None
        entries = np.asarray(table[:snapshots], dtype=np.int64)
        return None if (entries == _NONE).any() else entries

    def verify(self, name: str, rows: range) -> None:
        """An axis counts as one row, and so does a snapshot of two dimensions."""
        table = self._table()
        rows = range(rows.start, min(rows.stop, 0 if table is None else len(table)))
        if not rows:
            return
        if name not in self._sound:
            self._sound[name] = np.zeros(len(table), np.bool_)
        sound = self._sound[name]
        if sound[rows.start:rows.stop].all():
            return
        names, array = self._columns(table), self._held.item(name)
        # A tool that has rounded the values to single precision has not damaged them.
        if name in names and not (array.dtype.kind == "f" and array.dtype.itemsize < 8):
            unknown = rows.start + np.flatnonzero(~sound[rows.start:rows.stop])
            rows = range(unknown[0], unknown[-1] + 1)
            wanted = table[rows.start:rows.stop, names.index(name)]
            failed = (wanted != _NONE) & (wanted != checksums_of(array, rows))
            if failed.any():
                where = "" if _is_axis(array) else f"in snapshot {rows[int(failed.argmax())]}, "
                raise InputError(
                    f"{self._path} is damaged: {where}the checksum fails for /{name}. `catmood "
                    "check` names the sound snapshots. If you changed the values on purpose, "
                    f"delete /{_TABLE}.")
        sound[rows.start:rows.stop] = True

    def _table(self) -> Any:
        table = self._held.item(_TABLE)
        return table if isinstance(table, h5py.Dataset) and table.ndim == 2 else None

    def _columns(self, table: h5py.Dataset) -> list[str]:
        listed = table.attrs.get("datasets", "")
        names = (listed.decode(errors="replace") if isinstance(listed, bytes) else str(listed))
        if names.count(",") + 1 != table.shape[1]:
            raise InputError(f"{self._path} is damaged: /{_TABLE} does not name its columns")
        return names.split(",")


def _is_axis(array: h5py.Dataset) -> bool:
    return array.ndim == 1 and array.name in ("/x", "/y")


def _checksum_of_plane(array: h5py.Dataset, snapshot: int) -> int:
    found = 0
    for part in rectangles(*map(range, array.shape[1:])):
        found = zlib.crc32(np.ascontiguousarray(array[(snapshot, *part)], dtype="<f8").data, found)
    return found


def checksums_of(array: h5py.Dataset, rows: range) -> list[int]:
    if array.ndim == 3:
        return [_checksum_of_plane(array, snapshot) for snapshot in rows]
    is_axis = _is_axis(array)
    width = len(array) if is_axis else 1 if array.ndim == 1 else array.shape[1]
    found = [0] * len(rows)
    for part, cells in rectangles(rows, range(width)):
        values = array[cells] if is_axis else array[part] if array.ndim == 1 else array[part, cells]
        block = np.ascontiguousarray(values, dtype="<f8").reshape(part.stop - part.start, -1)
        for at, row in enumerate(block, part.start - rows.start):
            found[at] = zlib.crc32(row.data, found[at])
    return found
