"""The code of docs/python.md, as a notebook in a real kernel."""
import base64
import re
import sys

import nbformat
import pytest
from conftest import BIN, ROOT
from jupyter_client import KernelManager
from nbclient import NotebookClient

# The stop button sends SIGINT to the kernel. This presses it once progress has been shown.
STOP_BUTTON = """
import os, signal, sys
write = sys.stdout.write
def press_on_progress(text):
    write(text)
    if "% " in text:
        sys.stdout.write = write
        os.kill(os.getpid(), signal.SIGINT)
sys.stdout.write = press_on_progress
catmood.run(problem="xin-jin-smooth", final_time=1e9, output="endless.h5")
"""
CHECKS = """
assert catmood.open("endless.h5").time > 0
assert finished.time == 0.2
assert abs(study["order"][study["cells"] == 800] - 2).max() < 0.1
assert not river.affine and burgers.affine and burgers.constant_speeds
exact = np.sin(2 * np.pi * (first.x - 0.5))
assert abs(first["u"] - exact).max() < 0.01
assert sum(name.endswith(".so") for name in os.listdir("cache")) == 1
"""


@pytest.mark.usefixtures("workspace")
def test_the_manual_runs_as_a_notebook(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(BIN.parent / "python"))
    for folder in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path / "jupyter"))
    first, *others = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(),
                                re.MULTILINE | re.DOTALL)
    assert len(first.splitlines()) <= 10
    cells = [nbformat.v4.new_code_cell(code)
             for code in (first, "first = result", *others, STOP_BUTTON, CHECKS)]
    stopped = cells[-2]
    stopped.metadata["tags"] = ["raises-exception"]
    kernel = KernelManager(transport="ipc")
    kernel.kernel_spec.argv[0] = sys.executable
    try:
        NotebookClient(nbformat.v4.new_notebook(cells=cells), kernel, timeout=600).execute()
    finally:
        kernel.shutdown_kernel(now=True)

    pictures = [output.data["image/png"] for cell in cells for output in cell.outputs
                if "image/png" in output.get("data", {})]
    assert len(pictures) == 5
    assert all(base64.b64decode(picture).startswith(b"\x89PNG") for picture in pictures)
    printed = "".join(output.get("text", "") for output in stopped.outputs)
    assert re.search(r"\r *[\d.]+%  t = ", printed)
    [error] = [output for output in stopped.outputs if output.output_type == "error"]
    assert error.ename == "Interrupted" and "endless.h5" in error.evalue
