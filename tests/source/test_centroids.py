"""Centroids and moment tensors: results, kernels, faulty channels, commands and catalogues."""

import csv
import subprocess
import sys
from dataclasses import replace

import numpy as np
import obspy
import pytest
from obspy.core.event import Event
from obspy.io.quakeml.core import _validate
from scipy.signal import butter, freqs

import obspy_waveloc as wl
from fieldlike import FRAME, SHARED, TIME, comments, miss_km, needs_shared, relative_error
from inversions import tiny
from obspy_waveloc.cli import main
from obspy_waveloc.models import tensors
from obspy_waveloc.signal.spectra import fade
from obspy_waveloc.solvers.elastic.table import Solve
from obspy_waveloc.source.centroid.locator import centroid_setup_of
from obspy_waveloc.source.centroid.stream_to_tensor import locate_centroid
from obspy_waveloc.source.engine.gauss_newton import kernels
from ruptures import as_tensor, broadband_inventory, layers, rupture, six_of

SOLVER = wl.ElasticSolver(layers())
MODEL_CSV = "top_km,vp,vs\n0,5,2.85\n3,6,3.45\n16,6.6,3.8\n34,8,4.5\n"


@pytest.fixture(scope="module")
def exact():
    return rupture("regional", 105, wrong=0, rate=1.0)


@pytest.fixture(scope="module")
def result(exact):
    return wl.CentroidLocator(SOLVER, exact.inventory).run(exact.stream, initial=exact.start)


def locate(case, stream=None, **options):
    locator = wl.CentroidLocator(SOLVER, options.pop("inventory", case.inventory), **options)
    return locator.locate(stream or case.stream, initial=case.start)


def assert_found(event, case, km=0.7, degrees=1.5, size=0.02):
    assert event.preferred_origin().evaluation_status == "preliminary"
    assert miss_km(event.preferred_origin(), case.centroid_km) < km
    assert tensors.kagan_angle_deg(six_of(event), case.tensor) < degrees
    assert event.preferred_magnitude().mag == pytest.approx(
        tensors.moment_magnitude(case.tensor), abs=size
    )


def test_a_source_comes_back_from_a_start_that_is_off(result, exact):
    assert miss_km(exact.start, exact.centroid_km) > 8
    assert_found(result.event, exact)
    assert abs(result.event.preferred_origin().time - TIME) < 0.2
    assert [t.id for t in result.observed] == [t.id for t in result.synthetic]
    found, wanted = (
        np.concatenate([t.data for t in each]) for each in (result.synthetic, result.observed)
    )
    assert relative_error(found, wanted) < 0.1


def test_the_event_is_whole_as_quakeml_and_as_cmtsolution(result, exact, tmp_path):
    result.event.write(tmp_path / "a.xml", "QUAKEML")
    assert _validate(str(tmp_path / "a.xml"))
    (event,) = obspy.read_events(tmp_path / "a.xml")
    mechanism = event.preferred_focal_mechanism()
    assert [each.origin_type for each in event.origins] == ["hypocenter", "centroid"]
    assert mechanism.moment_tensor.derived_origin_id == event.preferred_origin_id
    assert (mechanism.moment_tensor.data_used[0].component_count, exact.start.origin_type) == (
        30,
        None,
    )
    assert mechanism.moment_tensor.double_couple > 0.95
    plane = mechanism.nodal_planes.nodal_plane_2
    assert (
        tensors.kagan_angle_deg(
            tensors.from_plane(plane.strike, plane.dip, plane.rake, 5), exact.tensor
        )
        < 1.5
    )
    assert 0.3 < plane.dip_errors.uncertainty < 5
    azimuth, plunge = np.radians(
        [mechanism.principal_axes.t_axis[name] for name in ("azimuth", "plunge")]
    )
    axis = np.array(
        [np.cos(plunge) * np.cos(azimuth), np.cos(plunge) * np.sin(azimuth), np.sin(plunge)]
    )
    assert axis @ tensors.as_matrix(exact.tensor) @ axis == pytest.approx(
        tensors.scalar_moment(exact.tensor), rel=0.01
    )
    with pytest.warns(UserWarning):  # of the body- and surface-wave magnitudes that it lacks
        result.event.write(str(tmp_path / "a.cmt"), "CMTSOLUTION")
    (again,) = obspy.read_events(tmp_path / "a.cmt")
    assert six_of(again) == pytest.approx(six_of(event), rel=1e-5)
    assert miss_km(again.preferred_origin(), FRAME.position(event.preferred_origin())) < 0.02


