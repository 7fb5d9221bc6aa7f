"""A 3-D model against another code's traces, and what such models cost.

usage: basin.py FOLDER    with basin-3d.npz and models.py
"""

import os
import resource
import runpy
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl
from obspy_waveloc.network.stations import StationIndex
from obspy_waveloc.network.volumes import NO_LIMITS
from obspy_waveloc.solvers.finite_difference.solver import equation_of

FRAME, TIME = wl.LocalFrame(0, 0), obspy.UTCDateTime(2024, 1, 1)
data = np.load(Path(sys.argv[1]) / "basin-3d.npz")
speed = runpy.run_path(Path(sys.argv[1]) / "models.py")["basin_3d"]


def network(width_km, frequency_hz):
    """Give a solver and the receivers, with the model stretched to a width and half that deep."""
    axes = {"x": np.linspace(0, 40, 81), "y": np.linspace(0, 40, 81), "depth": np.arange(41) / 2}
    vp, scale = speed(*np.meshgrid(*axes.values(), indexing="ij")), width_km / 40
    model = wl.GriddedModel(FRAME, **{name: scale * each for name, each in axes.items()}, vp=vp)
    stations = {f"R{n}": scale * place for n, place in enumerate(data["receivers_km"])}
    solver = wl.FiniteDifferenceSolver(model, wl.Ricker(frequency_hz), free_surface=True)
    return solver, FRAME.inventory(stations)


with tempfile.TemporaryDirectory() as folder:
    os.environ["OBSPY_WAVELOC_CACHE"] = folder
    for width_km, frequency_hz in (20, 1), (40, 1), (40, 1.5), (40, 2), (100, 0.5), (100, 1):
        solver, inventory = network(width_km, frequency_hz)
        cost = equation_of(solver).cost(StationIndex(inventory).all_receivers(TIME), NO_LIMITS)
        print(f"{width_km} km, estimated. {cost}")

    solver, inventory = network(40, float(data["f0_hz"]))
    times_s, errors = data["time_s"], []
    stream = solver.simulate(
        FRAME.origin(*data["source_km"], TIME),
        inventory,
        starttime=TIME + times_s[0],
        endtime=TIME + times_s[-1] + 1e-3,
        sampling_rate=round(1 / (times_s[1] - times_s[0])),
    )
    for trace, theirs in zip(stream, data["traces"], strict=True):
        direct = np.abs(times_s - times_s[np.abs(theirs).argmax()]) <= 1
        errors.append(
            np.linalg.norm((trace.data - theirs)[direct]) / np.linalg.norm(theirs[direct])
        )
        trace.data = theirs
    print(f"Direct waves within {max(errors):.1%}")

    locator = wl.WaveformLocator(solver, inventory)
    for cache in "empty", "warm":
        began = time.perf_counter()
        origin = locator.locate(stream).preferred_origin()
        print(f"Cache {cache}: {time.perf_counter() - began:.2f} s")
    print(
        f"{np.linalg.norm(FRAME.position(origin) - data['source_km']):.3f} km and "
        f"{abs(origin.time - TIME):.3f} s off; "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB of memory, "
        f"{sum(each.stat().st_size for each in Path(folder).iterdir()) / 1e6:.0f} MB of cache"
    )

    shifting, hits, rng = (
        wl.WaveformLocator(solver, inventory, method="time-shift"),
        0,
        np.random.default_rng(0),
    )
    for start_km in rng.uniform(0, (40, 40, 20), (200, 3)):
        with suppress(wl.LocationError):
            (origin,) = shifting.locate(stream, initial=FRAME.origin(*start_km, TIME - 5)).origins
            miss_km = np.linalg.norm(FRAME.position(origin) - data["source_km"])
            hits += origin.evaluation_status != "rejected" and miss_km < 0.1
    print(f"time-shift ends within 0.1 km from {hits} of 200 starts across the model")
