"""Relocating a catalogue."""

from types import SimpleNamespace

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL_CSV,
    SOURCE_KM,
    SPEEDS,
    STATIONS,
    TIME,
    arrival_s,
    relative,
    three_component_inventory,
)
from obspy_waveloc.cli import main
from obspy_waveloc.templates.clusters import near_pairs, solve_links
from obspy_waveloc.templates.relocating import name_disputes


def test_pairs_grow_with_the_neighbours_not_with_the_square():
    points_km = np.random.default_rng(0).uniform(0, 1, (2000, 3))
    assert 2000 * 4 / 2 <= len(near_pairs(points_km, 4, 5.0)) <= 2000 * 4
    assert near_pairs(np.array([[0, 0, 0], [0, 0, 0], [9.0, 0, 0]]), 4, 5.0).tolist() == [[0, 1]]


def test_a_wrong_link_is_outvoted_and_centroids_stay():
    truth = np.random.default_rng(1).normal(size=(9, 4))
    pairs = np.array([(a, b) for a in range(6) for b in range(a)] + [(6, 7)])
    changes = truth[pairs[:, 1]] - truth[pairs[:, 0]]
    changes[3, 0] += 0.5
    clusters = solve_links(9, pairs, changes, np.tile(1e-4 * np.eye(4), (len(pairs), 1, 1)))
    for members in slice(6), slice(6, 8), slice(8, 9):
        assert clusters.moves[members] == pytest.approx(
            truth[members] - truth[members].mean(axis=0), abs=0.002
        )
    assert clusters.weights.argmin() == 3


def test_an_event_whose_links_disagree_with_the_rest_is_named():
    rng = np.random.default_rng(1)
    truth, pairs = rng.normal(size=(6, 4)), np.array([(a, b) for a in range(6) for b in range(a)])
    changes = truth[pairs[:, 1]] - truth[pairs[:, 0]]
    changes[pairs[:, 0] == 5] *= 1.3  # the offsets from a misplaced master are distorted
    clusters = solve_links(6, pairs, changes, np.tile(1e-4 * np.eye(4), (len(pairs), 1, 1)))
    (dispute,) = name_disputes([SimpleNamespace(name=f"ev{n}") for n in range(6)], pairs, clusters)
    assert dispute.startswith("ev5 (disputed)")


def test_relocating_a_catalogue(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    offsets_km = np.vstack([rng.uniform(-0.25, 0.25, (5, 3)), (-7, 7, 2)])
    (tmp_path / "events").mkdir()
    catalog = obspy.Catalog()
    for n, offset_km in enumerate(offsets_km):
        relative(offset_km, n).write(f"events/ev{n}.mseed")
        rough = FRAME.origin(
            *SOURCE_KM + offset_km + rng.normal(0, 0.15, 3),
            TIME + 100.0037 * n + rng.normal(0, 0.05),
        )
        catalog.append(obspy.core.event.Event(resource_id=f"smi:local/ev{n}", origins=[rough]))
    catalog.write("in.xml", format="QUAKEML")
    three_component_inventory().write("stations.xml", format="STATIONXML")
    (tmp_path / "model.csv").write_text(MODEL_CSV)
    arguments = [
        "relocate",
        "in.xml",
        "events",
        "--inventory",
        "stations.xml",
        "--model",
        "model.csv",
        "--frequency",
        "2.5",
        "--workers",
        "1",
        "-o",
        "out.xml",
        "--dt-cc",
        "dt.cc",
        "--plot",
        "a.png",
    ]
    assert main(arguments) == 0
    out, error = capsys.readouterr()
    assert "5 of 6 events relocated, by 10 links" in out
    assert "ev5 (unlinked): it has no neighbour" in error
    assert _validate("out.xml")
    after = obspy.read_events("out.xml")
    assert after[5].origins == catalog[5].origins
    old_km, new_km = (np.array([FRAME.position(e.origins[k]) for e in after[:5]]) for k in (0, -1))
    assert new_km.mean(axis=0) == pytest.approx(old_km.mean(axis=0), abs=1e-5)
    assert new_km - new_km.mean(axis=0) == pytest.approx(
        offsets_km[:5] - offsets_km[:5].mean(axis=0), abs=0.025
    )

    lines = [line.split() for line in (tmp_path / "dt.cc").read_text().splitlines()]
    assert sum(words[0] == "#" for words in lines) == 10
    for words in lines:
        if words[0] == "#":
            pair = [int(each) - 1 for each in words[1:3]]
            continue
        first, second = (
            TIME
            + 100.0037 * n
            + arrival_s(words[3], STATIONS[words[0]], SOURCE_KM + offsets_km[n], SPEEDS)
            - after[n].preferred_origin().time
            for n in pair
        )
        assert float(words[1]) == pytest.approx(first - second, abs=0.004)

    assert main(arguments) == 0
    assert "10 pairs were saved by an earlier run" in capsys.readouterr().err


def test_relocation_fetches_each_event_once_and_carries_its_arrivals_over(locator):
    offsets_km = np.random.default_rng(3).uniform(-0.25, 0.25, (4, 3))
    streams = [relative(offset_km, n) for n, offset_km in enumerate(offsets_km)]
    before, asked = obspy.Catalog([locator.locate(each) for each in streams]), []
    before[0].origins[0].depth += 150

    class Client:
        def get_waveforms_bulk(self, rows):
            asked.append(round((rows[0][4] - TIME + 50) // 100))
            return streams[asked[-1]]

    after = wl.relocate_catalog(locator, before, Client(), workers=1)
    assert sorted(asked) == [0, 1, 2, 3]
    old, new = after[0].origins
    assert new.quality.used_phase_count == len(new.arrivals) == len(old.arrivals)
    assert abs(new.depth - old.depth) > 50
    for pick, first, second in zip(after[0].picks, old.arrivals, new.arrivals, strict=True):
        station_km = STATIONS[pick.waveform_id.station_code]
        old_s, new_s = (
            (each.time - TIME) + arrival_s(first.phase, station_km, FRAME.position(each))
            for each in (old, new)
        )
        assert second.pick_id == pick.resource_id
        assert second.time_residual - first.time_residual == pytest.approx(old_s - new_s, abs=0.003)
        range_km = np.hypot(*(FRAME.position(new) - station_km)[:2])
        assert second.distance * 111.195 == pytest.approx(range_km, abs=1e-3)
