"""catmood convergence, against errors worked out here from the results of ordinary runs."""
import csv
import math

import h5py
import numpy as np
import pytest

WAVE = ("-problem", "xin-jin-smooth", "-cells", 32, "-levels", 2)
BUMP = ("-model", "broadwell", "-init_rho", "1 + 0.2*exp(-80*(x-0.4)^2)", "-init_m", 0.1,
        "-final_time", 0.2, "-mood", "off")


def rows_of(catmood):
    with open(catmood.folder / "table.csv", newline="") as file:
        return list(csv.DictReader(file))


def study(catmood, *words, **more):
    done = catmood("convergence", *words, "-table", "table.csv", "-overwrite", **more)
    return rows_of(catmood), done


def final_state(catmood, *words):
    catmood(*words, "-output", "run.h5", "-overwrite")
    with h5py.File(catmood.folder / "run.h5") as file:
        return file["x"][:], {name: file[name][-1] for name in file if name in ("u", "v", "rho")}


def norms(error, dx):
    return dx * np.abs(error).sum(), math.sqrt(dx * (error ** 2).sum()), np.abs(error).max()


def numbers(row, names=("l1", "l2", "linf")):
    return [float(row[name]) for name in names]


def test_errors_of_an_own_case_are_those_against_the_matrix_exponential(catmood):
    a, epsilon, time, k = -0.4, 0.05, 0.7, math.pi
    (catmood.folder / "case.opts").write_text(
        f"-model xin-jin\n-model_a {a}\n-epsilon {epsilon}\n-x_min -1\n-bc periodic\n"
        f"-init_u sin(pi*x)\n-init_v 0\n-final_time {time}\n-mood off\n")
    rates, modes = np.linalg.eig([[0, -1j * k], [a / epsilon - 1j * k, -1 / epsilon]])
    amplitude = dict(zip("uv", modes @ (np.exp(rates * time) * np.linalg.solve(modes, [1, 0]))))

    rows, done = study(catmood, "-options_file", "case.opts", "-cells", 50, "-levels", 3)
    assert "truth: exact solution: Fourier" in done.stdout
    assert list(rows[0]) == "scheme epsilon cells field l1 l2 linf order seconds".split()
    assert [(row["cells"], row["field"]) for row in rows] == [
        (cells, field) for cells in ("50", "100", "200") for field in "uv"]
    x, state = final_state(catmood, "-options_file", "case.opts", "-cells", 200)
    for coarser, row in zip(rows[2:], rows[4:]):
        error = state[row["field"]] - (amplitude[row["field"]] * np.exp(1j * k * x)).imag
        assert numbers(row) == pytest.approx(norms(error, 0.01), rel=1e-8)
        assert float(row["order"]) == pytest.approx(math.log2(float(coarser["l1"])
                                                              / float(row["l1"])))
        assert f"{float(row['l1']):.3e}" in done.stdout
    assert rows[0]["order"] == ""


def test_self_convergence_is_the_difference_from_the_spectral_interpolant(catmood):
    case = ("-problem", "broadwell-smooth", "-mood", "off", "-epsilon", "0.1 + 0.05*sin(2*pi*x)")
    rows, done = study(catmood, *case, "-cells", 64, "-levels", 2)
    assert "truth: self-convergence" in done.stdout
    coarse, fine = (final_state(catmood, *case, "-cells", cells)[1]["rho"] for cells in (128, 256))
    half_a_cell = np.exp(1j * np.pi * np.arange(129) / 256)
    between = np.fft.irfft(np.fft.rfft(fine) * half_a_cell)[::2]
    assert numbers(rows[3]) == pytest.approx(norms(coarse - between, 1 / 128), rel=1e-5)
    assert float(rows[3]["order"]) == pytest.approx(2, abs=0.05)


def test_self_convergence_can_show_a_third_order_between_walls(catmood):
    rows, _ = study(catmood, "-model", "euler", "-init_rho", "1 + 0.05*cos(pi*x)",
                    "-init_velocity", 0, "-init_pressure", "1 + 0.07*cos(pi*x)", "-bc", "reflect",
                    "-final_time", 0.3, "-scheme", "petsc-ts", "-ts_arkimex_type", 4,
                    "-ts_adapt_type", "none", "-cells", 16, "-levels", 2)
    assert float(rows[3]["order"]) > 2.9


def test_each_scheme_has_its_order_for_each_epsilon_out_of_equilibrium(catmood):
    rows, _ = study(catmood, "-problem", "xin-jin-smooth", "-init_v", 0, "-mood", "off",
                    "-levels", 2, "-cells", 400, "-epsilons", "inf,1,1e-10,0",
                    "-final_time", 0.8, "-schemes", "cat2-ua,cat2-tay,first-order")
    orders = [float(row["order"]) for row in rows if row["order"] and row["field"] == "u"]
    assert orders == pytest.approx([2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1], abs=0.06)


@pytest.mark.parametrize("case", [(*BUMP, "-epsilons", "1,0"), (*BUMP, "-bc", "periodic"),
                                  ("-problem", "sod")], ids=["outflow", "periodic", "exact"])
def test_the_table_is_the_same_on_three_ranks(catmood, case):
    (alone, printed), (shared, printed_by_three) = (
        study(catmood, *case, "-cells", 13, "-levels", 3, ranks=ranks) for ranks in (1, 3))
    assert printed.stdout.count("\n") == printed_by_three.stdout.count("\n")
    assert len(alone) == len(shared) >= 9
    for one, three in zip(alone, shared):
        assert numbers(one) == pytest.approx(numbers(three), rel=1e-13)


