"""An array or a function as finite numbers on a grid."""
import inspect
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from .errors import InputError, listing
from .files.envelope import Floats
from .files.state_file import Grid
from .labelled_data import coordinates_of


def is_function(value: Any) -> bool:
    return callable(value) or bool(getattr(value, "free_symbols", None))


def shape_of(grid: Grid) -> tuple[int, ...]:
    return tuple(map(len, grid.values()))


def sampled(name: str, data: Any, grid: Grid) -> Floats:
    if is_function(data):
        function = _as_callable(name, data, sorted(grid))
        data = (_of_plane(name, function, grid["x"], grid["y"]) if "y" in grid
                else _of_line(name, function, grid["x"]))
    elif isinstance(data, (list, tuple)) and len({np.shape(entry) for entry in data}) > 1:
        raise InputError(f"the entries of {name} differ in their shape")
    values: Any = np.asanyarray(data)
    shape = shape_of(grid)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{name} must give real numbers, not {values.dtype}")
    if values.shape not in (shape, ()):
        wanted = f"the shape (cells_y, cells) = {shape}" if "y" in grid else f"{shape[0]} cells"
        raise InputError(f"{name} has the shape {values.shape}, and the grid has {wanted}")
    is_masked = getattr(values, "mask", False)
    floats = np.broadcast_to(np.where(is_masked, np.nan, values).astype(np.float64), shape)
    if not np.isfinite(floats).all():
        cell = dict(zip(grid, np.unravel_index(np.isfinite(floats).argmin(), shape)))
        place = listing(f"{axis} = {grid[axis][cell[axis]]:.9g}" for axis in sorted(grid))
        raise InputError(f"{name} is not finite at {place}")
    return np.ascontiguousarray(floats)


def _as_callable(name: str, function: Any, axes: list[str]) -> Any:
    if not (symbols := {str(each): each for each in getattr(function, "free_symbols", ())}):
        if not _takes(function, len(axes)):
            raise InputError(f"{name} must be a function of {' and '.join(axes)}, since the model "
                             f"has {len(axes)} dimension(s)")
        return function
    if len(symbols) < len(function.free_symbols) or not symbols.keys() <= set(axes):
        raise InputError(f"{name} may depend only on {' and '.join(axes)}, and has "
                         f"{listing(function.free_symbols)}")
    import sympy  # optional, but the caller has it
    return sympy.lambdify([symbols.get(axis, sympy.Dummy()) for axis in axes], function)


def _takes(function: Any, count: int) -> bool:
    if isinstance(function, np.ufunc):  # np.sin would take y for its output
        return function.nin == count
    try:
        with suppress(ValueError):  # some built-in functions have no signature
            inspect.signature(function, follow_wrapped=False).bind(*range(count))
    except TypeError:
        return False
    return True


def _of_arrays(function: Any, *points: Floats) -> Any:
    """None if it has `if` or math.sin, and takes one number at a time."""
    try:
        return function(*points)
    except (TypeError, ValueError):
        return None


def _of_plane(name: str, function: Any, x: Floats, y: Floats) -> Any:
    values = _of_arrays(function, *np.meshgrid(x, y))
    if np.ndim(values) == 0:  # one number may be a constant, or the norm of all points
        each = np.array([[function(at, height) for at in x.tolist()] for height in y.tolist()])
        return each if values is None else _checked(name, each, values)
    if hasattr(values, "coords") or hasattr(values, "iloc"):
        raise InputError(f"{name} returns values with axes of their own. Give them directly, "
                         "without the function.")
    return values


def _of_line(name: str, function: Any, x: Floats) -> Any:
    if (values := _of_arrays(function, x.copy())) is None:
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
    return _checked(name, values.reshape(len(x)) if values.size == len(x) else values, of_all)


def _checked(name: str, values: Any, of_all: Any) -> Any:
    """The values at single points, unless they show that it meant its one number for all."""
    first = values.flat[0]
    is_flat = values.dtype.kind in "fiub" and (values == first).all()
    if is_flat and not np.allclose(first, of_all, rtol=1e-12, atol=0):
        raise InputError(f"{name} gives {of_all} for the array of all centres, and {first} for "
                         "each alone. Give the number itself, or return a value for each centre.")
    return values
