"""Stations from inventories, tables and SAC headers."""

import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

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
from obspy_waveloc.cli import main
from obspy_waveloc.network.stations import StationIndex

CODES = "XX", "A", "", "HHZ"


def receiver_of(inventory, time=TIME):
    notes = set()
    receivers, dropped = StationIndex(inventory).match([CODES], time, notes)
    return (receivers or [None])[0], " ".join([*notes, *dropped.values()])


def moved_station(first_end, second_start):
    inventory = FRAME.inventory({"A": (0, 0, 0)})
    inventory[0].stations += FRAME.inventory({"A": (0, 5, 0)})[0].stations
    for each in inventory[0][0], inventory[0][0][0]:
        each.start_date, each.end_date = TIME - 1e7, first_end
    for each in inventory[0][1], inventory[0][1][0]:
        each.start_date = second_start
    return inventory


def test_the_epoch_at_the_events_time_is_used():
    inventory = moved_station(TIME + 100, TIME + 200)
    assert receiver_of(inventory)[0].latitude == pytest.approx(38.3)
    assert receiver_of(inventory, TIME + 300) == (
        receiver_of(FRAME.inventory({"A": (0, 5, 0)}))[0],
        "",
    )
    assert "no epoch" in receiver_of(inventory, TIME + 150)[1]


def test_overlapping_epochs_that_disagree_are_named():
    receiver, notes = receiver_of(moved_station(None, TIME - 10))
    assert receiver.latitude == pytest.approx(38.345, abs=0.001)
    assert "Conflict: epochs of XX.A" in notes


@pytest.mark.parametrize(("elevation_m", "noted"), [(300, False), (500, True)])
def test_a_boreholes_depth_is_taken_once(elevation_m, noted):
    inventory = FRAME.inventory({"A": (0, 0, -0.5)})
    inventory[0][0][0].elevation, inventory[0][0][0].depth = elevation_m, 200
    receiver, notes = receiver_of(inventory)
    assert (receiver.depth_km, "Borehole" in notes) == (-0.3, noted)


def test_the_inventorys_dip_outranks_the_name_unless_it_was_never_set():
    inventory = FRAME.inventory({"A": (0, 0, 0)})
    inventory[0][0][0].dip = -10
    assert not receiver_of(inventory)[0].vertical
    inventory[0][0][0].dip = 0
    receiver, notes = receiver_of(inventory)
    assert receiver.vertical
    assert "has a dip of 0, but was taken for vertical" in notes


def test_stations_above_the_model_are_noted():
    solver = wl.FiniteDifferenceSolver(wl.LayeredModel([0], [5.2], [3.0]), wl.Ricker(1))
    event = wl.WaveformLocator(solver, three_component_inventory()).locate(field_records())
    assert "600 m above the model, which was extended upward" in comments(event)


@pytest.mark.parametrize(
    "content",
    [
        b"network,station,latitude,longitude,elevation_m\nXX,A,38.5,-22.25,300\n",
        b"Station;Long;Lat;Elevation (km)\r\nA;337,75;38,5;0,3\r\n",
        "Our array\n\nname\tlat\tlon\telev\tdepth\nA\t38.5\t-22.25\t450\t150\n".encode("utf-16"),
    ],
)
def test_a_station_table(tmp_path, content):
    (tmp_path / "stations.csv").write_bytes(content)
    receiver, _ = receiver_of(wl.read_stations(tmp_path / "stations.csv"))
    assert (receiver.latitude, receiver.longitude, receiver.depth_km) == (38.5, -22.25, -0.3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("station,lat,lon,elevation_m\nA,122,38,0\n", "line 2: station 'A'.*not on the globe"),
        ("station,lat,lon,elevation\nA,38,22,1.2\n", "elevation_m or elevation_km"),
        ("station,lat\nA,38\n", "no known format.*VELEST.*Pyrocko.*--station-columns"),
        ("A 38.5 22.25 0.3\n", "in m or in km.*--station-columns"),
        ("A 122.25 38.5 300\n", "122.25 is no latitude.*--station-columns"),
        ("station,x_m,y_m,elevation_m\nA,1,2,3\n", "LocalFrame.*--frame"),
        ("station,lat,lon,elevation_m\nA,38,22,1\nB,#REF!,22,1\n", "line 3, lat: '#REF!'"),
    ],
)
def test_a_bad_station_table(tmp_path, content, message):
    (tmp_path / "stations.csv").write_text(content)
    with pytest.raises(wl.InputError, match=message):
        wl.read_stations(tmp_path / "stations.csv")


@given(
    st.from_regex(r"[A-Z0-9]{1,5}", fullmatch=True),
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.floats(-5e3, 8e3),
)
def test_any_station_reads_back_exactly(tmp_path_factory, code, latitude, longitude, elevation_m):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(
        f"station,latitude,longitude,elevation_m\n{code},{latitude},{longitude},{elevation_m}"
    )
    station = wl.read_stations(path)[0][0]
    assert (station.code, station.latitude, station.longitude, station.elevation) == (
        code,
        latitude,
        longitude,
        elevation_m,
    )


def test_sac_files_need_no_inventory(tmp_path, capsys):
    inventory = three_component_inventory()
    for number, trace in enumerate(field_records(rates=(120.0,), span_s=(-400, 18))):
        place = inventory.get_coordinates(trace.id)
        header = {"evla": 10.0, "evlo": 5.0, "evdp": 5e6, "cmpinc": 0.0, "stdp": 100.0}
        if trace.stats.station != "HOTL":
            header |= {
                "stla": place["latitude"],
                "stlo": place["longitude"],
                "stel": place["elevation"] + 100,
            }
        trace.stats.sac = header
        (tmp_path / "in").mkdir(exist_ok=True)
        trace.write(str(tmp_path / "in" / f"record{number}"), format="SAC")
    (tmp_path / "in" / "notes.txt").write_text("not a record")
    (tmp_path / "model.crh").write_text("test\n 4.80-2.00\n 5.80 2.00\n 6.40 9.00\n")
    arguments = [
        "--model",
        str(tmp_path / "model.crh"),
        "--vp-vs",
        "1.737",
        "--frequency",
        "2.5",
        "--time",
        str(TIME),
    ]
    assert (
        main(["locate", str(tmp_path / "in"), *arguments, "-o", str(tmp_path / "event.xml")]) == 0
    )
    (event,) = obspy.read_events(tmp_path / "event.xml")
    assert miss_km(event.preferred_origin()) < 0.1
    assert (
        abs(event.preferred_origin().time - TIME) < 0.012
    )  # the rounded rate would be 0.016 s off
    assert event.preferred_origin().quality.used_station_count == len(STATIONS) - 1
    assert "Dropped XX.HOTL..HHZ: no coordinates" in capsys.readouterr().err
