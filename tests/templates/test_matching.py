"""Finding events by templates: what is found, what is claimed of it, and what must not be."""

import csv
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import obspy
import pytest
from obspy.core.event import Event, Origin
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from archives import START, Archive
from families import Family, bulletin, magnitude, pair_up
from fieldlike import SHARED, comments, needs_shared
from networks import Network, deviations
from obspy_waveloc.cli import main
from obspy_waveloc.io.origins import match_of
from obspy_waveloc.scan import pieces
from obspy_waveloc.templates import search

NETWORK = Network("local", 3, stations=(7, 7), aperture_km=(20, 20))
PLACES_KM = (1, -2, 5), (-3, 2, 7)


@pytest.fixture(scope="module")
def locator():
    solver = wl.FiniteDifferenceSolver(NETWORK.model, wl.Ricker(2.0))
    return wl.WaveformLocator(solver, NETWORK.inventory)


def swarm(seconds, seed=0):
    archive = Archive(NETWORK, seconds, seed)
    families = [Family(archive, each) for each in PLACES_KM]
    return archive, families, [each.plant(30 + 30 * n, 20) for n, each in enumerate(families)]


def new(catalog):
    return [each for each in catalog if match_of(each)]


def match(locator, given, records, **options):
    return wl.match_catalog(locator, given, records, **{"workers": 1} | options)


@pytest.fixture(scope="module")
def planted(locator):
    """Repeats from well under the noise to over it, one of them in another's coda."""
    archive, families, heads = swarm(1500)
    rng = archive.rng
    repeats = [
        families[n % 2].plant(100 + 55 * n, loudness, rng.normal(0, 0.06, 3))
        for n, loudness in enumerate(np.geomspace(0.6, 8, 24))
    ]
    repeats.append(families[0].plant(100 + 55 * 23 + 5, 3))
    stream, given = archive.stream(), bulletin(heads, 0.01, picks=True)
    return repeats, stream, given, match(locator, given, stream)


def test_a_match_has_the_polarities_of_its_own_records(locator):
    archive, families, heads = swarm(150)
    given = bulletin(heads, 0.01, picks=True)
    families[0].plant(100, 200)
    stream = archive.stream()
    reversed_stream = stream.copy()
    for trace in reversed_stream:  # the templates are reversed too, so the event still matches
        trace.data = -trace.data
    signs = []
    for records in stream, reversed_stream:
        (event,) = new(match(locator, given, records))
        assert all((pick.phase_hint == "P") == bool(pick.onset) for pick in event.picks)
        signs.append([pick.polarity for pick in event.picks if pick.phase_hint == "P"])
    opposite = {"positive": "negative", "negative": "positive", "undecidable": "undecidable"}
    assert signs[1] == [opposite[each] for each in signs[0]]
    assert signs[0].count("undecidable") < len(signs[0]) / 2


def test_each_repeat_is_one_event_where_it_was_and_as_large(planted):
    repeats, _, _, catalog = planted
    found, false = pair_up(repeats, new(catalog))
    assert not false and all(found[3:])
    rows = []
    for repeat, event in zip(repeats[3:], found[3:], strict=True):
        origin, size = event.preferred_origin(), event.preferred_magnitude()
        miss_km = NETWORK.frame.position(origin) - repeat.source_km
        rows.append(
            [np.linalg.norm(miss_km), *deviations(origin, miss_km), size.mag - magnitude(repeat)]
        )
        assert match_of(event).template == f"smi:local/b{repeat.source_km[0] < 0:d}"
        assert abs(rows[-1][-1]) < 2 * size.mag_errors.uncertainty
    misses_km, across, down, sizes = np.transpose(rows)
    assert np.median(misses_km) < 0.06  # the templates themselves lie 0.1 km off
    assert 0.5 < np.mean(across < 1.515) < 0.96 and max(across.max(), down.max()) < 4
    assert abs(np.median(sizes[:6])) < 0.1 and abs(np.median(sizes)) < 0.05


def test_its_picks_are_the_true_arrivals(planted):
    repeat, (event,) = planted[0][20], pair_up(planted[0], new(planted[3]))[0][20:21]
    travel_s, codes = repeat.family.arrivals_s(repeat.source_km), list(NETWORK.stations)
    assert len(event.picks) >= 12
    for pick in event.picks:
        true_s = travel_s["PS".index(pick.phase_hint), codes.index(pick.waveform_id.station_code)]
        assert pick.time - repeat.time == pytest.approx(true_s, abs=0.025)


