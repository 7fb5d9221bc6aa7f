"""Inverting a catalogue's waveforms, and learning the sensors from it."""

from types import SimpleNamespace

import obspy
import pytest
from obspy.core.event import Event
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from inversions import (
    SEED,
    all_records,
    apart_km,
    assert_found,
    bulletin,
    codes_of,
    elastic,
    is_accepted,
    is_waveform_origin,
    subjects,
)
from obspy_waveloc.catalog import inverting
from small_earthquakes import network

pytestmark = pytest.mark.slow  # tests/cli/test_invert.py inverts a small catalogue quickly
EVENTS, TURN_DEG = 10, 70
REVERSED, TURNED = "XX.S02..BH", "XX.S05..SH"


@pytest.fixture(scope="module")
def case():
    """Its last event is not in the catalogue."""
    faults = {"reversed_stations": ["S02"], "turned_deg": {"S05": TURN_DEG}}
    return network("tiny", SEED, EVENTS + 1, **faults)


@pytest.fixture(scope="module")
def run(case, tmp_path_factory):
    folder, records = tmp_path_factory.mktemp("inverted"), all_records(case)
    onsets = wl.WaveformLocator(wl.FiniteDifferenceSolver(case.model), case.inventory)
    given = bulletin(case)[1:]
    located = wl.locate_catalog(onsets, given, client=records, time_tolerance=2, workers=1)
    kept = located.copy()
    saved = {"run_folder": folder / "run", "save_calibration": folder / "calibration.csv"}
    catalog = wl.invert_catalog(elastic(case), located, records, workers=1, **saved)
    return SimpleNamespace(located=located, kept=kept, catalog=catalog, records=records, **saved)


@pytest.fixture(scope="module")
def calibrated(case, run):
    return elastic(case, calibration=wl.StationCalibration.read(run.save_calibration))


def values(catalog):
    """The ids and the results, without the times at which they were made."""
    return [
        (
            str(event.resource_id),
            [origin[name] for name in ("resource_id", "time", "latitude", "longitude", "depth")],
            event.focal_mechanisms[-1].nodal_planes,
            event.magnitudes[-1].mag,
        )
        for event in catalog
        for origin in event.origins[-1:]
    ]


def first_motions(event):
    by_id = {str(pick.resource_id): pick for pick in event.picks}
    picks = [by_id[str(each.pick_id)] for each in event.origins[-1].arrivals if each.phase == "P"]
    return {pick.waveform_id.station_code: pick.polarity for pick in picks}


def test_each_event_keeps_its_place_and_id_and_gains_its_source(case, run):
    assert run.located == run.kept
    assert [each.resource_id for each in run.catalog] == [each.resource_id for each in run.located]
    for n, event, given in zip(range(EVENTS)[::-1], run.catalog, run.located, strict=True):
        assert event.origins[:-1] == given.origins
        assert event.picks[: len(given.picks)] == given.picks
        assert_found(event, case, n)


def test_the_catalogue_is_valid_and_keeps_its_diagnostics(run, tmp_path):
    path = str(tmp_path / "catalog.xml")
    run.catalog.write(path, format="QUAKEML")
    assert _validate(path)
    assert codes_of(obspy.read_events(path)) == codes_of(run.catalog) >= {"inverted", "calibrated"}


def test_reversed_and_turned_sensors_are_named_and_corrected(run):
    assert subjects(run.catalog, "reversed_vertical") == {REVERSED}
    assert subjects(run.catalog, "turned_horizontals") == {REVERSED, TURNED}
    assert subjects(run.catalog, "mirrored_horizontals") == set()
    calibration = wl.StationCalibration.read(run.save_calibration)
    assert len(calibration) == 8
    assert calibration[REVERSED].vertical_sign == -1
    assert calibration[REVERSED].azimuth_deg % 360 == pytest.approx(180, abs=25)
    assert calibration[TURNED].azimuth_deg == pytest.approx(TURN_DEG, abs=25)
    pairs = [
        {first_motions(event).get("S02"), first_motions(given).get("S02")}
        for event, given in zip(run.catalog, run.located, strict=True)
    ]
    assert pairs.count({"positive", "negative"}) >= EVENTS / 2
    assert {"positive"} not in pairs
    assert {"negative"} not in pairs


def test_a_saved_calibration_serves_a_later_event(case, calibrated):
    plain, event = (
        each.locate(case.streams[-1], time=case.origins[-1].time)
        for each in (elastic(case), calibrated)
    )
    assert_found(event, case, -1)
    before, after = (each.focal_mechanisms[-1].moment_tensor for each in (plain, event))
    assert after.variance_reduction > before.variance_reduction + 5
    assert {first_motions(each)["S02"] for each in (plain, event)} == {"positive", "negative"}


