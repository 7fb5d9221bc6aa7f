"""Damaged compiled code is compiled again."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import logging
from obspy_waveloc.compiling import compiled
logging.basicConfig()
@compiled()
def double(x):
    return 2 * x
print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.slow
def test_each_kind_of_damage_is_mended_with_a_warning(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(
            [sys.executable, tmp_path / "program.py"],
            env=environment,
            capture_output=True,
            text=True,
        )
        return done.stdout.split(), "is damaged" in done.stderr

    assert run() == (["42", "0"], False)
    for pattern, damage in [
        ("*.nbi", lambda raw: b""),
        ("*.nbc", lambda raw: raw[:900] + bytes(64 * [7]) + raw[964:]),
    ]:
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert run() == (["42", "0"], True)
    assert run() == (["42", "1"], False)