@pytest.mark.parametrize("change", [
    ("-problem", "xin-jin-smooth", "-model_b", 0.1),
    ("-problem", "xin-jin-smooth", "-bc", "outflow"),
    ("-problem", "xin-jin-smooth", "-epsilon", "1 + x"),
    ("-problem", "xin-jin-smooth", "-init_u", "x"),
    ("-problem", "xin-jin-box", "-init_u", "x < 0.5 ? sin(2*pi*x) : 1"),
    ("-problem", "sod", "-final_time", 0.4),
    ("-problem", "sod", "-bc", "reflect"),
    ("-problem", "sod", "-init_velocity", "x < 0.3 ? 0.1 : 0"),
    ("-problem", "euler-heat-riemann", "-epsilon", 1e-2),
], ids=lambda change: " ".join(map(str, change[1:])))
def test_no_exact_solution_is_used_for_a_case_that_it_does_not_fit(catmood, change):
    printed = catmood("convergence", *change, "-cells", 32, "-levels", 2).stdout
    assert "truth: self-convergence" in printed and "exact" not in printed


def test_a_spike_that_only_the_grid_sees_rules_out_the_exact_solution(catmood):
    centre = 10.5 / 66
    printed = catmood("convergence", "-problem", "xin-jin-smooth", "-cells", 33, "-levels", 2,
                      "-init_u", f"sin(2*pi*x) + (abs(x - {centre}) < 1e-9)").stdout
    assert "truth: self-convergence" in printed


def test_a_run_reports_the_error_of_the_table(catmood):
    rows, _ = study(catmood, "-problem", "sod", "-cells", 50, "-levels", 2)
    errors = catmood.summary("-problem", "sod", "-cells", 100)["errors"]
    assert numbers(rows[3]) == numbers(errors["rho"])
    assert "errors" not in catmood.summary(*BUMP)


def test_a_fixed_step_is_halved_with_the_cells(catmood):
    fixed, _ = study(catmood, *WAVE, "-dt", 0.5 / 32)
    following, _ = study(catmood, *WAVE, "-cfl", 0.5)
    assert list(map(numbers, fixed)) == list(map(numbers, following))


def test_rounding_errors_have_no_order(catmood):
    rows, _ = study(catmood, *WAVE, "-epsilon", "inf", "-cfl", 1)
    assert all(0 < float(row["l1"]) < 1e-14 and row["order"] == "" for row in rows)


def test_an_option_goes_to_the_schemes_that_have_it(catmood):
    _, done = study(catmood, *WAVE, "-schemes", "cat2-tay,imex-rk2,petsc-ts", "-mood", "paper",
                    "-mood_eps1", 0.01, "-ts_type", "arkimex")
    assert "cat2-tay, MOOD paper, epsilon 1" in done.stdout and done.stderr == ""
    _, done = study(catmood, *WAVE, "-schemes", "imex-rk2,first-order", "-mood", "paper")
    assert "-mood paper is not used" in done.stderr


def test_quiet_is_silent_only_if_there_is_a_file(catmood):
    assert study(catmood, *WAVE, "-quiet")[1].stdout == ""
    assert "order" in catmood("convergence", *WAVE, "-quiet").stdout


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_failed_series_does_not_cost_the_others(catmood, ranks):
    rows, done = study(catmood, "-problem", "broadwell-riemann-2", "-mood", "off", "-levels", 2,
                       "-schemes", "cat2-trap,cat2-ua", ranks=ranks, status=1)
    assert "error: cat2-trap, MOOD off, epsilon 1e-08" in done.stderr
    assert "Likely cause: cat2-trap does not relax" in done.stderr
    assert [row["scheme"] for row in rows] == ["cat2-ua"] * 6


def test_bad_input_on_a_fine_grid_keeps_the_rows_so_far(catmood):
    rows, _ = study(catmood, *WAVE, "-epsilons", "1,x - 0.01", status=2)
    assert [row["epsilon"] for row in rows] == ["1"] * 4


def test_an_earlier_table_is_kept(catmood):
    (catmood.folder / "table.csv").write_text("earlier")
    catmood("convergence", *WAVE, "-table", "table.csv")
    assert "earlier" in [path.read_text() for path in catmood.folder.iterdir()]
    assert len(rows_of(catmood)) == 4


@pytest.mark.parametrize("words, cause", [
    (("-levels", 1), "-levels 1: must be at least 2"),
    (("-epsilons", "1,1.0"), "1.0 is listed twice"),
    (("-epsilons", "1,-1"), "from 0 to inf"),
    (("-epsilons", "1,0", "-epsilon", 1), "Give one of the two"),
    (("-schemes", "cat2-ua,cat2-tey"), "Did you mean cat2-tay?"),
    (("-output", "run.h5"), "writes only its -table"),
    (("-max_steps", 3), "runs each grid to -final_time"),
    (("-final_time", 0), "needs a -final_time above 0"),
    (("-table", "nowhere/table.csv"), "cannot write nowhere/table.csv"),
])
def test_bad_input_is_refused(catmood, words, cause):
    assert cause in catmood.refusal("convergence", "-problem", "xin-jin-smooth", *words)


def test_cases_that_make_no_study_are_refused(catmood):
    assert "has no source" in catmood.refusal("convergence", "-problem", "sod", "-epsilons", "1,2")
    assert "needs a -final_time" in catmood.refusal("convergence", "-model", "xin-jin",
                                                    "-init_u", 1)
    assert "fewer ranks" in catmood.refusal("convergence", "-problem", "sod", "-cells", 8, ranks=3)
