"""A folder in which the commands of the manual work as they do at the top of the source tree."""
import os
import tempfile
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import catmood
import program

_LOCKS: dict[Path, threading.Lock] = defaultdict(threading.Lock)


def provide(path: Path, make: Callable[[Path], object]) -> Path:
    """Makes the file unless it is there. It appears whole, and only one thread makes it."""
    with _LOCKS[path]:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            make(unfinished := path.with_stem(f"{path.stem}-unfinished"))
            unfinished.replace(path)
    return path


def provide_plugin(model: str | catmood.Model, kept_in: Path | None) -> None:
    """As ./NAME.so, if there is a model."""
    if model:
        name = f"{getattr(model, 'name', model)}.so"
        plugin = provide((kept_in or Path("plugins")) / name,
                         lambda path: program.compile_plugin(model, path))
        provide(Path(name), lambda link: link.symlink_to(plugin))


@contextmanager
def workspace() -> Iterator[None]:
    os.environ["CATMOOD_BIN"] = os.path.abspath(os.environ["CATMOOD_BIN"])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("run").symlink_to(program.ROOT / "run")
        yield
