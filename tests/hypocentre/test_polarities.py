"""The polarities and the refined times of an Event's P picks."""

import copy
import io
from functools import partial

import numpy as np
import obspy
import pytest
from obspy.core.inventory import InstrumentSensitivity, PolesZerosResponseStage, Response
from obspy.io.quakeml.core import _validate

import fieldlike
import obspy_waveloc as wl
from fieldlike import MODEL, STATIONS, TIME, arrival_s, three_component_inventory
from obspy_waveloc.hypocentre.stream_to_event import locate_event
from obspy_waveloc.io.extras import extra_number
from obspy_waveloc.locator import setup_of
from obspy_waveloc.network.channels import along
from obspy_waveloc.network.receivers import Receiver
from obspy_waveloc.network.stations import StationIndex, upward_sign

SOLVER = wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5))
field_records = partial(fieldlike.field_records, noise=0.01, seed=1)  # with both polarities


def locate(stream, inventory=None, solver=SOLVER, **given):
    locator = wl.WaveformLocator(solver, inventory or three_component_inventory())
    return locator.locate(stream, **given)


def p_picks(event):
    return {pick.waveform_id.station_code: pick for pick in event.picks if pick.phase_hint == "P"}


def polarities(event):
    return {station: pick.polarity for station, pick in p_picks(event).items()}


@pytest.fixture(scope="module")
def truth():
    """The sign of the first sample that moves, in the same records without noise."""
    verticals = field_records(noise=0).select(component="Z")
    firsts = {t.stats.station: t.data[t.data != t.data[0]][0] - t.data[0] for t in verticals}
    return {code: "positive" if first > 0 else "negative" for code, first in firsts.items()}


@pytest.fixture(scope="module")
def event():
    return locate(field_records())


def test_each_p_pick_has_its_polarity_and_survives_quakeml(event, truth):
    assert set(truth.values()) == {"positive", "negative"}
    written = io.BytesIO()
    event.write(written, format="QUAKEML")
    assert _validate(io.BytesIO(written.getvalue()))
    (read,) = obspy.read_events(io.BytesIO(written.getvalue()))
    assert polarities(read) == truth
    for station, pick in p_picks(read).items():
        assert pick.onset == "impulsive"
        assert (extra_number(pick, "up_probability") > 0.5) == (truth[station] == "positive")
    assert not any(pick.polarity or pick.onset for pick in read.picks if pick.phase_hint == "S")


def test_refined_picks_lie_at_the_true_onsets_and_their_residuals_follow():
    setup = setup_of(wl.WaveformLocator(SOLVER, three_component_inventory()))
    outcome = locate_event(setup, field_records())
    fit, event = outcome.solution.fit, outcome.event
    arrivals = event.origins[0].arrivals
    for pick, arrival, at_s in zip(event.picks, arrivals, fit.arrivals_s[fit.used], strict=True):
        predicted = outcome.reference + at_s
        assert arrival.time_residual == pytest.approx(pick.time - predicted, abs=2e-6)
    for arrival, shift_s in zip(arrivals, fit.shifts_s[fit.used], strict=True):
        refinement_s = extra_number(arrival, "refinement_s") or 0
        assert arrival.time_residual - refinement_s == pytest.approx(shift_s, abs=1e-6)
    for station, pick in p_picks(event).items():
        assert pick.time - TIME == pytest.approx(arrival_s("P", STATIONS[station]), abs=0.01)


def test_the_polarity_is_the_ground_s_whatever_the_sensor(truth):
    stream, inventory = field_records(), three_component_inventory()
    downward, negative, oblique = inventory[0].stations[:3]
    downward[0].dip = 90
    negative[0].response = Response(
        instrument_sensitivity=InstrumentSensitivity(-1e9, 1, "M/S", "COUNTS")
    )
    for station in downward, negative:
        stream.select(station=station.code, component="Z")[0].data *= -1
    traces = stream.select(station=oblique.code)
    ground = np.array([trace.data for trace in traces])
    for n, (trace, channel) in enumerate(zip(traces, oblique, strict=True)):
        channel.azimuth, channel.dip = 120 * n, 35.26
        channel.code = trace.stats.channel = "HH" + "UVW"[n]
        trace.data = along(channel.azimuth, channel.dip) @ ground
    assert polarities(locate(stream, inventory)) == truth


