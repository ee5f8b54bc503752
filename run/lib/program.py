"""Launches catmood for the scripts in run/, and reads its summary."""
import dataclasses
import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path

from catmood import Model, job
from catmood.errors import Error
from catmood.files.inputs import open_table
from catmood.files.tables import ConvergenceRow

ROOT = Path(__file__).resolve().parents[2]
Summary = job.Summary
ProgramError = Error
mpirun = job.launcher_words


def path_of(name: str) -> Path:
    """`provide_program` sets CATMOOD_BIN."""
    return Path(os.environ["CATMOOD_BIN"], name)


def execute(words: Sequence[object]) -> str:
    """Runs another program than catmood, and returns its output. No shell is involved."""
    command = [str(word) for word in words]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace")
    except OSError as error:
        raise ProgramError(f"cannot start {command[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise ProgramError(f"{shlex.join(command)}\nended with status {done.returncode}:\n"
                           f"{done.stderr.rstrip()}")
    return done.stdout


def compile_plugin(model: str | Model, plugin: Path, *flags: str) -> Path:
    """Of formulas, or of the header of that name in run/models."""
    header = ROOT / "run" / "models" / f"{model}.hpp"
    if not isinstance(model, str):
        model.save(header := plugin.with_name(f"{model.name}.hpp"))
    execute([path_of("catmood-compile"), header, "-o", plugin, "--", *flags])
    return plugin.absolute()


def run(*words: object, launcher: Sequence[str] = ()) -> str:
    """Without an estimate of the error unless the words ask for one: scripts time their runs."""
    is_run = str(words[0]).startswith("-")
    estimate = ("-error_estimate", "off") if is_run and "-error_estimate" not in words else ()
    return job.output_of((*words, *estimate), launcher)


def summary(*words: object, launcher: Sequence[str] = ()) -> Summary:
    """Runs a case and returns its -summary. Add `-output none` if no result file is wanted."""
    with job.scratch_folder(shared=Path()) as folder:
        path = Path(folder, "summary.json")
        run(*words, "-quiet", "-summary", path, launcher=launcher)
        if not path.exists():
            raise ProgramError(f"{shlex.join([*launcher, 'catmood'])} left no summary in {folder}")
        return job.read_summary(path)


def convergence(label: str, options: Sequence[object], table: Path) -> list[ConvergenceRow]:
    """The rows of the first field, with `label` as their scheme."""
    run("convergence", *options, "-table", table, "-overwrite", "-quiet")
    rows = open_table(table).rows
    return [dataclasses.replace(row, scheme=label) for row in rows if row.field == rows[0].field]
