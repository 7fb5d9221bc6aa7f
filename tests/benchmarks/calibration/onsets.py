"""Fit an `OnsetModel`: the one under which a record best foretells its known arrival time.

The probability of an arrival at t, given the record, is L(t) / ∫ L dt, with L as in
robust/likelihood.py. Made-up events have exact times. A field event has its analysts' picks,
and elsewhere the times that its reference origin predicts, blurred by the model's error.
Records of noise, made up or from before an event, are known to show no arrival.
"""

from dataclasses import dataclass, replace

import numpy as np
from numba import njit
from scipy.optimize import minimize

import obspy_waveloc as wl
from obspy_waveloc.calibration import OnsetModel
from obspy_waveloc.hypocentre.cutting import cut_records
from obspy_waveloc.hypocentre.robust.constants import LAG_SPREAD
from obspy_waveloc.hypocentre.robust.likelihood import terms
from obspy_waveloc.hypocentre.robust.measures.onsets import Energies
from obspy_waveloc.hypocentre.robust.model_error import ModelError
from obspy_waveloc.io.matching import match_channels
from obspy_waveloc.network.stations import StationIndex
from obspy_waveloc.signal.odds import FEATURES, crowding, errors_s, features
from obspy_waveloc.signal.onsets import find_onsets

from .cases import cases

# The errors of known times, as shares of the travel time.
FIELD_BLUR, PICK_BLUR, EXACT_BLUR = 0.025, 0.002, 0.003
ALONE = 0.25  # the weight of a vertical that is shown again without its horizontals
QUIET = 0.5  # and of records with no event, which set the odds' own size
RIDGE = 1e-3


@dataclass(frozen=True)
class Example:
    """The onsets of one path."""

    phase: str
    weight: float
    features: np.ndarray
    places: np.ndarray  # in windows
    at_arrival: np.ndarray  # each onset's part in L there, for unit odds: as first, and as later
    anywhere: float  # its mean part over the record


def examples(group):
    """Give a group's paths. A field set weighs as the fourth root of its number of events."""
    events, rows = cases(group), []
    weight = (1 if events[0].first_arrivals_s else len(events) ** 0.25) / len(events)
    for case in events:
        noise = (
            case.noise if case.first_arrivals_s else case.stream.slice(None, case.reference.time)
        )
        rows += _examples(case, weight, heard=True)
        rows += _examples(replace(case, stream=noise), QUIET * weight, heard=False)
    return rows


def _examples(case, weight, heard):
    stations = StationIndex(case.inventory)
    rough = case.reference.time, case.tolerance_s
    matched = match_channels(case.stream, stations, wl.Settings(), *rough)
    library = case.solver.green_library(matched.receivers(with_lone_s=True), matched.region)
    origin_s = case.reference.time - matched.timing.reference
    paths = cut_records(matched, library, "PS", origin_s).paths
    energies = Energies.of(paths, wl.Settings())
    point_km = library.frame.position(case.reference)[None]
    (travel_s,), (branches_s,) = paths.travel_times_s(point_km), paths.branches_s(point_km)
    arrivals_s, blurs_s = _known_times(
        case, paths, energies, matched.timing.reference, origin_s + travel_s
    )
    leads_s = ModelError.of(paths, 1.0, waveforms=False).leads_s
    shares = weight * paths.shares(np.ones(len(paths))) / len(paths.leaders)
    for n, path in enumerate(paths):
        own, other = energies.pair(path.receiver, path.phase)
        vertical = own if path.phase == "P" else other
        views = [(own, other, 1)] + [(vertical, vertical, ALONE)] * (other is not own)
        for energy, beside, share in views:
            span_s = energy.valid.size * energy.delta_s
            if not heard or 0 < arrivals_s[n] - energy.start_s < span_s:
                onsets = find_onsets(energy)
                lags_s, own_s = onsets.times_s - arrivals_s[n], errors_s(onsets, energy, path.phase)
                course = travel_s[n], leads_s[paths.arrivals[n]], branches_s[paths.arrivals[n]]
                terms = _terms(lags_s, own_s, blurs_s[n], *course)
                yield Example(
                    path.phase,
                    share * shares[n],
                    features(onsets, energy, beside),
                    onsets.times_s / energy.window_s,
                    heard * energy.window_s * terms,
                    energy.window_s / span_s,
                )


