"""Exact solutions and another solver's, as functions of x. None of them uses catmood."""
from pathlib import Path

import numpy as np

from catmood.files.envelope import Floats

G = 9.81


def _floats(values: object) -> Floats:
    return np.asarray(values, dtype=np.float64)


def fine_density(problem: str, cells: int) -> Floats:
    """Clawpack's on a very fine grid, averaged over each cell."""
    fine = np.loadtxt(Path(__file__).resolve().parents[3] / f"tests/data/{problem}-density.txt")
    mass = np.concatenate([[0], np.cumsum(fine)]) / len(fine)
    at_faces = np.interp(np.linspace(0, 1, cells + 1), np.linspace(0, 1, len(mass)), mass)
    return _floats(np.diff(at_faces) * cells)


def bump(x: Floats) -> Floats:
    return _floats(np.maximum(0, 0.2 - 0.05 * (x - 10)**2))


def lake_level(x: Floats) -> Floats:
    return _floats(np.maximum(0.1, bump(x)))


def transcritical_level(x: Floats, q: float = 0.18, outlet: float = 0.33) -> Floats:
    """Bernoulli's head is that of critical flow on the crest, and past the jump the outlet's."""
    critical = (q**2 / G)**(1 / 3)

    def depth(head: float, is_slow: bool) -> Floats:
        low, high = np.full_like(x, critical), np.full_like(x, 1 if is_slow else 1e-3)
        for _ in range(60):
            middle = (low + high) / 2
            beyond = middle + q**2 / (2 * G * middle**2) > head - bump(x)
            low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
        return _floats(low)

    def thrust(h: Floats) -> Floats:
        return _floats(q**2 / h + G * h**2 / 2)

    upstream, fast = (depth(0.2 + 1.5 * critical, is_slow) for is_slow in (True, False))
    downstream = depth(outlet + q**2 / (2 * G * outlet**2), is_slow=True)
    jumped = (downstream > 1.01 * critical) & (thrust(downstream) > thrust(fast))
    return _floats(bump(x) + np.select([x < 10, jumped], [upstream, downstream], fast))


def ritter_depth(x: Floats, time: float = 6, depth: float = 0.005) -> Floats:
    c = np.sqrt(G * depth)
    return _floats(np.clip((2 * c - (x - 5) / time) / 3, 0, c)**2 / G)


def flood_depth(x: Floats, time: float = 1e5, slope: float = 1e-3, n: float = 0.03) -> Floats:
    """The travelling wave between the normal depths 2 and 1, which holds the water of a jump that
    started at x = 1e4."""
    high, low = (np.sqrt(slope) / n * h**(5 / 3) for h in (2, 1))
    speed = high - low
    overrun = speed - low
    h = 1.5 - np.tanh(np.linspace(-9, 9, 20001)) / 2
    friction = (n * (speed * h - overrun))**2 / h**(10 / 3)
    run = (1 - overrun**2 / (G * h**3)) / (slope - friction)
    places = np.concatenate([[0], np.cumsum((run[1:] + run[:-1]) / 2 * np.diff(h))])
    centre = np.sum((places[1:] + places[:-1]) / 2 * -np.diff(h))
    return _floats(np.interp(x - 1e4 - speed * time, places - centre, h))


def slab_stress(x: Floats, time: float = 1.75) -> Floats:
    """A sum over the echoes in the slab. A wave takes 0.4 to cross it, and 0.6 of it turns back at
    each face."""
    def pulse(delay: Floats) -> Floats:
        return _floats(np.exp(-((0.4 + delay - time) / 0.08)**2))

    before, inside, beyond = pulse(x - 0.5) + 0.6 * pulse(0.5 - x), 0 * x, 0 * x
    for echo in range(4):
        delay, strength = 0.8 * echo, 1.6 * 0.36**echo
        inside = inside + strength * (pulse(delay + 2 * (x - 0.5))
                                      - 0.6 * pulse(delay + 0.4 + 2 * (0.7 - x)))
        beyond = beyond + 0.4 * strength * pulse(delay + 0.4 + (x - 0.7))
        before = before - 0.24 * strength * pulse(delay + 0.8 + (0.5 - x))
    return _floats(np.select([x < 0.5, x < 0.7], [before, inside], beyond))


def nozzle_pressure(x: Floats, outlet: float = 0.6784) -> Floats:
    """γ = 1.4. Isentropic flow, with the normal shock that leads to the outlet's pressure."""
    def area(at: Floats) -> Floats:
        return _floats(1 + 2.2 * (at - 1.5)**2)

    def mach(ratio: Floats, is_slow: bool) -> Floats:
        numbers = np.geomspace(1, 1e-2 if is_slow else 5, 20000)
        return _floats(np.interp(ratio, ((5 + numbers**2) / 6)**3 / numbers, numbers))

    def static(numbers: Floats) -> Floats:
        return _floats((1 + numbers**2 / 5)**-3.5)

    places = np.linspace(1.6, 3, 5000)
    before = mach(area(places), is_slow=False)**2
    kept = (6 * before / (before + 5))**3.5 * (6 / (7 * before - 1))**2.5
    outlets = kept * static(mach(area(_floats(3)) * kept, is_slow=True))
    shock, total = (np.interp(-outlet, -outlets, values) for values in (places, kept))
    return _floats(np.select(
        [x < 1.5, x < shock], [static(mach(area(x), True)), static(mach(area(x), False))],
        total * static(mach(area(x) * total, True))))


