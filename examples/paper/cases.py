"""The paper's media, receivers, sources and boxes of starts. Depth is minus the paper's z."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from obspy import UTCDateTime

import obspy_waveloc as wl

FRAME = wl.LocalFrame(0, 0)
ZERO = UTCDateTime(2016, 1, 1)
ORIGIN_TIME = ZERO + 10
SAMPLING_RATE = 100.0
LINE_KM = 5 * np.arange(1, 21) - 2.5
SUBDUCTION_LINE_KM = 21, 33, 39, 58, 68, 74, 86, 98, 126, 132, 158, 197


@dataclass(frozen=True)
class Box:
    """A grid of starts, and how many of them the paper saw converge."""

    x_km: tuple[float, float]
    depth_km: tuple[float, float]
    shape: tuple[int, int]
    converged_in_paper: int

    @property
    def area_km2(self):
        """The box's area."""
        return np.ptp(self.x_km) * np.ptp(self.depth_km)

    def starts_km(self, shape=None):
        """Give the centres of equal cells: the paper gives their number, but not their layout."""
        axes = [
            low + (np.arange(count) + 0.5) * (high - low) / count
            for (low, high), count in zip(
                (self.x_km, self.depth_km), shape or self.shape, strict=True
            )
        ]
        return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)


@dataclass(frozen=True)
class Case:
    """One earthquake. The paper tries `narrow` for its conventional method, `wide` for its own."""

    medium: str
    source_km: tuple[float, float]
    narrow: Box
    wide: Box


CASES = {
    "uniform, deep": Case(
        "uniform",
        (50, 30),
        Box((46, 54), (25, 35), (32, 40), 228),
        Box((10, 90), (0, 70), (56, 50), 1597),
    ),
    "uniform, shallow": Case(
        "uniform",
        (50, 6),
        Box((48, 52), (0, 11), (31, 41), 411),
        Box((0, 100), (0, 38), (50, 38), 740),
    ),
    "two-layer, deep": Case(
        "two-layer deep",
        (50, 20),
        Box((44, 56), (10, 26), (24, 25), 210),
        Box((10, 90), (0, 40), (40, 37), 881),
    ),
    "two-layer, shallow": Case(
        "two-layer shallow",
        (50, 6),
        Box((47, 53), (1, 21), (21, 21), 216),
        Box((8, 92), (0, 25), (56, 24), 592),
    ),
}

# The middle of a patch of starts, and the source. The paper does not print its own.
SUBDUCTION_RUNS = {
    "mantle to slab": ((112, 76), (110, 115)),
    "slab to mantle": ((120, 106), (140, 70)),
    "crust to mantle": ((110, 20), (140, 70)),
}


@cache
def model(medium):
    width_km, height_km = (200, 200) if medium == "subduction" else (100, 40)
    axes = np.linspace(0, width_km, 1001), np.linspace(0, height_km, 2001)
    x, depth = np.meshgrid(*axes, indexing="ij")
    if medium == "subduction":
        slab = 45 + 0.4 * x
        floors = 33 + 2.5 * np.sin(np.pi * x / 40), slab, slab + 15, slab + 55
        speed = np.select([depth <= floor for floor in floors], [5.5, 7.8, 7.488, 8.268], 7.8)
    else:
        floor, slope, below = (15, 0.06, 6.2) if medium == "two-layer deep" else (20, 0.05, 6.8)
        speed = np.where(depth <= floor, 5.2 + slope * depth, below) + 0.2 * np.sin(np.pi * x / 25)
    return wl.GriddedModel(FRAME, x=axes[0], depth=axes[1], vp=speed)


@cache
def solver(medium, frequency_hz=2.0):
    if medium == "uniform":
        return wl.AnalyticSolver(6.5, wl.Ricker(frequency_hz), frame=FRAME, ndim=2)
    return wl.FiniteDifferenceSolver(model(medium), wl.Ricker(frequency_hz), free_surface=True)


@cache
def inventory(medium):
    line_km = SUBDUCTION_LINE_KM if medium == "subduction" else LINE_KM
    return FRAME.inventory({f"R{n:02}": (x, 0, 0) for n, x in enumerate(line_km, start=1)})


def origin(point_km, time=ORIGIN_TIME):
    return FRAME.origin(point_km[0], 0, point_km[1], time)


@cache
def records(medium, source_km, frequency_hz=2.0):
    return solver(medium, frequency_hz).simulate(
        origin(source_km),
        inventory(medium),
        starttime=ZERO + 8,
        endtime=ZERO + (38 if medium == "subduction" else 23),
        sampling_rate=SAMPLING_RATE,
    )
