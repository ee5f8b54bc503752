"""The commands of the manual run, on the files that it shows, and give the figures that it quotes.

A block that follows a command is a part of its output. If a figure has changed, the failure prints
the page, and the lines to put there. Times are not compared.
"""
import csv
import math
import re
import shlex

import pytest
from conftest import ROOT

FIGURE = re.compile(r"(?<![\w.])[-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w.]\w)")
# In a report, and the column before `flagged` in a study.
TIME = re.compile(r"(?<=in )\S+(?= s\b)|(?<= )\d\S*(?= +[\d.]+% +\d+$)", re.M)
COMMAND = re.compile(
    r"^    (?:mpirun -n (\d+) )?catmood ((?:.*\\\n)*.*)\n(?:\n```\n((?!# )(?s:.*?))^```)?", re.M)
# All their commands run. On other pages, only those do that are followed by their output.
SELF_CONTAINED = ["options.md", "input.md", "cluster.md", "boundaries.md", "balance.md"]


def page_of(name):
    return (ROOT / name if name == "README.md" else ROOT / "docs" / name).read_text("utf-8")


def words_of(command):
    return shlex.split(command.replace("\\\n", " "), comments=True)


def agrees(quoted, found):
    """To the digits shown, give or take one in the last for another processor.

    A whole number, such as a count of cells, must be equal.
    """
    digits, _, exponent = quoted.replace("−", "-").partition("e")
    unit = 10.0**(int(exponent or 0) - len(digits.partition(".")[2])) if "." in digits else 0
    return abs(float(quoted.replace("−", "-")) - float(found)) <= 1.5 * unit


def same(quoted, found):
    quoted, found = TIME.sub("TIME", quoted), TIME.sub("TIME", found)
    return (FIGURE.sub("#", quoted).split() == FIGURE.sub("#", found).split()
            and all(map(agrees, FIGURE.findall(quoted), FIGURE.findall(found))))


def assert_quoted(name, quoted, output):
    """The quoted lines must follow one another in the output."""
    lines, count = output.splitlines(), len(quoted.splitlines())
    parts = ["\n".join(lines[at:at + count]) for at in range(len(lines))]
    if not any(same(quoted, part) for part in parts):
        first = FIGURE.sub("#", quoted).split()[:2]
        fresh = next((part for part in parts if FIGURE.sub("#", part).split()[:2] == first), output)
        pytest.fail(f"{name} has\n\n{quoted.rstrip()}\n\nand should have\n\n{fresh}", pytrace=False)


def rows_from(name, header, start, count=1):
    """Of the table whose header starts so."""
    text = page_of(name)
    return "\n".join(text[text.index("\n" + start, text.index(header)) + 1:].splitlines()[:count])


def short(value):
    return re.sub(r"e([-+])0", r"e\1", f"{float(value):.1e}")


def study(catmood, name, start, *more):
    """The rows of the page's command that starts so, with `more` in place of its own options."""
    [words] = [words_of(command) for _, command, _ in COMMAND.findall(page_of(name))
               if command.startswith(start)]
    options = {**dict(zip(words[1::2], words[2::2])), **dict(zip(more[::2], more[1::2]))}
    catmood("convergence", *sum(options.items(), ()), "-table", "study.csv", "-overwrite")
    with open(catmood.folder / "study.csv") as table:
        return list(csv.DictReader(table))


PAGES = [path.name for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
         if path.name in SELF_CONTAINED
         or any(output for *_, output in COMMAND.findall(path.read_text("utf-8")))]


@pytest.mark.parametrize("name", PAGES)
def test_its_commands_run_and_print_what_it_quotes(catmood, name, monkeypatch):
    text = page_of(name)
    for content, file in re.findall(r"^```\w*\n(# (\S+)\n.*?)^```", text, re.MULTILINE | re.DOTALL):
        (catmood.folder / file).write_text(content)
    commands = [each for each in COMMAND.findall(text) if name in SELF_CONTAINED or each[2]]
    assert len(commands) >= (2 if name in SELF_CONTAINED else 1)
    for ranks, command, quoted in commands:
        with monkeypatch.context() as patch:
            if quoted:
                patch.delenv("PETSC_OPTIONS")  # as a user runs it, with the estimate of the error
            done = catmood(*words_of(command), ranks=int(ranks or 1))
        if quoted:
            assert_quoted(name, quoted, done.stdout + done.stderr)


