"""VELEST's files."""

import math
import re
from collections.abc import Iterator

import numpy as np
from obspy import Inventory, UTCDateTime
from obspy.core.event import Event

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows, uniform_layers, uniform_tops_km
from ..arrivals import station_of
from ..lines import (
    Document,
    as_columns,
    count_numbers,
    leading_numbers,
    number_columns,
    without_comments,
)
from ..origins import best_magnitude, weighted_arrivals
from ..station_rows import DELAYS_NOTE, Row, any_number, degrees, inventory_from_rows
from ..text import to_number

_DEFAULT_LAYOUT = "(a4,f7.4,a1,1x,f8.4,a1,1x,i4)"
_DEFAULT_TAIL = "1x,i1,1x,i3,1x,f5.2,2x,f5.2"  # the model, a number, and the delays of P and S
_CLASSES, _A_LINE = 3, 6  # VELEST drops a pick of a higher class; picks in a line of .cnv
_STEP, _MOST_STEPS = 0.02, 4  # of ln Vp, in which a gradient is written
_LAYOUT = re.compile(r"\s*\(\s*(\d*x\s*,\s*)?a\d+\s*,.*f\d+\.\d.*\)", re.IGNORECASE)
_STATION = re.compile(
    r".{4}[ \d]\d\.\d{4}(?! .{9} )[NS ] [ \d]{2}\d\.\d{4}[EW ] [ \d-]{3}\d", re.IGNORECASE
)


def holds_model(document: Document) -> bool:
    """Say whether a file has a title, a lone count, and then rows."""
    first, second, *_ = [text for _, text in without_comments(document.lines[1:])] + ["", ""]
    return count_numbers(first) == 1 and count_numbers(second) >= 2 and first.split()[0].isdigit()


def read_model(document: Document) -> LayeredModel:
    """Read ``.mod``: a title, then for P and perhaps S a count and rows of speed and top."""
    path, form = document.path, "velocity top damping"
    body = without_comments(document.lines[1:])
    blocks = list[np.ndarray]()
    while body and len(blocks) < 2:
        (count,) = leading_numbers(body[0], 1, "the number of layers")
        if not (count.is_integer() and 0 < count < len(body)):
            raise InputError(
                f"{body[0][0]}: {count:g} layers are announced, and {len(body) - 1} lines follow. "
                "Give a title line, the number of layers, and one row for each."
            )
        rows, body = body[1 : int(count) + 1], body[int(count) + 1 :]
        blocks.append(number_columns(document, rows, 2, form))
        check_rows(blocks[-1][1], blocks[-1][0], None, [label for label, _ in rows])
    as_columns(blocks[:1], path, form)
    if any(count_numbers(text) > 1 for _, text in body):
        document.notes.append("Only its first two blocks, of P and S, are used.")
    # P and S may have their layers at different depths.
    tops = np.unique(np.concatenate([top for _, top in blocks]))
    vp, *vs = (v[np.maximum(np.searchsorted(top, tops, "right") - 1, 0)] for v, top in blocks)
    check_rows(tops, vp, vs[0] if vs else None, [f"{path}, layer at {top:g} km" for top in tops])
    return uniform_layers(tops, vp, vs[0] if vs else None)


def model_text(model: LayeredModel) -> str:
    """Give a ``.mod``. Its layers are uniform, so a gradient is cut into a few."""
    tops_km = uniform_tops_km(model, _STEP, _MOST_STEPS)
    tops_km = tops_km[(tops_km < 1000) & (np.diff(tops_km.round(2), append=np.inf) > 0)]
    middles_km = (tops_km + np.append(tops_km[1:], tops_km[-1])) / 2
    lines = [" Learned by obspy-waveloc"]
    for phase in model.phases:
        lines.append(f"{tops_km.size:3d}        vel,depth,vdamp,phase (f5.2,5x,f7.2,2x,f7.3,3x,a1)")
        speeds = model.speed_km_s(phase, middles_km)
        rows = [f"{v:5.2f}     {z:7.2f}  {1:7.3f}" for v, z in zip(speeds, tops_km, strict=True)]
        lines += [f"{rows[0]}   {phase}-VELOCITY MODEL", *rows[1:]]
    return "\n".join(lines) + "\n"


