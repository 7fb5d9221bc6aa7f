"""Each compiled kernel gives what its NumPy twin does, on the arguments of real runs."""

import copy
import importlib
import pkgutil
from collections import defaultdict

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher
from obspy.core.event import Tensor

import obspy_waveloc as wl
from fieldlike import FRAME, MODEL, TIME, field_records, three_component_inventory
from inversions import elastic, tiny
from obspy_waveloc.signal import interpolation
from obspy_waveloc.solvers import rays
from obspy_waveloc.solvers.finite_difference import eikonal, stencils
from twins import inference, signals, solvers

MODULES = [
    importlib.import_module(each.name)
    for each in pkgutil.walk_packages(wl.__path__, "obspy_waveloc.")
    if "__main__" not in each.name
]
KERNELS = {
    f"{module.__name__.rpartition('.')[2]}.{name}": value
    for module in MODULES
    for name, value in vars(module).items()
    if isinstance(value, Dispatcher) and value.__module__ == module.__name__
}
# Each twin's module, and its kernel's relative tolerance.
TWINS = {
    "propagation.propagate": (inference, 1e-3),
    "likelihood.evidence": (inference, 2e-2),  # the kernel ends the tails
    "likelihood._waveform_likelihoods": (inference, 1e-3),
    "search.running_maxima": (inference, 0),
    "search._stack": (inference, 1e-5),
    "search._distinct": (inference, 0),
    "stack._best_cells": (inference, 0),
    "records._remove_spikes": (signals, 0),
    "bands._unit_steps": (signals, 1e-6),
    "bands._smoothed_power": (signals, 1e-5),
    "bands._loudest": (signals, 1e-5),
    "onsets._running_sums": (signals, 1e-9),
    "onsets._set_ratios": (signals, 1e-4),
    "onsets._peaks": (signals, 0),
    "onsets._change_points": (signals, 1e-4),
    "half_cycles.weigh_half_cycles": (signals, 1e-6),
    "odds.crowding": (signals, 1e-9),
    "odds._features": (signals, 1e-6),
    "interpolation.resample": (signals, 1e-4),
    "interpolation.resample_rows": (signals, 1e-2),  # the kernel rounds to 1/512 of a sample
    "eikonal._sweep": (solvers, 1e-2),
    "recursion.fields_at_one_frequency": (solvers, 1e-5),
    "lookup._travel_times_s": (solvers, 1e-9),
    "lookup._waveforms": (solvers, 1e-4),
    "analytic._look_up": (solvers, 1e-4),
    "rays._trace": (solvers, 1e-6),
}
# Those that are tested below or in tests/templates; and parts of others, which Python never calls.
APART = {"stencils.advance", "likelihood.moments", "shifts.slide", "shifts.stack"}
PARTS = "recursion._", "stencils._sweep", "stencils.apply", "interpolation.sample_at"


def exercise():
    """Call every kernel, as the product does."""
    stream, inventory = field_records(noise=0.2, span_s=(-12, 20)), three_component_inventory()
    stream[0].data[300] += 50 * stream[0].data.max()
    stream[0].data[700:760] = 0
    locator = wl.WaveformLocator(wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5)), inventory)
    wl.scan_catalog(locator, stream, workers=1)
    rng, source = np.random.default_rng(0), FRAME.origin(1, 2, 6, TIME)
    one = FRAME.inventory({"A": (8, 0, 0)})
    span = {"starttime": TIME, "endtime": TIME + 4, "sampling_rate": 10}
    wl.ElasticSolver(MODEL).simulate(
        source, one, moment_tensor=Tensor(1e15, -1e15, 0, 0, 0, 0), duration_s=0.5, **span
    )
    plane = wl.AnalyticSolver(5.0, wl.Ricker(2.0), frame=FRAME, ndim=2)
    receivers = wl.locator.setup_of(locator).stations.all_receivers(None)[:3]
    for function in plane.green_library(receivers).functions.values():
        function.waveform(np.array([[1.0, 0, 4]]), np.linspace(0, 5, 99))
    rays.SlicedModel(MODEL, np.array([2.0]), 0.0).trace(
        np.arange(30) % 2 == 1, *rng.uniform(0, (90, 12, 1), (30, 3)).T, np.arange(30) % 3 == 0
    )
    eikonal.first_arrivals(rng.uniform(1, 2, (9, 8, 7)), np.array([1.5, 2, 3]))
    interpolation.resample(rng.normal(size=50), rng.uniform(-9, 60, 99))
    interpolation.resample_rows(rng.normal(size=(4, 50)).astype("f4"), rng.uniform(-9, 9, 4), 50)


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    """The first few arguments of each kernel, as they were before the call."""
    found = defaultdict(list)

    def spy(name, kernel):
        def call(*arguments):
            if len(found[name]) < 4 or name == "propagation.propagate":
                found[name].append(copy.deepcopy(arguments))
            return kernel(*arguments)

        return call

    exercise()  # it compiles, which must not meet a spy
    case = tiny()
    inverter = elastic(case)
    inverter.locate(case.streams[0], initial=case.origins[0])  # it keeps its tables
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OBSPY_WAVELOC_CACHE", str(tmp_path_factory.mktemp("twins")))
        for name in *TWINS, "stencils.advance", "likelihood.moments":
            for module in MODULES:
                if getattr(module, own := name.partition(".")[2], None) is KERNELS[name]:
                    patch.setattr(module, own, spy(name, KERNELS[name]))
        exercise()
        inverter.locate(case.streams[0], initial=case.origins[0])
    found["propagation.propagate"] = found["propagation.propagate"][::9]
    return found


