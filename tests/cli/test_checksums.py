"""A damaged snapshot is found and refused, and the last sound one is named."""
import shutil
import zlib

import h5py
import numpy as np
import pytest
from jobs import attributes, finished_rows

SOD = ["-problem", "sod", "-cells", "61", "-output_interval", "0.05", "-output_fields", "mood"]


def flip_a_bit(path, name, *index):
    with h5py.File(path, "r+") as result:
        result[name][index] = np.nextafter(result[name][index], 9) if name != "step" else 0


def test_they_are_the_crc32_of_each_row_on_any_rank_count(catmood):
    # The second is too large to wait in memory, and one rank writes it in two blocks.
    for case in (SOD, ["-problem", "sod", "-cells", "600001", "-max_steps", "1"]):
        for ranks in (1, 3):
            catmood(*case, "-overwrite", ranks=ranks)
            with h5py.File(catmood.folder / "sod.h5") as run:
                table = run["state/checksums"]
                names = table.attrs["datasets"].split(",")
                assert {"x", "time", "step", "state/ledger", "rho", "m", "energy"} <= set(names)
                for row in range(len(run["time"])):
                    rows = [run[name][:] if name == "x" else run[name][row] for name in names]
                    assert list(table[row]) == [zlib.crc32(np.float64(r).tobytes()) for r in rows]
        assert "match their checksums" in catmood("check", "sod.h5", ranks=2).stdout


def test_check_names_each_damaged_snapshot(catmood):
    catmood(*SOD)
    assert catmood("check", "sod.h5").stdout == "sod.h5: 5 of 5 snapshots match their checksums\n"
    shutil.copyfile(catmood.folder / "sod.h5", catmood.folder / "bad.h5")
    for name, *index in [("m", 1, 60), ("time", 1), ("step", 2), ("state/ledger", 4, 8)]:
        flip_a_bit(catmood.folder / "bad.h5", name, *index)
    done = catmood("check", "bad.h5", "sod.h5", "-quiet", ranks=3, status=1)
    assert done.stdout.splitlines()[:4] == [
        "bad.h5: snapshot 1 is damaged in /time, /m",
        "bad.h5: snapshot 2 is damaged in /step",
        "bad.h5: snapshot 4 is damaged in /state/ledger",
        "bad.h5: 3 of 5 snapshots are damaged. The last sound one is snapshot 3."]
    flip_a_bit(catmood.folder / "bad.h5", "x", 7)
    assert "None is sound" in catmood("check", "bad.h5", status=1).stdout
    with h5py.File(catmood.folder / "sod.h5", "r+") as run:
        del run["energy"]
    assert "/energy is missing" in catmood("check", "sod.h5", status=1).stdout
    assert "No such file" in catmood.refusal("check", "absent.h5")
    assert "name a result" in catmood.refusal("check")
    assert "unused" in catmood.refusal("check", "sod.h5", "-cells", "5")


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_restart_refuses_a_damaged_snapshot(catmood, ranks):
    catmood(*SOD)
    whole = finished_rows(catmood.folder / "sod.h5")
    for snapshot in (3, 4):
        flip_a_bit(catmood.folder / "sod.h5", "rho", snapshot, 50)
    message = catmood.refusal("-restart", "sod.h5", "-final_time", "0.3", ranks=ranks)
    assert "snapshot 4, the checksum fails for /rho" in message
    assert "snapshot 2, at t = 0.1." in message
    catmood(*message.split("  catmood ")[1].splitlines()[0].split())
    np.testing.assert_array_equal(finished_rows(catmood.folder / "NEW.h5")["rho"], whole["rho"][2:])


def test_a_restart_refuses_a_damaged_checkpoint(catmood):
    catmood(*SOD, "-max_steps", "2")
    catmood(*SOD, "-max_steps", "4", "-output", "later.h5")
    catmood("-restart", "later.h5", "-max_steps", "4", "-output", "copy.h5")
    checkpoint = (catmood.folder / "copy.h5").rename(catmood.folder / "sod.checkpoint.h5")
    flip_a_bit(checkpoint, "m", 0, 30)
    message = catmood.refusal("-restart", "sod.h5", ranks=2)
    assert "sod.checkpoint.h5 is damaged" in message and "snapshot 1 of sod.h5" in message


def test_snapshots_without_checksums_open_as_before(catmood):
    done = catmood("check", catmood.root / "tests/data/format-1.h5")
    assert "3 of 3 snapshots have no checksums" in done.stderr

    # As if the first release had added the last two.
    catmood(*SOD)
    with h5py.File(catmood.folder / "sod.h5", "r+") as run:
        run["state/checksums"].resize(3, axis=0)
    catmood("-restart", "sod.h5", "-final_time", "0.25")
    assert attributes(catmood.folder / "sod.h5")["final_time"] == 0.25
    done = catmood("check", "sod.h5")
    assert "4 of 6 snapshots match" in done.stdout and "2 of 6 snapshots have no" in done.stderr
