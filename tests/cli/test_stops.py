"""Signals, the wall time and checkpoints."""
import json
import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest
from jobs import ENDLESS, Job, assert_same_run, finished_rows, names_in, wait_until

CASE = [*ENDLESS, "-cells", "5000"]


@pytest.fixture(autouse=True)
def no_nohup():
    """Runs inherit an ignored SIGHUP from whatever started the tests."""
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, before)


def resume_command(output):
    return shlex.split(output.split("To resume:\n")[1].splitlines()[0])


def assert_goes_on(catmood, command, result, steps, *case):
    catmood.execute([*command, "-max_steps", steps])
    catmood(*CASE, *case, "-max_steps", steps, "-output", "whole.h5")
    assert_same_run(catmood.folder / result, catmood.folder / "whole.h5")


@pytest.mark.parametrize("name, ranks, target", [
    ("SIGTERM", 1, "a rank"), ("SIGINT", 1, "a rank"), ("SIGUSR1", 1, "a rank"),
    ("SIGHUP", 1, "a rank"), ("SIGUSR2", 1, "a rank"), ("SIGXCPU", 1, "a rank"),
    ("SIGTERM", 3, "a rank"), ("SIGUSR1", 2, "mpirun")])
def test_a_signal_stops_all_ranks_and_the_printed_command_resumes(catmood, name, ranks, target):
    result = "it's a $run.h5"
    with Job(catmood, *CASE, "-output", result, "-summary", "s.json", ranks=ranks) as job:
        os.kill(job.process.pid if target == "mpirun" else job.rank_ids()[-1], signal.Signals[name])
        assert job.wait() == 3, job.output
    assert job.output.count("Stopped by") == 1
    assert f"Stopped by {name} " in job.output
    summary = json.loads((catmood.folder / "s.json").read_text())
    assert summary["status"] == "stopped"
    assert finished_rows(catmood.folder / result)["step"][-1] == summary["steps"]
    assert_goes_on(catmood, resume_command(job.output), result, summary["steps"] + 20)


def test_a_run_under_nohup_outlives_its_terminal(catmood):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    with Job(catmood, *CASE, "-output", "none") as job:
        status = Path(f"/proc/{job.process.pid}/status").read_text()
    assert int(status.split("SigIgn:")[1].split()[0], 16) & 1 << (signal.SIGHUP - 1)


def test_the_wall_time_stops_a_run(catmood):
    summary = catmood.summary(*CASE, "-output", "run.h5", "-max_wall_time", "0:00:00.001",
                              ranks=2, status=3)
    assert summary["status"] == "stopped" and summary["steps"] > 0
    assert_goes_on(catmood, catmood.command("-restart", "run.h5"), "run.h5", 50)


@pytest.mark.parametrize("output", ["run.csv", "none"])
def test_a_run_without_snapshots_stops_into_a_checkpoint(catmood, output):
    case = ["-problem", "xin-jin-box", "-cells", "30"]
    done = catmood(*case, "-output", output, "-max_wall_time", "1e-9", status=3)
    assert "-max_wall_time" in done.stdout
    (checkpoint,) = names_in(catmood.folder)
    assert resume_command(done.stdout)[1:3] == ["-restart", checkpoint]
    catmood.execute(resume_command(done.stdout), status=3)
    assert names_in(catmood.folder) == [checkpoint]
    assert "finished at t = 0.35" in catmood("-restart", checkpoint).stdout
    assert names_in(catmood.folder) == ([] if output == "none" else [output])
    if output != "none":
        catmood(*case, "-output", "whole.csv")
        assert (catmood.folder / output).read_text() == (catmood.folder / "whole.csv").read_text()


def kill_after_checkpoints(catmood, *words, ranks=1):
    """Returns the step of the last one."""
    checkpoint = catmood.folder / "run.checkpoint.h5"
    sizes = {}

    def seen_three():
        if checkpoint.exists():
            status = checkpoint.stat()
            sizes[status.st_mtime_ns] = status.st_size
        return len(sizes) >= 3

    with Job(catmood, *CASE, *words, "-output", "run.h5", "-checkpoint_interval", "0.01",
             ranks=ranks):
        wait_until(seen_three)
    assert len(set(sizes.values())) == 1
    assert list(finished_rows(catmood.folder / "run.h5")["step"]) == [0]
    return finished_rows(checkpoint)["step"][0]


