"""Fit an `OnsetModel`: the one under which a record best foretells its known arrival time.

The probability of an arrival at t, given the record, is L(t) / ∫ L dt, with L as in
inversion/likelihood.py. Made-up events have exact times. A field event has those that its reference
origin predicts, blurred by the model's error; no pick is read.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

import obspy_waveloc as wl
from obspy_waveloc.calibration import OnsetModel
from obspy_waveloc.intake import Intake
from obspy_waveloc.inversion.likelihood import term
from obspy_waveloc.inversion.measures import Energies
from obspy_waveloc.receivers import StationIndex
from obspy_waveloc.signal.odds import FEATURES, features, timing_s
from obspy_waveloc.signal.onsets import find_onsets

from .cases import cases

FIELD_BLUR, EXACT_BLUR = 0.025, 0.003  # of a known time, as shares of the travel time
ALONE = 0.25  # the weight of a vertical that is shown again without its horizontals
RIDGE = 1e-3


@dataclass(frozen=True)
class Example:
    """The onsets of one path."""

    phase: str
    weight: float
    features: np.ndarray
    steps: np.ndarray
    lags_s: np.ndarray  # after the known arrival
    blur_s: float
    travel_s: float
    window_s: float
    delta_s: float
    span_s: float


def examples(group):
    """Give a group's paths. A field set weighs as the fourth root of its number of events."""
    events = cases(group)
    weight = (1 if events[0].first_arrivals_s else len(events) ** 0.25) / len(events)
    return [each for case in events for each in _examples(case, weight)]


def _examples(case, weight):
    intake = Intake(
        case.stream, StationIndex(case.inventory), wl.Settings(), case.reference.time, case.tolerance_s
    )
    library = case.solver.green_library(intake.receivers, intake.region)
    origin_s = case.reference.time - intake.reference
    paths = intake.paths(library, intake.span_s(library, origin_s))
    energies = Energies.of(paths, wl.Settings())
    onsets = [find_onsets(energies.pair(path)[0]) for path in paths]
    if case.first_arrivals_s:
        travel_s = np.array([case.first_arrivals_s[p.receiver.codes[1], p.phase] for p in paths])
        blurs_s = EXACT_BLUR * travel_s
        origin_s += 1 / case.stream[0].stats.sampling_rate  # the made-up digitiser's lag
    else:
        (travel_s,) = paths.travel_times_s(library.frame.position(case.reference)[None])
        blurs_s = FIELD_BLUR * np.hypot(travel_s, min(paths.scale_s, 3))
        origin_s += _clock_s(paths, onsets, origin_s + travel_s, blurs_s)
    shares = weight * paths.shares(np.ones(len(paths))) / len(paths.leaders)
    for n, (path, found) in enumerate(zip(paths, onsets, strict=True)):
        own, other = energies.pair(path)
        span_s = own.values.size * own.delta_s
        lags_s = found.times_s - origin_s - travel_s[n]
        rest = found.steps, lags_s, blurs_s[n], travel_s[n], own.window_s, own.delta_s, span_s
        if own.start_s < origin_s + travel_s[n] < own.start_s + span_s:
            yield Example(path.phase, shares[n], features(found, own, other), *rest)
            if other is not own:
                yield Example(path.phase, ALONE * shares[n], features(found, own, own), *rest)


def _clock_s(paths, onsets, arrivals_s, blurs_s):
    """Give the error of a reference's origin time: the shift that best aligns strong P onsets."""
    shifts_s, total = min(0.2 * paths.scale_s, 1) * np.linspace(-1, 1, 201), 0
    for n in np.flatnonzero(paths.phases == "P"):
        misses = (onsets[n].times_s - arrivals_s[n] - shifts_s[:, None]) / blurs_s[n]
        total += np.log1p(np.exp(-(misses**2) / 2) @ onsets[n].rises**2 / 10)
    return shifts_s[np.argmax(total)]


class Objective:
    """The mean information, in nats, that some examples' onsets give about their arrival times."""

    def __init__(self, rows):
        counts = [len(row.steps) for row in rows]
        self._weights = np.array([row.weight for row in rows])
        self._weights /= self._weights.sum()
        self._owners = np.repeat(np.arange(len(rows)), counts)
        self._features = np.concatenate([row.features for row in rows])

        def each(name):
            values = [getattr(row, name) for row in rows]
            return np.concatenate(values) if np.ndim(values[0]) else np.repeat(values, counts)

        self._windows = each("window_s") / each("span_s")
        reach_s = 10 * (each("window_s") + each("blur_s"))
        near = (each("lags_s") > -reach_s) & (each("lags_s") < reach_s + each("travel_s") / 3)
        self._near = np.flatnonzero(near)
        names = "steps", "lags_s", "blur_s", "travel_s", "window_s", "delta_s"
        self._columns = [each(name)[near] for name in names]

    def _densities(self, timing):
        """Give each near onset's part in L for unit odds: on time, and later."""
        steps, lags_s, blur_s, travel_s, window_s, delta_s = self._columns
        model = OnsetModel({}, {}, np.exp(timing[0]), *timing[1:])
        delays_s, own_s = timing_s(steps, window_s, delta_s, model)
        sums = np.zeros((len(steps), 2))
        for number in range(4):
            share, lag_s, variance_s2, _ = term.py_func(number, own_s**2 + blur_s**2, travel_s)
            misses_s = lags_s - delays_s - lag_s
            density = np.exp(-(misses_s**2) / (2 * variance_s2)) / np.sqrt(2 * np.pi * variance_s2)
            sums[:, number // 2] += share * density * window_s
        return sums

    def __call__(self, values):
        """Give the information, and its gradient. `values` are as `as_values` gives them."""
        odds = np.exp(np.minimum(self._features @ values[:-3].reshape(-1, 2), 40))
        count, near_owners = len(self._weights), self._owners[self._near]

        def at_arrival(timing):
            parts = odds[self._near] * self._densities(timing)
            return parts, 1 + np.bincount(near_owners, parts.sum(axis=1), count)

        parts, true = at_arrival(values[-3:])
        anywhere = 1 + np.bincount(self._owners, odds.sum(axis=1) * self._windows, count)
        slopes = -odds * (self._windows * (self._weights / anywhere)[self._owners])[:, None]
        slopes[self._near] += parts * (self._weights / true)[near_owners, None]
        timing = [
            self._weights @ np.log(at_arrival(values[-3:] + step)[1] / true) / 1e-6
            for step in 1e-6 * np.eye(3)
        ]
        return self._weights @ np.log(true / anywhere), np.append(self._features.T @ slopes, timing)


def as_values(model):
    weights = [[each.get(name, 0) for each in (model.first, model.later)] for name in FEATURES]
    return np.append(weights, [np.log(model.error), model.sharpening, model.delay])


def fit(rows, start):
    """Give the model of most information, under a slight ridge on the features' weights."""
    objective, ridge = Objective(rows), np.r_[0, 0, [RIDGE] * (2 * len(FEATURES) - 2), 0, 0, 0]

    def loss(values):
        nats, gradient = objective(values)
        return ridge @ values**2 - nats, 2 * ridge * values - gradient

    values = minimize(loss, as_values(start), jac=True, method="BFGS", options={"gtol": 1e-4}).x
    first, later = (dict(zip(FEATURES, each.round(2).tolist(), strict=True)) for each in values[:-3].reshape(-1, 2).T)
    return OnsetModel(first, later, *np.round([np.exp(values[-3]), *values[-2:]], 2).tolist())
