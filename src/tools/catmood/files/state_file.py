"""Writes arrays as the least that -init_file takes for a result."""
from collections.abc import Mapping
from pathlib import Path

import h5py
import numpy as np

from ..errors import InputError
from .envelope import Floats

# The axes of a snapshot in each format, the slowest first.
AXES = {1: ("x",), 2: ("y", "x")}
LINE_FORMAT, PLANE_FORMAT = AXES

Grid = dict[str, Floats]  # the points along each axis, in that order


def rises_evenly(points: Floats) -> bool:
    """As an axis of two dimensions must. Rounding may move a point by a hundredth of a step."""
    if len(points) < 2 or not np.isfinite(points).all():
        return False
    even, step = np.linspace(points[0], points[-1], len(points), retstep=True)
    return bool(np.abs(points - even).max() < 0.01 * step)


def write_state(path: Path, grid: Grid, columns: Mapping[str, Floats], version: str) -> None:
    try:
        with h5py.File(path, "w", locking=False) as file:
            file.attrs.update(format_version=PLANE_FORMAT if "y" in grid else LINE_FORMAT,
                              catmood_version=version, fields=",".join(columns))
            file.update(grid, time=[0.0])
            for name, values in columns.items():
                file[name] = values.reshape(1, *map(len, grid.values()))
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {error}") from None
