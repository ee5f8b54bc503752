"""Writes arrays as the least that -init_file takes for a result."""
from collections.abc import Mapping
from pathlib import Path

import h5py

from ..errors import InputError
from .envelope import Floats

FORMAT_VERSION = 1


def write_state(path: Path, x: Floats, columns: Mapping[str, Floats], version: str) -> None:
    try:
        with h5py.File(path, "w", locking=False) as file:
            file.attrs.update(format_version=FORMAT_VERSION, catmood_version=version,
                              fields=",".join(columns))
            file["x"], file["time"] = x, [0.0]
            for name, values in columns.items():
                file[name] = values.reshape(1, -1)
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {error}") from None
