"""Closed forms for an unbounded uniform medium."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Origin

from ..arguments import checked
from ..compiling import compiled
from ..errors import InputError
from ..models.layered import SPEED_LIMITS_KM_S
from ..network.frames import LocalFrame
from ..network.receivers import Receiver, positions_km
from ..network.volumes import NO_LIMITS, SearchRegion, Volume
from ..signal.interpolation import sample_at
from .protocol import GreenLibrary, identity
from .simulation import as_stream, simulation_plan
from .surroundings import surroundings, widened_depth_km
from .wavelets import Ricker, Wavelet, as_wavelet, direct_window_s

_LEAST_PERIODS = 1e-3  # of travel time: nearer than this, the singularity is cut off
_LOG_STEP, _LOG_NODES = 0.25, 66  # the 2-D table spans 0.001 to 10,000 periods of travel time
_SAMPLES_PER_PERIOD = 12


class AnalyticSolver:
    r"""Synthetics from the closed forms for an unbounded uniform medium. They are P only.

    With :math:`T = R / c` for a distance :math:`R`, in three and in two dimensions:

    .. math::

        u = \frac{f(t - T)}{4 \pi c^2 R}, \qquad
        u = \frac{1}{2 \pi c^2} \int_T^\infty \frac{f(t - \theta)}{\sqrt{\theta^2 - T^2}} d\theta

    Parameters
    ----------
    speed_km_s : float
        The wave speed :math:`c`.
    wavelet : Ricker or obspy.Trace
        The source time function :math:`f`. The largest sample of a Trace marks the origin time.
    frame : LocalFrame
        The frame of the medium.
    ndim : {3, 2}
        In two dimensions the medium is the frame's plane of x and depth, and y is ignored.
    """

    @checked
    def __init__(
        self, speed_km_s: float, wavelet: Ricker | Trace, *, frame: LocalFrame, ndim: int = 3
    ) -> None:
        if not SPEED_LIMITS_KM_S[0] <= speed_km_s <= SPEED_LIMITS_KM_S[1]:
            raise InputError(f"The wave speed is {speed_km_s}. Give it in km/s, above 0.")
        if ndim not in (2, 3):
            raise InputError("An AnalyticSolver needs an ndim of 2 or 3.")
        self._frame = frame
        self._medium = _Medium(float(speed_km_s), as_wavelet(wavelet), ndim)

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
        """Give the records of a source.

        Parameters
        ----------
        origin, inventory, starttime, endtime, sampling_rate
            As for :meth:`FiniteDifferenceSolver.simulate`.

        Returns
        -------
        obspy.Stream
            With the inventory's ids. Horizontal channels are zero.
        """
        receivers, times_s = simulation_plan(origin, inventory, starttime, endtime, sampling_rate)
        offsets_km = positions_km(self._frame, receivers) - self._frame.position(origin)
        arrivals_s = self._medium.travel_time_s(offsets_km)
        records = [
            receiver.vertical * self._medium.field(arrival_s, times_s - arrival_s)
            for receiver, arrival_s in zip(receivers, arrivals_s, strict=True)
        ]
        return as_stream(receivers, records, starttime, sampling_rate)

    def green_library(
        self, receivers: Sequence[Receiver], region: SearchRegion = NO_LIMITS
    ) -> GreenLibrary:
        """Give the Green's functions of some receivers.

        It takes and gives what :meth:`Solver.green_library` does.
        """
        medium = self._medium
        stations_km = positions_km(self._frame, receivers) * medium.axes
        lower_km, upper_km = surroundings(stations_km, region) * medium.axes
        upper_km[2] += 0.7 * (upper_km - lower_km).max()
        upper_km[2] = max(upper_km[2], widened_depth_km(stations_km, region))
        wanted = region.volume(self._frame, Volume(lower_km, upper_km))
        functions = {
            (receiver, "P"): _ClosedForm(medium, station_km)
            for receiver, station_km in zip(receivers, stations_km, strict=True)
            if receiver.vertical
        }
        return GreenLibrary(
            self._frame,
            Volume(
                np.minimum(lower_km, wanted.lower_km) * medium.axes,
                np.maximum(upper_km, wanted.upper_km) * medium.axes,
            ),
            functions,
            medium.wavelet.frequency_hz,
            direct_window_s(medium.wavelet),
            unbounded=True,
        )


@identity.register
def _(solver: AnalyticSolver) -> object:
    medium = solver._medium
    return solver._frame, medium.speed_km_s, medium.wavelet, medium.ndim


class _Medium:
    def __init__(self, speed_km_s: float, wavelet: Wavelet, ndim: int) -> None:
        self.speed_km_s, self.wavelet, self.ndim = speed_km_s, wavelet, ndim
        self.axes = np.array([1.0, ndim == 3, 1.0])
        self._least_s = _LEAST_PERIODS / wavelet.frequency_hz
        self._sample_s = 1 / (_SAMPLES_PER_PERIOD * wavelet.frequency_hz)

    def travel_time_s(self, offsets_km: np.ndarray) -> np.ndarray:
        return np.sqrt(offsets_km**2 @ self.axes) / self.speed_km_s

    def field(self, arrival_s: float | np.ndarray, lags_s: np.ndarray) -> np.ndarray:
        """Give the field at some lags from its arrival."""
        arrival_s = np.maximum(arrival_s, self._least_s)
        if self.ndim == 3:
            return self.wavelet(lags_s) / (4 * np.pi * self.speed_km_s**3 * arrival_s)
        # θ = T cosh η removes the singularity; η need only span the wavelet.
        first_s, last_s = self.wavelet.span_s
        low, high = (
            np.arccosh(1 + np.maximum(lags_s - s, 0) / arrival_s) for s in (last_s, first_s)
        )
        count = round(32 * (last_s - first_s) * self.wavelet.frequency_hz)
        total = sum(
            weight
            * self.wavelet(lags_s - arrival_s * (np.cosh(low + (high - low) * (1 + at) / 2) - 1))
            for at, weight in zip(*np.polynomial.legendre.leggauss(count), strict=True)
        )
        return total * (high - low) / (4 * np.pi * self.speed_km_s**2)

    def direct_waves(self, arrivals_s: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        """Give the field of each of some arrivals, quickly, up to two periods past the window."""
        if self.ndim == 3:
            return self.field(arrivals_s[:, None], times_s - arrivals_s[:, None])
        first_s = self.wavelet.span_s[0]
        return _look_up(self._table, self._least_s, first_s, self._sample_s, arrivals_s, times_s)

    @cached_property
    def _table(self) -> np.ndarray:
        """The 2-D field times √T, which is smooth in log T."""
        first_s, last_s = direct_window_s(self.wavelet)
        lags_s = np.arange(first_s, last_s + 2 / self.wavelet.frequency_hz, self._sample_s)
        arrivals_s = self._least_s * np.exp(_LOG_STEP * np.arange(_LOG_NODES))[:, None]
        return self.field(arrivals_s, lags_s) * np.sqrt(arrivals_s)


@dataclass(frozen=True, eq=False)
class _ClosedForm:
    medium: _Medium
    station_km: np.ndarray

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        return self.medium.travel_time_s(points_km - self.station_km)

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        return self.medium.direct_waves(self.travel_time_s(points_km), times_s)


@compiled(fastmath=False)
def _look_up(
    table: np.ndarray,
    least_s: float,
    first_s: float,
    sample_s: float,
    arrivals_s: np.ndarray,
    times_s: np.ndarray,
) -> np.ndarray:
    out = np.empty((len(arrivals_s), len(times_s)))
    for n in range(len(arrivals_s)):
        arrival_s = max(arrivals_s[n], least_s)
        index = min(np.log(arrival_s / least_s) / _LOG_STEP, len(table) - 1)
        row = min(int(index), len(table) - 2)
        window = (table[row] + (index - row) * (table[row + 1] - table[row])) / np.sqrt(arrival_s)
        for m in range(len(times_s)):
            out[n, m] = sample_at(window, (times_s[m] - arrivals_s[n] - first_s) / sample_s)
    return out
