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

from ...compiling import compiled, inner
from ..paths import BRANCHES
from .constants import CONSISTENT, DISCREPANT, EMERGENT_LAG, LAG_SPREAD, OUTLYING, RARE

# The rows of `set_terms`, its columns, and those of `moments`.
CORE, TAIL, EMERGENT, CONVERSION, FIRST_BRANCH = range(5)
OF_FIRST, OF_LATER, BY_UNSEEN, LAG, VARIANCE, COLUMNS = range(6)
ON_TIME, LATER, SLOPE, CURVATURE, SCATTER_SLOPE, SCATTER_INFORMATION, UNSEEN_SLOPE, MOMENTS = range(
    8
)
TERMS = FIRST_BRANCH + BRANCHES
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


@inner(fastmath=True, error_model="numpy", _nrt=False)
def set_terms(
    error_s: float,
    scatter_s: float,
    travel_s: float,
    lead_s: float,
    branches_s: np.ndarray,
    terms: np.ndarray,
) -> None:
    """Set a row for each of a candidate's `TERMS`.

    `lead_s` is by how much a conversion would lead the arrival, or 0 if none can. `OF_FIRST` is
    a term's share of the odds while every head wave is seen, and `BY_UNSEEN` what is added to that
    if none is. A branch of lag u is distinct from the first arrival by ``u⁴ / (u⁴ + σ⁴)``, and
    distinct branches take half of the later odds.
    """
    variance_s2 = error_s**2 + scatter_s**2
    total, overtaken = 1e-30, 0.0
    for n, lag_s in enumerate(branches_s, FIRST_BRANCH):
        distinct = lag_s**4 / (lag_s**4 + variance_s2**2)
        terms[n, BY_UNSEEN], terms[n, LAG] = distinct, lag_s
        total += distinct
        overtaken = max(overtaken, distinct)
    for n in range(FIRST_BRANCH, TERMS):
        terms[n, BY_UNSEEN] *= overtaken / total
        terms[n, OF_FIRST], terms[n, OF_LATER] = 0.0, terms[n, BY_UNSEEN] / 2
    converted = OUTLYING if lead_s > 0 else 0.0
    for n, of_first, of_later, lag_s in (
        (CORE, (1 - converted) * (1 - OUTLYING), 0.0, 0.0),
        (TAIL, (1 - converted) * OUTLYING, 0.0, 0.0),
        (EMERGENT, 0.0, 1 - overtaken / 2, EMERGENT_LAG * travel_s + CONSISTENT * error_s),
        (CONVERSION, converted, 0.0, -lead_s),
    ):
        terms[n, OF_FIRST], terms[n, OF_LATER] = of_first, of_later
        terms[n, BY_UNSEEN], terms[n, LAG] = -of_first * overtaken, lag_s
    for n in range(TERMS):
        terms[n, VARIANCE] = variance_s2 + (LAG_SPREAD * terms[n, LAG]) ** 2
    terms[TAIL, VARIANCE] *= DISCREPANT**2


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
    early_s = predicted_s - DISCREPANT * lead_s
    late_s = predicted_s + DISCREPANT * max(EMERGENT_LAG * travel_s, branches_s[-1])
    base_s2 = predicted_s2 + (DISCREPANT * scatter_s) ** 2
    reach_s = _REACH * np.sqrt(base_s2 + (DISCREPANT * pool.widest_s[path]) ** 2)
    sums[:] = 0.0
    best, greatest = -1, 0.0
    for k in range(first + np.searchsorted(pool.times_s[first:end], early_s - reach_s), end):
        if pool.times_s[k] > late_s + reach_s:
            break
        away_s = max(early_s - pool.times_s[k], pool.times_s[k] - late_s, 0.0)
        if 2 * away_s**2 > _REACH**2 * (base_s2 + (DISCREPANT * pool.errors_s[k]) ** 2):
            continue
        before = sums[ON_TIME]
        set_terms(pool.errors_s[k], scatter_s, travel_s, lead_s, branches_s, terms)
        missable_s = pool.odds_s[k] if pool.later_odds_s[k] > 0 else 0.0
        for n in range(TERMS):
            shift_s = pool.times_s[k] - predicted_s - terms[n, LAG]
            variance_s2 = terms[n, VARIANCE] + predicted_s2
            if shift_s**2 < _REACH**2 * variance_s2 and terms[n, OF_FIRST] + terms[n, OF_LATER] > 0:
                precision = 1 / variance_s2
                square = shift_s**2 * precision
                density = np.sqrt(precision / (2 * np.pi)) * np.exp(-square / 2)
                by_unseen = density * missable_s * terms[n, BY_UNSEEN]
                value = density * pool.odds_s[k] * terms[n, OF_FIRST] + unseen * by_unseen
                value += density * pool.later_odds_s[k] * terms[n, OF_LATER]
                scattered = (DISCREPANT**2 if n == TAIL else 1.0) * scatter_s**2 * precision
                sums[ON_TIME if n <= TAIL else LATER] += value
                sums[SLOPE] += value * shift_s * precision
                sums[CURVATURE] += value * (square - 1) * precision
                sums[SCATTER_SLOPE] += value * (square - 1) * scattered
                sums[SCATTER_INFORMATION] += value * 2 * scattered**2
                sums[UNSEEN_SLOPE] += by_unseen
        if sums[ON_TIME] - before > greatest:
            best, greatest = k, sums[ON_TIME] - before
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
    """Give L of some paths at evenly spaced times, later phases aside.

    The terms are summed up as one Student's t with 3 degrees of freedom. With σ the hypot of a
    candidate's error and its path's width,

        L = 1 + Σ odds · 2 / (π √3 σ) · (1 + r² / 3 σ²)⁻²
    """
    sums = np.ones((len(paths), count), np.float32)
    for row, path in enumerate(paths):
        for k in range(pool.firsts[path], pool.firsts[path + 1]):
            spread = np.hypot(pool.errors_s[k], widths_s[row]) / step_s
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
