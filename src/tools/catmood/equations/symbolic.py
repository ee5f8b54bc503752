"""SymPy's part: its expressions as text, and whether a source is affine."""
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from ..errors import InputError
from .syntax import Node

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "negate": operator.neg}
_LARGEST_EXPANDED_POWER = 8


class _Printer(StrPrinter):
    """Where SymPy's own text would lose digits, or mean something else to our parser."""

    def _print_Float(self, number: Any) -> str:
        return repr(float(number))

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: Any) -> str:
        raise InputError("it holds SymPy's imaginary unit")

    def _print_Relational(self, relation: Any) -> str:
        return f"({self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)})"

    def _print_Piecewise(self, piecewise: Any) -> str:
        *pieces, (otherwise, last_condition) = piecewise.args
        if last_condition is not sympy.true:
            raise InputError("a Piecewise must end in the condition True")
        chosen = "".join(f"{self._print(condition)} ? {self._print(value)} : "
                         for value, condition in pieces)
        return f"({chosen}{self._print(otherwise)})"


def text_of(expression: object) -> str:
    if not isinstance(expression, sympy.Basic):
        raise InputError(f"a formula is text, a number or a SymPy expression, and this is a "
                         f"{type(expression).__name__}")
    return str(_Printer().doprint(expression))


def is_affine(rows: Sequence[Node], variables: Sequence[str],
              definitions: Mapping[str, Node]) -> bool:
    """True only if that is certain, for all values of the other names."""
    known: dict[str, Any] = {}

    def convert(node: Node) -> Any:
        if node.kind == "number":
            return sympy.Rational(repr(node.value))
        if node.kind == "name":
            return known.get(node.name, sympy.Symbol(node.name))
        parts = [convert(part) for part in node.parts]
        if node.kind in _ARITHMETIC:
            return _ARITHMETIC[node.kind](*parts)
        if node.kind == "select":
            return parts[0] * parts[1] + (1 - parts[0]) * parts[2]
        if node.kind == "^" and parts[1].is_Integer and abs(parts[1]) <= _LARGEST_EXPANDED_POWER:
            return parts[0] ** parts[1]
        # Unknown to SymPy, so that no rule for complex numbers or for smooth functions applies.
        return sympy.Function(f"f{node.kind}")(*parts)

    for name, tree in definitions.items():
        known[name] = convert(tree)
    symbols = [sympy.Symbol(name) for name in variables]

    def is_constant(slope: Any) -> bool:
        if not slope.has(*symbols):
            return True
        is_rational = not any(call.has(*symbols) for call in slope.atoms(sympy.Function))
        return is_rational and not sympy.cancel(slope).has(*symbols)

    return all(is_constant(row.diff(symbol)) for row in map(convert, rows) for symbol in symbols)
