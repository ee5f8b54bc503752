"""A logarithmic axis with places for 0, infinity and formulas."""
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .labels import value_text
from .style import literal

_MOST_DECADE_TICKS = 5


class ExtendedLogAxis:
    def __init__(self, values: Iterable[float | str]) -> None:
        distinct = list(dict.fromkeys(values))
        self._places: dict[float | str, float] = {
            value: math.log10(float(value)) for value in distinct if self._is_ordinary(value)}
        self._ticks: dict[float, str] = {}
        self._breaks: list[float] = []
        left, right, gap = 0.0, 0.0, 1.0
        if self._places:
            left = math.floor(min(self._places.values()))
            right = math.ceil(max(self._places.values()))
            stride = math.ceil((right - left + 1) / _MOST_DECADE_TICKS)
            self._ticks = {power: f"$10^{{{power}}}$" for power in range(right, left - 1, -stride)}
            gap = max(0.5, (right - left) / 5)
        if 0.0 in distinct:
            self._place_apart(0.0, left, -gap)
        elif not self._places:
            right -= gap
        if math.inf in distinct:
            right = self._place_apart(math.inf, right, gap)
        for formula in (value for value in distinct if isinstance(value, str)):
            right = self._place_apart(formula, right, 1.6 * gap)
        self._margin = gap * (0.8 if any(isinstance(value, str) for value in distinct) else 0.4)

    def label(self, axes: Axes, name: str) -> None:
        axes.set_xticks(list(self._ticks), list(self._ticks.values()))
        axes.set_xlabel(name)
        ends = [*self._ticks, *self._places.values()]
        axes.set_xlim(min(ends) - self._margin, max(ends) + self._margin)
        for place in self._breaks:
            if min(ends) < place:
                axes.axvline(place, color="0.6", linewidth=0.7, linestyle=":")

    def plot(self, axes: Axes, points: Sequence[tuple[float | str, float]],
             style: Mapping[str, Any]) -> Artist:
        """No line crosses a break in the axis, where its slope would mean nothing."""
        path: list[tuple[float, float]] = []
        for value, y in sorted(points, key=lambda point: self._places[point[0]]):
            point, gap = (self._places[value], y), (math.nan, math.nan)
            path += [point] if self._is_ordinary(value) else [gap, point, gap]
        return axes.plot([x for x, _ in path], [y for _, y in path], **style)[0]

    @staticmethod
    def _is_ordinary(value: float | str) -> bool:
        return not isinstance(value, str) and 0 < value < math.inf

    def _place_apart(self, value: float | str, edge: float, offset: float) -> float:
        self._places[value] = edge + offset
        self._ticks[edge + offset] = literal(value_text(value), 12)
        self._breaks.append(edge + offset / 2)
        return edge + offset
