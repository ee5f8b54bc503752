"""The command line of a script that runs some or all of its named parts, each into a Report."""
import argparse
import sys
from collections.abc import Callable, Collection
from pathlib import Path

from program import ProgramError
from report import Report


class PartsParser(argparse.ArgumentParser):
    """`kind` is what the script calls a part, and `folder` where it writes by default."""

    def __init__(self, prog: str, description: str, kind: str, names: Collection[str], folder: str,
                 quick_help: str) -> None:
        super().__init__(prog=prog, description=description, allow_abbrev=False)
        self._kind = kind
        self._names = names
        self.add_argument("names", nargs="*", metavar=kind.upper(),
                          help=f"any of {', '.join(names)} (all)")
        self.add_folder("--output", f"for pictures, tables and results ({folder})")
        self.add_argument("--quick", action="store_true", help=quick_help)

    def add_folder(self, option: str, about: str) -> None:
        self.add_argument(option, type=lambda text: Path(text).absolute(), metavar="FOLDER",
                          help=about)

    def parse(self) -> argparse.Namespace:
        given = self.parse_intermixed_args()
        for name in given.names:
            if name not in self._names:
                self.error(f"no {self._kind} '{name}'; there are {', '.join(self._names)}")
        return given

    def run_parts(self, given: argparse.Namespace, run_part: Callable[[str, Report], None],
                  first: Callable[[], None] = lambda: None) -> None:
        try:
            first()
            for name in given.names or self._names:
                report = Report(given.output, given.quick)
                run_part(name, report)
                report.save(name)
        except (ProgramError, OSError) as error:
            sys.exit(f"{self.prog}: {error}")
        print(f"Pictures and tables are in {given.output}")
