"""import catmood: runs, results, sweeps and studies, against the real program."""
import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import catmood
import h5py
import numpy as np
import pytest
from conftest import BIN, ROOT

pytestmark = [pytest.mark.usefixtures("workspace"),
              pytest.mark.filterwarnings("error::catmood.CatmoodWarning")]
WAVE = {"model": "xin-jin", "bc": "periodic", "final_time": 0.1, "mood": "off"}


def test_a_run_gives_what_the_command_line_gives():
    subprocess.run([BIN / "catmood", "-problem", "sod", "-cells", "60", "-model_gamma", "1.3",
                    "-output_times", "0.05,0.1", "-probes", "0.6", "-output", "cli.h5"], check=True)
    result = catmood.run(problem="sod", cells=np.int64(60), model_gamma=1.3, ranks=2, dt=None,
                         output_times=np.array([0.05, 0.1]), probes=[0.6], log_view=True)
    assert (result.summary["ranks"], result.time, result.path.name) == (2, 0.2, "sod.h5")
    assert "CatmoodAdvance" in result.log
    with h5py.File("cli.h5") as file:
        assert np.array_equal(result.x, file["x"]) and np.array_equal(result.times, file["time"])
        assert np.array_equal(result.probes["m"], file["probes/m"])
        rho = file["rho"][:]
    assert np.array_equal(result["rho"], rho[-1])
    for index in np.s_[1, :], np.s_[::-2, 50:3:-7], np.s_[:, -1], np.s_[2, 5], np.s_[1:1, :]:
        assert np.array_equal(result[("rho", *index)], rho[index])
    assert np.array_equal(result.to_xarray().rho.sel(time=0.1)[::3], rho[2, ::3])
    with pytest.raises(catmood.InputError, match="nearest is at 0.05"):
        result.snapshot_at(0.06)
    assert sorted(os.listdir()) == ["cli.h5", "sod.h5"]


def test_results_outlast_later_runs_on_their_file():
    first = catmood.run(problem="sod", cells=40)
    before = first["rho", :]
    second = catmood.run(problem="sod", cells=50)
    assert first.path.name == "sod.1.h5"
    longer = catmood.run(restart=first, final_time=0.3)
    assert (longer.time, len(longer.x), len(longer.times)) == (0.3, 40, 3)
    assert np.array_equal(first["rho", :], before) and first.time == 0.2
    with pytest.raises(catmood.InputError, match="gone on past"):
        catmood.run(init_file=first, problem="sod")
    catmood.run(problem="sod", cells=60, overwrite=True)
    assert len(second["velocity"]) == 50
    with pytest.raises(catmood.InputError, match="replaced"):
        catmood.run(restart=second)


@pytest.mark.parametrize("problem", [path.stem for path in sorted(ROOT.glob("run/cases/*.opts"))])
def test_computed_quantities_have_the_bits_of_written_ones(problem):
    case = {"problem": problem, "cells": 50, "max_steps": 5, "overwrite": True}
    bare = catmood.run(**case)
    names = bare.keys()
    assert bool({"velocity", "velocity_x"} & set(names)) != problem.startswith("xin-jin")
    if names != bare.fields:
        written = catmood.run(**case, output_fields=names)
        for name in names:
            assert np.array_equal(bare[name, :], written[name, :])


def test_quantities_follow_the_parameters_across_tiles(monkeypatch):
    result = catmood.run(problem="sod", cells=90, model_gamma=1.2, output_interval=0.1)
    rho, m, energy = (result[name, :] for name in result.fields)
    for tile in (50, 200):
        monkeypatch.setattr("catmood.files.results.TILE", tile)
        assert catmood.open("sod.h5")["pressure", 1:, 20:] == pytest.approx(
            0.2 * (energy - m * m / rho / 2)[1:, 20:], rel=1e-13)


