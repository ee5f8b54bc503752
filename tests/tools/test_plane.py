"""Two dimensions in Python and in catmood-plot. No grid is square, so a transposition shows."""
import math
import pickle
import zlib
from pathlib import Path

import catmood
import h5py
import numpy as np
import pandas as pd
import pytest
import sympy
import xarray as xr
from catmood.compiler.cli import main as catmood_compile
from catmood.plots.cli import main as catmood_plot
from PIL import Image, ImageSequence

pytestmark = [pytest.mark.usefixtures("workspace"),
              pytest.mark.filterwarnings("error::catmood.CatmoodWarning")]
X, Y = np.arange(0.5, 12) / 4, 1 + np.arange(0.5, 8) / 8
DOMAIN = {"x_min": 0, "x_max": 3, "y_min": 1, "y_max": 2}
START = {"model": "xin-jin-2d", "max_steps": 0, "overwrite": True}
GRID = {"cells": 12, "cells_y": 8, **DOMAIN}
ADVECTION = {"name": "advection", "fields": ["u"], "flux": ["u"], "speeds": (1, 1),
             "flux_y": ["2*u"], "speeds_y": (2, 2)}


def saddle(x, y):
    """Bilinear interpolation is exact for it."""
    return 1 + 2 * x - 3 * y + x * y


SADDLE = saddle(X, Y[:, None])


def write_plane(name="plane.h5", times=(0, 0.5, 1)):
    """u is the saddle plus t, and v a step across y = 1.5."""
    u = SADDLE + np.reshape(times, (-1, 1, 1))
    mood = np.zeros(u.shape, "u1")
    mood[-1, 2, 9] = 2
    fields = {"u": u, "v": np.broadcast_to(1.0 * (Y[:, None] > 1.5), u.shape), "mood": mood}
    with h5py.File(name, "w") as file:
        file.attrs.update(format_version=2, fields="u,v", cells=12, cells_y=8, **DOMAIN)
        file.update(fields, x=X, y=Y, time=np.array(times, float))
        file["state/checksums"] = [
            [zlib.crc32(np.ascontiguousarray(part, "<f8"))
             for part in (X, Y, time, *(values[at] for values in fields.values()))]
            for at, time in enumerate(times)]
        file["state/checksums"].attrs["datasets"] = "x,y,time,u,v,mood"
    return name


def colour_at(axes, x, y):
    """What the finished picture shows there, from 0 to 1."""
    axes.figure.canvas.draw()
    column, row = axes.transData.transform((x, y))
    return np.asarray(axes.figure.canvas.buffer_rgba())[-int(row), int(column)] / 255


@pytest.mark.parametrize("block", [5, 1 << 18])
def test_a_result_is_indexed_as_numpy_is(block, monkeypatch):
    monkeypatch.setattr("catmood.files.envelope.BLOCK_LENGTH", block)
    monkeypatch.setattr("catmood.files.plane.TILE", 4 * block)
    result = catmood.open(write_plane())
    truth = SADDLE + np.reshape([0, 0.5, 1], (-1, 1, 1))
    assert np.array_equal(result.y, Y) and np.array_equal(result["u"], truth[-1])
    for key in (np.s_[:, :], np.s_[0, 3], np.s_[::-1, 1::3, ::-2], np.s_[1, -1, 4], np.s_[:, 2:2],
                np.s_[::2, ::-3, 1::7], np.s_[:, :, 2::3]):
        assert np.array_equal(result[("u", *key)], truth[key])
    with pytest.warns(catmood.CatmoodWarning, match="does not name its model"):
        data = pickle.loads(pickle.dumps(result.to_xarray()))
    assert data.u.dims == ("time", "y", "x")
    assert data.u.sel(time=0.5, x=X[7], y=Y[2]) == saddle(X[7], Y[2]) + 0.5
    assert np.array_equal(data.u.isel(y=[5, 1], x=slice(None, None, -1)), truth[:, [5, 1], ::-1])


