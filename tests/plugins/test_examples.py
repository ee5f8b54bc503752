"""The models of run/models against their exact solutions and limits."""
import csv
import itertools

import numpy as np
import pytest
from examples import MODELS, last_snapshot, mean_error
from gallery import truths

pytest_plugins = ["examples"]
SCHEMES = ["cat4-ua", "cat2-tay", "cat2-trap", "imex-rk2", "first-order", "petsc-ts"]


def lwr_queue(x, t=0.5):
    fan = np.clip((1 - x / t) / 2, 0.1, 0.8)
    return np.where(x < -0.5 + (1 - 0.1 - 0.8) * t, 0.1, fan)


def kinematic_flood(x, t=1e4):
    factor = np.sqrt(0.001) / 0.03
    fan = np.clip(np.maximum((x - 1e4) / t / (5 / 3 * factor), 0) ** 1.5, 1, 2)
    return np.where(x > 4e4 + factor * (2 ** (5 / 3) - 1) * t, 1, fan)


def langmuir_fronts(x, t=1):
    """c1. In the feed, 1 + k1 c1 + k2 c2 = 7/2, so the second solute's shock has the speed 7/15.
    Its jump condition for the first solute is 8 c² + 2 c - 6 = 0, so c = 3/4 ahead of it, and
    that front has the speed 1 / (1 + 1 / (1 + c)) = 7/11."""
    return np.select([x < 0.1 + 7 / 15 * t, x < 0.1 + 7 / 11 * t], [0.5, 0.75], 0)


LIMITS = {"traffic": ("rho", lwr_queue), "river": ("h", kinematic_flood),
          "chromatography": ("c1", langmuir_fronts)}


def limit_errors(solve, model, grids, *words):
    field, exact = LIMITS[model]
    results = [solve(model, *words, "-cells", cells) for cells in grids]
    return [mean_error(result[field], exact(result["x"])) for result in results]


@pytest.mark.parametrize("model", LIMITS)
@pytest.mark.parametrize("epsilon", [1e-6, 0])
def test_shocks_and_fans_converge_to_the_limit(solve, model, epsilon):
    coarse, fine = limit_errors(solve, model, (400, 1600), "-epsilon", epsilon)
    assert coarse < 2 / 400 and fine < coarse / 2.5


