"""What the gallery shows."""
from collections.abc import Callable
from dataclasses import dataclass

from catmood.files.envelope import Floats

from . import truths, two_phases
from .truths import fine_density


@dataclass(frozen=True)
class Case:
    title: str
    options: str
    field: str
    about_truth: str
    # None for the program's own -exact_output.
    truth: Callable[[Floats], Floats] | None
    # For the mean error, as a part of the truth's range.
    tolerance: float
    header: str = ""


_SWASHES = "as compiled in SWASHES (Delestre et al., Int. J. Numer. Meth. Fluids 72, 2013)"
_CLAWPACK = "Clawpack classic on 51200 cells, averaged"

CASES = {
    "sod": Case("Sod's shock tube", "-problem sod -cells 400", "rho",
                "the exact Riemann solution", None, 2e-3),
    "shu-osher": Case("A shock runs into a density wave", "-problem shu-osher -cells 1600", "rho",
                      _CLAWPACK, lambda x: fine_density("shu-osher", len(x)), 1.2e-3),
    "blast-waves": Case("Two blast waves collide", "-problem blast-waves -cells 1600", "rho",
                        _CLAWPACK, lambda x: fine_density("blast-waves", len(x)), 1.5e-3),
    "stiff-box": Case("A box under stiff relaxation",
                      "-problem xin-jin-box -epsilon 1e-8 -cells 400", "u",
                      "the exact solution of the linear Xin-Jin system", None, 6e-3),
    "manufactured": Case(
        "A manufactured solution at fourth order",
        '-model euler -scheme cat4-ua -bc periodic -final_time 1 -cells 100 '
        '-exact_rho "2 + t*sin(2*pi*x)" -exact_m 0 -exact_pressure "1 + 0.1*sin(2*pi*x)" '
        '-forcing_rho "sin(2*pi*x)" -forcing_m "0.2*pi*cos(2*pi*x)"', "rho",
        "the formulas of `-exact_*`", None, 1e-6),
    "lake": Case("A lake at rest around an island", "-problem lake-at-rest", "level",
                 "a level that never moves", truths.lake_level, 1e-13),
    "jump": Case("A hydraulic jump behind a bump", "-problem transcritical-bump -cells 400",
                 "level", f"the steady flow, {_SWASHES}", truths.transcritical_level, 2e-3),
    "dam": Case("A dam break onto dry land", "-problem dam-break -cells 400", "h",
                "Ritter's solution, also in SWASHES", truths.ritter_depth, 4e-3),
    "flood": Case(
        "A flood wave on a river",
        '-model shallow-water -model_manning 0.03 -coef_bed "-0.001*x" -x_max 3e5 -cells 1200 '
        '-init_h "x < 1e4 ? 2 : 1" -init_q "sqrt(0.001)/0.03 * (x < 1e4 ? 2 : 1)^(5/3)" '
        '-final_time 1e5', "h",
        "the travelling wave that the jump tends to", truths.flood_depth, 2e-4),
    "layers": Case("Echoes from a hard layer", "-options_file run/models/layers.opts", "stress",
                   "the sum of all reflections", truths.slab_stress, 1e-3, "layers"),
    "atmosphere": Case(
        "A pulse of 1e-8 in an atmosphere", "-options_file run/models/atmosphere.opts", "velocity",
        "linear acoustics, as a sum of modes", truths.pulse_velocity, 1e-3, "atmosphere"),
    "nozzle": Case("A shock in a Laval nozzle", "-options_file run/models/duct.opts", "pressure",
                   "isentropic flow with a normal shock", truths.nozzle_pressure, 4e-3, "duct"),
    "sedov": Case("Sedov's spherical blast", "-options_file run/models/sedov.opts", "rho",
                  "the self-similar solution", truths.sedov_density, 4e-3, "duct"),
    "oil": Case("Water drives out oil", "-options_file run/models/buckley_leverett.opts", "u",
                "the entropy solution of Buckley and Leverett's flux, which is not convex",
                truths.water_saturation, 2e-3, "buckley_leverett"),
    "detonation": Case(
        "A detonation", "-options_file run/models/reactive_euler.opts", "pressure",
        "the Chapman-Jouguet wave, which lacks the spike of the reaction zone and the small "
        "wave that its forming leaves behind",
        truths.detonation_pressure, 1e-2, "reactive_euler"),
    "free-flight": Case(
        "A kinetic gas in free flight",
        '-model ./bgk.so -epsilon inf -cells 1000 -final_time 0.05 '
        '-init_rho "x < 0.5 ? 1 : 0.125" -init_velocity 0 -init_temperature 1', "rho",
        "each of the 32 velocities carries its own jump", truths.free_flight_density, 3e-3, "bgk"),
    "dust": Case("A shock in a dusty gas", "-options_file run/models/dust.opts", "rho_gas",
                 "the shock tube of the mixture", truths.dusty_density, 3e-3, "dust"),
    "rossby": Case("Rossby's adjustment", "-options_file run/models/rotating_water.opts", "v",
                   "the linear solution, by Bessel's function", truths.adjusting_jet, 1e-3,
                   "rotating_water"),
    "water-air": Case(
        "Water against air", "-options_file run/models/two_materials.opts", "velocity",
        "the exact Riemann solution", lambda x: two_phases.water_against_air(x)[1, :], 8e-3,
        "two_materials"),
    "two-phases": Case(
        "A gas and a porous solid", "-options_file run/models/baer_nunziato.opts", "rho2",
        "the exact Riemann solution", lambda x: two_phases.baer_nunziato_tube(x)[3, :], 4e-3,
        "baer_nunziato"),
    "internal-waves": Case(
        "Internal waves between two layers", "-options_file run/models/two_layers.opts",
        "interface", "the linear solution", truths.internal_waves, 4e-3, "two_layers"),
}
