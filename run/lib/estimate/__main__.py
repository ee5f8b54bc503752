"""The command line of run/estimate."""
import os
from concurrent.futures import ThreadPoolExecutor

from parts import PartsParser
from program import ROOT
from report import Report
from workspace import provide_plugin, workspace

from .cases import GROUPS, Case
from .measure import Measurement, measure

# The page is written anew from this heading on.
_HEADING = "\n## Measured ratios\n"
_FACTOR = 3
_COLUMNS = ("Case", "Truth", "Cells", "Field", "True error", "Ratio", "All fields")


def _number(ratio: float) -> str:
    text = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
    return f"**{text}**" if not 1 / _FACTOR <= ratio <= _FACTOR else text


def _row(case: Case, pair: list[Measurement]) -> list[str]:
    cells = ", ".join(f"{each.summary['cells']}{'†' * each.is_doubted}" for each in pair)
    fields = [field for field in pair[0].errors if field in pair[1].errors]
    if not fields:
        return [case.name, pair[0].truth, cells, "", "rounding", "rounding", ""]
    ratios = [ratio for each in pair for ratio in each.ratios.values()]
    return [case.name, pair[0].truth, cells, fields[0],
            ", ".join(f"{each.errors[fields[0]]:.1e}" for each in pair),
            ", ".join(_number(each.ratios[fields[0]]) for each in pair),
            f"{_number(min(ratios))} to {_number(max(ratios))}" if len(ratios) > 2 else ""]


def _tally(title: str, runs: list[Measurement]) -> list[str]:
    """A run counts as within the factor only if all its fields are."""
    judged = [each.ratios.values() for each in runs if each.errors]
    low = sum(min(ratios) < 1 / _FACTOR for ratios in judged)
    high = sum(min(ratios) >= 1 / _FACTOR and max(ratios) > _FACTOR for ratios in judged)
    return [title, *map(str, (len(judged), len(judged) - low - high, high, low)),
            f"{min(min(ratios) for ratios in judged):.2f}"]


def _table(header: tuple[str, ...], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:], ""])


def main() -> None:
    parser = PartsParser("run/estimate", "Compares the estimated error with the true one, and "
                         "writes docs/estimate.md with the new tables.", "group", GROUPS,
                         "build/estimate", quick_help="only the first two cases of a group")
    parser.add_folder("--plugins", "keeps the compiled models for the next time")
    parser.add_folder("--truths", "keeps the finer runs, which a small change of the method leaves "
                      "as true as they were")
    given = parser.parse()
    manual = (ROOT / "docs" / "estimate.md").read_text(encoding="utf-8").partition(_HEADING)[0]
    runs: dict[str, list[Measurement]] = {}
    sections: list[str] = []

    def on_two_grids(case: Case) -> list[Measurement]:
        provide_plugin(case.model, given.plugins)
        finer = measure(case, case.grids[1] if case.grids else None, given.truths)
        cells = case.grids[0] if case.grids else finer.summary["cells"] // 2
        return [measure(case, cells, given.truths), finer]

    def add(name: str, _: Report) -> None:
        title, cases = GROUPS[name]
        rows, runs[title] = [], []
        chosen = cases()[:2 if given.quick else None]
        for case, pair in zip(chosen, pool.map(on_two_grids, chosen)):
            runs[title] += pair
            rows.append(_row(case, pair))
            print("  ".join(rows[-1]), flush=True)
        sections.append(f"\n### {title}\n\n{_table(_COLUMNS, rows)}")
        everything = [each for group in runs.values() for each in group]
        tallies = [_tally(*group) for group in (runs | {"All": everything}).items()]
        header = ("Cases", "Runs", f"All fields within a factor of {_FACTOR}", "One above",
                  "One below", "Least ratio")
        (given.output / "estimate.md").write_text(
            f"{manual}{_HEADING}\n{_table(header, tallies)}{''.join(sections)}", encoding="utf-8")

    with workspace(), ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        parser.run_parts(given, add)


if __name__ == "__main__":
    main()
