"""What every method delivers."""

from dataclasses import dataclass

import numpy as np

from ..signal.records import Record
from .shifts import Fit


@dataclass(frozen=True)
class Solution:
    """A fit with its errors, and how it was come by."""

    fit: Fit
    covariance: np.ndarray  # of x, y, depth (km) and origin time (s)
    measure: str  # of the shifts: "waveforms" or "onsets"
    records: list[Record]  # as they were measured
    notes: list[str]
    doubts: list[str]  # any one rejects the origin
