"""The cases of docs/gallery.md and docs/verification.md."""
import runpy
import shlex
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catmood import Model
from catmood.files.envelope import Floats
from gallery.cases import CASES as GALLERY
from gallery.truths import dusty_density, fine_density
from paper.shocks import CASES as PAPER_SHOCKS
from program import ROOT

# A field, and its values at any x.
Truth = tuple[str, Callable[[Floats], Floats]]


@dataclass(frozen=True)
class Case:
    name: str
    options: str
    # None for the case's own cells, and half as many.
    grids: tuple[int, int] | None = None
    # Left out of the finer run that serves as the truth, unless it is of fourth order.
    method: str = ""
    # For a plugin: formulas, or the name of a header.
    model: str | Model = ""
    # Without one, the program's exact solution or else that finer run.
    truth: Truth | None = None


_FOURTH = "-scheme cat4-ua"
_BOTH = ("", _FOURTH)


def _gallery() -> list[Case]:
    # These truths are limits of the equations, not their solutions.
    limits = ("flood", "detonation")
    return [Case(name, case.options, model=case.header,
                 truth=(case.field, case.truth) if case.truth and name not in limits else None)
            for name, case in GALLERY.items()]


def _under(methods: tuple[str, ...], name: str, options: str, grids: tuple[int, int],
           model: str | Model = "", truth: Truth | None = None) -> list[Case]:
    return [Case(f"{name}, {method.split()[-1]}" if method else name, options, grids, method,
                 model, truth) for method in methods]


def _tube(left: tuple[float, ...], right: tuple[float, ...], time: float, at: float = 0.5) -> str:
    data = (f'-init_{name} "x < {at} ? {a} : {b}"'
            for name, a, b in zip(("rho", "velocity", "pressure"), left, right))
    return f"-model euler -final_time {time} {' '.join(data)}"


