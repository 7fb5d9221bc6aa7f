"""Mechanisms, Mw and first motions in the summary, the table and other programs' files."""

import csv
import io

import obspy
import pytest
from obspy.core.event import FocalMechanism

import obspy_waveloc as wl
from bursts import made_up
from focal_events import ML, MW, PLANE_DEG, REASONS, focal_event, users_event
from obspy_waveloc.io.formats.event_table import OF_MECHANISMS, size_row, write_table
from obspy_waveloc.io.formats.quakeml import as_quakeml, from_quakeml
from obspy_waveloc.io.mechanisms import stated_tensor, unit_tensor
from obspy_waveloc.io.summaries import summary_lines
from obspy_waveloc.models.tensors import kagan_angle_deg, usual_duration_s


def texts(event, label):
    return [text for each, text in summary_lines(event) if each == label]


def read_back(events, path, format):
    wl.write_catalog(events, path, format)
    return obspy.read_events(path, format)


def test_the_summary_gives_both_magnitudes_the_planes_and_both_fits():
    event = focal_event()
    assert (texts(event, "Mw"), texts(event, "ML")) == (["2.63 ± 0.12"], ["2.21 ± 0.12"])
    assert texts(event, "Planes") == ["30/60/-70 and 174/36/-121; 68 % within a Kagan angle of 14°"]
    lines, (arrivals,) = summary_lines(event), texts(event, "Fit")
    _, waveforms = lines[lines.index(("Fit", arrivals)) + 1]
    assert arrivals.startswith("8 arrivals")
    assert waveforms == "variance reduction 61 % on 8 stations, at 0.5 to 2 s"
    assert "rejected" not in str(summary_lines(event))
    assert texts(focal_event(responses=False), "Mw") == []
    assert texts(users_event(), "Planes") == ["30/60/-70"]


def test_the_summary_says_what_was_rejected_and_why():
    event = focal_event(REASONS)
    assert texts(event, "Status") == ["preliminary"]
    assert texts(event, "Depth")[0].startswith("6.00")
    assert "waveform origin is rejected" in texts(event, "Waveforms")[0]
    assert texts(event, "Because") == [REASONS["origin"]]
    assert texts(event, "Mw") == [f"rejected: {REASONS['mw']}"]
    assert texts(event, "Mechanism") == [f"rejected: {REASONS['mechanism']}"]
    assert "(rejected)" in texts(event, "Planes")[0]


def test_the_table_keeps_each_magnitude_in_its_own_column():
    stored = from_quakeml(as_quakeml(obspy.Catalog([focal_event()])).decode())[0]
    empty = users_event()
    empty.focal_mechanisms = [FocalMechanism()]
    events = [stored, focal_event(["mechanism"]), focal_event(["mw"]), users_event(), empty]
    file = io.BytesIO()
    write_table(file, map(size_row, events), last=OF_MECHANISMS)
    heading, *rows = (
        ",".join(row[-9:]) for row in csv.reader(file.getvalue().decode().splitlines())
    )
    assert heading == ",".join(["ml", *OF_MECHANISMS])
    assert rows == [
        "2.21,2.63,0.12,30,60,-70,14.3,preliminary,61",
        "2.21,2.63,0.12,30,60,-70,14.3,rejected,61",
        "2.21,,,30,60,-70,14.3,preliminary,61",
        ",,,30,60,-70,,,",
        ",,,,,,,,",
    ]


def test_a_mechanism_with_only_a_tensor_gets_its_planes():
    event = focal_event()
    event.focal_mechanisms[0].nodal_planes = None
    row = size_row(event)
    assert (row["strike_deg"], row["dip_deg"], row["rake_deg"]) in [PLANE_DEG, (174, 36, -121)]


