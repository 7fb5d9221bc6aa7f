"""Random networks that cover an area, with records of the paper's equation under them."""

import numpy as np

import obspy_waveloc as wl
from fieldlike import FRAME, TIME


class ArealNetwork:
    """Even seeds have the paper's scale and two layers; odd ones any size, layering and relief."""

    def __init__(self, seed):
        rng = self.rng = np.random.default_rng([18, seed])
        if seed % 2 == 0:
            self.width_km, count, relief_km, frequency_hz = 80.0, 20, 0.0, 2.0
            floor_km, upper, lower = rng.uniform((15, 5.0, 6.3), (30, 5.8, 7.2))
            model = wl.LayeredModel([0, floor_km, floor_km], [upper, upper, lower])
        else:
            self.width_km, count = np.exp(rng.uniform(np.log(8), np.log(120))), rng.integers(8, 31)
            relief_km, frequency_hz = 0.01 * self.width_km, rng.uniform(100, 180) / self.width_km
            floors_km = np.sort(rng.uniform(0.03, 0.4, rng.integers(1, 4))) * self.width_km
            speeds = np.sort(rng.uniform(4.0, 7.2, 2 * floors_km.size + 1))
            model = wl.LayeredModel([-relief_km, *np.repeat(floors_km, 2)], speeds)
        self.model, self.wavelet, self.rate_hz = model, wl.Ricker(frequency_hz), 50 * frequency_hz
        self.solver = wl.FiniteDifferenceSolver(model, self.wavelet)
        epicentres_km = self.width_km * rng.uniform(-0.5, 0.5, (count, 2))
        self.stations_km = np.c_[epicentres_km, -relief_km * rng.integers(0, 2, count)]
        self.inventory = FRAME.inventory({f"R{n:02}": at for n, at in enumerate(self.stations_km)})

    def point_km(self):
        """Anywhere in the stations' box, down to three eighths of its width."""
        lower_km, upper_km = self.stations_km.min(axis=0), self.stations_km.max(axis=0)
        lower_km[2], upper_km[2] = self.width_km / 80, self.width_km * 3 / 8
        return self.rng.uniform(lower_km, upper_km)

    def records(self, source_km):
        return self.solver.simulate(
            FRAME.origin(*source_km, TIME),
            self.inventory,
            starttime=TIME - self.width_km / 8,
            endtime=TIME + self.width_km * 0.35,
            sampling_rate=self.rate_hz,
        )


def in_counts(stream, noise, rng):
    """As integers, behind unknown gains and offsets, with white noise of a share of each peak."""
    stream = stream.copy()
    for trace in stream:
        samples = trace.data / np.abs(trace.data).max() + rng.normal(0, noise, len(trace))
        gain, offset = 10 ** rng.uniform(3, 6), rng.normal(0, 1e4)
        trace.data = np.rint(gain * samples + offset).astype(np.int32)
    return stream
