"""catmood.Model: what its headers compute, and what it says of mistakes."""
import math
import os
import re
from pathlib import Path

import catmood
import numpy as np
import pytest
import sympy
from catmood.compiler.cli import main as catmood_compile
from catmood.plots.cli import main as catmood_plot

pytestmark = pytest.mark.usefixtures("workspace")
TELEGRAPH = {"name": "telegraph", "fields": ["u", "v"], "flux": ["v", "u"], "speeds": (-1, 1),
             "relaxation": {"v": "a*u - v"}, "parameters": {"a": 0.7}}


def telegraph(**changes):
    return catmood.Model(**{**TELEGRAPH, **changes})


def test_a_gas_in_sympy_is_the_built_in_one_and_is_compiled_once(capsys):
    rho, m, E, gamma, T0 = sympy.symbols("rho m E gamma T0")
    heat = E - m**2 / (2 * rho)
    c = sympy.sqrt(gamma * (gamma - 1) * sympy.Max(heat / rho, T0))
    p = (gamma - 1) * heat

    def gas():
        return catmood.Model(
            "gas", [E, rho, m], sympy.Matrix([(E + p) * m / rho, m, m**2 / rho + p]),
            relaxation={E: rho * T0 - heat}, speeds=(m / rho - c, m / rho + c), odd_fields=[m],
            parameters={gamma: catmood.Parameter(1.4, above=1), T0: 1},
            quantities={"velocity": m / rho, "pressure": p}, admissible=(rho > 0) & (heat > 0),
            realizable=m < 0, unrealizable="it must flow to the left")

    x = sympy.Symbol("x")
    case = {"init_rho": 1 + sympy.cos(sympy.pi * x) / 5, "init_velocity": 0, "init_pressure": 1,
            "model_gamma": 1.6, "epsilon": 0.01, "bc": "reflect", "mood": "off", "final_time": 0.2}
    mine, built_in = catmood.run(model=gas(), **case), catmood.run(model="euler-heat", **case)
    assert mine.fields == ["rho", "m", "E"]
    assert mine["E"] == pytest.approx(built_in["energy"], 1e-11)
    assert catmood.open("gas.h5")["velocity"] == pytest.approx(built_in["velocity"], abs=1e-11)

    [plugin] = Path("cache").glob("*.so")
    compiled = plugin.stat().st_mtime_ns
    assert catmood.run(restart=mine, final_time=0.3).time == 0.3
    assert gas().compile().stat().st_mtime_ns == compiled and len(os.listdir("cache")) == 2
    with pytest.raises(catmood.InputError, match="model_gamma"):
        catmood.run(model=gas(), **{**case, "model_gamma": 1})
    assert b"it must flow to the left" in plugin.read_bytes(), "the program has taken it up"

    plugin.rename("moved.so")
    picture = ["gas.h5", "-fields", "pressure", "-o", "gas.svg"]
    assert catmood_plot(picture) == 2 and "if you trust" in capsys.readouterr().err
    assert catmood_plot([*picture, "-model", "moved.so"]) == 0


# Python gives each the same meaning, and the names are some that C++ has another use for.
FORMULAS = [
    "1/2*T + 7/2 - 2**-1 + T/3/new", "-T**2 - -new + 2**T + new**T", "T - (U - (T - 1)) / (U / T)",
    "T**0.5 + T**-0.5 + T**(5/2) + T**(-3/2) + T**(7/3) + T**0 + T**1", "(T + U)**3 / (2*T**2)",
    "(T - U)**-2 + 1/(T*3) + 1/T**2 + (1/T)**3 + T**2**-1", "U/(T*U) + (T**2)**3 * new**-2",
    "exp(-T) * log(T) + sqrt(abs(U)) + pow(T, U)", "min(T, 1, new) + max(U, 0) * max(new, 1)",
    "tanh(U) + tanh(900*U) + sinh(U) + cosh(U) + sign(U) + sign(-new)",
    "sin(9*T) * cos(U) + erf(U) + tanh(1e-9*U)",
    "T * (sin(pi*new) + abs(-1) + sqrt(2) + floor(new) + min(1, 2)/2 + EOF**2 + (1 + EOF)**3)",
    "select(0 < U < 1, 1, 2)/4 + select(new > 1, T, 3) + select(new > 1, 1, 2)/4",
    "select(not (U > 0 or new < 1) and T != 2, exp, U)", "3000000000*T*3 + 1e-3/T"]


