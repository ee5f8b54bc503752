"""Parses a formula into a tree. Nothing in the text is ever executed.

Options have the same grammar, in text/formula.cpp; tests/data/formulas.txt holds the two together.
"""
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

from ..errors import InputError, guess, listing

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOGIC = ("&&", "||", "!")
# By the number of their arguments; 0 stands for any.
_FUNCTIONS = {**dict.fromkeys("""sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log
    ln log2 log10 sqrt erf abs sign floor rint""".split(), 1), "pow": 2, "atan2": 2, "select": 3,
              "min": 0, "max": 0, "sum": 0, "avg": 0}
KEYWORDS = ("and", "or", "not", "pi")

# In u² the last character is no part of the name.
_NAME = "[^\\W\\d_{0}][^\\W{0}]*".format("¹²³⁰-⁹¼-¾⅐-⅞")
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?|_*{_NAME}"
                    r"|\*\*|&&|\|\||[<>=!]=|\S")
_SYNONYMS = {"**": "^", "−": "-", "and": "&&", "&": "&&", "or": "||", "|": "||", "not": "!",
             "~": "!"}
_HINTS = {"=": "give only the right side, and compare with ==",
          "if": "write condition ? a : b", ",": "a decimal mark is a point",
          ".": "functions have no prefix, as in sqrt(u)"}
_ARITHMETIC: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "^": math.pow, "negate": operator.neg, "abs": abs, "min": min, "max": max}


@dataclass(frozen=True)
class Node:
    """`kind` is number, inf, name, negate, an operator or a function."""

    kind: str
    parts: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0

    @property
    def is_condition(self) -> bool:
        return self.kind in COMPARISONS + LOGIC

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def names(self) -> list[str]:
        return list(dict.fromkeys(node.name for node in self.walk() if node.kind == "name"))

    def constant(self) -> float | None:
        """The value of plain arithmetic on numbers; NaN where that is undefined."""
        if self.kind == "number":
            return self.value
        values = [part.constant() for part in self.parts]
        function = _ARITHMETIC.get(self.kind) or getattr(math, self.kind, None)
        if not callable(function) or None in values:
            return None
        try:
            return float(function(*values))
        except (ArithmeticError, ValueError):
            return math.nan


def is_name(text: str) -> bool:
    return bool(re.fullmatch(_NAME, text)) and as_name(text).isidentifier()


def as_name(name: object) -> str:
    """As Python reads it in a keyword: with ϱ as ρ, and h₁ as h1."""
    text = str(name)
    return unicodedata.normalize("NFKC", text) if re.fullmatch(_NAME, text) else text


def names_used(trees: Iterable[Node], definitions: Mapping[str, Node]) -> set[str]:
    """With those that their definitions use."""
    used = {name for tree in trees for name in tree.names()}
    waiting = list(used)
    while waiting:
        if tree := definitions.get(waiting.pop()):
            fresh = [name for name in tree.names() if name not in used]
            used.update(fresh)
            waiting += fresh
    return used


def number(value: float) -> Node:
    return Node("number", value=value)


def named(name: str) -> Node:
    return Node("name", name=name)


_CONSTANTS = {"pi": number(math.pi), "_pi": number(math.pi), "_e": number(math.e),
              "inf": Node("inf"), "infinity": Node("inf")}


def as_number(tree: Node) -> Node:
    return Node("select", (tree, number(1.0), number(0.0))) if tree.is_condition else tree


def _as_condition(tree: Node) -> Node:
    return tree if tree.is_condition else Node("!=", (tree, number(0.0)))


def combine(kind: str, *given: Node) -> Node:
    parts = tuple(_as_condition(part) if kind in LOGIC or kind == "select" and at == 0
                  else as_number(part) for at, part in enumerate(given))
    node = Node(kind, parts)
    if not math.isfinite(node.constant() or 0) or kind == "/" and parts[1].constant() == 0:
        raise InputError("a part of it has no finite value")
    return node


def parse(text: str, names: Container[str] = ()) -> Node:
    """The `names` come before the constants, and before AND, OR and NOT in capitals."""
    parser = _Parser(text, names)
    tree = parser.choice()
    parser.expect("")
    return tree


