"""Plain CSV, read as a stream. `catmood table` turns every other form of a table into that."""
import csv
import itertools
import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from .. import installation
from ..errors import InputError, note

Content = TypeVar("Content")

_NUMBER = re.compile(r"[+-]?(inf|nan|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?)", re.IGNORECASE | re.ASCII)


def parse_number(text: str) -> float | None:
    return float(text) if _NUMBER.fullmatch(text) else None


class CsvFile:
    """Reads `path`, or in its place the `plain` copy, which has each row on the same line."""

    def __init__(self, path: Path, plain: Path | None = None) -> None:
        self.path = path
        self._plain = plain
        self._header_line, text = next((each for each in self._lines() if each[1].strip()), (1, ""))
        if not plain and not re.fullmatch(r"\w+(,\w+)+\n", text):
            raise self.error(self._header_line, "this is no plain header")
        self.columns = next(csv.reader([text]))
        self.keys = [name.lower().replace(" ", "_") for name in self.columns]

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def body(self) -> Iterator[tuple[int, str]]:
        """The lines below the header that are not empty, with their numbers."""
        return (each for each in itertools.islice(self._lines(), self._header_line, None)
                if not each[1].isspace())

    def split(self, line: int, text: str) -> list[str]:
        cells = next(csv.reader([text]))
        # A cell that is neither a word nor a number may be a number in another notation.
        if len(cells) != len(self.columns) or not self._plain and any(
                cell and not cell[0].isalpha() and parse_number(cell) is None for cell in cells):
            raise self.error(line, "this is no plain row")
        return cells

    def number(self, line: int, column: str, text: str) -> float:
        if (value := parse_number(text)) is None:
            raise self.error(line, f"{column} is {text[:40]!r}, not a number" if text
                             else f"a gap: the value of {column} is missing")
        return value

    def _lines(self) -> Iterator[tuple[int, str]]:
        with (self._plain or self.path).open(encoding="utf-8") as file:
            yield from enumerate(file, start=1)


def read_csv(path: Path, names: Sequence[str], read: Callable[[CsvFile], Content]) -> Content:
    """A plain file needs no program. The `names` help to tell a header from a title."""
    try:
        return read(CsvFile(path))
    except (InputError, UnicodeError, csv.Error) as error:
        cause = str(error)
    try:
        command = [installation.program(), "table",
                   os.path.join(".", path) if str(path).startswith("-") else str(path), *names]
    except InputError as error:
        raise InputError(f"{cause}; other forms of a table need the program: {error}") from None
    with tempfile.NamedTemporaryFile() as plain:
        done = subprocess.run(command, stdout=plain, stderr=subprocess.PIPE, errors="replace")
        if done.returncode != 0:
            raise InputError(" ".join(done.stderr.removeprefix("catmood: error: ").split())
                             or f"catmood table {path} ended with status {done.returncode}")
        for warning in done.stderr.splitlines():
            note(warning.removeprefix("catmood: warning: "))
        try:
            return read(CsvFile(path, Path(plain.name)))
        except csv.Error as error:
            raise InputError(f"cannot read {path}: {error}") from None
