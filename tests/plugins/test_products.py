"""Non-conservative products, against exact solutions."""
import numpy as np
import pytest
import stiff_models
from catmood import InputError, Model
from examples import MODELS, mean_error, orders
from gallery import truths, two_phases

pytest_plugins = ["examples"]
SCHEMES = ["cat2-ua", "cat4-ua"]
HELIUM = ["-model_gamma1", 1.4, "-model_stiffness1", 0, "-model_gamma2", 5 / 3]
LAKE = ["-init_interface", 0.6, "-init_level", 1, "-init_u1", 0, "-init_u2", 0]


def air_where(inside):
    return ["-init_alpha", f"{inside} ? 1 : 0", "-init_mass1", f"{inside} ? 1 : 0",
            "-init_mass2", f"{inside} ? 0 : 0.125"]


@pytest.mark.parametrize("scheme", [*SCHEMES, "first-order"])
def test_a_contact_keeps_its_pressure_and_velocity(solve, scheme):
    result = solve("two_materials", *HELIUM, *air_where("abs(x - 0.5) < 0.2"), "-cells", 400,
                   "-init_velocity", 1, "-init_pressure", 1, "-bc", "periodic", "-final_time", 1,
                   "-scheme", scheme)
    assert np.abs([result["pressure"] - 1, result["velocity"] - 1]).max() < 1e-13
    assert -1e-5 < result["alpha"].min() and result["alpha"].max() < 1 + 1e-5
    assert result["alpha"][200] > 0.99 and result["alpha"].mean() == pytest.approx(0.4, abs=1e-12)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_air_against_helium_and_water_against_air(solve, scheme):
    gases = two_phases.Gas(1, 0, 1), two_phases.Gas(0.125, 0, 0.1, 5 / 3)
    tubes = {(*HELIUM, *air_where("x < 0.5"), "-init_pressure", "x < 0.5 ? 1 : 0.1",
              "-final_time", 0.2): lambda x: two_phases.shock_tube(*gases, (x - 0.5) / 0.2),
             (): two_phases.water_against_air}
    for words, truth in tubes.items():
        result = solve("two_materials", *words, "-scheme", scheme, "-cells", 1600)
        for name, exact in zip(["rho", "velocity", "pressure"], truth(result["x"])):
            assert mean_error(result[name], exact) < 3.5e-3 * np.ptp(exact)
        assert -1e-5 < result["alpha"].min() and result["alpha"].max() < 1 + 1e-5
        assert solve.warnings == ""


def test_the_exact_solution_of_two_phases_has_the_published_states():
    states = two_phases.baer_nunziato_tube(np.array([0.45, 0.53])).T
    assert states == pytest.approx(np.array([[0.9436, 0.0684, 0.9219, 0.6980, -0.7683, 0.6045],
                                             [1.0591, 0.0684, 1.0837, 0.9058, -0.1159, 0.8707]]),
                                   abs=1e-4)


def test_two_phases_converge_to_it(solve):
    errors = []
    for cells in 200, 800:
        result = solve("baer_nunziato", "-cells", cells)
        errors.append(np.array([
            mean_error(result[name], exact) / np.ptp(exact) for name, exact
            in zip("rho1 u1 p1 rho2 u2 p2".split(), two_phases.baer_nunziato_tube(result["x"]))]))
    assert errors[1].max() < 7e-3 and (errors[1] < errors[0] / 2.5).all()


def test_bubbly_water_has_the_sound_speed_of_wood(solve):
    speed = 1 / np.sqrt((900 + 0.1) * (0.9 / (4.4 * (6e8 + 1e5)) + 0.1 / 1.4e5))
    result = solve("baer_nunziato", "-model_gamma1", 4.4, "-model_stiffness1", 6e8, "-epsilon", 0,
                   "-init_alpha", 0.9, "-init_rho1", 1000, "-init_rho2", 1, "-init_p1", 1e5,
                   "-init_p2", 1e5, "-init_u1", "1e-3*sin(2*pi*x)", "-init_u2", "1e-3*sin(2*pi*x)",
                   "-bc", "periodic", "-cells", 64, "-final_time", 0.2 / speed)
    exact = 1e-3 * np.cos(0.4 * np.pi) * np.sin(2 * np.pi * result["x"])
    assert np.abs(result["u1"] - exact).max() < 3e-6 and solve.warnings == ""


@pytest.mark.parametrize("epsilon, p2", [(1, 2), (1e-3, 2), (0, 2), (1e-6, "1 + 0.2*sin(2*pi*x)")])
def test_six_equations_keep_the_order_and_the_energy(solve, epsilon, p2):
    case = [stiff_models.SIX_EQUATIONS, "-bc", "periodic", "-epsilon", epsilon, "-init_r2", 0.5,
            "-init_alpha", "0.5 + 0.2*cos(2*pi*x)", "-init_r1", "1 + 0.2*cos(2*pi*x)",
            "-init_u", "0.3 + 0.2*sin(2*pi*x)", "-init_p1", "1 + 0.2*sin(2*pi*x)", "-init_p2", p2]
    assert orders(solve, [*case, "-final_time", 0.05], "alpha") == pytest.approx([2, 4], abs=0.25)
    start, end = (solve(*case, "-final_time", time) for time in (0, 0.05))
    assert (end["E1"] + end["E2"]).mean() == pytest.approx((start["E1"] + start["E2"]).mean(),
                                                           rel=1e-14)


