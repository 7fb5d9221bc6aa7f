"""Raw records as ground displacement, in any band and on common samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .records import Record
from .sensing import Sensed
from .spectra import causal_band, fade, to_time

_END_TAPER_S = 10.0


@dataclass(frozen=True)
class GroundMotion:
    """The spectra of some channels' displacement, in m s, at multiples of 1 / `period_s`."""

    records: list[Record]
    bands_hz: np.ndarray  # in which each can be believed
    spectra: np.ndarray
    period_s: float

    def only(self, rows: Sequence[int] | np.ndarray) -> "GroundMotion":
        """Give some of the channels."""
        return GroundMotion(
            [self.records[n] for n in rows], self.bands_hz[rows], self.spectra[rows], self.period_s
        )

    def filtered(
        self, band_hz: tuple[float, float], highest_hz: float, first_s: float
    ) -> np.ndarray:
        """Give one period of displacement in m, from `first_s` on, sampled at twice `highest_hz`.

        The band-pass is causal, so an event does not leak into the noise before it, and a record
        need not start long before the event.
        """
        count = round(highest_hz * self.period_s)
        hertz = np.arange(min(count, self.spectra.shape[1])) / self.period_s
        s = 2j * np.pi * hertz
        gain = causal_band(s, band_hz) * fade(hertz, highest_hz) * np.exp(s * first_s)
        return to_time(self.spectra[:, : hertz.size] * gain, s, self.period_s, 2 * count)


def displacement_spectrum(
    channel: Sensed, quiet_until_s: float, period_s: float, highest_hz: float
) -> np.ndarray:
    """Give ``X(ω) / (iω R(ω))`` of a record X and its response R to velocity, up to a frequency.

    The record is first freed of its trend, and of its mean before `quiet_until_s`.
    """
    record = channel.record
    ramp = np.linspace(-1, 1, record.samples.size)
    samples = record.samples - ramp * (ramp @ record.samples) / (ramp @ ramp)
    quiet = record.span(record.start_s, quiet_until_s).stop
    samples -= samples[: max(quiet, 1)].mean()
    ramps = quiet // 5, min(int(_END_TAPER_S / record.delta_s), samples.size // 10)
    for end, size in zip((samples, samples[::-1]), ramps, strict=True):
        end[:size] *= np.sin(np.linspace(0, np.pi / 2, size)) ** 2
    spectrum = np.zeros(round(highest_hz * period_s), complex)
    hertz, velocity = channel.velocity(samples, round(period_s / record.delta_s), spectrum.size)
    kept = np.arange(1, min(spectrum.size, int(np.sum(hertz < channel.instrument.band_hz[1]))))
    s = 2j * np.pi * kept / period_s
    spectrum[kept] = velocity[kept] * record.delta_s * np.exp(-s * record.start_s) / s
    return spectrum
