"""Full disks, bad paths and damaged files give a clear error, and cost no earlier data."""
import json
import os
import shutil

import h5py
import numpy as np
import pytest
from jobs import assert_same_run, attributes, finished_rows, names_in

SOD = ["-problem", "sod", "-cells", "50"]
# 2.4 MB a snapshot. Open MPI's own files need a few MB under the same limit.
LARGE = ["-problem", "sod", "-cells", "1e5", "-final_time", "4e-5", "-output_interval", "5e-6"]


def on_small_disk(catmood, megabytes, *words, ranks=1, status):
    """A limit on the size of a file fails a write as a full disk does, and needs no root."""
    # Open MPI 5 would want 16 MB of shared memory under the same limit.
    limit = ["env", "OMPI_MCA_btl_sm_segment_size=4194304",
             "prlimit", f"--fsize={int(megabytes * 1e6)}"]
    command = [*catmood.launcher(ranks), *limit, *catmood.command(*words)]
    message = catmood.execute(command, status).stderr
    assert message.count("catmood: error:") == 1 and "File too large" in message, message
    return message


@pytest.mark.parametrize("ranks", [1, 4])
def test_the_disk_fills_up_during_a_run(catmood, ranks):
    message = on_small_disk(catmood, 12, *LARGE, "-summary", "s.json", ranks=ranks, status=1)
    kept = len(finished_rows(catmood.folder / "sod.h5")["time"])
    assert kept >= 2 and f"{kept} earlier snapshot(s) are intact" in message
    assert json.loads((catmood.folder / "s.json").read_text())["status"] == "failed"
    catmood("-restart", "sod.h5")
    catmood(*LARGE, "-output", "whole.h5")
    assert_same_run(catmood.folder / "sod.h5", catmood.folder / "whole.h5")


def test_the_probes_fill_the_disk(catmood):
    case = ["-problem", "xin-jin-box", "-cells", "20", "-final_time", "40",
            "-probes", ",".join(["0.5"] * 1000)]
    assert "intact" in on_small_disk(catmood, 9, *case, "-output", "run.h5", status=1)
    catmood("-restart", "run.h5")
    catmood(*case, "-output", "whole.h5")
    assert_same_run(catmood.folder / "run.h5", catmood.folder / "whole.h5")


@pytest.mark.parametrize("output, status", [("old.h5", 2), ("old.csv", 1)])
def test_a_full_disk_does_not_cost_the_earlier_result(catmood, output, status):
    (catmood.folder / output).write_text("precious")
    on_small_disk(catmood, 6, "-problem", "sod", "-cells", "4e5", "-max_steps", "0",
                  "-output", output, "-overwrite", ranks=2, status=status)
    assert names_in(catmood.folder) == [output]
    assert (catmood.folder / output).read_text() == "precious"


@pytest.mark.parametrize("option, path, ranks", [
    ("-output", "missing/a.h5", 2), ("-output", "missing/a.csv", 1), ("-output", "folder.h5", 1),
    ("-output", "a" * 300 + ".h5", 1), ("-summary", "missing/a.json", 1),
    ("-exact_output", "missing/a.csv", 1)])
def test_an_unwritable_path_is_found_before_the_solve(catmood, option, path, ranks):
    (catmood.folder / "folder.h5").mkdir()
    message = catmood.refusal(*SOD, "-final_time", "1e9", option, path, ranks=ranks)
    assert f"{option}: cannot write {path}" in message
    assert names_in(catmood.folder) == ["folder.h5"]


def test_a_path_that_mpi_cannot_open(catmood):
    if "romio321" not in catmood.execute(["ompi_info"]).stdout:
        pytest.skip("this MPI has no ROMIO 3.2.1")
    done = catmood(*SOD, "-output", "12:30.h5", ranks=2, status=2,
                   env={**os.environ, "OMPI_MCA_io": "romio321"})
    assert "colon" in done.stderr and names_in(catmood.folder) == []


@pytest.mark.parametrize("ending", [".h5", ".csv"])
def test_an_existing_result_becomes_a_backup(catmood, ending):
    for text in ("first", "second"):
        (catmood.folder / f"a{ending}").write_text(text)
        assert "backup" in catmood(*SOD, "-output", f"a{ending}").stderr
    catmood(*SOD, "-output", f"a{ending}", "-overwrite")
    assert names_in(catmood.folder) == [f"a.1{ending}", f"a.2{ending}", f"a{ending}"]
    assert (catmood.folder / f"a.1{ending}").read_text() == "first"
    assert (catmood.folder / f"a.2{ending}").read_text() == "second"


