"""A matched event as an ObsPy Event."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from obspy import UTCDateTime
from obspy.core import event as qml

from ..archive.sources import name_by_time
from ..execution.store import Result
from ..hypocentre.describing import new_arrival, new_pick
from ..io.arrivals import quality_of
from ..io.ellipsoid import covariance_of
from ..io.first_motions import set_first_motion
from ..io.formats.quakeml import (
    ID_ROOT,
    add_preferred,
    comments_on,
    creation_info,
    new_origin,
    standard_error,
)
from ..io.origins import MATCHED, RELOCATED, best_magnitude, trusted_origin
from ..network.frames import LocalFrame, unproject
from ..network.receivers import Place, in_frame
from ..signal.first_motions import FirstMotion
from .shifts import model_covariance

# Round numbers for what a bulletin does not state: an epicentre's error as a share of the distance
# to the nearest sites, a depth's as a multiple of that, a slowness (s/km) for the time's, and a
# magnitude's.
_UNSTATED, _UNSTATED_DEPTH, _SLOWNESS_S_KM, _UNSTATED_MAGNITUDE = 0.1, 2.0, 0.17, 0.2
_BY_SIZE = 0.1  # a magnitude's error for each unit from its template's, whose spectrum differs


class Anchor(NamedTuple):
    """A template's event, and where one of its matches lies by it."""

    event: qml.Event
    place: Place
    time_ns: int
    covariance: np.ndarray
    stated: bool  # whether the template's own errors were

    @classmethod
    def of(cls, event: qml.Event, link: Result, start_ns: int, delta_ns: int) -> "Anchor":
        """Add a link's offset, and its errors, to those of its template."""
        origin = trusted_origin(event)
        x_km, y_km, down_km, later_s = link["move"]
        assert origin is not None
        # A relocated origin's errors leave out those of its cluster.
        absolute = [each for each in event.origins if str(each.method_id) != RELOCATED]
        sure = origin if str(origin.method_id) != RELOCATED or not absolute else absolute[-1]
        own = covariance_of(sure)
        guess_km = (
            _UNSTATED * link["nearness_km"] * np.array([1, 1, _UNSTATED_DEPTH, _SLOWNESS_S_KM])
        )
        unstated = np.diag(own) == 0
        own += np.diag(unstated * guess_km**2)
        turn = math.sqrt(np.trace(own[:3, :3])) / link["nearness_km"]
        covariance = own + link["covariance"] + model_covariance(np.array(link["move"]), turn)
        place = unproject(LocalFrame(origin.latitude, origin.longitude), x_km, y_km)
        time_ns = start_ns + link["origin"] * delta_ns + round(1e9 * later_s)
        depth_km = origin.depth / 1e3 + down_km
        return cls(event, (*place, depth_km), time_ns, covariance, not unstated[:3].any())


def identified(row: Result, time_ns: int) -> Result:
    """Give a block's event its name and its origin's id, which follow from its time alone."""
    name = name_by_time(UTCDateTime(ns=time_ns))
    return row | {"time_ns": time_ns, "event": name, "origin_id": f"{MATCHED}/{name}/origin"}


def describe_match(
    row: Result, events: Mapping[str, qml.Event], band_hz: Sequence[float], delta_ns: int
) -> qml.Event:
    """Describe what a block found."""
    links, name = row["links"], row["event"]
    anchors = [Anchor.of(events[e["template"]], e, row["start_ns"], delta_ns) for e in links]
    frame = LocalFrame(*anchors[0].place[:2])
    base = f"{MATCHED}/{name}"
    later_s = [(each.time_ns - anchors[0].time_ns) / 1e9 for each in anchors]
    points = np.column_stack([in_frame(frame, [each.place for each in anchors]), later_s])
    source, covariance = _combined(points, np.array([each.covariance for each in anchors]))
    time = UTCDateTime(ns=anchors[0].time_ns) + source[3]
    texts = _remarks(row, anchors, band_hz)
    origin = new_origin(frame, source[:3], time, covariance, MATCHED, texts, row["origin_id"])
    event = qml.Event(resource_id=base, creation_info=creation_info())
    event.event_descriptions.append(qml.EventDescription(name, "earthquake name"))
    reference = UTCDateTime(ns=row["start_ns"] + links[0]["origin"] * delta_ns)
    greatest = max((each[5] for each in row["picks"]), default=1)
    first_motions = dict(enumerate(row.get("first_motions", ())))  # an older run folder has none
    for n, (codes, phase, time_s, error_s, residual_s, weight, place) in enumerate(row["picks"]):
        pick = new_pick(codes, phase, reference + time_s, error_s, MATCHED, f"{base}/pick/{n}")
        if measured := first_motions.get(n):
            sign, *motion = measured
            set_first_motion(pick, FirstMotion(*motion), sign)
        event.picks.append(pick)
        arrival = new_arrival(
            origin, place, phase, pick, residual_s, weight / greatest, f"{base}/arrival/{n}"
        )
        origin.arrivals.append(arrival)
    origin.quality = quality_of(event.picks, origin.arrivals)
    add_preferred(event, origin=origin, magnitude=_magnitude(links, events, origin))
    return event


