"""What a run writes and prints."""
import json
import os
import pty
import re
import subprocess

import numpy as np
import pytest
from jobs import ENDLESS, attributes, finished_rows, names_in

WAVE = ["-problem", "broadwell-smooth", "-cells", "50", "-final_time", "0.35"]


def test_snapshots_are_at_the_exact_times(catmood):
    catmood(*WAVE, "-output_interval", "0.1", "-output_times", "0.3,0.001,0.25", ranks=2)
    times = finished_rows(catmood.folder / "broadwell-smooth.h5")["time"]
    assert list(times) == [0, 0.001, 0.1, 0.2, 0.25, 0.3, 0.35]


def test_csv_has_the_bits_of_the_last_snapshot(catmood):
    case = ["-problem", "sod", "-cells", "13001", "-max_steps", "9", "-output_fields", "pressure"]
    catmood(*case, "-output", "a.csv", ranks=3)
    catmood(*case, "-output", "a.h5")
    table = np.genfromtxt(catmood.folder / "a.csv", delimiter=",", names=True)
    result = finished_rows(catmood.folder / "a.h5")
    assert table.dtype.names == ("x", "rho", "m", "energy", "pressure")
    for name in table.dtype.names:
        np.testing.assert_array_equal(table[name], np.atleast_2d(result[name])[-1])
    np.testing.assert_allclose(
        table["pressure"], 0.4 * (table["energy"] - table["m"]**2 / table["rho"] / 2), rtol=1e-14)


def test_probes_interpolate_and_do_not_depend_on_the_ranks(catmood):
    # At the periodic seam, between two ranks, and on a centre.
    points = [0, 0.34, 0.41, 1]
    for ranks in (1, 3):
        catmood(*WAVE, "-probes", ",".join(map(str, points)), "-output", f"{ranks}.h5", ranks=ranks)
    one, three = (finished_rows(catmood.folder / f"{ranks}.h5") for ranks in (1, 3))
    for name in one:
        assert one[name].tobytes() == three[name].tobytes(), name
    assert len(one["probes/time"]) == one["step"][-1] + 1
    for row in (0, -1):
        np.testing.assert_allclose(
            one["probes/z"][row], np.interp(points, one["x"], one["z"][row], period=1), rtol=1e-14)
    np.testing.assert_allclose(one["probes/total_rho"], 1, rtol=1e-14)


def test_a_result_serves_as_initial_data(catmood):
    catmood(*WAVE, "-output", "a.h5")
    again = ["-problem", "broadwell-smooth", "-init_file", "a.h5", "-max_steps", "0"]
    assert catmood(*again, "-cells", "50", "-output", "same.h5", ranks=2).stderr == ""
    done = catmood(*again, "-cells", "173", "-output", "finer.h5", ranks=3)
    assert done.stderr.count("interpolated") == 1
    a, same, finer = (finished_rows(catmood.folder / f"{n}.h5") for n in ("a", "same", "finer"))
    np.testing.assert_array_equal(same["z"][0], a["z"][-1])
    np.testing.assert_allclose(
        finer["z"][0], np.interp(finer["x"], a["x"], a["z"][-1], period=1), rtol=1e-13)


def test_a_long_table_takes_no_memory(catmood):
    if catmood.sanitized:
        pytest.skip("AddressSanitizer keeps freed memory")
    peaks = []
    for rows in (10, 500_000):
        (catmood.folder / "u.csv").write_text(
            "x,u\n" + "".join(f"{i / rows:.15f},1.000000000000000\n" for i in range(rows + 1)))
        peaks.append(catmood.summary("-problem", "xin-jin-box", "-init_file", "u.csv",
                                     "-output", "none")["peak_memory_bytes"])
    # The file has 18 MB, and its numbers would take 8.
    assert peaks[1] < peaks[0] + 4e6


