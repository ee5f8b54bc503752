"""A table gives the same numbers as initial data, as boundary data, and to Python and its plots."""
import os
import re
import warnings
from pathlib import Path

import catmood
import pytest
from catmood.files import csv_result
from conftest import Program

pytestmark = pytest.mark.usefixtures("workspace")
X, U = [0.125, 0.375, 0.625, 0.875], [1250.5, -0.25, 0.001, 2000]
FORMS = {
    "plain": "x,u\n0.125,1250.5\n0.375,-0.25\n0.625,1e-3\n0.875,2000\n",
    "Fortran": "# x u\n# x is in metres\n 1.25D-1 1250.5d0\n.375 -.25\n.625 1.0-003\n.875 2D3\n",
    "commas": "x,u\n0.125,1250.5d0\n0.375,-25d-2\n0.625,1d-3\n0.875,2d3\n",
    "German": "Ein Titel\nX [m];U [m/s]\n0,125;1.250,5\n0,375;−0,25\n;\n0,625;0,1 %\n0,875;2 000\n",
    "grouped": 'x,u\n0.125,"1,250.5"\n0.375,-0.25\nx,u\n0.625,0.001\n0.875,2\'000\n',
    "R": '"x" "u" "a/b" "note"\n"a" .125 1250.5 1 1\n"b" .375 -.25 1 ?\n"c" .625 .001 1 ?\n'
         '"d" .875 2000 1 ?\n',
    "bars": "u | x\nm/s | m\n1250.5 | 0.125 # first\n-0.25 | 0.375\n0.001 | 0.625\n2000 | 0.875",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.filterwarnings("ignore:.*left out")
def test_every_reader_takes_every_form(form):
    Path("t.txt").write_text(FORMS[form], encoding="utf-16" if form == "German" else "utf-8")
    start = catmood.run(model="xin-jin", init_file="t.txt", cells=4, final_time=0)
    assert (start.x.tolist(), start["u"].tolist()) == (X, U)
    curves = start.plot(fields="u", reference="t.txt").axes[0].lines
    assert [[*map(list, curve.get_data())] for curve in curves] == [[X, U]] * 2


def test_boundary_data_take_those_forms_too():
    def inflow(text):
        Path("b.txt").write_text(text, encoding="utf-8")
        return catmood.run(model="xin-jin", init_u=0, bc="dirichlet", bc_left_file="b.txt",
                           bc_left_v=0, cells=20, final_time=0.3, overwrite=True)["u"].tolist()

    plain = inflow("t,u\n0,1250.5\n1,0.5\n")
    assert inflow("t;u\n0;1.250,5\nt;u\n1d0;50%\n") == plain and max(plain) > 100


def test_falling_rows_are_turned_round(monkeypatch):
    monkeypatch.setattr(csv_result, "_BLOCK_LINES", 2)
    Path("t.csv").write_text("x,u\n" + "".join(f"{x},{x * x}\n" for x in range(10, -1, -1)))
    table = catmood.open("t.csv")
    assert table.x.tolist() == list(range(11)) and (table["u"] == table.x**2).all()


def test_thousands_that_look_like_decimals_draw_a_warning():
    Path("t.csv").write_text("x;u\n0;1.250\n1;2,5\n")
    for read in (lambda: catmood.open("t.csv"),
                 lambda: catmood.run(model="xin-jin", init_file="t.csv", final_time=0)):
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            assert read()["u"][0] > 1000
        assert any("line 2: '1.250' is read as 1250" in str(each.message) for each in seen)


def test_a_plain_table_needs_no_program(monkeypatch):
    monkeypatch.setattr("catmood.installation.toolchain", lambda: {"programs": os.getcwd()})
    Path("plain.csv").write_text(FORMS["plain"])
    Path("other.csv").write_text(FORMS["commas"])
    assert catmood.open("plain.csv")["u"].tolist() == U
    with pytest.raises(catmood.InputError, match="line 2: .* need the program"):
        catmood.open("other.csv")


def test_the_command_keeps_the_lines_and_the_units_that_tell_columns_apart():
    program = Program(Path())
    Path("t.txt").write_text("Flux against x\nRun 3 of 5\nx (m);u (a);u (b)\n\n1,5;∞;nan\n")
    assert program("table", "t.txt").stdout == "\n\nx,u (a),u (b)\n\n1.5,inf,nan\n"
    assert "name a table" in program.refusal("table")
    assert re.search("cannot read .*missing", program.refusal("table", "missing"))
