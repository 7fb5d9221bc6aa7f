"""What a release offered and stored still works. `record.py` wrote each folder, at its commit."""

import io
import json
import shutil
import sqlite3
from contextlib import closing
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import obspy
import pytest
import record

import obspy_waveloc as wl
from obspy_waveloc.execution.store import open_store
from obspy_waveloc.solvers.finite_difference import table

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# Defaults that were changed on purpose, from and to. With no --method, the solver chooses it, and
# the default solver still chooses robust.
NEW_DEFAULTS = {
    ("obspy-waveloc locate --method", "robust"): None,
    ("obspy-waveloc catalog --method", "robust"): None,
    ("obspy-waveloc demo --example", "event"): "source",
}


def test_every_name_and_argument_is_kept(release):
    now = record.names()
    for name, before in json.loads((release / "names.json").read_text()).items():
        assert name in now
        for place, (argument, kind, default) in enumerate(before):
            same = now[name][place : place + 1] if kind != "KEYWORD_ONLY" else now[name]
            (match,) = [each for each in same if each[0] == argument]
            assert match[1] in (kind, "POSITIONAL_OR_KEYWORD"), (name, argument)
            assert default in (None, match[2]), (name, argument)
        new = [each for each in now[name] if each[0] not in [old[0] for old in before]]
        assert [each for each in new if each[2] is None] == [], name


def test_every_command_and_flag_is_kept(release):
    now, before = record.flags(), json.loads((release / "flags.json").read_text())
    for flag, old in before.items():
        default = NEW_DEFAULTS.get((flag, str(old["default"])), old["default"])
        assert (now[flag]["nargs"], now[flag]["default"]) == (old["nargs"], default), flag
        assert now[flag]["required"] <= old["required"], flag
        assert not now[flag]["choices"] or set(old["choices"]) <= set(now[flag]["choices"]), flag
    commands = {flag.rpartition(" ")[0] for flag in before}
    added = [flag for flag in now.keys() - before if flag.rpartition(" ")[0] in commands]
    assert [flag for flag in added if now[flag]["required"]] == []
    (script,) = entry_points(group="console_scripts", name="obspy-waveloc")
    assert script.value == "obspy_waveloc.cli:main"
    assert script.load() is record.cli.main


def test_settings_and_station_terms_read_whole(release):
    assert wl.Settings.read(release / "settings.toml") == wl.Settings(**record.SETTINGS)
    assert dict(wl.StationTerms.read(release / "terms.csv")) == record.TERMS


def test_a_cached_table_is_used_without_a_solve(release, empty_cache, monkeypatch):
    shutil.copytree(release / "cache", empty_cache)
    monkeypatch.setattr(table, "build_table", lambda *_: pytest.fail("it solved again"))
    receivers = record.receivers()
    library = record.tabulating_solver().green_library(receivers)
    point_km = library.frame.position(record.ORIGIN)[None]
    distance_km = np.linalg.norm(record.FRAME.position(record.ORIGIN) - record.PLACES["A"])
    (time_s,) = library.functions[receivers[0], "P"].travel_time_s(point_km)
    assert time_s == pytest.approx(distance_km / 5, rel=0.01)


def test_a_run_folder_opens_and_keeps_its_results(release, tmp_path):
    folder = shutil.copytree(release / "run", tmp_path / "run")
    with closing(sqlite3.connect(folder / "results.sqlite")) as connection:
        ((key,),) = connection.execute("SELECT key FROM results")
    (again,) = record.locate_into(folder)
    with open_store(folder) as store:
        (saved,) = obspy.read_events(io.BytesIO(store[key]["quakeml"].encode()))
    for event in saved, again:
        assert event.origins[0].depth == pytest.approx(record.ORIGIN.depth, abs=10)
