"""One small earthquake's hypocentre, focal mechanism and Mw, from elastic waveforms."""

import copy

import numpy as np
import obspy
import pytest
from obspy.core.event import Pick, WaveformStreamID
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import FRAME, relative_error
from inversions import (
    apart_km,
    assert_found,
    codes_of,
    elastic,
    is_accepted,
    is_waveform_origin,
    kagan_deg,
    stated_deg,
    subjects,
    tiny,
)
from obspy_waveloc.io.diagnostics import diagnostics_of
from obspy_waveloc.io.extras import extra_number
from obspy_waveloc.models import tensors
from obspy_waveloc.source.time_shift import judging, location
from obspy_waveloc.source.time_shift.fit import WaveformFit
from ruptures import six_of
from small_earthquakes import GAIN_COUNTS_S_M

OPPOSITE = {"positive": "negative", "negative": "positive"}


@pytest.fixture(scope="module")
def case():
    return tiny()


@pytest.fixture(scope="module")
def inverter(case):
    return elastic(case)


@pytest.fixture(scope="module")
def result(case, inverter):
    return inverter.run(case.streams[0], time=rough_time(case))


@pytest.fixture(scope="module")
def exact():
    case = tiny(wrong=0)
    return case, elastic(case).run(case.streams[0], time=rough_time(case))


def rough_time(case):
    return case.origins[0].time + 0.4


def far_start(case):
    truth = case.origins[0]
    return FRAME.origin(*np.add(FRAME.position(truth), [3, -2.5, 2.5]), truth.time - 0.3)


def locate(case, stream=None, **options):
    stream = case.streams[0] if stream is None else stream
    return elastic(case, **options).locate(stream, time=rough_time(case))


def picks_of(event):
    """The last origin's picks, by station and phase."""
    by_id = {str(pick.resource_id): pick for pick in event.picks}
    pairs = ((by_id[str(each.pick_id)], each.phase) for each in event.origins[-1].arrivals)
    return {(pick.waveform_id.station_code, phase): pick for pick, phase in pairs}


def stations_of(stream):
    return {trace.stats.station for trace in stream}


def test_an_exact_model_gives_the_source(exact):
    case, result = exact
    assert_found(result.event, case, km=0.1, degrees=4, size=0.06)
    assert result.event.preferred_focal_mechanism().moment_tensor.variance_reduction > 90
    assert result.event.preferred_focal_mechanism().misfit == 0


def test_a_wrong_model_gives_it_within_the_errors(case, result):
    event, truth = result.event, case.origins[0]
    assert_found(event, case, km=0.6, degrees=10, size=0.25)
    origin, magnitude = event.preferred_origin(), event.preferred_magnitude()
    assert abs(origin.depth - truth.depth) / 3 < origin.depth_errors.uncertainty < 1500
    assert kagan_deg(event, case.tensors[0]) / 3 < stated_deg(event) < 15
    assert abs(magnitude.mag - case.magnitudes[0]) / 3 < magnitude.mag_errors.uncertainty < 0.3


def test_the_parts_of_the_event_agree(result):
    event = result.event
    onsets, origin = event.origins
    mechanism, magnitude = event.preferred_focal_mechanism(), event.preferred_magnitude()
    moment_tensor = mechanism.moment_tensor
    assert not is_waveform_origin(onsets)
    assert mechanism.triggering_origin_id == onsets.resource_id
    assert moment_tensor.derived_origin_id == magnitude.origin_id == origin.resource_id
    assert moment_tensor.moment_magnitude_id == magnitude.resource_id
    assert tensors.moment_magnitude(six_of(event)) == pytest.approx(magnitude.mag, abs=0.01)
    assert kagan_deg(event, six_of(event)) < 0.5
    assert mechanism.station_polarity_count >= 6
    assert len(picks_of(event)) >= 14
    assert max(abs(each.time_residual) for each in origin.arrivals if each.time_weight) < 0.4
    assert {"fitted", "ablation"} <= codes_of(origin)


def test_the_event_is_valid_and_survives_a_round_trip(result, tmp_path):
    path = str(tmp_path / "event.xml")
    result.event.write(path, format="QUAKEML")
    assert _validate(path)
    (event,) = obspy.read_events(path)
    ours, read = result.event.preferred_origin(), event.preferred_origin()
    assert stated_deg(event) == stated_deg(result.event) > 0
    assert diagnostics_of(read) == diagnostics_of(ours) != []
    for name in "without_waveforms_km", "without_kernel_steps_km":
        assert extra_number(read, name) == extra_number(ours, name) < 2
    shifts_s = [
        [extra_number(each, "waveform_shift_s") for each in origin.arrivals if each.time_weight]
        for origin in (ours, read)
    ]
    assert shifts_s[0] == shifts_s[1]
    assert 0 < np.abs(shifts_s).max() < 0.5
    assert event.picks == result.event.picks


