"""Opens a file as whatever its content shows it to be."""
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import h5py

from ..errors import InputError, trying_to
from .csv_file import CsvFile, read_csv
from .csv_result import read_csv_result
from .held_file import HeldFile
from .results import ResultFile
from .tables import Table, read_table, table_kind


def open_input(name: str | os.PathLike[str], plugin: Any = None,
               fields: Sequence[str] = ()) -> ResultFile | Table[Any]:
    """A `plugin` serves to compute the quantities of a result that was made with one.

    `fields` are those to look for in a table, in any letter case.
    """
    def read(source: CsvFile) -> ResultFile | Table[Any]:
        kind = table_kind(source.keys)
        return read_table(source, kind) if kind else read_csv_result(source, fields)

    path = Path(name)
    with trying_to(f"read {path}"):
        if path.exists() and not path.is_file():
            raise InputError(f"cannot read {path}: it is a folder or a pipe, not a file")
        with path.open("rb") as file:
            if not file.read(1):
                raise InputError(f"{path} is empty")
        if h5py.is_hdf5(path):
            return ResultFile(path, HeldFile(path.open("rb")), plugin)
        return read_csv(path, fields, read)


def open_result(name: str | os.PathLike[str], plugin: Any = None,
                fields: Sequence[str] = ()) -> ResultFile:
    opened = open_input(name, plugin, fields)
    if not isinstance(opened, ResultFile):
        raise InputError(f"{name} is a {opened.kind} table, not a result")
    return opened


def open_table(name: str | os.PathLike[str]) -> Table[Any]:
    opened = open_input(name)
    if isinstance(opened, ResultFile):
        opened.close()
        raise InputError(f"{name} is a result, not a table")
    return opened