def test_the_given_events_come_back_and_all_is_valid_quakeml(planted, tmp_path):
    _, _, given, catalog = planted
    assert catalog.events[:2] == given.events and catalog[0] is not given[0]
    catalog.write(tmp_path / "all.xml", format="QUAKEML")
    assert _validate(str(tmp_path / "all.xml"))
    assert len(new(obspy.read_events(tmp_path / "all.xml"))) == len(catalog) - 2


def test_a_bare_bulletin_does_as_well_and_passes_its_errors_on(planted, locator):
    repeats, stream, given, catalog = planted
    places = [np.add(NETWORK.frame.position(each.origins[0]), (0.4, -0.3, 0.5)) for each in given]
    origins = [
        NETWORK.frame.origin(*p, e.origins[0].time + 0.1)
        for p, e in zip(places, given, strict=True)
    ]
    bare = new(match(locator, obspy.Catalog([Event(origins=[each]) for each in origins]), stream))
    found, false = pair_up(repeats, bare)
    assert not false and len(bare) >= len(new(catalog)) - 2 and not found[-1].magnitudes
    origin = found[-1].origins[0]
    assert max(deviations(origin, NETWORK.frame.position(origin) - repeats[-1].source_km)) < 2
    assert "states no errors" in comments(found[-1])


def rows(catalog):
    return [(o.time, o.latitude, o.depth, o.depth_errors) for e in catalog for o in e.origins]


def test_the_result_does_not_depend_on_files_pieces_workers_or_a_stop(
    planted, locator, tmp_path, monkeypatch
):
    _, stream, given, catalog = planted
    for n, cut_s in enumerate([(0, 431.3), (431.3, 1012), (1000, 1500)]):
        stream.slice(*(START + each for each in cut_s)).write(tmp_path / f"{n}.mseed", "MSEED")
    files, folder = sorted(tmp_path.glob("*.mseed")), tmp_path / "run"
    monkeypatch.setattr(pieces, "_SHORT_PIECES", 0)
    with ThreadPoolExecutor(2) as pool:
        assert rows(match(locator, given, files, executor=pool, run_folder=folder)) == rows(catalog)
    monkeypatch.setattr(search, "Scene", None)
    assert rows(match(locator, given, files, run_folder=folder)) == rows(catalog)


def test_an_event_on_the_edge_of_two_blocks_is_given_once(locator, monkeypatch):
    plans, of = [], search.Plan.of
    monkeypatch.setattr(search.Plan, "of", lambda *each: plans.append(of(*each)) or plans[-1])
    archive, families, heads = swarm(2000)
    match(locator, bulletin(heads), archive.stream(), endtime=START + 10)
    edge_s = plans[0].start(plans[0].block_at(START + 300) + 1) - START
    repeat = families[0].plant(edge_s, 3)
    (event,) = new(match(locator, bulletin(heads), archive.stream()))
    assert abs(event.origins[0].time - repeat.time) < 0.1


def test_troubles_and_large_events_give_none(locator):
    archive, families, heads = swarm(1500, 1)
    for at_s in 200, 210.5, 640:
        archive.spike(at_s)
    archive.teleseism(300, 1000)
    archive.plant(450, 5000, (6, 6, 3))
    archive.gap(700, 20)
    archive.gap(760, 0.3, ["N001", "N002", "N005"])
    archive.samples[..., 80_000:81_000] = -80  # filled with zeros
    quiet = archive.samples[2:].copy()
    for at_s in range(900, 1400, 25):  # the template itself, but at two stations alone
        families[0].plant(at_s, 30)
    archive.samples[2:] = quiet
    archive.samples[3, :, 100_000:120_000] *= 300
    assert not new(match(locator, bulletin(heads), archive.stream()))


def test_a_swarm_on_shifted_stations_gives_none_even_from_three(locator):
    archive, families, heads = swarm(1200, 2)
    for at_s in archive.rng.uniform(100, 1150, 100):
        families[0].plant(at_s, 10)
    stream = archive.stream().select(station="N00[012]")
    assert len(new(match(locator, bulletin(heads), stream, endtime=START + 300))) >= 8
    shifted = stream.copy()
    for trace in shifted:
        trace.data = np.roll(trace.data, 31_000 * int(trace.stats.station[-1]))
    assert not new(match(locator, bulletin(heads), shifted, template_records=stream))


def test_noise_gives_no_more_than_the_stated_rate(locator):
    archive, _, heads = swarm(900, 3)
    assert (
        1 <= len(new(match(locator, bulletin(heads), archive.stream(), false_per_day=2400))) <= 25
    )


def test_the_coda_that_a_template_lay_in_is_no_event(locator):
    archive, families, heads = swarm(600, 4)
    heads[1:] = [families[0].plant(100, 300), families[1].plant(105.5, 6)]
    repeat = families[0].plant(300, 300)
    found, false = pair_up(
        [repeat], new(match(locator, bulletin(heads, picks=True), archive.stream()))
    )
    assert found[0] and not false


