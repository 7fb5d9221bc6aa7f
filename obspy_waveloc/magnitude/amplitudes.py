"""One seismogram's peak: in the band where the event stands above the noise, or else a bound."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from scipy import fft

from ..signal.interpolation import resample
from ..signal.records import Record, UnusableError
from .wood_anderson import LOWEST_HZ, TAPER_S, Seismogram, magnification

# The peak is sought from the first P to this many times the time of S, and some periods more.
# These are conventions.
_FASTEST_KM_S, _PAST_S, _RINGING_S = 8.2, 1.4, 2.0
NOISE_S, _GUARD_S, _LEAST_NOISE_S = 20.0, 0.5, 1.0  # ahead of P; for the origin's error; at least
_RECENT_S = 3.0  # of noise just ahead of P, and the S - P time more: its peak may last
_USUAL_PEAK = 2.2  # of Gaussian noise's envelope, over its median
_CLEAR = 3.0  # a peak this many times the noise's is raised by it by about 0.02
_CORNERS_HZ = 0.5 * 2 ** (np.arange(7) / 2)  # of the high-passes that are tried in turn
# These were set on tests/benchmarks/magnitudes.py. Power is taken to rise toward long periods by no
# more than this power of the frequency; and noise behind a higher corner than this bounds nothing.
_STEEPEST, _HIGHEST_BOUND_HZ = 2.0, 1.5
_MOST_LOSS = 0.2  # in magnitude, that a high-pass may be allowed for
# A neighbouring event shows as a burst this many times over what is around it, in the band of small
# events. Its S is taken to be so many times its P, which is usual on horizontals.
_BURST, _BURST_HZ, _S_OVER_P = 3.0, 2.0, 4.0
# A band that ends under the first of these holds no Wood-Anderson peak, and under the second may
# miss some. So may one under the third, if the peak loses this much with its top octave.
_LEAST_TOP_HZ, _FAIR_TOP_HZ, _AMPLE_TOP_HZ, _TOP_HEAVY = 3.0, 6.0, 30.0, 0.15


class Waves(NamedTuple):
    """When an event's waves pass a station, from its origin time."""

    first_s: float
    s_time_s: float
    last_s: float

    @classmethod
    def at(cls, distance_km: float, s_speed_km_s: float) -> "Waves":
        """Place them at a distance."""
        s_time_s = distance_km / s_speed_km_s
        return cls(distance_km / _FASTEST_KM_S, s_time_s, _PAST_S * s_time_s + _RINGING_S)


@dataclass(frozen=True)
class Peak:
    """A channel's amplitude, or the most that it can be."""

    record: Record  # in m, as it was measured
    waves: Waves
    time_s: float
    read_m: float  # the peak of that record
    corner_hz: float  # of its high-pass; 0 for none
    loss: float  # log₁₀ of what that is taken to have cost
    snr: float | None
    bound: str  # why the event's own peak may be any smaller, if so
    overlapped: bool  # whether another event's waves were seen
    narrow: bool = False  # whether the peak may have been greater in a wider band

    @property
    def amplitude_m(self) -> float:
        """The peak, with the loss made good."""
        return self.read_m * 10**self.loss


def measure_peak(seismogram: Seismogram, waves: Waves) -> Peak:
    """Read a peak with the lowest high-pass that leaves it clear of the noise."""
    low_hz, high_hz = seismogram.band_hz
    bands = _Bands(seismogram, waves)
    if high_hz < _LEAST_TOP_HZ:
        raise UnusableError(f"its band ends at {high_hz:.2g} Hz, too low for a Wood-Anderson peak")
    corners_hz = [0.0, *_CORNERS_HZ[(low_hz < _CORNERS_HZ) & (high_hz >= 2 * _CORNERS_HZ)]]
    neighbour_m, peaks = bands.neighbour_m(), []
    for corner_hz in corners_hz:
        if (loss := bands.loss(corner_hz)) <= _MOST_LOSS:
            peaks.append(bands.peak(corner_hz, loss, neighbour_m))
            if not peaks[-1].bound:
                return replace(peaks[-1], narrow=bands.is_narrow(peaks[-1]))
    if not peaks:
        raise UnusableError(f"its band starts at {low_hz:.2g} Hz, too high for this event's peak")
    peaks = [each for each in peaks if each.corner_hz < _HIGHEST_BOUND_HZ] or peaks[:1]
    return min(peaks, key=lambda each: each.amplitude_m)


