"""The finite-difference back end."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Origin

from ..errors import InputError
from ..models.layered import LayeredModel
from ..receivers import Receiver
from ..signal.interpolation import resample
from . import cache, table
from .layouts import Layout, RadialPlane, suitable_frequency_hz
from .mesh import SAMPLES_PER_PERIOD, Mesh, Region
from .propagation import Shot
from .protocol import GreenLibrary
from .streams import as_stream, phase_of, simulation_plan
from .wavelets import Ricker, Wavelet, as_wavelet

_log = logging.getLogger(__name__)

_CROSSINGS = 4  # of the region by the slowest wave, after which a simulation is silent


class FiniteDifferenceSolver:
    r"""Synthetics from the scalar wave equation, by finite differences.

    .. math:: \partial_t^2 u = \nabla \cdot (c^2 \nabla u) + f(t - \tau)\, \delta(x - \xi)

    It is solved once with c = Vp, for vertical channels, and once with c = Vs, for horizontal
    ones. A 1-D model is solved in three dimensions, on a grid of range and depth. The solver
    chooses the grid and the time step. Green's functions are kept in the user's cache folder, or
    in the one that the environment variable ``OBSPY_WAVELOC_CACHE`` names.

    Parameters
    ----------
    model : LayeredModel
        The wave speeds.
    wavelet : Ricker or obspy.Trace, optional
        The source time function :math:`f`. The largest sample of a Trace marks the origin time.
        By default a Ricker wavelet whose frequency suits the size of the network.
    free_surface : bool
        Whether the top of the model reflects. By default it absorbs, because stations stand at
        different heights and a flat surface above them would add false echoes.
    """

    def __init__(
        self,
        model: LayeredModel,
        wavelet: Ricker | Trace | None = None,
        *,
        free_surface: bool = False,
    ) -> None:
        if not isinstance(model, LayeredModel):
            raise InputError(
                f"The model must be a LayeredModel, not {type(model).__name__}. "
                "Read a file with read_velocity_model."
            )
        self._model = model
        self._wavelet = None if wavelet is None else as_wavelet(wavelet)
        self._plane = RadialPlane(model, bool(free_surface))
        self._open: dict[Path, table.Table] = {}

    def simulate(
        self,
        origin: Origin,
        inventory: Inventory,
        *,
        starttime: UTCDateTime,
        endtime: UTCDateTime,
        sampling_rate: float,
    ) -> Stream:
        """Solve for the records of a source, later arrivals included.

        Parameters
        ----------
        origin : obspy.core.event.Origin
            Hypocentre and origin time.
        inventory : obspy.Inventory
            The channels to record; those open at the origin time are used.
        starttime, endtime : UTCDateTime
            The span of the records.
        sampling_rate : float
            In Hz.

        Returns
        -------
        obspy.Stream
            With the inventory's ids: P on vertical channels and S on horizontal ones, which are
            zero if the model has no Vs. Amplitudes are those of the equation in km and s.
        """
        receivers, times_s = simulation_plan(origin, inventory, starttime, endtime, sampling_rate)
        layout = self._plane.layout(receivers)
        source_km = layout.frame.position(origin)
        wavelet = self._wavelet_for(layout, sampling_rate / SAMPLES_PER_PERIOD)
        if sampling_rate < 5 * wavelet.frequency_hz:
            _log.warning(
                "Sampling at %g Hz aliases the wavelet; %.3g Hz would not.",
                sampling_rate,
                6 * wavelet.frequency_hz,
            )
        region = self._plane.shot_region(source_km, layout.stations_km, times_s[-1])
        records = np.zeros((len(receivers), times_s.size))
        for phase in self._model.phases:
            chosen = np.array([phase_of(receiver) == phase for receiver in receivers])
            if chosen.any():
                _log.info("Simulating %s on %d channels", phase, chosen.sum())
                mesh = Mesh(region, self._plane.speed(phase), wavelet.frequency_hz)
                shot = Shot(mesh, self._on_plane(source_km, source_km), wavelet, wavelet.span_s)
                silent_s = _CROSSINGS * mesh.crossing_s + wavelet.span_s[1] + 4 * mesh.period_s
                points = [self._on_plane(source_km, at) for at in layout.stations_km[chosen]]
                traces = shot.traces(points, min(times_s[-1] + mesh.period_s, silent_s))
                records[chosen] = resample(traces, (times_s - shot.start_s) / mesh.sample_s)
        return as_stream(receivers, records, starttime, sampling_rate)

    def green_library(self, receivers: Sequence[Receiver]) -> GreenLibrary:
        """Give the Green's functions of some receivers, solving for those not yet cached.

        Parameters
        ----------
        receivers : sequence of Receiver

        Returns
        -------
        GreenLibrary
        """
        layout = self._plane.layout(receivers)
        wavelet = self._wavelet_for(layout)
        solves: dict[Path, tuple[str, tuple[float, float]]] = {}
        places = {}
        for receiver, station_km in zip(receivers, layout.stations_km, strict=True):
            phase = phase_of(receiver)
            if phase in self._model.phases:
                solve = phase, self._on_plane(station_km, station_km)
                path = cache.table_path(
                    self._plane.fingerprint(phase), layout.region, wavelet, solve
                )
                solves[path], places[receiver, phase] = solve, (path, tuple(station_km))
        tables = self._open = self._tables(solves, layout.region, wavelet)
        functions = {
            place: _TabulatedFunction(tables[place[0]], self._plane, np.array(place[1]))
            for place in set(places.values())
        }
        return GreenLibrary(
            layout.frame,
            layout.volume,
            {key: functions[place] for key, place in places.items()},
            wavelet.frequency_hz,
            table.window_s(wavelet),
        )

    def _wavelet_for(self, layout: Layout, highest_hz: float = np.inf) -> Wavelet:
        if self._wavelet is not None:
            return self._wavelet
        slowest = self._plane.speed(self._model.phases[-1])
        return Ricker(min(suitable_frequency_hz(layout.region, slowest), highest_hz))

    def _on_plane(self, source_km: np.ndarray, point_km: np.ndarray) -> tuple[float, float]:
        # To the millimetre, so that rounding errors of the projection do not change a hash.
        x_km = float(self._plane.x_km(source_km, point_km))
        return round(x_km, 6) + 0.0, round(float(point_km[2]), 6) + 0.0

    def _tables(
        self, solves: dict[Path, tuple[str, tuple[float, float]]], region: Region, wavelet: Wavelet
    ) -> dict[Path, table.Table]:
        """Find each table in memory or on disk, or else solve for it."""
        found = {path: self._open.get(path) or cache.load_table(path) for path in solves}
        tables = {path: each for path, each in found.items() if each is not None}
        missing = [path for path in solves if path not in tables]
        meshes = {
            phase: Mesh(region, self._plane.speed(phase), wavelet.frequency_hz)
            for phase in {solves[path][0] for path in missing}
        }
        # A thread a solve beats all threads on one solve, if there are solves enough.
        workers = numba.get_num_threads() if len(missing) > len(meshes) else 1

        def solve(path: Path) -> table.Table:
            phase, station_km = solves[path]
            built = table.build_table(meshes[phase], station_km, wavelet, threaded=workers == 1)
            return cache.store_table(path, built)

        pool = ThreadPoolExecutor(workers)
        try:
            results = pool.map(solve, missing) if workers > 1 else map(solve, missing)
            for count, path in enumerate(missing, start=1):
                _log.info(
                    "Solving for Green's functions at %.3g Hz: %d of %d",
                    *(wavelet.frequency_hz, count, len(missing)),
                    extra={"progress": count / len(missing)},
                )
                tables[path] = next(results)
        finally:
            pool.shutdown(cancel_futures=True)
        return tables


@dataclass(frozen=True, eq=False)
class _TabulatedFunction:
    """A table placed at a station."""

    table: table.Table
    plane: RadialPlane
    station_km: np.ndarray

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        return table.travel_times_s(self.table, *self._on_plane(points_km))

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        return table.waveforms(self.table, *self._on_plane(points_km), times_s)

    def _on_plane(self, points_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.plane.x_km(self.station_km, points_km), points_km[:, 2].astype(float)
