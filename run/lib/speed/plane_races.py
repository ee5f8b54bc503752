"""The time that catmood and a peer need for a flow in two dimensions."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

import program
from catmood.files.envelope import Floats

from . import radial
from .bench import Bench
from .fitting import Search, Solve, Truth
from .peer import plane_variants

LONGEST_SECONDS = 20
# On half as many, the density differs by 2e-5 in the mean.
RINGS = 16000


@dataclass(frozen=True)
class Race:
    problem: str
    final_time: float
    scheme: str = "cat2-ua"
    # More options, for so many cells a side.
    data: Callable[[int], tuple[object, ...]] = lambda cells: ()

    def solvers(self, bench: Bench) -> dict[str, Solve]:
        def ours(cells: int, path: Path | None) -> float:
            return float(program.summary(
                "-problem", self.problem, *self.data(cells), "-final_time", self.final_time,
                "-scheme", self.scheme, "-cells", cells, "-output", path or "none",
                "-overwrite")["solve_seconds"])

        def theirs(problem: str) -> Solve:
            return lambda cells, path: run(problem, cells, self.final_time, path).seconds

        if not bench.peer:
            return {self.scheme: ours}
        run = bench.peer.run
        return {self.scheme: ours,
                **{name: theirs(problem) for name, problem in plane_variants(self.problem).items()}}


def _averaged_disc(cells: int) -> tuple[object, ...]:
    """A ramp as wide as a cell stands for the jump's average, and leaves no staircase."""
    inside = f"max(0, min(1, 0.5 + ({radial.RADIUS} - sqrt(x^2 + y^2))*{cells}))"
    return ("-init_rho", f"0.125 + 0.875*{inside}", "-init_pressure", f"0.1 + 0.9*{inside}")


def _vortex_density(time: float, cells: int) -> Floats:
    """At the centres, where both solvers take their initial data."""
    x = ((np.arange(cells) + 0.5) * 16 / cells - time) % 16 - 8
    return np.ravel((1 - 25 / (28 * np.pi**2) * np.exp(1 - x**2 - x[:, None]**2))**2.5)


def _four_shocks(bench: Bench) -> None:
    cells = 20 if bench.report.quick else 400
    solvers = Race("four-shocks", 0.3).solvers(bench)
    seconds = bench.compare(*(partial(solve, cells, None) for solve in solvers.values()))
    bench.table(f"four-shocks on {cells}² cells", ["solver", "seconds", "over catmood"],
                ([name, own, "" if own is seconds[0] else own / seconds[0]]
                 for name, own in zip(solvers, seconds)))


def _to_error(bench: Bench, race: Race, goal: float, truth: Truth) -> None:
    path = bench.report.data_file("plane", suffix=".csv")
    searches = {name: Search(race.problem, goal, solve, truth, dimensions=2, path=path,
                             patience=bench.longest_run(LONGEST_SECONDS))
                for name, solve in race.solvers(bench).items()}
    fits = [search.approach(20 if bench.report.quick else 100) for search in searches.values()]
    seconds = bench.compare(*map(Search.timer, searches.values(), fits))
    bench.table(f"Time to a mean error of {goal:.1e} in the density of {race.problem}",
                ["solver", "cells a side", "seconds", "over catmood", "errors on the way"],
                ([name, fit, own, "" if own is seconds[0] else own / seconds[0],
                  ", ".join(f"{error:.2e} on {cells}²" for cells, error in search.errors.items())]
                 for (name, search), fit, own in zip(searches.items(), fits, seconds)))


def races(bench: Bench) -> None:
    _four_shocks(bench)
    rings, time = (500, 1) if bench.report.quick else (RINGS, 16)
    exact = radial.Explosion(rings, bench.report.data_file("radial", str(rings), suffix=".npy"))
    _to_error(bench, Race("explosion", radial.FINAL_TIME, data=_averaged_disc), 3.4e-4,
              cache(exact.density))
    _to_error(bench, Race("vortex", time, "cat4-ua"), 1e-5, partial(_vortex_density, time))
