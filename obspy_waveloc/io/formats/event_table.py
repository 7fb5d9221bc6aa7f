"""A catalogue as a CSV table."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO

from obspy.core.event import Event, Origin

from ...network.frames import LocalFrame, project
from ..escaping import as_text
from ..extras import extra_number
from ..mechanisms import best_mechanism, nodal_planes_of
from ..origins import local_magnitude_of, moment_magnitude_of, rejections

COLUMNS = (
    "event", "status", "time", "latitude", "longitude", "depth_km", "time_error_s",
    "ellipse_major_km", "ellipse_minor_km", "ellipse_azimuth_deg", "depth_error_km",
    "rms_s", "arrivals", "stations", "gap_deg", "reason",
)  # fmt: skip
OF_MATCHES = "template", "correlation", "magnitude", "magnitude_error", "magnitude_type"
OF_MECHANISMS = (
    "mw", "mw_error", "strike_deg", "dip_deg", "rake_deg", "kagan_68_deg", "mechanism_status",
    "variance_reduction",
)  # fmt: skip
_OF_CENTROIDS = "mw", "strike_deg", "dip_deg", "rake_deg", "variance_reduction"


def origin_row(origin: Origin) -> dict[str, Any]:
    """Give the columns that describe an origin. What it does not state is None."""
    ellipse, quality = origin.origin_uncertainty or {}, origin.quality or {}
    return {
        "status": origin.evaluation_status,
        "time": str(origin.time),
        "latitude": _rounded(origin.latitude, 6),
        "longitude": _rounded(origin.longitude, 6),
        "depth_km": _rounded(origin.depth, 4, 1e3),
        "time_error_s": _rounded((origin.time_errors or {}).get("uncertainty"), 4),
        "ellipse_major_km": _rounded(ellipse.get("max_horizontal_uncertainty"), 4, 1e3),
        "ellipse_minor_km": _rounded(ellipse.get("min_horizontal_uncertainty"), 4, 1e3),
        "ellipse_azimuth_deg": _rounded(ellipse.get("azimuth_max_horizontal_uncertainty")),
        "depth_error_km": _rounded((origin.depth_errors or {}).get("uncertainty"), 4, 1e3),
        "rms_s": _rounded(quality.get("standard_error"), 4),
        "arrivals": quality.get("used_phase_count"),
        "stations": quality.get("used_station_count"),
        "gap_deg": _rounded(quality.get("azimuthal_gap")),
        "reason": " ".join(rejections(origin)),
    }


def _rounded(value: float | None, digits: int | None = None, unit: float = 1.0) -> float | None:
    return None if value is None else round(value / unit, digits)


def size_row(event: Event) -> dict[str, Any]:
    """Give ``ml`` if an event has an ML, and `OF_MECHANISMS` if it has an Mw or a mechanism.

    What is not stated is None. So is a rejected Mw, unless the event's origin is rejected too.
    """
    moment = moment_magnitude_of(event)
    mechanism = best_mechanism(event)
    row: dict[str, Any] = dict.fromkeys(OF_MECHANISMS) if moment or mechanism else {}
    if local := local_magnitude_of(event):
        row["ml"] = round(local.mag, 2)
    if moment:
        row["mw"] = round(moment.mag, 2)
        row["mw_error"] = _rounded((moment.mag_errors or {}).get("uncertainty"), 2)
    if mechanism:
        if planes := nodal_planes_of(mechanism):
            row |= {f"{name}_deg": round(planes[0][name]) for name in ("strike", "dip", "rake")}
        row["kagan_68_deg"] = _rounded(extra_number(mechanism, "kagan_68_deg"), 1)
        row["mechanism_status"] = mechanism.evaluation_status
        tensor = mechanism.moment_tensor or {}
        row["variance_reduction"] = _rounded(tensor.get("variance_reduction"))
    return row


def write_table(
    file: BinaryIO,
    rows: Iterable[Mapping[str, Any]],
    frame: LocalFrame | None = None,
    centroids: bool = False,
    last: tuple[str, ...] = (),
) -> None:
    """Write rows of `COLUMNS`, and of x and y in a frame; what a row lacks is left empty."""
    text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
    columns = COLUMNS + ("x_km", "y_km") * bool(frame) + _OF_CENTROIDS * centroids + ("ml", *last)
    writer = csv.DictWriter(text, list(dict.fromkeys(columns)), extrasaction="ignore")
    writer.writeheader()
    for row in rows:
        if frame and None not in (row.get("latitude"), row.get("longitude")):
            x_km, y_km = project(frame, row["latitude"], row["longitude"]).round(4).tolist()
            row = {**row, "x_km": x_km, "y_km": y_km}
        writer.writerow({key: as_text(v) if isinstance(v, str) else v for key, v in row.items()})
    text.detach()
