"""catmood-plot, run as a user runs it. SVG output lets the tests read what a picture says."""
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image, ImageSequence

FIRST_COLOUR = (0x00, 0x72, 0xB2)
FLAG_COLOUR = (0xD5, 0x5E, 0x00)
CONVERGENCE = "scheme,epsilon,cells,field,l1,l2,linf,order,seconds\n" + "".join(
    f"{scheme},{epsilon},{cells},{field},{error},{error},{2 * error},{order},{cells / 800}\n"
    for scheme in ("cat2-ua", "imex-rk2")
    for epsilon in ("0", "0.001", "inf", '"max($x_1$,1)"')
    for cells, error, order in ((800, 0.04, ""), (1600, 0.01, "2.0"))
    for field in ("u", "v"))
STABILITY = "scheme,a,stiffness,max_cfl\n" + "".join(
    f"cat2-tay,{a},{stiffness},{'inf' if (a, stiffness) == (0, 'inf') else 1}\n"
    for a in (0, 0.5, 0.7, 1) for stiffness in (0, 10, "inf"))
SCALING = """mode,ranks,cells,steps,seconds,compute,exchange,reduction,output,efficiency
strong,1,1000,10,8,7,0,0,1,1
strong,4,1000,10,2.5,1.75,0.25,0.25,0.25,0.8
weak,1,1000,10,8,7,0,0,1,1
weak,4,4000,10,10,7,1,1,1,0.8
"""


def run(arguments):
    environment = dict(os.environ, OPENBLAS_NUM_THREADS="1")
    if "CATMOOD_BIN" in environment:
        command = [os.path.join(environment["CATMOOD_BIN"], "catmood-plot")]
    else:
        command = [sys.executable, "-m", "catmood_plot"]
        sources = str(Path(__file__).parents[2] / "src" / "tools")
        environment["PYTHONPATH"] = os.pathsep.join([sources, os.environ.get("PYTHONPATH", "")])
    return subprocess.run(command + arguments.split(), env=environment, capture_output=True,
                          text=True)


def plot(arguments, note=""):
    finished = run(arguments)
    assert finished.returncode == 0, finished.stderr
    assert note in finished.stderr if note else finished.stderr == ""


def texts(arguments, note=""):
    plot(f"{arguments} -o picture.svg", note)
    elements = ElementTree.parse("picture.svg").iter("{http://www.w3.org/2000/svg}text")
    return {"".join(part for part in element.itertext() if part.strip()) for element in elements}


def pixels(arguments, note=""):
    plot(f"{arguments} -o picture.png", note)
    return np.asarray(Image.open("picture.png").convert("RGB"), dtype=int)


def near(image, colour):
    return np.abs(image - colour).max(axis=-1) < 40


def write_result(name, cells=50, times=(0, 0.25, 0.5), **attributes):
    x = (np.arange(cells) + 0.5) / cells
    with h5py.File(name, "w") as file:
        file.attrs.update({"format_version": 1, "fields": np.bytes_("rho,m"), "model": "gas",
                           "scheme": "cat2-ua", "epsilon": 1e-8, "cells": cells, "run_id": name,
                           **attributes})
        file["x"], file["time"] = x, np.array(times, dtype=float)
        for field in ("rho", "m", "velocity"):
            file.create_dataset(field, data=np.outer(1 + np.array(times), x),
                                maxshape=(None, cells), chunks=(1, min(cells, 4096)))
    return name


def add_flags(name, cell):
    with h5py.File(name, "r+") as file:
        file.create_dataset("mood", file["rho"].shape, "u1")[-1, cell] = 2


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    if "CATMOOD_BIN" in os.environ:
        monkeypatch.setenv("CATMOOD_BIN", os.path.abspath(os.environ["CATMOOD_BIN"]))
    monkeypatch.chdir(tmp_path)
    write_result("run.h5")
    for name, text in (("convergence", CONVERGENCE), ("stability", STABILITY),
                       ("scaling", SCALING), ("exact", "x,rho,m\n0.25,1,2\n0.75,3,4\n")):
        Path(f"{name}.csv").write_text(text)


def test_default_is_the_model_fields_of_the_last_complete_snapshot():
    with h5py.File("run.h5", "r+") as killed:
        killed["rho"].resize(4, axis=0)
        killed["rho"][3] = np.nan
    shown = texts("run.h5")
    assert {"x", "ρ", "m", "gas, cat2-ua, ε = 1e-8, 50 cells, t = 0.5"} <= shown
    assert not {"velocity", "not finite"} & shown


def test_times_and_fields_are_chosen_with_either_dash():
    shown = texts("run.h5 --fields=velocity -time 0,0.3 --zoom -1,1", note="nearest, t = 0.25")
    assert {"velocity", "t = 0", "t = 0.25"} <= shown
    assert "ρ" not in shown


