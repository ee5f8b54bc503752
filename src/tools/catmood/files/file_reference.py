"""What stands for a result's file in a pickle. It never leads to the values of another run."""
import glob
import hashlib
import tempfile
from contextlib import suppress
from typing import Any

from ..errors import InputError, trying_to
from .arrays import reading
from .checksums import checksums_of
from .held_file import NO_ROOM, HeldFile
from .inputs import open_result
from .results import ResultFile

_LARGEST_CARRIED = 1 << 22


class FileReference:
    """A small file travels with it, and so does one that has lost its name."""

    def __init__(self, file: ResultFile) -> None:
        present = file.held.present_path()
        self._path = present or file.path.absolute()
        self._snapshots = len(file.times)
        self._identity = _identity(file, self._snapshots)
        is_carried = present is None or file.held.size <= _LARGEST_CARRIED
        self._contents = file.held.contents() if is_carried else None

    def open(self, plugin: Any) -> ResultFile:
        file = self._find(plugin) or self._unpack(plugin)
        file.times = file.times[:self._snapshots]
        return file

    def _find(self, plugin: Any) -> ResultFile | None:
        """Under its name, or as the backup that a later run has made of it."""
        path = self._path
        for place in [path, *path.parent.glob(f"{glob.escape(path.stem)}.[0-9]*{path.suffix}")]:
            with suppress(InputError):
                file = open_result(place, plugin)
                if _identity(file, self._snapshots) == self._identity:
                    return file
                file.close()
        return None

    def _unpack(self, plugin: Any) -> ResultFile:
        if self._contents is None:
            raise InputError(f"{self._path} has been replaced or removed since this result was "
                             "pickled, or is not to be seen from here")
        with trying_to(f"make a temporary copy of {self._path}", NO_ROOM):
            stream = tempfile.TemporaryFile()
            stream.write(self._contents)
            return ResultFile(self._path, HeldFile(stream), plugin)


def _identity(file: ResultFile, snapshots: int) -> bytes:
    """It stays the same while a restart appends."""
    if len(file.times) < snapshots:
        return b""
    model = {name: value for name, value in file.attributes.items()
             if name.startswith(("model", "plugin_fingerprint"))}
    digest = hashlib.sha256(repr((file.cells, file.fields, sorted(model.items()))).encode())
    digest.update(file.times[:snapshots].tobytes())
    with reading(file.path):
        if (stored := file.checksums.stored(snapshots)) is not None:
            digest.update(stored.tobytes())
        else:
            counts = dict.fromkeys(file.axes, 1) | dict.fromkeys(file.fields, snapshots)
            for name, rows in counts.items():
                digest.update(repr(checksums_of(file.held.item(name), range(rows))).encode())
    return digest.digest()
