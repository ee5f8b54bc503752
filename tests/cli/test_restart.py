"""-restart gives the bits of an unbroken run, and never loses a snapshot."""
import shutil

import h5py
import numpy as np
import pytest
from jobs import assert_same_run, attributes, finished_rows, names_in

GAS = ["-model", "euler-heat", "-model_gamma", "1.3", "-model_t0", "0.9", "-cells", "101",
       "-init_rho", "x<0.5 ? 1 : 0.2", "-init_velocity", "0", "-init_pressure", "x<0.5 ? 1 : 0.1",
       "-final_time", "0.2"]
CASES = {
    "formulas": [*GAS, "-epsilon", "1e-3*(1+x)", "-bc_left", "dirichlet", "-bc_right", "reflect",
                 "-bc_left_velocity", "0.3*sin(20*t)", "-mood_fields", "rho,energy",
                 "-mood_fallback", "hll", "-output_fields", "pressure,mood"],
    "several steps at once": ["-problem", "broadwell-riemann-1", "-cells", "401"],
    "fixed step": ["-problem", "xin-jin-box", "-scheme", "cat2-tay", "-mood", "paper",
                   "-mood_eps2", "0.01", "-dt", "0.003"],
    "snes": [*GAS, "-scheme", "imex-rk2", "-source_snes_rtol", "1e-6"],
    "ts": [*GAS, "-scheme", "petsc-ts", "-epsilon", "1e-2*(1+x)"],
    "stiffest ts": [*GAS, "-scheme", "petsc-ts", "-epsilon", "x<0.8 ? 1e-2*(1+x) : 0"],
    "adaptive ts": ["-problem", "broadwell-smooth", "-cells", "41", "-final_time", "1",
                    "-scheme", "petsc-ts", "-ts_arkimex_type", "3", "-ts_adapt_type", "basic",
                    "-ts_rtol", "1e-7", "-ts_atol", "1e-7"],
}
SOD = ["-problem", "sod", "-cells", "60", "-output_interval", "0.05"]


@pytest.mark.parametrize("name", CASES)
def test_a_restart_gives_the_same_bits(catmood, name):
    case = [*CASES[name], "-output_times", "0.01,0.15", "-probes", "0.3,0.55", "-probe_every", "3"]
    # An adaptive TS adds up its error norm rank by rank.
    ranks = [1, 1] if name == "adaptive ts" else [2, 3] if "-epsilon" in case else [1, 2]
    catmood(*case, "-output", "whole.h5")
    catmood(*case, "-output", "run.h5", "-max_steps", "13", ranks=ranks[0])
    catmood("-restart", "run.h5", ranks=ranks[1])
    assert 13 in finished_rows(catmood.folder / "run.h5")["step"][:-1]
    assert_same_run(catmood.folder / "run.h5", catmood.folder / "whole.h5")
    assert attributes(catmood.folder / "run.h5") == attributes(catmood.folder / "whole.h5")
    assert names_in(catmood.folder) == ["run.h5", "whole.h5"]
    tableau = {"ts": "4", "stiffest ts": "ars443", "adaptive ts": "3"}.get(name)
    assert attributes(catmood.folder / "run.h5").get("ts_arkimex_type") == tableau


def test_the_end_and_the_schedule_may_change(catmood):
    catmood(*SOD, "-final_time", "0.1")
    catmood("-restart", "sod.h5", "-final_time", "0.2", "-output_times", "0.12,0.17")
    catmood(*SOD, "-output_times", "0.12,0.17", "-output", "whole.h5")
    assert list(finished_rows(catmood.folder / "sod.h5")["time"]) == [
        0, 0.05, 0.1, 0.12, 0.15, 0.17, 0.2]
    assert_same_run(catmood.folder / "sod.h5", catmood.folder / "whole.h5")
    assert attributes(catmood.folder / "sod.h5") == attributes(catmood.folder / "whole.h5")


