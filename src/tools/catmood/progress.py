"""Shows what a job says while it runs, on a terminal, in a notebook or in a log."""
import re
import sys
import time

from .errors import note
from .job import Job
from .status_line import StatusLine

PATIENCE = 2.0  # seconds; a shorter run shows nothing
_STATUS = re.compile(rb"\r([^\r\n]*)\x1b\[K")


def pass_on(message: str, prefix: str = "") -> None:
    """A warning of the program becomes Python's. A note is printed, as the program does."""
    if message.startswith("warning: "):
        note(prefix + message.removeprefix("warning: "))
    else:
        print(f"catmood: {prefix}{message}", file=sys.stderr)


class Echo(StatusLine):
    """Once a job has taken a while, shows all that it prints."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._start = time.monotonic()
        self._echoed = 0

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._start > PATIENCE

    def update(self) -> None:
        if not self.is_due:
            return
        *lines, rest = self._job.printed[self._echoed:].split(b"\n")
        for line in lines:
            self.show("")
            print(_STATUS.sub(b"", line).decode(errors="replace"), flush=True)
            self._echoed += len(line) + 1
        if statuses := list(_STATUS.finditer(rest)):
            self.show(statuses[-1][1].decode(errors="replace"))
            # A run of days must not pile up its progress lines.
            del self._job.printed[self._echoed:self._echoed + statuses[-1].end()]
