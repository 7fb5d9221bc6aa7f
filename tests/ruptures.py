"""Made-up regional earthquakes, recorded through an Earth that differs from the given model."""

from dataclasses import dataclass

import numpy as np
import obspy
from obspy.core.event import Tensor
from obspy.core.inventory import Response
from scipy.spatial.transform import Rotation

import obspy_waveloc as wl
from fieldlike import FRAME, TIME, three_component_inventory
from obspy_waveloc.models import tensors

TOPS_KM, VP, VS = (
    np.array([0, 3.0, 16, 34]),
    np.array([5.0, 6.0, 6.6, 8.0]),
    np.array([2.85, 3.45, 3.8, 4.5]),
)
KINDS = {  # stations, ranges km, span of azimuths, depths km, Mw
    "regional": (10, (50, 350), 360, (3, 30), (4.1, 5.5)),
    "local": (8, (15, 70), 360, (2, 18), (3.3, 4.3)),
    "sparse": (4, (60, 250), 360, (3, 30), (4.2, 5.2)),
    "one-sided": (7, (80, 300), 110, (3, 30), (4.3, 5.5)),
    "deep": (10, (30, 300), 360, (50, 140), (4.7, 6.0)),
    "large": (12, (150, 700), 360, (8, 30), (6.2, 7.1)),
}
BROADBAND = [0j, 0j], [-0.037 + 0.037j, -0.037 - 0.037j]


def layers(tops_km=TOPS_KM, vp=VP, vs=VS):
    return wl.LayeredModel(np.repeat(tops_km, 2)[1:], np.repeat(vp, 2)[:-1], np.repeat(vs, 2)[:-1])


def as_tensor(six):
    return Tensor(
        **dict(
            zip(tensors.SPHERICAL_NAMES, tensors.to_spherical(np.asarray(six, float)), strict=True)
        )
    )


def six_of(event):
    t = event.preferred_focal_mechanism().moment_tensor.tensor
    return tensors.from_spherical(np.array([t.m_rr, t.m_tt, t.m_pp, t.m_rt, t.m_rp, t.m_tp]))


def broadband_inventory(places_km):
    inventory = three_component_inventory(FRAME, places_km)
    for channel in (channel for station in inventory[0] for channel in station):
        channel.response = Response.from_paz(
            *BROADBAND, 6e8, input_units="M/S", output_units="COUNTS"
        )
    return inventory


def noise_counts(rng, count, rate, level):
    """A microseism near 7 s over a floor that rises toward long periods."""
    hertz = np.fft.rfftfreq(count, 1 / rate) + 1e-3
    shape = 25 * np.exp(-(np.log(hertz / 0.16) ** 2) / 0.16) + 1 + 0.015 / hertz
    return 25 * level * rate**0.5 * np.fft.irfft(np.fft.rfft(rng.normal(size=count)) * shape, count)


@dataclass(frozen=True)
class Rupture:
    inventory: obspy.Inventory
    stream: obspy.Stream
    start: obspy.core.event.Origin
    centroid_km: np.ndarray
    tensor: np.ndarray


def rupture(kind, seed, *, wrong=1.0, loudness=1.0, tensor=None, lead_s=200, rate=2.0):
    """All paths share speeds 2.5 % and interfaces 10 % wrong; each has as much again of its own."""
    count, ranges_km, span_deg, depths_km, magnitudes = KINDS[kind]
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    azimuths = np.radians(
        rng.uniform(0, 360) + span_deg * (np.arange(count) + rng.random(count)) / count
    )
    places = rng.uniform(*ranges_km, count) * np.array(
        [np.sin(azimuths), np.cos(azimuths), 0 * azimuths]
    )
    inventory = broadband_inventory({f"S{n:02}": place for n, place in enumerate(places.T)})
    axes, magnitude = Rotation.random(rng=rng).as_matrix(), rng.uniform(*magnitudes)
    shape = (
        tensors.as_six((axes * [-1, 0, 1]) @ axes.T) if tensor is None else np.array(tensor, float)
    )
    tensor = shape / tensors.scalar_moment(shape) * 10 ** (1.5 * magnitude + 9.1)
    centroid_km = np.array([0, 0, rng.uniform(*depths_km)])
    duration_s = tensors.usual_duration_s(magnitude) * np.exp(0.3 * rng.normal())
    # A large rupture is two, one after the other along its strike.
    strike = np.radians(tensors.nodal_planes_deg(tensor)[0][0])
    along = duration_s / 4 * np.array([2.5 * np.sin(strike), 2.5 * np.cos(strike), 0, 1])
    parts = [-along, along] if magnitude > 6 else [0 * along]

    shared, stream = rng.normal(size=(3, 4)), obspy.Stream()
    span = {
        "starttime": TIME - lead_s,
        "endtime": TIME + ranges_km[1] / 2.2 + 200,
        "sampling_rate": rate,
    }
    for station in inventory[0]:
        tops, speeds, ratios = (
            wrong * (shared + rng.normal(size=(3, 4))) * [[0.1], [0.025], [0.015]]
        )
        solver = wl.ElasticSolver(
            layers(
                np.sort(TOPS_KM * np.exp(tops)), VP * np.exp(speeds), VS * np.exp(speeds + ratios)
            )
        )
        source = {
            "moment_tensor": as_tensor(tensor / len(parts)),
            "duration_s": duration_s / len(parts),
        }
        own, gain, level = (
            inventory.select(station=station.code),
            np.exp(0.1 * wrong * rng.normal()),
            np.exp(0.5 * rng.normal()),
        )
        records = [
            solver.simulate(
                FRAME.origin(*centroid_km + part[:3], TIME + part[3]),
                own,
                **source,
                **span,
                response=True,
            )
            for part in parts
        ]
        for traces in zip(*records, strict=True):
            signal = loudness * gain * sum(trace.data for trace in traces)
            traces[0].data = np.round(signal + noise_counts(rng, signal.size, rate, level))
            stream += traces[0]
    turn, off_km = rng.uniform(0, 7), rng.uniform(0.3, 1) * min(15, ranges_km[0] / 2)
    depth_km = centroid_km[2] * rng.uniform(0.8, 1.2) if kind == "deep" else 10
    start = FRAME.origin(
        off_km * np.sin(turn),
        off_km * np.cos(turn),
        depth_km,
        TIME + rng.uniform(-3, 3) - duration_s / 2,
    )
    return Rupture(inventory, stream, start, centroid_km, tensor)
