"""Every chosen number of the scan.

Unless a line says otherwise, they trade time against the faintest events, and were set on the
continuous sets, on planted swarms, and on seeds 0 to 3 of tests/benchmarks/scan.py.
"""

FALSE_PER_DAY = 0.5  # the default rate of false events: a convention

# Blocks. A crossing is the aperture over a slow speed: about the longest travel time.
SLOW_KM_S, LEAST_CROSSING_S = 2.0, 0.05
# A block is long enough to measure chance, and short enough to follow the noise.
BLOCK_CROSSINGS, LONGEST_BLOCK_S = 10.0, 2048.0
TAIL = 1.25  # of the last arrival's travel time: where a candidate's records end, and a block's
AMPLITUDE_MARGIN_S = 15.0  # more of them each side, for magnitudes

# The stack.
FINER = 3  # times smaller than the search's cells are those around events
NEAREST_SITES = 14  # whose paths are stacked for a cell; a small event reaches no more
GREATEST = 4.0  # of one path's evidence, so that a few clear onsets cannot stand for an event
SCRAMBLES, TAIL_PEAKS = 2, 16  # the highest peaks of those, whose excess is taken as exponential
# It proposes this many times the stated rate of false events; the locator refuses nearly all of
# them. And by chance the locator's score tops S in a window about this many times less often than
# exp(-S). Both were set on scrambled field records and on noise.
PROPOSED, CAUTION = 300.0, 10.0
FALSE_SHARE = 0.001  # of the events found may be false too: in a swarm, faint ones are mostly real

# Candidates.
QUICK_NODES = 64  # around a peak, among which a quick fit gets its start
MOST_CANDIDATES = 400  # of one stack: it bounds the time that tremor can take
