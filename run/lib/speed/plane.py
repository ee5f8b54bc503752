"""What a smooth cell costs in two dimensions, in time and in memory."""
import math

import program

from .bench import Bench, Measure, Samples, digits
from .peer import STIFF, plane_variants

STATE_BYTES_A_CELL = 4 * 8
# A single sine each: a large grid would spend longer on richer formulas than on its steps.
_PERIODIC = ("-bc", "periodic", "-final_time", 1e3)
_RIPPLE = "1+0.2*sin(2*pi*(x+y))"
_FLOW = (*_PERIODIC, "-init_rho", _RIPPLE, "-init_velocity_x", 0.3, "-init_velocity_y", 0.2)
GAS = ("-model", "euler-2d", *_FLOW, "-init_pressure", 1)
GAS_ON_A_LINE = ("-model", "euler", *_PERIODIC, "-init_rho", "1+0.2*sin(2*pi*x)",
                 "-init_velocity", 0.3, "-init_pressure", 1)
RELAXING = {"xin-jin-2d": (*_PERIODIC, "-init_u", _RIPPLE), "broadwell-2d": _FLOW}


def _side(bench: Bench, full: int) -> int:
    return math.isqrt(bench.cells(full**2))


def _nanoseconds(rate: Samples) -> Samples:
    return rate.map(lambda millions: 1e3 / millions)


def _peers(bench: Bench, side: int) -> dict[str, Measure]:
    """On the vortex, for about ten steps."""
    def rate(problem: str) -> Measure:
        return lambda: 1e-6 * side**2 * (done := run(problem, side, 48 / side)).steps / done.seconds

    if not bench.peer:
        return {}
    run = bench.peer.run
    return {name: rate(problem) for name, problem in plane_variants("vortex").items()}


def cell_cost(bench: Bench) -> None:
    side = _side(bench, 1000)
    rivals = {
        f"euler, on {side**2} cells": bench.rate(side**2, *GAS_ON_A_LINE),
        "euler-2d": bench.rate(side, *GAS, dimensions=2, updates=1e8),
        "euler-2d, cat4-ua": bench.rate(side, *GAS, "-scheme", "cat4-ua", dimensions=2,
                                        updates=3e7),
        **{model: bench.rate(side, "-model", model, *data, "-epsilon", STIFF, dimensions=2,
                             updates=1e8) for model, data in RELAXING.items()},
        **_peers(bench, side)}
    rates = bench.compare(*rivals.values())
    line, plane = rates[:2]
    bench.table(f"A smooth cell on {side}² cells",
                ["solver", "million cell updates a second", "nanoseconds", "cost, over euler's",
                 "over euler-2d's"],
                ([name, rate, _nanoseconds(rate), "" if rate is line else line / rate,
                  "" if rate is plane else plane / rate] for name, rate in zip(rivals, rates)))


def _grid_sizes(bench: Bench) -> None:
    peaks: dict[int, float] = {}

    def nanoseconds(side: int, steps: int) -> Measure:
        def measure() -> float:
            done = program.summary(*GAS, "-cells", side, "-max_steps", steps, "-output", "none")
            peaks[side] = max(peaks.get(side, 0), done["peak_memory_bytes"])
            return 1e9 / float(done["cell_updates_per_second"])
        return measure

    small, large = _side(bench, 1000), _side(bench, 10000)
    costs = bench.compare(nanoseconds(small, bench.steps(small**2, 1e8)), nanoseconds(large, 8))
    bench.table("A smooth cell of euler-2d, by the size of the grid",
                ["cells", "nanoseconds", "over the first", "peak memory (GB)",
                 "over two copies of the state"],
                ([f"{side}²", cost, "" if side == small else cost / costs[0],
                  digits(peaks[side] / 1e9),
                  digits(peaks[side] / (2 * STATE_BYTES_A_CELL * side**2))]
                 for side, cost in zip((small, large), costs)))


def size(bench: Bench) -> None:
    _grid_sizes(bench)
    side = _side(bench, 2000)
    bench.contest("Two ranks, in million cell updates a second of euler-2d",
                  ["cells", "2 ranks", "1 rank", "2 ranks / 1"],
                  [[f"{side}²", *(bench.rate(side, *GAS, dimensions=2, ranks=ranks)
                                  for ranks in (2, 1))]])
