"""Sources that oscillate or exchange, against exact solutions."""
import json
import re

import numpy as np
import pytest
import stiff_models
from examples import MODELS, mean_error, orders
from gallery import truths

pytest_plugins = ["examples"]
WAVE = ["-bc", "periodic", "-final_time", 1]


def fourier(A, S, start, x, time=1):
    """U_t + A U_x = S U, from start × sin(2π x)."""
    rates, modes = np.linalg.eig(np.array(S) - 2j * np.pi * np.array(A))
    end = modes @ (np.exp(rates * time) * np.linalg.solve(modes, start))
    return np.outer(end, np.exp(2j * np.pi * x)).imag


def rotating_wave(solve, epsilon, *words):
    """The error, the energy over its start, and the warnings."""
    result = solve("rotating_water", *WAVE, "-epsilon", epsilon, "-init_h", 1, "-init_hv", 0,
                   "-init_hu", "1e-6*sin(2*pi*x)", *words, bare=True)
    S = np.array([[0, 0, 0], [0, 0, 1], [0, -1, 0]]) / epsilon
    exact = fourier([[0, 1, 0], [1, 0, 0], [0, 0, 0]], S, [0, 1, 0], result["x"])
    wave = np.array([result["h"] - 1, result["hu"], result["hv"]]) / 1e-6
    return np.abs(wave - exact).max(), 2 * (wave**2).sum(axis=0).mean(), solve.warnings


@pytest.mark.parametrize("scheme", ["cat2-ua", "cat4-ua"])
def test_a_fast_rotation_gains_no_energy_and_draws_one_warning(solve, scheme):
    _, energy, warnings = rotating_wave(solve, 2e-3, "-scheme", scheme)
    assert energy < 1 and warnings.count("hold an oscillation") == 1


@pytest.mark.parametrize("epsilon", [3e-3, 1e-3])
def test_nor_do_jumps_under_it(solve, epsilon):
    box = "1+0.01*(abs(x-0.5)<0.2)"
    h = solve("rotating_water", "-bc", "periodic", "-cells", 100, "-init_h", box, "-init_hu", 0,
              "-init_hv", 0, "-epsilon", epsilon, "-final_time", 5, bare=True)["h"]
    assert ((h - 1)**2).mean() < 0.4e-4


def test_the_step_that_the_warning_names_resolves_it(solve):
    error, _, warnings = rotating_wave(solve, 1e-2)
    assert error > 0.1
    error, _, warnings = rotating_wave(solve, 1e-2, "-dt", re.search(r"-dt (\S+)", warnings)[1])
    assert error < 0.015 and warnings == ""


def test_a_fixed_step_that_would_feed_it_draws_a_warning(solve):
    assert "can feed energy" in rotating_wave(solve, 4e-3, "-dt", 4e-3, "-max_steps", 5)[2]


def test_a_tiny_wave_is_not_taken_for_noise(solve):
    error, _, warnings = rotating_wave(solve, 0.1, "-scheme", "cat4-ua", "-cells", 1600)
    assert error < 1e-6 and warnings == ""


@pytest.mark.parametrize("own, loss", [(1, 0.05), (0, 0)])
def test_a_pulse_disperses_in_a_lorentz_medium(solve, own, loss):
    result = solve(stiff_models.LORENTZ, "-model_own", own, "-model_loss", loss, "-epsilon", 0.01,
                   "-bc", "periodic", "-scheme", "cat4-ua", "-cells", 800, "-final_time", 0.35,
                   "-init_E", "exp(-400*(x - 0.5)^2)", "-init_H", 0, "-init_P", 0, "-init_J", 0)
    A = np.zeros((4, 4))
    A[0, 1] = A[1, 0] = 1
    S = 100 * np.array([[0, 0, 0, 0], [0, 0, 0, -1], [0, 0, 0, own], [0, 1, -own, -loss]])
    waves = np.fft.rfft(np.exp(-400 * (result["x"] - 0.5)**2))[:60]
    for k in range(60):
        rates, modes = np.linalg.eig(S - 2j * np.pi * k * A)
        waves[k] *= modes[1] @ (np.exp(0.35 * rates) * np.linalg.solve(modes, [0, 1, 0, 0]))
    assert np.abs(result["E"] - np.fft.irfft(waves, 800)).max() < 1e-5


def test_rossby_adjustment(solve):
    result = solve("rotating_water")
    assert mean_error(result["v"], truths.adjusting_jet(result["x"])) < 4e-8


def test_a_soliton_keeps_its_height_without_a_warning(solve):
    u = "3.6/cosh(sqrt(0.3)*x)^2"
    result = solve(stiff_models.KDV, "-bc", "periodic", "-x_min", -40, "-x_max", 40, "-init_u", u,
                   "-init_v", f"-2*sqrt(0.3)*tanh(sqrt(0.3)*x)*{u}",
                   "-init_w", f"1.2*{u} - ({u})^2/2", "-final_time", 5)
    assert result["u"].max() == pytest.approx(3.6, rel=0.02) and solve.warnings == ""
    assert result["x"][result["u"].argmax()] == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize("epsilon", [1, 1e-2, 3e-10, 0])
