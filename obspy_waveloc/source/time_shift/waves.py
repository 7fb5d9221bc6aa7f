"""The three waves that are fitted at each station, and the five traces that hold them."""

import numpy as np

from ..engine.problem import RADIAL, TRANSVERSE, UP, Parts

WAVES = "P", "SV", "SH"
P, SV, SH = range(3)
PHASES = "P", "S"
PHASE_OF_WAVE = np.array([0, 1, 1])
PARTS = Parts(
    waves=np.array([P, P, SV, SV, SH]),
    components=np.array([UP, RADIAL, UP, RADIAL, TRANSVERSE]),
)
PHASE_OF_PART = PHASE_OF_WAVE[PARTS.waves]
