"""Runs in two dimensions, as users make them."""
import random
import shutil
import time

import h5py
import numpy as np
import pytest
import xarray
from jobs import Job, assert_same_run, faulty_disk, finished_rows

SHOCKS = ["-problem", "four-shocks", "-cells", 26, "-cells_y", 19]
RECORDED = [*SHOCKS, "-output_interval", 0.1, "-output_fields", "pressure,mood",
            "-probes", "0.5,0.1", "-probes_y", "0.5,1"]
SIDE_BY_SIDE = ["-da_processors_x", 2]
PLANE = ["-model", "xin-jin-2d", "-init_u", "x + 10*y", "-x_min", -1, "-y_min", 2, "-y_max", 3]


def test_six_ranks_write_what_one_does_and_others_go_on(catmood):
    catmood(*RECORDED, "-output", "whole.h5")
    catmood(*RECORDED, "-output", "run.h5", "-final_time", 0.1, ranks=6)
    catmood("-restart", "run.h5", "-final_time", 0.3, ranks=4)
    assert_same_run(catmood.folder / "run.h5", catmood.folder / "whole.h5")
    assert "4 of 4 snapshots match" in catmood("check", "run.h5", ranks=3).stdout
    with h5py.File(catmood.folder / "run.h5", "r+") as result:
        result["my"][2, 18, 3] += 1
    assert "snapshot 2 is damaged in /my" in catmood("check", "run.h5", status=1).stdout


def test_every_reader_finds_the_cells_in_their_places(catmood):
    case = [*PLANE, "-cells", 12, "-final_time", 0]
    catmood(*case, "-output", "a.h5", "-probes", 0.3, "-probes_y", 2.4, *SIDE_BY_SIDE, ranks=2)
    with xarray.open_dataset(catmood.folder / "a.h5") as data:
        assert data.u.dims == ("time", "y", "x") and data.u.shape == (1, 6, 12)
        assert data.format_version == 2 and abs(data.u - data.x - 10 * data.y).max() < 1e-14
    with xarray.open_dataset(catmood.folder / "a.h5", group="probes") as probes:
        assert probes.u.item() == pytest.approx(24.3) and probes.y.item() == 2.4
        assert probes.total_u.item() == pytest.approx(50)
    catmood(*case, "-output", "a.csv", *SIDE_BY_SIDE, ranks=2)
    table = np.genfromtxt(catmood.folder / "a.csv", delimiter=",", names=True)
    assert len(table) == 72 and table["u"] == pytest.approx(table["x"] + 10 * table["y"])


def test_vtk_reads_each_snapshot_through_the_xdmf_file(catmood):
    xdmf = pytest.importorskip("vtkmodules.vtkIOXdmf2", reason="it comes with python3-paraview")
    from vtkmodules.util.numpy_support import vtk_to_numpy
    (catmood.folder / "a & b.xdmf").write_text("the user's own")
    catmood(*PLANE, "-cells", 12, "-cells_y", 5, "-final_time", 0.1, "-output", "a & b.h5",
            "-output_fields", "mood")
    catmood("-restart", "a & b.h5", "-final_time", 0.2)
    assert (catmood.folder / "a & b.1.xdmf").read_text() == "the user's own"
    rows = finished_rows(catmood.folder / "a & b.h5")
    reader = xdmf.vtkXdmfReader()
    reader.SetFileName(str(catmood.folder / "a & b.xdmf"))
    reader.UpdateInformation()
    for snapshot, when in enumerate([0, 0.1, 0.2]):
        reader.UpdateTimeStep(when)
        image = reader.GetOutputDataObject(0)
        assert image.GetBounds()[:4] == pytest.approx([-1, 1, 2, 3])
        for name in ("u", "w", "mood"):
            values = vtk_to_numpy(image.GetCellData().GetArray(name))
            np.testing.assert_array_equal(values, rows[name][snapshot].ravel())


def test_a_released_file_restarts(catmood):
    shutil.copyfile(catmood.root / "tests/data/format-2.h5", catmood.folder / "old.h5")
    before = finished_rows(catmood.folder / "old.h5")
    catmood("check", "old.h5")
    summary = catmood.summary("-restart", "old.h5", "-final_time", 0.2)
    assert max(summary["conservation_defects"].values()) < 1e-14
    after = finished_rows(catmood.folder / "old.h5")
    np.testing.assert_array_equal(after["rho"][:2], before["rho"])


def test_kills_and_a_full_disk_lose_nothing(catmood):
    case = ["-problem", "broadwell-2d-smooth", "-cells", 40, "-output_interval", 0.02]
    chance = random.Random(1)
    run = catmood.folder / "run.h5"
    words = [*case, "-final_time", 1e3, "-output", run]
    for _ in range(5):
        with Job(catmood, *words, *SIDE_BY_SIDE, "-checkpoint_interval", 0.005, ranks=2):
            time.sleep(chance.uniform(0, 0.05))
        words = ["-restart", run]
    end = ["-final_time", f"{0.02 * (len(finished_rows(run)['time']) + 2):.2f}"]
    failed = catmood(*words, *end, *SIDE_BY_SIDE, ranks=2, status=1,
                     env=faulty_disk(catmood, fault="full", rank=1, breaks_at=2))
    assert "cannot write" in failed.stderr
    catmood(*words, *end)
    catmood(*case, *end, "-output", "whole.h5")
    assert_same_run(run, catmood.folder / "whole.h5")


