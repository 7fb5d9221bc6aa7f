"""Fit an `OnsetModel`: the one under which a record best foretells its known arrival time.

The probability of an arrival at t, given the record, is L(t) / ∫ L dt, with L as in
inversion/likelihood.py. Made-up events have exact times. A field event has its analysts' picks,
and elsewhere the times that its reference origin predicts, blurred by the model's error.
Records of noise, made up or from before an event, are known to show no arrival.
"""

from dataclasses import dataclass, replace

import numpy as np
from numba import njit
from scipy.optimize import minimize

import obspy_waveloc as wl
from obspy_waveloc.calibration import OnsetModel
from obspy_waveloc.intake import Intake
from obspy_waveloc.inversion.likelihood import TERMS, set_terms
from obspy_waveloc.inversion.measures import Energies
from obspy_waveloc.receivers import StationIndex
from obspy_waveloc.signal.odds import FEATURES, features, rivalry, timing_s
from obspy_waveloc.signal.onsets import find_onsets

from .cases import cases

FIELD_BLUR, PICK_BLUR, EXACT_BLUR = 0.025, 0.002, 0.003  # of a known time, as shares of the travel time
ALONE = 0.25  # the weight of a vertical that is shown again without its horizontals
QUIET = 0.5  # and of records with no event, which set the odds' own size
RIDGE = 1e-3


@dataclass(frozen=True)
class Example:
    """The onsets of one path."""

    phase: str
    weight: float
    features: np.ndarray
    spreads_s: np.ndarray
    lags_s: np.ndarray  # after the known arrival
    blur_s: float  # of that
    travel_s: float
    branches_s: np.ndarray
    window_s: float
    delta_s: float
    span_s: float
    field: bool


def examples(group):
    """Give a group's paths. A field set weighs as the fourth root of its number of events."""
    events = cases(group)
    weight = (1 if events[0].first_arrivals_s else len(events) ** 0.25) / len(events)
    rows = [each for case in events for each in _examples(case, weight)]
    for case in events:
        noise = case.noise if case.first_arrivals_s else case.stream.slice(None, case.reference.time)
        # An arrival that is known to be unseen is one that lies far from every onset.
        quiet = _examples(replace(case, stream=noise, picks={}), QUIET * weight, heard=False)
        rows += [replace(each, lags_s=each.lags_s + 1e4 * each.window_s) for each in quiet]
    return rows


def _examples(case, weight, heard=True):
    stations = StationIndex(case.inventory)
    intake = Intake(case.stream, stations, wl.Settings(), case.reference.time, case.tolerance_s)
    library = case.solver.green_library(intake.asked(True), intake.region)
    origin_s = case.reference.time - intake.reference
    paths = intake.paths(library, intake.span_s(library, origin_s))
    energies = Energies.of(paths, wl.Settings())
    onsets = [find_onsets(energies.pair(path)[0]) for path in paths]
    if case.first_arrivals_s:
        travel_s = np.array([case.first_arrivals_s[p.receiver.codes[1], p.phase] for p in paths])
        blurs_s = EXACT_BLUR * travel_s
        # The made-up digitiser lags by a sample.
        arrivals_s = origin_s + travel_s + case.stream[0].stats.delta
    else:
        (travel_s,) = paths.travel_times_s(library.frame.position(case.reference)[None])
        blurs_s = FIELD_BLUR * np.hypot(travel_s, min(paths.scale_s, 3))
        arrivals_s, picked = origin_s + travel_s, np.zeros(len(paths), bool)
        for n, path in enumerate(paths):
            if time := case.picks.get((path.receiver.codes[1], path.phase)):
                arrivals_s[n], picked[n] = time - intake.reference, True
        blurs_s[picked] *= PICK_BLUR / FIELD_BLUR
        for rows in picked, ~picked:
            arrivals_s[rows] += _clock_s(paths, onsets, rows, arrivals_s, blurs_s)
    (branches_s,) = paths.branches_s(library.frame.position(case.reference)[None])
    shares = weight * paths.shares(np.ones(len(paths))) / len(paths.leaders)
    for n, (path, found) in enumerate(zip(paths, onsets, strict=True)):
        own, other = energies.pair(path)
        span_s = own.values.size * own.delta_s
        lags_s = found.times_s - arrivals_s[n]
        rest = found.spreads_s, lags_s, blurs_s[n], travel_s[n], branches_s[paths.arrivals[n]]
        rest = *rest, own.window_s, own.delta_s, span_s, not case.first_arrivals_s
        if not heard or own.start_s < arrivals_s[n] < own.start_s + span_s:
            yield Example(path.phase, shares[n], features(found, own, other), *rest)
            if other is not own:
                lone = own if path.phase == "P" else other
                found = found if lone is own else find_onsets(lone)
                rest = found.spreads_s, found.times_s - arrivals_s[n], *rest[2:5]
                rest += lone.window_s, lone.delta_s, span_s, not case.first_arrivals_s
                yield Example(path.phase, ALONE * shares[n], features(found, lone, lone), *rest)


