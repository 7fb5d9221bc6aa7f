"""The data of one event: a path for each sensor and phase."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..io.matching import GivenPick, Known, Scanned
from ..network.frames import LocalFrame, aperture_km
from ..network.receivers import Codes, Receiver, as_horizontal, in_frame, positions_km, sites_of
from ..network.volumes import Volume
from ..signal.constants import NEGLIGIBLE
from ..signal.records import Record
from ..solvers.protocol import GreenFunction, GreenLibrary, together
from .bounded_step import DEPTH, X, Y
from .robust.constants import FEWEST_SITES, USUAL_DISTANCE

CODA = -np.log(NEGLIGIBLE)  # travel times for which one lasts, since it fades by e in each
# Shares of the range to a station, between which the travel-time curve's slope is taken.
BRANCHES, _NEARER_BY = 3, 0.7
_NEARER = _NEARER_BY ** np.arange(BRANCHES + 2)
_AXES = [DEPTH, X, Y]  # depth first: tables are quickest along a column


@dataclass(frozen=True)
class Path:
    """One phase on the components of one sensor, or one given pick."""

    receiver: Receiver
    phase: str
    records: tuple[Record, ...]
    functions: tuple[GreenFunction, ...]  # one for each record, or for the pick
    pick: GivenPick | None = None
    # S on a lone vertical. It fixes distance and depth, and is then not taken for P; but a
    # conversion may lead it there, so it is never given as a Pick.
    borrowed: bool = False


# By sensor and phase: the time since the origin, and the onset's error, or NaN for a forecast.
Arrivals = Mapping[tuple[Codes, str], tuple[float, float]]


class Neighbour(NamedTuple):
    """Another event that is known to lie in the same records."""

    source: np.ndarray  # x, y, depth and origin time
    arrivals: Arrivals


def neighbours_in(frame: LocalFrame, at_ns: int, events: Sequence[Known]) -> list[Neighbour]:
    """Give the events that a scan has found, in a frame and with times from `at_ns`."""
    places_km = in_frame(frame, [each.place for each in events]) if events else ()
    return [
        Neighbour(np.append(place_km, (each.time.ns - at_ns) / 1e9), each.arrivals)
        for place_km, each in zip(places_km, events, strict=True)
    ]


class Paths:
    """All paths of an event, with their travel times and the kernels of those.

    `ground_km` is the depth of the highest ground known, and `grounded` says whether the top of
    the volume is the ground or merely an edge.
    """

    def __init__(
        self,
        records: Sequence[Record],
        library: GreenLibrary,
        volume: Volume,
        phases: str = "PS",
        picks: Sequence[GivenPick] = (),
        ground_km: float = -np.inf,
        grounded: bool = True,
        scanned: Scanned | None = None,
    ) -> None:
        self.scanned = scanned
        self.neighbours = list[Neighbour]()
        if scanned:
            self.neighbours = neighbours_in(library.frame, scanned.reference.ns, scanned.events)
        self.ground_km, self.grounded = ground_km, grounded
        self.records = list(records)
        self.library = library
        self.volume = volume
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
        for record in records:
            function = library.functions.get((as_horizontal(record.receiver), "S"))
            if function and (record.receiver, "S") not in library.functions and "S" in phases:
                path = Path(record.receiver, "S", (record,), (function,), borrowed=True)
                self._paths += [] if (record.receiver.codes[:2], "S") in picked else [path]
        for pick in picks:
            function = library.functions[pick.receiver, pick.phase]
            self._paths.append(Path(pick.receiver, pick.phase, (), (function,), pick))
        # Sensors at one place share a function.
        _, self._firsts, self._which = np.unique([id(p.functions[0]) for p in self], True, True)
        self._times = together([self._paths[k].functions[0] for k in self._firsts])
        self.phases = np.array([path.phase for path in self])
        self.borrowed = np.array([path.borrowed for path in self])
        self.stations_km = positions_km(library.frame, [path.receiver for path in self])
        self.aperture_km = aperture_km(self.stations_km)
        self.free = volume.size_km > 0  # which of x, y and depth are sought
        self.sites = sites_of(self.stations_km, self.aperture_km)
        self.sites_km = self.stations_km[np.unique(self.sites, return_index=True)[1]]
        # A site has one *arrival* of each phase, however many sensors; its first path leads it.
        _, self.leaders, self.arrivals = np.unique(
            2 * self.sites + (self.phases == "S"), True, True
        )
        below_km = self.sites_km.mean(axis=0)
        below_km[DEPTH] += USUAL_DISTANCE * self.aperture_km
        self.middle_km = library.volume.clip(below_km)
        rows = self.leaders[self.phases[self.leaders] == min(self.phases)]
        # The time scale of the network: a typical travel time.
        self.scale_s = float(self.travel_times_s(self.middle_km[None])[0, rows].mean())

    def __len__(self) -> int:
        return len(self._paths)

    def __iter__(self) -> Iterator[Path]:
        return iter(self._paths)

    @property
    def channels(self) -> list[tuple[int, Record, GreenFunction]]:
        """Each path's records, with the path's row and their functions."""
        return [
            (row, *pair)
            for row, path in enumerate(self)
            for pair in zip(path.records, path.functions, strict=False)
        ]

    @cached_property
    def keys(self) -> list[tuple[Codes, str]]:
        """Each path's sensor and phase."""
        return [(path.receiver.sensor, path.phase) for path in self]

    @property
    def overlapping(self) -> list[Neighbour]:
        """The neighbours whose waves reach the records."""
        end_s = max((each.end_s for each in self.records), default=0.0)
        return [
            each
            for each in self.neighbours
            if -CODA * max(each.arrivals.values())[0] < each.source[3] < end_s
        ]

    @cached_property
    def fronts(self) -> np.ndarray:
        """The two paths whose arrivals show on each path: itself, and its sensor's other phase."""
        keys = [(sensor, phase == "S") for sensor, phase in self.keys]
        rows = {key: row for row, key in enumerate(keys)}
        others = [rows.get((sensor, not is_s), row) for row, (sensor, is_s) in enumerate(keys)]
        return np.array([range(len(self)), others])

    def shares(self, presence: np.ndarray) -> np.ndarray:
        """Give each path's share of its arrival's weight, given how far each takes part."""
        presence = presence + 1e-9
        return presence / np.bincount(self.arrivals, presence)[self.arrivals]

    def nearness_km(self, points_km: np.ndarray) -> np.ndarray:
        """Give the mean distance from each point to its nearest sites, in 2 or 3 dimensions."""
        distances_km = cdist(points_km, self.sites_km[:, : points_km.shape[1]])
        nearest_km = np.sort(distances_km)[:, :FEWEST_SITES]
        return nearest_km.sum(axis=1) / nearest_km.shape[1]

    def travel_times_s(self, points_km: np.ndarray, rows: np.ndarray | None = None) -> np.ndarray:
        """Give the travel times from some points, on all paths or some: shape (points, paths)."""
        if rows is not None and 4 * len(rows) < len(self):
            return np.array([self._paths[n].functions[0].travel_time_s(points_km) for n in rows]).T
        return self._times(points_km)[self._which if rows is None else self._which[rows]].T

    def time_kernels(self, points_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the travel times from some points, and their derivatives by x, y, depth and time.

        The shapes are (points, paths) and (points, paths, 4).
        """
        step_km = self.library.volume.small_step_km
        around_km = points_km[:, None].repeat(4, axis=1)
        around_km[:, [1, 2, 3], _AXES] += step_km
        times_s = self.travel_times_s(around_km.reshape(-1, 3)).reshape(len(points_km), 4, -1)
        kernels = np.ones((len(points_km), len(self), 4))
        kernels[..., _AXES] = (times_s[:, 1:] - times_s[:, :1]).transpose(0, 2, 1) / step_km
        return times_s[:, 0].copy(), kernels

    def branches_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give how long after each first arrival the waves come that it has overtaken.

        Such a wave was the first at a shorter range, so the chords of the travel-time curve there,
        drawn on to the full range, give its time. The shape is (points, arrivals, `BRANCHES`).
        """
        offsets_km = (self.stations_km[self._firsts, None] - points_km) * [1, 1, 0]
        nearer_km = points_km[:, None] + offsets_km[:, :, None] * (1 - _NEARER[:, None])
        times_s = self._times(nearer_km.reshape(len(nearer_km), -1, 3))
        times_s = times_s.reshape(nearer_km.shape[:-1])[self._which[self.leaders]]
        slopes_s = np.diff(times_s[..., 1:]) / np.diff(_NEARER[1:])
        lags_s = times_s[..., 1:-1] + slopes_s * (1 - _NEARER[1:-1]) - times_s[..., :1]
        return np.sort(np.maximum(lags_s, 0)).transpose(1, 0, 2)
