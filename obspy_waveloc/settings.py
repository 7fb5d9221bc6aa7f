"""The choices that a user may take from the locator."""

import math
from dataclasses import dataclass
from numbers import Integral

from .errors import InputError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to locate.

    Parameters
    ----------
    subset_size : int
        ``"time-shift"`` only: how many receivers each step uses, 5 to 7.
    tolerance_km : float
        The paper's methods stop at a step shorter than this.
    threshold_km : float
        They diverge at a step longer than this,
    max_steps : int
        or after this many steps.
    restarts : int
        How many other starts, spread over the volume, they then try.
    """

    subset_size: int = 6
    tolerance_km: float = 0.01
    threshold_km: float = 100.0
    max_steps: int = 30
    restarts: int = 0

    def __post_init__(self) -> None:
        if not (isinstance(self.subset_size, Integral) and 0 < self.tolerance_km < math.inf):
            raise InputError("x")
