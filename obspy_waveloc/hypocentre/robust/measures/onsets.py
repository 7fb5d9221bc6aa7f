"""Shifts from onsets, which need no likeness between records and synthetics."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....settings import Settings
from ....signal.bands import band_pass, enhance
from ....signal.candidates import Candidates
from ....signal.odds import weigh
from ....signal.onsets import Energy, find_onsets
from ....signal.records import DYNAMIC_RANGE, Record
from ....signal.ringing import Filter, zero_phase_filter
from ...paths import Path, Paths
from ...solution import Solution
from ..claims import Claim, leave
from ..far_waves import lead_over_plane_wave
from ..model_error import ModelError
from ..peaks import window_s, with_wrong_clocks
from ..shifts import Mixture
from .base import Finding, Measure, Problem

# The onset window, in periods of a sensor's signal. The longer hears faint onsets better. But head
# waves and conversions come tenths of a second apart at any frequency, so it shrinks toward the
# shorter past this length. Set on the field and elastic sets.
_WINDOW_PERIODS, _WINDOW_S = np.array([0.8, 1.3]), 0.25
# A frame of the spectra holds a phase and its early coda: a share of the typical travel time, but
# no longer than they last near a source, however wide the network.
_FRAME_SHARE, _LONGEST_FRAME_S = 0.5, 4.0
_PICK_ODDS = 1000.0  # in typical travel times: a pick is given up at about five deviations
_PICK_ERROR = 0.1  # in onset windows, where a pick states none: that of a clear onset


@dataclass(frozen=True)
class Energies:
    """An event's filtered records, and their energies by sensor and orientation."""

    paths: Paths
    records: list[Record]
    frequency_hz: float  # of the signal on a typical record
    window_s: float  # likewise
    energies: dict[tuple[object, bool], Energy]
    ringing: Filter | None = None  # the zero-phase filter that was undone

    @classmethod
    def of(
        cls, paths: Paths, settings: Settings, dynamic_range: float = DYNAMIC_RANGE
    ) -> "Energies":
        """Filter the records, in the user's band or in their own."""
        if not paths.records:  # picks alone
            return cls(paths, [], 1 / _WINDOW_S, _WINDOW_S, {})
        records, frame_s = paths.records, min(_FRAME_SHARE * paths.scale_s, _LONGEST_FRAME_S)
        if ringing := zero_phase_filter(records, frame_s, paths.scale_s):
            records = [ringing.undone(record) for record in records]
        if settings.band_hz:
            records = [band_pass(record, settings.band_hz) for record in records]
            means_hz = [float(np.sqrt(np.prod(settings.band_hz)))] * len(records)
        else:
            records, means_hz = enhance(records, frame_s, paths.scale_s, dynamic_range)

        def length_s(rows: list[int]) -> float:
            mean_hz = sum(means_hz[row] for row in rows) / len(rows)
            return settings.onset_window_s or float(np.clip(_WINDOW_S, *_WINDOW_PERIODS / mean_hz))

        groups = defaultdict(list)
        for row, record in enumerate(records):
            groups[record.receiver.sensor, record.receiver.vertical].append(row)
        energies: dict = {
            key: Energy.of([records[row] for row in rows], length_s(rows), dynamic_range)
            for key, rows in groups.items()
        }
        typical = int(np.argsort(means_hz)[len(means_hz) // 2])
        return cls(paths, records, means_hz[typical], length_s([typical]), energies, ringing)

    def pair(self, path: Path) -> tuple[Energy, Energy]:
        """Give the energy in which to seek a path's phase, and that of the other components."""
        sensor, vertical = path.receiver.sensor, path.phase == "P"
        own = self.energies.get((sensor, vertical)) or self.energies[sensor, not vertical]
        return own, self.energies.get((sensor, not vertical), own)

    def candidates(
        self, path: Path, reach_s: float = np.inf, stops_s: Sequence[float] = ()
    ) -> Candidates:
        """Give a path's onsets, or the pick that the user gave for it. The rest is `weigh`'s."""
        if path.pick is None:
            own, other = self.pair(path)
            return weigh(find_onsets(own), own, other, path.phase, reach_s, stops_s)
        error_s = path.pick.error_s or _PICK_ERROR * self.window_s
        values = path.pick.time_s, error_s, _PICK_ODDS * self.paths.scale_s, 0.0
        return Candidates(*np.array(values)[:, None])


class OnsetMeasure(Measure):
    """Each path's candidates are the onsets on its filtered records, or the user's pick."""

    name = "onsets"

    def __init__(self, problem: Problem) -> None:
        self._problem, paths = problem, problem.paths
        self._energies = Energies.of(paths, problem.settings)
        error = ModelError.of(paths, problem.settings.model_error, waveforms=False)
        claims = [Claim.of_neighbour(paths, each) for each in paths.neighbours]
        starts_s = np.reshape([each.starts_s(paths) for each in claims], (-1, len(paths))).T
        candidates = [
            self._energies.candidates(path, stops_s=each)
            for path, each in zip(paths, starts_s, strict=True)
        ]
        self.mixture = Mixture(paths, candidates, error)
        if claims:
            self.mixture = leave(self.mixture, *claims)

    def search(self) -> Finding:
        """Find the peaks; if the residuals are large, try wrong clocks too."""
        energies = self._energies
        note = (
            f"Shifts from onsets: typically, signal near {energies.frequency_hz:.3g} Hz and "
            f"onset window {energies.window_s:.2g} s."
        )
        if energies.ringing:
            note += (
                " The records ring ahead of their onsets, as after a zero-phase filter"
                f" ({energies.ringing}). That was undone in part; raw records are better."
            )
        account = self._problem.explain(self.mixture)
        self._wanted, peaks = account.wanted, account.wanted.peaks
        other = with_wrong_clocks(peaks, self._problem.bounds)
        if other and other.score > peaks.score:
            peaks, other = other, peaks
            note += (
                " Many stations are early or late as a whole, so it rests on S - P times:"
                " check their clocks."
            )
        return Finding(account, peaks, energies.records, note, other)

    def finish(self, solution: Solution) -> Solution:
        """Reject an origin whose onsets a plane wave accounts for as well."""
        span_s = window_s(self._problem.paths, self._problem.bounds)
        if solution.score < 0 or lead_over_plane_wave(self._wanted, span_s, solution.records) > 0:
            return solution
        reason = (
            "plane wave: one wave that crosses the network explains the onsets as well; it may "
            "come from far away, or be a pulse on all channels"
        )
        return replace(solution, rejections=[*solution.rejections, reason], plane_wave=True)
