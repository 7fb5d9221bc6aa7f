"""Two ways to measure the paths' shifts: on waveforms, and on onsets."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..settings import Settings
from ..signal.bands import band_pass, enhance
from ..signal.candidates import Candidates
from ..signal.correlation import Match, match
from ..signal.onsets import Energy, find_onsets
from ..signal.records import Record
from .paths import Path, Paths

_PICK_ODDS = 50.0  # in the network's time scale: ten times what the clearest onset gets


def match_path(paths: Paths, path: Path, point_km: np.ndarray) -> Match:
    """Correlate a path's records with the synthetics of a source at a point."""
    (first_s, last_s), point = paths.library.window_s, point_km[None]
    arrival_s = path.functions[0].travel_time_s(point)[0]
    templates = [
        function.waveform(point, arrival_s + np.arange(first_s, last_s, record.delta_s))[0]
        for record, function in zip(path.records, path.functions, strict=True)
    ]
    period_s, recorded = 1 / paths.library.frequency_hz, paths.library.anchor_km is not None
    return match(path.records, templates, first_s, period_s, paths.scale_s, coherent=recorded)


@dataclass(frozen=True)
class Onsets:
    """An event's filtered records, and their energies by sensor and orientation."""

    paths: Paths
    records: list[Record]
    frequency_hz: float  # of the signal on a typical record
    window_s: float
    energies: dict[tuple[object, bool], Energy]

    @classmethod
    def of(cls, paths: Paths, origin_window_s: tuple[float, float], settings: Settings) -> "Onsets":
        """Filter the records, in the user's band or in their own."""
        if settings.band_hz:
            records = [band_pass(record, settings.band_hz) for record in paths.records]
            frequency_hz = float(np.sqrt(np.prod(settings.band_hz)))
        else:
            frame_s = max(paths.scale_s / 3, 3 / paths.library.frequency_hz)
            span_s = origin_window_s[0], origin_window_s[1] + 4 * paths.scale_s
            records, frequency_hz = enhance(paths.records, frame_s, span_s)
        window_s = settings.onset_window_s or max(1.3 / frequency_hz, paths.scale_s / 60)
        groups = defaultdict(list)
        for record in records:
            groups[record.receiver.sensor, record.receiver.vertical].append(record)
        energies: dict = {key: Energy.of(group, window_s) for key, group in groups.items()}
        return cls(paths, records, frequency_hz, window_s, energies)

    def pair(self, path: Path) -> tuple[Energy, Energy]:
        """Give the energy in which to seek a path's phase, and that of the other components."""
        sensor, vertical = path.receiver.sensor, path.phase == "P"
        own = self.energies.get((sensor, vertical)) or self.energies[sensor, not vertical]
        return own, self.energies.get((sensor, not vertical), own)

    def candidates(self, path: Path) -> Candidates:
        """Give a path's onsets, or the pick that the user gave for it."""
        if path.pick is None:
            return find_onsets(*self.pair(path), path.phase, self.paths.scale_s)
        error_s = path.pick.error_s or self.window_s / 4
        return Candidates(
            *np.array([[path.pick.time_s], [error_s], [_PICK_ODDS * self.paths.scale_s]])
        )
