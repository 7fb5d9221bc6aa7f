"""The paper's methods as they are by default: under an area, in counts, in noise, and honest."""

import pickle
from functools import partial
from unittest.mock import patch

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate

import obspy_waveloc as wl
from areal import ArealNetwork, in_counts
from fieldlike import (
    FRAME,
    TIME,
    comments,
    field_records,
    miss_km,
    ray_time_s,
    three_component_inventory,
)
from networks import deviations
from obspy_waveloc.cli import main
from obspy_waveloc.hypocentre.paper import ablation, safeguarded
from obspy_waveloc.hypocentre.paper import method as paper_method
from obspy_waveloc.hypocentre.paper.ablation import Ablation
from obspy_waveloc.hypocentre.paper.safeguarded import Variant
from obspy_waveloc.io.extras import extra_number

METHODS = "time-shift", "conventional"
NETWORK = ArealNetwork(0)  # 20 stations over a jump at 21 km
SOURCE_KM, FAR_KM = np.array([30.0, 28.0, 16.0]), (-30, -25, 28)
UNIFORM = wl.AnalyticSolver(5.5, NETWORK.wavelet, frame=FRAME)


@pytest.fixture(scope="module")
def exact():
    return NETWORK.records(SOURCE_KM)


def run(stream, method="time-shift", start_km=None, settings=None, **arguments):
    start_km = start_km or (FAR_KM if method == "time-shift" else SOURCE_KM + 0.15)
    locator = wl.WaveformLocator(
        NETWORK.solver, NETWORK.inventory, method=method, settings=settings
    )
    return locator.run(stream, initial=FRAME.origin(*start_km, TIME), **arguments)


def accepted(location):
    origin = location.event.preferred_origin()
    assert origin.evaluation_status == "preliminary", comments(location.event)
    return origin


def uniform_records(inventory, source_km):
    span = {"starttime": TIME - 5, "endtime": TIME + 20, "sampling_rate": 100}
    return UNIFORM.simulate(FRAME.origin(*source_km, TIME), inventory, **span)


@pytest.mark.parametrize(("noise", "limit_km"), [(0, 0.02), (0.1, 0.15), (0.3, 0.5)])
def test_starts_anywhere_under_an_area_converge_within_their_errors(exact, noise, limit_km):
    rng = np.random.default_rng(1)
    for start_km in rng.uniform((-40, -40, 0), (40, 40, 35), (6, 3)):
        location = run(in_counts(exact, noise, rng) if noise else exact, start_km=tuple(start_km))
        origin = accepted(location)
        assert miss_km(origin, SOURCE_KM) < limit_km
        assert max(deviations(origin, FRAME.position(origin) - SOURCE_KM)) < 3.5
        assert origin.depth_errors.uncertainty < 1e3 * max(limit_km, 0.05)
        assert FRAME.position(location.history[0]) == pytest.approx(start_km, abs=1e-3)
        assert {len(each.receivers) for each in location.history[:-1]} == {6}


def test_the_ablation_is_that_of_the_events_own_run_and_leaves_it_unchanged(exact, monkeypatch):
    stream = in_counts(exact, 0.1, np.random.default_rng(2))
    whole = run(stream)
    whole_km = FRAME.position(accepted(whole))
    monkeypatch.setattr(paper_method, "ablate", lambda *_: Ablation(0, ()))
    assert run(stream).history == whole.history

    def ablated(variant):
        with monkeypatch.context() as context:
            context.setattr(
                safeguarded, "time_shift", partial(safeguarded.time_shift, variant=variant)
            )
            location = run(stream)
        distance_km = miss_km(location.event.origins[0], whole_km)
        steps = len(location.history) - 1
        assert f"stopped {distance_km:.3f} km from this origin after {steps}." in comments(
            whole.event
        )
        stated = partial(extra_number, accepted(whole))
        assert stated(f"{variant.value}_steps") == steps
        assert stated(f"{variant.value}_distance_km") == pytest.approx(distance_km, abs=1e-4)
        return distance_km, {each.stage for each in location.history}

    distance_km, stages = ablated(Variant.WITHOUT_PAPER_STEP)
    assert distance_km < 0.02
    assert stages == {"shift"}
    assert ablated(Variant.WITHOUT_FALLBACK)[0] > 1
    assert "waveform" in {each.stage for each in whole.history}
    assert f"the iteration took {len(whole.history) - 1} step" in comments(whole.event)


def test_an_ablated_run_that_fails_has_no_distance(exact):
    steps = len(run(exact).history) - 1
    with patch.object(ablation, "time_shift", side_effect=wl.DivergenceError("It diverges.")):
        location = run(exact)
    assert len(location.history) - 1 == steps
    assert miss_km(accepted(location), SOURCE_KM) < 0.02
    assert "Without the fallback step, it failed" in comments(location.event)
    assert extra_number(accepted(location), "without_fallback_distance_km") is None


