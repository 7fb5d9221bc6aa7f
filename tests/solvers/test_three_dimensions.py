import numpy as np
import pytest

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    MODEL,
    STATIONS,
    TIME,
    field_records,
    miss_km,
    relative_error,
    three_component_inventory,
)


@pytest.mark.parametrize("free_surface", [False, True])
def test_a_uniform_volume_gives_the_closed_form_with_no_echo(free_surface):
    model = wl.GriddedModel(FRAME, x=[-8, 9], y=[-5, 6], depth=[0, 7], vp=np.full((2, 2, 2), 5.0))
    inventory = FRAME.inventory({"A": (9, 6, 0), "B": (-7.3, 1, 0), "C": (1, -5, 0)})
    found, expected = (
        solver.simulate(
            FRAME.origin(-3.1, 0.4, 2.2, TIME),
            inventory,
            starttime=TIME - 1,
            endtime=TIME + 7,
            sampling_rate=50,
        )
        for solver in (
            wl.FiniteDifferenceSolver(model, wl.Ricker(1.5), free_surface=free_surface),
            wl.AnalyticSolver(5.0, wl.Ricker(1.5), frame=FRAME),
        )
    )
    for trace, exact in zip(found, expected, strict=True):
        assert relative_error(trace.data, (1 + free_surface) * exact.data) < 0.02


@pytest.mark.slow
def test_a_layered_model_as_a_grid_gives_the_same_location():
    depth = np.arange(-0.625, 12, 0.05)
    vp, vs = (np.broadcast_to(MODEL.speed_km_s(phase, depth), (2, 2, depth.size)) for phase in "PS")
    grid = wl.GriddedModel(FRAME, x=[-10, 11], y=[-10, 10], depth=depth, vp=vp, vs=vs)
    stream = field_records().select(station="[ACEFH]*")
    flat, solid = (
        wl.WaveformLocator(
            wl.FiniteDifferenceSolver(model, wl.Ricker(1.0)),
            three_component_inventory(FRAME, STATIONS),
        )
        .locate(stream)
        .preferred_origin()
        for model in (MODEL, grid)
    )
    assert miss_km(solid, FRAME.position(flat)) < 0.06
    assert abs(solid.time - flat.time) < 0.015
