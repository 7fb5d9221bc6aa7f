"""The full result of one location."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, singledispatch
from typing import Any

from obspy import Stream, UTCDateTime
from obspy.core.event import Event

from ..arguments import checked
from ..io.canvas import Figure
from ..io.files import PathName
from ..io.summaries import Summarised
from ..network.frames import unproject
from ..signal.records import Record
from ..solvers.simulation import as_trace
from .bounded_step import Step
from .figures.sections import stored_wiggles
from .paths import Paths
from .solution import Solution
from .waveforms import scaled_synthetics


@dataclass(frozen=True)
class Iteration:
    """One iterate, in the units of an Origin.

    Attributes
    ----------
    latitude, longitude : float
        In degrees.
    depth : float
        In metres below sea level.
    time : UTCDateTime
    stage : str
        ``"shift"`` or ``"waveform"``: what the step from here minimised. In the paper's methods,
        ``"waveform"`` is the paper's own step and ``"shift"`` the safeguard's.
    misfit : float
        The weighted RMS shift in seconds, or the normalised waveform misfit.
    receivers : tuple of str
        The ids of the channels that the paper's methods selected here.
    """

    latitude: float
    longitude: float
    depth: float
    time: UTCDateTime
    stage: str
    misfit: float
    receivers: tuple[str, ...] = ()


def iterations(
    steps: Iterable[Step], paths: Paths, reference: UTCDateTime
) -> tuple[Iteration, ...]:
    """Put the inversion's steps on the globe."""
    ids = [record.receiver.id for _, record, _ in paths.channels]
    return tuple(
        Iteration(
            *unproject(paths.library.frame, x, y),
            1e3 * depth,
            reference + time_s,
            step.stage,
            step.rms_s if step.chosen and step.stage == "shift" else step.misfit,
            tuple(ids[n] for n in step.chosen),
        )
        for step in steps
        for x, y, depth, time_s in [step.source.tolist()]
    )


class Location(Summarised):
    """An Event, and how it was come by. :meth:`WaveformLocator.run` makes it.

    Attributes
    ----------
    event : obspy.core.event.Event
    history : tuple of Iteration
        From the start to the result.
    """

    def __init__(
        self, event: Event, paths: Paths, solution: Solution, reference: UTCDateTime
    ) -> None:
        self.event = event
        self.history = iterations(solution.fit.history, paths, reference)
        self._paths, self._solution, self._reference = paths, solution, reference

    @cached_property
    def observed(self) -> Stream:
        """The records as they were measured: cut, cleaned and, for onsets, filtered."""
        return self._stream(self._solution.records)

    @cached_property
    def synthetic(self) -> Stream:
        """The direct waves from the origin, on the samples of `observed` and scaled to them."""
        return self._stream(scaled_synthetics(self._paths, self._solution))

    @checked
    def plot(self, path: PathName | None = None) -> Figure:
        """Draw the map, depth section, record section and convergence history.

        For the paper's methods it shows the whole path, and the receivers chosen at each step.

        Parameters
        ----------
        path : str or path-like, optional
            A file to save to, in the format of its extension. Without it the figure is opened in
            pyplot, ready for ``pyplot.show()``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from .figures.summary import plot_summary

        return plot_summary(self.event.preferred_origin(), self._paths, self._solution, path)

    @checked
    def plot_misfit(self, path: PathName | None = None) -> Figure:
        """Draw the RMS shift of the arrivals on three planes through the origin.

        Parameters
        ----------
        path : str or path-like, optional
            As for :meth:`plot`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from .figures.misfit import plot_misfit

        return plot_misfit(self._paths, self._solution, path)

    def _stream(self, records: Iterable[Record]) -> Stream:
        stream = Stream()
        for each in records:
            start = self._reference + each.start_s
            stream += as_trace(each.receiver, each.samples.astype(float), start, 1 / each.delta_s)
        return stream


@singledispatch
def wiggles_of(location: Location) -> dict[str, Any]:
    """Give the records that the report shows."""
    return stored_wiggles(location._paths, location._solution)
