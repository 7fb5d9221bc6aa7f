"""Relocating a catalogue by the likeness of its events' waveforms."""

import hashlib
import logging
import os
from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from obspy import Catalog
from obspy.core.event import Event, Origin

from ..errors import InputError
from ..io.escaping import printable
from ..io.files import atomic_write
from ..io.formats.quakeml import comment, new_origin
from ..io.origins import rejections, trusted_origin
from ..locating.locator import WaveformLocator, setup_of
from ..locating.steps import locate_event
from ..network.frames import LocalFrame, frame_around
from ..solvers.empirical import EmpiricalSolver
from .clusters import Clusters, near_pairs, solve_links
from .execution.runner import Runner
from .execution.store import Result, open_store
from .execution.workers import Pool
from .sources import Records, Source, sources_of

_log = logging.getLogger(__name__)

_METHOD = "smi:local/obspy-waveloc/relocation"
_DISPUTED = 0.5  # the weight of a link that is four of its errors off
_AGREES = 0.2  # the weight from which a link's differential times are exported


def relocate_catalog(
    locator: WaveformLocator,
    catalog: Catalog,
    client: Any,
    *,
    neighbours: int = 8,
    max_separation_km: float = 5.0,
    time_tolerance: float = 1.0,
    dt_cc: str | os.PathLike[str] | None = None,
    run_folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Any = None,
) -> Catalog:
    """Sharpen a located catalogue by locating its events relative to each other.

    Of each near pair, the better-recorded event is the master of the other, through an
    :class:`EmpiricalSolver`. Pairs that resemble each other are links, and linked events form a
    cluster. Each cluster's links are solved together, and its centroid stays where it was.

    Parameters
    ----------
    locator : WaveformLocator
        The one that located the catalogue, or its like.
    catalog : obspy.Catalog
        It is not changed.
    client : path or ObsPy client
        The records: the folder of events, an SDS archive, or anything with ``get_waveforms``.
    neighbours : int
        How many of its nearest events each one is compared with.
    max_separation_km : float
        How far apart, in the catalogue, a pair may be.
    time_tolerance : float
        By how many seconds the catalogue's origin times may be wrong relative to each other.
    dt_cc : path, optional
        Where to write the differential times for hypoDD. Events are numbered from 1 in the order
        of the catalogue, and times count from the result's preferred origins.
    run_folder, workers, executor
        As for :func:`locate_catalog`.

    Returns
    -------
    obspy.Catalog
        A linked event gains a preferred Origin, whose errors are relative to its cluster. An
        unlinked one is as it was, and is named in the catalogue's comments, with the reason.
    """
    if not (isinstance(locator, WaveformLocator) and isinstance(catalog, Catalog)):
        raise InputError("Give a WaveformLocator, a located Catalog, and where its records are.")
    if not (neighbours >= 1 and max_separation_km > 0):
        raise InputError("Give at least one neighbour, and a separation above 0 km.")
    result = catalog.copy()
    everyone = sources_of(result, client, setup_of(locator).stations, time_tolerance)
    trusted = {n: origin for n, event in enumerate(result) if (origin := trusted_origin(event))}
    if not trusted:
        raise InputError("The catalogue has no accepted origin. Locate it first.")
    numbers, origins = list(trusted), list(trusted.values())
    frame = frame_around(*np.transpose([(each.latitude, each.longitude) for each in origins]))
    points_km = np.array([frame.position(each) for each in origins])
    quality = np.array([sum(a.time_weight or 0 for a in each.arrivals) for each in origins])
    pairs = near_pairs(points_km, neighbours, max_separation_km)
    pairs = np.where((quality[pairs[:, 0]] >= quality[pairs[:, 1]])[:, None], pairs, pairs[:, ::-1])

    sources = [everyone[n] for n in numbers]
    tasks = [
        (
            f"{sources[a].name} to {sources[b].name}",
            partial(_prepare, sources[a], origins[a], sources[b]),
        )
        for a, b in pairs
    ]
    with open_store(run_folder) as store, closing(Pool(workers, executor)) as pool:
        outcomes = [store[key] for key in Runner(_link, locator, pool, store, "pairs").run(tasks)]
    reasons = {
        numbers[end]: each["reason"]
        for pair, each in zip(pairs, outcomes, strict=True)
        for end in pair
    }
    linked = np.array([each["status"] == "preliminary" for each in outcomes], bool)
    pairs, links = pairs[linked], [each for each in outcomes if each["status"] == "preliminary"]

    moved, lines, disputes = set(), [], []
    if links:
        changes = [
            _change(frame, link, origins[b]) for (_, b), link in zip(pairs, links, strict=True)
        ]
        errors = np.array([link["covariance"] for link in links])
        clusters = solve_links(len(origins), pairs, np.array(changes), errors)
        _add_origins([result[n] for n in numbers], sources, frame, origins, pairs, clusters)
        moved = {numbers[end] for end in pairs.ravel()}
        disputes = name_disputes(sources, pairs, clusters)
        lines = _differential_times(numbers, pairs, links, clusters)
    if dt_cc is not None:
        with atomic_write(dt_cc) as file:
            file.write("".join(lines).encode())

    summary = [f"{len(moved)} of {len(result)} events relocated, by {len(links)} links."]
    for n in sorted(set(range(len(result))) - moved):
        reason = reasons.get(
            n, "it has no neighbour." if n in trusted else "it has no accepted origin."
        )
        summary.append(printable(f"{everyone[n].name} (unlinked): {reason}"))
        _log.warning("%s", summary[-1])
    for dispute in disputes:
        summary.append(printable(dispute))
        _log.warning("%s", summary[-1])
    result.comments = [*map(comment, summary), *result.comments]
    return result