def test_a_file_cannot_name_code_to_load():
    catmood.run(problem="sod", max_steps=0).close()
    for attribute, cause in [("model", "does not name its model"), ("plugin", "if you trust")]:
        with h5py.File("sod.h5", "r+") as file:
            file.attrs[attribute] = "./other.so"
        with pytest.raises(catmood.InputError, match=cause):
            catmood.open("sod.h5")["velocity"]


def test_arrays_and_functions_take_the_place_of_a_problems_own_data(capsys):
    case = {"problem": "broadwell-riemann-1", "max_steps": 0, "overwrite": True}
    rho = np.linspace(2, 3, 30)
    result = catmood.run(**case, init_RHO=rho, init_velocity=lambda x: 0.1 if x < 0 else 0.2)
    assert result.x[0] == pytest.approx(-1 + 1 / 30) and np.array_equal(result["rho"], rho)
    assert result["m"] == pytest.approx(rho * np.repeat([0.1, 0.2], 15), rel=1e-14)
    assert (result["z"] == 1).all()

    Path("case.opts").write_text("-model xin-jin -x_max 3 -cells 8 -da_refine 1 -summary s.json")
    result = catmood.run(options_file="case.opts", max_steps=0, init_u=np.cos, ranks=2)
    assert np.array_equal(result["u"], np.cos(result.x)) and len(result.x) == 16
    assert result["v"] == pytest.approx(0.7 * result["u"])
    assert json.loads(Path("s.json").read_text()) == result.summary
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("keywords, cause", [
    ({"cels": 5}, "Did you mean -cells?"),
    ({"cells": 50, "init_rho": np.ones(40)}, "the grid has 50 cells"),
    ({"init_rho": np.full(40, -1)}, "^the initial data at x = .* are not admissible"),
    ({"init_rho": np.ma.masked_less(np.arange(10.0), 1)}, "not finite at x = 0.05"),
    ({"init_rho": lambda x: x * 1j}, "real numbers"),
    ({"init_rho": np.ones((3, 40))}, "one dimension"),
    ({"init_density": np.ones(40)}, "no such field"),
    ({"init_rho": np.ones(40), "init_file": "a.csv"}, "beside init_file"),
    ({"cfl": np.exp}, "Only initial data, coefficients and epsilon may be functions"),
    ({"ranks": 0}, "ranks must be"),
    ({"launcher": "no-such-launcher"}, "cannot start no-such-launcher")])
def test_bad_input_is_named(keywords, cause):
    with pytest.raises(catmood.InputError, match=cause):
        catmood.run(problem="sod", **keywords)
    assert os.listdir() == []


def test_warnings_failures_and_stops_reach_python():
    with pytest.warns(catmood.CatmoodWarning, match="subcharacteristic") as caught:
        catmood.run(problem="xin-jin-smooth", model_a=2, max_steps=1)
    assert caught[0].filename == __file__
    with pytest.raises(catmood.RunError, match="last good state") as failure:
        catmood.run(problem="sod", dt=0.004, ranks=2)
    assert "mpirun" not in str(failure.value) and 0 < failure.value.result.time < 0.2
    with pytest.raises(catmood.Stopped, match="max_wall_time") as stop:
        catmood.run(problem="sod", max_wall_time=1e-6, output="stopped.csv")
    assert np.array_equal(catmood.run(restart=stop.value.result)["rho"],
                          catmood.run(problem="sod", overwrite=True)["rho"])
    with pytest.raises(catmood.RunError, match="1 rank.*not 3"):
        catmood.run(problem="sod", ranks=3, launcher="env N={ranks}", output="none")


def test_a_dry_run_is_printed_and_writes_nothing(capsys):
    catmood.run(problem="sod", init_rho=np.ones(70), dry_run=True)
    assert "-cells 70\n" in capsys.readouterr().out and os.listdir() == []


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("call, number, files", [
    ("run(ranks=2, output='sweep/run.h5', **case)", signal.SIGINT, 1),
    ("sweep(epsilon=[1, 2], jobs=2, **case)", signal.SIGINT, 2),
    ("run(output='sweep/run.h5', **case)", signal.SIGKILL, 1)])