def test_a_nordic_file_holds_the_tensor_and_other_formats_say_that_they_cannot(
    result, tmp_path, caplog
):
    wl.write_catalog([result.event] * 2, tmp_path / "s.out", "NORDIC")
    lines = (tmp_path / "s.out").read_text().splitlines()
    assert max(map(len, lines)) == 80
    rows = [line for line in lines if line.startswith(" MT")]
    found = [
        [float(row[n : n + 6]) * 10.0 ** int(row[49:51]) for n in range(3, 39, 7)] for row in rows
    ]
    wanted = tensors.to_spherical(six_of(result.event))
    assert found == pytest.approx(np.array([wanted] * 2), abs=1e-3 * abs(wanted).max())
    with pytest.warns(UserWarning, match="Old or New"):  # it has no picks to tell by
        back = obspy.read_events(tmp_path / "s.out", "NORDIC")[1]
    moment = back.focal_mechanisms[-1].moment_tensor
    assert moment.scalar_moment == pytest.approx(
        tensors.scalar_moment(six_of(result.event)), rel=1e-3
    )
    assert miss_km(back.origins[-1], FRAME.position(result.event.preferred_origin())) < 0.1
    wl.write_catalog(result.event, tmp_path / "a.zmap", "ZMAP")
    assert "mechanisms and moment tensors (1)" in caplog.text


def test_kernels_agree_with_finite_differences_of_direct_solves(exact):
    setup = centroid_setup_of(
        wl.CentroidLocator(SOLVER, exact.inventory, stations=["S00", "S03", "S07"])
    )
    _, fit, receivers, *_ = locate_centroid(setup, exact.stream, exact.start)
    problem, source = fit.problem, np.array([1.0, -2.0, 11.0, 0.0])
    trial = replace(fit.trial, source=source, shifts_s=0 * fit.trial.shifts_s)
    _, by_source = kernels(problem, trial, np.zeros((6, 0)))
    inventory, rate = exact.inventory.select(station="S0[037]"), 1 / np.diff(problem.times_s)[0]

    def records(move):
        origin = problem.frame.origin(*(source + move)[:3], TIME + move[3])
        span = {
            "starttime": TIME + problem.times_s[0],
            "endtime": TIME + problem.times_s[-1],
            "sampling_rate": 5 * rate,
        }
        stream = SOLVER.simulate(
            origin,
            inventory,
            moment_tensor=as_tensor(trial.tensor),
            duration_s=problem.duration_s,
            **span,
        )
        hertz = np.fft.rfftfreq(10 * problem.times_s.size, 0.2 / rate)[1:]
        low, high = (
            butter(4, 2 * np.pi * each, kind, analog=True)
            for each, kind in zip(problem.windows.band_hz, ("high", "low"), strict=True)
        )
        gain = (
            freqs(*low, 2 * np.pi * hertz)[1]
            * freqs(*high, 2 * np.pi * hertz)[1]
            * fade(hertz, rate / 2)
        )
        gain = np.append(0, gain / (2j * np.pi * hertz))
        count = problem.times_s.size
        return {
            t.id: np.fft.irfft(np.fft.rfft(t.data, 10 * count) * gain)[: 5 * count : 5]
            for t in stream
        }

    ids = [each.id for each in receivers]
    found = [*by_source[:, :3].swapaxes(0, 1), by_source[:, 3:].sum(axis=1)]
    for kernel, move in zip(found, 0.1 * np.eye(4), strict=True):
        ahead, behind = records(move), records(-move)
        wanted = np.array([(ahead[each] - behind[each]) / 0.2 for each in ids])
        assert relative_error(kernel * problem.tapers, wanted * problem.tapers) < 0.02


def test_faulty_channels_are_dropped_and_named(exact):
    stream, inventory = exact.stream.copy(), exact.inventory.copy()
    clipped, noisy, flipped, gained, gappy = (
        stream.select(station=f"S0{n}", component="Z")[0] for n in range(5)
    )
    clipped.data = clipped.data.clip(*0.15 * np.abs(clipped.data).max() * np.array([-1, 1]))
    noisy.data += 20 * np.abs(noisy.data).max() * np.random.default_rng(0).normal(size=len(noisy))
    flipped.data, gained.data = -flipped.data, 8 * gained.data
    gappy.data[np.abs(gappy.data).argmax() :][:10] = np.nan
    inventory[0][5][1].response = None
    event = locate(exact, stream, inventory=inventory)
    assert_found(event, exact, km=1)
    reasons = {
        line[11:19]: line[21:].split()[0].strip(":,.")
        for line in comments(event).splitlines()
        if "Dropped" in line
    }
    assert reasons == {
        "S00..HHZ": "clipped",
        "S01..HHZ": "noisy",
        "S02..HHZ": "reversed",
        "S03..HHZ": "mis-gained",
        "S04..HHZ": "a",
        "S05..HHN": "it",
    }