class _Parser:
    """A method for each level of precedence, from the loosest."""

    def __init__(self, text: str, names: Container[str]) -> None:
        self._names = names
        self._words = ["", *reversed(_TOKEN.findall(text))]

    def _next(self) -> str:
        word: str = self._words[-1]
        return word if word in self._names else _SYNONYMS.get(word.lower(), word)

    def _take(self, *wanted: str) -> str | None:
        word = self._next()
        if word not in wanted:
            return None
        self._words.pop()
        return word

    def expect(self, wanted: str) -> None:
        if self._take(wanted) is not None:
            return
        word = self._words[-1]
        if not word:
            raise InputError(f"a {wanted} is missing at its end")
        is_operand = word not in _HINTS and (
            is_name(word) or re.fullmatch(r"\.?[0-9_].*|\(", word))
        raise InputError(f"an operator, such as *, is missing before {word}" if is_operand
                         else self._out_of_place())

    def _out_of_place(self) -> str:
        word = self._words[-1]
        hint = _HINTS.get(word, "" if word.isascii() else "operators are in plain ASCII")
        return f"{word!r} is out of place" + (f"; {hint}" if hint else "")

    def choice(self) -> Node:
        condition = self._chain(("||",), lambda: self._chain(("&&",), self._negation))
        if not self._take("?"):
            return condition
        yes = self.choice()
        self.expect(":")
        return combine("select", condition, yes, self.choice())

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        tree = operand()
        while kind := self._take(*operators):
            tree = combine(kind, tree, operand())
        return tree

    def _negation(self) -> Node:
        """It takes no number, since C and Python disagree on what !u + 1 means."""
        if not self._take("!"):
            return self._comparison()
        if not (operand := self._negation()).is_condition:
            raise InputError("! needs a condition, such as !(u > 0)")
        return combine("!", operand)

    def _comparison(self) -> Node:
        """As in mathematics, 0 < u < 1 means both."""
        left, links = self._sum(), []
        while kind := self._take(*COMPARISONS):
            right = self._sum()
            links.append(combine(kind, left, right))
            left = right
        return reduce(lambda a, b: combine("&&", a, b), links) if links else left

    def _sum(self) -> Node:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/"), self._signed))

    def _signed(self) -> Node:
        if sign := self._take("+", "-"):
            return combine("negate", self._signed()) if sign == "-" else self._signed()
        base = self._operand()
        return combine("^", base, self._signed()) if self._take("^") else base

    def _operand(self) -> Node:
        if self._take("("):
            inner = self.choice()
            self.expect(")")
            return inner
        word = self._next()
        if re.match(r"\.?[0-9]", word):
            self._words.pop()
            if math.isinf(value := float(word.lower().replace("d", "e"))):
                raise InputError(f"{word} is too large")
            return number(value)
        constant = None if word in self._names else _CONSTANTS.get(word.lower())
        if not (is_name(word) or constant):
            raise InputError(self._out_of_place() if word else "it ends too early")
        self._words.pop()
        return self._call(word) if self._take("(") else constant or named(as_name(word))

    def _call(self, word: str) -> Node:
        name = word.lower()
        if name not in _FUNCTIONS:
            raise InputError(f"{word} is no function; a product needs its *. The functions are "
                             f"{listing(_FUNCTIONS)}.{guess(word, _FUNCTIONS)}")
        arguments = [self.choice()]
        while self._take(","):
            arguments.append(self.choice())
        self.expect(")")
        if _FUNCTIONS[name] not in (0, len(arguments)):
            raise InputError(f"{name} takes {_FUNCTIONS[name]} argument(s), not {len(arguments)}")
        if name == "rint":
            return combine("floor", combine("+", arguments[0], number(0.5)))
        kind = {"pow": "^", "ln": "log", "sum": "+", "avg": "+"}.get(name, name)
        if _FUNCTIONS[name]:
            return combine(kind, *arguments)
        tree = reduce(lambda a, b: combine(kind, a, b), map(as_number, arguments))
        return combine("/", tree, number(float(len(arguments)))) if name == "avg" else tree
