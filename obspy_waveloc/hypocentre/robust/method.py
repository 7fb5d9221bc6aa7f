"""The default method. Each section of docs/method.md has its file.

    Candidates                 `measures`
    The likelihood             `likelihood` of an arrival, `mixture` of an origin, `model_error`
    Priors                     `priors`
    Search                     `search`, `peaks`
    Shift, select and step     `shifts`, `propagation`
    Association                `association`, `wavefronts`, `plane_waves`
    Depth and errors           `posterior`, `conclusion`
    Judgement                  `judgement`

All of its chosen numbers stand in `constants`.
"""

import logging
from dataclasses import replace

import numpy as np

from ...errors import LocationError
from ...settings import Settings
from ..bounded_step import TIME, Bounds
from ..paths import Paths
from ..solution import Solution
from .association import Association, next_clearest
from .conclusion import judge
from .constants import FEWEST_SITES, WORTH_A_WARNING
from .measures import choose_measure
from .measures.base import Problem
from .posterior import fit_posterior

_log = logging.getLogger(__name__)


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
    bounds = Bounds.of(paths.volume, window_s, binding)
    measure = choose_measure(Problem(paths, settings, bounds, hint))
    finding = measure.search()
    if paths.neighbours and finding.association.wanted.score < 0:
        raise LocationError("Nothing lines up in the time window, beside the events already found.")
    posterior = fit_posterior(finding.peaks)
    notes = [finding.note, *(_other_events(finding.association, bounds) if warn_of_others else [])]
    solution = judge(finding.peaks, finding.alternative, posterior)
    solution = replace(
        solution, measure=measure.name, records=finding.records, notes=notes + solution.notes
    )
    return measure.finish(solution)


def _other_events(found: Association, bounds: Bounds) -> list[str]:
    """Warn of another clear event in the records."""
    wanted, other = found.wanted, next_clearest(found, bounds)
    if not other or other.score < WORTH_A_WARNING * wanted.score:
        return []
    apart_s = other.peaks.source[TIME] - wanted.peaks.source[TIME]
    note = (
        f"The records hold another event, {abs(apart_s):.1f} s "
        f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
    )
    _log.warning(note)
    return [note]


def require_arrivals(paths: Paths, solution: Solution) -> None:
    """Refuse a solution that has too few arrivals to be worth showing, even as rejected."""
    count = solution.fit.used.sum()
    if count < min(paths.free.sum() + 1, FEWEST_SITES):
        raise LocationError(
            f"Only {count} arrivals agree on any origin: the records {solution.if_silent}. "
            "Check the time window, the model and the stations' coordinates.",
            solution.fit.history,
        )
