"""Initial data and coefficients from arrays and functions. They go through -init_file."""
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .description import Description, describe
from .errors import InputError, listing
from .files.envelope import Floats
from .files.state_file import write_state
from .keywords import Options, reads_more_options

_PREFIX = "init_"


def is_function(value: Any) -> bool:
    return callable(value) or bool(getattr(value, "free_symbols", None))


def is_data(name: str, value: Any) -> bool:
    if name == "epsilon":
        return is_function(value)  # to a sweep, an array of them is an axis
    if not name.startswith((_PREFIX, "coef_")) or isinstance(value, (str, os.PathLike)):
        return False
    if isinstance(value, (list, tuple)):
        return not any(isinstance(item, str) for item in value)
    return is_function(value) or np.ndim(value) > 0


class InitialData:
    """Takes the arrays and functions out of the options. There must be some."""

    def __init__(self, options: Options, describer: Callable[[Options], Description] = describe):
        self.given = {name: value for name, value in options.items() if is_data(name, value)}
        for other in ("init_file", "restart"):
            if other in options:
                raise InputError(f"{listing(self.given)} cannot be an array or a function "
                                 f"beside {other}")
        self._options = {name: value for name, value in options.items() if name not in self.given}
        lengths = [_length(*option) for option in self.given.items() if not is_function(option[1])]
        if lengths and not reads_more_options(options) and "da_grid_x" not in options:
            self._options.setdefault("cells", lengths[0])
        self.description = describer({**self._options, **dict.fromkeys(self.given, 0)})
        if "init_file" in self.description.options:
            raise InputError(f"{listing(self.given)} cannot be an array or a function beside the "
                             "-init_file of the options file")
        self.cells = int(self.description.options["cells"])

    def centres(self, cells: int) -> Floats:
        low, high = (float(self.description.options[end]) for end in ("x_min", "x_max"))
        return np.asarray(low + (np.arange(cells) + 0.5) * ((high - low) / cells), dtype=np.float64)

    def columns(self, x: Floats) -> dict[str, Floats]:
        variables = self.description.fields + self.description.quantities
        spelling = {_PREFIX + variable.lower(): variable for variable in variables}
        spelling |= {f"coef_{name.lower()}": name for name in self.description.coefficients}
        spelling["epsilon"] = "epsilon"
        return {spelling[name]: _values(name, data, x) for name, data in self.given.items()}

    def write(self, path: Path, x: Floats, columns: dict[str, Floats]) -> None:
        write_state(path, x, columns, self.description.version)

    def options(self, path: Path) -> Options:
        """Those of the run. The file would displace a problem's formulas, and set the domain."""
        kept = {name: value for name, value in self.description.options.items()
                if name.startswith(_PREFIX) and name not in self.given
                or name in ("x_min", "x_max")}
        tables = {name: "table" for name in self.given if not name.startswith(_PREFIX)}
        return {**self._options, **kept, **tables, "init_file": path}


def _length(name: str, array: Any) -> int:
    if any(np.ndim(entry) for entry in array[:1]):
        raise InputError(f"{name} must have one dimension, with a number for each cell")
    return len(array)


def _values(name: str, data: Any, x: Floats) -> Floats:
    values: Any = np.asanyarray(_evaluated(name, data, x) if is_function(data) else data)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{name} must give real numbers, not {values.dtype}")
    if values.shape not in (x.shape, ()):
        raise InputError(f"{name} has the shape {values.shape}, and the grid has {len(x)} cells")
    is_masked = getattr(values, "mask", False)
    floats = np.broadcast_to(np.where(is_masked, np.nan, values).astype(np.float64), x.shape)
    if not np.isfinite(floats).all():
        raise InputError(f"{name} is not finite at x = {x[np.isfinite(floats).argmin()]:.9g}")
    return np.ascontiguousarray(floats)


def _evaluated(name: str, function: Any, x: Floats) -> Any:
    if symbols := list(getattr(function, "free_symbols", ())):
        if list(map(str, symbols)) != ["x"]:
            raise InputError(f"{name} may depend only on x, and has {listing(symbols)}")
        import sympy  # optional, but the caller has it
        function = sympy.lambdify(symbols, function)
    try:
        return function(x.copy())
    except (TypeError, ValueError):  # it has `if` or math.sin, and takes one number at a time
        pass
    return [function(point) for point in x.tolist()]