def test_an_interrupted_python_leaves_runs_that_restart(call, number, files):
    os.mkdir("sweep")
    code = ("import catmood, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
            f"case = dict(problem='xin-jin-smooth', final_time=1e9); catmood.{call}")
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True,
                          env={**os.environ, "PYTHONPATH": str(BIN.parent / "python")},
                          start_new_session=True) as python:
        try:
            wait_for(lambda: len(list(Path("sweep").glob("*.h5"))) == files)
        finally:
            os.killpg(python.pid, number)
        assert ("is saved" in python.communicate(timeout=200)[1]) == (number == signal.SIGINT)
    wait_for(lambda: not list(Path("sweep").glob("*.lock")))
    for path in list(Path("sweep").glob("*.h5")):
        saved = catmood.open(path)
        assert saved.time > 0
        assert catmood.run(restart=saved, final_time=saved.time + 0.01).time > saved.time


def test_a_sweep_resumes_and_repeats_nothing():
    case = {**WAVE, "init_u": lambda x: np.sin(2 * np.pi * x), "output_times": (0.08, 0.09)}
    with pytest.raises(catmood.Stopped, match="2 of 2"):
        catmood.sweep(**case, epsilon=[1, 0.01], max_wall_time=1e-6)
    first = catmood.sweep(**case, epsilon=[1, 0.01])
    assert [len(result.times) for result in first] == [5, 5], "with the snapshot of the stop"
    stamps = [result.path.stat().st_mtime_ns for result in first]
    longer = catmood.sweep(**case, epsilon=np.array([0.1, 1, 0.01]), model_a=[0.7])
    assert [result.path.stat().st_mtime_ns for result in longer[1:]] == stamps
    assert longer.cases[2] == {"epsilon": 0.01, "model_a": 0.7}
    alone = catmood.run(**case, epsilon=0.01)["v"]
    assert np.array_equal(longer.sel(epsilon=0.01)["v"], alone)
    assert np.array_equal(longer.to_xarray().v.sel(epsilon=0.01, model_a=0.7), alone)
    [changed] = catmood.sweep(**{**case, "init_u": np.zeros(200)}, epsilon=[1])
    assert not changed["u"].any()


def test_a_sweep_sees_a_changed_file():
    for value in (1, 2):
        Path("start.csv").write_text(f"x,u,v\n0,{value},0\n1,{value},0\n")
        [result] = catmood.sweep(**WAVE, init_file="start.csv")
        assert result["u"] == pytest.approx(value)


def test_a_sweep_checks_first_and_goes_past_a_failure():
    with pytest.raises(catmood.InputError, match="^cfl = -1: "):
        catmood.sweep(problem="sod", cfl=[0.5, -1])
    assert not list(Path().rglob("*.h5"))
    with pytest.raises(catmood.RunError, match="1 of 2.*\ndt = 0.004: ") as failure:
        catmood.sweep(problem="sod", dt=[0.004, 0.001], jobs=1)
    assert failure.value.result.sel(dt=0.001).time == 0.2
    with pytest.raises(catmood.RunError):
        failure.value.result[0]
    for _ in range(2):
        with pytest.warns(catmood.CatmoodWarning, match="^model_a = 2: .*subcharacteristic"):
            catmood.sweep(problem="xin-jin-smooth", model_a=[2], max_steps=1)


def test_a_function_gives_the_study_that_its_formula_gives():
    case = {**WAVE, "cells": 20, "levels": 3, "model_b": 0.2, "epsilons": [1, 0]}
    typed = catmood.convergence(**case, init_u="sin(2*pi*x)")
    sampled = catmood.convergence(**case, init_u=lambda x: math.sin(2 * math.pi * x))
    assert sampled["l1"] == pytest.approx(typed["l1"], rel=1e-8)
    assert list(sampled["cells"][:6]) == [20, 20, 40, 40, 80, 80] and "truth" in repr(sampled)


