"""Real records, and synthetics from other codes."""

import runpy
import subprocess
import sys

import numpy as np
import obspy
import pytest

import obspy_waveloc as wl
from fieldlike import FRAME, SHARED, TIME, comments, miss_km, needs_shared, relative_error

pytestmark = [needs_shared, pytest.mark.slow]


def test_the_sets_meet_their_targets():
    names = [
        "coal-node",
        "coso",
        "corinth-2019",
        "elastic-local",
        "elastic-regional",
        "icequake-iceland",
    ]
    done = subprocess.run(
        [sys.executable, SHARED / "score.py", *names], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_small_earthquakes_meet_their_targets():
    done = subprocess.run(
        [sys.executable, SHARED / "score_sources.py", "toc2me"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.filterwarnings("ignore:Sample spacing")
@pytest.mark.parametrize(
    ("name", "limit_km", "dropped"),
    # Half of Corinth's stations have no coordinates in their headers; the rest leave a 180° gap.
    [("corinth-2010-sac", 2.5, ".LTK..HHZ"), ("geonet-sac", 6, None)],
)
def test_sac_files_alone(name, limit_km, dropped):
    folder = SHARED / "data" / "field" / name
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    event = wl.WaveformLocator(solver).locate(obspy.read(folder / "events" / "*" / "*"))
    reference, origin = (
        obspy.read_events(folder / "reference.xml")[0].origins[0],
        event.preferred_origin(),
    )
    assert origin.evaluation_status == "preliminary"
    assert (
        np.hypot(*wl.LocalFrame(reference.latitude, reference.longitude).position(origin)[:2])
        < limit_km
    )
    assert f"Dropped {dropped}" in comments(event) if dropped else "Dropped" not in comments(event)


def test_the_time_shift_rejects_field_records():
    folder = SHARED / "data" / "field" / "coso"
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(
        solver, wl.read_stations(folder / "stations.xml"), method="time-shift"
    )
    event = locator.locate(obspy.read(folder / "events" / "*" / "*"))
    assert event.preferred_origin().evaluation_status == "rejected"
    assert "use method 'robust'" in comments(event)


@pytest.mark.parametrize(
    "name",
    ["two-layer-deep", "two-layer-shallow", "slab-mantle", "slab-inside", "basin-3d"],
)
def test_another_codes_traces_are_matched_and_located(name):
    folder = SHARED / "data" / "acoustic"
    data = np.load(folder / f"{name}.npz")
    speed = runpy.run_path(folder / "models.py")["MODELS"][str(data["model"])]
    source_km, receivers_km, times_s = data["source_km"], data["receivers_km"], data["time_s"]
    traces = data["traces"]
    if name == "basin-3d":
        # A part of the model, and its five receivers. tests/benchmarks/basin.py takes the whole.
        axes = {
            "x": np.arange(9, 30.1, 0.5),
            "y": np.arange(15, 38.1, 0.5),
            "depth": np.arange(0, 12.1, 0.5),
        }
        inside = [3, 4, 7, 8, 9]
        receivers_km, traces = receivers_km[inside], traces[inside]
    else:
        width, height = (200, 130) if "slab" in name else (100, 40)
        axes = {"x": np.linspace(0, width, 1001), "depth": np.linspace(0, height, 2001)}
        source_km, receivers_km = np.insert(source_km, 1, 0), np.insert(receivers_km, 1, 0, axis=1)
    model = wl.GriddedModel(FRAME, **axes, vp=speed(*np.meshgrid(*axes.values(), indexing="ij")))
    solver = wl.FiniteDifferenceSolver(model, wl.Ricker(float(data["f0_hz"])), free_surface=True)
    inventory = FRAME.inventory({f"R{n:02}": place for n, place in enumerate(receivers_km)})
    stream = solver.simulate(
        FRAME.origin(*source_km, TIME),
        inventory,
        starttime=TIME + times_s[0],
        endtime=TIME + times_s[-1] + 1e-3,
        sampling_rate=round(1 / (times_s[1] - times_s[0])),
    )
    for trace, theirs in zip(stream, traces, strict=True):
        direct = np.abs(times_s - times_s[np.abs(theirs).argmax()]) <= 1
        assert relative_error(trace.data[direct], theirs[direct]) < 0.05
        trace.data = theirs
    origin = wl.WaveformLocator(solver, inventory).locate(stream).preferred_origin()
    assert miss_km(origin, source_km) < 0.1
    assert abs(origin.time - TIME) < 0.02
    shifting = wl.WaveformLocator(solver, inventory, method="time-shift")
    for share in 0.1, 0.9:  # of the way across the model, and up it
        start_km = [np.quantile(axes.get(axis, 0), share) for axis in "xy"]
        start_km.append(np.quantile(axes["depth"], 1 - share))
        (origin,) = shifting.locate(stream, initial=FRAME.origin(*start_km, TIME - 5)).origins
        assert origin.evaluation_status == "preliminary"
        assert miss_km(origin, source_km) < 0.1


@pytest.mark.parametrize(("shift_s", "tolerance_s"), [(0.5, 1), (0, 0.5), (0, 2)])
def test_a_doublet_under_a_small_array_is_told_apart(shift_s, tolerance_s):
    folder, name = SHARED / "data/field/coal-node", "20190124T015800"
    events = obspy.read_events(folder / "reference.xml")
    truth = next(each.origins[0] for each in events if str(each.resource_id).endswith(name))
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml"))
    stream = obspy.read(folder / "events" / name / "*")
    event = locator.locate(stream, time=truth.time + shift_s, time_tolerance=tolerance_s)
    assert event.origins[0].evaluation_status == "preliminary"
    assert event.origins[0].depth == pytest.approx(truth.depth, abs=800)
