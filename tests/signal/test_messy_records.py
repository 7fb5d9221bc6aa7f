"""What users bring: each fault leaves the location as it was, and what is dropped is named."""

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy import Stream, Trace
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    SOURCE_KM,
    STATIONS,
    TIME,
    arrival_s,
    comments,
    field_records,
    miss_km,
    three_component_inventory,
)
from obspy_waveloc.signal.records import true_delta_s

SAME_KM = 0.07  # a quarter of the stated depth error


def assert_same(event, clean, frame=FRAME):
    origin, reference = event.preferred_origin(), clean.event.preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert (
        miss_km(origin, FRAME.position(reference), frame)
        < SAME_KM
        < reference.depth_errors.uncertainty / 2e3
    )


def picked(event):
    return {(pick.waveform_id.station_code, pick.phase_hint): pick.time for pick in event.picks}


def at(code, phase):
    return TIME + arrival_s(phase, STATIONS[code])


def take(stream, code, channel="HH?"):
    traces = stream.select(station=code, channel=channel)
    for trace in traces:
        stream.remove(trace)
    return traces


def odd_rate(stream):
    stream[0].stats.sampling_rate = 99.999992


def mixed_pieces(stream):
    (trace,) = take(stream, "ALFA", "HHZ")
    first, second = trace.slice(None, TIME + 2.5), trace.slice(TIME + 2).copy()
    first.data = first.data.astype(np.int32)
    second.stats.sampling_rate = 99.999992
    stream.extend([second, first, first.copy()])


def masked(stream):
    stream.cutout(TIME - 6, TIME - 5).merge()


def short_gap_on_p(stream):
    (trace,) = take(stream, "GOLF", "HHZ")
    stream.extend([trace.slice(None, at("GOLF", "P") + 0.05), trace.slice(at("GOLF", "P") + 0.08)])


def zero_filled_gap(stream):
    for trace in stream:
        trace.data[500:800] = 0


def clipped(stream):
    for trace in stream.select(station="[FG]*"):
        trace.data = trace.data.clip(-1500, 7500)


def some_nans(stream):
    stream[0].data[300:420], stream[4].data[77] = np.nan, np.inf


def spikes(stream):
    for trace in stream.select(station="[ABG]*"):
        trace.data[[310, 1050, 1075]] += 3e6


def noise_only_station(stream):
    take(stream, "ECHO")
    stream += field_records(size=0).select(station="ECHO")


def flipped(stream):
    for trace in stream.select(channel="HHZ")[:3]:
        trace.data *= -1


def second_sensor_with_one_id(stream):
    for trace in (
        field_records(seed=5, rates=(200.0,)).select(station="GOLF")
        + stream.select(station="ALFA").copy()
    ):
        trace.data *= 37
        stream += trace


def log_and_pressure_channels(stream):
    header = {"network": "XX", "station": "ALFA", "starttime": TIME - 10}
    stream += Trace(np.frombuffer(b"restart", "S1"), header | {"channel": "LOG"})
    stream += Trace(np.sin(np.arange(3000.0) ** 2), header | {"channel": "HDF", "delta": 0.01})


@pytest.mark.parametrize(
    "fault",
    [
        odd_rate,
        mixed_pieces,
        masked,
        short_gap_on_p,
        zero_filled_gap,
        clipped,
        some_nans,
        spikes,
        noise_only_station,
        flipped,
        second_sensor_with_one_id,
        log_and_pressure_channels,
    ],
)
def test_the_location_is_the_same(locator, clean, fault):
    stream = field_records()
    fault(stream)
    event = locator.locate(stream)
    assert_same(event, clean)
    assert len(event.picks) >= 14


def test_mixed_rates(locator, clean):
    assert_same(locator.locate(field_records(rates=(100.0, 500.0, 50.0, 200.0, 20.0))), clean)


def test_only_the_hurt_phase_is_lost_and_a_gaps_edge_is_no_onset(locator, clean):
    stream = field_records()
    stream += take(stream, "CHAR").cutout(at("CHAR", "P") - 1.3, at("CHAR", "P") + 0.7)
    stream += take(stream, "DELT").trim(None, at("DELT", "S") - 0.1)
    event = locator.locate(stream)
    assert_same(event, clean)
    assert picked(clean.event).keys() - picked(event).keys() == {("CHAR", "P"), ("DELT", "S")}
    assert "No P arrival on XX.CHAR..HHZ: a gap or the record's end" in comments(event)


def test_dead_channels_and_strangers_are_dropped_and_named(locator, clean, caplog):
    stream = field_records()
    stream.select(id="XX.ALFA..HHZ")[0].data[:] = 12
    stream.select(id="XX.BRAV..HHN")[0].data[:] = np.nan
    stream.select(id="XX.CHAR..HHZ")[0].stats.station = "CHAP"
    event = locator.locate(stream)
    assert_same(event, clean)
    for text in comments(event), caplog.text:
        assert "Dropped XX.ALFA..HHZ: dead" in text
        assert "Dropped XX.BRAV..HHN: only 0 finite samples" in text
        assert "Dropped XX.CHAP..HHZ: no coordinates" in text
        assert "is XX.CHAR)" in text


