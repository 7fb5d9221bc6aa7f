"""Ground velocity at each station, in any band, and the choice of that band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...signal.ground_motion import displacement_spectrum
from ...signal.spectra import causal_band, fade, to_time
from .sensors import Sensor

Band = tuple[float, float]
BAND_WIDTH = 3.0  # the ratio of a band's corners
SAMPLES_PER_PERIOD = 4  # of the upper corner
_NOISE_PERIODS = 16.0  # of the upper corner: the most noise that is measured
_ONSET_GUARD_PERIODS = 0.5  # between the noise and the P onset


@dataclass(frozen=True)
class Motion:
    """Spectra of ground velocity, in m or counts, by station, up / north / east, and frequency."""

    spectra: np.ndarray
    period_s: float  # the frequencies are multiples of its inverse
    first_s: np.ndarray  # from when each station's channels all run
    last_s: np.ndarray
    usable_hz: np.ndarray  # the band in which each station's channels can be believed

    @classmethod
    def of(cls, sensors: Sequence[Sensor], p_times_s: np.ndarray, highest_hz: float) -> "Motion":
        """Remove the responses, up to a frequency."""
        records = [[each.record for each in sensor.channels] for sensor in sensors]
        first_s = np.array([max(each.start_s for each in own) for own in records])
        last_s = np.array([min(each.end_s for each in own) for own in records])
        # A power of two holds a whole number of samples of every band, and of usual records.
        span_s = max(each.end_s for own in records for each in own) - min(
            each.start_s for own in records for each in own
        )
        period_s = 2.0 ** max(math.ceil(math.log2(1.25 * span_s)), 1)
        spectra = np.array(
            [
                sensor.unmixing
                @ [
                    displacement_spectrum(each, p_s, period_s, highest_hz)
                    for each in sensor.channels
                ]
                for sensor, p_s in zip(sensors, p_times_s, strict=True)
            ]
        )
        spectra *= 2j * np.pi * np.arange(spectra.shape[-1]) / period_s
        bands_hz = [np.array([each.instrument.band_hz for each in own.channels]) for own in sensors]
        usable_hz = np.array([(each[:, 0].max(), each[:, 1].min()) for each in bands_hz])
        return cls(spectra, period_s, first_s, last_s, usable_hz)

    def filtered(self, band_hz: Band, starts_s: np.ndarray, count: int) -> np.ndarray:
        """Give so many samples from each station's start on, through the synthetics' filter."""
        highest_hz = SAMPLES_PER_PERIOD / 2 * band_hz[1]
        size = round(highest_hz * self.period_s)
        hertz = np.arange(min(size, self.spectra.shape[-1])) / self.period_s
        s = 2j * np.pi * hertz
        gains = causal_band(s, band_hz) * fade(hertz, highest_hz) * np.exp(np.outer(starts_s, s))
        samples = to_time(
            self.spectra[..., : hertz.size] * gains[:, None], s, self.period_s, 2 * size
        )
        return samples.take(np.arange(count), axis=-1, mode="wrap")

    def noise(self, band_hz: Band, p_times_s: np.ndarray) -> np.ndarray:
        """Give the mean square of the noise ahead of P, by station and component."""
        count = round(_NOISE_PERIODS * SAMPLES_PER_PERIOD)
        starts_s = p_times_s - (_NOISE_PERIODS + _ONSET_GUARD_PERIODS) / band_hz[1]
        times_s = starts_s[:, None] + np.arange(count) / (SAMPLES_PER_PERIOD * band_hz[1])
        # The filter takes a while to fill, so the first third of a short record is too quiet.
        inside = times_s >= (self.first_s + (p_times_s - self.first_s) / 3)[:, None]
        inside[:, -SAMPLES_PER_PERIOD:] = True
        squares = self.filtered(band_hz, starts_s, count) ** 2
        return np.einsum("sct,st->sc", squares, inside) / inside.sum(axis=1)[:, None]

    def holds(self, band_hz: Band) -> np.ndarray:
        """Say which stations can be believed throughout a band."""
        return (self.usable_hz[:, 0] <= band_hz[0]) & (self.usable_hz[:, 1] >= 1.5 * band_hz[1])
