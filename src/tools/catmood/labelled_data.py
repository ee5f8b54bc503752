"""Values that bring their own grid: a DataArray or a Series. The program reads them as a file."""
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .description import Description, describe
from .errors import InputError, listing, trying_to
from .files.envelope import Floats
from .files.state_file import Grid, rises_evenly, write_state
from .job import finished, scratch_folder
from .keywords import Options, words_of
from .progress import pass_on

CELLS = {"x": "cells", "y": "cells_y"}  # the option that counts them


def ends_of(axes: Iterable[str]) -> list[str]:
    return [f"{axis}_{end}" for axis in sorted(axes) for end in ("min", "max")]


def coordinates_of(name: str, data: Any, has_domain: bool = True) -> Floats | None:
    """None if it has none, or if they only count its values."""
    if np.ndim(data) != 1:
        return None
    if hasattr(data, "coords"):
        along = [key for key, each in data.coords.items() if each.dims == data.dims]
        label = next((key for key in along if str(key).lower() == "x"), data.dims[0])
        if label not in along and len(along) == 1:
            label = along[0]
        if label not in along:
            if along:
                raise InputError(f"{name} has several coordinates, and none is named x")
            return None
        x = np.asarray(data.coords[label])
    elif hasattr(data, "iloc"):
        label, x = data.index.name, np.asarray(data.index)
    else:
        return None
    remedy = "Name its positions x, or give .to_numpy() for one value a cell."
    if x.dtype.kind not in "fiu" or str(label).lower() in ("t", "time"):
        raise InputError(f"{name} lies along {label or 'labels'} ({x.dtype}), not along x. "
                         + remedy)
    if x.dtype.kind != "f" and str(label).lower() != "x":
        steps = np.diff(x.astype(np.int64))
        if (steps == 1).all() or (steps == -1).all():
            return None
        if label is None and not (has_domain and _is_monotonic(x)):
            raise InputError(f"the index of {name} may hold positions, or row numbers. {remedy}")
    if not np.isfinite(x).all():
        raise InputError(f"{name} has a coordinate that is not finite")
    return x.astype(np.float64)


def plane_of(name: str, data: Any) -> tuple[Any, Grid]:
    """Its values over rising y and x, and those coordinates. A plain array has none."""
    remedy = "Give a DataArray over x and y, or .to_numpy() for an array over (y, x)."
    if hasattr(data, "iloc"):
        raise InputError(f"{name} does not say which of its axes is x. {remedy}")
    if not hasattr(data, "coords"):
        return data, {}
    along = {str(key).lower(): each for key, each in data.coords.items() if each.ndim}
    dims = {str(dim).lower(): dim for dim in data.dims}
    dims |= {key: each.dims[0] for key, each in along.items() if each.ndim == 1}
    if not {"x", "y"} <= dims.keys() or {dims["x"], dims["y"]} != set(data.dims):
        raise InputError(f"{name} lies along {listing(data.dims)}, not along x and y. {remedy}")
    values, grid = np.asarray(data.transpose(dims["y"], dims["x"])), {}
    for at, axis in enumerate("yx" if along else ""):
        if axis not in along or along[axis].ndim != 1 or along[axis].dtype.kind not in "fiu":
            raise InputError(f"{name} needs a coordinate {axis}, with a number for each place "
                             "along that axis")
        order = np.argsort(np.asarray(along[axis]))
        points = np.asarray(along[axis], dtype=np.float64)[order]
        if not rises_evenly(points):
            raise InputError(f"{name}: two dimensions take evenly spaced coordinates, two or more "
                             f"a side, and its {axis} is not so. Interpolate it first.")
        values, grid[axis] = values.take(order, at), np.linspace(points[0], points[-1], len(points))
    return values, grid


def _is_monotonic(x: Any) -> bool:
    return bool((x[1:] >= x[:-1]).all() or (x[1:] <= x[:-1]).all())


def is_evenly_spaced(x: Floats) -> bool:
    steps = np.diff(np.sort(x))
    return len(steps) > 0 and bool(np.ptp(steps) < 0.01 * steps.mean())


def write_values(folder: str, column: str, grid: Grid, values: Floats, version: str) -> Path:
    """A file for -init_file."""
    if "y" in grid:
        write_state(path := Path(folder, "given.h5"), grid, {column: values}, version)
        return path
    path, x = Path(folder, "given.csv"), grid["x"]
    # The order of two rows at one x says which is the left side of their jump.
    order = np.arange(len(x)) if _is_monotonic(x) else np.argsort(x, kind="stable")
    with trying_to(f"write {path}"), path.open("w", encoding="utf-8") as file:
        file.write(f"x,{column}\n")
        file.writelines(f"{at!r},{value!r}\n"
                        for at, value in zip(x[order].tolist(), values[order].tolist()))
    return path


def ends_as_table(x: Floats, is_periodic: bool) -> list[str]:
    """A table's rule finds round ends, and tells points on the ends from the centres of cells."""
    with scratch_folder() as folder:
        found = describe({"model": "xin-jin", "scheme": "first-order", "max_steps": 0,
                          "init_file": write_values(folder, "u", {"x": x}, 0 * x, ""),
                          "bc": "periodic" if is_periodic else "outflow"}).options
    return [found[end] for end in ends_of("x")]


def renamed(message: str, table: Path, name: str) -> str:
    """In terms of what the user gave."""
    message = re.sub(re.escape(str(table)) + r"(, line \d+)?", name, message)
    return message.replace(" in column u", "")


def on_grid(name: str, own: Grid, values: Floats, case: Description) -> Floats:
    """A run of no steps puts them there, as the field of a model that admits any value."""
    run: Options = {option: case.options[option]
                    for option in [*(CELLS[axis] for axis in own), *ends_of(own)]}
    for side in ("bc_left", "bc_right", "bc_bottom", "bc_top")[:2 * len(own)]:
        run[side] = "periodic" if case.options[side] == "periodic" else "outflow"
    run |= {"model": "xin-jin-2d", "init_w": 0} if "y" in own else {"model": "xin-jin"}
    with scratch_folder() as folder:
        table, answer = write_values(folder, "u", own, values, case.version), Path(folder, "u.h5")
        job = finished(words_of({**run, "init_file": table, "init_v": 0, "scheme": "first-order",
                                 "max_steps": 0, "output": answer, "quiet": True}))
        for message in job.take_messages():
            # The file is ours, so it has no options to compare.
            if str(table) in message and "this run differs" not in message:
                pass_on(renamed(message, table, name))
        if error := job.error():
            raise type(error)(renamed(str(error), table, name))
        with h5py.File(answer, "r", locking=False) as file:
            return np.asarray(file["u"][0], dtype=np.float64)
