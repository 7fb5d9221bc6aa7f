"""A catalogue as one HTML file, with its data, style and script inside."""

import base64
import hashlib
import json
import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
from obspy import Inventory
from obspy.core.event import Event, FocalMechanism, Origin
from obspy.geodetics import degrees2kilometers

from ..archive.account import LEFT_OUT
from ..io.arrivals import with_picks
from ..io.beachballs import nodal_lines, project_rays
from ..io.canvas import PathName
from ..io.extras import extra_number
from ..io.files import write_file
from ..io.mechanisms import best_mechanism, nodal_planes_of, plane_text, unit_tensor
from ..io.origins import (
    best_magnitude,
    best_origin,
    is_placed,
    is_rejected,
    match_of,
    moment_magnitude_of,
    rejected_waveform_origin,
    rejections,
)
from ..io.summaries import magnitude_lines, mechanism_lines, waveform_fit_text
from ..models.doubts import DoubtedModel
from ..models.layered import LayeredModel
from ..models.tensors import to_spherical
from ..network.frames import frame_around, project

_log = logging.getLogger(__name__)
_WITHOUT_ORIGIN = re.compile(r"(.*) \((failed|merged)\): (.*)")  # as a catalogue's summary has them
_POINTS_ON_A_PLANE = 25  # by eye, smooth on a beachball 200 pixels wide
_POLARITIES = {"positive": "up", "negative": "down", "undecidable": "?"}
_ONSETS = {"impulsive": "I", "emergent": "E"}


def write_report(
    path: PathName,
    events: Iterable[Event],
    summary: Sequence[str],
    inventory: Inventory | None,
    wiggles: Mapping[str, Any],
    model: LayeredModel | None = None,
) -> None:
    """Write the page. `wiggles` holds `sections.stored_wiggles`, by the id of their origin."""
    rows = []
    for count, event in enumerate(events, start=1):
        _log.info("Writing the report: event %d", count, extra={"progress": 0.0})
        rows.append(_row(event, wiggles))
    names = {row["name"] for row in rows}
    for found in filter(None, map(_WITHOUT_ORIGIN.fullmatch, summary)):
        if found[1] not in names:
            rows.append({"name": found[1], "status": found[2], "reasons": [found[3]]})
    stations = [
        {
            "name": each.code,
            "latitude": each.latitude,
            "longitude": each.longitude,
            "depth": -each.elevation / 1e3,
        }
        for network in inventory or ()
        for each in network
    ]
    data = {
        "summary": list(summary),
        "unread": list(filter(LEFT_OUT.match, summary)),
        "events": rows,
        "stations": stations,
        "model": model and _model(model, rows),
        "centre": _add_x_and_y([row for row in rows if "latitude" in row], stations),
    }
    write_file(path, _html(data))


def _html(data: Mapping[str, Any]) -> str:
    """Fill the template. Its policy lets only its own two scripts run, and nothing be fetched."""
    from plotly.offline import get_plotlyjs

    template, style, *own = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("page.html", "page.css", "drawing.js", "page.js")
    )
    scripts = {"PLOTLY": get_plotlyjs(), "SCRIPT": '"use strict";\n' + "".join(own)}
    digests = (hashlib.sha256(each.encode()).digest() for each in scripts.values())
    parts = scripts | {
        "STYLE": style,
        "HASHES": " ".join(f"'sha256-{base64.b64encode(each).decode()}'" for each in digests),
        "DATA": _json(data).replace("<", r"\u003c"),
    }
    return re.sub("@([A-Z]+)@", lambda found: parts[found[1]], template)


def _json(content: object) -> str:
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


def _model(model: LayeredModel, events: list[dict]) -> dict[str, Any]:
    """Give the speeds down to twice the deepest event, and what was learned with them."""
    accepted_km = [row["depth"] or 0 for row in events if row["status"] == "accepted"]
    bottom_km = model.depth[0] + 2 * max(max(accepted_km, default=20) - model.depth[0], 1)
    depths_km = np.linspace(model.depth[0], bottom_km, 500)
    speeds = {phase: model.speed_km_s(phase, depths_km).round(3).tolist() for phase in model.phases}
    shown: dict[str, Any] = {"depth": depths_km.round(3).tolist(), "speeds": speeds}
    if not (isinstance(model, DoubtedModel) and (lessons := model.lessons)):
        return shown | {"errors": {}, "terms": [], "notes": ["This model was not learned."]}
    terms = [
        {"station": f"{network}.{code}", "phase": phase, "delay": delay_s, "error": error_s}
        for ((network, code, phase), delay_s), error_s in zip(
            lessons.terms_s.items(), lessons.term_errors_s.tolist(), strict=True
        )
    ]
    errors = {phase: lessons.speed_errors(phase, depths_km).round(4).tolist() for phase in speeds}
    return shown | {"errors": errors, "terms": terms, "notes": list(lessons.notes)}


def _add_x_and_y(events: list[dict], stations: list[dict]) -> list[float]:
    """Project places in km, around the events, and give that centre."""
    places = np.reshape([(row["latitude"], row["longitude"]) for row in events + stations], (-1, 2))
    if not places.size:
        return []
    frame = frame_around(places[: len(events) or None])
    for row, (x_km, y_km) in zip(events + stations, project(frame, *places.T), strict=True):
        row |= {"x": _number(x_km), "y": _number(y_km)}
    return [frame.latitude, frame.longitude]


def _number(value: float | None, scale: float = 1.0) -> float | None:
    return round(float(value) * scale, 5) if value is not None and np.isfinite(value) else None


