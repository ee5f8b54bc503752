"""A model's equations, checked so that they cannot fail to compile."""
import graphlib
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, guess, listing, note
from . import symbolic
from .syntax import KEYWORDS, PARAMETER_FUNCTIONS, Node, parse

Formula = Any  # text, a number or a SymPy expression

_DATASETS = ("x", "time", "step", "mood", "file", "columns", "snapshot", "probes", "state")
_LONGEST_QUOTE = 80
_NOT_SEEN = {
    **dict.fromkeys(["x", "t"], "A model sees only its fields and parameters, not x or t."),
    **dict.fromkeys(["eps", "epsilon"], "Leave it out: catmood divides the relaxation by ε.")}


@dataclass(frozen=True)
class Parameter:
    """A parameter with more than its default: a help text, or a lower bound."""

    default: float
    help: str = ""
    above: float | None = None
    at_least: float | None = None


@dataclass(frozen=True)
class Quantity:
    """A quantity that says which field it stands for in initial and boundary data."""

    formula: Formula
    instead_of: Any


class System:
    """The fields are in the program's order: the conserved ones, then the relaxed ones."""

    def __init__(self, name: str, *, fields: Any, flux: Any, speeds: Any, relaxation: Any,
                 parameters: Any, definitions: Any, quantities: Any, equilibrium: Any,
                 admissible: Formula, subcharacteristic: Formula, realizable: Formula,
                 unrealizable: str, odd_fields: Any, description: str) -> None:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("its name must be a letter, then letters, digits, - and _")
        self.name = name
        self.description = _line("description", description)
        typed_fields = [str(field) for field in _list("fields", fields)]
        self.parameters = {key: _parameter(key, value)
                           for key, value in _mapping("parameters", parameters).items()}
        definitions = _mapping("definitions", definitions)
        quantities = _mapping("quantities", quantities)
        _check_names(typed_fields, list(quantities), list(self.parameters), list(definitions))
        self._known = [*typed_fields, *self.parameters, *definitions, *quantities]
        self._quotes: list[tuple[str, Node]] = []

        sources = _for_fields("relaxation", _mapping("relaxation", relaxation), typed_fields)
        self.relaxed = list(sources)
        self.fields = [field for field in typed_fields if field not in sources] + self.relaxed
        self.definitions = _in_order_of_use({
            **{key: self._read(f"the definition of {key}", each)
               for key, each in definitions.items()},
            **{key: self._read(f"the quantity {key}", getattr(each, "formula", each))
               for key, each in quantities.items()}})
        self.flux = self._rows("flux", _one_a_field(flux, typed_fields), self.fields)
        self.relaxation = self._rows("relaxation", sources, self.relaxed)
        self.speeds = self._speeds(_list("speeds", speeds))
        self.equilibrium = self._equilibrium(_mapping("equilibrium", equilibrium))
        self.conditions = {
            key: self._read(key, each, is_condition=True)
            for key, each in (("admissible", admissible), ("subcharacteristic", subcharacteristic),
                              ("realizable", realizable)) if each is not None}
        self.unrealizable = _line("unrealizable", unrealizable)
        if bool(unrealizable) != ("realizable" in self.conditions):
            raise InputError("realizable, a condition, goes with unrealizable, a text that says "
                             "what is wrong where it fails")
        self.quantities = {key: self._replaced_field(key, each) for key, each in quantities.items()}
        self.odd_fields = list(_for_fields(
            "odd_fields", dict.fromkeys(map(str, _list("odd_fields", odd_fields))), self.fields))
        self._check_use()
        self.constant_speeds = not self.fields_in(*self.speeds)
        self.affine = bool(self.relaxed) and symbolic.is_affine(self.relaxation, self.relaxed,
                                                                self.definitions)

    def names_in(self, *trees: Node) -> set[str]:
        """With those that their definitions use."""
        used = {name for tree in trees for name in tree.names()}
        for name in reversed(self.definitions):
            if name in used:
                used.update(self.definitions[name].names())
        return used

    def fields_in(self, *trees: Node) -> list[str]:
        used = self.names_in(*trees)
        return [field for field in self.fields if field in used]

    def _read(self, what: str, formula: Formula, is_condition: bool = False) -> Node:
        try:
            text = _text(formula)
            what += f', "{text[:_LONGEST_QUOTE]}{"…" if len(text) > _LONGEST_QUOTE else ""}"'
            tree = parse(text)
            for name in tree.names():
                if name not in self._known:
                    raise InputError(f"{name} is unknown; the model has {listing(self._known)}."
                                     + (f" {_NOT_SEEN[name]}" if name in _NOT_SEEN
                                        else guess(name, self._known)))
            if tree.is_condition != is_condition:
                raise InputError("it must be a condition, such as rho > 0" if is_condition
                                 else "it must be a number, not a condition")
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        self._quotes.append((what, tree))
        return tree

    def _rows(self, what: str, formulas: Mapping[str, Formula], order: Sequence[str]) -> list[Node]:
        if missing := [field for field in order if field not in formulas]:
            raise InputError(f"{what} has no entry for {listing(missing)}")
        return [self._read(f"the {what} of {field}", formulas[field]) for field in order]

    def _speeds(self, speeds: list[Formula]) -> list[Node]:
        if len(speeds) != 2:
            raise InputError("speeds needs two formulas, the slowest and the fastest wave speed, "
                             f"and has {len(speeds)}")
        trees = [self._read(f"the {which} speed", speed)
                 for which, speed in zip(("slowest", "fastest"), speeds)]
        slowest, fastest = (tree.constant() for tree in trees)
        if slowest is not None and fastest is not None and slowest > fastest:
            raise InputError("speeds has the slowest first, and then the fastest")
        return trees

    def _equilibrium(self, formulas: Mapping[str, Formula]) -> list[Node]:
        if not formulas:
            return []
        trees = self._rows("equilibrium", _for_fields("equilibrium", formulas, self.relaxed,
                                                      "relaxed fields"), self.relaxed)
        if circular := [field for field in self.fields_in(*trees) if field in self.relaxed]:
            raise InputError(f"the equilibrium depends on {listing(circular)}, which it is to give")
        return trees

    def _replaced_field(self, name: str, quantity: Formula | Quantity) -> str:
        used = self.fields_in(self.definitions[name])
        if not used:
            raise InputError(f"the quantity {name} depends on no field; put it under definitions")
        field = str(quantity.instead_of) if isinstance(quantity, Quantity) else used[-1]
        if field not in used:
            raise InputError(f"the quantity {name} cannot stand for {field}: it depends only on "
                             f"{listing(used)}")
        return field

    def _check_use(self) -> None:
        for what, tree in self._quotes:
            for call in tree.walk():
                if call.kind in PARAMETER_FUNCTIONS and (fields := self.fields_in(call)):
                    raise InputError(f"{what}: {call.kind} takes only parameters and numbers, and "
                                     f"here it depends on {listing(fields)}")
        used = self.names_in(*self.flux, *self.relaxation, *self.speeds, *self.equilibrium,
                             *self.conditions.values(),
                             *(Node("name", name=name) for name in self.quantities))
        if unused := [name for name in [*self.parameters, *self.definitions] if name not in used]:
            note(f"model {self.name}: nothing uses {listing(unused)}")


