"""The truth for run/cases/explosion.opts, from a solver along the radius that shares nothing with
catmood. Its cells move with the gas, so the contact stays sharp (von Neumann and Richtmyer)."""
from pathlib import Path

import numpy as np

from catmood.files.envelope import Floats

GAMMA = 1.4
RADIUS = 0.4
FINAL_TIME = 0.25
# Each cell is averaged over this many squares a side.
SQUARES = 4


def _solve(rings: int) -> Floats:
    """The radii of the faces, and the integral of the density along the radius up to each."""
    r = np.linspace(0, 1, rings + 1)
    inside = r[1:] + r[:-1] < 2 * RADIUS
    rho, p = np.where(inside, 1, 0.125), np.where(inside, 1, 0.1)
    mass, energy = rho * np.diff(r**2) / 2, p / rho / (GAMMA - 1)
    face_mass = (mass[1:] + mass[:-1]) / 2
    u, time, dt = np.zeros_like(r), 0.0, 0.01 / rings
    while time < FINAL_TIME:
        p = (GAMMA - 1) * rho * energy
        sound, squeeze = np.sqrt(GAMMA * p / rho), np.maximum(-np.diff(u), 0)
        viscosity = rho * squeeze * (squeeze + 0.3 * sound)
        before = dt
        dt = min(0.6 * np.min(np.diff(r) / (sound + 2 * squeeze)), 1.1 * dt, FINAL_TIME - time)
        u[1:-1] -= (before + dt) / 2 * r[1:-1] * np.diff(p + viscosity) / face_mass
        r, time = r + dt * u, time + dt
        volume = np.diff(r**2) / (2 * mass)
        growth, rho = volume - 1 / rho, 1 / volume
        # The work is that of the mean of the old pressure and the new.
        energy = (energy - (p / 2 + viscosity) * growth) / (1 + (GAMMA - 1) / 2 * rho * growth)
    r, rho = np.append(r, 2), np.append(rho, 0.125)
    return np.array([r, np.append(0, np.cumsum(rho * np.diff(r)))])


class Explosion:
    """The solution is kept in `cache`."""

    def __init__(self, rings: int, cache: Path) -> None:
        try:
            profile = np.load(cache)
        except (OSError, ValueError, EOFError):
            np.save(cache, profile := _solve(rings))
        self._radii, self._integral = profile

    def density(self, cells: int) -> Floats:
        """Averaged over each cell, row after row."""
        width = 1 / (SQUARES * cells)
        centres = (np.arange(SQUARES * cells) + 0.5) * width
        total = np.zeros((cells, SQUARES * cells))
        for row in range(SQUARES):
            r = np.hypot(centres, centres[row::SQUARES, None])
            total += (np.interp(r + width / 2, self._radii, self._integral)
                      - np.interp(r - width / 2, self._radii, self._integral)) / width
        return np.array(total.reshape(-1, SQUARES).sum(axis=1) / SQUARES**2)
