"""Cell updates a second of the real program, with the default scheme unless another is named."""
from concurrent.futures import ThreadPoolExecutor

import program

from .bench import Bench, Measure
from .kernels import kernel_rate
from .peer import SHOCK_TESTS, STIFF, contest_options

SMOOTH = ("xin-jin-smooth", "broadwell-smooth")
SHOCKED = ("xin-jin-box", "broadwell-riemann-1", "sod", "euler-heat-riemann")
GASES = ("sod", "euler-heat-riemann")
UNIT = "in million cell updates a second"


def _peer(bench: Bench, problem: str, cells: int, final_time: float | None = None) -> list[Measure]:
    """If there is one. By default it runs for as much of catmood's time as takes a few seconds."""
    if not bench.peer:
        return []
    run = bench.peer.run
    span = final_time or program.summary(*contest_options(problem), "-cells", cells, "-output",
                                         "none", "-max_steps", bench.steps(cells, 5e7))["time"]
    return [lambda: 1e-6 * cells * (done := run(problem, cells, span)).steps / done.seconds]


def _whole_run(bench: Bench, cells: int, *case: object) -> Measure:
    end = ("-max_steps", 8) if bench.report.quick else ()
    return lambda: 1e-6 * float(
        program.summary(*case, "-cells", cells, *end, "-output", "none")["cell_updates_per_second"])


def _header(bench: Bench, *schemes: str) -> list[str]:
    return ["problem", "cells", *schemes, *(["peer", "cat2-ua / peer"] if bench.peer else [])]


def rivals(bench: Bench) -> None:
    bench.contest(f"Throughput, {UNIT}", _header(bench, "cat2-ua", "imex-rk2"), (
        [name, cells, *(bench.rate(cells, *contest_options(name), "-scheme", scheme)
                        for scheme in ("cat2-ua", "imex-rk2")), *_peer(bench, name, cells)]
        for name in ("broadwell-smooth", "sod") for cells in (4096, bench.cells(10**6))),
        ratio=bool(bench.peer))


def small_grids(bench: Bench) -> None:
    bench.contest(f"Shocks on small grids, {UNIT}", _header(bench, "cat2-ua"), (
        [name, cells, _whole_run(bench, cells, "-problem", name), *_peer(bench, name, cells, end)]
        for name, end in SHOCK_TESTS.items() for cells in (400, 3200)), ratio=bool(bench.peer))


def flagged(bench: Bench) -> None:
    """A contact in every eighth cell, with sound that crosses them."""
    rows = []
    for cells in (bench.cells(2**14), bench.cells(2**18)):
        gas = ("-model", "euler", "-bc", "periodic", "-x_max", cells, "-init_velocity", 1)
        smooth = (*gas, "-init_rho", f"1+0.2*sin(2*pi*x/{cells})", "-init_pressure", 1)
        rough = (*gas, "-init_rho", "1+(sin(pi*x/8)>0)", "-init_pressure", "1+0.3*sin(pi*x/16)")
        rates = bench.compare(bench.rate(cells, *smooth, updates=1e8),
                              bench.rate(cells, *rough, updates=1e7))
        part = program.summary(*rough, "-cells", cells, "-max_steps", bench.steps(cells, 1e7),
                               "-output", "none")["flagged_fraction"]
        nanoseconds = [rate.map(lambda millions: 1e3 / millions) for rate in rates]
        rows.append([cells, f"{part:.0%}", *nanoseconds, rates[0] / rates[1]])
    bench.table("Nanoseconds for a cell of euler",
                ["cells", "part flagged", "smooth", "flagged", "flagged / smooth"], rows)


def mood(bench: Bench) -> None:
    """Noise behind a shock takes time to build up, so those cases run to their end."""
    cells, large = bench.cells(2**16), bench.cells(2**20)

    def rate(problem: str, size: int, kind: str) -> Measure:
        case = ("-problem", problem, "-mood", kind)
        return bench.rate(size, *case) if problem in SMOOTH else _whole_run(bench, size, *case)

    bench.contest(
        f"The two limiters, {UNIT}", ["problem", "cells", "sharp", "wide", "sharp / wide"],
        ([name, size, rate(name, size, "sharp"), rate(name, size, "wide")] for name in
         SMOOTH + SHOCKED for size in ((cells, large) if name in SMOOTH else (cells,))))


