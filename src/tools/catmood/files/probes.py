"""The time series of a result: fields at the probes, and totals."""
import h5py
import numpy as np

from ..errors import InputError
from .arrays import Curve, Interval, is_array
from .envelope import Floats, Reader
from .results import ResultFile


class Probes:
    def __init__(self, result: ResultFile) -> None:
        self._result, self._path = result, result.path
        self._arrays, self._read = result.arrays, result.arrays.read

    def arrays(self) -> dict[str, Floats]:
        result, times = self._result, self._read(self._array("time", rank=1), slice(None))
        complete = slice(np.searchsorted(times, result.times[-1], side="right")
                         if result.stored_snapshots() > len(result.times) else len(times))
        ranks = {**dict.fromkeys(self.fields(), 2),
                 **{f"total_{field}": 1 for field in self.total_fields()}}
        places = {axis: self.positions(axis) for axis in reversed(result.axes)}
        return {"time": times[complete], **places, **{
            name: self._read(self._array(name, rank), complete) for name, rank in ranks.items()}}

    def positions(self, axis: str = "x") -> Floats:
        return self._read(self._array(axis, rank=1), slice(None))

    def fields(self) -> list[str]:
        return self._names("", rank=2)

    def total_fields(self) -> list[str]:
        return self._names("total_", rank=1)

    def series(self, field: str, zoom: Interval | None = None, log_t: bool = False) -> list[Curve]:
        """A curve a probe."""
        values, probes = self._array(field, rank=2), len(self.positions())
        if values.shape[1] < probes:
            raise InputError(f"{self._path} is damaged: /probes/{field} lacks a probe")
        return self._series(lambda part: self._read(values, (part, slice(probes))), probes,
                            len(values), zoom, log_t)

    def total_change(self, field: str, zoom: Interval | None = None, log_t: bool = False) -> Curve:
        """The total of a field less its first value."""
        totals = self._array(f"total_{field}", rank=1)
        [curve] = self._series(lambda part: self._read(totals, part) - self._read(totals, 0), 1,
                               len(totals), zoom, log_t)
        return curve

    def _array(self, name: str, rank: int) -> h5py.Dataset:
        if "probes" not in self._result.held.hdf5:
            in_y = " -probes_y Y1,Y2" if self._result.is_planar else ""
            raise InputError(f"{self._path} has no time series; run catmood with -probes X1,X2"
                             f"{in_y} and an .h5 output")
        return self._arrays.array(f"probes/{name}", rank)

    def _names(self, prefix: str, rank: int) -> list[str]:
        group = self._array("time", rank=1).parent
        found = [name.removeprefix(prefix) for name in group
                 if name.startswith(prefix) and is_array(group.get(name), rank)]
        return [name for name in dict.fromkeys(self._result.fields + found) if name in found]

    def _series(self, read: Reader, count: int, length: int, zoom: Interval | None,
                log_t: bool) -> list[Curve]:
        times = self._array("time", rank=1)
        complete = min(len(times), length)
        if complete == 0:
            raise InputError(f"{self._path} holds no complete probe sample")
        samples = self._arrays.span(times, complete, zoom, "sample time")
        return self._arrays.curves(times, read, count, samples, log_t)
