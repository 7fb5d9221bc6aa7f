"""Stations from StationXML, from a table, or from SAC headers."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import obspy
from obspy.core.inventory import Channel, Network, Station

from ..errors import InputError
from ..files import MAX_TEXT_BYTES, read_text
from ..models.text import read_columns
from ..receivers import Codes
from .inputs import read_with

_HEADINGS = {
    "network": "net(work)?(code)?",
    "station": "sta(tion)?(code|name)?|code|name",
    "latitude": "lat(itude)?(deg|degrees|n)?",
    "longitude": "lon(g|gitude)?(deg|degrees|e)?",
    "elevation": "(elev(ation)?|alt(itude)?|height)(k?m)?",
    "depth": "(sensor)?depth(k?m)?",
}


def read_stations(path: str | os.PathLike[str]) -> obspy.Inventory:
    """Read stations from StationXML, another format that ObsPy reads, or a table.

    A table has the columns ``station``, ``latitude``, ``longitude`` and ``elevation_m`` (of the
    ground), and may have ``network`` and ``depth_m`` (of the sensor below the ground).

    Parameters
    ----------
    path : str or path-like

    Returns
    -------
    obspy.Inventory
    """
    path = Path(path)
    try:
        return read_with(obspy.read_inventory, path, "stations", "StationXML, a CSV table")
    except InputError:
        if (
            not path.is_file()
            or path.stat().st_size > MAX_TEXT_BYTES
            or b"<" in path.read_bytes()[:9]
        ):
            raise
    return _read_table(path)


def _meaning(heading: str) -> str | None:
    word = re.sub(r"[^a-z]", "", heading.lower())
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, word)), None)


def _read_table(path: Path) -> obspy.Inventory:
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
        if not (code and _is_place(*place)):
            raise InputError(
                f"{label}: station {code!r} at {place.tolist()} is not on the globe. Give a code, "
                "latitude and longitude in degrees, and elevation in m."
            )
        stations.append((network, Station(code, place[0], _wrapped(place[1]), place[2])))
    return _inventory(stations)


def inventory_from_sac(stream: obspy.Stream) -> obspy.Inventory:
    """Make an Inventory from the headers ``stla``, ``stlo``, ``stel`` and ``stdp`` alone."""
    channels: dict[Codes, tuple[Channel, float]] = {}
    for trace in stream:
        stats, sac = trace.stats, trace.stats.get("sac", {})
        values = [float(sac.get(key, -12345)) for key in ("stla", "stlo", "stel", "stdp", "cmpinc")]
        latitude, longitude, ground_m, depth_m, inclination = (
            np.nan if v == -12345 else v for v in values
        )
        ground_m, depth_m = np.nan_to_num([ground_m, depth_m])
        if _is_place(latitude, longitude, ground_m - depth_m) and (latitude or longitude):
            # `cmpinc` is often wrong, so it counts only where the channel's name says nothing.
            mute = stats.channel[-1:] not in tuple("ZUNE123RT") and 0 <= inclination <= 180
            place = latitude, _wrapped(longitude), ground_m - depth_m, depth_m
            channel = Channel(
                stats.channel, stats.location, *place, dip=inclination - 90 if mute else None
            )
            channels[stats.network, stats.station, stats.location, stats.channel] = (
                channel,
                ground_m,
            )
    if not channels:
        raise InputError(
            "The records have no station coordinates in SAC headers. Give an inventory."
        )
    return _inventory(
        (codes[0], Station(codes[1], each.latitude, each.longitude, ground_m, [each]))
        for codes, (each, ground_m) in channels.items()
    )


def _is_place(latitude: float, longitude: float, elevation_m: float) -> bool:
    return abs(latitude) <= 90 and abs(longitude) <= 360 and -13_000 < elevation_m < 9000


def _wrapped(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180


def _inventory(stations: Iterable[tuple[str, Station]]) -> obspy.Inventory:
    networks: dict[str, Network] = {}
    for code, station in stations:
        networks.setdefault(code, Network(code)).stations.append(station)
    return obspy.Inventory(list(networks.values()), source="obspy_waveloc")
