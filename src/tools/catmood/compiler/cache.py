"""The plugins of catmood.Model, each compiled once."""
import hashlib
import os
import tempfile
from pathlib import Path

from ..errors import InputError
from .compiler import Compiler


def folder() -> Path:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "catmood")
    return Path(os.environ.get("CATMOOD_CACHE") or usual).absolute()


def plugin_path(name: str, header: str) -> Path:
    """Another compiler, processor or catmood gives another path."""
    key = hashlib.sha256((Compiler().identity() + header).encode()).hexdigest()[:16]
    return folder() / f"{name}-{key}.so"


def compile_into(plugin: Path, header: str) -> None:
    compiler = Compiler()
    try:
        plugin.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A rename makes it appear whole, even if several processes compile it at once.
        with tempfile.TemporaryDirectory(dir=plugin.parent, prefix=".compiling-") as scratch:
            source, fresh = Path(scratch, f"{plugin.stem}.hpp"), Path(scratch, plugin.name)
            source.write_text(header, encoding="utf-8")
            compiler.build(compiler.preprocess(source), fresh)
            source.replace(plugin.with_suffix(".hpp"))
            fresh.replace(plugin)
    except OSError as error:
        raise InputError(f"cannot write in {plugin.parent}: {error.strerror}. "
                         "Set CATMOOD_CACHE to another folder.") from None


def holds(plugin: Path) -> bool:
    return plugin.parent == folder() and os.path.isfile(plugin)
