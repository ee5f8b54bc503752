"""The time that catmood and a peer need to reach a given error."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import program
from catmood.files.envelope import Floats
from gallery.truths import fine_density

from .bench import Bench
from .fitting import Search, Solve, Truth, read_density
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


def _truth(goal: Goal, path: Path) -> Truth:
    def exact(cells: int) -> Floats:
        program.run(*goal.options(cells), "-output", "none", "-exact_output", path)
        return read_density(path, cells)

    if goal.problem == "sod":
        return exact
    if goal.problem in SHOCK_TESTS:
        return lambda cells: fine_density(goal.problem, cells)
    # The wave has no exact solution. This one is good to 1e-9, and so is its Fourier series.
    samples = 400
    program.run(*goal.options(samples), "-scheme", "petsc-ts", "-output", path)
    modes = np.fft.rfft(read_density(path, samples))[:-1] / samples

    def resampled(cells: int) -> Floats:
        shift = np.exp(1j * np.pi * np.arange(len(modes)) * (1 / cells - 1 / samples))
        return np.fft.irfft(modes * shift, cells) * cells
    return resampled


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


def race(bench: Bench) -> None:
    rows: list[list[object]] = []
    patience = bench.longest_run(LONGEST_SECONDS)
    path = bench.report.data_file("profile", suffix=".csv")
    for goal in (GOALS[0], GOALS[-1]) if bench.report.quick else GOALS:
        truth = _truth(goal, bench.report.data_file("truth", suffix=".csv"))
        searches = {name: Search(goal.problem, goal.error, solve, truth, dimensions=1, path=path,
                                 patience=patience)
                    for name, solve in _solvers(goal, bench.peer).items()}
        fits = {name: search.bisect(200) for name, search in searches.items()}
        seconds = bench.compare(*map(Search.timer, searches.values(), fits.values()))
        error = f"{goal.error:.1e}".replace(".0", "")
        rows += [[goal.problem, error, name, fit, own,
                  "" if own is seconds[0] else own / seconds[0]]
                 for (name, fit), own in zip(fits.items(), seconds)]
    bench.table("Time to a given L1 error of the density",
                ["problem", "error", "solver", "cells", "seconds", "over cat2-ua"], rows)
