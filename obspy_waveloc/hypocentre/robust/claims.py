"""What one event accounts for: its first arrivals, and the later phases and coda behind them."""

from typing import NamedTuple

import numpy as np

from ..paths import Neighbour, Paths
from .shifts import Mixture, Reading

# Ahead of a wavefront, its onsets die away over so many of its scatters. Set on the continuous
# sets, on field events scanned alone, and on swarms of planted and of summed records.
_AHEAD = 4.0
# Two onsets are one within so many of their errors, and this share of the travel time.
SAME_ONSET = 2.0, 0.01


class Claim(NamedTuple):
    """The wavefronts of one event, or of a wave from afar, on each path."""

    travel_s: np.ndarray
    times_s: np.ndarray  # of the onset that is its arrival, or else the forecast
    errors_s: np.ndarray  # of that onset; NaN where none is
    branches_s: np.ndarray  # the lags of the waves that it has overtaken, by path and branch

    @classmethod
    def of(cls, reading: Reading) -> "Claim":
        """Take each onset that is more probably the arrival than not."""
        seen = (reading.on_time + reading.later > 0.5) & (reading.errors_s > 0)
        return cls(
            reading.travel_s,
            np.where(seen, reading.times_s, reading.forecasts_s),
            np.where(seen, reading.errors_s, np.nan),
            reading.branches_s,
        )

    @classmethod
    def of_neighbour(cls, paths: Paths, neighbour: Neighbour) -> "Claim":
        """Give the claim of an event that was located on other paths, or another cut of these."""
        source, arrivals = neighbour
        place_km = paths.volume.clip(source[None, :3])
        travel_s = paths.travel_times_s(place_km)[0]
        lapses_s, errors_s = np.transpose(
            [
                arrivals.get((path.receiver.sensor, path.phase), (own_s, np.nan))
                for path, own_s in zip(paths, travel_s, strict=True)
            ]
        )
        return cls(
            travel_s, source[3] + lapses_s, errors_s, paths.branches_s(place_km)[0, paths.arrivals]
        )

    def reaches_s(self, rows: np.ndarray, errors_s: np.ndarray) -> np.ndarray:
        """Give how near to some paths' arrivals an onset with some error is the same one."""
        both_s = np.hypot(np.nan_to_num(self.errors_s)[rows], errors_s)
        return SAME_ONSET[0] * both_s + SAME_ONSET[1] * self.travel_s[rows]

    def starts_s(self, paths: Paths) -> np.ndarray:
        """Give when the first of its waves begins on each path."""
        early_s = self.times_s - self.reaches_s(np.arange(len(paths)), np.zeros(len(paths)))
        return early_s[paths.fronts].min(axis=0)

    def arrivals(self, paths: Paths, origin_s: float) -> dict:
        """Give the claim as a `Neighbour` holds it."""
        rows = zip(paths, self.times_s - origin_s, self.errors_s, strict=True)
        return {(path.receiver.sensor, path.phase): tuple(row) for path, *row in rows}


def leave(mixture: Mixture, *claims: Claim) -> Mixture:
    """Give what some claims leave to other events.

    An arrival's onset is taken, on every component of its site. Any other onset may be a later
    phase. If those come at the rate λ, an onset with the odds O against noise is left with

        O / (1 + O λ)
    """
    taken, rates_hz = np.zeros(mixture.owners.size, bool), np.zeros(mixture.owners.size)
    for claim in claims:
        same, own_hz = _explains(mixture, claim)
        taken, rates_hz = taken | same.any(axis=0), rates_hz + own_hz
    return mixture.thinned(~taken, rates_hz)


def discount(mixture: Mixture, claim: Claim) -> Mixture:
    """Give the odds that `leave` does, but with the claim's own arrivals as they were."""
    (own, other), rates_hz = _explains(mixture, claim)
    return mixture.thinned(own | ~other, rates_hz * ~own)


def _explains(mixture: Mixture, claim: Claim) -> tuple[np.ndarray, np.ndarray]:
    """Say which onsets are a claim's arrivals, on each of `Paths.fronts`; and give λ at each.

    At a lag u behind a wavefront of travel time t, whose own scatter is δ, that rate is

        λ = (the share of the paths that see the event) · exp(-u / t) / (δ + u)

    Ahead of the wavefront, it falls by a factor of e in 4 δ.
    """
    paths, error = mixture.paths, mixture.error
    claim, fronts = _by_site(paths, claim), paths.fronts[:, mixture.owners]
    times_s, errors_s = mixture.pool.times_s[:-1], mixture.pool.errors_s[:-1]
    seen, lags_s = ~np.isnan(claim.errors_s), times_s - claim.times_s[fronts]
    scatters_s = error.scatter * np.hypot(claim.travel_s, error.sites_s[paths.arrivals])
    widths_s = np.hypot(scatters_s[fronts], errors_s)
    behind_s = np.array([lags_s, *(lags_s - each[fronts] for each in claim.branches_s.T)])
    decay = np.maximum(behind_s / claim.travel_s[fronts], -behind_s / widths_s / _AHEAD)
    rates_hz = (np.exp(-decay) / (widths_s + np.abs(behind_s))).max(axis=(0, 1))
    same = seen[fronts] & (np.abs(lags_s) < claim.reaches_s(fronts, errors_s))
    return same, seen.mean() * rates_hz


def _by_site(paths: Paths, claim: Claim) -> Claim:
    """Lend a site's onset to those of its sensors that have none."""
    seen, rows = np.flatnonzero(~np.isnan(claim.errors_s)), paths.leaders.copy()
    rows[paths.arrivals[seen]] = seen
    rows = np.where(np.isnan(claim.errors_s), rows[paths.arrivals], np.arange(len(paths)))
    return Claim(*(each[rows] for each in claim))
