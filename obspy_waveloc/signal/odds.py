"""How likely each onset is to be a phase's first arrival, and how sharp it is.

    odds = window · exp(Σ weight · feature) / (1 + crowding)

P rises out of noise, and more on the vertical. S rises out of P's coda, more on the horizontals,
and to the record's peak. The features measure such things, and the weights are fitted.
"""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from .. import calibration
from ..compiling import compiled, inner
from .candidates import Candidates
from .constants import CUSHION, ERROR_BY_SPREAD, LEAST_ERRORS, LONG, MOST_ODDS, NEGLIGIBLE
from .onsets import Energy, Onsets
from .series import log

# A level is the log of a mean energy.
FEATURES = (
    "constant",
    "rise",  # the log of the onset's rise
    "rise squared",
    "gain",  # the level just after, less that just before
    "long gain",
    "level before",
    "level long before",
    "other level before",  # "other" is the sensor's other orientation
    "gain over other",
    "level over other",
    "lasting",  # the level well after, less that just after
    "below peak",  # the level after, less the highest in the record
    "peak",  # that highest level
    "greater just before",  # by how much the greatest rise in that span tops this one
    "greater before",
    "greater just after",
    "greater after",
    "alone",  # 1 if the sensor has no other orientation
)
_GAIN, _GREATER_BEFORE = FEATURES.index("gain"), FEATURES.index("greater just before")
_GREATER_AFTER = FEATURES.index("greater just after")
_Sums = tuple[np.ndarray, float, float]  # an `Energy`'s, with its start (s) and its rate (Hz)
_in_order = itemgetter(*FEATURES)
_WHOLE_S = float(np.finfo(np.float32).max)  # the compiled loops know no infinity


def features(
    onsets: Onsets,
    own: Energy,
    other: Energy,
    reach_s: float = np.inf,
    stops_s: Sequence[float] = (),
) -> np.ndarray:
    """Give the `FEATURES` of the onsets on `own`, shape (onsets, features).

    The peak is sought within a reach. Nothing looks ahead past any of `stops_s`, where the waves of
    another event begin.
    """
    stops = np.array([*sorted(stops_s), _WHOLE_S])
    times_s, reach_s = onsets.times_s, min(reach_s, _WHOLE_S)
    ends_s = stops[stops.searchsorted(times_s)]
    energies = [(each.sums, each.start_s, 1 / each.delta_s) for each in (own, other)]
    rows = _features(times_s, onsets.rises, ends_s, own.window_s, reach_s, *energies)
    rows[-1] = other is own
    return rows.T


def errors_s(onsets: Onsets, energy: Energy, phase: str) -> np.ndarray:
    """Give the errors of onsets' times: ``hypot(0.7 spread, least error · window, Δt / 2)``."""
    floor_s = np.hypot(LEAST_ERRORS[phase] * energy.window_s, energy.delta_s / 2)
    return np.hypot(ERROR_BY_SPREAD * onsets.spreads_s, floor_s)


def weigh(
    onsets: Onsets,
    own: Energy,
    other: Energy,
    phase: str,
    reach_s: float = np.inf,
    stops_s: Sequence[float] = (),
) -> Candidates:
    """Give the onsets on `own` as candidates for a phase. The last two are as for `features`."""
    model = calibration.IN_USE.onsets[phase]
    weights = np.array([_in_order(model.first), _in_order(model.later)])
    odds = np.exp(weights @ features(onsets, own, other, reach_s, stops_s).T)
    odds /= 1 + crowding(onsets.times_s / own.window_s, odds[0] + odds[1])
    candidates = Candidates(onsets.times_s, errors_s(onsets, own, phase), *(own.window_s * odds))
    return candidates.only(odds[0] + odds[1] > NEGLIGIBLE)


@compiled(fastmath=False)
def crowding(places: np.ndarray, odds: np.ndarray) -> np.ndarray:
    """Give the odds around each of some ascending places, in windows, over the most allowed.

        crowding_i = Σ_j odds_j · exp(-|place_i - place_j| / 6) / 3000

    So a faint onset beside a clear one counts for nothing.
    """
    sums, ahead, behind = odds.copy(), 0.0, 0.0
    for n in range(1, len(places)):
        behind = (behind + odds[n - 1]) * np.exp((places[n - 1] - places[n]) / (2 * LONG))
        ahead = (ahead + odds[-n]) * np.exp((places[-n - 1] - places[-n]) / (2 * LONG))
        sums[n] += behind
        sums[-n - 1] += ahead
    return sums / MOST_ODDS


