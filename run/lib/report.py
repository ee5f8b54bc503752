"""Where an experiment puts its results, pictures and tables."""
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from catmood.plots.output import save_figure
from catmood.plots.style import Page


class Report:
    def __init__(self, folder: Path, quick: bool) -> None:
        self.quick = quick
        self._folder = folder
        self._tables: list[str] = []
        folder.mkdir(parents=True, exist_ok=True)

    def data_file(self, *names: str, suffix: str) -> Path:
        stem = re.sub(r"[^\w.]+", "-", "-".join(names).lower().replace("*", "-loose"))
        (self._folder / "data").mkdir(exist_ok=True)
        return self._folder / "data" / (stem + suffix)

    def page(self, title: str) -> Page:
        return Page(title, dpi=50 if self.quick else 130)

    def picture(self, name: str, figure: Figure) -> None:
        save_figure(figure, self._folder / f"{name}.png")

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Prints Markdown, aligned so that it reads well in a terminal too."""
        cells = [header, *rows]
        widths = [max(map(len, column)) for column in zip(*cells)]
        cells.insert(1, ["-" * width for width in widths])
        lines = [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells]
        self._tables.append("\n".join([f"## {title}", "", *lines, ""]))
        print(self._tables[-1], flush=True)

    def save(self, name: str) -> None:
        if self._tables:
            (self._folder / f"{name}.md").write_text("\n".join(self._tables), encoding="utf-8")
