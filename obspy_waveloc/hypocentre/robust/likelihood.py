"""The likelihood of an arrival time, given a path's candidates: compiled loops.

An arrival is one of the candidates; or it was too faint, and a candidate is a later phase; or it
left no trace. With r the candidate's time less the arrival's, the likelihood ratio against a
record that says nothing is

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

from ...compiling import compiled, lean
from ...signal.series import decay
from .constants import CONSISTENT, DISCREPANT, EMERGENT_LAG, LAG_SPREAD, OUTLYING, RARE

# The columns of `moments`: L's on-time and later parts; its two derivatives by the predicted time;
# its derivative and Fisher's information by the log scatter; its derivative by the unseen share.
ON_TIME, LATER, SLOPE, CURVATURE, BY_SCATTER, OF_SCATTER, BY_UNSEEN, MOMENTS = range(8)
_LANES = 8  # candidates that are weighed at once: whole vectors are several times as fast
_REACH = CONSISTENT * DISCREPANT  # the deviations past which a term is left out
# That every head wave is unseen is a mishap, and even then a few are seen.
UNSEEN_COST, MOST_UNSEEN = -np.log(RARE), 1 - RARE


class AllCandidates(NamedTuple):
    """All candidates, path after path, each path's in order of time."""

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray
    later_odds_s: np.ndarray
    firsts: np.ndarray  # where each path's begin, and where the last one's end
    widest_s: np.ndarray  # each path's greatest error


Three = tuple[float, float, float]
Course = tuple[float, float, float, Three]  # a path's arguments of `terms`
# A term's share of the odds while every head wave is seen, of the later odds, and what is added to
# the first if none is; its lag (s); and the factor of its variance.
Term = tuple[float, float, float, float, float]
Sums = tuple[float, ...]
_NONE = (0.0,) * (MOMENTS - 1)


@lean
def terms(
    error_s: float, scatter_s: float, travel_s: float, lead_s: float, branches_s: Three
) -> tuple[Term, ...]:
    """Give a candidate's terms: the core, its tail, the emergent, the conversion, the branches.

    `lead_s` is by how much a conversion would lead the arrival, or 0 if none can. A branch of lag u
    is distinct from the first arrival by ``u⁴ / (u⁴ + σ⁴)``, and distinct branches take half of
    the later odds.
    """
    u, v, w = branches_s
    squared = (error_s**2 + scatter_s**2) ** 2
    a = u**4 / (u**4 + squared)
    b = v**4 / (v**4 + squared)
    c = w**4 / (w**4 + squared)
    overtaken = max(a, b, c)
    scale = overtaken / (a + b + c + 1e-30)
    converted = OUTLYING if lead_s > 0 else 0.0
    core, tail = (1 - converted) * (1 - OUTLYING), (1 - converted) * OUTLYING
    return (
        (core, 0.0, -core * overtaken, 0.0, 1.0),
        (tail, 0.0, -tail * overtaken, 0.0, DISCREPANT**2),
        (0.0, 1 - overtaken / 2, 0.0, EMERGENT_LAG * travel_s + CONSISTENT * error_s, 1.0),
        (converted, 0.0, -converted * overtaken, -lead_s, 1.0),
        (0.0, a * scale / 2, a * scale, u, 1.0),
        (0.0, b * scale / 2, b * scale, v, 1.0),
        (0.0, c * scale / 2, c * scale, w, 1.0),
    )


