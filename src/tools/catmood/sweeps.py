"""catmood.sweep: many runs side by side, kept in a folder so that none is done twice."""
import copy
import dataclasses
import functools
import hashlib
import itertools
import json
import os
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .axes import Axes, axes_of, coordinate, meant_by, picklable
from .description import ONLY_PRINT, describe
from .errors import Error, InputError, Interrupted, RunError, Stopped, listing, trying_to
from .initial_data import InitialData, is_data
from .job import Job, launcher_words, listen, read_summary, stop_all
from .keywords import Options, options_of, text_of, words_of
from .plotting import plot
from .progress import PATIENCE, pass_on
from .result import Result
from .runs import check_ranks, error_of, messages_of
from .status_line import StatusLine, is_live

if TYPE_CHECKING:
    import xarray

_OF_ONE_RUN = ("output", "summary", "exact_output", "restart", *ONLY_PRINT)
_PERCENT = re.compile(rb"([\d.]+%)  t = ")


@dataclasses.dataclass
class _Case:
    """`stem` holds a digest of all that shapes the result, so a changed case is another file."""

    point: Options
    label: str
    options: Options
    stem: Path
    error: Error | None = None

    def file(self, suffix: str) -> Path:
        return self.stem.with_name(self.stem.name + suffix)

    @property
    def is_finished(self) -> bool:
        status = read_summary(self.file(".json")).get("status")
        return status == "finished" and self.file(".h5").exists()

    def start(self, launch: Sequence[str], side_by_side: bool) -> Job:
        destination = "restart" if self.file(".h5").exists() else "output"
        self.file(".json").unlink(missing_ok=True)
        return Job(words_of({**self.options, destination: self.file(".h5"),
                             "summary": self.file(".json")}),
                   launch, terminal=True, side_by_side=side_by_side)

    def keep_messages(self, job: Job) -> None:
        if messages := messages_of(job, self.file(".start.h5")):
            with self.file(".messages").open("a", encoding="utf-8") as file:
                file.writelines(json.dumps(message) + "\n" for message in messages)

    def messages(self) -> list[str]:
        """Those of earlier sweeps too: a warning holds as long as its result."""
        with suppress(OSError, ValueError):
            lines = self.file(".messages").read_text(encoding="utf-8").splitlines()
            return list(map(json.loads, dict.fromkeys(lines)))
        return []

    def result(self) -> Result:
        if not self.is_finished:
            raise RunError(f"{self.label}: {self.error or 'this case has not finished'}")
        return Result(self.file(".h5"), read_summary(self.file(".json")),
                      model=self.options.get("model"))


class Sweep:
    """The results in order, the last axis running fastest. `cases` holds their points."""

    def __init__(self, axes: Axes, cases: list[_Case]) -> None:
        self.axes = axes
        self.cases = [case.point for case in cases]
        self._cases = cases

    def __len__(self) -> int:
        return len(self._cases)

    def __getitem__(self, index: int | slice) -> Any:
        """A Result, or a list of them."""
        if isinstance(index, slice):
            return [case.result() for case in self._cases[index]]
        return self._cases[index].result()

    def __iter__(self) -> Iterator[Result]:
        return (case.result() for case in self._cases)

    def sel(self, **point: Any) -> Result:
        """The result with these values of the axes, up to rounding."""
        wanted = {name: meant_by(value, self.axes.get(name, []))
                  for name, value in options_of(point).items()}
        found = [case for case in self._cases if wanted.keys() <= self.axes.keys() and all(
            np.array_equal(case.point[name], value) for name, value in wanted.items())]
        if len({case.stem for case in found}) != 1:
            raise InputError(f"{len(found)} cases have {_label(wanted, {})}; the axes are "
                             f"{self.axes}")
        return found[0].result()

    def to_xarray(self) -> "xarray.Dataset":
        """The last snapshots, over the axes and the grid, which the cases must share."""
        from .datasets import stacked  # xarray is optional
        last = ((each.grid, each.time, {name: each[name] for name in each.keys()}) for each in self)
        return stacked(last, {name: [coordinate(value, at) for at, value in enumerate(values)]
                              for name, values in self.axes.items()})

    def plot(self, **options: Any) -> Any:
        """As catmood.plot, of all cases."""
        cases = _distinct(self._cases)
        labels = [case.label for case in cases] if len(cases) > 1 else None
        return plot(*(case.result() for case in cases), **{"labels": labels, **options})

    def __copy__(self) -> "Sweep":
        return Sweep(self.axes, self._cases)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Sweep":
        return Sweep(*copy.deepcopy((self.axes, self._cases), memo))

    def __reduce__(self) -> tuple[Any, ...]:
        axes = {name: [picklable(value, at) for at, value in enumerate(values)]
                for name, values in self.axes.items()}
        points = (dict(zip(axes, values)) for values in itertools.product(*axes.values()))
        return Sweep, (axes, [dataclasses.replace(case, point=point)
                              for case, point in zip(self._cases, points)])

    def __repr__(self) -> str:
        return (f"<catmood.Sweep of {len(self)} case(s) over {listing(self.axes)}, "
                f"in {self._cases[0].stem.parent}>")


