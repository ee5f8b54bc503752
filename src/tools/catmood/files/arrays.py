"""The datasets of a result: checked, read in parts, and reduced to curves."""
import bisect
import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import InputError
from .envelope import Envelope, Floats, Indices, Reader, envelopes
from .held_file import HeldFile

CURVE_BINS = 4000  # several to a pixel at print resolution
_DENSE = 64  # reading this many values in a row costs no more than picking one

Interval = tuple[float, float]


@dataclass(frozen=True)
class Curve:
    x: Floats
    y: Floats
    non_finite_x: Floats


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """h5py reports a damaged file through several exception types."""
    try:
        yield
    except (OSError, KeyError, RuntimeError) as error:
        cause = str(error).strip("'\"").splitlines()[0]
        raise InputError(f"{path} is truncated or damaged: {cause}") from None


def is_array(item: Any, rank: int) -> bool:
    return isinstance(item, h5py.Dataset) and item.ndim == rank and item.dtype.kind in "fiub"


class Arrays:
    def __init__(self, path: Path, held: HeldFile) -> None:
        self.path = path
        self._held = held

    def array(self, name: str, rank: int) -> h5py.Dataset:
        with reading(self.path):
            item = self._held.item(name)
        if not is_array(item, rank):
            raise InputError(f"{self.path} is damaged: it has no {rank}-dimensional "
                             f"numeric dataset /{name}")
        return item

    def span(self, axis: h5py.Dataset, length: int, zoom: Interval | None, what: str) -> range:
        if zoom is None:
            return range(length)
        with reading(self.path):
            span = range(bisect.bisect_left(axis, zoom[0], 0, length),
                         bisect.bisect_right(axis, zoom[1], 0, length))
            if not span:
                raise InputError(f"the zoom {zoom[0]:.12g},{zoom[1]:.12g} is empty: it holds no "
                                 f"{what} of {self.path} ({length} from {axis[0]:g} "
                                 f"to {axis[length - 1]:g})")
        return span

    def curves(self, axis: h5py.Dataset, read: Reader, count: int, span: range,
               is_log: bool) -> list[Curve]:
        """A logarithmic axis stretches its start, so there the bins are narrower."""
        cuts = [span.start, span.stop]
        if is_log:
            with reading(self.path):
                positive = bisect.bisect_right(axis, 0, span.start, span.stop)
            if positive == span.stop:
                raise InputError(f"{self.path} has no positive {axis.name.rpartition('/')[2]}, "
                                 "which a logarithmic axis needs")
            cuts = sorted({*cuts, positive, *(min(span.stop, positive + CURVE_BINS * 8 ** power)
                                              for power in range(16))})
        pieces = [envelopes(read, count, range(*ends), CURVE_BINS)
                  for ends in itertools.pairwise(cuts)]
        return [self._curve(axis, parts) for parts in zip(*pieces)]

    def _curve(self, axis: h5py.Dataset, parts: Sequence[Envelope]) -> Curve:
        indices, values = zip(*(part.path() for part in parts))
        non_finite = np.concatenate([part.low_at[part.has_non_finite] for part in parts])
        return Curve(self.pick(axis, np.concatenate(indices)), np.concatenate(values),
                     self.pick(axis, non_finite))

    def pick(self, array: h5py.Dataset, indices: Indices, *row: int) -> Floats:
        """A point selection: indexing with a list takes quadratic time in h5py."""
        if len(indices) and indices.max() - indices.min() < _DENSE * len(indices):
            first = indices.min()
            covering = self.read(array, (*row, slice(first, indices.max() + 1)))
            return np.asarray(covering[indices - first], dtype=np.float64)
        return self.points(array, *row, indices)

    def points(self, array: h5py.Dataset, *indices: int | Indices) -> Floats:
        """As array[indices] in NumPy."""
        places = np.column_stack(np.broadcast_arrays(*indices))
        values = np.empty(len(places))
        if len(places):
            with reading(self.path):
                points = array.id.get_space()
                points.select_elements(places)
                array.id.read(h5py.h5s.create_simple(values.shape), points, values)
        return values

    def read(self, array: h5py.Dataset, selection: object) -> Floats:
        with reading(self.path):
            return np.asarray(array[selection], dtype=np.float64)
