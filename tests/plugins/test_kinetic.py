"""run/models/bgk.hpp, and other models of many fields."""
import csv
from pathlib import Path

import catmood as cm
import numpy as np
import pytest
from catmood.compiler.cli import main as catmood_compile
from examples import MODELS, last_snapshot, mean_error

V = (np.arange(32) - 15.5) * 12 / 32
pytest_plugins = ["examples"]
SCHEMES = ["cat2-ua", "cat4-ua"]
TUBE = ["-init_rho", "x < 0.5 ? 1 : 0.125", "-init_velocity", 0,
        "-init_pressure", "x < 0.5 ? 1 : 0.1", "-final_time", 0.1]


def distribution(result):
    return np.array([result[f"f{j}"] for j in range(len(V))])


def maxwellian(rho, u=0, temperature=1):
    weights = np.exp(-(V[:, None] - u)**2 / (2 * temperature))
    return rho * weights / weights.sum(axis=0)


@pytest.mark.parametrize("scheme, error", [("cat2-ua", 2e-6), ("cat4-ua", 1e-8)])
def test_free_flight_between_walls(solve, scheme, error):
    """These data are their own mirror image in both walls."""
    result = solve("bgk", "-epsilon", "inf", "-init_rho", "1 + cos(pi*x)/2", "-init_velocity", 0,
                   "-init_temperature", 1, "-bc", "reflect", "-final_time", 0.2, "-scheme", scheme,
                   bare=True)
    exact = maxwellian(1 + np.cos(np.pi * (result["x"] - 0.2 * V[:, None])) / 2)
    assert mean_error(distribution(result), exact) < error


@pytest.mark.parametrize("scheme", SCHEMES)
def test_jumps_in_free_flight_keep_their_bounds(solve, scheme):
    result = solve("bgk", *TUBE[:-1], 0.05, "-epsilon", "inf", "-scheme", scheme, bare=True)
    f = distribution(result)
    assert np.all(f.max(axis=1) - f[:, 0] < 1e-4 * f.max())
    assert np.all(f[:, -1] - f.min(axis=1) < 1e-4 * f.max())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_limit_is_the_shock_tube_of_euler(solve, catmood, scheme):
    errors = []
    for cells in (200, 800):
        result = solve("bgk", *TUBE, "-epsilon", 0, "-scheme", scheme, "-cells", cells, bare=True)
        catmood("-model", "euler", "-model_gamma", 3, *TUBE, "-cells", cells, "-output", "none",
                "-exact_output", "exact.csv", "-overwrite")
        exact = np.genfromtxt(catmood.folder / "exact.csv", delimiter=",", names=True)["rho"]
        errors.append(mean_error(result["rho"], exact))
    assert errors[1] < 2.5e-3 and np.log2(errors[0] / errors[1]) / 2 > 0.75
    assert np.abs(np.diff(result["rho"])).sum() < 1.02 * 0.875


@pytest.mark.parametrize("scheme, cells, order", [("cat2-ua", 160, 1.9), ("cat4-ua", 80, 3.9)])
def test_the_worst_error_over_epsilon_has_full_order_out_of_equilibrium(solve, catmood, scheme,
                                                                        cells, order):
    solve("bgk", "-max_steps", 0)
    beams = maxwellian(1, np.array([-0.5, 0.8]), 0.9)
    rows = {f"f{j}": row for j, row in enumerate(beams)}
    rows |= {"rho": beams.sum(axis=0), "m": V @ beams, "energy": V**2 / 2 @ beams}
    data = [word for name, (a, b) in rows.items() for word in (
        f"-init_{name}", f"{a!r}*(0.5 + sin(2*pi*x)/10) + {b!r}*(0.5 + cos(2*pi*x)/10)")]
    catmood("convergence", "-model", "./bgk.so", *data, "-bc", "periodic", "-final_time", 0.02,
            "-cells", cells, "-levels", 2, "-scheme", scheme, "-table", "orders.csv",
            "-epsilons", "1,1e-2,3e-3,1e-3,1e-4,1e-6,0")
    with open(catmood.folder / "orders.csv") as file:
        table = list(csv.DictReader(file))
    for field in ("rho", "energy", "f12", "f20"):
        coarse, fine = (max(float(row["l1"]) for row in table
                            if (row["field"], row["cells"]) == (field, str(grid)))
                        for grid in (cells, 2 * cells))
        assert np.log2(coarse / fine) > order, field


