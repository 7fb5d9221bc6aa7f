"""SEISAN's STATION0.HYP: test values, stations, a model and a control line, in blocks.

Its stations are in the columns of HYPO71, whose own lists are read too.
"""

import re
from itertools import dropwhile, takewhile

import numpy as np
from obspy import Inventory

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows, uniform_layers
from .. import station_rows
from ..lines import DATUM_CURE, Document, Line, as_columns, count_numbers, leading_numbers
from ..station_rows import Row, any_number, inventory_from_rows
from ..text import to_number

_STATION = re.compile(
    r"(?P<sign>.)(?P<station>.{5})(?P<latitude>[ \d]\d)(?P<north_minutes>[ \d.]{5})(?P<north>[NS ])"
    r"(?P<longitude>[ \d]{2}\d)(?P<east_minutes>[ \d.]{5})(?P<east>[EW ])(?P<elevation>[ \d-]{0,4})"
)
_FORM = "vp top [vs], each in seven columns"


def holds_stations(document: Document) -> bool:
    """Say whether the first line after any test values is a station's."""
    found = [_STATION.match(text.ljust(27)) for _, text in _blocks(document)[0][:1]]
    return bool(found and found[0] and (found[0]["north"] + found[0]["east"]).strip())


def holds_model(document: Document) -> bool:
    """Say whether a block of layers follows the stations."""
    return holds_stations(document) and bool(_blocks(document)[1])


def read_stations(document: Document) -> Inventory:
    """Read stations in degrees and minutes. A minus in the first column is the elevation's."""
    # A blank hemisphere is east in SEISAN, but west in HYPO71, whose lists hold stations alone.
    stations, layers, _ = _blocks(document)
    tested = re.search(r"(?m)^\s*RESET", document.text)
    seisan = layers or tested or document.extension == ".hyp"
    blank, program = ("east", "SEISAN") if seisan else ("west", "HYPO71")
    rows = []
    for label, text in stations:
        if not (found := _STATION.match(text.ljust(27))):
            raise InputError(
                f"{label}: {text.strip()!r} is not in the columns of the first station."
            )
        east = found["east"].strip() or blank[0].upper()
        latitude = _angle(found["latitude"], found["north_minutes"], found["north"], label)
        longitude = _angle(found["longitude"], found["east_minutes"], east, label)
        elevation_m = to_number(found["elevation"].strip() or "0", label)
        elevation_m = -abs(elevation_m) if found["sign"] == "-" else elevation_m
        code = found["station"].strip(" *")
        rest = text.partition("!")[0]
        rows.append(Row(label, "", code, None, latitude, longitude, elevation_m))
        notes = {
            f"A blank hemisphere, as of {{}}, is {blank} to {program}.": found["east"] == " ",
            station_rows.WEIGHTS_NOTE: "*" in found["station"],
            station_rows.DELAYS_NOTE: any_number(rest[27:38]),
            station_rows.CORRECTIONS_NOTE: any_number(rest[38:58]),
        }
        document.note_station(code, notes)
    return inventory_from_rows(rows)


def read_model(document: Document) -> LayeredModel:
    """Read the layers. Where one has no Vs, the control line's Vp/Vs gives it."""
    _, layers, control = _blocks(document)
    rows = [_layer(line) for line in layers]
    vp, top, vs = as_columns(rows, document.path, _FORM)
    for label, text in control[:1]:
        # The start depth and two distances come first, and their columns may touch.
        ratio = text[15:20].strip() if count_numbers(text[:20]) < 4 else text.split()[3]
        if ratio and (value := to_number(ratio, label)) > 0:
            vs = np.where(vs > 0, vs, vp / value)
    if re.search(r"(?m)^\s*RESET TEST\( *40\) *= *0*1", document.text):
        document.notes.append(
            f"By its TEST(40), depths count from the highest station. {DATUM_CURE}"
        )
    known_vs = vs if vs.any() else None
    check_rows(top, vp, known_vs, [label for label, _ in layers])
    return uniform_layers(top, vp, known_vs)


def _blocks(document: Document) -> list[list[Line]]:
    """Give the stations, the layers and the control line."""
    lines = dropwhile(lambda line: re.match(r"\s*(RESET|$)", line[1]), document.lines)
    blocks = []
    for _ in range(3):
        block = dropwhile(lambda line: not line[1].strip(), lines)
        blocks.append(list(takewhile(lambda line: line[1].strip(), block)))
    return blocks


def _angle(whole: str, minutes: str, hemisphere: str, label: str) -> float:
    """Read degrees and minutes. Minutes with no point have three decimals."""
    value = to_number(minutes.strip() or "0", label) / (1 if "." in minutes else 1000)
    return (int(whole) + value / 60) * (-1 if hemisphere in ("S", "W") else 1)


def _layer(line: Line) -> list[float]:
    """Give Vp, the top, and Vs or 0. A letter that marks an interface may follow."""
    words = re.sub("[A-Za-z!].*", "", line[1][:21]).split()
    return [*leading_numbers(line, max(len(words[:3]), 2), _FORM, words), 0.0][:3]
