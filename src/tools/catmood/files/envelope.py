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


def rectangles(snapshots: range, cells: range) -> Iterator[tuple[slice, slice]]:
    """Blocks that cover them: many snapshots of a coarse grid, or a part of one of a fine grid."""
    rows = max(1, BLOCK_LENGTH // len(cells))
    for row in snapshots[::rows]:
        for cell in cells[::BLOCK_LENGTH]:
            yield (slice(row, min(row + rows, snapshots.stop)),
                   slice(cell, min(cell + BLOCK_LENGTH, cells.stop)))


def envelopes(read: Reader, series: int, span: range, bins: int) -> list[Envelope]:
    """At most `bins` bins over `span`, for each series that `read` gives as a column."""
    width = bin_width(len(span), bins)
    count = bin_width(len(span), width)
    low, high = np.full((series, count), np.inf), np.full((series, count), -np.inf)
    low_at = np.tile(span.start + width * np.arange(count, dtype=np.intp), (series, 1))
    high_at = low_at.copy()
    has_non_finite = np.zeros((series, count), dtype=np.bool_)
    for start, row_length, row_count in _blocks(span, width, max(1, BLOCK_LENGTH // series)):
        block = read(slice(start, start + row_length * row_count))
        rows = np.ascontiguousarray(block.T).reshape(series, row_count, row_length)
        first_bin = (start - span.start) // width
        target = np.s_[:, first_bin:first_bin + row_count]
        for_low = for_high = rows
        if not (-LARGEST_DRAWABLE < rows.min() and rows.max() < LARGEST_DRAWABLE):
            finite = np.abs(rows) < LARGEST_DRAWABLE
            has_non_finite[target] |= ~finite.all(axis=2)
            for_low, for_high = np.where(finite, rows, np.inf), np.where(finite, rows, -np.inf)
        for values, column, sign, best, best_at in (
                (for_low, for_low.argmin(axis=2), -1, low[target], low_at[target]),
                (for_high, for_high.argmax(axis=2), 1, high[target], high_at[target])):
            extremes = np.take_along_axis(values, column[..., np.newaxis], axis=2)[..., 0]
            better = sign * extremes > sign * best
            best[better] = extremes[better]
            best_at[better] = (start + np.arange(row_count) * row_length + column)[better]
    empty = low > high
    low[empty] = high[empty] = np.nan
    return [Envelope(*parts) for parts in zip(low, high, low_at, high_at, has_non_finite)]


def _blocks(span: range, width: int, most: int) -> Iterator[tuple[int, int, int]]:
    """(start, row length, rows) of each read. A row is one bin, or a part of a very wide one."""
    start = span.start
    while start < span.stop:
        left_in_bin = width - (start - span.start) % width
        row_length = min(left_in_bin, most, span.stop - start)
        row_count = min(most, span.stop - start) // width if row_length == width else 1
        yield start, row_length, row_count
        start += row_length * row_count
