"""The robust method, end to end."""

from dataclasses import dataclass

import numpy as np
import pytest

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL,
    SOURCE_KM,
    STATIONS,
    TIME,
    comments,
    field_records,
    miss_km,
    relative_error,
    three_component_inventory,
)
from obspy_waveloc.solvers import GreenLibrary, Volume


def test_field_like_records_are_located_by_onsets_with_no_hint(clean):
    origin = clean.event.preferred_origin()
    assert miss_km(origin) < 0.1
    assert abs(origin.time - TIME) < 0.03
    assert origin.evaluation_status == "preliminary"
    assert "Shifts from onsets" in comments(clean.event)


@pytest.mark.parametrize("source_km", [(-11, 10, 3.0), (6, 6, 14.0), (-3, 2, 0.7)])
def test_events_across_the_volume_are_found(locator, source_km):
    origin = locator.locate(field_records(source_km)).preferred_origin()
    assert miss_km(origin, source_km) < 0.35


@pytest.mark.parametrize(("noise", "limit_km"), [(0, 0.005), (0.2, 0.05)])
def test_records_like_the_synthetics_finish_on_the_waveforms(solver, locator, noise, limit_km):
    stream = solver.simulate(
        FRAME.origin(*SOURCE_KM, TIME),
        three_component_inventory(),
        starttime=TIME - 5,
        endtime=TIME + 12,
        sampling_rate=100,
    )
    rng = np.random.default_rng(2)
    for trace in stream:  # any sign and size
        trace.data += noise * trace.data.max() * rng.normal(size=len(trace))
        trace.data *= rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 9)
    location = locator.run(stream)
    origin = location.event.preferred_origin()
    assert miss_km(origin) < limit_km
    assert abs(origin.time - TIME) < limit_km / 5
    assert location.history[-1].stage == "waveform"
    observed, synthetic = (
        each.select(station="GOLF", channel="HHZ")[0].slice(TIME + 0.9, TIME + 1.7).data
        for each in (location.observed, location.synthetic)
    )
    assert relative_error(synthetic, observed) < 0.02 + 2.5 * noise


def test_a_wrong_hint_does_no_harm(locator):
    event = locator.locate(field_records(), initial=FRAME.origin(300, 90, 200, TIME + 7))
    assert miss_km(event.preferred_origin()) < 0.1


def test_without_vs_only_p_is_used():
    solver = wl.FiniteDifferenceSolver(wl.LayeredModel(MODEL.depth, MODEL.vp), wl.Ricker(2.5))
    event = wl.WaveformLocator(solver, three_component_inventory()).locate(field_records())
    assert {pick.phase_hint for pick in event.picks} == {"P"}
    assert miss_km(event.preferred_origin()) < 0.3


def test_the_callers_objects_are_not_changed(solver):
    stream, inventory = field_records(), three_component_inventory()
    stream[0].data[100] = 1e9
    before = stream.copy(), inventory.copy()
    wl.WaveformLocator(solver, inventory).locate(stream)
    assert (stream, inventory) == before


def test_the_history_ends_at_the_origin(clean):
    origin, last = clean.event.preferred_origin(), clean.history[-1]
    assert FRAME.position(last) == pytest.approx(FRAME.position(origin))
    assert last.time == origin.time
    assert len(clean.history) > 1


def test_the_misfit_slices_are_least_at_the_origin(clean):
    for axes in clean.plot_misfit().axes[:3]:
        lowest = axes.collections[0].get_paths()[0]
        assert lowest.contains_point((0, 0))


def test_the_figure_has_every_panel(clean, tmp_path):
    figure = clean.plot(tmp_path / "summary.png")
    titles = {axes.get_title() for axes in figure.axes}
    assert {"Map", "Depth section", "68 % error ellipse", "Convergence", "P", "S"} <= titles
    assert (tmp_path / "summary.png").read_bytes().startswith(b"\x89PNG")


@dataclass
class StraightRay:
    station_km: np.ndarray

    def travel_time_s(self, points_km):
        return np.linalg.norm(points_km - self.station_km, axis=1) / 5

    def waveform(self, points_km, times_s):
        return wl.Ricker(3)(times_s - self.travel_time_s(points_km)[:, None])


class OwnSolver:
    def green_library(self, receivers, region):
        functions = {(r, "P"): StraightRay(np.array(STATIONS[r.codes[1]])) for r in receivers}
        return GreenLibrary(FRAME, Volume((-15, -15, 0), (15, 15, 20)), functions, 3, (-0.4, 0.4))


def test_a_users_own_solver_plugs_in():
    stream = field_records().select(channel="HHZ")
    for trace in stream:
        ray = StraightRay(np.array(STATIONS[trace.stats.station]))
        (trace.data,) = ray.waveform(np.array([SOURCE_KM]), trace.times(reftime=TIME))
    event = wl.WaveformLocator(OwnSolver(), FRAME.inventory(STATIONS)).locate(stream)
    assert miss_km(event.preferred_origin()) < 0.002


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": TIME + 86400}, "miss an event"),
        ({"time": "noon"}, "not a time"),
        ({"time_tolerance": 2}, "needs a time"),
        ({"time": TIME, "time_tolerance": -1}, "0 s or more"),
        ({"time": TIME, "time_tolerance": 1e6}, "the limit"),
    ],
)
def test_bad_times_are_refused(locator, arguments, message):
    with pytest.raises(wl.InputError, match=message):
        locator.locate(field_records(), **arguments)


def test_wrong_objects_are_refused(solver, locator):
    with pytest.raises(wl.InputError, match="is no solver"):
        wl.WaveformLocator(MODEL, three_component_inventory())
    with pytest.raises(wl.InputError, match="read_inventory"):
        wl.WaveformLocator(solver, "stations.xml")
    with pytest.raises(wl.InputError, match="no method 'fast'"):
        wl.WaveformLocator(solver, three_component_inventory(), method="fast")
    with pytest.raises(wl.InputError, match="must be an ObsPy Stream"):
        locator.locate("event.mseed")
    with pytest.raises(wl.InputError, match="read_velocity_model"):
        wl.FiniteDifferenceSolver("model.csv")


def test_a_location_shows_its_summary(clean):
    depth = f"{clean.event.preferred_origin().depth / 1e3:.2f} ±"
    assert f"Depth      {depth}" in repr(clean)
    assert f">{depth}" in clean._repr_html_()


def test_the_history_ends_near_the_origins_own_rms(clean):
    rms_s = clean.event.preferred_origin().quality.standard_error
    assert 0.3 * rms_s < clean.history[-1].misfit < 3 * rms_s