def _jumps() -> list[Case]:
    burgers = "-model xin-jin -model_a 0 -model_b 1 -epsilon 1e-8 -x_min -1 -final_time 1 -init_u"
    tubes = {
        "sod": "-problem sod",
        "strong tube": _tube((1, 0, 1000), (1, 0, 0.01), 0.012),
        "standing contact": _tube((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.012, 0.8),
        "two fans": _tube((1, -2, 0.4), (1, 2, 0.4), 0.15),
        "two shocks": _tube((1, 1, 1e-6), (1, -1, 1e-6), 1),
        "euler-heat-riemann": "-problem euler-heat-riemann",
        "xin-jin-box": "-problem xin-jin-box -epsilon 1e-8",
        "Burgers' shock": f'{burgers} "x < 0 ? 0.8 : -0.6"',
        "Burgers' fan": f'{burgers} "x < 0 ? -0.5 : 0.5"',
        **{f"broadwell-riemann-1, ε = {epsilon}": f"-problem broadwell-riemann-1 -epsilon {epsilon}"
           for epsilon in ("1", "0.02", "1e-8")},
        "broadwell-riemann-2": "-problem broadwell-riemann-2"}
    cases = [case for name, options in tubes.items()
             for case in _under(("", _FOURTH, "-mood wide"), name, options, (400, 800))]
    cases += [Case("sod, fine", "-problem sod", (6400, 25600)),
              Case("sod, CFL 0.05", "-problem sod -cfl 0.05", (400, 1600))]
    for name in ("shu-osher", "blast-waves"):
        def density(x: Floats, problem: str = name) -> Floats:
            return fine_density(problem, len(x))
        cases += _under(_BOTH, name, f"-problem {name}", (400, 3200), truth=("rho", density))
    return cases


def _media() -> list[Case]:
    def pulse(x: Floats) -> Floats:
        bell = np.exp(-((np.abs(x - 0.5) - 0.25) / 0.05)**2)
        return np.asarray(np.where(x < 0.5, 0.6, 0.4) * bell, dtype=np.float64)

    def layered(low: object, high: object) -> str:
        return f'-model ./layers.so -coef_rho "{low}" -coef_modulus "{high}"'

    step, stripes = "x < 0.5 ? 1 : 4", "x - floor(x) < 0.5 ? 1 : 4"
    bell, swell = "exp(-((x - 0.25)/0.05)^2)", "(1 + 0.3*exp(-((x - 3e4)/6e3)^2))"
    river = "-model shallow-water -model_manning 0.03 -coef_bed -0.001*x"
    bed = "-4/(2*9.81*(1+x/1000)^2)-(1+x/1000)+0.033^2*4*3000/7*(1+x/1000)^(-7/3)"
    return [
        Case("pulse across an interface", f'{layered(step, step)} -init_strain "{bell}" '
             f'-init_m "-{bell}" -final_time 0.5', (400, 1600), model="layers",
             truth=("strain", pulse)),
        Case("stegotons", f"{layered(stripes, stripes)} -model_beta 0.3 -x_max 80 -bc_left reflect "
             "-init_stress 2*exp(-(x/5)^2) -init_m 0 -final_time 50", (960, 1920), model="layers"),
        Case("uniform flux through layers", f"{layered(stripes, stripes)} -x_max 10 -bc periodic "
             "-init_stress 1 -init_velocity 1 -final_time 5", (120, 240), model="layers"),
        Case("uniform river", f"{river} -x_max 2e4 -init_h 1 -init_q sqrt(0.001)/0.03 "
             "-final_time 1e4", (20, 80)),
        Case("rain on a dry slope", "-model shallow-water -model_manning 0.03 -x_max 100 -init_h 0 "
             "-coef_bed -0.02*x -bc_left reflect -forcing_h 0.05/3600 -final_time 1500", (50, 100)),
        *_under(_BOTH, "MacDonald's channel",
                f"-model shallow-water -model_manning 0.033 -x_max 1000 -coef_bed {bed} "
                "-init_h 1.5 -init_q 2 -bc characteristic -bc_left_q 2 -bc_right_h 2 "
                "-final_time 8000", (100, 200), truth=("h", lambda x: 1 + x / 1000)),
        *_under(_BOTH, "smooth flood wave", f'{river} -x_max 1e5 -init_h "{swell}" '
                f'-init_q "sqrt(0.001)/0.03*{swell}^(5/3)" -final_time 5e3', (100, 400))]


def _smooth() -> list[Case]:
    broadwell = "-problem broadwell-smooth"
    heat = ("-model euler-heat -bc periodic -init_rho 1+0.2*sin(2*pi*x) -init_velocity 0.3 "
            "-init_temperature")
    solutes = ("-model ./chromatography.so -bc periodic -init_u1 1+0.2*sin(2*pi*x) "
               "-init_u2 1+0.2*cos(2*pi*x)")
    unprepared = f"{solutes} -init_s1 0 -init_s2 0"
    waves = {
        "Xin-Jin, ε = 1": "-problem xin-jin-smooth",
        "Xin-Jin from v = 0, ε = 1e-3": "-problem xin-jin-smooth -init_v 0 -epsilon 1e-3",
        "Broadwell, ε = 1e-8": f"{broadwell} -epsilon 1e-8",
        "Broadwell from z = 1, ε = 1e-2": f"{broadwell} -init_z 1 -epsilon 1e-2",
        "Broadwell between walls": "-model broadwell -bc reflect -init_rho 1+0.3*cos(pi*x) "
                                   "-init_m 0.1*sin(pi*x) -init_z 1 -epsilon 1e-4",
        "Broadwell, ε varies": f"{broadwell} -epsilon 1e-3*(1+0.9*sin(2*pi*x))",
        "Broadwell, ε over 8 decades": f"{broadwell} -epsilon 10^(-4+4*cos(2*pi*x))",
        "euler-heat": f"{heat} 1 -epsilon 1e-2",
        "euler-heat, unprepared": f"{heat} 1.5 -epsilon 1e-4",
        "chromatography": f"{solutes} -epsilon 1e-2",
        "chromatography, unprepared": f"{unprepared} -epsilon 1e-4",
        "the same, layer skipped": f"{unprepared} -epsilon 1e-4 -initial_layer skip"}
    return [case for name, options in waves.items()
            for case in _under(_BOTH, name, f"{options} -final_time 0.3", (100, 400),
                               "chromatography" if solutes in options else "")]


def _tested_model(name: str) -> Model:
    model: Model = runpy.run_path(str(ROOT / "tests/plugins/stiff_models.py"))[name]
    return model


def _for_each_epsilon(name: str, model: Model, data: str) -> list[Case]:
    return [case for epsilon in ("1", "1e-3", "0") for case in _under(
        _BOTH, f"{name}, ε = {epsilon}",
        f"-model ./{model.name}.so -bc periodic -epsilon {epsilon} {data}", (80, 160), model)]


def _sources() -> list[Case]:
    soliton = "3.6/cosh(sqrt(0.3)*x)^2"
    return [
        Case("a wave in rotating water, cat4-ua", "-model ./rotating_water.so -bc periodic "
             "-epsilon 0.1 -final_time 1 -init_h 1 -init_hv 0 -init_hu 1e-6*sin(2*pi*x)",
             (100, 200), _FOURTH, "rotating_water"),
        Case("soliton", "-model ./kdv.so -bc periodic -x_min -40 -x_max 40 -final_time 5 "
             f"-init_u {soliton} -init_v -2*sqrt(0.3)*tanh(sqrt(0.3)*x)*{soliton} "
             f"-init_w 1.2*{soliton}-({soliton})^2/2", (100, 200), model=_tested_model("KDV")),
        *_under(("", "-mood off"), "a pulse in a plasma", "-model ./lorentz.so -model_own 0 "
                f"-model_loss 0 -epsilon 0.01 -bc periodic -final_time 0.35 {_FOURTH} -init_H 0 "
                "-init_E exp(-400*(x-0.5)^2) -init_P 0 -init_J 0", (200, 800),
                _tested_model("LORENTZ")),
        Case("dusty shock tube", GALLERY["dust"].options, (800, 3200), model="dust",
             truth=("rho_gas", dusty_density)),
        *_for_each_epsilon("three kinds of dust", _tested_model("GRAINS"), "-final_time 1 "
                           "-init_ρ sin(2*pi*x) -init_u 0 -init_a 0 -init_b 0 -init_c 0"),
        *_for_each_epsilon("radiation", _tested_model("RADIATION"), "-final_time 1 -init_F 0 "
                           "-init_E 1+0.3*sin(2*pi*x) -init_T 1.3+0.2*cos(2*pi*x)")]


def _products() -> list[Case]:
    def contact(name: str, inside: float, outside: float, flow: str) -> Case:
        box = "(abs(x-0.5)<0.2)"
        return Case(f"a contact of {name}", f"{GALLERY['water-air'].options} -bc periodic {flow} "
                    f"-init_alpha {box} -init_mass1 {inside}*{box} -init_mass2 {outside}*(1-{box})",
                    (100, 400), model="two_materials",
                    truth=("alpha", lambda x: np.where(np.abs(x - 0.5) < 0.2, 1.0, 0.0)))

    def shown(name: str, title: str, more: str, grids: tuple[int, int]) -> Case:
        return Case(title, f"{GALLERY[name].options} {more}", grids, model=GALLERY[name].header)

    sound = Model("sound", fields=["p", "u"], flux=[0, 0], coefficients={"Z": 1},
                  products={"p": "Z*u_x", "u": "p_x/Z"}, speeds=(-1, 1))
    pulse = "exp(-((abs(x)-0.2)/0.04)^2)"
    return [
        *_for_each_epsilon("six equations", _tested_model("SIX_EQUATIONS"), "-final_time 0.05 "
                           "-init_alpha 0.5+0.2*cos(2*pi*x) -init_r1 1+0.2*cos(2*pi*x) -init_p2 2 "
                           "-init_r2 0.5 -init_u 0.3+0.2*sin(2*pi*x) -init_p1 1+0.2*sin(2*pi*x)"),
        contact("air and helium", 1, 0.125, "-model_gamma1 1.4 -model_stiffness1 0 -final_time 1 "
                f"-model_gamma2 {5 / 3} -init_velocity 1 -init_pressure 1"),
        contact("water and air", 1000, 1, "-init_velocity 100 -init_pressure 1e5 -final_time 0.01"),
        shown("water-air", "water against air", "", (200, 1600)),
        shown("two-phases", "Baer and Nunziato's tube", "", (200, 1600)),
        shown("two-phases", "bubbly water", "-model_gamma1 4.4 -model_stiffness1 6e8 -epsilon 0 "
              "-init_alpha 0.9 -init_rho1 1000 -init_rho2 1 -init_p1 1e5 -init_p2 1e5 -bc periodic "
              "-init_u1 1e-3*sin(2*pi*x) -init_u2 1e-3*sin(2*pi*x) -final_time 5e-3", (32, 64)),
        shown("internal-waves", "two layers at rest", "-coef_bed 0.2*sin(pi*x/5) -init_level 1 "
              "-init_interface 0.6", (50, 100)),
        shown("internal-waves", "internal waves, cat4-ua", _FOURTH, (200, 400)),
        Case("sound through a jump", "-model ./sound.so -coef_Z x<0?1:100 -x_min -1 "
             f"-final_time 0.4 -init_p (x<0)*{pulse} -init_u (x<0)*{pulse} "
             f"-exact_p (x<0?99:200)/101*{pulse}", (800, 1600), model=sound)]


def _fronts() -> list[Case]:
    reaction = Model("reaction", fields=["u"], flux=["u"], speeds=("1", "1"),
                     relaxation={"u": "-u*(u - 1)*(u - 0.5)"})
    front = "-model ./reaction.so -init_u x<0.3 -final_time 0.3 -exact_u x<0.3+t"
    return [
        *(Case(f"LeVeque and Yee, ε = {epsilon}", f"{front} -epsilon {epsilon}", (200, 800),
               model=reaction) for epsilon in ("0.01", "0.003", "1e-3 -cfl 0.75", "1e-4")),
        Case("stiff detonation", "-options_file run/models/reactive_euler.opts -epsilon 6.09088e-5",
             (300, 1200), model="reactive_euler")]


def _paper() -> list[Case]:
    """Its other schemes. Trap's failure on Broadwell's second problem leaves nothing to judge."""
    cases = [Case(f"{case.name}, {label}", shlex.join(map(str, case.options)), (200, 400),
                  shlex.join(map(str, method)))
             for case in PAPER_SHOCKS for label, method in case.methods.items()
             if not (case.name == "broadwell-1-trap" and "Trap" not in label)]
    for problem in ("xin-jin-smooth", "broadwell-smooth"):
        cases += [Case(f"{problem}, {scheme}, ε = {epsilon}",
                       f"-problem {problem} -epsilon {epsilon}", (200, 800), f"-scheme {scheme}")
                  for scheme in ("cat2-tay", "cat2-trap", "imex-rk2") for epsilon in ("1", "1e-14")]
    return cases


GROUPS: dict[str, tuple[str, Callable[[], list[Case]]]] = {
    "gallery": ("The gallery", _gallery),
    "jumps": ("Jumps, and shocks among smooth waves", _jumps),
    "media": ("Layers and rivers", _media),
    "sources": ("Oscillation and exchange", _sources),
    "products": ("Products", _products),
    "smooth": ("Smooth waves", _smooth),
    "fronts": ("Reaction fronts", _fronts),
    "paper": ("The paper's cases and schemes", _paper)}