@pytest.mark.parametrize("name, place", [("u", (2, 7, 11)), ("y", 3)])
def test_damage_is_refused(name, place):
    with h5py.File(write_plane(), "r+") as file:
        file[name][place] += 1e-9
    for look in (lambda result: (result["u", -1, 0, 0], result.y), catmood.plot,
                 lambda result: result.plot(cut=(0, 1.1, 1, 1.1))):
        with pytest.raises(catmood.InputError, match=f"checksum fails for /{name}"):
            look(catmood.open("plane.h5"))


def test_a_table_is_a_plane_only_if_x_comes_back():
    def opened(rows):
        body = "".join(f"{x},{y},{x + 10 * y}\n" for x, y in rows)
        Path("table.csv").write_text(f"x,y,u\n{body}")
        return catmood.open("table.csv")

    rows = [(x, y) for y in (0, 1, 2) for x in (0, 1, 2, 3)]
    assert np.array_equal(opened(rows)["u"], np.arange(4) + [[0], [10], [20]])
    assert np.array_equal(opened([(0, 5), (1, 5), (2, 6)])["y"], [5, 5, 6])
    for faulty, cause in ((sorted(rows), "y varies fastest"), (rows[:-1], "fewer than 4 cells"),
                          (rows[:-1] + [(4, 2)], "line 13"), (rows[::-1], "must rise")):
        with pytest.raises(catmood.InputError, match=cause):
            opened(faulty)


def test_maps_put_each_value_at_its_place():
    u, v, mood = catmood.plot(write_plane(), dpi=60).axes
    assert (u.get_xlim(), u.get_ylim(), u.get_aspect()) == ((0, 3), (1, 2), 1)
    [image] = u.images
    assert image.get_clim() == (SADDLE.min() + 1, SADDLE.max() + 1)
    for x, y in ((X[1], Y[6]), (X[10], Y[1])):
        assert colour_at(u, x, y) == pytest.approx(image.to_rgba(saddle(x, y) + 1), abs=0.01)
    assert colour_at(mood, X[9], Y[2])[0] < 0.1 and colour_at(mood, X[9], Y[5])[0] > 0.9

    first, last = catmood.plot("plane.h5", fields="u", time=[0, 1], zoom=(1, 2, 1.5, 2)).axes
    assert np.array_equal(first.images[0].get_array(), SADDLE[4:, 4:8])
    assert first.images[0].get_clim() == last.images[0].get_clim() and last.get_title() == "t = 1"


def test_schlieren_is_the_length_of_the_gradient():
    u, v = catmood.plot(write_plane(), view="schlieren", fields="u,v", dpi=60).axes
    assert np.allclose(u.images[0].get_array(), np.hypot(2 + Y[:, None], X - 3))
    assert colour_at(v, 1, 1.45)[0] < 0.1 and colour_at(v, 1, 1.2)[0] > 0.9


@pytest.mark.parametrize("cut, label, points, place", [
    ((3, 1.3, 0, 1.3), "x", 12, lambda s: (s, 1.3)),
    ((0.7, 1, 0.7, 2), "y", 8, lambda s: (0.7, s)),
    ((2.6, 1.2, 0.2, 1.9), "distance along the cut", 9, lambda s: (2.6 - 0.96 * s, 1.2 + 0.28 * s)),
    ((1, 1.1, 1.6, 1.9), "distance along the cut", 6, lambda s: (1 + 0.6 * s, 1.1 + 0.8 * s))])
def test_a_cut_has_the_values_on_its_line(cut, label, points, place):
    Path("exact.csv").write_text("x,u\n0,1\n1,2\n")
    [axes] = catmood.plot(write_plane(), fields="u", cut=cut, reference="exact.csv").axes
    (s, u), reference = (line.get_data() for line in axes.lines)
    assert (axes.get_xlabel(), len(s)) == (label, points) and (np.diff(s) > 0).all()
    assert np.allclose(u, saddle(*place(s)) + 1) and np.array_equal(reference, [[0, 1], [1, 2]])


