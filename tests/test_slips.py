"""Ordinary slips, in every public function and command, work or say what was wanted."""

import inspect
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.core.event import Event, Tensor

import obspy_waveloc as wl
from fieldlike import FRAME, MODEL, MODEL_CSV, STATIONS, TIME, miss_km
from obspy_waveloc.cli import main

SOLVER = wl.AnalyticSolver(5.0, wl.Ricker(8.0), frame=FRAME)
INVENTORY, ORIGIN = FRAME.inventory(STATIONS), FRAME.origin(1, -2, 5, TIME)
SPAN = {"starttime": TIME - 2, "endtime": TIME + 5, "sampling_rate": 100}
STREAM, EVENT = SOLVER.simulate(ORIGIN, INVENTORY, **SPAN), Event(origins=[ORIGIN])
CATALOG = obspy.Catalog([EVENT])
LOCATOR = wl.WaveformLocator(SOLVER, INVENTORY, method="time-shift")
WRONG = [STREAM, STREAM[0], INVENTORY, INVENTORY[0][0], ORIGIN, EVENT, CATALOG, MODEL, SOLVER]
WRONG += [LOCATOR, FRAME, TIME, "no such.file", Path("none"), (0, 0.4, 10), [], {"a": 1}, None, 3.5]


def calls():
    """Each public callable with arguments of the right kinds. Any work would soon fail."""
    few, run = STREAM[:2], {"run_folder": None, "workers": 1, "executor": None}
    event = {"stream": few, "initial": ORIGIN, "time": TIME, "time_tolerance": 2.0}
    elastic, robust = wl.ElasticSolver(MODEL), wl.WaveformLocator(SOLVER, INVENTORY)
    backward = {"origin": ORIGIN, "inventory": INVENTORY, **SPAN, "sampling_rate": -1}
    grid = {"frame": FRAME, "x": [0, 1], "depth": [0, 1], "vp": np.ones((2, 2))}
    centroids, terms = wl.CentroidLocator(elastic, INVENTORY), wl.StationTerms({})
    master = {"master_stream": STREAM, "master_origin": ORIGIN, "solver": SOLVER}
    empty = {"catalog": obspy.Catalog(), "path": "a.png"}
    inverting = {"solver": elastic, "inventory": INVENTORY, "method": "time-shift"}
    inverter = wl.WaveformLocator(**inverting)
    return [
        (wl.WaveformLocator, {"solver": SOLVER, "inventory": INVENTORY}),
        (wl.WaveformLocator, inverting),
        (inverter.run, event | {"stream": STREAM[:1]}),
        (wl.invert_catalog, {"locator": inverter, "catalog": CATALOG, "records": few, **run}),
        (wl.StationCalibration, {"sensors": {}}),
        (wl.StationCalibration.read, {"path": "none"}),
        (wl.StationCalibration({}).write, {"path": "calibration.csv"}),
        (LOCATOR.locate, event),
        (robust.run, event),
        (wl.CentroidLocator, {"solver": elastic, "inventory": INVENTORY}),
        (centroids.locate, event),
        (centroids.run, event),
        (wl.AnalyticSolver, {"speed_km_s": 5, "wavelet": wl.Ricker(2), "frame": FRAME}),
        (wl.FiniteDifferenceSolver, {"model": MODEL}),
        (wl.ElasticSolver, {"model": MODEL}),
        (wl.EmpiricalSolver, master),
        (SOLVER.simulate, {"origin": ORIGIN, "inventory": INVENTORY, **SPAN}),
        (wl.FiniteDifferenceSolver(MODEL).simulate, backward | {"endtime": TIME - 9}),
        (wl.EmpiricalSolver(**master).simulate, backward | {"endtime": TIME - 9}),
        (
            elastic.simulate,
            backward | {"sampling_rate": 1, "moment_tensor": Tensor(), "duration_s": -1},
        ),
        (wl.Ricker, {"frequency_hz": 2}),
        (wl.Settings, {}),
        (wl.Settings.read, {"path": "none"}),
        (wl.LayeredModel, {"depth": [0], "vp": [5]}),
        (MODEL.speed_km_s, {"phase": "P", "depth_km": 1}),
        (wl.GriddedModel, grid),
        (wl.LocalFrame, {"latitude": 0, "longitude": 0}),
        (FRAME.inventory, {"stations": STATIONS}),
        (FRAME.origin, {"x": 0, "y": 0, "depth": 1, "time": TIME}),
        (FRAME.position, {"origin": ORIGIN}),
        (wl.StationTerms, {"delays_s": {}}),
        (wl.StationTerms.estimate, {"catalog": CATALOG}),
        (wl.StationTerms.read, {"path": "none"}),
        (terms.write, {"path": "terms.csv"}),
        (wl.read_stations, {"path": "stations.csv"}),
        (wl.read_velocity_model, {"path": "model.csv"}),
        (wl.write_catalog, {"catalog": CATALOG, "path": "out.xml"}),
        (wl.plot_catalog, empty | {"before": obspy.Catalog()}),
        (wl.plot_residuals, empty),
        (
            wl.plot_amplitudes,
            {"event": Event(), "stream": few, "inventory": INVENTORY, "path": "a.bad"},
        ),
        (wl.plot_magnitudes, empty),
        (wl.add_local_magnitude, {"event": EVENT, "stream": few, "inventory": INVENTORY}),
        (
            wl.misfit_kernels,
            {
                "solver": SOLVER,
                "origin": ORIGIN,
                "inventory": INVENTORY,
                "stream": few,
                "adjoint": False,
            },
        ),
        (wl.locate_catalog, {"locator": LOCATOR, "events": [TIME], "client": ".", **run}),
        (wl.relocate_catalog, {"locator": robust, "catalog": CATALOG, "client": ".", **run}),
        (wl.match_catalog, {"locator": robust, "catalog": CATALOG, "records": few, **run}),
        (wl.plot_family, {"catalog": CATALOG, "records": few, "path": "family.png"}),
        (wl.learn_model, {"locator": robust, "events": [TIME], "client": ".", **run}),
        (wl.generic_model, {}),
        (wl.scan_catalog, {"locator": robust, "records": few, **run}),
    ]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.csv").write_text(MODEL_CSV)
    Path("stations.csv").write_text("station,latitude,longitude,elevation_m\nA,1,2,0\n")


