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
from .settings import Settings, changed
from .signal.units import stated_unit
from .solvers.elastic.solver import ElasticSolver
from .solvers.empirical import master_of
from .solvers.finite_difference.solver import in_model, layered_model_of
from .solvers.protocol import Solver, require_solver
from .source.time_shift.calibration import StationCalibration
from .source.time_shift.location import locate_source
from .source.time_shift.setup import SourceSetup

_SCALAR_SETTINGS = {
    "subset_size",
    "tolerance_km",
    "threshold_km",
    "max_steps",
    "restarts",
    "literal",
}


class WaveformLocator:
    """Locates earthquakes from their waveforms. Make it once and use it for many events.

    Parameters
    ----------
    solver : Solver or ElasticSolver
        The source of synthetics. A :class:`FiniteDifferenceSolver` gives hypocentres. An
        :class:`ElasticSolver`, with ``method="time-shift"``, gives focal mechanisms and Mw too.
    inventory : obspy.Inventory, optional
        The stations; only Mw needs their instrument responses. Without it, each event's SAC headers
        give them.
    method : {"robust", "time-shift", "conventional"}
        ``"robust"`` searches the whole volume and needs no start. The other two are the paper's.
        They iterate from a start. With a scalar solver they need records of its own wavelet; with
        an elastic one, ``"time-shift"`` fits field records.
    settings : Settings, optional
        Choices to take from the locator.
    station_terms : StationTerms, optional
        Delays to add to the predicted times. Each Arrival states its own as ``time_correction``.
        A learned model brings its own, which these replace station by station.
    calibration : StationCalibration, optional
        For an elastic solver: what :func:`invert_catalog` learned of the sensors.
    ground_motion : str, optional
        For an elastic solver: the records' unit, such as ``"m/s"``, if they are not counts.

    References
    ----------
    Wu, Chen, Huang and Yang, A new earthquake location method based on the waveform inversion.

    Examples
    --------
    >>> import obspy
    >>> import obspy_waveloc as wl
    >>> from importlib.resources import files
    >>> data = files("obspy_waveloc") / "data" / "demo-source"
    >>> solver = wl.ElasticSolver(wl.read_velocity_model(data / "model.csv"))
    >>> stations = wl.read_stations(data / "stations.xml")
    >>> locator = wl.WaveformLocator(solver, stations, method="time-shift")
    >>> event = locator.locate(obspy.read(data / "waveforms.mseed"))
    >>> print(f"Mw {event.preferred_magnitude().mag:.1f}")
    Mw 2.5
    >>> event.preferred_focal_mechanism().evaluation_status
    'preliminary'
    """

    @checked
    def __init__(
        self,
        solver: Solver | ElasticSolver,
        inventory: Inventory | None = None,
        *,
        method: str = "robust",
        settings: Settings | None = None,
        station_terms: Mapping[tuple[str, str, str], float] | None = None,
        calibration: StationCalibration | None = None,
        ground_motion: str | None = None,
    ) -> None:
        require_choice("method", method, METHODS)
        stations = None if inventory is None else StationIndex(inventory)
        settings = Settings() if settings is None else settings
        if not isinstance(settings, Settings):
            raise InputError("Give the settings as Settings(...), or as Settings.read(path).")
        if not isinstance(calibration, StationCalibration | None):
            raise InputError("Give the calibration as StationCalibration.read(path).")
        self._source: SourceSetup | None = None
        if isinstance(solver, ElasticSolver):
            _require_time_shift(method, settings)
            self._source = SourceSetup.of(
                solver, stations, settings, station_terms, calibration, stated_unit(ground_motion)
            )
            self._setup = self._source.onsets
            return
        require_solver(solver)
        if calibration is not None or ground_motion is not None:
            raise InputError("calibration and ground_motion need an ElasticSolver. Leave them out.")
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
            The start of the paper's methods, by default the middle of the volume; or, with an
            elastic solver, the origin that the onsets give. To ``"robust"`` it is a mere hint,
            tried beside the starts that the search finds.
        time : UTCDateTime, optional
            The rough origin time. By default the whole record is searched.
        time_tolerance : float, optional
            How many seconds the origin time may lie from `time`; by default 5. An accepted origin
            always lies within it.
        picks : iterable of obspy.core.event.Pick, optional
            Your own first arrivals, for ``"robust"`` or an elastic solver. Each stands in for the
            onset of its station and phase, and a station with a pick needs no record.

        Returns
        -------
        obspy.core.event.Event
            Its preferred Origin has the status ``"preliminary"`` if it can be trusted, and else
            ``"rejected"`` and a comment that says why. An elastic solver adds a FocalMechanism and
            an Mw, each with its own status. Its Origin is the last, and is preferred unless it is
            rejected and the onsets gave one.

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
        if self._source:
            return locate_source(self._source, stream, initial, time, time_tolerance, picks)
        if picks and self._setup.method != "robust":
            raise InputError("The paper's methods use no picks. Leave them out, or use 'robust'.")
        outcome = locate_event(
            self._setup, stream, initial=initial, time=time, tolerance_s=time_tolerance, picks=picks
        )
        return Location(outcome.event, outcome.cut.paths, outcome.solution, outcome.reference)


def _require_time_shift(method: str, settings: Settings) -> None:
    if method != "time-shift":
        raise InputError(
            f'An ElasticSolver serves method="time-shift", not {method!r}. Name that method, or '
            "wrap the model as FiniteDifferenceSolver(model)."
        )
    if unused := changed(settings).keys() & _SCALAR_SETTINGS:
        raise InputError(
            f"The setting {min(unused)} applies only to a scalar solver. Leave it out."
        )


def setup_of(locator: WaveformLocator) -> Setup:
    """Give all that a locator holds; of an elastic one, the part that locates by onsets."""
    return locator._setup


def source_setup_of(locator: WaveformLocator) -> SourceSetup | None:
    """Give all that an elastic locator holds, or None for any other."""
    return locator._source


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
    if source := locator._source:  # its calibration held only for the old model
        new._source = replace(
            source,
            solver=ElasticSolver(model),
            onsets=new._setup,
            calibration=StationCalibration({}),
        )
    return new


def elastic_twin(
    locator: WaveformLocator, calibration: StationCalibration | None, ground_motion: str | None
) -> WaveformLocator:
    """Give an elastic locator that has an onset locator's 1-D model, terms and settings."""
    onsets = locator._setup
    model = layered_model_of(onsets.solver)
    if model is None:
        raise InputError("Elastic waves need a 1-D model. Give one, or do not invert.")
    twin = copy.copy(locator)
    twin._source = SourceSetup(
        ElasticSolver(model),
        onsets,
        replace(onsets.settings, band_hz=None),
        calibration or StationCalibration({}),
        stated_unit(ground_motion),
    )
    return twin
