"""Two ways to measure the paths' shifts: on waveforms, and on onsets."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..settings import Settings
from ..signal.bands import band_pass, enhance
from ..signal.candidates import Candidates
from ..signal.correlation import Match, match
from ..signal.odds import weigh
from ..signal.onsets import Energy, find_onsets
from ..signal.records import Record
from .paths import Path, Paths

# The onset window, in periods of a sensor's signal. The longer hears faint onsets better. But head
# waves and conversions come tenths of a second apart at any frequency, so it shrinks toward the
# shorter past this length. Set on the field and elastic sets.
_WINDOW_PERIODS, _WINDOW_S = np.array([0.8, 1.3]), 0.25
# A frame of the spectra holds a phase and its early coda: a share of the typical travel time, but
# no longer than they last near a source, however wide the network.
_FRAME_SHARE, _LONGEST_FRAME_S = 0.5, 4.0
_PICK_ODDS = 1000.0  # in typical travel times: a pick is given up at about five deviations
_PICK_ERROR = 0.1  # in onset windows, where a pick states none: that of a clear onset


def match_path(paths: Paths, path: Path, point_km: np.ndarray) -> Match:
    """Correlate a path's records with the synthetics of a source at a point."""
    if path.borrowed:  # a scalar synthetic has no S there
        return Match(Candidates(*np.empty((4, 0))), np.empty(0), np.empty(0))
    (first_s, last_s), point = paths.library.window_s, point_km[None]
    arrival_s = path.functions[0].travel_time_s(point)[0]
    templates = [
        function.waveform(point, arrival_s + np.arange(first_s, last_s, record.delta_s))[0]
        for record, function in zip(path.records, path.functions, strict=True)
    ]
    period_s, recorded = 1 / paths.library.frequency_hz, paths.library.anchor_km is not None
    return match(path.records, templates, first_s, period_s, paths.scale_s, coherent=recorded)


@dataclass(frozen=True)
class Energies:
    """An event's filtered records, and their energies by sensor and orientation."""

    paths: Paths
    records: list[Record]
    frequency_hz: float  # of the signal on a typical record
    window_s: float  # likewise
    energies: dict[tuple[object, bool], Energy]

    @classmethod
    def of(cls, paths: Paths, settings: Settings) -> "Energies":
        """Filter the records, in the user's band or in their own."""
        if settings.band_hz:
            records = [band_pass(record, settings.band_hz) for record in paths.records]
            means_hz = [float(np.sqrt(np.prod(settings.band_hz)))] * len(records)
        else:
            frame_s = min(_FRAME_SHARE * paths.scale_s, _LONGEST_FRAME_S)
            records, means_hz = enhance(paths.records, frame_s, paths.scale_s)

        def window_s(rows: list[int]) -> float:
            mean_hz = sum(means_hz[row] for row in rows) / len(rows)
            return settings.onset_window_s or float(np.clip(_WINDOW_S, *_WINDOW_PERIODS / mean_hz))

        groups = defaultdict(list)
        for row, record in enumerate(records):
            groups[record.receiver.sensor, record.receiver.vertical].append(row)
        energies: dict = {
            key: Energy.of([records[row] for row in rows], window_s(rows))
            for key, rows in groups.items()
        }
        typical = int(np.argsort(means_hz)[len(means_hz) // 2])
        return cls(paths, records, means_hz[typical], window_s([typical]), energies)

    def pair(self, path: Path) -> tuple[Energy, Energy]:
        """Give the energy in which to seek a path's phase, and that of the other components."""
        sensor, vertical = path.receiver.sensor, path.phase == "P"
        own = self.energies.get((sensor, vertical)) or self.energies[sensor, not vertical]
        return own, self.energies.get((sensor, not vertical), own)

    def candidates(self, path: Path) -> Candidates:
        """Give a path's onsets, or the pick that the user gave for it."""
        if path.pick is None:
            own, other = self.pair(path)
            return weigh(find_onsets(own), own, other, path.phase)
        error_s = path.pick.error_s or _PICK_ERROR * self.window_s
        values = path.pick.time_s, error_s, _PICK_ODDS * self.paths.scale_s, 0.0
        return Candidates(*np.array(values)[:, None])
