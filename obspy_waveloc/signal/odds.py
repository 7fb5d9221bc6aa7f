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
    times_s = onsets.times_s
    spans_s = stops[stops.searchsorted(times_s)], own.window_s, min(reach_s, _WHOLE_S)
    energies = ((each.sums, each.start_s, 1 / each.delta_s) for each in (own, other))
    rows = _features(times_s, onsets.rises, *spans_s, *energies)
    rows[:, -1] = other is own
    return rows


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


@compiled()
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


@inner(fastmath=True, error_model="numpy")
def _level(energy: _Sums, start_s: float, end_s: float) -> float:
    """Give the log of the mean energy between two times; noise gives 0, as does no record."""
    sums, zero_s, rate_hz = energy
    first = min(max(int((start_s - zero_s) * rate_hz + 0.5001), 0), len(sums) - 1)
    last = min(max(int((end_s - zero_s) * rate_hz + 0.5001), 0), len(sums) - 1)
    mean = max(sums[last] - sums[first], 0.0) / (last - first) if last > first else 1.0
    return np.log((mean + CUSHION) / (1 + CUSHION))


@compiled(fastmath=True, error_model="numpy")
def _features(
    times_s: np.ndarray,
    rises: np.ndarray,
    stops_s: np.ndarray,
    window_s: float,
    reach_s: float,
    own: _Sums,
    other: _Sums,
) -> np.ndarray:
    rows = np.zeros((len(times_s), len(FEATURES)))
    levels = np.empty(len(times_s))
    oldest = 0
    short_s = LONG * window_s
    middle_s = 4 * LONG * window_s
    far_s = 16 * LONG * window_s
    for n, time_s in enumerate(times_s):
        levels[n] = _level(own, time_s, min(time_s + short_s, stops_s[n]))
    for n, time_s in enumerate(times_s):
        after, peak, ahead_s = levels[n], 0.0, time_s - window_s / 2
        soon_s = min(time_s + short_s, stops_s[n])
        later_s = min(time_s + middle_s, stops_s[n])
        while times_s[oldest] < time_s - reach_s:
            oldest += 1
        for k in range(oldest, len(times_s)):
            if times_s[k] > min(time_s + reach_s, stops_s[n]):
                break
            peak = max(peak, levels[k])
        gain = after - _level(own, ahead_s - short_s, ahead_s)
        before = _level(own, time_s - middle_s, ahead_s)
        other_after = _level(other, time_s, soon_s)
        row, rise = rows[n], np.log(rises[n])
        row[0], row[1], row[2] = 1.0, rise, rise**2
        differences = (  # in the order of FEATURES
            gain,
            _level(own, time_s, later_s) - before,
            max(before, 0.0),
            max(_level(own, time_s - 2 * far_s, time_s - short_s), 0.0),
            max(_level(other, time_s - middle_s, ahead_s), 0.0),
            gain - other_after + _level(other, ahead_s - short_s, ahead_s),
            after - other_after,
            _level(own, soon_s, later_s) - after,
            after - peak,
            peak,
        )
        for column, value in enumerate(differences, _GAIN):  # none may make an onset certain
            row[column] = np.sign(value) * np.log(abs(value) + np.sqrt(value**2 + 1))  # arsinh
        for direction, column in (-1, _GREATER_BEFORE), (1, _GREATER_AFTER):
            k = n + direction
            while 0 <= k < len(times_s) and abs(times_s[k] - time_s) < far_s:
                span = column + (abs(times_s[k] - time_s) > middle_s)
                if rises[k] > rises[n] and times_s[k] <= stops_s[n]:
                    row[span] = max(row[span], np.log(rises[k]) - rise)
                k += direction
    return rows