@pytest.mark.parametrize("model", LIMITS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_other_scheme_converges_to_it_at_least_at_order_one_half(solve, model, scheme):
    coarse, fine = limit_errors(solve, model, (60, 240), "-scheme", scheme)
    assert fine < coarse / 2


@pytest.mark.parametrize("scheme, model", list(zip(["cat2-ua", *SCHEMES], itertools.cycle(LIMITS))))
def test_a_restart_on_three_ranks_gives_the_bits_of_one_run(solve, catmood, scheme, model):
    case = [model, "-scheme", scheme, "-cells", 61]
    whole = solve(*case, "-max_steps", 12)
    solve(*case, "-max_steps", 6)
    catmood("-restart", f"{model}.h5", "-model", f"./{model}.so", "-max_steps", 12, ranks=3)
    resumed = last_snapshot(catmood.folder / f"{model}.h5")
    assert list(resumed["step"]) == [0, 6, 12]
    for name in whole.keys() - {"step", "time"}:
        assert whole[name].tobytes() == resumed[name].tobytes(), name


def test_traffic_is_short():
    assert len((MODELS / "traffic.hpp").read_text().splitlines()) <= 60


def test_without_relaxation_cars_of_one_speed_keep_their_distances(solve):
    errors = []
    for cells in (200, 400):
        result = solve("traffic", "-epsilon", "inf", "-bc", "periodic", "-cells", cells,
                       "-init_velocity", 0.4, "-init_rho", "0.5+0.2*sin(pi*x)")
        errors.append(mean_error(result["rho"], 0.5 + 0.2 * np.sin(np.pi * (result["x"] - 0.2))))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


def test_parameters_are_options_with_help_and_bounds(solve, catmood):
    slow = solve("traffic", "-model_vmax", 0.5)
    assert mean_error(slow["rho"], lwr_queue(slow["x"], t=0.25)) < 2 / 400
    assert "speed on an empty road (1)" in catmood("-model", "./traffic.so", "-help").stdout
    case = ["-options_file", MODELS / "traffic.opts"]
    assert "-model_vmax" in catmood.refusal(*case, "-model_vmax", 0)
    assert "subcharacteristic" in catmood(*case, "-model_c", 0.9, "-max_steps", 1).stderr


UNIFORM_RIVER = ["-init_h", 1, "-init_q", 0, "-cells", 8, "-x_max", 1e3, "-final_time", 100]
NORMAL_FLOW = np.sqrt(0.001) / 0.03


def test_a_river_gathers_speed_at_second_order(solve):
    exact = NORMAL_FLOW * np.tanh(9.81 * 0.001 * 100 / NORMAL_FLOW)
    errors = [mean_error(solve("river", *UNIFORM_RIVER, "-dt", dt, bare=True)["q"], exact)
              for dt in (2, 1)]
    assert errors[1] < 1e-4
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("scheme", ["cat2-ua", "cat2-tay", "imex-rk2", "first-order"])
@pytest.mark.parametrize("epsilon", [1e-8, 0])
def test_stiff_friction_starts_from_rest_where_its_jacobian_vanishes(solve, scheme, epsilon):
    result = solve("river", *UNIFORM_RIVER, "-epsilon", epsilon, "-scheme", scheme, bare=True)
    assert result["q"] == pytest.approx(NORMAL_FLOW, rel=1e-12)


def test_quantities_that_depend_on_the_equilibrium_are_met(solve):
    start = solve("chromatography", "-init_c1", 0.3, "-init_c2", 2, "-max_steps", 0)
    sites = 1 + 0.3 + 4 * 2
    for name, exact in {"c1": 0.3, "c2": 2, "s1": 0.3 / sites, "s2": 8 / sites}.items():
        assert start[name] == pytest.approx(exact, rel=1e-12), name


def test_snes_agrees_with_newton_on_two_coupled_fields(solve):
    newton, snes = (solve("chromatography", "-cells", 30, "-source_solver", solver)
                    for solver in ("newton", "snes"))
    assert newton["s2"] == pytest.approx(snes["s2"], abs=1e-9)


@pytest.mark.parametrize("model, data", [
    ("traffic", "-init_rho 0.4+0.1*sin(2*pi*x) -init_velocity 0.2 -final_time 0.3"),
    ("river", "-init_h 1+0.1*sin(2*pi*x) -final_time 0.1"),
    ("chromatography", "-init_u1 1+0.2*sin(2*pi*x) -init_u2 1+0.2*cos(2*pi*x) -final_time 0.3")])
def test_smooth_waves_converge_at_second_order_for_every_epsilon(solve, catmood, model, data):
    solve(model, "-max_steps", 0)
    catmood("convergence", "-model", f"./{model}.so", *data.split(), "-bc", "periodic",
            "-cells", 200, "-epsilons", "1,1e-2,1e-3,1e-4,1e-6,0", "-table", "table.csv")
    with open(catmood.folder / "table.csv") as table:
        rows = list(csv.DictReader(table))
    orders = [float(row["order"]) for row in rows
              if row["field"] == rows[0]["field"] and row["cells"] == "800"]
    assert len(orders) == 6 and min(orders) > 1.9, orders


OUT_OF_EQUILIBRIUM = ["-bc", "periodic", "-init_u1", "1+0.2*sin(2*pi*x)", "-init_u2",
                      "1+0.2*cos(2*pi*x)", "-init_s1", 0, "-init_s2", 0]


@pytest.mark.parametrize("scheme, cells, order", [("cat2-ua", 400, 1.95), ("cat4-ua", 100, 3.9)])
def test_the_graded_start_keeps_the_order_of_the_worst_error(solve, catmood, scheme, cells, order):
    solve("chromatography", "-max_steps", 0)
    catmood("convergence", "-model", "./chromatography.so", *OUT_OF_EQUILIBRIUM, "-scheme", scheme,
            "-final_time", 0.3, "-cells", cells, "-levels", 2, "-table", "table.csv",
            "-epsilons", "1,1e-1,1e-2,1e-3,1e-4,1e-6,1e-8,0")
    with open(catmood.folder / "table.csv") as table:
        rows = list(csv.DictReader(table))
    for field in ("u1", "u2", "s1", "s2"):
        coarse, fine = (max(float(row["l1"]) for row in rows
                            if (row["field"], int(row["cells"])) == (field, grid))
                        for grid in (cells, 2 * cells))
        assert np.log2(coarse / fine) > order, field


def test_a_restart_within_the_initial_layer_gives_the_bits_of_one_run(solve, catmood):
    case = ["chromatography", *OUT_OF_EQUILIBRIUM, "-epsilon", 0.01, "-cells", 101]
    whole = solve(*case, "-max_steps", 30, bare=True)
    assert solve(*case, "-max_steps", 5, bare=True, ranks=2)["time"][-1] < 0.01
    catmood("-restart", "chromatography.h5", "-model", "./chromatography.so", "-max_steps", 30,
            ranks=3)
    resumed = last_snapshot(catmood.folder / "chromatography.h5")
    assert whole["s2"].tobytes() == resumed["s2"].tobytes()


def test_water_floods_up_to_the_shock_of_welges_tangent(solve):
    result = solve("buckley_leverett")
    assert mean_error(result["u"], truths.water_saturation(result["x"])) < 0.6 / 400


def test_a_detonation_runs_at_the_speed_of_chapman_and_jouguet(solve):
    heat = (1.4**2 - 1) * 25 / 2
    speed = np.sqrt(1.4 + heat) + np.sqrt(heat)
    result = solve("reactive_euler")
    x, pressure = result["x"], result["pressure"]
    assert x[pressure > 2].max() == pytest.approx(10 + 1.8 * speed, abs=0.1)
    assert np.median(pressure[x < 20]) == pytest.approx((1 + speed**2) / 2.4, rel=0.01)
    assert result["y"][x < 20] == pytest.approx(0, abs=1e-6)


def test_a_study_of_every_scheme_is_the_same_on_three_ranks(solve, catmood):
    solve("traffic", "-max_steps", 0)
    schemes = ["cat2-ua", *SCHEMES]
    errors = []
    for ranks in (1, 3):
        catmood("convergence", "-model", "./traffic.so", "-init_rho", "0.4+0.1*sin(2*pi*x)",
                "-bc", "periodic", "-final_time", 0.03, "-cells", 40, "-levels", 2,
                "-schemes", ",".join(schemes), "-table", f"{ranks}.csv", ranks=ranks)
        with open(catmood.folder / f"{ranks}.csv") as table:
            errors.append({row["scheme"]: float(row["l1"]) for row in csv.DictReader(table)
                           if row["field"] == "rho"})
    assert list(errors[0]) == schemes and all(0 < error < 1e-3 for error in errors[0].values())
    assert errors[1] == pytest.approx(errors[0], rel=1e-9)
