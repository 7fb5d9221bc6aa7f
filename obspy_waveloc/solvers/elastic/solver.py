"""The elastic back end."""

import logging
import math
from dataclasses import replace

import numba
import numpy as np
import psutil
from obspy import Inventory, Stream, UTCDateTime
from obspy.core.event import Origin, Tensor
from obspy.core.inventory import Channel
from scipy import fft

from ...arguments import checked
from ...errors import InputError
from ...models import tensors
from ...models.layered import LayeredModel
from ...network.channels import is_hydrophone
from ...network.frames import LocalFrame, bearings, to_path
from ...network.receivers import Receiver
from ...network.stations import StationIndex, unit_vector
from ...signal.records import UnusableError
from ...signal.responses import Instrument, instrument_of, recorded
from ...signal.spectra import fade, to_time, triangle
from .. import cache
from ..protocol import identity
from ..simulation import as_stream, simulation_plan
from ..solving import MAY_SOLVE, find, solve_all
from .layers import Profile
from .library import ElasticLibrary
from .ranges import RangeLibrary, RangeTables
from .table import LEAD, Solve, Table, rounded_up

_log = logging.getLogger(__name__)
_SHALLOWEST_KM = 0.01  # a source nearer the surface is taken to lie this deep
_LONGEST_RANGE_KM = 2048.0
_HARMONICS = 8.0  # of 1 / duration, past which a triangle's spectrum is under 1 % of its top
_BLOCK = 48  # frequencies that `simulate` solves at a time, each block with its own wavenumbers
_SECONDS_PER_CELL, _MOST_CELLS = 4e-8, 5e10  # of frequency, wavenumber and layer, on one core
# A table's depths lie this share of a wavelength apart, or of their own depth if that is more.
_DEPTH_WAVELENGTHS, _DEPTH_SHARE, _CRUSTAL_KM_S = 1 / 16, 0.09, 3.2
_SPARE_LIBRARIES = 4  # kept open for later events
_LARGEST_TABLE_BYTES = 2e9  # a table is one NumPy record, whose size must fit in a C int


class ElasticSolver:
    """Complete seismograms of a moment tensor in flat, attenuating layers with a free surface.

    They hold every wave, near field and surface waves included, and come from integrating over
    frequency and wavenumber. The free surface is the model's first row, and every receiver stands
    on it. Tables of Green's functions share the cache of the :class:`FiniteDifferenceSolver`.

    Parameters
    ----------
    model : LayeredModel
        With Vs. A missing density follows from Vp by the Nafe-Drake curve. A missing Qs is half of
        Qp, or 100 times Vs in km/s; a missing Qp is twice Qs.
    """

    def __init__(self, model: LayeredModel) -> None:
        if not isinstance(model, LayeredModel):
            raise InputError(
                f"Elastic waves need a LayeredModel, not {type(model).__name__}. "
                "Read a 1-D model with read_velocity_model."
            )
        self._medium = Medium(model)

    @checked
    def simulate(
        self,
        origin: Origin,
        inventory: Inventory,
        *,
        moment_tensor: Tensor,
        duration_s: float,
        starttime: UTCDateTime,
        endtime: UTCDateTime,
        sampling_rate: float,
        response: bool = False,
    ) -> Stream:
        """Give the records of a source.

        Parameters
        ----------
        origin : obspy.core.event.Origin
            The centroid and its time.
        inventory : obspy.Inventory
            The channels to record; those open at the origin time are used, but for hydrophones.
        moment_tensor : obspy.core.event.Tensor
            In N m.
        duration_s : float
            Of the moment rate, a triangle that is centred on the origin time.
        starttime, endtime : UTCDateTime
            The span of the records.
        sampling_rate : float
            In Hz. The records are faded out from 0.6 of the Nyquist frequency.
        response : bool
            Whether to apply each channel's response, which gives counts.

        Returns
        -------
        obspy.Stream
            Ground velocity in m/s along each channel's own direction, with the inventory's ids.
        """
        receivers, times_s = simulation_plan(origin, inventory, starttime, endtime, sampling_rate)
        receivers = [each for each in receivers if not is_hydrophone(each.codes[3])]
        tensor = _six(moment_tensor)
        if not 0 <= duration_s < math.inf:
            raise InputError(f"The source's duration must be 0 s or more, not {duration_s}.")
        stations = StationIndex(inventory)
        channels = [stations.channel(each.codes, origin.time) for each in receivers]
        ranges_km, azimuths, onward = bearings(
            origin.latitude, origin.longitude, [r.place for r in receivers]
        )
        directions = np.array(
            [_direction(*each) for each in zip(receivers, channels, onward, strict=True)]
        )
        pairs = zip(receivers, channels, strict=True)
        responses = [_instrument(*each, sampling_rate) for each in pairs] if response else None

        highest_hz = min(sampling_rate / 2, _HARMONICS / max(duration_s, 1e-30))
        # The transform starts on a sample, ahead of the source and of its filter's ringing.
        early_s = duration_s / 2 + 20 / highest_hz
        ahead = math.ceil((times_s[0] + early_s) * sampling_rate)
        count = fft.next_fast_len(
            math.ceil(1.3 * max(ahead + times_s.size, 4 * early_s * sampling_rate))
        )
        period_s = count / sampling_rate
        depth_km = self._medium.below_surface_km(LocalFrame(0, 0).position(origin)[2])
        farthest_km = _checked(ranges_km.max())
        bins = range(int(highest_hz * period_s))
        whole = Solve(self._medium.profile, (depth_km,), farthest_km, period_s, bins)
        spectra = _by_blocks(whole, ranges_km, azimuths, directions, tensor)
        first_s = times_s[0] - ahead / sampling_rate
        spectra *= triangle(whole.s, duration_s) * np.exp(whole.s * first_s)
        spectra *= fade(whole.s.imag / (2 * np.pi), highest_hz)
        velocities = to_time(spectra, whole.s, period_s, count)[:, : max(ahead + times_s.size, 0)]
        if responses:
            velocities = recorded(velocities, sampling_rate, responses)
        velocities = np.pad(velocities, [(0, 0), (times_s.size, 0)])[:, -times_s.size :]
        return as_stream(receivers, velocities, starttime, sampling_rate)


