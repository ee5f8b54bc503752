"""Values that bring their own x: a DataArray or a Series. The program reads them as a table."""
import re
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .description import Description
from .errors import InputError, trying_to
from .files.envelope import Floats
from .job import finished, scratch_folder
from .keywords import Options, words_of
from .progress import pass_on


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


def _is_monotonic(x: Any) -> bool:
    return bool((x[1:] >= x[:-1]).all() or (x[1:] <= x[:-1]).all())


def is_evenly_spaced(x: Floats) -> bool:
    steps = np.diff(np.sort(x))
    return len(steps) > 0 and bool(np.ptp(steps) < 0.01 * steps.mean())


def write_table(path: Path, column: str, x: Floats, values: Floats) -> None:
    # The order of two rows at one x says which is the left side of their jump.
    order = np.arange(len(x)) if _is_monotonic(x) else np.argsort(x, kind="stable")
    with trying_to(f"write {path}"), path.open("w", encoding="utf-8") as file:
        file.write(f"x,{column}\n")
        file.writelines(f"{at!r},{value!r}\n"
                        for at, value in zip(x[order].tolist(), values[order].tolist()))


def renamed(message: str, table: Path, name: str) -> str:
    """In terms of what the user gave."""
    message = re.sub(re.escape(str(table)) + r"(, line \d+)?", name, message)
    return message.replace(" in column u", "")


def on_grid(name: str, x: Floats, values: Floats, case: Description) -> Floats:
    """A run of no steps puts them there, as the field of a model that admits any value."""
    grid: Options = {option: case.options[option] for option in ("cells", "x_min", "x_max")}
    grid["bc"] = "periodic" if case.options["bc_left"] == "periodic" else "outflow"
    with scratch_folder() as folder:
        table, answer = Path(folder, "values.csv"), Path(folder, "values.h5")
        write_table(table, "u", x, values)
        job = finished(words_of({**grid, "model": "xin-jin", "init_file": table, "init_v": 0,
                                 "scheme": "first-order", "max_steps": 0, "output": answer,
                                 "quiet": True}))
        for message in job.take_messages():
            if str(table) in message:
                pass_on(renamed(message, table, name))
        if error := job.error():
            raise type(error)(renamed(str(error), table, name))
        with h5py.File(answer, "r", locking=False) as file:
            return np.asarray(file["u"][0], dtype=np.float64)
