"""Every chosen number of the paper's methods, besides those that they share with `signal`.

Unless a line says otherwise, they were set on seeds 0 to 23 of tests/areal.py. None is critical.
"""

# The band reaches this factor each side of the wavelet's frequency. A Ricker has under 1 % of its
# energy below it, where the microseism lies; above it, records fade out up to the second factor.
BAND, NOTHING_FROM = 3.0, 4.5
# Samples in a period: the usual number, and the most. They give a Ricker's peak to 2 and 0.1 %.
SAMPLES_PER_PERIOD, MOST_PER_PERIOD = 12, 50
ZOOM, ZOOMS = 8, 3  # a common shift is sought so much finer, so often: to a 6,000th of a period

# Shifts, in periods. Under the first, two waves are in phase and a step counts as none. Past the
# second they are out of phase, as at most false minima but not in a model that is 1 % wrong.
IN_PHASE, OUT_OF_PHASE = 0.02, 0.125
ONSET_END = 0.5  # past its arrival, of an onset's window: little that follows can reach it
CROSSING = 5.0  # typical travel times, in which S crosses the whole network
# How much more energy counts ahead of a window than left over in it. A later wave is so taken for
# the first only if the first is about ten times weaker.
AHEAD = 30.0
FREEDOM = 3.0  # of Student's t, for the shifts' scatter
GROSS = 4.0  # deviations past which a shift disagrees, and a place is ruled out

# Steps.
LONGEST, LONGEST_KM = 0.2, 75.0  # of the aperture; and under the paper's threshold
LEAST_NORM = 0.2  # of the median misfit; else a receiver that happens to fit would stall the rest
SUFFICIENT = 0.2  # of what the step on the shifts promises: the paper's step must gain as much
ITERATIONS = 4  # of any fit within a step, and the lengths at which a step is tried
# To the letter, a misfit is poor if near that of a synthetic of zeros, 0.5. A channel is at its
# floor if no shift of its own could cut its misfit to a share. Set on the paper's cases.
POOR_MISFIT, FLOOR_SHARE = 0.4, 0.4

# Errors.
TABLE_ERROR = 0.01  # periods: how well the solver knows the time from a wavelength or more away
OCTAVES = 12  # over which the model's error, and other places that fit, are tried
SHARED = 2.0  # the error that paths share is at least this many times each one's own
