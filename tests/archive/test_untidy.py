"""However records are cut, named, nested or served, each command gets the same samples."""

import gzip
import os
import tempfile
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from obspy import Stream, UTCDateTime
from obspy.clients import earthworm, fdsn
from obspy.clients.filesystem import sds
from obspy.core.event import Event

import obspy_waveloc as wl
import servers
from fieldlike import FRAME, MODEL_CSV, TIME, miss_km, three_component_inventory
from obspy_waveloc.archive.opening import open_archive
from obspy_waveloc.archive.sources import one_event, sources_of
from obspy_waveloc.cli import main
from obspy_waveloc.network.stations import StationIndex

STATIONS = StationIndex(three_component_inventory())


def pieces_of(stream, rng):
    """Cut at random, with overlaps and repeats, and in two types."""
    for trace in stream:
        cuts = [0, *np.sort(rng.integers(1, len(trace), rng.integers(4))), len(trace)]
        for first, last in pairwise(cuts):
            first = max(first - rng.choice([0, 0, 1, 150]), 0)
            for _ in range(rng.choice([1, 1, 2]) * (last > first)):
                piece = trace.copy()
                piece.data = trace.data[first:last].astype(rng.choice(["i4", "f4"]))
                piece.stats.starttime += first * trace.stats.delta
                yield piece


def store(stream, root, rng):
    """Write pieces under true, false or no dates, some in linked folders, packed or together."""
    for n, piece in enumerate(pieces_of(stream, rng)):
        day = piece.stats.starttime + 86400 * rng.choice([0, 0, -1, 400])
        folder = root / rng.choice(["", "a [1]/b", "linked", day.strftime("%Y/%j")])
        if folder.name == "linked" and not folder.exists():
            root.mkdir(exist_ok=True)
            folder.symlink_to(tempfile.mkdtemp(dir=root.parent))
        folder.mkdir(parents=True, exist_ok=True)
        kind = rng.choice(["MSEED", "together", "SAC", "gz"])
        path = folder / rng.choice([f"{n}", f".{piece.id}.{n}.{day.strftime('%Y.%j')}", f"é*{n}"])
        piece.write(str(path), "SAC" if kind == "SAC" else "MSEED", reclen=512)
        if kind in ("together", "gz"):
            raw = path.read_bytes()
            path.unlink()
            with (folder / "all" if kind == "together" else Path(f"{path}.gz")).open("ab") as file:
                file.write(raw if kind == "together" else gzip.compress(raw))
    return root


def served(stream, root, rng, stack, kind):
    if kind == "tree":
        return store(stream, root, rng)
    if kind == "files":
        return [
            Path(d, name)
            for d, _, names in os.walk(store(stream, root, rng), followlinks=True)
            for name in names
        ]
    if kind == "sds client":
        return sds.Client(str(store(stream, root, rng)))
    pieces = Stream([*pieces_of(stream, rng)])
    pieces.traces = [pieces[n] for n in rng.permutation(len(pieces))]
    if kind == "wave server":
        return earthworm.Client("127.0.0.1", stack.enter_context(servers.wave_server(pieces)))
    if kind == "centre":
        return fdsn.Client(stack.enter_context(servers.centre(pieces)), _discover_services=False)
    return pieces


def samples(stream):
    return [
        (t.id, round(t.stats.starttime - TIME, 5), t.stats.delta, t.data.tolist()) for t in stream
    ]


def place(catalog):
    (origin,) = (event.preferred_origin() for event in catalog)
    return np.append(FRAME.position(origin), origin.time - TIME)


@pytest.mark.parametrize(
    ("seed", "kind"),
    list(enumerate(["tree", "tree", "files", "sds client", "stream", "wave server", "centre"])),
)
def test_the_same_samples_and_the_same_catalogue(seed, kind, counts, locator, tmp_path):
    rng = np.random.default_rng(seed)
    with ExitStack() as stack:
        records = served(counts, tmp_path / "event", rng, stack, kind)
        archives = [open_archive(each, STATIONS) for each in (records, counts)]
        for first_s, last_s in np.sort(rng.uniform(-40, 29, (3, 2))) + np.array([0, 11]):
            found, wanted = (each.fetch(TIME + first_s, TIME + last_s) for each in archives)
            assert samples(found.content) == samples(wanted.content)
        if kind == "tree":
            whole = samples(archives[1].fetch(TIME - 99, TIME + 99).content)
            assert samples(one_event([str(records)], None, None)[0]) == whole
            assert samples(one_event([str(records)], TIME, None)[0]) == whole
            (by_name,), _ = sources_of([("event", TIME)], tmp_path, STATIONS, None)
            assert samples(by_name.fetch().stream()) == whole
        span = {"starttime": TIME - 5, "endtime": TIME + 5, "workers": 1}
        for run in (
            lambda each: wl.scan_catalog(locator, each, **span),
            lambda each: wl.locate_catalog(locator, [TIME], client=each, workers=1),
        ):
            assert place(run(records)) == pytest.approx(place(run(counts)), abs=1e-4)