def test_a_far_start_is_iterated_from_without_the_onset_search(case, inverter, result, monkeypatch):
    monkeypatch.setattr(location, "locate_event", lambda *_, **__: pytest.fail("it searched"))
    start = far_start(case)
    found = inverter.run(case.streams[0], initial=start)
    assert_found(found.event, case)
    (origin,) = found.event.origins
    assert apart_km(found.history[0], start) < 0.01
    assert apart_km(found.history[-1], origin) < 0.01
    assert apart_km(origin, result.event.preferred_origin()) < 0.3


def test_a_start_needs_no_time(case, inverter):
    start = far_start(case)
    start.time = None
    assert_found(inverter.locate(case.streams[0], initial=start), case)


def test_a_start_needs_a_depth(case, inverter):
    start = far_start(case)
    start.depth = None
    with pytest.raises(wl.InputError):
        inverter.locate(case.streams[0], initial=start)


@pytest.mark.slow
@pytest.mark.parametrize("given", ["time", "initial"])
def test_noise_is_never_accepted(given):
    case = tiny(3, loudness=0)
    inverter = elastic(case)
    for stream, truth in zip(case.streams, case.origins, strict=True):
        try:
            event = inverter.locate(stream, **{given: truth.time if given == "time" else truth})
        except wl.LocationError:
            continue
        assert event.origins
        assert not any(map(is_accepted, event.origins + event.focal_mechanisms + event.magnitudes))


def test_a_rejected_waveform_origin_leaves_the_onset_origin_preferred(case, monkeypatch):
    monkeypatch.setattr(WaveformFit, "has_waveform_support", False)
    event = locate(case)
    onsets, origin = event.origins
    assert event.preferred_origin() is onsets
    assert is_accepted(onsets)
    assert origin.evaluation_status == "rejected"
    assert "poor_waveform_fit" in codes_of(origin)


def test_waveforms_of_no_earthquake_give_no_origin(case, inverter, result):
    """The picks are right, but each record holds a burst of noise that starts at them."""
    rng, stream, picks = np.random.default_rng(0), case.streams[0].copy(), picks_of(result.event)
    for trace in stream:
        envelope = 1.0
        for phase, size in ("P", 100), ("S", 300):
            if pick := picks.get((trace.stats.station, phase)):
                lags_s = trace.times(reftime=pick.time)
                envelope += size * (lags_s > 0) * np.exp(-np.abs(lags_s))
        trace.data = 30 * envelope * rng.normal(size=len(trace))
    event = inverter.locate(stream, time=rough_time(case))
    onsets, origin = event.origins
    assert event.preferred_origin() is onsets
    assert is_accepted(onsets)
    assert codes_of(origin) & {"poor_waveform_fit", "few_shifts"}
    assert not is_accepted(event.focal_mechanisms[-1])


def test_an_unresolved_mechanism_is_rejected_and_keeps_its_mw(case, monkeypatch):
    monkeypatch.setattr(judging, "_WIDEST_KAGAN_DEG", 0.5)
    event = locate(case)
    (mechanism,) = event.focal_mechanisms
    assert mechanism.evaluation_status == "rejected"
    assert "unresolved_mechanism" in codes_of(mechanism)
    assert is_accepted(event.origins[-1])
    assert is_accepted(event.preferred_magnitude())
    assert event.preferred_magnitude().mag == pytest.approx(case.magnitudes[0], abs=0.25)


def test_without_responses_there_is_a_mechanism_and_no_mw(tmp_path):
    case = tiny(responses=False)
    event = locate(case)
    assert_found(event, case, degrees=20, size=None)
    assert "no_magnitude" in codes_of(event.origins[-1])
    moment_tensor = event.preferred_focal_mechanism().moment_tensor
    assert (moment_tensor.scalar_moment, moment_tensor.tensor) == (None, None)
    event.write(str(tmp_path / "event.xml"), format="QUAKEML")
    assert _validate(str(tmp_path / "event.xml"))


