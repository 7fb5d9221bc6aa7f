"""Continuous records: what is found, what is not, and what the result must not depend on."""

import csv
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from archives import START, Archive
from networks import Network, offset_km
from obspy_waveloc.cli import main
from obspy_waveloc.scan import pieces, scanning

NETWORK = Network(
    "local", 3, stations=(8, 8), aperture_km=(24, 24), rate_hz=50, sensor_depths_km=(0, 0)
)
SECONDS = 400


@pytest.fixture(scope="module")
def locator():
    return NETWORK.locator()


@pytest.fixture(scope="module")
def archive():
    archive = Archive(NETWORK, SECONDS, 0)
    for at_s, loudness in (20, 10), (26, 50), (31, 250), (90, 3000), (255.9, 20), (350, 15):
        archive.plant(at_s, loudness)
    archive.plant(310, 30, [1, -2, 25])  # its waves rise almost as steeply as a teleseism's
    archive.spike(60)
    archive.teleseism(160)
    archive.gap(230, 8)
    archive.gap(280, 200, ["N001", "N004"])
    archive.gap(0, 70, ["N002"])
    return archive


@pytest.fixture(scope="module")
def found(locator, archive):
    return wl.scan_catalog(locator, archive.stream(), workers=1)


def places(catalog):
    return [
        (o.time, o.latitude, o.longitude, o.depth) for o in (e.preferred_origin() for e in catalog)
    ]


@pytest.fixture
def scanned_blocks(monkeypatch):
    blocks, whole = [], scanning.scan_block
    monkeypatch.setattr(
        scanning, "scan_block", lambda *each: blocks.append(each[-1]) or whole(*each)
    )
    monkeypatch.setattr(pieces, "_MOST_BLOCKS", 1)
    return blocks


def test_each_event_is_found_once_and_no_coda_spike_teleseism_or_gap(archive, found, tmp_path):
    counts, false = archive.compare(found)
    assert (counts.tolist(), false) == ([1] * 7, [])
    found.write(tmp_path / "found.xml", format="QUAKEML")
    assert _validate(str(tmp_path / "found.xml"))


def test_stations_shifted_against_each_other_give_nothing(locator, archive):
    stream = archive.stream().merge()
    for trace in stream:
        trace.data = np.roll(trace.data, 1900 * int(trace.stats.station[1:]))
    assert len(wl.scan_catalog(locator, stream, workers=1)) == 0


def test_the_result_does_not_depend_on_files_pieces_or_workers(
    locator, archive, found, tmp_path, scanned_blocks
):
    stream = archive.stream()
    for n, (first_s, last_s) in enumerate([(0, 22.01), (22.01, 258.53), (258.53, SECONDS)]):
        part = stream.slice(START + first_s, START + last_s, nearest_sample=False)
        part.write(tmp_path / f"part{n}", format="MSEED")
    (tmp_path / "notes.txt").write_text("no records")
    with ThreadPoolExecutor(2) as executor:
        again = wl.scan_catalog(locator, tmp_path, executor=executor)
    # Joining pieces rounds the last bit of their start, which moves a fit's end by millimetres.
    for one, other in zip(again, found, strict=True):
        one, other = one.preferred_origin(), other.preferred_origin()
        assert abs(one.time - other.time) < 2e-5
        assert np.abs(offset_km(one, other)).max() < 1e-4
    assert len(scanned_blocks) > 2


def test_a_longer_span_does_only_the_new_part(locator, archive, found, tmp_path, scanned_blocks):
    archive.write_sds(tmp_path / "sds")

    def until(end_s):
        scanned_blocks.clear()
        options = {"starttime": START, "endtime": START + end_s, "run_folder": tmp_path / "run"}
        return places(wl.scan_catalog(locator, tmp_path / "sds", workers=1, **options)), set(
            scanned_blocks
        )

    (early, first), (whole, second) = until(100), until(SECONDS)
    assert (early, whole) == (places(found)[:4], places(found))
    assert first
    assert second
    assert not first & second


def test_a_client_is_asked_piece_by_piece(locator, archive, found):
    stream = archive.stream()

    class Client:
        def get_waveforms(self, network, station, location, channel, starttime, endtime):
            return stream.select(network, station, location, channel).slice(starttime, endtime)

    with pytest.raises(wl.InputError, match="Give a start and an end"):
        wl.scan_catalog(locator, Client())
    catalog = wl.scan_catalog(
        locator, Client(), starttime=START + 70, endtime=START + 110, workers=1
    )
    assert places(catalog) == places(found)[3:4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"records": "nowhere"}, "no records at"),
        ({"records": 3}, "Stream, a folder"),
        ({"false_per_day": 0}, "rate of false events"),
        ({"starttime": START + 9000}, "nothing to scan"),
        ({"magnitude": {"colour": 1}}, "options of add_local_magnitude"),
    ],
)
def test_bad_input_is_named(locator, archive, options, message):
    with pytest.raises(wl.InputError, match=message):
        wl.scan_catalog(locator, **{"records": archive.stream()} | options)


def test_the_demo_finds_its_events_and_sizes_them(tmp_path, capsys):
    assert main(["demo", "--example", "scan", "-o", str(tmp_path)]) == 0
    assert "Found 24 of the 24 planted events, and 0 others" in capsys.readouterr().out
    with (tmp_path / "catalog.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[-1] == "ml"
    sizes = [
        event.preferred_magnitude().mag for event in obspy.read_events(tmp_path / "catalog.xml")
    ]
    assert [float(row["ml"]) for row in rows] == pytest.approx(sizes, abs=0.006)
    assert {"map.png", "detections.png", "magnitudes.png"} < {
        each.name for each in tmp_path.iterdir()
    }
