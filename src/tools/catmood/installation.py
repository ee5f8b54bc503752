"""Finds the rest of catmood, in the build tree or the installation that this package lies in."""
import json
import os
import shutil
from pathlib import Path
from typing import Any

from .errors import InputError


def _tree() -> Path | None:
    # A build tree links to the package's source, and a site folder to the installed package.
    for package in (Path(__file__).parent, Path(__file__).resolve().parent):
        if (package.parent / "toolchain.json").is_file():
            return package.parent
    return None


def toolchain() -> dict[str, Any]:
    """How the built-in models were compiled, and where the programs and the headers are."""
    tree = _tree()
    if tree is None:
        raise InputError("catmood was imported from its source, which names no compiler. "
                         "Put build/python on PYTHONPATH instead, or install catmood.")
    found: dict[str, Any] = json.loads((tree / "toolchain.json").read_text(encoding="utf-8"))
    return {**found, "programs": os.path.realpath(tree / found["programs"]),
            "includes": [os.path.realpath(tree / path) for path in found["includes"]]}


def program() -> str:
    """The source tree has none of its own, so it takes that of CATMOOD_BIN or of the PATH."""
    folders = toolchain()["programs"] if _tree() else os.environ.get("CATMOOD_BIN")
    found = shutil.which("catmood", path=folders)
    if found is None:
        raise InputError(f"there is no program catmood in {folders or 'the PATH'}; build it first")
    return found
