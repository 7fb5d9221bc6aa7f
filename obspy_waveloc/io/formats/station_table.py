"""Stations as a table with a header. QuakeMigrate's list is one."""

import re

import numpy as np
from obspy import Inventory

from ...errors import InputError
from ...network.frames import unproject
from .. import station_rows
from ..columns import Columns, has_header, read_columns
from ..escaping import from_text
from ..lines import Document
from ..station_rows import Row, degrees, inventory_from_rows
from ..text import to_number

_HEADINGS = {
    "network": "net(work)?(code|id)?",
    "station": "(sta|stn|station)(code|id)?|code",
    "name": "(sta|station|site|sensor)?name|id|site|sensor(id)?|receiver",
    "location": "loc(ation)?(code|id)|loc",
    "latitude": "(sta|station)?lat(itude)?|stla",
    "longitude": "(sta|station)?(lon(g|gitude)?|lng)|stlo",
    "x": "x|east(ing)?",
    "y": "y|north(ing)?",
    "z": "z",
    "elevation": "(sta|station)?(elev?|elevation|alt|altitude|height)|stel",
    "depth": "(sensor|burial)?depth|stdp",
}
_UNITS = "k?m|(kilo)?met(er|re)s?|ft|feet|m?asl|(dd|deg|degrees?)?[nsew]?|wgs84"
_EXAMPLE = "network,station,latitude,longitude,elevation_m"
_QUAKEMIGRATE = {"Latitude", "Longitude", "Elevation", "Name"}  # its elevations are in km
_FARTHEST_KM = 500.0  # from a frame's origin; there its scale is wrong by 0.1 %


def holds_stations(document: Document) -> bool:
    """Say whether a file has a header with a station and two coordinates."""
    return has_header(_columns, document)


def read_stations(document: Document) -> Inventory:
    """Read a table by latitude and longitude, or by x and y in the user's frame."""
    table = _columns(document)
    count = len(table.labels)
    on_globe = "latitude" in table.cells and "longitude" in table.cells
    places = _angles(document, table) if on_globe else _from_frame(document, table)
    names = table.cells.get("station") or table.cells["name"]
    codes: list[tuple[str, str]] = [station_rows.split_code(from_text(name)) for name in names]
    if "network" in table.cells:
        codes = list(zip(table.cells["network"], map(from_text, names), strict=True))
    locations: list[str | None] = [None] * count
    if "location" in table.cells:
        locations = [each.strip("-") for each in table.cells["location"]]
    heights_m = _elevations_m(document, table), _depths_m(table)
    columns = zip(table.labels, codes, locations, places, *heights_m, strict=True)
    return inventory_from_rows(
        Row(label, code[0], code[1], location, place[0], place[1], elevation_m, depth_m)
        for label, code, location, place, elevation_m, depth_m in columns
    )


def _columns(document: Document) -> Columns:
    return read_columns(document, _meaning, ("station|name", "latitude|y", "longitude|x"), _EXAMPLE)


def _parse(heading: str) -> tuple[str | None, str]:
    """Give what a heading means, and its unit: in brackets, or at its end."""
    name, _, bracketed = re.sub(r"[\[{]", "(", heading.lower()).partition("(")
    word = re.sub(r"[^a-z0-9]", "", name)
    for meaning, pattern in _HEADINGS.items():
        if found := re.fullmatch(f"(?:{pattern})(?P<unit>{_UNITS})", word):
            return meaning, found["unit"] or " ".join(re.findall("[a-z]+", bracketed))
    return None, ""


def _meaning(heading: str) -> str | None:
    return _parse(heading)[0]


def _stated_m(table: Columns, meaning: str) -> float | None:
    """Give the unit of length that a column states, in m."""
    unit = _parse(table.headings[meaning])[1]
    for pattern, size_m in (r"km|kilomet", 1e3), (r"ft|feet", 0.3048), (r"m\b|masl|met|asl", 1.0):
        if re.match(pattern, unit):
            return size_m
    return None


def _angles(document: Document, table: Columns) -> np.ndarray:
    """Give latitudes and longitudes. A heading may say that they count south or west."""
    columns = []
    for meaning, opposite in ("latitude", "s(outh)?"), ("longitude", "w(est)?"):
        heading = table.headings[meaning]
        cells = zip(table.cells[meaning], table.labels, strict=True)
        values = np.array([degrees(cell, f"{label}, {heading}") for cell, label in cells])
        if re.fullmatch(rf"((dd|deg|degrees?) ?)?{opposite}", _parse(heading)[1]):
            if (values < 0).all():
                document.notes.append(f"{heading!r} is negative, and was taken as already signed.")
            else:
                values = -values
        columns.append(values)
    return np.column_stack(columns)


def _from_frame(document: Document, table: Columns) -> np.ndarray:
    """Give the latitudes and longitudes of x east and y north."""
    if not {"x", "y"} <= table.cells.keys():
        raise InputError(f"{document.path} mixes degrees with x or y. Write: {_EXAMPLE}")
    if document.frame is None:
        raise InputError(f"{document.path} gives stations by x and y. {station_rows.FRAME_CURE}")
    units_m = [_stated_m(table, axis) for axis in "xy"]
    if None in units_m:
        raise InputError(
            f"{document.path}: x and y have no unit. Name them x_m and y_m, or x_km and y_km, "
            f"{station_rows.COLUMNS_CURE}."
        )
    points_km = np.column_stack([table.numbers(axis) for axis in "xy"]) * np.array(units_m) / 1e3
    if not np.abs(points_km).max() <= _FARTHEST_KM:
        raise InputError(
            f"{document.path}: a station lies {np.abs(points_km).max():.0f} km from x = y = 0. If "
            "these are map coordinates, subtract those of the frame's origin, or give degrees."
        )
    return np.array([unproject(document.frame, *point) for point in points_km])


def _elevations_m(document: Document, table: Columns) -> np.ndarray:
    meaning = next((each for each in ("elevation", "z") if each in table.cells), None)
    if meaning is None:
        if "depth" not in table.cells:
            document.notes.append("It has no elevations, so the stations stand at sea level.")
        return np.zeros(len(table.labels))
    values = table.numbers(meaning)
    if meaning == "z":
        document.notes.append("z was taken to point up. If it points down, name it depth_m.")
    usual = "km" if set(table.headings.values()) == _QUAKEMIGRATE else None
    unit_m = _stated_m(table, meaning) or (
        "x" in table.cells and meaning == "z" and _stated_m(table, "x")
    )
    return values * (unit_m or station_rows.metres_per_unit(document, values, usual))


def _depths_m(table: Columns) -> np.ndarray:
    if "depth" not in table.cells:
        return np.zeros(len(table.labels))
    cells = zip(table.cells["depth"], table.labels, strict=True)
    values = np.array([to_number(cell or "0", f"{label}, depth") for cell, label in cells])
    beside = _stated_m(table, "x") if "x" in table.cells else None
    return values * (_stated_m(table, "depth") or beside or 1.0)
