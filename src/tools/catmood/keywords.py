"""Keywords as the words of a command line. Only the program knows which options there are."""
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .errors import InputError

Options = dict[str, Any]


def options_of(keywords: Mapping[str, Any]) -> Options:
    """In lower case, as the program has them. None leaves an option out."""
    options: Options = {}
    for keyword, value in keywords.items():
        if value is not None:
            if keyword.lower() in options:
                raise InputError(f"{keyword} is given twice, since options ignore letter case")
            options[keyword.lower()] = value
    return options


def words_of(options: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        is_switched_on = isinstance(value, (bool, np.bool_)) and value
        words += [f"-{name}"] if is_switched_on else [f"-{name}", text_of(name, value)]
    return words


def text_of(name: str, value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        # The program tells a plugin from a built-in model by its slash.
        return os.path.join(".", value) if name == "model" else str(os.fspath(value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real) or getattr(value, "is_real", False) and value.is_number:
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, (Mapping, bytes)):
        if items := [text_of(name, item) for item in value]:
            return ",".join(items)
        raise InputError(f"{name} is an empty list")
    raise InputError(f"{name} takes a number, text, a path or a list, and not {value!r}. "
                     "Only initial data, coefficients and epsilon may be functions; elsewhere "
                     "write a formula as text.")


def reads_more_options(options: Options) -> bool:
    return any(name.startswith(("options_file", "options_string")) for name in options)
