"""The first stage of the iteration: time shifts from the rise of each record's envelope.

Waveforms a few kilometres apart are cycles apart, so a far start cannot correlate them. Envelopes
have no cycles. Each step is the paper's all the same: a shift for each receiver and phase, a
selection of those that agree, a common shift of the origin time, and a step of the hypocentre.
The tolerance for agreement starts wide, and narrows from step to step.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logit

from ...fitting.robust import student_density
from ...hypocentre.bounded_step import DEPTH, TIME, Bounds, Step
from ..engine.constraints import HELD, freedom
from ..engine.gauss_newton import Equations, eliminate_shifts, moved, solve_step
from ..engine.problem import Trial
from .delays import FREEDOM, SEDIMENT_FRACTION, DelayModel, Selection
from .geometry import Geometry, Rays
from .onsets import OnsetTable
from .waves import PHASES, P

_PHASES = np.arange(len(PHASES))
# Tolerances are fractions of the typical travel time.
_WIDE_TOLERANCE = 0.2  # for a start that may be far off
_NARROW_TOLERANCE = 0.03  # for one that is about right
_LEAST_TOLERANCE = 0.002  # at which the stage ends
_NARROWING = 0.65  # the factor from one step's tolerance to the next
_LONGEST_STEP = 0.25  # of the typical distance to a station
_GAIN_TO_LEAVE = 1.15  # the ratio of scores by which a far solution must beat a near one
_RESTART_DEPTHS = 0.15, 0.4  # as fractions of the typical distance to a station
_GAIN_TO_RESTART = 1.0  # in the score
_UNSEEN_HEAD_WAVES = 0.25  # the fraction that is too faint to be the onset; a round number
_OUTLIER_ODDS = 0.02  # of onsets that fit no ray, over those that fit exactly; a round number
_MOST_TRIED_SHIFTS = 200  # the strongest onsets, each tried as the common shift
_SHIFTS_PER_TOLERANCE = 4  # the finest spacing of those trials
SEEN = 0.5  # the probability from which an onset counts as the arrival


def at_depth(source: np.ndarray, depth_km: float) -> np.ndarray:
    """Give a source, or a bound of one, with another depth."""
    return np.where(np.arange(source.size) == DEPTH, depth_km, source)


@dataclass(frozen=True)
class OnsetFit:
    """A source, and the onset that each station and phase has for it."""

    trial: Trial
    delays: DelayModel
    first_times_s: np.ndarray  # the travel times of the first arrivals
    overtaken: np.ndarray  # as in `Geometry`
    terms_s: np.ndarray  # known delays, by station and phase
    tolerance_s: np.ndarray  # by phase
    predicted_s: np.ndarray  # arrival times, with the delays that are known or that paths share
    times_s: np.ndarray  # of the likeliest onsets
    errors_s: np.ndarray
    probabilities: np.ndarray  # that each is the arrival
    score: float  # the log odds that the onsets are this source's, and not chance
    history: tuple[Step, ...] = ()

    @property
    def seen(self) -> np.ndarray:
        """Which arrivals have an onset."""
        return self.probabilities > SEEN

    @cached_property
    def selection(self) -> Selection:
        """Which onsets agree."""
        errors_s = np.hypot(self.errors_s, self.tolerance_s)
        return self.delays.select(self.times_s - self.predicted_s, errors_s, self.probabilities)

    def _shifted(self, rays: Rays, trial: Trial) -> Trial:
        return replace(trial, shifts_s=self.times_s - trial.source[TIME] - rays.times_s)

    def misfit(self, rays: Rays, trial: Trial, overtaken: np.ndarray) -> float:
        """Give the χ² of these onsets for another trial. Any station may be an outlier there."""
        prior = self.selection.prior(self.terms_s, np.hypot(self.errors_s, self.tolerance_s))
        own_s = prior.own_s(self._shifted(rays, trial))
        squares = np.einsum("si,sij,sj->s", own_s, prior.own_precisions, own_s)
        of_stations = -2 * np.logaddexp(-squares / 2, np.log(_OUTLIER_ODDS)).sum()
        of_head_waves = -2 * logit(_UNSEEN_HEAD_WAVES) * overtaken.sum()
        return float(of_stations + of_head_waves + trial.stretches @ trial.stretches)

    def at(self, geometry: Geometry, source: np.ndarray) -> "OnsetFit":
        """Give the same onsets for a source at another place.

        The origin time keeps the P times, and each onset takes the ray that comes nearest to it.
        """
        first, later = geometry.branches(source)
        later_s = -float(np.median((first.times_s - self.first_times_s)[:, P]))
        known_s = self.predicted_s - self.delays.rays.times_s + later_s
        travel_s = self.times_s - known_s
        nearer_s = np.abs(travel_s - first.times_s) - np.abs(travel_s - later.times_s)
        overtaken = self.seen & (nearer_s > np.hypot(self.delays.errors_s, self.errors_s))
        rays = first.where(overtaken, later)
        source = np.append(source[:TIME], self.trial.source[TIME] + later_s)
        return replace(
            self,
            trial=replace(self.trial, source=source),
            delays=replace(self.delays, rays=rays),
            first_times_s=first.times_s,
            overtaken=overtaken,
            predicted_s=known_s + rays.times_s,
        )

    def equations(self, rays: Rays, trial: Trial) -> Equations:
        """Give the normal equations of these onsets about a trial."""
        by_shift = np.broadcast_to(np.eye(len(PHASES)), (*self.times_s.shape, len(PHASES)))
        design = np.dstack([rays.gradients_s_km, by_shift])
        normals = design.swapaxes(1, 2) @ (design / self.errors_s[..., None] ** 2)
        # The shifts are set to those that were measured, so only their prior has a gradient.
        gradients = np.zeros(normals.shape[:2])
        prior = self.selection.prior(self.terms_s, self.tolerance_s)
        return eliminate_shifts(
            normals, gradients, prior, self._shifted(rays, trial), freedom(HELD)
        )

    def stepped(self, rays: Rays, trial: Trial, bounds: Bounds, longest_km: float) -> Trial:
        """Give a trial after one Gauss-Newton step toward these onsets."""
        equations = self.equations(rays, trial)
        return moved(equations, HELD, trial, solve_step(equations, trial, bounds, longest_km))


@dataclass(frozen=True)
class EnvelopeStage:
    """One event's first stage."""

    geometry: Geometry
    onsets: OnsetTable
    terms_s: np.ndarray  # known delays, by station and phase
    model_error: float
    bounds: Bounds

    def near(self, start: np.ndarray) -> OnsetFit:
        """Iterate from a start whose place and time are about right."""
        return self._iterate(start, _NARROW_TOLERANCE, shift_freely=False)

    def far(self, start: np.ndarray) -> OnsetFit:
        """Iterate from a start that may be far off, at any origin time within the bounds."""
        fit = self._iterate(start, _WIDE_TOLERANCE, shift_freely=True)
        # Later arrivals pass for the first ones of another depth, so other depths are tried too.
        fits = [fit]
        distance_km = np.median(np.hypot(fit.delays.rays.ranges_km, fit.trial.source[DEPTH]))
        for fraction in _RESTART_DEPTHS:
            source = self.bounds.clip(at_depth(fit.trial.source, fraction * distance_km))
            other = self.near(fit.at(self.geometry, source).trial.source)
            fits.append(replace(other, history=fit.history + other.history))
        best = max(fits, key=lambda each: each.score)
        return best if best.score > fit.score + _GAIN_TO_RESTART else fit

    def near_or_far(self, start: np.ndarray) -> OnsetFit:
        """Try both. A neighbouring event does not draw the source away from one that fits."""
        near, far = self.near(start), self.far(start)
        return far if far.score > _GAIN_TO_LEAVE * near.score else near

    def _iterate(self, start: np.ndarray, tolerance: float, shift_freely: bool) -> OnsetFit:
        model = DelayModel(self.geometry.to_sensors(start), _PHASES, self.model_error)
        trial = Trial(start, np.zeros(6), self.terms_s, np.zeros(model.patterns_s.shape[-1]))
        typical_s = np.median(model.rays.times_s, axis=0)
        longest_km = _LONGEST_STEP * float(np.median(np.hypot(model.rays.ranges_km, start[DEPTH])))
        if shift_freely:
            trial = trial.later(self._common_shift_s(trial, model, tolerance * typical_s))
        history = list[Step]()
        scale = 1.0
        while True:
            fit = self._select(trial, scale, tolerance * typical_s)
            weights = fit.selection.agreement
            rms_s = np.sqrt(
                np.average((fit.times_s - fit.predicted_s) ** 2, weights=weights + 1e-12)
            )
            chosen = tuple(np.flatnonzero((weights > SEEN).any(axis=1)).tolist())
            history.append(Step(trial.source if history else start, float(rms_s), "shift", chosen))
            if tolerance < _LEAST_TOLERANCE:
                return replace(fit, history=tuple(history))
            trial = fit.stepped(fit.delays.rays, trial, self.bounds, longest_km)
            # While the tolerance is wide, the residuals say nothing of the model.
            scale = fit.selection.scale if tolerance < _NARROW_TOLERANCE else 1.0
            tolerance *= _NARROWING

    def _odds(self, predicted_s: np.ndarray, spread_s: np.ndarray) -> np.ndarray:
        """Give each candidate's odds of being the arrival, against its not being seen."""
        variances_s2 = spread_s[..., None] ** 2 + self.onsets.errors_s**2
        squares = (self.onsets.times_s - predicted_s[..., None]) ** 2 / variances_s2
        return self.onsets.odds_s * student_density(squares, FREEDOM) / np.sqrt(variances_s2)

    def _common_shift_s(self, trial: Trial, model: DelayModel, tolerance_s: np.ndarray) -> float:
        """Give the shift of the origin time with which the most onsets agree."""
        predicted_s = trial.source[TIME] + model.rays.times_s + self.terms_s
        shifts_s = (self.onsets.times_s - predicted_s[..., None]).ravel()
        earliest_s = self.bounds.lower[TIME] - trial.source[TIME]
        latest_s = self.bounds.upper[TIME] - trial.source[TIME]
        odds = self.onsets.odds_s.ravel() * (shifts_s >= earliest_s) * (shifts_s <= latest_s)
        spacing_s = tolerance_s.min() / _SHIFTS_PER_TOLERANCE
        strongest_s = shifts_s[np.argsort(-odds)[:_MOST_TRIED_SHIFTS]]
        tried_s = (spacing_s * np.unique(np.round(strongest_s / spacing_s))).clip(
            earliest_s, latest_s
        )
        spread_s = np.hypot(model.errors_s, tolerance_s)
        scores = [
            np.log1p(self._odds(predicted_s + each, spread_s).sum(axis=-1)).sum()
            for each in tried_s
        ]
        return float(tried_s[np.argmax(scores)])

    def _select(self, trial: Trial, scale: float, tolerance_s: np.ndarray) -> OnsetFit:
        """Choose the likeliest onset of each station and phase, and the ray that it belongs to."""
        branches = self.geometry.branches(trial.source)
        model = DelayModel(branches[0], _PHASES, self.model_error, scale)
        known_s = trial.source[TIME] + self.terms_s + model.patterns_s @ trial.stretches
        predicted_s = known_s + np.array([each.times_s for each in branches])
        spread_s = np.hypot(model.errors_s, tolerance_s)
        on_rock = self._odds(predicted_s, spread_s)
        on_sediment = self._odds(
            predicted_s + model.sediment_s, np.hypot(spread_s, model.sediment_s)
        )
        first, later = (1 - SEDIMENT_FRACTION) * on_rock + SEDIMENT_FRACTION * on_sediment
        first *= 1 - _UNSEEN_HEAD_WAVES
        later *= _UNSEEN_HEAD_WAVES
        best = (first + later).argmax(axis=-1)[..., None]
        times_s, errors_s, as_first, as_later = (
            np.take_along_axis(each, best, -1)[..., 0]
            for each in (self.onsets.times_s, self.onsets.errors_s, first, later)
        )
        totals = 1 + (first + later).sum(axis=-1)
        probabilities = (as_first + as_later) / totals
        overtaken = (as_later > as_first) & (probabilities > SEEN)
        rays = branches[0].where(overtaken, branches[1])
        return OnsetFit(
            trial=trial,
            delays=replace(model, rays=rays),
            first_times_s=branches[0].times_s,
            overtaken=overtaken,
            terms_s=self.terms_s,
            tolerance_s=tolerance_s,
            predicted_s=known_s + rays.times_s,
            times_s=np.where(probabilities > 0, times_s, predicted_s[0]),
            errors_s=errors_s,
            probabilities=probabilities,
            score=float(np.log(totals).sum() - trial.stretches @ trial.stretches / 2),
        )
