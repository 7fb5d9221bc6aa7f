import errno
import io
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import obspy
import pytest
from obspy.core.event import Event

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL_CSV,
    SOURCE_KM,
    TIME,
    field_records,
    miss_km,
    three_component_inventory,
)
from obspy_waveloc.cli import first_run, main
from obspy_waveloc.cli.console import messages
from obspy_waveloc.hypocentre.robust.propagation import propagate

COMMON = ["--inventory", "stations.xml", "--model", "model.csv", "--frequency", "2.5"]
LOCATE = ["locate", "event[1].mseed", *COMMON, "-o", "event.xml"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    field_records().write("event[1].mseed")
    three_component_inventory().write("stations.xml", format="STATIONXML")
    (tmp_path / "model.csv").write_text(MODEL_CSV)
    return tmp_path


def located(path="event.xml"):
    return obspy.read_events(path)[0].preferred_origin()


def test_locate_prints_the_origin_and_writes_both_files(folder, capsys):
    assert main([*LOCATE, "--time", str(TIME), "--time-tolerance", "2", "--plot", "a.pdf"]) == 0
    assert miss_km(located()) < 0.1
    assert "robust" in str(located().method_id)
    assert f"{located().latitude:.5f}" in capsys.readouterr().out
    assert (folder / "a.pdf").read_bytes().startswith(b"%PDF")


def test_what_simulate_writes_locate_finds(folder):
    truth = FRAME.origin(*SOURCE_KM, TIME)
    source = ["--source", str(truth.latitude), str(truth.longitude), "5.2", "--time", str(TIME)]
    assert main(["simulate", *COMMON, *source, "--after", "10", "-o", "event[1].mseed"]) == 0
    assert main(LOCATE) == 0
    assert miss_km(located()) < 0.01


def test_the_demo_finds_its_event(tmp_path, capsys):
    assert main(["demo", "--example", "event", "-o", str(tmp_path / "new")]) == 0
    origin = located(str(tmp_path / "new" / "event.xml"))
    assert (origin.latitude, origin.longitude) == pytest.approx((-38.7163, 179.9108), abs=0.001)
    assert abs(origin.depth - 6010) < min(origin.depth_errors.uncertainty, 600)
    assert "Truth" in capsys.readouterr().out
    assert (tmp_path / "new" / "summary.png").exists()


def test_noise_is_not_located(folder):
    field_records(size=0).write("event[1].mseed")
    assert main(LOCATE) == 1


def strangers(folder):
    FRAME.inventory({"OTHER": (0, 0, 0)}).write("stations.xml", format="STATIONXML")


FAULTS = {
    "No waveform file": lambda folder: (folder / "event[1].mseed").unlink(),
    "Cannot read waveforms": lambda folder: (folder / "event[1].mseed").write_text("notes"),
    "no such file": lambda folder: (folder / "stations.xml").unlink(),
    "Cannot read stations": lambda folder: (folder / "stations.xml").write_text("<a>"),
    "No record matches": strangers,
    "Too few receivers": lambda folder: field_records()[:6].write("event[1].mseed"),
    "Cannot read model.csv": lambda folder: (folder / "model.csv").unlink(),
    "Vp is -4.8": lambda folder: (folder / "model.csv").write_text(
        MODEL_CSV.replace("4.8", "-4.8")
    ),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_input_gets_one_message_and_status_2(folder, capsys, message):
    FAULTS[message](folder)
    before = set(folder.iterdir())
    assert main([*LOCATE, "--quiet", "--plot", "a.png"]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert message in error
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["-o", "nowhere/event.xml"], "folder is missing"),
        (["-o", "stations.xml"], "would replace"),
        (["--plot", "event.xml"], "would replace"),
        (["--plot", "summary.doc"], "Cannot save a figure"),
        (["--time", "teatime"], "not a time"),
        (["--frequency", "0"], "above 0 Hz"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(folder, capsys, extra, message):
    assert main([*LOCATE, *extra]) == 2
    assert message in capsys.readouterr().err
    assert not (folder / "event.xml").exists()


def test_a_full_disk_leaves_earlier_output_whole(folder, monkeypatch, capsys):
    def fill_up(self, file, **_):
        file.write(b"<half")
        raise OSError(errno.ENOSPC, "No space left on device")

    (folder / "event.xml").write_text("earlier")
    before = set(folder.iterdir())
    monkeypatch.setattr(Event, "write", fill_up)
    assert main(LOCATE) == 2
    assert "No space left" in capsys.readouterr().err
    assert ((folder / "event.xml").read_text(), set(folder.iterdir())) == ("earlier", before)


def test_the_process_exits_with_the_status_and_no_traceback(tmp_path):
    command = [sys.executable, "-m", "obspy_waveloc", *LOCATE]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_check_shows_the_plan_and_solves_nothing(folder, capsys, empty_cache):
    stream = field_records()
    stream[0].data[:] = 0
    stream.write("event[1].mseed")
    (folder / "mine.toml").write_text('exclude = ["BRAV"]\nphases = "P"')
    assert (
        main(["check", "event[1].mseed", *COMMON, "--settings", "mine.toml", "--exclude", "HOTL"])
        == 0
    )
    out = capsys.readouterr().out
    assert "Would use 20 channels" in out
    assert "XX.ALFA..HHZ: dead" in out
    assert "XX.HOTL..HHN: excluded" in out
    assert "6 of 6 solves to do" in out
    assert not empty_cache.exists()


def test_cache_builds_lists_and_clears(folder, capsys, empty_cache):
    assert main(["cache", "build", *COMMON]) == 0
    estimate_mb = float(re.search(r"(\d+) MB of disk", capsys.readouterr().err)[1])
    assert sum(path.stat().st_size for path in empty_cache.iterdir()) / 1e6 == pytest.approx(
        estimate_mb, abs=0.6
    )
    assert main([*LOCATE, "--exclude", "CHAR", "FOXT", "ALFA"]) == 0  # the highest, and a corner
    assert "Solving" not in capsys.readouterr().err
    assert main(["cache"]) == 0
    assert capsys.readouterr().out.count("last used") == 6
    (empty_cache / "mine.npy").write_text("not ours")
    assert main(["cache", "clear"]) == 0
    assert list(empty_cache.glob("*.npy")) == [empty_cache / "mine.npy"]


def test_a_library_that_cannot_fit_is_refused_with_advice(folder, capsys, empty_cache, monkeypatch):
    monkeypatch.setenv("OBSPY_WAVELOC_CACHE_GB", "0.001")
    assert main(LOCATE) == 2
    assert "raise OBSPY_WAVELOC_CACHE_GB" in capsys.readouterr().err
    assert not empty_cache.exists()


def test_the_papers_method_runs_from_a_start(folder):
    truth = FRAME.origin(*SOURCE_KM, TIME)
    source = ["--source", str(truth.latitude), str(truth.longitude), "5.2", "--time", str(TIME)]
    assert main(["simulate", *COMMON, *source, "--after", "10", "-o", "event[1].mseed"]) == 0
    assert main([*LOCATE, "--method", "conventional", "--start", "38.282", "22.014", "5.3"]) == 0
    assert miss_km(located()) < 0.03


def test_compiling_is_explained_once(capsys):
    with messages(quiet=False), first_run.compiling(helped=False):
        assert [numba.njit(lambda x: x + 1)(n) for n in range(2)] == [1, 2]
    assert capsys.readouterr().err.count("Compiling") == 1


def test_a_console_that_lacks_a_character_loses_nothing(folder, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", console)
    assert main([*LOCATE, "-o", "Łódź.xml"]) == 0
    console.flush()
    assert rb"Wrote      \u0141" in console.buffer.getvalue()
    assert miss_km(located("Łódź.xml")) < 0.1


def test_the_package_imports_with_nowhere_to_cache(tmp_path):
    copy = tmp_path / "obspy_waveloc"
    shutil.copytree(Path(wl.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    for package in list(copy.rglob("__init__.py")):
        package.with_name("__pycache__").touch()  # a file blocks the folder, for root too
    environment = {"HOME": str(copy / "__pycache__" / "home"), "PYTHONPATH": str(tmp_path)}
    code = "import obspy_waveloc as wl; print(wl.__file__)"
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.startswith(str(copy)), done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, atexit; from obspy_waveloc.cli import main; atexit.register(lambda: print(*sys.modules)); main(['--help'])"
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "scan" in words
    assert not {"numba", "scipy", "obspy", "matplotlib"} & set(words)


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_the_first_runs_helper_compiles_what_a_location_calls(clean):
    before = list(propagate.signatures)
    runpy.run_module("obspy_waveloc.cli.first_run", run_name="__main__")
    assert propagate.signatures == before != []
