"""Whole catalogues: inputs, outputs, resuming, and failures of events, disks and workers."""

import csv
import errno
import logging
import os
import re
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import obspy
import pytest
from obspy.core.event import Event, Magnitude, Pick, WaveformStreamID
from obspy.io.quakeml.core import _validate
from obspy.signal.trigger import coincidence_trigger

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL,
    MODEL_CSV,
    TIME,
    field_records,
    miss_km,
    three_component_inventory,
)
from obspy_waveloc.archive.sources import sources_of
from obspy_waveloc.catalog import locating
from obspy_waveloc.cli import main
from obspy_waveloc.execution import store

SOURCES_KM = np.random.default_rng(4).uniform((-7, -7, 3), (7, 7, 9), (8, 3))
NAMES = ["=a b", "b:<c>", "c", "d", "e", "f", "g", "h"]
TIMES = [TIME + 60 * n for n in range(8)]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("catalog")
    for n, name in enumerate(NAMES):
        (home / "events" / name).mkdir(parents=True)
        field_records(SOURCES_KM[n], time=TIMES[n], seed=n).write(
            home / "events" / name / "w", format="MSEED"
        )
    three_component_inventory().write(home / "stations.xml", format="STATIONXML")
    (home / "model.csv").write_text(MODEL_CSV)
    return home


def command(home, *extra, events="events"):
    inputs = [
        "--inventory",
        home / "stations.xml",
        "--model",
        home / "model.csv",
        "--frequency",
        2.5,
    ]
    return list(map(str, ["catalog", home / events, *inputs, *extra]))


@pytest.fixture(scope="module")
def serial(home, locator):
    return wl.locate_catalog(locator, home / "events", workers=1)


def essence(catalog):
    """All but the times of creation."""
    return [
        (
            str(e.resource_id),
            str(o.resource_id),
            o.time,
            o.latitude,
            o.longitude,
            o.depth,
            [p.time for p in e.picks],
        )
        for e in catalog
        for o in [e.preferred_origin()]
    ]


def assert_all_found(catalog, count=8):
    assert len(catalog) == count
    for event, source_km in zip(catalog, SOURCES_KM, strict=False):
        assert miss_km(event.preferred_origin(), source_km) < 0.2


def test_a_folder_of_events(serial):
    assert_all_found(serial)
    assert [event.event_descriptions[0].text for event in serial] == NAMES


def test_results_do_not_depend_on_the_workers_and_solves_are_shared(home, serial, empty_cache):
    locator = wl.WaveformLocator(
        wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5)), three_component_inventory()
    )
    assert essence(wl.locate_catalog(locator, home / "events", workers=2)) == essence(serial)
    assert len(list(empty_cache.glob("*.npy"))) == 6


def test_the_command_writes_everything_and_names_what_failed(home, serial, tmp_path, capsys):
    (tmp_path / "events").mkdir()
    for name in NAMES[:3]:
        (tmp_path / "events" / name).symlink_to(home / "events" / name)
    (tmp_path / "events" / "broken").mkdir()
    (tmp_path / "events" / "broken" / "w").write_text("not a record")
    (tmp_path / "events" / "empty").mkdir()
    field_records(size=0).write(tmp_path / "events" / "noise.mseed")
    files = {
        flag: tmp_path / name
        for flag, name in [
            ("-o", "all.xml"),
            ("--csv", "all.csv"),
            ("--plot", "a.png"),
            ("--plot-residuals", "b.png"),
        ]
    }
    assert (
        main(command(home, "--workers", 1, *sum(files.items(), ()), events=tmp_path / "events"))
        == 0
    )
    out, error = capsys.readouterr()
    assert "3 located" in out
    assert "broken (failed): None of its 1 file(s)" in error
    assert "empty (failed)" in error
    assert "noise.mseed (" in error
    assert _validate(str(files["-o"]))
    assert essence(obspy.read_events(files["-o"]))[:3] == essence(serial)[:3]
    rows = list(csv.DictReader(files["--csv"].open()))
    assert [row["event"] for row in rows] == [
        "'=a b",
        "b:<c>",
        "broken",
        "c",
        "empty",
        "noise.mseed",
    ]
    assert float(rows[3]["depth_km"]) == pytest.approx(SOURCES_KM[2, 2], abs=0.2)
    assert all(path.stat().st_size for path in files.values())


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    root = tmp_path_factory.mktemp("sds")
    parts = [
        field_records(SOURCES_KM[n], time=TIMES[n], seed=n, span_s=(-30, 30), noise=0.04)
        for n in range(3)
    ]
    stream = sum(parts, obspy.Stream())
    for number, trace in enumerate(parts[0]):
        trace.data = np.concatenate([part[number].data[: len(parts[0][number])] for part in parts])
        folder = root / "2024" / "XX" / trace.stats.station / f"{trace.stats.channel}.D"
        folder.mkdir(parents=True)
        trace.write(folder / f"{trace.id}.D.2024.061", format="MSEED")
    return root, stream[: len(parts[0])]