def test_formulas_mean_what_they_mean_in_python():
    model = catmood.Model(
        "state", ["T", "U"], {"U": "+".join(f"({each})" for each in FORMULAS[-4:]), "T": 0},
        speeds=("-0*new", "EOF > 0 ? 1 : 0"), parameters={"new": 1.5, "EOF": -0.25},
        definitions={"exp": "2*int", "int": "new/4"}, admissible="new > 0 && T > 0",
        subcharacteristic="new > 0", description='"quoted" \\ ε??/',
        quantities={**{f"q{at}": each for at, each in enumerate(FORMULAS)}, "chosen": sympy.sympify(
            "Piecewise((T*exp(1), Eq(T, 1) | (U < -1)), (Abs(U)/3, ~(U > 0)), (0.1*T, True))")})
    model.save("state.hpp")
    assert catmood_compile(["state.hpp", "--", "-O0", "-Wall", "-Werror"]) == 0
    T, U = np.linspace(0.1, 3, 40), np.linspace(-2, 2, 40)
    with pytest.warns(catmood.CatmoodWarning, match="`speeds` are 0 and 0"):
        result = catmood.run(model=Path("state.so"), init_T=T, init_U=U, max_steps=0, dt=1)
    names = {**vars(math), "new": 1.5, "EOF": -0.25, "sign": np.sign,
             "select": lambda condition, yes, no: yes if condition else no}
    for at, formula in enumerate(FORMULAS):
        expected = [eval(formula.replace("exp,", "0.75,"), {**names, "T": t, "U": u})
                    for t, u in zip(T, U)]
        assert result[f"q{at}"] == pytest.approx(expected, rel=1e-13), formula
    assert result["chosen"] == pytest.approx(
        np.select([U < -1, U <= 0], [T * math.e, abs(U) / 3], 0.1 * T), rel=1e-15)


@pytest.mark.parametrize("source, is_affine", [
    ("a*u^2 - exp(u)*v/u", True), ("u*(a - v/u)", True), ("a*(u + v)^2 - a*v^2", True),
    ("u > a ? -v : -2*v", True), ("a*w - v", True), ("a - v*w", False), ("a - v^2", False),
    ("a - abs(v)", False), ("v > a ? -v : -2*v", False), ("a/v", False), ("a - twice*v", False),
    ("a - v^1.5", False), ("a - sqrt(v^2)", False), ("v > a ? 0 : 1", False)])
def test_affine_is_worked_out(source, is_affine):
    model = telegraph(fields=["u", "v", "w"], flux=["v", "u", 0], definitions={"twice": "2*w"},
                      relaxation={"v": source, "w": "u - twice"})
    assert model.affine == is_affine == ("affine = true" in model.header)


def test_a_long_chain_of_definitions_is_not_expanded():
    """Written out, the last one would have 2^200 terms."""
    chain = {"d0": "v", **{f"d{n}": f"(d{n - 1} + u/d{n - 1})/2" for n in range(1, 201)}}
    model = catmood.Model("root", fields=["u", "v"], flux=["v", "u"], speeds=(-1, 1),
                          relaxation={"v": "d200 - v"}, products={"u": "d200_x"}, definitions=chain)
    assert not model.affine and len(model.header) < 1000 * len(chain)


def test_a_drag_is_not_affine():
    model = telegraph(relaxation=None, drag={"v": "a"})
    assert not model.affine and "affine" not in model.header


def test_constant_speeds_are_worked_out():
    for c, is_constant in [("sqrt(a)", True), ("1 + abs(u)", False)]:
        model = telegraph(speeds=("-c", "c"), definitions={"c": c})
        assert model.constant_speeds == is_constant == ("constant_speeds = true" in model.header)


