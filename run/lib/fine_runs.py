"""Truths for problems without an exact solution: another solver's runs on very fine grids."""
from pathlib import Path

import numpy as np

from catmood.files.envelope import Floats

_TABLES = Path(__file__).resolve().parents[2] / "tests" / "data"


def fine_density(problem: str, cells: int) -> Floats:
    """At the problem's final time, averaged over each cell."""
    fine = np.loadtxt(_TABLES / f"{problem}-density.txt")
    mass = np.concatenate([[0], np.cumsum(fine)]) / len(fine)
    at_faces = np.interp(np.linspace(0, 1, cells + 1), np.linspace(0, 1, len(mass)), mass)
    return np.asarray(np.diff(at_faces) * cells, dtype=np.float64)
