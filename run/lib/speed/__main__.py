"""The command line of run/benchmark."""
import program
from parts import PartsParser

from . import kernels, memory, models, plane, plane_races, schemes, throughput, time_to_error
from .bench import Bench
from .peer import Peer

BENCHMARKS = {
    "throughput": throughput.rivals, "time-to-error": time_to_error.race,
    "width": kernels.vector_width, "mood": throughput.mood, "fourth-order": throughput.fourth_order,
    "small-grids": throughput.small_grids, "flagged": throughput.flagged,
    "size": throughput.grid_size,
    "ranks": throughput.two_ranks, "traps": throughput.traps, "memory": memory.peak,
    "schemes": schemes.error_against_time, "water": models.water, "kinetic": models.kinetic,
    "two-materials": models.two_materials, "exchange": models.exchange,
    "compiling": models.compiling, "plane-cells": plane.cell_cost,
    "plane-races": plane_races.races, "plane-size": plane.size}


def main() -> None:
    parser = PartsParser(
        "run/benchmark", "Measures catmood's speed. A figure is the median of the rounds, with "
                         "their range. `memory` needs 5 GB of memory and 6 GB of disk, and "
                         "`plane-size` 7 GB of memory.",
        "benchmark", BENCHMARKS, "build/benchmark",
        quick_help="small grids and short runs: a check of the script, not of the speed")
    parser.add_argument("--peer", metavar="COMMAND",
                        help="another solver to compare with; see docs/performance.md")
    parser.add_argument("--rounds", type=int, default=5, metavar="N",
                        help="how often to measure each figure (5)")
    parser.add_argument("--patience", type=float, metavar="SECONDS",
                        help="the longest run towards an error; beyond it, time is extrapolated "
                             f"({time_to_error.LONGEST_SECONDS}, and "
                             f"{plane_races.LONGEST_SECONDS} in two dimensions)")
    given = parser.parse()
    if given.patience is not None and not given.patience >= 0:
        parser.error("--patience must be 0 or more")
    if given.rounds < 1:
        parser.error("--rounds must be 1 or more")
    try:
        peer = None if given.peer is None else Peer(given.peer)
    except ValueError as error:
        parser.error(f"--peer: {error}")
    parser.run_parts(
        given,
        lambda name, report: BENCHMARKS[name](Bench(report, given.rounds, peer, given.patience)),
        first=lambda: print(program.run("-version")))


if __name__ == "__main__":
    main()
