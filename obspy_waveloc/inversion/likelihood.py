"""The likelihood of an arrival time, given a path's candidates: compiled loops.

An arrival is one of the candidates, with an error that follows Student's t; or it was too faint,
and a candidate is a later phase; or it left no trace. The likelihood ratio against noise is

    1 + Σ odds · ((1 - p) · t₃(shift / σ) / σ + p · Γ₂(shift / θ) / θ)

where σ² is the candidate's own variance plus the model's. The model's σ is in proportion to the
path's *lever*, which is roughly its travel time. The synthetic sets p and θ.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

_NEAREST = 3  # candidates on each side of an arrival that count
_LATE_CHANCES = 0.2, 0.8  # p where the synthetic's main energy comes first, and where it lags
_LAG_PERIODS = 0.2  # the lag from which it is the greater
_LATE_SCALE = 0.028  # the least θ, as a share of the lever

_compiled = njit(nogil=True, cache=True, fastmath=True, error_model="numpy")


class Pool(NamedTuple):
    """All candidates, path after path, each path's in order of time."""

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray
    firsts: np.ndarray  # where each path's begin, and where the last one's end


class Forecast(NamedTuple):
    """What a trial source predicts on each path."""

    arrivals_s: np.ndarray
    levers_s: np.ndarray
    late_chances: np.ndarray  # p
    late_scales_s: np.ndarray  # θ

    @classmethod
    def of(
        cls, time_s: float, travel_s: np.ndarray, delays_s: np.ndarray | None, period_s: float
    ) -> "Forecast":
        """`delays_s` says how long after its first arrival a synthetic's main energy comes.

        Without them, no candidate is taken for a later phase.
        """
        levers = levers_s(travel_s)
        if delays_s is None:
            return cls(time_s + travel_s, levers, np.zeros(levers.size), levers)
        chances = np.interp(delays_s / period_s, (0, _LAG_PERIODS), _LATE_CHANCES)
        return cls(
            time_s + travel_s, levers, chances, np.maximum(_LATE_SCALE * levers, delays_s / 2)
        )


def levers_s(travel_s: np.ndarray) -> np.ndarray:
    """Give what the model's relative error multiplies: part is the path's, part the site's."""
    return 0.8 * travel_s + 0.2 * travel_s.sum() / travel_s.size


@_compiled
def _odds(shift_s: float, variance_s2: float, odds_s: float) -> float:
    return 0.3676 * odds_s / np.sqrt(variance_s2) / (1 + shift_s**2 / (3 * variance_s2)) ** 2


@_compiled
def _near(pool: Pool, path: int, forecast: Forecast) -> tuple[int, int, float]:
    """Give the span of a path's nearest candidates, and the odds that none is the arrival."""
    first, end = pool.firsts[path], pool.firsts[path + 1]
    arrival_s = forecast.arrivals_s[path]
    at = first + np.searchsorted(pool.times_s[first:end], arrival_s)
    otherwise, scale_s = 1.0, forecast.late_scales_s[path]
    for k in range(at, min(at + _NEAREST, end)):
        late = (pool.times_s[k] - arrival_s) / scale_s
        otherwise += forecast.late_chances[path] * pool.odds_s[k] * late * np.exp(-late) / scale_s
    return max(at - _NEAREST, first), min(at + _NEAREST, end), otherwise


@_compiled
def ratios(pool: Pool, forecast: Forecast, model_errors: np.ndarray) -> np.ndarray:
    """Give each path's likelihood ratio under each of some model errors."""
    arrivals_s, levers, late_chances, _ = forecast
    sums = np.empty((len(arrivals_s), len(model_errors)))
    for path, arrival_s in enumerate(arrivals_s):
        first, end, otherwise = _near(pool, path, forecast)
        sums[path] = otherwise
        for k in range(first, end):
            odds_s = (1 - late_chances[path]) * pool.odds_s[k]
            for m in range(len(model_errors)):
                variance_s2 = pool.errors_s[k] ** 2 + (model_errors[m] * levers[path]) ** 2
                sums[path, m] += _odds(pool.times_s[k] - arrival_s, variance_s2, odds_s)
    return sums


@_compiled
def expectations(
    pool: Pool, forecast: Forecast, model_error: float
) -> tuple[np.ndarray, np.ndarray]:
    """Give, for each path, the likeliest candidate (or -1), and four expected values.

    They are: the probability that a candidate is the arrival; the same, less what an outlier
    forfeits; the shift's precision in 1/s²; and the shift.
    """
    arrivals_s, levers, late_chances, _ = forecast
    likeliest, values = np.full(len(arrivals_s), -1), np.zeros((4, len(arrivals_s)))
    for path, arrival_s in enumerate(arrivals_s):
        first, end, total = _near(pool, path, forecast)
        belief = trust = precision = pull = best = 0.0
        for k in range(first, end):
            shift_s = pool.times_s[k] - arrival_s
            variance_s2 = pool.errors_s[k] ** 2 + (model_error * levers[path]) ** 2
            odds = _odds(shift_s, variance_s2, (1 - late_chances[path]) * pool.odds_s[k])
            student = 4 / (3 + shift_s**2 / variance_s2)
            belief += odds
            trust += odds * min(student, 1)
            precision += odds * student / variance_s2
            pull += odds * student / variance_s2 * shift_s
            if odds > best:
                best, likeliest[path] = odds, k
        total += belief
        values[:, path] = (
            belief / total,
            trust / total,
            precision / total,
            pull / (precision + 1e-30),
        )
    return likeliest, values


@_compiled
def evidence(
    pool: Pool, widths_s: np.ndarray, start_s: float, step_s: float, count: int
) -> np.ndarray:
    """Give each path's log likelihood ratio at evenly spaced times, later phases aside."""
    sums = np.ones((len(widths_s), count), np.float32)
    for path, width_s in enumerate(widths_s):
        for k in range(pool.firsts[path], pool.firsts[path + 1]):
            variance_s2 = pool.errors_s[k] ** 2 + width_s**2
            at, reach = (pool.times_s[k] - start_s) / step_s, 10 * np.sqrt(variance_s2) / step_s
            for m in range(max(0, int(at - reach)), min(count, int(at + reach) + 2)):
                sums[path, m] += _odds((m - at) * step_s, variance_s2, pool.odds_s[k])
    return np.log(sums)