def test_ten_seconds_before_the_origin_are_enough(exact):
    assert_found(locate(exact, exact.stream.slice(TIME - 10)), exact, km=1)


def test_band_depth_epicentre_and_stations_can_be_fixed(exact):
    options = {
        "band_hz": (0.02, 0.05),
        "fixed_depth_km": 12.5,
        "fixed_epicentre": True,
        "stations": ["S0[0-4]"],
    }
    event = locate(exact, tensor="double-couple", **options)
    origin, tensor = event.preferred_origin(), event.focal_mechanisms[0].moment_tensor
    assert FRAME.position(origin) == pytest.approx([*FRAME.position(exact.start)[:2], 12.5])
    assert (origin.depth_type, origin.epicenter_fixed) == ("operator assigned", True)
    data = tensor.data_used[0]
    assert (data.station_count, data.shortest_period, data.longest_period) == (5, 20, 50)
    assert tensor.double_couple == pytest.approx(1)


def test_a_full_tensor_finds_an_explosions_share():
    case = rupture("regional", 101, wrong=0, rate=1.0, tensor=[2, 0, 1, 0.3, 0, 0])
    found = locate(case, tensor="full").focal_mechanisms[0].moment_tensor
    assert found.iso == pytest.approx(tensors.shares(case.tensor)[2], abs=0.05)


@pytest.mark.parametrize(
    ("kind", "tensor", "verdict"),
    [
        ("full", [1, 1, 1, 0, 0, 0], "is significant: an expansion"),
        ("full", [0, 0, 0, 1, 0, 0], "is not significant"),
        ("deviatoric", [-1, -1, 2, 0, 0, 0], "leaves some of its axes free"),
    ],
)
def test_a_source_of_any_type_is_accepted_and_described(kind, tensor, verdict, tmp_path):
    case = rupture("regional", 101, wrong=0, rate=1.0, tensor=tensor)
    result = wl.CentroidLocator(SOLVER, case.inventory, tensor=kind).run(
        case.stream, initial=case.start
    )
    assert result.event.preferred_origin().evaluation_status == "preliminary"
    assert tensors.tensor_angle_deg(six_of(result.event), case.tensor) < 5
    assert verdict in " ".join(each.text for each in result.event.focal_mechanisms[0].comments)
    if "expansion" in verdict:
        (lune,) = [
            a for a in result.plot(tmp_path / "a.png").axes if a.get_title() == "Source type"
        ]
        (star,) = [line for line in lune.lines if line.get_label() == "best"]
        assert star.get_ydata() == pytest.approx([2**0.5], abs=0.06)  # the pole


def test_a_start_50_km_off_still_reaches_the_centroid(exact):
    start = FRAME.origin(-30, 40, 10, exact.start.time)
    event = locate(replace(exact, start=start))
    assert_found(event, exact)
    assert (event.origins[0].latitude, event.origins[0].time) == (start.latitude, start.time)


@pytest.mark.parametrize("factor", [1e7, 1e30, 1e200, 1e-60])
def test_records_of_an_impossible_size_are_refused_with_the_reason(exact, factor):
    stream = exact.stream.copy()
    for trace in stream:
        trace.data = factor * trace.data
    with pytest.raises(wl.WavelocError, match="[Cc]heck (their|its) unit|already corrected"):
        locate(exact, stream)


@pytest.mark.slow
def test_periods_whose_noise_is_unknown_are_not_preferred():
    case = rupture("regional", 105, wrong=0, rate=1.0, loudness=0.004, lead_s=60)
    (data,) = (
        locate(case, case.stream.slice(endtime=TIME + 230))
        .focal_mechanisms[0]
        .moment_tensor.data_used
    )
    assert data.longest_period < 70


