"""Another solver, behind the small command line that docs/performance.md describes."""
import shlex
from dataclasses import dataclass
from pathlib import Path

import program

STIFF = 1e-8
# The problems of `euler`, with their final times.
SHOCK_TESTS = {"sod": 0.2, "blast-waves": 0.038, "shu-osher": 1.8}


def contest_options(problem: str) -> tuple[object, ...]:
    """catmood's options for a problem as the peer solves it. A gas has no source."""
    return ("-problem", problem, *(() if problem in SHOCK_TESTS else ("-epsilon", STIFF)))


def plane_variants(problem: str) -> dict[str, str]:
    """The peer's two methods in two dimensions: their labels, and its names for the problem."""
    return {f"peer, {way}": f"{problem}:{way}" for way in ("split", "unsplit")}


@dataclass(frozen=True)
class PeerRun:
    steps: int
    seconds: float


class Peer:
    def __init__(self, command: str) -> None:
        self._command = shlex.split(command)
        if not self._command:
            raise ValueError("the command is empty")

    def run(self, problem: str, cells: int, final_time: float,
            result: Path | None = None) -> PeerRun:
        printed = program.execute(
            [*self._command, problem, cells, final_time, STIFF, result or "none"])
        try:
            steps, seconds = printed.split()[-2:]
            done = PeerRun(int(steps), float(seconds))
            if done.steps > 0 and done.seconds > 0:
                return done
        except ValueError:
            pass
        raise program.ProgramError("the peer must end its output with its steps and its seconds; "
                                   f"it printed {printed[-200:]!r}")
