"""A CSV result, copied to a temporary HDF5 file so that it is read like any other result."""
import itertools
import tempfile
from collections.abc import Iterator, Sequence

import h5py
import numpy as np

from ..errors import InputError, listing, note, trying_to
from .csv_file import CsvFile, parse_number
from .envelope import Floats
from .held_file import NO_ROOM, HeldFile
from .results import FLAGS, ResultFile
from .state_file import LINE_FORMAT, PLANE_FORMAT, rises_evenly

_BLOCK_LINES = 1 << 15
_LINES_SAMPLED = 500


def read_csv_result(source: CsvFile, wanted: Sequence[str]) -> ResultFile:
    """A column takes the letter case of its name in `wanted`."""
    if source.keys.count("x") != 1:
        raise InputError(f"{source.path} needs one column x, or the header of a convergence, "
                         "stability or scaling table")
    spelling = {name.lower(): name for name in wanted if name not in source.columns}
    titles = [spelling.get(name.lower(), name) for name in source.columns]
    width = _row_length(source)
    axes = ["x", "y"] if width else ["x"]
    places = [source.keys.index(axis) for axis in axes]
    columns = _field_columns(source, titles, wanted, places)
    names = [titles[at] for at in columns]
    with trying_to(f"make a temporary copy of {source.path}", NO_ROOM):
        stream = tempfile.TemporaryFile()
        with h5py.File(stream, "w") as copy:
            copy.attrs["format_version"] = PLANE_FORMAT if width else LINE_FORMAT
            copy.attrs["fields"] = ",".join([name for name in names if name != FLAGS] or names)
            copy["time"] = [np.nan]
            if width:
                _copy_plane(source, places + columns, copy, names, width)
            else:
                _copy_line(source, places + columns, copy, names)
    if left_out := [name for name in titles if name not in ("", *names)
                    and name.lower() not in axes]:
        note(f"{source.path}: left out {listing(left_out)}; a field needs numbers, and a plain "
             "name of its own")
    return ResultFile(source.path, HeldFile(stream, original=source.path.open("rb")))


def _row_length(source: CsvFile) -> int:
    """The cells along x in two dimensions. 0 in one, where y may be a field: x never comes back."""
    if source.keys.count("y") != 1:
        return 0
    x, y = source.keys.index("x"), source.keys.index("y")
    rows = (source.split(*each) for each in source.body())
    first = list(itertools.islice(rows, 3))
    if len({row[x] for row in first}) == 1 and len({row[y] for row in first}) == 3:
        raise InputError(f"{source.path}: y varies fastest, and in two dimensions x must")
    for count, row in enumerate(itertools.chain(first, rows)):
        if row[y] != first[0][y]:
            return count if row[x] == first[0][x] != first[1][x] else 0
    return 0


def _copy_line(source: CsvFile, columns: list[int], copy: h5py.File, names: list[str]) -> None:
    x = copy.create_dataset("x", (0,), "f8", maxshape=(None,), chunks=(_BLOCK_LINES,))
    arrays = [x, *(copy.create_dataset(name, (1, 0), "f8", maxshape=(1, None),
                                       chunks=(1, _BLOCK_LINES)) for name in names)]
    for block in _blocks(source, columns):
        for array, column in zip(arrays, block.T):
            start = array.shape[-1]
            array.resize(start + len(column), axis=array.ndim - 1)
            array[..., start:] = column
    for array in arrays if x[0] > x[-1] else ():
        _reverse(array)


def _copy_plane(source: CsvFile, columns: list[int], copy: h5py.File, names: list[str],
                width: int) -> None:
    height, body = max(1, _BLOCK_LINES // width), source.body()
    arrays = [copy.create_dataset(name, (1, 0, width), "f8", maxshape=(1, None, width),
                                  chunks=(1, height, width)) for name in names]
    y: list[float] = []
    while lines := list(itertools.islice(body, height * width)):
        if len(lines) % width:
            raise source.error(lines[-1][0], f"the last row has fewer than {width} cells")
        block = _parsed(source, lines, columns).reshape(-1, width, len(columns))
        if not y:
            x = block[0, :, 0]
        if (faults := (block[..., 0] != x) | (block[..., 1] != block[:, :1, 1])).any():
            raise source.error(lines[int(faults.argmax())][0],
                               "each row of cells must have one y, and the x of the first row")
        y.extend(block[:, 0, 1])
        for at, array in enumerate(arrays, 2):
            array.resize(len(y), axis=1)
            array[0, len(y) - len(block):] = block[..., at]
    for axis, points in (("x", x), ("y", np.array(y))):
        if not rises_evenly(points):
            raise InputError(f"{source.path}: in two dimensions, {axis} must rise in even steps")
        copy[axis] = points


def _field_columns(source: CsvFile, titles: list[str], wanted: Sequence[str],
                   axes: list[int]) -> list[int]:
    rows = [source.split(*each) for each in itertools.islice(source.body(), _LINES_SAMPLED)]
    if not rows:
        raise InputError(f"{source.path} has a header but no rows")

    def is_field(at: int, name: str) -> bool:
        numbers = [parse_number(cells[at]) is not None for cells in rows]
        return ((all(numbers) if wanted and name not in wanted else any(numbers))
                and titles.count(name) == 1 and at not in axes and name not in ("", "time", ".")
                and "/" not in name and "," not in name and parse_number(name) is None)

    if columns := [at for at, name in enumerate(titles) if is_field(at, name)]:
        return columns
    raise InputError(f"{source.path} has no column of numbers beside x with a name of its own")


def _blocks(source: CsvFile, columns: list[int]) -> Iterator[Floats]:
    """Rows of those columns, of which the first is x."""
    body = source.body()
    last: list[float] = []
    direction = 0.0
    while lines := list(itertools.islice(body, _BLOCK_LINES)):
        block = _parsed(source, lines, columns)
        x = block[:, 0]
        with np.errstate(all="ignore"):
            signs = np.sign(np.diff(x, prepend=last or x[0]))
        direction = direction or signs[(signs != 0).argmax()]
        if (faults := ~np.isfinite(x) | (signs * direction < 0)).any():
            at = int(faults.argmax())
            raise source.error(lines[at][0], f"x is {x[at]:g}, but must be finite, and rise "
                                             "throughout or fall throughout")
        last = [x[-1]]
        yield block


def _parsed(source: CsvFile, lines: list[tuple[int, str]], columns: list[int]) -> Floats:
    try:
        block = np.loadtxt([text for _, text in lines], delimiter=",", comments=None, ndmin=2)
        if block.shape[1] == len(source.columns):
            return block[:, columns]
    except ValueError:
        pass  # The slow way skips columns of text, and names the line of a fault.
    rows = ((line, source.split(line, text)) for line, text in lines)
    return np.array([[source.number(line, source.columns[at], cells[at]) for at in columns]
                     for line, cells in rows])


def _reverse(array: h5py.Dataset) -> None:
    length = array.shape[-1]
    for start in range(0, length // 2, _BLOCK_LINES):
        stop = min(start + _BLOCK_LINES, length // 2)
        left, right = np.s_[..., start:stop], np.s_[..., length - stop:length - start]
        array[left], array[right] = array[right][..., ::-1], array[left][..., ::-1]
