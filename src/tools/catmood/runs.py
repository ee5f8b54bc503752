"""catmood.run: one run of the program."""
import os
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .description import ONLY_PRINT, describe
from .errors import Error, InputError, Interrupted, RunError, Stopped
from .initial_data import InitialData, is_data
from .job import Job, Summary, finished, launcher_words, listen, read_summary, scratch_folder
from .keywords import Options, options_of, reads_more_options, text_of, words_of
from .progress import Echo, pass_on
from .result import Result
from .status_line import is_live


def run(*, ranks: int | None = None, launcher: str | Sequence[str] | None = None,
        **keywords: Any) -> Result:
    """Runs catmood. Each keyword is an option without its dash; run(help=True) lists them.

    `model` may be a catmood.Model, `init_NAME` an array or a function of x (and y), and
    `restart` or `init_file` a Result. `launcher` replaces mpirun, as in "srun --exclusive".
    """
    launch = launcher_words(ranks, launcher)
    options = options_of(keywords)
    if isinstance(earlier := options.get("restart"), Result) and earlier.model is not None:
        options.setdefault("model", earlier.model)
    with scratch_folder(shared_folder(options, launch)) as folder:
        start = Path(folder, "start.h5")
        if any(is_data(*option) for option in options.items()):
            data = InitialData(options)
            grid = data.centres()
            options = data.write(start, grid, data.columns(grid))
        if any(options.get(name) for name in ONLY_PRINT):
            return _printed(options, launch, start)
        summary_path = _summary_path(options) or Path(folder, "summary.json")
        older = _stamp(summary_path)
        job, interrupted = watch(words_of({**options, "summary": summary_path}), launch, start)
        summary = read_summary(summary_path) if _stamp(summary_path) != older else {}

    model = options.get("model")
    if interrupted:
        raise _interruption(_saved(job, summary, model)) from None
    if error := error_of(job, start):
        if isinstance(error, RunError):
            error.result = _saved(job, summary, model)
        if isinstance(error, Stopped) and error.result:
            error.args = (f"{error} {_how_to_resume(error.result)}",)
        raise error
    if not summary:
        raise RunError(f"{shlex.join(job.command)}\nleft no summary\n{job.output}".rstrip())
    check_ranks(summary, ranks)
    return _opened(summary["output"], summary, job, model)


def shared_folder(options: Options, launch: Sequence[str]) -> Path | None:
    """One that all ranks see: that of the output."""
    return Path(text_of("output", options.get("output", ""))).parent if launch else None


def watch(words: Sequence[str], launch: Sequence[str], start: Path) -> tuple[Job, bool]:
    """Runs a job to its end. Says too whether Ctrl-C ended it."""
    job = Job(words, launch, terminal=is_live())
    try:
        with job, Echo(job) as echo:
            while job.running:
                listen([job])
                echo.update()
                if echo.is_due or not job.running:
                    for message in messages_of(job, start):
                        echo.show("")
                        pass_on(message)
    except KeyboardInterrupt:
        return job, True
    return job, False


def messages_of(job: Job, start: Path) -> list[str]:
    """Without those on `start`, a file that the user never named."""
    return [message for message in job.take_messages() if str(start) not in message]


def error_of(job: Job, start: Path) -> Error | None:
    if error := job.error():
        error.args = (str(error).replace(f"{start}: ", ""),)
    return error


def check_ranks(summary: Summary, ranks: int | None) -> None:
    if ranks and summary["ranks"] != ranks:
        raise RunError(f"the launcher gave catmood {summary['ranks']} rank(s), not {ranks}. "
                       "It must belong to the MPI that catmood was built with.")


def _printed(options: Options, launch: Sequence[str], start: Path) -> Result:
    job = finished(words_of(options), launch)
    for message in messages_of(job, start):
        pass_on(message)
    if error := error_of(job, start):
        raise error
    print(job.output, end="")
    return Result(None, log=job.output)


def _opened(output: str, summary: Summary, job: Job, model: Any) -> Result:
    if output == "none":
        return Result(None, summary, job.output)
    result = Result(Path(output), summary, job.output, model)
    if "plugin" not in result.file.attributes or not isinstance(model, (str, Path, type(None))):
        return result
    # The run has just loaded it, perhaps from an options file. A later chdir must not lose it.
    with result:
        return Result(Path(output), summary, job.output,
                      Path(str(result.file.attributes["plugin"])).absolute())


def _summary_path(options: Options) -> Path | None:
    """The one that the user wants kept."""
    if "summary" in options:
        return Path(text_of("summary", options["summary"]))
    if reads_more_options(options):
        with suppress(InputError):  # the run itself will say it, and knows its ranks
            if named := describe(options).summary:
                return Path(named)
    return None


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = os.stat(path)
        return status.st_ino, status.st_mtime_ns
    return None


def _saved(job: Job, summary: Summary, model: Any) -> Result | None:
    """What a run that ended early has left. It may be a checkpoint."""
    name = summary.get("output", "")
    if resume := re.search(r"To resume:\n(.*)", job.output):
        words = shlex.split(resume[1])
        name = words[words.index("-restart") + 1]
    with suppress(InputError):
        if summary and name != "none" and (resume or not name.lower().endswith(".csv")):
            return _opened(name, summary, job, model)
    return None


def _how_to_resume(result: Result) -> str:
    model = ", model=..." if "plugin" in result.file.attributes else ""
    return f"To go on from t = {result.time:g}: catmood.run(restart={str(result.path)!r}{model})"


def _interruption(result: Result | None) -> Interrupted:
    interruption = Interrupted(f"The run is saved. {_how_to_resume(result)}" if result
                               else "The run was stopped before it could save its state.")
    interruption.result = result
    return interruption
