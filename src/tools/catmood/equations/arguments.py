"""The arguments of catmood.Model, each checked for its own form."""
import math
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from ..errors import InputError, guess, listing
from . import symbolic
from .syntax import KEYWORDS, as_name, is_name

Formula = Any  # text, a number or a SymPy expression

_DATASETS = ("x", "time", "step", "mood", "file", "probes", "state")
_MOST_FIELDS = 256


@dataclass(frozen=True)
class Parameter:
    """A parameter or a coefficient with more than its default: a help text, or a lower bound."""

    default: float
    help: str = ""
    above: float | None = None
    at_least: float | None = None


@dataclass(frozen=True)
class Quantity:
    """A quantity that says which field it stands for in initial and boundary data."""

    formula: Formula
    instead_of: Any


def as_text(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    if isinstance(formula, numbers.Real) and not isinstance(formula, bool):
        return str(formula)
    return symbolic.text_of(formula)


def as_line(what: str, text: object) -> str:
    if not isinstance(text, str) or not text.isprintable():
        raise InputError(f"{what} must be one line of text")
    return text


def as_list(what: str, items: Any) -> list[Any]:
    # A set has no order, and SymPy's matrices can be indexed but are not Iterable.
    if isinstance(items, (str, Mapping)) or not hasattr(items, "__getitem__"):
        raise InputError(f"{what} must be a list, not {items!r}")
    return list(items)


def as_mapping(what: str, entries: Any) -> dict[str, Any]:
    if not isinstance(entries, Mapping | None):
        raise InputError(f"{what} must be a dict by name, not {entries!r}")
    return {as_name(key): value for key, value in (entries or {}).items()}


def for_fields(what: str, given: Any, fields: Sequence[str],
               kind: str = "fields") -> dict[str, Any]:
    """A dict by field, in the order of the fields."""
    entries = as_mapping(what, given)
    for name in entries:
        if name not in fields:
            raise InputError(f"{what} names {name}, but the {kind} are {listing(fields)}."
                             + guess(name, fields))
    return {field: entries[field] for field in fields if field in entries}


def one_a_field(what: str, flux: Any, fields: Sequence[str]) -> dict[str, Formula]:
    if isinstance(flux, Mapping):
        return for_fields(what, flux, fields)
    formulas = as_list(what, flux)
    if len(formulas) != len(fields):
        raise InputError(f"{what} has {len(formulas)} formula(s) for the {len(fields)} field(s) "
                         f"{listing(fields)}")
    return dict(zip(fields, formulas))


def as_parameter(name: str, given: Any) -> Parameter:
    def finite(value: Any) -> float:
        with suppress(TypeError, OverflowError):
            if math.isfinite(value):
                return float(value)
        raise InputError(f"the parameter {name} needs a finite number, not {value!r}; "
                         "a formula belongs under definitions")

    given = given if isinstance(given, Parameter) else Parameter(given)
    default = finite(given.default)
    above, at_least = (None if bound is None else finite(bound)
                       for bound in (given.above, given.at_least))
    if above is not None and at_least is not None:
        raise InputError(f"the parameter {name} takes above or at_least, not both")
    if above is not None and default <= above or at_least is not None and default < at_least:
        raise InputError(f"the default of the parameter {name} lies outside its bound")
    return Parameter(default, as_line(f"the help of {name}", given.help), above, at_least)


def check_dimensions(given: SimpleNamespace, variables: Sequence[str]) -> None:
    """`given` has the arguments of catmood.Model. The `variables` are fields and quantities."""
    def among(names: str) -> list[str]:
        values = {name: getattr(given, name) for name in names.split()}
        return [name for name, value in values.items()
                if (len(value) if isinstance(value, Sized) else value)]

    if given.flux_y is None:
        if idle := among("speeds_y odd_fields_y mirror_y"):
            raise InputError(f"{listing(idle)} would go unused, since there is no flux_y")
        return
    if lacking := among("coefficients source carried rest_flux products allows_vacuum dries "
                        "vacuum_threshold"):
        raise InputError(f"two dimensions lack {listing(lacking)}, and the model has a flux_y")
    if given.speeds_y is None:
        raise InputError("flux_y needs speeds_y, the slowest and the fastest wave speed along y")
    if "y" in map(str.lower, variables):
        raise InputError("the name y is reserved in two dimensions")


def check_names(fields: list[str], quantities: list[str], parameters: list[str],
                definitions: list[str]) -> None:
    def refuse_repeats(names: Iterable[str], why: str) -> None:
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"the name {repeated[0]} {why}")

    if not fields:
        raise InputError("it needs a field")
    if len(fields) > _MOST_FIELDS:
        raise InputError(f"it has {len(fields)} fields, and the limit is {_MOST_FIELDS}")
    names = fields + quantities + parameters + definitions
    for name in names:
        if not is_name(name):
            raise InputError(f"the name {name!r} must be a letter, then letters, digits and _")
    refuse_repeats(names, "stands twice")
    refuse_repeats([*KEYWORDS, *names], "is reserved")
    for options in (fields + quantities, parameters):
        refuse_repeats(map(str.lower, options), "stands twice, since options ignore letter case")
    refuse_repeats([*_DATASETS, *map(str.lower, fields + quantities)], "is reserved")
