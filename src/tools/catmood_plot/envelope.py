"""Long series reduced to what a picture can show, block by block, keeping the extremes."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Reader = Callable[[slice], Floats]

BLOCK_LENGTH = 1 << 18  # small enough to stay in cache between the passes over it
LARGEST_DRAWABLE = 1e300  # matplotlib's tick arithmetic overflows near the largest double


@dataclass(frozen=True)
class Envelope:
    """One entry a bin. `low` and `high` are NaN where a bin holds no finite value."""

    low: Floats
    high: Floats
    low_at: Indices
    high_at: Indices
    has_non_finite: NDArray[np.bool_]

    def path(self) -> tuple[Indices, Floats]:
        """The extremes in order of position: a line through them looks like the whole series."""
        indices, first = np.unique(np.concatenate([self.low_at, self.high_at]), return_index=True)
        return indices, np.concatenate([self.low, self.high])[first]


def bin_width(length: int, bins: int) -> int:
    return -(-length // bins)


def envelope(read: Reader, span: range, bins: int) -> Envelope:
    """At most `bins` bins over `span`; a span no longer than that is kept whole."""
    width = bin_width(len(span), bins)
    count = bin_width(len(span), width)
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    low_at = span.start + width * np.arange(count, dtype=np.intp)
    high_at = low_at.copy()
    has_non_finite = np.zeros(count, dtype=np.bool_)
    for start, row_length, row_count in _blocks(span, width):
        rows = read(slice(start, start + row_length * row_count)).reshape(row_count, row_length)
        row = np.arange(row_count)
        target = (start - span.start) // width + row
        for_low = for_high = rows
        if not (-LARGEST_DRAWABLE < rows.min() and rows.max() < LARGEST_DRAWABLE):
            finite = np.abs(rows) < LARGEST_DRAWABLE
            has_non_finite[target] |= ~finite.all(axis=1)
            for_low, for_high = np.where(finite, rows, np.inf), np.where(finite, rows, -np.inf)
        for values, column, sign, best, best_at in (
                (for_low, for_low.argmin(axis=1), -1, low, low_at),
                (for_high, for_high.argmax(axis=1), 1, high, high_at)):
            better = sign * values[row, column] > sign * best[target]
            best[target[better]] = values[row, column][better]
            best_at[target[better]] = (start + row * row_length + column)[better]
    empty = low > high
    low[empty] = high[empty] = np.nan
    return Envelope(low, high, low_at, high_at, has_non_finite)


def _blocks(span: range, width: int) -> Iterator[tuple[int, int, int]]:
    """(start, row length, rows) of each read. A row is one bin, or a part of a very wide one."""
    start = span.start
    while start < span.stop:
        left_in_bin = width - (start - span.start) % width
        row_length = min(left_in_bin, BLOCK_LENGTH, span.stop - start)
        row_count = min(BLOCK_LENGTH, span.stop - start) // width if row_length == width else 1
        yield start, row_length, row_count
        start += row_length * row_count
