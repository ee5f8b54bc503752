"""Initial data and coefficients from arrays and functions. They go through -init_file."""
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .description import Description, describe
from .errors import InputError, listing
from .files.envelope import Floats
from .files.state_file import write_state
from .job import scratch_folder
from .keywords import Options, reads_more_options
from .labelled_data import coordinates_of, is_evenly_spaced, on_grid, renamed, write_table
from .progress import pass_on

_PREFIX = "init_"
_FEWEST_CELLS = 4


def is_function(value: Any) -> bool:
    return callable(value) or bool(getattr(value, "free_symbols", None))


def is_data(name: str, value: Any) -> bool:
    if name == "epsilon":
        # To a sweep, a plain array of them is an axis.
        is_labelled = hasattr(value, "coords") or hasattr(value, "iloc")
        return is_function(value) or is_labelled and np.ndim(value) > 0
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
        arrays = {name: data for name, data in self.given.items() if not is_function(data)}
        self._coordinates = {name: x for name, data in arrays.items()
                             if (x := coordinates_of(name, data, "x_max" in options)) is not None}
        lengths = [_length(name, data) for name, data in arrays.items()
                   if name not in self._coordinates]
        lengths += [len(x) for x in self._coordinates.values()
                    if len(x) >= _FEWEST_CELLS and is_evenly_spaced(x)]
        if lengths and not reads_more_options(options) and "da_grid_x" not in options:
            self._options.setdefault("cells", lengths[0])
        self.description = describer({**self._options, **dict.fromkeys(self.given, 0)})
        if "init_file" in self.description.options:
            raise InputError(f"{listing(self.given)} cannot be an array or a function beside the "
                             "-init_file of the options file")
        if self._coordinates and not {"x_min", "x_max"} <= options.keys():
            self._take_domain(describer)
        self.cells = int(self.description.options["cells"])

    def _take_domain(self, describer: Callable[[Options], Description]) -> None:
        """An end that nothing sets comes from the first coordinates, as it would from a table."""
        name, x = next(iter(self._coordinates.items()))
        case = {**self._options, **dict.fromkeys(self.given, 0)}
        with scratch_folder() as folder:
            table = Path(folder, "values.csv")
            write_table(table, self.description.fields[0], x, np.zeros_like(x))
            try:
                found = describer({**case, "init_file": table}).options
            except InputError as error:
                raise InputError(renamed(str(error), table, name)) from None
        ends = {end: found[end] for end in ("x_min", "x_max")}
        if not ends.items() <= self.description.options.items():
            pass_on(f"the domain is [{ends['x_min']}, {ends['x_max']}], to fit the coordinates "
                    f"of {name}")
            self._options |= ends
            self.description = describer({**case, **ends})

    def centres(self, cells: int) -> Floats:
        low, high = (float(self.description.options[end]) for end in ("x_min", "x_max"))
        return np.asarray(low + (np.arange(cells) + 0.5) * ((high - low) / cells), dtype=np.float64)

    def columns(self, x: Floats) -> dict[str, Floats]:
        variables = self.description.fields + self.description.quantities
        spelling = {_PREFIX + variable.lower(): variable for variable in variables}
        spelling |= {f"coef_{name.lower()}": name for name in self.description.coefficients}
        spelling["epsilon"] = "epsilon"
        return {spelling[name]: self._column(name, x) for name in self.given}

    def _column(self, name: str, x: Floats) -> Floats:
        if (own := self._coordinates.get(name)) is None:
            return _values(name, self.given[name], x)
        values = _values(name, self.given[name], own)
        return on_grid(name, own, values, self.description)

    def write(self, path: Path, x: Floats, columns: dict[str, Floats]) -> Options:
        """Returns the options of the run."""
        write_state(path, x, columns, self.description.version)
        # The file would displace a problem's formulas, and set the domain.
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
        values = function(x.copy())
    except (TypeError, ValueError):  # it has `if` or math.sin, and takes one number at a time
        values = None
    if values is None:
        return [function(point) for point in x.tolist()]
    own = coordinates_of(name, values)
    if own is not None and not (own.shape == x.shape and np.abs(own - x).max() < 1e-6 * np.ptp(x)):
        raise InputError(f"{name} returns values at other points than it is given. Give them "
                         "directly, without the function.")
    return values if np.ndim(values) > 0 else _pointwise(name, function, x, values)


def _pointwise(name: str, function: Any, x: Floats, of_all: Any) -> Any:
    """It gave one number for all of x: it is a constant, or takes x for the vector of one point."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of NumPy, for math.sin([x])
            values = np.array([function(point) for point in x.copy().reshape(-1, 1)])
    except IndexError:  # such as x[1] - x[0], which is no function of one point
        return of_all
    values = values.reshape(len(x)) if values.size == len(x) else values
    is_flat = values.dtype.kind in "fiub" and (values == values[0]).all()
    if is_flat and not np.allclose(values[0], of_all, rtol=1e-12, atol=0):
        raise InputError(f"{name} gives {of_all} for the array of all centres, and {values[0]} for "
                         "each alone. Give the number itself, or return a value for each centre.")
    return values
