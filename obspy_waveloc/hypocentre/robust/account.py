"""The account of a span of records: a set of events, in which each onset serves at most one.

Every other onset is a later phase of one of those, an arrival that is unrelated, or noise. An
event's score, on what the others leave, is the log odds of the account with it against that
without. So events are added, the clearest first, for as long as they score.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import calibration
from ..bounded_step import Bounds
from .claims import Claim, discount, leave
from .peaks import Peaks, against_later_phases, find_peaks
from .shifts import Mixture, Reading

_MOST_SEARCHES = 3  # for other events, or for the parts of a blend: it bounds the work


@dataclass(frozen=True)
class Entry:
    """An event, as the best peak of what the others leave."""

    mixture: Mixture
    bounds: Bounds
    peaks: Peaks

    @classmethod
    def best(
        cls, mixture: Mixture, bounds: Bounds, hint: np.ndarray | None = None, anywhere: bool = True
    ) -> "Entry":
        """Give the event that scores most. The arguments are those of `find_peaks`."""
        return cls(mixture, bounds, find_peaks(mixture, bounds, hint, anywhere))

    @cached_property
    def reading(self) -> Reading:
        """What each path says of it."""
        return self.peaks.mixture.read(self.peaks.trials, self.peaks.best)

    @cached_property
    def claim(self) -> Claim:
        """Its wavefronts."""
        return Claim.of(self.reading)

    @cached_property
    def score(self) -> float:
        """The log odds of an account with it, against that without."""
        mixture, own = self.peaks.mixture, self.peaks.score
        return against_later_phases(mixture, self.source, self.reading, self.bounds, own)

    @property
    def source(self) -> np.ndarray:
        """Its x, y, depth and origin time."""
        return self.peaks.trials.sources[self.peaks.best]

    @property
    def stands(self) -> bool:
        """Whether an account is surely better with it than without."""
        return self.score > calibration.IN_USE.least_score

    @property
    def in_window(self) -> bool:
        """Whether it lies in the time window."""
        return bool(self.peaks.in_window[self.peaks.best])


@dataclass(frozen=True)
class Account:
    """The events in and around a time window."""

    mixture: Mixture
    entries: list[Entry]

    @property
    def wanted(self) -> Entry:
        """The clearest event in the window, or else the first that was found."""
        inside = [each for each in self.entries if each.in_window]
        return max(inside, key=lambda each: each.score) if inside else self.entries[0]

    @property
    def rest(self) -> Mixture:
        """What the events leave."""
        return leave(self.mixture, *(each.claim for each in self.entries))


def explain(mixture: Mixture, bounds: Bounds, hint: np.ndarray | None) -> Account:
    """Find the event in a time window, after any clearer ones around it."""
    account = Account(mixture, _unblended(Entry.best(mixture, bounds, hint), bounds))
    for _ in range(_MOST_SEARCHES - 1):
        if account.wanted.in_window:
            break
        entry = Entry.best(account.rest, bounds, hint)
        if not entry.stands:
            break
        account = Account(mixture, account.entries + _unblended(entry, bounds))
    return account


def next_clearest(account: Account, bounds: Bounds) -> Entry | None:
    """Give the clearest event beside the one that is wanted, if there is any."""
    others = [each for each in account.entries if each is not account.wanted]
    if not others and _count_sites(rest := account.rest, rest.clear).sum() > bounds.unknowns:
        others = [Entry.best(rest, bounds)]
    others = [each for each in others if each.stands]
    return max(others, key=lambda each: each.score, default=None)


def _unblended(entry: Entry, bounds: Bounds) -> list[Entry]:
    """Give an event; or else the two of which it joins the first one's P to the second one's S.

    Such a blend has their other onsets between its own. Where it has clear ones there, of both
    phases, that span is accounted for again with ever earlier S, and the best account stays.
    """
    mixture, claim = entry.mixture, entry.claim
    past_p, short_of_s = _between(mixture, claim)
    inner = mixture.thinned((past_p > 1) & (short_of_s > 1))
    spare = _count_sites(inner, inner.clear)
    seen = _count_sites(mixture, ~np.isnan(claim.errors_s))
    if (spare <= np.maximum(seen / 2, 1)).any():
        return [entry]
    lower, upper = bounds.lower.copy(), bounds.upper.copy()
    lower[3], upper[3] = entry.source[3], claim.times_s.max()
    span, within = mixture.thinned((past_p > -1) & (short_of_s > -1)), Bounds(lower, upper)
    first, pairs = entry, [(entry, Entry.best(leave(span, claim), within))]
    # The onsets between must earn more as first arrivals than they do as its later phases.
    span = discount(span, claim)
    for _ in range(_MOST_SEARCHES - 1):
        first = Entry.best(span.thinned(_between(span, first.claim)[1] > 1), within)
        if not first.stands:
            break
        pairs.append((first, Entry.best(leave(span, first.claim), within)))
    pairs = pairs[:1] + [pair for pair in pairs[1:] if pair[1].stands]
    best = max(pairs, key=lambda pair: sum(each.score for each in pair if each.stands))
    if best is pairs[0]:
        return [entry]
    return [
        Entry.best(leave(mixture, other.claim), bounds, own.source, anywhere=False)
        for own, other in (best, best[::-1])
    ]


def _between(mixture: Mixture, claim: Claim) -> tuple[np.ndarray, np.ndarray]:
    """Give how far each onset lies past an event's P, and short of its S, in an onset's reach."""
    p_s, s_s = np.sort(claim.times_s[mixture.paths.fronts], axis=0)[:, mixture.owners]
    times_s = mixture.pool.times_s[:-1]
    reaches_s = claim.reaches_s(mixture.owners, mixture.pool.errors_s[:-1])
    return (times_s - p_s) / reaches_s, (s_s - times_s) / reaches_s


def _count_sites(mixture: Mixture, having: np.ndarray) -> np.ndarray:
    """Count the sites whose paths mostly have something, for P and for S."""
    paths = mixture.paths
    return np.bincount(paths.phases[paths.leaders] == "S", mixture.by_arrival(having) > 0.5, 2)
