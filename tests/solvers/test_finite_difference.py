"""The wave solver against closed forms, ray theory and itself."""

import numpy as np
import pytest
from obspy import Trace

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL,
    SPEEDS,
    STATIONS,
    TIME,
    TOPS_KM,
    ray_time_s,
    relative_error,
    three_component_inventory,
)
from obspy_waveloc.models.layered import LayeredField
from obspy_waveloc.network.receivers import positions_km
from obspy_waveloc.network.stations import StationIndex
from obspy_waveloc.network.volumes import Volume
from obspy_waveloc.solvers import SearchRegion
from obspy_waveloc.solvers.finite_difference.mesh import Mesh, Region, discrete_delta
from obspy_waveloc.solvers.finite_difference.shots import Shot
from obspy_waveloc.solvers.finite_difference.solver import equation_of

UNIFORM = wl.LayeredModel([0], [5.0], [3.0])
RICKER = wl.Ricker(2.0)
PLACES = {"ABOVE": (0, 0, -0.37), "NEAR": (1.1, 0.7, 3.0), "MID": (-9, 7, -1.2), "FAR": (31, 3, 0)}
SOURCE_KM = np.array([0.0, 0.0, 4.13])


def closed_form(times_s, distance_km, speed, wavelet=RICKER):
    return wavelet(times_s - distance_km / speed) / (4 * np.pi * speed**2 * distance_km)


def simulate(solver, places=PLACES, source_km=SOURCE_KM, end_s=25):
    return solver.simulate(
        FRAME.origin(*source_km, TIME),
        three_component_inventory(FRAME, places),
        starttime=TIME - 1.003,
        endtime=TIME + end_s,
        sampling_rate=50,
    )


@pytest.fixture(scope="module")
def uniform_records():
    """Each trace, its closed form, and the times from its arrival."""
    cases = []
    for trace in simulate(wl.FiniteDifferenceSolver(UNIFORM, RICKER)):
        speed = 5.0 if trace.stats.channel == "HHZ" else 3.0
        distance_km = np.linalg.norm(PLACES[trace.stats.station] - SOURCE_KM)
        times_s = trace.times(reftime=TIME)
        cases.append(
            (trace.data, closed_form(times_s, distance_km, speed), times_s - distance_km / speed)
        )
    assert len(cases) == 12
    return cases


def test_direct_waves_match_the_closed_form(uniform_records):
    for found, expected, _ in uniform_records:
        assert relative_error(found, expected) < 0.02


def test_edges_reflect_under_one_percent(uniform_records):
    for found, expected, lags_s in uniform_records:
        assert np.abs(found[lags_s > 0.7]).max() < 0.01 * expected.max()


def test_a_wave_grazing_the_top_for_eighty_wavelengths_is_not_reflected():
    region = Region(Volume((0, 0, 0), (120, 0, 1)), "radial", False)
    mesh = Mesh(region, LayeredField(UNIFORM.depth, UNIFORM.vs), 2.0)
    shot = Shot(mesh, np.zeros(3), RICKER, -1)
    (found,) = shot.traces([(120, 0, 0)], 43)
    times_s = shot.start_s + np.arange(found.size) * mesh.sample_s
    assert relative_error(found, closed_form(times_s, 120, 3)) < 0.02


def test_a_great_contrast_stays_stable_long_after_the_waves_have_left():
    model = wl.LayeredModel([0, 0.4, 0.4], [1.0, 1.0, 7.0])
    mesh = Mesh(
        Region(Volume((0, 0, 0), (3, 0, 2)), "radial", True),
        LayeredField(model.depth, model.vp),
        1.0,
    )
    (found,) = Shot(mesh, np.array([0, 0, 1]), wl.Ricker(1.0), -2).traces([(2, 0, 0)], 150)
    assert np.abs(found[-100:]).max() < 1e-2 * np.abs(found).max()


def test_a_free_surface_adds_the_image_source():
    places = {"TOP": (7, 0, 0), "BURIED": (0, 5, 1.3)}
    stream = simulate(
        wl.FiniteDifferenceSolver(UNIFORM, RICKER, free_surface=True), places, end_s=6
    )
    for trace in stream.select(channel="HHZ"):
        expected = sum(
            closed_form(trace.times(reftime=TIME), np.linalg.norm(offset), 5.0)
            for offset in places[trace.stats.station] - SOURCE_KM * [[1], [-1]]
        )
        assert relative_error(trace.data, expected) < 0.02


def test_a_sampled_wavelet_is_radiated_and_tabulated():
    def pulse(times_s):
        return np.exp(-((times_s / 0.3) ** 2)) * (np.cos(12 * times_s) + times_s)

    times_s = np.arange(-1.5, 1.5, 0.004)
    peak_s = times_s[pulse(times_s).argmax()]
    solver = wl.FiniteDifferenceSolver(UNIFORM, Trace(pulse(times_s), {"delta": 0.004}))
    places = {"A": (8, 0, 0), "B": (0, 6, 0)}
    trace = simulate(solver, places, end_s=5).select(station="A", channel="HHZ")[0]
    times_s, distance_km = trace.times(reftime=TIME), np.hypot(8, 4.13)
    expected = closed_form(times_s + peak_s, distance_km, 5.0, pulse)
    assert relative_error(trace.data, expected) < 0.02
    receivers = StationIndex(FRAME.inventory(places)).all_receivers(TIME)
    library = solver.green_library(receivers)
    point_km = library.frame.position(FRAME.origin(*SOURCE_KM, TIME))[None]
    function = library.functions[receivers[0], "P"]
    assert function.travel_time_s(point_km)[0] == pytest.approx(distance_km / 5, abs=0.003)
    assert relative_error(function.waveform(point_km, times_s)[0], expected) < 0.02


