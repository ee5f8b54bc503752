"""Results as xarray datasets."""
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from .errors import InputError, note

if TYPE_CHECKING:
    from .result import Result


class _LazyField(BackendArray):
    def __init__(self, result: "Result", name: str) -> None:
        self._result = result
        self._name = name
        self.shape = (len(result.times), result.file.cells)
        self.dtype = np.dtype(np.float64)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC,
            lambda basic: np.asarray(self._result[self._name, basic[0], basic[1]]))


def dataset_of(result: "Result") -> xarray.Dataset:
    fields = {name: (("time", "x"), indexing.LazilyIndexedArray(_LazyField(result, name)))
              for name in result.keys()}
    if result.file.has_times and result.file.quantities.obstacle:
        note(f"{result.file.path} gives only what it stores: {result.file.quantities.obstacle}")
    return xarray.Dataset(fields, coords={"time": result.times, "x": result.x},
                          attrs=result.options)


def stacked(results: Iterable["Result"], axes: dict[str, list[Any]]) -> xarray.Dataset:
    """The last snapshots of results that come in the order of the axes' points."""
    x, times, rows = None, [], []
    for result in results:
        if x is not None and not np.array_equal(x, result.x):
            raise InputError("the cases are on different grids; take each result's own to_xarray()")
        x = result.x
        times.append(result.time)
        rows.append({name: result[name] for name in result.keys()})
    shape = [len(values) for values in axes.values()]
    fields = {name: ([*axes, "x"], np.reshape([row[name] for row in rows], (*shape, -1)))
              for name in rows[0] if all(name in row for row in rows)}
    dataset = xarray.Dataset(fields, coords=axes)
    return dataset.assign_coords(x=x, time=(list(axes), np.reshape(times, shape)))
