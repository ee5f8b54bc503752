"""Writes a model as the header that a person would have written."""
import json
import re
import textwrap
from collections.abc import Iterable, Sequence

from .cpp import HELPERS, Printer, identifiers, literal, written
from .syntax import Node
from .system import System

_WIDTH = 100


def header_of(system: System) -> str:
    return _Header(system).text()


class _Header:
    def __init__(self, system: System) -> None:
        self._system = system
        camel = "".join(part.capitalize() for part in re.split("[-_]", system.name))
        self._type = identifiers([camel])[camel]
        self._names = identifiers([*system.fields, *system.parameters, *system.definitions],
                                  taken=[self._type])
        self._printer = Printer(system, self._names)

    def text(self) -> str:
        system = self._system
        quantities = [Node("name", name=name) for name in system.quantities]
        functions = [self._function(name, rows) for name, rows in (
            ("flux", system.flux), ("relaxation", system.relaxation),
            ("equilibrium", system.equilibrium), ("speeds", system.speeds),
            *((name, [condition]) for name, condition in system.conditions.items()),
            ("derived", quantities)) if rows]
        helpers = [_helper(name) for name in HELPERS if name in self._printer.helpers]
        members = "\n\n".join("\n".join(f"  {line}" for line in lines) for lines in (
            self._facts(), self._parameters(), *functions, *helpers) if lines)
        return ("#pragma once\n\n#include <catmood/model.hpp>\n\n"
                "using catmood::above, catmood::at_least, catmood::Parameter, catmood::Quantity, "
                f"catmood::State;\n\n{self._equations()}"
                f"struct {self._type} {{\n{members}\n}};\n\nCATMOOD_MODEL({self._type});\n")

    def _equations(self) -> str:
        system = self._system
        sources = {field: f"({written(row, system)}) / ε"
                   for field, row in zip(system.relaxed, system.relaxation)}
        lines = [f"{field}_t + ({written(flux, system)})_x = {sources.get(field, 0)}"
                 for field, flux in zip(system.fields, system.flux)]
        lines += [f"{name} = {written(tree, system)}" for name, tree in system.definitions.items()]
        return "".join(f"///     {part}\n" for line in lines for part in _wrapped(line, indent=8))

    def _facts(self) -> list[str]:
        system = self._system
        lines = [f"static constexpr auto name = {_quoted(system.name)};"]
        lines += [f"static constexpr auto {member} = {_quoted(text)};" for member, text in (
            ("description", system.description), ("unrealizable", system.unrealizable)) if text]
        lines += _array("fields", map(_quoted, system.fields))
        lines += _array("odd_fields", map(_quoted, system.odd_fields))
        lines += _array("quantities", (f"Quantity{{{_quoted(name)}, {_quoted(field)}}}"
                                       for name, field in system.quantities.items()))
        lines.append(f"static constexpr int relaxed = {len(system.relaxed)};")
        return lines + [f"static constexpr bool {claim} = true;" for claim, holds in (
            ("affine", system.affine), ("constant_speeds", system.constant_speeds)) if holds]

    def _parameters(self) -> list[str]:
        defaults, entries = [], []
        for name, parameter in self._system.parameters.items():
            bounds = [f"{kind}({literal(bound)})" for kind, bound in (
                ("above", parameter.above), ("at_least", parameter.at_least)) if bound is not None]
            defaults.append(f"double {self._names[name]} = {literal(parameter.default)};")
            entries.append("Parameter{%s}" % ", ".join([
                _quoted(name), f"&{self._type}::{self._names[name]}",
                _quoted(parameter.help or f"the parameter {name}"), *bounds]))
        return defaults + _array("parameters", entries)

    def _function(self, name: str, rows: Sequence[Node]) -> list[str]:
        system, printer = self._system, self._printer
        fields = ", ".join(self._names[field] for field in system.fields)
        body = [f"const auto& [{fields}] = U;"] if system.fields_in(*rows) else []
        state = f"const State<T, {len(system.fields)}>& {'U' if body else '/*U*/'}"
        used = system.names_in(*rows)
        body += [f"const {'T' if printer.varies(tree) else 'double'} {self._names[defined]} = "
                 f"{printer.text(tree)};"
                 for defined, tree in system.definitions.items() if defined in used]
        if rows[0].is_condition:
            result, ending = "auto", [f"return {printer.mask(rows[0])};"]
        else:
            result, ending = f"State<T, {len(rows)}>", _returning(list(map(printer.text, rows)))
        return _member("class T", f"{result} {name}({state}) const", body + ending)


def _returning(entries: Sequence[str]) -> list[str]:
    one_line = "return {%s};" % ", ".join(entries)
    if len(one_line) + 4 <= _WIDTH or len(entries) == 1:
        return [one_line]
    return ("return {%s};" % ",\n        ".join(entries)).split("\n")


def _helper(name: str) -> list[str]:
    return _member("int n, class T" if name == "power" else "class T",
                   f"static T {name}(const T& x)", HELPERS[name])


def _member(template: str, signature: str, body: Sequence[str]) -> list[str]:
    return [f"template <{template}>", f"{signature} {{",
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
