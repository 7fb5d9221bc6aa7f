"""Arrivals: summed up for an origin, and carried over to one that has moved."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from obspy.core import event as qml
from obspy.geodetics import degrees2kilometers, kilometers2degrees

from ..network.frames import WGS84
from ..network.receivers import Codes

CODE_NAMES = "network_code", "station_code", "location_code", "channel_code"
# An arrival's gradient by x, y, depth (s/km) and origin time, by network, station and phase.
Kernels = dict[tuple, Sequence[float]]


def codes_of(pick: qml.Pick) -> Codes:
    """Give a pick's network, station, location and channel."""
    network, station, location, channel = map((pick.waveform_id or {}).get, CODE_NAMES)
    return network or "", station or "", location or "", channel or ""


def station_of(pick: qml.Pick) -> tuple[str, str]:
    """Give a pick's network and station."""
    return codes_of(pick)[:2]


def with_picks(event: qml.Event, arrivals: Iterable[qml.Arrival]) -> list[tuple[qml.Arrival, Any]]:
    """Give each arrival with its pick, or with None."""
    picks = {str(pick.resource_id): pick for pick in event.picks}
    return [(arrival, picks.get(str(arrival.pick_id))) for arrival in arrivals]


def quality_of(picks: Iterable[qml.Pick], arrivals: list[qml.Arrival]) -> qml.OriginQuality | None:
    """Sum up some arrivals. The standard error is ``√(Σ w r² / Σ w)``, in s."""
    if not arrivals:
        return None
    codes = {str(pick.resource_id): station_of(pick) for pick in picks}
    stations = {codes.get(str(each.pick_id)): each for each in arrivals}.values()
    quality = qml.OriginQuality(
        associated_phase_count=len(arrivals),
        used_phase_count=len(arrivals),
        associated_station_count=len(stations),
        used_station_count=len(stations),
    )
    fitted = [each for each in arrivals if each.time_weight and each.time_residual is not None]
    if fitted:
        squares, weights = np.transpose([(a.time_residual**2, a.time_weight) for a in fitted])
        quality.standard_error = math.sqrt(np.average(squares, weights=weights))
    if all(None not in (each.azimuth, each.distance) for each in stations):
        add_coverage(
            quality, [each.azimuth for each in stations], [each.distance for each in stations]
        )
    return quality


def add_coverage(
    quality: qml.OriginQuality, azimuths_deg: ArrayLike, distances_deg: ArrayLike
) -> None:
    """Set the azimuthal gaps and the distances of some stations."""
    around = (np.sort(azimuths_deg) + np.array([[0], [360], [720]])).ravel()
    quality.azimuthal_gap = float(np.diff(around).max())
    quality.secondary_azimuthal_gap = min(360.0, float((around[2:] - around[:-2]).max()))
    distances = np.quantile(np.asarray(distances_deg), [0, 0.5, 1]).tolist()
    quality.minimum_distance, quality.median_distance, quality.maximum_distance = distances


def station_place(origin: qml.Origin, arrival: qml.Arrival) -> tuple[float, float] | None:
    """Give the longitude and latitude that an arrival's azimuth and distance lead to."""
    if arrival.azimuth is None or arrival.distance is None:
        return None
    metres = 1e3 * degrees2kilometers(arrival.distance)
    return WGS84.fwd(origin.longitude, origin.latitude, arrival.azimuth, metres)[:2]


def moved_arrivals(
    event: qml.Event, old: qml.Origin, new: qml.Origin, move: np.ndarray, kernels: Kernels
) -> list[qml.Arrival]:
    """Give an origin's arrivals as they are from a new one, which lies `move` (km and s) away.

    A residual falls by ``kernel · move``. Where its path has no kernel, it is left unstated.
    """
    arrivals = copy.deepcopy(old.arrivals)
    for number, (arrival, pick) in enumerate(with_picks(event, arrivals)):
        arrival.resource_id = f"{new.resource_id}/arrival/{number}"
        kernel = pick and kernels.get((*station_of(pick), (arrival.phase or "")[:1]))
        known = kernel and arrival.time_residual is not None
        arrival.time_residual = arrival.time_residual - float(move @ kernel) if known else None
        if place := station_place(old, arrival):
            azimuth, _, metres = WGS84.inv(new.longitude, new.latitude, *place)
            arrival.azimuth = azimuth % 360
            arrival.distance = kilometers2degrees(metres / 1e3)
    return arrivals
