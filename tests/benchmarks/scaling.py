"""How time and memory grow with stations, record length and events, each against a tenth of it.

usage: scaling.py [EVENTS]    by default 1000. Needs the extra "dask".
"""

import logging
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import obspy_waveloc as wl

sys.path.insert(0, str(Path(__file__).parents[1]))
from fieldlike import FRAME, MODEL, MODEL_CSV, TIME, field_records, three_component_inventory


def one_event(count, span_s, **window):
    """Give the seconds to locate one event, warm."""
    rng = np.random.default_rng(0)
    stations = {f"S{n}": (*rng.uniform(-10, 10, 2), 0) for n in range(count)}
    locator = wl.WaveformLocator(
        wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5)), three_component_inventory(FRAME, stations)
    )
    stream, seconds = field_records(stations=stations, span_s=span_s), []
    for _ in range(4):
        began = time.perf_counter()
        locator.locate(stream, **window)
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def catalogue(work, events, *where, others=()):
    """Give the seconds that the command takes, and the peak memory of all its processes in MB."""
    output = work / f"{time.monotonic_ns()}.xml"
    inputs = [
        "--inventory",
        work / "stations.xml",
        "--model",
        work / "model.csv",
        "--frequency",
        "2.5",
    ]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [
            sys.executable,
            "-m",
            "obspy_waveloc",
            "catalog",
            work / events,
            *inputs,
            "-q",
            "-o",
            output,
            *where,
        ],
        stdout=subprocess.DEVNULL,
    )
    while process.poll() is None:
        try:
            peak = max(
                peak,
                sum(each.memory_info().rss for each in (process, *process.children(), *others)),
            )
        except psutil.Error:
            continue
        time.sleep(0.2)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 1e6


def main(work, count):
    from distributed import Client, LocalCluster

    rough = {"time": TIME, "time_tolerance": 2}
    for label, small, large in (
        (
            "10 to 100 stations",
            one_event(10, (-10, 18), **rough),
            one_event(100, (-10, 18), **rough),
        ),
        ("60 to 600 s, no time given", one_event(10, (-30, 30)), one_event(10, (-300, 300))),
        (
            "60 to 600 s, with a rough time",
            one_event(10, (-30, 30), **rough),
            one_event(10, (-300, 300), **rough),
        ),
    ):
        print(f"{label}: {small:.3f} s to {large:.3f} s, {large / small:.1f}x", flush=True)

    three_component_inventory().write(work / "stations.xml", format="STATIONXML")
    (work / "model.csv").write_text(MODEL_CSV)
    for name in "all", "tenth":
        (work / name).mkdir()
    for n, source_km in enumerate(
        np.random.default_rng(0).uniform((-9, -9, 2), (9, 9, 12), (count, 3))
    ):
        stream = field_records(source_km, time=TIME + 60 * n, seed=n, span_s=(-8, 14))
        for trace in stream:
            trace.data = trace.data.astype(np.int32)
        for name in ("all", "tenth")[: 1 + (n < count // 10)]:
            stream.write(work / name / f"{n}.mseed")
    catalogue(work, "tenth", "--workers", "2")  # fills the cache

    def report(label, events, seconds, megabytes):
        print(
            f"{label}: {events} events in {seconds:.0f} s, {events / seconds:.1f} a second, {megabytes:.0f} MB",
            flush=True,
        )

    report("One worker", count // 10, *catalogue(work, "tenth", "--workers", "1"))
    report("One worker", count, *catalogue(work, "all", "--workers", "1"))
    report("Two workers", count, *catalogue(work, "all", "--workers", "2"))
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()]
        report(
            "Dask, two workers",
            count,
            *catalogue(work, "all", "--scheduler", cluster.scheduler_address, others=workers),
        )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OBSPY_WAVELOC_CACHE"] = f"{folder}/cache"
        main(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 1000)