def test_a_result_starts_a_run_on_another_grid(catmood):
    catmood(*PLANE, "-cells", 20, "-final_time", 0, "-output", "a.h5")
    catmood("-model", "xin-jin-2d", "-init_file", "a.h5", "-cells", 9, "-cells_y", 8,
            "-final_time", 0, "-output", "b.h5", ranks=4)
    with xarray.open_dataset(catmood.folder / "b.h5") as data:
        assert data.y_max == 3 and abs(data.u - data.x - 10 * data.y).max() < 1e-13
    assert "has two dimensions" in catmood.refusal("-problem", "xin-jin-box", "-init_file", "a.h5")
    assert "do not cover" in catmood.refusal(
        "-model", "xin-jin-2d", "-init_file", "a.h5", "-y_max", 4, "-final_time", 1)


@pytest.mark.parametrize("case", [
    ["-problem", "vortex", "-cells", 96, "-final_time", 1],
    ["-model", "euler-2d", "-bc", "periodic", "-cells", 60, "-cells_y", 80, "-final_time", 0.2,
     "-exact_rho", "1 + ((x - t - 0.4)^2 + (y - 0.5)^2 < 0.06)", "-exact_velocity_x", 1,
     "-exact_velocity_y", 0, "-exact_pressure", 1]])
def test_the_estimate_is_near_the_error_on_any_ranks(catmood, case):
    one = catmood.summary(*case, "-error_estimate", "on")
    assert 1 / 3 < one["estimated_errors"]["rho"] / one["errors"]["rho"]["l1"] < 3
    four = catmood.summary(*case, "-error_estimate", "on", ranks=4)
    assert four["estimated_errors"] == one["estimated_errors"]


def test_an_altered_problem_drops_its_exact_solution(catmood):
    assert "errors" not in catmood.summary("-problem", "vortex", "-cells", 8, "-model_gamma", 2)


def test_convergence_refines_both_axes(catmood):
    catmood("convergence", "-problem", "broadwell-2d-smooth", "-cells", 12, "-cells_y", 16,
            "-levels", 3, "-scheme", "cat4-ua", "-mood", "off", "-table", "study.csv",
            *SIDE_BY_SIDE, ranks=2)
    rows = np.genfromtxt(catmood.folder / "study.csv", delimiter=",", names=True)
    assert rows["order"][-4:] == pytest.approx(4, abs=0.2)


def test_a_dry_run_plans_a_grid_that_it_could_not_hold(catmood):
    text = catmood("-problem", "explosion", "-cells", 1e5, "-dry_run_ranks", 1024).stdout
    assert "-cells_y 100000" in text and "640 GB" in text


def test_a_dmda_has_the_same_patches(catmood):
    shown = catmood(*SHOCKS, "-final_time", 0, "-dm_view", ranks=6).stdout
    assert "m 3 n 2" in shown and "X range of indices: 18 26, Y range of indices: 10 19" in shown


@pytest.mark.parametrize("words, cause", [
    (["-scheme", "imex-rk2"], "lack this scheme"), (["-mood", "wide"], "lack -mood wide"),
    (["-bc_top", "characteristic"], "lack this kind"), (["-forcing_u", "y"], "lack a forcing"),
    (["-epsilon", "1 + y"], "epsilon that varies"), (["-steps_at_once", 2], "one step at a time"),
    (["-bc_left", "dirichlet", "-bc_left_file", "a.csv"], "lack tables"),
    (["-bc_top", "periodic"], "both ends are periodic"), (["-cells_y", 3], "3 cells along y"),
    (["-probes", 0], "-probes_y"), (["-y_max", 1], "-y_max 1 must lie above"),
    (["-da_processors_y", 2], "-da_processors_y")])
def test_what_it_cannot_do_is_refused_by_name(catmood, words, cause):
    assert cause in catmood.refusal(*PLANE, "-final_time", 1, *words)


def test_bad_input_that_one_rank_meets_ends_all(catmood):
    assert "has one dimension" in catmood.refusal("-problem", "sod", "-cells_y", 4)
    assert "cannot be divided" in catmood.refusal(*SHOCKS[:2], "-cells", 7, ranks=2)
    failed = catmood(*PLANE, "-cells", 20, "-final_time", 1, "-bc_top", "dirichlet", "-bc_top_u",
                     "sqrt(1.1 - x - t)", *SIDE_BY_SIDE, ranks=2, status=1)
    assert "-bc_top_*) at x = 0.95, y = 3" in failed.stderr
