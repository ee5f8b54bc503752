"""-init_file says what it takes from a file, and what it leaves."""
import h5py
import numpy as np
import pytest
from jobs import attributes, finished_rows

COARSE = ["-problem", "broadwell-riemann-1", "-output_times", "0.1", "-output", "coarse.h5"]
FROM_IT = ["-model", "broadwell", "-init_file", "coarse.h5", "-max_steps", "0", "-overwrite"]


def test_a_result_gives_its_domain_and_names_the_settings_that_differ(catmood):
    catmood(*COARSE, "-epsilon", "0.02")
    said = catmood(*FROM_IT, "-cells", "800", "-bc", "periodic", ranks=2).stderr
    assert said.count("the domain is [-1, 1], with both ends taken from coarse.h5") == 1
    assert "-epsilon is 1 here, and 0.02 there" in said
    assert "-bc_left is periodic here, and outflow there" in said and "cut" not in said
    coarse, fine = (finished_rows(catmood.folder / name) for name in ("coarse.h5", "broadwell.h5"))
    np.testing.assert_allclose(
        fine["rho"][0], np.interp(fine["x"], coarse["x"], coarse["rho"][-1], period=2), rtol=1e-13)
    assert attributes(catmood.folder / "broadwell.h5")["x_min"] == -1

    said = catmood(*FROM_IT, "-epsilon", "1/50", "-x_min", "0", "-init_m", "0").stderr
    assert "warning: coarse.h5 spans [-1, 1], and is cut to the domain [0, 1]" in said
    assert "read rho, z, but not m" in said and "differs" not in said


def test_parameters_that_differ_are_named(catmood):
    catmood("-problem", "sod", "-model_gamma", "5/3")
    said = catmood("-model", "euler", "-init_file", "sod.h5", "-max_steps", "0").stderr
    assert said.splitlines()[1:] == [f"  -model_gamma is 1.4 here, and {5 / 3} there"]


def test_a_damaged_snapshot_is_refused_and_an_earlier_one_offered(catmood):
    catmood(*COARSE)
    with h5py.File(catmood.folder / "coarse.h5", "r+") as result:
        result["rho"][2, 17] *= 1.001
        sound = result["rho"][1]
    message = catmood.refusal(*FROM_IT, ranks=3)
    assert "snapshot 2, the checksum fails for /rho" in message and "-init_snapshot 1" in message
    catmood(*FROM_IT, "-init_snapshot", "1", "-cells", len(sound))
    np.testing.assert_array_equal(finished_rows(catmood.folder / "broadwell.h5")["rho"][0], sound)
    assert "snapshots 0 to 2" in catmood.refusal(*FROM_IT, "-init_snapshot", "3")
    assert "not a table" in catmood.refusal(*FROM_IT, "-init_columns", "x,rho,m")


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_table_names_what_goes_unread_and_what_is_cut(catmood, ranks):
    (catmood.folder / "t.txt").write_text(" x u T\n0 -1 1 300\n1 0 2 300\n2 3 5 300\n")
    said = catmood("-model", "xin-jin", "-init_file", "t.txt", "-x_max", "2", "-max_steps", "0",
                   ranks=ranks).stderr
    for part in ("the domain is [-1, 2], with -x_min taken from t.txt",
                 "warning: t.txt spans [-1, 3], and is cut to the domain [-1, 2]",
                 "read u, but not the first column (an index without a name), t\n"):
        assert said.count(part) == 1, said
    result = finished_rows(catmood.folder / "xin-jin.h5")
    np.testing.assert_allclose(result["u"][0], result["x"] + 2, rtol=1e-14)