def test_a_saved_calibration_gives_what_the_run_did(run, calibrated):
    catalog = wl.invert_catalog(calibrated, run.located[:1], run.records, workers=1)
    assert values(catalog) == values(run.catalog[:1])
    assert "too_few_to_calibrate" not in codes_of(catalog)


def test_a_run_resumes_without_inverting_again(case, run, monkeypatch):
    for name in "read_event", "invert_event":
        monkeypatch.setattr(inverting, name, lambda *_: pytest.fail("it inverted again"))
    again = wl.invert_catalog(
        elastic(case), run.located, run.records, workers=1, run_folder=run.run_folder
    )
    assert again.events == run.catalog.events
    assert subjects(again, "reversed_vertical") == {REVERSED}


def test_a_resumed_run_notices_a_changed_setting(case, run, tmp_path):
    for depth_km in None, 5.5:
        inverter = elastic(case, settings=wl.Settings(fixed_depth_km=depth_km))
        (event,) = wl.invert_catalog(
            inverter, run.located[:1], run.records, workers=1, run_folder=tmp_path
        )
        assert (event.origins[-1].depth == pytest.approx(5500, abs=1)) == bool(depth_km)


def test_an_event_that_is_rejected_or_fails_does_not_stop_the_rest(case, run, calibrated):
    given = run.located[:2].copy()
    for origin in given[0].origins:
        origin.evaluation_status = "rejected"
    unrecorded = case.origins[0].copy()
    unrecorded.time -= 86400
    given.events.insert(1, Event(origins=[unrecorded]))
    catalog = wl.invert_catalog(calibrated, given, run.records, workers=1)
    for n, code in enumerate(["start_rejected", "not_inverted"]):
        assert codes_of(catalog[n]) == {code}
        assert (catalog[n].origins, catalog[n].focal_mechanisms) == (given[n].origins, [])
    assert len(subjects(catalog, "event_outcome")) == 2
    assert_found(catalog[2], case, EVENTS - 2)


@pytest.mark.parametrize("missing", [(), ("depth",), ("depth", "latitude", "longitude")])
def test_a_bulletin_needs_no_picks_and_no_place(case, run, calibrated, missing):
    given = bulletin(case)[-1:]
    for name in missing:
        given[0].origins[0][name] = None
    (event,) = wl.invert_catalog(calibrated, given, run.records, workers=1)
    assert event.resource_id == given[0].resource_id
    assert_found(event, case)


def test_times_alone_will_do_and_too_few_teach_nothing(case, run, tmp_path):
    times, path = [each.time + 0.4 for each in case.origins[:2]], tmp_path / "calibration.csv"
    catalog = wl.invert_catalog(elastic(case), times, run.records, workers=1, save_calibration=path)
    assert "too_few_to_calibrate" in codes_of(catalog)
    assert not path.exists()
    assert len(catalog) == 2
    for n, event in enumerate(catalog):
        assert_found(event, case, n, degrees=25)


def test_noise_in_a_bulletin_is_not_accepted(case, calibrated):
    noise = case.noise[0] + case.noise[1]
    catalog = wl.invert_catalog(calibrated, bulletin(case)[-2:], noise, workers=1)
    for event in catalog:
        results = event.origins[1:] + event.focal_mechanisms + event.magnitudes
        assert not any(map(is_accepted, results))
    assert len(subjects(catalog, "event_outcome")) == 2


def test_a_scalar_locator_is_refused(run, locator):
    with pytest.raises(wl.InputError):
        wl.invert_catalog(locator, run.located, run.records, workers=1)


def test_locate_catalog_takes_an_elastic_locator(case, run, calibrated):
    times = [each.time + 0.4 for each in case.origins[:2]]
    catalog = wl.locate_catalog(
        calibrated, times, client=run.records, time_tolerance=2, workers=1, magnitude=True
    )
    assert len(catalog) == 2
    for n, event in enumerate(catalog):
        assert_found(event, case, n)
        assert [is_waveform_origin(each) for each in event.origins] == [False, True]
        assert {each.magnitude_type for each in event.magnitudes} == {"Mw", "ML"}
        assert apart_km(event.origins[-1], run.catalog[-1 - n].origins[-1]) < 0.3


def test_two_workers_give_what_one_does(case, run):
    catalog = wl.invert_catalog(elastic(case), run.located, run.records, workers=2)
    assert values(catalog) == values(run.catalog)


def test_a_dask_client_gives_the_same(case, run):
    from distributed import Client, LocalCluster

    where = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", **where
        ) as cluster,
        Client(cluster) as client,
    ):
        catalog = wl.invert_catalog(elastic(case), run.located, run.records, executor=client)
    assert values(catalog) == values(run.catalog)
