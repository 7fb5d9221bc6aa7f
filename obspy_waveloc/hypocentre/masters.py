"""A check of a master event against its own onsets."""

import logging
from dataclasses import replace

import numpy as np

from ..errors import WavelocError
from ..network.frames import marginal_errors_km
from ..solvers.empirical import Master
from ..solvers.protocol import GreenLibrary
from .robust.constants import DISCREPANT
from .stream_to_event import Setup, locate_event

_log = logging.getLogger(__name__)


class MasterCheck:
    """Locates a master once, and widens the errors of its neighbours if it is misplaced."""

    def __init__(self, master: Master, setup: Setup) -> None:
        self._master = master
        self._setup = replace(setup, solver=master.solver, method="robust", terms={}, vet=None)
        self._miss_km: float | None = None

    def __call__(self, library: GreenLibrary) -> GreenLibrary:
        """Give the master's library, with what the check found."""
        first_use = self._miss_km is None
        if self._miss_km is None:
            self._miss_km = self._measure_miss_km(library)
        if not self._miss_km:
            return library
        note = (
            f"The master's own onsets put it {self._miss_km:.3g} km from its Origin. That distorts "
            "the offsets from it, which the errors allow for. Locate the master again."
        )
        if first_use:
            _log.warning(note)
        error_km = max(library.anchor_error_km, self._miss_km)
        return replace(library, anchor_error_km=error_km, notes=[*library.notes, note])

    def _measure_miss_km(self, library: GreenLibrary) -> float:
        """Give how far its onsets put the master from its Origin, or 0 if the two may agree."""
        stream, given, _ = self._master
        tolerance_s = float(np.ptp(library.window_s))
        try:
            outcome = locate_event(self._setup, stream, time=given.time, tolerance_s=tolerance_s)
        except WavelocError:
            return 0.0
        (found,) = outcome.event.origins
        offset_km = library.frame.position(found) - library.frame.position(given)
        errors_km = np.hypot(marginal_errors_km(found), marginal_errors_km(given))
        if outcome.solution.rejections or (abs(offset_km) <= DISCREPANT * errors_km).all():
            return 0.0
        return float(np.linalg.norm(offset_km))
