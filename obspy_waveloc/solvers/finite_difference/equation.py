"""The wave equation in one model, with one wavelet: what to solve for a network, and how."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...network.receivers import Receiver
from ...network.volumes import SearchRegion
from ...signal.interpolation import resample
from ..simulation import phase_of
from ..wavelets import Ricker, Wavelet
from .layouts import GriddedMedium, LayeredMedium, Layout, suitable_frequency_hz
from .mesh import Mesh
from .shots import Shot
from .solves import Cost, Solve

_CROSSINGS = 4  # of the region by the slowest wave, after which a simulation is silent


@dataclass(frozen=True)
class Equation:
    """A medium, and the wavelet if the user chose one."""

    medium: LayeredMedium | GriddedMedium
    wavelet: Wavelet | None

    def cost(self, receivers: Sequence[Receiver], region: SearchRegion) -> Cost:
        """Estimate what the Green's functions of some receivers would take."""
        layout = self.medium.layout(receivers, region)
        solves = dict.fromkeys(solve for solve, _ in self.solves(receivers, layout).values())
        volume = region.volume(layout.frame, layout.volume)
        return Cost.of(solves, volume, self.medium.speeds.keys(), self.notes(layout))

    def wavelet_for(self, layout: Layout, highest_hz: float = np.inf) -> Wavelet:
        """Give the user's wavelet, or else a Ricker that suits a layout."""
        if self.wavelet is not None:
            return self.wavelet
        slowest = self.medium.speeds[max(self.medium.speeds)]
        return Ricker(min(suitable_frequency_hz(layout.region, slowest), highest_hz))

    def solves(
        self, receivers: Sequence[Receiver], layout: Layout
    ) -> dict[Receiver, tuple[Solve, tuple[float, float]]]:
        """Give the solve that serves each receiver, and the receiver's x and y."""
        wavelet, solves = self.wavelet_for(layout), {}
        for receiver, station_km in zip(receivers, layout.stations_km, strict=True):
            if speed := self.medium.speeds.get(phase_of(receiver)):
                # To the millimetre, so that the projection's rounding does not change a hash.
                place_km = self.medium.on_mesh(station_km, station_km).round(6) + 0.0
                solve = Solve(speed, layout.region, wavelet, tuple(place_km.tolist()))
                solves[receiver] = solve, (station_km[0], station_km[1])
        return solves

    def notes(self, layout: Layout) -> list[str]:
        """Say what was assumed of the model."""
        rise_km = self.medium.top_km - layout.stations_km[:, 2].min()
        text = f"Stations stand up to {1e3 * rise_km:.0f} m above the model, "
        text += "which was extended upward."
        return self.medium.notes + ([text] if rise_km > 5e-4 else [])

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
