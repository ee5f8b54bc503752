"""catmood.Result: a run's fields as NumPy arrays, read when they are asked for."""
import copy
import operator
import os
import threading
import weakref
from contextlib import AbstractContextManager, ExitStack
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, listing, note
from .files.envelope import BLOCK_LENGTH, Floats
from .files.file_reference import FileReference
from .files.inputs import open_result
from .files.plane import Plane
from .files.probes import Probes
from .files.results import ResultFile, same_time, shape_text
from .files.state_file import Grid
from .job import Summary
from .plotting import plot

if TYPE_CHECKING:
    import xarray

Index = int | slice
Key = str | tuple[str, Index] | tuple[str, Index, Index] | tuple[str, Index, Index, Index]
_ESTIMATES = ("estimated_errors", "estimated_relative_errors")
# Threads, such as dask's, read one at a time, as h5py would make them in any case.
_READING = threading.RLock()
os.register_at_fork(before=_READING.acquire, after_in_parent=_READING.release,
                    after_in_child=_READING.release)


def open(path: str | os.PathLike[str], model: Any = None) -> "Result":
    """Opens an .h5 or .csv result. For the quantities of a plugin, give its path as `model`."""
    result = Result(Path(path), model=model)
    if model is not None and "plugin" not in result.options:
        raise InputError(f"{path} was not computed with a plugin, so it takes no model")
    return result


