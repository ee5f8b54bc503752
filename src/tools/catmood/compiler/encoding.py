"""Headers as editors save them, and code as it is pasted from papers and web pages."""
import codecs
import os
import unicodedata
from pathlib import Path

from ..errors import InputError

_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def is_utf16(path: Path) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(2) in _UTF16_MARKS
    except OSError:
        return False


def write_as_utf8(header: Path, copy: Path) -> None:
    """The compiler's messages about the copy name the header."""
    try:
        text = header.read_text(encoding="utf-16")
    except UnicodeError as error:
        raise InputError(f"{header} starts as UTF-16, but is damaged or cut short") from error
    name = "".join(f"\\{byte:03o}" for byte in os.fsencode(header))
    copy.write_text(f'#line 1 "{name}"\n{text}', encoding="utf-8")


def has_undecoded_bytes(text: str) -> bool:
    return any(unicodedata.category(character) == "Cs" for character in text)


def look_alikes(text: str) -> list[str]:
    """Names of the blanks, dashes, quotes and operators in `text` that are not ASCII."""
    return [f"U+{ord(each):04X} ({unicodedata.name(each, 'unnamed').lower()})"
            for each in dict.fromkeys(text) if not each.isascii()
            and unicodedata.category(each) in ("Zs", "Cf", "Pd", "Pi", "Pf", "Po", "Sm")]