def test_a_cut_has_flags_and_differences():
    [axes] = catmood.plot(write_plane(), fields="u", cut=(0, 1.3, 3, 1.3), flags=True).axes
    assert np.allclose(axes.lines[1].get_data(), [[X[9]], [saddle(X[9], 1.3) + 1]])
    with h5py.File(write_plane("other.h5"), "r+") as file:
        del file["state"]
        file["u"][-1] -= Y[:, None]
    [axes] = catmood.plot("plane.h5", "other.h5", fields="u", cut=(1, 1, 1, 2),
                          difference=True).axes
    assert axes.get_xlabel() == "y" and np.allclose(axes.lines[0].get_data(), [Y, Y])


@pytest.mark.parametrize("more", ["", "-cut 0,1,3,2"])
def test_a_gif_has_a_frame_a_snapshot(more):
    assert catmood_plot(f"{write_plane()} -fields u -dpi 40 -o film.gif {more}".split()) == 0
    with Image.open("film.gif") as gif:
        frames = [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(gif)]
    # The values rise by a constant, which a scale of each frame's own would hide.
    moved = np.abs(frames[0] - frames[2])[len(frames[0]) // 4:].max(axis=-1) > 15
    assert len(frames) == 3 and moved.mean() > (0.003 if more else 0.2)


def test_a_large_result_is_read_only_where_it_is_drawn():
    side, x = 4096, np.arange(4096) + 0.5
    with h5py.File("large.h5", "w") as file:
        file.attrs.update(format_version=2, fields="u")
        file.update(x=x, y=x, time=[0.0])
        file.create_dataset("u", data=[np.add.outer(x, 2 * x)], dtype="f4", chunks=(1, 16, side))
        file["state/checksums"] = [[-1, -1, -1, 0]]
        file["state/checksums"].attrs["datasets"] = "x,y,time,u"

    def drawn(**options):
        def read_so_far():
            return int(Path("/proc/self/io").read_text().split()[1])

        catmood.plot(write_plane())  # loads the modules and the fonts
        before = read_so_far()
        with pytest.warns(catmood.CatmoodWarning) as notes:
            [axes] = catmood.plot("large.h5", dpi=60, **options).axes
        assert any("not verified" in str(each.message) for each in notes)
        return axes, (read_so_far() - before) / (4 * side**2)

    axes, part = drawn()
    assert part < 0.3
    assert np.array_equal(axes.images[0].get_array(), np.add.outer(x[1::4], 2 * x[1::4]))
    assert drawn(zoom=(100, 200, 300, 400))[1] < 0.03 and drawn(cut=(0, 7, side, 7))[1] < 0.03


@pytest.mark.parametrize("arguments, cause", [
    ("plane.h5 -view spacetime", "-view spacetime needs a line: -cut"),
    ("plane.h5 -view distribution", "-view distribution does not apply to a 2D result"),
    ("plane.h5 plane.h5 -difference", "-difference needs a line"),
    ("plane.h5 -reference line.csv", "-reference needs a line"),
    ("plane.h5 -log y", "-log y does not apply to the map view"),
    ("plane.h5 -view schlieren -log colour", "-log colour does not apply"),
    ("plane.h5 -fps 3", "-fps does not apply to the map view"),
    ("plane.h5 -view map -cut 0,1,1,1", "-cut does not apply to the map view"),
    ("plane.h5 -cut 0,0,3,2", "whose y goes from 1 to 2"),
    ("plane.h5 -cut 0,1,0.1,1", "fewer than two cells"),
    ("plane.h5 -cut 0,1,3,1 -zoom 0,1,1,2", "four are for a map"),
    ("plane.h5 -zoom 0,1,5,6", "no centre along y"),
    ("plane.h5 line.csv", "one kind, or give -cut"),
    ("line.csv -view map", "-view map does not apply"),
    ("line.csv -cut 0,1,1,1", "-cut takes a result of two dimensions"),
    ("line.csv -reference plane.h5", "has two dimensions")])
def test_views_that_make_no_sense_are_refused(arguments, cause, capsys):
    write_plane()
    Path("line.csv").write_text("x,u\n0,1\n1,2\n")
    assert catmood_plot(f"{arguments} -o picture.png".split()) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("change, cause", [
    ({"coefficients": {"a": 1}}, "two dimensions lack coefficients"),
    ({"source": {"u": 1}, "carried": {"u": "u"}}, "lack source, carried"),
    ({"products": {"u": "u*u_x"}}, "lack products"),
    ({"allows_vacuum": True}, "lack allows_vacuum"),
    ({"flux": ["x*u"]}, "cannot use x, y or t"),
    ({"flux_y": ["y*u"]}, "cannot use x, y or t"),
    ({"speeds_y": (0, "t")}, "cannot use x, y or t"),
    ({"quantities": {"Y": "u"}}, "y is reserved"),
    ({"speeds_y": None}, "needs speeds_y"),
    ({"flux_y": None}, "speeds_y would go unused"),
    ({"flux_y": ["u", "u"]}, "flux_y has 2 formula"),
    ({"odd_fields_y": ["v"]}, "odd_fields_y names v")])
def test_a_model_is_refused_what_two_dimensions_lack(change, cause):
    with pytest.raises(catmood.InputError, match=cause):
        catmood.Model(**ADVECTION | change)


def test_a_model_works_out_its_facts_along_both_axes():
    assert catmood.Model(**ADVECTION).constant_speeds
    assert not catmood.Model(**ADVECTION | {"speeds_y": ("u", "u")}).constant_speeds
    assert catmood.Model("line", ["y"], ["y"], speeds=(1, 1)).dimensions == 1


def test_run_of_a_model_gives_a_standing_wave_between_walls(capsys):
    catmood.Model("sound", ["p", "u", "v"], ["u", "p", 0], speeds=(-1, 1), parameters={"c": 1},
                  flux_y={"p": "c*v", "u": 0, "v": "c*p"}, speeds_y=("-c", "c"), odd_fields=["u"],
                  odd_fields_y=["v"], quantities={"twice": "2*p"}).save("sound.hpp")
    assert catmood_compile("sound.hpp -schemes cat2-ua -- -O0".split()) == 0
    assert capsys.readouterr().err == ""
    result = catmood.run(model="./sound.so", model_c=2, scheme="cat2-ua", mood="off", cells=24,
                         cells_y=20, bc="reflect", final_time=0.3, init_u=0, init_v=0,
                         init_p=lambda x, y: np.cos(np.pi * x) * np.cos(np.pi * y))
    mode = np.cos(np.pi * result.x) * np.cos(np.pi * result.y[:, None])
    assert np.abs(result["p"] - mode * math.cos(0.3 * np.pi * math.sqrt(5))).max() < 0.02
    assert np.array_equal(result["twice"], 2 * result["p"])


@pytest.mark.parametrize("data, given", [
    (SADDLE, DOMAIN),
    (xr.DataArray(SADDLE.T, dims=("x", "y")), DOMAIN),
    (xr.DataArray(SADDLE.T[::-1, ::-1], coords={"x": X[::-1], "y": Y[::-1]}), {}),
    (xr.DataArray(saddle(np.array([0, 1.5, 3]), np.array([[1.0], [2]])),
                  coords={"y": [1, 2], "x": [0, 1.5, 3]}), {"cells": 12, "cells_y": 8}),
    (saddle, GRID),
    (lambda x, y: saddle(x, y) if x > 0 else 0, GRID),
    (lambda x, y: np.mean(saddle(x, y)), GRID),
    (saddle(*sympy.symbols("x y")), GRID)])
def test_run_places_initial_data(data, given):
    result = catmood.run(init_u=data, init_v="x - y", **given, **START)
    assert np.allclose(result.x, X) and np.allclose(result.y, Y)
    assert np.allclose(result["u"], SADDLE, rtol=0, atol=1e-13)
    assert np.allclose(result["v"], X - Y[:, None])


@pytest.mark.parametrize("options, cause", [
    ({"init_u": SADDLE.T}, r"shape \(12, 8\), and the grid has .* \(8, 12\)"),
    ({"init_u": X}, "must have two dimensions"),
    ({"init_u": lambda x: x}, "function of x and y"),
    ({"init_u": np.sin}, "function of x and y"),
    ({"init_u": np.where(SADDLE == SADDLE[0, 1], np.nan, 0)}, "at x = 0.375, y = 1.0625"),
    ({"init_u": pd.DataFrame(SADDLE)}, "which of its axes is x"),
    ({"init_u": xr.DataArray(SADDLE, dims=("time", "x"))}, "lies along time, x"),
    ({"init_u": xr.DataArray(SADDLE, coords={"y": Y, "x": X**2})}, "evenly spaced"),
    ({"init_u": xr.DataArray(SADDLE, coords={"y": Y + 5, "x": X})}, "^init_u"),
    ({"init_u": 0, "epsilon": saddle}, "lack an epsilon that varies")])
def test_run_refuses_data_that_do_not_fit(options, cause):
    with pytest.raises(catmood.InputError, match=cause):
        catmood.run(**options, **GRID, **START)


def test_run_gives_quantities_probes_tables_and_further_runs():
    gas = {"model": "euler-2d", "init_rho": 2, "init_velocity_x": 0.5, "final_time": 0.01,
           "init_velocity_y": lambda x, y: x / 9, "init_pressure": 9 + SADDLE, **DOMAIN}
    result = catmood.run(**gas, probes=[1, 2], probes_y=[1.25, 1.5])
    assert np.allclose(result["pressure", 0], 9 + SADDLE)
    velocity = result["my", :] / result["rho", :]
    assert np.array_equal(result["velocity_y", :, ::-2], velocity[:, ::-2])
    assert np.array_equal(result.probes["y"], [1.25, 1.5])
    assert np.allclose(result.probes["my"][0], [2 / 9, 4 / 9])
    legend = result.plot(view="probes").legends[0]
    assert legend.get_texts()[0].get_text() == "x = 1, y = 1.25"
    [axes] = result.plot(cut=(0, 1.5, 3, 1.5), fields="pressure", snapshot=0).axes
    assert np.allclose(axes.lines[0].get_ydata(), 9 + saddle(X, 1.5))

    table = catmood.run(**gas, output="gas.csv")
    assert np.array_equal(table.y, result.y) and np.array_equal(table["my"], result["my"])
    again = catmood.run(model="euler-2d", init_file=result, cells=12, cells_y=8, max_steps=0,
                        output="again.h5")
    assert np.array_equal(again["energy"], result["energy"])
    later = pickle.loads(pickle.dumps(catmood.run(restart=result, final_time=0.02)))
    assert later["rho", :].shape == (3, 8, 12) and result["rho", :].shape == (2, 8, 12)


def test_run_of_a_sweep_stacks_its_planes():
    sweep = catmood.sweep(init_u=[SADDLE, lambda x, y: x + y], jobs=1, **GRID, **START)
    u = sweep.to_xarray().u
    assert u.dims == ("init_u", "y", "x") and np.allclose(u, [SADDLE, X + Y[:, None]])
    assert len(sweep.plot(fields="u").axes) == 2


def test_run_of_a_study_samples_a_function_on_every_grid():
    case = {"model": "xin-jin-2d", "bc": "periodic", "cells": 12, "cells_y": 10, "levels": 2,
            "final_time": 0.05, "mood": "off", "epsilon": 1}
    sampled = catmood.convergence(init_u=lambda x, y: np.sin(2 * np.pi * (x + 2 * y)), **case)
    typed = catmood.convergence(init_u="sin(2*pi*(x + 2*y))", **case)
    assert np.allclose(sampled["l1"], typed["l1"], rtol=1e-6, atol=0)
