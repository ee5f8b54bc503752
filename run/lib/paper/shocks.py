"""The box, the Broadwell Riemann problems and the shock tube with heat transfer."""
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import program
from catmood.files.inputs import open_result
from catmood.files.results import Interval, ResultFile
from catmood.plots.profiles import plot_profiles
from report import Report

from .methods import MEDIUM, OURS, RK2, TIGHT, Methods, Options, with_mood

REFERENCE_CELLS = 2000


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    options: Options
    methods: Methods
    exact: bool = False  # otherwise the reference is RK2 on a fine grid
    zooms: tuple[Interval, ...] = ()


BOTH = OURS | RK2 | with_mood(TIGHT)
TAY = OURS | RK2 | with_mood(TIGHT, ["Tay"])
HEAT = TAY | {"RK2": (*RK2["RK2"], "-cfl", 0.4)} | with_mood(MEDIUM, ["Tay"], mark="*")
BOX = ("-problem", "xin-jin-box")
BROADWELL = ("-problem", "broadwell-riemann-1", "-epsilon")
CASES = (
    Case("box", "Xin-Jin box, ε = 1, t = 0.35", BOX, BOTH, exact=True,
         zooms=((0.85, 0.95),)),
    Case("box-late", "Xin-Jin box, ε = 1, t = 3", (*BOX, "-final_time", 3), BOTH, exact=True),
    Case("box-late-stiff", "Xin-Jin box, ε = 1e-8, t = 3",
         (*BOX, "-final_time", 3, "-epsilon", 1e-8), BOTH, exact=True),
    Case("broadwell-1-free", "Broadwell problem 1, ε = 1", (*BROADWELL, 1), TAY),
    Case("broadwell-1-between", "Broadwell problem 1, ε = 0.02", (*BROADWELL, 0.02), TAY,
         zooms=((0.45, 0.8),)),
    Case("broadwell-1-stiff", "Broadwell problem 1, ε = 1e-8", (*BROADWELL, 1e-8), TAY,
         zooms=((0.55, 0.7),)),
    Case("broadwell-2", "Broadwell problem 2, ε = 1e-8", ("-problem", "broadwell-riemann-2"), TAY),
    Case("heat", "Euler with heat transfer on our own data, ε = 1e-8 (*: tenfold tolerances)",
         ("-problem", "euler-heat-riemann"), HEAT,
         zooms=((0.25, 0.38), (0.42, 0.55), (0.73, 0.83))),
    # The last two are not figures of the paper. They test what it says in words.
    Case("broadwell-1-trap", "Broadwell problem 1 with Trap, ε = 1e-8", (*BROADWELL, 1e-8), BOTH),
    Case("transonic", "Xin-Jin near Burgers' equation, a transonic rarefaction",
         ("-model", "xin-jin", "-model_a", 0, "-model_b", 1, "-epsilon", 1e-8, "-x_min", -1,
          "-init_u", "x < 0 ? -0.5 : 0.5", "-final_time", 1), TAY, exact=True),
)


def reproduce(report: Report) -> None:
    report.table("shocks: 200 cells, against the exact solution or the reference",
                 ["case", "method", "L1 error", "L1 error, last field", "excess variation",
                  "flagged", "redone steps"],
                 [row for case in CASES for row in _solve(case, report)])


def _solve(case: Case, report: Report) -> list[list[str]]:
    rows, results = [], []
    with ExitStack() as files:
        reference = files.enter_context(open_result(_reference(case, report)))
        for label, method in case.methods.items():
            path = report.data_file(case.name, label, suffix=".h5")
            summary = program.summary(*case.options, *method, "-output", path, "-overwrite")
            results.append(files.enter_context(open_result(path)))
            rows.append([case.name, label, *_measures(case, results[-1], reference, summary)])
        truth = "exact" if case.exact else f"RK2 on {REFERENCE_CELLS} cells"
        for number, zoom in enumerate((None, *(() if report.quick else case.zooms))):
            report.picture(f"{case.name}-zoom-{number}" if zoom else case.name, plot_profiles(
                results, labels=list(case.methods), reference=reference, zoom=zoom,
                page=report.page(f"{case.title}; reference: {truth}")))
    return rows


def _reference(case: Case, report: Report) -> Path:
    path = report.data_file(case.name, "reference", suffix=".csv")
    source = (("-output", "none", "-exact_output", path) if case.exact
              else (*case.methods["RK2"], "-output", path))
    program.run(*case.options, "-cells", REFERENCE_CELLS, *source, "-overwrite")
    return path


def _measures(case: Case, result: ResultFile, reference: ResultFile,
              summary: dict[str, Any]) -> list[str]:
    def error(field: str) -> float:
        if case.exact:
            return float(summary["errors"][field]["l1"])
        own, truth = result.profile(field), reference.profile(field)
        distance = np.abs(own.y - np.interp(own.x, truth.x, truth.y)).sum()
        return float(distance * (own.x[1] - own.x[0]))

    def variation(source: ResultFile) -> float:
        return float(np.abs(np.diff(source.profile(first).y)).sum())

    first, *_, last = result.model_fields
    return [f"{error(first):.2e}", f"{error(last):.2e}",
            f"{variation(result) / variation(reference) - 1:+.1%}",
            f"{summary['flagged_fraction']:.1%}", str(summary["redone_steps"])]
