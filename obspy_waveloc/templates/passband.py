"""The one filter and sample rate in which templates and records are compared."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from ..network.receivers import Codes
from ..signal.bands import BATCH, COMMON_HZ, spectrum_of
from ..signal.constants import TOP
from ..signal.interpolation import resample
from ..signal.records import Record

# The band holds the events' signal-to-noise ratio between these shares of its sum, and is at least
# so wide. Its power falls as this power of frequency, since high ones stay alike over less
# distance. Set by the events that are found in the three continuous sets.
_SHARES, _LEAST_WIDTH, _TILT = (0.03, 0.75), 3.0, 1.0
_RAMPS = np.array([0.5, 1.25, 0.8, 1.2])  # of the band's edges: where the gain rises, and falls
_OVERSAMPLING = 3.0  # samples in the shortest period: sinc interpolation is then exact enough
_RINGING = 1.5  # of the longest period: what a gap's edge spoils
_ROUND_LENGTH = 120  # of a transform, so that the usual rates fill it with whole samples

# A channel's codes and rate (Hz), and by frequency its ln(noise) and its signal over that noise.
Sample = tuple[Codes, float, Sequence[float], Sequence[float]]


def sample_of(record: Record, frame_s: float, span_s: tuple[float, float]) -> Sample:
    """Measure one channel of an event, whose waves lie within a span."""
    spectrum = spectrum_of(record, frame_s, span_s)
    hz = spectrum.frequencies_hz[1:]
    noise = spectrum.noise[1:] / np.sin(np.pi * hz * record.delta_s) ** 2  # undifferenced
    signal = (spectrum.excess - spectrum.excess.min())[1:] * (hz < TOP * hz[-1])
    signal = np.interp(COMMON_HZ, hz[1:], signal[1:] / (1 + signal.max()), left=0, right=0)
    ln_noise = np.interp(COMMON_HZ, hz, np.log(noise))
    return record.receiver.codes, 1 / record.delta_s, ln_noise.tolist(), signal.tolist()


@dataclass(frozen=True, eq=False)
class Passband:
    """Whitens each channel's usual noise, within the band in which the events rise above it."""

    band_hz: tuple[float, float]
    delta_ns: int
    period: float  # in samples: that of the events' RMS frequency
    freedom: float  # independent values in one sample
    ln_noise: Mapping[Codes | None, np.ndarray]  # None has that of any other channel

    @classmethod
    def of(cls, samples: Iterable[Sample]) -> "Passband":
        """Choose it from some channels of some events."""
        codes, rates_hz, ln_noises, signals = zip(*samples, strict=True)
        rate_hz = float(np.quantile(rates_hz, 0.5, method="lower"))
        signal = (np.mean(signals, axis=0) + 1e-9) * (rate_hz / 2 > COMMON_HZ)
        power = signal * COMMON_HZ**0.5  # between counting each hertz and each octave alike
        low_hz, high_hz = np.interp(_SHARES, np.cumsum(power) / power.sum(), COMMON_HZ).tolist()
        high_hz = min(max(high_hz, math.sqrt(_LEAST_WIDTH * low_hz * high_hz)), rate_hz / 3)
        band_hz = float(min(low_hz, high_hz / _LEAST_WIDTH)), float(high_hz)
        delta_s = max(math.floor(2 * rate_hz / _OVERSAMPLING / high_hz) / 2, 1) / rate_hz
        noise = _gain(COMMON_HZ, band_hz) ** 2
        signal = signal * noise
        mean_hz = math.sqrt(np.average(COMMON_HZ**2, weights=signal * COMMON_HZ))
        # Bartlett's formula, for a template of such signal against such noise.
        steps_hz = np.gradient(COMMON_HZ)
        width_hz = (signal @ steps_hz) * (noise @ steps_hz) / (signal * noise @ steps_hz)
        levelled = np.array(ln_noises) - np.average(ln_noises, axis=1, weights=noise)[:, None]
        rows: dict[Codes | None, list[int]] = defaultdict(list)
        for row, each in enumerate(codes):
            rows[(*each,)].append(row)
            rows[None].append(row)
        ln_noise = {each: np.median(levelled[own], axis=0) for each, own in rows.items()}
        return cls(
            band_hz, round(1e9 * delta_s), 1 / mean_hz / delta_s, 2 * width_hz * delta_s, ln_noise
        )

    @property
    def delta_s(self) -> float:
        """The interval of the filtered samples."""
        return self.delta_ns / 1e9

    @property
    def identity(self) -> str:
        """Changes whenever the filter does."""
        levels = [(codes, each.round(5).tolist()) for codes, each in self.ln_noise.items()]
        return repr((self.band_hz, self.delta_ns, self.period, self.freedom, levels))

    def bins(self, size: int) -> int:
        """Give how many frequencies of a transform it passes, from 0 Hz up."""
        return min(math.ceil(_RAMPS[-1] * self.band_hz[1] * self.delta_s * size), size // 2) + 1

    def filtered(self, records: Sequence[Record], count: int) -> tuple[np.ndarray, np.ndarray]:
        """Give `count` samples of each record from the time 0 on, and which of them are sound."""
        samples = np.zeros((len(records), count), "f4")
        sound = np.zeros((len(records), count), bool)
        ringing = math.ceil(_RINGING / self.band_hz[0] / self.delta_s)
        size = _ROUND_LENGTH * fft.next_fast_len((count + 4 * ringing) // _ROUND_LENGTH + 1, True)
        at_rate = defaultdict(list)
        for row, record in enumerate(records):
            at_rate[record.delta_s].append(row)
            for ends_s in record.start_s + record.delta_s * record.pieces():
                begin, end = np.clip(ends_s / self.delta_s, 0, count).astype(int)
                sound[row, begin + ringing : max(end - ringing, 0)] = True
        for own in at_rate.values():
            for rows in np.array_split(own, math.ceil(len(own) / BATCH)):
                samples[rows] = self._resampled([records[n] for n in rows], count, size)
        return np.multiply(samples, sound, out=samples), sound

    def _resampled(self, records: list[Record], count: int, size: int) -> np.ndarray:
        """Filter records of one rate, by a transform that comes back with `size` samples."""
        delta_s, responses = records[0].delta_s, []
        steps = np.zeros((len(records), round(size * self.delta_s / delta_s)), np.float32)
        for row, record in zip(steps, records, strict=True):
            span = record.span(0, count * self.delta_s)
            own = record.samples[span]
            start = record.start_s / delta_s + span.start
            # Of a record's steps, the microseism cannot leak into the band.
            np.subtract(own[1:], own[:-1], out=row[round(start) + 1 :][: own[1:].size])
            late = round(start - round(start), 3)
            responses.append(_response(self, record.receiver.codes, delta_s, row.size, late))
        filtered = fft.irfft(fft.rfft(steps)[:, : responses[0].size] * responses, size)
        if abs((stretch := size * self.delta_s / len(steps.T) / delta_s) - 1) * count > 0.01:
            return np.array([resample(row, stretch * np.arange(count)) for row in filtered])
        return filtered[:, :count]


def _gain(hz: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    ramps = np.interp(hz, _RAMPS * np.repeat(band_hz, 2), [0, 1, 1, 0])
    return np.sin(np.pi / 2 * ramps) ** 2 * np.maximum(hz / band_hz[0], 1) ** (-_TILT / 2)


@lru_cache(maxsize=256)
def _response(band: Passband, codes: Codes, delta_s: float, size: int, late: float) -> np.ndarray:
    """Give the filter for a record's steps, which lie `late` samples after their places."""
    hz = np.maximum(fft.rfftfreq(size, delta_s), 1e-9)
    hz = hz[hz < _RAMPS[-1] * band.band_hz[1]]
    turns = 2j * np.pi * hz * delta_s
    ln_noise = np.interp(hz, COMMON_HZ, band.ln_noise.get(codes, band.ln_noise[None]))
    gain = _gain(hz, band.band_hz) * np.interp(2 * hz * delta_s, [TOP, 1], [1, 0])
    gain *= np.exp(-ln_noise / 2) * delta_s / band.delta_s
    return (gain * np.exp(-turns * late) / (1 - np.exp(-turns))).astype(np.complex64)
