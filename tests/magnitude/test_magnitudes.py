"""Local magnitudes against a closed form, ObsPy's own route, and analysts' amplitudes."""

import numpy as np
import obspy
import pytest
from obspy.core.inventory import InstrumentSensitivity, Response
from obspy.geodetics import gps2dist_azimuth
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from bursts import made_up, ml
from fieldlike import SHARED, needs_shared
from obspy_waveloc.io.formats.corrections import read_corrections
from obspy_waveloc.magnitude.network import network_magnitude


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


def test_microseism_is_not_measured():
    event, stream, inventory = made_up(1.0)
    for n, trace in enumerate(stream):
        trace.data += 3e4 * np.sin(2 * np.pi * 0.2 * trace.times() + n)
    sized = wl.add_local_magnitude(event, stream, inventory)
    assert sized.preferred_magnitude().mag == pytest.approx(1.0, abs=0.05)
    assert sized.preferred_magnitude().station_count == 3
    assert all("Read above" in each.comments[0].text for each in sized.amplitudes)


def test_sites_under_their_noise_keep_the_loud_ones_from_raising_it():
    rng, misses = np.random.default_rng(0), []
    for sites in rng.normal(0, 0.3, (300, 12)):
        limits = rng.uniform(-0.1, 0.5, 12)
        if (clear := sites > limits).sum() >= 2:
            value, error = network_magnitude(sites[clear], limits[~clear])
            misses.append((np.median(sites[clear]), value, abs(value) < error))
    loud, bounded, inside = np.mean(misses, axis=0)
    assert loud > 0.25
    assert abs(bounded) < 0.08
    assert inside > 0.68
    assert network_magnitude(np.array([1.0, 1.2, 2.0]), np.array([9.0]))[0] == pytest.approx(1.2)


@pytest.mark.parametrize("later_s", [-4.0, -7.0, 5.0])
def test_a_larger_neighbours_waves_are_not_taken_for_the_events(later_s):
    event, stream, inventory = made_up(1.5)
    for trace in stream:
        with_p = trace.data + 0.2 * np.roll(
            trace.data, -round(0.5 * (np.abs(trace.data).argmax() - 4000))
        )
        trace.data = with_p + 30 * np.roll(
            np.where(np.abs(with_p) > 5, with_p, 0), round(100 * later_s)
        )
    size, said = ml(event, stream, inventory)
    assert size is None
    assert "another event's waves" in said


def test_a_site_has_one_vote_and_slow_channels_have_none():
    event, stream, inventory = made_up()
    for number in range(4):  # an array around A, all of it three times too loud
        station, own = inventory[0][0].copy(), stream.select(station="A").copy()
        station.code = f"A{number}"
        inventory[0].stations.append(station)
        for trace in own:
            trace.data, trace.stats.station = 3 * trace.data, station.code
        stream += own
    for station in inventory[0][1:3]:
        station.channels += [each.copy() for each in station]
        for channel, trace in zip(
            station[3:], stream.select(station=station.code).copy(), strict=True
        ):
            channel.code = trace.stats.channel = "L" + channel.code[1:]
            trace.data = 100 * trace.data
            stream += trace.resample(1.0)
    size, said = ml(event, stream, inventory)
    assert size == pytest.approx(2.5, abs=0.01)
    assert "XX.B..LHN: its band ends at 0.4 Hz" in said


def test_the_figure_shows_each_amplitude_and_magnitude(tmp_path):
    records, sizes = wl.plot_amplitudes(*made_up(), tmp_path / "ml.png").axes
    amplitudes = wl.add_local_magnitude(*made_up()).amplitudes
    assert [float(each.get_text().split()[0]) for each in records.texts] == pytest.approx(
        [1e9 * each.generic_amplitude for each in amplitudes], rel=0.005
    )
    assert sizes.lines[0].get_xdata()[::2] == pytest.approx(np.hypot([30, 60, 100], 8), abs=0.01)
    assert sizes.lines[0].get_ydata() == pytest.approx([2.5] * 6, abs=0.01)


@needs_shared
def test_a_swarms_small_events_follow_their_nearest_station():
    folder = SHARED / "data/continuous/andorra"
    stream, inventory = (
        obspy.read(folder / "continuous/*"),
        obspy.read_inventory(folder / "stations.xml"),
    )
    differences = []
    for clock in "03:00.28", "10:09.88", "16:33.33", "21:22.96", "30:30.89":
        time = obspy.UTCDateTime(f"2022-02-01T02:{clock}")
        near, origin = (
            stream.slice(time - 60, time + 90),
            wl.LocalFrame(42.521, 1.437).origin(0, 0, 3.5, time),
        )
        size, said = ml(origin, near, inventory)
        assert "clipped" not in said  # the first peaks near 2^23 counts
        peaks = (
            near.select(station="PAND", component="[NE]")
            .copy()
            .detrend()
            .filter("highpass", freq=2)
        )
        differences.append(size - np.log10(np.abs(peaks.slice(time + 1, time + 5).max())).mean())
    assert np.ptp(differences[1:]) < 0.4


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
