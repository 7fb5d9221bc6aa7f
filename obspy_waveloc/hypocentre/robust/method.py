"""The default method: measure, search, fit and judge."""

import logging
from dataclasses import replace

import numpy as np

from ...errors import LocationError
from ...settings import Settings
from ..bounded_step import Bounds
from ..paths import Paths
from ..solution import Solution
from .account import Account, next_clearest
from .conclusion import judge
from .measures import choose_measure
from .measures.base import Problem
from .posterior import fit_posterior

_log = logging.getLogger(__name__)

_WORTH_A_WARNING = 0.4  # of the best score, for another event: a convention
_FEWEST_SHOWN = 3  # arrivals of an origin that is worth showing, even as rejected


def locate_robustly(
    paths: Paths,
    window_s: tuple[float, float],
    settings: Settings,
    hint: np.ndarray | None = None,
    warn_of_others: bool = False,
    binding: bool = True,
) -> Solution:
    """Find the origin, with its time inside `window_s`, that best explains an event's records.

    A window that is not `binding` only says which event is meant.
    """
    bounds = Bounds.of(paths.volume, window_s)
    measure = choose_measure(Problem(paths, settings, bounds, hint))
    finding = measure.search()
    if paths.neighbours and finding.account.wanted.score < 0:  # as for most of a scan's candidates
        raise LocationError("Nothing lines up in the time window, beside the events already found.")
    peaks = replace(finding.peaks, held=binding)
    posterior = fit_posterior(peaks, bounds)
    notes = [finding.note, *(_other_events(finding.account, bounds) if warn_of_others else [])]
    solution = judge(peaks, finding.alternative, posterior, bounds)
    solution = replace(
        solution, measure=measure.name, records=finding.records, notes=notes + solution.notes
    )
    return measure.finish(solution)


def _other_events(account: Account, bounds: Bounds) -> list[str]:
    """Warn of another clear event in the records."""
    wanted, other = account.wanted, next_clearest(account, bounds)
    if not other or other.score < _WORTH_A_WARNING * wanted.score:
        return []
    apart_s = other.source[3] - wanted.source[3]
    note = (
        f"The records hold another event, {abs(apart_s):.1f} s "
        f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
    )
    _log.warning(note)
    return [note]


def require_arrivals(paths: Paths, solution: Solution) -> None:
    """Refuse a solution that has too few arrivals to be worth showing, even as rejected."""
    count = solution.fit.used.sum()
    if count < min(paths.free.sum() + 1, _FEWEST_SHOWN):
        raise LocationError(
            f"Only {count} arrivals agree on any origin: the records {solution.if_silent}. "
            "Check the time window, the model and the stations' coordinates.",
            solution.fit.history,
        )