def holds_stations(document: Document) -> bool:
    """Say whether a file opens with a Fortran format, or with a row in VELEST's usual one."""
    return any(_LAYOUT.match(text) or _STATION.match(text) for _, text in document.content[:1])


def read_stations(document: Document) -> Inventory:
    """Read ``.sta``: name, latitude, N or S, longitude, E or W, and elevation in m.

    VELEST counts longitude westward, so a blank stands for north, and for west.
    """
    first, *body = document.content
    if not _LAYOUT.match(first[1]):
        first = first[0], _DEFAULT_LAYOUT + _DEFAULT_TAIL
        body = document.content
    fields = _fields(first[1])
    if len(fields) < 6:
        raise InputError(f"{first[0]}: the format has too few fields. Write: {_DEFAULT_LAYOUT}.")
    rows = []
    for label, text in body:
        code, latitude, north, longitude, east, height, *rest = (
            text[at].strip() for at, _ in fields
        )
        place = (
            _angle(latitude, fields[1][1], north or "N", label),
            _angle(longitude, fields[3][1], east or "W", label),
        )
        rows.append(Row(label, "", code, None, *place, to_number(height or "0", label)))
        notes = {
            "A blank hemisphere, as of {}, is west to VELEST, and so here.": not east,
            DELAYS_NOTE: any(map(any_number, rest[2:4])),
        }
        document.note_station(code, notes)
    return inventory_from_rows(rows)


def _angle(number: str, decimals: int, hemisphere: str, label: str) -> float:
    """Read an angle as Fortran does: with no point, its last digits are decimals."""
    if number.startswith("-") and hemisphere.upper() in "SW":
        raise InputError(
            f"{label}: {number} is negative, and counts to the {hemisphere}, so VELEST turns it "
            "round twice. Write it without a sign, and with N, S, E or W."
        )
    return degrees(number + hemisphere, label) / (1 if re.search("[.,]", number) else 10**decimals)


def _fields(layout: str) -> list[tuple[slice, int]]:
    """Give the columns and the decimals of each field of a Fortran format."""
    fields, at = [], 0
    pattern = r"(\d{0,2})([afix])(\d*)(?:\.(\d+))?"
    for repeats, kind, width, decimals in re.findall(pattern, layout.lower()):
        for _ in range(int(repeats or 1)):
            if kind != "x":
                fields.append((slice(at, at + int(width or 1)), int(decimals or 0)))
            at += int(width or 1)
    return fields


def phase_lines(event: Event) -> Iterator[str]:
    """Give one event of ``.cnv``. A pick of class n has the weight 1 / 4ⁿ in VELEST."""
    origin = event.origins[0]
    magnitude = best_magnitude(event)
    at = UTCDateTime(ns=round(origin.time.ns, -7))
    yield (
        f"{at.strftime('%y%m%d %H%M')} {at.second + at.microsecond / 1e6:5.2f} "
        f"{abs(origin.latitude):7.4f}{'NS'[int(origin.latitude < 0)]} "
        f"{abs(origin.longitude):8.4f}{'EW'[int(origin.longitude < 0)]}{origin.depth / 1e3:7.2f}   "
        f"{(magnitude and magnitude.mag) or 0:<5.2f}0\n"
    )
    picks = [
        f"{station_of(pick)[1]:<4}{arrival.phase[0]}{min(round(-math.log(share, 4)), _CLASSES)}"
        f"{pick.time - at:6.2f}"
        for arrival, pick, share in weighted_arrivals(event)
    ]
    yield from ("".join(picks[n : n + _A_LINE]) + "\n" for n in range(0, len(picks), _A_LINE))
    yield "\n"
