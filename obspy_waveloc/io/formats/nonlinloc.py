"""NonLinLoc's control files."""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from obspy import Inventory
from pyproj import Geod, Proj

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows
from ...network import projections
from ...network.frames import LocalFrame
from ...network.projections import Projection
from .. import station_rows
from ..escaping import printable
from ..lines import Document, Line, as_columns, leading_numbers
from ..station_rows import Row, degrees, inventory_from_rows
from ..text import to_number

_LAST_LAYER_KM = 200.0  # how far the gradient of NonLinLoc's last layer is followed
_BODIES = "SURFACE", "ROUGH", "VGRID", "DISK", "SPHERE", "POLYGON2", "POLYGON3", "SOLID"
_OF_STATIONS = {
    "LOCDELAY": station_rows.DELAYS_NOTE,
    "LOCEXCLUDE": "LOCEXCLUDE is not applied to {}. Leave stations out with exclude (--exclude).",
    "LOCALIAS": "LOCALIAS is not applied to {}. Give such stations under their records' codes.",
    "LOCCMP": station_rows.CORRECTIONS_NOTE,
}
_PLAIN = {"SIMPLE": projections.simple, "SDC": projections.short_distance}
_PROJECTIONS = {"LAMBERT": "lcc", "TRANS_MERC": "tmerc", "AZIMUTHAL_EQUIDIST": "aeqd"}
_ELLIPSOIDS = {
    "WGS-84": "WGS84",
    "GRS-80": "GRS80",
    "WGS-72": "WGS72",
    "Australian": "aust_SA",
    "Krasovsky": "krass",
    "International": "intl",
    "Hayford-1909": "intl",
    "Clarke-1880": "clrk80",
    "Clarke-1866": "clrk66",
    "Airy": "airy",
    "Bessel": "bessel",
    "Hayford-1830": "evrst30",
    "Sphere": "sphere",
}
_TRANS_FIELDS = {
    "SIMPLE": "LatOrig LongOrig RotCW",
    "SDC": "LatOrig LongOrig RotCW",
    "LAMBERT": "RefEllipsoid LatOrig LongOrig FirstStdParal SecondStdParal RotCW",
    "TRANS_MERC": "RefEllipsoid LatOrig LongOrig RotCW UseFalseEasting FalseEasting ScaleFactor",
    "AZIMUTHAL_EQUIDIST": "RefEllipsoid LatOrig LongOrig RotCW",
}


def holds_model(document: Document) -> bool:
    """Say whether a file has ``LAYER`` statements."""
    statement = re.compile(r"\s*LAYER\s+[-+.\d]\S*\s+[-+.\d]", re.IGNORECASE)
    return any(statement.match(text) for _, text in _with_includes(document)[0])


def read_model(document: Document) -> LayeredModel:
    """Read the ``LAYER`` statements of a NonLinLoc control file."""
    form = "LAYER top vp vp_gradient vs vs_gradient density density_gradient"
    path, body = document.path, _statements(document, "LAYER")
    document.notes.extend(_with_includes(document)[1])
    for label, text in _statements(document, *_BODIES):
        raise InputError(
            f"{label}: {text.split()[0]} adds a body to the layers, which is not read. "
            "Run Vel2Grid, and give its grid (the file .P.mod.hdr)."
        )
    for _, text in _statements(document, "LOCMETH")[-1:] if document.vp_vs is None else ():
        if re.fullmatch(r"[1-9]\.?\d*", ratio := "".join(text.split()[6:7])):
            document.notes.append(
                f"Its LOCMETH would take Vs as Vp over {ratio}. For that, give vp_vs (--vp-vs)."
            )
    rows = [leading_numbers(line, 5, form, line[1].split()[1:]) for line in body]
    top, vp, vp_slope, vs, vs_slope = as_columns(rows, path, form)
    labels = [label for label, _ in body]
    check_rows(top, vp, vs if vs.any() else None, labels)
    reach_km = _LAST_LAYER_KM
    for speed, slope in (vp[-1], vp_slope[-1]), (vs[-1], vs_slope[-1]):
        if slope:  # until the speed has changed by half
            reach_km = min(reach_km, 0.5 * speed / abs(slope))
    thickness = np.append(np.diff(top), reach_km if vp_slope[-1] or vs_slope[-1] else 0)
    depth, p, s = (
        np.column_stack([value, value + slope * thickness]).ravel()
        for value, slope in ((top, 1), (vp, vp_slope), (vs, vs_slope))
    )
    depth[1:-1:2] = top[1:]  # exactly, whatever the rounding
    check_rows(depth, p, s if vs.any() else None, np.repeat(labels, 2).tolist())
    return LayeredModel(depth, p, s if vs.any() else None)


