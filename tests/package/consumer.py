"""What the tests of projects that use catmood share."""
import os
import re

import pytest

CMAKE = os.environ.get("CATMOOD_CMAKE", "cmake")
COMPILER = f"-DCMAKE_CXX_COMPILER={os.environ.get('CATMOOD_CXX', 'c++')}"


def check_example_output(text):
    """Mass enters at the rate m_left - m_right until a wave reaches an end."""
    lines = sorted(re.findall(r"epsilon (\S+): t = 0.25, mass = (\S+), largest z = (\S+)", text))
    assert [epsilon for epsilon, _, _ in lines] == ["0.1", "1e-8"], text
    for _, mass, _ in lines:
        assert float(mass) == pytest.approx(2 * 1.2 + 0.8 + 0.25 * (1 - 0.13962), abs=1e-6), text
    # The stiff run has the equilibrium of its left state, (rho² + m²) / (2 rho).
    assert float(lines[1][2]) == pytest.approx(1.25, abs=0.005), text
