"""The locator: records, stations and a solver in, an Event out."""

import copy
import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from obspy import Inventory, Stream, UTCDateTime
from obspy.core.event import Event, Origin, Pick

from .errors import InputError, LocationError, WavelocError
from .geometry import marginal_errors_km
from .intake import Intake, station_index
from .inversion.paper import locate_as_in_the_paper
from .inversion.paths import Paths
from .inversion.robust import RobustMethod, require_arrivals
from .inversion.solution import Solution
from .io.quakeml import build_event
from .location import Location, iterations
from .receivers import StationIndex
from .settings import Settings
from .solvers.empirical import EmpiricalSolver
from .solvers.protocol import GreenLibrary, Solver
from .station_terms import StationTerms, delayed

_log = logging.getLogger(__name__)

METHODS = "robust", "time-shift", "conventional"
_MOST_WIDENINGS = 2
_MISPLACED = 2.5  # deviations, of its Origin's and its onsets' together, that put a master in doubt


class WaveformLocator:
    """Locates earthquakes from their waveforms. Make it once and use it for many events.

    Parameters
    ----------
    solver : Solver
        The source of synthetics, such as a :class:`FiniteDifferenceSolver`.
    inventory : obspy.Inventory, optional
        The stations; instrument responses are not needed. Without it, each event's SAC headers
        give them.
    method : {"robust", "time-shift", "conventional"}
        ``"robust"`` searches the whole volume and needs no start. The other two are the paper's,
        to the letter, and suit synthetic records only.
    settings : Settings, optional
        Choices to take from the locator.
    station_terms : StationTerms, optional
        Delays to add to the predicted times. Each Arrival states its own as ``time_correction``.
    """

    def __init__(
        self,
        solver: Solver,
        inventory: Inventory | None = None,
        *,
        method: str = "robust",
        settings: Settings | None = None,
        station_terms: Mapping[tuple[str, str, str], float] | None = None,
    ) -> None:
        if not isinstance(solver, Solver):
            raise InputError(
                f"{type(solver).__name__} is no solver: it has no green_library method. "
                "Wrap a model as FiniteDifferenceSolver(model)."
            )
        if method not in METHODS:
            raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
        self._solver, self._method = solver, method
        self._master_miss: tuple[float, list[str]] | None = None  # found on first use
        self._stations = None if inventory is None else StationIndex(inventory)
        self._terms = StationTerms(station_terms or {})
        self._settings = Settings() if settings is None else settings
        if not isinstance(self._settings, Settings):
            raise InputError("Give the settings as Settings(...), or as Settings.read(path).")
        stray = {
            ".".join(k[:2]) for k in self._terms if self._stations and self._stations.lacks(*k[:2])
        }
        if stray:
            _log.warning("Station terms for %s match no station.", ", ".join(sorted(stray)))

    def _for_master(self, solver: Solver) -> "WaveformLocator":
        """Give a like locator with a master's solver, whose records hold the stations' delays."""
        twin = copy.copy(self)
        twin._solver, twin._method, twin._terms = solver, "robust", StationTerms({})
        twin._master_miss = 0.0, []  # among many links, a misplaced master shows by being outvoted
        return twin

    def locate(
        self,
        stream: Stream,
        *,
        initial: Origin | None = None,
        time: UTCDateTime | None = None,
        time_tolerance: float | None = None,
        picks: Iterable[Pick] = (),
    ) -> Event:
        """Locate the event that a Stream holds.

        Parameters
        ----------
        stream : obspy.Stream
            Raw records, with some seconds of noise before the event. They are not changed.
        initial : obspy.core.event.Origin, optional
            The start of the paper's methods, by default the middle of the volume. To ``"robust"``
            it is a mere hint, tried beside the starts that the search finds.
        time : UTCDateTime, optional
            The rough origin time. By default the whole record is searched.
        time_tolerance : float, optional
            How many seconds the origin time may lie from `time`; by default 5. An accepted origin
            always lies within it.
        picks : iterable of obspy.core.event.Pick, optional
            Your own first arrivals, for ``"robust"``. Each stands in for the record of its station
            and phase, and a station with a pick needs no record.

        Returns
        -------
        obspy.core.event.Event
            Its preferred Origin has the status ``"preliminary"`` if it can be trusted, and else
            ``"rejected"`` and a comment that says why.

        Raises
        ------
        InputError
            If the records or stations cannot be used.
        LocationError
            If no location comes of them.
        """
        return self.run(
            stream, initial=initial, time=time, time_tolerance=time_tolerance, picks=picks
        ).event

    def run(
        self,
        stream: Stream,
        *,
        initial: Origin | None = None,
        time: UTCDateTime | None = None,
        time_tolerance: float | None = None,
        picks: Iterable[Pick] = (),
    ) -> Location:
        """Locate as :meth:`locate` does, and keep the history, the records and the synthetics.

        Parameters
        ----------
        stream, initial, time, time_tolerance, picks
            As for :meth:`locate`.

        Returns
        -------
        Location
        """
        if picks and self._method != "robust":
            raise InputError("The paper's methods use no picks. Leave them out, or use 'robust'.")
        stations = self._stations or station_index(None, stream)
        intake = Intake(stream, stations, self._settings, time, time_tolerance, picks)
        library = self._library(intake, 0)
        paths = intake.paths(library, intake.span_s(library))
        intake.report(library)
        _log.info("Locating with %d channels", len(paths.records))
        try:
            if self._method == "robust":
                paths, solution = self._follow_evidence(intake, paths, initial, time is None)
                require_arrivals(paths, solution)
            else:
                solution = self._as_in_the_paper(intake, paths, initial)
        except LocationError as error:
            error.history = iterations(error.history, library.frame, intake.reference)
            raise
        event = build_event(
            paths, solution, intake.reference, self._method, intake.remarks(paths), self._terms
        )
        return Location(event, paths, solution, intake.reference)

    def _library(self, intake: Intake, widening: int) -> GreenLibrary:
        region = replace(intake.region, widening=widening)
        by_onsets = self._method == "robust" and self._settings.measure != "waveforms"
        receivers = intake.asked(by_onsets and not isinstance(self._solver, EmpiricalSolver))
        library = delayed(self._solver.green_library(receivers, region), self._terms)
        if self._master_miss is None:
            self._master_miss = self._check_master(library)
        miss_km, notes = self._master_miss
        error_km = max(library.anchor_error_km, miss_km)
        return replace(library, anchor_error_km=error_km, notes=[*library.notes, *notes])

    def _check_master(self, library: GreenLibrary) -> tuple[float, list[str]]:
        """Locate a master from its own onsets, and give how far its Origin is from there."""
        if not isinstance(self._solver, EmpiricalSolver):
            return 0.0, []
        stream, given, solver = self._solver._master()
        own, tolerance_s = self._for_master(solver), float(np.ptp(library.window_s))
        try:
            found = own.locate(stream, time=given.time, time_tolerance=tolerance_s).origins[0]
        except WavelocError:
            return 0.0, []
        offset_km = library.frame.position(found) - library.frame.position(given)
        errors_km = np.hypot(marginal_errors_km(found), marginal_errors_km(given))
        if (
            found.evaluation_status == "rejected"
            or (abs(offset_km) <= _MISPLACED * errors_km).all()
        ):
            return 0.0, []
        miss_km = float(np.linalg.norm(offset_km))
        note = (
            f"The master's own onsets put it {miss_km:.2g} km from its Origin. That distorts the "
            "offsets from it, which the errors allow for. Locate the master again."
        )
        _log.warning(note)
        return miss_km, [note]

    def _follow_evidence(
        self, intake: Intake, paths: Paths, initial: Origin | None, warn_of_others: bool
    ) -> tuple[Paths, Solution]:
        """Locate by the robust method, in a larger volume for as long as the evidence asks."""

        def locate(paths: Paths) -> tuple[Paths, Solution]:
            library, span_s = paths.library, intake.span_s(paths.library)
            hint_km = None if initial is None else library.frame.position(initial)
            method = RobustMethod(
                paths, intake.window_for(library), self._settings, hint_km, warn_of_others
            )
            solution = method.locate()
            # Long records were cut around the rough time. Cut them around the origin instead.
            if (own_s := intake.span_s(library, solution.fit.source[3])) != span_s:
                paths = intake.paths(library, own_s)
                solution = replace(method, paths=paths).locate()
            return paths, solution

        best = latest = locate(paths)
        for widening in range(1, _MOST_WIDENINGS + 1):
            if not latest[1].cramped or paths.library.anchor_km is not None:
                break
            try:
                library = self._library(intake, widening)
                paths = intake.paths(library, intake.span_s(library))
            except InputError as refusal:
                intake.notes.add(f"The search could not be widened: {refusal}")
                break
            if paths.volume == latest[0].volume:
                break
            _log.info("The evidence points beyond the volume; searching %s", paths.volume)
            latest = locate(paths)
            if not latest[1].doubts or (best[1].on_edge and latest[1].score > best[1].score):
                best = latest
        return best

    def _as_in_the_paper(self, intake: Intake, paths: Paths, initial: Origin | None) -> Solution:
        start = np.append(paths.middle_km, np.nan)
        if initial is not None:
            start[:3] = paths.library.frame.position(initial)
            start[3] = np.nan if initial.time is None else initial.time - intake.reference
        shifting = self._method == "time-shift"
        return locate_as_in_the_paper(paths, start, self._settings, time_shift=shifting)