def _known_times(case, paths, energies, reference, predicted_s):
    """Give each path's arrival time, and the error of that."""
    origin_s = case.reference.time - reference
    keys = [(path.receiver.codes[1], path.phase) for path in paths]
    if case.first_arrivals_s:
        travel_s = np.array([case.first_arrivals_s[key] for key in keys])
        lag_s = case.stream[0].stats.delta  # of the made-up digitiser
        return origin_s + travel_s + lag_s, EXACT_BLUR * travel_s
    picked = np.array([key in case.picks for key in keys])
    arrivals_s = predicted_s.copy()
    arrivals_s[picked] = [case.picks[key] - reference for key in keys if key in case.picks]
    levers_s = np.hypot(predicted_s - origin_s, min(paths.scale_s, 3))
    blurs_s = np.where(picked, PICK_BLUR, FIELD_BLUR) * levers_s
    # Picks and origin times each have a steady error: the shift that best aligns strong P onsets.
    shifts_s = min(0.2 * paths.scale_s, 1) * np.linspace(-1, 1, 401)
    totals = np.tile(-1e-3 * np.abs(shifts_s), (2, 1))
    for n, path in enumerate(paths):
        if path.phase == "P":
            onsets = find_onsets(energies.pair(path.receiver, path.phase)[0])
            misses = (onsets.times_s - arrivals_s[n] - shifts_s[:, None]) / blurs_s[n]
            totals[int(picked[n])] += np.log1p(np.exp(-(misses**2) / 2) @ onsets.rises**2 / 10)
    return arrivals_s + shifts_s[totals.argmax(axis=1)][picked.astype(int)], blurs_s


@njit
def _terms(lags_s, errors_s, blur_s, travel_s, lead_s, branches_s):
    """Sum L's terms for unit odds: those of a first arrival, and of a later one."""
    sums, branches = np.zeros((len(lags_s), 2)), (branches_s[0], branches_s[1], branches_s[2])
    for k in range(len(lags_s)):
        for first, later, _, lag_s, factor in terms(
            errors_s[k], blur_s, travel_s, lead_s, branches
        ):
            variance_s2 = factor * (errors_s[k] ** 2 + blur_s**2) + (LAG_SPREAD * lag_s) ** 2
            density = np.exp(-((lags_s[k] - lag_s) ** 2) / (2 * variance_s2))
            density /= np.sqrt(2 * np.pi * variance_s2)
            sums[k, 0], sums[k, 1] = sums[k, 0] + first * density, sums[k, 1] + later * density
    return sums


def information(rows):
    """Give the function of the weights that is the mean information in nats, and its gradient."""
    weights = np.array([row.weight for row in rows]) / sum(row.weight for row in rows)
    owners = np.repeat(np.arange(len(rows)), [len(row.places) for row in rows])
    values, places, at_arrival = (
        np.concatenate([getattr(row, name) for row in rows])
        for name in ("features", "places", "at_arrival")
    )
    places += 1e7 * owners  # no rivals across records
    anywhere = np.array([row.anywhere for row in rows])[owners, None]

    def nats(coefficients):
        raw = np.exp(np.minimum(values @ coefficients.reshape(-1, 2), 40))
        rivals = 1 + crowding(places, raw.sum(axis=1))
        total, slopes = 0, 0
        for sign, parts in (1, at_arrival), (-1, anywhere):
            parts = parts * raw / rivals[:, None]
            sums = 1 + np.bincount(owners, parts.sum(axis=1), len(rows))
            total += sign * weights @ np.log(sums)
            slopes += sign * parts * (weights / sums)[owners, None]
        slopes -= raw * crowding(places, slopes.sum(axis=1) / rivals)[:, None]
        return total, (values.T @ slopes).ravel()

    return nats


def as_vector(model):
    return np.ravel(
        [[each.get(name, 0) for each in (model.first, model.later)] for name in FEATURES]
    )


def fit(rows, start):
    """Give the model of most information, under a slight ridge on all but the constants."""
    nats, ridge = information(rows), RIDGE * (np.arange(2 * len(FEATURES)) >= 2)

    def loss(coefficients):
        value, gradient = nats(coefficients)
        return ridge @ coefficients**2 - value, 2 * ridge * coefficients - gradient

    best = minimize(loss, as_vector(start), jac=True, tol=1e-4).x.reshape(-1, 2).T.round(2)
    return OnsetModel(*(dict(zip(FEATURES, each.tolist(), strict=True)) for each in best))
