"""A recorded event as the synthetic."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from obspy import Inventory, Stream, UTCDateTime
from obspy.core.event import Origin

from ..arguments import checked
from ..errors import InputError, TooFewReceiversError
from ..network.frames import aperture_km, marginal_errors_km
from ..network.receivers import Receiver, positions_km
from ..network.volumes import NO_LIMITS, SearchRegion, Volume, central_gradient, with_neighbours
from ..signal.bands import band_pass, signal_frequency_hz
from ..signal.changes import as_at
from ..signal.interpolation import resample
from ..signal.records import Record, UnusableError, assemble, quantile, traces_by_channel
from .protocol import GreenFunction, GreenLibrary, Solver
from .simulation import as_stream, simulation_plan

# How far from the master an event is sought: a share of the aperture, or some P wavelengths.
_REACH, _REACH_WAVELENGTHS = 0.08, 3.0
_WINDOW = np.array([-0.08, 0.33])  # around an arrival, in the typical P travel time
_LEAST_PERIODS = 6  # in a window
_BAND = np.array([0.4, 1.8])  # around the frequency at which the master's energy lies
_LEAST_ENERGY = 2.0  # of a window, over the noise's


class EmpiricalSolver:
    """Synthetics from a master event's own records, for locating its neighbours relative to it.

    A synthetic is the master's P or S window, on every component, moved by the change in arrival
    time that `solver` predicts. Errors of the model and the sites then cancel. An event must be
    near the master and of a similar mechanism; one that does not resemble it is rejected.

    Parameters
    ----------
    master_stream : obspy.Stream
        The master's raw records, with some noise before them. They are copied.
    master_origin : obspy.core.event.Origin
        Where and when it was. Results inherit any error in this.
    solver : Solver
        Predicts how arrivals move with the source.
    band_hz : (float, float), optional
        The band in which records are compared. By default, where the master's energy lies.
    """

    @checked
    def __init__(
        self,
        master_stream: Stream,
        master_origin: Origin,
        solver: Solver,
        *,
        band_hz: tuple[float, float] | None = None,
    ) -> None:
        if not (
            isinstance(master_origin, Origin) and master_origin.time and isinstance(solver, Solver)
        ):
            raise InputError("Give the master's Stream, its Origin with a time, and a solver.")
        if band_hz is not None and not 0 < band_hz[0] < band_hz[1]:
            raise InputError(f"The band is {band_hz}. Give two frequencies in Hz, the lower first.")
        traces = as_at(traces_by_channel(master_stream), None, master_origin.time, set())
        self._traces = {codes: [each.copy() for each in pieces] for codes, pieces in traces.items()}
        self._origin = master_origin.copy()
        self._solver = solver
        self._band_hz = band_hz
        self._latest: tuple[object, GreenLibrary] | None = None

    def __getstate__(self) -> dict:
        return self.__dict__ | {"_latest": None}  # it holds the other solver's tables

    @checked
    def simulate(
        self,
        origin: Origin,
        inventory: Inventory,
        *,
        starttime: UTCDateTime,
        endtime: UTCDateTime,
        sampling_rate: float,
    ) -> Stream:
        """Give the master's filtered P and S windows, moved to another origin.

        Parameters
        ----------
        origin, inventory, starttime, endtime, sampling_rate
            As for :meth:`FiniteDifferenceSolver.simulate`.

        Returns
        -------
        obspy.Stream
            With the inventory's ids; zero where the master has no clear record.
        """
        receivers, times_s = simulation_plan(origin, inventory, starttime, endtime, sampling_rate)
        library = self.green_library(receivers)
        point_km = library.frame.position(origin)[None]
        records = {receiver: np.zeros(times_s.size) for receiver in receivers}
        for (receiver, _), function in library.functions.items():
            records[receiver] += function.waveform(point_km, times_s)[0]
        return as_stream(receivers, records.values(), starttime, sampling_rate)

    def green_library(
        self, receivers: Sequence[Receiver], region: SearchRegion = NO_LIMITS
    ) -> GreenLibrary:
        """Give the master's windows on those receivers that recorded it clearly.

        It takes and gives what :meth:`Solver.green_library` does.
        """
        if not (self._latest and self._latest[0] == (list(receivers), region)):
            self._latest = (list(receivers), region), self._library(receivers, region)
        return self._latest[1]

    def _library(self, receivers: Sequence[Receiver], region: SearchRegion) -> GreenLibrary:
        # A scalar solver puts P on verticals and S on horizontals, so each is asked for as both.
        asked = {(r, phase): replace(r, vertical=phase == "P") for r in receivers for phase in "PS"}
        base = self._solver.green_library(list(asked.values()), region)
        master_km = base.frame.position(self._origin)
        if np.abs(base.volume.clip(master_km) - master_km).max() > 0.01 * base.volume.size_km.max():
            raise InputError(f"The master lies outside the solver's volume ({base.volume}).")
        master_km = base.volume.clip(master_km)
        predictors = {key: f for key, r in asked.items() if (f := base.functions.get((r, key[1])))}
        arrivals_s = {
            key: float(f.travel_time_s(master_km[None])[0]) for key, f in predictors.items()
        }
        scale_s = float(np.mean([at_s for (_, phase), at_s in arrivals_s.items() if phase == "P"]))
        records = self._records(receivers, (-3 * scale_s, max(arrivals_s.values()) + 2 * scale_s))

        band_hz = self._band_hz or _band_hz(records, arrivals_s, scale_s)
        frequency_hz = float(np.sqrt(band_hz[0] * band_hz[1]))
        window_s = _WINDOW * max(scale_s, _LEAST_PERIODS / frequency_hz / np.ptp(_WINDOW))
        filtered = {receiver: band_pass(record, band_hz) for receiver, record in records.items()}
        functions = {}
        for (receiver, phase), predictor in predictors.items():
            arrival_s = arrivals_s[receiver, phase]
            # P must end before S begins, since the two move differently.
            room_s = arrivals_s.get((receiver, "S"), np.inf) - arrival_s if phase == "P" else np.inf
            own_s = window_s[0], min(window_s[1], room_s + window_s[0] / 2)
            if receiver in filtered and (
                cut := _cut(filtered[receiver], arrival_s, own_s, predictor)
            ):
                functions[receiver, phase] = cut
        if len({receiver.codes[:2] for receiver, _ in functions}) < 3:
            raise TooFewReceiversError(
                "Fewer than three of the event's stations recorded the master clearly. "
                "Check the master's origin time, or choose a larger master."
            )
        width_km = aperture_km(positions_km(base.frame, receivers))
        speed_km_s = _speed_km_s(
            [f for (_, p), f in predictors.items() if p == "P"], master_km, base
        )
        reach_km = max(_REACH * width_km, _REACH_WAVELENGTHS * speed_km_s / frequency_hz)
        note = (
            f"Relative to the master {self._origin.resource_id} at {self._origin.time}, in "
            f"{band_hz[0]:.3g} to {band_hz[1]:.3g} Hz. Errors are relative to it, "
            "and leave out its own."
        )
        return GreenLibrary(
            base.frame,
            Volume(base.volume.clip(master_km - reach_km), base.volume.clip(master_km + reach_km)),
            functions,
            frequency_hz,
            (window_s[0], window_s[1]),
            notes=[*base.notes, note],
            band_hz=band_hz,
            anchor_km=master_km,
            anchor_error_km=float(np.linalg.norm(marginal_errors_km(self._origin))),
        )

    def _records(
        self, receivers: Sequence[Receiver], span_s: tuple[float, float]
    ) -> dict[Receiver, Record]:
        records = {}
        for receiver in receivers:
            with suppress(UnusableError):
                records[receiver] = assemble(receiver, self._traces, self._origin.time, span_s)
        if not records:
            raise InputError(
                "The master has no records on the event's channels around its origin time."
            )
        return records


class Master(NamedTuple):
    """A master's records, where it is said to be, and the solver that moves its windows."""

    stream: Stream
    origin: Origin
    solver: Solver


