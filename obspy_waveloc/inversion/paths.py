"""The data of one event: a path for each sensor and phase."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry import aperture_km, central_gradient, with_neighbours
from ..receivers import positions_km
from ..signal.records import Record
from ..solvers.protocol import GreenFunction, GreenLibrary

_SITE_SHARE = 0.02  # of the aperture: stations this close share their errors, and so their vote


@dataclass(frozen=True)
class Path:
    """One phase on the components of one sensor."""

    phase: str
    records: tuple[Record, ...]
    functions: tuple[GreenFunction, ...]  # one for each record


class Paths:
    """All paths of an event, with their travel times and the kernels of those."""

    def __init__(self, records: Sequence[Record], library: GreenLibrary) -> None:
        groups = defaultdict(list)
        for record in records:
            for phase in "PS":
                if function := library.functions.get((record.receiver, phase)):
                    groups[record.receiver.sensor, phase].append((record, function))
        self._paths = [
            Path(phase, *zip(*pairs, strict=True)) for (_, phase), pairs in groups.items()
        ]
        self.records = list(records)
        self.library, self.volume = library, library.volume
        self.phases = np.array([path.phase for path in self])
        self.stations_km = positions_km(library.frame, [path.records[0].receiver for path in self])
        self.aperture_km = aperture_km(self.stations_km)
        self.free = self.volume.size_km > 0  # which of x, y and depth are sought
        separation_km = np.linalg.norm(self.stations_km[:, None] - self.stations_km, axis=-1)
        self.same_site = np.exp(-((separation_km / (_SITE_SHARE * self.aperture_km + 1e-9)) ** 2))
        self._alike = self.same_site * (self.phases[:, None] == self.phases)
        lower, size = np.array(self.volume.lower_km), self.volume.size_km
        self.middle_km = lower + size * (0.5, 0.5, 0.25)
        # The time scale of the network, from which every window is sized.
        times_s = self.travel_times_s(self.middle_km[None])[0]
        self.scale_s = float(np.mean(times_s[self.phases == min(self.phases)]))

    def __len__(self) -> int:
        return len(self._paths)

    def __iter__(self) -> Iterator[Path]:
        return iter(self._paths)

    def votes(self, presence: np.ndarray) -> np.ndarray:
        """Give each path's share of its site's one vote, given how far each takes part (0 to 1)."""
        return 1 / (1 + self._alike @ presence - presence)

    def travel_times_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give the travel times from some points, shape (points, paths)."""
        return np.stack(
            [path.functions[0].travel_time_s(points_km) for path in self._paths], axis=1
        )

    def time_kernels(self, point_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the travel times, and each arrival's derivatives by x, y, depth and origin time."""
        step_km = self.volume.small_step_km
        times_s = self.travel_times_s(with_neighbours(point_km, step_km))
        return times_s[0], np.column_stack([central_gradient(times_s, step_km).T, np.ones(len(self))])
