"""The catmood-plot command."""
import os
import sys
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.inputs import open_input, open_result
from ..files.results import ResultFile
from ..files.tables import Table
from .options import choose_view, help_text, parse_arguments

_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    try:
        with warnings.catch_warnings(record=True) as notes:
            _run(sys.argv[1:] if argv is None else argv)
    except InputError as error:
        print(f"catmood-plot: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    for message in dict.fromkeys(str(note.message) for note in notes):
        print(f"catmood-plot: note: {message}", file=sys.stderr)
    return 0


def _run(arguments: list[str]) -> None:
    paths, given = parse_arguments(arguments)
    if "help" in given:
        print(help_text())
        return
    if not paths or "output" not in given:
        raise InputError(f"no {'picture' if paths else 'input file'} is named; "
                         "usage: catmood-plot FILE... -o PICTURE (-help lists the options)")
    _check_writable(given["output"])
    with ExitStack() as open_files:
        opened = [open_input(path) for path in paths]
        results = [open_files.enter_context(each) for each in opened
                   if isinstance(each, ResultFile)]
        view = choose_view(_common_kind(opened), given)
        reference = (open_files.enter_context(open_result(given["reference"]))
                     if "reference" in given else None)

        from . import views  # late, so that help and most errors need not wait for matplotlib
        if results:
            views.write_result_view(view, results, reference, given)
        else:
            views.write_table_view(view, [each for each in opened if isinstance(each, Table)],
                                   given)


def _common_kind(opened: list[ResultFile | Table[Any]]) -> str:
    kinds = [each.kind if isinstance(each, Table) else "result" for each in opened]
    for each, kind in zip(opened, kinds):
        if kind != kinds[0]:
            raise InputError(f"{opened[0].path} is a {kinds[0]} file and {each.path} is a {kind} "
                             "file; one picture takes one kind")
    return kinds[0]


def _check_writable(path: Path) -> None:
    """Says before a long read what would otherwise show only after it."""
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