def test_rough_times_from_a_table_with_an_sds_archive(locator, archive, tmp_path):
    rows = [f"ev{n};{(TIMES[n] + 1.5).strftime('%Y-%m-%d %H:%M:%S')}" for n in range(3)]
    (tmp_path / "times.csv").write_text(
        "\n".join(["Event;Origin time", *rows, "late;2025-01-01T00:00:00"])
    )
    catalog = wl.locate_catalog(locator, tmp_path / "times.csv", client=archive[0], workers=1)
    assert_all_found(catalog, 3)
    assert catalog.comments[1].text.startswith("late (failed): No records")


def test_triggers_with_any_client(locator, archive):
    class Client:
        def get_waveforms(self, network, station, location, channel, starttime, endtime):
            if station == "ECHO":
                raise RuntimeError("No data available")
            return archive[1].select(station=station).slice(starttime, endtime)

    filtered = archive[1].select(channel="HHZ").copy().detrend().filter("highpass", freq=5)
    triggers = coincidence_trigger("recstalta", 6, 1, filtered, 6, sta=0.3, lta=8)
    assert_all_found(wl.locate_catalog(locator, triggers, client=Client(), workers=1), 3)


def test_an_input_event_keeps_all_it_had(home, archive, tmp_path):
    pick = Pick(time=TIME + 1, waveform_id=WaveformStreamID("XX", "GOLF"), phase_hint="P")
    given = Event(
        origins=[FRAME.origin(0, 0, 10, TIME + 1)], picks=[pick], magnitudes=[Magnitude(mag=2.1)]
    )
    given.extra = {"mine": {"value": "kept", "namespace": "http://example.org/x"}}
    lost = Event(origins=[FRAME.origin(0, 0, 10, TIME + 9e5)])
    obspy.Catalog([given, lost]).write(tmp_path / "in.xml", format="QUAKEML")
    assert (
        main(
            command(
                home,
                "--archive",
                archive[0],
                "--workers",
                1,
                "-o",
                tmp_path / "out.xml",
                events=tmp_path / "in.xml",
            )
        )
        == 0
    )
    event, other = obspy.read_events(tmp_path / "out.xml")
    assert (event.resource_id, event.picks[0], event.magnitudes, event.origins[0]) == (
        given.resource_id,
        pick,
        given.magnitudes,
        given.origins[0],
    )
    assert event.extra.mine.value == "kept"
    assert miss_km(event.preferred_origin(), SOURCES_KM[0]) < 0.2
    assert (other.origins, other.comments[0].text[:11]) == (lost.origins, "Not located")


@pytest.fixture
def calls(monkeypatch):
    """The name of each event located so far."""
    names, locate = [], locating._locate
    monkeypatch.setattr(
        locating,
        "_locate",
        lambda locator, name, *rest, scale: (
            names.append(name) or locate(locator, name, *rest, scale)
        ),
    )
    return names


