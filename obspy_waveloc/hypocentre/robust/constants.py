"""Every chosen number of the robust method, in the order of docs/method.md.

Those that are fitted to data are in `calibration`. "By the scores" means that a round value was
chosen among a few, by the errors and their coverage on the field sets and on seeds 0 to 5 of the
random networks. Times that have no unit count in typical travel times, `Paths.scale_s`.
"""

# Conventions, used throughout.
CONSISTENT, DISCREPANT = 2.0, 3.0  # standard deviations within which, and past which, two differ
RARE = 0.03  # the prior probability of a mishap: wrong clocks, a deaf site, a wrong rough time
FEWEST_SITES = 3  # that can fix an epicentre
CLEAR_ODDS = 3.0  # at which an onset is as likely real as not; steady noise seldom reaches them

# Candidates. The onset window is so long, held to so many periods of a sensor's signal: a longer
# one hears faint onsets better, but head waves and conversions come tenths of a second apart at
# any frequency. By the scores.
ONSET_WINDOW_S, ONSET_PERIODS = 0.25, (0.8, 1.3)
# A frame of the spectra holds a phase and its early coda: half a typical travel time, up to this.
LONGEST_FRAME_S = 4.0
PICK_ODDS = 1000.0  # of a user's pick, which is then given up at about five deviations
PICK_ERROR = 0.1  # in onset windows, where a pick states none: that of a clear onset
# The share of the signal that synthetics must explain to be tried on all paths, after so many.
# The solver's own records reach it in noise, and field records seldom do.
PROMISING_LIKENESS, TRIED_PATHS = 0.55, 3
LEAST_SUPPORT = 2.2  # the mean ln L against a master: above what unlike events reach

# The likelihood of an arrival. Its tails are about those of Student's t with 4 degrees of freedom.
TAIL_SHARE, TAIL_WIDTH = 0.15, 3.0
# An emergent arrival is seen late by a share of its travel time, and Lg by a greater one, which
# takes over at so long a travel time. Any lag is unsure by a share of itself. By the scores.
EMERGENT_LAGS, REGIONAL_S, LAG_SPREAD = (0.03, 0.1), 25.0, 0.6
BRANCH_SPREAD = 0.25  # the same for an overtaken wave, whose time the model gives
# S turned to P under the station takes this share of S's onsets. By the scores.
CONVERTED = 0.15
# The log prior falls by so much if every head wave is unseen, and some are always seen.
UNSEEN_COST, MOST_UNSEEN = 3.0, 0.9

# The model's error, in units of the setting `model_error`: its patterns by distance, its other
# patterns, and each site's and path's own. All by the scores.
BY_DISTANCE, BY_DIRECTION, LOCAL_ERROR = 0.8, 0.5, 0.75
DISTANCE_BANDS, BAND_WIDTH = 7, 0.75  # in ln distance, counted inward from the farthest station
OVERHEAD = 0.4  # of the depth: the range within which azimuth stops mattering
SITE_S = 2.5  # the most time that P spends in a site's own ground: a few km of weathered rock
S_OVER_P = 1.75  # the usual Vp/Vs
CONVERSION_LEAD = 0.15  # of S's time in that ground: a third is gained, in about half of it
# The priors of the log sizes: the deviation of the shared one, which leaves little residual; that
# of the others; and their correlation, since a model that is good in one way often is in all.
SHARED_SPREAD, LOCAL_SPREAD, SIZE_CORRELATION = 0.3, 1.4, 0.4
SAME_DIRECTION = 0.5  # radians at the source: about the finest detail that the patterns hold
# Clocks that pull an origin are off by about a leap second, but by less than the travel times.
CLOCK_S, CLOCK_SHARE = 0.7, 0.15
WAVEFORM_SHARE = 0.1  # of the model's usual error that is left, if it reproduces the waveforms
MASTER_ERROR = 0.04  # of the speed at a master, and of the rays' directions there

# Priors. Detected events grow rarer as this power of distance (b = 1, and spreading as 1/r³),
# beyond so many apertures from their nearest sites.
RARITY, NETWORK_REACH = 3.0, 0.3
SEISMOGENIC_KM = 25.0  # the brittle crust, through which earthquakes are spread about evenly
# The share of the events that lie near another of the same minutes, and how near, in apertures.
# That is about the error of a faint event, so the prior helps to accept one but hardly moves it.
CLUSTERED, CLUSTER_WIDTH = 0.75, 0.05
# The log odds of detection fall by this for each e-fold of distance: amplitudes fall a little
# faster than 1/r, and radiation and the sites' noise scatter them by about a factor of e.
FADING = 2.0

# Association. The share of an event's later onsets that line up as a wavefront; and the share of
# the travel time within which two onsets are one. Set on the continuous sets and planted swarms.
COHERENT, SAME_ONSET = 0.2, 0.01
# At true S, energy grows so many times more on the horizontals, within a share of its travel time
# that is under half of S - P.
SHEAR_GAIN, SHEAR_WINDOW = 3.0, 0.15
TELESEISMIC_S_KM = 0.07  # the slowness of a P wave that has come through the lower mantle

# Depth. A layer's thickness is this share of the distance to the nearest sites, or of its depth
# below them plus a crustal layer's: about twice a good depth's error.
LAYER_THICKNESS, CRUSTAL_LAYER_KM = 0.2, 10.0
LAYER_OVERLAP = 0.6  # a layer's deviation over its thickness; their sum is then flat to 0.2 %
VALLEY = 0.25  # of the highest density: a median with less lies between two peaks

# Judgement: conventions, stated in the manual. An onset becomes a Pick if it is so sure not to be
# noise, and has so much chance of being the first arrival.
NOT_NOISE, MAYBE_FIRST = 0.9, 0.2
# Onsets count against an origin up to so many travel times, and for S from so many. A vertical's
# S comes at 1.7 and a horizontal's P at 0.6, so neither is counted.
LATEST, EARLIEST_S = 1.5, 0.7
EARLY_WEIGHT = 2.0  # of one ahead of P: a late onset may be a later phase, but nothing precedes P
UNEXPLAINED_WIDENING = 4.0  # of the variance, by the squared odds of an unexplained clear onset
WORST_SCATTER = 0.1  # of the residuals, as a share of the travel times

# Effort: as little as leaves the scores as they are.
NODES, STARTS = 2000, 5  # of the search over the whole volume
TIGHT_START = 0.25  # of the usual errors, with which the best peak is fitted once more
LEVELS, BEAM = 3, 100  # of its refinement; and the cells kept for the next, as a swarm needs
MOST_SAMPLES = 400_000  # of a path's evidence, to bound the memory
MOST_STEPS, SWEEPS, DAMPING = 12, 2, 0.6  # of a fit; its updates in each step, and their share
SETTLED = 0.1  # a step in standard deviations, and a change of score, that count as none
HOPELESS = 15.0  # a trial that lies so far below the best score is left
FEWEST_LAYERS, MOST_LAYERS, QUANTILES = 4, 60, 41  # of depth; and the slices of each layer
MOST_EVENTS = 3  # that are sought around a time window
