"""One run's estimate, and its true error."""
import hashlib
import shlex
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import catmood
import program
from catmood.files.envelope import Floats
from workspace import provide

from .cases import Case

# Of cells times steps, beyond which the finer run has 5 times the cells and not 9.
_LONG_RUN = 1e6
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Measurement:
    truth: str
    summary: program.Summary
    # By field, without those whose error and estimate are both rounding.
    errors: dict[str, float]

    @property
    def is_doubted(self) -> bool:
        """Whether the run itself says that the estimate may be too low."""
        details = self.summary.get("estimate", {})
        return not details.get("converges") or "cannot_see" in details

    @property
    def ratios(self) -> dict[str, float]:
        """Of the estimate to the error. Where none could be made, that counts as 0."""
        estimates = self.summary.get("estimated_errors", {})
        return {field: estimates.get(field, 0) / error if error else np.inf
                for field, error in self.errors.items()}


def _finer_run(options: str, summary: program.Summary, folder: Path) -> dict[str, Floats]:
    # Odd, so that the finer run has every centre of the coarser one.
    factor = 5 if summary["cells"] * summary["steps"] > _LONG_RUN else 9
    words = [*shlex.split(options), "-cells", factor * summary["cells"]]
    path = provide(folder / f"{hashlib.sha256(repr(words).encode()).hexdigest()[:16]}.h5",
                   lambda path: program.run(*words, "-output", path, "-overwrite", "-quiet"))
    with catmood.open(path) as finer:
        return {name: finer[name][factor // 2::factor] for name in finer.fields}


def measure(case: Case, cells: int | None, truths: Path | None) -> Measurement:
    path = f"result-{threading.get_ident()}.h5"
    summary = program.summary(*shlex.split(f"{case.options} {case.method}"),
                              *(("-cells", cells) if cells else ()), "-error_estimate", "on",
                              "-output", path, "-overwrite")
    with catmood.open(path) as result:
        x, state = result.x, {name: result[name] for name in result.fields}
    dx = x[1] - x[0]

    def distances(truth: dict[str, Floats]) -> dict[str, float]:
        return {name: float(dx * np.abs(state[name] - truth[name]).sum()) for name in truth}

    if "errors" in summary:
        kind, errors = "exact", {name: norms["l1"] for name, norms in summary["errors"].items()}
    elif case.truth and case.truth[0] in state:
        kind, errors = "given", distances({case.truth[0]: case.truth[1](x)})
    else:
        options = f"{case.options} {case.method if 'cat4' in case.method else ''}"
        kind, errors = "finer", distances(_finer_run(options, summary, truths or Path()))
    size = max(float(np.abs(values).max()) for values in state.values())
    estimates = summary.get("estimated_errors", {})
    return Measurement(kind, summary, {
        name: error for name, error in errors.items()
        if max(error, estimates.get(name, np.inf)) > _ROUNDING * size * dx * len(x) / 100})
