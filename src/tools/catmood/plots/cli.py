"""The catmood-plot command."""
import sys
import warnings

from ..errors import Error, InputError
from .options import help_text, parse_arguments
from .picture import draw

_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    try:
        with warnings.catch_warnings(record=True) as notes:
            paths, given = parse_arguments(sys.argv[1:] if argv is None else argv)
            if "help" in given:
                print(help_text())
            elif paths and "output" in given:
                draw(paths, given)
            else:
                raise InputError(f"no {'picture' if paths else 'input file'} is named; usage: "
                                 "catmood-plot FILE... -o PICTURE (-help lists the options)")
    except Error as error:
        print(f"catmood-plot: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    for message in dict.fromkeys(str(note.message) for note in notes):
        print(f"catmood-plot: note: {message}", file=sys.stderr)
    return 0
