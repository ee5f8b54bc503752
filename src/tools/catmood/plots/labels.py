"""Names for curves, axes and titles."""
import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from ..errors import InputError
from ..files.results import ResultFile
from ..files.tables import ConvergenceRow, StabilityRow, Table

SchemeRow = TypeVar("SchemeRow", ConvergenceRow, StabilityRow)

_SYMBOLS = {"rho": "ρ", "epsilon": "ε", "cfl": "CFL", "stiffness": "Δt/ε", "dt": "Δt"}
_PATTERNS = {"problem": "{}", "model": "{}", "scheme": "{}", "mood": "MOOD {}", "cells": "{} cells"}
_HEADLINE_OPTIONS = ("problem", "scheme", "mood", "epsilon", "cells")
# Options that change the solution. All other attributes are bookkeeping and make poor labels.
_DETAIL_PREFIXES = ("model", "cfl", "dt", "mood_", "bc", "init_", "x_m", "y_m", "source_",
                    "ts_", "initial_layer", "coef_", "forcing_")


def symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


def field_label(results: Sequence[ResultFile], field: str) -> str:
    return results[0].label_pattern.format(symbol(field))


def abscissa_label(results: Sequence[ResultFile]) -> str:
    """That of a cut, if there is one."""
    return next((result.abscissa for result in results if result.abscissa != "x"), "x")


def value_text(value: object) -> str:
    if isinstance(value, float):
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
        return f"{value:g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    return str(value)


def setting(name: str, value: object) -> str:
    if name == "cells" and isinstance(value, float) and value.is_integer():
        value = int(value)
    if name in _PATTERNS:
        return _PATTERNS[name].format(value_text(value))
    return f"{symbol(name)} = {value_text(value)}"


def joined(*parts: str) -> str:
    return ", ".join(part for part in parts if part)


def file_labels(paths: Sequence[Path]) -> list[str]:
    for names in ([path.stem for path in paths], [path.name for path in paths]):
        if len(set(names)) == len(names):
            return names
    return [str(path) for path in paths]


def checked_labels(labels: Sequence[str], files: int) -> list[str]:
    if len(labels) != files:
        raise InputError(f"-labels needs one label for each file: {len(labels)} given for {files}")
    if len(set(labels)) < files:
        raise InputError("-labels gives two files the same label")
    return list(labels)


def result_labels(results: Sequence[ResultFile], given: Sequence[str] | None = None) -> list[str]:
    """What differs between the runs; file names where that does not tell them apart."""
    if given:
        return checked_labels(given, len(results))
    if len(results) == 1:
        return [""]

    def extended(labels: list[str], name: str) -> list[str]:
        return [joined(label, _setting_of(result, name)) for label, result in zip(labels, results)]

    labels = [""] * len(results)
    for name in _HEADLINE_OPTIONS:
        if len({_setting_of(result, name) for result in results} - {""}) > 1:
            labels = extended(labels, name)
    runs = [at for at, result in enumerate(results) if result.has_times]
    details = sorted({name for result in results for name in result.attributes})
    for name in (name for prefix in _DETAIL_PREFIXES for name in details
                 if name.startswith(prefix)):
        longer = extended(labels, name)
        tells_apart = len({longer[at] for at in runs}) > len({labels[at] for at in runs})
        # A run with -dt has no CFL number, so that label alone would leave it blank.
        if tells_apart or name == "dt" and any("CFL" in label for label in labels):
            labels = longer
    return [label if label and labels.count(label) == 1 else joined(label, file)
            for label, file in zip(labels, file_labels([result.path for result in results]))]


def shared_settings(results: Sequence[ResultFile]) -> str:
    """A title: what the runs have in common."""
    runs = [result for result in results if result.has_times]

    def shared(name: str) -> str:
        texts = {_setting_of(result, name) for result in runs}
        return texts.pop() if len(texts) == 1 else ""

    return joined(shared("problem") or shared("model"), *map(shared, _HEADLINE_OPTIONS[1:]))


def table_labels(paths: Sequence[Path], given: Sequence[str] | None) -> list[str]:
    if given:
        return checked_labels(given, len(paths))
    return file_labels(paths) if len(paths) > 1 else [""]


def merged_rows(tables: Sequence[Table[SchemeRow]],
                labels: Sequence[str] | None = None) -> list[SchemeRow]:
    """The rows of all tables, each scheme renamed to show which table it is from."""
    names = table_labels([table.path for table in tables], labels)
    return [dataclasses.replace(row, scheme=joined(row.scheme, name))
            for table, name in zip(tables, names) for row in table.rows]


def _setting_of(result: ResultFile, name: str) -> str:
    if name == "cells" and {"cells", "cells_y"} <= result.attributes.keys():
        return setting(name, "{cells} × {cells_y}".format_map(result.attributes))
    return setting(name, result.attributes[name]) if name in result.attributes else ""
