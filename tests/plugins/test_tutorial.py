"""Follows docs/tutorial.md: saves its files, runs its commands, and checks what it claims."""
import csv
import os
import re

import h5py
import numpy as np
import pytest
from conftest import ROOT


def test_the_tutorial_leads_from_equations_to_pictures(catmood):
    page = (ROOT / "docs" / "tutorial.md").read_text()
    path = f"{catmood.bin}{os.pathsep}{os.environ['PATH']}"
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            done = catmood.execute(["sh", "-ec", block], env={**os.environ, "PATH": path})
            assert "warning" not in done.stderr
        else:
            (catmood.folder / block.split()[1]).write_text(block)

    for picture in ("bar.png", "order.png", "later.png"):
        assert (catmood.folder / picture).read_bytes().startswith(b"\x89PNG")
    # With beta = 0, two fronts leave the jump at sqrt(e) when frozen, and at 1 when relaxed.
    for name, speed in [("frozen.h5", 2), ("relaxed.h5", 1)]:
        with h5py.File(catmood.folder / name) as result:
            x, w = result["x"][:], result["w"][-1]
        exact = np.select([x < -0.3 * speed, x < 0.3 * speed], [0.5, 0.25], 0)
        assert np.abs(w - exact).mean() < 3e-3
    with h5py.File(catmood.folder / "graded.h5") as result:
        assert result["x"][result["w"][-1].argmax()] == pytest.approx(3, abs=0.01)
        # By the rule of Green, the strain grows as the fourth root of the density.
        assert result["w"][-1].max() == pytest.approx(np.sqrt(3), rel=0.05)
    with open(catmood.folder / "order.csv") as table:
        orders = [float(row["order"]) for row in csv.DictReader(table)
                  if row["field"] == "w" and row["cells"] == "800"]
    assert orders == pytest.approx([2] * 5, abs=0.15)
