"""Relocating a catalogue by the likeness of its events' waveforms."""

import hashlib
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from obspy import Catalog
from obspy.core.event import Event, Origin

from ..archive.sources import Source, sources_of
from ..arguments import checked
from ..catalog.fingerprints import fingerprint
from ..errors import InputError
from ..execution.pools import Where, open_pool
from ..execution.runner import Runner
from ..execution.store import Result
from ..io.arrivals import Kernels, moved_arrivals, quality_of
from ..io.files import PathName, require_fitting_name, write_file
from ..io.formats import hypodd
from ..io.formats.quakeml import add_preferred, comments_on, new_origin
from ..io.origins import RELOCATED, trusted_origin
from ..locator import WaveformLocator, setup_of
from ..network.frames import LocalFrame, frame_around
from .clusters import Clusters, compact_order, near_pairs, solve_links
from .links import link_pair, pair_tasks

_DISPUTED = 0.5  # the weight of a link that is four of its errors off
_AGREES = 0.2  # the weight from which a link's differential times are exported


@checked
def relocate_catalog(
    locator: WaveformLocator,
    catalog: Catalog,
    client: Any,
    *,
    neighbours: int = 8,
    max_separation_km: float = 5.0,
    time_tolerance: float = 1.0,
    dt_cc: PathName | None = None,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
) -> Catalog:
    """Sharpen a located catalogue by locating its events relative to each other.

    Of each near pair, the better-recorded event is the template of the other, as in
    :func:`match_catalog`. Pairs that resemble each other are links, and linked events form a
    cluster. Each cluster's links are solved together, and its centroid stays where it was.

    Parameters
    ----------
    locator : WaveformLocator
        The one that located the catalogue, or its like.
    catalog : obspy.Catalog
        It is not changed.
    client : Stream, path or ObsPy client
        The records: the folder of events, or all that :func:`scan_catalog` takes.
    neighbours : int
        How many of its nearest events each one is compared with.
    max_separation_km : float
        How far apart, in the catalogue, a pair may be.
    time_tolerance : float
        By how many seconds the catalogue's origin times may be wrong relative to each other.
    dt_cc : path, optional
        Where to write the differential times for hypoDD. Events and stations are named as
        :func:`write_catalog` names them, and times count from the result's preferred origins.
    run_folder, workers, executor
        As for :func:`locate_catalog`.

    Returns
    -------
    obspy.Catalog
        A linked event gains a preferred Origin, whose errors are relative to its cluster. An
        unlinked one is as it was, and is named in the catalogue's comments, with the reason.
    """
    if not isinstance(locator, WaveformLocator):
        raise InputError("Give a WaveformLocator, a located Catalog, and where its records are.")
    if not (neighbours >= 1 and max_separation_km > 0):
        raise InputError("Give at least one neighbour, and a separation above 0 km.")
    if dt_cc is not None:
        require_fitting_name(dt_cc, "dt.cc")
    result = catalog.copy()
    everyone, account = sources_of(result, client, setup_of(locator).stations, time_tolerance)
    trusted = {n: origin for n, event in enumerate(result) if (origin := trusted_origin(event))}
    if not trusted:
        raise InputError("The catalogue has no accepted origin. Locate it first.")
    numbers, origins = list(trusted), list(trusted.values())
    frame = frame_around([(each.latitude, each.longitude) for each in origins])
    points_km = np.array([frame.position(each) for each in origins])
    quality = np.array([sum(a.time_weight or 0 for a in each.arrivals) for each in origins])
    pairs = near_pairs(points_km, neighbours, max_separation_km)
    pairs = np.where((quality[pairs[:, 0]] >= quality[pairs[:, 1]])[:, None], pairs, pairs[:, ::-1])

    sources = [everyone[n] for n in numbers]
    events = [result[n] for n in numbers]
    setup = replace(setup_of(locator), method="robust", vet=None)
    with open_pool(Where(run_folder, workers, executor)) as pool:
        runner = Runner(link_pair, setup, fingerprint(setup), pool, "pairs")
        order = compact_order(len(origins), pairs)
        keys = runner.run(pair_tasks(sources, events, origins, pairs[order], account))
        outcomes = [pool.store[keys[n]] for n in np.argsort(order)]
    shortfalls = {each["shortfall"] for each in outcomes if "shortfall" in each}
    reasons = {
        numbers[end]: each["reason"]
        for pair, each in zip(pairs, outcomes, strict=True)
        for end in pair
    }
    linked = np.array([each["status"] == "preliminary" for each in outcomes], bool)
    pairs = pairs[linked]
    links = [each for each in outcomes if each["status"] == "preliminary"]

    moved, lines, disputes = set(), [], []
    if links:
        changes = [
            _change(frame, link, origins[b]) for (_, b), link in zip(pairs, links, strict=True)
        ]
        errors = np.array([link["covariance"] for link in links])
        clusters = solve_links(len(origins), pairs, np.array(changes), errors)
        _add_origins(events, sources, frame, origins, pairs, links, clusters)
        moved = {numbers[end] for end in pairs.ravel()}
        disputes = name_disputes(sources, pairs, clusters)
        lines = _differential_times(result, numbers, pairs, links, clusters)
    if dt_cc is not None:
        write_file(dt_cc, "".join(lines))

    unlinked = []
    for n in sorted(set(range(len(result))) - moved):
        lack = "it has no neighbour." if n in trusted else "it has no accepted origin."
        unlinked.append(f"{everyone[n].name} (unlinked): {reasons.get(n, lack)}")
    account.refused = bool(shortfalls)
    summary = [f"{len(moved)} of {len(result)} events relocated, by {len(links)} links."]
    summary += account.report([*unlinked, *disputes, *sorted(shortfalls)])
    earlier = [each for each in result.comments if each.text not in summary]
    result.comments = comments_on(result.resource_id, summary) + earlier
    return result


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
    links: list[Result],
    clusters: Clusters,
) -> None:
    """Give each linked event its new, preferred Origin."""
    partners = defaultdict(list)
    sizes = np.bincount(clusters.labels)
    kernels: dict[int, Kernels] = defaultdict(dict)
    for (a, b), link in zip(pairs, links, strict=True):
        partners[a].append(b)
        partners[b].append(a)
        for end in a, b:
            kernels[end] |= {tuple(row[:3]): row[3:] for row in link["kernels"]}
    numbering: dict[int, int] = {}
    for n, others in sorted(partners.items()):
        label, (*move_km, later_s) = clusters.labels[n], clusters.moves[n]
        point_km = frame.position(origins[n]) + move_km
        time = origins[n].time + later_s
        note = (
            f"Relocated in cluster {numbering.setdefault(label, len(numbering) + 1)}, of "
            f"{sizes[label]} events, by links with {', '.join(sources[k].name for k in others)}. "
            "Errors are relative to the cluster, and leave out that of its centroid."
        )
        stamp = hashlib.sha256(f"{origins[n].resource_id} {time} {point_km.round(5)}".encode())
        name = f"{RELOCATED}/{stamp.hexdigest()[:20]}"
        origin = new_origin(frame, point_km, time, clusters.covariances[n], RELOCATED, [note], name)
        origin.arrivals = moved_arrivals(
            events[n], origins[n], origin, clusters.moves[n], kernels[n]
        )
        origin.quality = quality_of(events[n].picks, origin.arrivals)
        add_preferred(events[n], origin=origin)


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
    catalog: Catalog, numbers: list[int], pairs: np.ndarray, links: list[Result], clusters: Clusters
) -> list[str]:
    """Give the lines of hypoDD's dt.cc: the first event's travel time less the second's."""
    lines, name_of = [], hypodd.station_namer(catalog)
    for (a, b), link, agreement in zip(pairs, links, clusters.weights, strict=True):
        if agreement >= _AGREES:
            later_s = clusters.moves[a, 3] - clusters.moves[b, 3]
            rows = [
                (name_of(network, station), difference_s - later_s, weight, phase)
                for network, station, difference_s, weight, phase in link["times"]
            ]
            lines += hypodd.pair_lines(numbers[a], numbers[b], rows)
    return lines
