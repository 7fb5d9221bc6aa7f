"""The generator of small earthquakes, and the benchmark's measure of a result against its truth."""

import numpy as np
import pytest
from obspy.core import event as qml

import obspy_waveloc as wl
from benchmarks import sources
from fieldlike import FRAME, TIME
from obspy_waveloc.io.ellipsoid import origin_uncertainty
from obspy_waveloc.io.extras import set_extra
from obspy_waveloc.models import tensors
from ruptures import as_tensor
from small_earthquakes import network


def signals(made):
    """The first event's counts without their noise."""
    return np.array([a.data - b.data for a, b in zip(made.streams[0], made.noise[0], strict=True)])


def test_an_exact_model_gives_the_solvers_records():
    made = network("tiny", 0, wrong=0, stations=3)
    centroid = made.origins[0].copy()
    centroid.time += made.durations_s[0] / 2
    stats = made.streams[0][0].stats
    simulated = wl.ElasticSolver(made.model).simulate(
        centroid,
        made.inventory,
        moment_tensor=as_tensor(made.tensors[0]),
        duration_s=made.durations_s[0],
        starttime=stats.starttime,
        endtime=stats.endtime,
        sampling_rate=stats.sampling_rate,
        response=True,
    )
    expected = np.array([simulated.select(id=each.id)[0].data for each in made.streams[0]])
    assert np.linalg.norm(signals(made) - expected) < 0.02 * np.linalg.norm(expected)


def test_faulty_stations_differ_only_by_their_faults():
    sound = signals(network("tiny", 0, stations=3))
    faulty = network("tiny", 0, stations=3, reversed_stations=["S00"], turned_deg={"S01": 90})
    # Turned clockwise by 90°, the north channel points east, and the east channel south.
    expected = sound[[0, 1, 2, 3, 5, 4, 6, 7, 8]] * np.c_[[-1, -1, -1, 1, 1, -1, 1, 1, 1]]
    assert np.abs(sound).max(axis=1).min() > 100
    assert np.abs(signals(faulty) - expected).max() <= 2


def test_misses_are_measured_in_the_stated_errors():
    root_m = np.random.default_rng(0).normal(0, 200, (3, 3))
    covariance_m2 = root_m @ root_m.T
    miss_m = np.array([300.0, -100, 200])  # north, east and down
    origin = FRAME.origin(0, 0, 5, TIME)
    origin.method_id = "smi:local/obspy-waveloc/time-shift/elastic"
    origin.origin_uncertainty = origin_uncertainty(covariance_m2)
    origin.depth_errors.uncertainty = 400
    plane = qml.NodalPlane(strike=30, dip=90, rake=0)
    mechanism = qml.FocalMechanism(nodal_planes=qml.NodalPlanes(nodal_plane_1=plane))
    set_extra(mechanism, kagan_68_deg=4)
    magnitude = qml.Magnitude(mag=2.1, magnitude_type="Mw", mag_errors={"uncertainty": 0.2})
    event = qml.Event(origins=[origin], focal_mechanisms=[mechanism], magnitudes=[magnitude])
    truth = FRAME.origin(-0.1, 0.3, 5.2, TIME), tensors.from_plane(50, 90, 0, 2.0)

    row = sources.misses(event, *truth)
    flat = miss_m[:2] @ np.linalg.solve(covariance_m2[:2, :2], miss_m[:2])
    solid = miss_m @ np.linalg.solve(covariance_m2, miss_m)
    expected = [flat**0.5 / 1.515, 0.5, solid**0.5 / 1.878, 5, 0.5]
    assert [row[name] for name in sources.REACH] == pytest.approx(expected, rel=2e-3)

    origin.evaluation_status = "rejected"
    mechanism.evaluation_status = "rejected"
    assert set(sources.misses(event, *truth)) & set(sources.REACH) == {"mw"}
