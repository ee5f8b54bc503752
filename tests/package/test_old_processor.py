"""Valgrind's processor has no AVX-512, so it can stand for a node older than the build machine."""
import re
import shutil

import pytest


@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
def test_a_build_runs_on_an_older_processor_or_says_why_not(catmood):
    width = int(re.search(r"SIMD width (\d+)", catmood("-version").stdout)[1])
    command = ["valgrind", "-q", "--tool=none", *catmood.command("-problem", "sod", "-cells", 20)]
    if width == 8:
        message = catmood.execute(command, status=1).stderr
        assert "needs a processor with avx512f" in message and "CATMOOD_ARCH" in message
    else:
        assert "finished" in catmood.execute(command).stdout