@compiled(forceinline=True)
def moments(
    pool: AllCandidates,
    arrivals: np.ndarray,
    predicted_s: np.ndarray,
    travel_s: np.ndarray,
    predicted_s2: np.ndarray,
    scatters_s: np.ndarray,
    leads_s: np.ndarray,
    branches_s: np.ndarray,
    unseen: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Give each path's row of `MOMENTS`, and its best candidate or -1.

    The arrays up to `travel_s` are by path, and the rest by arrival. `predicted_s2` is the variance
    of the prediction.
    """
    sums = np.zeros((len(arrivals), MOMENTS))
    best = np.full(len(arrivals), -1)
    near = np.empty((5, len(pool.times_s) + _LANES))
    for path, i in enumerate(arrivals):
        lags_s = branches_s[i, 0], branches_s[i, 1], branches_s[i, 2]
        course = scatters_s[i], travel_s[path], leads_s[i], lags_s
        count = _gather(pool, path, predicted_s[path], predicted_s2[i], course, near)
        for column, value in enumerate(_sum(near, count, predicted_s2[i], course, unseen), LATER):
            sums[path, column] = value
        greatest = 0.0
        for k in range(count):
            sums[path, ON_TIME] += near[0, k]
            if near[0, k] > greatest:
                best[path], greatest = near[4, k], near[0, k]
        sums[path, LATER] -= sums[path, ON_TIME]
    return sums, best


@lean
def _gather(
    pool: AllCandidates, path: int, at_s: float, at_s2: float, course: Course, near: np.ndarray
) -> int:
    """Count the candidates within reach. Set their shifts, errors, both odds and indices."""
    scatter_s, travel_s, lead_s, branches_s = course
    early_s = at_s - DISCREPANT * lead_s
    late_s = at_s + DISCREPANT * max(EMERGENT_LAG * travel_s, branches_s[-1])
    base_s2 = at_s2 + (DISCREPANT * scatter_s) ** 2
    reach_s = _REACH * np.sqrt(base_s2 + (DISCREPANT * pool.widest_s[path]) ** 2)
    count = 0
    for k in _between(pool, path, early_s - reach_s, late_s + reach_s):
        time_s, error_s = pool.times_s[k], pool.errors_s[k]
        own = time_s - at_s, error_s, pool.odds_s[k], pool.later_odds_s[k], float(k)
        for row, value in enumerate(own):
            near[row, count] = value
        away_s = max(early_s - time_s, time_s - late_s, 0.0)
        count += 2 * away_s**2 <= _REACH**2 * (base_s2 + (DISCREPANT * error_s) ** 2)
    for row, k in np.ndindex(4, _LANES):  # blanks fill the last vector
        near[row, count + k] = row == 1
    return count


@lean
def _between(pool: AllCandidates, path: int, first_s: float, last_s: float) -> range:
    """Give the indices of a path's candidates between two times."""
    first = pool.firsts[path]
    times_s = pool.times_s[first : pool.firsts[path + 1]]
    start = np.searchsorted(times_s, first_s)
    stop = np.searchsorted(times_s, last_s)
    return range(first + start, first + stop)


@lean
def _sum(near: np.ndarray, count: int, at_s2: float, course: Course, unseen: float) -> Sums:
    """Sum the terms of what `_gather` set. Each shift is replaced by its part that is on time."""
    sums = _NONE
    for k in range(-(-count // _LANES) * _LANES):
        own = near[0, k], near[1, k], near[2, k], near[3, k], course[0], at_s2, unseen
        # A loop over the terms would keep this one off the vectors.
        core, tail, emergent, conversion, a, b, c = terms(near[1, k], *course)
        on_time = _with(_with(_NONE, core, own), tail, own)
        later = _with(_with(on_time, emergent, own), conversion, own)
        sums = _with(_with(_with(_plus(sums, later), a, own), b, own), c, own)
        near[0, k] = on_time[0]
    return sums


@lean
def _with(sums: Sums, term: Term, candidate: tuple[float, ...]) -> Sums:
    """Add one term of one candidate to L - 1 and its five derivatives."""
    of_first, of_later, if_unseen, lag_s, factor = term
    shift_s, error_s, odds_s, later_odds_s, scatter_s, at_s2, unseen = candidate
    precision = 1 / (factor * (error_s**2 + scatter_s**2) + (LAG_SPREAD * lag_s) ** 2 + at_s2)
    square = (shift_s - lag_s) ** 2 * precision
    scattered = factor * scatter_s**2 * precision
    density = np.sqrt(precision / (2 * np.pi)) * decay(square / 2, _REACH**2 / 2)
    by_unseen = density * odds_s * (later_odds_s > 0) * if_unseen
    value = density * (odds_s * of_first + later_odds_s * of_later) + unseen * by_unseen
    by_time = value * (shift_s - lag_s) * precision, value * (square - 1) * precision
    by_scatter = value * (square - 1) * scattered, value * 2 * scattered**2
    return _plus(sums, (value, *by_time, *by_scatter, by_unseen))


@lean
def _plus(a: Sums, b: Sums) -> Sums:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4], a[5] + b[5]


@compiled()
def evidence(
    pool: AllCandidates,
    paths: np.ndarray,
    widths_s: np.ndarray,
    start_s: float,
    step_s: float,
    count: int,
) -> np.ndarray:
    """Give L of some paths at evenly spaced times, later phases aside.

    The terms are summed up as one Student's t with 3 degrees of freedom. With σ the hypot of a
    candidate's error and its path's width,

        L = 1 + Σ odds · 2 / (π √3 σ) · (1 + r² / 3 σ²)⁻²
    """
    sums = np.ones((len(paths), count), np.float32)
    for row, path in enumerate(paths):
        reach_s = 2 * _REACH * np.hypot(pool.widest_s[path], widths_s[row]) + 2 * step_s
        for k in _between(pool, path, start_s - reach_s, start_s + count * step_s + reach_s):
            spread = np.sqrt(pool.errors_s[k] ** 2 + widths_s[row] ** 2) / step_s
            height = np.float32(2 / (np.pi * np.sqrt(3)) * pool.odds_s[k] / (spread * step_s))
            at = (pool.times_s[k] - start_s) / step_s
            reach = 2 * _REACH * spread
            first = max(0, int(at - reach))
            scale = np.float32(1 / (3 * spread**2))
            near = sums[row, first : max(first, int(at + reach) + 2)]
            lead = np.float32(at - first)
            for m in range(len(near)):
                near[m] += height / (np.float32(1) + scale * (np.float32(m) - lead) ** 2) ** 2
    return sums