def test_the_summary_and_the_closing_report(catmood):
    text = catmood("-problem", "sod", "-output", "none").stdout
    summary = catmood.summary("-problem", "sod", "-output", "none", ranks=2)
    assert [summary[key] for key in ("status", "cells", "ranks", "time")] == [
        "finished", 200, 2, 0.2]
    assert summary["cell_updates_per_second"] == pytest.approx(
        200 * summary["steps"] / summary["solve_seconds"])
    flagged = summary["limited_cells"] + summary["first_order_cells"]
    assert summary["flagged_fraction"] == pytest.approx(flagged / (200 * summary["steps"]))
    assert 0 < flagged / summary["steps"] < 60
    assert summary["redone_steps"] == summary["snes_solves"] == 0
    assert list(summary["conservation_defects"]) == ["rho", "m", "energy"]
    assert max(map(abs, summary["conservation_defects"].values())) < 1e-14
    for part in (f"after {summary['steps']} steps", "cell updates/s", "flagged", "conservation"):
        assert part in text
    assert names_in(catmood.folder) == ["summary.json"]


def test_a_costly_comparison_with_the_exact_solution_must_be_asked_for(catmood):
    """These data have some 1400 modes, and each cell sums them all."""
    case = ["-problem", "xin-jin-smooth", "-init_u", "exp(-(800*(x-0.5))^2)", "-max_steps", "1",
            "-output", "none"]
    done = catmood(*case, "-cells", "3e5", "-summary", "s.json")
    assert "not computed" in done.stdout and "-exact_errors" in done.stdout
    summary = json.loads((catmood.folder / "s.json").read_text())
    assert "errors" not in summary and "would take" in summary["errors_skipped"]
    assert catmood.summary(*case, "-cells", "6e4", "-exact_errors")["errors"]["u"]["l1"] < 1e-6
    assert "no exact solution" in catmood.refusal(*WAVE, "-exact_errors")


def test_quiet_prints_nothing(catmood):
    done = catmood(*WAVE, "-quiet")
    assert done.stdout == done.stderr == ""


def test_progress_renews_one_line_on_a_terminal(catmood):
    screen, terminal = pty.openpty()
    with subprocess.Popen(catmood.command(*ENDLESS), cwd=catmood.folder, stdout=terminal) as run:
        os.close(terminal)
        seen = b""
        try:
            while seen.count(b" left\033[K") < 2:
                seen += os.read(screen, 1000)
        finally:
            run.terminate()
    os.close(screen)
    assert re.search(rb"(\r *[\d.]+%  t = [^\n]+ left\033\[K){2}", seen)


def test_a_dry_run_predicts_the_run_and_prints_its_options(catmood):
    case = ["-problem", "broadwell-riemann-1", "-cells", "1e5", "-max_steps", "30",
            "-output_times", "1e-4,2e-4", "-bc_left", "dirichlet", "-bc_left_rho", "2 + sin(t)"]
    plan = catmood(*case, "-output", "a.h5", "-dry_run", ranks=2).stdout
    assert names_in(catmood.folder) == []
    assert "# steps: 30," in plan and "in 4 snapshots" in plan and "# memory: 4.8 MB" in plan
    (catmood.folder / "plan.opts").write_text(plan)
    catmood("-options_file", "plan.opts")
    catmood(*case, "-output", "b.h5")
    assert attributes(catmood.folder / "a.h5") == attributes(catmood.folder / "b.h5")
    megabytes = float(re.search(r"file size: ([\d.]+) MB", plan)[1])
    assert (catmood.folder / "a.h5").stat().st_size == pytest.approx(megabytes * 1e6, rel=0.05)


def test_a_dry_run_needs_no_memory_for_the_grid_but_checks_the_data(catmood):
    huge = ["-problem", "sod", "-cells", "2e9", "-dry_run"]
    assert "# memory: 96 GB" in catmood(*huge).stdout
    assert "not admissible" in catmood.refusal(*huge, "-init_rho", "0.9-x")


def test_a_dry_run_plans_for_other_ranks_than_it_has(catmood):
    huge = ["-problem", "sod", "-cells", "1e10"]
    plan = catmood(*huge, "-dry_run_ranks", "1000").stdout
    assert "-cells 10000000000\n" in plan and "480 GB for the state, 480 MB a rank" in plan
    assert "-dry_run_ranks" in catmood.refusal(*huge, "-dry_run")
    assert "each rank needs" in catmood.refusal("-problem", "sod", "-dry_run_ranks", "1000")
