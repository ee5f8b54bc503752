"""Formulas as C++ that vectorises: the user's own terms, with no needless pow or division."""
import copy
import re
from collections.abc import Iterable

from .. import members
from .slopes import DERIVATIVES, replaced
from .syntax import COMPARISONS, Node, number, parse
from .system import System

# Operators from the loosest binding to the tightest. C++ ranks == below <, but they never meet.
_LEVELS = [("||",), ("&&",), COMPARISONS, ("+", "-"), ("*", "/"), ("negate", "!")]
_PRECEDENCE = {kind: level for level, kinds in enumerate(_LEVELS) for kind in kinds}
_TIGHTEST = len(_LEVELS)
_LARGEST_MULTIPLIED_POWER = 16
_LARGEST_INT = 1e9
# The vector types lack these, so the C library computes them a lane at a time.
_BY_LANE = "tan asin acos atan asinh acosh atanh log2 log10 floor".split()
_ATAN2 = parse("abs(x) > abs(y) ? atan(y/x) + (x > 0 ? 0 : y < 0 ? -pi : pi) "
               ": y == 0 ? 0 : sign(y)*pi/2 - atan(x/y)")
# The keywords of C++, the lower-case macros of its library, and what a header itself names.
# Beside a model that lacks them, `product` and `effects` are free.
_TAKEN = {*(set(members.ALL) - {"product", "effects"}), *(f"{name}_of" for name in _BY_LANE), *"""
    alignas alignof and_eq asm auto bitand bitor bool break case catch char class compl concept
    const const_cast consteval constexpr constinit continue co_await co_return co_yield decltype
    default delete do double dynamic_cast else enum explicit export extern false float for friend
    goto if inline int long mutable namespace new noexcept not_eq nullptr operator or_eq private
    protected public register reinterpret_cast requires return short signed sizeof static
    static_assert static_cast struct switch template this thread_local throw true try typedef typeid
    typename union unsigned using virtual void volatile while xor xor_eq
    errno math_errhandling sched_priority stderr stdin stdout
    std catmood T U State Parameter Quantity above at_least power Place Coefficient at to
    sqrt exp log abs sign min max pow select sinh cosh tanh sin cos erf""".split()}
_MAY_BE_TAKEN = re.compile(r"[A-Z]{3,}\w*|[A-Z]+_\w{2,}|PRI\w+|SCN\w+|\w+_t")

# The bodies of static members, for other functions that the vector types lack.
_HELPERS = {
    "power": ["if constexpr (n > 1) return power<n - 1>(x) * x;", "return x;"],
    "sign": ["return select(x > 0, T(1), select(x < 0, T(-1), T(0)));"],
    "sinh": ["return (exp(x) - exp(-x)) / 2;"],
    "cosh": ["return (exp(x) + exp(-x)) / 2;"],
}


