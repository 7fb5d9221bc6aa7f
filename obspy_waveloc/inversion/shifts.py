"""Shift, select and step: fit an origin to the candidate arrivals of all paths.

Each path's arrival is one of its candidates, or none of them. Expectation-maximisation of that
mixture makes the paper's three moves: the likeliest candidate gives the path's *shift*, its
probability and Student's t weight *select* the receivers, and a Gauss-Newton *step* follows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..signal.candidates import Candidates
from . import likelihood
from .paths import Paths
from .steps import Bounds, Step, bounded_step

USED = 0.25  # the trust from which a shift is reported as a pick
MODEL_ERRORS = np.geomspace(0.0005, 0.12, 25)  # those tried, as shares of the travel time

_MAX_STEPS = 30
_NEARNESS = 3.0  # the power of distance by which detected events grow rarer
_ERROR_SPREAD = 1.0  # of the log of the model's error around what is expected


@dataclass(frozen=True)
class Fit:
    """An origin, and what each path says of it."""

    source: np.ndarray  # x, y, depth (km) and origin time (s)
    arrivals_s: np.ndarray  # predicted
    kernels: np.ndarray  # the arrivals' derivatives by `source`
    shifts_s: np.ndarray  # observed less predicted, for the likeliest candidate
    pick_errors_s: np.ndarray
    trust: np.ndarray  # 0 to 1: that the shift belongs to this origin
    weights: np.ndarray  # in the step, 1/s²
    model_error: float  # as the residuals show it, a share of the travel time
    score: float  # log of the likelihood over that of noise alone
    history: tuple[Step, ...]
    support: float = 0.0  # the same for a mean path, with no allowance for the unknowns


class Mixture:
    """The likelihood of an origin, given each path's candidates."""

    def __init__(
        self, paths: Paths, candidates: Sequence[Candidates], expected_error: float, onsets: bool
    ) -> None:
        self.paths, self.candidates, self._expected_error = paths, candidates, expected_error
        self._onsets = onsets  # which, unlike waveforms, may belong to a later phase
        firsts = np.cumsum([0, *(each.times_s.size for each in candidates)])
        # One more candidate, of no path, answers for a path that has none.
        times_s, errors_s, odds_s = np.concatenate([*candidates, [[np.inf], [1], [0]]], axis=1)
        self._pool = likelihood.Pool(times_s.copy(), errors_s.copy(), odds_s.copy(), firsts)
        clearest = np.array([each.odds_s.max(initial=0) for each in candidates]) / paths.scale_s
        self._votes = paths.votes(clearest / (0.2 + clearest))
        self._prior = -0.5 * (np.log(MODEL_ERRORS / expected_error) / _ERROR_SPREAD) ** 2
        # A time taken at random also meets candidates; a score counts only what exceeds that.
        rates = [
            c.odds_s.sum() / max(np.ptp(np.append(c.times_s, 0)), 10 * paths.scale_s)
            for c in candidates
        ]
        self._chance = 1 + np.array(rates)[:, None]
        self._sites_km = np.unique(paths.stations_km, axis=0)
        self._sharp_s = np.average(errors_s, weights=odds_s**2 + 1e-30)

    def without(self, fit: Fit) -> "Mixture":
        """Give the mixture of what another event leaves: all but its arrivals and early coda."""
        remaining = []
        for each, arrival_s in zip(self.candidates, fit.arrivals_s, strict=True):
            lags = (each.times_s - arrival_s) / self.paths.scale_s
            remaining.append(Candidates(*np.array(each)[:, (lags < -0.1) | (lags > 0.2)]))
        return Mixture(self.paths, remaining, self._expected_error, self._onsets)

    def evidence(self, start_s: float, step_s: float, count: int, model_error: float) -> np.ndarray:
        """Give each path's vote for an arrival at each of some evenly spaced times."""
        widths_s = model_error * likelihood.levers_s(self.paths.typical_s)
        ratios = likelihood.evidence(self._pool, widths_s, start_s, step_s, count)
        return self._votes[:, None].astype(np.float32) * ratios

    def fit(
        self,
        start: np.ndarray,
        bounds: Bounds,
        model_error: float,
        earlier: Sequence[Step] = (),
        known: Sequence[Fit] = (),
    ) -> Fit:
        """Climb from `start` to the nearest peak of the likelihood, from a first model error.

        A climb that runs into one of the `known` fits ends as that fit.
        """
        source, history, step, reach = bounds.clip(start), list[Step](), np.zeros(4), 1.0
        shaped_km, period_s = np.full(3, np.inf), 1 / self.paths.library.frequency_hz
        delays_s = None
        while True:
            travel_s, kernels = self.paths.time_kernels(source[:3])
            if self._onsets and np.linalg.norm(source[:3] - shaped_km) > 0.02 * bounds.size_km:
                shaped_km, delays_s = source[:3], self.paths.delays_s(source[:3], travel_s)
            forecast = likelihood.Forecast.of(source[3], travel_s, delays_s, period_s)
            scores, supports = self._scores(forecast, bounds.unknowns)
            likeliest_error = MODEL_ERRORS[scores.argmax()]
            if history:  # narrowing slowly keeps early guesses from freezing
                model_error = max(likeliest_error, 0.5 * model_error)
            chosen, (belief, trust, precision, shifts_s) = likelihood.expectations(
                self._pool, forecast, model_error
            )
            weights = self.paths.votes(belief) * precision
            misfit_s = np.sqrt(weights @ shifts_s**2 / (weights.sum() + 1e-30))
            history.append(Step(source, float(misfit_s), "shift"))

            previous, step = step, bounded_step(kernels, shifts_s, weights, source, bounds)
            # Across an interface the kernels jump, and full steps would swing to and fro.
            reach = reach / 2 if step[:3] @ previous[:3] < 0 else min(1.0, 1.3 * reach)
            step *= reach
            settled = weights @ (kernels @ step) ** 2 < 2e-3 and model_error == likeliest_error
            if settled or len(history) == _MAX_STEPS:
                break
            source = source + step
            for fit in known:
                if fit.weights @ (fit.kernels @ (source - fit.source)) ** 2 < 0.5:
                    return fit
        return Fit(
            source,
            forecast.arrivals_s,
            kernels,
            np.where(chosen < 0, 0.0, self._pool.times_s[chosen] - forecast.arrivals_s),
            self._pool.errors_s[chosen],
            trust,
            weights,
            float(model_error),
            float(scores.max()) + self._nearness(source[:3]),
            (*earlier, *history),
            float(supports[scores.argmax()]),
        )

    def _nearness(self, point_km: np.ndarray) -> float:
        """Give the log prior of a place: most events are small, and seen only from near."""
        distances_km = np.sort(np.linalg.norm(self._sites_km - point_km, axis=1))[:3]
        return -_NEARNESS * float(
            np.log(max(distances_km.mean() / (0.3 * self.paths.aperture_km), 1))
        )

    def _scores(
        self, forecast: likelihood.Forecast, unknowns: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give the score, and the support, under each of `MODEL_ERRORS`."""
        ratios = likelihood.ratios(self._pool, forecast, MODEL_ERRORS) / self._chance
        # Each unknown can make one residual vanish; unpenalised, a few paths would fit "exactly".
        typical_s = np.hypot(self._sharp_s, MODEL_ERRORS * forecast.levers_s.sum() / len(ratios))
        freedom = unknowns * np.log(np.minimum(typical_s / self.paths.scale_s, 1))
        total = self._votes @ np.log(ratios)
        return total + self._prior + freedom, total / self._votes.sum()