def _clock_s(paths, onsets, rows, arrivals_s, blurs_s):
    """Give the steady error of some known times: the shift that best aligns strong P onsets."""
    shifts_s = min(0.2 * paths.scale_s, 1) * np.linspace(-1, 1, 401)
    total = -1e-3 * np.abs(shifts_s)
    for n in np.flatnonzero(rows & (paths.phases == "P")):
        misses = (onsets[n].times_s - arrivals_s[n] - shifts_s[:, None]) / blurs_s[n]
        total += np.log1p(np.exp(-(misses**2) / 2) @ onsets[n].rises ** 2 / 10)
    return shifts_s[np.argmax(total)]


@njit
def _terms(lags_s, errors_s, blurs_s, travel_s, branches_s):
    """Sum L's terms for unit odds: those on time, and the later ones."""
    sums, terms = np.zeros((len(lags_s), 2)), np.empty((TERMS, 5))
    for k in range(len(lags_s)):
        set_terms(errors_s[k], blurs_s[k], travel_s[k], branches_s[k], terms)
        for first, later, _, lag_s, variance_s2 in terms:
            density = np.exp(-((lags_s[k] - lag_s) ** 2) / (2 * variance_s2))
            density /= np.sqrt(2 * np.pi * variance_s2)
            sums[k, 0], sums[k, 1] = sums[k, 0] + first * density, sums[k, 1] + later * density
    return sums


class Objective:
    """The mean information, in nats, that some examples' onsets give about their arrival times."""

    def __init__(self, rows):
        counts = [len(row.spreads_s) for row in rows]
        self._weights = np.array([row.weight for row in rows])
        self._weights /= self._weights.sum()
        self._owners = np.repeat(np.arange(len(rows)), counts)
        self._features = np.concatenate([row.features for row in rows])

        def each(name):
            values = [getattr(row, name) for row in rows]
            return np.concatenate(values) if np.ndim(values[0]) else np.repeat(values, counts)

        self._windows = each("window_s") / each("span_s")
        self._places = each("lags_s") / each("window_s") + 1e6 * self._owners
        reach_s = 10 * (each("window_s") + each("blur_s"))
        near = (each("lags_s") > -reach_s) & (each("lags_s") < reach_s + each("travel_s") / 3)
        self._near = np.flatnonzero(near)
        names = "spreads_s", "lags_s", "blur_s", "travel_s", "window_s", "delta_s"
        self._columns = [each(name)[near] for name in names]
        self._branches_s = np.array([row.branches_s for row in rows])[self._owners[near]]

    def _densities(self, timing):
        """Give each near onset's part in L for unit odds: on time, and later."""
        spreads_s, lags_s, blur_s, travel_s, window_s, delta_s = self._columns
        model = OnsetModel({}, {}, *timing)
        delays_s, own_s = timing_s(spreads_s, window_s, delta_s, model)
        return window_s[:, None] * _terms(lags_s - delays_s, own_s, blur_s, travel_s, self._branches_s)

    def __call__(self, values, timing=False):
        """Give the information, and its gradient. `values` are as `as_values` gives them."""
        raw = np.exp(np.minimum(self._features @ values[:-3].reshape(-1, 2), 40))
        rivals = 1 + rivalry(self._places, raw.sum(axis=1))
        odds = raw / rivals[:, None]
        count, near_owners = len(self._weights), self._owners[self._near]

        def at_arrival(values):
            parts = odds[self._near] * self._densities(values)
            return parts, 1 + np.bincount(near_owners, parts.sum(axis=1), count)

        parts, true = at_arrival(values[-3:])
        anywhere = 1 + np.bincount(self._owners, odds.sum(axis=1) * self._windows, count)
        slopes = -odds * (self._windows * (self._weights / anywhere)[self._owners])[:, None]
        slopes[self._near] += parts * (self._weights / true)[near_owners, None]
        slopes -= raw * rivalry(self._places, slopes.sum(axis=1) / rivals)[:, None]
        by_timing = [
            self._weights @ np.log(at_arrival(values[-3:] + step)[1] / true) / 1e-6 if timing else 0
            for step in 1e-6 * np.eye(3)
        ]
        return self._weights @ np.log(true / anywhere), np.append(self._features.T @ slopes, by_timing)


def as_values(model):
    weights = [[each.get(name, 0) for each in (model.first, model.later)] for name in FEATURES]
    return np.append(weights, [model.error, model.least_error, model.delay])


def fit(rows, start):
    """Give the model of most information, under a slight ridge on the features' weights.

    Made-up onsets are sharper than real ones, so the timing is fitted to field records alone.
    """
    ridge = np.r_[0, 0, [RIDGE] * (2 * len(FEATURES) - 2), 0, 0, 0]
    values, is_timing = as_values(start), np.arange(ridge.size) >= ridge.size - 3
    field, everything = Objective([row for row in rows if row.field]), Objective(rows)

    def loss(some, objective, free):
        values[free] = some
        nats, gradient = objective(values, timing=free[-1])
        return ridge @ values**2 - nats, (2 * ridge * values - gradient)[free]

    for stage in [(field, is_timing), (everything, ~is_timing)] * 2:
        values[stage[1]] = minimize(loss, values[stage[1]], stage, jac=True, tol=2e-4).x
    first, later = (
        dict(zip(FEATURES, each.round(2).tolist(), strict=True))
        for each in values[:-3].reshape(-1, 2).T
    )
    return OnsetModel(first, later, *values[-3:].round(2).tolist())
