"""REAL's station list: longitude, latitude, network, station, channel and elevation in km."""

import numpy as np
from obspy import Inventory

from ..lines import Document, leading_numbers
from ..station_rows import Row, inventory_from_rows, metres_per_unit
from ..text import is_number

_FORM = "longitude latitude network station channel elevation_km"


def holds_stations(document: Document) -> bool:
    """Say whether a file's first line has two numbers, three codes and a number."""
    words = document.first_words
    kinds = [is_number(word) for word in words]
    return len(words) == 6 and kinds[:2] == [True, True] and kinds[4:] == [False, True]


def read_stations(document: Document) -> Inventory:
    """Read the stations."""
    lines = [(line, line[1].split()) for line in document.content]
    places = np.array(
        [leading_numbers(line, 3, _FORM, words[:2] + words[5:]) for line, words in lines]
    )
    unit_m = metres_per_unit(document, places[:, 2], usual="km")
    return inventory_from_rows(
        Row(line[0], words[2], words[3], None, latitude, longitude, unit_m * elevation)
        for (line, words), (longitude, latitude, elevation) in zip(lines, places, strict=True)
    )
