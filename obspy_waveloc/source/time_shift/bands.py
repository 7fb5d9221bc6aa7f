"""The band in which an event's waveforms are fitted.

A layered model predicts long periods best, and a small event rises above the noise only at short
ones. So the band is the lowest in which most stations are clear.
"""

import math

import numpy as np

from .motion import BAND_WIDTH, SAMPLES_PER_PERIOD, Band, Motion

_BEST_PATH_PERIODS = 16.0  # of the upper corner, in the typical travel time of S
_LONGEST_PATH_PERIODS = (
    43.0  # past which no layered model predicts a waveform; it bounds the tables
)
_STEPS = range(-1, 5)  # half octaves from that corner, at which a band may end
_PREFERENCE_PER_STEP = 0.8  # the factor by which each of those steps lowers a band's merit
_HALF_MERIT_SNR = 3.0
_SIGNAL_PERIODS = 4.0  # after each arrival, over which its signal is measured


def within_reach(travel_s: np.ndarray, band_hz: Band) -> np.ndarray:
    """Say which stations are few enough wavelengths away, from their travel times by phase."""
    return travel_s.max(axis=1) * band_hz[1] <= _LONGEST_PATH_PERIODS


def corners_hz(s_travel_s: float, highest_hz: float = np.inf) -> dict[float, float]:
    """Give the upper corners that may be chosen, each with the preference for it.

    Corners are 1 or 1.5 times a power of two, so that events share their Green's functions.
    """
    best_hz = min(_BEST_PATH_PERIODS / s_travel_s, highest_hz)
    middle = round(2 * math.log2(best_hz))
    corners = [
        2.0 ** ((middle + step) // 2) * (1.5 if (middle + step) % 2 else 1) for step in _STEPS
    ]
    return {
        each: _PREFERENCE_PER_STEP ** abs(2 * math.log2(each / best_hz))
        for each in corners
        if each <= highest_hz
    }


def choose_band(
    motion: Motion,
    arrivals_s: np.ndarray,
    origin_s: float,
    corners: dict[float, float],
    heard: np.ndarray,
) -> Band:
    """Give the band of greatest merit, given the P and S arrival times at each station.

    Only the stations that are `heard`, since they show an onset, have a say.

    With r the signal-to-noise ratio of an arrival,

        merit = preference · Σ r² / (r² + 3²)
    """
    merits = {}
    count = round(_SIGNAL_PERIODS * SAMPLES_PER_PERIOD)
    for corner_hz, preference in corners.items():
        band_hz = corner_hz / BAND_WIDTH, corner_hz
        noise = motion.noise(band_hz, arrivals_s[:, 0]).sum(axis=1)
        powers = [motion.filtered(band_hz, each, count) ** 2 for each in arrivals_s.T]
        signal = np.maximum(np.mean(powers, axis=-1).sum(axis=-1) - noise, 0)
        clear = signal / (signal + _HALF_MERIT_SNR**2 * noise + 1e-300)
        usable = heard & motion.holds(band_hz) & within_reach(arrivals_s - origin_s, band_hz)
        merits[band_hz] = preference * clear[:, usable].sum()
    return max(merits, key=merits.__getitem__)
