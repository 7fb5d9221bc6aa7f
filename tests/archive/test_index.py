"""The index reads few headers, trusts no name, notices changes, and mends itself."""

import os
import time
from pathlib import Path

import numpy as np
import pytest
from obspy import Trace, UTCDateTime

from obspy_waveloc.archive import index
from obspy_waveloc.archive.opening import open_archive

FIRST, DAY = UTCDateTime(2019, 12, 1), 86400
LAYOUTS = {
    "sds": "%Y/XX/{0}/VHZ.D/XX.{0}..VHZ.D.%Y.%j",
    "flat": "{0}_%Y%m%dT%H%M%S.ms",
    "by day": "%Y/%m/%d/{0}",
}


def write(path, station, start, length_s=DAY):
    path.parent.mkdir(parents=True, exist_ok=True)
    header = {"network": "XX", "station": station, "channel": "VHZ", "starttime": start}
    Trace(np.arange(length_s // 1000 + 1, dtype="i4"), header | {"delta": 1000}).write(
        path, "MSEED"
    )
    return path


def fill(root, layout="sds", days=110):
    paths = {
        (code, day): write(root / at.strftime(LAYOUTS[layout].format(code)), code, at, DAY - 1000)
        for day, at in enumerate(FIRST + DAY * n for n in range(days))
        for code in "ABC"
    }
    time.sleep(0.05)  # so that the last of them is not taken for still being written
    return paths


@pytest.fixture
def opened(monkeypatch, empty_cache):
    """The files whose headers were read."""
    paths, whole = [], index.parse
    monkeypatch.setattr(index, "parse", lambda path, **k: paths.append(path) or whole(path, **k))
    return paths


def stations_at(root, day):
    at = FIRST + DAY * day
    records = open_archive(root, None).order(at, at + 3600).fetch()
    return "".join(sorted({trace.stats.station for trace in records.content}))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_hour_reads_a_few_days_headers_and_only_once(layout, tmp_path, opened):
    fill(root := tmp_path / "in", layout)
    assert stations_at(root, 30.5) == "ABC"  # the year turns that night
    assert len(opened) <= 3 * 4 + 18
    opened.clear()
    assert (stations_at(root, 30.7), opened) == ("ABC", [])
    archive = open_archive(root, None)
    archive.holdings(FIRST, FIRST + 60)
    assert "files were passed over by the dates in their names" in archive.account.report()[-1]
    assert [len(spans) for spans in archive.holdings(None, None).values()] == [110] * 3
    assert "passed over" not in " ".join(archive.account.report())


def test_new_grown_replaced_and_deleted_files_are_noticed(tmp_path, opened):
    paths = fill(root := tmp_path / "in")
    assert (stations_at(root, 50.5), stations_at(root, 110.2)) == ("ABC", "")
    before = paths["A", 50].stat()
    write(paths["A", 50], "Q", FIRST + 50 * DAY, DAY - 1000)
    os.utime(paths["A", 50], ns=(before.st_atime_ns, before.st_mtime_ns))
    paths["B", 50].unlink()
    write(paths["C", 109], "C", FIRST + 109 * DAY, 2 * DAY)
    write(root / "late" / "no date", "D", FIRST + 50 * DAY)
    assert (stations_at(root, 50.5), stations_at(root, 110.2)) == ("CDQ", "C")


def test_a_logger_that_stayed_in_one_file_for_a_week(tmp_path, opened):
    paths = fill(root := tmp_path / "in")
    for day in range(41, 47):
        paths["B", day].unlink()
    write(paths["B", 40], "B", FIRST + 40 * DAY, 7 * DAY)
    assert stations_at(root, 46.5) == "ABC"


@pytest.mark.parametrize("wrong_days", [0.4, -9, 2000])
def test_names_that_mislead_cost_only_time(wrong_days, tmp_path, opened):
    for day in range(80):
        for code in "ABC":
            name = (FIRST + DAY * (day + wrong_days)).strftime(LAYOUTS["flat"].format(code))
            write(tmp_path / "in" / name, code, FIRST + DAY * day)
    assert stations_at(tmp_path / "in", 40.1) == "ABC"


def test_a_clock_in_1970_does_not_discredit_the_names(tmp_path, opened):
    paths = fill(root := tmp_path / "in")
    with paths["A", 30].open("ab") as file:
        file.write(write(tmp_path / "stray", "A", UTCDateTime(0), 5000).read_bytes())
    assert (stations_at(root, 30.5), len(opened) < 40) == ("ABC", True)


@pytest.mark.parametrize("damage", ["start", "middle", "short"])
def test_a_damaged_index_is_made_anew(damage, tmp_path, opened, empty_cache, caplog):
    fill(root := tmp_path / "in", days=20)
    stations_at(root, 3.5)
    (path,) = empty_cache.glob("index-*.sqlite")
    raw = path.read_bytes()
    broken = {"start": b"?" * 99 + raw[99:], "middle": raw[:4096].ljust(len(raw), b"\x07")}
    path.write_bytes(broken.get(damage, raw[: len(raw) // 2]))
    assert stations_at(root, 3.5) == "ABC"
    assert "is damaged" in caplog.text
    opened.clear()
    assert (stations_at(root, 3.5), opened) == ("ABC", [])


def test_nothing_is_written_into_the_archive_and_no_cache_is_needed(tmp_path, monkeypatch, caplog):
    fill(root := tmp_path / "in", days=2)
    before = {path: path.stat().st_mtime_ns for path in Path(root).rglob("*")}
    (tmp_path / "a file").touch()
    monkeypatch.setenv("OBSPY_WAVELOC_CACHE", str(tmp_path / "a file" / "cache"))
    assert stations_at(root, 1.5) == "ABC"
    assert "Cannot keep the archive's index" in caplog.text
    assert {path: path.stat().st_mtime_ns for path in Path(root).rglob("*")} == before