def sweep(*, folder: str | os.PathLike[str] = "sweep", jobs: int | None = None,
          ranks: int | None = None, launcher: str | Sequence[str] | None = None,
          **keywords: Any) -> Sweep:
    """Runs every combination of the keywords that are lists, `jobs` at a time.

    The same call again skips the cases that have finished, and restarts those that have not.
    An option that is itself a list is written as a tuple: output_times=(0.1, 0.2).
    """
    launch = launcher_words(ranks, launcher)
    if jobs is None:
        jobs = max(1, len(os.sched_getaffinity(0)) // (ranks or 1))
    if not hasattr(jobs, "__index__") or jobs < 1:
        raise InputError(f"jobs must be a whole number from 1, not {jobs!r}")
    options = options_of(keywords)
    if refused := [name for name in _OF_ONE_RUN if name in options]:
        raise InputError(f"a sweep takes no {listing(refused)}; it runs each case into `folder`")
    axes = axes_of(options)
    afresh, quiet = options.pop("overwrite", False), options.pop("quiet", False)

    with _Progress(quiet) as progress:
        cases = _planned(options, axes, Path(folder).absolute(), progress)
        distinct = _distinct(cases)
        for case in distinct:
            if afresh or not case.file(".h5").exists():
                for suffix in (".json", ".h5", ".xdmf", ".checkpoint.h5", ".messages"):
                    case.file(suffix).unlink(missing_ok=True)
        done = Sweep(axes, cases)
        try:
            _run_all(distinct, launch, ranks, jobs, progress)
        except KeyboardInterrupt:
            interruption = Interrupted("The sweep is saved. The same call goes on with it.")
            interruption.result = done
            raise interruption from None
    for case in distinct:
        for message in case.messages():
            pass_on(message, f"{case.label}: " if case.label else "")
    if unfinished := [case for case in distinct if case.error]:
        only_stopped = all(isinstance(case.error, Stopped) for case in unfinished)
        error = (Stopped if only_stopped else RunError)(
            f"{len(unfinished)} of {len(distinct)} case(s) did not finish. The others are kept.\n"
            + "\n".join(f"{case.label}: {case.error}" for case in unfinished))
        error.result = done
        raise error
    return done


def _distinct(cases: list[_Case]) -> list[_Case]:
    """Two points may resolve to the same run."""
    return list({case.stem: case for case in cases}.values())


def _label(point: Options, places: dict[str, int]) -> str:
    values = {name: coordinate(value, places.get(name, 0)) for name, value in point.items()}
    return ", ".join(f"{name} = {value:.12g}" if isinstance(value, float) else f"{name} = {value}"
                     for name, value in values.items())


class _Progress(StatusLine):
    def __init__(self, quiet: bool) -> None:
        super().__init__()
        self._due = float("inf") if quiet else time.monotonic() + PATIENCE
        self._logged = ""

    def tell(self, text: str, detail: str = "") -> None:
        """A log gets only the text, when it changes."""
        if time.monotonic() > self._due:
            self.show(text + detail)
            if not is_live() and text != self._logged:
                print(text, flush=True)
                self._logged = text


def _planned(options: Options, axes: Axes, folder: Path, progress: _Progress) -> list[_Case]:
    """The program checks the options of all cases before any starts."""
    digest_of = functools.cache(_file_digest)
    cases = []
    for places in itertools.product(*(range(len(values)) for values in axes.values())):
        point = {name: values[at] for (name, values), at in zip(axes.items(), places)}
        label = _label(point, dict(zip(axes, places)))
        progress.tell("Checking the cases", f": {label}")
        try:
            cases.append(_Case(point, label, *_prepared(options_of({**options, **point}), folder,
                                                        digest_of)))
        except InputError as error:
            raise InputError(f"{label}: {error}" if label else str(error)) from None
    return cases


def _prepared(options: Options, folder: Path,
              digest_of: Callable[[str], str]) -> tuple[Options, Path]:
    """The options of a case, and the stem of its files."""
    if "model" in options:
        options["model"] = text_of("model", options["model"])
    data = InitialData(options) if any(is_data(*option) for option in options.items()) else None
    case = data.description if data else describe(options)
    shaping = {name: (value, digest_of(value)) if name.endswith("_file") else value
               for name, value in case.options.items()}
    digest = hashlib.sha256(json.dumps([case.version, case.fingerprint, shaping]).encode())
    if data:
        grid = data.centres()
        columns = data.columns(grid)
        for name in sorted(columns):
            digest.update(name.encode() + columns[name].tobytes())
    title = case.options.get("problem", case.options["model"])
    stem = folder / f"{title}-{digest.hexdigest()[:12]}"
    with trying_to(f"make the folder {folder}"):
        folder.mkdir(parents=True, exist_ok=True)
    if data:
        options = data.write(stem.with_name(stem.name + ".start.h5"), grid, columns)
    return options, stem


def _file_digest(name: str) -> str:
    digest = hashlib.sha256()
    with trying_to(f"read {name}"), open(name, "rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _run_all(cases: list[_Case], launch: Sequence[str], ranks: int | None, jobs: int,
             progress: _Progress) -> None:
    waiting = [case for case in cases if not case.is_finished]
    running: dict[Job, _Case] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                case = waiting.pop(0)
                running[case.start(launch, side_by_side=jobs > 1)] = case
            percents = [found[-1].decode() for job in running
                        if (found := _PERCENT.findall(job.printed[-400:]))]
            progress.tell(f"{len(cases) - len(waiting) - len(running)} of {len(cases)} cases done",
                          f"; running: {listing(percents[:8])}" if percents else "")
            listen(running)
            for job in [job for job in running if not job.running]:
                with job:
                    case = running.pop(job)
                    case.keep_messages(job)
                    case.error = error_of(job, case.file(".start.h5"))
                if not case.error:
                    check_ranks(case.result().summary, ranks)
    finally:
        stop_all(list(running))
        for job, case in running.items():
            case.keep_messages(job)
