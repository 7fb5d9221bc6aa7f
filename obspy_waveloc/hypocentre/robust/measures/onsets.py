"""Shifts from onsets, which need no likeness between records and synthetics."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....network.receivers import Receiver
from ....settings import Settings
from ....signal.bands import band_pass, enhance
from ....signal.candidates import Candidates
from ....signal.constants import DYNAMIC_RANGE, MOST_ODDS
from ....signal.odds import weigh
from ....signal.onsets import Energy, find_onsets
from ....signal.records import Record
from ....signal.ringing import Filter, zero_phase_filter
from ...paths import Path, Paths
from ...solution import Solution
from ..association import associate
from ..constants import CONSISTENT, LONGEST_FRAME_S, ONSET_FACTOR, ONSET_WINDOW_S, SAME_ONSET
from ..mixture import Mixture
from ..model_error import ModelError
from ..peaks import with_wrong_clocks
from ..plane_waves import odds_against_plane_wave
from ..wavefronts import Wavefronts, unassociated
from .base import Finding, Measure, Problem


def _frame_s(travel_s: float) -> float:
    return min(travel_s / 2, LONGEST_FRAME_S)


def ringing_of(records: list[Record], travel_s: float) -> Filter | None:
    """Give the zero-phase filter that some records went through, if they show one."""
    return zero_phase_filter(records, _frame_s(travel_s), travel_s)


@dataclass(frozen=True)
class Energies:
    """An event's filtered records, and their energies by sensor and orientation."""

    travel_s: float  # a typical travel time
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
            return cls(paths.scale_s, [], np.nan, np.nan, {})
        if paths.scanned:
            ringing = paths.scanned.ringing
        else:
            ringing = ringing_of(paths.records, paths.scale_s)
        return cls.of_records(paths.records, paths.scale_s, settings, ringing, dynamic_range)

    @classmethod
    def of_records(
        cls,
        records: list[Record],
        travel_s: float,
        settings: Settings,
        ringing: Filter | None,
        dynamic_range: float = DYNAMIC_RANGE,
    ) -> "Energies":
        """Do the same for some records, given a typical travel time and their `ringing_of`."""
        if ringing:
            records = [ringing.undone(record) for record in records]
        if settings.band_hz:
            records = [band_pass(record, settings.band_hz) for record in records]
            means_hz = [float(np.sqrt(np.prod(settings.band_hz)))] * len(records)
        else:
            records, means_hz = enhance(records, _frame_s(travel_s), travel_s, dynamic_range)

        def length_s(rows: list[int]) -> float:
            mean_hz = sum(means_hz[row] for row in rows) / len(rows)
            periods = min(max(ONSET_WINDOW_S * mean_hz, 1 / ONSET_FACTOR), ONSET_FACTOR)
            return settings.onset_window_s or float(periods / mean_hz)

        groups = defaultdict(list)
        for row, record in enumerate(records):
            groups[record.receiver.sensor, record.receiver.vertical].append(row)
        energies: dict = {
            key: Energy.of([records[row] for row in rows], length_s(rows), dynamic_range)
            for key, rows in groups.items()
        }
        typical = int(np.argsort(means_hz)[len(means_hz) // 2])
        return cls(travel_s, records, means_hz[typical], length_s([typical]), energies, ringing)

    def pair(self, receiver: Receiver, phase: str) -> tuple[Energy, Energy]:
        """Give the energy in which to seek a sensor's phase, and that of the other components."""
        sensor, vertical = receiver.sensor, phase == "P"
        own = self.energies.get((sensor, vertical)) or self.energies[sensor, not vertical]
        return own, self.energies.get((sensor, not vertical), own)

    def candidates(
        self, path: Path, reach_s: float = np.inf, stops_s: Sequence[float] = ()
    ) -> Candidates:
        """Give a path's onsets, or the pick that the user gave for it. The rest is `weigh`'s."""
        if path.pick is None:
            own, other = self.pair(path.receiver, path.phase)
            return weigh(find_onsets(own), own, other, path.phase, reach_s, stops_s)
        error_s = path.pick.error_s or SAME_ONSET * self.travel_s / CONSISTENT
        values = path.pick.time_s, error_s, MOST_ODDS * self.travel_s, 0.0
        return Candidates(*np.array(values)[:, None])


@dataclass(frozen=True)
class OnsetSolution(Solution):
    """A solution whose times are those of onsets."""

    ringing: Filter | None = None  # the zero-phase filter that was undone


class OnsetMeasure(Measure):
    """Each path's candidates are the onsets on its filtered records, or the user's pick."""

    name = "onsets"

    def __init__(self, problem: Problem) -> None:
        self._problem, paths = problem, problem.paths
        self._energies = Energies.of(paths, problem.settings)
        error = ModelError.of(paths, problem.settings.model_error, waveforms=False)
        others = Wavefronts.of_neighbours(paths, paths.overlapping)
        starts_s = np.reshape([each.starts_s(paths) for each in others], (-1, len(paths))).T
        candidates = [
            self._energies.candidates(path, stops_s=each)
            for path, each in zip(paths, starts_s, strict=True)
        ]
        self.mixture = Mixture.of(paths, candidates, error)
        if others:
            self.mixture = unassociated(self.mixture, *others)

    def search(self) -> Finding:
        """Find the peaks; if the residuals are large, try wrong clocks too."""
        energies = self._energies
        note = (
            f"Shifts from onsets: typically, signal near {energies.frequency_hz:.3g} Hz and "
            f"onset window {energies.window_s:.2g} s."
            if energies.records
            else "Shifts from the given picks."
        )
        if energies.ringing:
            note += (
                " The records ring ahead of their onsets, as after a zero-phase filter"
                f" ({energies.ringing}). That was undone in part; raw records are better."
            )
        association = associate(self.mixture, self._problem.bounds, self._problem.hint)
        self._wanted, peaks = association.wanted, association.wanted.peaks
        other = with_wrong_clocks(peaks)
        if other and other.score > peaks.score:
            peaks, other = other, peaks
            note += (
                " Many stations are early or late as a whole, so it rests on S - P times:"
                " check their clocks."
            )
        return Finding(association, peaks, energies.records, note, other)

    def finish(self, solution: Solution) -> Solution:
        """Reject an origin whose onsets a plane wave accounts for as well."""
        solution = OnsetSolution(**vars(solution), ringing=self._energies.ringing)
        if solution.score < 0 or odds_against_plane_wave(self._wanted, solution.records) > 0:
            return solution
        reason = (
            "plane wave: one wave that crosses the network explains the onsets as well; it may "
            "come from far away, or be a pulse on all channels"
        )
        return replace(solution, rejections=[*solution.rejections, reason], plane_wave=True)
