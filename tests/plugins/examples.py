"""Fixtures that run the models of run/models. Each is compiled once for a file of tests."""
import shutil
import sys

import h5py
import numpy as np
import pytest
from conftest import ROOT, Program

MODELS = ROOT / "run" / "models"
QUICKLY = ["-O2", "-DCATMOOD_QUICK_COMPILE", "-Wno-restrict"]
# Tests run these on other schemes than cat2-ua and cat4-ua, or on only one of the two.
SCHEMES_OF = {
    **dict.fromkeys(["traffic", "river", "chromatography"],
                    "cat2-ua,cat4-ua,cat2-tay,cat2-trap,imex-rk2,petsc-ts"),
    **dict.fromkeys(["baer_nunziato", "buckley_leverett", "kdv", "reactive_euler", "sound"],
                    "cat2-ua"),
    "dust": "cat2-ua,cat4-ua,cat2-tay,imex-rk2", "lorentz": "cat4-ua"}
sys.path.append(str(ROOT / "run" / "lib"))  # for the gallery's truths


@pytest.fixture(scope="module")
def builder(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("plugins"))


@pytest.fixture
def solve(builder, catmood):
    """The last snapshot of a run of an example or a Model. An example starts from its options file,
    unless `bare`. `solve.warnings` is what the last run has printed on standard error."""
    def run(model, *words, bare=False, **more):
        name = getattr(model, "name", model)
        plugin, header = builder.folder / f"{name}.so", MODELS / f"{name}.hpp"
        if not plugin.exists():
            if name != model:
                model.save(header := builder.folder / header.name)
            schemes = SCHEMES_OF.get(name, "cat2-ua,cat4-ua")
            done = builder.tool("catmood-compile", header, "-schemes", schemes, "--", *QUICKLY)
            assert done.stderr == ""
        if not (catmood.folder / plugin.name).exists():
            shutil.copy(plugin, catmood.folder)
        case = ["-model", plugin] if bare or name != model else [
            "-options_file", MODELS / f"{name}.opts"]
        run.warnings = catmood(*case, *words, "-overwrite", **more).stderr
        return last_snapshot(catmood.folder / f"{name}.h5")
    return run


@pytest.fixture
def restarts_alike(solve, catmood):
    def check(model, *words):
        whole = solve(model, *words, "-cells", 61, "-max_steps", 24)
        solve(model, *words, "-cells", 61, "-max_steps", 9, ranks=2)
        catmood("-restart", f"{model}.h5", "-model", f"./{model}.so", "-max_steps", 24, ranks=3)
        for name, values in last_snapshot(catmood.folder / f"{model}.h5").items():
            assert name in ("time", "step") or values.tobytes() == whole[name].tobytes(), name
    return check


def orders(solve, case, field):
    """Of cat2-ua and cat4-ua on a periodic grid, by the differences between three."""
    def halved(u):
        return sum(weight * (np.roll(u, n)[::2] + np.roll(u, -n)[1::2])
                   for n, weight in enumerate([150, -25, 3])) / 256

    found = []
    for scheme in "cat2-ua", "cat4-ua":
        coarse, middle, fine = (solve(*case, "-scheme", scheme, "-cells", cells)[field]
                                for cells in (80, 160, 320))
        found.append(np.log2(mean_error(halved(middle), coarse) / mean_error(halved(fine), middle)))
    return found


def last_snapshot(path):
    with h5py.File(path) as result:
        return {name: data[-1] if data.ndim == 2 else data[:] for name, data in result.items()
                if isinstance(data, h5py.Dataset)}


def mean_error(values, exact):
    return np.abs(values - exact).mean()