@pytest.mark.parametrize("error_s", [-1.5, 1.5])
def test_a_wrong_clock_gets_no_weight(locator, clean, error_s):
    stream = field_records()
    for trace in stream.select(station="DELT"):
        trace.stats.starttime += error_s
    event = locator.locate(stream)
    assert_same(event, clean)
    assert "No P arrival on XX.DELT..HHZ" in comments(event)


@pytest.mark.parametrize(
    "names", [("HHU", "HH1", "HH2"), ("HH3", "HH1", "HH2"), ("HHZ", "HH2", "HH3"), "ZNE"]
)
def test_components_are_told_apart_by_name_with_a_station_level_inventory(solver, clean, names):
    stream, inventory = field_records(), FRAME.inventory(STATIONS)
    for trace in stream:
        trace.stats.channel = names["ZNE".index(trace.stats.channel[-1])]
    for station in inventory[0]:
        station.channels = []
    event = wl.WaveformLocator(solver, inventory).locate(stream)
    assert picked(event) == picked(clean.event)


def test_verticals_alone_give_p_only(locator):
    event = locator.locate(field_records().select(channel="HHZ"))
    assert {pick.phase_hint for pick in event.picks} == {"P"}
    assert miss_km(event.preferred_origin()) < 0.3


def test_a_site_has_one_vote(solver):
    delays_s = {("GOLF", "P"): 0.04, ("GOLF", "S"): 0.07}
    crowd = STATIONS | {f"GOL{n}": (4.0 + n / 100, 1.5, 0) for n in range(6)}
    found = []
    for stations in STATIONS, crowd:
        stream = field_records(delays_s=delays_s)
        for code in stations.keys() - STATIONS.keys():
            for trace in stream.select(station="GOLF").copy():
                trace.stats.station = code
                stream += trace
        locator = wl.WaveformLocator(solver, three_component_inventory(FRAME, stations))
        found.append(locator.locate(stream).preferred_origin())
    assert miss_km(found[1], FRAME.position(found[0])) < 0.04
    assert found[1].depth_errors.uncertainty == pytest.approx(
        found[0].depth_errors.uncertainty, rel=0.15
    )


def test_odd_names_give_valid_quakeml_and_stay_text(solver, clean, tmp_path):
    odd = ["A.B", "C D  0", "E:F", "<G>&", "=H1", "../I", "A_VERY_LONG_NAME", "Þ\x07"]
    names = dict(zip(STATIONS, odd, strict=True))
    stream, inventory = field_records(), three_component_inventory()
    for trace in stream:
        trace.stats.network, trace.stats.station = "", names[trace.stats.station]
    for station in inventory[0]:
        station._code = names[station.code]
    location = wl.WaveformLocator(solver, inventory).run(stream)
    assert_same(location.event, clean)
    location.event.write(tmp_path / "event.xml", format="QUAKEML")
    assert _validate(str(tmp_path / "event.xml"))
    codes = {
        pick.waveform_id.station_code for pick in obspy.read_events(tmp_path / "event.xml")[0].picks
    }
    assert codes >= set(odd[:6])


@pytest.mark.parametrize("apart_s", [-7.0, 4.0])
def test_a_larger_event_seconds_away(locator, apart_s, caplog):
    stream, other_km = field_records(), (-5, 4, 8.0)
    larger = field_records(
        other_km, time=TIME + apart_s, span_s=(-10 - apart_s, 18 - apart_s), size=4, noise=0, seed=3
    )
    for trace, other in zip(stream, larger, strict=True):
        trace.data += other.data[: len(trace)]
    origin = locator.locate(stream, time=TIME + 0.5, time_tolerance=2).preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert miss_km(origin) < 0.15
    assert "another event" not in caplog.text
    assert "another event" in comments(locator.locate(stream))
    assert "another event" in caplog.text


def test_one_event_draws_no_warning_of_another(clean):
    assert "another event" not in comments(clean.event)


def test_only_the_needed_part_of_a_day_is_read(locator, clean):
    stream = field_records(span_s=(-40, 60))
    for trace in stream[:3]:
        trace.trim(TIME - 43_200, TIME + 43_200, pad=True, fill_value=3000)
    location = locator.run(stream, time=TIME + 1, time_tolerance=3)
    assert_same(location.event, clean)
    assert max(len(trace) for trace in location.observed) < 5000


def verdict(locator, stream, **window):
    try:
        event = locator.locate(stream, **window)
    except wl.LocationError as error:
        return str(error)
    assert event.preferred_origin().evaluation_status == "rejected"
    return comments(event)


@pytest.mark.parametrize("seed", range(6))
def test_noise_is_never_accepted(locator, seed):
    assert "noise" in verdict(locator, field_records(size=0, seed=seed))


