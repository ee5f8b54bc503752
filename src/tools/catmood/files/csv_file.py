"""CSV as catmood writes it and as a spreadsheet saves it again, read as a stream."""
import codecs
import csv
import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import InputError

_DELIMITERS = ",;\t|"
_LINES_SAMPLED = 500
_BYTES_SAMPLED = 1 << 16
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
                     codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_GROUP_MARKS = {".": ",' \u2019\u00a0\u202f", ",": ".' \u2019\u00a0\u202f"}
_NUMBER = {
    mark: re.compile(rf"[+-]?(inf|infinity|nan|(\d+|[1-9]\d?\d?([{groups}]\d\d\d)+|(?=[{mark}]\d))"
                     rf"([{mark}]\d*)?(e[+-]?\d+)?)", re.IGNORECASE)
    for mark, groups in _GROUP_MARKS.items()}


def parse_number(text: str, decimal_mark: str = ".") -> float | None:
    text = text.replace("\u2212", "-").replace("∞", "inf")
    if not _NUMBER[decimal_mark].fullmatch(text):
        return None
    for group_mark in _GROUP_MARKS[decimal_mark]:
        text = text.replace(group_mark, "")
    return float(text.replace(decimal_mark, "."))


def _detect_encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(_BYTES_SAMPLED)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if start.startswith(b"PK\x03\x04"):
        raise InputError(f"{path} is a workbook or an archive; save the table as CSV")
    if b"\0" not in start:
        return "utf-8-sig"
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[0::2])):
        if high_bytes.count(0) > 0.9 * len(high_bytes):
            return encoding
    raise InputError(f"{path} is neither an HDF5 file nor CSV text")


def _keys(header: list[str]) -> list[str]:
    return [name.lower().replace(" ", "_") for name in header]


class CsvFile:
    """The header is the first line whose cells, in snake case, satisfy `is_header`."""

    def __init__(self, path: Path, is_header: Callable[[list[str]], bool]) -> None:
        self.path = path
        self._encoding = _detect_encoding(path)
        self._header_line, self.delimiter, self.columns = self._find_header(is_header)
        self.keys = _keys(self.columns)
        for name in self.columns:
            if name and self.columns.count(name) > 1:
                raise self.error(self._header_line, f"there are two columns named '{name}'")
        self.decimal_mark = self._detect_decimal_mark()

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def body(self) -> Iterator[tuple[int, str]]:
        """The lines below the header, with their numbers."""
        return itertools.islice(self._lines(), self._header_line, None)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        return ((line, cells) for line, text in self.body() if (cells := self.split(line, text)))

    def first_rows(self) -> Iterator[tuple[int, list[str]]]:
        return itertools.islice(self.rows(), _LINES_SAMPLED)

    def split(self, line: int, text: str) -> list[str]:
        """One cell for each column, or none if the line holds no data."""
        cells = self._cells(line, text, self.delimiter)
        width = len(self.columns)
        if not any(cells) or text.startswith("# ") or cells[:width] == self.columns:
            return []
        if len(cells) < width:
            raise self.error(line, f"only {len(cells)} of {width} columns; is the file cut short?")
        if any(cells[width:]):
            raise self.error(line, f"{len(cells)} values for {width} columns; "
                                   f"quote any value that holds {self.delimiter!r}")
        return cells[:width]

    def number(self, line: int, column: str, text: str) -> float:
        value = parse_number(text, self.decimal_mark)
        if value is not None:
            return value
        if not text:
            raise self.error(line, f"{column} is empty")
        raise self.error(line, f"{column} is {text[:40]!r}, not a number such as "
                               f"1{self.decimal_mark}5e-3")

    def _lines(self) -> Iterator[tuple[int, str]]:
        try:
            with self.path.open(encoding=self._encoding) as file:
                yield from enumerate(file, start=1)
        except UnicodeError:
            raise InputError(f"{self.path} is neither an HDF5 file nor Unicode text; "
                             "if it is a table, save it as CSV in UTF-8") from None

    def _cells(self, line: int, text: str, delimiter: str) -> list[str]:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise self.error(line, f"not CSV ({error})") from None
        return [cell.strip().strip("\ufeff\u200b\x1a") for cell in cells]

    def _find_header(self, is_header: Callable[[list[str]], bool]) -> tuple[int, str, list[str]]:
        for line, text in itertools.islice(self._lines(), _LINES_SAMPLED):
            for delimiter in _DELIMITERS:
                cells = self._cells(line, text, delimiter)
                while cells and not cells[-1]:
                    cells.pop()
                if is_header(_keys(cells)):
                    return line, delimiter, cells
        raise InputError(f"{self.path} is not a catmood file: it is not HDF5, and has no CSV "
                         "header of a result (x,FIELD,...) or of a convergence, stability or "
                         "scaling table")

    def _detect_decimal_mark(self) -> str:
        """1,234 can be read both ways, so the cells that cannot decide for the whole file."""
        evidence: dict[str, tuple[int, str]] = {}
        for line, cells in self.first_rows():
            for cell in cells:
                with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
                if (with_point is None) != (with_comma is None):
                    evidence.setdefault("," if with_point is None else ".", (line, cell))
                elif with_point is not None and "," in cell:
                    evidence.setdefault("either", (line, cell))
        if "." in evidence and "," in evidence:
            line, cell = evidence[","]
            raise self.error(line, f"'{cell}' has a decimal comma, but '{evidence['.'][1]}' on "
                                   f"line {evidence['.'][0]} has a point; use one of the two")
        if list(evidence) == ["either"]:
            line, cell = evidence["either"]
            raise self.error(line, f"the comma in '{cell}' may mark decimals or thousands; "
                                   "save the file with decimal points and no grouping")
        return "," if "," in evidence else "."
