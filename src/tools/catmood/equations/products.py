"""Turns products as typed into B(U) U_x, and a source for the slopes of the coefficients."""
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError, listing
from .linearity import is_linear
from .slopes import Term, replaced, slope_of
from .syntax import Node, named, names_used, number

# The slope of x, which a definition may need and no formula can name.
_UNIT = "1"


def with_slopes_in(definitions: Mapping[str, Node], slopes: Iterable[str]) -> set[str]:
    """The slopes, and the definitions that use one. Those are in their order of use."""
    found = set(slopes)
    for name, tree in definitions.items():
        if not found.isdisjoint(tree.names()):
            found.add(name)
    return found


class Products:
    """The `definitions` are in their order of use. Each one with a slope is split like the rows."""

    def __init__(self, typed: Mapping[str, Node], fields: Sequence[str],
                 coefficients: Sequence[str], definitions: Mapping[str, Node], has_x: bool) -> None:
        of_fields = [f"{field}_x" for field in fields]
        of_place = [_UNIT, *(f"{name}_x" for name in coefficients)]
        self.definitions: dict[str, Node] = {}
        whole, undefined = _with_slopes(definitions, [*fields, *coefficients], has_x,
                                        {*of_fields, *of_place})
        for field, row in typed.items():
            if second := sorted(undefined & names_used([row], whole)):
                raise InputError(f"the product of {field} has {listing(second)}, the slope of a "
                                 "slope; catmood has no second derivatives")
            if not is_linear(row, of_fields + of_place, whole):
                raise InputError(f"the product of {field} is not linear in the slopes. Each term "
                                 "needs one factor such as NAME_x; one without it is a source")
        self.rows = self._part(typed, whole, dict.fromkeys(of_place), of_fields, "_by_state")
        rest = self._part(typed, whole, {**dict.fromkeys(of_fields), _UNIT: number(1.0)}, of_place,
                          "_by_place")
        # The terms with the slope of a coefficient or of x.
        self.sources = {field: Node("negate", (row,)) for field, row in rest.items()}
        sloped = with_slopes_in(whole, [*of_fields, *(whole.keys() - definitions.keys())])
        self.definitions = {**{name: tree for name, tree in definitions.items()
                               if name not in sloped}, **self.definitions}

    def _part(self, typed: Mapping[str, Node], whole: Mapping[str, Node], terms: dict[str, Term],
              kept: Sequence[str], suffix: str) -> dict[str, Node]:
        """The rows with `terms` for some slopes. Each definition with a slope gets a version."""
        sloped = {*terms, *kept}
        for name, tree in whole.items():
            if sloped.isdisjoint(tree.names()):
                continue
            sloped.add(name)
            version = name + suffix
            while version in whole:
                version += "_"
            term = replaced(tree, terms)
            terms[name] = term and named(version)
            if term:
                self.definitions[version] = term
        return {field: term for field, row in typed.items() if (term := replaced(row, terms))}


def _with_slopes(definitions: Mapping[str, Node], varying: Sequence[str], has_x: bool,
                 slopes: set[str]) -> tuple[dict[str, Node], set[str]]:
    """Each definition followed by its slope, and the slopes that would be second derivatives."""
    terms: dict[str, Term] = {name: named(f"{name}_x") for name in varying}
    if has_x:
        terms["x"] = named(_UNIT)
    whole, undefined = {}, set()
    for name, tree in definitions.items():
        whole[name] = tree
        if slopes.isdisjoint(tree.names()):
            slope = slope_of(tree, terms.get)
            terms[name] = slope and named(f"{name}_x")
            whole[f"{name}_x"] = slope or Node("*", (number(0.0), named(_UNIT)))
        else:
            slopes.add(name)
            undefined.add(f"{name}_x")
        slopes.add(f"{name}_x")
    return whole, undefined
