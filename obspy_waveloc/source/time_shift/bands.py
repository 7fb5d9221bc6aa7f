"""The band in which an event's waveforms are fitted.

A layered model predicts long periods best, and a small event rises above the noise only at short
ones. Shorter periods fix the place better. So the band is near one that suits the stations'
distances, and higher only as far as the noise demands.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...hypocentre.bounded_step import TIME
from .motion import BAND_WIDTH, SAMPLES_PER_PERIOD, Band, Motion
from .observations import Observations
from .waves import P

# Round numbers, chosen on the tuning data that docs/accuracy.md names. Periods are those of a
# band's upper corner.
_BEST_PATH_PERIODS = 16.0  # in the typical travel time of S
_LONGEST_PATH_PERIODS = 43.0  # past which a station is not fitted; it bounds the tables
_SIGNAL_PERIODS = 4.0  # after each arrival, over which its signal is measured
_STEPS = range(-1, 5)  # half octaves from the best corner, at which a band may end
_PREFERENCE_PER_STEP = 0.8  # the factor by which each of those steps lowers a band's merit
_HALF_CLEAR_SNR = 3.0
_LEAST_SIGNAL_FRACTION = 0.5  # from which a band is worth a second try


def within_reach(observed: Observations, band_hz: Band) -> np.ndarray:
    """Say which stations are few enough wavelengths away."""
    travel_s = observed.onset_times_s.max(axis=1) - observed.onsets.trial.source[TIME]
    return travel_s * band_hz[1] <= _LONGEST_PATH_PERIODS


@dataclass(frozen=True)
class Bands:
    """One event's ground motion, and the choice among its bands."""

    observed: Observations
    motion: Motion
    has_onset: np.ndarray  # by station; the band is chosen from these alone
    best_hz: float  # the upper corner that suits their distances
    given_hz: Band | None  # the user's band, which leaves no choice

    @classmethod
    def of(cls, observed: Observations, given_hz: Band | None) -> "Bands":
        """Remove the responses, up to the highest band that may be chosen."""
        seen = observed.onsets.seen
        has_onset = np.asarray(seen.any(axis=1) | ~seen.any())
        best_hz = _BEST_PATH_PERIODS / float(
            np.median(observed.onsets.delays.rays.times_s[has_onset, 1])
        )
        highest_hz = (
            SAMPLES_PER_PERIOD / 2 * (given_hz[1] if given_hz else max(_corners_hz(best_hz)))
        )
        motion = Motion.of(observed.sensors, observed.onset_times_s[:, P], highest_hz)
        return cls(observed, motion, has_onset, best_hz, given_hz)

    def best(self, highest_hz: float) -> Band:
        """Give the band, up to a frequency, that best combines signal with a fitting period."""
        if self.given_hz:
            return self.given_hz
        best_hz = min(self.best_hz, highest_hz)
        merits = {
            band_hz: self._signal_fraction(band_hz)
            * _PREFERENCE_PER_STEP ** abs(2 * math.log2(each / best_hz))
            for each in _corners_hz(best_hz)
            if each <= highest_hz
            for band_hz in [(each / BAND_WIDTH, each)]
        }
        return max(merits, key=merits.__getitem__)

    def is_clear_below(self, highest_hz: float) -> bool:
        """Say whether there is a choice of a band below some frequency that most stations show."""
        if self.given_hz:
            return False
        return self._signal_fraction(self.best(highest_hz)) >= _LEAST_SIGNAL_FRACTION

    def _signal_fraction(self, band_hz: Band) -> float:
        """Give the mean of ``r² / (r² + 3²)``, with r the signal-to-noise ratio of each arrival."""
        arrivals_s = self.observed.onset_times_s
        count = round(_SIGNAL_PERIODS * SAMPLES_PER_PERIOD)
        noise = self.motion.noise(band_hz, arrivals_s[:, P]).sum(axis=1)
        powers = [self.motion.filtered(band_hz, each, count) ** 2 for each in arrivals_s.T]
        signal = np.maximum(np.mean(powers, axis=-1).sum(axis=-1) - noise, 0)
        clear = signal / (signal + _HALF_CLEAR_SNR**2 * noise + 1e-300)
        usable = self.motion.holds(band_hz) & within_reach(self.observed, band_hz)
        return float((clear * usable)[:, self.has_onset].mean())


def _corners_hz(best_hz: float) -> list[float]:
    """Give the corners near one. They are 1 or 1.5 times a power of two, so events share tables."""
    half_octaves = [round(2 * math.log2(best_hz)) + step for step in _STEPS]
    return [2.0 ** (each // 2) * (1.5 if each % 2 else 1) for each in half_octaves]
