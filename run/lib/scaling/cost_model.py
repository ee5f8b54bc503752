"""Predicts the time loop on more ranks than there are, from runs on two.

A run on two ranks gives the time of a patch, with all that the software adds to an exchange and a
reduction, and the number of each. The model adds the network:

    an exchange:  one latency                   (both neighbours at once)
    a reduction:  ceil(log2 ranks) latencies    (recursive doubling)

Bandwidth plays no part: a halo of three fields has at most 768 bytes by default.
"""
import dataclasses
import math
from collections.abc import Iterator, Sequence

import program
from catmood.files.tables import ScalingRow

from .study import Study

# Beyond this size a patch is out of cache, and its cost grows in proportion.
LARGEST_MEASURED_PATCH = 2**22


def step_seconds(ranks: int, patch: int, run: program.Summary, latency: float) -> list[float]:
    """Compute, exchange and reduction of one step. `run` is the measurement on two ranks."""
    measured = run["seconds"]
    compute = measured["compute"] * patch * run["ranks"] / run["cells"]
    exchange = measured["exchange"] + run["exchanges"] * latency
    reduction = measured["reduction"] + run["reductions"] * math.ceil(math.log2(ranks)) * latency
    return [part / run["steps"] for part in (compute, exchange, reduction)]


def _on_two_ranks(study: Study, patch: int) -> program.Summary:
    """A small patch takes more steps, or the first exchange would weigh too much."""
    longer = dataclasses.replace(study, steps=study.steps * min(64, max(1, 2**20 // patch)))
    return longer.measure(2, 2 * patch, with_output=False)


def predict(study: Study, mode: str, rank_counts: Sequence[int], cells: int,
            latency: float) -> Iterator[ScalingRow]:
    """Efficiency is the share of the time that goes into computing."""
    runs: dict[int, program.Summary] = {}
    for ranks in rank_counts:
        patch = cells if mode == "weak" else math.ceil(cells / ranks)
        size = min(patch, LARGEST_MEASURED_PATCH)
        if size not in runs:
            runs[size] = _on_two_ranks(study, size)
        compute, exchange, reduction = (
            study.steps * part for part in step_seconds(ranks, patch, runs[size], latency))
        seconds = compute + exchange + reduction
        yield ScalingRow(mode, ranks, patch * ranks, study.steps, seconds, compute, exchange,
                         reduction, 0.0, compute / seconds)
