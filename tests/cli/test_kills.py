"""After kill -9 at any moment, the finished snapshots are readable and the run restarts."""
import random
import shutil
import time

import numpy as np
import pytest
import xarray
from jobs import ENDLESS, THOROUGH, Job, assert_same_run, faulty_disk, finished_rows, wait_until

SOD = ["-problem", "sod", "-cells", "600", "-probes", "0.5"]


def test_kills_at_random_moments(catmood):
    """This run spends most of its time writing."""
    case = [*ENDLESS, "-cells", "3000", "-final_time", "1e3", "-output_interval", "0.02",
            "-probes", "0,0.5"]
    chance = random.Random(1)
    run = catmood.folder / "run.h5"
    words = [*case, "-output", run]
    snapshots = 0
    for _ in range(8 if catmood.sanitized else 50):
        with Job(catmood, *words, "-checkpoint_interval", "0.005", ranks=chance.choice([1, 1, 2])):
            time.sleep(chance.uniform(0, 0.05))
        assert len(finished_rows(run)["time"]) >= snapshots
        snapshots = len(finished_rows(run)["time"])
        words = ["-restart", run]
    end = f"{0.02 * (snapshots + 2):.2f}"
    catmood("-restart", run, "-final_time", end)
    catmood(*case, "-final_time", end, "-output", "whole.h5")
    assert_same_run(run, catmood.folder / "whole.h5")


def crash_states(catmood, *words, ranks=1):
    """Runs, and returns a copy of run.h5 as it was before each write."""
    history = catmood.folder / "history"
    shutil.rmtree(history, ignore_errors=True)
    history.mkdir()
    catmood(*words, ranks=ranks, env=faulty_disk(catmood, history=history))
    states = {path.read_bytes(): path for path in sorted(history.glob("*.run.h5.copy"))}
    assert len(states) > 5
    return list(states.values())


def assert_readable(catmood, states):
    """With h5py and with xarray, which sees only whole snapshots and samples."""
    whole = finished_rows(catmood.folder / "whole.h5")
    for state in states:
        assert_same_run(state, catmood.folder / "whole.h5", complete=False)
    for number, state in enumerate(states):
        # h5netcdf takes ten times as long.
        engine = "netcdf4" if number % 8 else "h5netcdf"
        for group in ["", "probes/"] if "probes/time" in whole else [""]:
            with xarray.open_dataset(state, engine=engine, group=group or None) as data:
                rows = np.isin(whole[group + "time"], data.time)
                assert rows.sum() == len(data.time)
                for name in data.data_vars:
                    np.testing.assert_array_equal(data[name], whole[group + name][rows])


def assert_restarts(catmood, states, *words):
    for state in states if THOROUGH else random.Random(2).sample(states, 6):
        shutil.copyfile(state, catmood.folder / "again.h5")
        catmood("-restart", "again.h5", *words)
        assert_same_run(catmood.folder / "again.h5", catmood.folder / "whole.h5")


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_kill_between_any_two_writes(catmood, ranks):
    """The writes of a restart that changes options, and then outgrows its chunks."""
    later = ["-final_time", "0.02", "-output_times", "0.01,0.013,0.016"]
    catmood(*SOD, *later, "-output", "whole.h5")
    catmood(*SOD, "-final_time", "0.01", "-output", "run.h5")
    states = crash_states(catmood, "-restart", "run.h5", *later, ranks=ranks)
    assert_readable(catmood, states)
    assert_restarts(catmood, states, *later)


def test_a_second_kill_while_the_first_is_being_repaired(catmood):
    later = ["-final_time", "0.02", "-output_times", "0.01,0.013"]
    catmood(*SOD, *later, "-output", "whole.h5")
    catmood(*SOD, "-final_time", "0.01", "-output", "run.h5")
    states = crash_states(catmood, "-restart", "run.h5", *later)
    # The last state before a third snapshot counts has the most to undo.
    shutil.copyfile([state for state in states if len(finished_rows(state)["time"]) == 2][-1],
                    catmood.folder / "run.h5")
    states = crash_states(catmood, "-restart", "run.h5", *later)
    assert_readable(catmood, states)
    assert_restarts(catmood, states, *later)


def test_a_kill_while_the_time_axis_outgrows_its_chunk(catmood):
    case = ["-problem", "xin-jin-box", "-cells", "8", "-output_interval", "1"]
    catmood(*case, "-final_time", "513", "-output", "whole.h5")
    catmood(*case, "-final_time", "511", "-output", "run.h5")
    states = crash_states(catmood, "-restart", "run.h5", "-final_time", "512")
    assert_readable(catmood, states)
    assert_restarts(catmood, states[-6:], "-final_time", "513")


@pytest.mark.parametrize("snapshots, new_nodes", [(128, 2), (242, 1)], ids=["root", "leaf"])
def test_a_kill_while_an_index_splits(catmood, snapshots, new_nodes):
    """The first job plans two snapshots, so a chunk holds two. A node of an index holds 64."""
    case = ["-problem", "xin-jin-box", "-cells", "512", "-output_interval", "0.001"]
    end = ["-final_time", f"{snapshots + 2}e-3"]
    catmood(*case, *end, "-output", "whole.h5")
    catmood(*case, "-final_time", "0.001", "-output", "run.h5")
    catmood("-restart", "run.h5", "-final_time", f"{snapshots - 1}e-3")
    nodes = (catmood.folder / "run.h5").read_bytes().count(b"TREE")
    states = crash_states(catmood, "-restart", "run.h5", "-final_time", f"{snapshots}e-3")
    # For each of the two fields.
    assert (catmood.folder / "run.h5").read_bytes().count(b"TREE") == nodes + 2 * new_nodes
    assert_readable(catmood, states)
    assert_restarts(catmood, states[-14:], *end)


def test_a_small_snapshot_does_not_wait_for_the_next(catmood):
    run = catmood.folder / "run.h5"
    with Job(catmood, *ENDLESS, "-output_times", "0.001,0.002,0.003", "-output", run, ranks=2):
        wait_until(lambda: len(finished_rows(run)["time"]) == 4)