def test_records_of_ground_motion_need_no_responses(case, result):
    stream = case.streams[0].copy().detrend()
    stream.remove_response(case.inventory, "VEL", pre_filt=(0.1, 0.2, 15, 19), water_level=None)
    for trace in stream:
        trace.data *= 1e9
        del trace.stats.processing
    event = locate(tiny(responses=False), stream, ground_motion="nm/s")
    assert_found(event, case)
    wanted = result.event.preferred_magnitude().mag
    assert event.preferred_magnitude().mag == pytest.approx(wanted, abs=0.05)


def test_vertical_only_stations_contribute(case, inverter):
    stream = case.streams[0].select(component="Z") + case.streams[0].select(id="*S0[01]..??[NE]")
    found = inverter.run(stream, time=rough_time(case))
    assert_found(found.event, case, degrees=20)
    assert stations_of(found.observed.select(component="Z")) == stations_of(stream)
    assert stations_of(found.observed.select(component="[RT]")) <= {"S00", "S01"}


def test_horizontals_of_unknown_azimuth_contribute():
    case = tiny(azimuths=False)
    found = elastic(case).run(case.streams[0], time=rough_time(case))
    assert_found(found.event, case)
    turned, lost = (
        {name.split(".")[1] for name in subjects(found.event.origins[-1], code)}
        for code in ("azimuths_from_p", "no_azimuth")
    )
    # Near a node of P a station keeps only its vertical, and says so.
    with_transverse = set(stations_of(found.observed.select(component="T")))
    assert len(turned) >= 6
    assert len(with_transverse) >= 3
    assert with_transverse == turned - lost


def test_faulty_channels_are_named(case, inverter, result):
    stream = case.streams[0].copy()
    clipped, gappy, dead = (stream.select(station=f"S0{n}", component="Z")[0] for n in (2, 4, 6))
    limit = np.ptp(clipped.data) // 12
    middle = int(np.median(clipped.data))
    clipped.data = clipped.data.clip(middle - limit, middle + limit)
    dead.data[:] = 7
    onset = picks_of(result.event)["S04", "P"].time
    stream.remove(gappy)
    stream.extend([gappy.slice(endtime=onset - 0.2), gappy.slice(onset + 0.6)])
    event = inverter.locate(stream, time=rough_time(case))
    assert_found(event, case)
    named, anyway = (
        subjects(each.origins[-1], "dropped", "window_dropped") for each in (event, result.event)
    )
    assert named - anyway == {clipped.id, gappy.id, dead.id}


@pytest.mark.parametrize("with_start", [False, True])
def test_the_users_picks_and_polarities_are_used(case, inverter, result, with_start):
    ours = picks_of(result.event)
    picks = [
        Pick(
            time=ours[station, "P"].time + 0.01,
            waveform_id=WaveformStreamID(seed_string=ours[station, "P"].waveform_id.id),
            phase_hint="P",
            polarity=OPPOSITE[ours[station, "P"].polarity],
            evaluation_mode="manual",
        )
        for station in ("S02", "S04")
    ]
    start = {"initial": far_start(case)} if with_start else {"time": rough_time(case)}
    event = inverter.locate(case.streams[0], picks=picks, **start)
    assert_found(event, case)
    for given in picks:
        used = picks_of(event)[given.waveform_id.station_code, "P"]
        assert used.resource_id == given.resource_id
        assert (used.time, used.polarity) == (given.time, given.polarity)
    before, after = (each.preferred_focal_mechanism() for each in (result.event, event))
    disagreeing = [round(each.misfit * each.station_polarity_count) for each in (before, after)]
    assert disagreeing[1] == disagreeing[0] + len(picks)


def test_a_band_is_used_as_given(case):
    event = locate(case, settings=wl.Settings(band_hz=(0.7, 2.0)))
    assert_found(event, case)
    (data,) = event.preferred_focal_mechanism().moment_tensor.data_used
    assert (1 / data.longest_period, 1 / data.shortest_period) == pytest.approx((0.7, 2.0))


@pytest.mark.parametrize(("phase", "waves"), [("P", {"P"}), ("S", {"SV", "SH"})])
def test_one_phase_is_used_alone(case, phase, waves):
    inverter = elastic(case, settings=wl.Settings(phases=phase))
    found = inverter.run(case.streams[0], time=rough_time(case))
    assert {trace.stats.wave for trace in found.observed} == waves
    assert {each.phase for each in found.event.origins[-1].arrivals} == {phase}
    assert apart_km(found.event.origins[-1], case.origins[0]) < 2
    assert kagan_deg(found.event, case.tensors[0]) < 25


