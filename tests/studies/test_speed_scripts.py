"""run/benchmark and run/scaling. Their arithmetic and their messages are tested, never a speed."""
import csv
import os
import sys

import numpy as np
import pytest
from PIL import Image

# Its error is `scale` / cells on Sod, and it claims a nanosecond for each of cells² updates.
# In two dimensions there are cells³, and a huge density is its error: of order 1 or, unsplit, 2.
PEER = """
import math, subprocess, sys
catmood, scale, problem, cells, final_time, epsilon, result = sys.argv[1:]
if ":" in problem:
    n = int(cells)
    if result != "none":
        rho = 1e9 / n ** {"split": 1, "unsplit": 2}[problem.split(":")[1]]
        open(result, "w").write("x,y,rho\\n" + f"0,0,{rho}\\n" * n**2)
    print(n, 1e-9 * n**3)
    sys.exit()
if result != "none":
    case = ["-exact_output", result, "-output", "none"] if problem == "sod" else [
        "-output", result, "-epsilon", epsilon]
    subprocess.run([catmood, "-problem", problem, "-cells", cells, "-final_time", final_time,
                    "-quiet", "-overwrite", *case], check=True)
    rows = [line.split(",") for line in open(result).read().splitlines()[1:]]
    error = float(scale) / int(cells)
    with open(result, "w") as file:
        print("x,rho", *(f"{row[0]},{float(row[1]) + error}" for row in rows),
              sep="\\n", file=file)
print("a banner", cells, 1e-9 * int(cells) ** 2)
"""


def script(catmood, name, *words, **more):
    if catmood.sanitized:
        pytest.skip("these scripts add no C++")
    return catmood.execute([catmood.root / "run" / name, "--output", "out", *words], timeout=800,
                           env={**os.environ, "CATMOOD_BIN": str(catmood.bin)}, **more)


def markdown_rows(catmood, name):
    lines = (catmood.folder / "out" / f"{name}.md").read_text(encoding="utf-8").splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[4:]]


