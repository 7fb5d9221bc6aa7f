"""Locating from a master event."""

import cloudpickle
import numpy as np
import obspy
import pytest
from obspy.geodetics import gps2dist_azimuth

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    SHARED,
    SOURCE_KM,
    STATIONS,
    TIME,
    comments,
    field_records,
    miss_km,
    needs_shared,
    ray_time_s,
    relative,
    three_component_inventory,
)
from networks import deviations


@pytest.fixture(scope="module")
def master():
    return FRAME.origin(*SOURCE_KM, TIME)


@pytest.fixture(scope="module")
def from_master(solver, master):
    return wl.WaveformLocator(
        wl.EmpiricalSolver(relative(0, 0)[3:], master, solver), three_component_inventory()
    )


def test_offsets_are_recovered_despite_the_sites(from_master, master):
    offset_km = (0.21, -0.33, 0.17)
    stream = relative(offset_km, 1)[:-3]  # each event lacks a station
    for trace in stream:
        trace.data *= -0.01 if trace.stats.station == "DELT" else 0.3
    event = from_master.locate(stream)
    origin = event.preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert miss_km(origin, np.add(SOURCE_KM, offset_km)) < 0.01
    assert origin.time - TIME == pytest.approx(100.0037, abs=0.002)
    assert origin.quality.standard_error < 0.001  # a tenth of a sample
    assert origin.depth_errors.uncertainty < 50
    assert f"Relative to the master {master.resource_id}" in comments(event)
    assert ("DELT", "P") in {(p.waveform_id.station_code, p.phase_hint) for p in event.picks}


def test_what_it_simulates_it_locates(solver, master, from_master):
    empirical, source_km = (
        wl.EmpiricalSolver(relative(0, 0), master, solver),
        np.add(SOURCE_KM, 0.2),
    )
    span = {"starttime": TIME - 10, "endtime": TIME + 18, "sampling_rate": 100}
    stream = empirical.simulate(FRAME.origin(*source_km, TIME), three_component_inventory(), **span)
    assert miss_km(from_master.locate(stream).preferred_origin(), source_km) < 0.03


def test_a_small_network_still_reaches_some_wavelengths(solver, master):
    near = {code: np.add(SOURCE_KM, place) * (0.3, 0.3, 0) for code, place in STATIONS.items()}
    source_km = np.add(SOURCE_KM, (1.2, 0, 0))  # a seventh of the aperture
    empirical = wl.EmpiricalSolver(field_records(stations=near), master, solver)
    locator = wl.WaveformLocator(empirical, three_component_inventory(FRAME, near))
    origin = locator.locate(field_records(source_km, stations=near)).preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert miss_km(origin, source_km) < 0.05


def test_a_used_solver_goes_to_a_worker_without_its_tables(solver, master):
    empirical = wl.EmpiricalSolver(relative(0, 0), master, solver)
    size = len(cloudpickle.dumps(empirical))
    wl.WaveformLocator(empirical, three_component_inventory()).locate(relative(0.1, 1))
    assert len(cloudpickle.dumps(empirical)) < 1.05 * size


def test_a_station_a_cycle_off_does_no_harm(from_master):
    stream = relative((0.1, 0.1, 0), 2)
    for trace in stream.select(station="FOXT"):
        trace.stats.starttime += 0.11
    assert (
        miss_km(from_master.locate(stream).preferred_origin(), np.add(SOURCE_KM, (0.1, 0.1, 0)))
        < 0.015
    )


@pytest.mark.parametrize(
    ("error_km", "offset_km"),
    [((2, 1, -2.5), (0.3, -0.3, 0.3)), ((1, -0.6, -3.1), (-0.24, 0, -0.28))],
)
def test_a_misplaced_master_is_named_and_widens_the_errors(
    solver, from_master, caplog, error_km, offset_km
):
    wrong_km, offset_km = np.add(SOURCE_KM, error_km), np.array(offset_km)
    empirical = wl.EmpiricalSolver(relative(0, 0), FRAME.origin(*wrong_km, TIME), solver)
    event = wl.WaveformLocator(empirical, three_component_inventory()).locate(
        relative(offset_km, 1)
    )
    origin = event.preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert "own onsets put it 3." in comments(event)
    assert "Locate the master again" in caplog.text
    assert miss_km(origin, wrong_km + offset_km) > 0.05
    assert max(deviations(origin, FRAME.position(origin) - wrong_km - offset_km)) < 2.5
    assert "own onsets" not in comments(from_master.locate(relative(offset_km, 1)))


