"""Predicts the time loop on more ranks than there are, from runs on two.

A run on two ranks gives the time of a patch, with all that the software adds to an exchange and a
reduction, and the number of each. The model adds the network:

    an exchange:  one latency                   (both neighbours at once)
    a reduction:  ceil(log2 ranks) latencies    (recursive doubling)

Bandwidth plays no part: a halo of three fields has at most 768 bytes by default.
"""
import math
from collections.abc import Iterator, Sequence

import program
from catmood_plot.tables import ScalingRow

from .study import Study

# Beyond this size a patch is out of cache, and its cost grows in proportion.
LARGEST_MEASURED_PATCH = 2**22


def predict_row(mode: str, ranks: int, patch: int, run: program.Summary, ideal_rate: float,
                latency: float) -> ScalingRow:
    """`run` is the measurement on two ranks; `ideal_rate` is one rank's cell updates a second."""
    measured = run["seconds"]
    compute = measured["compute"] * patch * run["ranks"] / run["cells"]
    exchange = measured["exchange"] + run["exchanges"] * latency
    reduction = measured["reduction"] + run["reductions"] * math.ceil(math.log2(ranks)) * latency
    seconds = compute + exchange + reduction
    return ScalingRow(mode, ranks, patch * ranks, run["steps"], seconds, compute, exchange,
                      reduction, 0.0, patch * run["steps"] / seconds / ideal_rate)


def predict(study: Study, mode: str, rank_counts: Sequence[int], cells: int,
            latency: float) -> Iterator[ScalingRow]:
    alone = study.measure(1, min(cells, LARGEST_MEASURED_PATCH), with_output=False)
    runs: dict[int, program.Summary] = {}
    for ranks in rank_counts:
        patch = cells if mode == "weak" else math.ceil(cells / ranks)
        size = min(patch, LARGEST_MEASURED_PATCH)
        if size not in runs:
            runs[size] = study.measure(2, 2 * size, with_output=False)
        yield predict_row(mode, ranks, patch, runs[size], alone["cell_updates_per_second"], latency)
