"""What the tests of this folder share: runs in the background, and results read back."""
import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

# Every failing write and every crash state, where the default is a sample.
THOROUGH = os.environ.get("CATMOOD_THOROUGH") == "1"
# It runs until it is stopped.
ENDLESS = ["-problem", "broadwell-riemann-1", "-bc", "periodic", "-final_time", "1e6"]
# Columns of /state/ledger.
SNES_SOLVES, PROBE_SAMPLES = 5, 6
AXES = ("x", "y")


def opened(path):
    """HDF5 takes a file's size, and then reads what it should be. A run may add to it in between.

    A file that did not grow meanwhile must open.
    """
    while True:
        size = os.stat(path).st_size
        try:
            return h5py.File(path, "r", locking=False)
        except OSError:
            if os.stat(path).st_size == size:
                raise


def finished_rows(path):
    """The datasets of a result, cut to the rows that /time and /probes/time call complete."""
    data = {}
    with opened(path) as result:
        def read(name, item):
            if isinstance(item, h5py.Dataset):
                clock = result["probes/time" if name.startswith("probes/") else "time"]
                data[name] = item[:] if name.split("/")[-1] in AXES else item[:len(clock)]
        result.visititems(read)
    return data


def attributes(path):
    with h5py.File(path, "r") as result:
        return dict(result.attrs)


def assert_same_run(path, reference, complete=True):
    """Each snapshot and probe sample of `reference` is in `path`, with the same bits.

    A stop adds a snapshot of its own. If not `complete`, `path` may end early.
    """
    found, expected = finished_rows(path), finished_rows(reference)
    assert found.keys() == expected.keys()
    assert np.all(np.diff(found["step"]) > 0)
    _, ours, theirs = np.intersect1d(found["step"], expected["step"], return_indices=True)
    last = np.inf if complete else found["step"][-1]
    assert len(theirs) == np.sum(expected["step"] <= last) > 0
    samples = int(found["state/ledger"][-1, PROBE_SAMPLES])
    # Ranks repeat the solves of their neighbours' edge cells.
    found["state/ledger"][:, SNES_SOLVES] = expected["state/ledger"][:, SNES_SOLVES] = 0
    del found["state/checksums"]  # one is the ledger's
    for name, values in found.items():
        wanted = expected[name]
        if not name.startswith("probes/") and name not in AXES:
            values, wanted = values[ours], wanted[theirs]
        elif not complete and name.split("/")[-1] not in AXES:
            values, wanted = values[:samples], wanted[:samples]
        assert values.tobytes() == wanted.tobytes(), name


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def faulty_disk(catmood, **settings):
    """The environment for a run on the disk of faulty_disk.cpp."""
    library = os.environ.get("CATMOOD_FAULTY_DISK", catmood.bin.parent / "tests/libfaulty_disk.so")
    assert Path(library).exists()
    return {**os.environ, "LD_PRELOAD": str(library),
            "ASAN_OPTIONS": "detect_leaks=0:verify_asan_link_order=0",
            **{f"FAULTY_DISK_{name.upper()}": str(value) for name, value in settings.items()}}


class Job:
    """A run in the background. It has started its time loop when the constructor returns."""

    def __init__(self, catmood, *words, ranks=1):
        self.ranks = ranks
        self.process = subprocess.Popen(
            catmood.command(*words, ranks=ranks), cwd=catmood.folder, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.output = ""
        while " cells on " not in self.output:
            line = self.process.stdout.readline()
            assert line, self.output
            self.output += line

    def rank_ids(self):
        if self.ranks == 1:
            return [self.process.pid]
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(word) for path in lists for word in path.read_text().split()]

    def wait(self):
        self.output += self.process.communicate(timeout=120)[0]
        return self.process.returncode

    def kill(self):
        for rank in self.rank_ids():
            with contextlib.suppress(ProcessLookupError):
                os.kill(rank, signal.SIGKILL)
        self.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.process.poll() is None:
            self.kill()
