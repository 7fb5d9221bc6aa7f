"""One account of the records: each onset serves one event, and what is no event gives none."""

from itertools import combinations

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import obspy_waveloc as wl
from archives import START, Archive
from fieldlike import SHARED, needs_shared
from networks import Network

NETWORK = Network(
    "local", 3, stations=(8, 8), aperture_km=(24, 24), rate_hz=50, sensor_depths_km=(0, 0)
)


@pytest.fixture(scope="module")
def locator():
    return NETWORK.locator()


def scan(locator, archive):
    return wl.scan_catalog(locator, archive.stream(), workers=1)


def shared_onsets(catalog):
    return [
        (a.time, b.time)
        for first, second in combinations(catalog, 2)
        for a in first.picks
        for b in second.picks
        if a.waveform_id.station_code == b.waveform_id.station_code and abs(a.time - b.time) < 0.02
    ]


@pytest.mark.slow
@settings(max_examples=6)
@given(
    seed=st.integers(0, 999),
    gaps_s=st.lists(st.floats(1.5, 12), min_size=3, max_size=6),
    later=st.tuples(st.floats(12, 40), st.floats(1, 4.5)),
)
def test_no_onset_serves_two_events_and_a_later_one_takes_none_away(locator, seed, gaps_s, later):
    archive, times_s = Archive(NETWORK, 160, seed), 15 + np.cumsum(gaps_s)
    for at_s in times_s:
        archive.plant(at_s, 10 ** archive.rng.uniform(1, 2.5))
    first = scan(locator, archive)
    before, _ = archive.compare(first)
    archive.plant(times_s[-1] + later[0], 10 ** later[1])
    second = scan(locator, archive)
    after, _ = archive.compare(second)
    assert shared_onsets(first) == shared_onsets(second) == []
    assert before.any() and (after[:-1] > 0)[before > 0].all()


@pytest.mark.parametrize("loudness", [30, 1000, 30000])
def test_one_event_is_one_however_loud(locator, loudness):
    archive = Archive(NETWORK, 90, 1)
    archive.plant(20, loudness)
    counts, false = archive.compare(scan(locator, archive))
    assert (counts.tolist(), false) == ([1], [])


def test_small_events_ahead_of_a_great_one_are_found(locator):
    archive = Archive(NETWORK, 180, 2)
    for at_s, loudness in (20, 12), (55, 12), (70, 1e5):
        archive.plant(at_s, loudness)
    counts, false = archive.compare(scan(locator, archive))
    assert (counts.tolist(), false) == ([1, 1, 1], [])


@pytest.mark.parametrize("hertz", [0.7, 4.0])
def test_pulses_on_every_channel_at_once_are_no_events(locator, hertz):
    archive = Archive(NETWORK, 150, 3)
    times_s = np.arange(archive.samples.shape[2]) / archive.rate_hz
    turns = 2 * np.pi * hertz * np.maximum(times_s - np.array([[20], [50], [80]]), 0)
    archive.samples += 300 * (np.exp(-turns) * np.sin(turns)).sum(axis=0)
    archive.plant(120, 30)
    counts, false = archive.compare(scan(locator, archive))
    assert (counts.tolist(), false) == ([1], [])


def test_a_teleseism_is_rejected_as_a_plane_wave(locator):
    archive = Archive(NETWORK, 60, 4)
    archive.teleseism(25, 300)
    origin = locator.locate(archive.stream(), time=START + 20, time_tolerance=8).origins[0]
    assert origin.evaluation_status == "rejected"
    assert any("plane wave" in each.text for each in origin.comments)


@pytest.mark.parametrize("rough_s", [19.5, 20.0, 20.8, 21.6])
def test_a_doublet_gives_one_of_its_events_and_never_their_blend(locator, rough_s):
    archive = Archive(NETWORK, 45, 5)
    for at_s in 20, 21.6:
        archive.plant(at_s, 60, [1, -2, 6])
    origin = locator.locate(archive.stream(), time=START + rough_s, time_tolerance=2).origins[0]
    assert origin.evaluation_status == "preliminary" and abs(origin.depth / 1e3 - 6) < 1.5
    assert min(abs(origin.time - each.time) for each in archive.events) < 0.25


@needs_shared
@pytest.mark.slow
def test_a_real_sequence_keeps_its_foreshocks_and_its_large_events_once():
    folder = SHARED / "data/continuous/granada"
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(solver, wl.read_stations(folder / "stations.xml"))
    catalog = wl.scan_catalog(locator, folder / "continuous", workers=1)
    times_s = np.array(
        [each.origins[0].time - obspy.UTCDateTime(2021, 1, 26, 21) for each in catalog]
    )
    assert (np.abs(times_s - [[2135.4], [3251.1]]).min(axis=1) < 1.5).all()
    assert np.diff(times_s).min() > 4 and shared_onsets(catalog) == []