class Medium:
    """A model, and the libraries that have been opened for it."""

    def __init__(self, model: LayeredModel) -> None:
        self.model, self.profile = model, Profile.of(model)
        self.surface_km = float(model.depth[0])
        self._open: dict[Solve, ElasticLibrary] = {}
        self.range_tables = RangeTables()

    def __getstate__(self) -> dict:
        # A worker opens its own tables.
        return self.__dict__ | {"_open": {}, "range_tables": RangeTables()}

    def below_surface_km(self, depth_km: float) -> float:
        """Count a source's depth from the free surface."""
        if depth_km < self.surface_km:
            raise InputError(
                f"The source lies at {depth_km:g} km, above the model's top at "
                f"{self.surface_km:g} km. Extend the model upward, or move the source."
            )
        return max(depth_km - self.surface_km, _SHALLOWEST_KM)

    def library(
        self, highest_hz: float, range_km: float, duration_s: float, depth_km: float
    ) -> ElasticLibrary:
        """Give a library that reaches at least so far in frequency, range, time and depth."""
        # Each is rounded up, so that later events find the same table.
        highest_hz = rounded_up(highest_hz / 0.1, 1) * 0.1
        count = round(rounded_up(duration_s / (1 - 2 * LEAD) * highest_hz, 2))
        depths_km = _depths_km(highest_hz, 40 * rounded_up(depth_km / 40, 1))
        farthest_km = rounded_up(_checked(range_km), 1)
        period_s = round(count / highest_hz, 6)
        solve = Solve(self.profile, depths_km, farthest_km, period_s, range(count))
        if (library := self._open.get(solve)) is None:
            library = ElasticLibrary(solve, _table(solve))
            self._open = dict(list(self._open.items())[-_SPARE_LIBRARIES:]) | {solve: library}
        return library

    def range_library(
        self,
        surface_km: float,
        highest_hz: float,
        range_km: float,
        duration_s: float,
        deepest_km: float,
    ) -> RangeLibrary:
        """Give a library for short periods, with the free surface at some depth below sea level."""
        profile = self.profile.below(surface_km - self.surface_km)
        reach = highest_hz, range_km, duration_s, deepest_km
        return RangeLibrary(profile, self.range_tables, *reach)


def medium_of(solver: ElasticSolver) -> Medium:
    """Give a solver's model and libraries."""
    return solver._medium


@identity.register
def _(solver: ElasticSolver) -> object:
    return solver._medium.profile, solver._medium.surface_km


def _checked(range_km: float) -> float:
    if range_km > _LONGEST_RANGE_KM:
        raise InputError(
            f"A station lies {range_km:.0f} km away; a flat model is limited to "
            f"{_LONGEST_RANGE_KM:.0f} km. Check the coordinates, or exclude the far stations."
        )
    return max(float(range_km), 1.0)


