"""The likelihood of an arrival time, given a path's candidates: compiled loops.

An arrival is one of the candidates; or it was too faint, and a candidate is a later phase; or it
left no trace. With r the candidate's time less the arrival's, and t the travel time, the likelihood
ratio against a record that says nothing is

    L = 1 + Σ_j (odds · first_j + later odds · later_j) · N(r; lag_j, σ_j²)

summed over the candidates too. The terms j are the first arrival, with heavy tails; an arrival
that emerges slowly; a conversion that leads S; and the branches of the travel-time curve that a
head wave has overtaken. Each set of shares sums to 1 for every source, so none gains by predicting
more waves.

Where a head wave comes first, a share of `first` moves to the branches: that of the head waves
that this event leaves *unseen*. It is fitted from zero up, so an origin whose arrivals are on time
loses nothing by a predicted head wave, and it never applies to a user's pick.

Each term is Gaussian, so L integrates in closed form over a prediction that is itself uncertain.
"""

from typing import NamedTuple

import numpy as np

from ...compiling import compiled, inner
from ..paths import BRANCHES

# Tails about as heavy as Student's t with 4 degrees of freedom, as residuals usually have.
_TAIL_SHARE, _TAIL_WIDTH = 0.15, 3.0
# An emergent arrival is seen some per cent of its travel time late, and Lg about ten: round numbers
# for the field sets. The greater lag takes over at regional distances.
_LAGS, _LAG_SPREAD, _REGIONAL_S = (0.03, 0.1), 0.6, 25.0
_LAG_ERRORS = 2.0  # of the candidate's own, added to those lags: less late than that is on time
# The branches' share of the later odds; the spread of a branch's lag; and the lag, in σ, under
# which it is the first arrival itself. Set by the errors of depth on the elastic and field sets.
_BRANCH_SHARE, _BRANCH_SPREAD, _BRANCH_FADE = 0.5, 0.25, 1.0
# S turned to P under the station comes early, and can hide S itself. The share of the onsets of
# S that it takes was set on the elastic and field sets.
_CONVERTED = 0.15
_REACH = 4.0  # the deviations of the widest term past which a candidate is skipped
_TRIFLE = 1e-4  # and the share under which a term is
_LAG_REACH = 3.0  # and the lags; over three of its term's deviations
# The rows of `set_terms`: two on time, two emergent, the conversion, and then the branches.
ON_TIME_TERMS, _CONVERSION, _BRANCH, TERMS = 2, 4, 5, 5 + BRANCHES

# The columns of `set_terms`, and of `moments`.
OF_FIRST, OF_LATER, BY_UNSEEN, LAG, VARIANCE, COLUMNS = range(6)
ON_TIME, LATER, SLOPE, CURVATURE, SCATTER_SLOPE, SCATTER_INFORMATION, UNSEEN_SLOPE = range(7)
MOMENTS = 7


class AllCandidates(NamedTuple):
    """All candidates, path after path, each path's in order of time."""

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray
    later_odds_s: np.ndarray
    firsts: np.ndarray  # where each path's begin, and where the last one's end
    widest_s: np.ndarray  # each path's greatest error


@inner(fastmath=True, error_model="numpy", _nrt=False)
def set_terms(
    error_s: float,
    scatter_s: float,
    travel_s: float,
    lead_s: float,
    branches_s: np.ndarray,
    terms: np.ndarray,
) -> None:
    """Set a row for each of a candidate's `TERMS`, the on-time ones first.

    `lead_s` is by how much a conversion would lead the arrival, or 0 if none can. `OF_FIRST` is
    a term's share of the odds while every head wave is seen, and `BY_UNSEEN` what is added to that
    if none is.
    """
    variance_s2, total, ahead = error_s**2 + scatter_s**2, 1e-30, 0.0
    for n, lag_s in enumerate(branches_s, _BRANCH):
        distinct = lag_s**4 / (lag_s**4 + (_BRANCH_FADE**2 * variance_s2) ** 2)
        total, ahead = total + distinct, max(ahead, distinct)
        terms[n, BY_UNSEEN], terms[n, LAG] = distinct, lag_s
        terms[n, VARIANCE] = variance_s2 + (_BRANCH_SPREAD * lag_s) ** 2
    for n in range(_BRANCH, TERMS):
        terms[n, BY_UNSEEN] *= ahead / total
        terms[n, OF_FIRST], terms[n, OF_LATER] = 0.0, _BRANCH_SHARE * terms[n, BY_UNSEEN]
    converted = _CONVERTED if lead_s > 0 else 0.0
    for n, share, lag_s, width in (
        (0, (1 - converted) * (1 - _TAIL_SHARE), 0.0, 1.0),
        (1, (1 - converted) * _TAIL_SHARE, 0.0, _TAIL_WIDTH),
        (_CONVERSION, converted, -lead_s, 1.0),
    ):
        terms[n, OF_FIRST], terms[n, OF_LATER], terms[n, BY_UNSEEN] = share, 0.0, -share * ahead
        terms[n, LAG], terms[n, VARIANCE] = (
            lag_s,
            width**2 * variance_s2 + (_LAG_SPREAD * lag_s) ** 2,
        )
    for n, weight_s in (2, _REGIONAL_S), (3, travel_s):
        share = (1 - _BRANCH_SHARE * ahead) * weight_s / (travel_s + _REGIONAL_S)
        lag_s = _LAGS[n - 2] * travel_s + _LAG_ERRORS * error_s
        terms[n, OF_FIRST], terms[n, OF_LATER], terms[n, BY_UNSEEN] = 0.0, share, 0.0
        terms[n, LAG], terms[n, VARIANCE] = lag_s, variance_s2 + (_LAG_SPREAD * lag_s) ** 2


