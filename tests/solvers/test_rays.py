"""Rays in a layer over a half-space, against their closed forms."""

import numpy as np
import pytest

import obspy_waveloc as wl
from obspy_waveloc.solvers.rays import SlicedModel

MOHO_KM, DEPTH_KM = 30.0, 10.0
SPEEDS = {"P": (6.0, 8.0), "S": (3.5, 4.6)}
RANGES_KM = np.array([5.0, 60.0, 120.0, 150.0, 300.0])  # the head waves come first in the last two


@pytest.mark.parametrize("phase", SPEEDS)
def test_the_overtaken_ray_is_the_direct_one_behind_a_head_wave(phase):
    model = wl.LayeredModel([0, MOHO_KM, MOHO_KM], *([v, v, below] for v, below in SPEEDS.values()))
    sliced, every = SlicedModel(model, np.array([MOHO_KM]), 0.0), np.ones(RANGES_KM.size, bool)
    paths = every & (phase == "S"), RANGES_KM, DEPTH_KM * every, 0.0 * every
    first, overtaken = sliced.trace(*paths), sliced.trace(*paths, every)

    crust, mantle = SPEEDS[phase]
    distances_km = np.hypot(RANGES_KM, DEPTH_KM)
    direct_s = distances_km / crust
    head_s = RANGES_KM / mantle + (2 * MOHO_KM - DEPTH_KM) * np.sqrt(crust**-2 - mantle**-2)
    assert (head_s < direct_s).tolist() == [False, False, False, True, True]
    assert first.times_s == pytest.approx(np.minimum(direct_s, head_s), abs=1e-4)
    assert overtaken.times_s == pytest.approx(direct_s, abs=1e-4)
    assert overtaken.by_range_s_km == pytest.approx(RANGES_KM / distances_km / crust, abs=1e-5)
    assert overtaken.by_depth_s_km == pytest.approx(DEPTH_KM / distances_km / crust, abs=1e-5)
    assert overtaken.by_model.sum(axis=1) == pytest.approx(-direct_s, abs=1e-4)
