"""Every chosen number behind the candidate arrival times: bands, onsets and correlation peaks.

Unless a line says otherwise, they were chosen by looking at filtered local records, and kept by the
scores of the field sets. What an onset's features are worth is fitted, in `calibration`.
"""

from scipy.special import ndtri

MEDIAN_SIZE = float(ndtri(3 / 4))  # of a unit Gaussian

# Noise. In energy, it is never taken to be weaker than this share of an event's signal. Under that
# lie a synthetic's rounding, and what a digitiser's filter puts ahead of a strong onset.
DYNAMIC_RANGE = 1e-6
# A low quantile is still noise when an event fills half the record, and half of it when a coda
# fills most. The factor makes either the mean, for chi-squared noise of 6 or 10 degrees of freedom.
QUIET_SHARE, QUIET_TO_MEAN = 0.3, 1.7
CUSHION = 0.3  # of the noise's energy: added to both sides of a ratio, so that it stays finite
CHANCE = 3.0  # times the noise's mean energy: what its loudest frame or window reaches
NEGLIGIBLE = 0.02  # a share of a likelihood or of an arrival's energy that can be ignored

# Bands.
TOP = 0.8  # of the Nyquist frequency: above it, a digitiser rings ahead of onsets
STOP_BAND = 1e-4  # in power; deeper notches would only lengthen a filter's ringing
CORNERS = 4  # each side of a band-pass, as is usual in seismology
SHORTEST_FRAME, LONGEST_FRAME = 32, 2048  # of a spectrum, in samples
HALF_PRESENT = 0.25  # the power of the greatest excess at which a frequency is half present
# The gain falls as a power of frequency. S has less high frequency than the P coda it must rise out
# of, and P loses its own with distance: it has half that tilt at this travel time. The time was set
# by the information that the onsets give on the local and the regional field sets.
TILT, HALF_TILT_S = 1.5, 8.0

# Onsets. Spans count in onset windows. The long window is so many, and the features look four and
# sixteen times as far, so that some span suits any distance.
LONG = 3
LEAST_SCATTER = 0.15  # of the rise; white noise in the longest windows has about this much
INDEPENDENT = 10.0  # values in a window of a record's energy, or of its misfit to a synthetic
MOST_ODDS = 3000.0  # that neighbouring onsets share, so that no one station is ever certain
# An onset's error, in its spread and at least in windows. Set by the scatter about analysts' picks
# in the field sets, and by the faint events that are found in planted swarms.
ERROR_BY_SPREAD, LEAST_ERRORS = 0.7, {"P": 0.03, "S": 0.2}

# Correlation peaks. These were set on the solver's own records with noise, and on those of the
# masters' tests.
# Synthetics are alike if they explain this share of the signal, as those of field records do not.
ALIKE = 0.8
# A shift's error besides noise, in periods: what two sound solvers differ by, and what a record
# adds that is wholly unlike its synthetic.
SOLVER_ERROR, UNLIKE_ERROR = 0.003, 0.1
REVERSED = 0.1  # the odds that a neighbouring event has the other polarity on a path
CYCLES = 1.6  # within which peaks compete: past a cycle and a half
LEAST_SIGNAL = 0.1  # the share of the energy that a likeness is divided by, at least
CLEAR = 4.5  # deviations of an overlap, which noise alone tops once in some thousand periods
# The odds of a clear and perfect match, in typical travel times; and the power of the likeness by
# which they fall.
BEST_ODDS, LIKENESS_POWER = 10.0, 3
