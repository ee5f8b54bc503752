"""run/slurm-job.sh, with stand-ins for sbatch and srun."""
import os

import pytest
from jobs import assert_same_run

CASE = ["-problem", "sod", "-init_rho", "x < 0.5 ? 1 : 0.2", "-max_steps", "3"]
# Each job then takes one step.
HURRY = ["-max_wall_time", "1e-9"]


@pytest.fixture
def submit(catmood):
    """Returns a function that submits the job, and returns the command lines of all sbatch calls.

    This sbatch runs the job at once.
    """
    mocks = catmood.folder / "mocks"
    mocks.mkdir()

    def run(*words, status=0, srun='exec "$@"', **variables):
        sbatch = ('echo "$*" >>submitted; while [[ $1 == --* ]]; do shift; done\n'
                  'SLURM_JOB_ID=7 SLURM_NTASKS=1 SLURM_JOB_PARTITION=long exec "$@"')
        for name, body in (("sbatch", sbatch), ("srun", srun)):
            (mocks / name).write_text(f"#!/bin/bash\n{body}\n")
            (mocks / name).chmod(0o755)
        path = f"{mocks}:{catmood.bin}:{os.environ['PATH']}"
        catmood.execute([mocks / "sbatch", catmood.root / "run/slurm-job.sh", *words], status,
                        env={**os.environ, "PATH": path, **variables})
        return (catmood.folder / "submitted").read_text().splitlines()

    return run


def test_it_comes_back_until_the_run_is_finished(catmood, submit):
    (catmood.folder / "case.opts").write_text("-output elsewhere.h5")
    jobs = submit("my run.h5", *CASE, *HURRY, "-options_file", "case.opts")
    assert len(jobs) == 3
    assert "--ntasks=1 --partition=long" in jobs[2]
    catmood(*CASE, "-output", "whole.h5")
    assert_same_run(catmood.folder / "my run.h5", catmood.folder / "whole.h5")


def test_the_number_of_jobs_is_limited(submit):
    assert len(submit("run.h5", *CASE, *HURRY, status=3, CATMOOD_JOBS="2")) == 2


def test_an_error_ends_the_chain(submit):
    assert len(submit("run.h5", "-problem", "sood", status=2)) == 1


def test_a_cancelled_job_stays_cancelled(submit):
    assert len(submit("run.h5", status=143, srun="kill -TERM $PPID; exit 3")) == 1


def test_its_checkpoint_interval_gives_way_to_that_of_the_case(catmood, submit):
    (catmood.folder / "case.opts").write_text("-checkpoint_interval 77")
    for more, seconds in (([], 900), (["-options_file", "case.opts"], 77)):
        submit("run.h5", *CASE, "-dry_run", *more, srun='exec "$@" >plan')
        assert f"-checkpoint_interval {seconds}\n" in (catmood.folder / "plan").read_text()


def test_it_comes_back_where_a_bad_exit_kills_the_other_ranks(submit):
    srun = '"$@" || { status=$?; [[ $SLURM_KILL_BAD_EXIT == 0 ]] && exit $status; exit 137; }'
    assert len(submit("run.h5", *CASE, *HURRY, srun=srun)) == 3


def test_a_job_that_adds_nothing_ends_the_chain(submit):
    assert len(submit("run.h5", status=3, srun="exit 3")) == 1
