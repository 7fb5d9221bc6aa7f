"""Random networks with known events, in an Earth that differs from the model the locator is given.

The records owe nothing to the solver. Each arrival is an attenuated Brune pulse at its ray time,
followed by a scattered envelope that broadens with distance. There are head waves, a conversion
under each site, hum, microseism and bursts of local noise.
"""

from dataclasses import dataclass, replace

import numpy as np
from obspy import Stream, Trace
from scipy import fft

import obspy_waveloc as wl
from fieldlike import TIME, ray_times_s, three_component_inventory


@dataclass(frozen=True)
class Kind:
    aperture_km: tuple
    stations: tuple
    sensor_depths_km: tuple
    source_depths_km: tuple
    rate_hz: float
    components: str = "ZNE"


KINDS = {
    "local": Kind((12, 70), (7, 18), (-0.8, 0), (1, 16), 100),
    "sparse": Kind((8, 50), (4, 6), (-0.4, 0), (2, 14), 100),
    "vertical": Kind((30, 160), (10, 30), (-0.8, 0), (2, 22), 100, "Z"),
    "volcano": Kind((6, 20), (8, 14), (-2.8, -0.5), (-0.3, 5), 100),
    "mine": Kind((0.5, 2.5), (8, 14), (0.7, 1.1), (0.4, 1.4), 3000),
    "ocean": Kind((25, 110), (7, 14), (1.8, 3.8), (5, 35), 62.5),
    "regional": Kind((180, 420), (10, 20), (-0.8, 0), (3, 28), 40),
    "dense": Kind((220, 450), (60, 90), (-0.8, 0), (3, 20), 50),
    "slab": Kind((120, 280), (12, 20), (-0.8, 0), (50, 210), 40),
}


@dataclass(frozen=True)
class Quake:
    stream: Stream
    source_km: np.ndarray
    first_arrivals_s: dict  # by station and phase, from TIME