def markdown_tables(catmood, name):
    """Each as the rows by their first cell."""
    text = (catmood.folder / "out" / f"{name}.md").read_text(encoding="utf-8")
    tables = [[[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[4:]]
              for table in text.split("## ")[1:]]
    return [{row[0]: row[1:] for row in rows if row} for rows in tables]


def median(cell):
    return float(cell.split()[0].rstrip(","))


def csv_rows(catmood, name):
    with open(catmood.folder / "out" / f"{name}.csv") as file:
        return [{key: value if key == "mode" else float(value) for key, value in row.items()}
                for row in csv.DictReader(file)]


def benchmark_beside_peer(catmood, scale, *parts):
    (catmood.folder / "my peer.py").write_text(PEER)
    peer = f"'{sys.executable}' 'my peer.py' '{catmood.bin / 'catmood'}' {scale}"
    script(catmood, "benchmark", "--quick", "--rounds", 1, "--peer", peer, *parts)


def test_every_benchmark_runs_and_reads_a_peer_right(catmood):
    benchmark_beside_peer(catmood, 1)

    for _, _, ours, _, theirs, ratio in markdown_rows(catmood, "throughput"):
        assert theirs == "1000 (1000–1000)"
        assert float(ratio.split()[0]) == pytest.approx(float(ours.split()[0]) / 1000, rel=0.02)
    assert markdown_rows(catmood, "time-to-error")[2][:5] == [
        "sod", "3e-04", "peer", "3333, extrapolated", "0.0111 (0.0111–0.0111)"]
    for name, count in {"width": 4, "mood": 8, "fourth-order": 4, "size": 4, "ranks": 4, "traps": 3,
                        "small-grids": 6, "flagged": 2, "memory": 1, "schemes": 8}.items():
        assert len(markdown_rows(catmood, name)) == count, name
    Image.open(catmood.folder / "out" / "schemes.png").verify()
    assert not list((catmood.folder / "out").rglob("*.h5"))
    check_two_dimensions(catmood)


def check_two_dimensions(catmood):
    cells, = markdown_tables(catmood, "plane-cells")
    assert len(cells) == 7 and cells["peer, split"][:2] == ["1000 (1000–1000)", "1.00 (1.00–1.00)"]
    shocks, explosion, vortex = markdown_tables(catmood, "plane-races")
    assert median(shocks["peer, unsplit"][0]) == 8e-6
    for race, goal in (explosion, 3.4e-4), (vortex, 1e-5):
        for name, order in ("peer, split", 1), ("peer, unsplit", 2):
            side = (1e9 / goal) ** (1 / order)
            assert [median(cell) for cell in race[name][:2]] == pytest.approx(
                [side, 1e-9 * side**3], rel=0.01)
    # A wrong truth would leave catmood further off.
    assert float(explosion["cat2-ua"][3].split()[-3]) < 6e-3
    assert float(vortex["cat4-ua"][3].split()[-3]) < 2e-3
    sizes, ranks = markdown_tables(catmood, "plane-size")
    assert list(sizes) == ["64²", "625²"] and list(ranks) == ["125²"]
    _, _, gigabytes, copies = sizes["625²"]
    assert float(copies) == pytest.approx(1e9 * float(gigabytes) / (64 * 625**2), rel=0.02)


def test_only_a_grid_that_ran_counts_as_enough(catmood, monkeypatch):
    """The error drops at 150 cells, as when a detector falls silent. The order then promises that
    130 will do."""
    monkeypatch.syspath_prepend(catmood.root / "run" / "lib")
    from speed.fitting import Search

    def solve(cells, path):
        path.write_text("rho\n" + f"{1e-9 if cells > 150 else 1e-3}\n" * cells**2)
        return 1.0

    search = Search("", 1e-5, solve, lambda cells: np.zeros(cells**2), dimensions=2,
                    path=catmood.folder / "rho.csv", patience=9)
    assert str(search.approach(100)) == "200" and list(search.errors) == [100, 200, 130]


def test_a_grid_within_reach_is_found_by_bisection(catmood):
    benchmark_beside_peer(catmood, 0.1, "time-to-error")
    assert markdown_rows(catmood, "time-to-error")[2][:5] == [
        "sod", "3e-04", "peer", "340", "0.000116 (0.000116–0.000116)"]


@pytest.mark.parametrize("words, status, message", [
    (["widht"], 2, "no benchmark 'widht'"),
    (["--rounds", 0], 2, "--rounds"),
    (["--peer", ""], 2, "--peer"),
    (["throughput", "--quick", "--peer", "./absent"], 1, "cannot start ./absent"),
    (["throughput", "--quick", "--peer", "echo"], 1, "its steps and its seconds")])
def test_benchmark_names_what_is_wrong(catmood, words, status, message):
    assert message in script(catmood, "benchmark", *words, status=status).stderr


def test_scaling_through_a_launcher_of_ones_own(catmood):
    launcher = catmood.folder / "my launcher"
    launcher.write_text('#!/bin/sh\necho "$1" >>launched\nranks=${1#--ntasks=}\nshift\n'
                        'exec "${CATMOOD_MPIRUN:-mpirun}" -n "$ranks" "$@"\n')
    launcher.chmod(0o755)
    script(catmood, "scaling", "--ranks", "3,1", "--cells", "3e3", "--cells-a-rank", 500, "--steps",
           20, "--repeats", 1, "--launcher", "'./my launcher' --ntasks={ranks}", "--",
           "-problem", "sod")
    assert (catmood.folder / "launched").read_text().split() == ["--ntasks=1", "--ntasks=3"] * 2
    rows = csv_rows(catmood, "scaling")
    assert [(row["mode"], row["ranks"], row["cells"], row["steps"]) for row in rows] == [
        ("strong", 1, 3000, 20), ("strong", 3, 3000, 20), ("weak", 1, 500, 20),
        ("weak", 3, 1500, 20)]
    for row in rows:
        parts = [row[part] for part in ("compute", "exchange", "reduction", "output")]
        assert sum(parts) == pytest.approx(row["seconds"], rel=1e-4) and row["output"] > 0
    seconds = [row["seconds"] for row in rows]
    assert [row["efficiency"] for row in rows] == pytest.approx(
        [1, seconds[0] / (3 * seconds[1]), 1, seconds[2] / seconds[3]], rel=1e-4)
    assert sorted(path.name for path in (catmood.folder / "out").iterdir()) == [
        "scaling.csv", "scaling.png"]


def test_scaling_counts_the_whole_grid_in_two_dimensions(catmood):
    script(catmood, "scaling", "--mode", "weak", "--cells-a-rank", 800, "--steps", 4,
           "--repeats", 1, "--", "-problem", "four-shocks", "-x_max", 2)
    rows = csv_rows(catmood, "scaling")
    assert [row["cells"] for row in rows] == [40 * 20, 57 * 28]
    one, two = (row["cells"] / (row["seconds"] * row["ranks"]) for row in rows)
    assert rows[1]["efficiency"] == pytest.approx(two / one, rel=1e-4)


def test_the_prediction_counts_messages(catmood):
    """With a latency of an hour, all that was measured vanishes beside the network."""
    done = script(catmood, "scaling", "--predict", 3600, "--mode", "weak", "--cells-a-rank", 4096,
                  "--steps", 80, "--repeats", 1, "--ranks", "2,1e4")
    assert "not a measurement" in done.stdout
    few, many = csv_rows(catmood, "prediction")
    # 80 steps, 8 at once; 2^14 is the first power of two above 10^4.
    assert [few["exchange"], few["reduction"], many["exchange"], many["reduction"]] == (
        pytest.approx([36000, 36000, 36000, 14 * 36000], rel=1e-3))
    assert many["cells"] == 4096e4
    assert few["efficiency"] / many["efficiency"] == pytest.approx(15 / 2, rel=1e-3)


@pytest.mark.parametrize("words, status, message", [
    (["--ranks", "1,0"], 2, "--ranks"),
    (["--cells", "1.5"], 2, "--cells"),
    (["--launcher", "srun"], 2, "{ranks}"),
    (["--", "-problem", "sod", "-cells", 5], 2, "use --cells"),
    (["--predict", 1e-6, "--", "-problem", "four-shocks"], 1, "--predict is for one dimension"),
    (["--", "-problem", "sad"], 1, "sad"),
    (["--ranks", 2, "--cells", 99, "--launcher", "env N={ranks}"], 1, "1 rank(s), not 2")])
def test_scaling_names_what_is_wrong(catmood, words, status, message):
    assert message in script(catmood, "scaling", *words, status=status).stderr