def test_only_what_changed_is_redone(solver, locator, tmp_path, calls, caplog):
    (tmp_path / "in").mkdir()
    for name in "ab":
        field_records().write(tmp_path / "in" / name, format="MSEED")

    def redone(locator):
        calls.clear()
        wl.locate_catalog(locator, tmp_path / "in", run_folder=tmp_path / "run", workers=1)
        return "".join(calls)

    assert [redone(locator), redone(wl.WaveformLocator(solver, three_component_inventory()))] == [
        "ab",
        "",
    ]
    field_records(seed=1).write(tmp_path / "in" / "b", format="MSEED")
    with caplog.at_level(logging.INFO, "obspy_waveloc"):
        assert redone(locator) == "b"
    assert "1 were redone" in caplog.text
    moved = three_component_inventory()
    moved[0][0][0].latitude = 38.2324
    assert redone(wl.WaveformLocator(solver, moved)) == "ab"
    assert (
        redone(
            wl.WaveformLocator(
                solver, three_component_inventory(), settings=wl.Settings(phases="P")
            )
        )
        == "ab"
    )
    assert (
        redone(
            wl.WaveformLocator(
                solver, three_component_inventory(), station_terms={("XX", "GOLF", "P"): 0.01}
            )
        )
        == "ab"
    )
    assert (
        redone(
            wl.WaveformLocator(
                wl.FiniteDifferenceSolver(MODEL, wl.Ricker(1)), three_component_inventory()
            )
        )
        == "ab"
    )


def saved(folder):
    try:
        with closing(
            sqlite3.connect(f"file:{folder / 'results.sqlite'}?mode=rw", uri=True)
        ) as connection:
            return connection.execute("SELECT count(*) FROM results").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_after_a_kill_the_same_command_resumes(home, serial, tmp_path, calls):
    arguments = command(home, "--workers", 1, "-o", tmp_path / "all.xml")
    process = subprocess.Popen([sys.executable, "-m", "obspy_waveloc", *arguments])
    wait_for(lambda: saved(tmp_path / "all.xml.run") >= 2)
    process.kill()
    process.wait()
    kept = saved(tmp_path / "all.xml.run")
    assert not (tmp_path / "all.xml").exists()
    assert main(arguments) == 0
    assert calls == NAMES[kept:]
    assert essence(obspy.read_events(tmp_path / "all.xml")) == essence(serial)


def test_a_full_disk_loses_nothing(home, serial, tmp_path, monkeypatch, calls, capsys):
    arguments, put = command(home, "--workers", 1, "-o", tmp_path / "all.xml"), store.Store.put

    def fill_up(self, key, name, result):
        if name == "d":  # SQLite's own limit fails a write as a full disk does
            self._connection.execute("PRAGMA max_page_count = 1")
            result = result | {"padding": os.urandom(9000).hex()}
        put(self, key, name, result)

    def no_room(self, file):
        file.write(b"<half")
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "all.xml").write_text("earlier")
    for owner, name, fault in (
        (store.Store, "put", fill_up),
        (locating.Run, "write_quakeml", no_room),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, fault)
            assert main(arguments) == 2
        assert (tmp_path / "all.xml").read_text() == "earlier"
    assert "disk is full" in capsys.readouterr().err
    assert main(arguments) == 0
    assert calls == [*NAMES[:4], *NAMES[3:]]
    assert essence(obspy.read_events(tmp_path / "all.xml")) == essence(serial)


@pytest.mark.slow
def test_an_event_that_kills_its_worker_harms_no_other(home, solver, serial):
    class Deadly(wl.WaveformLocator):
        def locate(self, stream, **window):
            if abs(stream[0].stats.starttime - TIMES[7]) < 20:
                os._exit(1)
            return super().locate(stream, **window)

    catalog = wl.locate_catalog(
        Deadly(solver, three_component_inventory()), home / "events", workers=2
    )
    assert essence(catalog) == essence(serial)[:7]
    assert catalog.comments[1].text.startswith("h (failed): RuntimeError: its worker died")


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(home, serial, tmp_path, empty_cache):
    from distributed import Client, LocalCluster

    where = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **where
        ) as cluster,
        Client(cluster) as client,
    ):
        victim, killed_at = min(client.run(os.getpid).values()), []

        def kill():
            wait_for(lambda: saved(tmp_path / "all.xml.run") >= 1)
            os.kill(victim, signal.SIGKILL)
            killed_at.append(saved(tmp_path / "all.xml.run"))

        killer = threading.Thread(target=kill)
        killer.start()
        assert (
            main(
                command(home, "--scheduler", cluster.scheduler_address, "-o", tmp_path / "all.xml")
            )
            == 0
        )
        killer.join()
    assert killed_at[0] < 8
    assert essence(obspy.read_events(tmp_path / "all.xml")) == essence(serial)
    assert len(list(empty_cache.glob("*.npy"))) == 6


