"""Local magnitudes against a closed form, ObsPy's own route, and analysts' amplitudes."""

import numpy as np
import obspy
import pytest
from obspy.core.event import Event
from obspy.core.inventory import InstrumentSensitivity, Response
from obspy.geodetics import gps2dist_azimuth
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import FRAME, SHARED, TIME, needs_shared
from obspy_waveloc.io.formats.corrections import read_corrections
from ruptures import broadband_inventory

PLACES_KM = {"A": (30, 0, 0), "B": (0, 60, 0), "C": (-100, 0, 0)}
HERTZ, DEPTH_KM = 3.0, 8.0


def made_up(magnitude=2.5):
    """Bursts of one frequency, whose Wood-Anderson amplitudes are known in closed form."""
    inventory, stream = broadband_inventory(PLACES_KM), obspy.Stream()
    times_s, ratio = np.arange(-40, 90, 0.01), HERTZ * 0.8
    gain = ratio**2 / np.hypot(1 - ratio**2, 2 * 0.7 * ratio)
    for n, (code, place) in enumerate(PLACES_KM.items()):
        km = np.hypot(np.hypot(*place[:2]), DEPTH_KM)
        nanometres = 10 ** (magnitude - 1.11 * np.log10(km) - 0.00189 * km + 2.09) / gain
        burst = np.exp(-(((times_s - 1.1 * km / 3.5) / 1.5) ** 2)) * np.sin(
            2 * np.pi * HERTZ * times_s
        )
        for component, size in zip("ZNE", (0.1, 1, 1), strict=True):
            counts = 0.6 * size * nanometres * 2 * np.pi * HERTZ * burst
            counts += np.random.default_rng(n).normal(size=times_s.size)
            header = {"network": "XX", "station": code, "channel": "HH" + component}
            stream += obspy.Trace(counts, header | {"delta": 0.01, "starttime": TIME - 40})
    return Event(origins=[FRAME.origin(0, 0, DEPTH_KM, TIME)]), stream, inventory


def test_a_known_size_comes_back_as_valid_quakeml(tmp_path):
    given, stream, inventory = made_up()
    event = wl.add_local_magnitude(given, stream, inventory)
    assert (given.magnitudes, len(event.amplitudes)) == ([], 6)
    assert [each.mag for each in event.station_magnitudes] == pytest.approx([2.5] * 6, abs=0.01)
    magnitude = event.preferred_magnitude()
    assert (magnitude.magnitude_type, magnitude.station_count) == ("ML", 3)
    assert 0.05 < magnitude.mag_errors.uncertainty < 0.2  # three that agree may do so by luck
    event.write(tmp_path / "event.xml", format="QUAKEML")
    assert _validate(str(tmp_path / "event.xml"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"component": "vertical"}, 1.5),
        ({"coefficients": (1.11, 0.00189, -1.59)}, 3.0),
        ({"station_corrections": {"A": 0.2, "XX.B": 0.3}}, 2.7),
    ],
)
def test_the_users_own_scale(options, expected):
    magnitude = wl.add_local_magnitude(*made_up(), **options).preferred_magnitude()
    assert magnitude.mag == pytest.approx(expected, abs=0.01)


def test_a_correction_for_no_station_is_named():
    event = wl.add_local_magnitude(*made_up(), station_corrections={"A": 0, "XX.B": 0, "Q": 1})
    assert event.preferred_magnitude().comments[-1].text.endswith("the correction for Q.")


def test_bad_channels_are_left_out_and_named():
    event, stream, inventory = made_up()
    clipped, noisy = stream.select(station="A", channel="HH[NE]")
    clipped.data = clipped.data.clip(*np.array([-0.4, 0.4]) * clipped.data.max())
    noisy.data += np.random.default_rng(0).normal(0, 3 * noisy.data.max(), len(noisy))
    inventory[0][1][1].response = None
    inventory[0][1][2].response = Response(
        instrument_sensitivity=InstrumentSensitivity(6e8, 1, "M/S", "COUNTS")
    )
    magnitude = wl.add_local_magnitude(event, stream, inventory).preferred_magnitude()
    notes = " ".join(each.text for each in magnitude.comments)
    assert magnitude.mag == pytest.approx(2.5, abs=0.01)
    for words in (
        "A..HHN: clipped",
        "A..HHE: noisy",
        "No amplitude on XX.B..HHN",
        "response of XX.B..HHE",
    ):
        assert words in notes


def test_with_no_channel_left_the_origin_stands():
    given, stream, inventory = made_up(magnitude=-3)
    event = wl.add_local_magnitude(given, stream, inventory)
    assert (event.magnitudes, event.origins) == ([], given.origins)
    assert event.comments[0].text.startswith("No local magnitude")


def test_a_table_of_corrections(tmp_path):
    (tmp_path / "a.csv").write_text("network,station,correction\nXX,A,0.2\n,B,-0.1\n")
    assert read_corrections(tmp_path / "a.csv") == {"XX.A": 0.2, "B": -0.1}


def real_events(folder):
    inventory = obspy.read_inventory(folder / "stations.xml")
    for event in obspy.read_events(folder / "reference.xml"):
        name = str(event.resource_id).split("/")[-1]
        yield event, obspy.read(folder / "events" / name / "*"), inventory


@needs_shared
def test_grsn_agrees_with_obspys_own_route():
    seismometer = {
        "poles": [-5.49779 + 5.60886j, -5.49779 - 5.60886j],
        "zeros": [0j, 0j],
        "gain": 1,
        "sensitivity": 1,
    }
    for event, stream, inventory in real_events(SHARED / "data/magnitude/grsn"):
        origin, sizes = event.origins[0], {}
        for trace in stream.select(channel="??[NE]").copy().detrend():
            trace.remove_response(inventory, "DISP", pre_filt=(0.05, 0.1, 8, 9.5)).simulate(
                paz_simulate=seismometer
            )
            place = inventory.get_coordinates(trace.id, origin.time)
            metres = gps2dist_azimuth(
                origin.latitude, origin.longitude, place["latitude"], place["longitude"]
            )[0]
            km = np.hypot(metres, origin.depth) / 1e3
            size = (
                np.log10(1e9 * np.abs(trace.data).max()) + 1.11 * np.log10(km) + 0.00189 * km - 2.09
            )
            sizes.setdefault(trace.stats.station, []).append(size)
        ours = wl.add_local_magnitude(event, stream, inventory).preferred_magnitude().mag
        assert ours == pytest.approx(
            np.median([np.mean(each) for each in sizes.values()]), abs=0.05
        )


@needs_shared
def test_amplitudes_agree_with_the_analysts_of_corinth():
    """Theirs are in mm on a seismometer that magnifies 2,800 times, and doubled as SeisComP does for MLv."""
    ratios = []
    for event, stream, inventory in real_events(SHARED / "data/field/corinth-2019"):
        theirs = {
            each.waveform_id.id: each.generic_amplitude
            for each in event.amplitudes
            if each.type == "MLv"
        }
        sized = wl.add_local_magnitude(event, stream, inventory, component="vertical")
        ours = {
            each.waveform_id.id: 2 * 2.8e6 * each.generic_amplitude
            for each in sized.amplitudes
            if each.type == "AML"
        }
        ratios += [np.log10(ours[code] / theirs[code]) for code in ours.keys() & theirs.keys()]
    assert len(ratios) > 15
    assert np.median(np.abs(ratios)) < 0.05
