"""The commands that invert waveforms for hypocentres, focal mechanisms and Mw."""

import csv
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from inversions import (
    all_records,
    apart_km,
    assert_found,
    bulletin,
    codes_of,
    is_accepted,
    is_waveform_origin,
    kagan_deg,
    model_csv,
    stated_deg,
    tiny,
)
from obspy_waveloc.cli import main
from obspy_waveloc.cli.demo import DATA
from obspy_waveloc.source.time_shift.calibration import SensorCalibration
from ruptures import six_of

EVENTS = 3
COMMON = ["--inventory", "stations.xml", "--model", "model.csv", "--quiet"]
INVERT = ["invert", "bulletin.xml", "events", *COMMON, "--workers", "1"]
LOCATE = ["locate", "events/0.mseed", *COMMON, "--solver", "elastic"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder, case = tmp_path_factory.mktemp("invert"), tiny(EVENTS)
    (folder / "events").mkdir()
    for n, stream in enumerate(case.streams):
        stream.write(folder / "events" / f"{n}.mseed")
    case.inventory.write(str(folder / "stations.xml"), format="STATIONXML")
    bulletin(case).write(str(folder / "bulletin.xml"), format="QUAKEML")
    (folder / "model.csv").write_text(model_csv(case.model))
    return folder


@pytest.fixture
def case(inputs, monkeypatch):
    """The network whose files are in the working folder."""
    monkeypatch.chdir(inputs)
    return tiny(EVENTS)


def rows_of(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


def assert_tabulated(catalog, path):
    for event, row in zip(catalog, rows_of(path), strict=True):
        plane = event.preferred_focal_mechanism().nodal_planes.nodal_plane_1
        angles_deg = [float(row[f"{name}_deg"]) for name in ("strike", "dip", "rake", "kagan_68")]
        wanted_deg = [plane.strike, plane.dip, plane.rake, stated_deg(event)]
        assert angles_deg == pytest.approx(wanted_deg, abs=0.6)
        assert float(row["mw"]) == pytest.approx(event.preferred_magnitude().mag, abs=0.006)
        assert float(row["latitude"]) == pytest.approx(event.origins[-1].latitude, abs=1e-5)
        assert row["mechanism_status"] == "preliminary"


def test_invert_writes_every_output(case):
    outputs = ["--csv", "a.csv", "--report", "a.html", "--plot", "a.png"]
    learning = ["--save-calibration", "sensors.csv", "--run-folder", "run"]
    assert main([*INVERT, "-o", "a.xml", *outputs, *learning]) == 0
    assert _validate("a.xml")
    catalog = obspy.read_events("a.xml")
    assert [each.resource_id for each in catalog] == [each.resource_id for each in bulletin(case)]
    for n, event in enumerate(catalog[::-1]):
        assert_found(event, case, n)
    assert_tabulated(catalog, "a.csv")
    assert len(wl.StationCalibration.read("sensors.csv")) >= 6
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert Path("a.html").stat().st_size > 10_000

    assert main([*INVERT, "-o", "a.out", "--format", "NORDIC", "--run-folder", "run"]) == 0
    for event, ours in zip(obspy.read_events("a.out", "NORDIC"), catalog, strict=True):
        assert apart_km(event.origins[0], ours.origins[-1]) < 0.15
        assert event.magnitudes[0].mag == pytest.approx(ours.magnitudes[0].mag, abs=0.06)
        event.focal_mechanisms = [each for each in event.focal_mechanisms if each.nodal_planes]
        assert kagan_deg(event, six_of(ours)) < 2


def test_locate_takes_a_start_and_a_calibration(case, capsys):
    truth = case.origins[0]
    assert main([*LOCATE, "-o", "b.xml"]) == 0
    (event,) = obspy.read_events("b.xml")
    assert_found(event, case)
    printed = capsys.readouterr().out
    assert f"{event.origins[-1].latitude:.5f}" in printed
    assert f"{event.preferred_magnitude().mag:.2f}" in printed

    names = {trace.id[:-1] for trace in case.streams[0]}
    tenfold = dict.fromkeys(names, SensorCalibration(events=9, gains=(10.0, 10.0, 10.0)))
    wl.StationCalibration(tenfold).write("tenfold.csv")
    start = ["--start", str(truth.latitude + 0.02), str(truth.longitude), "8"]
    assert main([*LOCATE, "-o", "c.xml", *start, "--calibration", "tenfold.csv"]) == 0
    (smaller,) = obspy.read_events("c.xml")
    assert apart_km(*smaller.origins, event.origins[-1]) < 0.4
    assert event.magnitudes[0].mag - smaller.magnitudes[0].mag == pytest.approx(2 / 3, abs=0.1)


def test_catalog_takes_the_elastic_solver(case):
    words = ["catalog", "events", *COMMON, "--solver", "elastic", "--workers", "1"]
    assert main([*words, "-o", "d.xml", "--csv", "d.csv"]) == 0
    catalog = obspy.read_events("d.xml")
    assert len(catalog) == EVENTS
    for n, event in enumerate(catalog):
        assert_found(event, case, n)
    assert_tabulated(catalog, "d.csv")


@pytest.mark.parametrize(
    "words",
    [
        [*LOCATE, "--literal"],
        [*LOCATE, "--method", "robust"],
        [*LOCATE, "--calibration", "model.csv"],
        [*LOCATE[:-2], "--calibration", "model.csv"],
        [*INVERT, "--calibration", "absent.csv"],
        [*INVERT, "--save-calibration", "model.csv"],
    ],
)
def test_a_slip_is_refused_before_anything_is_written(case, words):
    before = set(Path().iterdir())
    assert main([*words, "-o", "never.xml"]) == 2
    assert set(Path().iterdir()) == before
    assert Path("model.csv").read_text() == model_csv(case.model)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--match"]])
def test_scan_inverts_what_it_finds(case, flags, tmp_path):
    """The events' records are joined end to end."""
    records = all_records(case).copy()
    start = records[0].stats.starttime
    moves_s = []
    for n in range(EVENTS):
        own = records[n * len(case.streams[0]) : (n + 1) * len(case.streams[0])]
        moves_s.append(start + n * len(own[0]) * own[0].stats.delta - own[0].stats.starttime)
        for trace in own:
            trace.stats.starttime += moves_s[-1]
            trace.data -= np.int32(trace.data.mean())
    records.merge().write(tmp_path / "records.mseed")
    outputs = ["-o", str(tmp_path / "e.xml"), "--csv", str(tmp_path / "e.csv")]
    words = ["scan", str(tmp_path / "records.mseed"), *COMMON, "--workers", "1", *outputs]
    assert main([*words, "--invert", *flags]) == 0
    assert _validate(str(tmp_path / "e.xml"))
    catalog = obspy.read_events(tmp_path / "e.xml")
    assert len(catalog) == EVENTS
    assert "inverted" in codes_of(catalog)
    assert_tabulated(catalog, tmp_path / "e.csv")
    assert ("template" in rows_of(tmp_path / "e.csv")[0]) == bool(flags)
    for n, event in enumerate(catalog):
        event.origins[-1].time -= moves_s[n]
        assert_found(event, case, n)


@pytest.mark.slow
def test_the_demo_inverts_its_event(tmp_path):
    assert main(["demo", "-o", str(tmp_path)]) == 0
    (event,) = obspy.read_events(tmp_path / "event.xml")
    (truth,) = obspy.read_events(DATA.with_name("demo-source") / "truth.xml")
    origin, true_origin = event.preferred_origin(), truth.origins[0]
    assert is_waveform_origin(origin)
    assert is_accepted(origin)
    frame = wl.LocalFrame(true_origin.latitude, true_origin.longitude)
    assert np.linalg.norm(frame.position(origin) - frame.position(true_origin)) < 2
    assert kagan_deg(event, six_of(truth)) < 15
    assert event.preferred_magnitude().mag == pytest.approx(truth.magnitudes[0].mag, abs=0.25)
    assert (tmp_path / "summary.png").exists()
