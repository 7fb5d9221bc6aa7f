"""A catalogue as a CSV table."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO

from obspy.core.event import Event, Origin

from ...network.frames import LocalFrame, project
from ..escaping import as_text
from ..origins import rejections

COLUMNS = (
    "event", "status", "time", "latitude", "longitude", "depth_km", "time_error_s",
    "ellipse_major_km", "ellipse_minor_km", "ellipse_azimuth_deg", "depth_error_km",
    "rms_s", "arrivals", "stations", "gap_deg", "reason",
)  # fmt: skip
_OF_CENTROIDS = "mw", "strike_deg", "dip_deg", "rake_deg", "variance_reduction"


def origin_row(origin: Origin) -> dict[str, Any]:
    """Give the columns that describe an origin of ours."""
    ellipse, quality = origin.origin_uncertainty, origin.quality
    return {
        "status": origin.evaluation_status,
        "time": str(origin.time),
        "latitude": round(origin.latitude, 6),
        "longitude": round(origin.longitude, 6),
        "depth_km": round(origin.depth / 1e3, 4),
        "time_error_s": round(origin.time_errors.uncertainty, 4),
        "ellipse_major_km": round(ellipse.max_horizontal_uncertainty / 1e3, 4),
        "ellipse_minor_km": round(ellipse.min_horizontal_uncertainty / 1e3, 4),
        "ellipse_azimuth_deg": round(ellipse.azimuth_max_horizontal_uncertainty),
        "depth_error_km": round(origin.depth_errors.uncertainty / 1e3, 4),
        "rms_s": round(quality.standard_error, 4),
        "arrivals": quality.used_phase_count,
        "stations": quality.used_station_count,
        "gap_deg": round(quality.azimuthal_gap),
        "reason": " ".join(rejections(origin)),
    }


def size_row(event: Event) -> dict[str, Any]:
    """Give the columns that describe an event's own magnitude and mechanism, if it has any."""
    magnitude, mechanism, row = event.preferred_magnitude(), event.preferred_focal_mechanism(), {}
    if magnitude:
        row[magnitude.magnitude_type.lower()] = round(magnitude.mag, 2)
    if mechanism:
        plane = mechanism.nodal_planes.nodal_plane_1
        row |= {f"{name}_deg": round(plane[name]) for name in ("strike", "dip", "rake")}
        row["variance_reduction"] = round(mechanism.moment_tensor.variance_reduction)
    return row


def write_table(
    file: BinaryIO,
    rows: Iterable[Mapping[str, Any]],
    frame: LocalFrame | None = None,
    centroids: bool = False,
) -> None:
    """Write rows of `COLUMNS`, and of x and y in a frame; what a row lacks is left empty."""
    text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
    columns = COLUMNS + ("x_km", "y_km") * bool(frame) + _OF_CENTROIDS * centroids + ("ml",)
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    for row in rows:
        if frame and "latitude" in row:
            x_km, y_km = project(frame, row["latitude"], row["longitude"]).round(4).tolist()
            row = {**row, "x_km": x_km, "y_km": y_km}
        writer.writerow({key: as_text(v) if isinstance(v, str) else v for key, v in row.items()})
    text.detach()
