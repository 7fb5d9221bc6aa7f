"""One event's way through the package.

    match       `io.matching`         channels and picks get their stations
    cut, clean  `cutting`             records and Green's functions form the paths
    invert      `robust`              measure, search, fit and judge; or `paper`
    describe    `describing`          the Event

Each step returns a value, and changes nothing that it was given.
"""

import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event, Origin, Pick

from ..errors import DivergenceError, InputError, LocationError, add_figure
from ..io.matching import Matched, match_channels, moments_of
from ..models.doubts import DoubtedModel
from ..network.receivers import Receiver
from ..network.stations import StationIndex
from ..network.volumes import SearchRegion
from ..settings import Settings, changed
from ..solvers.empirical import master_of
from ..solvers.finite_difference.solver import layered_model_of
from ..solvers.protocol import GreenLibrary, Solver
from .cutting import Cut, cut_records, record_span_s
from .describing import describe_event
from .figures.track import Track
from .lessons import LearnedPaths
from .location import iterations
from .paper.method import lies_outside, locate_as_in_the_paper
from .paths import Paths
from .robust.method import locate_robustly, require_arrivals
from .solution import Solution
from .station_terms import StationTerms, delayed

_log = logging.getLogger(__name__)
METHODS = "robust", "time-shift", "conventional"
MOST_WIDENINGS = 2


@dataclass(frozen=True)
class Setup:
    """All that a locator holds."""

    solver: Solver
    stations: StationIndex | None
    method: str
    settings: Settings
    terms: Mapping[tuple[str, str, str], float]
    vet: Callable[[GreenLibrary], GreenLibrary] | None = None  # may add to its notes and errors
    may_widen: Callable[[Paths, Solution], bool] | None = None  # a further condition for widening
    binding: bool = True  # whether an origin must lie within the tolerance of its rough time
    model: DoubtedModel | None = None  # the solver's, if it knows its own error

    @property
    def ml_corrections(self) -> Mapping[str, float]:
        """Those that were learned with the model."""
        return self.model.lessons.ml_corrections if self.model and self.model.lessons else {}

    def match(self, stream: Stream, *timing: Any, **choices: Any) -> Matched:
        """Do `match_channels` with these stations and settings."""
        return match_channels(stream, self.stations, self.settings, *timing, **choices)

    def model_error(self, aperture_km: float) -> float:
        """Give the model's own error under a network of some width, unless the user has set one."""
        if self.model is None or "model_error" in changed(self.settings):
            return self.settings.model_error
        return self.model.share(aperture_km)

    def settings_for(self, paths: Paths) -> Settings:
        """Give the settings with that error."""
        if self.model is None:
            return self.settings
        return replace(self.settings, model_error=self.model_error(paths.aperture_km))


def new_setup(
    solver: Solver,
    stations: StationIndex | None,
    method: str,
    settings: Settings,
    station_terms: Mapping[tuple[str, str, str], float] | None = None,
) -> Setup:
    """Gather a locator's parts. A learned model brings station terms, which those given replace."""
    model = each if isinstance(each := layered_model_of(solver), DoubtedModel) else None
    learned_s = model.lessons.terms_s if model and model.lessons else {}
    terms = StationTerms({**learned_s, **(station_terms or {})})
    if stray := {".".join(key[:2]) for key in terms if stations and stations.lacks(*key[:2])}:
        _log.warning("Station terms for %s match no station.", ", ".join(sorted(stray)))
    return Setup(solver, stations, method, settings, terms, model=model)


@dataclass(frozen=True)
class Outcome:
    """A solution, and what it was made from. Seconds count from `reference`."""

    setup: Setup
    cut: Cut
    solution: Solution
    reference: UTCDateTime

    @cached_property
    def event(self) -> Event:
        """Its description, which a scan needs for few of its candidates."""
        choices = self.setup.method, self.setup.settings, self.setup.terms
        return describe_event(self.cut, self.solution, self.reference, *choices)