def test_the_header_keeps_the_users_terms():
    header = telegraph(equilibrium={"v": "a*u"}).header
    for line in ["v_t + (u)_x = (a * u - v) / ε", "return {a * u - v};", "return {a * u};",
                 "double a = 0.7;"]:
        assert line in header
    with pytest.warns(catmood.CatmoodWarning, match="nothing uses b"):
        telegraph(parameters={"a": 1, "b": 2})


@pytest.mark.parametrize("formula, cause", [
    ("a*U - v", "U is unknown; the model has u, v, a, x, t. Did you mean u?"),
    ("(a*u - v)/epsilon", "catmood divides"), ("x_to*u - v", "only carried may use x_to"),
    ("2u - v", "missing before u"), ("a(u - v)", "a is no function"), ("(u - v", "a ) is missing"),
    ("u -", "ends too early"), ("0,7*u", "decimal mark"), ("np.exp(u)", "no prefix"),
    ("u if v > 0 else 0", "condition ? a : b"),
    ("!u ? 1 : 2", "needs a condition"), ("u/0", "no finite"),
    ("9^9^9^9*u", "no finite"), ("u·v", "plain ASCII"),
    ("sqrt(u, v)", "takes 1 argument"), ("(" * 999 + "u" + ")" * 999, "nested too deeply"),
    ("__import__('os').mkdir('ran')", "'__import__' is out of place"),
    (lambda u: u, "is a function"),
    (sympy.I * sympy.Symbol("u"), "imaginary"),
    (sympy.Piecewise((1, sympy.Symbol("u") > 0)), "must end in")], ids=lambda each: str(each)[:20])
def test_a_mistake_in_a_formula_is_named(formula, cause):
    with pytest.raises(catmood.InputError, match=f"^model telegraph: .*{re.escape(cause)}"):
        telegraph(relaxation={"v": formula})
    assert os.listdir() == []


@pytest.mark.parametrize("changes, cause", [
    ({"flux": ["v"]}, "1 formula(s) for the 2 field(s)"), ({"flux": {"u": "v"}}, "no entry for v"),
    ({"fields": "uv"}, "must be a list"), ({"relaxation": {"w": "u"}}, "relaxation names w"),
    ({"speeds": (1, -1)}, "slowest first"), ({"speeds": ["1"]}, "two formulas"),
    ({"parameters": {"a": "1/3"}}, "finite number"), ({"parameters": {"u": 1}}, "u stands twice"),
    ({"parameters": {"a": catmood.Parameter(0, above=0)}}, "outside its bound"),
    ({"quantities": {"Time": "u"}}, "time is reserved"),
    ({"quantities": {"V": "u"}}, "letter case"),
    ({"quantities": {"w": catmood.Quantity("u", "v")}}, "cannot stand for v"),
    ({"definitions": {"b": "c", "c": "b"}}, "circle"), ({"admissible": "u"}, "be a condition"),
    ({"equilibrium": {"v": "v"}}, "depends on v"), ({"odd_fields": ["m"]}, "odd_fields names m"),
    ({"realizable": "u > 0"}, "goes with unrealizable"),
    ({"rate": 1}, "in place of relaxation"), ({"source": {"w": 1}}, "source names w"),
    ({"coefficients": {"b": 1}, "definitions": {"b_x": 1}}, "belongs to the coefficient b"),
    ({"mirror": {"u": "v"}, "odd_fields": ["v"]}, "both odd or both not"),
    ({"velocities": {"v": "u"}}, "parameters alone"), ({"relaxes": "t > 0"}, "parameters alone"),
    ({"name": "../up"}, "its name must be"), ({"fields": ["u²", "v"]}, "must be a letter")])
def test_a_mistake_in_the_parts_is_named(changes, cause):
    with pytest.raises(catmood.InputError, match=re.escape(cause)):
        telegraph(**changes)