def test_overlay_is_labelled_by_what_differs_and_text_stays_literal():
    write_result("other.h5", scheme="imex-rk2", epsilon=r"$\x_^$")
    Path("_a$b$.csv").write_text("x,rho,m\n0,1,1\n1,2,2\n")
    assert {"cat2-ua, ε = 1e-8", r"imex-rk2, ε = $\x_^$", "_a$b$", "reference"} <= texts(
        "run.h5 other.h5 _a$b$.csv -reference exact.csv")


def test_curves_at_different_times_say_so():
    write_result("short.h5", times=(0, 0.1))
    assert {"long, t = 0.5", "brief, t = 0.1"} <= texts("run.h5 short.h5 -labels long,brief",
                                                        note="different times")


def test_one_cell_of_a_million_shows_in_every_view():
    write_result("fine.h5", cells=1_000_003, times=(0, 1))
    with h5py.File("fine.h5", "r+") as file:
        file["rho"][...] = 0
        file["rho"][1, 700_000:700_002] = 1, np.nan
        file["rho"][1, -1] = -1
    add_flags("fine.h5", 300_000)
    curve = near(pixels("fine.h5 -fields rho"), FIRST_COLOUR)
    left, right = np.flatnonzero(curve.any(axis=0))[[0, -1]]
    top, bottom = np.flatnonzero(curve.any(axis=1))[[0, -1]]
    assert (curve[top].argmax() - left) / (right - left) == pytest.approx(0.7, abs=0.01)
    assert (curve[bottom].argmax() - left) / (right - left) == pytest.approx(1, abs=0.01)

    image = pixels("fine.h5 -fields rho -view spacetime -flags", note="not finite")
    panel = image[:image.shape[0] // 2, :image.shape[1] * 3 // 4]
    assert near(panel, (8, 48, 107)).sum(axis=0).max() > 100, "the darkest blue is the spike"
    assert near(panel, FLAG_COLOUR).sum(axis=0).max() > 100


def test_zoom_draws_every_cell_in_range_and_no_other():
    write_result("fine.h5", cells=100_000, times=[0])
    with h5py.File("fine.h5", "r+") as file:
        file["rho"][0, [49_999, 50_020]] = np.nan
    add_flags("fine.h5", 50_010)
    shown = texts("fine.h5 -fields rho -zoom 0.5,0.5002 -flags")
    assert "flagged cells" in shown and "not finite" not in shown
    uses = ElementTree.parse("picture.svg").iter("{http://www.w3.org/2000/svg}use")
    assert sum("fill: #0072b2" in use.get("style", "") for use in uses) == 20


def test_gif_has_a_frame_a_snapshot_on_fixed_axes():
    plot("run.h5 -fields rho -fps 5 -o film.gif")
    with Image.open("film.gif") as gif:
        assert gif.info["duration"] == 200
        frames = [np.asarray(frame.convert("RGB"), dtype=int)
                  for frame in ImageSequence.Iterator(gif)]
    tops = [near(frame, FIRST_COLOUR).any(axis=1).argmax() for frame in frames]
    assert len(frames) == 3 and tops[0] > tops[1] + 20 > tops[2] + 40


def test_probes_and_totals():
    with h5py.File("run.h5", "r+") as file:
        file["probes/x"], file["probes/time"] = [0.25, 0.75], [0.0, 0.1, 0.2]
        file["probes/rho"] = [[1, 2], [2, 3], [3, 4], [np.nan, np.nan]]
        file["probes/total_rho"] = [5.0, 5.0, 5.5]
    shown = texts("run.h5 -view probes")
    assert {"t", "ρ", "x = 0.25", "x = 0.75"} <= shown and "not finite" not in shown
    assert "change in total ρ" in texts("run.h5 -view totals")


def test_hundreds_of_probes_get_a_colour_scale_and_keep_their_spikes():
    with h5py.File("run.h5", "r+") as file:
        file["probes/x"], file["probes/time"] = np.linspace(0, 1, 300), np.linspace(0, 1, 9001)
        file["probes/rho"] = np.zeros((9001, 300))
        file["probes/rho"][2700, 0], file["probes/rho"][7200, 299] = 1, -1
    image = pixels("run.h5 -view probes")
    panel = image[:, :image.shape[1] * 4 // 5]
    first, last = near(panel, (68, 1, 84)).sum(axis=0), near(panel, (253, 231, 37)).sum(axis=0)
    assert first.max() > 100 and last.max() > 100 and first.argmax() + 300 < last.argmax()


def test_one_value_among_many_snapshots_shows_at_its_place():
    write_result("long.h5", cells=20, times=np.linspace(0, 1, 30_001))
    with h5py.File("long.h5", "r+") as file:
        file["rho"][...] = 0
        file["rho"][22_500, 5] = 1
    add_flags("long.h5", 0)
    image = pixels("long.h5 -fields rho -view spacetime -flags")
    plane = (image == (247, 251, 255)).all(axis=-1)
    rows, columns = np.flatnonzero(plane.sum(1) > 300), np.flatnonzero(plane.sum(0) > 300)
    spike = np.argwhere(near(image[rows[0]:rows[-1], columns[0]:columns[-1]], (8, 48, 107)))
    assert spike.mean(axis=0) / (np.ptp(rows), np.ptp(columns)) == pytest.approx(
        (0.25, 0.275), abs=0.02)


@pytest.mark.parametrize("arguments, present, absent", [
    ("convergence.csv", {"ε = 0", "ε = ∞", "ε = max($x_1$,1)", "order 2", "1600"}, set()),
    ("convergence.csv -view order -fields v", {"order in v", "0", "∞"}, {"order in u"}),
    ("convergence.csv -view cost -epsilons 1e-3 -schemes CAT2-UA -norm linf",
     {"seconds", "ε = 0.001", "cat2-ua"}, {"ε = 0", "imex-rk2"}),
    ("stability.csv", {"a", "∞", "Δt/ε = 0", "Δt/ε = ∞"}, set()),
    ("stability.csv -view cfl-stiffness", {"Δt/ε", "a = 0.7"}, {"a"}),
    ("scaling.csv", {"strong scaling, 1000 cells", "weak scaling, 1000 cells a rank",
                     "parallel efficiency", "exchange", "2.5 s"}, set()),
])
def test_tables(arguments, present, absent):
    shown = texts(arguments)
    assert present <= shown and not absent & shown


def test_pdf():
    plot("exact.csv -o picture.pdf")
    assert Path("picture.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("original, resaved, options, note", [
    (CONVERGENCE, CONVERGENCE.replace(",", ";").replace(".", ",").replace("1600", "1.600").upper()
     .replace("CAT2-UA", "cat2-ua").replace(";U;", ";u;"), "-schemes cat2-ua -epsilons 1e-3",
     "'1.600' is read as 1600"),
    ("x,u\n0.5,1250.5\n1.5,-0.25\n", 'X\tu\t\n0.5\t"1,250.5"\t\n\t\t\n1.5\t−.25\t\n', "", ""),
], ids=["table", "result"])
def test_a_spreadsheet_changes_nothing(original, resaved, options, note):
    Path("original.csv").write_text(original)
    Path("resaved.csv").write_text("A title\n\n" + resaved, encoding="utf-16", newline="\r\n")
    assert np.array_equal(pixels(f"original.csv -dpi 60 {options}"),
                          pixels(f"resaved.csv -dpi 60 {options}", note))


def assert_refused(arguments, cause):
    finished = run(arguments if " -o " in arguments else f"{arguments} -o picture.png")
    assert finished.returncode == 2
    assert cause in finished.stderr and len(finished.stderr.splitlines()) == 1
    assert not list(Path().glob("picture.*"))


@pytest.mark.parametrize("arguments, cause", [
    ("missing.h5", "cannot read missing.h5"),
    ("run.h5 -fields pressure", "no field 'pressure'; it has rho, m, velocity"),
    ("run.h5 -zoom 2,3", "zoom 2,3 is empty"),
    ("run.h5 -snapshot 3", "no snapshot 3"),
    ("run.h5 -time 9", "covers 0 to 0.5"),
    ("run.h5 -flags", "-output_fields mood"),
    ("run.h5 -view probes", "-probes"),
    ("run.h5 -o nowhere/picture.png", "no folder nowhere"),
    ("run.h5 -o picture.jpg", "must end in"),
    ("run.h5 -feilds m", "did you mean -fields?"),
    ("run.h5 -fields m -fields rho", "given twice"),
    ("run.h5 -snapshot 1 -o picture.gif", "-snapshot does not apply to the animation view"),
    ("convergence.csv -zoom 0,1", "-zoom does not apply"),
    ("run.h5 -difference", "two results or more"),
    ("run.h5 -view spacetime -log y", "-log y does not apply"),
    ("run.h5 stability.csv", "one kind"),
])
def test_bad_options(arguments, cause):
    assert_refused(arguments, cause)


def test_bad_hdf5_files():
    Path("cut.h5").write_bytes(Path("run.h5").read_bytes()[:3000])
    assert_refused("cut.h5", "truncated")
    h5py.File("foreign.h5", "w").close()
    assert_refused("foreign.h5", "not a catmood result")
    assert_refused(write_result("newer.h5", format_version=3), "result format 3")


@pytest.mark.parametrize("text, cause", [
    ("name,age\nAda,36\n", "no header row names the column x"),
    ("x,u,v\n0,1,2\n1,2", "line 3: a gap: the value of v is missing"),
    ("x,u\n1,1\n2,1\n0,2\n", "line 4: x is 0"),
    ("x\tu\n1\t1,250\n2\t2,500\n", "decimals or thousands"),
    (CONVERGENCE.replace("inf,800", "#NAME?,800"), "epsilon is '#NAME?'"),
], ids=["foreign", "cut", "unsorted", "ambiguous", "spreadsheet-error"])
def test_bad_csv_files(text, cause):
    Path("bad.csv").write_text(text)
    assert_refused("bad.csv", cause)
