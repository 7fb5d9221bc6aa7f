"""Association: the events in a span of records, of which each onset serves at most one.

Every other onset is a later phase of one of those, an arrival that is unrelated, or noise. An
event's score, on the onsets that the others leave, is the log odds of the association with it
against that without. So events are added, the clearest first, for as long as they score.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import calibration
from ..bounded_step import DEPTH, TIME, Bounds
from .constants import MOST_EVENTS
from .mixture import Mixture
from .peaks import Peaks, find_peaks
from .wavefronts import Wavefronts, unassociated, with_coda_discounted


@dataclass(frozen=True)
class Hypothesis:
    """An event: the best peak of the onsets that the others leave."""

    onsets: Mixture
    peaks: Peaks

    @classmethod
    def best(
        cls, onsets: Mixture, bounds: Bounds, hint: np.ndarray | None = None, anywhere: bool = True
    ) -> "Hypothesis":
        """Give the event that scores most. The arguments are those of `find_peaks`."""
        return cls(onsets, find_peaks(onsets, bounds, hint, anywhere))

    @cached_property
    def fronts(self) -> Wavefronts:
        """Its arrivals."""
        return Wavefronts.of(self.peaks.reading)

    @cached_property
    def score(self) -> float:
        """The log odds of an association with it, against that without."""
        own = self.peaks
        return own.mixture.against_later_phases(own.source, own.reading, own.bounds, own.score)

    @property
    def significant(self) -> bool:
        """Whether it scores more than noise can."""
        return self.score > calibration.IN_USE.least_score


@dataclass(frozen=True)
class Association:
    """The events in and around a time window."""

    onsets: Mixture
    events: list[Hypothesis]

    @property
    def wanted(self) -> Hypothesis:
        """The clearest event in the window, or else the first that was found."""
        inside = [each for each in self.events if each.peaks.in_window]
        return max(inside, key=lambda each: each.score) if inside else self.events[0]

    @property
    def unassociated(self) -> Mixture:
        """The onsets that the events leave."""
        return unassociated(self.onsets, *(each.fronts for each in self.events))


def associate(onsets: Mixture, bounds: Bounds, hint: np.ndarray | None) -> Association:
    """Find the event in a time window, after any clearer ones around it."""
    found = Association(onsets, _split_if_merged(Hypothesis.best(onsets, bounds, hint)))
    for _ in range(MOST_EVENTS - 1):
        if found.wanted.peaks.in_window:
            break
        event = Hypothesis.best(found.unassociated, bounds, hint)
        if not event.significant:
            break
        found = Association(onsets, found.events + _split_if_merged(event))
    return found


def next_clearest(found: Association, bounds: Bounds) -> Hypothesis | None:
    """Give the clearest event beside the one that is wanted, if there is any."""
    others = [each for each in found.events if each is not found.wanted]
    if not others and _count_sites(rest := found.unassociated, rest.clear).sum() > bounds.unknowns:
        others = [Hypothesis.best(rest, bounds)]
    others = [each for each in others if each.significant]
    return max(others, key=lambda each: each.score, default=None)


def _split_if_merged(event: Hypothesis) -> list[Hypothesis]:
    """Give an event; or else the two of which it joins the first one's P to the second one's S."""
    # Their other onsets then lie between its own. Where it has clear ones there, of both phases,
    # that span is associated again with ever earlier S, and the pair that scores most stays.
    onsets, fronts, bounds = event.onsets, event.fronts, event.peaks.bounds
    past_p, short_of_s = _between(onsets, fronts)
    inner = onsets.thinned((past_p > 1) & (short_of_s > 1))
    if (
        _count_sites(inner, inner.clear) <= np.maximum(_count_sites(onsets, fronts.seen) / 2, 1)
    ).any():
        return [event]
    span = onsets.thinned((past_p > -1) & (short_of_s > -1))
    within = bounds.between(event.peaks.source[TIME], fronts.times_s.max())
    first = event
    pairs = [(event, Hypothesis.best(unassociated(span, fronts), within))]
    # The onsets between must earn more as first arrivals than they do as its later phases.
    span = with_coda_discounted(span, fronts)
    for _ in range(MOST_EVENTS - 1):
        earlier = span.thinned(_between(span, first.fronts)[1] > 1)
        first = Hypothesis.best(earlier, within, _under_first_site(event))
        if not first.significant:
            break
        if (second := Hypothesis.best(unassociated(span, first.fronts), within)).significant:
            pairs.append((first, second))
    best = max(pairs, key=lambda pair: sum(each.score for each in pair if each.significant))
    if best is pairs[0]:
        return [event]
    return [
        Hypothesis.best(
            unassociated(onsets, other.fronts), bounds, own.peaks.source, anywhere=False
        )
        for own, other in (best, best[::-1])
    ]


def _under_first_site(event: Hypothesis) -> np.ndarray:
    """Give the classical start for an event's P alone: under the site that it reaches first."""
    # Beneath a small array such a peak is narrow, and the search favours the wide ones far below.
    paths, fronts = event.onsets.paths, event.fronts
    row = np.argmin(np.where(fronts.seen, fronts.times_s, np.inf))
    place_km = paths.stations_km[row].copy()
    place_km[DEPTH] += paths.nearness_km(place_km[None])[0]
    return np.append(place_km, fronts.times_s[row] - paths.travel_times_s(place_km[None])[0, row])


def _between(onsets: Mixture, fronts: Wavefronts) -> tuple[np.ndarray, np.ndarray]:
    """Give how far each onset lies past an event's P, and short of its S, in an onset's reach."""
    p_s, s_s = np.sort(fronts.times_s[onsets.paths.fronts], axis=0)[:, onsets.owners]
    reaches_s = fronts.reaches_s(onsets.owners, onsets.pool.errors_s)
    return (onsets.pool.times_s - p_s) / reaches_s, (s_s - onsets.pool.times_s) / reaches_s


def _count_sites(onsets: Mixture, having: np.ndarray) -> np.ndarray:
    """Count the sites whose paths mostly have something, for P and for S."""
    return np.bincount(onsets.is_s, onsets.by_arrival(having) > 0.5, 2)
