"""One reference set located by us and by QuakeMigrate, on the same threads.

usage: migration.py FOLDER    with events/, stations.xml, model.csv and reference.xml

QuakeMigrate gets the settings of its volcano example, nodes at 1/80 of the aperture, a marginal
window of 1 s, no plots, one sensor a station at 50 Hz, and the true origin time as trigger. Both
times include reading the records. Needs `pip install quakemigrate scikit-fmm`.
"""

import contextlib
import io
import logging
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numba
import numpy as np
import obspy

import obspy_waveloc as wl
from obspy_waveloc.network.frames import aperture_km, frame_around, project

RATE = 50


def events(folder):
    for event in obspy.read_events(folder / "reference.xml"):
        yield folder / "events" / str(event.resource_id).split("/")[-1] / "*", event.origins[0]


def ours(folder, cache):
    """Give the seconds for the first event and for each warm one, the memory, the first cache."""
    logging.disable(logging.WARNING)
    os.environ["OBSPY_WAVELOC_CACHE"] = str(cache / "other")
    demo = Path(wl.__file__).parent / "data" / "demo"  # loads the compiled code
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(demo / "model.csv"), wl.Ricker(0.4))
    wl.WaveformLocator(solver, obspy.read_inventory(demo / "stations.xml")).locate(
        obspy.read(demo / "*.mseed")
    )
    os.environ["OBSPY_WAVELOC_CACHE"] = str(cache)
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml"))
    cases, seconds, size = list(events(folder)), [], 0
    for files, origin in cases * 6:
        began = time.perf_counter()
        locator.locate(obspy.read(files), time=origin.time, time_tolerance=2)
        seconds.append(time.perf_counter() - began)
        size = size or sum(path.stat().st_size for path in cache.glob("*.npy"))
    return (
        seconds[0],
        seconds[len(cases) :],
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024,
        size,
    )


def archive(files, folder):
    """Write each station's fastest three-component sensor, gapless and at one rate."""
    stream = obspy.read(files).merge(fill_value="interpolate")
    for code in {trace.stats.station for trace in stream}:
        own = sorted(
            stream.select(station=code),
            key=lambda t: (t.stats.channel[1] == "N", -t.stats.sampling_rate),
        )
        sensor = sorted(
            (t for t in own if t.id[:-1] == own[0].id[:-1]), key=lambda t: t.id, reverse=True
        )
        for trace, component in zip(sensor if len(sensor) == 3 else [], "ZNE", strict=False):
            start = obspy.UTCDateTime(int(trace.stats.starttime.timestamp) + 1)
            trace.detrend().resample(RATE).interpolate(RATE, "cubic", starttime=start)
            trace.trim(start - 40, trace.stats.endtime + 40, pad=True, fill_value=0)
            trace.data += np.random.default_rng(0).normal(
                0, 0.1 * np.median(np.abs(np.diff(trace.data))), len(trace)
            )
            trace.stats.channel = "HH" + component
            day = folder / str(start.year) / f"{start.julday:03}"
            day.mkdir(parents=True, exist_ok=True)
            trace.write(day / f"{code}.{component}", format="MSEED", encoding="FLOAT64")
            yield code


def their_inputs(folder, codes):
    """Give the stations, the grid and the model."""
    import pandas as pd
    from pyproj import Proj

    rows = {
        s.code: (s.latitude, s.longitude, -s.elevation / 1e3, s.code)
        for network in obspy.read_inventory(folder / "stations.xml")
        for s in network
        if s.code in codes
    }
    stations = pd.DataFrame(rows.values(), columns=["Latitude", "Longitude", "Elevation", "Name"])
    frame = frame_around(stations[["Latitude", "Longitude"]].to_numpy())
    size_km = aperture_km(project(frame, stations.Latitude, stations.Longitude))
    model, depths = wl.read_velocity_model(folder / "model.csv"), np.arange(-3, size_km, 0.25)
    margin = max(0.02, size_km / 2000)  # degrees; a wide grid's edges bow inward
    grid = {
        "ll_corner": [
            stations.Longitude.min() - margin,
            stations.Latitude.min() - margin,
            stations.Elevation.min() - 0.1,
        ],
        "ur_corner": [
            stations.Longitude.max() + margin,
            stations.Latitude.max() + margin,
            size_km / 2,
        ],
        "node_spacing": [size_km / 80] * 3,
        "grid_proj": Proj(
            proj="aeqd", lat_0=frame.latitude, lon_0=frame.longitude, units="km", ellps="WGS84"
        ),
        "coord_proj": Proj(proj="longlat", ellps="WGS84"),
    }
    speeds = pd.DataFrame(
        {"Depth": depths, "Vp": model.speed_km_s("P", depths), "Vs": model.speed_km_s("S", depths)}
    )
    return stations, grid, speeds


def theirs(folder, work):
    """Give the seconds for the tables, and for each event."""
    import pandas as pd
    from quakemigrate import QuakeScan
    from quakemigrate.io import Archive
    from quakemigrate.lut import compute_traveltimes
    from quakemigrate.signal.onsets import STALTAOnset

    cases = list(events(folder))
    codes = {code for n, (files, _) in enumerate(cases) for code in archive(files, work / f"in{n}")}
    stations, grid, speeds = their_inputs(folder, codes)
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        began = time.perf_counter()
        table = compute_traveltimes(grid, stations, method="1dfmm", vmod=speeds)
        table_s, seconds = time.perf_counter() - began, []
        onset = STALTAOnset(position="centred", sampling_rate=RATE)
        onset.bandpass_filters = dict.fromkeys("PS", (2, 16, 2))
        onset.sta_lta_windows = dict.fromkeys("PS", (0.2, 1.0))
        for n, (_, origin) in enumerate(cases):
            trigger = obspy.UTCDateTime(round(origin.time.timestamp * RATE) / RATE)
            line = dict.fromkeys(["TRIG_COA", "COA", "COA_NORM", "COA_X", "COA_Y", "COA_Z"], 2.0)
            pd.DataFrame([{"EventID": n + 1, "CoaTime": trigger, **line}]).to_csv(
                work / "trigger.csv"
            )
            records = Archive(
                archive_path=work / f"in{n}", stations=stations, archive_format="YEAR/JD/STATION"
            )
            scan = QuakeScan(
                records,
                table,
                onset=onset,
                run_path=work,
                run_name="run",
                marginal_window=1.0,
                threads=numba.get_num_threads(),
                plot_event_summary=False,
            )
            began = time.perf_counter()
            scan.locate(trigger_file=work / "trigger.csv")
            if (work / "run" / "locate" / "events" / f"{n + 1}.event").exists():
                seconds.append(time.perf_counter() - began)
    return table_s, seconds


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        table_s, peer_s = apart(theirs, Path(sys.argv[1]), Path(name))
        first_s, warm_s, memory, cache = apart(ours, Path(sys.argv[1]), Path(name) / "cache")
    print(f"QuakeMigrate: tables {table_s:.1f} s; events {np.round(peer_s, 2)} s")
    theirs_s = table_s + sum(peer_s[:1])  # its tables alone, if it located nothing
    print(
        f"First event: {first_s:.1f} s, {first_s / theirs_s:.2f} of theirs; {memory / 1e9:.2f} GB; cache {cache / 1e6:.0f} MB"
    )
    print(f"Warm: {np.median(warm_s):.3f} s an event")
    if peer_s:
        print(f"{np.median(peer_s) / np.median(warm_s):.1f}x faster")
