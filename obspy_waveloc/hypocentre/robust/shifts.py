"""Shift, select and step: fit trial origins to the candidate arrivals of all paths.

These are the paper's three moves. The candidates within a path's forecast give its *shift*, their
probability *selects* the receivers, and a Gauss-Newton *step* on the kernels follows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...signal.candidates import Candidates
from ..bounded_step import Bounds, Step
from ..paths import BRANCHES, Paths
from . import likelihood
from .detection import detection
from .model_error import ModelError, arrival_weights
from .propagation import Network, Trials, propagate

# These bound the work, and were chosen for speed. Most trials settle in under ten steps.
_MOST_STEPS, _SWEEPS = 14, 3
_BRANCHED_STEPS = 0, 3  # at which the later branches, which change slowly, are found again
_SETTLED = 0.02  # a step in standard deviations, and a change of score, that count as none
_HOPELESS, _LEAST_STEPS = 25.0, 2  # a trial this far below the best score is left, after so many

# The rest are round numbers, chosen by reasoning and not fitted.
_STRIDE = 0.5  # of the distance to the nearest sites: how far a linearisation is trusted
_START_ERROR = 1.1  # of a start's times, in the sites' and paths' errors: a search is that good
_FLAT = 0.2  # of the mean precision; it only shapes the misfit that the history shows
START_UNSEEN = 0.5  # of the head waves: open to either reading
_PRESENT = 1.0  # the odds, in typical travel times, at which a sensor has half its say at a site
_CLEAR = 5.0  # the odds, in typical travel times, that steady noise seldom reaches
_AROUND = 3.0  # typical travel times: the span over which arrivals by chance are counted


@dataclass(frozen=True)
class Reading:
    """What each path says of one trial origin."""

    travel_s: np.ndarray
    kernels: np.ndarray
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


class Mixture:
    """The likelihood of an origin, given each path's candidates and the model's error.

    Arrivals whose paths from `focus_km` run together share their weight. Where other events' later
    onsets come at `rates_hz`, the candidates' odds are against those too.
    """

    def __init__(
        self,
        paths: Paths,
        candidates: Sequence[Candidates],
        error: ModelError,
        focus_km: np.ndarray | None = None,
        rates_hz: np.ndarray | None = None,
    ) -> None:
        self.paths, self.candidates, self.error, self.focus_km = paths, candidates, error, focus_km
        firsts = np.cumsum([0, *(each.times_s.size for each in candidates)])
        # One more candidate, of no path, answers for a path that has none.
        columns = np.concatenate([*candidates, [[np.inf], [1], [0], [0]]], axis=1)
        widest_s = np.array([each.errors_s.max(initial=0) for each in candidates])
        times_s, errors_s, odds_s, later_odds_s = (each.copy() for each in columns)
        self.pool = likelihood.AllCandidates(
            times_s, errors_s, odds_s, later_odds_s, firsts, widest_s
        )
        clearest = np.array([each.odds_s.max(initial=0) for each in candidates]) / paths.scale_s
        self.shares = paths.shares(clearest / (_PRESENT + clearest))
        self.clear = clearest > _CLEAR  # whether each path has a clear candidate at all
        leaders = paths.leaders
        self.weights = np.ones(leaders.size)
        if focus_km is not None:
            self.weights = arrival_weights(
                paths, focus_km, self.by_arrival(clearest / (_PRESENT + clearest))
            )
        self._network = Network(
            paths.arrivals,
            self.shares,
            leaders,
            paths.sites[leaders],
            paths.stations_km[leaders],
            (paths.phases[leaders] == "S") * 1.0,
            self.weights,
        )
        self.owners = np.repeat(np.arange(len(paths)), np.diff(firsts))  # of the candidates
        self.odds_s = (odds_s + later_odds_s)[:-1]  # of each, as a first or a later arrival
        self.rates_hz = np.zeros(self.owners.size) if rates_hz is None else rates_hz

    def odds_between_s(self, first_s: np.ndarray, last_s: np.ndarray) -> np.ndarray:
        """Sum the odds of each path's candidates between two times of its own."""
        times_s = self.pool.times_s[:-1]
        inside = (times_s > first_s[self.owners]) & (times_s < last_s[self.owners])
        return np.bincount(self.owners, self.odds_s * inside, len(self.paths))

    def chances(self, source: np.ndarray) -> np.ndarray:
        """Give each path's mean L, less 1, for an arrival at a random time around a source's."""
        arrivals_s = source[3] + self.paths.travel_times_s(source[None, :3])[0]
        reach_s = _AROUND * self.paths.scale_s
        return self.odds_between_s(arrivals_s - reach_s, arrivals_s + reach_s) / (2 * reach_s)

    def by_chance(self, source: np.ndarray) -> np.ndarray:
        """Give what each arrival would add to a score if unrelated: ``ln(1 + mean L)``."""
        return np.log1p(self.by_arrival(self.chances(source)))

    def against_chance(self, source: np.ndarray, reading: Reading) -> float:
        """Give what turns a score into log odds against arrivals that are unrelated.

        log odds of the pattern of detection - Σ weight · ln(1 + mean L by chance)
        """
        return self.detection(source, reading)[1] - float(self.weights @ self.by_chance(source))

    def detection(self, source: np.ndarray, reading: Reading) -> tuple[np.ndarray, float]:
        """Give each path's chance to detect a source, and the log odds of the pattern that did."""
        paths, detected = self.paths, np.zeros(len(self.paths.sites_km))
        np.maximum.at(detected, paths.sites, reading.on_time + reading.later)
        distances_km = np.linalg.norm(paths.sites_km - source[:3], axis=1)
        chances, score = detection(distances_km / paths.nearness_km(source[None, :3]), detected)
        return chances[paths.sites], score

    def by_arrival(self, values: np.ndarray) -> np.ndarray:
        """Average a value of the paths over each site's sensors."""
        return np.bincount(self.paths.arrivals, self.shares * values)

    def thinned(self, kept: np.ndarray, rates_hz: np.ndarray | float = 0.0) -> "Mixture":
        """Keep some candidates. Against later onsets at a rate λ, odds O become O / (1 + O λ)."""
        times_s, errors_s, *odds_s = (each[:-1] for each in self.pool[:4])
        lowered_s = (each / (1 + self.odds_s * rates_hz) for each in odds_s)
        columns = np.array([times_s, errors_s, *lowered_s])[:, kept]
        ends = np.bincount(self.owners[kept], minlength=len(self.paths)).cumsum()[:-1]
        candidates = [Candidates(*each) for each in np.split(columns, ends, axis=1)]
        return Mixture(self.paths, candidates, self.error, None, (self.rates_hz + rates_hz)[kept])

    def start(self, sources: np.ndarray, share: float = 1.0) -> Trials:
        """Make trials, with no factors yet, that expect a share of the sites' and paths' errors."""
        count, arrivals = len(sources), len(self.paths.leaders)
        travel_s = self.paths.travel_times_s(sources[:, :3])[:, self.paths.leaders]
        spread = share * _START_ERROR * self.error.scatter
        return Trials(
            sources.copy(),
            np.zeros((count, arrivals)),
            np.zeros((count, arrivals)),
            np.zeros((count, arrivals)),
            np.ascontiguousarray(spread**2 * (travel_s**2 + self.error.sites_s**2)),
            np.zeros((count, arrivals, BRANCHES)),
            np.tile(np.log([1, share, share, share]), (count, 1)),
            np.full(count, START_UNSEEN),
            np.zeros((count, 4)),
            np.zeros((count, 4, 4)),
            np.zeros(count),
        )

    def optimise(
        self, trials: Trials, bounds: Bounds, layers_km: np.ndarray | None = None
    ) -> list[list[Step]]:
        """Move each trial to its nearest peak, in place, and give the history of each.

        `layers_km` has a row for each trial: the centre and width of a Gaussian that holds its
        depth. A trial's score becomes the log of the likelihood,
        integrated over the unknowns that are free, in km and s, or averaged over its layer.
        """
        paths, count = self.paths, len(trials.sources)
        histories: list[list[Step]] = [[] for _ in range(count)]
        rows, moves, reaches = np.arange(count), np.zeros((count, 4)), np.ones(count)
        before_s = trials.sources[:, 3:] + paths.travel_times_s(trials.sources[:, :3])
        if layers_km is not None:
            trials.sources[:, 2] = np.clip(layers_km[:, 0], bounds.lower[2], bounds.upper[2])
        flat = bounds.free & [True, True, layers_km is None, True]
        for number in range(_MOST_STEPS):
            sources, earlier = trials.sources[rows], trials.scores[rows]
            travel_s, kernels = paths.time_kernels(sources[:, :3])
            kernels = np.ascontiguousarray(kernels[:, paths.leaders] * bounds.free)
            if number in _BRANCHED_STEPS:
                trials.branches_s[rows] = paths.branches_s(sources[:, :3])
            moved_s = (sources[:, 3:] + travel_s - before_s[rows])[:, paths.leaders]
            trials.gradients[rows] -= trials.precisions[rows] * moved_s
            before_s[rows] = sources[:, 3:] + travel_s

            # A prior that moves with the trial damps its steps, and is flat where they end.
            strides_km = _STRIDE * paths.nearness_km(sources[:, :3])
            widths = np.column_stack([strides_km] * 3 + [travel_s.max(axis=1)])
            offsets = np.zeros_like(widths)
            if layers_km is not None:
                offsets[:, 2], widths[:, 2] = layers_km[rows, 0] - sources[:, 2], layers_km[rows, 1]
            fixed = self._network, self.pool, self.error, _SWEEPS
            propagate(trials, rows, travel_s, kernels, offsets, widths, *fixed)
            trials.scores[rows] += np.log(np.sqrt(2 * np.pi) * widths) @ flat

            misfits_s = _rms_shifts_s(trials.precisions[rows], trials.gradients[rows])
            for row, source, misfit_s in zip(rows, sources, misfits_s.tolist(), strict=True):
                histories[row].append(Step(source, misfit_s, "shift"))

            covariances = trials.covariances[rows]
            move = bounds.confine(sources + trials.steps[rows], covariances) - sources
            errors = np.sqrt(np.einsum("nii->ni", covariances))
            # Across an interface the kernels jump, and full steps would swing to and fro.
            swings = (move * moves[rows] / errors**2).sum(axis=1) < -_SETTLED
            reaches[rows] = np.where(swings, reaches[rows] / 2, reaches[rows])
            length_km = np.linalg.norm(move[:, :3], axis=1) + 1e-30
            move *= np.minimum(reaches[rows], strides_km / length_km)[:, None]
            scores = trials.scores[rows]
            going = (np.abs(move / errors).max(axis=1) > _SETTLED) | (
                np.abs(scores - earlier) > _SETTLED
            )
            going &= (number < _LEAST_STEPS - 1) | (scores > trials.scores.max() - _HOPELESS)
            if number == _MOST_STEPS - 1 or not going.any():
                break
            rows = rows[going]
            moves[rows] = move[going]
            trials.sources[rows] += move[going]
        trials.covariances[:] *= np.outer(bounds.free, bounds.free)
        return histories

    def fit(
        self,
        trials: Trials,
        travel_s: np.ndarray,
        kernels: np.ndarray,
        offsets: np.ndarray,
        widths: np.ndarray,
        sweeps: int,
    ) -> None:
        """Score trials, in place, whose times are linear in four unknowns with Gaussian priors."""
        rows, kernels = np.arange(len(travel_s)), kernels[:, self.paths.leaders]
        travel_s, kernels, offsets, widths = map(
            np.ascontiguousarray, (travel_s, kernels, offsets, widths)
        )
        known = self._network, self.pool, self.error
        propagate(trials, rows, travel_s, kernels, offsets, widths, *known, sweeps)

    def read(self, trials: Trials, row: int) -> Reading:
        """Give what each path says of one trial."""
        paths, source = self.paths, trials.sources[row]
        (travel_s,), (kernels,) = paths.time_kernels(source[None, :3])
        _, site, of_p, of_s = self.error.sizes * np.exp(trials.log_sizes[row])
        scatter, leads_s = (
            np.where(paths.phases == "S", of_s, of_p),
            self.error.leads_s[paths.arrivals],
        )
        sites_s = self.error.sites_s[paths.arrivals]
        scatters_s = scatter * np.hypot(travel_s, self.error.own_sites_s[paths.arrivals])
        forecasts_s = source[3] + travel_s + trials.forecasts_s[row, paths.arrivals]
        variances_s2 = trials.forecasts_s2[row, paths.arrivals]
        sums = np.empty((len(paths), likelihood.MOMENTS))
        branches_s = trials.branches_s[row, paths.arrivals]
        unseen = np.full(len(paths), trials.unseen[row])
        each = zip(
            forecasts_s,
            variances_s2,
            scatters_s,
            travel_s,
            leads_s,
            branches_s,
            unseen,
            np.empty((len(paths), likelihood.TERMS, likelihood.COLUMNS)),
            sums,
            strict=True,
        )
        best = np.array([likelihood.moments(self.pool, n, *args) for n, args in enumerate(each)])
        on_time, later = sums[:, likelihood.ON_TIME], sums[:, likelihood.LATER]
        errors_s = np.where(best < 0, 0.0, self.pool.errors_s[best])
        return Reading(
            travel_s,
            kernels,
            branches_s,
            forecasts_s,
            np.sqrt(variances_s2 + scatters_s**2 + errors_s**2),
            on_time / (1 + on_time + later),
            later / (1 + on_time + later),
            np.where(best < 0, source[3] + travel_s, self.pool.times_s[best]),
            errors_s,
            1 + on_time + later,
            np.append(self.rates_hz, 0)[best],
            1 - np.append(self.rates_hz * self.odds_s, 0)[best],
            np.hypot(scatters_s, site * sites_s),
        )


def _rms_shifts_s(precisions: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """Give each trial's ``√(Σ τ (ν / τ)² / Σ τ)``. A factor that is nearly flat has no shift."""
    curved = precisions > _FLAT * precisions.mean(axis=1, keepdims=True)
    squares = np.divide(gradients**2, precisions, out=np.zeros_like(gradients), where=curved)
    return np.sqrt(squares.sum(axis=1) / ((precisions * curved).sum(axis=1) + 1e-30))


def taken(trials: Trials, rows: np.ndarray | list[int]) -> Trials:
    """Give a copy of some trials."""
    return Trials(*(each[rows] for each in trials))


def joined(*parts: Trials) -> Trials:
    """Give several sets of trials as one."""
    return Trials(*(np.concatenate(each) for each in zip(*parts, strict=True)))
