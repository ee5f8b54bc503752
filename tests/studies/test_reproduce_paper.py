"""run/reproduce-paper in its quick mode, and the verdicts of docs/verification.md."""
import os

import pytest
from PIL import Image


def reproduce(catmood, *words, **more):
    return catmood.execute([catmood.root / "run" / "reproduce-paper", *words], timeout=800,
                           env={**os.environ, "CATMOOD_BIN": str(catmood.bin)}, **more)


def tables(path, key_length=1):
    """For each table, the cells of its rows under their first ones."""
    def rows(text):
        for line in text.splitlines()[4:]:
            cells = [cell.strip() for cell in line.split("|")[1:-1]]
            if cells:
                yield " ".join(cells[:key_length]), [
                    float(cell.split()[0].rstrip("%")) for cell in cells[key_length:]]
    return [dict(rows(text)) for text in path.read_text(encoding="utf-8").split("## ")[1:]]


def test_quick_mode_supports_the_verdicts(catmood):
    if catmood.sanitized:
        pytest.skip("the other tests of this folder run the same C++")
    reproduce(catmood, "--quick", "--output", "the paper")
    folder = catmood.folder / "the paper"
    pictures = list(folder.glob("*.png"))
    assert len(pictures) == 16
    for path in pictures:
        with Image.open(path) as picture:
            assert len(picture.getcolors(1 << 20)) > 100, path

    xin_jin, loose, broadwell, unprepared = tables(folder / "orders.md")
    for scheme in ("CAT2-Tay", "CAT2-Trap"):
        assert xin_jin[scheme][:2] + broadwell[scheme][:2] == pytest.approx([2] * 4, abs=0.02)
    assert xin_jin["CATMOOD2-Tay"][:2] == pytest.approx([1.1, 2], abs=0.05)
    assert loose["CATMOOD2-Tay"][0] > 2
    assert unprepared["CAT2-Tay"][1] == pytest.approx(1, abs=0.1)
    assert unprepared["cat2-ua"][-1] < unprepared["CAT2-Tay"][-1] / 30

    shocks, = tables(folder / "shocks.md", key_length=2)
    cases = {key.split()[0] for key in shocks} - {"transonic"}
    assert len(cases) == 9
    for case in cases:
        ours, tay, rk2 = (shocks[f"{case} {name}"][0]
                          for name in ("cat2-ua", "CATMOOD2-Tay", "RK2"))
        assert ours < tay < rk2, case
    # A jump that stays where it is misses the fan by two triangles of area 1/8.
    assert shocks["transonic CATMOOD2-Tay"][0] == pytest.approx(0.25, rel=0.01)
    assert shocks["broadwell-1-trap CATMOOD2-Trap"][2] > 100

    limits, _ = tables(folder / "stability.md", key_length=2)
    assert limits["cat2-tay 1e+08"] == pytest.approx([10, 2, 1 / 0.9], abs=1e-3)
    assert limits["cat2-tay, paper 1e+08"] == pytest.approx(
        [(2 / a) ** 0.5 for a in (0.1, 0.5, 0.9)], abs=1e-3)

    timing = tables(folder / "timing.md")
    assert [(len(table), len(table["RK2"])) for table in timing] == [(8, 2), (6, 2), (4, 1)]


def test_bad_arguments_are_refused(catmood):
    assert "no experiment 'order'" in reproduce(catmood, "order", status=2).stderr
    (catmood.folder / "taken").write_text("")
    message = reproduce(catmood, "--output", "taken", status=1).stderr
    assert "taken" in message and "Traceback" not in message