def identifiers(names: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """Each name itself, or with _ after it where C++ has another use for it."""
    chosen = {name: name for name in names}
    for name in chosen:
        if name in _TAKEN or name in taken or _MAY_BE_TAKEN.fullmatch(name):
            free = name + "_"
            while free in taken or free in chosen.values():
                free += "_"
            chosen[name] = free
    return chosen


def literal(value: float, as_double: bool = False) -> str:
    is_int = value.is_integer() and abs(value) < _LARGEST_INT and not as_double
    return str(int(value)) if is_int else repr(value)


def written(node: Node, system: System) -> str:
    """The formula as a person would write it, for a comment."""
    return Printer(system, {}, plain=True).text(node)


class Printer:
    """A term that depends on a field or a place has the type T. Any other is a double."""

    def __init__(self, system: System, names: dict[str, str], plain: bool = False) -> None:
        self._names = names
        self._plain = plain
        # The static members that the texts so far call, with their bodies.
        self._helpers: dict[str, list[str]] = {}
        self._varying = {*system.fields, *system.places}
        for name, tree in system.definitions.items() if not plain else ():
            if self.varies(tree):
                self._varying.add(name)

    def varies(self, node: Node) -> bool:
        return any(each.name in self._varying or each.kind == "T" for each in node.walk())

    def used_helpers(self) -> list[tuple[str, list[str]]]:
        return [(name, self._helpers[name]) for name in {**_HELPERS, **self._helpers}
                if name in self._helpers]

    def text(self, node: Node) -> str:
        return self._print(node, as_double=False)[0]

    def for_packs(self, condition: Node) -> Node:
        """A comparison of doubles gives a bool, which does not mix with a mask."""
        if condition.kind not in COMPARISONS:
            return Node(condition.kind, tuple(map(self.for_packs, condition.parts)))
        left, right = condition.parts
        return condition if self.varies(condition) else Node(condition.kind, (_as_t(left), right))

    def _print(self, node: Node, as_double: bool) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        if not self._plain:
            node = self._cheaper(node)
        if node.kind == "number":
            return literal(node.value, as_double), _TIGHTEST
        if node.kind == "inf":
            return "inf" if self._plain else "HUGE_VAL", _TIGHTEST
        if node.kind == "name":
            return self._names.get(node.name, node.name), _TIGHTEST
        if node.kind == "^" and self._plain:
            operands = (self._operand(part, _TIGHTEST, False) for part in node.parts)
            return "^".join(operands), _PRECEDENCE["negate"]
        if node.kind not in _PRECEDENCE:
            return self._call(node), _TIGHTEST
        level = _PRECEDENCE[node.kind]
        if len(node.parts) == 1:
            sign = "-" if node.kind == "negate" else "!"
            return sign + self._operand(node.parts[0], _TIGHTEST, as_double), level
        # Between two ints, C++ would divide as ints.
        as_double = not self._plain and not node.names()
        left, right = node.parts
        return (f"{self._operand(left, level, as_double)} {node.kind} "
                f"{self._operand(right, level + 1, False)}"), level

    def _operand(self, node: Node, loosest: int, as_double: bool) -> str:
        text, level = self._print(node, as_double)
        return text if level >= loosest else f"({text})"

    def _call(self, node: Node) -> str:
        name, parts = "pow" if node.kind == "^" else node.kind, list(node.parts)
        if self._plain or name == "T":
            return f"{name}({', '.join(map(self.text, parts))})"
        if name == "power":
            self._helpers[name] = _HELPERS[name]
            return f"power<{literal(node.value)}>({self._print(parts[0], as_double=True)[0]})"
        if self.varies(node):
            if name in _BY_LANE:
                self._helpers[f"{name}_of"] = self._by_lane(name)
                return f"{name}_of({self.text(parts[0])})"
            if name in _HELPERS:
                self._helpers[name] = _HELPERS[name]
            if name == "select":
                parts[0] = self.for_packs(parts[0])
                if not (self.varies(parts[1]) or self.varies(parts[2])):
                    parts[1] = _as_t(parts[1])
            return f"{name}({', '.join(map(self.text, parts))})"
        texts = [self._print(part, as_double=True)[0] for part in parts]
        if name == "select":
            return "({} ? {} : {})".format(*texts)
        if name == "sign":
            return f"({texts[0]} > 0 ? 1.0 : {texts[0]} < 0 ? -1.0 : 0.0)"
        return f"std::{name}({', '.join(texts)})"

    def _by_lane(self, name: str) -> list[str]:
        printer = copy.copy(self)
        printer._names, printer._varying = {"u": "x.value"}, {"u"}
        slope = f"x.slope * ({printer.text(DERIVATIVES[name])})" if name in DERIVATIVES else "0"
        return ["if constexpr (requires { x.slope; }) {", f"  const auto y = {name}_of(x.value);",
                f"  return x.constant ? T(y) : T(y, {slope});", "} else {",
                "  auto lanes = x.lanes();", f"  for (double& y : lanes) y = std::{name}(y);",
                "  return T::load(lanes.data());", "}"]

    def _cheaper(self, node: Node) -> Node:
        if node.kind == "atan2" and self.varies(node):
            y, x = (part if self.varies(part) else _as_t(part) for part in node.parts)
            return replaced(_ATAN2, {"y": y, "x": x}) or node
        if node.kind == "/" and self.varies(node.parts[1]):
            return self._quotient(*node.parts)
        if node.kind == "^" and node.names() and (exponent := _small_exponent(node)):
            return self._power(node.parts[0], exponent)
        return node

    def _quotient(self, top: Node, bottom: Node) -> Node:
        """By way of 1 / ρ, which the compiler computes once for all terms that divide by ρ."""
        if bottom.kind == "*":
            for factor, rest in (bottom.parts, bottom.parts[::-1]):
                if not self.varies(factor):
                    return self._quotient(Node("/", (top, factor)), rest)
        inverse = Node("/", (number(1.0), bottom))
        if bottom.kind == "^" and (exponent := _small_exponent(bottom)) and exponent.is_integer():
            inverse = self._power(bottom.parts[0], -exponent)
        return inverse if top.constant() == 1 else Node("*", (top, inverse))

    def _power(self, base: Node, exponent: float) -> Node:
        if exponent == 1:
            return self._cheaper(base)
        if exponent < 0:
            if exponent.is_integer():
                return self._power(Node("/", (number(1.0), base)), -exponent)
            return Node("/", (number(1.0), self._power(base, -exponent)))
        if not exponent.is_integer():
            root = Node("sqrt", (base,))
            return root if exponent < 1 else Node("*", (self._power(base, exponent - 0.5), root))
        if exponent == 2 and base.kind == "name":
            return Node("*", (base, base))
        return Node("power", (base,), value=exponent)


def _as_t(node: Node) -> Node:
    return Node("T", (node,))


def _small_exponent(power: Node) -> float | None:
    """One that products and a square root can reach."""
    exponent = power.parts[1].constant()
    if exponent and (2 * exponent).is_integer() and abs(exponent) <= _LARGEST_MULTIPLIED_POWER:
        return exponent
    return None
