"""The command line of run/gallery."""
import re
import shlex
import shutil
from pathlib import Path

import numpy as np

import catmood
import program
from catmood.plots.output import save_figure
from catmood.plots.style import house_style
from parts import PartsParser
from report import Report
from workspace import provide_plugin, workspace

from .cases import CASES, Case

_WIDTH = 100
_OPENING = """# Gallery

Each case is one command, from the top of the source tree, with its picture and the truth that it is
checked against. The error is the mean distance from the truth, as a part of the truth's range.
`run/gallery --output docs` runs and checks them all, and writes this page. `--results FOLDER` keeps
the result files, and `--plugins FOLDER` the compiled models.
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
    parser.add_folder("--plugins", "keeps the compiled models for the next time")
    parser.add_folder("--results", "keeps each case's result, as NAME.h5")
    given = parser.parse()
    sections = [_OPENING]

    def add(name: str, report: Report) -> None:
        provide_plugin(CASES[name].header, given.plugins)
        sections.append(_show(name, given.output, report.page("").dpi))
        (given.output / "gallery.md").write_text("".join(sections), encoding="utf-8")
        if given.results:
            given.results.mkdir(parents=True, exist_ok=True)
            shutil.copy("result.h5", given.results / f"{name}.h5")

    with workspace():
        parser.run_parts(given, add)


if __name__ == "__main__":
    main()