def fourth_order(bench: Bench) -> None:
    cells = bench.cells(2**16)
    wave = ("-bc", "periodic", "-init_rho", "1+0.2*sin(2*pi*x)", "-init_velocity", 0.5,
            "-init_temperature", 1)
    cases: dict[str, tuple[object, ...]] = {problem: ("-problem", problem) for problem in SMOOTH}
    cases |= {f"{gas} wave": ("-model", gas, *wave) for gas in ("euler", "euler-heat")}
    bench.contest(f"Second and fourth order at {cells} cells, {UNIT}",
                  ["case", "cat2-ua", "cat4-ua", "cat2-ua / cat4-ua"],
                  ([name, bench.rate(cells, *case),
                    bench.rate(cells, *case, "-scheme", "cat4-ua", updates=5e7)]
                   for name, case in cases.items()))


def grid_size(bench: Bench) -> None:
    small, large = bench.cells(2**14), bench.cells(2**24)
    rows = []
    for problem in SMOOTH + GASES:
        rates = bench.compare(*(bench.rate(cells, "-problem", problem) for cells in (small, large)),
                              *([kernel_rate(bench, "copy_state")] if problem in GASES else []))
        rows.append([problem, *(rate.map(lambda millions: 1e3 / millions) for rate in rates[:2]),
                     rates[0] / rates[1], rates[2] / rates[1] if problem in GASES else ""])
    bench.table("Nanoseconds a cell and step", ["problem", f"{small} cells", f"{large} cells",
                                                "large / small", "large / copy"], rows)


def _side_by_side(rate: Measure) -> Measure:
    """Two runs at once that never wait for each other. The job is done when the slower one is, so
    this is the most that two cores can give to an even split."""
    def measure() -> float:
        with ThreadPoolExecutor(2) as pool:
            return 2 * min(run.result() for run in [pool.submit(rate), pool.submit(rate)])
    return measure


def two_ranks(bench: Bench) -> None:
    cells = bench.cells(2**21)
    rows = []
    for problem in SMOOTH + GASES:
        case = ("-problem", problem)
        one, two, apart = bench.compare(bench.rate(cells, *case), bench.rate(cells, *case, ranks=2),
                                        _side_by_side(bench.rate(cells // 2, *case)))
        rows.append([problem, one, two / one, apart / one])
    bench.table(f"Two ranks at {cells} cells",
                ["problem", f"1 rank, {UNIT}", "2 ranks / 1", "2 separate halves / 1"], rows)


def traps(bench: Bench) -> None:
    # The tail ahead of the box decays through the subnormal numbers, unless it stands on a floor.
    box = ("-model", "xin-jin", "-bc", "periodic", "-final_time", 1, "-epsilon", STIFF, "-init_u")
    cells, large = bench.cells(2**14), bench.cells(2**20)
    pairs = {
        "a box on zero, or on one": (bench.rate(cells, *box, "abs(x-0.5) < 0.1"),
                                     bench.rate(cells, *box, "1 + (abs(x-0.5) < 0.1)")),
        "every value subnormal, or none": (bench.rate(cells, *box, "1e-310*(2+sin(2*pi*x))"),
                                           bench.rate(cells, *box, "2+sin(2*pi*x)")),
        **{f"sod on {size} cells, or on 200 more": (bench.rate(size, "-problem", "sod"),
                                                    bench.rate(size + 200, "-problem", "sod"))
           for size in (cells, large)}}
    rates = {name: bench.compare(*pair) for name, pair in pairs.items()}
    bench.table("Subnormal numbers and powers of two", ["case", "time of the first / the second"],
                ([name, control / trap] for name, (trap, control) in rates.items()))