@pytest.mark.parametrize("source_km", [(70, 30, 8), (-5, -150, 10), (2, 1, 90)])
def test_an_event_far_outside_is_never_accepted(locator, source_km):
    assert "outside" in verdict(locator, field_records(source_km, span_s=(-10, 55)))


def test_an_event_outside_the_window_is_never_accepted(locator):
    assert "Rejected" in verdict(locator, field_records(), time=TIME + 1.5, time_tolerance=0.5)


def test_a_line_of_stations_cannot_tell_its_sides_apart(solver):
    line = {f"L{n}": (3.0 * n - 10, 0.0, 0.0) for n in range(8)}
    locator = wl.WaveformLocator(solver, three_component_inventory(FRAME, line))
    origin = locator.locate(field_records((1, 4.5, 4), stations=line)).preferred_origin()
    ellipse, (x_km, y_km, _) = origin.origin_uncertainty, FRAME.position(origin)
    assert abs(x_km - 1) < 0.3 and abs(ellipse.azimuth_max_horizontal_uncertainty % 180 - 90) > 80
    assert ellipse.max_horizontal_uncertainty / 1e3 > abs(y_km) + 4.5 - 1  # it spans both sides


def test_too_few_stations_is_both_bad_input_and_no_location(locator):
    with pytest.raises(wl.LocationError, match="Too few receivers") as caught:
        locator.locate(field_records()[:6])
    assert isinstance(caught.value, wl.InputError)


def test_too_many_channels_are_refused_at_once(locator):
    stream = Stream([Trace(np.ones(2), {"station": str(n)}) for n in range(6001)])
    with pytest.raises(wl.InputError, match="the limit is 6,000"):
        locator.locate(stream)


@pytest.mark.filterwarnings("ignore:Sample spacing")
@pytest.mark.parametrize("rate", [120.0, 6000.0, 100.0, 0.1, 62.5])
def test_sac_gives_its_true_rate(tmp_path, rate):
    Trace(np.zeros(9), {"sampling_rate": rate}).write(str(tmp_path / "a"), format="SAC")
    (trace,) = obspy.read(tmp_path / "a")
    assert 1 / true_delta_s(trace) == pytest.approx(rate, rel=1e-12)
    trace.stats.sampling_rate = 7
    assert true_delta_s(trace) == 1 / 7


@settings(max_examples=6)
@given(
    st.integers(-(10**9), 10**9),
    st.sampled_from([(-33.0, -71.0), (80.0, 12.0), (-17.0, 179.98), (52.0, -179.97), (0.0, 0.0)]),
    st.floats(-12, 12),
    st.randoms(use_true_random=False),
)
def test_invariance_to_time_place_scale_and_order(solver, clean, shift_s, place, exponent, rng):
    frame, stream = wl.LocalFrame(*place), field_records(time=TIME + shift_s)
    for trace in stream:
        trace.data = trace.data * 10 ** (exponent + rng.random())
    rng.shuffle(stream.traces)
    origin = (
        wl.WaveformLocator(solver, three_component_inventory(frame))
        .locate(stream)
        .preferred_origin()
    )
    reference = clean.event.preferred_origin()
    assert miss_km(origin, FRAME.position(reference), frame) < 0.005
    assert abs(origin.time - shift_s - reference.time) < 0.002
    assert abs(origin.longitude) <= 180


def test_a_source_above_sea_level_has_a_negative_depth(solver):
    high = {code: (x / 3, y / 3, z - 1.2) for code, (x, y, z) in STATIONS.items()}
    locator = wl.WaveformLocator(solver, three_component_inventory(FRAME, high))
    origin = locator.locate(field_records((0.2, 0.1, -0.3), stations=high)).preferred_origin()
    assert origin.depth == pytest.approx(-300, abs=120)


def test_depths_do_not_pile_up_on_nodes_or_the_interface(locator):
    depths_km = np.arange(1.3, 2.8, 0.1)  # the interface is at 2 km
    found_km = [
        locator.locate(
            field_records((*SOURCE_KM[:2], each), noise=0.01, rates=(250.0,)),
            time=TIME,
            time_tolerance=1,
        )
        .preferred_origin()
        .depth
        / 1e3
        for each in depths_km
    ]
    assert found_km == pytest.approx(depths_km, abs=0.15)
    assert np.diff(found_km).min() > 0.02


def test_a_laboratory_sample_recorded_at_ten_megahertz():
    scale = 1e-5  # of lengths and times alike, so the speeds stay
    stream = field_records()
    for trace in stream:
        trace.stats.starttime = obspy.UTCDateTime(
            ns=TIME.ns + round(1e9 * scale * (trace.stats.starttime - TIME))
        )
        trace.stats.sampling_rate /= scale
    inventory = three_component_inventory(
        FRAME, {code: scale * np.array(at) for code, at in STATIONS.items()}
    )
    model = wl.LayeredModel([0], [5.3], [3.05])
    event = wl.WaveformLocator(wl.FiniteDifferenceSolver(model, wl.Ricker(3e3)), inventory).locate(
        stream
    )
    assert miss_km(event.origins[0], scale * np.array(SOURCE_KM)) < 1.5 * scale
