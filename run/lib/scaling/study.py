"""Runs one case on several rank counts."""
import csv
import dataclasses
import json
import math
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import program
from catmood.files.tables import ScalingRow


def total_seconds(run: program.Summary) -> float:
    return float(sum(run["seconds"].values()))


def total_cells(run: program.Summary) -> int:
    return int(run["cells"] * run.get("cells_y", 1))


def aspect_of(case: Sequence[str]) -> float | None:
    """The height of the domain over its width, or None in one dimension."""
    printed = program.run(*case, "-describe")
    # PETSc may print around it.
    found, _ = json.JSONDecoder().raw_decode(printed, printed.index('{\n  "'))
    if found["dimensions"] == 1:
        return None
    width, height = (float(found["options"][f"{axis}_max"]) - float(found["options"][f"{axis}_min"])
                     for axis in "xy")
    return height / width


@dataclass(frozen=True)
class Study:
    launcher: Sequence[str]
    case: Sequence[str]
    steps: int
    repeats: int
    folder: Path
    aspect: float | None

    def grid(self, cells: int) -> tuple[object, ...]:
        """The options for about that many cells. In two dimensions they are square."""
        if self.aspect is None:
            return ("-cells", cells)
        columns = max(1, round(math.sqrt(cells / self.aspect)))
        return ("-cells", columns, "-cells_y", max(1, round(columns * self.aspect)))

    def measure(self, ranks: int, cells: int, with_output: bool = True) -> program.Summary:
        """The fastest of the repeats, which the rest of the machine disturbed least."""
        launcher = [word.replace("{ranks}", str(ranks)) for word in self.launcher]
        runs = []
        for _ in range(self.repeats):
            with tempfile.TemporaryDirectory(prefix=".result-", dir=self.folder) as scratch:
                runs.append(program.summary(
                    *self.case, *self.grid(cells), "-max_steps", self.steps,
                    "-output", Path(scratch, "result.h5") if with_output else "none",
                    launcher=launcher))
            if runs[-1]["ranks"] != ranks:
                raise program.ProgramError(
                    f"{' '.join(launcher)} gave catmood {runs[-1]['ranks']} rank(s), not {ranks}. "
                    "Does it belong to the MPI that catmood was built with?")
            if runs[-1]["steps"] == 0:
                raise program.ProgramError("the case takes no step; give it a later -final_time")
        return min(runs, key=total_seconds)

    def rows(self, mode: str, rank_counts: Sequence[int], cells: int,
             with_output: bool) -> Iterator[ScalingRow]:
        """Efficiency is cell updates a second and rank, over those of the first rank count."""
        first = None
        for ranks in rank_counts:
            run = self.measure(ranks, cells * ranks if mode == "weak" else cells, with_output)
            seconds = total_seconds(run)
            rate = total_cells(run) * run["steps"] / (seconds * ranks)
            first = first or rate
            yield ScalingRow(mode, ranks, total_cells(run), run["steps"], seconds,
                             **run["seconds"], efficiency=rate / first)


def write_csv(rows: Sequence[ScalingRow], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(field.name for field in dataclasses.fields(ScalingRow))
        writer.writerows([f"{value:.6g}" if isinstance(value, float) else value
                          for value in dataclasses.astuple(row)] for row in rows)
