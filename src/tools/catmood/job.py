"""The program as a child process, which is never left running. No shell is involved."""
import ctypes
import json
import os
import re
import selectors
import shlex
import signal
import subprocess
import tempfile
import time
import tty
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import Any

from . import installation
from .errors import Error, InputError, RunError, Stopped, trying_to

Summary = dict[str, Any]

_BAD_INPUT, _STOPPED = 2, 3
_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl
# Launchers pass this one on. After SIGINT, mpirun would kill the ranks in the midst of saving.
_STOP_SIGNAL = signal.SIGUSR1
_SECONDS_BETWEEN_SIGNALS = 2  # one that comes before the ranks have started is lost
# A message ends at the next, or at the banner that a launcher adds.
_MESSAGE = re.compile(r"^catmood: (.*(?:\n(?!catmood: |-{20}|={20}|srun: |mpirun: ).+)*)\n?", re.M)
_BANNER = re.compile(r"^(?:-{20}|={20})", re.M)

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
_ANY_JOB = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
# A lone rank starts faster without a daemon, and without a search for a network.
_LONE_RANK = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1"}
# Each mpirun would pin its ranks to the same first cores.
_UNPINNED = {"OMPI_MCA_hwloc_base_binding_policy": "none",
             "PRTE_MCA_hwloc_default_binding_policy": "none"}


def launcher_words(ranks: int | None, launcher: str | Sequence[str] | None = None) -> list[str]:
    """What goes before the program. The count takes the place of {ranks}, or else follows -n."""
    if ranks is not None and (not hasattr(ranks, "__index__") or ranks < 1):
        raise InputError(f"ranks must be a whole number from 1, not {ranks!r}")
    if not launcher:
        if ranks in (None, 1):
            return []
        launcher = [os.environ.get("CATMOOD_MPIRUN", "mpirun")]
    try:
        words = shlex.split(launcher) if isinstance(launcher, str) else list(map(str, launcher))
    except ValueError as error:
        raise InputError(f"launcher {launcher}: {error}") from None
    if not any("{ranks}" in word for word in words):
        return [*words, "-n", str(ranks)] if ranks else words
    if not ranks:
        raise InputError("the launcher has {ranks} in it, so give ranks too")
    return [word.replace("{ranks}", str(ranks)) for word in words]


def scratch_folder(shared: Path | None = None) -> "tempfile.TemporaryDirectory[str]":
    """For ranks on other nodes, name a `shared` folder to make it in: they seldom see this /tmp."""
    with trying_to(f"write in the folder {shared or tempfile.gettempdir()}"):
        return tempfile.TemporaryDirectory(prefix=".catmood-", dir=shared)


def read_summary(path: Path) -> Summary:
    """Empty if there is none."""
    with suppress(OSError, ValueError):
        if path.is_file():
            return dict(json.loads(path.read_bytes()))
    return {}