def microseism(trace, n):
    return trace.data + 10 * trace.data.max() * np.sin(1.2 * trace.times() + n)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "change",
    [
        lambda trace, n: 2 * trace.data,
        lambda trace, n: trace.data * (-3.0) ** (n - 10),
        lambda trace, n: np.rint(200 * trace.data / trace.data.max() + 5000).astype(np.int16),
        microseism,
    ],
    ids=["doubled", "gains and signs", "few counts", "microseism"],
)
def test_the_records_size_does_not_matter(exact, method, change):
    stream = exact.copy()
    for n, trace in enumerate(stream):
        trace.data = change(trace, n)
    assert miss_km(accepted(run(stream, method)), SOURCE_KM) < 0.05


def test_to_the_letter_a_wrong_size_stays_inside_the_errors(exact):
    stream = exact.copy()
    for trace in stream:
        trace.data = 1.2 * trace.data
    location = run(stream, start_km=tuple(SOURCE_KM + 0.1), settings=wl.Settings(literal=True))
    origin = accepted(location)
    assert miss_km(origin, SOURCE_KM) > 0.02
    assert max(deviations(origin, FRAME.position(origin) - SOURCE_KM)) < 2


@pytest.mark.parametrize("method", METHODS)
def test_every_receiver_is_picked_on_its_first_arrival(exact, method):
    event, (top, _, lower) = run(exact, method).event, NETWORK.model.vp
    layers, late_s = (NETWORK.model.depth[:2], np.array([top, lower])), []
    assert len(event.picks) == 20
    for pick, trace, station_km in zip(event.picks, exact, NETWORK.stations_km, strict=True):
        first_s = ray_time_s(*layers, np.hypot(*(station_km - SOURCE_KM)[:2]), 0, SOURCE_KM[2])
        assert pick.time - TIME == pytest.approx(first_s, abs=0.08)
        late_s.append(trace.times(reftime=TIME)[np.abs(trace.data).argmax()] - first_s)
    assert max(late_s) > 0.5  # some record's strongest wave is not its first
    assert "No P arrival" not in comments(event)


def test_each_unused_receiver_is_given_its_true_reason(exact, tmp_path):
    rng = np.random.default_rng(0)
    stream = in_counts(exact, 0.05, rng)
    stream[0].data = rng.normal(size=len(stream[0]))
    stream[1].stats.starttime -= 1.5
    stream[2].trim(endtime=TIME)
    location = run(stream)
    assert miss_km(accepted(location), SOURCE_KM) < 0.1
    assert [line for line in comments(location.event).splitlines() if line.startswith("No ")] == [
        "No P arrival on XX.R00..HHZ: no pulse like the synthetic's stands above its noise.",
        "No P arrival on XX.R01..HHZ: its first clear pulse comes 1.5 s before the predicted time.",
        "No P arrival on XX.R02..HHZ: a gap or the record's end.",
    ]
    location.event.write(tmp_path / "event.xml", format="QUAKEML")
    assert _validate(tmp_path / "event.xml")


LAYOUTS = {
    "line": [(5.0 * n - 30, 0, 0) for n in range(13)],
    "slanting line": [(4.0 * n - 24, 3.0 * n - 18, 0) for n in range(13)],
    "nearly a line": [(5.0 * n - 30, 0.01 * (n % 3), 0) for n in range(13)],
    "well": [(0, 0, 1.5 * n) for n in range(10)],
}
# Places as far from each station as the source is, where even the literal iteration stops.
TWINS_KM = {
    "line": (-4, 10, 7),
    "slanting line": (5.6, -5.8, 10),
    "nearly a line": (-4, -7, 10),
    "well": (7, 4, 10),
}


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_the_geometry_leaves_open_is_inside_the_errors(layout, literal):
    inventory = FRAME.inventory({f"R{n}": each for n, each in enumerate(LAYOUTS[layout])})
    settings, source_km, count = wl.Settings(literal=literal), (-4, 7, 10), 0
    locator = wl.WaveformLocator(UNIFORM, inventory, method="time-shift", settings=settings)
    stream = uniform_records(inventory, source_km)
    for start_km in (-4, 0, 11), (-2, -6, 9), (-4, 7, 10.5), TWINS_KM[layout]:
        try:
            (origin,) = locator.locate(stream, initial=FRAME.origin(*start_km, TIME)).origins
        except wl.DivergenceError:
            continue
        if origin.evaluation_status != "rejected":
            assert max(deviations(origin, FRAME.position(origin) - source_km)) < 3
            count += 1
    assert count >= (1 if literal else 3)


def test_a_mines_network_is_located_to_a_share_of_its_own_wavelength():
    rng, solver = np.random.default_rng(0), wl.AnalyticSolver(4.0, wl.Ricker(200), frame=FRAME)
    inventory = FRAME.inventory({f"S{n}": rng.uniform(0, 0.3, 3) for n in range(10)})
    span = {"starttime": TIME - 0.2, "endtime": TIME + 0.3, "sampling_rate": 6000}
    stream = solver.simulate(FRAME.origin(0.1, 0.2, 0.15, TIME), inventory, **span)
    locator = wl.WaveformLocator(solver, inventory, method="time-shift")
    for start_km in rng.uniform(0, 0.3, (6, 3)):
        location = locator.run(in_counts(stream, 0.1, rng), initial=FRAME.origin(*start_km, TIME))
        assert miss_km(accepted(location), (0.1, 0.2, 0.15)) < 5e-4


