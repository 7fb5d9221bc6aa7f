"""Every format that is offered reads back as what was located."""

import json
import re

import obspy
import pytest
from obspy.core.event import Magnitude, Pick, WaveformStreamID
from obspy.core.util.base import ENTRY_POINTS

import obspy_waveloc as wl
from bursts import made_up
from fieldlike import FRAME, TIME, miss_km, three_component_inventory
from obspy_waveloc.io.catalogs import require_format

pytestmark = pytest.mark.filterwarnings("ignore")
READ_BY_OBSPY = [
    "CSV",
    "CSZ",
    "EVENTTXT",
    "HYPODDPHA",
    "NORDIC",
    "QUAKEML",
    "SC3ML",
    "SCML",
    "ZMAP",
]
SECONDS = [0.083, 0.0004, 59.99996]  # leading zeros, and a time that rounds up to the minute


@pytest.fixture(scope="module")
def catalog(clean):
    """A rejected event, then three with an older origin and picks of that."""
    catalog = obspy.Catalog()
    for number, seconds in enumerate([0.034, *SECONDS]):
        event = clean.event.copy()
        (origin,) = event.origins
        later_s = TIME.replace(microsecond=0) + 600 * number + seconds - origin.time
        event.resource_id, origin.resource_id = f"smi:local/2024x{number}", f"smi:local/o{number}"
        origin.time += later_s
        for n, (pick, arrival) in enumerate(zip(event.picks, origin.arrivals, strict=True)):
            pick.time += later_s
            pick.resource_id = arrival.pick_id = f"smi:local/p{number}/{n}"
        origin.evaluation_status = "preliminary" if number else "rejected"
        event.origins.insert(0, FRAME.origin(9, 9, 9, origin.time + 3))
        old = WaveformStreamID("XX", "GOLF", "", "HHZ")
        event.picks.append(Pick(time=origin.time + 9, waveform_id=old, phase_hint="P"))
        event.magnitudes = [Magnitude(mag=1.5, magnitude_type="ML")] * (number == 1)
        event.preferred_origin_id = origin.resource_id
        catalog.append(event)
    return catalog


def test_every_offered_format_is_tested_here():
    for name in ENTRY_POINTS["event_write"].keys() - {*READ_BY_OBSPY, "CNV", "JSON", "KML"}:
        with pytest.raises(wl.InputError, match=f"Cannot write a catalogue as {name}: it"):
            require_format(name)


@pytest.mark.parametrize("name", READ_BY_OBSPY)
def test_obspy_reads_back_the_origins_and_their_own_picks(catalog, tmp_path, name):
    before = catalog.copy()
    wl.write_catalog(catalog, tmp_path / "out", name)
    assert catalog == before
    whole = name in ("QUAKEML", "SC3ML", "SCML")
    events = obspy.read_events(tmp_path / "out", name)
    if name == "NORDIC":
        rejected = events.events.pop(0)
        assert (rejected.origins[0].latitude, rejected.picks) == (None, [])
        assert rejected.origins[0].time == catalog[0].preferred_origin().time
        assert "Rejected" in rejected.comments[0].text
    for event, given in zip(events, catalog[not whole :], strict=True):
        origin, wanted = event.preferred_origin() or event.origins[0], given.preferred_origin()
        assert abs(origin.time - wanted.time) < 0.002
        assert miss_km(origin, FRAME.position(wanted)) < 0.01
        assert (origin.evaluation_status == "rejected") == (wanted.evaluation_status == "rejected")
        if name not in ("CSV", "EVENTTXT", "ZMAP"):
            times = [
                sorted(p.time - wanted.time for p in each) for each in (event.picks, given.picks)
            ]
            assert times[0] == pytest.approx(times[1][: 16 + (name == "QUAKEML")], abs=0.002)


def test_the_formats_that_obspy_only_writes(catalog, tmp_path):
    origins = [event.preferred_origin() for event in catalog]
    texts = {}
    for name in "CNV", "JSON", "KML":
        wl.write_catalog(catalog, tmp_path / name, name)
        texts[name] = (tmp_path / name).read_text()
    assert [e["origins"][1]["depth"] for e in json.loads(texts["JSON"])["events"]] == [
        o.depth for o in origins
    ]
    places = re.findall(r"<coordinates>([\d.]+),([\d.]+)", texts["KML"])
    assert [float(latitude) for _, latitude in places] == pytest.approx([origins[1].latitude] * 3)
    for block, origin in zip(texts["CNV"].strip().split("\n\n"), origins[1:], strict=True):
        head, *rows = block.strip().split("\n")
        minute = obspy.UTCDateTime.strptime(head[:11].replace(" ", "0"), "%y%m%d0%H%M")
        assert abs(minute + float(head[12:17]) - origin.time) < 0.011
        assert float(head[18:25]) == pytest.approx(origin.latitude, abs=1e-4)
        assert len(re.findall(r"[A-Z]{4}[PS]\d", "".join(rows))) == 16


