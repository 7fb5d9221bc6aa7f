"""Stated errors against the truth, on networks of every kind whose seeds nothing was fitted to."""

import numpy as np
import pytest

import obspy_waveloc as wl
from fieldlike import TIME
from networks import KINDS, Network, deviations, offset_km

SEED = 50


def located(network, locator, stream):
    """Give the origin if it is accepted."""
    window = {"time": TIME + 0.3 * network.tolerance_s, "time_tolerance": network.tolerance_s}
    try:
        origin = locator.locate(stream, **window).preferred_origin()
    except wl.LocationError:
        return None
    return origin if origin.evaluation_status != "rejected" else None


@pytest.mark.slow
def test_the_errors_hold_the_truth_about_as_often_as_they_say_and_noise_is_refused():
    sigmas, count = [], 0
    for kind in KINDS:
        network = Network(kind, SEED)
        locator = network.locator()
        assert located(network, locator, network.quake(99, loudness=0).stream) is None, kind
        for number in range(3 if kind == "dense" else 7):
            quake, count = network.quake(number), count + 1
            if origin := located(network, locator, quake.stream):
                miss_km = offset_km(origin, network.frame.origin(*quake.source_km, TIME))
                assert np.linalg.norm(miss_km) < 0.15 * network.aperture_km, (kind, number)
                sigmas.append(deviations(origin, miss_km))
    inside = np.mean(np.less_equal(sigmas, [1.515, 1]), axis=0)
    assert len(sigmas) >= 0.9 * count
    assert 0.6 <= inside.min() <= inside.max() <= 0.9
    assert np.greater(sigmas, 4).any(axis=1).sum() <= 1


@pytest.mark.parametrize(
    ("kind", "depth_km", "limit_km"), [("mine", 0.35, 0.1), ("ocean", 1.0, 1.5), ("slab", 240, 15)]
)
@pytest.mark.slow
def test_the_volume_follows_the_evidence(kind, depth_km, limit_km):
    """Above buried and sea-floor sensors, and under a slab."""
    network = Network(kind, SEED)
    place_km = np.append(network.stations["N000"][:2] + 0.01 * network.aperture_km, depth_km)
    origin = located(network, network.locator(), network.quake(0, place_km, loudness=200).stream)
    assert origin.depth / 1e3 == pytest.approx(depth_km, abs=limit_km)


@pytest.mark.parametrize("number", range(3))
@pytest.mark.slow
def test_an_event_outside_a_small_array_is_accepted_with_a_long_region(number):
    network = Network("volcano", SEED, aperture_km=(6, 6))
    source_km = np.array([6 * np.cos(2 * number), 6 * np.sin(2 * number), 2.0])
    origin = located(network, network.locator(), network.quake(number, source_km, 100).stream)
    miss_km = offset_km(origin, network.frame.origin(*source_km, TIME))
    assert max(deviations(origin, miss_km)) < 3 and np.linalg.norm(miss_km) < 2


@pytest.mark.slow
def test_a_crowd_of_far_stations_leaves_the_depth_to_the_near_ones():
    network = Network("dense", SEED)
    source_km = np.append(network.stations["N000"][:2] + 3, 9.0)
    stream = network.quake(0, source_km, loudness=300).stream
    ranked = sorted(network.stations, key=lambda c: np.linalg.norm(network.stations[c] - source_km))
    near, whole = (
        located(network, network.locator(settings=wl.Settings(exclude=far)), stream)
        for far in (ranked[15:], [])
    )
    assert abs(whole.depth - near.depth) < near.depth_errors.uncertainty < 2000
    assert abs(whole.depth - 9000) < 3 * whole.depth_errors.uncertainty