def test_repeats_of_one_event_make_one_template(locator):
    archive, families, heads = swarm(600, 5)
    heads += [families[n % 2].plant(100 + 30 * n, 5 + n, (0.004 * n, 0, 0)) for n in range(12)]
    heads.append(families[0].plant(500, 20, (0.5, 0, 0)))
    catalog = match(locator, bulletin(heads, picks=True), archive.stream())
    assert "3 served as templates" in catalog.comments[1].text and not new(catalog)


def test_an_event_on_few_arrivals_is_not_located_apart(locator):
    archive, families, heads = swarm(900, 6)
    repeat = families[0].plant(300, 30, (0.1, 0.1, 0))
    stream = archive.stream().select(station="N00[0123]", channel="HHZ")
    only_p = wl.WaveformLocator(
        wl.FiniteDifferenceSolver(NETWORK.model, wl.Ricker(2.0)),
        NETWORK.inventory,
        settings=wl.Settings(phases="P"),
    )
    given = bulletin(heads[:1], picks=True)
    (event,) = new(match(only_p, given, stream))
    origin = event.origins[0]
    assert "cannot be located apart" in comments(event)
    assert origin.latitude == pytest.approx(given[0].origins[0].latitude, abs=1e-7)
    assert max(deviations(origin, NETWORK.frame.position(origin) - repeat.source_km)) < 2.5


def test_events_that_give_no_template_are_kept_and_named(planted, locator):
    _, stream, given, _ = planted
    odd = obspy.Catalog(
        [
            Event(resource_id="smi:local/empty"),
            Event(
                resource_id="smi:local/flat",
                origins=[Origin(time=START + 30, latitude=0, longitude=0)],
            ),
            Event(
                resource_id="smi:local/{late}",
                origins=[NETWORK.frame.origin(0, 0, 5, START + 9000)],
            ),
            Event(
                resource_id="smi:local/far", origins=[NETWORK.frame.origin(900, 0, 5, START + 30)]
            ),
        ]
    )
    for catalog in odd, odd + given:
        result = match(locator, catalog, stream, endtime=START + 90)
        texts = "\n".join(each.text for each in result.comments)
        assert len(result) == len(catalog) and ("Nothing was searched" in texts) == (catalog is odd)
        for words in "empty, flat. It has no accepted", "{late}. It has no records", "far. It lies":
            assert f"No template from {words}" in texts
    assert not match(locator, obspy.Catalog(), stream)
    with pytest.raises(wl.InputError, match="No event was matched"):
        wl.plot_family(result, stream)


def test_the_command_writes_all_and_its_events_can_be_relocated(planted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    repeats, stream, given, _ = planted
    stream.write("all.mseed", "MSEED")
    given.write("given.xml", "QUAKEML")
    NETWORK.inventory.write("stations.xml", "STATIONXML")
    model = np.column_stack([NETWORK.model.depth, NETWORK.model.vp, NETWORK.model.vs])
    np.savetxt("model.csv", model, delimiter=",", header="depth_km,vp,vs", comments="")
    common = [
        "--inventory",
        "stations.xml",
        "--model",
        "model.csv",
        "--frequency",
        "2",
        "--workers",
        "1",
    ]
    outputs = "-o out.xml --csv out.csv --report out.html --plot-family family.png --plot map.png"
    start = ["--starttime", str(START + 1200)]
    assert main(["match", "given.xml", "all.mseed", *common, *outputs.split(), *start]) == 0
    table = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["template"] for row in table] == ["", "", "b0", "b1", "b0", "b1", "b0"]
    assert float(table[2]["ml"]) == pytest.approx(magnitude(repeats[20]), abs=0.1)
    assert (tmp_path / "out.html").read_text().count('"template":"smi') == 5
    assert (tmp_path / "family.png").stat().st_size > 50_000
    relocating = "relocate out.xml all.mseed -o moved.xml --dt-cc dt.cc --max-separation-km 1"
    assert main([*relocating.split(), *common]) == 0
    assert (tmp_path / "dt.cc").read_text().count("#") >= 7


@needs_shared
@pytest.mark.slow
def test_a_real_swarm_from_its_thin_bulletin():
    folder = SHARED / "data/continuous/bardarbunga"
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml"))
    known = obspy.read_events(folder / "reference.xml")
    given = obspy.Catalog([Event(origins=each.origins[:1]) for each in known[::3]])
    catalog = match(locator, given, folder / "continuous")
    times = [each.origins[0].time for each in catalog]
    assert sum(min(abs(e.origins[0].time - t) for t in times) < 1 for e in known) >= 18
    assert min(np.diff(times)) > 0.3
