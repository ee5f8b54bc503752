"""The catmood-compile command."""
import argparse
import os
import shlex
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..status_line import StatusLine, is_live
from .compiler import Compiler

_BAD_INPUT = 2
_INTERRUPTED = 130
_SECONDS_A_LINE = 5


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    split = words.index("--") if "--" in words else len(words)
    given = _parser().parse_args(words[:split])
    plugin = given.output or Path(given.header.stem + ".so")
    flags = words[split + 1:]
    if given.schemes is not None:
        flags.append(f"-DCATMOOD_SCHEMES={given.schemes}")
    try:
        _compile(given.header, plugin, Compiler(given.compiler, flags, given.verbose))
    except InputError as error:
        print(f"catmood-compile: error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    print(f"Wrote {plugin}. Use it with catmood -model {shlex.quote(os.path.join('.', plugin))}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="catmood-compile", add_help=False, allow_abbrev=False,
        usage="catmood-compile MODEL.hpp [options] [-- COMPILER FLAGS]",
        description="Builds a model's header into a plugin for catmood -model ./MODEL.so.",
        epilog="Words after -- go to the compiler, as in: -- -I common -DSPECIES=3")
    parser.add_argument("header", type=Path, metavar="MODEL.hpp")
    parser.add_argument("-o", "-output", "--output", type=Path, metavar="FILE.so",
                        help="the plugin (MODEL.so in the current folder)")
    parser.add_argument("-schemes", "--schemes", metavar="A,B",
                        help="compile only these, and first-order, which takes less time (all)")
    parser.add_argument("-compiler", "--compiler", metavar="PROGRAM",
                        help="instead of the one that built catmood")
    parser.add_argument("-verbose", "--verbose", action="store_true",
                        help="show the compiler's commands and all its messages")
    parser.add_argument("-h", "-help", "--help", action="help", help="this text")
    return parser


@contextmanager
def _showing_progress(task: str) -> Iterator[None]:
    """The compiler does not say how far it is, so this tells the time."""
    done, start = threading.Event(), time.monotonic()

    def tell() -> None:
        with StatusLine() as status:
            while not done.wait(1 if is_live() else _SECONDS_A_LINE):
                line = f"{task}: {time.monotonic() - start:.0f} s"
                if is_live():
                    status.show(line)
                else:
                    print(line, flush=True)

    teller = threading.Thread(target=tell)
    teller.start()
    try:
        yield
    finally:
        done.set()
        teller.join()


def _compile(header: Path, plugin: Path, compiler: Compiler) -> None:
    if not os.path.isfile(header):
        raise InputError(f"there is no file {header}")
    if header.suffix == ".so":
        raise InputError(f"{header} is a plugin; name the model's header")
    if plugin.suffix != ".so":
        raise InputError(f"-o {plugin}: a plugin's name ends in .so")
    source = compiler.preprocess(header)
    for word, member in source.misspellings().items():
        print(f"catmood-compile: warning: nothing uses `{word}`. Did you mean `{member}`?",
              file=sys.stderr)
    try:
        # A running job has the old plugin mapped, and would crash if it were rewritten in place.
        with tempfile.TemporaryDirectory(dir=plugin.parent, prefix=".catmood-compile-") as folder:
            fresh = Path(folder, plugin.name)
            with _showing_progress(f"Compiling {header}"):
                compiler.build(source, fresh)
            fresh.replace(plugin)
    except OSError as error:
        raise InputError(f"cannot write {plugin}: {error.strerror}") from error