def test_planted_station_delays_are_recovered(solver, tmp_path):
    planted = {
        ("ALFA", "P"): 0.10,
        ("ALFA", "S"): 0.17,
        ("GOLF", "P"): -0.06,
        ("GOLF", "S"): -0.10,
        ("DELT", "S"): 0.08,
    }
    sources_km = np.random.default_rng(5).uniform((-10, -10, 2.5), (10, 10, 12), (20, 3))
    streams = [field_records(at, delays_s=planted, seed=n) for n, at in enumerate(sources_km)]
    terms, misses_km = None, []
    for _ in range(3):
        locator = wl.WaveformLocator(solver, three_component_inventory(), station_terms=terms)
        catalog = [locator.locate(each, time=TIME, time_tolerance=1) for each in streams]
        misses_km.append(
            np.median(
                [
                    miss_km(e.preferred_origin(), at)
                    for e, at in zip(catalog, sources_km, strict=True)
                ]
            )
        )
        applied, terms = terms, wl.StationTerms.estimate(catalog)
    errors_s = np.array([delay_s - planted.get(key[1:], 0) for key, delay_s in terms.items()])
    assert errors_s.size == 16
    assert np.abs(errors_s - errors_s.mean()).max() < 0.02  # a common delay is the origin time's
    assert misses_km[-1] < misses_km[0] / 2
    assert catalog[0].preferred_origin().arrivals[0].time_correction == applied["XX", "ALFA", "S"]
    odd = wl.StationTerms({**terms, ("", "=A,B", "P"): -0.25})
    odd.write(tmp_path / "terms.csv")
    assert wl.StationTerms.read(tmp_path / "terms.csv") == odd


def test_terms_come_from_an_only_origin_that_is_not_marked_preferred(serial):
    unmarked = serial.copy()
    for event in unmarked:
        event.preferred_origin_id = None
    assert wl.StationTerms.estimate(unmarked) == wl.StationTerms.estimate(serial)


def test_the_command_fits_terms_and_applies_them(home, tmp_path):
    terms = tmp_path / "terms.csv"
    assert (
        main(
            command(
                home,
                "--workers",
                1,
                "--fit-terms",
                terms,
                "--term-iterations",
                1,
                "-o",
                tmp_path / "a.xml",
            )
        )
        == 0
    )
    arrivals = obspy.read_events(tmp_path / "a.xml")[0].preferred_origin().arrivals
    assert sorted(each.time_correction for each in arrivals) == sorted(
        wl.StationTerms.read(terms).values()
    )


