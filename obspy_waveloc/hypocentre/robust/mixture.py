"""The likelihood of an origin: the product over the arrivals of their mixtures of candidates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...signal.candidates import Candidates
from ..bounded_step import PLACE, TIME, Bounds
from ..paths import BRANCHES, Paths
from . import likelihood
from .constants import CLEAR_ODDS, COHERENT, DISCREPANT
from .model_error import OF_P, OF_S, SHARED, SITE, SIZES, ModelError, arrival_weights
from .priors import detection, log_background, log_prior
from .propagation import Network, Trials


@dataclass(frozen=True)
class Reading:
    """What each path says of one trial origin."""

    travel_s: np.ndarray
    branches_s: np.ndarray
    forecasts_s: np.ndarray  # the arrival's time, as the other sites and phases have it
    deviations_s: np.ndarray  # of the likeliest candidate about that
    on_time: np.ndarray  # the probability that a candidate is the arrival
    later: np.ndarray  # that one is a later phase
    times_s: np.ndarray  # of the likeliest candidate, or the predicted one
    errors_s: np.ndarray
    ratios: np.ndarray  # L
    rates_hz: np.ndarray  # of other events' later onsets, at that candidate
    discounts: np.ndarray  # the factor by which those lowered its odds
    scatters_s: np.ndarray  # what the path's and the site's own errors add to that

    @property
    def detected(self) -> np.ndarray:
        """The probability that some candidate belongs to the arrival."""
        return self.on_time + self.later


class Mixture:
    """The likelihood of an origin, given each path's candidates and the model's error.

    Arrivals whose paths from `focus_km` run together share their weight. Where other events' later
    onsets come at `rates_hz`, the candidates' odds are against those too.
    """

    def __init__(
        self,
        paths: Paths,
        pool: likelihood.AllCandidates,
        error: ModelError,
        rates_hz: np.ndarray,
        focus_km: np.ndarray | None = None,
    ) -> None:
        self.paths, self.pool, self.error = paths, pool, error
        self.rates_hz, self.focus_km = rates_hz, focus_km
        self.owners = np.repeat(np.arange(len(paths)), np.diff(pool.firsts))  # of the candidates
        self.odds_s = pool.odds_s + pool.later_odds_s
        clearest = _greatest(pool.odds_s, self.owners, paths) / paths.scale_s
        leaders = paths.leaders
        self.clear = clearest > CLEAR_ODDS  # whether each path has a clear candidate at all
        presence = clearest / (1 + clearest)
        self.shares = paths.shares(presence)
        self.weights = np.ones(leaders.size)
        if focus_km is not None:
            self.weights = arrival_weights(paths, focus_km, self.by_arrival(presence))
        self.is_s = paths.phases[leaders] == "S"  # of the arrivals
        places = paths.sites[leaders], paths.stations_km[leaders]
        self.network = Network(
            paths.arrivals, self.shares, leaders, *places, self.is_s, self.weights
        )

    @classmethod
    def of(cls, paths: Paths, candidates: Sequence[Candidates], error: ModelError) -> "Mixture":
        """Pool each path's candidates."""
        owners = np.repeat(np.arange(len(paths)), [each.times_s.size for each in candidates])
        pool = _pooled(Candidates(*np.concatenate(candidates, axis=1)), owners, paths)
        return cls(paths, pool, error, np.zeros(owners.size))

    def thinned(self, kept: np.ndarray, rates_hz: np.ndarray | float = 0.0) -> "Mixture":
        """Keep some candidates. Against later onsets at a rate λ, odds O become O / (1 + O λ)."""
        old = self.pool
        discounts = 1 / (1 + self.odds_s * rates_hz)
        odds_s = discounts * old.odds_s, discounts * old.later_odds_s
        candidates = Candidates(old.times_s, old.errors_s, *odds_s).only(kept)
        pool = _pooled(candidates, self.owners[kept], self.paths)
        return Mixture(self.paths, pool, self.error, (self.rates_hz + rates_hz)[kept])

    def by_arrival(self, values: np.ndarray) -> np.ndarray:
        """Average a value of the paths over each site's sensors."""
        return np.bincount(self.paths.arrivals, self.shares * values)

    def odds_between_s(self, first_s: np.ndarray, last_s: np.ndarray) -> np.ndarray:
        """Sum the odds of each path's candidates between two times of its own."""
        times_s = self.pool.times_s
        counts = np.diff(self.pool.firsts)
        (inside,) = np.nonzero(
            (times_s > first_s.repeat(counts)) & (times_s < last_s.repeat(counts))
        )
        return np.bincount(self.owners[inside], self.odds_s[inside], len(self.paths))

    def chances(self, reading: Reading) -> np.ndarray:
        """Give each path's mean L, less 1, for an arrival at a random time around its forecast."""
        reach_s = DISCREPANT * self.paths.scale_s
        odds_s = self.odds_between_s(reading.forecasts_s - reach_s, reading.forecasts_s + reach_s)
        return odds_s / (2 * reach_s)

    def by_chance(self, reading: Reading) -> np.ndarray:
        """Give what each arrival would add to a score if unrelated: ``ln(1 + mean L)``."""
        return np.log1p(self.by_arrival(self.chances(reading)))

    def detection(self, source: np.ndarray, reading: Reading) -> tuple[np.ndarray, float]:
        """Give each path's chance to detect a source, and the log odds of the pattern that did."""
        paths = self.paths
        detected = np.zeros(len(self.paths.sites_km))
        np.maximum.at(detected, paths.sites, reading.detected)
        distances_km = np.linalg.norm(paths.sites_km - source[PLACE], axis=1)
        chances, score = detection(distances_km / paths.nearness_km(source[None, PLACE]), detected)
        return chances[paths.sites], score

    def against_chance(self, source: np.ndarray, reading: Reading) -> float:
        """Give what turns a log likelihood into log odds against arrivals that are unrelated.

        log odds of the pattern of detection - Σ weight · ln(1 + mean L by chance)
        """
        return self.detection(source, reading)[1] - float(self.weights @ self.by_chance(reading))

    def against_later_phases(
        self, source: np.ndarray, reading: Reading, bounds: Bounds, score: float
    ) -> float:
        """Turn a score s, against unrelated arrivals, into one against later phases as well.

        The onsets of one phase may be a later wavefront of a known event, such as a reflection.
        Those come at a share c of the rate λ of later onsets, and seem to come from anywhere, with
        the density p₀. Only an origin's own prior p speaks against that, and its other phase, with
        the log odds e. So the score becomes

            -ln(exp(-s) + c λ p₀ / p · exp(-e))
        """
        seen = reading.detected > 0.5
        if not (seen.any() and (rate_hz := np.median(reading.rates_hz[seen]))):
            return score
        gains = np.log(self.by_arrival(reading.ratios / (2 - reading.discounts)))
        other_phase = max(np.bincount(self.is_s, gains - self.by_chance(reading), 2).min(), 0)
        where = self.paths, bounds, source[None]
        (anywhere,) = log_background(*where) - log_prior(*where)
        return -np.logaddexp(-score, np.log(COHERENT * rate_hz) + anywhere - other_phase)

    def start(self, sources: np.ndarray, share: float = 1.0) -> Trials:
        """Make trials, with no factors yet, that expect a share of the sites' and paths' errors."""
        count, leaders = len(sources), self.paths.leaders
        shape = count, leaders.size
        scatter = share * self.error.scatter
        travel_s = np.ascontiguousarray(self.paths.travel_times_s(sources[:, PLACE])[:, leaders])
        return Trials(
            sources=sources.copy(),
            predicted_s=np.zeros(shape),
            precisions=np.zeros(shape),
            gradients=np.zeros(shape),
            forecasts_s=np.zeros(shape),
            forecasts_s2=scatter**2 * (travel_s**2 + self.error.sites_s**2),
            branches_s=np.zeros((*shape, BRANCHES)),
            log_sizes=np.tile(np.log(share) * (np.arange(SIZES) != SHARED), (count, 1)),
            unseen=np.full(count, likelihood.MOST_UNSEEN / 2),
            steps=np.zeros((count, 4)),
            covariances=np.zeros((count, 4, 4)),
            scores=np.zeros(count),
        )

    def read(self, trials: Trials, row: int) -> Reading:
        """Give what each path says of one trial."""
        paths = self.paths
        error = self.error
        source = trials.sources[row]
        own = self.paths.arrivals
        (travel_s,) = paths.travel_times_s(source[None, PLACE])
        sizes = error.sizes * np.exp(trials.log_sizes[row])
        predicted_s = source[TIME] + travel_s
        scatters_s = np.hypot(travel_s[paths.leaders], error.ground_s)
        scatters_s *= np.where(self.is_s, sizes[OF_S], sizes[OF_P])
        forecasts_s = predicted_s + trials.forecasts_s[row, own]
        variances_s2, branches_s = trials.forecasts_s2[row], trials.branches_s[row]
        by_path = own, forecasts_s, travel_s.copy()
        by_arrival = variances_s2, scatters_s, error.leads_s, branches_s
        sums, best = likelihood.moments(self.pool, *by_path, *by_arrival, trials.unseen[row])

        def of_best(values: np.ndarray) -> np.ndarray:
            return np.where(best < 0, 0.0, values[best] if values.size else 0.0)

        on_time, later = sums[:, likelihood.ON_TIME], sums[:, likelihood.LATER]
        ratios = 1 + on_time + later
        errors_s = of_best(self.pool.errors_s)
        return Reading(
            travel_s=travel_s,
            branches_s=branches_s[own],
            forecasts_s=forecasts_s,
            deviations_s=np.sqrt((variances_s2 + scatters_s**2)[own] + errors_s**2),
            on_time=on_time / ratios,
            later=later / ratios,
            times_s=np.where(best < 0, predicted_s, of_best(self.pool.times_s)),
            errors_s=errors_s,
            ratios=ratios,
            rates_hz=of_best(self.rates_hz),
            discounts=1 - of_best(self.rates_hz) * of_best(self.odds_s),
            scatters_s=np.hypot(scatters_s, sizes[SITE] * error.sites_s)[own],
        )


def _pooled(candidates: Candidates, owners: np.ndarray, paths: Paths) -> likelihood.AllCandidates:
    firsts = np.searchsorted(owners, np.arange(len(paths) + 1))
    widest_s = _greatest(candidates.errors_s, owners, paths)
    return likelihood.AllCandidates(*candidates, firsts, widest_s)


def _greatest(values: np.ndarray, owners: np.ndarray, paths: Paths) -> np.ndarray:
    """Give the greatest of each path's values, or 0."""
    greatest = np.zeros(len(paths))
    np.maximum.at(greatest, owners, values)
    return greatest
