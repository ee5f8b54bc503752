"""How a figure is measured: rivals take turns, and a ratio is formed within each round."""
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import program
from report import Report

from .peer import Peer

Measure = Callable[[], float]


@dataclass(frozen=True)
class Samples:
    """One value a round."""

    values: tuple[float, ...]

    def __truediv__(self, other: "Samples") -> "Samples":
        return Samples(tuple(a / b for a, b in zip(self.values, other.values, strict=True)))

    def map(self, function: Callable[[float], float]) -> "Samples":
        return Samples(tuple(map(function, self.values)))

    def __str__(self) -> str:
        """The median, and the range."""
        low, high = min(self.values), max(self.values)
        return f"{digits(statistics.median(self.values))} ({digits(low)}–{digits(high)})"


def digits(value: float) -> str:
    return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:#.3g}".rstrip(".")


@dataclass(frozen=True)
class Bench:
    report: Report
    rounds: int
    peer: Peer | None
    patience: float | None

    def longest_run(self, default: float) -> float:
        """In seconds, of a search for the grid that reaches an error."""
        if self.patience is not None:
            return self.patience
        return 0 if self.report.quick else default

    def cells(self, full: int) -> int:
        """The quick mode shrinks the large grids."""
        return full if not self.report.quick or full <= 4096 else max(4096, full >> 8)

    def steps(self, cells: int, updates: float = 3e8) -> int:
        """Whole blocks of steps, as a long run has them."""
        return 8 * max(1 if self.report.quick else 4,
                       round(updates / (1000 if self.report.quick else 1) / cells / 8))

    def compare(self, *rivals: Measure) -> list[Samples]:
        """Taking turns lets a slow spell of the machine hit all rivals alike."""
        rounds = [[measure() for measure in rivals] for _ in range(self.rounds)]
        return [Samples(values) for values in zip(*rounds)]

    def contest(self, title: str, header: Sequence[str], rows: Iterable[list[Any]],
                ratio: bool = True) -> None:
        """Rows of labels, and then of rivals. The ratio is the first's figure over the last's."""
        def filled(row: list[Any]) -> list[object]:
            figures = self.compare(*(cell for cell in row if callable(cell)))
            return [*row[:-len(figures)], *figures, *([figures[0] / figures[-1]] if ratio else [])]
        self.table(title, header, map(filled, rows))

    def rate(self, cells: int, *options: object, ranks: int = 1, updates: float = 3e8,
             dimensions: int = 1) -> Measure:
        """Measures the million cell updates a second of the real program, on `cells` a side."""
        words = ("-cells", cells, "-max_steps", self.steps(cells**dimensions, updates),
                 "-output", "none", *options)
        return lambda: 1e-6 * float(
            program.summary(*words, launcher=program.mpirun(ranks))["cell_updates_per_second"])

    def table(self, title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
        self.report.table(title, list(header), ([str(cell) for cell in row] for row in rows))
