"""How likely each onset is to be a phase's first arrival, and how sharp it is.

    odds = window · exp(Σ weight · feature) / (1 + rivalry)

P rises out of noise, and more on the vertical. S rises out of P's coda, more on the horizontals,
and to the record's peak. The features measure such things, and the weights are fitted.
"""

from collections.abc import Sequence

import numpy as np

from .. import calibration
from ..compiling import compiled, inner
from .candidates import Candidates
from .onsets import CUSHION, Energy, Onsets

# A level is the log of a mean energy. Spans are in onset windows, and each is about four times
# the last, so that some span suits any distance.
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
_GUARD, _SHORT, _MIDDLE, _FAR = 0.5, 3.0, 12.0, 50.0
# Neighbours compete, so that no one station is ever certain, and a faint onset beside a clear one
# counts for nothing. In windows; chosen among a few, by the field sets' errors.
_RIVAL_SPAN, _MOST_ODDS = 6.0, 3000.0
# An onset's error, in its spread and at least in windows. Set by the scatter about analysts' picks
# in the field sets, which cannot tell the first from half or twice itself.
_ERROR, _LEAST_ERRORS = 0.7, {"P": 0.03, "S": 0.2}
_NEGLIGIBLE = 0.02  # odds, in windows, that cannot change a likelihood by more than 2 %
_WHOLE_S = 1e9  # a reach that takes in any record; the compiled loops know no infinity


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
    stops = np.sort(np.append(stops_s, _WHOLE_S))
    grids = [np.array([each.start_s, each.delta_s]) for each in (own, other)]
    rows = _features(
        onsets.times_s,
        onsets.rises,
        stops[np.searchsorted(stops, onsets.times_s)],
        own.window_s,
        min(reach_s, _WHOLE_S),
        own.sums,
        other.sums,
        *grids,
    )
    rows[:, -1] = other is own
    return rows


def errors_s(onsets: Onsets, energy: Energy, phase: str) -> np.ndarray:
    """Give the errors of onsets' times: ``hypot(0.7 spread, least error · window, Δt / 2)``."""
    floor_s = np.hypot(_LEAST_ERRORS[phase] * energy.window_s, energy.delta_s / 2)
    return np.hypot(_ERROR * onsets.spreads_s, floor_s)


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
    weights = [[each[name] for each in (model.first, model.later)] for name in FEATURES]
    odds = np.exp(features(onsets, own, other, reach_s, stops_s) @ np.array(weights))
    odds /= 1 + rivalry(onsets.times_s / own.window_s, odds.sum(axis=1))[:, None]
    candidates = Candidates(onsets.times_s, errors_s(onsets, own, phase), *(own.window_s * odds.T))
    return candidates.only(odds.sum(axis=1) > _NEGLIGIBLE)


@compiled()
def rivalry(places: np.ndarray, odds: np.ndarray) -> np.ndarray:
    """Give the odds around each of some ascending places, in windows, over the most allowed.

    rivalry_i = Σ_j odds_j · exp(-|place_i - place_j| / 6) / 3000
    """
    sums, ahead, behind = odds.copy(), 0.0, 0.0
    for n in range(1, len(places)):
        behind = (behind + odds[n - 1]) * np.exp((places[n - 1] - places[n]) / _RIVAL_SPAN)
        ahead = (ahead + odds[-n]) * np.exp((places[-n - 1] - places[-n]) / _RIVAL_SPAN)
        sums[n] += behind
        sums[-n - 1] += ahead
    return sums / _MOST_ODDS


@inner(fastmath=True)
def _level(sums: np.ndarray, grid: np.ndarray, start_s: float, end_s: float) -> float:
    """Give the log of the mean energy between two times; noise gives 0, as does no record."""
    first = min(max(round((start_s - grid[0]) / grid[1]), 0), len(sums) - 1)
    last = min(max(round((end_s - grid[0]) / grid[1]), 0), len(sums) - 1)
    mean = max(sums[last] - sums[first], 0.0) / (last - first) if last > first else 1.0
    return np.log((mean + CUSHION) / (1 + CUSHION))


@compiled(fastmath=True)
def _features(
    times_s: np.ndarray,
    rises: np.ndarray,
    stops_s: np.ndarray,
    window_s: float,
    reach_s: float,
    own: np.ndarray,
    other: np.ndarray,
    own_grid: np.ndarray,
    other_grid: np.ndarray,
) -> np.ndarray:
    rows = np.zeros((len(times_s), len(FEATURES)))
    guard_s, short_s, middle_s = _GUARD * window_s, _SHORT * window_s, _MIDDLE * window_s
    far_s, levels, oldest = _FAR * window_s, np.empty(len(times_s)), 0
    for n, time_s in enumerate(times_s):
        levels[n] = _level(own, own_grid, time_s, min(time_s + short_s, stops_s[n]))
    for n, time_s in enumerate(times_s):
        after, peak = levels[n], 0.0
        soon_s, later_s = min(time_s + short_s, stops_s[n]), min(time_s + middle_s, stops_s[n])
        while times_s[oldest] < time_s - reach_s:
            oldest += 1
        for k in range(oldest, len(times_s)):
            if times_s[k] > min(time_s + reach_s, stops_s[n]):
                break
            peak = max(peak, levels[k])
        before = _level(own, own_grid, time_s - guard_s - short_s, time_s - guard_s)
        other_after = _level(other, other_grid, time_s, soon_s)
        other_before = _level(other, other_grid, time_s - guard_s - short_s, time_s - guard_s)
        well_before = _level(own, own_grid, time_s - middle_s, time_s - guard_s)
        rows[n, 3] = after - before
        rows[n, 4] = _level(own, own_grid, time_s, later_s) - well_before
        rows[n, 5] = max(well_before, 0.0)
        rows[n, 6] = max(_level(own, own_grid, time_s - 2 * far_s, time_s - short_s), 0.0)
        rows[n, 7] = max(_level(other, other_grid, time_s - middle_s, time_s - guard_s), 0.0)
        rows[n, 8] = after - before - other_after + other_before
        rows[n, 9] = after - other_after
        rows[n, 10] = _level(own, own_grid, soon_s, later_s) - after
        rows[n, 11], rows[n, 12] = after - peak, peak
        for column in range(3, 13):  # no one feature may make an onset certain
            rows[n, column] = np.arcsinh(rows[n, column])
        rows[n, 0], rows[n, 1], rows[n, 2] = 1.0, np.log(rises[n]), np.log(rises[n]) ** 2
        for direction, column in (-1, 13), (1, 15):
            k = n + direction
            while 0 <= k < len(times_s) and abs(times_s[k] - time_s) < far_s:
                span = column + (abs(times_s[k] - time_s) > middle_s)
                if rises[k] > rises[n] and times_s[k] <= stops_s[n]:
                    rows[n, span] = max(rows[n, span], np.log(rises[k] / rises[n]))
                k += direction
    return rows
