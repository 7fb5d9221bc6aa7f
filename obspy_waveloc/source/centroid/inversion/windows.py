"""Where the waves lie on each record, how far they rise above its noise, and so the band."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from ....signal.ground_motion import GroundMotion
from ....signal.windows import cosine_windows

_FASTEST_KM_S = 8.2  # no P is faster, above 200 km
START_ERROR_S = 6.0  # by which the start's place and time may move a wave
_RINGING = 0.8  # of 1 / the lower corner + 1 / the width: how long the filter draws a wave out
_NOISE_PERIODS = 1.2, 8.0  # of the longest period: the least noise to measure, and the most
_RAMP = 0.5  # of the shortest period: a window's edges

# The highest frequency that is fitted by choice. These follow regional practice: 10 s at the most,
# so many wavelengths along a typical path, and a period some times the rupture's duration.
_USUAL_HZ, _PATH_WAVELENGTHS, _DURATIONS = 0.1, 6.0, 3.0
LOWEST_HZ = 1 / 500  # that is chosen: about the length of record that is kept on either side
SURFACE_WAVE_KM_S = 3.2
_STEPS = range(-3, 7)  # in half octaves from that frequency, at which a band may end
_WIDTHS = 2.0, 2**1.5, 4.0  # the ratios of its ends
# A band's merit is multiplied by these for each step lower, each higher, and each octave wider.
# They and the next were chosen with the four reference sets in view.
_LOWER, _HIGHER, _WIDER = 0.96, 0.8, 1.08
_HALF_MERIT_SNR, _UNKNOWN_MERIT = 3.5, 0.6  # the second is of a channel whose noise is unknown
Band = tuple[float, float]


@dataclass(frozen=True)
class Windows:
    """Each channel's window in a band, and its RMS displacement in m there and in the noise."""

    band_hz: Band
    first_s: np.ndarray
    last_s: np.ndarray
    signal_m: np.ndarray
    noise_m: np.ndarray  # 0 where the record is too short to show it

    @property
    def noise_is_known(self) -> bool:
        """Whether most channels show their noise."""
        return bool(np.median(self.noise_m) > 0)

    def tapers(self, times_s: np.ndarray) -> np.ndarray:
        """Give the windows at some times, shape (channels, times)."""
        return cosine_windows(times_s, self.first_s, self.last_s, _RAMP / self.band_hz[1])


@dataclass(frozen=True)
class Arrivals:
    """From when to when a source's waves pass each channel, unfiltered."""

    first_s: np.ndarray
    last_s: np.ndarray

    @classmethod
    def of(cls, distances_km: np.ndarray, slowest_km_s: float, duration_s: float) -> "Arrivals":
        """Place the first P and the last surface wave."""
        slack_s = START_ERROR_S + duration_s
        return cls(distances_km / _FASTEST_KM_S - slack_s, distances_km / slowest_km_s + slack_s)


def measure_windows(motion: GroundMotion, arrivals: Arrivals, band_hz: Band) -> Windows:
    """Measure the noise ahead of the first arrival, or after the waves if that is too short."""
    starts_s, ends_s = np.transpose([(each.start_s, each.end_s) for each in motion.records])
    longest_s = 1 / band_hz[0]
    highest_hz = table_frequency_hz(band_hz)
    squares = motion.filtered(band_hz, highest_hz, starts_s.min()) ** 2
    times_s = starts_s.min() + np.arange(squares.shape[1]) / (2 * highest_hz)

    def rms_m(first_s: np.ndarray, last_s: np.ndarray) -> np.ndarray:
        inside = (times_s >= first_s[:, None]) & (times_s <= last_s[:, None])
        return np.sqrt((squares * inside).sum(axis=1) / np.maximum(inside.sum(axis=1), 1))

    first_s = arrivals.first_s - _RAMP / band_hz[1]
    last_s = np.minimum(arrivals.last_s + _RINGING * (longest_s + 1 / np.ptp(band_hz)), ends_s)
    least_s, most_s = longest_s * np.array(_NOISE_PERIODS)
    # The filter takes a while to fill, so the first of a record is too quiet.
    early_s = np.maximum(
        starts_s + np.minimum(longest_s, (first_s - starts_s) / 2), first_s - most_s
    )
    late_s = np.maximum(last_s, ends_s - 2 * least_s)
    choices = [first_s - starts_s >= least_s, ends_s - late_s >= least_s / 2]
    noise_m = np.select(choices, [rms_m(early_s, first_s), rms_m(late_s, ends_s)], 0.0)
    return Windows(band_hz, first_s, last_s, rms_m(first_s, last_s), noise_m)


def table_frequency_hz(band_hz: Band) -> float:
    """Give the frequency up to which a band is sampled: twice its top, rounded up to an octave."""
    return _USUAL_HZ * 2.0 ** math.ceil(math.log2(2 * band_hz[1] / _USUAL_HZ) - 1e-6)


def ceiling_hz(distances_km: np.ndarray, duration_s: float) -> float:
    """Give the highest frequency that the model and a point source should bear, in half octaves."""
    by_path_hz = _PATH_WAVELENGTHS * SURFACE_WAVE_KM_S / np.median(distances_km)
    limit_hz = min(_USUAL_HZ, by_path_hz, 1 / (_DURATIONS * duration_s + 1e-9))
    limit_hz = max(limit_hz, 2 * _WIDTHS[0] * LOWEST_HZ)
    return _USUAL_HZ * 2 ** (round(2 * math.log2(limit_hz / _USUAL_HZ)) / 2)


def choose_band(motion: GroundMotion, arrivals: Arrivals, top_hz: float, limit_hz: float) -> Band:
    """Give the band, near `top_hz` and not above `limit_hz`, in which most channels are clear.

    With r a channel's RMS over its noise's, and w the preference for a band,

        merit = w · mean of r² / (r² + 3.5²)

    Noise grows toward long periods. So a channel whose noise is unknown in a band counts only if
    that is so at `top_hz` too, and then for the shortest periods.
    """
    usable = np.median(motion.bands_hz[:, 1])
    merits: dict[Band, float] = {}
    nominal = measure_windows(motion, arrivals, (top_hz / _WIDTHS[0], top_hz))
    for step, width in product(_STEPS, _WIDTHS):
        high_hz = top_hz * 2 ** (step / 2)
        band_hz = high_hz / width, high_hz
        possible = high_hz <= 1.01 * limit_hz and table_frequency_hz(band_hz) <= usable
        if band_hz[0] >= LOWEST_HZ and (possible or not merits):
            windows = measure_windows(motion, arrivals, band_hz)
            power = windows.signal_m**2
            clear = power / (power + (_HALF_MERIT_SNR * windows.noise_m) ** 2 + 1e-60)
            unknown = windows.noise_m == 0
            clear[unknown] = (
                _UNKNOWN_MERIT * (nominal.noise_m[unknown] == 0) * (step >= 0) / width * _WIDTHS[0]
            )
            preference = (_HIGHER if step > 0 else _LOWER) ** abs(step) * _WIDER ** math.log2(width)
            merits[band_hz] = preference * clear.mean()
    return max(merits, key=merits.__getitem__)
