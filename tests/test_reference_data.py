"""The reference sets, scored by their own script."""

import subprocess
import sys

import pytest

from fieldlike import SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize("name", ["coso", "corinth-2019", "elastic-local"])
def test_the_set_meets_its_targets(name):
    done = subprocess.run(
        [sys.executable, SHARED / "score.py", name], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
