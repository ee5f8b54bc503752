"""Cuts a compiler's pages of template errors down to what the author of a model needs."""
import re
from pathlib import Path

_MOST_ERRORS = 3
_MOST_RAW_LINES = 20
# "file:line:column: error: text", and the indented excerpt under it.
_ERROR = re.compile(r"^(?P<file>.+?):(?P<line>\d+):\d+: (?:fatal )?error: (?P<text>.*)"
                    r"(?:\n *\d* \|.*)*", re.MULTILINE)
_OUR_ASSERTION = re.compile(r'static.assert.*?catmood: (.*?)"?$')
_OUR_NUMBER = re.compile(r"\b(Simd|Dual|Mask)<")
_PACK_HINT = """\
A field is a pack of cells, not a double. Keep it in a T, write select(condition, a, b) for `if`
and `?:`, and call abs, min, max, sqrt, exp, log and pow without std::."""


def summary(output: str, own_headers: list[Path]) -> str:
    errors = list(_ERROR.finditer(output))
    if not errors:
        return "\n".join(output.splitlines()[:_MOST_RAW_LINES])
    if _OUR_ASSERTION.search(errors[0]["text"]):
        lacks = (_OUR_ASSERTION.search(error["text"]) for error in errors)
        return "\n".join(dict.fromkeys(f"  {lack[1]}" for lack in lacks if lack))

    # One mistake is reported for each type of number, and leads to more in our headers.
    places: dict[tuple[str, str], str] = {}
    for error in errors:
        ours = any(Path(error["file"]).is_relative_to(folder) for folder in own_headers)
        if error is errors[0] or not (ours or error["file"] == "<stdin>"):
            places.setdefault((error["file"], error["line"]), error[0])
    shown = list(places.values())[:_MOST_ERRORS]
    if any(_OUR_NUMBER.search(error) for error in shown):
        shown.append(_PACK_HINT)
    return "\n".join([*shown, "-verbose shows all that the compiler says."])
