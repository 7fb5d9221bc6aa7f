"""What the formats of station lists share: angles, units, and rows that become an Inventory."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from obspy import Inventory
from obspy.core.inventory import Channel, Station

from ..errors import InputError
from ..network.inventories import inventory_of, is_place, wrapped
from .lines import Document
from .text import is_number, plain, to_number

FRAME_CURE = "Give the place of x = y = 0 as frame=LocalFrame(latitude, longitude) (flag --frame)."
COLUMNS_CURE = "in a first line, or with columns= (the flag --station-columns)"
DELAYS_NOTE = "The delays of {} are not applied. Give them as station terms (--station-terms)."
WEIGHTS_NOTE = "The weights of {} are not applied. To leave a station out, use exclude (--exclude)."
CORRECTIONS_NOTE = "The magnitude corrections of {} are not applied. Give them as --ml-corrections."
_HIGHEST_KM = 12.0  # no sensor lies farther from sea level, so a greater number is in metres


class Row(NamedTuple):
    """One line of a station list."""

    label: str  # for messages
    network: str
    station: str
    location: str | None
    latitude: float
    longitude: float
    elevation_m: float  # of the ground
    depth_m: float = 0.0  # of the sensor below that
    channels: tuple[tuple[str, float | None, float | None], ...] = ()  # code, azimuth and dip


def split_code(code: str) -> tuple[str, str]:
    """Give the network and station of ``STA`` or ``NET.STA``."""
    found = re.fullmatch(r"(\w{1,2})\.(\w+)\.*", code)
    return (found[1], found[2]) if found else ("", code)


def degrees(cell: str, where: str) -> float:
    """Read an angle: signed or with a hemisphere, in degrees or with minutes and seconds."""
    text = plain(cell).strip().upper()
    letters = re.findall(r"^[NSEW]|[NSEW]$", text)
    words = re.sub(r"^[NSEW]|[NSEW]$|[°º'\"\u2032\u2019\u201d:]", " ", text).split()
    if not (1 <= len(words) <= 3 and all(map(is_number, words))) or len(letters) > 1:
        raise InputError(f"{where}: {cell!r} is not an angle. Write one like -38.25, or 38.25S.")
    size = sum(abs(to_number(word, where)) / 60**place for place, word in enumerate(words))
    return -size if words[0].startswith("-") or letters in (["S"], ["W"]) else size


def any_number(text: str) -> bool:
    """Say whether some columns hold a number other than 0."""
    return re.search("[1-9]", text.partition("!")[0]) is not None


def metres_per_unit(document: Document, heights: np.ndarray, usual: str | None) -> float:
    """Give the unit of some elevations, in m, from their size and what their format lays down."""
    if np.abs(heights).max(initial=0) > _HIGHEST_KM:
        if usual == "km":
            document.notes.append("Elevations were taken for metres: in km they are impossible.")
        return 1.0
    if usual == "km" or not np.any(heights):
        return 1e3
    if usual == "m" and not np.any(heights % 1):
        return 1.0
    raise InputError(
        f"{document.path}: the elevations could be in m or in km. Name that column elevation_m or "
        f"elevation_km, {COLUMNS_CURE}."
    )


def inventory_from_rows(rows: Iterable[Row]) -> Inventory:
    """Make an Inventory. Rows that repeat a station at one place, as for each channel, merge."""
    stations: dict[tuple, Station] = {}
    for row in rows:
        height_m = row.elevation_m - row.depth_m
        if not (row.station and is_place(row.latitude, row.longitude, height_m)):
            raise InputError(
                f"{row.label}: station {row.station!r} at {row.latitude:g}, {row.longitude:g} and "
                f"{height_m:g} m is not on the globe. Give a code, latitude and longitude in "
                "degrees, and elevation in m."
            )
        place = float(row.latitude), wrapped(float(row.longitude)), float(height_m)
        station = stations.setdefault(
            (row.network, row.station, place), Station(row.station, *place)
        )
        # A location code with no channels still tells two sensors of one station apart.
        channels = row.channels or ([("", None, None)] if row.location is not None else [])
        for code, azimuth, dip in channels:
            if (row.location or "", code) not in [(c.location_code, c.code) for c in station]:
                channel = Channel(code, row.location or "", *place, 0.0, azimuth=azimuth, dip=dip)
                station.channels.append(channel)
    return inventory_of((key[0], station) for key, station in _without_needless(stations).items())


def _without_needless(stations: dict[tuple, Station]) -> dict[tuple, Station]:
    """Take the channels that have no code from each station that stands at one place only."""
    places = Counter(key[:2] for key in stations)
    for key, station in stations.items():
        if places[key[:2]] == 1:
            station.channels = [channel for channel in station if channel.code]
    return stations
