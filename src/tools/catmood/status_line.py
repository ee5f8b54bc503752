"""A line of progress, on a terminal or in a notebook."""
import sys
from typing import TypeVar

Line = TypeVar("Line", bound="StatusLine")


def is_live() -> bool:
    """Whether a line can be drawn anew."""
    return sys.stdout.isatty() or type(sys.stdout).__module__.startswith("ipykernel")


class StatusLine:
    """One line that replaces itself, and is gone at the end. A log does not get it."""

    def __init__(self) -> None:
        self._shown = ""

    def show(self, text: str) -> None:
        if is_live() and text != self._shown:
            # Notebooks know no code that erases a line.
            print("\r" + text.ljust(len(self._shown)), end="" if text else "\r", flush=True)
            self._shown = text

    def __enter__(self: Line) -> Line:
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")
