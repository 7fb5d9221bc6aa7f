"""Continuous records scanned by us and by QuakeMigrate, on the same threads.

usage: migration_scan.py FOLDER [THRESHOLD]    with continuous/, stations.xml, model.csv and reference.xml

QuakeMigrate gets the settings of its own example for continuous/bardarbunga, and no plots. That
includes a grid 28 km wide around the known events: on one around the whole network, such as we search,
it takes longer. Its threshold, by default 1.85, is there about the highest that keeps every known event.
Tables are made beforehand on both sides. Both times include reading the records, and ours includes
starting any workers.
"""

import contextlib
import io
import logging
import sys
import tempfile
import time
from pathlib import Path

import numba
import numpy as np
import obspy
from migration import RATE, apart, archive, their_inputs
from scipy.ndimage import map_coordinates

import obspy_waveloc as wl

THREADS = numba.get_num_threads()


def ours(folder, workers):
    logging.disable(logging.WARNING)
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml"))
    wl.scan_catalog(locator, folder / "continuous", workers=1)
    seconds = []
    for _ in range(3):  # a run this short is at the mercy of the machine
        began = time.perf_counter()
        catalog = wl.scan_catalog(locator, folder / "continuous", workers=workers)
        seconds.append(time.perf_counter() - began)
    places = [(o.time, o.latitude, o.longitude) for event in catalog for o in event.origins]
    return [np.median(seconds)], places


def theirs(folder, work, threshold):
    import pandas as pd
    from quakemigrate import QuakeScan, Trigger
    from quakemigrate.io import Archive
    from quakemigrate.lut import compute_traveltimes
    from quakemigrate.signal.onsets import STALTAOnset

    files = folder / "continuous" / "*"
    stations, grid, speeds = their_inputs(folder, set(archive(files, work / "in")))
    records = Archive(archive_path=work / "in", stations=stations, archive_format="YEAR/JD/STATION")
    stats = [trace.stats for trace in obspy.read(files, headonly=True)]
    start = obspy.UTCDateTime(int(min(each.starttime for each in stats).timestamp))
    length_s = round(max(each.endtime for each in stats) - start)
    span, names = (str(start), str(start + length_s)), {"run_path": work, "run_name": "run"}

    def scanner(table, position, **options):
        onset = STALTAOnset(position=position, sampling_rate=RATE)
        onset.bandpass_filters = dict.fromkeys("PS", (2, 16, 2))
        onset.sta_lta_windows = dict.fromkeys("PS", (0.2, 1.0))
        return QuakeScan(records, table, onset=onset, threads=THREADS, **names, **options)

    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        table = compute_traveltimes(grid, stations, method="1dfmm", vmod=speeds)
        table = cropped(table, grid, *around_known(folder, 14))
        coarse, marks = table.decimate([2, 2, 2]), [time.perf_counter()]
        scanner(coarse, "classic", timestep=length_s / 4).detect(*span)
        marks.append(time.perf_counter())
        limits = {"marginal_window": 1.0, "min_event_interval": 2.0, "static_threshold": threshold}
        trigger = Trigger(
            table, normalise_coalescence=True, plot_trigger_summary=False, **limits, **names
        )
        trigger.trigger(
            *span, interactive_plot=False, region=np.ravel(around_known(folder, 12)).tolist()
        )
        marks.append(time.perf_counter())
        scanner(table, "centred", marginal_window=1.0, plot_event_summary=False).locate(*span)
        marks.append(time.perf_counter())
    rows = [pd.read_csv(path).iloc[0] for path in (work / "run/locate/events").glob("*.event")]
    return np.diff(marks), [(obspy.UTCDateTime(row.DT), row.Y, row.X) for row in rows]


def around_known(folder, reach_km):
    """Give the corners of a box: the example's for its own events, and else around their median."""
    origins = [event.origins[0] for event in obspy.read_events(folder / "reference.xml")]
    middle = np.median([(each.longitude, each.latitude) for each in origins], axis=0)
    middle = np.array([-16.9, 64.825]) if folder.name == "bardarbunga" else middle
    reach = reach_km / 111.2 / np.array([np.cos(np.radians(middle[1])), 1])
    return (*(middle - reach), 12 - reach_km), (*(middle + reach), 2 + reach_km)


def cropped(whole, grid, lower, upper):
    """Give the table of a smaller grid. QuakeMigrate's own solver needs the stations inside."""
    from quakemigrate.lut import LUT

    table = LUT(**grid | {"ll_corner": lower, "ur_corner": upper, "node_spacing": [0.5] * 3})
    table.station_data, table.phases = whole.station_data, whole.phases
    nodes = np.stack(table.grid_xyz, axis=-1)
    places = np.moveaxis((nodes - whole.ll_corner) / whole.node_spacing, -1, 0)
    table.traveltimes = {
        code: {
            phase: map_coordinates(times, places, order=1, mode="nearest")
            for phase, times in own.items()
        }
        for code, own in whole.traveltimes.items()
    }
    return table


def known(folder, places):
    """Count the reference's events that lie within 1 s and 5 km of one found."""
    return sum(
        any(
            abs(origin.time - at) < 1
            and obspy.geodetics.gps2dist_azimuth(origin.latitude, origin.longitude, *place)[0] < 5e3
            for at, *place in places
        )
        for origin in (event.origins[0] for event in obspy.read_events(folder / "reference.xml"))
    )


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as name:
        runs = {
            "QuakeMigrate": apart(theirs, folder, Path(name), float((sys.argv[2:] or [1.85])[0]))
        }
    runs |= {f"{count} worker(s)": apart(ours, folder, count) for count in sorted({1, THREADS})}
    for label, (seconds, places) in runs.items():
        print(
            f"{label}: {np.round(seconds, 1)} s, {sum(runs['QuakeMigrate'][0]) / sum(seconds):.1f}x; "
            f"{len(places)} events, {known(folder, places)} of them known"
        )