def locate_event(
    setup: Setup,
    stream: Stream,
    *,
    initial: Origin | None = None,
    time: UTCDateTime | None = None,
    tolerance_s: float | None = None,
    picks: Iterable[Pick] = (),
) -> Outcome:
    """Do the work of `WaveformLocator.run`."""
    # If the network changes around the event, each of its states is tried, and the best is kept.
    given, outcomes, errors = (time, tolerance_s, list(picks)), [], []
    for moment in moments_of(stream, setup.stations, time, tolerance_s):
        try:
            matched = setup.match(stream, *given, moment=moment)
            outcomes.append(locate_matched(setup, matched, initial))
        except (LocationError, InputError) as error:
            errors.append(error)
    if not outcomes:
        raise errors[0]
    return max(outcomes, key=lambda each: (not each.solution.rejections, each.solution.score))


def locate_matched(setup: Setup, matched: Matched, initial: Origin | None) -> Outcome:
    """Take the steps that follow the match."""
    cut = _cut(setup, matched)
    _log_inputs(cut)
    reference = matched.timing.reference
    try:
        if setup.method == "robust":
            cut, solution = _robust_and_widening(setup, matched, cut, initial)
            require_arrivals(cut.paths, solution)
        else:
            cut, solution = _paper_and_widening(setup, matched, cut, initial)
    except LocationError as error:
        error.history = iterations(error.history, cut.paths, reference)
        raise
    if setup.model and setup.model.lessons:
        setup, cut, solution = _as_learned(setup, setup.model, matched, _Attempt(cut, solution))
    return Outcome(setup, cut, solution, reference)


def wanted_receivers(setup: Setup, matched: Matched) -> list[Receiver]:
    """Give the receivers to ask the solver for. Only onsets can use S on a lone vertical."""
    by_onsets = setup.method == "robust" and setup.settings.measure != "waveforms"
    by_onsets &= master_of(setup.solver) is None
    return matched.receivers(with_lone_s=by_onsets and "S" in setup.settings.phases)


def region_for(setup: Setup, matched: Matched) -> SearchRegion:
    """Give the region to ask the solver for. The paper's methods need exact waveforms."""
    return matched.region if setup.method == "robust" else replace(matched.region, times_only=False)


def library_for(setup: Setup, matched: Matched, widening: int = 0) -> GreenLibrary:
    """Give the Green's functions of an event's receivers, with the station terms."""
    region = replace(region_for(setup, matched), widening=widening)
    library = setup.solver.green_library(wanted_receivers(setup, matched), region)
    library = delayed(library, setup.terms)
    return setup.vet(library) if setup.vet else library


def _cut(setup: Setup, matched: Matched, widening: int = 0) -> Cut:
    return cut_records(matched, library_for(setup, matched, widening), setup.settings.phases)


def _log_inputs(cut: Cut) -> None:
    for note in cut.notes:
        _log.info(note)
    for channel, reason in cut.dropped.items():
        _log.warning("Dropped %s: %s.", channel, reason)
    _log.info("Locating with %d channels", len(cut.paths.records))


class _Attempt(NamedTuple):
    cut: Cut
    solution: Solution


def _robust_and_widening(
    setup: Setup, matched: Matched, cut: Cut, initial: Origin | None
) -> _Attempt:
    """Locate by the robust method, in a larger volume for as long as the evidence asks."""
    best = latest = _robust(setup, matched, cut, initial)
    for widening in range(1, MOST_WIDENINGS + 1):
        allowed = setup.may_widen is None or setup.may_widen(latest.cut.paths, latest.solution)
        if not (latest.solution.points_outside and allowed):
            break
        try:
            cut = _cut(setup, matched, widening)
        except InputError as refusal:
            notes = [*best.cut.notes, f"The search could not be widened: {refusal}"]
            return _Attempt(replace(best.cut, notes=notes), best.solution)
        if cut.paths.volume == latest.cut.paths.volume:
            break
        _log.info("The evidence points beyond the volume; searching %s", cut.paths.volume)
        latest = _robust(setup, matched, cut, initial)
        improves = best.solution.on_edge and latest.solution.score > best.solution.score
        if improves or not latest.solution.rejections:
            best = latest
    return best