def test_simulate_gives_the_inventorys_ids_and_the_samples_asked_for():
    stream = simulate(wl.FiniteDifferenceSolver(wl.LayeredModel([0], [5.0]), RICKER), end_s=8.997)
    channels = three_component_inventory(FRAME, PLACES).get_contents()["channels"]
    assert sorted(trace.id for trace in stream) == sorted(channels)
    for trace in stream:
        assert (trace.stats.starttime, trace.stats.npts) == (TIME - 1.003, 501)
        assert trace.data.any() == (trace.stats.channel == "HHZ")


@pytest.mark.parametrize("offset", [0, 0.2, 0.5, 0.93])
def test_the_discrete_delta_has_the_moments_of_a_point(offset):
    cells = np.arange(-4, 5) - offset
    moments = [discrete_delta(cells) @ cells**power for power in range(5)]
    assert moments == pytest.approx([1, 0, 0, 0, 0], abs=1e-11)


@pytest.fixture(scope="module")
def library(solver):
    return solver.green_library(StationIndex(three_component_inventory()).all_receivers(TIME))


@pytest.mark.parametrize("source_km", [(1.3, -2.1, 5.2), (-7, 3, 0.8), (5, 11, 8.6), (-2, -1, 13)])
def test_library_synthetics_match_a_direct_solve(solver, library, source_km):
    stream = simulate(solver, STATIONS, source_km, end_s=10)
    point_km = library.frame.position(FRAME.origin(*source_km, TIME))[None]
    for (receiver, _), function in library.functions.items():
        arrival = TIME + function.travel_time_s(point_km)[0]
        trace = stream.select(id=receiver.id)[0].slice(*(arrival + s for s in library.window_s))
        found = function.waveform(point_km, trace.times(reftime=TIME))[0]
        assert relative_error(found, trace.data) < 0.02


def test_arrival_times_agree_with_ray_theory(library):
    volume, rng = library.volume, np.random.default_rng(1)
    points_km = rng.uniform(volume.lower_km, volume.upper_km, (60, 3))
    periods = []
    for (receiver, phase), function in library.functions.items():
        (station_km,) = positions_km(library.frame, [receiver])
        rays_s = [
            ray_time_s(
                TOPS_KM, SPEEDS[phase], np.hypot(*(at - station_km)[:2]), station_km[2], at[2]
            )
            for at in points_km
        ]
        periods.extend((function.travel_time_s(points_km) - rays_s) * library.frequency_hz)
    assert np.median(np.abs(periods)) < 0.01
    assert np.abs(periods).max() < 0.15  # where a faint head wave just leads the direct wave


def test_a_grid_too_large_is_refused_at_once():
    with pytest.raises(wl.InputError, match="Lower the wavelet's frequency"):
        simulate(wl.FiniteDifferenceSolver(MODEL, wl.Ricker(500)))


def test_times_at_a_crossover_are_those_of_the_head_wave():
    tops_km, speeds = np.array([0.0, 3.0]), np.array([4.6, 5.8])
    model = wl.LayeredModel([0, 3, 3], speeds[[0, 0, 1]])
    receivers = StationIndex(FRAME.inventory({"A": (0, 0, 0), "B": (40, 0, 0)})).all_receivers(None)
    library = wl.FiniteDifferenceSolver(model, wl.Ricker(1.4)).green_library(receivers)
    ranges_km, west_km = np.arange(8, 18, 0.5), library.frame.position(FRAME.origin(0, 0, 2, TIME))
    found_s = library.functions[receivers[0], "P"].travel_time_s(
        west_km + np.outer(ranges_km, (1, 0, 0))
    )
    expected_s = [ray_time_s(tops_km, speeds, each, 0, 2) for each in ranges_km]
    assert found_s == pytest.approx(expected_s, abs=0.025)  # the table itself is 0.06 s late


def test_a_few_levels_serve_stations_at_any_number_of_heights(empty_cache):
    model = wl.LayeredModel([-1, -0.4, -0.4, 3, 3], [3.5, 3.9, 4.5, 5.0, 6.0])
    rng = np.random.default_rng(0)
    places_km = np.vstack([[-9, -9, -1], [9, 9, 0], rng.uniform((-9, -9, -1), (9, 9, 0), (98, 3))])
    inventory = FRAME.inventory({f"S{n}": place for n, place in enumerate(places_km)})
    receivers = StationIndex(inventory).all_receivers(None)
    solver, region = wl.FiniteDifferenceSolver(model, wl.Ricker(2.0)), SearchRegion(times_only=True)
    solves = [equation_of(solver).cost(receivers[:count], region).solves for count in (10, 100)]
    assert solves[0] <= solves[1] <= 5

    rough, exact = (solver.green_library(receivers[:7], each) for each in (region, SearchRegion()))
    points_km = rng.uniform((-9, -9, -1), (9, 9, 10), (2000, 3))
    misses_s = np.abs(
        [
            rough.functions[key].travel_time_s(points_km) - each.travel_time_s(points_km)
            for key, each in exact.functions.items()
        ]
    )
    assert 0 < np.percentile(misses_s, 95) < 0.01 / 2.0
    assert misses_s.max() < 0.06 / 2.0
    assert (
        equation_of(solver).cost(receivers[:7], region).solves == 7
    )  # the exact ones, now at hand
