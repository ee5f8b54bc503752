"""Writes a model as the header that a person would have written."""
import json
import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import chain

from .arguments import Parameter
from .cpp import Printer, identifiers, literal, written
from .syntax import Node, named
from .system import System

_WIDTH = 100


class Header:
    def __init__(self, system: System) -> None:
        self._system = system
        camel = "".join(part.capitalize() for part in re.split("[-_]", system.name))
        self._type = identifiers([camel])[camel]
        members = [*(("product", "Ux") if system.products else ()),
                   *(("effects",) if system.effects else ())]
        self._names = identifiers([*system.fields, *system.parameters, *system.definitions,
                                   *system.places], taken=[self._type, *members])
        self._printer = Printer(system, self._names)

    def text(self) -> str:
        system = self._system
        quantities = list(map(named, system.quantities))
        functions = [self._function(name, rows) for name, rows in (
            ("flux", system.flux), ("product", system.products), ("relaxation", system.relaxation),
            ("effects", list(chain(*system.effects))), ("rate", system.rate), ("drag", system.drag),
            ("equilibrium", system.equilibrium), ("source", system.source),
            ("carried", system.carried), ("rest_flux", system.rest_flux), ("speeds", system.speeds),
            ("flux_y", system.flux_y), ("speeds_y", system.speeds_y),
            *((name, [condition]) for name, condition in system.conditions.items()),
            ("derived", quantities)) if rows]
        helpers = [_member("int n, class T" if name == "power" else "class T",
                           f"static T {name}(const T& x)", body)
                   for name, body in self._printer.used_helpers()]
        members = "\n\n".join("\n".join(f"  {line}" for line in lines) for lines in (
            self._facts(), self._parameters(), *functions, *self._plain_functions(), *helpers)
            if lines)
        return ("#pragma once\n\n#include <catmood/model.hpp>\n\n"
                "using catmood::above, catmood::at_least, catmood::Coefficient, "
                "catmood::Parameter, catmood::Place,\n"
                f"    catmood::Quantity, catmood::State;\n\n{self._equations()}"
                f"struct {self._type} {{\n{members}\n}};\n\nCATMOOD_MODEL({self._type});\n")

    def _equations(self) -> str:
        system = self._system
        terms: dict[str, list[str]] = {field: [] for field in system.fields}
        for field, row in zip(system.sourced, system.source):
            terms[field].append(written(row, system))
        for field, row in zip(system.relaxed, system.relaxation or system.equilibrium):
            if system.rate:
                row = Node("*", (system.rate[0], Node("-", (row, named(field)))))
            terms[field].append(f"({written(row, system)}) / ε")
        for field, row in zip(system.relaxed, system.drag):
            terms[field].append(f"(-({written(row, system)}) * {field} * |{field}|) / ε")
        further = {field: f" + {written(row, system)}"
                   for field, row in zip(system.fields, system.products) if row.names()}
        further |= {field: f" + ({written(row, system)})_y"
                    for field, row in zip(system.fields, system.flux_y)}
        lines = [f"{field}_t + ({written(flux, system)})_x{further.get(field, '')} = "
                 f"{' + '.join(terms[field]) or 0}"
                 for field, flux in zip(system.fields, system.flux)]
        lines += [f"{name} = {written(tree, system)}" for name, tree in system.definitions.items()
                  if name in system.used]
        return "".join(f"///     {part}\n" for line in lines for part in _wrapped(line, indent=8))

    def _facts(self) -> list[str]:
        system = self._system
        lines = [f"static constexpr auto name = {_quoted(system.name)};"]
        lines += [f"static constexpr auto {member} = {_quoted(text)};" for member, text in (
            ("description", system.description), ("unrealizable", system.unrealizable),
            ("vacuum_threshold", system.vacuum_threshold)) if text]
        lines += _array("fields", map(_quoted, system.fields))
        lines += _array("odd_fields", map(_quoted, system.odd_fields))
        lines += _array("odd_fields_y", map(_quoted, system.odd_fields_y))
        lines += _array("quantities", (f"Quantity{{{_quoted(name)}, {_quoted(field)}}}"
                                       for name, field in system.quantities.items()))
        lines += _array("coefficients", ("Coefficient{%s}" % ", ".join([
            _quoted(name), literal(each.default), _quoted(each.help or f"the coefficient {name}"),
            *_bounds(each)]) for name, each in system.coefficients.items()))
        lines += _array("sourced", map(_quoted, system.sourced))
        lines.append(f"static constexpr int relaxed = {len(system.relaxed)};")
        return lines + [f"static constexpr bool {flag} = true;" for flag in (
            "affine", "constant_speeds", "dries", "allows_vacuum") if getattr(system, flag)]

    def _parameters(self) -> list[str]:
        defaults, entries = [], []
        for name, parameter in self._system.parameters.items():
            defaults.append(f"double {self._names[name]} = {literal(parameter.default)};")
            entries.append("Parameter{%s}" % ", ".join([
                _quoted(name), f"&{self._type}::{self._names[name]}",
                _quoted(parameter.help or f"the parameter {name}"), *_bounds(parameter)]))
        return defaults + _array("parameters", entries)

    def _function(self, name: str, rows: Sequence[Node]) -> list[str]:
        system, printer = self._system, self._printer
        fields = ", ".join(self._names[field] for field in system.fields)
        body = [f"const auto& [{fields}] = U;"] if system.fields_in(*rows) else []
        arguments = [f"const State<T, {len(system.fields)}>& {'U' if body else '/*U*/'}"]
        if name == "product":
            arguments.append(f"const State<T, {len(system.fields)}>& Ux")
        places = {each: system.places[each] for each in system.places_in(*rows)}
        for which in ("at", "to") if name == "carried" else ("at",):
            is_used = any(member.startswith(which) for member in places.values())
            if is_used or name == "carried":
                arguments.append(f"const Place<T, {len(system.coefficients)}>& "
                                 + (which if is_used else f"/*{which}*/"))
        body += [f"const T {self._names[each]} = {member};" for each, member in places.items()]
        body += self._definitions(rows)
        if rows[0].is_condition:
            result, ending = "auto", [f"return {printer.text(printer.for_packs(rows[0]))};"]
        elif name == "effects":
            result = f"std::array<State<T, {len(system.relaxed)}>, {len(system.effects)}>"
            ending = _returning(["{%s}" % ", ".join(
                "{%s}" % ", ".join(map(printer.text, each)) for each in system.effects)])
        elif name in ("rate", "drag"):
            result, ending = "T", [f"return {printer.text(rows[0])};"]
        else:
            result, ending = f"State<T, {len(rows)}>", _returning(list(map(printer.text, rows)))
        return _member("class T", f"{result} {name}({', '.join(arguments)}) const", body + ending)

    def _definitions(self, rows: Sequence[Node]) -> list[str]:
        used, printer = self._system.names_in(*rows), self._printer
        return [f"const {'T' if printer.varies(tree) else 'double'} {self._names[defined]} = "
                f"{printer.text(tree)};"
                for defined, tree in self._system.definitions.items() if defined in used]

    def _plain_functions(self) -> list[list[str]]:
        """Those that take no state."""
        system, text = self._system, self._printer.text
        functions = []
        if system.relaxes:
            functions.append(_member("", "bool relaxes() const", [
                *self._definitions(system.relaxes), f"return {text(system.relaxes[0])};"]))
        for name, images in (("mirror_image", system.mirror), ("mirror_image_y", system.mirror_y)):
            if images:
                functions.append(_member(
                    "", f"static constexpr std::size_t {name}(std::size_t field)",
                    [f"return std::array{{{', '.join(map(str, images))}}}[field];"]))
        if system.velocities:
            functions.append(_member("", "double velocity_of(std::size_t relaxed) const", [
                *self._definitions(system.velocities),
                f"return std::array<double, {len(system.velocities)}>"
                f"{{{', '.join(map(text, system.velocities))}}}[relaxed];"]))
        return functions


