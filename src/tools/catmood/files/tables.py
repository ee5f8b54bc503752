"""The convergence, stability and scaling tables, as checked rows."""
import dataclasses
import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..errors import InputError, listing
from .csv_file import CsvFile, parse_number

Epsilon = float | str  # a string is a formula
Row = TypeVar("Row")
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class ConvergenceRow:
    scheme: str
    epsilon: Epsilon
    cells: int
    field: str
    l1: float
    l2: float
    linf: float
    order: float  # NaN on the coarsest grid
    seconds: float


@dataclass(frozen=True)
class StabilityRow:
    scheme: str
    a: float
    stiffness: float
    max_cfl: float


@dataclass(frozen=True)
class ScalingRow:
    mode: str
    ranks: int
    cells: int
    steps: int
    seconds: float
    compute: float
    exchange: float
    reduction: float
    output: float
    efficiency: float


@dataclass(frozen=True)
class Table(Generic[Row]):
    path: Path
    kind: str
    rows: list[Row]


_ROW_TYPES: dict[str, Any] = {
    "convergence": ConvergenceRow, "stability": StabilityRow, "scaling": ScalingRow}
_COLUMNS = {kind: list(row.__annotations__) for kind, row in _ROW_TYPES.items()}
_KEY_LENGTH = {"convergence": 4, "stability": 3, "scaling": 3}  # columns that identify a row
_MAY_BE_NEGATIVE = ("a", "order")
_MAY_BE_INFINITE = ("epsilon", "stiffness", "max_cfl", "l1", "l2", "linf", "order")
_MAY_BE_NAN = ("l1", "l2", "linf", "order")
# Spreadsheet errors, dates, prose and mangled numbers, which would pass for formulas.
_NOT_A_FORMULA = re.compile(
    r"#.*|[\d\s.,'%-]*|\d+/\d+/\d+|\W*inf\W*|n/a|[a-z ]{2,}|.*[^\t -~].*", re.IGNORECASE)


def table_kind(keys: list[str]) -> str | None:
    """A header with most of a table's columns counts, so that the missing ones can be named."""
    for kind, columns in _COLUMNS.items():
        if 2 * len(set(columns) & set(keys)) > len(columns):
            return kind
    return None


def read_table(source: CsvFile, kind: str) -> Table[Any]:
    for name in _COLUMNS[kind]:
        if source.keys.count(name) != 1:
            raise InputError(f"{source.path}: a {kind} table needs one column '{name}'; "
                             f"its header is {','.join(_COLUMNS[kind])}")
    rows = []
    first_line: dict[tuple[object, ...], int] = {}
    for line, text in source.body():
        cells = source.split(line, text)
        values = [_value(source, line, field, cells[source.keys.index(field.name)])
                  for field in dataclasses.fields(_ROW_TYPES[kind])]
        earlier = first_line.setdefault(tuple(values[:_KEY_LENGTH[kind]]), line)
        if earlier != line:
            raise source.error(line, f"the same {listing(_COLUMNS[kind][:_KEY_LENGTH[kind]])} "
                                     f"as on line {earlier}; keep one of the two rows")
        rows.append(_ROW_TYPES[kind](*values))
    if not rows:
        raise InputError(f"{source.path} has a header but no rows")
    return Table(source.path, kind, rows)


def _value(source: CsvFile, line: int, column: "dataclasses.Field[Any]", text: str) -> float | str:
    name = column.name
    if name == "order" and not text:
        return math.nan
    if name == "mode":
        if text.lower() not in ("strong", "weak"):
            raise source.error(line, f"mode is '{text}', not strong or weak")
        return text.lower()
    if column.type is str and text:
        return text
    if name == "epsilon" and parse_number(text) is None and not _NOT_A_FORMULA.fullmatch(text):
        return text
    value = source.number(line, name, text)
    if (math.isnan(value) and name not in _MAY_BE_NAN
            or math.isinf(value) and name not in _MAY_BE_INFINITE
            or value < 0 and name not in _MAY_BE_NEGATIVE):
        raise source.error(line, f"{name} cannot be {text}")
    if column.type is int:
        if not value.is_integer() or value == 0 and name != "steps":
            raise source.error(line, f"{name} is '{text}', not a positive whole number")
        return int(value)
    return value


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def select(rows: Sequence[Row], column: str, wanted: Sequence[object] | None) -> list[Row]:
    """The rows with one of the wanted values, in the order of those; all rows by default."""
    if not wanted:
        return list(rows)
    groups = grouped(rows, attrgetter(column))
    for value in wanted:
        if value not in groups:
            raise InputError(f"the table has no {column} '{value}'; it has {listing(groups)}")
    return [row for value in wanted for row in groups[value]]
