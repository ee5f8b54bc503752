"""The command line of run/reproduce-paper."""
from parts import PartsParser

from . import orders, overview, shocks, stability, timing

EXPERIMENTS = {"orders": orders.reproduce, "shocks": shocks.reproduce,
               "stability": stability.reproduce, "timing": timing.reproduce,
               "overview": overview.reproduce}


def main() -> None:
    parser = PartsParser(
        "run/reproduce-paper", "Repeats the paper's experiments, with cat2-ua beside its schemes.",
        "experiment", EXPERIMENTS, "build/paper",
        quick_help="fewer grids and values of epsilon, and coarse pictures")
    parser.run_parts(parser.parse(), lambda name, report: EXPERIMENTS[name](report))


if __name__ == "__main__":
    main()
