"""Shift, select and step: fit an origin to the candidate arrivals of all paths.

Each path's arrival is one of its candidates, or none of them. Expectation-maximisation of that
mixture makes the paper's three moves: the likeliest candidate gives the path's *shift*, its
probability and Student's t weight *select* the receivers, and a Gauss-Newton *step* follows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..signal.candidates import Candidates
from .paths import Paths
from .steps import Bounds, Step, bounded_step

_NEAREST = 6  # candidates of a path that a fit considers
_MAX_STEPS = 30
_MODEL_ERRORS = np.geomspace(0.0005, 0.12, 25)  # as shares of the travel time
_SEARCH_ERROR = 0.03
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
    model_error: float  # as a share of the travel time
    score: float  # log of the likelihood over that of noise alone
    history: tuple[Step, ...]


class Mixture:
    """The likelihood of an origin, given each path's candidates."""

    def __init__(
        self, paths: Paths, candidates: Sequence[Candidates], expected_error: float
    ) -> None:
        self.paths, self.candidates, self._expected_error = paths, candidates, expected_error
        # Rows are padded to one length with candidates that count for nothing.
        longest = max(_NEAREST, *(each.times_s.size for each in candidates))
        self._table = np.tile(np.array([1e9, 1.0, 0.0])[:, None, None], (1, len(paths), longest))
        for row, each in enumerate(candidates):
            self._table[:, row, : each.times_s.size] = each
        clearest = self._table[2].max(axis=1) / paths.scale_s
        self._votes = paths.votes(clearest / (0.2 + clearest))

    def evidence(self, times_s: np.ndarray) -> np.ndarray:
        """Give each path's log likelihood ratio for an arrival at some ascending times."""
        paths, odds = self.paths, np.zeros((len(self.paths), times_s.size), np.float32)
        widths_s = _SEARCH_ERROR * _levers_s(paths.travel_times_s(paths.middle_km[None])[0])
        for row, (each, width_s) in enumerate(zip(self.candidates, widths_s, strict=True)):
            errors_s = np.hypot(each.errors_s, width_s)
            spans = np.searchsorted(times_s, each.times_s + errors_s * np.array([[-10], [10]]))
            for k, near in enumerate(map(slice, *spans)):
                odds[row, near] += _odds(
                    times_s[near] - each.times_s[k], errors_s[k], each.odds_s[k]
                )
        return self._votes[:, None].astype(np.float32) * np.log1p(odds)

    def fit(
        self, start: np.ndarray, bounds: Bounds, stage: str, earlier: Sequence[Step] = ()
    ) -> Fit:
        """Climb from `start` to the nearest peak of the likelihood."""
        paths, rows = self.paths, np.arange(len(self.paths))
        source, history, step = bounds.clip(start), list[Step](), np.zeros(4)
        model_error, reach = _SEARCH_ERROR, 1.0
        while True:
            travel_s, kernels = paths.time_kernels(source[:3])
            arrivals_s, levers_s = source[3] + travel_s, _levers_s(travel_s)
            nearest = np.argpartition(np.abs(self._table[0] - arrivals_s[:, None]), _NEAREST - 1)
            times_s, picks_s, odds_s = self._table[:, rows[:, None], nearest[:, :_NEAREST]]
            shifts_s = times_s - arrivals_s[:, None]

            scores = self._scores(shifts_s, picks_s, odds_s, levers_s, bounds.unknowns)
            likeliest_error = _MODEL_ERRORS[scores.argmax()]
            if history:  # narrowing slowly keeps early guesses from freezing
                model_error = max(likeliest_error, 0.6 * model_error)
            errors_s = np.hypot(picks_s, model_error * levers_s[:, None])
            odds = _odds(shifts_s, errors_s, odds_s)
            belief = odds / (1 + odds.sum(axis=1, keepdims=True))
            student = 4 / (3 + (shifts_s / errors_s) ** 2)
            precision = belief * student / errors_s**2
            weights = paths.votes(belief.sum(axis=1)) * precision.sum(axis=1)
            mean_s = (precision * shifts_s).sum(axis=1) / (precision.sum(axis=1) + 1e-30)
            misfit_s = np.sqrt(weights @ mean_s**2 / (weights.sum() + 1e-30))
            history.append(Step(source, float(misfit_s), stage))

            previous, step = step, bounded_step(kernels, mean_s, weights, source, bounds)
            # Across an interface the kernels jump, and full steps would swing to and fro.
            reach = reach / 2 if step[:3] @ previous[:3] < 0 else min(1.0, 1.3 * reach)
            step *= reach
            settled = weights @ (kernels @ step) ** 2 < 1e-3 and model_error == likeliest_error
            if settled or len(history) == _MAX_STEPS:
                break
            source = source + step
        best = rows, odds.argmax(axis=1)
        return Fit(
            source,
            arrivals_s,
            kernels,
            shifts_s[best],
            picks_s[best],
            trust=(belief * np.minimum(student, 1)).sum(axis=1),
            weights=weights,
            model_error=float(model_error),
            score=float(scores.max()),
            history=(*earlier, *history),
        )

    def _scores(
        self,
        shifts_s: np.ndarray,
        picks_s: np.ndarray,
        odds_s: np.ndarray,
        levers_s: np.ndarray,
        unknowns: int,
    ) -> np.ndarray:
        """Give the log likelihood ratio under each of `_MODEL_ERRORS`."""
        errors_s = np.sqrt(picks_s**2 + (_MODEL_ERRORS[:, None, None] * levers_s[:, None]) ** 2)
        scores = np.log1p(_odds(shifts_s, errors_s, odds_s).sum(axis=2)) @ self._votes
        scores -= 0.5 * (np.log(_MODEL_ERRORS / self._expected_error) / _ERROR_SPREAD) ** 2
        # Each unknown can make one residual vanish; unpenalised, a few paths would fit "exactly".
        typical_s = np.hypot(np.median(picks_s.min(axis=1)), _MODEL_ERRORS * levers_s.mean())
        return scores + unknowns * np.log(np.minimum(typical_s / self.paths.scale_s, 1))


def _levers_s(travel_s: np.ndarray) -> np.ndarray:
    """Give what the model's relative error multiplies: part is the path's, part the site's."""
    return 0.8 * travel_s + 0.2 * travel_s.mean()


def _odds(shifts_s: np.ndarray, errors_s: np.ndarray, odds_s: np.ndarray) -> np.ndarray:
    """Weigh odds by the density of Student's t with 3 degrees of freedom."""
    return 0.3676 * odds_s / errors_s / (1 + (shifts_s / errors_s) ** 2 / 3) ** 2
