"""The tables of docs/accuracy.md that come from public records.

usage: field.py TABLE SET...

Each SET is a folder, laid out as that page says. TABLE is one of

    hypocentres   each event is located from a rough time
    learned       the same, in a model that is learned from them and from no other
    scans         continuous records are scanned and matched, and then again with shifted stations
    centroids     each event's tensor is found from its first origin
    full-tensors  the same, with an isotropic part; the angle is that between the whole tensors
    far-starts    the same, from 50 km off in four directions
"""

import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import obspy

sys.path.insert(0, str(Path(__file__).parents[1]))
from calibration.cases import scrambled

import obspy_waveloc as wl
from networks import offset_km
from obspy_waveloc.io.origins import trusted_origin
from obspy_waveloc.models.tensors import kagan_angle_deg, tensor_angle_deg
from ruptures import six_of


def row(*cells):
    print(
        "|",
        " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def read(folder):
    model, stations = wl.read_velocity_model(folder / "model.csv"), folder / "stations.xml"
    return model, obspy.read_inventory(stations), obspy.read_events(folder / "reference.xml")


def records(folder, event):
    return obspy.read(folder / "events" / str(event.resource_id).split("/")[-1] / "*")


def rough_time(stream, origin):
    """Give a time that is off by a fifth of its tolerance, which suits the records' length."""
    tolerance_s = min(2.0, (origin.time - min(each.stats.starttime for each in stream)) / 4)
    return {"time": origin.time + tolerance_s / 5, "time_tolerance": tolerance_s}


def attempt(locator, *arguments, **options):
    try:
        return locator.locate(*arguments, **options)
    except wl.LocationError:
        return obspy.core.event.Event()


def hypocentres(folder, learn=False):
    model, inventory, events = read(folder)
    locator = wl.WaveformLocator(
        wl.FiniteDifferenceSolver(wl.generic_model() if learn else model), inventory
    )
    if learn:
        locator = wl.learn_model(
            locator, events, client=folder / "events", time_tolerance=2
        ).locator
    misses = np.full((len(events), 3), np.inf)
    for miss, event in zip(misses, events, strict=True):
        stream, reference = records(folder, event), event.preferred_origin() or event.origins[0]
        if origin := trusted_origin(attempt(locator, stream, **rough_time(stream, reference))):
            x_km, y_km, z_km = offset_km(origin, reference)
            miss[:] = np.hypot(x_km, y_km), abs(z_km), origin.quality.standard_error
    *medians_km, rms_s = np.median(misses, axis=0).tolist()
    row(
        folder.name, f"{np.isfinite(misses[:, 0]).sum()}/{len(events)}", *medians_km, f"{rms_s:.3f}"
    )


def scans(folder):
    model, inventory, events = read(folder)
    locator = wl.WaveformLocator(wl.FiniteDifferenceSolver(model), inventory)
    stream = obspy.read(folder / "continuous" / "*")
    shifted, scanned = scrambled(stream, np.random.default_rng(0)), wl.scan_catalog(locator, stream)
    known = sum(
        any(
            abs(ours.time - theirs.time) < 1 and np.hypot(*offset_km(ours, theirs)[:2]) < 5
            for ours in map(trusted_origin, scanned)
        )
        for theirs in (each.origins[0] for each in events)
    )
    false = len(wl.match_catalog(locator, scanned, shifted, template_records=stream)) - len(scanned)
    matched = len(wl.match_catalog(locator, scanned, stream))
    false = f"{len(wl.scan_catalog(locator, shifted))}, {false}"
    row(folder.name, len(scanned), f"{known} of {len(events)}", matched, false)


def centroids(folder, away_km=0, **choices):
    (model, inventory, events), misses = read(folder), []
    locator = wl.CentroidLocator(wl.ElasticSolver(model), inventory, **choices)
    for number, reference in enumerate(events):
        given, truth = reference.origins[:2]
        for turn in number + np.arange(4 if away_km else 1) * np.pi / 2:
            place_km = away_km * np.sin(turn), away_km * np.cos(turn), given.depth / 1e3
            start = wl.LocalFrame(given.latitude, given.longitude).origin(*place_km, given.time)
            event = attempt(locator, records(folder, reference), initial=start)
            misses.append([np.inf] * 4 + [0])
            if centroid := trusted_origin(event):
                ours, (x_km, y_km, z_km) = (
                    event.focal_mechanisms[0].moment_tensor,
                    offset_km(centroid, truth),
                )
                reference.preferred_focal_mechanism_id = reference.focal_mechanisms[0].resource_id
                angle = (tensor_angle_deg if choices else kagan_angle_deg)(
                    six_of(event), six_of(reference)
                )
                mw = abs(event.preferred_magnitude().mag - reference.magnitudes[0].mag)
                misses[-1] = np.hypot(x_km, y_km), abs(z_km), angle, mw, ours.variance_reduction
    accepted = f"{np.isfinite(misses)[:, 0].sum()}/{len(misses)}"
    row(folder.name, accepted, *np.median(misses, axis=0).tolist())


TABLES = {
    "hypocentres": hypocentres,
    "learned": lambda folder: hypocentres(folder, learn=True),
    "scans": scans,
    "centroids": centroids,
    "full-tensors": lambda folder: centroids(folder, tensor="full"),
    "far-starts": lambda folder: centroids(folder, away_km=50),
}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in TABLES:
        sys.exit(__doc__)
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    for each in sys.argv[2:]:
        TABLES[sys.argv[1]](Path(each))