class Job(AbstractContextManager["Job"]):
    """Starts at once. Leaving a `with` block early makes the program save and stop.

    With `terminal`, the program believes that it writes to one, and shows its live progress line.
    """

    def __init__(self, words: Iterable[object], launcher: Sequence[str] = (), *,
                 terminal: bool = False, side_by_side: bool = False) -> None:
        self.command = [*launcher, installation.program(), *map(str, words)]
        self.printed, self._errors = bytearray(), bytearray()
        self._errors_taken = 0
        self._withheld = ""
        self._has_launcher = bool(launcher)
        self._next_signal = 0.0
        self._session = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        defaults = {**_ANY_JOB, **(_UNPINNED if side_by_side else {})}
        environment = {**defaults, **({} if launcher else _LONE_RANK), **os.environ}
        if side_by_side or not launcher:
            # Jobs that start together would remove each other's session folder.
            environment["OMPI_MCA_orte_tmpdir_base"] = self._session.name
        output, errors = os.openpty() if terminal else os.pipe(), os.pipe()
        if terminal:
            tty.setraw(output[1])
        self._streams = {output[0]: self.printed, errors[0]: self._errors}
        try:
            # In a session of its own, the terminal's Ctrl-C reaches it only through `stop`.
            self._process = subprocess.Popen(
                self.command, env=environment, stdin=subprocess.DEVNULL, stdout=output[1],
                stderr=errors[1], start_new_session=True,
                preexec_fn=lambda: _prctl(_PR_SET_PDEATHSIG, int(_STOP_SIGNAL)))
        except (OSError, ValueError) as error:
            self._release()
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot start {self.command[0]}: {cause}") from None
        finally:
            os.close(output[1])
            os.close(errors[1])

    def __exit__(self, *_: object) -> None:
        stop_all([self])

    @property
    def running(self) -> bool:
        return bool(self._streams)

    @property
    def output(self) -> str:
        """What it printed, without the progress line."""
        return re.sub(r"\r[^\r\n]*\x1b\[K", "", self.printed.decode(errors="replace"))

    def take_messages(self) -> list[str]:
        """The program's new notes and warnings; of a good run, the launcher's too."""
        text = self._errors[self._errors_taken:].decode(errors="replace")
        if self.running and not text.endswith("\n"):
            return []
        self._errors_taken = len(self._errors)
        messages = [each for each in _MESSAGE.findall(text) if not each.startswith("error: ")]
        if self._process.returncode in (None, 0) and not self._next_signal:
            messages.append(self._launchers_part(_MESSAGE.sub("", text)).strip())
        return list(filter(None, messages))

    def _launchers_part(self, text: str) -> str:
        """A banner waits for the end, since it may only say that the program has failed."""
        is_failing = b"catmood: error: " in self._errors or b"Stopped by " in self.printed
        text, was_withheld = self._withheld + text, bool(self._withheld)
        cut = len(text)
        if self.running and (is_failing or was_withheld):
            cut = 0
        elif self.running and (banner := _BANNER.search(text)):
            cut = banner.start()
        self._withheld = text[cut:]
        return text[:cut]

    def error(self) -> Error | None:
        """What went wrong in a job that has ended, in the program's words."""
        status, text = self._process.returncode, self._errors.decode(errors="replace")
        if status == 0:
            return None
        causes = [each.removeprefix("error: ") for each in _MESSAGE.findall(text)
                  if each.startswith("error: ")]
        if causes:
            return (InputError if status == _BAD_INPUT else RunError)(causes[0])
        if status == _STOPPED and (stop := re.search(r"^Stopped by .*", self.output, re.M)):
            return Stopped(stop[0].removesuffix(" To resume:"))
        ending = f"with status {status}" if status > 0 else f"by signal {-status}"
        return RunError(f"{shlex.join(self.command)}\nended {ending}\n{text}".rstrip())

    def _ask_to_stop(self) -> None:
        if time.monotonic() >= self._next_signal:
            self._next_signal = time.monotonic() + _SECONDS_BETWEEN_SIGNALS
            self._signal(_STOP_SIGNAL)

    def _signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, number)

    def _kill(self) -> None:
        if self.running:
            # A launcher must live long enough to take its ranks with it.
            self._signal(signal.SIGTERM if self._has_launcher else signal.SIGKILL)
            self._process.wait()
        self._release()

    def _read(self, stream: int) -> None:
        try:
            data = os.read(stream, 1 << 16)
        except OSError:  # how a terminal says that it has ended
            data = b""
        self._streams[stream] += data
        if not data:
            if len(self._streams) == 1:
                self._process.wait()
            del self._streams[stream]
            os.close(stream)

    def _release(self) -> None:
        while self._streams:
            os.close(self._streams.popitem()[0])
        self._session.cleanup()


def listen(jobs: Iterable[Job], seconds: float = 0.2) -> None:
    """Returns once one of the jobs has printed or ended, or the time is up."""
    with selectors.DefaultSelector() as selector:
        for job in jobs:
            for stream in job._streams:
                selector.register(stream, selectors.EVENT_READ, job)
        for key, _ in selector.select(seconds):
            key.data._read(key.fd)


def stop_all(jobs: Sequence[Job]) -> None:
    """Lets those that still run save their state. Ctrl-C in the meantime kills them."""
    with ExitStack() as at_last:
        for job in jobs:
            at_last.callback(job._kill)
        while running := [job for job in jobs if job.running]:
            for job in running:
                job._ask_to_stop()
            listen(running)


def finished(words: Iterable[object], launcher: Sequence[str] = ()) -> Job:
    with Job(words, launcher) as job:
        while job.running:
            listen([job])
    return job


def output_of(words: Iterable[object], launcher: Sequence[str] = ()) -> str:
    """Runs the program to its end, and ignores its warnings."""
    job = finished(words, launcher)
    if error := job.error():
        raise error
    return job.output