def test_a_wrong_model_widens_the_errors():
    stream, errors_m = uniform_records(NETWORK.inventory, SOURCE_KM), []
    for speed_km_s in 5.5, 5.56:
        solver = wl.AnalyticSolver(speed_km_s, NETWORK.wavelet, frame=FRAME)
        origin = accepted(
            wl.WaveformLocator(solver, NETWORK.inventory, method="time-shift").run(stream)
        )
        assert max(deviations(origin, FRAME.position(origin) - SOURCE_KM)) < 3
        errors_m.append(origin.depth_errors.uncertainty)
    assert errors_m[1] > 10 * errors_m[0]


@pytest.mark.parametrize("method", METHODS)
def test_field_records_and_noise_are_refused_and_the_methods_for_them_are_named(solver, method):
    locator = wl.WaveformLocator(solver, three_component_inventory(), method=method)
    event = locator.locate(field_records(noise=0.002), initial=FRAME.origin(1.3, -2.1, 5.2, TIME))
    assert event.preferred_origin().evaluation_status == "rejected"
    assert "cannot match field records: use WaveformLocator(ElasticSolver(" in comments(event)
    with pytest.raises(wl.LocationError, match="hold a pulse like .* --solver elastic .* 'robust'"):
        locator.locate(field_records(size=0))


def test_a_rough_time_chooses_the_event_and_bounds_it(exact):
    stream = exact.copy()
    for trace in stream:
        trace.data = np.append(trace.data, 3 * trace.data)
    assert abs(accepted(run(stream, time=TIME, time_tolerance=2)).time - TIME) < 0.01
    assert "outside the tolerance" in comments(run(exact, time=TIME - 3, time_tolerance=1).event)


@pytest.mark.slow
def test_the_volume_grows_to_hold_the_start_and_the_source(exact):
    assert miss_km(accepted(run(exact, start_km=(0, 0, 60))), SOURCE_KM) < 0.05
    assert miss_km(accepted(run(NETWORK.records((5, 5, 48)))), (5, 5, 48)) < 0.1


def test_a_fixed_depth_and_the_limits_hold(exact):
    origin = accepted(run(exact, settings=wl.Settings(fixed_depth_km=16)))
    assert miss_km(origin, SOURCE_KM) < 0.02
    assert origin.depth_errors.uncertainty == 0
    with pytest.raises(wl.DivergenceError, match="threshold is 0.5 km"):
        run(exact, settings=wl.Settings(threshold_km=0.5))


def drawn(figure, title):
    (axes,) = [each for each in figure.axes if each.get_title() == title]
    return axes


def test_a_run_is_drawn_whether_or_not_it_converges(exact, tmp_path):
    with pytest.raises(wl.DivergenceError, match="After 2 steps") as caught:
        run(exact, settings=wl.Settings(max_steps=2))
    for result in pickle.loads(pickle.dumps(caught.value)), run(exact):
        figure = result.plot(tmp_path / "run.png")
        receivers = drawn(figure, "Chosen receivers")
        codes = [each.get_text().split()[0] for each in receivers.get_yticklabels()]
        for line, step in zip(receivers.lines, result.history, strict=True):
            assert {f"XX.{codes[n]}..HHZ" for n in line.get_ydata()} == set(step.receivers)
        assert len(drawn(figure, "Misfit").lines[0].get_ydata()) == len(result.history)
        (start,) = [e for e in drawn(figure, "Depth section").lines if e.get_label() == "start"]
        assert start.get_ydata() == pytest.approx([FAR_KM[2]])


def test_the_command_draws_a_run_that_diverges(exact, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    NETWORK.inventory.write("stations.xml", format="STATIONXML")
    rows = np.c_[NETWORK.model.depth, NETWORK.model.vp]
    np.savetxt("model.csv", rows, delimiter=",", header="depth_km,vp_km_s", comments="")
    files, source = (
        " --inventory stations.xml --model model.csv --frequency 2",
        FRAME.origin(*SOURCE_KM, TIME),
    )
    command = f"simulate --source {source.latitude} {source.longitude} 16 --time {TIME} --noise 0.1"
    assert main(f"{command} -o records.mseed{files}".split()) == 0
    quiet = obspy.read("records.mseed")[0].data[:900]
    assert quiet.std() == pytest.approx(0.1 * exact[0].data.max(), rel=0.1)
    command = f"locate records.mseed{files}"
    command += " --method time-shift --start 38.1 21.7 28 --plot run.png -o event.xml"
    assert main([*command.split(), "--literal"]) == 1
    assert "The iteration diverges" in capsys.readouterr().err
    assert (tmp_path / "run.png").stat().st_size > 10_000
    assert main(command.split()) == 0
    assert miss_km(obspy.read_events("event.xml")[0].origins[0], SOURCE_KM) < 0.15