class _Bands:
    """A seismogram behind any high-pass."""

    def __init__(self, seismogram: Seismogram, waves: Waves) -> None:
        self._record = seismogram.record
        self._band_hz = seismogram.band_hz
        self._waves = waves
        record = self._record
        self._length = fft.next_fast_len(record.samples.size + round(4 / record.delta_s))
        self._hertz = fft.rfftfreq(self._length, record.delta_s)
        self._spectrum = fft.rfft(record.samples, self._length)
        self._window = record.span(waves.first_s - _GUARD_S, waves.last_s)
        samples = record.samples[self._window]
        taper = scipy.signal.windows.tukey(samples.size, 0.2)
        self._power = np.abs(fft.rfft(samples * taper, self._length)) ** 2

    def _high_pass(self, corner_hz: float) -> np.ndarray:
        return 1 / np.sqrt(1 + (corner_hz / np.maximum(self._hertz, 1e-9)) ** 8)

    def _analytic(self, gains: np.ndarray) -> np.ndarray:
        return 2 * fft.ifft(self._spectrum * gains, self._length)[: self._record.samples.size]

    def _between(self, envelope: np.ndarray, first_s: float, last_s: float) -> np.ndarray:
        """Give the sound samples in a span, if they last long enough to show the noise."""
        record = self._record
        span = record.span(
            max(first_s, record.start_s + TAPER_S), min(last_s, record.end_s - TAPER_S)
        )
        values = envelope[span][record.valid[span]]
        return values if values.size * record.delta_s >= _LEAST_NOISE_S else values[:0]

    def loss(self, corner_hz: float) -> float:
        """Give what a high-pass H, or the channel's own band, takes of the event's peak.

            loss = ½ log₁₀(1 + Σ U (1 - H²) / Σ P H²)

        P is the window's power. Under the corner, where noise hides it, the event's power U goes on
        as it does in the two octaves above: flat in displacement for a small event (Brune 1970),
        and rising for a large or far one. It is never over P.
        """
        hertz, low_hz = self._hertz, self._band_hz[0]
        edge_hz = max(corner_hz, low_hz)
        if edge_hz <= LOWEST_HZ:
            return 0.0
        passed = self._high_pass(edge_hz) ** 2
        gains = np.abs(magnification(hertz)) ** 2
        octaves = [
            (hertz >= min(k * edge_hz, hertz[-1] / 2)) & (hertz < 2 * k * edge_hz) for k in (1, 2)
        ]
        levels = [self._power[each].sum() / gains[each].sum() for each in octaves]
        fall = np.clip(np.log2((levels[0] + 1e-300) / (levels[1] + 1e-300)), 0, _STEEPEST)
        flat = gains * levels[0] * (2**0.5 * edge_hz / np.maximum(hertz, _CORNERS_HZ[0])) ** fall
        smooth = scipy.ndimage.uniform_filter1d(self._power, 1 + round(0.3 / hertz[1]))
        lost = np.where(hertz < low_hz, flat, np.minimum(flat, smooth))
        return float(np.log10(1 + lost @ (1 - passed) / (self._power @ passed + 1e-300)) / 2)

    def neighbour_m(self) -> float:
        """Give the size of another event's waves that may lie in the window, or 0."""
        # One that began less than the S - P time ago has its S still to come. One that comes later
        # shows by waves, late in the window or after it, that tower over this event's own.
        first_s, s_time_s, last_s = self._waves
        envelope = np.abs(self._analytic(self._high_pass(min(_BURST_HZ, self._band_hz[1] / 2))))
        begun_s = first_s - _GUARD_S - max(s_time_s - first_s, _LEAST_NOISE_S) - 0.1
        earlier = self._between(envelope, begun_s - NOISE_S / 4, begun_s)
        recent = self._between(envelope, begun_s, first_s - _GUARD_S)
        if not earlier.size and recent.size:
            earlier = recent[: recent.size // 4]
        size_m = 0.0
        if recent.size and recent.max() > _BURST * earlier.max():
            size_m = _S_OVER_P * recent.max()
        own = self._between(envelope, first_s - _GUARD_S, (s_time_s + last_s) / 2)
        later = self._between(envelope, (s_time_s + last_s) / 2, last_s + s_time_s - first_s)
        if own.size and later.size and later.max() > _BURST * own.max():
            size_m = max(size_m, later.max())
        return float(size_m)

    def _noise_m(self, envelope: np.ndarray) -> float | None:
        """Give the peak that noise is likely to reach: from before P, or else after the waves."""
        first_s, s_time_s, last_s = self._waves
        end_s = first_s - _GUARD_S
        before = self._between(envelope, end_s - NOISE_S, end_s)
        if before.size:
            recent = self._between(envelope, end_s - _RECENT_S - (s_time_s - first_s), end_s)
            recent = recent if recent.size else before
            # An earlier event that has died away is no noise now.
            usual = min(np.quantile(before, 0.4), np.quantile(recent, 0.75))
            return max(recent.max(), _USUAL_PEAK * usual)
        after = self._between(envelope, max(last_s, self._record.end_s - NOISE_S / 2), np.inf)
        return _USUAL_PEAK * np.median(after) if after.size else None

    def _crest(self, samples: np.ndarray) -> tuple[float, float]:
        """Give the time and size of the window's greatest swing, between the samples too."""
        highest = self._window.start + np.argsort(np.abs(samples[self._window]))[-6:]
        positions = (highest[:, None] + np.linspace(-0.5, 0.5, 9)).ravel()
        sizes = np.abs(resample(samples, positions))
        return self._record.start_s + positions[sizes.argmax()] * self._record.delta_s, sizes.max()

    def peak(self, corner_hz: float, loss: float, neighbour_m: float) -> Peak:
        """Read the peak behind one high-pass, and judge it against the noise."""
        analytic = self._analytic(self._high_pass(corner_hz))
        record = replace(self._record, samples=np.ascontiguousarray(analytic.real))
        time_s, read_m = self._crest(record.samples)
        noise_m = self._noise_m(np.abs(analytic))
        loudest_m = max(noise_m or 0, neighbour_m)
        snr = float(read_m / loudest_m) if loudest_m else None
        bound = ""
        if snr is None:
            bound = "its record is too short to show the noise"
        elif snr < _CLEAR:
            bound = f"noisy: its peak is {snr:.1f} times the noise's"
            bound = "another event's waves overlap" if loudest_m == neighbour_m else bound
        return Peak(
            record, self._waves, time_s, float(read_m), corner_hz, loss, snr, bound, neighbour_m > 0
        )

    def is_narrow(self, peak: Peak) -> bool:
        """Say whether a peak may have been greater, had the channel's band reached higher."""
        if not _FAIR_TOP_HZ <= self._band_hz[1] < _AMPLE_TOP_HZ:
            return self._band_hz[1] < _FAIR_TOP_HZ
        lower = np.sqrt(1 - self._high_pass(self._band_hz[1] / 2) ** 2)
        samples = np.ascontiguousarray(self._analytic(lower * self._high_pass(peak.corner_hz)).real)
        return bool(np.log10(peak.read_m / self._crest(samples)[1]) > _TOP_HEAVY)
