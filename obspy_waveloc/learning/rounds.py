"""Measure, fit and measure again, until the model settles; then check it on events left out."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import LocationError
from ..execution.store import Result
from ..models.doubts import DoubtedModel, Key, Lessons
from ..models.layered import LayeredModel
from ..models.sideways import wavenumbers
from ..network.frames import aperture_km, frame_around
from ..network.receivers import Place, in_frame
from ..signal.records import runs_of
from ..solvers.finite_difference.flattening import curvature_under
from .corrections import ml_corrections
from .joint import JointFit
from .layers import Layers
from .measuring import as_onsets, most_instructive, places_of, residuals_s, teaches
from .unknowns import Unknowns

_log = logging.getLogger(__name__)

# From a model (None for the start) and the events' names to their results.
Measurer = Callable[[DoubtedModel | None, Sequence[str]], dict[str, Result]]
_MOST_TEACHERS, _MOST_ROUNDS = 150, 5  # they bound the work
_LEFT_OUT = 6  # one event in so many checks the model
_LEAST_KEPT = 2 / 3  # of their onsets: a model that leaves out those that it misses is no better
_FEWEST_EVENTS = 3
_SETTLED = 0.3  # of an onset's error: a round that would change the times by less is not made
_GENERIC_ERROR = 0.06  # the `model_error` that the layers' prior stands for
# The least scatter that later locations expect: about the solver's own error; and of the changes
# from side to side, the share that is too fine to fit. Set on seeds 0 to 2 of the random networks.
_LEAST_SHARE, _TOO_FINE = 0.0025, 0.2
_KNOWN = 0.5  # of its prior error: a speed with more left is said to be unconstrained


@dataclass(frozen=True)
class Outcome:
    """What was learned, and all that its figure shows."""

    start: LayeredModel
    model: DoubtedModel | None  # None if it failed its check
    places: Mapping[Key, Place]
    teachers: list[Place]
    interfaces_km: np.ndarray
    reach_s: np.ndarray  # the rays' time in each layer, for P and for S
    residuals_s: tuple[np.ndarray, np.ndarray]  # before and after
    notes: list[str]


class Proposal(NamedTuple):
    """The result of one fit."""

    model: LayeredModel
    lessons: Lessons
    changes: np.ndarray
    change: float  # of the times, from those of the model before, in deviations
    reach_s: np.ndarray


class Course:
    """The state of the learning: the layers, and the latest estimate."""

    def __init__(
        self,
        start: LayeredModel,
        terms_s: Mapping[Key, float],
        model_error: float,
        first: Sequence[Result],
    ) -> None:
        self.places = places_of(first)
        self.frame = frame_around(list(self.places.values()))
        stations_km = in_frame(self.frame, list(self.places.values()))
        width_km = aperture_km(stations_km)
        deepest_km = np.quantile([e["place"][2] for e in first], 0.9)
        self.layers = Layers.of(start, stations_km[:, 2].min(), width_km, deepest_km)
        generic = isinstance(start, DoubtedModel) and start.lessons is None
        self._unknowns = Unknowns(
            self.layers,
            [],
            wavenumbers(max(width_km, deepest_km - self.layers.ground_km)).round(6),
            terms_s,
            1.0 if generic else model_error / _GENERIC_ERROR,
            curvature_under(width_km),
        )
        self._changes = np.zeros(3 * self.layers.count - 1)
        self._terms_s = dict(terms_s)

    def propose(self, results: Sequence[Result]) -> Proposal:
        """Fit onsets that were measured in the model last adopted."""
        self.places |= places_of(results)
        keys = sorted(self._terms_s.keys() | places_of(results).keys())
        unknowns = replace(self._unknowns, keys=keys)
        sources_km = in_frame(self.frame, [(*each["place"],) for each in results])
        fit = JointFit(
            unknowns,
            as_onsets(results, keys, self.frame),
            unknowns.values(self._changes, self._terms_s),
            np.pad(sources_km, [(0, 0), (0, 1)]),
        )
        values = fit.folded(estimate := fit.solve())
        changes, terms_s, _ = (values[each] for each in unknowns.parts)
        after, before = fit.covariances(estimate)
        scatter = float(np.mean(estimate.scatters[1 * fit.onsets.is_s]))
        lessons = Lessons(
            round(min(max(scatter, _LEAST_SHARE, _TOO_FINE * float(estimate.sizes[2])), 0.2), 4),
            self.layers.moved_km(changes),
            dict(zip(keys, terms_s.round(4).tolist(), strict=True)),
            np.linalg.cholesky((after + after.T) / 2).round(6),
            round(float(estimate.sizes[1]), 4),
            (float(self.frame.latitude), float(self.frame.longitude)),
            unknowns.waves,
            len(results),
            ml_corrections(each["ml"] for each in results if "ml" in each),
            self._unconstrained(changes, np.sqrt(np.diag(after) / np.diag(before))),
            (estimate.values - values).round(6),
        )
        model = self.layers.model(changes)
        return Proposal(
            model, lessons, changes, fit.change(estimate, values), fit.reach_s(estimate)
        )

    def adopt(self, proposal: Proposal) -> DoubtedModel:
        """Go on from a proposal. Its residuals are to be those of the 1-D model."""
        self._changes = proposal.changes
        self._terms_s = dict(proposal.lessons.terms_s)
        return DoubtedModel(proposal.model, proposal.lessons.flat())

    def _unconstrained(self, changes: np.ndarray, left: np.ndarray) -> list[str]:
        """Say at what depths the speeds keep most of their prior error."""
        interfaces = [f"{km:.3g} km" for km in self.layers.moved_km(changes)]
        edges = ["the top", *interfaces, "the bottom"]
        notes, count = [], self.layers.count
        for n, phase in enumerate(self.layers.start.phases):
            unknown = left[n * count : (n + 1) * count] > _KNOWN
            runs = runs_of(unknown)
            if spans := " and ".join(f"from {edges[a]} to {edges[b]}" for a, b in runs):
                notes.append(
                    f"The events say little of V{phase.lower()} {spans}; its error stays wide."
                )
        return notes


def learn(
    measured: Measurer,
    names: Sequence[str],
    start: LayeredModel,
    terms_s: Mapping[Key, float],
    model_error: float,
) -> Outcome:
    """Learn from some events."""
    _log.info("Locating the events in the starting model")
    first = measured(None, names)
    good = [name for name in names if teaches(first[name])]
    if len(good) < _FEWEST_EVENTS:
        reasons = {each["reason"] for each in first.values() if "reason" in each}
        raise LocationError(
            f"Only {len(good)} of {len(names)} events were accepted with five onsets or more, and "
            f"learning needs {_FEWEST_EVENTS}. Give more events, or clearer ones. "
            + " ".join(sorted(reasons)[:1])
        )
    course = Course(start, terms_s, model_error, [first[name] for name in good])
    if len(names) > _MOST_TEACHERS:
        rows = most_instructive([first[name] for name in good], course.frame, _MOST_TEACHERS)
        names = good = [good[row] for row in rows]
    left_out, latest = good[1::_LEFT_OUT], first

    def teachers(without: Sequence[str] = ()) -> list[Result]:
        return [latest[name] for name in names if name not in without and teaches(latest[name])]

    rounds = 0
    while rounds < _MOST_ROUNDS and len(results := teachers(left_out)) > 1:
        proposal = course.propose(results)
        if rounds and proposal.change < _SETTLED:
            break
        rounds += 1
        _log.info("Round %d: measuring the onsets again", rounds)
        adopted = proposal
        latest = measured(course.adopt(proposal), names)

    before_s, after_s = _common_residuals_s(first, latest, left_out)
    had, has = (
        sum(len(each[name]["onsets"]) for name in left_out if teaches(each[name]))
        for each in (first, latest)
    )
    residuals = _common_residuals_s(first, latest, names, absolute=False)
    drawn = course.places, [(*each["place"],) for each in teachers()]
    check = "no onset could be compared"
    if after_s.size:
        check = f"the mean residual went from {before_s.mean():.3g} to {after_s.mean():.3g} s"
        check += f", and the onsets from {had} to {has}"
    notes = [
        f"Learned from {len(teachers())} events in {rounds} round(s). "
        f"On {len(left_out)} that were left out until the end, {check}."
    ]
    if has < _LEAST_KEPT * had or not after_s.sum() < before_s.sum():
        notes.append("That is no gain, so the starting model is kept. Give more events.")
        reach = course.layers.interfaces_km, np.zeros((2, course.layers.count))
        return Outcome(start, None, *drawn, *reach, residuals, notes)
    last = course.propose(teachers())
    lessons = last.lessons
    notes += lessons.notes
    bent = measured(DoubtedModel(adopted.model, adopted.lessons), left_out)
    flat_s, bent_s = _common_residuals_s(latest, bent, left_out)
    if bent_s.sum() < flat_s.sum():
        notes.append(
            f"Changes of speed from side to side took the residuals of those left out from "
            f"{flat_s.mean():.3g} to {bent_s.mean():.3g} s, so each event's paths are corrected."
        )
    else:
        lessons = lessons.flat()
    if idle := [name for name in first if not teaches(latest.get(name, first[name]))]:
        shown = ", ".join(idle[:10]) + ", and more" * (len(idle) > 10)
        notes.append(f"{len(idle)} event(s) failed, were rejected or had too few onsets: {shown}.")
    model = DoubtedModel(last.model, replace(lessons, notes=notes))
    return Outcome(start, model, *drawn, last.lessons.interfaces_km, last.reach_s, residuals, notes)


def _common_residuals_s(
    before: Mapping[str, Result],
    after: Mapping[str, Result],
    names: Sequence[str],
    absolute: bool = True,
) -> tuple[np.ndarray, np.ndarray]:
    """Give the residuals of the onsets that events have in both models, less each one's median."""
    pairs = []
    for name in names:
        if teaches(before[name]) and teaches(after[name]):
            old, new = residuals_s(before[name]), residuals_s(after[name])
            if both := [(old[key], new[key]) for key in sorted(old.keys() & new.keys())]:
                pairs += (both - np.median(both, axis=0)).tolist()
    old_s, new_s = np.reshape(np.abs(pairs) if absolute else pairs, (-1, 2)).T
    return old_s, new_s
