"""The axes of a sweep, and how a value is found on one."""
import math
import numbers
import pickle
from typing import Any

import numpy as np

from .errors import InputError
from .initial_data import is_data
from .keywords import Options

Axes = dict[str, list[Any]]

MOST_CASES = 100_000
_ROUNDINGS = 16


def axes_of(options: Options) -> Axes:
    given = {name: value for name, value in options.items() if isinstance(value, (list, range))
             or isinstance(value, np.ndarray) and value.ndim == 1 and not is_data(name, value)}
    lengths = {name: _length(values) for name, values in given.items()}
    for name, length in lengths.items():
        if length == 0:
            raise InputError(f"the axis {name} is empty")
    if (cases := math.prod(lengths.values())) > MOST_CASES:
        sizes = " x ".join(f"{length} of {name}" for name, length in lengths.items())
        raise InputError(f"the sweep has {cases} cases ({sizes}), and the limit is {MOST_CASES}")
    return {name: list(values) for name, values in given.items()}


def _length(values: Any) -> int:
    if isinstance(values, range):  # len() overflows on a very long one
        return max(0, -((values.start - values.stop) // values.step))
    return len(values)


def coordinate(value: Any, place: int) -> Any:
    """A number or a text that stands for a value of an axis."""
    if isinstance(value, (str, int, float, np.number)):
        return value
    return getattr(value, "name", None) or f"#{place}"


def picklable(value: Any, place: int) -> Any:
    """A value that pickle refuses, such as a lambda, gives way to its coordinate."""
    try:
        pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return coordinate(value, place)
    return value


def _precision_of(number: Any) -> float:
    return float(np.finfo(number).eps) if isinstance(number, np.floating) else math.ulp(1)


def meant_by(wanted: Any, axis: list[Any]) -> Any:
    """The number of the axis that differs from `wanted` by rounding alone; or else `wanted`."""
    values = [value for value in axis if isinstance(value, numbers.Real) and math.isfinite(value)]
    if not values or not isinstance(wanted, numbers.Real):
        return wanted
    points = np.array(values, dtype=np.float64)
    place = int(np.abs(points - float(wanted)).argmin())
    nearest: Any = values[place]
    rounding = _ROUNDINGS * max(_precision_of(nearest), _precision_of(wanted))
    # The points of a linspace are as exact as its ends. Those of a geomspace come from logarithms.
    steps, largest = np.diff(points), np.abs(points).max()
    is_even = len(steps) > 1 and np.ptp(steps) <= rounding * largest < np.abs(steps).min()
    size = largest if is_even else abs(nearest) * (1 + abs(math.log(abs(nearest) or 1)))
    return nearest if abs(points[place] - float(wanted)) <= rounding * size else wanted
