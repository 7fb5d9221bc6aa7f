"""A later event's time, as a ratio to that of an earlier commit in the same run.

usage: earlier.py FOLDER COMMIT    FOLDER has events/, stations.xml, model.csv and reference.xml

The two take turns, each in its own process. Reading the records is left out.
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
    print(f"{now_s:.3f} s an event, and {then_s:.3f} s then: {now_s / then_s:.2f} times as long")