def test_bad_input_leaves_an_existing_result_in_place(catmood):
    (catmood.folder / "sod.h5").write_text("precious")
    catmood.refusal(*SOD, "-init_rho", "x-0.5", "-overwrite")
    assert (catmood.folder / "sod.h5").read_text() == "precious"


def test_a_link_to_scratch_space_stays_a_link(catmood):
    (catmood.folder / "scratch").mkdir()
    (catmood.folder / "sod.h5").symlink_to("scratch/real.h5")
    catmood(*SOD)
    assert (catmood.folder / "sod.h5").is_symlink()
    assert names_in(catmood.folder / "scratch") == ["real.h5"]


def edited(change):
    def edit(path):
        with h5py.File(path, "r+") as result:
            change(result)
    return edit


def poisoned(result):
    result["rho"][-1, 45] = np.nan
    del result["state/checksums"]


def in_single_precision(result):
    result["rho"] = result.pop("rho")[:].astype("f4")


DAMAGE = [
    (lambda path: path.unlink(), "No such file"),
    (lambda path: path.write_text("x,rho\n"), "not an HDF5 file"),
    (lambda path: os.truncate(path, path.stat().st_size // 2), "truncated"),
    (lambda path: h5py.File(path, "w").close(), "not a catmood result"),
    (edited(lambda result: result.attrs.modify("format_version", 3)), "Use a newer catmood"),
    (edited(lambda result: result.pop("m")), "lacks /m"),
    (edited(lambda result: result.pop("step")), "/step is missing"),
    (edited(lambda result: result.attrs.modify("cells", 60)), "damaged"),
    (edited(lambda result: result.attrs.modify("model", "./model.so")), "not one of"),
    (edited(lambda result: result.pop("state")), "-init_file"),
    (edited(in_single_precision), "no longer in double precision"),
    (edited(poisoned), "not admissible at x = 0.91"),
]


def test_a_bad_restart_file_is_named_and_left_alone(catmood):
    catmood(*SOD, "-max_steps", "3")
    bad = catmood.folder / "bad.h5"
    for damage, cause in DAMAGE:
        shutil.copyfile(catmood.folder / "sod.h5", bad)
        damage(bad)
        before = bad.exists() and bad.read_bytes()
        ranks = 2 if cause.startswith(("truncated", "not admissible")) else 1
        message = catmood.refusal("-restart", "bad.h5", ranks=ranks)
        assert "bad.h5" in message and cause in message
        assert before == (bad.exists() and bad.read_bytes())


@pytest.mark.parametrize("tool, obstacle", [
    (["h5repack", "-f", "GZIP=4", "sod.h5", "copy.h5"], "compressed"),
    (["h5repack", "-l", "CONTI", "sod.h5", "copy.h5"], "fixed length"),
    (["h5repack", "-L", "sod.h5", "copy.h5"], "newer HDF5 format"),
    (["h5jam", "-u", "note.txt", "-i", "sod.h5", "-o", "copy.h5"], None)])
def test_a_result_that_a_tool_has_rewritten_still_restarts(catmood, tool, obstacle):
    catmood(*SOD, "-max_steps", "3")
    catmood(*SOD, "-output", "whole.h5")
    (catmood.folder / "note.txt").write_text("A note\n")
    catmood.execute(tool)
    output = "copy.h5"
    if obstacle:
        before = (catmood.folder / output).read_bytes()
        assert obstacle in catmood.refusal("-restart", "copy.h5")
        assert (catmood.folder / output).read_bytes() == before
        output = "branch.h5"
    catmood("-restart", "copy.h5", "-output", output)
    found, whole = (finished_rows(catmood.folder / name) for name in (output, "whole.h5"))
    np.testing.assert_array_equal(found["rho"][-1], whole["rho"][-1])


def test_a_file_name_stays_text(catmood):
    name = "$(touch hit) `touch hit`; \"a\\b\" %s {0} é"
    (catmood.folder / f"{name}.csv").write_text("x,u\n0,1\n1,2\n")
    summary = catmood.summary("-problem", "xin-jin-box", "-init_file", f"{name}.csv",
                              "-output", f"{name}.h5", ranks=2)
    assert summary["output"] == f"{name}.h5"
    assert summary["options"]["init_file"] == f"{name}.csv"
    assert attributes(catmood.folder / f"{name}.h5")["init_file"] == f"{name}.csv"
    assert names_in(catmood.folder) == [f"{name}.csv", f"{name}.h5", "summary.json"]


def test_a_file_name_that_is_not_utf8(catmood):
    name = os.fsdecode(b"caf\xe9.h5")
    assert catmood.summary(*SOD, "-output", name)["output"] == "café.h5"
    assert (catmood.folder / name).exists()