def _row(event: Event, wiggles: Mapping[str, Any]) -> dict[str, Any]:
    """Describe any Event, ours or not."""
    names = [each.text for each in event.event_descriptions if each.type == "earthquake name"]
    origin = best_origin(event)
    magnitude = best_magnitude(event)
    mechanism = best_mechanism(event)
    owners = event, origin, magnitude, mechanism
    comments = [each for owner in owners if owner for each in owner.comments]
    texts = [each.text for each in comments if each.text]
    notes = [t for t in texts if not t.startswith("Rejected: ")]
    identifier = str(event.resource_id)
    row = {"id": identifier, "name": (names and names[0]) or identifier.rpartition("/")[2]}
    if origin is None or not is_placed(origin):
        return row | {"status": "failed", "reasons": notes or ["It has no origin."]}
    ellipse, quality = origin.origin_uncertainty or {}, origin.quality or {}
    major_m = ellipse.get("max_horizontal_uncertainty") or ellipse.get("horizontal_uncertainty")
    details = {
        "notes": notes,
        "arrivals": _arrivals(event, origin),
        "wiggles": wiggles.get(str(origin.resource_id)),
        "magnitudes": [" ".join(line) for line in magnitude_lines(event)],
        "source": _source_lines(event, mechanism),
        "beachball": _beachball(event, origin, mechanism) if mechanism else None,
    }
    row |= {
        "status": "rejected" if origin.evaluation_status == "rejected" else "accepted",
        "reasons": rejections(origin),
        "time": str(origin.time)[:23],
        "latitude": origin.latitude,
        "longitude": origin.longitude,
        "depth": _number(origin.depth, 1e-3),
        "error": _number(major_m, 1e-3),
        "minor": _number(ellipse.get("min_horizontal_uncertainty") or major_m, 1e-3),
        "azimuth": _number(ellipse.get("azimuth_max_horizontal_uncertainty")),
        "depthError": _number((origin.depth_errors or {}).get("uncertainty"), 1e-3),
        "rms": _number(quality.get("standard_error")),
        "gap": _number(quality.get("azimuthal_gap")),
        "count": len(origin.arrivals),
        "details": _json(details),  # the page parses them only on a click
    }
    if match := match_of(event):
        row |= {"template": match.template, "correlation": match.correlation}
    if magnitude:
        row["size"] = _number(magnitude.mag)
    if moment := moment_magnitude_of(event):
        row["mw"] = _number(moment.mag)
    return row | (_mechanism_columns(mechanism) if mechanism else {})


def _mechanism_columns(mechanism: FocalMechanism) -> dict[str, Any]:
    """Give the table's columns. A rejected mechanism's plane is left to the event's panel."""
    if is_rejected(mechanism):
        return {"mechanism": "rejected", "plane": "rejected"}
    if not (planes := nodal_planes_of(mechanism)):
        return {}
    kagan_deg = _number(extra_number(mechanism, "kagan_68_deg"))
    return {"mechanism": "accepted", "plane": plane_text(planes[0]), "kagan": kagan_deg}


def _source_lines(event: Event, mechanism: FocalMechanism | None) -> list[tuple[str, str]]:
    """Give labelled texts on the mechanism and its fit, and on a rejected waveform origin."""
    lines = []
    if mechanism:
        lines = [line for line in mechanism_lines(mechanism) if line[0] != "Source"]  # a note
        if lines and not is_rejected(mechanism):
            lines.insert(0, ("Mechanism", "accepted"))
        if fit := waveform_fit_text(mechanism):
            lines.append(("Waveform fit", fit))
    if origin := rejected_waveform_origin(event):
        lines.append(("Waveform origin", " ".join(["rejected:", *rejections(origin)])))
    return lines


def _arrivals(event: Event, origin: Origin) -> list[list]:
    """Give each channel, phase, distance, azimuth, travel time, residual, weight and motion."""
    rows = []
    nearest_first = sorted(origin.arrivals, key=lambda each: each.distance or 0)
    for arrival, pick in with_picks(event, nearest_first):
        channel = pick.waveform_id.id if pick and pick.waveform_id else ""
        numbers = (
            arrival.distance and degrees2kilometers(arrival.distance),
            arrival.azimuth,
            pick.time - origin.time if pick and pick.time else None,
            arrival.time_residual,
            arrival.time_weight,
        )
        motion = [_ONSETS.get(pick.onset), _POLARITIES.get(pick.polarity)] if pick else []
        first_motion = " ".join(filter(None, motion))
        rows.append([channel, arrival.phase or "", *map(_number, numbers), first_motion])
    return rows


def _beachball(event: Event, origin: Origin, mechanism: FocalMechanism) -> dict[str, Any] | None:
    """Give the tensor, its nodal planes, and the east, north, polarity and channel of P rays."""
    tensor = unit_tensor(mechanism)
    if tensor is None:
        return None
    rays = []
    for arrival, pick in with_picks(event, origin.arrivals):
        angles_deg = arrival.azimuth, arrival.takeoff_angle
        is_decided = pick and pick.polarity in ("positive", "negative")
        if is_decided and (arrival.phase or "").startswith("P") and None not in angles_deg:
            east, north = np.round(project_rays(*np.radians(angles_deg)), 3).tolist()
            channel = pick.waveform_id.id if pick.waveform_id else ""
            rays.append([east, north, _POLARITIES[pick.polarity], channel])
    return {
        "tensor": to_spherical(tensor).round(4).tolist(),
        "planes": [each.T.round(3).tolist() for each in nodal_lines(tensor, _POINTS_ON_A_PLANE)],
        "rays": rays,
        "rejected": is_rejected(mechanism),
    }
