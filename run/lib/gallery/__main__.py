"""The command line of run/gallery."""
import os
import re
import shlex
import tempfile
from pathlib import Path

import numpy as np

import catmood
import program
from catmood.plots.output import save_figure
from catmood.plots.style import house_style
from parts import PartsParser
from report import Report

from .cases import CASES, Case

_ROOT = Path(__file__).resolve().parents[3]
_WIDTH = 100
_OPENING = """# Gallery

Each case is one command, from the top of the source tree, with its picture and the truth that it is
checked against. The error is the mean distance from the truth, as a part of the truth's range.
`run/gallery --output docs` runs and checks them all, and writes this page.
"""


def _command(case: Case) -> str:
    lines = ["catmood"]
    for option in re.findall(r'-\w+ (?:"[^"]*"|\S+)', case.options):
        if len(lines[-1]) + len(option) > _WIDTH - 8:
            lines[-1] += " \\"
            lines.append(" ")
        lines[-1] += " " + option
    compiling = [f"catmood-compile run/models/{case.header}.hpp"] if case.header else []
    return "".join(f"    {line}\n" for line in compiling + lines)


def _run(case: Case) -> float:
    """Leaves result.h5 and truth.csv in the current folder, and returns the error."""
    if case.header and not Path(f"{case.header}.so").exists():
        program.execute([program.path_of("catmood-compile"), f"run/models/{case.header}.hpp"])
    exact = [] if case.truth else ["-exact_output", "truth.csv"]
    program.run(*shlex.split(case.options), *exact, "-output", "result.h5", "-overwrite")
    with catmood.open("result.h5") as result:
        if case.truth:
            np.savetxt("truth.csv", np.column_stack([result.x, case.truth(result.x)]),
                       delimiter=",", header=f"x,{case.field}", comments="")
        with catmood.open("truth.csv") as truth:
            wanted = truth[case.field]
        return float(np.abs(result[case.field] - wanted).mean() / np.ptp(wanted))


def _show(name: str, folder: Path, dpi: float | None) -> str:
    case = CASES[name]
    error = _run(case)
    print(f"{name}: error {error:.1e}", flush=True)
    if not error <= case.tolerance:
        raise program.ProgramError(f"{name} is further from the truth than {case.tolerance:g}")
    figure = catmood.plot("result.h5", reference="truth.csv", fields=case.field, labels="catmood",
                          size=(6, 3), dpi=dpi)
    (folder / "gallery").mkdir(exist_ok=True)
    with house_style():
        save_figure(figure, folder / "gallery" / f"{name}.png")
    return (f"\n## {case.title}\n\n{_command(case)}\n![{case.title}](gallery/{name}.png)\n\n"
            f"Truth: {case.about_truth}. Error: {f'{error:.1e}' if error else 0}.\n")


def main() -> None:
    parser = PartsParser("run/gallery", "Runs the gallery's cases, checks them and draws them.",
                         "case", CASES, "build/gallery", quick_help="coarse pictures")
    given = parser.parse()
    folder = given.output = given.output.absolute()
    os.environ["CATMOOD_BIN"] = str(Path(os.environ["CATMOOD_BIN"]).absolute())
    sections = [_OPENING]

    def add(name: str, report: Report) -> None:
        sections.append(_show(name, folder, report.page("").dpi))
        (folder / "gallery.md").write_text("".join(sections), encoding="utf-8")

    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("run").symlink_to(_ROOT / "run")
        parser.run_parts(given, add)


if __name__ == "__main__":
    main()