@pytest.mark.parametrize("method", [[], ["-scheme", "cat4-ua"], ["-source_solver", "snes"]])
def test_the_dusty_wave_keeps_its_momentum(solve, catmood, epsilon, method):
    cells = 24 if "snes" in method else 100
    result = solve("dust", *WAVE, *method, "-epsilon", epsilon, "-cells", cells, "-init_u_dust", 0,
                   "-init_rho_gas", "1 + 1e-6*sin(2*pi*x)", "-init_rho_dust", 3, "-init_u_gas", 0,
                   "-summary", "summary.json", bare=True)
    S = np.array([[0, 0, 0], [0, -3, 1], [0, 3, -1]]) / max(epsilon, 1e-8)
    exact = fourier([[0, 1, 0], [1, 0, 0], [0, 0, 0]], S, [1, 0, 0], result["x"])
    bound = 1e-5 if "cat4-ua" in method else (2 * np.pi / cells)**2
    assert np.abs((result["rho_gas"] - 1) / 1e-6 - exact[0]).max() < bound
    assert abs((result["m_gas"] + result["m_dust"]).mean()) < 1e-21
    defects = json.loads((catmood.folder / "summary.json").read_text())["conservation_defects"]
    assert list(defects) == ["rho_gas", "rho_dust", "m_gas+m_dust"]


@pytest.mark.parametrize("scheme", ["cat2-ua", "cat4-ua", "cat2-tay", "imex-rk2"])
def test_the_shock_of_the_mixture(solve, scheme):
    result = solve("dust", "-epsilon", 0, "-scheme", scheme)
    assert mean_error(result["rho_gas"], truths.dusty_density(result["x"])) < (
        1.2e-3 if scheme.endswith("ua") else 6e-3)


@pytest.mark.parametrize("scheme", ["cat2-trap", "petsc-ts"])
def test_a_scheme_that_was_not_compiled_is_refused(solve, catmood, scheme):
    solve("dust", "-scheme", "first-order", "-max_steps", 1)
    assert "Compile it again, without -schemes" in catmood.refusal(
        "-options_file", MODELS / "dust.opts", "-scheme", scheme, "-overwrite", ranks=2)


def test_dust_that_is_left_out_moves_with_the_gas(solve):
    result = solve("dust", "-init_rho_gas", 2, "-init_rho_dust", 3, "-init_u_gas", "x",
                   "-final_time", 0, bare=True)
    assert result["m_dust"] == pytest.approx(3 * result["x"], rel=1e-14)


@pytest.mark.parametrize("epsilon", [0.1, 1e-4, 0])
def test_three_kinds_of_dust(solve, epsilon):
    result = solve(stiff_models.GRAINS, *WAVE, "-scheme", "cat4-ua", "-epsilon", epsilon,
                   "-init_ρ", "sin(2*pi*x)", *(f for n in "uabc" for f in (f"-init_{n}", 0)))
    A, S = np.zeros((5, 5)), np.zeros((5, 5))
    A[0, 1] = A[1, 0] = 1
    S[1:, 1:] = [[-20.317, 0.3, 20, 0.017], [1, -1, 0, 0], [10, 0, -10, 0], [0.01, 0, 0, -0.01]]
    exact = fourier(A, S / max(epsilon, 1e-10), np.eye(5)[0], result["x"])
    assert np.abs([result[name] for name in "ρuabc"] - exact).max() < 2e-5


@pytest.mark.parametrize("epsilon", [1, 1e-3, 0])
def test_radiation_keeps_the_order_and_the_energy(solve, epsilon):
    case = [stiff_models.RADIATION, *WAVE, "-epsilon", epsilon, "-init_F", 0,
            "-init_E", "1 + 0.3*sin(2*pi*x)", "-init_T", "1.3 + 0.2*cos(2*pi*x)"]
    assert orders(solve, case, "T") == pytest.approx([2, 4], abs=0.25)
    result = solve(*case)
    assert (result["E"] + 2 * result["T"]).mean() == pytest.approx(3.6, abs=1e-14)


@pytest.mark.parametrize("model, epsilon", [("dust", 0), ("rotating_water", 0.02)])
def test_a_restart_on_three_ranks_gives_the_same_bits(restarts_alike, model, epsilon):
    restarts_alike(model, "-epsilon", epsilon, "-scheme", "cat4-ua")


def test_the_estimate_sees_an_error_that_half_the_cells_have_too(solve, catmood):
    """In u, two terms of the error cancel in the difference between 80 and 40 cells."""
    result = solve(stiff_models.GRAINS, *WAVE, "-epsilon", 1, "-cells", 80, "-error_estimate", "on",
                   "-init_ρ", "sin(2*pi*x)", *(f for n in "uabc" for f in (f"-init_{n}", 0)),
                   "-summary", "summary.json")
    A, S = np.zeros((5, 5)), np.zeros((5, 5))
    A[0, 1] = A[1, 0] = 1
    S[1:, 1:] = [[-20.317, 0.3, 20, 0.017], [1, -1, 0, 0], [10, 0, -10, 0], [0.01, 0, 0, -0.01]]
    error = mean_error(result["u"], fourier(A, S, np.eye(5)[0], result["x"])[1])
    estimate = json.loads((catmood.folder / "summary.json").read_text())["estimated_errors"]["u"]
    assert estimate == pytest.approx(error, rel=0.3)
