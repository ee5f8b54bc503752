"""What catmood writes, in the programs that users read it with."""
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray
from PIL import Image

RUN = ("-problem", "sod", "-cells", 50, "-output_interval", 0.1, "-probes", "0.3,0.7",
       "-output_fields", "pressure,mood", "-output", "run.h5")
X = (np.arange(50) + 0.5) / 50
DENSITY = np.where(X < 0.5, 1, 0.125)


def texts(catmood, *words):
    assert catmood.tool("catmood-plot", *words, "-o", "picture.svg").stderr == ""
    picture = ElementTree.parse(catmood.folder / "picture.svg")
    return {"".join(text.itertext()) for text in picture.iter("{http://www.w3.org/2000/svg}text")}


def test_h5py_xarray_and_h5dump_read_a_parallel_result(catmood):
    catmood(*RUN, ranks=2)
    path = catmood.folder / "run.h5"
    with h5py.File(path) as file:
        last = file["rho"][-1]
        assert np.array_equal(file["rho"][0], DENSITY) and not np.array_equal(last, DENSITY)

    for engine in (None, "h5netcdf"):
        with xarray.open_dataset(path, engine=engine) as data:
            assert data.rho.dims == ("time", "x") and data.attrs["scheme"] == "cat2-ua"
            assert list(data.time) == [0, 0.1, 0.2] and data.x.values == pytest.approx(X)
            assert np.array_equal(data.rho.sel(time=0.2), last)
            assert data.pressure[0].values == pytest.approx(np.where(X < 0.5, 1, 0.1))
        with xarray.open_dataset(path, engine=engine, group="probes") as probes:
            assert probes.rho.dims == ("time", "x") and list(probes.rho[0]) == [1, 0.125]

    catmood.execute(["h5dump", "-d", "rho", "-y", "-m", "%.17g", "-o", "rho.txt", "run.h5"])
    dumped = np.array((catmood.folder / "rho.txt").read_text().split(","), dtype=float)
    assert np.array_equal(dumped.reshape(3, 50)[[0, -1]], [DENSITY, last])
    assert '"cat2-ua"' in catmood.execute(["h5dump", "run.h5"]).stdout


def test_plots_of_runs(catmood):
    catmood(*RUN, "-exact_output", "exact.csv")
    catmood(*RUN[:4], "-scheme", "imex-rk2", "-output", "imex.h5")
    catmood(*RUN[:4], "-scheme", "first-order", "-output", "first.csv")
    assert {"cat2-ua", "imex-rk2", "first", "reference", "ρ", "m", "energy"} <= texts(
        catmood, "run.h5", "imex.h5", "first.csv", "-reference", "exact.csv", "-zoom", "0.6,0.9")
    assert {"sod, cat2-ua, MOOD sharp, ε = ∞, 50 cells, t = 0.2", "pressure",
            "flagged cells"} <= texts(catmood, "run.h5", "-fields", "pressure", "-flags")
    assert {"x", "t", "ρ"} <= texts(catmood, "run.h5", "-view", "spacetime", "-fields", "rho")
    assert {"x = 0.3", "x = 0.7"} <= texts(catmood, "run.h5", "-view", "probes")
    assert "change in total ρ" in texts(catmood, "run.h5", "-view", "totals")
    catmood.tool("catmood-plot", "run.h5", "-fields", "rho", "-o", "film.gif")
    with Image.open(catmood.folder / "film.gif") as film:
        assert film.n_frames == 3


def test_plots_of_studies(catmood):
    catmood("convergence", "-problem", "xin-jin-smooth", "-cells", 20, "-levels", 2, "-epsilons",
            "0,1e-3,max(x,0.5)", "-schemes", "cat2-ua,imex-rk2", "-table", "orders.csv")
    assert {"ε = 0", "ε = 0.001", "ε = max(x,0.5)", "imex-rk2"} <= texts(catmood, "orders.csv")
    assert {"order in v", "0"} <= texts(catmood, "orders.csv", "-view", "order", "-fields", "u,v")
    catmood("stability", "-model_a", "0,0.5,1", "-stiffness", "1,inf", "-table", "limits.csv")
    assert {"cat2-ua", "Δt/ε = ∞", "∞"} <= texts(catmood, "limits.csv")