def model_text(model: LayeredModel, terms_s: Mapping[tuple[str, str, str], float]) -> str:
    """Give ``LAYER`` statements, and a ``LOCDELAY`` for each term. NonLinLoc subtracts those."""
    speeds = np.array([model.vp, 0 * model.vp if model.vs is None else model.vs])
    thicknesses_km = np.diff(model.depth, append=np.inf)
    lines = ["# LAYER top vp vp_gradient vs vs_gradient density density_gradient"]
    for row in np.flatnonzero(thicknesses_km).tolist():
        slopes = (speeds[:, min(row + 1, len(model.vp) - 1)] - speeds[:, row]) / thicknesses_km[row]
        pairs = " ".join(f"{v:.4f} {g:.7f}" for v, g in zip(speeds[:, row], slopes, strict=True))
        lines.append(f"LAYER {model.depth[row]:.4f} {pairs} 2.7 0.0")
    lines += [
        f"LOCDELAY {'_'.join(printable(code).split())} {phase} 1 {delay_s:.4f}"
        for (_, code, phase), delay_s in terms_s.items()
    ]
    return "\n".join(lines) + "\n"


def holds_stations(document: Document) -> bool:
    """Say whether a file has ``GTSRCE`` or ``LOCSRCE`` statements."""
    return bool(_statements(document, "GTSRCE", "LOCSRCE"))


def read_stations(document: Document) -> Inventory:
    """Read stations by latitude and longitude, or by x and y in the file's ``TRANS``."""
    lines = _statements(document, "GTSRCE", "LOCSRCE")
    flat = any(text.split()[1:2] == ["NONE"] for _, text in _statements(document, "TRANS")[-1:])
    if flat and any("LATLON" in text.upper() for _, text in lines):
        document.notes.append("With TRANS NONE, NonLinLoc takes LATLON for km. Here it is degrees.")
    document.notes.extend(_with_includes(document)[1])
    for keyword, note in _OF_STATIONS.items():
        for _, text in _statements(document, keyword):
            document.note_station("".join(text.split()[1:2]), {note: True})
    projection = cache(partial(_projection, document))
    places = np.array([_place(projection, line) for line in lines])
    depths, elevations = places[:, 2:].T
    unit_m = station_rows.metres_per_unit(document, np.append(depths, elevations), usual="km")
    rows = []
    for (label, text), (latitude, longitude, depth, elevation) in zip(lines, places, strict=True):
        place = latitude, longitude, unit_m * elevation, unit_m * depth
        rows.append(Row(label, *_codes(text.split()[1]), *place))
    return inventory_from_rows(rows)


def _statements(document: Document, *keywords: str) -> list[Line]:
    return [line for line in _with_includes(document)[0] if line[1].split()[0].upper() in keywords]


def _with_includes(
    document: Document, above: tuple[Path, ...] = ()
) -> tuple[list[Line], list[str]]:
    """Give the lines with each INCLUDE replaced by its file's, and notes on files not found."""
    # NonLinLoc seeks a file from where it is run, which is mostly the control file's folder or the
    # one above. The present folder comes last.
    lines, notes, own = [], [], document.path.resolve()
    for label, text in document.content:
        keyword, *words = text.split()
        if keyword.upper() != "INCLUDE" or len(words) != 1:
            lines.append((label, text))
            continue
        homes = [*(above or [own])[0].parents[:2], own.parent, Path()]
        found = next((home / words[0] for home in homes if (home / words[0]).is_file()), None)
        if found is None:
            notes.append(f"It includes {words[0]}, which was not found, and so is left out.")
        elif found.resolve() not in (*above, own) and found.stat().st_size:
            more, others = _with_includes(Document(found), (*above, own))
            lines, notes = lines + more, notes + others
    return lines, notes


