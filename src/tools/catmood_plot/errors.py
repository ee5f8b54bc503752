"""How the user hears of bad input, and of choices made on their behalf."""
import warnings
from collections.abc import Iterable


class InputError(Exception):
    """A fault in a file or an option. The message is all that the user sees."""


def note(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def listing(names: Iterable[object]) -> str:
    return ", ".join(str(name) for name in names) or "none"