class Network:
    """Has `frame`, `model`, `inventory` and `tolerance_s`, and makes events at `TIME`."""

    def __init__(self, kind, seed, **changes):
        self.kind, self._seed = replace(KINDS[kind], **changes), [list(KINDS).index(kind), seed]
        rng = np.random.default_rng(self._seed)
        self.aperture_km = np.exp(rng.uniform(*np.log(self.kind.aperture_km)))
        count = rng.integers(*self.kind.stations, endpoint=True)
        # Each station takes the emptiest of a few places, as a network's planner would.
        places = [rng.uniform(-0.15, 0.15, 2)]
        while len(places) < count:
            tried = rng.uniform(-0.38, 0.38, (3, 2))
            gaps = np.linalg.norm(tried[:, None] - places, axis=-1).min(axis=1)
            places.append(tried[gaps.argmax()])
        levels_km = np.resize(np.linspace(*self.kind.sensor_depths_km, 3), count)
        self._places_km = np.column_stack([self.aperture_km * np.array(places), levels_km])
        self.stations = {f"N{n:03}": place for n, place in enumerate(self._places_km)}
        self.frame = wl.LocalFrame(rng.uniform(-65, 65), rng.uniform(-180, 180))
        self.inventory = three_component_inventory(self.frame, self.stations)
        self.tolerance_s = min(2.0, self.aperture_km / 8)

        base_km = max(self.kind.sensor_depths_km[1], 0)
        tops_km = base_km + np.array([0, rng.uniform(1.5, 5), rng.uniform(10, 20), 30.0])
        tops_km[0], tops_km[3] = min(levels_km.min(), 0), tops_km[3] + rng.uniform(-4, 10)
        vp = rng.uniform([3.6, 5.6, 6.4, 7.7], [5.4, 6.1, 6.9, 8.2])
        ratio = rng.uniform(1.7, 1.85)
        depths_km = np.append(np.repeat(tops_km, 2)[1:], 300)
        self.model = wl.LayeredModel(depths_km, vp.repeat(2), vp.repeat(2) / ratio)

        error = 0.02 * np.exp(rng.normal(0, 0.4))
        self._tops_km = tops_km + 2 * error * (tops_km - tops_km[0]) * rng.normal(size=4)
        true_vp = np.sort(vp * (1 + error * np.array([1.5, 1, 0.8, 0.6]) * rng.normal(size=4)))
        ratios = ratio * (1 + error / 2 * (rng.normal() + 0.6 * rng.normal(size=4)))
        self._speeds = {"P": true_vp, "S": np.sort(true_vp / ratios)}
        # Bodies of slow and fast rock, as Gaussians.
        self._centres_km = self.aperture_km * rng.uniform(-0.6, 0.6, (60, 3)) * (1, 1, 0.5)
        self._radii_km = self.aperture_km * rng.uniform(0.05, 0.3, 60)
        self._slowings = 1.1 * error * rng.normal(size=60)
        site_s = error * min(self.aperture_km / 20, 3) * rng.standard_t(5, (2, count)) / 1.3
        self._delays_s = {
            "P": site_s[0],
            "S": 1.8 * site_s[0] + (1 + (kind == "ocean")) * site_s[1],
        }
        self._head_sizes = np.append(1, 10 ** rng.uniform(-1.2, -0.1, 3))
        self.noise = 10 ** rng.normal(0, 0.35, count)
        self._conversion = rng.uniform(0.02, 0.12, count), rng.uniform(0, 0.5, count) ** 2 * 2
        self._corner_hz = self.kind.rate_hz * 10 ** rng.uniform(-1.3, -0.6)
        self._q, self._scatter = 10 ** rng.uniform(2.4, 3.1), 10 ** rng.uniform(-1.9, -1.1)

    def locator(self, **options):
        return wl.WaveformLocator(wl.FiniteDifferenceSolver(self.model), self.inventory, **options)

    def quake(self, number, source_km=None, loudness=None):
        """Make an event. `loudness` is P over the noise at the fourth station; 0 gives noise."""
        rng = np.random.default_rng([*self._seed, number])
        drawn_km = np.append(
            self.aperture_km * rng.uniform(-0.36, 0.36, 2), rng.uniform(*self.kind.source_depths_km)
        )
        source_km = drawn_km if source_km is None else np.array(source_km, float)
        loudness = 10 ** rng.uniform(0.5, 2.6) if loudness is None else loudness
        arrivals_s = {phase: self.arrivals_s(phase, source_km) for phase in "PS"}
        lead_s = 4 * self.tolerance_s + rng.uniform(0, 0.3) * self.aperture_km / 6
        end_s = 1.4 * arrivals_s["S"][:, 0].max() + 4 * self.tolerance_s
        times_s = np.arange(-lead_s, end_s, 1 / self.kind.rate_hz)
        signals = loudness * self.signals(rng, source_km, times_s)

        stream = Stream()
        for code, signal, noise in zip(self.stations, signals, self.noise, strict=True):
            samples = signal + noise * self.background(rng, times_s)
            header = {"network": "XX", "station": code, "sampling_rate": self.kind.rate_hz}
            for component, data in zip(self.kind.components, samples, strict=False):
                stats = header | {"channel": "HH" + component, "starttime": TIME - lead_s}
                stream += Trace(np.round(200 * data).astype(np.int32), stats)
        firsts_s = {
            (code, phase): arrivals_s[phase][n].min()
            for n, code in enumerate(self.stations)
            for phase in "PS"
        }
        return Quake(stream, source_km, firsts_s)

    def signals(self, rng, source_km, times_s):
        """An event's Z, N and E at each station, with P as loud as the noise at the fourth."""
        rays_km = self._places_km - source_km
        lengths_km = np.linalg.norm(rays_km, axis=1)
        arrivals_s = {phase: self.arrivals_s(phase, source_km) for phase in "PS"}
        tensor = rng.normal(size=(3, 3))
        tensor = tensor + tensor.T - np.trace(tensor) * 2 / 3 * np.eye(3)
        outward = rays_km / lengths_km[:, None]
        pull = outward @ tensor / np.linalg.norm(tensor)
        along = (pull * outward).sum(axis=1)
        across = np.linalg.norm(pull - along[:, None] * outward, axis=1)
        corner_hz = self._corner_hz * 10 ** rng.normal(0, 0.15)
        signals = np.zeros((len(rays_km), 3, times_s.size))
        for n, length_km in enumerate(lengths_km):
            for phase, pattern, size in ("P", along[n], 1), ("S", across[n], 3.5):
                for at_s, head in zip(arrivals_s[phase][n], self._head_sizes, strict=True):
                    if at_s < times_s[-1]:
                        wave = self._wave(rng, times_s, at_s, n, phase, pattern, corner_hz)
                        signals[n] += size * head / length_km * wave
        p_sizes = [
            np.abs(signal[0, times_s < at_s]).max() / noise
            for signal, at_s, noise in zip(
                signals, arrivals_s["S"].min(axis=1), self.noise, strict=True
            )
        ]
        return signals / np.sort(p_sizes)[-4:][0]

    def arrivals_s(self, phase, source_km):
        """Times of the direct wave and of each head wave, shape (stations, layers)."""
        rows = []
        for place_km, delay_s in zip(self._places_km, self._delays_s[phase], strict=True):
            range_km = np.hypot(*(place_km - source_km)[:2])
            times_s = ray_times_s(
                self._tops_km, self._speeds[phase], range_km, place_km[2], source_km[2]
            )
            gaps_km = np.linspace(source_km, place_km, 12)[:, None] - self._centres_km
            bodies = np.exp(-(gaps_km**2).sum(axis=-1) / self._radii_km**2).mean(axis=0)
            rows.append(times_s * (1 + bodies @ self._slowings) + delay_s)
        return np.array(rows)

    def _wave(self, rng, times_s, at_s, station, phase, pattern, corner_hz):
        """One arrival on Z, N and E."""
        size = fft.next_fast_len(2 * times_s.size, real=True)
        hertz, lags_s = fft.rfftfreq(size, times_s[1] - times_s[0]), times_s - at_s
        omega = 2j * np.pi * hertz
        travel_s, own_hz = max(at_s, 1 / corner_hz), corner_hz * (1 if phase == "P" else 0.7)
        pulse = omega / (1 + omega / (2 * np.pi * own_hz)) ** 2
        pulse /= (1 + omega * travel_s / self._q / 4) ** 2  # attenuation, causal
        pulse /= (1 + omega * 0.5 / self.kind.rate_hz) ** 3  # the digitiser
        steep, turn = rng.uniform(0.1, 0.7), rng.uniform(0, 7)
        upright, flat = (1, steep) if phase == "P" else (0.7 * steep, 1)
        axis = np.array([[upright], [flat * np.cos(turn)], [flat * np.sin(turn)]])
        other = np.array([[flat], [upright * np.cos(turn)], [upright * np.sin(turn)]])
        lag, share = (each[station] for each in self._conversion)
        lag_s = lag * min(travel_s, 6) * (1 if phase == "P" else -1)
        coherent = 10 ** rng.uniform(-0.4 if phase == "P" else -0.8, 0)  # the rest is scattered
        direct = coherent * pattern * np.exp(-omega * (at_s - times_s[0]))
        direct = direct * (
            axis + share * (1 if phase == "P" else 0.3) * other * np.exp(-omega * lag_s)
        )
        rise_s = self._scatter * travel_s + 0.5 / own_hz
        after = np.maximum(lags_s, 0) / rise_s
        envelope = (
            after / (1 + after) ** 2 * np.exp(-after * rise_s / (0.6 * travel_s + 4 / own_hz))
        )
        envelope *= rng.uniform(0.4, 1.2) * (1 + travel_s / 10) ** 0.5 / np.linalg.norm(envelope)
        scattered = fft.rfft(envelope * rng.normal(size=(3, times_s.size)), size)
        spectrum = pulse * (direct + 0.8 * np.hypot(axis, 0.4) * scattered)
        return fft.irfft(spectrum, size)[:, : times_s.size]

    def background(self, rng, times_s):
        """Noise of about unit size in the signal's band."""
        shape, rate_hz = (3, times_s.size), self.kind.rate_hz
        band = fft.rfftfreq(times_s.size) / 0.1

        def coloured(gain):
            noise = fft.irfft(fft.rfft(rng.normal(size=shape)) * gain, times_s.size)
            return noise / noise.std()

        samples = coloured((band + 0.05) ** rng.uniform(-0.6, 0.3))
        samples *= 1 + 0.3 * np.sin(
            rng.uniform(0.002, 0.01) * rate_hz * times_s + rng.uniform(0, 7)
        )
        samples += 8 * coloured(np.exp(-(((band - 0.03) / 0.015) ** 2)))
        if rng.random() < 0.3:
            samples += rng.uniform(0, 3) * np.sin(rng.uniform(0.5, 2.8) * rate_hz * times_s)
        for _ in range(rng.poisson(0.25)):
            after = np.maximum(times_s - rng.uniform(*times_s[[0, -1]]), 0) * rate_hz
            after /= 10 ** rng.uniform(0.3, 1.8)
            burst = after ** rng.uniform(0.1, 1) * np.exp(-after)
            gain = np.exp(-((band - rng.uniform(0.8, 3.5)) ** 2))
            samples += (
                10 ** rng.uniform(0.5, 1.7) * burst * coloured(gain) * rng.uniform(0.3, 1, (3, 1))
            )
        return samples


def offset_km(origin, truth):
    """Give how far an origin lies east, north and down from another."""
    place_km = wl.LocalFrame(truth.latitude, truth.longitude).position(origin)
    return place_km - (0, 0, truth.depth / 1e3)


def deviations(origin, miss_km):
    """Give a miss of the epicentre, and of the depth, in an origin's own standard deviations."""
    ellipse = origin.origin_uncertainty
    turn = np.radians(ellipse.azimuth_max_horizontal_uncertainty)
    along_m = (
        1e3 * np.array([[np.sin(turn), np.cos(turn)], [np.cos(turn), -np.sin(turn)]]) @ miss_km[:2]
    )
    axes_m = np.array([ellipse.max_horizontal_uncertainty, ellipse.min_horizontal_uncertainty])
    return np.hypot(*along_m / axes_m) * 1.515, 1e3 * abs(
        miss_km[2]
    ) / origin.depth_errors.uncertainty