def drawn(*results, **options):
    return catmood.plot(*results, **options).axes[0].lines[0].get_xydata().T


def test_a_difference_on_two_grids_is_exact_for_a_cubic():
    def start(formula, cells, **more):
        return catmood.run(model="xin-jin", init_u=formula, cells=cells, max_steps=0,
                           output=f"{cells}.h5", **more)

    coarse, fine = start("x^3 + x", 30), start("x^3", 600_001)
    for pair, sign in (((coarse, fine), 1), ((fine, coarse), -1)):
        x, y = drawn(*pair, difference=True)
        assert np.array_equal(x, coarse.x) and y == pytest.approx(sign * x, abs=1e-14)
    with pytest.warns(catmood.CatmoodWarning, match="different ranges"):
        x, y = drawn(start("x^3", 21, x_min=0.5), coarse, difference=True, log="y")
    assert np.array_equal(x, coarse.x[15:]) and y == pytest.approx(x, abs=1e-14)


def test_a_difference_is_between_equal_times():
    long = catmood.run(problem="sod", output_times=0.1, output="long.h5")
    short = catmood.run(problem="sod", final_time=0.1, scheme="first-order", output="short.h5")
    with pytest.warns(catmood.CatmoodWarning, match="share is at 0.1"):
        _, y = drawn(long, short, difference=True, fields="pressure")
    assert np.array_equal(y, long["pressure", 1] - short["pressure"])
    with pytest.raises(catmood.InputError, match="share no snapshot"):
        short.plot(catmood.run(problem="sod", final_time=0.1000001), difference=True)


def test_a_logarithmic_x_shows_each_of_the_first_cells():
    result = catmood.run(model="xin-jin", init_u="x", x_min=-1, cells=400_000, max_steps=0)
    with pytest.warns(catmood.CatmoodWarning, match="leaves out") as caught:
        figure = result.plot(log=["x", "y"], fields="u")
    assert caught[0].filename == __file__
    [axes] = figure.axes
    x = axes.lines[0].get_xdata()
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert np.array_equal(x[x > 0][:1000], result.x[200_000:201_000]) and len(x) < 40_000


def test_a_logarithmic_colour_scale_spans_the_magnitudes_of_a_difference():
    runs = [catmood.run(problem="sod", scheme=scheme, output_interval=0.05, output=f"{scheme}.h5")
            for scheme in ("cat2-ua", "first-order")]
    with pytest.warns(catmood.CatmoodWarning, match="leaves out zero"):
        figure = catmood.plot(*runs, difference=True, view="spacetime", log="colour", fields="rho")
    gap = abs(runs[0]["rho", :] - runs[1]["rho", :])
    scale = figure.axes[0].collections[0].norm
    assert scale(math.sqrt(gap[gap > 0].min() * gap.max())) == pytest.approx(0.5)


def test_the_imports_of_catmood_1_0_still_draw():
    catmood.run(problem="sod", output="run.h5")
    catmood.convergence(problem="xin-jin-smooth", levels=2, table="convergence.csv")
    manual = (ROOT / "docs" / "plots.md").read_text()
    exec(manual.partition("```python")[2].partition("```")[0], {})
    assert Path("shock.pdf").exists() and Path("order.pdf").exists()
    from catmood_plot.errors import InputError
    assert InputError is catmood.InputError


def test_water_is_drawn_over_its_bed():
    result = catmood.run(model="shallow-water", coef_bed=lambda x: x / 2, init_level=1,
                         bc="reflect", final_time=0.1)
    np.testing.assert_allclose(result["level"], 1, atol=1e-14)
    level, *others = result.plot().axes
    assert [axes.get_ylabel() for axes in (level, *others)] == ["level", "h", "q"]
    bed, water = (area.get_paths()[0].vertices[:, 1] for area in level.collections)
    assert (bed.max(), water.max()) == pytest.approx((0.5, 1), abs=0.01)
    assert result.plot(fields="bed").axes[0].lines[0].get_ydata() == pytest.approx(result.x / 2)