def _as_learned(
    setup: Setup, model: DoubtedModel, matched: Matched, first: _Attempt
) -> tuple[Setup, Cut, Solution]:
    """Locate again with the delays of the origin's own paths, if they matter, and add the errors.

    Those are source-specific station terms (Richards-Dinger and Shearer 2000).
    """
    (cut, solution), library = first, first.cut.paths.library
    learned = LearnedPaths.of(cut.paths, solution, model)
    matters = solution.fit.weights @ learned.delays_s**2 > 1
    if matters and setup.method == "robust" and not solution.rejections:
        own_s = dict(zip(learned.keys, learned.delays_s.tolist(), strict=True))
        x_km, y_km, depth_km, time_s = solution.fit.source
        hint = library.frame.origin(x_km, y_km, depth_km, matched.timing.reference + time_s)
        with suppress(LocationError):
            again = cut_records(matched, delayed(library, own_s), setup.settings.phases, time_s)
            again, better = _robust(setup, matched, again, hint)
            if not better.rejections:
                terms = {key: setup.terms.get(key, 0.0) + own_s[key] for key in own_s}
                better = LearnedPaths.of(again.paths, better, model).with_error(corrected=True)
                return replace(setup, terms=terms), again, better
    return setup, cut, learned.with_error(corrected=False)


def _robust(setup: Setup, matched: Matched, cut: Cut, initial: Origin | None) -> _Attempt:
    library, timing = cut.paths.library, matched.timing
    hint = None if initial is None else _as_source(initial, library, timing.reference)

    def invert(cut: Cut) -> Solution:
        settings = setup.settings_for(cut.paths)
        whole = timing.whole_record
        return locate_robustly(cut.paths, cut.window_s, settings, hint, whole, setup.binding)

    solution = invert(cut)
    # Long records were cut around the rough time. Cut them around the origin instead.
    origin_s = solution.fit.source[3]
    if record_span_s(timing, library, origin_s) != cut.span_s:
        cut = cut_records(matched, library, setup.settings.phases, origin_s)
        solution = invert(cut)
    return _Attempt(cut, solution)


def _paper_and_widening(
    setup: Setup, matched: Matched, cut: Cut, initial: Origin | None
) -> _Attempt:
    """Locate by one of the paper's methods, in a larger volume if it starts or ends outside."""
    timing, shifting = matched.timing, setup.method == "time-shift"
    window_s = (-np.inf, np.inf) if timing.whole_record else timing.window_s

    def start_in(paths: Paths) -> np.ndarray:
        if initial is None:
            return np.append(paths.middle_km, np.nan)
        return _as_source(initial, paths.library, timing.reference)

    def invert(cut: Cut) -> _Attempt:
        paths, start = cut.paths, start_in(cut.paths)
        try:
            solution = locate_as_in_the_paper(
                paths, start, window_s, setup.settings_for(paths), time_shift=shifting
            )
        except DivergenceError as error:
            add_figure(error, Track.of(paths, error.history).plot)
            raise
        return _Attempt(cut, solution)

    attempt = None if lies_outside(cut.paths, start_in(cut.paths)) else invert(cut)
    if setup.settings.literal or (attempt and not attempt.solution.on_edge):
        return attempt or invert(cut)
    with suppress(InputError):  # a volume that is too large to solve
        cut = _cut(setup, matched, 1)
    if attempt and attempt.cut.paths.volume == cut.paths.volume:
        return attempt
    return invert(cut)


def _as_source(origin: Origin, library: GreenLibrary, reference: UTCDateTime) -> np.ndarray:
    time_s = np.nan if origin.time is None else origin.time - reference
    return np.append(library.frame.position(origin), time_s)