def sedov_density(x: Floats, gamma: float = 1.4) -> Floats:
    """With the shock at 1 (Landau and Lifshitz, Fluid Mechanics, section 106)."""
    v = 1 / gamma + (2 / (gamma + 1) - 1 / gamma) * np.geomspace(1e-14, 1, 20000)
    strong = (gamma + 1) / (gamma - 1)
    a, b = (gamma + 1) / (7 - gamma) * (5 - (3 * gamma - 1) * v), strong * (gamma * v - 1)
    nu = -(13 * gamma**2 - 7 * gamma + 12) / ((3 * gamma - 1) * (2 * gamma + 1))
    radius = (((gamma + 1) / 2 * v)**-2 * a**nu * b**(5 * (gamma - 1) / (2 * gamma + 1)))**0.2
    density = (strong * b**(3 / (2 * gamma + 1)) * a**(nu / (gamma - 2))
               * (strong * (1 - v))**(2 / (gamma - 2)))
    return _floats(np.interp(x, radius, density, right=1))


def pulse_velocity(x: Floats, time: float = 0.25, gamma: float = 1.4) -> Floats:
    """Linear acoustics between two walls, as a sum of the modes exp(x / 2) sin(n π x)."""
    s = (np.arange(2000) + 0.5) / 2000
    k = np.pi * np.arange(1, 61)
    push = np.exp(s / 2) * 2e-6 * (s - 0.5) * np.exp(-100 * (s - 0.5)**2)
    omega = np.sqrt(gamma * (k**2 + 0.25))
    strengths = 2 * (np.sin(np.outer(k, s)) * push).mean(axis=1) * np.sin(omega * time) / omega
    return _floats(np.exp(x / 2) * (np.sin(np.outer(x, k)) @ strengths))


def water_saturation(x: Floats) -> Floats:
    """A fan, up to the point of Welge's tangent."""
    u = np.linspace(1, np.sqrt(1 / 3), 1000)
    return _floats(np.interp(x, 0.2 + 0.4 * u * (1 - u) / (u**2 + (1 - u)**2 / 2)**2, u, right=0))


def detonation_pressure(x: Floats) -> Floats:
    """Chapman and Jouguet's: the limit of a thin reaction zone."""
    heat = (1.4**2 - 1) * 25 / 2
    speed = np.sqrt(1.4 + heat) + np.sqrt(heat)
    return _floats(np.where(x < 10 + 1.8 * speed, (1 + speed**2) / 2.4, 1))


def free_flight_density(x: Floats, time: float = 0.05) -> Floats:
    """From a jump of the density at 0.5, at a temperature of 1, on 32 velocities up to 6."""
    v = (np.arange(32) - 15.5) * 12 / 32
    share = np.exp(-v**2 / 2) / np.exp(-v**2 / 2).sum()
    return _floats(np.where(np.subtract.outer(x, v * time) < 0.5, 1, 0.125) @ share)


def dusty_density(x: Floats, time: float = 0.4) -> Floats:
    """The shock tube of an isothermal gas with the sound speed of the mixture, 1/2."""
    c = 0.5
    trials = np.linspace(0.125, 1, 20001)
    mismatch = np.log(trials) + (trials - 0.125) / np.sqrt(0.125 * trials)
    middle = np.interp(0, mismatch, trials)
    fan = np.clip(np.exp(-1 - (x - 0.5) / (c * time)), middle, 1)
    return _floats(np.where(x < 0.5 + c * np.sqrt(middle / 0.125) * time, fan, 0.125))


def adjusting_jet(x: Floats, time: float = 10, step: float = 1e-4) -> Floats:
    """The linear solution, in which the flow across is step J₀(√(t² - x²)) (Gill, J. Fluid Mech.
    77, 1976). The jet is minus its integral in time."""
    near = np.minimum(np.abs(x), time)[:, None]
    times = near + (time - near) * (np.arange(400) + 0.5) / 400
    angles = np.pi * (np.arange(32) + 0.5) / 32
    bessel = np.cos(np.multiply.outer(np.sqrt(times**2 - near**2), np.sin(angles))).mean(axis=2)
    return _floats(-step * (time - near[:, 0]) * bessel.mean(axis=1))


def internal_waves(x: Floats, time: float = 12, lower: float = 0.6, upper: float = 0.4,
                   ratio: float = 0.98) -> Floats:
    """The height of the interface. Each pair of linear waves carries its part of the hump."""
    squares, modes = np.linalg.eig(G * np.array([[lower, ratio * lower], [upper, upper]]))
    parts = modes[0] * np.linalg.solve(modes, [1e-4, -1e-4 - 1.2e-6])
    return _floats(lower + sum(part / 2 * np.exp(-4 * ((x + way * speed * time + 5) % 10 - 5)**2)
                               for part, speed in zip(parts, np.sqrt(squares)) for way in (-1, 1)))