def test_a_fixed_depth_is_held(case):
    depth_km = round(case.origins[0].depth / 1e3 + 0.5, 1)
    event = locate(case, settings=wl.Settings(fixed_depth_km=depth_km))
    assert_found(event, case)
    assert event.origins[-1].depth == pytest.approx(1e3 * depth_km, abs=1)
    assert event.origins[-1].depth_type == "operator assigned"


def test_an_excluded_station_is_not_used(case):
    inverter = elastic(case, settings=wl.Settings(exclude=["XX.S03"]))
    found = inverter.run(case.streams[0], time=rough_time(case))
    assert_found(found.event, case)
    assert stations_of(found.observed) == stations_of(case.streams[0]) - {"S03"}
    assert "S03" not in {pick.waveform_id.station_code for pick in found.event.picks}


@pytest.mark.parametrize(
    "options",
    [
        {"method": "time-shift", "settings": wl.Settings(literal=True)},
        {"method": "time-shift", "ground_motion": "furlongs"},
        {"method": "time-shift", "calibration": "calibration.csv"},
        {"method": "conventional"},
        {},
    ],
)
def test_what_an_elastic_solver_cannot_do_is_refused(case, options):
    with pytest.raises(wl.InputError):
        wl.WaveformLocator(wl.ElasticSolver(case.model), case.inventory, **options)


def test_a_scalar_solver_refuses_the_elastic_options(case, solver):
    with pytest.raises(wl.InputError):
        wl.WaveformLocator(solver, case.inventory, ground_motion="m/s")


def test_sac_files_need_no_inventory(case, tmp_path):
    for trace in case.streams[0].copy():
        channel = case.inventory.get_channel_metadata(trace.id)
        trace.stats.sac = {
            "stla": channel["latitude"],
            "stlo": channel["longitude"],
            "stel": channel["elevation"],
            "cmpaz": channel["azimuth"],
            "cmpinc": channel["dip"] + 90,
        }
        trace.write(str(tmp_path / f"{trace.id}.sac"), format="SAC")
    inverter = wl.WaveformLocator(wl.ElasticSolver(case.model), method="time-shift")
    event = inverter.locate(obspy.read(tmp_path / "*.sac"), time=rough_time(case))
    assert_found(event, case, degrees=20, size=None)


def test_the_callers_objects_are_not_changed(case, result):
    given = (
        case.streams[0].copy(),
        case.inventory.copy(),
        far_start(case),
        result.event.copy().picks,
    )
    kept = copy.deepcopy(given)
    stream, inventory, start, picks = given
    inverter = elastic(case, inventory)
    for initial in None, start:
        event = inverter.locate(stream, initial=initial, picks=picks)
        assert not {id(each) for each in event.picks} & {id(each) for each in picks}
        assert given == kept


def test_the_observed_and_synthetic_windows_are_ground_velocity(exact):
    case, result = exact
    labels = [
        [(trace.id, trace.stats.wave, trace.stats.starttime, len(trace)) for trace in stream]
        for stream in (result.observed, result.synthetic)
    ]
    assert labels[0] == labels[1]
    parts = {(trace.stats.wave, trace.stats.component) for trace in result.observed}
    assert parts == {("P", "Z"), ("P", "R"), ("SV", "Z"), ("SV", "R"), ("SH", "T")}
    observed, synthetic = (
        np.concatenate([trace.data for trace in each])
        for each in (result.observed, result.synthetic)
    )
    assert relative_error(synthetic, observed) < 0.25
    peak_m_s = np.abs(case.streams[0].max()).max() / GAIN_COUNTS_S_M
    assert 0.02 * peak_m_s < np.abs(observed).max() < 1.5 * peak_m_s
    picks = picks_of(result.event)
    for trace in result.observed:
        onset = picks[trace.stats.station, trace.stats.wave[0]].time
        assert trace.stats.starttime < onset < trace.stats.endtime


def test_the_history_runs_from_the_onset_origin_to_the_result(result):
    first, last = result.history[0], result.history[-1]
    assert (first.stage, last.stage) == ("shift", "waveform")
    assert apart_km(first, result.event.origins[0]) < 0.01
    assert apart_km(last, result.event.origins[1]) < 0.01
    assert abs(last.time - result.event.origins[1].time) < 1e-3
    assert len(last.receivers) >= 6


@pytest.mark.parametrize(("name", "panels"), [("plot", 3), ("plot_misfit", 1)])
def test_the_figures_are_drawn(result, name, panels, tmp_path):
    figure = getattr(result, name)(tmp_path / "figure.png")
    assert sum(axes.has_data() for axes in figure.axes) >= panels
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
