"""Channels by any name or direction, and stations with wrong coordinates."""

import numpy as np
import pytest
from obspy.core.inventory import InstrumentSensitivity, Response

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    STATIONS,
    TIME,
    comments,
    field_records,
    miss_km,
    three_component_inventory,
)
from obspy_waveloc.network.receivers import strays
from obspy_waveloc.network.stations import StationIndex


def phases(event):
    return sorted((pick.waveform_id.station_code, pick.phase_hint) for pick in event.picks)


def bare_inventory():
    inventory = three_component_inventory()
    for station in inventory[0]:
        station.channels = []
    return inventory


@pytest.mark.parametrize(
    "names", ["UD NS EW", "UD2 NS2 EW2", "U-D N-S E-W", "HHL HHQ HHT", "shz shn she", "SV SN SE"]
)
def test_names_alone_tell_p_from_s(solver, clean, names):
    stream, renamed = field_records(), dict(zip("ZNE", names.split(), strict=True))
    for trace in stream:
        trace.stats.channel = renamed[trace.stats.channel[-1]]
    event = wl.WaveformLocator(solver, bare_inventory()).locate(stream)
    assert phases(event) == phases(clean.event)
    assert event.origins[0].depth == pytest.approx(clean.event.origins[0].depth, abs=1)


@pytest.mark.parametrize(
    ("dips", "vertical", "note"),
    [
        ((0, 90, 90), "HHZ", "HHN has a dip of 90, but was taken for horizontal by its name"),
        ((-90, -90, -90), "HHZ", "HHE has a dip of -90, but"),
        ((0, -90, 0), "HHN", "HHN was taken for vertical by its dip of -90, against its name"),
    ],
)
def test_dips_that_contradict_names_are_weighed_together(dips, vertical, note):
    inventory, notes = three_component_inventory(), set()
    for channel, dip in zip(inventory[0][0], dips, strict=True):
        channel.dip = dip
    codes = [("XX", "ALFA", "", channel.code) for channel in inventory[0][0]]
    receivers, _ = StationIndex(inventory).match(codes, TIME, notes)
    assert [each.codes[3] for each in receivers if each.vertical] == [vertical]
    assert note in " ".join(notes)


@pytest.mark.parametrize("described", [True, False])
def test_oblique_axes_are_rotated(solver, clean, described):
    stream, inventory = field_records(), three_component_inventory()
    azimuths, gains = ([200, 80, 320], [1, 3, -0.5]) if described else ([0, 120, 240], [1, 1, 1])
    for station in inventory[0]:
        traces = stream.select(station=station.code)
        up, north, east = (trace.data for trace in traces)
        for trace, channel, name, azimuth, gain in zip(
            traces, station, "UVW", azimuths, gains, strict=True
        ):
            level = north * np.cos(np.radians(azimuth)) + east * np.sin(np.radians(azimuth))
            trace.data = gain * (up + 2**0.5 * level) / 3**0.5
            trace.stats.channel = channel.code = "HH" + name
            channel.azimuth, channel.dip = azimuth, -35.26
            channel.response = Response(
                instrument_sensitivity=InstrumentSensitivity(gain, 1, "M/S", "COUNTS")
            )
    event = wl.WaveformLocator(solver, inventory if described else bare_inventory()).locate(stream)
    assert phases(event) == phases(clean.event)
    assert miss_km(event.origins[0], FRAME.position(clean.event.origins[0])) < 0.005
    assert "XX.ALFA..HHU/HHV/HHW were rotated to HHZ/N/E" in comments(event)


def test_hydrophones_give_p_and_a_barometer_nothing(solver):
    stream = field_records().select(component="Z")
    for trace in stream:
        trace.stats.channel = "HDF" if trace.stats.station == "HOTL" else "HDH"
    event = wl.WaveformLocator(solver, bare_inventory()).locate(stream)
    assert phases(event) == [(code, "P") for code in list(STATIONS)[:-1]]
    assert miss_km(event.origins[0]) < 0.3


def test_a_sensor_with_no_vertical_is_named(locator):
    stream = field_records()
    stream.remove(stream.select(station="ECHO", component="Z")[0])
    assert "No vertical, and so no P, on XX.ECHO..HH?." in comments(locator.locate(stream))


@pytest.mark.parametrize("place", [(0, 0), (22.0, 38.3), (38.3, -22.0), (34.3, 22.0)])
def test_a_station_far_from_the_rest_is_dropped_and_named(solver, place):
    inventory = three_component_inventory()
    for each in inventory[0][1], *inventory[0][1]:
        each.latitude, each.longitude = place
    event = wl.WaveformLocator(solver, inventory).locate(field_records())
    assert miss_km(event.origins[0]) < 0.1
    assert "Dropped XX.BRAV..HHZ: its station lies at" in comments(event)


def test_a_network_that_thins_outward_has_no_strays():
    assert strays([(0.001 * 3**n, 0.0, 0.0) for n in range(9)]) == {}
    array = [(0.0, 0.001 * n, 0.0) for n in range(6)]
    assert strays([*array, (1.5, 0, 0), (-1.5, 0, 0), (0, 2, 0), (0, -2, 0)]) == {}