def _prepare(master: Source, origin: Origin, other: Source) -> tuple[tuple, object]:
    place = {name: origin[name] for name in ("time", "latitude", "longitude", "depth")}
    for name in "latitude_errors", "longitude_errors", "depth_errors":
        place[name] = {"uncertainty": origin[name] and origin[name].uncertainty}
    records = master.fetch(), other.fetch()
    window = {"time": other.time, "tolerance_s": other.tolerance_s}
    return (*records, place, window), ([each.digest() for each in records], place, window)


def _link(
    locator: WaveformLocator, master: Records, other: Records, place: dict, window: dict
) -> Result:
    """Locate one event from another."""
    setup = setup_of(locator)
    solver = EmpiricalSolver(master.stream(), Origin(**place), setup.solver)
    # The master's records hold the stations' delays. If it is misplaced, other links outweigh it.
    setup = replace(setup, solver=solver, method="robust", terms={}, vet=None)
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
        "times": [
            [
                path.receiver.codes[1],
                master_s[n] - own_s[n],
                fit.weights[n] / fit.weights.max(),
                path.phase,
            ]
            for n, path in enumerate(paths)
            if fit.used[n]
        ],
    }


def _change(frame: LocalFrame, link: Result, origin: Origin) -> np.ndarray:
    """Give how a link would move an event if its master stayed."""
    latitude, longitude, depth_m, later_s = link["place"]
    found = Origin(latitude=latitude, longitude=longitude, depth=depth_m)
    return np.append(frame.position(found) - frame.position(origin), later_s)


def _add_origins(
    events: list[Event],
    sources: list[Source],
    frame: LocalFrame,
    origins: list[Origin],
    pairs: np.ndarray,
    clusters: Clusters,
) -> None:
    """Give each linked event its new, preferred Origin."""
    partners, sizes = defaultdict(list), np.bincount(clusters.labels)
    for a, b in pairs:
        partners[a].append(b)
        partners[b].append(a)
    numbering: dict[int, int] = {}
    for n, others in sorted(partners.items()):
        label, (*move_km, later_s) = clusters.labels[n], clusters.moves[n]
        point_km, time = frame.position(origins[n]) + move_km, origins[n].time + later_s
        note = (
            f"Relocated in cluster {numbering.setdefault(label, len(numbering) + 1)}, of "
            f"{sizes[label]} events, by links with {', '.join(sources[k].name for k in others)}. "
            "Errors are relative to the cluster, and leave out that of its centroid."
        )
        origin = new_origin(frame, point_km, time, clusters.covariances[n], _METHOD, [note])
        stamp = hashlib.sha256(f"{origins[n].resource_id} {time} {point_km.round(5)}".encode())
        origin.resource_id = f"{_METHOD}/{stamp.hexdigest()[:20]}"
        events[n].origins.append(origin)
        events[n].preferred_origin_id = origin.resource_id.id
        events[n].scope_resource_ids()


def name_disputes(sources: list[Source], pairs: np.ndarray, clusters: Clusters) -> list[str]:
    """Name each event most of whose links the rest of its cluster outvotes."""
    links = np.bincount(pairs.ravel())
    lost = np.bincount(pairs.ravel(), np.repeat(clusters.weights < _DISPUTED, 2))
    return [
        f"{sources[n].name} (disputed): {lost[n]:.0f} of its {links[n]} links disagree with the "
        "others. It may be misplaced in the catalogue, or have a bad record."
        for n in np.flatnonzero((2 * lost > links) & (lost > 1))
    ]


def _differential_times(
    numbers: list[int], pairs: np.ndarray, links: list[Result], clusters: Clusters
) -> list[str]:
    """Give the lines of hypoDD's dt.cc: the first event's travel time less the second's."""
    lines = []
    for (a, b), link, agreement in zip(pairs, links, clusters.weights, strict=True):
        if agreement >= _AGREES:
            later_s = clusters.moves[a, 3] - clusters.moves[b, 3]
            lines.append(f"# {numbers[a] + 1} {numbers[b] + 1} 0.0\n")
            for code, difference_s, weight, phase in link["times"]:
                name = "_".join(printable(code).lstrip("#").split())
                lines.append(f"{name:<7} {difference_s - later_s:9.5f} {weight:6.4f} {phase}\n")
    return lines