@inner()
def _levels(
    energy: _Sums, times_s: np.ndarray, stops_s: np.ndarray, first_s: float, last_s: float
) -> np.ndarray:
    """Give the log of the mean energy between two lags; noise gives 0, as does no record."""
    sums, zero_s, rate_hz = energy
    levels, end = np.empty(len(times_s)), len(sums) - 1
    for n in range(len(times_s)):
        first = int((min(times_s[n] + first_s, stops_s[n]) - zero_s) * rate_hz + 0.5001)
        last = int((min(times_s[n] + last_s, stops_s[n]) - zero_s) * rate_hz + 0.5001)
        first, last = min(max(first, 0), end), min(max(last, 0), end)
        total = sums[np.uint64(last)] - sums[np.uint64(first)]
        levels[n] = max(total, 0.0) / (last - first) if last > first else 1.0
    for n in range(len(levels)):
        levels[n] = log((levels[n] + CUSHION) / (1 + CUSHION))
    return levels


@compiled()
def _features(
    times_s: np.ndarray,
    rises: np.ndarray,
    stops_s: np.ndarray,
    window_s: float,
    reach_s: float,
    own: _Sums,
    other: _Sums,
) -> np.ndarray:
    count = len(times_s)
    rows = np.zeros((len(FEATURES), count))
    near_s, lead_s = LONG * window_s, window_s / 2
    middle_s, far_s = 4 * near_s, 16 * near_s
    at = times_s, stops_s
    after = _levels(own, *at, 0.0, near_s)
    long_after = _levels(own, *at, 0.0, middle_s)
    well_after = _levels(own, *at, near_s, middle_s)
    just_before = _levels(own, *at, -near_s - lead_s, -lead_s)
    before = _levels(own, *at, -middle_s, -lead_s)
    long_before = _levels(own, *at, -2 * far_s, -near_s)
    other_after = _levels(other, *at, 0.0, near_s)
    other_just_before = _levels(other, *at, -near_s - lead_s, -lead_s)
    other_before = _levels(other, *at, -middle_s, -lead_s)
    logs, oldest = np.empty(count), 0
    for n in range(count):
        logs[n] = log(rises[n])
    for n, time_s in enumerate(times_s):
        while times_s[oldest] < time_s - reach_s:
            oldest += 1
        newest = np.searchsorted(times_s, min(time_s + reach_s, stops_s[n]), "right")
        peak, near = 0.0, after[oldest:newest]
        for k in range(len(near)):
            peak = max(peak, near[k])
        gain = after[n] - just_before[n]
        values = (  # in the order of FEATURES
            1.0,
            logs[n],
            logs[n] ** 2,
            gain,
            long_after[n] - before[n],
            max(before[n], 0.0),
            max(long_before[n], 0.0),
            max(other_before[n], 0.0),
            gain - other_after[n] + other_just_before[n],
            after[n] - other_after[n],
            well_after[n] - after[n],
            after[n] - peak,
            peak,
        )
        for row, value in enumerate(values):
            rows[row, n] = value
        for direction, row in (-1, _GREATER_BEFORE), (1, _GREATER_AFTER):
            k, soon, late = n + direction, 0.0, 0.0
            while 0 <= k < count and abs(times_s[k] - time_s) < far_s:
                greater = (logs[k] - logs[n]) * (times_s[k] <= stops_s[n])
                is_late = abs(times_s[k] - time_s) > middle_s
                soon, late = max(soon, greater * (not is_late)), max(late, greater * is_late)
                k += direction
            rows[row, n], rows[row + 1, n] = soon, late
    differences = rows[_GAIN:_GREATER_BEFORE].reshape(-1)  # none may make an onset certain
    for n in range(len(differences)):
        value = differences[n]
        differences[n] = np.copysign(log(abs(value) + np.sqrt(value**2 + 1)), value)  # arsinh
    return rows
