"""The full result of one inversion, and the steps that lead to it from a locator's arguments."""

import logging
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event, Origin, Pick

from ...arguments import checked
from ...errors import InputError, LocationError
from ...hypocentre.bounded_step import TIME
from ...hypocentre.figures.sections import STORED_ROWS, wiggle
from ...hypocentre.location import Iteration, Location, wiggles_of
from ...hypocentre.stream_to_event import locate_event
from ...io.canvas import Figure, PathName
from ...io.diagnostics import add_diagnostics
from ...io.formats.quakeml import creation_info
from ...io.origins import trusted_origin
from ...network.frames import unproject
from ...results.diagnostics import Diagnostic
from ...results.sentences import sentence
from ...solvers.simulation import as_trace
from .describing import add_source, diagnostics_on
from .setup import SourceSetup
from .start import Start
from .stream_to_source import Inversion, invert_event
from .waves import PARTS, PHASES, WAVES

_log = logging.getLogger(__name__)
_COMPONENTS = "ZRT"
# The record that the report shows each side of an onset, in typical travel times of P.
_WIGGLE_TRAVEL_TIMES = 0.25


class SourceLocation(Location):
    """A :class:`Location` from elastic waveforms, with a focal mechanism and Mw."""

    def __init__(self, event: Event, inversion: Inversion) -> None:
        self.event = event
        self.history = _history(inversion)
        self.inversion = inversion

    @cached_property
    def observed(self) -> Stream:
        """The filtered ground velocity in each window, on Z, R or T. ``stats.wave`` names the wave.

        It is in m/s, or in counts where a sensor has no response.
        """
        return self._windows(self.inversion.fit.traces.problem.data)

    @cached_property
    def synthetic(self) -> Stream:
        """The shifted synthetics in the same windows, with each sensor's learned gains."""
        return self._windows(self.inversion.fit.synthetics)

    @checked
    def plot(self, path: PathName | None = None) -> Figure:
        """Draw the waveform fits with their shifts, the iteration's path, and the mechanism."""
        from .figure import plot_inversion  # Matplotlib is slow to import

        return plot_inversion(self.event, self.inversion, path)

    @checked
    def plot_misfit(self, path: PathName | None = None) -> Figure:
        """Draw the misfit of the onsets and of the waveforms against depth."""
        from .figure import plot_depths

        return plot_depths(self.inversion, path)

    def _windows(self, rows: np.ndarray) -> Stream:
        observed = self.inversion.observed
        problem = self.inversion.fit.traces.problem
        stream = Stream()
        for row in np.flatnonzero(problem.tapers.any(axis=1)):
            station, part = divmod(row, len(PARTS.waves))
            receiver = observed.sensors[station].receiver
            start = observed.reference + problem.starts_s[station, PARTS.waves[part]]
            count = np.flatnonzero(problem.tapers[row])[-1] + 1
            trace = as_trace(receiver, rows[row, :count], start, 1 / problem.delta_s)
            trace.stats.channel = receiver.sensor[3] + _COMPONENTS[PARTS.components[part]]
            trace.stats.wave = WAVES[PARTS.waves[part]]
            stream += trace
        return stream


def locate_source(
    setup: SourceSetup,
    stream: Stream,
    initial: Origin | None,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    picks: Iterable[Pick],
) -> Location:
    """Do the work of `WaveformLocator.run` for an elastic solver."""
    if initial is not None:
        start = Start.given(initial, picks, time, tolerance_s)
        return described(
            Event(creation_info=creation_info(), picks=list(start.picks.values())),
            invert_event(setup, stream, start),
        )
    outcome = locate_event(setup.onsets, stream, time=time, tolerance_s=tolerance_s, picks=picks)
    event = outcome.event
    problem = Diagnostic("start_rejected")
    if trusted_origin(event):
        try:
            return described(event, invert_event(setup, stream, Start.of(event)))
        except (LocationError, InputError) as error:
            problem = Diagnostic("not_inverted", values={"reason": str(error)})
    _log.warning(sentence(problem))
    add_diagnostics(event.preferred_origin(), [problem])
    return Location(event, outcome.cut.paths, outcome.solution, outcome.reference)


def described(event: Event, inversion: Inversion) -> SourceLocation:
    """Add an inversion's results to an Event, and log what it left out."""
    add_source(event, inversion)
    for each in diagnostics_on(inversion):
        _log.info(sentence(each))
    return SourceLocation(event, inversion)


def _history(inversion: Inversion) -> tuple[Iteration, ...]:
    observed = inversion.observed
    geometry = observed.geometry
    return tuple(
        Iteration(
            *unproject(geometry.frame, x_km, y_km),
            1e3 * (depth_km + geometry.surface_km),
            observed.reference + time_s,
            step.stage,
            step.misfit,
            tuple(observed.sensors[n].receiver.id for n in step.chosen),
        )
        for step in (*observed.onsets.history, *inversion.fit.history)
        for x_km, y_km, depth_km, time_s in [step.source.tolist()]
    )


@wiggles_of.register
def _(location: SourceLocation) -> dict[str, Any]:
    """Give the nearest stations' records around the predicted arrivals."""
    observed = location.inversion.observed
    fit = location.inversion.fit
    rays = fit.alignment.delays.rays
    predicted_s = fit.source[TIME] + rays.times_s + observed.onsets.terms_s
    residuals_s = (observed.onset_times_s - predicted_s).round(5)
    half_s = _WIGGLE_TRAVEL_TIMES * float(np.median(rays.times_s[:, 0]))
    rows = []
    for phase, name in enumerate(PHASES):
        for n in np.argsort(rays.ranges_km)[:STORED_ROWS]:
            record = observed.sensors[n].channels[0 if name == "P" else -1].record
            label = (
                f"{record.receiver.codes[1]} {record.receiver.codes[3]} {rays.ranges_km[n]:.3g} km"
            )
            lags_s = record.times_s() - predicted_s[n, phase]
            ahead = record.samples[(lags_s > -half_s) & (lags_s < 0)]
            samples = record.samples - (np.median(ahead) if ahead.size else 0)
            residual_s = float(residuals_s[n, phase]) if observed.onsets.seen[n, phase] else None
            rows.append([name, label, residual_s, wiggle(lags_s, samples, half_s)])
    return {"half_s": round(half_s, 5), "rows": rows}
