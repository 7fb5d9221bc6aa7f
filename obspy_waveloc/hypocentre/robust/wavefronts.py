"""What one event explains: its first arrivals, and the later phases and coda behind them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..bounded_step import PLACE, TIME
from ..paths import CODA, Arrivals, Neighbour, Paths
from .constants import CONSISTENT, DISCREPANT, SAME_ONSET
from .mixture import Mixture, Reading


class Wavefronts(NamedTuple):
    """Those of one event, on each path."""

    travel_s: np.ndarray
    times_s: np.ndarray  # of the onset that is its arrival, or else the forecast
    errors_s: np.ndarray  # of that onset; NaN where none is
    branches_s: np.ndarray  # the lags of the waves that it has overtaken, by path and branch

    @classmethod
    def of(cls, reading: Reading) -> "Wavefronts":
        """Take each onset that is more probably the arrival than not."""
        seen = (reading.detected > 0.5) & (reading.errors_s > 0)
        times_s = np.where(seen, reading.times_s, reading.forecasts_s)
        errors_s = np.where(seen, reading.errors_s, np.nan)
        return cls(reading.travel_s, times_s, errors_s, reading.branches_s)

    @classmethod
    def of_neighbours(cls, paths: Paths, neighbours: Sequence[Neighbour]) -> list["Wavefronts"]:
        """Give those of events that were located on other paths, or on another cut of these."""
        if not neighbours:
            return []
        places_km = paths.volume.clip(np.array([each.source[PLACE] for each in neighbours]))
        predicted = paths.travel_times_s(places_km), paths.branches_s(places_km)[:, paths.arrivals]
        fronts = []
        for (source, arrivals), travel_s, branches_s in zip(neighbours, *predicted, strict=True):
            pairs = zip(paths.keys, travel_s.tolist(), strict=True)
            lapses_s, errors_s = np.transpose([arrivals.get(key, (s, np.nan)) for key, s in pairs])
            fronts.append(cls(travel_s, source[TIME] + lapses_s, errors_s, branches_s))
        return fronts

    @property
    def seen(self) -> np.ndarray:
        """Which paths have an onset."""
        return ~np.isnan(self.errors_s)

    def reaches_s(self, rows: np.ndarray | slice, errors_s: np.ndarray | float) -> np.ndarray:
        """Give how near to some paths' arrivals an onset with some error is the same one."""
        both_s = np.sqrt(np.fmax(self.errors_s, 0)[rows] ** 2 + errors_s**2)
        return CONSISTENT * both_s + SAME_ONSET * self.travel_s[rows]

    def starts_s(self, paths: Paths) -> np.ndarray:
        """Give when the first of its waves begins on each path."""
        return (self.times_s - self.reaches_s(slice(None), 0.0))[paths.fronts].min(axis=0)

    def arrivals(self, paths: Paths, origin_s: float) -> Arrivals:
        """Give them as a `Neighbour` holds them."""
        pairs = zip((self.times_s - origin_s).tolist(), self.errors_s.tolist(), strict=True)
        return dict(zip(paths.keys, pairs, strict=True))


def unassociated(mixture: Mixture, *events: Wavefronts) -> Mixture:
    """Give the onsets that some events leave to others.

    An arrival's onset is taken, on every component of its site. Any other onset may be a later
    phase. If those come at the rate λ, an onset with the odds O against noise is left with

        O / (1 + O λ)
    """
    taken = np.zeros(mixture.owners.size, bool)
    rates_hz = np.zeros(mixture.owners.size)
    for fronts in events:
        same, own_hz = _explained(mixture, fronts)
        taken, rates_hz = taken | same.any(axis=0), rates_hz + own_hz
    return mixture.thinned(~taken, rates_hz)


def with_coda_discounted(mixture: Mixture, fronts: Wavefronts) -> Mixture:
    """Give the odds that `unassociated` does, but with the event's own arrivals as they were."""
    (own, other), rates_hz = _explained(mixture, fronts)
    return mixture.thinned(own | ~other, rates_hz * ~own)


def _explained(mixture: Mixture, fronts: Wavefronts) -> tuple[np.ndarray, np.ndarray]:
    """Say which onsets are an event's arrivals, on each of `Paths.fronts`; and give λ at each.

    At a lag u behind a wavefront of travel time t, whose own scatter is δ, that rate is

        λ = (the share of the paths that see the event) · exp(-u / t) / (δ + u)

    Ahead of the wavefront, it falls by a factor of e in 3 δ. Past the coda it is left out.
    """
    paths, error, pool = mixture.paths, mixture.error, mixture.pool
    fronts = _by_site(paths, fronts)
    lapses = (pool.times_s - (fronts.times_s - fronts.travel_s).mean()) / fronts.travel_s.max()
    (near,) = np.nonzero((lapses > -1) & (lapses < CODA))
    times_s, errors_s = pool.times_s[near], pool.errors_s[near]
    rows = paths.fronts[:, mixture.owners[near]]
    lags_s = times_s - fronts.times_s[rows]
    scatters_s2 = error.scatter**2 * (fronts.travel_s**2 + error.sites_s[paths.arrivals] ** 2)
    widths_s = np.sqrt(scatters_s2[rows] + errors_s**2)
    behind_s = np.array([lags_s, *(lags_s - each[rows] for each in fronts.branches_s.T)])
    decay = np.maximum(behind_s / fronts.travel_s[rows], behind_s / (-DISCREPANT * widths_s))
    same = np.zeros((2, pool.times_s.size), bool)
    rates_hz = np.zeros(pool.times_s.size)
    rates_hz[near] = (np.exp(-decay) / (widths_s + np.abs(behind_s))).max(axis=(0, 1))
    same[:, near] = fronts.seen[rows] & (np.abs(lags_s) < fronts.reaches_s(rows, errors_s))
    return same, fronts.seen.mean() * rates_hz


def _by_site(paths: Paths, fronts: Wavefronts) -> Wavefronts:
    """Lend a site's onset to those of its sensors that have none."""
    seen = np.flatnonzero(fronts.seen)
    lenders = paths.leaders.copy()
    lenders[paths.arrivals[seen]] = seen
    rows = np.where(fronts.seen, np.arange(len(paths)), lenders[paths.arrivals])
    return Wavefronts(*(each[rows] for each in fronts))
