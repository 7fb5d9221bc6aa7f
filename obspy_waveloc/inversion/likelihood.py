"""The likelihood of an arrival time, given a path's candidates: compiled loops.

An arrival is one of the candidates; or it was too faint, and a candidate is a later phase; or it
left no trace. With r the candidate's time less the arrival's, and t the travel time, the likelihood
ratio against a record that says nothing is

    L = 1 + Σ odds · [0.9 N(r; 0, σ²) + 0.1 N(r; 0, (3σ)²)]
          + Σ later odds · Σ_j share_j · N(r; lag_j t, σ² + (0.6 lag_j t)²)

σ² is the candidate's own variance plus the path's. The later terms only add, and do not ask what
kind of wave is predicted, so an onset that is on time never loses by a faint head wave. Each term
is Gaussian, so L integrates in closed form over a prediction that is itself uncertain.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

# Tails about as heavy as Student's t with 4 degrees of freedom, which suits analysts' residuals.
_TAIL_SHARE, _TAIL_WIDTH = 0.1, 3.0
# A crustal head wave leads the direct wave by a few per cent, and Pn leads Pg by about ten.
_LAGS, _LAG_SPREAD = (0.025, 0.1), 0.6
_CROSSOVER_S = 25.0  # the travel time, about Pn's crossover, at which both lags are as likely
_REACH = 4.0  # the deviations of the widest term past which a candidate is skipped

# The columns of `moments`: sums over L's terms, with V a term's variance.
ON_TIME, LATER, SLOPE, CURVATURE, SCATTER_SLOPE, SCATTER_INFORMATION, MOMENTS = range(7)

_compiled = njit(nogil=True, cache=True, fastmath=True, error_model="numpy")


class Pool(NamedTuple):
    """All candidates, path after path, each path's in order of time."""

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray
    later_odds_s: np.ndarray
    firsts: np.ndarray  # where each path's begin, and where the last one's end
    widest_s: np.ndarray  # each path's greatest error


@_compiled
def term(number: int, variance_s2: float, travel_s: float) -> tuple[float, float, float, float]:
    """Give a term of L: its share, its mean, its variance, and the factor on σ² in that."""
    if number < 2:
        factor = _TAIL_WIDTH**2 if number else 1.0
        return _TAIL_SHARE if number else 1 - _TAIL_SHARE, 0.0, factor * variance_s2, factor
    far = travel_s / (travel_s + _CROSSOVER_S)
    lag_s = _LAGS[number - 2] * travel_s
    return far if number == 3 else 1 - far, lag_s, variance_s2 + (_LAG_SPREAD * lag_s) ** 2, 1.0


@_compiled
def moments(
    pool: Pool,
    path: int,
    predicted_s: float,
    predicted_s2: float,
    scatter_s: float,
    travel_s: float,
    sums: np.ndarray,
) -> int:
    """Sum the terms of L for an arrival predicted with some variance; give the best candidate.

    `sums` gets the on-time and the later part of L, its first and second derivatives by the
    predicted time, and its derivative and Fisher's information by the log of the path's scatter.
    """
    first, end = pool.firsts[path], pool.firsts[path + 1]
    own_s2 = _TAIL_WIDTH**2 * (pool.widest_s[path] ** 2 + scatter_s**2)
    reach_s = _REACH * np.sqrt(predicted_s2 + own_s2)
    latest_s = predicted_s + reach_s + _LAGS[1] * travel_s * (1 + _REACH * _LAG_SPREAD)
    sums[:] = 0.0
    best, greatest = -1, 0.0
    for k in range(first + np.searchsorted(pool.times_s[first:end], predicted_s - reach_s), end):
        if pool.times_s[k] > latest_s:
            break
        on_time = sums[ON_TIME]
        for number in range(4):
            share, lag_s, variance_s2, factor = term(
                number, pool.errors_s[k] ** 2 + scatter_s**2, travel_s
            )
            precision = 1 / (variance_s2 + predicted_s2)
            shift_s = pool.times_s[k] - predicted_s - lag_s
            square = shift_s**2 * precision
            if square < 2 * _REACH**2:
                odds_s = pool.odds_s[k] if number < 2 else pool.later_odds_s[k]
                value = share * odds_s * np.sqrt(precision / (2 * np.pi)) * np.exp(-square / 2)
                scattered = factor * scatter_s**2 * precision
                sums[ON_TIME if number < 2 else LATER] += value
                sums[SLOPE] += value * shift_s * precision
                sums[CURVATURE] += value * (square - 1) * precision
                sums[SCATTER_SLOPE] += value * (square - 1) * scattered
                sums[SCATTER_INFORMATION] += value * 2 * scattered**2
        if sums[ON_TIME] - on_time > greatest:
            best, greatest = k, sums[ON_TIME] - on_time
    return best


@_compiled
def evidence(
    pool: Pool, paths: np.ndarray, widths_s: np.ndarray, start_s: float, step_s: float, count: int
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