@compiled(fastmath=True, error_model="numpy", forceinline=True, _nrt=False)
def moments(
    pool: AllCandidates,
    path: int,
    predicted_s: float,
    predicted_s2: float,
    scatter_s: float,
    travel_s: float,
    lead_s: float,
    branches_s: np.ndarray,
    unseen: float,
    terms: np.ndarray,
    sums: np.ndarray,
) -> int:
    """Sum the terms of L for an arrival predicted with some variance; give the best candidate.

    `sums` gets the on-time and the later part of L, its first and second derivatives by the
    predicted time, its derivative and Fisher's information by the log of the path's scatter, and
    its derivative by the share of head waves that are unseen. `terms` is room for `set_terms`.
    """
    first, end = pool.firsts[path], pool.firsts[path + 1]
    own_s2 = _TAIL_WIDTH**2 * (pool.widest_s[path] ** 2 + scatter_s**2)
    reach_s = _REACH * np.sqrt(predicted_s2 + own_s2)
    latest_s = predicted_s + reach_s + _LAG_REACH * max(_LAGS[1] * travel_s, branches_s[-1] / 2)
    sums[:] = 0.0
    best, greatest = -1, 0.0
    for k in range(
        first
        + np.searchsorted(pool.times_s[first:end], predicted_s - reach_s - _LAG_REACH * lead_s),
        end,
    ):
        if pool.times_s[k] > latest_s:
            break
        on_time = sums[ON_TIME]
        set_terms(pool.errors_s[k], scatter_s, travel_s, lead_s, branches_s, terms)
        missable_s = pool.odds_s[k] if pool.later_odds_s[k] > 0 else 0.0
        for n in range(TERMS):
            precision = 1 / (terms[n, VARIANCE] + predicted_s2)
            shift_s = pool.times_s[k] - predicted_s - terms[n, LAG]
            square, first_arrival = shift_s**2 * precision, n < ON_TIME_TERMS
            if square < _REACH**2 * 2 and terms[n, OF_FIRST] + terms[n, OF_LATER] > _TRIFLE:
                density = np.sqrt(precision / (2 * np.pi)) * np.exp(-square / 2)
                by_unseen = density * missable_s * terms[n, BY_UNSEEN]
                value = density * pool.odds_s[k] * terms[n, OF_FIRST] + unseen * by_unseen
                value += density * pool.later_odds_s[k] * terms[n, OF_LATER]
                sums[UNSEEN_SLOPE] += by_unseen
                scattered = (_TAIL_WIDTH**2 if n == 1 else 1.0) * scatter_s**2 * precision
                sums[ON_TIME if first_arrival else LATER] += value
                sums[SLOPE] += value * shift_s * precision
                sums[CURVATURE] += value * (square - 1) * precision
                sums[SCATTER_SLOPE] += value * (square - 1) * scattered
                sums[SCATTER_INFORMATION] += value * 2 * scattered**2
        if sums[ON_TIME] - on_time > greatest:
            best, greatest = k, sums[ON_TIME] - on_time
    return best


@compiled(fastmath=True, error_model="numpy")
def evidence(
    pool: AllCandidates,
    paths: np.ndarray,
    widths_s: np.ndarray,
    start_s: float,
    step_s: float,
    count: int,
) -> np.ndarray:
    """Give log L of some paths at evenly spaced times, later phases aside.

    The terms are summed up as one Student's t with 3 degrees of freedom, of about `widths_s`.
    """
    sums = np.ones((len(paths), count), np.float32)
    for row, path in enumerate(paths):
        for k in range(pool.firsts[path], pool.firsts[path + 1]):
            spread = np.hypot(pool.errors_s[k], widths_s[row]) / step_s
            height = 2 / (np.pi * np.sqrt(3)) * pool.odds_s[k] / (spread * step_s)
            at, reach = (pool.times_s[k] - start_s) / step_s, _REACH * _TAIL_WIDTH * spread
            for m in range(max(0, int(at - reach)), min(count, int(at + reach) + 2)):
                sums[row, m] += height / (1 + ((m - at) / spread) ** 2 / 3) ** 2
    return np.log(sums)
