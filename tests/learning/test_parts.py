"""The mathematics of learning, against rays of another code and finite differences."""

import numpy as np
import pytest

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL,
    SPEEDS,
    TIME,
    TOPS_KM,
    field_records,
    ray_time_s,
    three_component_inventory,
)
from obspy_waveloc.learning.corrections import ml_corrections
from obspy_waveloc.learning.layers import Layers
from obspy_waveloc.learning.measuring import most_instructive
from obspy_waveloc.models.sideways import along_paths, wavenumbers
from obspy_waveloc.solvers.rays import trace

RNG = np.random.default_rng(0)
PATHS = (
    RNG.random(60) < 0.5,
    RNG.uniform(0, 90, 60),
    RNG.uniform(-1, 14, 60),
    RNG.uniform(-1, 3, 60),
)


def test_rays_take_the_times_of_another_tracer():
    expected_s = [
        ray_time_s(TOPS_KM, SPEEDS["PS"[int(s)]], *rest) for s, *rest in zip(*PATHS, strict=True)
    ]
    assert trace(MODEL, TOPS_KM[1:], 0.0, *PATHS).times_s == pytest.approx(expected_s, abs=1e-4)


def test_their_derivatives_are_the_finite_differences():
    layers = Layers(MODEL, -2.0, TOPS_KM[1:])
    rays = trace(MODEL, TOPS_KM[1:], 0.0, *PATHS)
    for column, step in enumerate(np.diag([2e-3] * 8)):
        early, late = (
            trace(layers.model(e), layers.moved_km(e), 0.0, *PATHS) for e in (-step, step)
        )
        misses = (late.times_s - early.times_s) / 4e-3 - rays.by_model[:, column]
        assert np.quantile(np.abs(misses), 0.9) < 0.02 * np.abs(rays.by_model[:, column]).max()
    deeper = trace(MODEL, TOPS_KM[1:], 0.0, *PATHS[:2], PATHS[2] + 1e-4, PATHS[3])
    assert (deeper.times_s - rays.times_s) / 1e-4 == pytest.approx(rays.by_depth_s_km, abs=2e-3)


def test_no_change_gives_the_start_whatever_its_gradients():
    start = wl.LayeredModel(
        [0, 4, 4, 30, 30, 90], [3.5, 5.5, 6, 6.8, 8, 8.1], [2, 3.1, 3.5, 3.9, 4.5, 4.5]
    )
    layers, depths_km = Layers.of(start, -1.0, 80.0, 20.0), np.arange(-1.25, 100, 0.5)
    model = layers.model(np.zeros(3 * layers.count - 1))
    assert {4, 30} < set(layers.interfaces_km)
    assert model.speed_km_s("S", depths_km) == pytest.approx(
        start.speed_km_s("S", depths_km), abs=1e-3
    )


def test_a_wave_along_a_path_is_its_mean():
    waves, ends_km = wavenumbers(30.0), np.array([[[1.0, 2, 9]], [[-12, 7, 0]]])
    phases = np.linspace(*ends_km[:, 0], 4001) @ waves.T
    expected = np.hstack([np.cos(phases), np.sin(phases)]).mean(axis=0) / np.sqrt(len(waves))
    assert along_paths(waves, *ends_km)[0] == pytest.approx(expected, abs=1e-4)


def test_ml_corrections_come_back_despite_a_wild_reading():
    rng, true = np.random.default_rng(1), {"A": 0.3, "B": -0.2, "C": 0.0, "D": -0.1}
    events = [
        [
            (code, size - each + rng.normal(0, 0.1))
            for code, each in true.items()
            if rng.random() < 0.8
        ]
        for size in rng.uniform(0, 3, 60)
    ]
    events += [[("A", 5.0), ("B", 1.0), ("C", 0.8), ("RARE", 1.0)]]
    assert ml_corrections(events) == pytest.approx(true, abs=0.05)


def test_of_a_large_catalogue_the_lone_events_are_chosen_before_a_cluster():
    places = [[38.3, 22.0, 5 + n / 1e3] for n in range(50)] + [[38.4, 22, 9], [38.3, 22.1, 2]]
    results = [{"place": each, "onsets": [0] * 9} for each in places]
    assert most_instructive(results, FRAME, 4)[-2:] == [50, 51]


def test_what_cannot_teach_is_refused_with_the_cure(locator):
    with pytest.raises(wl.LocationError, match=r"Only 1 of 1 events.*Give more"):
        wl.learn_model(locator, [TIME], client=field_records(), workers=1)
    uniform = wl.AnalyticSolver(5.0, wl.Ricker(2), frame=FRAME)
    with pytest.raises(wl.InputError, match="starts from a 1-D model"):
        wl.learn_model(wl.WaveformLocator(uniform, three_component_inventory()), [TIME])