def test_formats_from_a_later_release_are_refused(locator, home, tmp_path):
    with closing(sqlite3.connect(tmp_path / "results.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 2")
    with pytest.raises(wl.InputError, match="later release"):
        wl.locate_catalog(locator, home / "events", run_folder=tmp_path)
    (tmp_path / "terms.csv").write_text("# obspy-waveloc station terms, version 2\n")
    with pytest.raises(wl.InputError, match="Update"):
        wl.StationTerms.read(tmp_path / "terms.csv")


def test_names_in_a_table_of_times_stay_as_typed(tmp_path, caplog):
    table = tmp_path / "times.csv"
    table.write_text("event;time\nSéisme № 2;2024/03/01 12:00:00,25\n", encoding="utf-8")
    assert [(each.name, each.time) for each in sources_of(table, tmp_path, None, 1)[0]] == [
        ("Séisme № 2", TIME)
    ]
    assert not caplog.text
    table.write_text("event,time\n地震,2024-03-01T12:00:00\n", encoding="gbk")
    sources_of(table, tmp_path, None, 1)
    assert "save it as UTF-8" in caplog.text


def test_terms_that_are_doubled_or_match_no_station_are_named(solver, tmp_path, caplog):
    inventory = three_component_inventory()
    terms = {(inventory[0].code, "ALFA", "P"): 0.1, ("xx", "BRAV", "P"): 0.1}
    wl.WaveformLocator(solver, inventory, station_terms=terms)
    assert "terms for xx.BRAV match no station" in caplog.text
    (tmp_path / "terms.csv").write_text("network,station,phase,delay_s\nXX,A,P,0.1\nXX,A,p,0.2\n")
    with pytest.raises(wl.InputError, match="twice"):
        wl.StationTerms.read(tmp_path / "terms.csv")


def test_records_that_give_one_event_twice_are_named(locator, tmp_path, serial):
    for name, at in ("a", TIME), ("b", TIME + 1), ("c", TIME):
        field_records(time=at, seed=ord(name)).write(tmp_path / name, format="MSEED")
    for keep, count, word in (False, 2, "merged"), (True, 3, "doubled"):
        catalog = wl.locate_catalog(locator, tmp_path, workers=1, keep_doubles=keep)
        assert len(catalog) == count
        assert re.match(rf"[ac] \({word}\): the same origin as [ac]", catalog.comments[1].text)
    assert [each.text.split()[1] for each in serial.comments] == ["located,", "0.498"]


def test_a_record_that_gives_the_event_of_another_is_asked_for_its_own(locator, tmp_path):
    whole = field_records(time=TIME, span_s=(-22, 42), size=3.0)
    earlier = field_records(time=TIME - 12, span_s=(-10, 55), seed=1, size=0.3)
    for trace, weak in zip(whole, earlier, strict=True):
        trace.data = trace.data + weak.data[: len(trace)]
    for name, own in ("weak", TIME - 12), ("strong", TIME), ("copy", TIME + 0.5):
        whole.slice(own - 10, own + 30).write(tmp_path / name, format="MSEED")
    catalog = wl.locate_catalog(locator, tmp_path, workers=1)
    times = {e.event_descriptions[0].text: e.preferred_origin().time - TIME for e in catalog}
    assert times.pop("weak") == pytest.approx(-12, abs=0.1)
    assert list(times.values()) == pytest.approx([0], abs=0.1)
    kept = wl.locate_catalog(locator, tmp_path, workers=1, keep_doubles=True)
    assert [e.preferred_origin().time - TIME for e in kept] == pytest.approx([0] * 3, abs=0.1)


def test_threads_never_read_miniseed_at_once(home, locator, monkeypatch):
    inside, counts, read = [], [], obspy.read

    def slow_read(*arguments):
        inside.append(1)
        time.sleep(0.05)
        counts.append(len(inside))
        inside.pop()
        return read(*arguments)

    monkeypatch.setattr(obspy, "read", slow_read)
    with ThreadPoolExecutor(4) as executor:
        assert_all_found(wl.locate_catalog(locator, home / "events", executor=executor))
    assert counts == [1] * 8


@pytest.mark.parametrize("whole", [False, True])
def test_a_damaged_run_folder_is_done_again(locator, tmp_path, caplog, whole):
    (tmp_path / "in").mkdir()
    field_records().write(tmp_path / "in" / "a", format="MSEED")
    options = {"run_folder": tmp_path / "run", "workers": 1}
    before = wl.locate_catalog(locator, tmp_path / "in", **options)
    with closing(sqlite3.connect(path := tmp_path / "run" / "results.sqlite")) as db, db:
        db.execute("UPDATE results SET result = x'0102'")
    if whole:
        path.write_bytes(path.read_bytes()[:5000])
    assert essence(wl.locate_catalog(locator, tmp_path / "in", **options)) == essence(before)
    assert "damaged" in caplog.text
    assert len(list(path.parent.glob("*.damaged-*"))) == whole
