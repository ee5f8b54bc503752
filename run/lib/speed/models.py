"""What other equations cost: to compile, and to run."""
import resource
import time
from pathlib import Path

import catmood
import program

from .bench import Bench, digits

_WAVE = ("-bc", "periodic", "-init_rho", "1+0.2*sin(2*pi*x)", "-init_velocity", 0.1)


def _compile(bench: Bench, name: str, *flags: str) -> tuple[Path, float]:
    """The plugin, and the seconds that it took."""
    path, start = bench.report.data_file(name, *flags, suffix=".so"), time.monotonic()
    quickly = ["-O0"] if bench.report.quick else []
    return program.compile_plugin(name, path, *flags, *quickly), time.monotonic() - start


def _plugin(bench: Bench, model: str | catmood.Model) -> Path:
    """Of an example or of formulas. A check of the script need not wait for fast code."""
    path = bench.report.data_file(getattr(model, "name", str(model)), suffix=".so")
    quickly = ["-O0", "-DCATMOOD_SCHEMES=cat2-ua"] if bench.report.quick else []
    return program.compile_plugin(model, path, *quickly)


def kinetic(bench: Bench) -> None:
    cells = bench.cells(2**14)
    rows = []
    for count in (8,) if bench.report.quick else (8, 16, 32, 64):
        plugin, seconds = _compile(bench, "bgk", f"-DVELOCITIES={count}")
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        fields = count + 3
        bgk, broadwell = bench.compare(
            bench.rate(cells, "-model", plugin, *_WAVE, "-init_pressure", 1, "-epsilon", 1e-3,
                       updates=1e8 / fields),
            bench.rate(cells, "-model", "broadwell", *_WAVE, "-epsilon", 1e-3))
        rows.append([count, digits(seconds), digits(megabytes), bgk,
                     (broadwell / bgk).map(lambda ratio: ratio * 3 / fields)])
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
        rates = bench.compare(*(bench.rate(cells, *lake, "-scheme", scheme, *extra, updates=updates)
                                for extra in extras.values()))
        rows += [[scheme, name, rate, rate / rates[0] if extras[name] else ""]
                 for name, rate in zip(extras, rates)]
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
        two, euler = bench.compare(bench.rate(cells, *mixed, *data, "-init_alpha", alpha),
                                   bench.rate(cells, "-model", "euler", *data))
        rows.append([name, two, euler / two])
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
        words = ("-model", _plugin(bench, model), *data, "-bc", "periodic", "-epsilon")
        mild, stiff = bench.compare(*(bench.rate(cells, *words, e, updates=1e7) for e in "10"))
        rows.append([name, mild, stiff / mild])
    bench.table("Sources that exchange",
                ["model", "million cell updates a second at ε = 1", "at ε = 0, over that"], rows)


def compiling(bench: Bench) -> None:
    names = ("buckley_leverett",) if bench.report.quick else (
        "buckley_leverett", "traffic", "atmosphere", "duct", "reactive_euler", "chromatography")
    bench.contest("Seconds for catmood-compile", ["model", "seconds"],
                  ([name, lambda name=name: _compile(bench, name)[1]] for name in names), False)