@pytest.mark.parametrize("late_s", [0.008, 0.02, 0.05])
def test_one_bad_window_of_a_master_is_harmless_or_inside_the_errors(solver, master, late_s):
    """Five stations on one side, of which one alone fixes much."""
    records, offset_km = relative(0, 0).select(station="[BCDGH]*"), (0.2, 0.1, -0.15)
    for trace in records.select(station="GOLF"):
        trace.stats.starttime += late_s
    empirical = wl.EmpiricalSolver(records, master, solver)
    event = wl.WaveformLocator(empirical, three_component_inventory()).locate(
        relative(offset_km, 1)
    )
    origin = event.preferred_origin()
    assert max(deviations(origin, FRAME.position(origin) - SOURCE_KM - offset_km)) < 2.5


def test_an_unlike_event_is_rejected(from_master):
    stream, rng = relative(0, 3, seed=9), np.random.default_rng(0)
    for trace in stream:  # the same onsets, but other wiggles
        trace.data = np.abs(trace.data - 3000) * rng.normal(size=len(trace))
    try:
        verdict = comments(from_master.locate(stream))
    except wl.LocationError as error:
        verdict = str(error)
    assert "not resemble the master" in verdict


@needs_shared
@pytest.mark.slow
def test_real_records_moved_by_known_offsets():
    folder = SHARED / "data" / "field" / "bardarbunga-dike"
    model, inventory = (
        wl.read_velocity_model(folder / "model.csv"),
        obspy.read_inventory(folder / "stations.xml"),
    )
    (event,) = [
        e for e in obspy.read_events(folder / "reference.xml") if "703640" in str(e.resource_id)
    ]
    master, records = event.origins[0], obspy.read(folder / "events" / "*703640" / "*").merge()
    frame, tops_km = wl.LocalFrame(master.latitude, master.longitude), np.arange(-2, 14, 0.1)

    def ray_s(origin, station_code, phase):
        station = inventory.select(station=station_code)[0][0]
        metres = gps2dist_azimuth(
            origin.latitude, origin.longitude, station.latitude, station.longitude
        )[0]
        speeds = model.speed_km_s(phase, tops_km + 0.05)
        return ray_time_s(
            tops_km, speeds, metres / 1e3, -station.elevation / 1e3, origin.depth / 1e3
        )

    solver = wl.EmpiricalSolver(records, master, wl.FiniteDifferenceSolver(model, wl.Ricker(0.8)))
    locator, rng, misses_km = wl.WaveformLocator(solver, inventory), np.random.default_rng(0), []
    for _ in range(7):
        offset_km = rng.normal(size=3)
        offset_km *= rng.uniform(0.1, 0.5) / np.linalg.norm(offset_km)
        truth = frame.origin(*frame.position(master) + offset_km, master.time)
        stream = records.copy().detrend().filter("highpass", freq=1, zerophase=True)
        for trace in stream:
            (p, moved_p), (s, moved_s) = (
                [ray_s(o, trace.stats.station, phase) for o in (master, truth)] for phase in "PS"
            )
            hertz, spectrum = (
                np.fft.rfftfreq(len(trace), trace.stats.delta),
                np.fft.rfft(trace.data),
            )
            early, late = (
                np.fft.irfft(spectrum * np.exp(-2j * np.pi * hertz * d), len(trace))
                for d in (moved_p - p, moved_s - s)
            )
            share = np.clip((trace.times(reftime=master.time) - s + 0.4) / 0.1, 0, 1)
            trace.data = early + share * (late - early)
            trace.data += rng.normal(0, 0.5 * trace.data.std(), len(trace))
        origin = locator.locate(stream, time=master.time, time_tolerance=1).preferred_origin()
        assert origin.evaluation_status == "preliminary"
        misses_km.append(miss_km(origin, frame.position(truth), frame))
    assert np.median(misses_km) < 0.02
