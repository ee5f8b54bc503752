"""The command line. Not argparse, which reads `-order` as `-o rder` and `-1,1` as an option."""
import difflib
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..equations.syntax import parse
from ..errors import InputError, listing

FORMATS = (".png", ".pdf", ".svg", ".gif")
PLANE = "2D result"
MAPS = ("map", "schlieren")
# The first view of each kind of input is its default.
VIEWS = {
    "result": ("profile", "animation", "spacetime", "probes", "totals", "distribution"),
    PLANE: (*MAPS, "animation", "probes", "totals"),
    "convergence": ("error", "order", "cost"),
    "stability": ("stability", "cfl-a", "cfl-stiffness"),
    "scaling": ("scaling",),
}
_ALL_VIEWS = tuple(dict.fromkeys(view for views in VIEWS.values() for view in views))
_LINE_VIEWS = ("profile", "animation", "spacetime")
_SNAPSHOT_VIEWS = (*_LINE_VIEWS, *MAPS)
_RESULT_VIEWS = (*VIEWS["result"], *MAPS)
_CUT = "-cut X1,Y1,X2,Y2"
_ALIASES = {"o": "output", "h": "help", "field": "fields", "snapshots": "snapshot",
            "times": "time", "label": "labels", "scheme": "schemes", "epsilon": "epsilons"}


def _items(text: str) -> list[str]:
    """Commas inside parentheses, or after a backslash, belong to the item."""
    items = [item.strip().replace("\\,", ",") for item in re.split(r"(?<!\\),(?![^(]*\))", text)]
    if not all(items):
        raise ValueError("expected a comma-separated list with no empty item")
    return items


def _each(convert: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: list(dict.fromkeys(map(convert, _items(text))))


def _constant(text: str) -> float | str:
    """The text itself, if it has no one value."""
    with suppress(InputError, RecursionError):
        tree = parse(text.replace("∞", "inf"))
        if (value := math.inf if tree.kind == "inf" else tree.constant()) is not None:
            return value
    return text


def _number(text: str, low: float = -1e300, high: float = 1e300) -> float:
    value = _constant(text)
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"'{text}' is not a finite number")
    if not low <= value <= high:
        raise ValueError(f"{text} is not between {low:g} and {high:g}")
    return value


def _whole(text: str, low: float = -1e300, high: float = 1e300) -> int:
    value = _number(text, low, high)
    if not value.is_integer():
        raise ValueError(f"'{text}' is not a whole number")
    return int(value)


def _pair(text: str, low: float = -1e300, high: float = 1e300) -> tuple[float, float]:
    items = _items(text)
    if len(items) != 2:
        raise ValueError("expected two numbers with a comma between them")
    return _number(items[0], low, high), _number(items[1], low, high)


def _ranges(text: str) -> tuple[float, ...]:
    ends = tuple(map(_number, _items(text)))
    if len(ends) not in (2, 4):
        raise ValueError("expected two numbers with a comma between them, or four for a map")
    if any(low >= high for low, high in zip(ends[::2], ends[1::2])):
        raise ValueError("the range is empty; give the lower end first")
    return ends


def _line(text: str) -> tuple[float, ...]:
    ends = tuple(map(_number, _items(text)))
    if len(ends) != 4 or ends[:2] == ends[2:]:
        raise ValueError("expected the x and y of one point, and then those of another")
    return ends


def _one_of(choices: Sequence[str]) -> Callable[[str], str]:
    def convert(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"choose from {listing(choices)}")
        return text.lower()
    return convert


def _picture_path(text: str) -> Path:
    if Path(text).suffix.lower() not in FORMATS:
        raise ValueError(f"the name must end in one of {listing(FORMATS)}")
    return Path(text)


@dataclass(frozen=True)
class Option:
    placeholder: str
    convert: Callable[[str], Any] | None  # None for a switch
    help: str
    views: Sequence[str] = _ALL_VIEWS


OPTIONS = {
    "output": Option("FILE", _picture_path, f"the picture: {listing(FORMATS)}; -o for short"),
    "view": Option("NAME", _one_of(_ALL_VIEWS), "what to draw; see below"),
    "fields": Option("LIST", _each(str), "fields, quantities or coefficients to draw",
                     (*_SNAPSHOT_VIEWS, "probes", "totals", *VIEWS["convergence"])),
    "snapshot": Option("LIST", _each(_whole), "snapshots from 0; -1, the last, is the default",
                       ["profile", "distribution", *MAPS]),
    "time": Option("LIST", _each(_number), "the snapshots nearest to these times",
                   ["profile", "distribution", *MAPS]),
    "cut": Option("X1,Y1,X2,Y2", _line, "draw 2D results along the line between two points",
                  _LINE_VIEWS),
    "reference": Option("FILE", Path, "a result to draw as a thin black curve",
                        ["profile", "animation"]),
    "zoom": Option("LOW,HIGH", _ranges, "read and draw only this range of x (of t, for a "
                   "time series); for a map, a range of y may follow", _RESULT_VIEWS),
    "flags": Option("", None, "mark the cells that MOOD flagged; the run needs -output_fields mood",
                    _SNAPSHOT_VIEWS),
    "difference": Option("", None, "draw each result less the last", _LINE_VIEWS),
    "log": Option("LIST", _each(_one_of(["x", "y", "colour"])), "logarithmic axes, x or y or both; "
                  "for spacetime, distribution and map, colour", _RESULT_VIEWS),
    "model": Option("FILE.so", Path, "the plugin of the results, to compute its quantities",
                    _SNAPSHOT_VIEWS),
    "frames": Option("N", lambda text: _whole(text, 2, 10000), "most frames; default 200",
                     ["animation"]),
    "fps": Option("X", lambda text: _number(text, 0.1, 50), "frames a second; default 10",
                  ["animation"]),
    "norm": Option("NAME", _one_of(["l1", "l2", "linf"]), "l1 (default), l2 or linf",
                   ["error", "cost"]),
    "schemes": Option("LIST", _each(str), "only these schemes",
                      VIEWS["convergence"] + VIEWS["stability"]),
    "epsilons": Option("LIST", _each(_constant), "only these relaxation times",
                       VIEWS["convergence"]),
    "labels": Option("LIST", _items, "one label for each file; default: what differs between them"),
    "title": Option("TEXT", str, "the title; '' for none"),
    "size": Option("W,H", lambda text: _pair(text, 2, 30), "width and height in inches"),
    "dpi": Option("N", lambda text: _whole(text, 30, 1200), "pixels an inch; default 200, GIF 100"),
    "help": Option("", None, "show this text"),
}