@pytest.mark.parametrize("scheme", [*SCHEMES, "first-order"])
@pytest.mark.parametrize("ends, bed", [
    (["periodic"], "0.2*sin(2*pi*x)"), (["reflect"], "x < 0.5 ? 0 : 0.4"),
    (["outflow"], "0.3*x + (x > 0.3 ? 0.1 : 0)"), (["dirichlet"], "0.2*x^2"),
    (["characteristic", "-bc_left_q1", 0, "-bc_left_q2", 0, "-bc_right_interface", 0.6,
      "-bc_right_level", 1], "0.2*sin(2*pi*x)")])
def test_two_layers_stay_at_rest(solve, scheme, ends, bed):
    result = solve("two_layers", *LAKE, "-bc", *ends, "-coef_bed", bed, "-scheme", scheme,
                   "-cells", 50, "-final_time", 15, bare=True)
    assert np.abs([result["h2"] - 0.4, result["q1"], result["q2"]]).max() < 1e-12


def test_their_waves_have_the_right_speed_and_order(solve):
    result = solve("two_layers", "-scheme", "cat4-ua")
    assert np.abs(result["interface"] - truths.internal_waves(result["x"])).max() < 2e-7
    case = ["two_layers", *LAKE[:2], "-init_level", "1 + 0.02*cos(2*pi*x)", "-init_u1", 0.1,
            "-x_min", 0, "-x_max", 1, "-coef_bed", "0.2*sin(2*pi*x)", "-final_time", 0.1]
    assert orders(solve, case, "q1") == pytest.approx([2, 4], abs=0.2)


def test_strong_shear_draws_a_warning(solve):
    solve("two_layers", "-init_u1", 0.6, "-max_steps", 3)
    assert solve.warnings.count("not hyperbolic") == 1


@pytest.mark.parametrize("model, words", [
    ("two_materials", ["-bc", "reflect"]), ("two_materials", ["-scheme", "cat4-ua"]),
    ("baer_nunziato", ["-epsilon", 0]), ("two_layers", ["-coef_bed", "x < 0 ? 0 : 0.3"])])
def test_a_restart_on_three_ranks_gives_the_same_bits(restarts_alike, model, words):
    restarts_alike(model, *words)


def test_other_schemes_refuse(solve, catmood):
    solve("two_materials", "-max_steps", 1)
    assert "products of model two_materials" in catmood.refusal(
        "-options_file", MODELS / "two_materials.opts", "-scheme", "imex-rk2", ranks=2)


def test_sound_crosses_a_jump_of_the_medium_and_leaves_a_fixed_field_alone(solve):
    model = Model("sound", fields=["p", "u", "mark"], flux=[0, 0, 0], coefficients={"Z": 1},
                  products={"p": "Z*u_x", "u": "p_x/Z"}, speeds=(-1, 1))
    pulse = "exp(-((x + 0.2)/0.04)^2)"
    result = solve(model, "-coef_Z", "x < 0 ? 1 : 100", "-x_min", -1, "-cells", 1600,
                   "-init_p", pulse, "-init_u", f"x < 0 ? {pulse} : 0", "-init_mark", "x < 0.1",
                   "-final_time", 0.4)
    x = result["x"]
    exact = np.where(x < 0, 99, 200) / 101 * np.exp(-((np.abs(x) - 0.2) / 0.04)**2)
    assert np.abs(result["p"] - exact).max() < 5e-3 and (result["mark"] == (x < 0.1)).all()


def advection(product, **more):
    return Model("advection", fields=["u"], flux=[0], speeds=(0, 1), products={"u": product},
                 **more)


def test_slopes_of_definitions_follow_the_chain_rule(solve):
    """The terms in w cancel, and the slope of the coefficient becomes a source."""
    model = advection(
        "a*u*logarithm_x + w_x - slope + level_x - u_x - 2*a_x", coefficients={"a": 1},
        definitions={"logarithm": "log(u)", "level": "u + a",
                     "w": "u^3/(1 + u) + sqrt(u)*tanh(u) - min(u, 0)",
                     "slope": "u_x*((2*u^3 + 3*u^2)/(1 + u)^2 + tanh(u)/2/sqrt(u)"
                              " + sqrt(u)/cosh(u)^2)"})
    # So u_t + a u_x = a_x. With a = x, u - t is constant along x = x₀ exp(t).
    case = [model, "-coef_a", "x", "-init_u", "2 + exp(-200*(x - 0.3)^2)", "-final_time", 0.5]
    result = solve(*case, "-scheme", "cat4-ua")
    exact = 2.5 + np.exp(-200 * (result["x"] * np.exp(-0.5) - 0.3)**2)
    assert np.abs(result["u"] - exact).max() < 1e-4 and solve.warnings == ""
    solve(model, "-coef_a", 1.1, "-init_u", 1, "-max_steps", 1, "-final_time", 1)
    assert "but it has a wave of speed 1.1" in solve.warnings


@pytest.mark.parametrize("product", ["u_x^2", "abs(u_x)", "u_x + 1", "u", "u_x > 0 ? u_x : 0"])
def test_a_product_that_is_not_linear_is_refused_by_name(product):
    with pytest.raises(InputError, match="product of u is not linear in the slopes"):
        advection(product)


def test_so_it_is_in_a_header(catmood):
    header = advection("u*u_x").header.replace("return {u * u_x}", "return {abs(u_x)}")
    (catmood.folder / "bent.hpp").write_text(header)
    catmood.tool("catmood-compile", "bent.hpp", "-schemes", "cat2-ua", "--", "-O0")
    assert "`product` of u is not linear" in catmood.refusal(
        "-model", "./bent.so", "-init_u", 1, "-final_time", 1, ranks=2)


def test_only_products_may_use_a_slope():
    with pytest.raises(InputError, match="only products may use a slope, as in d"):
        advection("u_x", definitions={"d": "u_x"}, source={"u": "d"})
    with pytest.raises(InputError, match="no second derivatives"):
        advection("d_x", definitions={"d": "u_x"})