def _depths_km(highest_hz: float, deepest_km: float) -> tuple[float, ...]:
    least_km = min(_DEPTH_WAVELENGTHS * _CRUSTAL_KM_S / highest_hz, 2.0)
    depths_km = [least_km / 2]
    while depths_km[-1] < deepest_km:
        depths_km.append(depths_km[-1] + max(least_km, _DEPTH_SHARE * depths_km[-1]))
    return tuple(round(each, 3) for each in depths_km)


def _cells(solve: Solve) -> float:
    return float(len(solve.frequencies) * solve.wavenumbers.size * solve.tops_km.size)


def _table(solve: Solve) -> Table:
    """Find a table, or solve for it if there is room."""
    if found := find([solve], {}):
        return found[solve]
    size_bytes = 4 * math.prod(solve.shape)
    seconds = _cells(solve) * _SECONDS_PER_CELL / numba.get_num_threads()
    cost = (
        f"Elastic Green's functions to {solve.highest_hz:.3g} Hz and {solve.range_km:.0f} km: "
        f"about {math.ceil(seconds)} s, and {size_bytes / 1e6:.0f} MB of disk."
    )
    if size_bytes > _LARGEST_TABLE_BYTES:
        raise InputError(
            f"{cost} A table holds at most {_LARGEST_TABLE_BYTES / 1e6:.0f} MB. Lower the band, or "
            "leave out far stations. Short periods are fitted by "
            'WaveformLocator(ElasticSolver(model), inventory, method="time-shift").'
        )
    if size_bytes > min(cache.limit_bytes(), psutil.virtual_memory().total / 3):
        raise InputError(
            f"{cost} That is more than the cache's limit or the memory allows. Lower the band, "
            "leave out far stations, or raise OBSPY_WAVELOC_CACHE_GB."
        )
    if MAY_SOLVE.get():
        _log.info(cost)
    return solve_all([solve], workers=1)[solve]


def _by_blocks(
    whole: Solve,
    ranges_km: np.ndarray,
    azimuths: np.ndarray,
    directions: np.ndarray,
    tensor: np.ndarray,
) -> np.ndarray:
    """Give each channel's spectrum, holding only a few frequencies' fields at a time."""
    if (cells := _cells(whole) / 2) > _MOST_CELLS:
        raise InputError(
            f"Elastic waves to {whole.highest_hz:.3g} Hz for {whole.period_s:.0f} s would take "
            f"about {cells * _SECONDS_PER_CELL / 3600:.1f} hours of one core. Lower the sampling "
            "rate, shorten the record, or lengthen the source."
        )
    places, which = np.unique(np.column_stack([ranges_km, azimuths]), axis=0, return_inverse=True)
    parts, count = [], len(whole.frequencies)
    for first in range(0, count, _BLOCK):
        solve = replace(whole, frequencies=whole.frequencies[first : first + _BLOCK])
        library = ElasticLibrary(solve, solve.build(numba.get_num_threads()))
        (spectra,) = library.spectra(library.depths_km, places[:, 0], places[:, 1])
        parts.append(np.einsum("nc,ncmf,m->nf", directions, spectra[which], tensor))
        progress = {"progress": (solve.frequencies.stop / count) ** 2}
        _log.info("Simulating: %d of %d frequencies", solve.frequencies.stop, count, extra=progress)
    return np.hstack(parts)


def _six(tensor: Tensor) -> np.ndarray:
    values = np.array([getattr(tensor, name, None) for name in tensors.SPHERICAL_NAMES], float)
    if not np.isfinite(values).all():
        raise InputError(
            "Give the moment tensor as an ObsPy Tensor, with all six components in N m."
        )
    return tensors.from_spherical(values)


def _direction(receiver: Receiver, channel: Channel | None, onward: float) -> np.ndarray:
    """Give a channel's unit vector in up, radial and transverse."""
    unit = unit_vector(receiver, channel)
    if unit is None:
        raise InputError(f"The direction of {receiver.id} is unknown. Give its azimuth and dip.")
    return to_path(np.array([onward]))[0] @ unit


def _instrument(receiver: Receiver, channel: Channel | None, sampling_rate: float) -> Instrument:
    try:
        return instrument_of(channel and channel.response, sampling_rate)
    except UnusableError as reason:
        raise InputError(
            f"{receiver.id} has no usable response: {reason}. Mend it, or simulate ground velocity."
        ) from reason