def _text(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    if isinstance(formula, numbers.Real) and not isinstance(formula, bool):
        return str(formula)
    return symbolic.text_of(formula)


def _line(what: str, text: object) -> str:
    if not isinstance(text, str) or not text.isprintable():
        raise InputError(f"{what} must be one line of text")
    return text


def _list(what: str, items: Any) -> list[Any]:
    # A set has no order, and SymPy's matrices can be indexed but are not Iterable.
    if isinstance(items, (str, Mapping)) or not hasattr(items, "__getitem__"):
        raise InputError(f"{what} must be a list, not {items!r}")
    return list(items)


def _mapping(what: str, entries: Any) -> dict[str, Any]:
    if not isinstance(entries, Mapping | None):
        raise InputError(f"{what} must be a dict by name, not {entries!r}")
    return {str(key): value for key, value in (entries or {}).items()}


def _for_fields(what: str, entries: Mapping[str, Any], fields: Sequence[str],
                kind: str = "fields") -> dict[str, Any]:
    for name in entries:
        if name not in fields:
            raise InputError(f"{what} names {name}, but the {kind} are {listing(fields)}."
                             + guess(name, fields))
    return {field: entries[field] for field in fields if field in entries}


def _one_a_field(flux: Any, fields: Sequence[str]) -> dict[str, Formula]:
    if isinstance(flux, Mapping):
        return _for_fields("flux", _mapping("flux", flux), fields)
    formulas = _list("flux", flux)
    if len(formulas) != len(fields):
        raise InputError(f"flux has {len(formulas)} formula(s) for the {len(fields)} field(s) "
                         f"{listing(fields)}")
    return dict(zip(fields, formulas))


def _parameter(name: str, given: Any) -> Parameter:
    def finite(value: Any) -> float:
        try:
            if not isinstance(value, str) and math.isfinite(value):
                return float(value)
        except (TypeError, OverflowError):
            pass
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
    return Parameter(default, _line(f"the help of {name}", given.help), above, at_least)


def _check_names(fields: list[str], quantities: list[str], parameters: list[str],
                 definitions: list[str]) -> None:
    def refuse_repeats(names: Iterable[str], why: str) -> None:
        seen: set[str] = set()
        for name in names:
            if name in seen:
                raise InputError(f"the name {name} {why}")
            seen.add(name)

    if not fields:
        raise InputError("it needs a field")
    names = fields + quantities + parameters + definitions
    for name in names:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise InputError(f"the name {name!r} must be a letter, then letters, digits and _, "
                             "all in ASCII")
    refuse_repeats(names, "stands twice")
    refuse_repeats([*KEYWORDS, *names], "is reserved")
    for options in (fields + quantities, parameters):
        refuse_repeats(map(str.lower, options), "stands twice, since options ignore letter case")
    refuse_repeats([*_DATASETS, *map(str.lower, fields + quantities)], "is reserved")


def _in_order_of_use(definitions: dict[str, Node]) -> dict[str, Node]:
    uses = {name: [used for used in tree.names() if used in definitions]
            for name, tree in definitions.items()}
    try:
        return {name: definitions[name] for name in graphlib.TopologicalSorter(uses).static_order()}
    except graphlib.CycleError as cycle:
        raise InputError(f"the definitions go in a circle: {' → '.join(cycle.args[1])}") from None