def test_sac_headers_alone_give_polarities(truth):
    stream, inventory = field_records(), three_component_inventory()
    for trace in stream:
        place = inventory.get_coordinates(trace.id)
        header = {"stla": place["latitude"], "stlo": place["longitude"], "stel": place["elevation"]}
        trace.stats.sac = header
    assert polarities(wl.WaveformLocator(SOLVER).locate(stream)) == truth


def test_records_that_were_filtered_with_zero_phase_give_no_polarity():
    stream = field_records(noise=0.004, span_s=(-20, 20)).detrend().taper(0.02)
    event = locate(stream.filter("lowpass", freq=8, zerophase=True))
    assert {(p.polarity, p.onset) for p in p_picks(event).values()} == {
        ("undecidable", "questionable")
    }


def test_a_given_pick_comes_back_untouched(event):
    given = copy.deepcopy(p_picks(event)["ALFA"])
    given.polarity = given.onset = None
    given.time += 0.02
    found = p_picks(locate(field_records(), picks=[given]))
    assert found.pop("ALFA") == given
    assert all(pick.polarity for pick in found.values())


def test_a_master_s_neighbour_has_its_own_polarities(event, truth):
    solver = wl.EmpiricalSolver(field_records(), event.origins[0], SOLVER)
    found = polarities(locate(field_records((1.4, -2.0, 5.2)), solver=solver))
    assert len(found) > 5
    assert found.items() <= truth.items()


@pytest.mark.parametrize("method", ["robust", "time-shift", "conventional"])
def test_picks_from_synthetics_have_polarities(method):
    inventory = three_component_inventory()
    origin = wl.LocalFrame(38.3, 22.0).origin(1, -2, 5, TIME)
    span = {"starttime": TIME - 6, "endtime": TIME + 9, "sampling_rate": 50}
    stream = SOLVER.simulate(origin, inventory, **span)
    event = wl.WaveformLocator(SOLVER, inventory, method=method).locate(stream, initial=origin)
    assert set(polarities(event).values()) == {"negative"}  # a Ricker wavelet begins downward


def test_a_reversed_gain_is_another_inventory_to_a_resumed_run():
    inventory = three_component_inventory()
    before = StationIndex(inventory).identity()
    for gain in 1e9, -1e9:
        stated = InstrumentSensitivity(gain, 1, "M/S", "COUNTS")
        inventory[0][0][0].response = Response(instrument_sensitivity=stated)
        assert (StationIndex(inventory).identity() == before) == (gain > 0)


def stage(gain=1.0, factor=1.0, zeros=()):
    kind = "LAPLACE (RADIANS/SECOND)"
    return PolesZerosResponseStage(1, gain, 1, "M/S", "V", kind, 1, list(zeros), [], factor)


@pytest.mark.parametrize(
    ("code", "dip", "sensitivity", "stages", "sign"),
    [
        ("HHZ", None, None, [], 1),
        ("HHZ", 0, 1, [], 1),  # a dip that was never filled in
        ("HHZ", 90, 1, [], -1),
        ("HHZ", 90, -1, [], 1),
        ("HHZ", -90, -1, [stage(gain=-1)], -1),
        ("HHZ", -90, 1, [stage(gain=-1)], -1),
        ("HHZ", -90, 1, [stage(factor=-1)], -1),
        ("HHZ", -90, 1, [stage(factor=-1, zeros=[999])], 1),
        ("HDH", -90, 1, [], 0),
        ("HHL", None, 1, [], 0),
        ("HHN", 0, 1, [], 0),
    ],
)
def test_which_way_a_channel_points(code, dip, sensitivity, stages, sign):
    channel = three_component_inventory()[0][0][0]
    channel.dip = dip
    if sensitivity:
        stated = InstrumentSensitivity(sensitivity, 1, "M/S", "COUNTS")
        channel.response = Response(instrument_sensitivity=stated, response_stages=stages)
    receiver = Receiver(("XX", "ALFA", "", code), 0, 0, 0, vertical=code != "HHN")
    assert upward_sign(receiver, channel) == sign
