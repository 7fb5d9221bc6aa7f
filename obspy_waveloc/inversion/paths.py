"""The data of one event: a path for each sensor and phase."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry import Volume, aperture_km, central_gradient, with_neighbours
from ..receivers import Receiver, positions_km
from ..signal.records import Record
from ..solvers.protocol import GreenFunction, GreenLibrary

_SITE_SHARE = 0.02  # of the aperture: stations this close share their errors, and so their vote


@dataclass(frozen=True)
class GivenPick:
    """An arrival time from the user."""

    receiver: Receiver
    phase: str
    time_s: float
    error_s: float | None
    original: object  # goes back on the Event untouched


@dataclass(frozen=True)
class Path:
    """One phase on the components of one sensor, or one given pick."""

    receiver: Receiver
    phase: str
    records: tuple[Record, ...]
    functions: tuple[GreenFunction, ...]  # one for each record, or for the pick
    pick: GivenPick | None = None


class Paths:
    """All paths of an event, with their travel times and the kernels of those."""

    def __init__(
        self,
        records: Sequence[Record],
        library: GreenLibrary,
        volume: Volume,
        phases: str = "PS",
        picks: Sequence[GivenPick] = (),
    ) -> None:
        self.records, self.library, self.volume = list(records), library, volume
        picked = {(pick.receiver.codes[:2], pick.phase) for pick in picks}
        groups = defaultdict(list)
        for record in records:
            for phase in phases:
                function = library.functions.get((record.receiver, phase))
                if function and (record.receiver.codes[:2], phase) not in picked:
                    groups[record.receiver.sensor, phase].append((record, function))
        self._paths = [
            Path(
                pairs[0][0].receiver, phase, tuple(r for r, _ in pairs), tuple(f for _, f in pairs)
            )
            for (_, phase), pairs in groups.items()
        ]
        self._paths += [
            Path(
                pick.receiver, pick.phase, (), (library.functions[pick.receiver, pick.phase],), pick
            )
            for pick in picks
        ]
        # Sensors at one place share a function.
        _, self._firsts, self._which = np.unique([id(p.functions[0]) for p in self], True, True)
        self._distinct = [self._paths[k].functions[0] for k in self._firsts]
        self.phases = np.array([path.phase for path in self])
        self.stations_km = positions_km(library.frame, [path.receiver for path in self])
        self.aperture_km = aperture_km(self.stations_km)
        self.free = volume.size_km > 0  # which of x, y and depth are sought
        separation_km = np.linalg.norm(self.stations_km[:, None] - self.stations_km, axis=-1)
        same_site = np.exp(-((separation_km / (_SITE_SHARE * self.aperture_km + 1e-9)) ** 2))
        self._alike = same_site * (self.phases[:, None] == self.phases)
        below_km = self.stations_km.mean(axis=0) + np.array([0, 0, 0.25 * self.aperture_km])
        self.middle_km = library.volume.clip(below_km)
        self.typical_s = self.travel_times_s(self.middle_km[None])[0]
        # The time scale of the network, from which every window is sized.
        self.scale_s = float(np.mean(self.typical_s[self.phases == min(self.phases)]))

    def __len__(self) -> int:
        return len(self._paths)

    def __iter__(self) -> Iterator[Path]:
        return iter(self._paths)

    def votes(self, presence: np.ndarray) -> np.ndarray:
        """Give each path's share of its site's one vote, given how far each takes part (0 to 1)."""
        return 1 / (1 + self._alike @ presence - presence)

    def travel_times_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give the travel times from some points, shape (points, paths)."""
        return np.array([each.travel_time_s(points_km) for each in self._distinct])[self._which].T

    def delays_s(self, point_km: np.ndarray, travel_s: np.ndarray) -> np.ndarray:
        """Give how long after its first arrival each synthetic's main energy comes."""
        lags_s, point = (
            np.arange(*self.library.window_s, 0.125 / self.library.frequency_hz),
            point_km[None],
        )
        pairs = zip(self._distinct, travel_s[self._firsts], strict=True)
        waves = np.concatenate([each.waveform(point, at_s + lags_s) for each, at_s in pairs])
        weights = (waves / (np.abs(waves).max(axis=1, keepdims=True) + 1e-300)) ** 4
        centres_s = weights @ lags_s / (weights.sum(axis=1) + 1e-300)
        # The wavelet's own shape delays every path alike.
        return np.maximum(centres_s - max(centres_s.min(), 0), 0)[self._which]

    def time_kernels(self, point_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the travel times, and each arrival's derivatives by x, y, depth and origin time."""
        step_km, kernels = self.library.volume.small_step_km, np.ones((len(self), 4))
        times_s = self.travel_times_s(with_neighbours(point_km, step_km))
        kernels[:, :3] = central_gradient(times_s, step_km).T
        return times_s[0].copy(), kernels
