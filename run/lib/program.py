"""Launches catmood for the scripts in run/, and reads its summary."""
import dataclasses
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from catmood_plot.inputs import open_table
from catmood_plot.tables import ConvergenceRow

Summary = dict[str, Any]


class ProgramError(Exception):
    """A program did not finish. The text holds the command and what it printed."""


def path_of(name: str) -> Path:
    """`provide_program` sets CATMOOD_BIN."""
    return Path(os.environ["CATMOOD_BIN"], name)


def mpirun(ranks: int) -> list[str]:
    return [os.environ.get("CATMOOD_MPIRUN", "mpirun"), "-n", str(ranks)] if ranks > 1 else []


def execute(words: Sequence[object], **environment: str) -> str:
    """Returns the standard output. No shell is involved."""
    command = [str(word) for word in words]
    try:
        done = subprocess.run(command, env={**os.environ, **environment}, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise ProgramError(f"cannot start {command[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise ProgramError(f"{shlex.join(command)}\nended with status {done.returncode}:\n"
                           f"{done.stderr.rstrip()}")
    return done.stdout


def run(*words: object, launcher: Sequence[str] = ()) -> str:
    command = [*launcher, path_of("catmood"), *words]
    if launcher:
        return execute(command)
    # A lone rank starts faster without Open MPI's daemon. It then needs its own session folder, or
    # another lone rank may remove it.
    with tempfile.TemporaryDirectory() as session:
        return execute(command, OMPI_MCA_ess_singleton_isolated="1",
                       OMPI_MCA_orte_tmpdir_base=session)


def summary(*words: object, launcher: Sequence[str] = ()) -> Summary:
    """Runs a case and returns its -summary. Add `-output none` if no result file is wanted."""
    # Several nodes share the working folder, but seldom /tmp.
    with tempfile.TemporaryDirectory(prefix=".summary-", dir=".") as folder:
        path = Path(folder, "summary.json")
        run(*words, "-quiet", "-summary", path, launcher=launcher)
        if not path.exists():
            raise ProgramError(f"{shlex.join([*launcher, 'catmood'])} left no summary in {folder}")
        report: Summary = json.loads(path.read_text())
    return report


def convergence(label: str, options: Sequence[object], table: Path) -> list[ConvergenceRow]:
    """The rows of the first field, with `label` as their scheme."""
    run("convergence", *options, "-table", table, "-overwrite", "-quiet")
    rows = open_table(table).rows
    return [dataclasses.replace(row, scheme=label) for row in rows if row.field == rows[0].field]