def test_every_public_name_is_tried():
    tried = {function.__qualname__.split(".")[0] for function, _ in calls()}
    results = {"Centroid", "Learned", "Location", *(name for name in wl.__all__ if "Error" in name)}
    assert tried == set(wl.__all__) - results


@pytest.mark.parametrize(
    ("function", "right"), calls(), ids=lambda e: getattr(e, "__qualname__", "")
)
def test_any_argument_of_the_wrong_kind_works_or_is_named(desk, function, right):
    crashes = []
    for name in inspect.signature(function).parameters:
        for wrong in WRONG:
            try:
                function(**right | {name: wrong})
            except wl.WavelocError:
                pass
            except Exception as error:
                crashes.append(f"{name}={type(wrong).__name__}: {error!r:.60}")
    assert crashes == []


def test_what_was_plainly_meant_works(desk):
    stream = SOLVER.simulate(EVENT, INVENTORY[0], **SPAN | {"starttime": str(TIME - 2)})
    assert stream == STREAM
    event = LOCATOR.locate(list(stream), initial=CATALOG, time=ORIGIN)
    assert miss_km(event.preferred_origin(), (1, -2, 5)) < 0.01
    wl.write_catalog(event, "one.xml")
    assert len(obspy.read_events("one.xml")) == 1
    assert "1 events" in wl.plot_catalog(event, "one.png").get_suptitle()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: LOCATOR.locate("a.mseed"),
            "got 'a.mseed' as stream, which must be an ObsPy Stream",
        ),
        (lambda: SOLVER.simulate(INVENTORY, ORIGIN, **SPAN), "an Inventory as origin.* the order"),
        (
            lambda: LOCATOR.locate(STREAM, initial=(0, 0, 1)),
            "a tuple as initial, which must be an ObsPy Origin",
        ),
        (
            lambda: SOLVER.simulate(ORIGIN, INVENTORY, **SPAN | {"starttime": 0, "endtime": 9}),
            "not as seconds",
        ),
        (
            lambda: wl.write_catalog(CATALOG, "a.csv"),
            "is to hold QUAKEML, though its name says CSV",
        ),
        (lambda: wl.write_catalog(CATALOG, "none/a.xml"), "its folder does not exist"),
        (lambda: wl.StationTerms({}).write("terms.json"), "End it in .csv"),
        (lambda: wl.LayeredModel([0, 800, 2800], [4.5, 5.4, 5.6]), "seem to be in metres"),
        (lambda: wl.GriddedModel(FRAME, x=[0, 9], depth=[0, 900], vp=[[3, 4]] * 2), "in metres"),
    ],
)
def test_the_error_says_what_was_wanted(desk, call, message):
    with pytest.raises(wl.InputError, match=message):
        call()


def test_a_format_that_was_asked_for_is_written_under_any_name(desk, caplog):
    wl.write_catalog(CATALOG, "a.xml", "ZMAP")
    assert len(obspy.read_events("a.xml", "ZMAP")) == 1
    assert "a.xml is to hold ZMAP, though its name says QUAKEML" in caplog.text


def test_deep_models_in_km_are_not_taken_for_metres():
    for depth, vp in [
        ([0, 999], [6, 6]),
        ([0, 30, 999], [5, 6.5, 6.8]),
        ([0, 410, 660], [6, 9, 10]),
    ]:
        assert wl.LayeredModel(depth, vp).depth.tolist() == depth


@pytest.mark.parametrize(
    "command",
    [
        "locate a.mseed -o event.png",
        "catalog events -o cat.csv",
        "catalog events -o cat.xml --csv table.xlsx",
        "scan a.mseed -o cat.xml --report report.pdf",
        "relocate cat.xml events -o new.xml --dt-cc times.csv",
        "centroid a.mseed --cmtsolution tensor.xml",
        "simulate --source 0 0 1 --time 2024-01-01 -o records.sac",
    ],
)
def test_a_name_that_belies_its_format_is_refused_before_any_work(desk, capsys, command):
    assert main([*command.split(), "--model", "model.csv", "--inventory", "stations.csv"]) == 2
    assert "though its name says" in capsys.readouterr().err


def test_depths_that_may_be_in_either_unit_get_a_warning(caplog):
    wl.LayeredModel([0, 20, 60, 120], [0.8, 1.9, 3, 3.5])
    assert "seem to be in metres" in caplog.text


def test_a_table_in_metres_is_refused_until_it_says_so(desk):
    Path("m.csv").write_text("depth,vp\n0,4.5\n800,5.4\n2800,5.6\n")
    with pytest.raises(wl.InputError, match="in metres.*depth_m"):
        wl.read_velocity_model("m.csv")
    Path("m.csv").write_text("depth_m,vp\n0,4.5\n800,5.4\n2800,5.6\n")
    assert wl.read_velocity_model("m.csv").depth.tolist() == [0, 0.8, 2.8]
