"""Launches catmood for the scripts in run/, and reads its summary."""
import json
import os
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any


class ProgramError(Exception):
    """catmood did not finish. The text holds the command and what it printed."""


def run(*words: object, ranks: int = 1) -> str:
    """Returns the standard output. No shell is involved. `provide_program` sets CATMOOD_BIN."""
    launcher = [os.environ.get("CATMOOD_MPIRUN", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(Path(os.environ["CATMOOD_BIN"], "catmood")), *map(str, words)]
    # A lone rank starts faster without Open MPI's daemon.
    environment = {"OMPI_MCA_ess_singleton_isolated": "1", **os.environ}
    try:
        done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise ProgramError(f"cannot start {command[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise ProgramError(f"{shlex.join(command)}\nended with status {done.returncode}:\n"
                           f"{done.stderr.rstrip()}")
    return done.stdout


def summary(*words: object, ranks: int = 1) -> dict[str, Any]:
    """Runs a case and returns its -summary. Add `-output none` if no result file is wanted."""
    # Several nodes share the working folder, but seldom /tmp.
    with tempfile.TemporaryDirectory(prefix=".summary-", dir=".") as folder:
        path = Path(folder, "summary.json")
        run(*words, "-quiet", "-summary", path, ranks=ranks)
        report: dict[str, Any] = json.loads(path.read_text())
    return report
