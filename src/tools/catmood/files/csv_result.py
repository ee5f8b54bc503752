"""A CSV result, copied to a temporary HDF5 file so that it is read like any other result."""
import itertools
import tempfile
from collections.abc import Iterator

import h5py
import numpy as np

from ..errors import InputError, listing, note
from .csv_file import CsvFile, parse_number
from .envelope import Floats
from .held_file import HeldFile
from .results import FLAGS, ResultFile
from .state_file import FORMAT_VERSION

_BLOCK_LINES = 1 << 15


def is_result_header(keys: list[str]) -> bool:
    return "x" in keys and sum(map(bool, keys)) > 1


def read_csv_result(source: CsvFile) -> ResultFile:
    names = _field_names(source)
    try:
        stream = tempfile.TemporaryFile()
        copy = h5py.File(stream, "w")
        copy.attrs["format_version"] = FORMAT_VERSION
        copy.attrs["fields"] = ",".join([name for name in names if name != FLAGS] or names)
        copy["time"] = [np.nan]
        x = copy.create_dataset("x", (0,), "f8", maxshape=(None,), chunks=(_BLOCK_LINES,))
        fields = [copy.create_dataset(name, (1, 0), "f8", maxshape=(1, None),
                                      chunks=(1, _BLOCK_LINES)) for name in names]
        for block in _blocks(source, names):
            for array, column in zip([x, *fields], block.T):
                start = array.shape[-1]
                array.resize(start + len(column), axis=array.ndim - 1)
                array[..., start:] = column
        copy.close()
    except OSError as error:
        raise InputError(f"cannot make a temporary copy of {source.path}: {error}; "
                         "set TMPDIR to a folder with room") from None
    return ResultFile(source.path, HeldFile(stream, original=source.path.open("rb")))


def _field_names(source: CsvFile) -> list[str]:
    names = [name for name in source.columns if name and name.lower() != "x"]
    for name in names:
        if "/" in name or "," in name or name in ("time", ".") or parse_number(name) is not None:
            raise InputError(f"{source.path}: the column '{name}' cannot be a field; "
                             "a CSV result has the header x,FIELD,... and one row a cell")
    rows = [cells for _, cells in source.first_rows()]
    if not rows:
        raise InputError(f"{source.path} has a header but no rows")
    remarks = [name for name in names if all(
        parse_number(cells[source.columns.index(name)], source.decimal_mark) is None
        for cells in rows)]
    if remarks == names:
        raise InputError(f"{source.path} has no column of numbers beside x")
    if remarks:
        note(f"{source.path}: left out {listing(remarks)}, with no numbers in the first rows")
    return [name for name in names if name not in remarks]


def _blocks(source: CsvFile, names: list[str]) -> Iterator[Floats]:
    """Rows of x and the named columns."""
    columns = [source.keys.index("x"), *map(source.columns.index, names)]
    body = source.body()
    last_x = -np.inf
    while lines := list(itertools.islice(body, _BLOCK_LINES)):
        block = _parse_plain(source, lines, columns)
        if block is None or not _ascends(last_x, block[:, 0]):
            block = _parse_carefully(source, lines, columns, last_x)
        if len(block):
            last_x = block[-1, 0]
            yield block


def _ascends(last_x: float, x: Floats) -> bool:
    return bool(np.isfinite(x).all() and (np.diff(x, prepend=last_x) >= 0).all())


def _parse_plain(source: CsvFile, lines: list[tuple[int, str]],
                 columns: list[int]) -> Floats | None:
    """The fast way, for lines as catmood writes them."""
    if source.decimal_mark != "." or lines[0][1].isspace():
        return None
    try:
        block = np.loadtxt([text for _, text in lines], delimiter=source.delimiter,
                           comments=None, ndmin=2)
    except ValueError:
        return None
    return block[:, columns] if block.shape[1] == len(source.columns) else None


def _parse_carefully(source: CsvFile, lines: list[tuple[int, str]], columns: list[int],
                     last_x: float) -> Floats:
    rows = []
    for line, text in lines:
        if cells := source.split(line, text):
            row = [source.number(line, source.columns[at], cells[at]) for at in columns]
            if not (np.isfinite(row[0]) and row[0] >= last_x):
                raise source.error(line, f"x is {row[0]:g}, but must be finite and increase; "
                                         "sort the rows by x")
            last_x = row[0]
            rows.append(row)
    return np.array(rows, dtype=np.float64)
