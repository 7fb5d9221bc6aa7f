"""The finite-difference back end."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Origin

from ...arguments import checked
from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.layered import LayeredModel
from ...network.receivers import Receiver
from ...network.volumes import NO_LIMITS, SearchRegion
from ..protocol import GreenLibrary, identity
from ..simulation import as_stream, phase_of, simulation_plan
from ..solving import MAY_SOLVE, find, solve_all
from ..wavelets import Ricker, as_wavelet, direct_window_s
from .crossovers import sharpened
from .equation import Equation, Station, solves_of
from .layouts import GriddedMedium, LayeredMedium
from .levels import between
from .lookup import TabulatedFunction
from .mesh import SAMPLES_PER_PERIOD, Mesh
from .solves import Solve, shared_mesh, side_by_side
from .table import Table

_log = logging.getLogger(__name__)
EARTHS = "auto", "round", "flat"
_SPARE_TABLES = 100  # kept open for later events; each holds a file descriptor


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
    earth : {"auto", "round", "flat"}
        Whether a 1-D model's layers are shells of a sphere. By default they are under a network
        that is over 150 km wide. A gridded model is always flat.
    """

    def __init__(
        self,
        model: LayeredModel | GriddedModel,
        wavelet: Ricker | Trace | None = None,
        *,
        free_surface: bool = False,
        earth: str = "auto",
    ) -> None:
        if earth not in EARTHS or (earth == "round" and isinstance(model, GriddedModel)):
            raise InputError(
                f"earth is {earth!r}. Give 'auto' or 'flat'; or, with a 1-D model, 'round'."
            )
        medium: LayeredMedium | GriddedMedium
        curved = None
        if isinstance(model, LayeredModel):
            medium = LayeredMedium(model, bool(free_surface), earth == "round")
            curved = LayeredMedium(model, bool(free_surface), True) if earth == "auto" else None
        elif isinstance(model, GriddedModel):
            medium = GriddedMedium(model, bool(free_surface))
        else:
            raise InputError(
                f"The model must be a LayeredModel or a GriddedModel, not {type(model).__name__}. "
                "Read a file with read_velocity_model."
            )
        self._equation = Equation(medium, None if wavelet is None else as_wavelet(wavelet), curved)
        self._layered = model if isinstance(model, LayeredModel) else None
        self._choices = wavelet, free_surface, earth
        self._tables: dict[Solve, Table] = {}
        self._functions: dict[Station, TabulatedFunction] = {}
        self._latest: tuple[object, GreenLibrary] | None = None

    def __getstate__(self) -> dict:
        return self.__dict__ | {"_tables": {}, "_functions": {}, "_latest": None}  # opened anew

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
        equation = self._equation.serving(receivers)
        layout = equation.medium.layout(receivers)
        source_km = layout.frame.position(origin)
        wavelet = equation.wavelet_for(layout, sampling_rate / SAMPLES_PER_PERIOD)
        if sampling_rate < 5 * wavelet.frequency_hz:
            _log.warning(
                "Sampling at %g Hz aliases the wavelet; %.3g Hz would not.",
                sampling_rate,
                6 * wavelet.frequency_hz,
            )
        region = equation.medium.shot_region(layout, source_km, times_s[-1])
        records = np.zeros((len(receivers), times_s.size))
        for phase, speed in equation.medium.speeds.items():
            chosen = np.array([phase_of(receiver) == phase for receiver in receivers])
            if chosen.any():
                _log.info("Simulating %s on %d channels", phase, chosen.sum())
                mesh = Mesh(region, speed, wavelet.frequency_hz)
                records[chosen] = equation.shoot(
                    mesh, wavelet, source_km, layout.stations_km[chosen], [times_s] * chosen.sum()
                )
        return as_stream(receivers, records, starttime, sampling_rate)

    def green_library(
        self, receivers: Sequence[Receiver], region: SearchRegion = NO_LIMITS
    ) -> GreenLibrary:
        """Give the Green's functions of some receivers, solving for those not yet cached.

        It takes and gives what :meth:`Solver.green_library` does.
        """
        if (latest := self._latest) and latest[0] == (list(receivers), region):
            return latest[1]
        equation = self._equation.serving(receivers, region)
        layout = equation.medium.layout(receivers, region)
        wavelet = equation.wavelet_for(layout)
        stations = equation.stations(receivers, layout, region)
        wanted = solves_of(stations.values())
        needed = find(wanted, self._tables)
        if missing := [solve for solve in wanted if solve not in needed]:
            cost = equation.cost(receivers, region)
            cost.require_room()
            if MAY_SOLVE.get():
                _log.info("%s", cost)
            try:
                needed |= solve_all(missing, side_by_side(missing))
            finally:
                shared_mesh.cache_clear()
        radial = layout.region.geometry == "radial"
        if radial:
            needed |= {key: sharpened(needed[key]) for key in needed.keys() - self._tables.keys()}
        others = [pair for pair in self._tables.items() if pair[0] not in needed]
        self._tables = dict(others[-_SPARE_TABLES:]) | needed
        functions = {
            each: self._functions.get(each) or _function(each, needed, radial, equation)
            for each in set(stations.values())
        }
        spare = [pair for pair in self._functions.items() if pair[0] not in functions]
        self._functions = dict(spare[-_SPARE_TABLES:]) | functions
        library = GreenLibrary(
            layout.frame,
            layout.volume,
            {(own, phase_of(own)): functions[each] for own, each in stations.items()},
            wavelet.frequency_hz,
            direct_window_s(wavelet),
            notes=equation.notes(layout),
        )
        self._latest = (list(receivers), region), library
        return library


def _function(
    station: Station, tables: Mapping[Solve, Table], radial: bool, equation: Equation
) -> TabulatedFunction:
    upper, *lower = (tables[each] for each in station.solves)
    table = between(upper, lower[0], station.depth_km) if lower else upper
    axis_km = station.epicentre_km if radial else None
    return TabulatedFunction(table, axis_km, equation.medium.curvature)


def equation_of(solver: FiniteDifferenceSolver) -> Equation:
    """Give a solver's medium and wavelet."""
    return solver._equation


def layered_model_of(solver: object) -> LayeredModel | None:
    """Give the model of a solver of this kind, if it is a 1-D one."""
    return solver._layered if isinstance(solver, FiniteDifferenceSolver) else None


def in_model(solver: object, model: LayeredModel) -> FiniteDifferenceSolver:
    """Give a solver with the choices of one of this kind, in another model."""
    assert isinstance(solver, FiniteDifferenceSolver)
    wavelet, free_surface, earth = solver._choices
    return FiniteDifferenceSolver(model, wavelet, free_surface=free_surface, earth=earth)


@identity.register
def _(solver: FiniteDifferenceSolver) -> object:
    medium = solver._equation.medium
    return medium.speeds, medium.placing, solver._equation.wavelet, solver._equation.curved is None
