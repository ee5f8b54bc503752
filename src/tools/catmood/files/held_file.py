"""An HDF5 file that stays readable while runs append to it, move it aside or replace it."""
import os
from pathlib import Path
from typing import IO, Any

import h5py

NO_ROOM = "; set TMPDIR to a folder with room"


class HeldFile:
    """Takes over a stream. If that is a temporary copy, `original` is the file that it stands for.

    Opened by name, HDF5 would take a lock, and would share one stale view of the file among all in
    this process who have it open.
    """

    def __init__(self, stream: IO[bytes], original: IO[bytes] | None = None) -> None:
        self._original = original
        self._hdf5: h5py.File | None = None
        self._items: dict[str, Any] = {}
        with stream:
            stream.flush()
            self._stream: IO[bytes] = _link(stream).open("rb")
        self._stamp = self._present_stamp()

    @property
    def hdf5(self) -> h5py.File:
        while self._hdf5 is None:
            stamp = self._present_stamp()
            try:
                self._hdf5 = h5py.File(self._stream, "r")
            except OSError:
                # HDF5 takes the size, and then reads what it should be. A run may add in between.
                if self._present_stamp() == stamp:
                    raise
                with self._stream:
                    self._stream = _link(self._stream).open("rb")
        return self._hdf5

    def item(self, name: str) -> Any:
        """None if there is none. It stays open, and so keeps its cache of chunks."""
        if name not in self._items:
            self._items[name] = self._opened(name)
        return self._items[name]

    def _opened(self, name: str) -> Any:
        """A cache would fetch a whole chunk of a plane for one row of it, or for one cell."""
        item = self.hdf5.get(name)
        if (not isinstance(item, h5py.Dataset) or item.ndim != 3
                or item.id.get_create_plist().get_nfilters()):
            return item
        item.id.close()
        access = h5py.h5p.create(h5py.h5p.DATASET_ACCESS)
        access.set_chunk_cache(0, 0, 1)
        return h5py.Dataset(h5py.h5d.open(self.hdf5.id, name.encode(), access), readonly=True)

    def refresh(self) -> bool:
        """Says whether it has opened the file anew."""
        if (stamp := self._present_stamp()) == self._stamp:
            return False
        fresh = _link(self._stream).open("rb")  # the old stream has buffered old bytes
        original, self._original = self._original, None
        self.close()
        self._stream, self._original, self._stamp = fresh, original, stamp
        return True

    def duplicate(self) -> "HeldFile":
        original = _link(self._original).open("rb") if self._original else None
        return HeldFile(_link(self._stream).open("rb"), original)

    @property
    def size(self) -> int:
        return self._stamp[0]

    def contents(self) -> bytes:
        return _link(self._stream).read_bytes()

    def present_path(self) -> Path | None:
        stream = self._original or self._stream
        return _link(stream).readlink() if os.fstat(stream.fileno()).st_nlink else None

    def close(self) -> None:
        for opened in (self._hdf5, self._stream, self._original):
            if opened is not None:
                opened.close()
        self._hdf5, self._items = None, {}

    def _present_stamp(self) -> tuple[int, int, int]:
        """A forked process would share the place in the stream with its parent."""
        status = os.fstat(self._stream.fileno())
        return status.st_size, status.st_mtime_ns, os.getpid()


def _link(stream: IO[bytes]) -> Path:
    return Path(f"/proc/self/fd/{stream.fileno()}")