@pytest.mark.slow
def test_a_large_rupture_in_a_wrong_model_gets_long_periods():
    case = rupture("large", 103, rate=1.0)
    event = locate(case)
    assert_found(event, case, km=15, degrees=10, size=0.1)
    tensor = event.focal_mechanisms[0].moment_tensor
    assert tensor.data_used[0].shortest_period > 2 * tensor.source_time_function.duration > 10


@pytest.mark.slow
def test_noise_and_scrambled_records_are_never_accepted(exact):
    scrambled = exact.stream.copy()
    for trace, other in zip(scrambled, np.random.default_rng(1).permutation(30), strict=True):
        trace.data = exact.stream[int(other)].data
    for stream in rupture("regional", 105, wrong=0, rate=1.0, loudness=0).stream, scrambled:
        try:
            event = locate(exact, stream)
        except wl.LocationError:
            continue
        parts = (
            event.preferred_origin(),
            event.preferred_magnitude(),
            event.preferred_focal_mechanism(),
        )
        assert {each.evaluation_status for each in parts} == {"rejected"}


@pytest.fixture
def folder(exact, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.csv").write_text(MODEL_CSV)
    exact.inventory.write("stations.xml", "STATIONXML")
    return tmp_path


def test_the_command_finds_what_simulate_wrote_with_no_start(folder, capsys):
    places = {
        f"N{n}": (r * np.sin(n), r * np.cos(n), 0) for n, r in enumerate([12, 30, 18, 34, 25, 38])
    }
    broadband_inventory(places).write("stations.xml", "STATIONXML")
    files = "--inventory stations.xml --model model.csv"
    source = f"--source 38.31 22.02 9 --time {TIME} --before 120 --after 140 --sampling-rate 10 --duration 0.6"
    tensor = "--moment-tensor -1e15 0.2e15 0.8e15 0 -0.5e15 0.4e15"
    assert main(f"simulate {files} {source} {tensor} --response -o in.mseed".split()) == 0
    assert main(f"centroid in.mseed {files} -o a.xml --cmtsolution a.cmt --plot a.png".split()) == 0
    assert "Mw         3.97" in capsys.readouterr().out
    (event,) = obspy.read_events("a.xml")
    assert event.origins[0].arrivals
    assert event.preferred_origin().depth == pytest.approx(9000, abs=300)
    assert six_of(obspy.read_events("a.cmt")[0]) / 1e15 == pytest.approx(
        [0.2, 0.8, -1, -0.4, 0, 0.5], abs=0.03
    )
    assert (folder / "a.png").stat().st_size > 10_000


@pytest.mark.slow
def test_a_catalogue_of_centroids_resumes(folder, exact, result, capsys):
    (folder / "records").mkdir()
    exact.stream.write("records/one.mseed")
    obspy.Catalog([Event(resource_id="smi:local/one", origins=[exact.start])]).write(
        "in.xml", "QUAKEML"
    )
    command = "catalog in.xml --archive records --centroids --inventory stations.xml --model model.csv -o out.xml --csv out.csv"
    assert main([*command.split(), "--workers", "2"]) == 0
    (event,) = obspy.read_events("out.xml")
    assert event.origins[0] == exact.start
    assert len(event.origins) == 2
    assert event.focal_mechanisms[0].triggering_origin_id == exact.start.resource_id
    assert six_of(event) == pytest.approx(six_of(result.event), rel=1e-2)
    (row,) = csv.DictReader((folder / "out.csv").read_text().splitlines())
    assert float(row["mw"]) == round(event.preferred_magnitude().mag, 2)
    capsys.readouterr()
    assert main([*command.split(), "--workers", "1", "--format", "CMTSOLUTION"]) == 0
    assert "1 events were saved by an earlier run" in capsys.readouterr().err
    assert six_of(obspy.read_events("out.xml")[0]) == pytest.approx(six_of(event), rel=1e-5)


@needs_shared
@pytest.mark.slow
def test_the_field_sets_meet_their_limits():
    command = [sys.executable, SHARED / "score_centroids.py", "balzers-2013", "carmel-2008"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "2 of 2 sets meet" in done.stdout, done.stdout + done.stderr


def test_too_short_a_period_is_refused_before_any_solve(monkeypatch):
    case = tiny()
    monkeypatch.setattr(Solve, "build", lambda *_: pytest.fail("it solved"))
    locator = wl.CentroidLocator(wl.ElasticSolver(case.model), case.inventory, band_hz=(2, 6))
    with pytest.raises(wl.InputError, match="time-shift"):
        locator.locate(case.streams[0], initial=case.origins[0])
