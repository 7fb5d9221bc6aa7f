import logging
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import filelock
import numpy as np
import pytest

import obspy_waveloc as wl
from fieldlike import FRAME, STATIONS, TIME
from obspy_waveloc.network.stations import StationIndex
from obspy_waveloc.solvers import cache
from obspy_waveloc.solvers.finite_difference import table


@pytest.fixture
def solves(monkeypatch, empty_cache):
    """The station of each solve made so far."""
    made, build = [], table.build_table

    def counted(mesh, station_km, *args, **kwargs):
        made.append(station_km[2])
        return build(mesh, station_km, *args, **kwargs)

    monkeypatch.setattr(table, "build_table", counted)
    return made


def travel_times_s(stations=STATIONS, vp=5.0, frequency_hz=1.0, **options):
    model = wl.LayeredModel([0], [vp])
    solver = wl.FiniteDifferenceSolver(model, wl.Ricker(frequency_hz), **options)
    library = solver.green_library(StationIndex(FRAME.inventory(stations)).all_receivers(TIME))
    return [f.travel_time_s(np.array([[1.0, 2.0, 6.0]]))[0] for f in library.functions.values()]


def test_a_second_solver_needs_no_solve(solves):
    first = travel_times_s()
    assert len(solves) == 3  # stations at one height share a solve
    assert travel_times_s() == first
    assert len(solves) == 3


def test_a_new_station_costs_only_its_own_solve(solves):
    travel_times_s()
    travel_times_s(STATIONS | {"NEW": (1, 1, -0.35)})
    assert solves[3:] == [-0.35]


@pytest.mark.parametrize("change", [{"vp": 5.001}, {"frequency_hz": 1.1}, {"free_surface": True}])
def test_whatever_determines_a_table_changes_its_name(solves, change):
    travel_times_s()
    travel_times_s(**change)
    assert len(solves) == 6


@pytest.mark.parametrize(
    "damage",
    [
        lambda raw: b"",
        lambda raw: raw[: len(raw) // 2],
        lambda raw: raw[:20] + b"(((" + raw[23:],
        lambda raw: raw[:-999] + bytes([raw[-999] ^ 1]) + raw[-998:],
    ],
    ids=["empty", "cut short", "header", "one bit"],
)
def test_a_damaged_table_is_solved_again_with_a_warning(solves, empty_cache, caplog, damage):
    first = travel_times_s()
    victim = min(empty_cache.glob("*.npy"))
    victim.write_bytes(damage(victim.read_bytes()))
    assert travel_times_s() == first
    assert len(solves) == 4
    assert "damaged" in caplog.text


def test_an_unwritable_cache_costs_only_a_warning(empty_cache, caplog):
    empty_cache.write_text("a file where the folder should be")
    assert travel_times_s()[0] == pytest.approx(np.linalg.norm([10.625, 8.94, 6.2]) / 5, abs=0.01)
    assert "OBSPY_WAVELOC_CACHE" in caplog.text


def test_solves_report_progress_by_logging_alone(empty_cache, caplog, capsys):
    with caplog.at_level(logging.INFO, "obspy_waveloc"):
        travel_times_s()
    assert "3 of 3" in caplog.text
    assert capsys.readouterr() == ("", "")


def test_the_tables_used_longest_ago_make_room(solves, empty_cache, monkeypatch):
    travel_times_s()
    size = sum(path.stat().st_size for path in empty_cache.glob("*.npy"))
    monkeypatch.setenv("OBSPY_WAVELOC_CACHE_GB", str(2.2 * size / 1e9))
    for vp in 5.01, 5.0, 5.02, 5.0:
        time.sleep(0.03)  # a file system may keep times no finer
        travel_times_s(vp=vp)
    assert len(solves) == 9
    assert sum(path.stat().st_size for path in empty_cache.glob("*.npy")) <= 2.2 * size


@pytest.mark.slow
def test_a_killed_build_resumes_and_two_builders_agree(empty_cache):
    script = "import solvers.test_cache as t; print(t.travel_times_s({f'S{n}': (n, n % 3 * 4, -n / 9) for n in range(12)}, frequency_hz=5))"

    def start():
        return subprocess.Popen(
            [sys.executable, "-c", script], cwd=Path(__file__).parents[1], stdout=subprocess.PIPE
        )

    with start() as killed:
        while not list(empty_cache.glob("*.npy")):
            assert killed.poll() is None
            time.sleep(0.002)
        killed.kill()
    early = {path: path.stat().st_ino for path in empty_cache.glob("*.npy")}
    assert len(early) < 12
    with start() as first, start() as second:
        assert first.stdout.read() == second.stdout.read() != b""
    assert len(list(empty_cache.glob("*.npy"))) == 12
    assert {path: path.stat().st_ino for path in early} == early


def test_solves_side_by_side_suit_every_threading_layer(empty_cache):
    script = "import solvers.test_cache as t; t.travel_times_s(frequency_hz=5)"
    threads = {"NUMBA_THREADING_LAYER": "workqueue", "NUMBA_NUM_THREADS": "8"}
    subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[1],
        env=os.environ | threads,
        check=True,
    )
    assert len(list(empty_cache.glob("*.npy"))) == 3


def test_a_killed_jobs_lock_is_passed_over_but_a_live_one_is_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FileLock", filelock.SoftFileLock)  # as where there is no flock
    monkeypatch.setattr(cache, "_HEARTBEAT_S", 0.1)
    (tmp_path / "table.lock").write_text("1\nanother-node\n")
    order = []

    def second():
        with cache.claimed(tmp_path / "table.npy"):
            order.append("second")

    with cache.claimed(tmp_path / "table.npy"):
        waiter = threading.Thread(target=second)
        waiter.start()
        waiter.join(1.5)
        order.append("first")
    waiter.join()
    assert order == ["first", "second"]
