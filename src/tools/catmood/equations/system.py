"""A model's equations, checked so that they cannot fail to compile."""
import graphlib
import re
from collections.abc import Mapping, Sequence
from itertools import chain
from types import SimpleNamespace
from typing import Any

from ..errors import InputError, guess, listing, note
from .arguments import (Formula, Quantity, as_line, as_list, as_mapping, as_parameter, as_text,
                        check_dimensions, check_names, for_fields, one_a_field)
from .linearity import is_affine
from .products import Products, with_slopes_in
from .syntax import Node, as_name, as_number, named, names_used, number, parse

_LONGEST_QUOTE = 80
_NOT_SEEN = dict.fromkeys(["eps", "epsilon", "ε"],
                          "Leave it out: catmood divides the relaxation by ε.")
_NOT_IN_PLANE = dict.fromkeys("xyt", "In two dimensions, a model cannot use x, y or t.")


class System:
    """The fields are in the program's order: the conserved ones, then the relaxed ones."""

    def __init__(self, given: SimpleNamespace) -> None:
        """`given` has the arguments of catmood.Model."""
        self.name: str = given.name
        if not isinstance(self.name, str) or not re.fullmatch(r"[A-Za-z][\w-]*", self.name, re.A):
            raise InputError("its name must be a letter, then letters, digits, - and _")
        self.description = as_line("description", given.description)
        typed_fields = [as_name(field) for field in as_list("fields", given.fields)]
        self.parameters, self.coefficients = (
            {key: as_parameter(key, value) for key, value in as_mapping(what, entries).items()}
            for what, entries in (("parameters", given.parameters),
                                  ("coefficients", given.coefficients)))
        definitions = as_mapping("definitions", given.definitions)
        quantities = as_mapping("quantities", given.quantities)
        check_names(typed_fields, [*quantities, *self.coefficients], list(self.parameters),
                    list(definitions))
        check_dimensions(given, [*typed_fields, *quantities])
        is_planar = given.flux_y is not None
        own = [*typed_fields, *self.parameters, *definitions, *quantities]
        self.places = {} if is_planar else _place_names(list(self.coefficients), own)
        self._hints = _NOT_SEEN | (_NOT_IN_PLANE if is_planar else {})
        products = for_fields("products", given.products, typed_fields)
        slopes = {f"{each}_x": each for each in [*typed_fields, *definitions, *quantities]
                  if products}
        if taken := [each for each in [*own, *self.places] if each in slopes]:
            raise InputError(f"the name {taken[0]} belongs to the slope of {slopes[taken[0]]}")
        self._known = dict.fromkeys([*own, *self.places, *slopes])
        # Each formula so far, with the words that name it in a message.
        self._formulas: list[tuple[str, Node]] = []
        self.definitions = _in_order_of_use({
            **{key: self._read(f"the definition of {key}", each)
               for key, each in definitions.items()},
            **{key: self._read(f"the quantity {key}", getattr(each, "formula", each))
               for key, each in quantities.items()}}, slopes)
        self._read_relaxation(given, typed_fields)
        self.flux = self._rows("flux", one_a_field("flux", given.flux, typed_fields), self.fields)
        self.speeds = self._speeds("speeds", given.speeds)
        self.flux_y = self._rows("flux_y", one_a_field("flux_y", given.flux_y, typed_fields),
                                 self.fields) if is_planar else []
        self.speeds_y = self._speeds("speeds_y", given.speeds_y) if is_planar else []
        self.conditions = {key: self._read(key, each, is_condition=True)
                           for key in ("admissible", "subcharacteristic", "realizable")
                           if (each := getattr(given, key)) is not None}
        self.unrealizable = as_line("unrealizable", given.unrealizable)
        if bool(self.unrealizable) != ("realizable" in self.conditions):
            raise InputError("realizable, a condition, goes with unrealizable, a text that says "
                             "what is wrong where it fails")
        self.quantities = {key: self._replaced_field(key, each) for key, each in quantities.items()}
        self.odd_fields, self.odd_fields_y = (
            list(for_fields(what, dict.fromkeys(as_list(what, getattr(given, what))), self.fields))
            for what in ("odd_fields", "odd_fields_y"))
        self._read_balance(given.source, given.carried, given.rest_flux)
        self.dries, self.allows_vacuum = bool(given.dries), bool(given.allows_vacuum)
        self.vacuum_threshold = threshold = as_name(given.vacuum_threshold)
        if threshold and not (self.allows_vacuum and threshold in self.parameters):
            raise InputError("vacuum_threshold names a parameter, beside allows_vacuum")
        self.mirror = self._mirror("mirror", given.mirror, self.odd_fields)
        self.mirror_y = self._mirror("mirror_y", given.mirror_y, self.odd_fields_y)
        self.velocities = [self._of_parameters(tree, "a velocity")
                           for tree in self._of_relaxed_fields("velocities", given.velocities)]
        self._read_products(products, slopes)
        self._check_use()
        speeds = self.speeds + self.speeds_y
        self.constant_speeds = not (self.fields_in(*speeds) or self.places_in(*speeds))
        self.affine = bool(self.relaxed and not self.drag) and is_affine(
            self.relaxation, self.relaxed, self.definitions)

    def names_in(self, *trees: Node) -> set[str]:
        return names_used(trees, self.definitions)

    def fields_in(self, *trees: Node) -> list[str]:
        used = self.names_in(*trees)
        return [field for field in self.fields if field in used]

    def places_in(self, *trees: Node) -> list[str]:
        used = self.names_in(*trees)
        return [name for name in self.places if name in used]

    def _is_destination(self, name: str) -> bool:
        """Whether it names the place that `carried` takes a state to."""
        return self.places.get(name, "").startswith("to.")

    def _read_relaxation(self, given: SimpleNamespace, typed_fields: list[str]) -> None:
        sources = for_fields("relaxation", given.relaxation, typed_fields)
        equilibrium = for_fields("equilibrium", given.equilibrium, typed_fields)
        if given.rate is not None and (sources or not equilibrium):
            raise InputError("rate goes with equilibrium, and in place of relaxation")
        drags = for_fields("drag", given.drag, typed_fields)
        if drags and (len(drags) > 1 or sources or equilibrium):
            raise InputError("drag is for one field, and in place of relaxation and equilibrium")
        self.relaxed = list((drags or sources) if given.rate is None else equilibrium)
        self.fields = [field for field in typed_fields if field not in self.relaxed] + self.relaxed
        self.relaxation = self._rows("relaxation", sources, list(sources))
        self.effects = [self._rows("effect", {**dict.fromkeys(sources, 0), **for_fields(
            "each of the effects", each, list(sources), "relaxed fields")}, list(sources))
            for each in as_list("effects", given.effects)]
        if self.effects and len(self.effects) >= len(sources):
            raise InputError("effects has a dict for each rate of the relaxation, and needs fewer "
                             "rates than relaxed fields")
        self.rate = [] if given.rate is None else [self._read("rate", given.rate)]
        self.drag = self._rows("drag", drags, list(drags))
        self.equilibrium = self._of_relaxed_fields("equilibrium", equilibrium)
        for what, trees in (("rate", self.rate), ("drag", self.drag),
                            ("equilibrium", self.equilibrium)):
            if circular := [field for field in self.fields_in(*trees) if field in self.relaxed]:
                raise InputError(f"the {what} depends on {listing(circular)}, and may depend only "
                                 "on fields that do not relax")
        self.relaxes = [] if given.relaxes is None else [
            self._of_parameters(self._read("relaxes", given.relaxes, is_condition=True), "relaxes")]

    def _read_balance(self, source: Any, carried: Any, rest_flux: Any) -> None:
        sources = for_fields("source", source, self.fields)
        self.sourced = list(sources)
        self.source = self._rows("source", sources, self.sourced)
        changed = for_fields("carried", carried, self.fields)
        self.carried = self._rows("carried state", {field: changed.get(field, field) for field
                                                    in self.fields}, self.fields) if changed else []
        at_rest = for_fields("rest_flux", rest_flux, self.sourced, "fields with a source")
        if at_rest and not changed:
            raise InputError("rest_flux would go unused, since there is no carried")
        self.rest_flux = self._rows("rest_flux", at_rest, self.sourced) if at_rest else []

    def _read_products(self, products: Mapping[str, Formula], slopes: Mapping[str, str]) -> None:
        self._typed_products: list[Node] = []
        self._own_definitions = self.definitions
        self.products: list[Node] = []
        if not products:
            return
        sloped = with_slopes_in(self.definitions, slopes)
        for what, tree in self._formulas:
            if not what.startswith("the definition") and (found := sloped & set(tree.names())):
                raise InputError(f"{what}: only products may use a slope, as in {min(found)}")
        self._typed_products = self._rows("product", products, list(products))
        split = Products(dict(zip(products, self._typed_products)), self.fields,
                         list(self.coefficients), self.definitions, "x" in self.places)
        self.definitions = split.definitions
        self.places.update({f"{field}_x": f"Ux[{n}]" for n, field in enumerate(self.fields)})
        if split.rows:
            self.products = [split.rows.get(field, number(0.0)) for field in self.fields]
        sources = dict(zip(self.sourced, self.source))
        for field, row in split.sources.items():
            sources[field] = Node("+", (sources[field], row)) if field in sources else row
        if self.rest_flux and (more := [field for field in sources if field not in self.sourced]):
            raise InputError(f"the product of {more[0]} has the slope of a coefficient, which is a "
                             "source. Give that field a source, of 0, and a rest_flux")
        self.sourced = [field for field in self.fields if field in sources]
        self.source = [sources[field] for field in self.sourced]

    def _mirror(self, what: str, mirror: Any, odd_fields: list[str]) -> list[int]:
        pairs = {key: as_name(value) for key, value in as_mapping(what, mirror).items()}
        images = {**pairs, **{second: first for first, second in pairs.items()}}
        for_fields(what, images, self.fields)
        for field, image in [*pairs.items(), *images.items()]:
            if images[image] != field or (field in odd_fields) != (image in odd_fields):
                raise InputError(f"{what} must swap fields in pairs, both odd or both not; {field} "
                                 "does not fit")
        return [self.fields.index(images.get(field, field)) for field in self.fields if pairs]

    def _of_parameters(self, tree: Node, what: str) -> Node:
        if varying := self.fields_in(tree) + self.places_in(tree):
            raise InputError(f"{what} may depend on parameters alone, not on {listing(varying)}")
        return tree

    def _of_relaxed_fields(self, what: str, given: Any) -> list[Node]:
        """A formula for each of them, or none at all."""
        formulas = for_fields(what, given, self.relaxed, "relaxed fields")
        return self._rows(what, formulas, self.relaxed if formulas else [])

    def _read(self, what: str, formula: Formula, is_condition: bool = False) -> Node:
        try:
            text = as_text(formula)
            what += f', "{text[:_LONGEST_QUOTE]}{"…" if len(text) > _LONGEST_QUOTE else ""}"'
            tree = parse(text, self._known)
            for name in tree.names():
                if name not in self._known:
                    usual = [each for each in self._known if not self._is_destination(each)
                             and (each in self.places or not each.endswith("_x"))]
                    raise InputError(f"{name} is unknown; the model has {listing(usual)}."
                                     + (f" {self._hints[name]}" if name in self._hints
                                        else guess(name, list(self._known))))
            if not is_condition:
                tree = as_number(tree)
            elif not tree.is_condition:
                raise InputError("it must be a condition, such as rho > 0")
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        self._formulas.append((what, tree))
        return tree

    def _rows(self, what: str, formulas: Mapping[str, Formula], order: Sequence[str]) -> list[Node]:
        if missing := [field for field in order if field not in formulas]:
            raise InputError(f"{what} has no entry for {listing(missing)}")
        return [self._read(f"the {what} of {field}", formulas[field]) for field in order]

    def _speeds(self, what: str, given: Any) -> list[Node]:
        speeds, along = as_list(what, given), " along y" if what == "speeds_y" else ""
        if len(speeds) != 2:
            raise InputError(f"{what} needs two formulas, the slowest and the fastest wave speed, "
                             f"and has {len(speeds)}")
        trees = [self._read(f"the {which} speed{along}", speed)
                 for which, speed in zip(("slowest", "fastest"), speeds)]
        slowest, fastest = (tree.constant() for tree in trees)
        if slowest is not None and fastest is not None and slowest > fastest:
            raise InputError(f"{what} has the slowest first, and then the fastest")
        return trees

    def _replaced_field(self, name: str, quantity: Formula | Quantity) -> str:
        used = self.fields_in(self.definitions[name])
        if not used:
            raise InputError(f"the quantity {name} depends on no field; put it under definitions")
        field = as_name(quantity.instead_of) if isinstance(quantity, Quantity) else used[-1]
        if field not in used:
            raise InputError(f"the quantity {name} cannot stand for {field}: it depends only on "
                             f"{listing(used)}")
        return field

    def _check_use(self) -> None:
        others = [*self.flux, *self.relaxation, *self.rate, *self.drag, *self.speeds,
                  *self.equilibrium, *self.conditions.values(), *self.source, *self.rest_flux,
                  *self.relaxes, *self.velocities, *self.products, *chain(*self.effects),
                  *self.flux_y, *self.speeds_y, *map(named, self.quantities)]
        if misplaced := list(filter(self._is_destination, self.places_in(*others))):
            raise InputError(f"only carried may use {listing(misplaced)}")
        used = self.names_in(*others, *self.carried)
        used |= names_used(self._typed_products, self._own_definitions)
        used |= names_used((named(name[:-2]) for name in used if name.endswith("_x")),
                           self._own_definitions)
        used |= {name for name in self.coefficients if {f"{name}_x", f"{name}_to"} & used}
        self.used = used
        if unused := [name for name in [*self.parameters, *self._own_definitions,
                                        *self.coefficients] if name not in used]:
            note(f"model {self.name}: nothing uses {listing(unused)}")


def _place_names(coefficients: list[str], taken: list[str]) -> dict[str, str]:
    """What a formula may know of its place, and the C++ for each. A model's own x or t wins."""
    names = {name: member for name, member in (("x", "at.x"), ("t", "at.t"), ("x_to", "to.x"))
             if name not in taken + coefficients}
    for index, name in enumerate(coefficients):
        for suffix, member in (("", "at.a"), ("_x", "at.slope"), ("_to", "to.a")):
            if name + suffix in [*taken, *names]:
                raise InputError(f"the name {name + suffix} belongs to the coefficient {name}")
            names[name + suffix] = f"{member}[{index}]"
    return names


def _in_order_of_use(definitions: dict[str, Node], slopes: Mapping[str, str]) -> dict[str, Node]:
    uses = {name: [used for used in (slopes.get(each, each) for each in tree.names())
                   if used in definitions] for name, tree in definitions.items()}
    try:
        return {name: definitions[name] for name in graphlib.TopologicalSorter(uses).static_order()}
    except graphlib.CycleError as cycle:
        raise InputError(f"the definitions go in a circle: {' → '.join(cycle.args[1])}") from None
