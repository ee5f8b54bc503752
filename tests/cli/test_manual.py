"""The commands of the manual run, on the files that it shows."""
import re
import shlex

import pytest


@pytest.mark.parametrize("page", ["options.md", "input.md", "cluster.md", "boundaries.md",
                                  "balance.md"])
def test_its_commands_run(catmood, page):
    text = (catmood.root / "docs" / page).read_text()
    for content, name in re.findall(r"^```\w*\n(# (\S+)\n.*?)^```", text, re.MULTILINE | re.DOTALL):
        (catmood.folder / name).write_text(content)
    commands = re.findall(r"^    (?:mpirun -n (\d+) )?catmood (.*)", text, re.MULTILINE)
    assert len(commands) >= 2
    for ranks, words in commands:
        catmood(*shlex.split(words), ranks=int(ranks or 1))