def test_a_changed_figure_is_noticed_and_a_time_is_not():
    assert {"estimate.md", "studies.md"} <= set(PAGES)
    quoted = "rho 1.802e-03 (0.27%), from 100 cells, in 0.002 s\n  200 u 2.00 0.0003  0.00%  0"
    for old, new, is_same in [("802", "803", True), ("802", "804", False), ("e-03", "e-04", False),
                              ("0.27", "0.29", False), ("100", "101", False), ("rho", "m", False),
                              ("2.00", "1.98", False), ("0.00%", "0.10%", False),
                              ("0.002", "9e-05", True), ("0.0003", "12.5", True)]:
        assert same(quoted, quoted.replace(old, new)) == is_same, new


@pytest.mark.parametrize("start, field, more", [
    ("| Xin-Jin | `4` |", "u", []), ("| Xin-Jin, `-init_v 0` | `4` |", "u", ["-init_v", "0"]),
    ("| Broadwell | `4` |", "rho", ["-problem", "broadwell-smooth"])])
def test_the_table_of_tableaux(catmood, start, field, more):
    fresh = []
    for head, tableau in ((start, "4"), ("| | `ars443` |", "ars443")):
        rows = study(catmood, "schemes.md", "convergence", "-ts_arkimex_type", tableau, *more)
        fresh.append(head + "".join(f" {short(row['l1'])} ({float(row['order']):.1f}) |"
                                    for row in rows if row["field"] == field and row["order"]))
    assert_quoted("schemes.md", rows_from("schemes.md", "| Case | Tableau |", start, 2),
                  "\n".join(fresh))


@pytest.mark.parametrize("start, more", [("| Broadwell |", []),
                                         ("| with `-init_z 1` |", ["-init_z", "1"])])
def test_the_worst_error_over_epsilon(catmood, start, more):
    fresh = start
    for scheme, cells in (("cat2-ua", 400), ("cat4-ua", 200)):
        rows = study(catmood, "verification.md", "convergence -problem broadwell-smooth",
                     "-scheme", scheme, "-cells", cells, *more)
        coarse, fine = ({field: max(float(row["l1"]) for row in rows
                                    if (row["field"], int(row["cells"])) == (field, grid))
                         for field in ("rho", "m", "z")} for grid in (cells, 2 * cells))
        order = min(math.log2(coarse[field] / fine[field]) for field in fine)
        fresh += f" {short(max(fine.values()))} ({order:.2f}) |"
    assert_quoted("verification.md", rows_from("verification.md", "| Smooth wave |", start), fresh)


@pytest.mark.parametrize("tableau, epsilon, pattern, words", [
    ("4", "1e-4", r"\S+ at order [\d.]+(?=; at ε = 1e-3)", "{} at order {:.1f}"),
    ("ars443", "1e-3", r"\S+ and rising", "{} and rising")])
def test_where_the_relaxed_field_stalls(catmood, tableau, epsilon, pattern, words):
    *_, v = study(catmood, "schemes.md", "convergence", "-ts_arkimex_type", tableau,
                  "-epsilons", epsilon)
    [quoted] = re.findall(pattern, page_of("schemes.md"))
    assert_quoted("schemes.md", quoted, words.format(short(v["l1"]), float(v["order"])))


def test_the_orders_of_rk2_at_a_small_cfl_number(catmood):
    rows = study(catmood, "verification.md", "convergence -problem xin-jin-smooth -scheme imex-rk2")
    orders = [float(row["order"]) for row in rows if row["field"] == "u" and row["order"]]
    [quoted] = re.findall(r"it stays between \S+ and [\d.]+", page_of("verification.md"))
    assert_quoted("verification.md", quoted,
                  f"it stays between {min(orders):.2f} and {max(orders):.2f}")
