"""Every chosen number of the robust method, in the order of docs/method.md.

Those that are fitted to data are in `calibration`. "By the scores" means that a round value was
chosen among a few, by the errors and their coverage on the field sets and on seeds 0 to 5 of the
random networks. Times that have no unit count in typical travel times, `Paths.scale_s`.
"""

# Conventions, used throughout.
CONSISTENT, DISCREPANT = 2.0, 3.0  # standard deviations within which, and past which, two differ
RARE = 0.03  # the prior probability of a mishap: wrong clocks, a deaf site, a wrong rough time
DECISIVE = 12.0  # log odds that no further step or allowance would overturn
FEWEST_SITES = 3  # that can fix an epicentre
USUAL_DISTANCE = 0.25  # of the aperture: from a source to its nearest sites
CLEAR_ODDS = 3.0  # at which an onset is as likely real as not; steady noise seldom reaches them

# Candidates. The onset window is so long, held to within a factor of a period of a sensor's signal:
# a longer one hears faint onsets better, but head waves and conversions come tenths of a second
# apart at any frequency. By the scores.
ONSET_WINDOW_S, ONSET_FACTOR = 0.25, 1.25
# A frame of the spectra holds a phase and its early coda: half a typical travel time, up to this.
LONGEST_FRAME_S = 4.0
# The share of the signal that any source's synthetics must explain to be tried further. The
# solver's own records reach it in noise, and field records seldom do.
PROMISING_LIKENESS = 0.55
LEAST_SUPPORT = 2.2  # the mean ln L against a master: above what unlike events reach

# The likelihood of an arrival. So many onsets lie in its tails, which are then about those of
# Student's t with 4 degrees of freedom; and so many of S's are a conversion under the station.
OUTLYING = 0.15
# An emergent arrival is seen late by a share of its travel time, and any lag is unsure by a share
# of itself. By the scores.
EMERGENT_LAG, LAG_SPREAD = 0.04, 0.5

# The model's error: the size of each of its parts, in units of the setting `model_error`. And its
# bands of distance, each e times nearer than the last. By the scores.
PART_SIZE, DISTANCE_BANDS = 0.75, 5
BY_AZIMUTH = 0.8  # the patterns to one side move the epicentre most, so this sets its ellipse
OVERHEAD = 0.3  # of the depth: the range within which azimuth stops mattering
SITE_S = 2.5  # the most time that P spends in a site's own ground: a few km of weathered rock
S_OVER_P = 1.75  # the usual Vp/Vs
CONVERSION_LEAD = 0.15  # of S's time in that ground: a third is gained, in about half of it
CLOCK_ERROR = 0.3  # of P's time in it: about a leap second, but less than the travel times
# The deviations of the log sizes: of the shared one, which leaves little residual; of the others.
SHARED_SPREAD, LOCAL_SPREAD = 0.3, 1.4
SAME_DIRECTION = 0.5  # radians at the source: about the finest detail that the patterns hold
WAVEFORM_SHARE = 0.1  # of the model's usual error that is left, if it reproduces the waveforms
MASTER_ERROR = 0.03  # of the speed at a master, and of the rays' directions there

# Priors. The odds that a site detects an event fall as this power of distance; and so does the
# number of events that are detected, beyond the usual distance (b = 1, and spreading as 1/r³).
FADING = 3.0
SEISMOGENIC_KM = 25.0  # the brittle crust, through which earthquakes are spread about evenly
# The share of the events that lie near another of the same minutes, and how near, in apertures.
# That is about the error of a faint event, so the prior helps to accept one but hardly moves it.
CLUSTERED, CLUSTER_WIDTH = 0.75, 0.05

# Association. The share of an event's later onsets that line up as a wavefront; and the share of
# the travel time within which two onsets are one. Set on the continuous sets and planted swarms.
COHERENT, SAME_ONSET = 0.2, 0.01
TELESEISMIC_S_KM = 0.07  # the slowness of a P wave that has come through the lower mantle

# Depth. A layer's thickness is this share of the distance to the nearest sites, or of its depth
# below them plus the seismogenic crust's: about twice a good depth's error.
LAYER_THICKNESS = 0.2

# Judgement: conventions, stated in the manual. An onset becomes a Pick if it is so sure not to be
# noise, and has so much chance of being the first arrival.
NOT_NOISE, MAYBE_FIRST = 0.9, 0.2
# Onsets count against an origin within this factor of an arrival's travel time, and anywhere ahead
# of P. The other phase lies a factor of Vp/Vs away, and so is not counted.
NEAR_ARRIVAL = 1.45
UNEXPLAINED_WIDENING = 4.0  # of the variance, by the squared odds of an unexplained clear onset
WORTH_A_WARNING = 0.4  # of the best score, for another event in the records
WORST_SCATTER = 0.1  # of the residuals, as a share of the travel times

# Effort: as little as leaves the scores as they are.
NODES, STARTS = 2500, 5  # of the search over the whole volume, and of a scan's stack
LEVELS, BEAM = 3, 0.01  # of its refinement; and the share of the nodes that is kept for each start
MOST_SAMPLES = 400_000  # of a path's evidence, to bound the memory
TIGHT_START = 0.25  # of the usual errors, with which the best peak is fitted once more
MOST_STEPS, SWEEPS, DAMPING = 12, 2, 0.6  # of a fit; its updates in each step, and their share
SETTLED = 0.1  # a step in standard deviations, and a change of score, that count as none
FEWEST_LAYERS, SLICES = 4, 41  # of depth; and the slices of any integral over depth
MOST_EVENTS = 3  # that are sought around a time window
