"""The locator: records, stations and a solver in, an Event out."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace

from obspy import Inventory, Stream, UTCDateTime
from obspy.core.event import Event, Origin, Pick

from .arguments import checked
from .errors import InputError, require_choice
from .hypocentre.location import Location
from .hypocentre.masters import MasterCheck
from .hypocentre.station_terms import StationTerms
from .hypocentre.stream_to_event import METHODS, Setup, locate_event, new_setup
from .models.doubts import DoubtedModel
from .network.stations import StationIndex
from .settings import Settings
from .solvers.empirical import master_of
from .solvers.finite_difference.solver import in_model
from .solvers.protocol import Solver, require_solver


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
        ``"robust"`` searches the whole volume and needs no start. The other two are the paper's.
        They iterate from a start, and need records of the solver's own wavelet, of any size.
    settings : Settings, optional
        Choices to take from the locator.
    station_terms : StationTerms, optional
        Delays to add to the predicted times. Each Arrival states its own as ``time_correction``.
        A learned model brings its own, which these replace station by station.
    """

    @checked
    def __init__(
        self,
        solver: Solver,
        inventory: Inventory | None = None,
        *,
        method: str = "robust",
        settings: Settings | None = None,
        station_terms: Mapping[tuple[str, str, str], float] | None = None,
    ) -> None:
        require_solver(solver)
        require_choice("method", method, METHODS)
        stations = None if inventory is None else StationIndex(inventory)
        settings = Settings() if settings is None else settings
        if not isinstance(settings, Settings):
            raise InputError("Give the settings as Settings(...), or as Settings.read(path).")
        self._setup = new_setup(solver, stations, method, settings, station_terms)
        if master := master_of(solver):
            self._setup = replace(self._setup, vet=MasterCheck(master, self._setup))

    @checked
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

    @checked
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
        if picks and self._setup.method != "robust":
            raise InputError("The paper's methods use no picks. Leave them out, or use 'robust'.")
        outcome = locate_event(
            self._setup, stream, initial=initial, time=time, tolerance_s=time_tolerance, picks=picks
        )
        return Location(outcome.event, outcome.cut.paths, outcome.solution, outcome.reference)


def setup_of(locator: WaveformLocator) -> Setup:
    """Give all that a locator holds."""
    return locator._setup


def with_model(locator: WaveformLocator, model: DoubtedModel) -> WaveformLocator:
    """Give a like locator in a learned model, whose terms and error replace its own."""
    assert model.lessons is not None
    old, new = locator._setup, copy.copy(locator)
    new._setup = replace(
        old,
        solver=in_model(old.solver, model),
        settings=replace(old.settings, model_error=Settings().model_error),
        terms=StationTerms(model.lessons.terms_s),
        model=model,
    )
    return new
