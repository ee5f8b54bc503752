"""Cell updates a second of the real program, with the default scheme unless another is named."""
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import program

from .bench import Bench
from .kernels import kernel_rate
from .peer import SHOCK_TESTS, STIFF, Peer, contest_options

SMOOTH = ("xin-jin-smooth", "broadwell-smooth")
SHOCKED = ("xin-jin-box", "broadwell-riemann-1", "sod", "euler-heat-riemann")
GASES = ("sod", "euler-heat-riemann")
UNIT = "in million cell updates a second"


def _peer_rate(peer: Peer, problem: str, cells: int, final_time: float) -> Callable[[], float]:
    def measure() -> float:
        done = peer.run(problem, cells, final_time)
        return 1e-6 * cells * done.steps / done.seconds
    return measure


def rivals(bench: Bench) -> None:
    rows = []
    for problem in ("broadwell-smooth", "sod"):
        for cells in (4096, bench.cells(10**6)):
            case = contest_options(problem)
            contest = {"catmood": bench.rate(cells, *case),
                       "imex-rk2": bench.rate(cells, *case, "-scheme", "imex-rk2")}
            if bench.peer:
                # The same span of time, or as much of it as the peer can do in a few seconds.
                span = program.summary(*case, "-cells", cells, "-output", "none",
                                       "-max_steps", bench.steps(cells, 5e7))["time"]
                contest["peer"] = _peer_rate(bench.peer, problem, cells, span)
            rates = bench.compare(contest)
            ratio = [rates["catmood"] / rates["peer"]] if bench.peer else []
            rows.append([problem, cells, *rates.values(), *ratio])
    bench.table(f"Throughput, {UNIT}", ["problem", "cells", "cat2-ua", "imex-rk2",
                                        *(["peer", "cat2-ua / peer"] if bench.peer else [])], rows)


def _whole_run(bench: Bench, *case: object) -> Callable[[], float]:
    end = ("-max_steps", 8) if bench.report.quick else ()
    return lambda: 1e-6 * float(
        program.summary(*case, *end, "-output", "none")["cell_updates_per_second"])


def small_grids(bench: Bench) -> None:
    rows = []
    for problem, final_time in SHOCK_TESTS.items():
        for cells in (400, 3200):
            contest = {"catmood": _whole_run(bench, "-problem", problem, "-cells", cells)}
            if bench.peer:
                contest["peer"] = _peer_rate(bench.peer, problem, cells, final_time)
            rates = bench.compare(contest)
            ratio = [rates["catmood"] / rates["peer"]] if bench.peer else []
            rows.append([problem, cells, *rates.values(), *ratio])
    bench.table(f"Shocks on small grids, {UNIT}", [
        "problem", "cells", "cat2-ua", *(["peer", "cat2-ua / peer"] if bench.peer else [])], rows)


def flagged(bench: Bench) -> None:
    """A contact in every eighth cell, with sound that crosses them."""
    rows = []
    for cells in (bench.cells(2**14), bench.cells(2**18)):
        gas = ("-model", "euler", "-bc", "periodic", "-x_max", cells, "-init_velocity", 1)
        smooth = (*gas, "-init_rho", f"1+0.2*sin(2*pi*x/{cells})", "-init_pressure", 1)
        rough = (*gas, "-init_rho", "1+(sin(pi*x/8)>0)", "-init_pressure", "1+0.3*sin(pi*x/16)")
        rates = bench.compare({"smooth": bench.rate(cells, *smooth, updates=1e8),
                               "flagged": bench.rate(cells, *rough, updates=1e7)})
        part = program.summary(*rough, "-cells", cells, "-max_steps", bench.steps(cells, 1e7),
                               "-output", "none")["flagged_fraction"]
        nanoseconds = [rate.map(lambda millions: 1e3 / millions) for rate in rates.values()]
        rows.append([cells, f"{part:.0%}", *nanoseconds, rates["smooth"] / rates["flagged"]])
    bench.table("Nanoseconds for a cell of euler",
                ["cells", "part flagged", "smooth", "flagged", "flagged / smooth"], rows)


def mood(bench: Bench) -> None:
    """Noise behind a shock takes time to build up, so those cases run to their end."""
    cells, large = bench.cells(2**16), bench.cells(2**20)
    rows = []
    for problem, size in [*((name, size) for name in SMOOTH for size in (cells, large)),
                          *((name, cells) for name in SHOCKED)]:
        cases = {kind: ("-problem", problem, "-mood", kind) for kind in ("sharp", "wide")}
        rates = bench.compare({
            kind: (bench.rate(size, *case) if problem in SMOOTH
                   else _whole_run(bench, *case, "-cells", size))
            for kind, case in cases.items()})
        rows.append([problem, size, *rates.values(), rates["sharp"] / rates["wide"]])
    bench.table(f"The two limiters, {UNIT}", ["problem", "cells", "sharp", "wide", "sharp / wide"],
                rows)


def fourth_order(bench: Bench) -> None:
    cells = bench.cells(2**16)
    wave = ("-bc", "periodic", "-init_rho", "1+0.2*sin(2*pi*x)", "-init_velocity", 0.5,
            "-init_temperature", 1)
    cases: dict[str, tuple[object, ...]] = {problem: ("-problem", problem) for problem in SMOOTH}
    cases |= {f"{gas} wave": ("-model", gas, *wave) for gas in ("euler", "euler-heat")}
    rows = []
    for name, case in cases.items():
        rates = bench.compare({
            "cat2-ua": bench.rate(cells, *case),
            "cat4-ua": bench.rate(cells, *case, "-scheme", "cat4-ua", updates=5e7)})
        rows.append([name, *rates.values(), rates["cat2-ua"] / rates["cat4-ua"]])
    bench.table(f"Second and fourth order at {cells} cells, {UNIT}",
                ["case", "cat2-ua", "cat4-ua", "cat2-ua / cat4-ua"], rows)


def grid_size(bench: Bench) -> None:
    small, large = bench.cells(2**14), bench.cells(2**24)
    rows = []
    for problem in SMOOTH + GASES:
        contest = {"small": bench.rate(small, "-problem", problem),
                   "large": bench.rate(large, "-problem", problem)}
        if problem in GASES:
            contest["copy"] = kernel_rate(bench, "copy_state")
        rates = bench.compare(contest)
        rows.append([problem, *(rates[size].map(lambda rate: 1e3 / rate) for size in
                                ("small", "large")), rates["small"] / rates["large"],
                     rates["copy"] / rates["large"] if problem in GASES else ""])
    bench.table("Nanoseconds a cell and step", ["problem", f"{small} cells", f"{large} cells",
                                                "large / small", "large / copy"], rows)


def _side_by_side(rate: Callable[[], float]) -> Callable[[], float]:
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
        rates = bench.compare({"one": bench.rate(cells, *case),
                               "two": bench.rate(cells, *case, ranks=2),
                               "apart": _side_by_side(bench.rate(cells // 2, *case))})
        rows.append([problem, rates["one"], rates["two"] / rates["one"],
                     rates["apart"] / rates["one"]])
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
    rows = []
    for name, (trap, control) in pairs.items():
        rates = bench.compare({"trap": trap, "control": control})
        rows.append([name, rates["control"] / rates["trap"]])
    bench.table("Subnormal numbers and powers of two", ["case", "time of the first / the second"],
                rows)
