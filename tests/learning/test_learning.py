"""Learning a model from records: what comes of it, what is saved, and what it must not claim."""

import logging
import tomllib

import numpy as np
import obspy
import pytest
from obspy.core.event import Event
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    SPEEDS,
    STATIONS,
    TIME,
    arrival_s,
    comments,
    field_records,
    relative,
    three_component_inventory,
)
from networks import deviations
from obspy_waveloc.cli import main
from obspy_waveloc.learning import rounds

pytestmark = pytest.mark.slow

# The ground is 5 to 20 % slower than `fieldlike.MODEL`, and far from the generic one near the top.
TRUE = {phase: each * [0.8, 0.95, 0.95] for phase, each in SPEEDS.items()}
DELAYS_S = {("ALFA", "P"): 0.08, ("ALFA", "S"): 0.14, ("GOLF", "P"): -0.05, ("GOLF", "S"): -0.09}


def records(source_km, number, sideways=0.0):
    """`sideways` is the size of two bodies of slow and fast rock, as a share of the speed."""
    delays_s = dict(DELAYS_S)
    for code, station_km in STATIONS.items():
        ray_km = np.linspace(source_km, station_km, 9)[:, None, :2]
        bodies = np.exp(-((ray_km - [(-4, 3), (4, -3)]) ** 2).sum(axis=-1) / 25).mean(axis=0)
        for phase in "PS":
            late_s = (
                sideways * (bodies[0] - bodies[1]) * arrival_s(phase, station_km, source_km, TRUE)
            )
            delays_s[code, phase] = delays_s.get((code, phase), 0) + late_s
    options = {"time": TIME + 100 * number, "seed": number, "span_s": (-6, 12)}
    return field_records(source_km, speeds=TRUE, delays_s=delays_s, **options)


def teach(sources_km, sideways=0.0, **options):
    stream = sum((records(each, n, sideways) for n, each in enumerate(sources_km)), obspy.Stream())
    events = obspy.Catalog(
        [Event(origins=[FRAME.origin(0, 0, 0, TIME + 100 * n)]) for n in range(len(sources_km))]
    )
    return wl.learn_model(
        unlearned(), events, client=stream, time_tolerance=2, workers=1, **options
    )


def unlearned(model=None):
    solver = wl.FiniteDifferenceSolver(model or wl.generic_model(), wl.Ricker(2.5))
    return wl.WaveformLocator(solver, three_component_inventory())


def scattered(count, seed):
    return np.random.default_rng(seed).uniform([-8, -8, 1], [8, 8, 10], (count, 3))


def trial(locator, sources_km, sideways=0.0):
    """Each new event's miss (km), and that in its own deviations."""
    rows = []
    for n, source_km in enumerate(sources_km, 50):
        origin = locator.locate(records(source_km, n, sideways)).preferred_origin()
        assert origin.evaluation_status == "preliminary"
        miss_km = FRAME.position(origin) - source_km
        rows.append([np.linalg.norm(miss_km), max(deviations(origin, miss_km))])
    return np.transpose(rows)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("learning")


@pytest.fixture(scope="module")
def learned(folder):
    return teach(scattered(20, 0), run_folder=folder / "run")


def test_new_events_come_far_nearer_and_their_errors_hold_before_and_after(learned):
    before, after = (trial(each, scattered(6, 1)) for each in (unlearned(), learned.locator))
    assert np.median(after[0]) < min(0.25, np.median(before[0]) / 3)
    assert before[1].max() < 4 and after[1].max() < 3


def test_changes_of_speed_from_side_to_side_are_corrected_and_saved(tmp_path):
    learned = teach(scattered(30, 0), sideways=0.08)
    assert any("each event's paths are corrected" in each for each in learned.notes)
    learned.write(tmp_path / "model.toml")
    model = wl.read_velocity_model(tmp_path / "model.toml")
    after = trial(unlearned(model), scattered(6, 1), 0.08)
    model.lessons = model.lessons.flat()
    flat = trial(unlearned(model), scattered(6, 1), 0.08)
    assert np.median(after[0]) < 0.7 * np.median(flat[0])
    assert max(after[1].max(), flat[1].max()) < 3.5


def test_the_speeds_and_the_terms_are_the_true_ones(learned):
    assert learned.model.speed_km_s("P", 5) == pytest.approx(TRUE["P"][1], rel=0.02)
    assert learned.model.speed_km_s("S", 5) == pytest.approx(TRUE["S"][1], rel=0.02)
    terms = learned.station_terms
    assert terms["XX", "ALFA", "P"] - terms["XX", "GOLF", "P"] == pytest.approx(0.13, abs=0.05)
    assert any("say little of Vp" in each and "the bottom" in each for each in learned.notes)


def test_the_catalogue_says_what_its_model_is(learned, folder):
    assert len(learned.catalog) == 20 and "learned from 20 events" in comments(learned.catalog[0])
    assert "generic" in comments(unlearned().locate(records((0, 0, 5), 0)))
    learned.catalog.write(folder / "events.xml", format="QUAKEML")
    assert _validate(str(folder / "events.xml"))
    assert len(learned.plot(folder / "model.png").axes) == 7