def master_of(solver: Solver) -> Master | None:
    """Give the master behind a solver, if there is one."""
    if not isinstance(solver, EmpiricalSolver):
        return None
    traces = [trace for pieces in solver._traces.values() for trace in pieces]
    return Master(Stream(traces), solver._origin, solver._solver)


def _speed_km_s(predictors: list[GreenFunction], point_km: np.ndarray, base: GreenLibrary) -> float:
    """Give the wave speed at a point, from the slope of the travel times there."""
    step_km = base.volume.small_step_km
    times_s = np.array(
        [each.travel_time_s(with_neighbours(point_km, step_km)) for each in predictors]
    )
    return float(1 / np.median(np.linalg.norm(central_gradient(times_s.T, step_km), axis=0)))


def _band_hz(
    records: dict[Receiver, Record], arrivals_s: dict[tuple[Receiver, str], float], scale_s: float
) -> tuple[float, float]:
    found_hz = [
        signal_frequency_hz(records[receiver], scale_s / 2, (arrival_s, arrival_s + scale_s / 3))
        for (receiver, _), arrival_s in arrivals_s.items()
        if receiver in records
    ]
    highest_hz = 0.2 / np.median([record.delta_s for record in records.values()])
    low_hz, high_hz = _BAND * min(np.median(found_hz), highest_hz / _BAND[1])
    return float(low_hz), float(high_hz)


@dataclass(frozen=True, eq=False)
class _MovedWindow:
    predictor: GreenFunction
    first_lag_s: float
    delta_s: float
    samples: np.ndarray

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        return self.predictor.travel_time_s(points_km)

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        lags_s = times_s - self.travel_time_s(points_km)[:, None] - self.first_lag_s
        return resample(self.samples, lags_s.ravel() / self.delta_s).reshape(lags_s.shape)


def _cut(
    record: Record, arrival_s: float, window_s: tuple[float, float], predictor: GreenFunction
) -> _MovedWindow | None:
    """Give a tapered window of the master, unless it is broken or holds only noise."""
    span_s = arrival_s + window_s[0], arrival_s + window_s[1]
    span = record.span(*span_s)
    samples = record.samples[span]
    if not record.covers(*span_s) or samples.size < 8:
        return None
    noise = quantile(record.samples[record.valid] ** 2, 0.25) / 0.1  # as if Gaussian
    if np.mean(samples**2) <= _LEAST_ENERGY * noise:
        return None
    edge = np.minimum(np.arange(samples.size), np.arange(samples.size)[::-1]) / (
        0.08 * samples.size
    )
    tapered = samples * np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2
    return _MovedWindow(predictor, record.times_s(span)[0] - arrival_s, record.delta_s, tapered)
