"""catmood stability, against amplification matrices derived from the schemes' formulas."""
import csv
import math

import h5py
import numpy as np
import pytest

CAT2 = ("cat2-ua", "cat2-tay", "cat2-trap")


def amplification(scheme, a, stiffness, cfl):
    """One 2 x 2 matrix a wave number, for Δt = 1, F(U) = A U and S(U) = J U."""
    angle = np.linspace(0, np.pi, 721)[:, None, None]
    one, A, J = np.eye(2), np.array([[0, 1], [1, 0]]), stiffness * np.array([[0, 0], [a, -1]])
    inverse = np.linalg.inv
    # The mean and the difference of two neighbours, at the face between them.
    average, jump = np.cos(angle / 2), 2j * np.sin(angle / 2)

    def taylor(U, G, correction):
        return inverse(one - J + J @ J / 2) @ (U + G - J @ correction / 2)

    def mean(U, G):
        V = taylor(U, G, G)
        return V - inverse(one - J / 2) @ (V - U) / 2

    Q = mean(one, 0 * one)
    if scheme == "first-order":
        return inverse(one - J) @ (one - cfl * jump * (average * A @ Q - jump * Q / 2))
    if scheme == "cat2-ua":
        G = -cfl * jump * A @ mean(average * one, -cfl * jump * A @ Q)
        return taylor(one, G, G)
    G = -cfl * jump * A @ (average * one + inverse(one - J) @ (average * one - cfl * jump * A)) / 2
    if scheme == "cat2-trap":
        return inverse(one - J / 2) @ (one + G + J / 2)
    return taylor(one, G, -cfl * 1j * np.sin(angle) * A)


def radius(*case):
    return np.abs(np.linalg.eigvals(amplification(*case))).max()


def limits(catmood, *words, **more):
    catmood("stability", *words, "-table", "table.csv", "-overwrite", **more)
    with open(catmood.folder / "table.csv", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["scheme", "a", "stiffness", "max_cfl"]
    return {(scheme, float(a), float(stiffness)): float(cfl) for scheme, a, stiffness, cfl in rows}


@pytest.mark.parametrize("scheme", [*CAT2, "first-order"])
def test_the_limit_is_where_the_spectral_radius_passes_one(catmood, scheme):
    table = limits(catmood, "-scheme", scheme, "-model_a", "-0.6,0,0.3,0.9",
                   "-stiffness", "0.01,1,30")
    assert len(table) == 12
    for case, cfl in table.items():
        assert max(radius(*case, part * cfl) for part in (0.1, 0.5, 0.999)) < 1 + 1e-10, case
        assert radius(*case, 1.001 * cfl) > 1 + 1e-6, case


def test_cat2_is_stable_to_cfl_one_with_no_added_limit_for_large_a(catmood):
    table = limits(catmood, "-schemes", ",".join(CAT2))
    assert len(table) == 3 * 5 * 6 and min(table.values()) == 1
    for a in (0.25, 0.5, 0.75, 1):
        assert [table[scheme, a, 1e8] for scheme in CAT2] == pytest.approx([1 / a, 1 / a, 1],
                                                                           rel=1e-4)
    assert table["cat2-ua", 0, 1e8] == math.inf


def test_real_runs_blow_up_just_above_the_limit(catmood):
    limit, = limits(catmood, "-model_a", 0.5, "-stiffness", 10).values()

    def size_after_many_steps(cfl):
        catmood("-problem", "xin-jin-box", "-model_a", 0.5, "-mood", "off", "-cfl", cfl,
                "-epsilon", cfl / 200 / 10, "-max_steps", 1000, "-final_time", 100,
                "-output", "run.h5", "-overwrite")
        with h5py.File(catmood.folder / "run.h5") as file:
            return np.abs(file["u"][-1]).max()

    assert limit > 1.5
    assert size_after_many_steps(0.98 * limit) < 3 and size_after_many_steps(1.02 * limit) > 1e6


def test_the_stiff_test_shows_each_rational_function(catmood):
    z = np.array([0.5, 4, 1e8])
    printed = catmood("stability", "-model_a", 1, "-stiffness", "0.5,4,1e8").stdout
    rows = map(str.split, printed.split("scalar stiff test")[1].splitlines()[2:])
    factors = {name: list(map(float, values)) for name, *values in rows}
    taylor = 1 / (1 + z + z * z / 2)
    for name, expected in {"cat2-ua": taylor, "cat2-tay": taylor, "cat2-trap": (2 - z) / (2 + z),
                           "first-order": 1 / (1 + z), "exact": np.exp(-z)}.items():
        assert factors[name] == pytest.approx(expected, rel=1e-5, abs=1e-15), name


def test_two_ranks_print_and_write_once(catmood):
    words = ("-model_a", "0,0.7", "-stiffness", "0,1")
    assert limits(catmood, *words, ranks=2) == limits(catmood, *words)
    assert catmood("stability", *words, ranks=2).stdout == catmood("stability", *words).stdout


def test_growth_that_may_be_too_slow_to_see_is_announced(catmood):
    assert limits(catmood, "-model_a", 1.5, "-stiffness", 1) == {("cat2-ua", 1.5, 1): 0}
    assert "equations themselves are unstable" in catmood("stability", "-model_a", 1.5).stderr
    trap = ("stability", "-scheme", "cat2-trap", "-model_a", 0.9, "-stiffness")
    assert "lost in rounding" in catmood(*trap, 1e14).stderr
    assert catmood(*trap, 1e8).stderr == ""


@pytest.mark.parametrize("words, cause, ranks", [
    (("-scheme", "imex-rk2"), "nonlinear", 1),
    (("-mood", "wide"), "with -mood off", 1),
    (("-model", "euler"), "-model xin-jin", 1),
    (("-model_a", "0.5,.5"), "0.5 is listed twice", 1),
    (("-model_a", 1e300), "from -100 to 100", 1),
    (("-stiffness", -1), "-stiffness -1", 1),
    (("-epsilon", 1), "stability takes", 1),
    (("-table", "nowhere/table.csv"), "cannot write", 2),
])
def test_bad_input_is_refused(catmood, words, cause, ranks):
    assert cause in catmood.refusal("stability", *words, ranks=ranks)
