"""The default method: measure, search, fit and judge."""

import logging
from dataclasses import replace

import numpy as np

from ...errors import LocationError
from ...settings import Settings
from ..bounded_step import Bounds
from ..paths import Paths
from ..solution import Solution
from .conclusion import judge
from .measures import choose_measure
from .measures.base import Problem
from .peaks import Peaks, other_event_s
from .posterior import fit_posterior

_log = logging.getLogger(__name__)

_FEWEST_SHOWN = 3  # arrivals of an origin that is worth showing, even as rejected


def locate_robustly(
    paths: Paths,
    window_s: tuple[float, float],
    settings: Settings,
    hint: np.ndarray | None = None,
    warn_of_others: bool = False,
) -> Solution:
    """Find the origin, with its time inside `window_s`, that best explains an event's records."""
    bounds = Bounds.of(paths.volume, window_s)
    measure = choose_measure(Problem(paths, settings, bounds, hint))
    finding = measure.search()
    if len(paths.neighbours) and not _is_worth_judging(finding.peaks):
        raise LocationError("Nothing lines up in the time window, beside the events already found.")
    posterior = fit_posterior(finding.peaks, bounds)
    notes = [finding.note, *(_other_events(finding.peaks, bounds) if warn_of_others else [])]
    solution = judge(finding.peaks, finding.alternative, posterior, bounds)
    solution = replace(
        solution, measure=measure.name, records=finding.records, notes=notes + solution.notes
    )
    return measure.finish(solution)


def _is_worth_judging(peaks: Peaks) -> bool:
    """Say whether the best peak has any chance. Most of a scan's leftovers have none."""
    reading = peaks.mixture.read(peaks.trials, peaks.best)
    return bool((reading.on_time > 0.5).sum() >= _FEWEST_SHOWN)


def _other_events(peaks: Peaks, bounds: Bounds) -> list[str]:
    """Warn of another clear event in the records."""
    if not (apart_s := other_event_s(peaks, bounds)):
        return []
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
