"""The wave equation in one model, with one wavelet: what to solve for a network, and how."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...network.frames import aperture_km, frame_around
from ...network.receivers import Place, Receiver, in_frame
from ...network.volumes import NO_LIMITS, SearchRegion
from ...signal.interpolation import resample
from ..cache import table_path
from ..simulation import phase_of
from ..wavelets import Ricker, Wavelet
from .flattening import LOCAL_KM, flat_depth_km
from .layouts import GriddedMedium, LayeredMedium, Layout, suitable_frequency_hz
from .levels import bracket_km, levels_km
from .mesh import Mesh
from .shots import Shot
from .solves import Cost, Solve

_CROSSINGS = 4  # of the region by the slowest wave, after which a simulation is silent


class Station(NamedTuple):
    """A receiver's place, and its own solve or those of the levels above and below it."""

    solves: tuple[Solve, ...]
    epicentre_km: tuple[float, float]
    depth_km: float


def solves_of(stations: Iterable[Station]) -> list[Solve]:
    """Give each solve of some stations once."""
    return list(dict.fromkeys(solve for each in stations for solve in each.solves))


@lru_cache(maxsize=4)
def _width_km(places: tuple[Place, ...]) -> float:
    return aperture_km(in_frame(frame_around(np.unique(places, axis=0)), places))


@dataclass(frozen=True)
class Equation:
    """A medium, and the wavelet if the user chose one."""

    medium: LayeredMedium | GriddedMedium
    wavelet: Wavelet | None
    curved: LayeredMedium | None = None  # takes the medium's place under a wide network

    def serving(
        self, receivers: Sequence[Receiver], region: SearchRegion = NO_LIMITS
    ) -> "Equation":
        """Give the equation in the medium that suits a network."""
        places = region.network or tuple(each.place for each in receivers)
        wide = self.curved is not None and _width_km(places) > LOCAL_KM
        return Equation(self.curved if self.curved and wide else self.medium, self.wavelet)

    def cost(self, receivers: Sequence[Receiver], region: SearchRegion) -> Cost:
        """Estimate what the Green's functions of some receivers would take."""
        layout = self.medium.layout(receivers, region)
        solves = solves_of(self.stations(receivers, layout, region).values())
        volume = region.volume(layout.frame, layout.volume)
        return Cost.of(solves, volume, self.medium.speeds.keys(), self.notes(layout))

    def wavelet_for(self, layout: Layout, highest_hz: float = np.inf) -> Wavelet:
        """Give the user's wavelet, or else a Ricker that suits a layout."""
        if self.wavelet is not None:
            return self.wavelet
        slowest = self.medium.speeds[max(self.medium.speeds)]
        return Ricker(min(suitable_frequency_hz(layout.region, slowest), highest_hz))

    def stations(
        self, receivers: Sequence[Receiver], layout: Layout, region: SearchRegion
    ) -> dict[Receiver, Station]:
        """Give the solves that serve each receiver."""
        # They are at levels if that saves any for the whole network, and the stations' own tables
        # are not all at hand already.
        wavelet = self.wavelet_for(layout)
        speeds = self.medium.speeds
        # To the millimetre, so that the projection's rounding does not change a hash.
        places_km = self.medium.on_mesh(layout.stations_km.T, layout.stations_km).round(6) + 0.0
        solve = cache(lambda phase, at_km: Solve(speeds[phase], layout.region, wavelet, at_km))
        own = {
            receiver: Station((solve(phase_of(receiver), tuple(place_km)),), (x, y), place_km[2])
            for receiver, place_km, (x, y, _) in zip(
                receivers, places_km.tolist(), layout.stations_km.tolist(), strict=True
            )
            if phase_of(receiver) in speeds
        }
        if not region.times_only or layout.region.geometry != "radial":
            return own
        depths_km = {flat_depth_km(place[2], self.medium.curvature) for place in region.network} | {
            each.depth_km for each in own.values()
        }
        depths_km = {round(each, 6) for each in depths_km}
        pairs_km: dict[tuple[str, float], list[float]] = {}
        for phase, speed in speeds.items():
            levels = levels_km(layout.region, speed, wavelet.frequency_hz, max(depths_km))
            pairs_km |= {(phase, depth_km): bracket_km(levels, depth_km) for depth_km in depths_km}
        needed = {(phase, at_km) for (phase, _), pair_km in pairs_km.items() for at_km in pair_km}
        if len(needed) >= len(pairs_km) or all(
            table_path(each.solves[0]).exists() for each in own.values()
        ):
            return own
        return {
            receiver: each._replace(
                solves=tuple(
                    solve(phase_of(receiver), (0.0, 0.0, at_km))
                    for at_km in pairs_km[phase_of(receiver), round(each.depth_km, 6)]
                )
            )
            for receiver, each in own.items()
        }

    def notes(self, layout: Layout) -> list[str]:
        """Say what was assumed of the model."""
        rise_km = self.medium.top_km - layout.stations_km[:, 2].min()
        text = f"Stations stand up to {1e3 * rise_km:.0f} m above the model, "
        text += "which was extended upward."
        curved = ["The model's layers were taken for shells of a round Earth."]
        return (
            self.medium.notes + [text] * bool(rise_km > 5e-4) + curved * bool(self.medium.curvature)
        )

    def shoot(
        self,
        mesh: Mesh,
        wavelet: Wavelet,
        source_km: np.ndarray,
        stations_km: np.ndarray,
        times_s: Sequence[np.ndarray],
    ) -> list[np.ndarray]:
        """Solve forward, and sample each station's record at its own times."""
        start_km, *ends_km = self.medium.on_mesh(source_km, np.vstack([source_km, stations_km]))
        shot = Shot(mesh, start_km, wavelet, wavelet.span_s[0])
        silent_s = wavelet.span_s[1] + (_CROSSINGS * mesh.crossing_periods + 4) * mesh.period_s
        end_s = min(max(each[-1] for each in times_s) + mesh.period_s, silent_s)
        return [
            resample(trace, (each - shot.start_s) / mesh.sample_s)
            for trace, each in zip(shot.traces(ends_km, end_s), times_s, strict=True)
        ]
