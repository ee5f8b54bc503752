"""A result file, read lazily: no method holds more than a block of cells."""
import bisect
import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import InputError, listing, note
from ..quantities import Quantities
from .arrays import CURVE_BINS, Arrays, Curve, Interval, is_array, reading
from .checksums import Checksums
from .envelope import BLOCK_LENGTH, Floats, Indices, Reader, envelopes
from .held_file import HeldFile
from .state_file import AXES, LINE_FORMAT

__all__ = ["BED", "FLAGS", "LEVEL", "Curve", "Interval", "ResultFile", "same_time"]

FLAGS = "mood"
LEVEL, BED = "level", "bed"  # in any model, a picture shows this quantity over this coefficient
TILE = 1 << 20  # values whose quantities are computed together, for one start of the program


def same_time(first: float, second: float) -> bool:
    """Loose enough for a time typed as it was printed, with six digits."""
    return math.isclose(first, second, rel_tol=1e-5)


def shape_text(shape: Sequence[int]) -> str:
    return " x ".join(map(str, shape))


def _plain(value: Any) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.item() if value.size == 1 else listing(map(_plain, value.ravel()))
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _by_tile(wanted: slice, length: int) -> Iterator[tuple[int, slice]]:
    """The start of each tile, and the wanted part of it."""
    for start in range(wanted.start // length * length, wanted.stop, length):
        yield start, slice(max(0, wanted.start - start), wanted.stop - start)


class ResultFile(AbstractContextManager["ResultFile"]):
    """Takes over an open file. `times` is [NaN] for a table, which records none.

    `cells` are those along x. The fields of two dimensions are read through a Plane or a Cut.
    """

    label_pattern = "{}"
    abscissa = "x"

    def __init__(self, path: Path, held: HeldFile, plugin: Any = None) -> None:
        self.path = path
        self.held = held
        self.arrays = Arrays(path, held)
        self.checksums = Checksums(path, held)
        try:
            with reading(path):
                self._survey()
        except InputError:
            held.close()
            raise
        self.quantities: Quantities = Quantities(self.attributes, self.model_fields, plugin)
        self.tiles: dict[Hashable, dict[str, Floats]] = {}  # the quantities computed last

    def axis(self, name: str) -> h5py.Dataset:
        array = self.arrays.array(name, rank=1)
        self.verify(name, range(1))
        return array

    @property
    def _x(self) -> h5py.Dataset:
        return self.axis("x")

    @property
    def is_planar(self) -> bool:
        return len(self.axes) == 2

    def _survey(self) -> None:
        path, file = self.path, self.held.hdf5
        self.attributes = {name: _plain(value) for name, value in file.attrs.items()}
        version: Any = self.attributes.get("format_version", LINE_FORMAT)
        if version not in list(AXES):
            raise InputError(f"{path} has result format {version!r}, but this program reads the "
                             f"formats {listing(AXES)}; use a newer catmood-plot")
        for name in ("format_version", "fields"):
            if name not in self.attributes:
                raise InputError(f"{path} is not a catmood result: it has no attribute '{name}'")
        self.axes = AXES[version]
        self.shape = tuple(len(self.arrays.array(axis, rank=1)) for axis in self.axes)
        self.cells, rank = self.shape[-1], 1 + len(self.axes)
        if 0 in self.shape:
            raise InputError(f"{path} holds no cells")
        self.times: Floats = np.asarray(self.arrays.array("time", rank=1)[:], dtype=np.float64)
        self.model_fields = [name.strip() for name in str(self.attributes["fields"]).split(",")]
        self.coefficients = self._listed("coefficients")
        self.velocities = np.array([float(each) for each in self._listed("velocities")])
        extras = [name for name in file if name not in self.model_fields
                  and is_array(file.get(name), rank)]
        self.fields = self.model_fields + extras
        for name in self.fields:
            shape = self.arrays.array(name, rank).shape
            if shape[1:] != self.shape or shape[0] < len(self.times):
                raise InputError(f"{path} is damaged: /{name} is {shape_text(shape)}, but /time "
                                 f"and /{' and /'.join(self.axes)} call for "
                                 f"{shape_text((len(self.times), *self.shape))}")

    def _listed(self, attribute: str) -> list[str]:
        return [each.strip() for each in str(self.attributes.get(attribute, "")).split(",") if each]

    @property
    def distribution(self) -> list[str]:
        """The fields of a kinetic model that have a velocity."""
        return self.model_fields[max(0, len(self.model_fields) - len(self.velocities)):]

    @property
    def usual_fields(self) -> list[str]:
        """What a picture shows unless it is told."""
        level = [LEVEL] if BED in self.coefficients and self.has(LEVEL) else []
        return level + [name for name in self.model_fields if name not in self.distribution + level]

    def close(self) -> None:
        self.held.close()

    def refresh(self) -> None:
        """Needed before a read, if a run may have appended since the last."""
        with reading(self.path):
            if self.held.refresh():
                self.checksums = Checksums(self.path, self.held)

    def verify(self, name: str, snapshots: range) -> None:
        with reading(self.path):
            self.checksums.verify(name, snapshots)

    def present_path(self) -> Path:
        if (path := self.held.present_path()) is None:
            raise InputError(f"{self.path} has been replaced or removed; its values can still be "
                             "read, but the program cannot open it")
        return path

    def estimate(self, name: str) -> dict[str, float]:
        """A list of /state by field, unless a restart has gone on past its snapshot."""
        with reading(self.path):
            file, last = self.held.hdf5, len(self.times) - 1
            notes = file["state"].attrs if "state" in file else {}
            if (name not in notes or "step" not in file or last < 0
                    or file["step"][last] != notes.get("estimate_step")):
                return {}
            return dict(zip(self.model_fields, map(float, str(_plain(notes[name])).split(","))))

    def stored_snapshots(self) -> int:
        return len(self.arrays.array("time", rank=1))

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def has_times(self) -> bool:
        return not np.isnan(self.times).any()

    def has(self, field: str) -> bool:
        return field in self.fields or field in self.quantities.names

    def require_fields(self, fields: Sequence[str]) -> None:
        for name in fields:
            if not self.has(name):
                known = dict.fromkeys(self.fields + self.quantities.names)
                why = self.quantities.obstacle
                raise InputError(f"{self.path} has no field '{name}'; it has {listing(known)}"
                                 + (f". No quantity can be computed: {why}" if why else ""))

    def snapshot(self, index: int) -> int:
        """Checks an index; a negative one counts from the end."""
        count = len(self.times)
        if count == 0:
            raise InputError(f"{self.path} holds no complete snapshot")
        if not -count <= index < count:
            raise InputError(f"{self.path} has no snapshot {index}; it has 0 to {count - 1}")
        return index % count

    def nearest_snapshot(self, time: float) -> int:
        last = self.snapshot(-1)
        if math.isnan(time) or not self.has_times:
            return last
        return int(np.abs(self.times - time).argmin())

    def snapshot_at(self, time: float) -> int:
        """The nearest snapshot to a time that lies within the run."""
        if not self.has_times:
            raise InputError(f"{self.path} is a CSV result and records no time")
        nearest = self.nearest_snapshot(time)
        if not same_time(self.times[nearest], time):
            if not self.times[0] < time < self.times[-1]:
                raise InputError(f"{self.path} has no snapshot at t = {time:g}; it covers "
                                 f"{self.times[0]:g} to {self.times[-1]:g}")
            note(f"{self.path} has no snapshot at t = {time:g}; "
                 f"drawing the nearest, t = {self.times[nearest]:g}")
        return nearest

    def ends(self) -> Interval:
        """The first centre and the last."""
        low, high = self.positions(np.array([0, self.cells - 1], dtype=np.intp))
        return low, high

    def spacing(self) -> float:
        return float(np.ptp(self.ends())) / max(1, self.cells - 1)

    def cells_in(self, zoom: Interval | None) -> range:
        return self.arrays.span(self._x, self.cells, zoom, "cell centre")

    def around(self, low: float, high: float) -> range:
        """From the last centre that is not above `low`, to the last that is not above `high`."""
        with reading(self.path):
            first, last = (max(0, bisect.bisect_right(self._x, end) - 1) for end in (low, high))
        return range(first, last + 1)

    def positions(self, cells: Indices) -> Floats:
        return self.arrays.pick(self._x, cells)

    def centres(self, cells: slice) -> Floats:
        return self.arrays.read(self._x, cells)

    def block(self, field: str, snapshots: slice, cells: slice) -> Floats:
        """A row a snapshot. The slices have a start and a stop, and no step."""
        if field in self.fields:
            return self.arrays.read(self._verified(field, snapshots), (snapshots, cells))
        self.require_fields([field])
        height = 1 if self.quantities.need_grid else max(1, TILE // self.cells)
        return np.block([[self._tile(row, height, cell)[field][rows, columns]
                          for cell, columns in _by_tile(cells, TILE)]
                         for row, rows in _by_tile(snapshots, height)])

    def profile(self, field: str, snapshot: int = -1, zoom: Interval | None = None,
                log_x: bool = False) -> Curve:
        read = self._reader(field, snapshot)
        [curve] = self.arrays.curves(self._x, read, 1, self.cells_in(zoom), log_x)
        return curve

    def flagged_cells(self, snapshot: int = -1, zoom: Interval | None = None) -> Indices:
        """On a fine grid, one flagged cell for each bin that has any."""
        [flags] = envelopes(self._reader(FLAGS, snapshot), 1, self.cells_in(zoom), CURVE_BINS)
        return flags.high_at[flags.high > 0]

    def values(self, field: str, snapshot: int, cells: Indices) -> Floats:
        if field in self.fields:
            row = self.snapshot(snapshot)
            return self.arrays.pick(self._verified(field, slice(row, row + 1)), cells, row)
        read, values = self._reader(field, snapshot), np.empty(len(cells))
        for first in np.unique(cells // BLOCK_LENGTH) * BLOCK_LENGTH:
            here = (first <= cells) & (cells < first + BLOCK_LENGTH)
            values[here] = read(slice(first, cells[here].max() + 1))[cells[here] - first]
        return values

    def _verified(self, field: str, snapshots: slice) -> h5py.Dataset:
        if self.is_planar:
            raise InputError(f"{self.path} has two dimensions; draw a map of it, or a cut")
        array, rows = self.arrays.array(field, rank=2), range(snapshots.start, snapshots.stop)
        self.verify("time", rows)
        self.verify(field, rows)
        return array

    def _reader(self, field: str, snapshot: int) -> Reader:
        self.require_fields([field])
        row = self.snapshot(snapshot)
        return lambda cells: self.block(field, slice(row, row + 1), cells).ravel()

    def _tile(self, row: int, height: int, cell: int) -> dict[str, Floats]:
        if (row, cell) not in self.tiles:
            part = (slice(row, min(row + height, len(self.times))),
                    slice(cell, min(cell + TILE, self.cells)))
            if self.quantities.need_grid:
                computed = self.quantities.in_snapshot(self.present_path(), row,
                                                       float(self.times[row]), part[1])
            else:
                computed = self.quantities.of({name: self.block(name, *part)
                                               for name in self.model_fields + self.coefficients})
            # Two are kept, since a block may lie across their border.
            self.tiles = {**dict(list(self.tiles.items())[-1:]), (row, cell): computed}
        return self.tiles[row, cell]
