"""Running the methods from many starts."""

import logging
from functools import cache

import numpy as np

import obspy_waveloc as wl

from . import cases

# The paper's two methods run to the letter. "safeguarded" is the time shift as it is by default.
METHODS = "conventional", "time-shift", "safeguarded", "robust"
CONVERGED_KM = 0.1


@cache
def locator(medium, method, frequency_hz=2.0):
    logging.getLogger("obspy_waveloc").setLevel(logging.ERROR)
    return wl.WaveformLocator(
        cases.solver(medium, frequency_hz),
        cases.inventory(medium),
        method="time-shift" if method == "safeguarded" else method,
        settings=wl.Settings(literal=method in METHODS[:2]),
    )


def attempt(medium, method, stream, start_km, frequency_hz=2.0):
    """Give the x and depth of each iterate, and whether the method returned an accepted origin."""
    # The conventional method is given the true origin time; the paper's own starts from zero.
    initial = cases.origin(start_km, cases.ORIGIN_TIME if method == "conventional" else cases.ZERO)
    try:
        location = locator(medium, method, frequency_hz).run(stream, initial=initial)
        history = location.history
        origin = location.event.preferred_origin()
        # The counts keep the paper's own rule: an iteration that did not stop has not converged.
        stopped = not any("best iterate" in comment.text for comment in origin.comments)
        accepted = stopped and origin.evaluation_status != "rejected"
    except wl.LocationError as error:
        history, accepted = error.history, False
    return np.array([cases.FRAME.position(each)[::2] for each in history]).reshape(-1, 2), accepted


def succeeded(track_km, accepted, source_km):
    return accepted and np.linalg.norm(track_km[-1] - source_km) < CONVERGED_KM


def converges(medium, source_km, stream, method, noise, starts_km, seed):
    """Try some starts, each with its own white noise: a share of every record's peak."""
    rng, outcomes = np.random.default_rng(seed), []
    for start_km in starts_km:
        noisy = stream.copy() if noise else stream
        for trace in noisy if noise else ():
            trace.data += rng.normal(0, noise * np.abs(trace.data).max(), len(trace))
        outcomes.append(succeeded(*attempt(medium, method, noisy, start_km), source_km))
    return outcomes


def submit(pool, case, method, starts_km, noise=0.0):
    """Hand a set of starts to a pool, in batches, and give the futures."""
    stream = cases.records(case.medium, case.source_km)
    batches = np.array_split(starts_km, len(starts_km) // 50 + 1)
    return [
        pool.submit(converges, case.medium, case.source_km, stream, method, noise, batch, seed)
        for seed, batch in enumerate(batches)
    ]