def flat(values):
    if isinstance(values, tuple):
        return [part for each in values for part in flat(each)]
    return [np.array(values, complex)]


def test_every_kernel_has_a_twin():
    assert {name for name in KERNELS if not name.startswith(PARTS)} == {*TWINS, *APART}


@pytest.mark.parametrize("name", TWINS)
def test_a_kernel_gives_what_its_twin_does(calls, name):
    (module, tolerance), own = TWINS[name], name.partition(".")[2]
    assert calls[name]
    for arguments in calls[name]:
        if name == "lookup._travel_times_s":
            arguments = (*arguments[:-1], arguments[-1][:, ::50].copy())
        results = []
        for function in KERNELS[name], getattr(module, own):
            given = copy.deepcopy(arguments)
            returned = function(*given)
            results.append(flat(given if returned is None else returned))  # or it works in place
        for ours, theirs in zip(*results, strict=name != "rays._trace"):
            size = np.abs(theirs[np.abs(theirs) < 1e29]).max(initial=0)
            # In a stack, a time that lies between two samples may round either way.
            share = 0.98 if name == "search._stack" else 1
            assert np.quantile(np.append(np.abs(ours - theirs), 0), share) <= tolerance * size


def test_the_moments_of_the_likelihood(calls):
    for arguments in calls["likelihood.moments"]:
        pool, arrivals, at_s, travel_s, at_s2, scatters_s, leads_s, branches_s, unseen = arguments
        for path, (i, sums) in enumerate(
            zip(arrivals, KERNELS["likelihood.moments"](*arguments)[0], strict=True)
        ):
            course = scatters_s[i], travel_s[path], leads_s[i], branches_s[i], unseen
            plain = inference.moments(pool, path, at_s[path], at_s2[i], *course)
            assert sums == pytest.approx(plain, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("geometry", ["radial", "space"])
def test_the_stencil_takes_the_plain_steps(geometry, monkeypatch):
    found, axis, model = [], np.linspace(-1, 1, 3), wl.LayeredModel([0, 1], [3.0, 4.0])
    if geometry == "space":
        speeds = np.random.default_rng(0).uniform(3, 4, (3, 3, 3))
        model = wl.GriddedModel(FRAME, x=axis, y=axis, depth=axis + 1, vp=speeds)
    monkeypatch.setattr(stencils, "advance", lambda *arguments: found.append(arguments))
    wl.FiniteDifferenceSolver(model, wl.Ricker(2.0), free_surface=geometry == "radial").simulate(
        FRAME.origin(0.5, 0, 0.5, TIME),
        FRAME.inventory({"A": (0, 0.5, 0)}),
        starttime=TIME,
        endtime=TIME + 3,
        sampling_rate=30,
    )
    op, fields, memory, scratch, spans, source, recorder, *_ = found[0]
    # Sources lie everywhere, so that a few steps try the edges too.
    rng, samples, spans[:] = np.random.default_rng(0), 4, (0, 10**6)
    places = [rng.integers(8, n - 8, 500) if n > 1 else np.zeros(500, int) for n in op.shape]
    cells, weights = np.ravel_multi_index(places, op.shape), rng.normal(size=500)
    source = stencils.Source(cells, weights.astype(source.weights.dtype), rng.normal(size=99))
    KERNELS["stencils.advance"](op, fields, memory, scratch, spans, source, recorder, 0, samples)
    steps = samples * recorder.steps_per_sample
    expected = solvers.advance(op, source, steps).ravel()
    assert np.abs(memory).max() > 1e-4 * np.abs(expected).max() > 0  # the edges have absorbed
    assert np.abs(fields[steps % 2] - expected).max() < 1e-4 * np.abs(expected).max()
