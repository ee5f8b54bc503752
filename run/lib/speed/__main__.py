"""The command line of run/benchmark."""
import argparse
import sys
from pathlib import Path

import program
from report import Report

from . import kernels, memory, schemes, throughput, time_to_error
from .bench import Bench
from .peer import Peer

BENCHMARKS = {
    "throughput": throughput.rivals, "time-to-error": time_to_error.race,
    "width": kernels.vector_width, "mood": throughput.mood, "size": throughput.grid_size,
    "ranks": throughput.two_ranks, "traps": throughput.traps, "memory": memory.peak,
    "schemes": schemes.error_against_time}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="run/benchmark", allow_abbrev=False,
        description="Measures catmood's speed. A figure is the median of the rounds, with their "
                    "range. `memory` needs 5 GB of memory and 6 GB of disk.")
    parser.add_argument("names", nargs="*", metavar="BENCHMARK",
                        help=f"any of {', '.join(BENCHMARKS)} (all)")
    parser.add_argument("--peer", metavar="COMMAND",
                        help="another solver to compare with; see docs/performance.md")
    parser.add_argument("--rounds", type=int, default=5, metavar="N",
                        help="how often to measure each figure (5)")
    parser.add_argument("--output", type=Path, required=True, metavar="FOLDER",
                        help="for tables and pictures (build/benchmark)")
    parser.add_argument("--quick", action="store_true",
                        help="small grids and short runs: a check of the script, not of the speed")
    given = parser.parse_intermixed_args()
    for name in given.names:
        if name not in BENCHMARKS:
            parser.error(f"no benchmark '{name}'; there are {', '.join(BENCHMARKS)}")
    if given.rounds < 1:
        parser.error("--rounds must be 1 or more")
    try:
        peer = None if given.peer is None else Peer(given.peer)
    except ValueError as error:
        parser.error(f"--peer: {error}")
    try:
        print(program.run("-version"))
        for name in given.names or BENCHMARKS:
            report = Report(given.output, given.quick)
            BENCHMARKS[name](Bench(report, given.rounds, peer))
            report.save(name)
    except (program.ProgramError, OSError) as error:
        sys.exit(f"run/benchmark: {error}")
    print(f"Tables and pictures are in {given.output}")


if __name__ == "__main__":
    main()
