"""How the user hears of bad input, of failures, and of choices made on their behalf."""
import difflib
import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any


class Error(Exception):
    """The message is all that the user needs to see."""


class InputError(Error):
    """A fault in an option, a file or a model. No step was taken."""


class RunError(Error):
    """A run failed. `result` holds what it saved, if anything."""

    result: Any = None


class Stopped(RunError):
    """A signal or `max_wall_time` ended the run early. It can be restarted."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the run early. It can be restarted from `result`."""

    result: Any = None


class CatmoodWarning(UserWarning):
    """A warning of the program, or a substitution made in a picture."""


@contextmanager
def trying_to(action: str, advice: str = "") -> Iterator[None]:
    """Reports an OSError as bad input."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action}: {error.strerror or error}{advice}") from None


def note(message: str) -> None:
    """Warns, in the name of the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    own = (__package__, "contextlib")  # the plots are decorated with their style
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in own:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CatmoodWarning, stacklevel=level)


def listing(names: Iterable[object]) -> str:
    return ", ".join(str(name) for name in names) or "none"


def guess(word: str, names: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    spelling = {name.lower(): name for name in names}
    close = difflib.get_close_matches(word.lower(), spelling, n=1)
    return f" Did you mean {spelling[close[0]]}?" if close else ""
