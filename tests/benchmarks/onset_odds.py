"""Fit `ODDS` of signal/onsets.py to reference sets, and test it on each set left out in turn.

usage: onset_odds.py FOLDER...    each with events/, stations.xml, model.csv and reference.xml

The coefficients maximise the information that a record's onsets give about the arrival time that
the reference origin predicts. No pick is read. A set weighs as the root of its number of events.
"""

import logging
import sys
from pathlib import Path

import numpy as np
import obspy
from scipy.optimize import minimize

import obspy_waveloc as wl
from obspy_waveloc.intake import Intake
from obspy_waveloc.inversion.likelihood import levers_s
from obspy_waveloc.inversion.measures import Onsets
from obspy_waveloc.receivers import StationIndex
from obspy_waveloc.signal.onsets import ODDS, measure_onsets


def examples(folder):
    """Yield the phase, weight, features and closeness to the truth of each path's onsets."""
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    stations = StationIndex(obspy.read_inventory(folder / "stations.xml"))
    catalog = obspy.read_events(folder / "reference.xml")
    for event in catalog:
        origin, name = event.origins[0], str(event.resource_id).split("/")[-1]
        stream = obspy.read(folder / "events" / name / "*")
        intake = Intake(stream, stations, wl.Settings(), origin.time, 1.0)
        paths = intake.paths(solver.green_library(intake.receivers))
        onsets = Onsets.of(paths, intake.window_s, wl.Settings())
        (arrivals_s,) = paths.travel_times_s(paths.library.frame.position(origin)[None])
        weights = paths.votes(np.ones(len(paths))) / len(paths) / np.sqrt(len(catalog))
        for path, arrival_s, lever_s, weight in zip(
            paths, arrivals_s, levers_s(arrivals_s), weights, strict=True
        ):
            times_s, errors_s, features = measure_onsets(*onsets.pair(path))
            near = np.abs(times_s - arrival_s) < paths.scale_s
            width_s = np.hypot(errors_s, max(0.03 * lever_s, onsets.window_s))[near]
            density = 0.3676 / width_s / (1 + ((times_s[near] - arrival_s) / width_s) ** 2 / 3) ** 2
            yield path.phase, weight, features[near], density * paths.scale_s


def information(rows):
    """Give the function of the coefficients that is the mean information in nats."""
    _, weights, features, closeness = zip(*rows, strict=True)
    path = np.repeat(np.arange(len(rows)), [len(each) for each in closeness])
    features, closeness = np.concatenate(features), np.concatenate(closeness)

    def nats(coefficients):
        odds = np.exp(features @ coefficients)
        true, anywhere = (1 + np.bincount(path, odds * k, len(rows)) for k in (closeness, 0.5))
        return np.average(np.log(true / anywhere), weights=weights)

    return nats


def fit(rows):
    nats = information(rows)
    return minimize(lambda b: 1e-3 * b[1:] @ b[1:] - nats(b), [-2, 1, 0, 0]).x


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    sets = {Path(name).name: list(examples(Path(name))) for name in sys.argv[1:]}
    for phase in "PS":
        rows = {name: [row for row in each if row[0] == phase] for name, each in sets.items()}
        print(
            phase,
            "fitted",
            fit([r for each in rows.values() for r in each]).round(1),
            "in use",
            ODDS[phase],
        )
        for name, own in rows.items():
            others = [row for other, each in rows.items() if other != name for row in each]
            nats = information(own)
            print(
                f"  {name}: {nats(ODDS[phase]):.2f} nats; {nats(fit(others or own)):.2f} if left out"
            )