def _bounds(parameter: Parameter) -> list[str]:
    return [f"{kind}({literal(bound)})" for kind, bound in (
        ("above", parameter.above), ("at_least", parameter.at_least)) if bound is not None]


def _returning(entries: Sequence[str]) -> list[str]:
    one_line = "return {%s};" % ", ".join(entries)
    if len(one_line) + 4 <= _WIDTH or len(entries) == 1:
        return [one_line]
    return ("return {%s};" % ",\n        ".join(entries)).split("\n")


def _member(template: str, signature: str, body: Sequence[str]) -> list[str]:
    return [*([f"template <{template}>"] if template else []), *_wrapped(f"{signature} {{", 2),
            *(f"  {part}" for line in body for part in _wrapped(line, indent=4)), "}"]


def _array(name: str, entries: Iterable[str]) -> list[str]:
    items = list(entries)
    opening = f"static constexpr std::array {name}{{"
    one_line = f"{opening}{', '.join(items)}}};"
    if len(one_line) + 2 <= _WIDTH:
        return [one_line] if items else []
    return [opening, *(f"    {item}," for item in items[:-1]), f"    {items[-1]}}};"]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("??", "?\\?")  # no trigraph


def _wrapped(line: str, indent: int) -> list[str]:
    hanging = " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.wrap(line, _WIDTH - indent, subsequent_indent=hanging, break_long_words=False,
                         break_on_hyphens=False)