def _option_name(word: str) -> str:
    name = word.partition("=")[0].removeprefix("-").removeprefix("-")
    return _ALIASES.get(name, name)


def parse_arguments(arguments: Sequence[str]) -> tuple[list[Path], dict[str, Any]]:
    """The input files, and the values of only those options that were given."""
    paths: list[Path] = []
    given: dict[str, Any] = {}
    words = iter(arguments)
    for word in words:
        if word == "--":
            paths.extend(map(Path, words))
        elif not word.startswith("-"):
            paths.append(Path(word))
        else:
            name = _option_name(word)
            if name not in OPTIONS:
                close = difflib.get_close_matches(name, OPTIONS, n=1)
                raise InputError(f"unknown option {word}; " + (
                    f"did you mean -{close[0]}?" if close else "-help lists the options"))
            if name in given:
                raise InputError(f"-{name} is given twice; lists are written with commas")
            given[name] = _value(name, word, lambda: next(words, None))
    return paths, given


def _value(name: str, word: str, next_word: Callable[[], str | None]) -> Any:
    option = OPTIONS[name]
    _, equals, attached = word.partition("=")
    if option.convert is None:
        if equals:
            raise InputError(f"-{name} takes no value")
        return True
    text = attached if equals else next_word()
    if text is None or not equals and text.startswith("-") and _option_name(text) in OPTIONS:
        raise InputError(f"-{name} needs a value: -{name} {option.placeholder}")
    try:
        return option.convert(text)
    except ValueError as error:
        raise InputError(f"-{name} {text}: {error}") from None


def is_animated(given: dict[str, Any]) -> bool:
    return "output" in given and given["output"].suffix.lower() == ".gif"


def choose_view(kind: str, given: dict[str, Any]) -> str:
    """The view asked for or implied, once every option given is known to apply to it.

    An animation of maps goes by the name of its frames.
    """
    is_gif = is_animated(given)
    view = str(given.get("view", "animation" if is_gif and kind == "result" else VIEWS[kind][0]))
    if kind == PLANE:
        needs_line = [f"-{name}" for name in ("reference", "difference") if name in given]
        needs_line += [f"-view {view}"] if view in ("profile", "spacetime") else []
        if needs_line:
            raise InputError(f"in two dimensions, {needs_line[0]} needs a line: {_CUT}")
    if "cut" in given and view not in _LINE_VIEWS:
        raise InputError(f"-cut does not apply to the {view} view, only to {listing(_LINE_VIEWS)}")
    if view not in VIEWS[kind]:
        raise InputError(f"-view {view} does not apply to a {kind} file, "
                         f"whose views are {listing(VIEWS[kind])}")
    drawn = "map" if (kind, view) == (PLANE, "animation") else view
    if is_gif and view in MAPS:
        view = "animation"
    if is_gif != (view == "animation"):
        formats = ".png, .pdf or .svg" if is_gif else ".gif"
        raise InputError(f"the {view} view is written as {formats}, not as "
                         f"{given.get('output', 'a figure')}")
    for name in given:
        if view not in OPTIONS[name].views:
            raise InputError(f"-{name} does not apply to the {view} view, "
                             f"only to {listing(OPTIONS[name].views)}")
    if "snapshot" in given and "time" in given:
        raise InputError("-snapshot and -time both choose the snapshot; give one of them")
    for other in ("flags", "reference"):
        if "difference" in given and other in given:
            raise InputError(f"-{other} does not apply to a -difference")
    for scale in given.get("log", []):
        if (drawn == "schlieren"
                or (scale == "colour") != (drawn in ("spacetime", "distribution", "map"))):
            raise InputError(f"-log {scale} does not apply to the {drawn} view")
    if len(given.get("zoom", ())) == 4 and drawn not in MAPS:
        raise InputError(f"the {drawn} view takes a -zoom of two numbers; four are for a map")
    if "x" in given.get("log", []) and given.get("zoom", [1])[0] <= 0:
        raise InputError("with -log x, the -zoom must begin above 0")
    return drawn


def help_text() -> str:
    lines = ["usage: catmood-plot FILE... -o PICTURE [options]", "",
             "Draws catmood results (.h5, .csv) and convergence, stability or scaling tables.",
             "Options take one dash or two.", ""]
    for name, option in OPTIONS.items():
        scope = f" [{listing(option.views)}]" if len(option.views) <= 3 else ""
        lines += textwrap.wrap(option.help + scope, 80, subsequent_indent=" " * 20,
                               initial_indent=f"  -{name} {option.placeholder}".ljust(20))
    lines += ["", "Views by kind of input. The first is the default; a .gif implies animation."]
    lines += [f"  {kind:<18}{listing(views)}" for kind, views in VIEWS.items()]
    lines.append("With -cut, a 2D result has the views profile, animation and spacetime.")
    return "\n".join(lines)
