"""The command line of run/reproduce-paper."""
import argparse
import sys
from pathlib import Path

from program import ProgramError
from report import Report

from . import orders, overview, shocks, stability, timing

EXPERIMENTS = {"orders": orders.reproduce, "shocks": shocks.reproduce,
               "stability": stability.reproduce, "timing": timing.reproduce,
               "overview": overview.reproduce}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="run/reproduce-paper", allow_abbrev=False,
        description="Repeats the paper's experiments, with cat2-ua beside its schemes.")
    parser.add_argument("names", nargs="*", metavar="EXPERIMENT",
                        help=f"any of {', '.join(EXPERIMENTS)} (all)")
    parser.add_argument("--output", type=Path, required=True, metavar="FOLDER",
                        help="for pictures, tables and results (build/paper)")
    parser.add_argument("--quick", action="store_true",
                        help="fewer grids and values of epsilon, and coarse pictures")
    given = parser.parse_args()
    for name in given.names:
        if name not in EXPERIMENTS:
            parser.error(f"no experiment '{name}'; there are {', '.join(EXPERIMENTS)}")
    try:
        for name in given.names or EXPERIMENTS:
            report = Report(given.output, given.quick)
            EXPERIMENTS[name](report)
            report.save(name)
    except (ProgramError, OSError) as error:
        sys.exit(f"run/reproduce-paper: {error}")
    print(f"Pictures and tables are in {given.output}")


if __name__ == "__main__":
    main()