def _codes(label: str) -> tuple[str, str, str | None]:
    """Split a label of the form ``STA``, ``NET_STA`` or ``NET_STA_LOC``."""
    found = re.fullmatch(r"(\w{1,2})_([^_]{3,}|[^_]+(?=_))(?:_([^_]{0,2})(?:_\w*)?)?", label)
    if not found:
        return *station_rows.split_code(label), None
    return found[1], found[2], found[3] and found[3].strip("-")


def _place(projection: Callable[[], Projection], line: Line) -> list[float]:
    """Give a statement's latitude, longitude, depth and elevation."""
    form = "GTSRCE label LATLON latitude longitude depth elevation"
    kind, *words = line[1].upper().split()[2:] or [""]
    if kind == "LATLON":
        return leading_numbers(line, 4, form, words)
    if kind == "XYZ":
        x_km, y_km, *heights = leading_numbers(line, 4, form, words)
        longitude, latitude = projection()(x_km, y_km, inverse=True)
        return [latitude, longitude, *heights]
    size = {"LATLONDM": 3, "LATLONDS": 4}.get(kind)  # degrees, minutes, perhaps seconds, N or S
    if size is None or len(words) < 2 * size + 2:
        raise InputError(f"{line[0]}: cannot read {line[1].strip()!r}. Write: {form}.")
    angles = [degrees(" ".join(words[at : at + size]), line[0]) for at in (0, size)]
    return angles + leading_numbers(line, 2, form, words[2 * size :])


def _projection(document: Document) -> Projection:
    """Give the map of a control file's ``TRANS``, or else of the user's frame."""
    for label, text in _statements(document, "TRANS")[-1:]:
        name, *values = text.split()[1:] or [""]
        if name in _TRANS_FIELDS:
            fields = dict(zip(_TRANS_FIELDS[name].split(), values, strict=False))
            return transform(label, name, fields)[1]
    if document.frame is None:
        raise InputError(
            f"{document.path} gives stations by x and y, and no TRANS. {station_rows.FRAME_CURE}"
        )
    frame = document.frame
    return Proj(proj="aeqd", ellps="WGS84", lat_0=frame.latitude, lon_0=frame.longitude, units="km")


def transform(where: str, name: str, fields: dict[str, str]) -> tuple[LocalFrame, Projection]:
    """Give a TRANSFORM's origin, and its map from longitude and latitude to the grid's km."""
    ellipsoid = _ELLIPSOIDS.get(fields.get("RefEllipsoid", "WGS-84"))
    if name not in (*_PROJECTIONS, *_PLAIN) or ellipsoid is None:
        raise InputError(
            f"{where}: the transform {name} is not supported. Use "
            f"{', '.join([*_PLAIN, *_PROJECTIONS])}, on an ellipsoid that NonLinLoc knows."
        )

    def number(key: str, default: str = "") -> float:
        return to_number(fields.get(key, default), f"{where}, {key}")

    origin = LocalFrame(number("LatOrig"), number("LongOrig"))
    # RotCW is the angle of north, clockwise from the grid's y axis.
    azimuths = 90 - number("RotCW", "0"), -number("RotCW", "0")
    if name in _PLAIN:
        return origin, projections.turned(_PLAIN[name](origin), azimuths)
    shape: dict[str, Any] = {"ellps": ellipsoid}
    if name == "TRANS_MERC":
        easting_m = number("FalseEasting", "500000") if number("UseFalseEasting", "0") else 0
        shape |= {"k_0": number("ScaleFactor", "1"), "x_0": easting_m}
    elif name == "LAMBERT":
        shape |= {"lat_1": number("FirstStdParal"), "lat_2": number("SecondStdParal")}
    else:  # NonLinLoc's is on the sphere of the equatorial radius
        shape = {"R": Geod(ellps=ellipsoid).a}
    centre = {"lat_0": origin.latitude, "lon_0": origin.longitude, "units": "km"}
    projection = Proj({"proj": _PROJECTIONS[name], **centre, **shape})
    return origin, projections.turned(projection, azimuths)
