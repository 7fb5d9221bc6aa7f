"""How often the elastic time-shift's stated errors hold the truth in wrong models, and what noise gives.

usage: sources.py SEED [SEED...] [--events N] [--kinds KIND...] [--catalog | --ablation]

Each seed makes one network of each kind in tests/small_earthquakes.py. Each event is located alone
from a rough time, or with --catalog by locate_catalog and then invert_catalog. Each event's noise
is tried alone too: from the rough time, and from the true origin as `initial`. With
--ablation, the table says how far from the truth the iteration is after each of its stages.

Medians and fractions are of the accepted results, and the onset origins are those of the same
events. An epicentre or hypocentre is over four errors off if it is over four standard deviations
away. The time is that of one process, and includes the onset location and the network's tables.
"""

import argparse
import logging
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import obspy
from scipy.spatial.transform import Rotation

sys.path.insert(0, str(Path(__file__).parents[1]))

import obspy_waveloc as wl
import small_earthquakes
from networks import deviations
from obspy_waveloc.io.extras import extra_number
from obspy_waveloc.models import tensors

# The standard deviations out to which each 68 % region reaches. A mechanism's angle is its error.
REACH = {"epicentre": 1.515, "depth": 1.0, "hypocentre": 1.878, "mechanism": 1.0, "mw": 1.0}


def accepted(item):
    return item if item is not None and item.evaluation_status != "rejected" else None


def results_of(event):
    """The accepted waveform origin, mechanism and Mw, or None for each that is lacking."""
    if event is None:
        return None, None, None
    origins = [each for each in event.origins if "time-shift" in str(each.method_id)]
    magnitudes = [each for each in event.magnitudes if each.magnitude_type == "Mw"]
    lists = origins, event.focal_mechanisms, magnitudes
    return tuple(accepted(each[-1]) if each else None for each in lists)


def tensor_of(mechanism):
    plane = mechanism.nodal_planes.nodal_plane_1
    return tensors.from_plane(plane.strike, plane.dip, plane.rake, 0)


def miss_km(origin, truth):
    """From an origin to the truth: east, north and down."""
    frame = wl.LocalFrame(origin.latitude, origin.longitude)
    return frame.position(truth) - frame.position(origin)


def ellipsoid_radii(origin, miss_km):
    """A miss in radii of the origin's ellipsoid, whose angles are as in io/ellipsoid.py."""
    shape = origin.origin_uncertainty.confidence_ellipsoid
    angles = shape.major_axis_azimuth, -shape.major_axis_plunge, shape.major_axis_rotation
    along_m = Rotation.from_euler("ZYX", angles, degrees=True).inv().apply(1e3 * miss_km[[1, 0, 2]])
    axes_m = [shape[f"semi_{name}_axis_length"] for name in ("major", "minor", "intermediate")]
    return np.linalg.norm(along_m / axes_m)


def misses(event, truth, tensor):
    """An event's misses, and under the names of REACH each over its 68 % error. None if rejected."""
    origin, mechanism, magnitude = results_of(event)
    row = {}
    if origin is not None:
        miss = miss_km(origin, truth)
        horizontal, vertical = deviations(origin, miss)
        row["epicentre_km"] = np.hypot(*miss[:2])
        row["depth_km"] = abs(miss[2])
        row["epicentre"] = horizontal / REACH["epicentre"]
        row["depth"] = vertical
        row["hypocentre"] = ellipsoid_radii(origin, miss)
        if event.origins[0] is not origin:
            miss = miss_km(event.origins[0], truth)
            row["onset_epicentre_km"] = np.hypot(*miss[:2])
            row["onset_depth_km"] = abs(miss[2])
    if mechanism is not None:
        row["kagan_deg"] = float(tensors.kagan_angle_deg(tensor_of(mechanism), tensor))
        row["mechanism"] = row["kagan_deg"] / extra_number(mechanism, "kagan_68_deg")
    if magnitude is not None:
        row["mw_offset"] = magnitude.mag - tensors.moment_magnitude(tensor)
        row["mw_miss"] = abs(row["mw_offset"])
        row["mw"] = row["mw_miss"] / magnitude.mag_errors.uncertainty
    return row


def rough_times(network):
    """Times that are a fifth of their tolerance off, and that tolerance in s."""
    tolerance_s = (network.origins[0].time - network.streams[0][0].stats.starttime) / 10
    times = [each.time + (-1) ** n * tolerance_s / 5 for n, each in enumerate(network.origins)]
    return times, tolerance_s


def located(locator, stream, **start):
    with suppress(wl.LocationError):
        return locator.locate(stream, **start)
    return None


def one_by_one(locator, network, streams):
    times, tolerance_s = rough_times(network)
    return [
        located(locator, stream, time=rough, time_tolerance=tolerance_s)
        for stream, rough in zip(streams, times, strict=True)
    ]


def as_catalog(locator, network):
    times, tolerance_s = rough_times(network)
    records = obspy.Stream([trace for stream in network.streams for trace in stream])
    onsets = wl.WaveformLocator(wl.FiniteDifferenceSolver(network.model), network.inventory)
    catalog = wl.locate_catalog(
        onsets, times, client=records, time_tolerance=tolerance_s, workers=1
    )
    catalog = wl.invert_catalog(locator, catalog, records, workers=1)
    reach_s = small_earthquakes.EVENT_SPACING_S / 3
    return [
        next((e for e in catalog if e.origins and abs(e.origins[0].time - rough) < reach_s), None)
        for rough in times
    ]


