"""What other equations cost: to compile, and to run."""
import resource
import time
from collections.abc import Callable
from pathlib import Path

import catmood
import program

from .bench import Bench, digits

_MODELS = Path(__file__).resolve().parents[2] / "models"
_WAVE = ("-bc", "periodic", "-init_rho", "1+0.2*sin(2*pi*x)", "-init_velocity", 0.1)


def _compile(bench: Bench, name: str, *flags: str) -> tuple[Path, float]:
    """The plugin, and the seconds that it took."""
    plugin = bench.report.data_file(name, *flags, suffix=".so").absolute()
    start = time.monotonic()
    program.execute([program.path_of("catmood-compile"), _MODELS / f"{name}.hpp", "-o", plugin,
                     "--", *flags, *(["-O0"] if bench.report.quick else [])])
    return plugin, time.monotonic() - start


def _plugin(bench: Bench, model: str | catmood.Model) -> Path:
    """Of an example or of formulas. A check of the script need not wait for fast code."""
    name = model if isinstance(model, str) else model.name
    plugin, header = bench.report.data_file(name, suffix=".so").absolute(), _MODELS / f"{name}.hpp"
    if not isinstance(model, str):
        model.save(header := plugin.with_suffix(".hpp"))
    program.execute([program.path_of("catmood-compile"), header, "-o", plugin, "--",
                     *(["-O0", "-DCATMOOD_SCHEMES=cat2-ua"] if bench.report.quick else [])])
    return plugin


def kinetic(bench: Bench) -> None:
    cells = bench.cells(2**14)
    rows = []
    for count in (8,) if bench.report.quick else (8, 16, 32, 64):
        plugin, seconds = _compile(bench, "bgk", f"-DVELOCITIES={count}")
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        fields = count + 3
        rates = bench.compare({
            "bgk": bench.rate(cells, "-model", plugin, *_WAVE, "-init_pressure", 1,
                              "-epsilon", 1e-3, updates=1e8 / fields),
            "broadwell": bench.rate(cells, "-model", "broadwell", *_WAVE, "-epsilon", 1e-3)})
        rows.append([count, digits(seconds), digits(megabytes), rates["bgk"],
                     (rates["broadwell"] / rates["bgk"]).map(lambda ratio: ratio * 3 / fields)])
    bench.table("The BGK model", ["velocities", "seconds to compile", "peak MB so far",
                                  "million cell updates a second",
                                  "cost of a field, over Broadwell's"], rows)


def water(bench: Bench) -> None:
    cells = bench.cells(2**16)
    lake = ("-model", "shallow-water", "-bc", "periodic", "-coef_bed", "0.1*sin(2*pi*x)",
            "-init_level", "1+0.1*cos(2*pi*x)", "-init_q", 0.1)
    extras: dict[str, tuple[object, ...]] = {
        "nothing": (),
        "Manning's friction": ("-model_manning", 0.03), "steady rain": ("-forcing_h", 1e-3),
        "rain in x": ("-forcing_h", "1e-3*x*(1-x)"), "rain in t": ("-forcing_h", "1e-3*t")}
    rows: list[list[object]] = []
    for scheme, updates in (("cat2-ua", 3e7), ("cat4-ua", 1e7)):
        rates = bench.compare({
            name: bench.rate(cells, *lake, "-scheme", scheme, *extra, updates=updates)
            for name, extra in extras.items()})
        rows += [[scheme, name, rate, rate / rates["nothing"] if extras[name] else ""]
                 for name, rate in rates.items()]
    bench.table("Water over a bed",
                ["scheme", "with", "million cell updates a second", "over the first"], rows)


def two_materials(bench: Bench) -> None:
    cells = bench.cells(2**16)
    plugin = _plugin(bench, "two_materials")
    mixed = ("-model", plugin, "-model_gamma2", 5 / 3, "-init_mass1", "0.1")
    wave = (*_WAVE, "-init_pressure", 1)
    tube = ("-init_rho", "x<0.5?1:0.125", "-init_velocity", 0, "-init_pressure", "x<0.5?1:0.1")
    rows = []
    for name, data, alpha in (("a smooth wave", wave, "0.5+0.2*sin(2*pi*x)"),
                              ("a shock tube", tube, "x<0.5?1:0")):
        rates = bench.compare({"two": bench.rate(cells, *mixed, *data, "-init_alpha", alpha),
                               "euler": bench.rate(cells, "-model", "euler", *data)})
        rows.append([name, rates["two"], rates["euler"] / rates["two"]])
    bench.table("Two materials", ["data", "million cell updates a second", "cost, over euler's"],
                rows)


def exchange(bench: Bench) -> None:
    cells = bench.cells(2**14)
    ripple = "1+0.2*sin(2*pi*x)"
    radiation = catmood.Model(
        "radiation", fields=["F", "E", "T"], flux=["E/3", "F", 0], speeds=(-0.58, 0.58),
        relaxation={"E": "T^4 - E", "T": "E - T^4"}, admissible="T > 0")
    kinds = ["a", "b", "c"]
    grains = catmood.Model(
        "grains", fields=["r", "m", *(f"{field}{k}" for k in kinds for field in "rm")],
        flux=["m", "m^2/r + r", *(f for k in kinds for f in (f"m{k}", f"m{k}^2/r{k}"))],
        definitions={f"drag{k}": f"{10**n}*(m{k} - r{k}*m/r)" for n, k in enumerate(kinds)},
        relaxation={"m": "draga + dragb + dragc", **{f"m{k}": f"-drag{k}" for k in kinds}},
        speeds=("m/r - 1", "m/r + 1"))
    cases: list[tuple[str, str | catmood.Model, tuple[object, ...]]] = [
        ("radiation and matter", radiation, ("-init_F", 0, "-init_T", ripple)),
        ("gas and dust", "dust", ("-init_rho_gas", ripple, "-init_rho_dust", 1, "-init_u_gas", 1)),
        ("gas and three kinds of dust", grains, (
            "-init_r", ripple, "-init_m", 1, *(w for k in kinds for w in (f"-init_r{k}", 1))))]
    rows = []
    for name, model, data in cases[:1] if bench.report.quick else cases:
        words = (_plugin(bench, model), *data)
        rates = bench.compare({
            epsilon: bench.rate(cells, "-model", *words, "-bc", "periodic", "-epsilon", epsilon,
                                updates=1e7) for epsilon in ("1", "0")})
        rows.append([name, rates["1"], rates["0"] / rates["1"]])
    bench.table("Sources that exchange",
                ["model", "million cell updates a second at ε = 1", "at ε = 0, over that"], rows)


def compiling(bench: Bench) -> None:
    names = ("buckley_leverett",) if bench.report.quick else (
        "buckley_leverett", "traffic", "atmosphere", "duct", "reactive_euler", "chromatography")

    def timer(name: str) -> Callable[[], float]:
        return lambda: _compile(bench, name)[1]

    seconds = bench.compare({name: timer(name) for name in names})
    bench.table("Seconds for catmood-compile", ["model", "seconds"], seconds.items())
