"""The command line of run/scaling."""
import argparse
import math
import os
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from catmood.files.tables import ScalingRow, Table
from catmood.plots.scaling import plot_scaling
from program import ProgramError
from report import Report

from .cost_model import predict
from .study import Study, aspect_of, write_csv

SET_BY_THE_STUDY = {"-cells": "--cells", "-da_grid_x": "--cells", "-da_refine": "--cells",
                    "-cells_y": "--cells", "-da_grid_y": "--cells",
                    "-max_steps": "--steps", "-ts_max_steps": "--steps",
                    "-output": "--output or --no-result", "-summary": "--output"}


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    if not positive(text).is_integer():
        raise ValueError(text)
    return int(float(text))


def counts(text: str) -> list[int]:
    return sorted({count(word) for word in text.split(",")})


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="run/scaling", allow_abbrev=False, usage="%(prog)s [options] [-- CATMOOD OPTIONS]",
        description="Strong and weak scaling of a case (-problem broadwell-smooth).")
    add = parser.add_argument
    add("--ranks", type=counts, metavar="LIST", help="rank counts (1,2; 2,10,100,1000,10000 with "
                                                     "--predict)")
    add("--mode", choices=("strong", "weak", "both"), default="both", help="(both)")
    add("--cells", type=count, metavar="N",
        help="of the strong study, in the whole grid (2^21; 1e8 with --predict)")
    add("--cells-a-rank", type=count, default=2**20, metavar="N", help="of the weak study (2^20)")
    add("--steps", type=count, default=1000, metavar="N", help="of each run (1000)")
    add("--repeats", type=count, default=3, metavar="N", help="the fastest counts (3)")
    add("--launcher", metavar="COMMAND", help="with {ranks} in it ('mpirun -n {ranks}')",
        default=shlex.quote(os.environ.get("CATMOOD_MPIRUN", "mpirun")) + " -n {ranks}")
    add("--no-result", action="store_true", help="leave the result file out of the runs")
    add("--output", type=Path, required=True, metavar="FOLDER",
        help="for the table, the picture and, briefly, the results (build/scaling)")
    add("--predict", type=positive, metavar="SECONDS",
        help="predict the time loop for this network latency, from runs on two ranks")
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)
    given = parser.parse_args(words[:end])
    given.case = words[end + 1:] or ["-problem", "broadwell-smooth"]
    given.ranks = given.ranks or ([2, 10, 100, 1000, 10000] if given.predict else [1, 2])
    given.cells = given.cells or (10**8 if given.predict else 2**21)

    for word in given.case:
        if word.lower() in SET_BY_THE_STUDY:
            parser.error(f"the study sets {word}; use {SET_BY_THE_STUDY[word.lower()]}")
    if "{ranks}" not in given.launcher:
        parser.error("--launcher needs {ranks} in it, as in 'srun -n {ranks}'")
    try:
        given.launcher = shlex.split(given.launcher)
    except ValueError as error:
        parser.error(f"--launcher: {error}")
    if given.predict and given.ranks[0] == 1:
        parser.error("--predict starts at 2 ranks, since one rank needs no network")
    return given


def rows_of(given: argparse.Namespace) -> Iterator[ScalingRow]:
    study = Study(given.launcher, given.case, given.steps, given.repeats, given.output,
                  aspect_of(given.case))
    if given.predict and study.aspect is not None:
        raise ProgramError("--predict is for one dimension: its model leaves out bandwidth, and "
                           "two ranks cannot show a patch with eight neighbours")
    for mode, cells in (("strong", given.cells), ("weak", given.cells_a_rank)):
        if given.mode not in (mode, "both"):
            continue
        if given.predict:
            yield from predict(study, mode, given.ranks, cells, given.predict)
        else:
            yield from study.rows(mode, given.ranks, cells, not given.no_result)


def main() -> None:
    given = parse_arguments()
    name = "prediction" if given.predict else "scaling"
    title = (f"Prediction for a latency of {1e6 * given.predict:g} µs, not a measurement"
             if given.predict else "Measured scaling")
    table = Table[ScalingRow](given.output / f"{name}.csv", "scaling", [])
    try:
        report = Report(given.output, quick=False)
        for row in rows_of(given):
            print(f"{row.mode}, {row.ranks} rank(s): {row.seconds:.3g} s", flush=True)
            table.rows.append(row)
            write_csv(table.rows, table.path)  # a job that runs out of time keeps its rows
        report.picture(name, plot_scaling([table], page=report.page(title)))
    except (ProgramError, OSError) as error:
        sys.exit(f"run/scaling: {error}")
    print()
    parts = ("seconds", "compute", "exchange", "reduction", "output", "efficiency")
    report.table(title, ["mode", "ranks", "cells", *parts],
                 ([row.mode, str(row.ranks), str(row.cells),
                   *(f"{getattr(row, part):.3g}" for part in parts)] for row in table.rows))
    print(f"The table is {table.path}, and the picture {table.path.with_suffix('.png')}")


if __name__ == "__main__":
    main()
