"""hypoDD's files: stations, which GrowClust shares; phases; and differential times."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from obspy import Inventory, UTCDateTime
from obspy.core.event import Event

from ...errors import InputError
from ...network.frames import marginal_errors_km
from ...network.stations import StationIndex
from ..arrivals import codes_of, station_of, station_place
from ..escaping import printable
from ..lines import Document, leading_numbers
from ..origins import best_magnitude, trusted_origin, used_arrivals
from ..station_rows import COLUMNS_CURE, Row, inventory_from_rows, metres_per_unit, split_code
from ..text import is_number

_FORM = "station latitude longitude [elevation_m]"


def holds_stations(document: Document) -> bool:
    """Say whether a file's first line has a name, and two or three numbers."""
    name, *words = document.first_words or [""]
    named = not is_number(name) or name.isdigit()
    return named and len(words) in (2, 3) and all(map(is_number, words))


def read_stations(document: Document) -> Inventory:
    """Read rows of name, latitude, longitude and perhaps elevation in m."""
    lines = [(line, line[1].split()) for line in document.content]
    rows = [
        leading_numbers(line, min(max(len(words) - 1, 2), 3), _FORM, words[1:])
        for line, words in lines
    ]
    latitudes, longitudes, elevations = np.array([[*row, 0.0][:3] for row in rows]).T
    if np.abs(latitudes).max() > 90:
        raise InputError(
            f"{document.path} is not in the order {_FORM}: {np.abs(latitudes).max():g} is no "
            f"latitude. Name its columns {COLUMNS_CURE}, like 'station longitude latitude'."
        )
    if all(len(row) == 2 for row in rows):
        document.notes.append("It has no elevations, so the stations stand at sea level.")
    elevations_m = elevations * metres_per_unit(document, elevations, usual="m")
    places = zip(latitudes, longitudes, elevations_m, strict=True)
    return inventory_from_rows(
        Row(line[0], *split_code(words[0]), None, *place)
        for (line, words), place in zip(lines, places, strict=True)
    )


def station_namer(catalog: Iterable[Event]) -> Callable[[str, str], str]:
    """Give what names a station in all of hypoDD's files: with its network, if two share a code."""
    stations = {station_of(pick) for event in catalog for pick in event.picks}
    networks = Counter(station for network, station in stations if network)

    def name_of(network: str, station: str) -> str:
        name = network + station if networks[station] > 1 else station
        return "_".join(printable(name).lstrip("#").split())

    return name_of


def phase_lines(catalog: Sequence[Event]) -> Iterator[str]:
    """Give the phase file. Events are numbered from 1, counting those that are left out."""
    name_of = station_namer(catalog)
    for number, event in enumerate(catalog, start=1):
        if (origin := trusted_origin(event)) is None:
            continue
        at = UTCDateTime(ns=round(origin.time.ns, -5))
        magnitude = best_magnitude(event)
        east_km, north_km, down_km = marginal_errors_km(origin)
        rms_s = (origin.quality and origin.quality.standard_error) or 0
        yield (
            f"# {at.year} {at.month:2} {at.day:2} {at.hour:2} {at.minute:2} "
            f"{at.second + at.microsecond / 1e6:7.4f} {origin.latitude:10.6f} "
            f"{origin.longitude:11.6f} {origin.depth / 1e3:8.4f} "
            f"{(magnitude and magnitude.mag) or 0:5.2f} {max(east_km, north_km):7.3f} "
            f"{down_km:7.3f} {rms_s:6.3f} {number:9}\n"
        )
        for arrival, pick in used_arrivals(event):
            weight = min(max(arrival.time_weight or 1.0, 0.001), 1.0)
            name = name_of(*station_of(pick))
            yield f"{name:<7} {pick.time - at:9.4f} {weight:6.3f} {arrival.phase[0]}\n"


def pair_lines(first: int, second: int, rows: Iterable[tuple[str, float, float, str]]) -> list[str]:
    """Give one pair of dt.cc, from its events' places in the catalogue, counted from 0."""
    lines = [
        f"{name:<7} {time_s:9.5f} {weight:6.4f} {phase}\n" for name, time_s, weight, phase in rows
    ]
    return [f"# {first + 1} {second + 1} 0.0\n", *lines]


def station_lines(catalog: Sequence[Event], stations: StationIndex | None) -> list[str]:
    """Give the station file. Without an inventory it has the picked stations, at no elevation."""
    name_of, lines = station_namer(catalog), {}
    for event in catalog:
        for arrival, pick in used_arrivals(event):
            origin = trusted_origin(event)
            name = name_of(*station_of(pick))
            if name in lines or origin is None:
                continue
            if stations and (found := stations.match([codes_of(pick)], origin.time)[0]):
                lines[name] = _station_line(name, *found[0].place)
            elif place := station_place(origin, arrival):
                lines[name] = _station_line(name, place[1], place[0], 0.0)
    # A station may have differential times and no pick.
    times = [origin.time for event in catalog if (origin := trusted_origin(event))]
    for each in stations.all_receivers(min(times)) if stations and times else ():
        name = name_of(*each.codes[:2])
        lines.setdefault(name, _station_line(name, *each.place))
    return [lines[name] for name in sorted(lines)]


def _station_line(name: str, latitude: float, longitude: float, depth_km: float) -> str:
    return f"{name:<7} {latitude:10.6f} {longitude:11.6f} {round(-1e3 * depth_km):6d}\n"
