"""The finite-difference back end."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Origin

from ..errors import InputError
from ..geometry import NO_LIMITS, SearchRegion, central_gradient, with_neighbours
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel
from ..receivers import Receiver
from ..signal.interpolation import resample
from .adjoint import adjoint_field, kernels_from
from .crossovers import sharpened
from .layouts import GriddedMedium, LayeredMedium, Layout, suitable_frequency_hz
from .library import MAY_SOLVE, Cost, Solve, find, solve_all
from .lookup import TabulatedFunction
from .mesh import SAMPLES_PER_PERIOD, Mesh
from .propagation import Shot
from .protocol import GreenLibrary
from .streams import as_stream, as_trace, phase_of, simulation_plan
from .table import Table
from .wavelets import Ricker, Wavelet, as_wavelet, direct_window_s

_log = logging.getLogger(__name__)

_SPARE_TABLES = 100  # kept open for later events; each holds a file descriptor
_CROSSINGS = 4  # of the region by the slowest wave, after which a simulation is silent


class FiniteDifferenceSolver:
    r"""Synthetics from the scalar wave equation, by finite differences.

    .. math:: \partial_t^2 u = \nabla \cdot (c^2 \nabla u) + f(t - \tau)\, \delta(x - \xi)

    It is solved once with c = Vp, for vertical channels, and once with c = Vs, for horizontal
    ones. A 1-D model is solved in three dimensions, on a grid of range and depth; a section
    in two; a 3-D model in three. The solver chooses the grid and the time step. Green's functions
    are kept in the user's cache folder, or in the one that ``OBSPY_WAVELOC_CACHE`` names.

    Parameters
    ----------
    model : LayeredModel or GriddedModel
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
        model: LayeredModel | GriddedModel,
        wavelet: Ricker | Trace | None = None,
        *,
        free_surface: bool = False,
    ) -> None:
        self._medium: LayeredMedium | GriddedMedium
        if isinstance(model, LayeredModel):
            self._medium = LayeredMedium(model, bool(free_surface))
        elif isinstance(model, GriddedModel):
            self._medium = GriddedMedium(model, bool(free_surface))
        else:
            raise InputError(
                f"The model must be a LayeredModel or a GriddedModel, not {type(model).__name__}. "
                "Read a file with read_velocity_model."
            )
        self._wavelet = None if wavelet is None else as_wavelet(wavelet)
        self._tables: dict[Solve, Table] = {}
        self._latest: tuple[object, GreenLibrary] | None = None

    def __getstate__(self) -> dict:
        return self.__dict__ | {"_tables": {}, "_latest": None}  # a worker opens its own

    def _identity(self) -> object:
        """Give all that bears on the synthetics, with an exact repr."""
        return self._medium.speeds, self._medium.placing, self._wavelet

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
        layout = self._medium.layout(receivers)
        source_km = layout.frame.position(origin)
        wavelet = self._wavelet_for(layout, sampling_rate / SAMPLES_PER_PERIOD)
        if sampling_rate < 5 * wavelet.frequency_hz:
            _log.warning(
                "Sampling at %g Hz aliases the wavelet; %.3g Hz would not.",
                sampling_rate,
                6 * wavelet.frequency_hz,
            )
        region = self._medium.shot_region(layout, source_km, times_s[-1])
        records = np.zeros((len(receivers), times_s.size))
        for phase, speed in self._medium.speeds.items():
            chosen = np.array([phase_of(receiver) == phase for receiver in receivers])
            if chosen.any():
                _log.info("Simulating %s on %d channels", phase, chosen.sum())
                mesh = Mesh(region, speed, wavelet.frequency_hz)
                records[chosen] = self._shoot(
                    mesh, wavelet, source_km, layout.stations_km[chosen], [times_s] * chosen.sum()
                )
        return as_stream(receivers, records, starttime, sampling_rate)

    def green_library(
        self, receivers: Sequence[Receiver], region: SearchRegion = NO_LIMITS
    ) -> GreenLibrary:
        """Give the Green's functions of some receivers, solving for those not yet cached.

        Parameters
        ----------
        receivers : sequence of Receiver
        region : SearchRegion, optional

        Returns
        -------
        GreenLibrary
        """
        if (latest := self._latest) and latest[0] == (list(receivers), region):
            return latest[1]
        layout = self._medium.layout(receivers, region)
        wavelet, solves = self._wavelet_for(layout), self._solves(receivers, layout)
        wanted = dict.fromkeys(solve for solve, _ in solves.values())
        needed = find(wanted, self._tables)
        if missing := [solve for solve in wanted if solve not in needed]:
            cost = self._cost(receivers, region)
            cost.require_room()
            if MAY_SOLVE.get():
                _log.info("%s", cost)
            needed |= solve_all(missing)
        radial = layout.region.geometry == "radial"
        if radial:
            needed |= {key: sharpened(needed[key]) for key in needed.keys() - self._tables.keys()}
        others = [pair for pair in self._tables.items() if pair[0] not in needed]
        self._tables = dict(others[-_SPARE_TABLES:]) | needed
        functions = {
            (solve, epicentre): TabulatedFunction(needed[solve], epicentre if radial else None)
            for solve, epicentre in set(solves.values())
        }
        library = GreenLibrary(
            layout.frame,
            layout.volume,
            {(receiver, phase_of(receiver)): functions[each] for receiver, each in solves.items()},
            wavelet.frequency_hz,
            direct_window_s(wavelet),
            notes=self._notes(layout),
        )
        self._latest = (list(receivers), region), library
        return library

    def _cost(self, receivers: Sequence[Receiver], region: SearchRegion) -> Cost:
        """Estimate what `green_library` would take."""
        layout = self._medium.layout(receivers, region)
        solves = dict.fromkeys(solve for solve, _ in self._solves(receivers, layout).values())
        volume = region.volume(layout.frame, layout.volume)
        return Cost.of(solves, volume, self._medium.speeds.keys(), self._notes(layout))

    def _notes(self, layout: Layout) -> list[str]:
        rise_km = self._medium.top_km - layout.stations_km[:, 2].min()
        text = f"Stations stand up to {1e3 * rise_km:.0f} m above the model, "
        text += "which was extended upward."
        return [text] if rise_km > 5e-4 else []

    def _shoot(
        self,
        mesh: Mesh,
        wavelet: Wavelet,
        source_km: np.ndarray,
        stations_km: np.ndarray,
        times_s: Sequence[np.ndarray],
    ) -> list[np.ndarray]:
        """Solve forward, and sample each station's record at its own times."""
        start_km, *ends_km = self._medium.on_mesh(source_km, np.vstack([source_km, stations_km]))
        shot = Shot(mesh, start_km, wavelet, wavelet.span_s[0])
        silent_s = wavelet.span_s[1] + (_CROSSINGS * mesh.crossing_periods + 4) * mesh.period_s
        end_s = min(max(each[-1] for each in times_s) + mesh.period_s, silent_s)
        return [
            resample(trace, (each - shot.start_s) / mesh.sample_s)
            for trace, each in zip(shot.traces(ends_km, end_s), times_s, strict=True)
        ]

    def _adjoint_kernels(
        self, origin: Origin, traces: Mapping[Receiver, Trace]
    ) -> dict[Receiver, tuple[float, np.ndarray, Trace]]:
        """Give each record's misfit, kernels and adjoint field: see `misfit_kernels`."""
        receivers = list(traces)
        layout = self._medium.layout(receivers)
        source_km, wavelet = layout.frame.position(origin), self._wavelet_for(layout)
        times_s = [trace.times(reftime=origin.time) for trace in traces.values()]
        region = self._medium.shot_region(layout, source_km, max(each[-1] for each in times_s))
        step_km, results = layout.volume.small_step_km, {}
        for phase in sorted({phase_of(receiver) for receiver in receivers}):
            if phase not in self._medium.speeds:
                raise InputError("The model has no Vs, so horizontal records have no synthetic.")
            mesh = Mesh(region, self._medium.speeds[phase], wavelet.frequency_hz)
            rows = [row for row, receiver in enumerate(receivers) if phase_of(receiver) == phase]
            own_s = [times_s[row] for row in rows]
            synthetics = self._shoot(mesh, wavelet, source_km, layout.stations_km[rows], own_s)
            for row, synthetic in zip(rows, synthetics, strict=True):
                receiver, station_km = receivers[row], layout.stations_km[row]
                _log.info("Solving the adjoint field of %s", receiver.id)
                data = traces[receiver].data.astype(float)
                residual, energy = data - synthetic, data @ data
                at_s, fields = adjoint_field(
                    mesh,
                    self._medium.on_mesh(station_km, station_km),
                    self._medium.on_mesh(station_km, with_neighbours(source_km, step_km)),
                    residual / (energy * traces[receiver].stats.delta),
                    times_s[row],
                    wavelet.span_s[0],
                )
                results[receiver] = (
                    float(residual @ residual / (2 * energy)),
                    kernels_from(wavelet, at_s, fields[0], central_gradient(fields, step_km)),
                    as_trace(receiver, fields[0], origin.time + at_s[0], 1 / mesh.sample_s),
                )
        return results

    def _solves(
        self, receivers: Sequence[Receiver], layout: Layout
    ) -> dict[Receiver, tuple[Solve, tuple[float, float]]]:
        """Give the solve that serves each receiver, and the receiver's x and y."""
        wavelet, solves = self._wavelet_for(layout), {}
        for receiver, station_km in zip(receivers, layout.stations_km, strict=True):
            if speed := self._medium.speeds.get(phase_of(receiver)):
                # To the millimetre, so that the projection's rounding does not change a hash.
                place_km = self._medium.on_mesh(station_km, station_km).round(6) + 0.0
                solve = Solve(speed, layout.region, wavelet, tuple(place_km.tolist()))
                solves[receiver] = solve, (station_km[0], station_km[1])
        return solves

    def _wavelet_for(self, layout: Layout, highest_hz: float = np.inf) -> Wavelet:
        if self._wavelet is not None:
            return self._wavelet
        slowest = self._medium.speeds[max(self._medium.speeds)]
        return Ricker(min(suitable_frequency_hz(layout.region, slowest), highest_hz))
