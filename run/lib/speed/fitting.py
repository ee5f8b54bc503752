"""Finds the grid on which a solver reaches an error, and the time that it takes there."""
import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import program
from catmood.files.envelope import Floats

from .bench import Measure

# Takes the cells a side and a file for the result, if any. Returns the time loop's seconds.
Solve = Callable[[int, Path | None], float]
# The density on a grid with so many cells a side, row after row.
Truth = Callable[[int], Floats]


def read_density(path: Path, cells: int) -> Floats:
    try:
        with path.open() as file:
            column = [name.strip() for name in file.readline().split(",")].index("rho")
            density: Floats = np.loadtxt(file, delimiter=",", usecols=column)
        if density.shape == (cells,) and np.isfinite(density).all():
            return density
    except (ValueError, IndexError):
        pass
    raise program.ProgramError(f"{path} should have a column rho with {cells} numbers")


@dataclass(frozen=True)
class Fit:
    """The goal needs `cells` a side. The grid `nearest` is the one to time."""

    cells: float
    nearest: int

    def __str__(self) -> str:
        return f"{self.cells:.0f}{', extrapolated' if self.cells > self.nearest else ''}"


class Search:
    """For the mean error `goal` of one solver. No run starts that would outlast `patience`."""

    def __init__(self, name: str, goal: float, solve: Solve, truth: Truth, *, dimensions: int,
                 path: Path, patience: float) -> None:
        self._name, self._goal, self._solve, self._truth = name, goal, solve, truth
        self._dimensions, self._path, self._patience = dimensions, path, patience
        self.errors: dict[int, float] = {}
        self._seconds: dict[int, float] = {}

    def bisect(self, cells: int) -> Fit:
        """Doubles the grid until the error is met, and then bisects. If the runs get too long
        first, it extrapolates."""
        self._error(cells)
        while self._error(cells := 2 * cells) > self._goal and self._affords(2 * cells, cells):
            pass
        fit = self._along_order(cells)
        if self.errors[cells] > self._goal:
            return fit
        # Even grids only, which have Sod's jump on a face.
        grids = range(cells // 2 if self.errors[cells // 2] > self._goal else 10, cells + 1, 10)
        enough = grids[bisect.bisect_left(grids[:-1], True,
                                          key=lambda grid: self._error(grid) <= self._goal)]
        return Fit(enough, enough)

    def approach(self, cells: int) -> Fit:
        """For runs too dear to bisect: goes to the grid that the order predicts, or to twice the
        last. The order may change on the way, so only a grid that ran counts as enough."""
        self._error(cells)
        cells *= 2
        while True:
            fit = self._along_order(cells)
            guess = min(2 * cells, 10 * math.ceil(fit.cells / 10))
            if self.errors[cells] <= self._goal:
                enough = guess if guess < cells and self._error(guess) <= self._goal else cells
                return Fit(enough, enough)
            if not self._affords(guess, cells):
                return fit
            cells = guess

    def timer(self, fit: Fit) -> Measure:
        return lambda: self._solve(fit.nearest, None) * self._cost(fit.cells / fit.nearest)

    def _cost(self, refinement: float) -> float:
        """The steps grow with the cells of a side."""
        return refinement ** (self._dimensions + 1)

    def _affords(self, cells: int, known: int) -> bool:
        return self._seconds[known] * self._cost(cells / known) < self._patience

    def _error(self, cells: int) -> float:
        if cells not in self.errors:
            self._seconds[cells] = self._solve(cells, self._path)
            density = read_density(self._path, cells**self._dimensions)
            self.errors[cells] = float(np.abs(density - self._truth(cells)).mean())
        return self.errors[cells]

    def _along_order(self, cells: int) -> Fit:
        """The order is taken against a grid of at most half the cells: a closer one is noisy."""
        coarse = max(grid for grid in self.errors if 2 * grid <= cells)
        error = self._error(cells)
        if not 0 < error < self.errors[coarse] / 1.1:
            raise program.ProgramError(
                f"the error on {self._name} does not fall: {list(self.errors.values())}")
        order = math.log(self.errors[coarse] / error, cells / coarse)
        return Fit(cells * (error / self._goal) ** (1 / order), cells)