@pytest.mark.parametrize("scheme, epsilon", [("cat2-ua", 2e-3), ("cat4-ua", 2e-4)])
def test_heat_is_conducted_as_navier_and_stokes_say(solve, scheme, epsilon):
    """At one pressure, a wave in the temperature fades at the rate ε T k²."""
    result = solve("bgk", "-epsilon", epsilon, "-init_rho", "1 + 1e-4*sin(2*pi*x)", "-cells", 100,
                   "-init_velocity", 0, "-init_pressure", 1, "-bc", "periodic", "-final_time", 1,
                   "-scheme", scheme, "-output_fields", "pressure", bare=True)
    entropy = np.log(result["pressure"] / result["rho"]**3)
    amplitude = -2 * (entropy * np.sin(2 * np.pi * result["x"])).mean() / 3e-4
    assert -np.log(amplitude) == pytest.approx(epsilon * (2 * np.pi)**2, rel=0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_both_regimes_conserve_and_restart_on_three_ranks(solve, catmood, scheme):
    case = ["-scheme", scheme, "-cells", 500, "-output_interval", 0.02]
    start = solve("bgk", *case, "-max_steps", 0)
    whole = solve("bgk", *case)
    for name in ("rho", "energy"):
        assert whole[name].sum() == pytest.approx(start[name].sum(), rel=1e-14)
    solve("bgk", *case, "-final_time", 0.04, ranks=2)
    catmood("-restart", "bgk.h5", "-model", "./bgk.so", "-final_time", 0.08, ranks=3)
    resumed = last_snapshot(catmood.folder / "bgk.h5")
    assert distribution(resumed).tobytes() == distribution(whole).tobytes()


def test_pictures_show_the_moments_or_the_distribution(solve, catmood):
    solve("bgk", "-final_time", 0.01)
    figure = cm.plot(catmood.folder / "bgk.h5")
    assert [axes.get_ylabel() for axes in figure.axes] == ["ρ", "m", "energy"]
    axes = cm.plot(catmood.folder / "bgk.h5", view="distribution", snapshot=0).axes[0]
    assert axes.get_ylim() == pytest.approx((-6, 6))
    assert axes.collections[0].get_array().max() == pytest.approx(1 / np.sqrt(2 * np.pi), rel=0.02)


def test_too_many_fields_are_refused(catmood):
    message = catmood.tool("catmood-compile", MODELS / "bgk.hpp", "--", "-DVELOCITIES=254",
                           status=2).stderr
    assert "256 fields at most" in message and len(message.splitlines()) == 2


def test_a_large_source_may_have_one_rate_or_several(workspace):
    """Nine beams relax to a ninth of the density each. The header does not say at what rates."""
    beams = {f"f{j}": (j - 4) / 4 for j in range(9)}
    cm.Model("beams", ["rho", *beams], [" + ".join(f"({v})*{f}" for f, v in beams.items()),
                                        *(f"{v}*{f}" for f, v in beams.items())],
             speeds=(-1, 1), parameters={"tilt": 0}, velocities=beams,
             mirror={f"f{j}": f"f{8 - j}" for j in range(4)},
             relaxation={f: f"(1 + tilt*{v * v})*(rho/9 - {f})" for f, v in beams.items()}
             ).save("beams.hpp")
    assert catmood_compile(["beams.hpp", "-schemes", ",".join(SCHEMES), "--", "-O1"]) == 0
    v = np.array(list(beams.values()))
    for tilt in (0, 2):
        # The exact solution of this linear system, for one Fourier mode.
        rates = (1 + tilt * v**2) / 0.02
        matrix = np.diag([0, *(-rates - 1j * np.pi * v)])
        matrix[0, 1:], matrix[1:, 0] = -1j * np.pi * v, rates / 9
        values, vectors = np.linalg.eig(matrix)
        mode = vectors @ (np.exp(0.3 * values) * np.linalg.solve(vectors, [1, *[1 / 9] * 9]))
        for scheme, error in [("cat2-ua", 1e-4), ("cat4-ua", 1e-7)]:
            result = cm.run(model=Path("beams.so"), model_tilt=tilt, epsilon=0.02, scheme=scheme,
                            init_rho="cos(pi*x)", bc="reflect", final_time=0.3, cells=100)
            assert mean_error(result["rho"], (mode[0] * np.exp(1j * np.pi * result.x)).real) < error
            assert result.summary["redone_steps"] == 0
