"""What every method delivers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..signal.records import Record
from .bounded_step import Step
from .paths import Arrivals


@dataclass(frozen=True)
class Fit:
    """An origin, and what each path says of it."""

    source: np.ndarray  # x, y, depth (km) and origin time (s)
    arrivals_s: np.ndarray  # predicted
    kernels: np.ndarray  # the arrivals' derivatives by `source`
    shifts_s: np.ndarray  # observed less predicted, for the likeliest candidate
    pick_errors_s: np.ndarray
    used: np.ndarray  # whether the shift is sure enough to be given as a Pick
    weights: np.ndarray  # of the shifts, 1/s²
    history: tuple[Step, ...]


@dataclass(frozen=True)
class Solution:
    """A fit with its errors, and how it was come by."""

    fit: Fit
    covariance: np.ndarray  # of x, y, depth (km) and origin time (s)
    notes: list[str]
    rejections: list[str]  # any one rejects the origin
    measure: str = "waveforms"  # of the shifts; or "onsets"
    records: list[Record] = field(default_factory=list)  # as they were measured
    unused: Mapping[int, str] = field(default_factory=dict)  # why a path gave no pick, if known
    score: float = np.nan  # the log odds of the origin against arrivals that are unrelated
    unexplained: float = 0.0  # the share of the clear onsets near it that it leaves so
    points_outside: bool = False  # whether the evidence points beyond the volume
    on_edge: bool = False
    plane_wave: bool = False  # whether one accounts for the onsets as well
    arrivals: Arrivals = field(default_factory=dict)  # all that it accounts for
    sure: np.ndarray | tuple = ()  # which shifts are of first arrivals, S on lone verticals too
    if_silent: str = "may hold noise alone, or an event far outside the network"  # of the records
    facts: Mapping[str, float] = field(default_factory=dict)  # for the Origin's `extra`
