"""catmood.plot: catmood-plot as a function."""
import os
from pathlib import Path
from typing import Any

from .errors import InputError
from .files.tables import Table
from .keywords import options_of, words_of
from .plots.options import parse_arguments
from .plots.picture import draw


def plot(*sources: Table[Any] | str | os.PathLike[str], **keywords: Any) -> Any:
    """Draws results or tables. Each keyword is an option of catmood-plot, without its dash.

    Returns a matplotlib Figure, which a notebook shows. `output` also writes it to a file. An
    animation is only written, to a .gif.
    """
    options = {name: _escaped(value) for name, value in options_of(keywords).items()
               if value is not False}
    # Attached values cannot be taken for options.
    _, given = parse_arguments(["=".join(words_of({name: value}))
                                for name, value in options.items()])
    if not sources or "help" in given:
        raise InputError("plot needs a result or a table; `catmood-plot -help` lists its options")
    # A Result is a path too, but its open `file` may no longer be the one of that name.
    return draw([each if isinstance(each, Table) else getattr(each, "file", None) or Path(each)
                 for each in sources], given)


def _escaped(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [item.replace(",", "\\,") if isinstance(item, str) else item for item in value]
    return value
