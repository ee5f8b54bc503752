"""Cuts a compiler's pages of template errors down to what the author of a model needs."""
import re
from pathlib import Path

from .encoding import look_alikes

_MOST_ERRORS = 3
_MOST_RAW_LINES = 20
# "file:line:column: error: text", and the indented excerpt under it. A -D flag has no line.
_ERROR = re.compile(r"^(?:(?P<file>.+?):(?P<line>\d+):\d+|<command-line>): (?:fatal )?error: "
                    r"(?P<text>.*)(?:\n *\d* \|.*)*", re.MULTILINE)
_OUR_ASSERTION = re.compile(r'static.assert.*?catmood: (.*?)"?$')
_NEEDS_PACK_HINT = re.compile(r"\b(Simd|Dual|Mask)<|'(min|max)'|no matching function for call")
_PACK_HINT = """\
A field is a pack of cells, not a double. Keep it in a T, write select(condition, a, b) for `if`
and `?:`, and call abs, min, max, sqrt, exp, log, pow, sin, cos, tanh and erf without std::;
a T has no other functions. On parameters alone, write plain C++, such as `if` and std::max."""


def summary(output: str, user_files: set[Path]) -> str:
    errors = list(_ERROR.finditer(output))
    if not errors:
        return "\n".join(output.splitlines()[:_MOST_RAW_LINES])
    if _OUR_ASSERTION.search(errors[0]["text"]):
        lacks = (_OUR_ASSERTION.search(error["text"]) for error in errors)
        return "\n".join(dict.fromkeys(f"  {lack[1]}" for lack in lacks if lack))

    # One mistake is reported for each type of number, and leads to more in other headers.
    own = [error for error in errors if not error["file"] or Path(error["file"]) in user_files]
    places: dict[tuple[str, str], re.Match[str]] = {}
    for error in own or errors[:1]:
        places.setdefault((error["file"], error["line"]), error)
    shown = list(places.values())[:_MOST_ERRORS]
    lines = [error[0] for error in shown]
    if pasted := look_alikes(shown[0]["text"]):
        lines.append(f"The code has {', '.join(pasted)}. Type it again in plain ASCII.")
    elif any(map(_NEEDS_PACK_HINT.search, lines)):
        lines.append(_PACK_HINT)
    return "\n".join([*lines, "-verbose shows all that the compiler says."])
