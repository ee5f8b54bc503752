"""The time that catmood and a peer need to reach a given error."""
import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import program
from catmood.files.envelope import Floats
from gallery.truths import fine_density

from .bench import Bench, Measure
from .peer import SHOCK_TESTS, Peer, contest_options

LONGEST_SECONDS = 3


@dataclass(frozen=True)
class Goal:
    problem: str
    final_time: float
    error: float
    # Of cat2-ua, besides the peer.
    rivals: tuple[str, ...]

    def options(self, cells: int) -> tuple[object, ...]:
        return (*contest_options(self.problem), "-final_time", self.final_time, "-cells", cells,
                "-overwrite")


RIVALS = {"imex-rk2": ("-scheme", "imex-rk2", "-cfl", 0.5), "-mood wide": ("-mood", "wide"),
          "cat4-ua": ("-scheme", "cat4-ua")}
# The goals with two digits are the errors of Clawpack classic on 1600 cells.
GOALS = (Goal("sod", 0.2, 3e-4, ("imex-rk2",)), Goal("sod", 0.2, 1e-4, ("-mood wide",)),
         Goal("sod", 0.2, 3e-5, ()), Goal("sod", 0.2, 3.3e-4, ()),
         Goal("blast-waves", 0.038, 3.1e-2, ()), Goal("shu-osher", 1.8, 3.5e-3, ()),
         Goal("broadwell-smooth", 0.3, 1e-6, ("imex-rk2", "cat4-ua")))

# Takes the cells and where to write the result, if anywhere. Returns the time loop's seconds.
Solve = Callable[[int, Path | None], float]


def _density(path: Path, cells: int) -> Floats:
    try:
        columns: Any = np.genfromtxt(path, delimiter=",", names=True)
        density: Floats = columns["rho"]
        if density.shape == (cells,) and np.isfinite(density).all():
            return density
    except (ValueError, IndexError):
        pass
    raise program.ProgramError(f"{path} should have a column rho with {cells} numbers")


def _truth(goal: Goal, path: Path) -> Callable[[int], Floats]:
    def exact(cells: int) -> Floats:
        program.run(*goal.options(cells), "-output", "none", "-exact_output", path)
        return _density(path, cells)

    if goal.problem == "sod":
        return exact
    if goal.problem in SHOCK_TESTS:
        return lambda cells: fine_density(goal.problem, cells)
    # The wave has no exact solution. This one is good to 1e-9, and so is its Fourier series.
    samples = 400
    program.run(*goal.options(samples), "-scheme", "petsc-ts", "-output", path)
    modes = np.fft.rfft(_density(path, samples))[:-1] / samples

    def resampled(cells: int) -> Floats:
        shift = np.exp(1j * np.pi * np.arange(len(modes)) * (1 / cells - 1 / samples))
        return np.fft.irfft(modes * shift, cells) * cells
    return resampled


@dataclass(frozen=True)
class Fit:
    """The goal needs `cells`. The time of the grid `nearest` scales to it with their square."""

    cells: float
    nearest: int

    def __str__(self) -> str:
        return f"{self.cells:.0f}{', extrapolated' if self.cells > self.nearest else ''}"


def _refine(goal: Goal, solve: Solve, truth: Callable[[int], Floats], path: Path,
            patience: float) -> Fit:
    """Doubles the grid until the error is met, and then bisects. If the runs get too long first, it
    extrapolates."""
    def error(cells: int) -> float:
        return float(np.abs(_density(path, cells) - truth(cells)).mean())

    def meets_goal(cells: int) -> bool:
        solve(cells, path)
        return error(cells) <= goal.error

    cells, errors, seconds = 100, list[float](), 0.0
    while len(errors) < 2 or errors[-1] > goal.error and 4 * seconds < patience:
        cells *= 2
        seconds = solve(cells, path)
        errors.append(error(cells))
    if not 0 < errors[-1] < errors[-2] / 1.1:
        raise program.ProgramError(f"the error on {goal.problem} does not fall: {errors}")
    if errors[-1] <= goal.error:
        # Even grids only, which have Sod's jump on a face.
        grids = range(cells // 2 if errors[-2] > goal.error else 10, cells + 1, 10)
        enough = grids[bisect.bisect_left(grids[:-1], True, key=meets_goal)]
        return Fit(enough, enough)
    order = math.log2(errors[-2] / errors[-1])
    return Fit(cells * (errors[-1] / goal.error) ** (1 / order), cells)


def _solvers(goal: Goal, peer: Peer | None) -> dict[str, Solve]:
    def ours(*scheme: object) -> Solve:
        return lambda cells, path: float(program.summary(
            *goal.options(cells), *scheme, "-output", path or "none")["solve_seconds"])

    solvers = {"cat2-ua": ours(), **{name: ours(*RIVALS[name]) for name in goal.rivals}}
    if peer:
        run = peer.run
        solvers["peer"] = lambda cells, path: run(
            goal.problem, cells, goal.final_time, path).seconds
    return solvers


def _timer(solve: Solve, fit: Fit) -> Measure:
    return lambda: solve(fit.nearest, None) * (fit.cells / fit.nearest) ** 2


def race(bench: Bench) -> None:
    rows: list[list[object]] = []
    patience = 0 if bench.report.quick else LONGEST_SECONDS
    path = bench.report.data_file("profile", suffix=".csv")
    for goal in (GOALS[0], GOALS[-1]) if bench.report.quick else GOALS:
        truth = _truth(goal, bench.report.data_file("truth", suffix=".csv"))
        solvers = _solvers(goal, bench.peer)
        fits = {name: _refine(goal, solvers[name], truth, path, patience) for name in solvers}
        seconds = bench.compare(*map(_timer, solvers.values(), fits.values()))
        error = f"{goal.error:.1e}".replace(".0", "")
        rows += [[goal.problem, error, name, fit, own,
                  "" if own is seconds[0] else own / seconds[0]]
                 for (name, fit), own in zip(fits.items(), seconds)]
    bench.table("Time to a given L1 error of the density",
                ["problem", "error", "solver", "cells", "seconds", "over cat2-ua"], rows)
