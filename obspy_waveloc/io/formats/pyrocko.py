"""Pyrocko's station list: a line for each station, and under it one for each channel."""

import math
import re
from typing import Any

from obspy import Inventory

from ..lines import Document, leading_numbers
from ..station_rows import Row, inventory_from_rows
from ..text import is_number, to_number

_CODES = re.compile(r"([^.\s]*)\.([^.\s]+)\.([^.\s]*)")
_GAINS_NOTE = "The gains of {} are not used."
_FORM = "NET.STA.LOC latitude longitude elevation_m depth_m"


def holds_stations(document: Document) -> bool:
    """Say whether a file opens with dotted codes and four numbers."""
    words = document.first_words
    return len(words) >= 5 and bool(_CODES.fullmatch(words[0])) and all(map(is_number, words[1:5]))


def read_stations(document: Document) -> Inventory:
    """Read the stations, with the azimuth and dip of their channels."""
    rows = list[Row]()
    for line in document.content:
        name, *words = line[1].split()
        if found := _CODES.fullmatch(name):
            place: Any = leading_numbers(line, 4, _FORM, words)
            rows.append(Row(line[0], found[1], found[2], found[3], *place))
            continue
        azimuth, dip = leading_numbers(line, 2, "channel azimuth dip gain", words)
        direction = (
            azimuth % 360 if math.isfinite(azimuth) else None,
            dip if abs(dip) <= 90 else None,
        )
        rows[-1] = rows[-1]._replace(channels=(*rows[-1].channels, (name, *direction)))
        scaled = (
            len(words) > 2 and is_number(words[2]) and abs(to_number(words[2], line[0]) - 1) > 0
        )
        document.note_station(rows[-1].station, {"The gains of {} are not used.": scaled})
    return inventory_from_rows(rows)