def test_hypodd_keeps_each_events_number_and_gets_its_stations(catalog, tmp_path):
    for inventory in three_component_inventory(), None:
        wl.write_catalog(catalog, tmp_path / "a.pha", "hypoddpha", inventory=inventory)
        lines = (tmp_path / "a.pha").read_text().splitlines()
        assert [line.split()[-1] for line in lines if line[0] == "#"] == ["2", "3", "4"]
        pairs = zip(
            wl.read_stations(tmp_path / "a.pha.sta")[0], three_component_inventory()[0], strict=True
        )
        for station, given in pairs:
            wanted = given.code, given.latitude, given.longitude, given.elevation * bool(inventory)
            found = station.code, station.latitude, station.longitude, station.elevation
            assert found == pytest.approx(wanted, abs=2e-6)


def test_a_code_that_a_format_would_cut_is_refused(catalog, tmp_path):
    longer = catalog.copy()
    longer[1].picks[0].waveform_id.station_code = "ALFA01"
    with pytest.raises(wl.InputError, match="up to 5 characters; ALFA01"):
        wl.write_catalog(longer, tmp_path / "out", "NORDIC")
    assert not list(tmp_path.iterdir())


def test_each_comment_has_an_id_of_its_own(clean):
    comments = clean.event.origins[0].comments
    assert len({comment.resource_id.id for comment in comments}) == len(comments) > 1


@pytest.mark.parametrize("format", ["QUAKEML", "SCML", "NORDIC", "CSV", "ZMAP", "HYPODDPHA"])
def test_sizes_read_back_or_are_named_as_dropped(format, tmp_path, caplog):
    event = wl.add_local_magnitude(*made_up())
    for amplitude, factor in zip(event.amplitudes, (1e-5, 1e-2, 1, 1e2, 1e4, 1e5), strict=True):
        amplitude.generic_amplitude *= factor
    event.magnitudes.insert(0, obspy.core.event.Magnitude(mag=7.0, evaluation_status="rejected"))
    wl.write_catalog(event, tmp_path / "out", format)
    (back,) = obspy.read_events(tmp_path / "out", format)
    assert (back.preferred_magnitude() or back.magnitudes[0]).mag == pytest.approx(2.5, abs=0.01)
    for name, value in ("amplitudes", "generic_amplitude"), ("station_magnitudes", "mag"):
        if f"{name.replace('_', ' ')} (6)" not in caplog.text:
            assert [e[value] for e in back[name]] == pytest.approx(
                [e[value] for e in event[name]], rel=0.005
            )
        else:
            assert back[name] == []
    assert ("amplitudes (6)" in caplog.text) == (format in ("CSV", "ZMAP", "HYPODDPHA"))


def test_weights_become_each_programs_classes_in_its_own_columns(catalog, tmp_path):
    event = catalog[1].copy()
    origin, weights = event.preferred_origin(), [2, 1.5, 1, 0.5, 0.125, 0.001]
    origin.arrivals, origin.depth_type = origin.arrivals[:6], "operator assigned"
    event.magnitudes[0].mag, origin.depth = -0.52, -1230.0
    for arrival, weight in zip(origin.arrivals, weights, strict=True):
        arrival.time_weight = weight
    for name in "CNV", "NORDIC":
        wl.write_catalog(obspy.Catalog([event]), tmp_path / name, name)
    head, picks = (tmp_path / "CNV").read_text().splitlines()[:2]
    assert (float(head[37:44]), float(head[46:51])) == (-1.23, -0.52)  # as VELEST reads them
    assert sorted(picks[5::12]) == list("000123")
    (back,) = obspy.read_events(tmp_path / "NORDIC", "NORDIC")
    assert sorted(p.extra["nordic_pick_weight"]["value"] for p in back.picks) == list("012333")
    assert (tmp_path / "NORDIC").read_text()[43] == "F"
