"""catmood.Model has the grammar of options, and the members of a header."""
import math
import re
from pathlib import Path

import catmood
import pytest
from catmood import members
from catmood.compiler.cli import main as catmood_compile
from catmood.equations.slopes import DERIVATIVES, replaced, slope_of
from catmood.equations.syntax import number, parse
from catmood.plots.options import parse_arguments
from conftest import ROOT

pytestmark = pytest.mark.usefixtures("workspace")
# support/text_test.cpp gives the same cases to the options.
CASES = dict(re.findall(r"^([^#].*) => (.*)",
                        (ROOT / "tests/data/formulas.txt").read_text(encoding="utf-8"), re.M))
VALUES = {text: float(value) for text, value in CASES.items() if value != "refused"}


def test_each_formula_has_its_value_of_a_field_and_of_a_parameter():
    of_field = {f"f{at}": text for at, text in enumerate(VALUES)}
    of_parameter = {f"p{at}": "0*u + ({})".format(re.sub(r"\bx\b", "p", text))
                    for at, text in enumerate(VALUES)}
    catmood.Model("all", ["u"], ["u + 0*asin(u/4)*tan(u)*floor(u)"], speeds=(1, 1),
                  parameters={"p": 3}, definitions={"x": "u"},
                  quantities={**of_field, **of_parameter}).save("all.hpp")
    assert catmood_compile(["all.hpp", "--", "-O0", "-Wall", "-Werror", "-Wno-parentheses"]) == 0
    result = catmood.run(model=Path("all.so"), init_u=3, max_steps=1)
    for names in (of_field, of_parameter):
        found = {text: result[name, 0, 0] for name, text in zip(names, VALUES)}
        assert found == pytest.approx(VALUES, rel=1e-14, abs=0)


@pytest.mark.parametrize("text", [text for text in CASES if text not in VALUES])
def test_a_mistake_is_refused(text):
    with pytest.raises(catmood.InputError, match="the flux of u"):
        catmood.Model("wrong", ["u"], [text], speeds=(1, 1))


def test_a_model_chains_equalities_too():
    assert parse("u < v == 0") == parse("u < v && v == 0")


def test_the_names_of_a_model_come_before_constants():
    header = catmood.Model("own", ["u"], ["PI*inf*OR*floor*u"], speeds=(1, 1),
                           parameters={"PI": 1, "inf": 1, "OR": 1, "floor": 1}).header
    assert "return {PI * inf * OR * floor * u};" in header


@pytest.mark.parametrize("text", [*(f"{name}(2*u)" for name in DERIVATIVES
                                    if name not in ("acosh", "abs")),
                                  "acosh(5*u)", "atan2(u, 1 - 5*u)"])
def test_a_slope_is_the_limit_of_differences(text):
    def at(tree, u):
        return replaced(tree, {"u": number(u)}).constant()

    tree = parse(text)
    slope = slope_of(tree, lambda _: number(1.0))
    assert at(slope, 0.3) == pytest.approx((at(tree, 0.300001) - at(tree, 0.299999)) / 2e-6, 1e-8)


def test_a_vacuum_may_have_a_threshold():
    def header(**more):
        return catmood.Model("dust", ["u"], ["a*u"], speeds=("a", "a"), parameters={"a": 1},
                             **more).header

    assert "bool dries = true;" in header(dries=True)
    for member in ("bool allows_vacuum = true;", 'auto vacuum_threshold = "a";'):
        assert member in header(allows_vacuum=True, vacuum_threshold="a")
    for wrong in ({"vacuum_threshold": "a"}, {"allows_vacuum": True, "vacuum_threshold": "u"}):
        with pytest.raises(catmood.InputError, match="names a parameter, beside allows_vacuum"):
            header(**wrong)


def test_the_options_of_a_picture_take_constant_formulas():
    _, given = parse_arguments(["-zoom", "−1/4,max(1,2*pi)", "-epsilons", "1d-3,10**-2,∞,inf,2*x"])
    assert given == {"zoom": (-0.25, 2 * math.pi), "epsilons": [1e-3, 1e-2, math.inf, "2*x"]}


def test_python_knows_the_members_that_the_headers_look_for():
    text = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "include").rglob("*.hpp"))
    looked_for = set(re.findall(r"(?:CATMOOD_MEMBER\(\w+, |(?:IF_PRESENT|STATIC)\(\s*)(\w+)", text))
    assert len(looked_for) > 15 and looked_for - {"member"} <= set(members.ALL)
