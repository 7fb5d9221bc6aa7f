"""What the robust method makes of evidence that is thin, contrary or ambiguous."""

import numpy as np
import pytest
from obspy.core.event import Pick, WaveformStreamID

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    SOURCE_KM,
    STATIONS,
    TIME,
    arrival_s,
    burst,
    comments,
    field_records,
    miss_km,
    three_component_inventory,
)
from networks import deviations
from obspy_waveloc.hypocentre.robust import likelihood
from obspy_waveloc.hypocentre.robust.model_error import ModelError, patterns
from obspy_waveloc.hypocentre.robust.propagation import Network, Trials, propagate


def sigmas(origin, source_km=SOURCE_KM):
    return max(deviations(origin, FRAME.position(origin) - source_km))


def test_propagation_is_exact_for_gaussian_arrivals():
    """Against generalised least squares with the dense covariance."""
    rng, count = np.random.default_rng(0), 12
    sites, is_s = np.arange(count) // 2, np.arange(count) % 2 == 1
    stations_km = rng.normal(0, 20, (count // 2, 3))[sites]
    travel_s = np.linalg.norm(stations_km, axis=1) / (6 - 2.5 * is_s)
    kernels = np.column_stack(
        [-stations_km * (travel_s / (stations_km**2).sum(1))[:, None], 0 * sites + 1]
    )
    error = ModelError(np.full(4, 0.02), 1.0 + is_s, 1.0 + is_s, 0.0 * is_s, np.empty(0))
    precisions, shifts_s = rng.uniform(50, 400, count), rng.normal(0, 0.1, count)
    shapes = (
        (4,),
        (count,),
        (count,),
        (count,),
        (count,),
        (count,),
        (count, 3),
        (4,),
        (),
        (4,),
        (4, 4),
        (),
    )
    trials = Trials(*(np.zeros((1, *shape)) for shape in shapes))
    trials.predicted_s[0] = travel_s
    trials.precisions[0], trials.gradients[0] = precisions, precisions * shifts_s
    each, widths = np.arange(count), np.full((1, 4), 50.0)
    network = Network(each, np.ones(count), each, sites, stations_km, is_s, np.ones(count))
    empty = likelihood.AllCandidates(*np.empty((4, 0)), np.zeros(count + 1, int), np.zeros(count))
    propagate(
        trials,
        each[:1],
        travel_s[None],
        kernels[None],
        0 * widths,
        widths,
        network,
        empty,
        error,
        1,
    )

    shared = 0.02 * travel_s[:, None] * patterns(stations_km, kernels, is_s)
    covariance = shared @ shared.T + np.diag(1 / precisions)
    covariance += 0.02**2 * np.outer(1 + is_s, 1 + is_s) * (sites[:, None] == sites)
    weighted = np.linalg.solve(covariance, kernels).T
    expected = np.linalg.inv(weighted @ kernels + np.eye(4) / 50**2)
    assert trials.covariances[0] == pytest.approx(expected, rel=1e-6)
    assert trials.steps[0] == pytest.approx(expected @ weighted @ shifts_s, rel=1e-6)
    whole = np.linalg.inv(covariance + 50**2 * kernels @ kernels.T)
    left_out_s = shifts_s - whole @ shifts_s / np.diag(whole)
    assert trials.forecasts_s[0] == pytest.approx(left_out_s, abs=1e-6)


@pytest.mark.parametrize(
    ("later_odds_s", "unseen"), [(3.0, 0.0), (0.0, 0.9)], ids=["onset", "pick"]
)
def test_an_arrival_on_time_loses_nothing_by_a_predicted_head_wave(later_odds_s, unseen):
    values = np.array([[10.0], [0.01], [100.0], [later_odds_s]])
    pool = likelihood.AllCandidates(*values.repeat(2, axis=1), np.arange(3), np.full(2, 0.01))
    alike = np.array([[10.0], [10.0], [1e-4], [0.02], [0.0]]).repeat(2, axis=1)
    branches_s = np.array([[0, 0, 0], [0.3, 0.6, 1]])
    sums, _ = likelihood.moments(pool, np.arange(2), *alike, branches_s, unseen)
    assert sums[1, likelihood.ON_TIME] == sums[0, likelihood.ON_TIME] > 1000


def test_exact_picks_above_an_interface_are_not_put_below_it(locator):
    for source_km in (3, -4, 0.6), (-6, 2, 1.0), (7, 7, 1.4), (-2, -6, 1.2):
        picks = [
            Pick(
                time=TIME + arrival_s(phase, place_km, source_km),
                phase_hint=phase,
                waveform_id=WaveformStreamID("XX", code),
            )
            for code, place_km in STATIONS.items()
            for phase in "PS"
        ]
        origin = locator.locate(field_records(size=0)[:1], picks=picks).preferred_origin()
        assert miss_km(origin, source_km) < 0.2


def test_an_error_spans_two_peaks_of_depth(solver):
    """Sensors in one plane, 5 km down, cannot tell above from below."""
    plane = {code: (x / 2, y / 2, 5.5) for code, (x, y, _) in STATIONS.items()}
    locator = wl.WaveformLocator(solver, three_component_inventory(FRAME, plane))
    origin = locator.locate(field_records((0.5, 0.3, 3.7), stations=plane)).preferred_origin()
    for depth_m in 3700, 7300:
        assert abs(origin.depth - depth_m) < 2.5 * origin.depth_errors.uncertainty


@pytest.mark.parametrize("span_s", [(-10, 18), (-300, 200)], ids=["cut", "continuous"])
def test_the_rough_time_does_not_move_the_origin(locator, span_s):
    stream = field_records(noise=0.4, span_s=span_s)
    first, *others = (
        locator.locate(stream, time=TIME + guess_s, time_tolerance=3).preferred_origin()
        for guess_s in (0, -2.63, 1.17, 2.8)
    )
    for origin in others:
        assert (
            miss_km(origin, FRAME.position(first)) < 1e-5 * first.depth_errors.uncertainty + 0.002
        )


@pytest.mark.parametrize(("guess_s", "tolerance_s"), [(0.01, 0), (0.52, 0.5), (-0.53, 0.5)])
def test_an_accepted_origin_lies_inside_its_tolerance(locator, guess_s, tolerance_s):
    event = locator.locate(field_records(), time=TIME + guess_s, time_tolerance=tolerance_s)
    origin = event.preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert abs(origin.time - TIME - guess_s) <= tolerance_s + 1e-6
    assert miss_km(origin) < 0.3


def test_a_clear_event_on_three_stations_is_accepted_with_wide_errors(locator, clean):
    origin = locator.locate(field_records().select(station="[ABD]*")).preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert sigmas(origin) < 1
    assert origin.depth_errors.uncertainty > 1.5 * clean.event.origins[0].depth_errors.uncertainty


@pytest.mark.parametrize("late_s", [0.4, 1.0])
def test_many_wrong_clocks_give_no_confident_wrong_answer(locator, late_s):
    stream = field_records()
    for trace in stream.select(station="[ACF]*"):
        trace.stats.starttime += late_s
    origin = locator.locate(stream).preferred_origin()
    assert origin.evaluation_status == "rejected" or sigmas(origin) < 2


def test_clear_onsets_ahead_of_p_widen_the_errors(locator, clean):
    stream, rng = field_records(), np.random.default_rng(0)
    for trace in stream.select(station="[ABC]*", channel="HHZ"):
        early_s = rng.uniform(0.35, 0.6) * arrival_s("P", STATIONS[trace.stats.station])
        trace.data += 1e4 * burst(trace.times(reftime=TIME + early_s), 12, rng)
    origin = locator.locate(stream).preferred_origin()
    assert origin.depth_errors.uncertainty > 1.3 * clean.event.origins[0].depth_errors.uncertainty
    assert sigmas(origin) < 1.5


def test_noise_gives_no_picks(locator):
    false = 0
    for seed in range(12):
        stream = field_records().select(station="[!AEH]*")
        stream += field_records(size=0, seed=seed + 1).select(station="[AEH]*")
        false += sum(p.waveform_id.station_code[0] in "AEH" for p in locator.locate(stream).picks)
    assert false == 0


def test_a_strong_s_on_a_lone_vertical_is_not_taken_for_p(locator):
    stream = field_records(noise=0.1).select(channel="HHN")  # S is six times P there
    for trace in stream:
        trace.stats.channel = "HHZ"
    event = locator.locate(stream)
    assert event.preferred_origin().evaluation_status == "preliminary"
    assert miss_km(event.preferred_origin()) < 0.4
    for pick in event.picks:
        assert abs(pick.time - TIME - arrival_s("P", STATIONS[pick.waveform_id.station_code])) < 0.2
    assert "lone vertical(s) helped to fix it" in comments(event)


def test_a_source_above_buried_sensors_is_found_where_only_the_model_knows_the_ground(solver):
    buried = {
        c: (x / 8, y / 8, -0.1 - n % 3 / 4) for n, (c, (x, y, _)) in enumerate(STATIONS.items())
    }
    model = wl.LayeredModel([-2], [4.8], [2.75])
    locator = wl.WaveformLocator(
        wl.FiniteDifferenceSolver(model), three_component_inventory(FRAME, buried)
    )
    stream = field_records((0.2, 0.1, -1.5), stations=buried, rates=(500.0,), noise=0.01)
    assert miss_km(locator.locate(stream).preferred_origin(), (0.2, 0.1, -1.5)) < 0.15
