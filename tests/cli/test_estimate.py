"""-error_estimate."""
import json
import os
import re
import signal

import h5py
import numpy as np
import pytest
from conftest import Program
from jobs import Job, assert_same_run, attributes, faulty_disk, finished_rows, wait_until

import catmood as package

SOD = ["-problem", "sod"]
WAVE = ["-problem", "xin-jin-smooth"]
TRANSONIC = ["-model", "xin-jin", "-model_a", 0, "-model_b", 1, "-epsilon", 1e-8, "-x_min", -1,
             "-init_u", "x < 0 ? -0.5 : 0.5", "-final_time", 1]
# By default a busy machine may choose coarser grids, and so another estimate.
HALVES = ["-error_estimate", "on"]
# Its estimate takes a third as long as the run.
LONG = [*SOD, "-cells", 12000, "-error_estimate", "on"]


@pytest.fixture(autouse=True)
def as_by_default(monkeypatch):
    monkeypatch.delenv("PETSC_OPTIONS")


def ratios(summary):
    return [summary["estimated_errors"][name] / norms["l1"]
            for name, norms in summary["errors"].items()]


@pytest.mark.parametrize("case, factor", [
    (WAVE, 1.02), ([*WAVE, "-cells", 203], 1.05), ([*WAVE, "-scheme", "cat4-ua"], 1.05),
    ([*WAVE, "-dt", 1e-3], 1.02), ([*WAVE, "-max_steps", 100], 1.05),
    ([*WAVE, "-output_interval", 1e-3], 1.2),
    ([*SOD, "-cells", 400], 3), ([*SOD, "-cells", 997, "-scheme", "first-order"], 3)])
def test_it_is_close_to_the_true_error(catmood, case, factor):
    assert all(1 / factor < ratio < factor for ratio in ratios(catmood.summary(*case)))


def test_report_summary_file_and_python_agree(catmood):
    done = catmood(*SOD, "-summary", "s.json")
    summary = json.loads((catmood.folder / "s.json").read_text())
    errors, parts = summary["estimated_errors"], summary["estimated_relative_errors"]
    assert done.stderr == "" and summary["estimate"]["cells"] == [100, 50]
    assert f"rho {errors['rho']:.1e} ({100 * parts['rho']:.2g}%)" in done.stdout
    with h5py.File(catmood.folder / "sod.h5") as file:
        stored = file["state"].attrs["estimated_errors"]
    assert list(map(float, stored.split(","))) == list(errors.values())
    with package.open(catmood.folder / "sod.h5") as result:
        assert (result.estimated_errors, result.estimated_relative_errors) == (errors, parts)
        assert parts["rho"] == pytest.approx(errors["rho"] / np.ptp(result["rho"]))


def test_it_changes_nothing_and_is_the_same_on_any_ranks(catmood):
    """The coarsest grid has too few cells for three ranks."""
    case = [*SOD, "-cells", 37, *HALVES]
    assert "estimated_errors" not in catmood.summary(*case, "-error_estimate", "off")
    one = catmood.summary(*case, "-output", "one.h5")
    three = catmood.summary(*case, "-output", "three.h5", ranks=3)
    assert one["estimated_errors"] == three["estimated_errors"]
    assert_same_run(catmood.folder / "three.h5", catmood.folder / "sod.h5")
    assert attributes(catmood.folder / "three.h5") == attributes(catmood.folder / "sod.h5")
    catmood("check", "three.h5")


def test_the_cells_that_a_warning_names_give_one_percent(catmood):
    case = [*WAVE, "-init_u", "sin(8*pi*x)", "-epsilon", 1e-8]
    warning = catmood(*case, "-cells", 100, "-quiet").stderr
    cells = re.search(r"warning: the estimated error of .*\nAbout (\d+) cells", warning)[1]
    summary = catmood.summary(*case, "-cells", cells)
    assert 0.001 < summary["errors"]["u"]["l1"] / 2 < 0.01


@pytest.mark.parametrize("cells, warning", [(400, "do not converge"), (100, "have died out")])
def test_a_wave_that_the_grids_lose_draws_a_warning(catmood, cells, warning):
    done = catmood(*WAVE, "-init_u", "sin(40*pi*x)", "-epsilon", 1e-8, "-final_time", 10,
                   "-cells", cells)
    assert warning in done.stderr and "would give" not in done.stderr


def test_a_jump_that_the_coarse_grids_misplace_draws_none(catmood):
    assert catmood(*SOD, "-cells", 50).stderr == ""


