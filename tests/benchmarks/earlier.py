"""A later event's time and a first demo's, as ratios to those of an earlier commit in the same run.

usage: earlier.py FOLDER COMMIT    FOLDER has events/, stations.xml, model.csv and reference.xml

The two take turns, each in its own process. Reading the records is left out of the later event.
The first demo starts with nothing compiled or solved. `--help` is set against importing ObsPy.
"""

import io
import logging
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl

ROOT, TURNS = Path(__file__).parents[2], 3


def later_event_s(folder):
    logging.disable(logging.WARNING)
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator, seconds = wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml")), []
    events = obspy.read_events(folder / "reference.xml")
    for event in list(events) * 6:
        stream = obspy.read(folder / "events" / str(event.resource_id).split("/")[-1] / "*")
        began = time.perf_counter()
        locator.locate(stream, time=event.origins[0].time, time_tolerance=2)
        seconds.append(time.perf_counter() - began)
    return np.median(seconds[len(events) :])


def timed(package):
    environment = os.environ | {"PYTHONPATH": str(package)}
    return float(subprocess.check_output([sys.executable, __file__, sys.argv[1]], env=environment))


def fresh_s(package, *arguments):
    with tempfile.TemporaryDirectory() as empty:
        caches = dict.fromkeys(("NUMBA_CACHE_DIR", "OBSPY_WAVELOC_CACHE"), empty)
        environment, began = os.environ | caches | {"PYTHONPATH": str(package)}, time.perf_counter()
        subprocess.run(
            [sys.executable, *arguments],
            env=environment,
            cwd=empty,
            capture_output=True,
            check=True,
        )
        return time.perf_counter() - began


if len(sys.argv) == 2:
    print(later_event_s(Path(sys.argv[1])))
else:
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(
            ["git", "archive", sys.argv[2], "obspy_waveloc"], cwd=ROOT
        )
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        now_s, then_s = np.median([(timed(ROOT), timed(earlier)) for _ in range(TURNS)], axis=0)
        turns = [
            [fresh_s(each, "-m", "obspy_waveloc", "demo") for each in (ROOT, earlier)]
            for _ in range(3)
        ]
        first_s = np.median(turns, axis=0)
    help_s = fresh_s(ROOT, "-m", "obspy_waveloc", "--help") / fresh_s(ROOT, "-c", "import obspy")
    print(
        f"First demo: {first_s[0]:.0f} s, {first_s[0] / first_s[1]:.2f} of then; --help: {help_s:.2f}"
    )
    print(f"{now_s:.3f} s an event, and {then_s:.3f} s then: {now_s / then_s:.2f} times as long")
