"""The half cycles of a record near a rough onset, and the probability that each begins the P wave.

A half cycle runs from one zero crossing to the next, and its amplitude is the root of its energy.
Times count in samples. A *scale* is the rough onset's error, and a *band scale* is that or a part
of the wave's period. So nothing depends on the sampling rate or on the size of the network.

The constants were fitted together, by the likelihood of known polarities and the scatter about
analysts' picks, and then rounded. docs/method.md names the records.
"""

import math

import numpy as np

from ..compiling import compiled, inner
from .constants import DYNAMIC_RANGE

# The pass bands are all pairs of these time constants, in band scales. The shorter high-pass
# removes a strong microseism, and the longer keeps the slow pulse of a large or distant event.
HIGH_PASS_SCALES = 1.75, 10.0
LOW_PASS_SCALES = 0.15, 0.7, 1.15
SETTLING_FRACTION = 0.2  # of the noise window, which the filters' transients may fill

# Amplitudes follow Student's t distribution, with these degrees of freedom.
NOISE_DEGREES = 4.0
SIGNAL_DEGREES = 2.0
NOISE_WIDTH = 0.7  # of the noise's distribution, as a fraction of its RMS amplitude
PRECURSOR_RATIO = 0.02  # of a digitiser's acausal ringing to the amplitude that follows it
SIGNAL_RATIO = 1.25  # of a half cycle of the P wave to the amplitude that follows it
FADING = 0.7  # for each half cycle by which that amplitude lies further ahead
EVIDENCE_POWER = 2.0  # on the likelihood ratio, whose heavy tails understate the evidence
HIDDEN_AMPLITUDE = 0.75  # in noise widths: a half cycle this small has half a say in the polarity

# The prior of the onset's time, in scales. The true onset is seldom later than the rough one.
USUAL_LAG = 2.0
EARLY_WIDTH = 2.5
LATE_WIDTH = 1.6
LATE_POWER = 3.0
NO_ONSET_ODDS = 0.3  # the prior odds of noise alone, against one half cycle at the usual lag

# An onset is where the tangent to a half cycle's leading edge meets zero. The tangent is drawn at
# a multiple of the noise's RMS, but between two fractions of the peak.
TANGENT_RMS = 6.0
LEAST_TANGENT_FRACTION = 0.02
GREATEST_TANGENT_FRACTION = 0.4
DELAY_FRACTION = 0.7  # of the low-pass filter's group delay, by which it delays a leading edge

# The columns of a table of half cycles.
PROBABILITY = 0  # that it is the first of the P wave; the remainder is that of noise alone
DIRECTION = 1  # its sign, drawn toward 0 if it hardly tops the noise
AMPLITUDE = 2  # in noise widths
ONSET = 3  # in samples
BAND = 4  # its pass band's number


@compiled(fastmath=False)
def weigh_half_cycles(
    samples: np.ndarray, noise_count: int, rough_onset: float, scale: float, band_scale: float
) -> np.ndarray:
    """Give a row for each half cycle that follows the first `noise_count` samples, in every band.

    With z a half cycle's amplitude, A that of those which follow it, and t(z; width) Student's
    density, the probability that half cycle j is the first of the P wave is proportional to

        prior(onset_j) · Π_{i ≥ j} [t(z_i; √(2 + (1.25 A_i)²)) / t(z_i; √(1 + (0.02 A_i)²))]²

    So a half cycle that is tiny beside the next is taken for noise or for a precursor.
    """
    table = np.empty((len(HIGH_PASS_SCALES) * len(LOW_PASS_SCALES) * len(samples), 5))
    filtered = np.empty(len(samples))
    count = 0
    band = 0
    for high_pass in HIGH_PASS_SCALES:
        for low_pass in LOW_PASS_SCALES:
            delay = _band_pass(samples, high_pass * band_scale, low_pass * band_scale, filtered)
            onset = rough_onset + delay
            for row in table[count:][: _weigh(filtered, noise_count, onset, scale, table[count:])]:
                row[ONSET] -= delay
                row[BAND] = band
                count += 1
            band += 1
    return table[:count]


@inner(fastmath=False, _nrt=False)
def _band_pass(
    samples: np.ndarray, high_pass: float, low_pass: float, filtered: np.ndarray
) -> float:
    """Filter causally, with real poles, which do not ring. Give the delay of a leading edge.

    The high-pass has three poles an octave apart, and the low-pass a double one.
    """
    first_rate = 1 - math.exp(-1 / high_pass)
    second_rate = 1 - math.exp(-0.5 / high_pass)
    third_rate = 1 - math.exp(-0.25 / high_pass)
    low_rate = 1 - math.exp(-1 / low_pass)
    first_mean = samples[0]
    second_mean = third_mean = previous = smoothed = twice_smoothed = 0.0
    for n in range(len(samples)):
        value = samples[n] - first_mean
        first_mean += first_rate * value
        value -= second_mean
        second_mean += second_rate * value
        value -= third_mean
        third_mean += third_rate * value
        # The mean of two samples has a zero at the Nyquist frequency, where a digitiser rings.
        smoothed += low_rate * ((value + previous) / 2 - smoothed)
        twice_smoothed += low_rate * (smoothed - twice_smoothed)
        previous = value
        filtered[n] = twice_smoothed
    return DELAY_FRACTION * 2 * (1 - low_rate) / low_rate