def write_sds(stream, root, day=TIME):
    paths = []
    for trace in stream:
        folder = root / str(day.year) / "XX" / trace.stats.station / f"{trace.stats.channel}.D"
        folder.mkdir(parents=True, exist_ok=True)
        paths.append(folder / f"{trace.id}.D.{day.year}.{day.julday:03}")
        trace.write(paths[-1], "MSEED", reclen=512)
    return paths


def runs(locator, root):
    """The origins' station counts and the comments, of a scan and of a catalogue."""
    for catalog in (
        wl.scan_catalog(locator, root, starttime=TIME - 20, endtime=TIME + 20, workers=1),
        wl.locate_catalog(locator, [TIME], client=root, workers=1),
    ):
        used = [event.origins[0].quality.used_station_count for event in catalog]
        yield used, "\n".join(each.text for each in catalog.comments)


def test_all_that_is_not_used_is_named_and_costs_nothing_else(counts, locator, tmp_path):
    stranger = counts[0].copy()
    stranger.stats.station = "ZULU"
    paths = write_sds(
        counts.select(station="[!H]*") + stranger, root := tmp_path / "sds [old]", TIME - 86400
    )
    paths[1].unlink()
    paths[1].symlink_to(tmp_path / "gone")
    paths[4].write_bytes(paths[4].read_bytes()[:-200])
    paths[7].write_bytes(b"")
    (root / "loop").symlink_to(root)
    (root / "up").symlink_to(tmp_path)
    (root / ".trash").mkdir()
    os.mkfifo(root / "pipe")
    counts.select(station="HOTL").write(tmp_path / "beside", "MSEED")
    for used, said in runs(locator, root):
        assert used == [7]
        for words in (
            f"{paths[1].name}: a link to nothing",
            f"{paths[4].name}: damaged, and read only in part",
            f"{paths[7].name}: no readable waveforms",
            ".trash: a hidden folder",
            "pipe: it cannot be opened (not a plain file)",
            "XX.ZULU..HHZ: no coordinates for its station",
            "No records of XX.HOTL at all",
        ):
            assert words in said


def test_the_account_is_by_station_and_time_and_check_gives_it_too(
    counts, locator, tmp_path, capsys, monkeypatch
):
    for trace in counts.select(station="ECHO"):
        trace.trim(TIME - 12)
    stray = counts[0].slice(endtime=TIME - 20).copy()
    stray.stats.starttime = UTCDateTime(0)
    write_sds(counts, root := tmp_path / "sds")
    stray.write(root / "stray", "MSEED")
    catalog = wl.scan_catalog(locator, root, workers=1, plot=tmp_path / "scan.png")
    said = "\n".join(each.text for each in catalog.comments)
    assert len(catalog) == 1
    assert "in 0.0167 hours with records" in said
    assert (
        "too few stations gave usable records (from 1970-01-01T00:00:00 to 1970-01-01T00:00:10)"
        in said
    )
    monkeypatch.chdir(tmp_path)
    Path("model.csv").write_text(MODEL_CSV)
    three_component_inventory().write("stations.xml", "STATIONXML")
    assert main(["check", "sds", "--model", "model.csv", "--inventory", "stations.xml"]) == 0
    out = capsys.readouterr().out
    for text in said, out:
        assert "0.0117 of 0.0117 hours at XX.ECHO" in text
        assert "No records of XX.ECHO from 1970-01-01T00:00:00 to 2024-03-01T11:59:48." in text
    assert "Would use 24 channels" in out


def test_a_name_alone_does_not_make_an_events_folder(counts, locator, tmp_path):
    for trace in counts:
        (folder := tmp_path / trace.stats.station).mkdir(exist_ok=True)
        trace.write(folder / trace.id, "MSEED")
    event = Event(resource_id="smi:local/ECHO", origins=[FRAME.origin(0, 0, 5, TIME)])
    (event,) = wl.locate_catalog(locator, [event], client=tmp_path, workers=1)
    assert miss_km(event.preferred_origin()) < 0.2


def test_a_sac_file_is_cut_by_its_true_rate(counts, tmp_path):
    trace = counts[0]
    trace.data, trace.stats.sampling_rate = np.arange(120 * 3600, dtype="f4"), 120
    trace.write(str(tmp_path / "hour"), "SAC")
    at = trace.stats.starttime + 3500
    (cut,) = open_archive(tmp_path, None).fetch(at, at + 1).content
    assert (cut.stats.starttime, cut.data[0], len(cut)) == (at, 120 * 3500, 120)


def test_a_moved_archive_resumes_and_anothers_files_do_not(counts, locator, tmp_path, caplog):
    def resumed(root):
        caplog.clear()
        with caplog.at_level("INFO", "obspy_waveloc"):
            wl.scan_catalog(locator, root, run_folder=tmp_path / "run", workers=1)
        return "saved by an earlier run; 0 were redone" in caplog.text

    for name, sign in ("one", 1), ("other", -1):
        for trace in counts:
            trace.data = sign * trace.data.astype("f4")
        for path in write_sds(counts, tmp_path / name):
            os.utime(path, (0, 0))
    assert not resumed(tmp_path / "one")
    assert resumed((tmp_path / "one").rename(tmp_path / "moved"))
    assert not resumed(tmp_path / "other")
