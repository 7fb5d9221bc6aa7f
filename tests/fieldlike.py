"""Records that owe nothing to the solver: noise bursts and codas, placed at ray times."""

from pathlib import Path

import numpy as np
import pytest
from obspy import Stream, Trace, UTCDateTime
from scipy.optimize import brentq
from scipy.stats import chi2

import obspy_waveloc as wl

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data are not at hand")

FRAME = wl.LocalFrame(38.3, 22.0)
TIME = UTCDateTime(2024, 3, 1, 12, 0, 0.25)
SOURCE_KM = (1.3, -2.1, 5.2)
TOPS_KM = np.array([-2.0, 2.0, 9.0])
SPEEDS = {"P": np.array([4.8, 5.8, 6.4]), "S": np.array([2.75, 3.35, 3.7])}
MODEL = wl.LayeredModel(np.repeat(TOPS_KM, 2)[1:], *(np.repeat(v, 2)[:-1] for v in SPEEDS.values()))
MODEL_CSV = "top_km,vp,vs\n-2,4.8,2.75\n2,5.8,3.35\n9,6.4,3.7\n"
STATIONS = {
    "ALFA": (-9.0, -7.5, -0.2),
    "BRAV": (8.5, -8.0, 0.0),
    "CHAR": (10.0, 4.0, -0.6),
    "DELT": (1.0, 9.5, -0.2),
    "ECHO": (-8.0, 6.0, 0.0),
    "FOXT": (-2.0, -1.0, -0.6),
    "GOLF": (4.0, 1.5, 0.0),
    "HOTL": (0.5, -9.0, -0.2),
}


def ray_time_s(*path):
    """The first arrival."""
    return ray_times_s(*path).min()


def ray_times_s(tops_km, speeds, range_km, depth_a_km, depth_b_km):
    """Between two depths in uniform layers: the direct ray, and each head wave or infinity."""
    edges = np.concatenate([[-np.inf], tops_km[1:], [np.inf]])

    def thicknesses(top, bottom):
        return np.diff(np.clip(edges, top, bottom))

    upper, lower = sorted((depth_a_km, depth_b_km))
    crossed = thicknesses(upper, lower + 1e-6)
    h, v = crossed[crossed > 0], speeds[crossed > 0]
    p = brentq(
        lambda p: np.sum(h * p / np.sqrt(v**-2.0 - p**2)) - range_km,
        0,
        (1 - 1e-15) / v.max(),
        xtol=1e-15,
    )
    times = [p * range_km + np.sum(h * np.sqrt(v**-2.0 - p**2))]
    for top, speed in zip(tops_km[1:], speeds[1:], strict=True):
        crossed = thicknesses(upper, top) + thicknesses(lower, top)
        h, v = crossed[crossed > 0], speeds[crossed > 0]
        times.append(np.inf)
        if top >= lower and speed > v.max():
            vertical = np.sqrt(v**-2.0 - speed**-2.0)
            if range_km >= np.sum(h / speed / vertical):
                times[-1] = range_km / speed + np.sum(h * vertical)
    return np.array(times)


def arrival_s(phase, station_km, source_km=SOURCE_KM, speeds=SPEEDS):
    range_km = np.hypot(station_km[0] - source_km[0], station_km[1] - source_km[1])
    return ray_time_s(TOPS_KM, speeds[phase], range_km, station_km[2], source_km[2])


def three_component_inventory(frame=FRAME, stations=STATIONS):
    inventory = frame.inventory(stations)
    for station in inventory[0]:
        for code, azimuth in ("HHN", 0), ("HHE", 90):
            channel = station[0].copy()
            channel.code, channel.azimuth, channel.dip = code, azimuth, 0
            station.channels.append(channel)
    return inventory


def burst(lags_s, frequency_hz, rng):
    """A sharp start and a decaying coda, as a smooth function that any rate can sample."""
    after = np.maximum(lags_s, 0)
    tones = frequency_hz * rng.uniform(0.5, 1.6, (12, 1))
    coda = np.sin(2 * np.pi * tones * after + rng.uniform(0, 7, (12, 1))).sum(axis=0) / 6
    pulse = rng.choice([-1, 1]) * np.sin(2 * np.pi * frequency_hz * after)
    return pulse * np.exp(-after * frequency_hz / 1.5) + coda * np.exp(-after / 1.2) * np.tanh(
        after * frequency_hz / 2
    )


def field_records(
    source_km=SOURCE_KM,
    *,
    time=TIME,
    stations=STATIONS,
    speeds=SPEEDS,
    delays_s=None,
    size=1.0,
    noise=0.04,
    rates=(100.0,),
    span_s=(-10, 18),
    seed=0,
):
    stream = Stream()
    for number, (code, place_km) in enumerate(stations.items()):
        rate = rates[number % len(rates)]
        times_s = np.arange(span_s[0] + number * 0.0013, span_s[1], 1 / rate)
        lags_s = {
            phase: times_s
            - arrival_s(phase, place_km, source_km, speeds)
            - (delays_s or {}).get((code, phase), 0)
            for phase in "PS"
        }
        for index, (component, p, s) in enumerate(
            [("Z", 1, 0.8), ("N", 0.4, 2.5), ("E", 0.4, 2.5)]
        ):
            rng = np.random.default_rng([seed, number, index])
            signal = p * burst(lags_s["P"], min(12, rate / 5), rng)
            signal += s * burst(lags_s["S"], min(8, rate / 6), rng)
            microseism = 10 * np.sin(1.3 * times_s + rng.uniform(0, 7))
            samples = size * signal + noise * (rng.normal(size=times_s.size) + microseism)
            header = {"network": "XX", "station": code, "channel": "HH" + component}
            header |= {"starttime": time + times_s[0], "sampling_rate": rate}
            stream += Trace(np.round(1e4 * samples) + 3000, header)
    return stream


def miss_km(origin, source_km=SOURCE_KM, frame=FRAME):
    return float(np.linalg.norm(frame.position(origin) - source_km))


def relative_error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def comments(event):
    return "\n".join(comment.text for comment in event.preferred_origin().comments)


def rebuilt_covariance(ellipsoid):
    """North, east, down, from the six numbers alone."""
    angles = (
        ellipsoid.major_axis_azimuth,
        ellipsoid.major_axis_plunge,
        ellipsoid.major_axis_rotation,
    )
    azimuth, plunge, rotation = np.radians(angles)
    major = np.append(np.cos(plunge) * np.array([np.cos(azimuth), np.sin(azimuth)]), np.sin(plunge))
    level = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    minor = np.cos(rotation) * level + np.sin(rotation) * np.cross(major, level)
    axes = np.array(
        [
            ellipsoid.semi_major_axis_length * major,
            ellipsoid.semi_minor_axis_length * minor,
            ellipsoid.semi_intermediate_axis_length * np.cross(major, minor),
        ]
    )
    return axes.T @ axes / chi2.ppf(0.683, 3)


# Slow and fast ground that the model knows nothing of.
DELAYS_S = {("ALFA", "P"): 0.09, ("ALFA", "S"): 0.15, ("GOLF", "S"): -0.1, ("CHAR", "P"): -0.07}


def relative(offset_km, number, seed=0):
    """An event with the waveforms of `seed`, and noise of its own."""
    time = TIME + 100.0037 * number
    stream = field_records(
        np.add(SOURCE_KM, offset_km), time=time, delays_s=DELAYS_S, noise=0, seed=seed
    )
    rng = np.random.default_rng(number)
    for trace in stream:
        trace.data += rng.normal(0, 500, len(trace))
    return stream