@pytest.mark.parametrize(("status", "preferred"), [("preliminary", "Mw"), ("rejected", "ML")])
def test_a_new_ml_leaves_a_trusted_mw_preferred(status, preferred):
    event, stream, inventory = made_up()
    moment = obspy.core.event.Magnitude(mag=MW, magnitude_type="Mw", evaluation_status=status)
    event.magnitudes.append(moment)
    event.preferred_magnitude_id = moment.resource_id.id
    event = wl.add_local_magnitude(event, stream, inventory)
    assert event.preferred_magnitude().magnitude_type == preferred
    assert size_row(event)["ml"] == pytest.approx(2.5, abs=0.02)
    assert size_row(event).get("mw") == (MW if preferred == "Mw" else None)


@pytest.mark.parametrize("rejected", [[], ["origin"]])
def test_a_nordic_file_holds_the_plane_mw_and_first_motions(rejected, tmp_path):
    event = focal_event(rejected)
    (back,) = read_back(event, tmp_path / "s.out", "NORDIC")
    assert [(m.magnitude_type, m.mag) for m in back.magnitudes[:2]] == [("MW", 2.6), ("ML", 2.2)]
    by_plane, by_tensor = back.focal_mechanisms
    plane = by_plane.nodal_planes.nodal_plane_1
    assert (plane.strike, plane.dip, plane.rake, plane.rake_errors.uncertainty) == (*PLANE_DEG, 11)
    assert kagan_angle_deg(unit_tensor(by_plane), unit_tensor(by_tensor)) < 0.1
    assert {each.depth for each in back.origins} == {6000 if rejected else 7000}
    assert [(p.polarity or "undecidable", p.onset) for p in back.picks] == [
        (p.polarity, p.onset) for p in event.picks
    ]


@pytest.mark.filterwarnings("ignore:Cannot check whether Nordic")  # of an event with no picks
def test_a_nordic_file_holds_nothing_that_was_rejected(tmp_path, caplog):
    events = [focal_event(["mechanism"]), focal_event(["mw"]), focal_event(responses=False)]
    back = read_back([*events, users_event()], tmp_path / "s.out", "NORDIC")
    assert [[m.magnitude_type for m in e.magnitudes] for e in back] == [
        ["MW", "ML"],
        ["ML"],
        ["ML"],
        [],
    ]
    assert [len(each.focal_mechanisms) for each in back] == [0, 1, 1, 1]
    assert "rejected magnitudes and mechanisms (2)" in caplog.text


def test_cmtsolution_holds_only_trusted_tensors_at_trusted_origins(tmp_path, caplog):
    events = [focal_event(each) for each in ([], ["mechanism"], ["mw"], ["origin"])]
    back = read_back(events, tmp_path / "cmt", "CMTSOLUTION")
    assert [each.preferred_origin().depth for each in back] == [7000, 6000]
    assert "2 event(s) are left out" in caplog.text
    mechanism = back[0].focal_mechanisms[0]
    assert stated_tensor(mechanism) == pytest.approx(stated_tensor(events[0].focal_mechanisms[0]))
    duration_s = mechanism.moment_tensor.source_time_function.duration
    assert duration_s == pytest.approx(usual_duration_s(MW), abs=1e-3)
    for event in focal_event(responses=False), users_event():
        with pytest.raises(wl.InputError, match="needs a moment tensor for every event"):
            wl.write_catalog(event, tmp_path / "cmt", "CMTSOLUTION")


@pytest.mark.parametrize("format", ["HYPODDPHA", "CSV", "EVENTTXT", "ZMAP"])
def test_a_format_with_one_magnitude_gets_a_trusted_one(format, tmp_path, caplog):
    events = [focal_event(), focal_event(["mw"])]
    events[1].preferred_magnitude_id = events[1].magnitudes[1].resource_id.id
    back = read_back(events, tmp_path / "out", format)
    assert [each.magnitudes[0].mag for each in back] == [MW, ML]
    assert "mechanisms and moment tensors (2)" in caplog.text


def test_seiscomp_keeps_each_status(tmp_path):
    (back,) = read_back(focal_event(REASONS), tmp_path / "out.xml", "SCML")
    results = back.origins + back.magnitudes + back.focal_mechanisms
    assert [each.evaluation_status == "rejected" for each in results] == [0, 1, 0, 1, 1]