def test_it_names_what_it_cannot_see(catmood):
    done = catmood("-problem", "dam-break", "-init_h", "x < 5 ? 1e-7 : 0")
    assert "far too low" in done.stdout and "threshold" in done.stdout


@pytest.mark.parametrize("cells", [200, 402])
def test_a_jump_that_stands_on_every_grid_counts(catmood, cells):
    """The fan from -0.5 to 0.5 differs from that jump by 0.25."""
    case = [*TRANSONIC, "-scheme", "cat2-tay", "-mood", "paper", "-cells", cells, *HALVES]
    summary = catmood.summary(*case)
    assert summary["estimated_errors"]["u"] == pytest.approx(0.25, rel=0.05)
    assert not summary["estimate"]["converges"] and "advised_cells" not in summary["estimate"]
    assert catmood.summary(*case, ranks=3)["estimated_errors"] == summary["estimated_errors"]
    assert "with the default method" in catmood(*case).stderr


def test_a_sound_method_is_not_blamed_for_differing_from_the_default(catmood):
    summary = catmood.summary(*TRANSONIC, "-scheme", "imex-rk2", "-cells", 400)
    assert summary["estimate"]["converges"] and summary["estimate"]["gaps"]["u"][0] > 0
    assert ratios(summary) == pytest.approx([1, 1], abs=0.2)
    assert "gaps" not in catmood.summary(*TRANSONIC)["estimate"]


@pytest.fixture(scope="module")
def reaction(tmp_path_factory):
    """LeVeque and Yee's. Its front moves at speed 1 for any epsilon."""
    program = Program(tmp_path_factory.mktemp("reaction"))
    package.Model("reaction", fields=["u"], flux=["u"], speeds=(1, 1),
                  relaxation={"u": "-u*(u - 1)*(u - 0.5)"}).save(program.folder / "reaction.hpp")
    program.tool("catmood-compile", "reaction.hpp", "--", "-O0")
    return ["-model", program.folder / "reaction.so", "-final_time", 0.3, "-cells", 200]


@pytest.mark.parametrize("epsilon", [1e-4, 1e-7, "1e-4*(1 + x)"])
def test_a_stiff_front_that_sticks_on_every_grid_counts(catmood, reaction, epsilon):
    """On two ranks it lies between them."""
    case = [*reaction, "-init_u", "x < 0.5", "-exact_u", "x < 0.5 + t", "-epsilon", epsilon,
            *HALVES]
    summary = catmood.summary(*case)
    assert summary["errors"]["u"]["l1"] == pytest.approx(0.3, rel=0.01)
    assert summary["estimated_errors"]["u"] == pytest.approx(0.3, rel=0.1)
    assert catmood.summary(*case, ranks=2)["estimated_errors"] == summary["estimated_errors"]


@pytest.mark.parametrize("case", [
    ["-problem", "lake-at-rest", "-final_time", 5],
    ["-model", "euler", "-bc", "periodic", "-final_time", 1, "-init_rho", 2, "-init_m", 0,
     "-init_pressure", "1 + 0.1*sin(2*pi*x)", "-forcing_m", "0.2*pi*cos(2*pi*x)"]])
def test_a_flat_field_draws_no_warning(catmood, case):
    done = catmood(*case)
    assert "warning" not in done.stderr and "(flat)" in done.stdout


@pytest.mark.parametrize("way", [1, -1])
def test_data_at_the_centres_keep_the_fourth_order(catmood, way):
    case = ["-model", "xin-jin", "-bc", "periodic", "-final_time", 1, "-scheme", "cat4-ua", *HALVES]
    x = (np.arange(200)[::way] + 0.5) / 200
    np.savetxt(catmood.folder / "u.csv", np.column_stack([x, np.sin(2 * np.pi * x)]),
               delimiter=",", header="x,u", comments="")
    wanted = catmood.summary(*case, "-init_u", "sin(2*pi*x)")["estimated_errors"]
    found = catmood.summary(*case, "-init_file", "u.csv", "-output", "a.h5", ranks=2)
    assert found["estimated_errors"] == pytest.approx(wanted, rel=0.01)
    # The result takes the place of the file that it starts from.
    found = catmood.summary(*case, "-init_file", "a.h5", "-init_snapshot", 0, "-output", "a.h5")
    assert found["estimated_errors"] == pytest.approx(wanted, rel=0.01)


