"""The centroid locator: raw records in, an Event with a moment tensor out."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from obspy import Inventory, Stream, UTCDateTime
from obspy.core.event import Event, Origin

from ...arguments import checked
from ...errors import InputError, require_choice
from ...hypocentre.stream_to_event import new_setup
from ...io.canvas import Figure
from ...io.files import PathName
from ...io.summaries import Summarised
from ...network.stations import StationIndex
from ...settings import Settings
from ...signal.units import stated_unit
from ...solvers.elastic.solver import ElasticSolver, medium_of
from ...solvers.finite_difference.solver import FiniteDifferenceSolver
from ...solvers.simulation import as_trace
from ..engine.constraints import KINDS
from .attempts import CentroidSetup
from .stream_to_tensor import CentroidOutcome, locate_centroid


class Centroid(Summarised):
    """An Event with a moment tensor, and its fit. :meth:`CentroidLocator.run` makes it.

    Attributes
    ----------
    event : obspy.core.event.Event
    """

    def __init__(self, outcome: CentroidOutcome) -> None:
        self.event, self._outcome = outcome.event, outcome

    @cached_property
    def observed(self) -> Stream:
        """The filtered displacement in m on each channel that was used, in its window."""
        return self._stream(self._outcome.fit.problem.records)

    @cached_property
    def synthetic(self) -> Stream:
        """The synthetics on the samples of `observed`, each station's shifts included."""
        fit = self._outcome.fit
        return self._stream(fit.problem.synthetics(fit.trial))

    @checked
    def plot(self, path: PathName | None = None) -> Figure:
        """Draw the fits by station, the mechanism with the stations, and misfit against depth.

        A full tensor also gets its source type, with its uncertainty, on the lune.

        Parameters
        ----------
        path : str or path-like, optional
            As for :meth:`Location.plot`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from .figure import plot_centroid  # matplotlib is slow to import

        return plot_centroid(*self._outcome, path)

    def _stream(self, rows: np.ndarray) -> Stream:
        fit, receivers = self._outcome.fit, self._outcome.receivers
        times_s = fit.problem.times_s
        reference = self.event.origins[0].time
        stream = Stream()
        for n in np.flatnonzero(fit.weights):
            inside = np.flatnonzero(fit.problem.tapers[n])
            start, rate = reference + times_s[inside[0]], 1 / (times_s[1] - times_s[0])
            stream += as_trace(receivers[n], rows[n, inside], start, rate)
        return stream


class CentroidLocator:
    """Finds centroids and moment tensors by fitting long-period waveforms.

    Make it once and use it for many events. It needs no settings.

    Parameters
    ----------
    solver : ElasticSolver
    inventory : obspy.Inventory
        The stations, with their channels' responses and directions.
    tensor : {"deviatoric", "full", "double-couple"}
        The kind of tensor to seek.
    band_hz : (float, float), optional
        The band to fit. By default the noise, the distances and the event's size choose it.
    fixed_depth_km : float, optional
        Hold the centroid at this depth below sea level.
    fixed_epicentre : bool
        Hold the centroid under the start.
    stations : sequence of str, optional
        Use these alone, and drop none for its noise or its fit: ``"STA"``, ``"NET.STA"`` or
        ``"NET.STA.LOC.CHA"``, with wildcards.
    exclude : sequence of str
        What to leave out, named likewise.
    ground_motion : str, optional
        The records' unit, such as ``"m/s"``, if they are not counts. Responses are then not used.
    """

    @checked
    def __init__(
        self,
        solver: ElasticSolver,
        inventory: Inventory,
        *,
        tensor: str = "deviatoric",
        band_hz: tuple[float, float] | None = None,
        fixed_depth_km: float | None = None,
        fixed_epicentre: bool = False,
        stations: Sequence[str] | None = None,
        exclude: Sequence[str] = (),
        ground_motion: str | None = None,
    ) -> None:
        if not isinstance(solver, ElasticSolver):
            raise InputError(
                "Centroids need elastic waves. Wrap the model as ElasticSolver(model)."
            )
        require_choice("kind of tensor", tensor, KINDS)
        settings = Settings(band_hz=band_hz, fixed_depth_km=fixed_depth_km, exclude=exclude)
        wanted = None if stations is None else tuple(Settings(exclude=stations).exclude)
        by_onsets = FiniteDifferenceSolver(medium_of(solver).model)
        index = StationIndex(inventory)
        self._setup = CentroidSetup(
            solver,
            index,
            tensor,
            settings,
            bool(fixed_epicentre),
            wanted,
            new_setup(by_onsets, index, "robust", Settings(exclude=exclude)),
            stated_unit(ground_motion),
        )

    @checked
    def locate(
        self,
        stream: Stream,
        *,
        initial: Origin | None = None,
        time: UTCDateTime | None = None,
        time_tolerance: float | None = None,
    ) -> Event:
        """Find the centroid and moment tensor of the event that a Stream holds.

        Parameters
        ----------
        stream : obspy.Stream
            Raw records, from some minutes before the event until its surface waves have passed.
            They are not changed.
        initial : obspy.core.event.Origin, optional
            The start, which may be 50 km and 3 s off. By default the records' onsets give it.
        time, time_tolerance : optional
            With no `initial`, these guide the onset locator, as for :meth:`WaveformLocator.locate`.

        Returns
        -------
        obspy.core.event.Event
            Its first Origin is the hypocentre. The preferred one is the centroid, which is
            ``"preliminary"`` if it can be trusted, and else ``"rejected"`` with a comment that
            says why. The preferred FocalMechanism and Magnitude (Mw) share that status.

        Raises
        ------
        InputError
            If the records, stations or responses cannot be used.
        LocationError
            If too few channels rise above their noise, or the onsets give no start.
        """
        return self.run(stream, initial=initial, time=time, time_tolerance=time_tolerance).event

    @checked
    def run(
        self,
        stream: Stream,
        *,
        initial: Origin | None = None,
        time: UTCDateTime | None = None,
        time_tolerance: float | None = None,
    ) -> Centroid:
        """Invert as :meth:`locate` does, and keep the records and the synthetics.

        Parameters
        ----------
        stream, initial, time, time_tolerance
            As for :meth:`locate`.

        Returns
        -------
        Centroid
        """
        return Centroid(locate_centroid(self._setup, stream, initial, time, time_tolerance))


def centroid_setup_of(locator: CentroidLocator) -> CentroidSetup:
    """Give all that a centroid locator holds."""
    return locator._setup