def test_its_file_gives_the_same_origin_and_errors(learned, folder):
    learned.write(path := folder / "model.toml")
    assert tomllib.loads(path.read_text())["version"] == 1
    stream = records((2, 3, 4), 70)
    ours, theirs = (
        each.locate(stream).origins[0]
        for each in (learned.locator, unlearned(wl.read_velocity_model(path)))
    )
    assert (ours.depth, ours.depth_errors) == (theirs.depth, theirs.depth_errors)
    assert any(each.time_correction for each in theirs.arrivals)
    text = path.read_text()
    for damaged, message in (
        (text[:-900], "damaged"),
        (text.replace("version = 1", "version = 2"), "Update"),
    ):
        path.write_text(damaged)
        with pytest.raises(wl.InputError, match=message):
            wl.read_velocity_model(path)


def test_relative_locations_take_none_of_its_absolute_error(learned):
    offsets_km = [(0, 0, 0), (0.1, 0, 0), (0, 0.1, 0.1)]
    stream = sum((relative(each, n) for n, each in enumerate(offsets_km)), obspy.Stream())
    times = [TIME + 100 * n for n in range(3)]
    plain = unlearned(wl.LayeredModel(learned.model.depth, learned.model.vp, learned.model.vs))
    catalog = wl.locate_catalog(plain, times, client=stream, workers=1)
    ours, theirs = (
        [
            e.preferred_origin().depth_errors.uncertainty
            for e in wl.relocate_catalog(each, catalog, stream, workers=1)
        ]
        for each in (learned.locator, plain)
    )
    assert min(ours) == pytest.approx(min(theirs), rel=0.01) and min(ours) < max(ours)


@pytest.mark.parametrize("format", ["NONLINLOC", "velest"])
def test_other_programs_get_the_same_speeds(learned, folder, format):
    learned.write(folder / format, format)
    depths_km, model = [-0.3, 3.7, 7.1, 25, 150], wl.read_velocity_model(folder / format)
    for phase in "PS":
        expected = learned.model.speed_km_s(phase, depths_km)
        assert model.speed_km_s(phase, depths_km) == pytest.approx(expected, rel=0.01)


def test_a_second_run_measures_nothing_again(learned, folder, monkeypatch):
    monkeypatch.setattr("obspy_waveloc.learning.measuring.locate_event", None)
    stream = sum((records(each, n) for n, each in enumerate(scattered(20, 0))), obspy.Stream())
    events = [
        Event(resource_id=str(each.resource_id), origins=each.origins[:1])
        for each in learned.catalog
    ]
    again = wl.learn_model(
        unlearned(), events, client=stream, time_tolerance=2, workers=1, run_folder=folder / "run"
    )
    assert again.station_terms == learned.station_terms


@pytest.mark.parametrize(
    "sources_km", [scattered(12, 2) / 40 + [4, -3, 5], scattered(5, 3)], ids=["cluster", "five"]
)
def test_one_tight_cluster_or_five_events_give_no_false_confidence(sources_km):
    learned = teach(sources_km)
    _, sigmas = trial(learned.locator, [*scattered(6, 4), sources_km[0] + 0.1])
    assert sigmas.max() < 3 and np.median(sigmas) < 1.5
    assert any("say little" in each for each in learned.notes)


def test_a_model_that_fails_its_check_is_not_handed_back(monkeypatch, caplog):
    def misled(self, proposal, adopt=rounds.Course.adopt):
        terms_s = {key: 0.3 * (-1) ** ord(key[1][0]) for key in proposal.lessons.terms_s}
        lessons = rounds.replace(proposal.lessons, terms_s=terms_s, share=0.05)
        return adopt(self, proposal._replace(lessons=lessons))

    monkeypatch.setattr(rounds.Course, "adopt", misled)
    monkeypatch.setattr(rounds, "_MOST_ROUNDS", 1)
    with caplog.at_level(logging.WARNING):
        learned = teach(scattered(8, 5))
    assert "the starting model is kept" in learned.notes[-1], learned.notes
    assert "the starting model is kept" in caplog.text and not learned.station_terms
    assert learned.model.vp.tolist() == wl.generic_model().vp.tolist()


def test_the_command_goes_from_records_and_stations_alone(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events").mkdir()
    for n, each in enumerate(scattered(6, 6)):
        records(each, n).write(f"events/{n}.mseed", "MSEED")
    three_component_inventory().write("stations.xml", "STATIONXML")
    common = ["--inventory", "stations.xml", "--frequency", "2.5"]
    assert main(["learn", "events", "-o", "model.toml", "--workers", "1", *common]) == 0
    assert "Learned from 6 events" in capsys.readouterr().out
    assert main(["locate", "events/0.mseed", "--model", "model.toml", "-o", "e.xml", *common]) == 0
    assert "learned from 6 events" in comments(obspy.read_events("e.xml")[0])
