"""One pair of events: its records, fetched once, and one located from the other."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from obspy.core.event import Origin

from ..archive.account import Account
from ..archive.records import Records
from ..archive.sources import Source
from ..execution.runner import Prepared, Task
from ..execution.store import Result
from ..hypocentre.locator import WaveformLocator, setup_of
from ..hypocentre.stream_to_event import locate_event
from ..io.origins import rejections
from ..solvers.empirical import EmpiricalSolver


def pair_tasks(
    sources: list[Source], origins: list[Origin], pairs: np.ndarray, account: Account
) -> list[Task]:
    """Give a task for each pair. An event's records are kept from its first pair to its last."""
    uses, kept = Counter(pairs.ravel().tolist()), dict[int, Records | Exception]()

    def records_of(number: int) -> Records | Exception:
        if number not in kept:
            try:
                kept[number] = records = sources[number].fetch().opened()
                account.add(records.reading())
            except Exception as error:
                kept[number] = error
        uses[number] -= 1
        return kept[number] if uses[number] else kept.pop(number)

    def prepare(master: int, other: int) -> Prepared:
        first, second = records_of(master), records_of(other)
        if isinstance(first, Exception):
            raise first
        if isinstance(second, Exception):
            raise second
        place = _place(origins[master])
        window = {"time": sources[other].time, "tolerance_s": sources[other].tolerance_s}
        identity = first.digest(), second.digest(), place, window
        return Prepared(
            (first, second, place, window), identity, first.shortfall() or second.shortfall()
        )

    return [
        (f"{sources[a].name} to {sources[b].name}", partial(prepare, a, b))
        for a, b in pairs.tolist()
    ]


def _place(origin: Origin) -> dict[str, Any]:
    place = {name: origin[name] for name in ("time", "latitude", "longitude", "depth")}
    for name in "latitude_errors", "longitude_errors", "depth_errors":
        place[name] = {"uncertainty": origin[name] and origin[name].uncertainty}
    return place


def link_pair(
    locator: WaveformLocator, master: Records, other: Records, place: dict, window: dict
) -> Result:
    """Locate one event from another."""
    setup = setup_of(locator)
    solver = EmpiricalSolver(master.stream(), Origin(**place), setup.solver)
    # The master's records hold the stations' delays. If it is misplaced, other links outweigh it.
    setup = replace(setup, solver=solver, method="robust", terms={}, vet=None, model=None)
    event, paths, solution, reference = locate_event(setup, other.stream(), **window)
    origin, fit = event.origins[0], solution.fit
    (master_s,) = paths.travel_times_s(np.array([paths.library.anchor_km]))
    # Travel times, the event's counted from its catalogue time.
    own_s = fit.arrivals_s + fit.shifts_s + (reference - window["time"])
    return {
        "status": origin.evaluation_status,
        "reason": " ".join(rejections(origin)),
        "place": [origin.latitude, origin.longitude, origin.depth, origin.time - window["time"]],
        "covariance": solution.covariance.tolist(),
        "kernels": [
            [*path.receiver.codes[:2], path.phase, *kernel.tolist()]
            for path, kernel in zip(paths, fit.kernels, strict=True)
        ],
        "times": [
            [
                *path.receiver.codes[:2],
                master_s[n] - own_s[n],
                fit.weights[n] / fit.weights.max(),
                path.phase,
            ]
            for n, path in enumerate(paths)
            if fit.used[n]
        ],
    }