def _combined(points: np.ndarray, covariances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Average what several templates say. They share most of their errors, so those do not shrink.

    With weights w by ``1 / trace C``, the covariance is ``Σ w C``, or more if they disagree.
    """
    weights = 1 / np.trace(covariances[:, :3, :3], axis1=1, axis2=2)
    weights /= weights.sum()
    mean = weights @ points
    covariance = np.einsum("n,nij->ij", weights, covariances)
    scatter = ((points - mean).T * weights) @ (points - mean)
    excess = np.trace(scatter[:3, :3]) / np.trace(covariance[:3, :3])
    return mean, covariance + scatter * min(excess, 1)


def _remarks(row: Result, anchors: list[Anchor], band_hz: Sequence[float]) -> list[str]:
    links = row["links"]
    remarks = [
        f"Matched by the template {each.event.resource_id} at a correlation of "
        f"{link['correlation']:.2f}, in {band_hz[0]:.3g} to {band_hz[1]:.3g} Hz."
        for each, link in zip(anchors, links, strict=True)
    ]
    remarks.append(
        f"It was matched on {row['sites']} sites. Chance would do as well "
        f"{row['chance_per_day']:.0e} times a day. Its errors include its template's. Its picks "
        "are the template's, moved by their shifts, and its residuals are those of the shifts."
    )
    if not any(each["apart"] for each in links):
        remarks.append(
            "It cannot be located apart from its template. It is given that one's place, and "
            "errors that span the offsets which its records allow."
        )
    if not all(each.stated for each in anchors):
        remarks.append(
            f"Its template states no errors, so {_UNSTATED:.0%} of the distance to the nearest "
            "sites is assumed, and twice that in depth."
        )
    return remarks


def _magnitude(
    links: list[Result], events: Mapping[str, qml.Event], origin: qml.Origin
) -> qml.Magnitude | None:
    """Give ``M = M of the template + log₁₀(ratio of amplitudes)``, averaged over the templates."""
    sized = [(m, each) for each in links if (m := best_magnitude(events[each["template"]]))]
    sized = [(m, each) for m, each in sized if m.magnitude_type == sized[0][0].magnitude_type]
    if not sized:
        return None
    logs, errors = np.transpose([each["ratio"] for _, each in sized])
    own = [(m.mag_errors and m.mag_errors.uncertainty) or _UNSTATED_MAGNITUDE for m, _ in sized]
    values = logs + [m.mag for m, _ in sized]
    variances = errors**2 + np.square(own) + (_BY_SIZE * logs) ** 2
    value = np.average(values, weights=1 / variances)
    variance = np.average(np.maximum(variances, (values - value) ** 2), weights=1 / variances)
    magnitude = qml.Magnitude(
        resource_id=f"{origin.resource_id}/magnitude",
        mag=float(value),
        mag_errors=standard_error(math.sqrt(variance)),
        magnitude_type=sized[0][0].magnitude_type,
        origin_id=origin.resource_id.id,
        method_id=f"{ID_ROOT}/relative-magnitude",
        evaluation_mode="automatic",
        evaluation_status="preliminary",
    )
    texts = [
        f"Its amplitude is {10**log:.3g} times that of {events[each['template']].resource_id}, "
        f"whose magnitude is {m.mag:.2f}."
        for (m, each), log in zip(sized, logs, strict=True)
    ]
    magnitude.comments = comments_on(magnitude.resource_id, texts)
    return magnitude
