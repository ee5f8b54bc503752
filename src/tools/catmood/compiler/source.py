"""What the user wrote, as the preprocessor sees it: without comments, layout or paths."""
import difflib
import hashlib
import os
import re
from collections import Counter
from pathlib import Path

from .. import members
from ..errors import InputError
from .encoding import has_undecoded_bytes, is_utf16

_LINE_MARKER = re.compile(r'# (?P<line>\d+) "(?P<file>.*)"(?P<flags>( \d)*)')
_ENTERS, _RETURNS, _SYSTEM_HEADER = "1", "2", "3"
_TOKEN = re.compile(r"""\.?\d(?:[eEpP][+-]|['\w.])* | (?:\w|\\[uU])+
                        | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
                        | \+\+ | -- | \S""", re.VERBOSE)
# What CATMOOD_MODEL(Type) expands to.
_DECLARATION = re.compile(r"static_assert \( : : catmood : : check_model < (.*?) > \( \) \)")


class Source:
    """A header and the user's files that it includes; not catmood's or the system's."""

    def __init__(self, header: Path, preprocessed: str, own_headers: list[Path]) -> None:
        self.header = header
        self.files = {header}
        self._lines: list[str] = []
        self._top_lines: list[str] = []
        # For each file that is being read, whether it is the user's.
        open_files: list[bool] = []
        path, number = header, 0
        for line in preprocessed.split("\n"):
            if marker := _LINE_MARKER.fullmatch(line):
                flags, path = marker["flags"].split(), _path_in(marker["file"])
                number = int(marker["line"])
                if _ENTERS in flags:
                    open_files.append(not (_SYSTEM_HEADER in flags or path.name.startswith("<")
                                           or any(map(path.is_relative_to, own_headers))))
                    if open_files[-1]:
                        self._add_file(path)
                elif _RETURNS in flags:
                    open_files.pop()
            elif open_files and open_files[-1]:
                if has_undecoded_bytes(line):
                    raise InputError(f"{path}:{number}: this line is not in UTF-8, and its code "
                                     "page cannot be told. Save the file as UTF-8.")
                number += 1
                self._lines.append(line)
                if open_files.count(True) == 1:
                    self._top_lines.append(line)

    def _add_file(self, path: Path) -> None:
        if is_utf16(path):
            raise InputError(f"{path} is saved as UTF-16. Save an included file as UTF-8.")
        self.files.add(path)

    def fingerprint(self) -> str:
        text = " ".join(_tokens(self._lines))
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def model(self) -> str:
        """The type that the header itself declares. One that it includes may be its base."""
        tokens = _tokens(self._top_lines)
        declared = list(_DECLARATION.finditer(" ".join(tokens)))
        if len(declared) != 1:
            raise InputError(f"{self.header} must end in one line CATMOOD_MODEL(YourType); "
                             f"it has {len(declared) or 'none'}.")
        before = _tokens([declared[0].string[:declared[0].start()]])
        if before.count("{") > before.count("}"):
            raise InputError(f"{self.header}: CATMOOD_MODEL must stand outside all braces, as in "
                             "CATMOOD_MODEL(space::Type); check also that each { is closed.")
        return declared[0][1].replace(": :", "::")

    def misspellings(self) -> dict[str, str]:
        """Names that are never used and resemble an optional member that is missing."""
        counts = Counter(_tokens(self._lines))
        unused = [word for word, count in counts.items() if count == 1 and word.islower()
                  and word.isidentifier() and word not in members.ALL]
        optional = members.OPTIONAL + (members.OPTIONAL_WITH_PLACE if "Place" in counts else [])
        optional += members.OPTIONAL_IN_PLANE if "flux_y" in counts else []
        return {word: member for member in optional if member not in counts
                for word in difflib.get_close_matches(member, unused, cutoff=0.8)}


def _path_in(literal: str) -> Path:
    """Undoes the escapes of a line marker."""
    raw = literal.encode(errors="surrogateescape")
    return Path(os.fsdecode(raw.decode("unicode_escape").encode("latin-1")))


def _tokens(lines: list[str]) -> list[str]:
    return _TOKEN.findall("\n".join(lines))