@inner(fastmath=False, _nrt=False)
def _weigh(
    filtered: np.ndarray, noise_count: int, rough_onset: float, scale: float, table: np.ndarray
) -> int:
    """Fill in the rows of one band's half cycles, the last first, and give their number."""
    noise_rms, width = _noise(filtered[int(SETTLING_FRACTION * noise_count) : noise_count])
    count = 0
    end = len(filtered)
    while end > noise_count:
        start, peak, energy = _half_cycle_before(filtered, end, noise_count)
        table[count, AMPLITUDE] = math.sqrt(energy)
        table[count, DIRECTION] = 1.0 if filtered[peak] > 0 else -1.0
        table[count, ONSET] = _leading_edge(filtered, start, peak, noise_rms)
        width = max(width, math.sqrt(DYNAMIC_RANGE * energy))
        end = start
        count += 1

    following = log_ratio = greatest = 0.0
    for row in table[:count]:
        row[AMPLITUDE] /= width
        amplitude = row[AMPLITUDE]
        row[DIRECTION] *= amplitude**2 / (amplitude**2 + HIDDEN_AMPLITUDE**2)
        log_ratio += _log_density(amplitude, 2 + (SIGNAL_RATIO * following) ** 2, SIGNAL_DEGREES)
        log_ratio -= _log_density(amplitude, 1 + (PRECURSOR_RATIO * following) ** 2, NOISE_DEGREES)
        following = max(amplitude, FADING * following)
        lag = (row[ONSET] - rough_onset) / scale
        row[PROBABILITY] = EVIDENCE_POWER * log_ratio + _log_prior(lag)
        greatest = max(greatest, row[PROBABILITY])

    total = NO_ONSET_ODDS * math.exp(-greatest)
    for row in table[:count]:
        row[PROBABILITY] = math.exp(row[PROBABILITY] - greatest)
        total += row[PROBABILITY]
    for row in table[:count]:
        row[PROBABILITY] /= total
    return count


@inner(fastmath=False, _nrt=False)
def _noise(filtered: np.ndarray) -> tuple[float, float]:
    """Give the RMS of some noise, and the width of the distribution of its half cycles."""
    total = weighted = 0.0
    end = len(filtered)
    while end > 0:
        start, _, energy = _half_cycle_before(filtered, end, 0)
        total += energy
        weighted += (end - start) * energy  # by duration, or brief ripples would outvote the rest
        end = start
    width = NOISE_WIDTH * math.sqrt(weighted / len(filtered))
    return math.sqrt(total / len(filtered)), max(width, 1e-100)


@inner(fastmath=False, _nrt=False)
def _half_cycle_before(filtered: np.ndarray, end: int, limit: int) -> tuple[int, int, float]:
    """Give the first sample, the peak's sample and the energy of the half cycle that ends here."""
    positive = filtered[end - 1] > 0
    start = end
    peak = end - 1
    energy = 0.0
    while start > limit and (filtered[start - 1] > 0) == positive:
        start -= 1
        energy += filtered[start] ** 2
        if abs(filtered[start]) > abs(filtered[peak]):
            peak = start
    return start, peak, energy


@inner(fastmath=False, _nrt=False)
def _leading_edge(filtered: np.ndarray, start: int, peak: int, noise_rms: float) -> float:
    """Give the time at which a half cycle leaves zero."""
    height = abs(filtered[peak])
    level = max(TANGENT_RMS * noise_rms, LEAST_TANGENT_FRACTION * height)
    level = min(level, GREATEST_TANGENT_FRACTION * height)
    above = peak
    while above > start and abs(filtered[above - 1]) > level:
        above -= 1
    slope = max(abs(filtered[above] - filtered[above - 1]), 1e-100)
    return max(above - abs(filtered[above]) / slope, start - 1.0)


@inner(fastmath=False, _nrt=False)
def _log_density(amplitude: float, variance: float, degrees: float) -> float:
    """Give the log of Student's density, less a constant."""
    return -(math.log(variance) + (degrees + 1) * math.log1p(amplitude**2 / degrees / variance)) / 2


@inner(fastmath=False, _nrt=False)
def _log_prior(lag: float) -> float:
    """Give the log prior of an onset that is some scales after the rough one."""
    offset = lag + USUAL_LAG
    if offset < 0:
        return -math.log1p((offset / EARLY_WIDTH) ** 2)
    return -LATE_POWER * math.log1p((offset / LATE_WIDTH) ** 2)
