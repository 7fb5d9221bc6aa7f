"""Refit every fitted number, and score each network with that network left out.

usage: calibrate.py [--write] FOLDER...    each with events/, stations.xml, model.csv, reference.xml

The groups are the folders given, and the kinds of network of tests/networks.py. Each group is
located with onset odds that were fitted without it. Its events are then judged by thresholds, and
its errors sized by a temperature, that were fitted to the other groups' results alone.
--write puts the numbers fitted to all groups into the package.
"""

import argparse
import json
import logging
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import chi2

sys.path.insert(0, str(Path(__file__).parents[1]))

from calibration import onsets
from calibration.cases import cases

import obspy_waveloc as wl
from networks import KINDS, deviations, offset_km
from obspy_waveloc import calibration
from obspy_waveloc.hypocentre.stream_to_event import locate_event
from obspy_waveloc.io.files import atomic_write
from obspy_waveloc.locator import setup_of

HEADROOM = (
    1.25  # the share of unexplained onsets that rejects, over the most that a right origin has
)
TAIL = 0.95  # the regions that the temperature makes hold as often as they say


@dataclass(frozen=True)
class Outcome:
    """One location, made with no thresholds."""

    noise: bool
    exact: bool  # whether its reference is the truth
    score: float = -np.inf
    unexplained: float = 0.0
    sound: bool = False  # whether it has no other doubt
    misses_km: tuple = (np.inf, np.inf)  # of epicentre and depth
    deviations: tuple = (np.nan, np.nan)


def fitted_odds(examples, without):
    rows = [row for group, each in examples.items() if group != without for row in each]
    return {
        phase: onsets.fit([row for row in rows if row.phase == phase], start)
        for phase, start in calibration.IN_USE.onsets.items()
    }


def outcomes(group, odds):
    calibration.IN_USE = replace(
        calibration.IN_USE, onsets=odds, least_score=-np.inf, most_unexplained=1.0
    )
    found = []
    for case in cases(group):
        setup = setup_of(wl.WaveformLocator(case.solver, case.inventory))
        for stream in case.stream, case.noise:
            outcome = Outcome(stream is case.noise, case.first_arrivals_s is not None)
            try:
                located = locate_event(
                    setup, stream, time=case.reference.time, tolerance_s=case.tolerance_s
                )
            except wl.LocationError:
                found.append(outcome)
                continue
            solution, (origin,) = located.solution, located.event.origins
            miss_km = offset_km(origin, case.reference)
            found.append(
                replace(
                    outcome,
                    score=solution.score,
                    unexplained=solution.unexplained,
                    sound=not solution.rejections,
                    misses_km=(np.hypot(*miss_km[:2]), abs(miss_km[2])),
                    deviations=deviations(origin, miss_km),
                )
            )
    return found


def fitted_limits(rows):
    """Give the least score, the most that may be unexplained, and the temperature."""
    right = [r for r in rows if not r.noise and r.sound and max(r.deviations) < 3]
    most = HEADROOM * max(r.unexplained for r in right)
    # Midway between the best record with no event and the weakest right origin, and above the first.
    noise = max([r.score for r in rows if r.noise and accepted(r, -np.inf, most)], default=0.0)
    least = max(noise, (noise + min(r.score for r in right)) / 2)
    kept = [r.deviations for r in rows if r.exact and not r.noise and accepted(r, least, most)]
    excess = np.quantile(np.square(kept), TAIL, axis=0) / chi2.ppf(TAIL, [2, 1])
    temperature = calibration.IN_USE.temperature * excess.max()
    return np.ceil(10 * least + 1e-9) / 10, np.ceil(100 * most) / 100, round(temperature, 2)


def accepted(row, least, most):
    return row.sound and row.score >= least and row.unexplained <= most


def report(name, rows, limits):
    *thresholds, temperature = limits
    events = [row for row in rows if not row.noise]
    kept = [row for row in events if accepted(row, *thresholds)]
    misses = [row.misses_km if accepted(row, *thresholds) else (np.inf,) * 2 for row in events]
    sigmas = np.reshape([row.deviations for row in kept], (-1, 2))
    sigmas *= np.sqrt(calibration.IN_USE.temperature / temperature)
    false = sum(accepted(row, *thresholds) for row in rows if row.noise)
    cells = [
        name,
        f"{len(kept)}/{len(events)}",
        *(f"{each:.2g}" for each in np.median(misses, axis=0)),
        "{}, {}".format(*np.sum(sigmas <= [1.515, 1], axis=0)),
        (sigmas > 4).any(axis=1).sum(),
        f"{false}/{len(rows) - len(events)}",
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def quiet():
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    groups = [*options.folders, *KINDS]
    with ProcessPoolExecutor(initializer=quiet) as pool:
        examples = dict(zip(groups, pool.map(onsets.examples, groups), strict=True))
        print("Fitting the odds", file=sys.stderr)
        *left_out, odds = pool.map(partial(fitted_odds, examples), [*groups, None], chunksize=5)
        print("Locating", file=sys.stderr)
        results = dict(zip(groups, pool.map(outcomes, groups, left_out), strict=True))

    print("| Left out | Accepted | Epicentre, km | Depth, km | Inside 68 % | Over 4 σ | False |")
    for group, rows in results.items():
        others = [row for other, each in results.items() if other != group for row in each]
        report(Path(group).name, rows, fitted_limits(others))
    limits = fitted_limits([row for rows in results.values() for row in rows])
    print("Least score {:g}; most unexplained {:g}; temperature {:g}".format(*limits))
    if options.write:
        values = asdict(calibration.Calibration(odds, *map(float, limits)))
        with atomic_write(calibration.FILE) as file:
            file.write(f"{json.dumps(values, indent=2)}\n".encode())


if __name__ == "__main__":
    main()
