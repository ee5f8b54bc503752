"""Results as xarray datasets."""
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from .errors import InputError
from .files.envelope import Floats
from .files.state_file import Grid


class _LazyField(BackendArray):
    def __init__(self, values: Any, name: str, shape: tuple[int, ...]) -> None:
        self._values = values
        self._name = name
        self.shape = shape
        self.dtype = np.dtype(np.float64)

    def __getitem__(self, key: Any) -> Any:
        # The adapter of xarray 2023.1 picks the wrong cells for a slice that runs backwards.
        if isinstance(key, indexing.BasicIndexer):
            return self._read(key.tuple)
        if isinstance(key, indexing.OuterIndexer):
            key = indexing.OuterIndexer(tuple(
                np.arange(*part.indices(length)) if isinstance(part, slice) else part
                for part, length in zip(key.tuple, self.shape)))
            if 0 in (shape := [len(part) for part in key.tuple if np.ndim(part)]):
                return np.empty(shape)
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC,
                                                  self._read)

    def _read(self, basic: tuple[Any, ...]) -> Any:
        return np.asarray(self._values[(self._name, *basic)])

    def __deepcopy__(self, memo: dict[int, Any]) -> "_LazyField":
        """It never changes, and a dataset may be copied more often than a file can be opened."""
        return self


def dataset_of(values: Any, names: list[str], times: Floats, grid: Grid,
               attributes: dict[str, Any]) -> xarray.Dataset:
    """It reads values[name, snapshots, ...] when they are used."""
    axes = {"time": times, **grid}
    shape = tuple(map(len, axes.values()))

    def variable(name: str) -> xarray.Variable:
        """Wrapped as xarray wraps its own files: an assignment changes a copy in memory."""
        lazy = indexing.LazilyIndexedArray(_LazyField(values, name, shape))
        return xarray.Variable(tuple(axes),
                               indexing.MemoryCachedArray(indexing.CopyOnWriteArray(lazy)))

    return xarray.Dataset({name: variable(name) for name in names}, axes, attributes)


def stacked(cases: Iterable[tuple[Grid, float, dict[str, Floats]]],
            axes: dict[str, list[Any]]) -> xarray.Dataset:
    """Each case has its grid, time and fields. They come in the order of the axes' points."""
    grid: Grid = {}
    times, rows = [], []
    for own, time, row in cases:
        if grid and not all(np.array_equal(grid.get(axis, []), own.get(axis, [])) for axis in "xy"):
            raise InputError("the cases are on different grids; take each result's own to_xarray()")
        grid = own
        times.append(time)
        rows.append(row)
    shape = [len(values) for values in axes.values()]
    fields = {name: ([*axes, *grid], np.reshape([row[name] for row in rows],
                                                (*shape, *map(len, grid.values()))))
              for name in rows[0] if all(name in row for row in rows)}
    dataset = xarray.Dataset(fields, coords=axes)
    return dataset.assign_coords(**grid, time=(list(axes), np.reshape(times, shape)))
