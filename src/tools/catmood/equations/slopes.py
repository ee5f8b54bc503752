"""The slopes in a product: those of definitions by the chain rule, and the part that each has."""
import math
from collections.abc import Callable, Mapping

from .syntax import Node, number, parse

# None stands for zero, so that no term with it is ever written.
Term = Node | None


def _plus(a: Term, b: Term) -> Term:
    return Node("+", (a, b)) if a and b else a or b


def _negated(a: Term) -> Term:
    return Node("negate", (a,)) if a else None


def _minus(a: Term, b: Term) -> Term:
    return Node("-", (a, b)) if a and b else a or _negated(b)


def _times(a: Term, b: Term) -> Term:
    return Node("*", (a, b)) if a and b else None


def _over(a: Term, b: Node) -> Term:
    return Node("/", (a, b)) if a else None


def _choice(condition: Node, yes: Term, no: Term) -> Term:
    return Node("select", (condition, yes or number(0.0), no or number(0.0))) if yes or no else None


# The derivative of each function of one argument u. The others are constant between their jumps.
DERIVATIVES = {name: parse(text) for name, text in {
    "sqrt": "0.5 / sqrt(u)", "exp": "exp(u)", "log": "1 / u", "abs": "sign(u)", "sin": "cos(u)",
    "cos": "-sin(u)", "tan": "1 / cos(u)^2", "sinh": "cosh(u)", "cosh": "sinh(u)",
    "tanh": "1 - tanh(u)^2", "asin": "1 / sqrt(1 - u^2)", "acos": "-1 / sqrt(1 - u^2)",
    "atan": "1 / (1 + u^2)", "asinh": "1 / sqrt(u^2 + 1)", "acosh": "1 / sqrt(u^2 - 1)",
    "atanh": "1 / (1 - u^2)", "log2": "1 / log(2) / u", "log10": "1 / log(10) / u",
    "erf": f"{2 / math.sqrt(math.pi)} * exp(-u^2)"}.items()}


def slope_of(tree: Node, of_name: Callable[[str], Term]) -> Term:
    if tree.kind == "name":
        return of_name(tree.name)
    if not tree.parts or tree.is_condition:
        return None
    slopes = [slope_of(part, of_name) for part in tree.parts]
    u, v, du, dv = tree.parts[0], tree.parts[-1], slopes[0], slopes[-1]
    if tree.kind == "select":
        return _choice(u, slopes[1], dv)
    if tree.kind in ("min", "max"):
        return _choice(Node("<" if tree.kind == "min" else ">", (u, v)), du, dv)
    if tree.kind == "^":
        exponent = v.constant()
        lower = Node("-", (v, number(1.0))) if exponent is None else (
            Node("negate", (number(1 - exponent),)) if exponent < 1 else number(exponent - 1))
        return _plus(_times(_times(v, Node("^", (u, lower))), du),
                     _times(_times(tree, Node("log", (u,))), dv))
    if tree.kind == "atan2":
        return _over(_minus(_times(du, v), _times(u, dv)),
                     Node("+", (Node("*", (u, u)), Node("*", (v, v)))))
    if len(slopes) == 2:
        return {"+": _plus(du, dv), "-": _minus(du, dv), "*": _plus(_times(du, v), _times(u, dv)),
                "/": _over(_minus(du, _times(tree, dv)), v)}[tree.kind]
    if tree.kind == "negate":
        return _negated(du)
    outer = DERIVATIVES.get(tree.kind)
    return _times(outer and replaced(outer, {"u": u}), du)


def replaced(tree: Node, terms: Mapping[str, Term]) -> Term:
    """With those terms in place of the names."""
    if tree.kind == "name":
        return terms.get(tree.name, tree)
    parts = [replaced(part, terms) for part in tree.parts]
    filled = tuple(part or number(0.0) for part in parts)
    if tree.kind in ("+", "-", "*"):
        return {"+": _plus, "-": _minus, "*": _times}[tree.kind](*parts)
    if tree.kind in ("/", "negate") and parts[0] is None:
        return None
    if tree.kind == "select":
        return _choice(filled[0], *parts[1:])
    return Node(tree.kind, filled, value=tree.value)
