"""Stations as a table with a header."""

import re
from pathlib import Path

import numpy as np
import obspy
from obspy.core.inventory import Station

from ...errors import InputError
from ...network.inventories import inventory_of, is_place, wrapped
from ..files import read_text
from ..text import read_columns

_HEADINGS = {
    "network": "net(work)?(code)?",
    "station": "sta(tion)?(code|name)?|code|name",
    "latitude": "lat(itude)?(deg|degrees|n)?",
    "longitude": "lon(g|gitude)?(deg|degrees|e)?",
    "elevation": "(elev(ation)?|alt(itude)?|height)(k?m)?",
    "depth": "(sensor)?depth(k?m)?",
}


def _meaning(heading: str) -> str | None:
    word = re.sub(r"[^a-z]", "", heading.lower())
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, word)), None)


def read_stations(path: Path) -> obspy.Inventory:
    """Read columns of station, latitude, longitude and elevation."""
    required = "station", "latitude", "longitude", "elevation"
    table = read_columns(
        path, read_text(path), _meaning, required, "network,station,latitude,longitude,elevation_m"
    )

    def metres(meaning: str) -> np.ndarray:
        return table.numbers(meaning) * (1e3 if "km" in table.headings[meaning].lower() else 1)

    elevations_m = metres("elevation") - (metres("depth") if "depth" in table.cells else 0)
    if "m" not in table.headings["elevation"].lower() and 0 < np.abs(elevations_m).max() < 9:
        raise InputError(
            f"{path}: the unit of {table.headings['elevation']!r} is unclear. "
            "Name the column elevation_m or elevation_km."
        )
    places = np.column_stack([table.numbers("latitude"), table.numbers("longitude"), elevations_m])
    networks = table.cells.get("network", [""] * len(places))
    stations = []
    for label, network, code, place in zip(
        table.labels, networks, table.cells["station"], places, strict=True
    ):
        if not (code and is_place(*place)):
            raise InputError(
                f"{label}: station {code!r} at {place.tolist()} is not on the globe. Give a code, "
                "latitude and longitude in degrees, and elevation in m."
            )
        stations.append((network, Station(code, place[0], wrapped(place[1]), place[2])))
    return inventory_of(stations)