def score(network, *, catalog=False, noise=True):
    """Invert a small_earthquakes.Network, and give a row of `misses` for each event."""
    solver = wl.ElasticSolver(network.model)
    locator = wl.WaveformLocator(solver, network.inventory, method="time-shift")
    began = time.perf_counter()
    if catalog:
        events = as_catalog(locator, network)
    else:
        events = one_by_one(locator, network, network.streams)
    seconds = (time.perf_counter() - began) / len(events)
    cases = zip(events, network.origins, network.tensors, strict=True)
    rows = [misses(*case) | {"seconds": seconds} for case in cases]
    if noise:
        from_times = one_by_one(locator, network, network.noise)
        cases = zip(rows, from_times, network.noise, network.origins, strict=True)
        for row, from_time, stream, origin in cases:
            from_initial = located(locator, stream, initial=origin)
            for name, event in ("noise_time", from_time), ("noise_initial", from_initial):
                row[name] = any(each is not None for each in results_of(event))
    return rows


def column(rows, name):
    return np.array([row[name] for row in rows if name in row], float)


def summary(rows):
    """The cells of one line of the table, by their headings."""

    def median(name, form=".2g"):
        values = column(rows, name)
        return f"{np.median(values):{form}}" if values.size else "-"

    def inside(name):
        values = column(rows, name)
        return f"{np.mean(values <= 1):.0%}" if values.size else "-"

    def noise(name):
        values = column(rows, name)
        return f"{values.sum():.0f}/{values.size}"

    counts = [column(rows, name).size for name in ("hypocentre", "mechanism", "mw")]
    far = [np.sum(column(rows, name) * reach > 4) for name, reach in REACH.items()]
    return {
        "Events": str(len(rows)),
        "Accepted: origin, mechanism, Mw": ", ".join(f"{n / len(rows):.0%}" for n in counts),
        "Epicentre (onsets'), km": f"{median('epicentre_km')} ({median('onset_epicentre_km')})",
        "Depth (onsets'), km": f"{median('depth_km')} ({median('onset_depth_km')})",
        "Kagan, °": median("kagan_deg", ".1f"),
        "Mw (signed)": f"{median('mw_miss', '.2f')} ({median('mw_offset', '+.2f')})",
        "Inside 68 %: epicentre, depth, hypocentre, mechanism, Mw": ", ".join(map(inside, REACH)),
        "Over four errors: the same": ", ".join(map(str, far)),
        "Noise accepted: from a time, from initial": f"{noise('noise_time')}, {noise('noise_initial')}",
        "Seconds an event": f"{column(rows, 'seconds').mean():.2f}",
    }


def report(rows_by_kind):
    """Print a Markdown table, with a line for each kind and one for all."""
    every = [row for rows in rows_by_kind.values() for row in rows]
    headings = ["Network", *summary(every)]
    print("|", " | ".join(headings), "|")
    print("|---" * len(headings) + "|")
    for kind, rows in (rows_by_kind | {"all": every}).items():
        print("|", " | ".join([kind, *summary(rows).values()]), "|")


def stage_misses_km(network):
    """For each event, the miss at the start, after the onsets' shifts, the depth search and all."""
    solver = wl.ElasticSolver(network.model)
    locator = wl.WaveformLocator(solver, network.inventory, method="time-shift")
    times, tolerance_s = rough_times(network)
    for stream, rough, truth in zip(network.streams, times, network.origins, strict=True):
        history = locator.run(stream, time=rough, time_tolerance=tolerance_s).history
        stages = [each.stage for each in history]
        if "waveform" in stages:
            first = stages.index("waveform")
            yield [miss_km(history[n], truth) for n in (0, first - 1, first, -1)]


def report_ablation(networks):
    """Print the geometric mean of each stage's miss over the final one, since networks differ."""
    found = np.array([each for network in networks for each in stage_misses_km(network)])
    misses_km = np.hypot(found[..., 0], found[..., 1]), abs(found[..., 2])
    print(f"| Stopped after ({len(found)} events) | Epicentre | Depth |")
    names = "the onset location", "the onsets' shifts", "the search in depth", "the kernels' steps"
    for n, name in enumerate(names):
        ratios = [np.exp(np.log(each[:, n] / each[:, -1]).mean()) for each in misses_km]
        print(f"| {name} | {ratios[0]:.2f} | {ratios[1]:.2f} |")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--events", type=int, default=10)
    parser.add_argument("--kinds", nargs="+", default=list(small_earthquakes.KINDS))
    parser.add_argument("--catalog", action="store_true")
    parser.add_argument("--ablation", action="store_true")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    if given.ablation:
        cases = [(kind, seed, given.events) for kind in given.kinds for seed in given.seeds]
        report_ablation(small_earthquakes.network(*each) for each in cases)
        return
    rows_by_kind = {kind: [] for kind in given.kinds}
    for kind, rows in rows_by_kind.items():
        for seed in given.seeds:
            network = small_earthquakes.network(kind, seed, given.events)
            rows += score(network, catalog=given.catalog)
    report(rows_by_kind)


if __name__ == "__main__":
    main()