@pytest.mark.parametrize("named, ranks", [("run.h5", 2), ("run.checkpoint.h5", 1)])
def test_a_checkpoint_survives_a_kill_and_goes_away_at_the_end(catmood, named, ranks):
    probes = ["-probes", "0.1", "-probe_every", "4"]
    step = kill_after_checkpoints(catmood, *probes, ranks=ranks)
    done = catmood("-restart", named, "-max_steps", step + 9)
    assert "restarting from run.checkpoint.h5" in done.stdout and f"step {step}\n" in done.stdout
    assert names_in(catmood.folder) == ["run.h5"]
    catmood(*CASE, *probes, "-max_steps", step + 9, "-output", "whole.h5")
    assert_same_run(catmood.folder / "run.h5", catmood.folder / "whole.h5")


def test_a_checkpoint_follows_its_result_into_the_backup(catmood):
    kill_after_checkpoints(catmood)
    catmood(*CASE, "-output", "run.h5", "-max_steps", "1")
    assert [name for name in names_in(catmood.folder) if name.endswith(".h5")] == [
        "run.1.checkpoint.h5", "run.1.h5", "run.h5"]
    assert "from run.1.checkpoint.h5" in catmood(
        "-restart", "run.1.h5", "-max_wall_time", "1e-9", status=3).stdout


def test_a_second_run_cannot_write_to_the_same_result(catmood):
    with Job(catmood, *CASE, "-output", "run.h5") as job:
        job.process.send_signal(signal.SIGSTOP)
        assert "another run" in catmood.refusal("-restart", "run.h5")
        assert "another run" in catmood.refusal(*CASE, "-output", "run.h5", "-overwrite")
        assert list(finished_rows(catmood.folder / "run.h5")["time"]) == [0]


# Each cell takes some ten microseconds, so these data take minutes on ten million.
SLOW_DATA = ["-model", "xin-jin", "-init_u", "+".join(["sin(x)^0.3"] * 300), "-final_time", "1"]


def test_a_long_set_up_shows_progress_and_heeds_a_signal(catmood):
    with subprocess.Popen(catmood.command(*SLOW_DATA, "-cells", "1e7"), cwd=catmood.folder,
                          text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        try:
            while "setting the initial data: " not in (line := run.stderr.readline()):
                assert line
        finally:
            run.terminate()
        assert "%, " in line
        assert "Stopped by SIGTERM while setting the initial data" in run.stdout.read()
    assert run.returncode == 3 and names_in(catmood.folder) == []


def test_a_long_set_up_heeds_the_wall_time(catmood):
    done = catmood(*SLOW_DATA, "-cells", "1e7", "-max_wall_time", "1", ranks=2, status=3)
    assert "Stopped by -max_wall_time while setting the initial data" in done.stdout


def test_a_long_csv_gives_way_to_a_checkpoint(catmood):
    """A pipe that nobody reads for a while stands for a slow disk."""
    case = ["-problem", "sod", "-cells", "2e4", "-max_steps", "0", "-output", "a.csv"]
    os.mkfifo(catmood.folder / "a.csv.partial")
    with subprocess.Popen(catmood.command(*case, "-max_wall_time", "1e-9"), cwd=catmood.folder,
                          text=True, stdout=subprocess.PIPE) as run:
        with open(catmood.folder / "a.csv.partial") as pipe:
            time.sleep(1.1)
            assert 1 < len(pipe.readlines()) < 2e4
        command = resume_command(run.stdout.read())
    assert run.returncode == 3 and names_in(catmood.folder) == ["a.csv.checkpoint.h5"]
    catmood(*command[1:3])
    assert len((catmood.folder / "a.csv").read_text().splitlines()) == 2e4 + 1