class Result(AbstractContextManager["Result"]):
    """`result["rho"]` is the last snapshot, `result["rho", k]` any, and `result["rho", :]` all.

    In two dimensions, a snapshot has the shape (y, x).

    It goes on showing the snapshots that it had at first, even after a later run has appended to
    its file, moved it aside or replaced it.
    """

    def __init__(self, path: Path | None, summary: Summary | None = None, log: str = "",
                 model: Any = None) -> None:
        self.summary: Summary = summary or {}
        self.log = log
        self.model = model
        self._held = ExitStack()
        weakref.finalize(self, self._held.close)
        self._file: ResultFile | None = None
        self._why_no_file = "it is closed, or the run had no output"
        if path is None:
            return
        self._file = self._held.enter_context(open_result(path, model))
        if self._file.has_times and "time" in self.summary:
            # Cut at one place, so that a damaged time cannot shift the later snapshots.
            within = np.flatnonzero(self._file.times <= self.summary["time"])
            self._file.times = self._file.times[:within.max(initial=-1) + 1]
        if not self.summary:
            self.summary = {"cells": self._file.cells, "time": self.time, "output": str(path),
                            "options": self.options}
            if self._file.is_planar:
                self.summary["cells_y"] = self._file.shape[0]
            self.summary |= {name: values for name in _ESTIMATES
                             if (values := self._file.estimate(name))}

    @property
    def file(self) -> ResultFile:
        """The reader that the plots use."""
        if self._file is None:
            raise InputError(f"this result holds no fields: {self._why_no_file}")
        with _READING:
            self._file.refresh()
        return self._file

    @property
    def path(self) -> Path:
        """Where the file is now."""
        return self.file.present_path()

    @cached_property
    def x(self) -> Floats:
        return self.file.centres(slice(None))

    @cached_property
    def y(self) -> Floats:
        if not self.file.is_planar:
            raise AttributeError(f"{self.file.path} has one dimension, and so no y")
        return Plane(self.file).centres("y")

    @property
    def grid(self) -> Grid:
        """The centres along each axis of a snapshot."""
        return {axis: getattr(self, axis) for axis in self.file.axes}

    @property
    def times(self) -> Floats:
        self.file.verify("time", range(len(self.file.times)))
        return self.file.times.copy() if self.file.has_times else np.array([self.time])

    @property
    def time(self) -> float:
        """Of the last snapshot. A CSV file alone records none, which gives NaN."""
        if "time" in self.summary and not (self._file and self._file.has_times):
            return float(self.summary["time"])
        last = self.file.snapshot(-1)
        self.file.verify("time", range(last, last + 1))
        return float(self.file.times[last])

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.summary["options"] if "options" in self.summary else self.file.attributes)

    @property
    def fields(self) -> list[str]:
        return list(self.file.model_fields)

    @property
    def estimated_errors(self) -> dict[str, float]:
        """The L¹ error of each field in the last snapshot. Empty if the run made no estimate."""
        return self._estimate("estimated_errors")

    @property
    def estimated_relative_errors(self) -> dict[str, float]:
        """The same as a mean error, over the field's range."""
        return self._estimate("estimated_relative_errors")

    def _estimate(self, name: str) -> dict[str, float]:
        if name in self.summary or self._file is None:
            return dict(self.summary.get(name, {}))
        with _READING:
            return self.file.estimate(name)

    @property
    def probes(self) -> dict[str, Floats]:
        """`time`, `x` (and `y`), each field as samples × probes, and `total_` of conserved ones."""
        return Probes(self.file).arrays()

    def keys(self) -> list[str]:
        """The fields, what else is stored, and the quantities that can be computed."""
        return list(dict.fromkeys(self.file.fields + self.file.quantities.names))

    def snapshot_at(self, time: float) -> int:
        nearest = int(np.abs(self.times - time).argmin())
        if not same_time(self.times[nearest], time):
            raise InputError(f"there is no snapshot at t = {time:g}; the nearest is at "
                             f"{self.times[nearest]:g}")
        return nearest

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.file.has(name)

    def __getitem__(self, key: Key) -> Floats:
        with _READING:
            return self._read(key)

    def _read(self, key: Key) -> Floats:
        name, *given = key if isinstance(key, tuple) else (key,)
        file = self.file
        kinds = ("snapshot", "row", "column") if file.is_planar else ("snapshot", "cell")
        if not isinstance(name, str) or len(given) > len(kinds):
            raise TypeError('index a result as in result["rho"] or '
                            f'result["rho", {listing(kinds)}]')
        file.require_fields([name])
        indices: list[Any] = [*given, *[-1, slice(None), slice(None)][len(given):len(kinds)]]
        ranges = map(_chosen, indices, (len(file.times), *file.shape), kinds)
        values = Plane(file).box(name, *ranges) if file.is_planar else _box(file, name, *ranges)
        kept: Any = tuple(slice(None) if isinstance(at, slice) else 0 for at in indices)
        picked: Floats = values[kept]
        return picked

    def to_xarray(self) -> "xarray.Dataset":
        """All of `keys()` over (time, x) or (time, y, x). Values are read when they are used."""
        from .datasets import dataset_of  # xarray is optional
        file = self.file
        dataset = dataset_of(self, self.keys(), self.times, self.grid, self.options)
        if file.has_times and file.quantities.obstacle:
            note(f"{file.path} gives only what it stores: {file.quantities.obstacle}")
        return dataset

    def plot(self, *others: Any, **options: Any) -> Any:
        """As catmood.plot."""
        return plot(self, *others, **options)

    def close(self) -> None:
        self._held.close()
        self._file = None

    def __exit__(self, *_: object) -> None:
        self.close()

    def __copy__(self) -> "Result":
        """It holds the file too, so each can be closed alone."""
        twin = Result(None, self.summary, self.log, self.model)
        twin._why_no_file = self._why_no_file
        if self._file is not None:
            file = ResultFile(self._file.path, self._file.held.duplicate(), self.model)
            file.times = self._file.times
            twin._file = twin._held.enter_context(file)
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> "Result":
        twin = copy.copy(self)
        twin.summary = copy.deepcopy(self.summary, memo)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        with _READING:
            source = FileReference(self.file) if self._file else self._why_no_file
        return Result, (None, self.summary, self.log, self.model), {"source": source}

    def __setstate__(self, state: dict[str, FileReference | str]) -> None:
        """An error waits for the first read: raised here, it would hang a multiprocessing.Pool."""
        if isinstance(source := state["source"], str):
            self._why_no_file = source
            return
        try:
            self._file = self._held.enter_context(source.open(self.model))
        except InputError as error:
            self._why_no_file = str(error)

    def __fspath__(self) -> str:
        """For `restart` and `init_file`, which take the file's last snapshot."""
        if self.file.has_times and self.file.stored_snapshots() > len(self.file.times):
            raise InputError(f"{self.path} has gone on past this result, at t = {self.time:g}. "
                             "Use the later result, or its path with restart_snapshot.")
        return str(self.path)

    def __repr__(self) -> str:
        if self._file is None:
            return "<catmood.Result without a file>"
        return (f"<catmood.Result {self._file.path}: {listing(self._file.fields)} on "
                f"{shape_text(self._file.shape[::-1])} cells, {len(self._file.times)} snapshot(s) "
                f"to t = {self.time:g}>")


def _chosen(index: Index, length: int, what: str) -> range:
    if isinstance(index, slice):
        return range(length)[index]
    if not -length <= operator.index(index) < length:
        raise IndexError(f"there is no {what} {index}; they go from 0 to {length - 1}")
    return range(length)[index:][:1]


def _box(file: ResultFile, name: str, rows: range, columns: range) -> Floats:
    values = np.empty((len(rows), len(columns)))
    # A stride must not bring all that it skips into memory.
    height = max(1, BLOCK_LENGTH // file.cells) if rows.step == 1 else 1
    width = max(1, BLOCK_LENGTH // abs(columns.step))
    for row in range(0, len(rows), height):
        for column in range(0, len(columns), width):
            block = file.block(name, _covering(rows[row:row + height]),
                               _covering(columns[column:column + width]))
            values[row:row + height, column:column + width] = block[:, ::columns.step]
    return values


def _covering(indices: range) -> slice:
    return slice(min(indices[0], indices[-1]), max(indices[0], indices[-1]) + 1)