def test_the_coarse_runs_are_silent(catmood):
    case = [*WAVE, "-scheme", "petsc-ts", "-final_time", 0.01, "-ts_monitor", "-dm_view"]
    done = [catmood(*case, "-quiet", "-output", "none", "-error_estimate", mode)
            for mode in ("on", "off")]
    assert len({(each.stdout.count("\n"), each.stderr) for each in done}) == 1


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_coarse_run_that_fails_costs_one_line(catmood, ranks):
    """Only the coarsest grid has a centre at 0.55."""
    case = [*SOD, "-cells", 40, "-init_rho", "abs(x - 0.55) < 1e-6 ? -1 : 1"]
    done = catmood(*case, "-quiet", "-error_estimate", "on", ranks=ranks)
    assert re.fullmatch(r"catmood: no estimate .* on 10 cells has failed: .*\n", done.stderr)


def test_a_restart_has_none(catmood):
    catmood(*SOD, "-final_time", 0.1)
    assert "a restart cannot" in catmood("-restart", "sod.h5", "-final_time", 0.2).stdout
    with package.open(catmood.folder / "sod.h5") as result:
        assert result.estimated_errors == {}


def test_a_signal_ends_it_and_the_run_has_finished(catmood):
    with Job(catmood, *LONG, "-summary", "s.json") as job:
        wait_until(lambda: len(finished_rows(catmood.folder / "sod.h5")["time"]) == 2)
        os.kill(job.process.pid, signal.SIGTERM)
        assert job.wait() == 0
    summary = json.loads((catmood.folder / "s.json").read_text())
    assert summary["status"] == "finished" and "told to stop" in summary["estimate_skipped"]


def test_python_has_it_from_arrays(workspace):
    case = {"model": "xin-jin", "bc": "periodic", "final_time": 1, "cells": 101}
    wanted = package.run(init_u="sin(2*pi*x)", **case).estimated_errors
    found = package.run(init_u=lambda x: np.sin(2 * np.pi * x), **case).estimated_errors
    assert list(found) == ["u", "v"] and found == pytest.approx(wanted, rel=0.01)


def test_it_keeps_to_the_wall_time(catmood):
    """One step is the whole run, and it is taken whatever the limit."""
    summary = catmood.summary(*SOD, "-max_steps", 1, "-max_wall_time", 1e-6)
    assert summary["status"] == "finished" and "-max_wall_time" in summary["estimate_skipped"]


def test_a_large_run_takes_coarser_grids(catmood):
    summary = catmood.summary(*WAVE, "-cells", 3.2e6, "-max_steps", 8, "-output", "none")
    assert summary["estimate"]["cells"][0] <= 3.2e6 / 4


def test_bad_options(catmood):
    assert "auto" in catmood.refusal(*SOD, "-error_estimate", "often")
    assert "unused" in catmood.refusal("convergence", *SOD, "-error_estimate", "on")


def test_a_kill_or_a_full_disk_while_it_is_written_harms_no_result(catmood):
    def states(mode):
        history = catmood.folder / mode
        history.mkdir()
        catmood(*SOD, "-error_estimate", mode, "-output", f"{mode}.h5",
                env=faulty_disk(catmood, history=history))
        return sorted(history.iterdir(), key=lambda path: int(re.search(r"\d+", path.name)[0]))

    before = len(states("off"))
    later = states("on")[before:]
    assert len(later) > 1
    for write, state in enumerate(later, before + 1):
        assert_same_run(state, catmood.folder / "off.h5")
        with h5py.File(state) as file:
            assert len(dict(file["state"].attrs)) in (0, 4)
        done = catmood(*SOD, "-overwrite", env=faulty_disk(catmood, breaks_at=write))
        assert "lacks the estimate" in done.stderr
        assert_same_run(catmood.folder / "sod.h5", catmood.folder / "off.h5")


def test_a_skipped_layer_counts(catmood):
    """Its error is the same on every grid, and far above that of the fourth order."""
    catmood.tool("catmood-compile", catmood.root / "run/models/chromatography.hpp", "--", "-O0")
    case = ["-model", "./chromatography.so", "-bc", "periodic", "-init_u1", "1 + 0.2*sin(2*pi*x)",
            "-init_u2", "1 + 0.2*cos(2*pi*x)", "-init_s1", 0, "-init_s2", 0, "-epsilon", 1e-4,
            "-final_time", 0.3, "-scheme", "cat4-ua", "-cells", 100, "-error_estimate", "on"]
    summary = catmood.summary(*case, "-initial_layer", "skip")
    assert 1 / 3 < summary["estimated_errors"]["u1"] / 3.5e-7 < 3  # against 900 cells