def test_the_first_command_line_may_be_repeated_and_a_finished_run_stays(catmood):
    case = ["-problem", "sod", "-da_refine", "1"]
    catmood(*case, "-max_steps", "3")
    catmood(*case, "-restart", "sod.h5")
    before = finished_rows(catmood.folder / "sod.h5")["time"]
    catmood("-restart", "sod.h5", "-overwrite")
    assert list(finished_rows(catmood.folder / "sod.h5")["time"]) == list(before)
    assert before[-1] == 0.2


def test_a_restart_does_not_need_the_initial_table(catmood):
    (catmood.folder / "u.csv").write_text("x,u\n0,1\n0.5,2\n1,1\n")
    case = ["-problem", "xin-jin-box", "-init_file", "u.csv"]
    catmood(*case, "-output", "whole.h5")
    catmood(*case, "-output", "run.h5", "-max_steps", "5")
    (catmood.folder / "u.csv").unlink()
    catmood("-restart", "run.h5")
    assert_same_run(catmood.folder / "run.h5", catmood.folder / "whole.h5")


def test_a_branch_leaves_its_source_alone(catmood):
    catmood(*SOD, "-output_fields", "mood")
    source = (catmood.folder / "sod.h5").read_bytes()
    catmood("-restart", "sod.h5", "-restart_snapshot", "2", "-output", "branch.h5", ranks=2)
    whole, branch = (finished_rows(catmood.folder / name) for name in ("sod.h5", "branch.h5"))
    assert whole["mood"][2].any()
    for name in ("time", "step", "rho", "mood", "state/ledger"):
        np.testing.assert_array_equal(branch[name], whole[name][2:])
    assert (catmood.folder / "sod.h5").read_bytes() == source


def test_conflicts_are_refused_and_change_nothing(catmood):
    catmood(*SOD)
    source = (catmood.folder / "sod.h5").read_bytes()
    for words, cause in [
        (["-cells", "61"], "-cells conflicts"),
        (["-model_gamma", "1.5"], "-model_gamma conflicts"),
        (["-bc", "reflect"], "-bc_left conflicts"),
        (["-dt", "1e-4"], "-dt conflicts"),
        (["-mood_scales", "1"], "-mood_scales conflicts"),
        (["-mood", "wide"], "-mood conflicts"),
        (["-probes", "0.5"], "restart into a new -output"),
        (["-final_time", "0.1"], "lies before t = 0.2"),
        (["-restart_snapshot", "1"], "needs a new -output"),
        (["-restart_snapshot", "5", "-output", "b.h5"], "snapshots 0 to 4"),
    ]:
        assert cause in catmood.refusal("-restart", "sod.h5", *words)
    assert (catmood.folder / "sod.h5").read_bytes() == source
    assert names_in(catmood.folder) == ["sod.h5"]


def test_a_result_of_format_1_opens_and_restarts(catmood):
    """The file is from `catmood` with these options and -max_steps 6. Never write it again."""
    case = ["-problem", "xin-jin-box", "-cells", "24", "-epsilon", "0.01", "-output_times", "0.1"]
    shutil.copyfile(catmood.root / "tests/data/format-1.h5", catmood.folder / "old.h5")
    with h5py.File(catmood.folder / "old.h5") as old:
        assert old.attrs["format_version"] == 1
        assert list(old["step"]) == [0, 3, 6]
        assert [dimension[0].name for dimension in old["u"].dims] == ["/time", "/x"]
    catmood("-restart", "old.h5", ranks=2)
    catmood(*case, "-mood", "wide", "-output", "new.h5")
    old, new = (finished_rows(catmood.folder / name) for name in ("old.h5", "new.h5"))
    assert old["time"][-1] == 0.35
    np.testing.assert_allclose(old["u"][-1], new["u"][-1], rtol=1e-12)


def test_new_output_times_that_are_all_past_draw_a_warning(catmood):
    catmood("-problem", "sod", "-output_times", "0.1")
    assert "warning" not in catmood("-restart", "sod.h5", "-final_time", "0.21").stderr
    late = catmood("-restart", "sod.h5", "-final_time", "0.22", "-output_times", "0.15")
    assert "all of -output_times lie before t = 0.21" in late.stderr
