"""VELEST's files."""

import re

import numpy as np
from obspy import Inventory

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows, uniform_layers
from ..lines import Document, as_columns, count_numbers, leading_numbers, without_comments
from ..station_rows import Row, degrees, inventory_from_rows
from ..text import to_number

_DEFAULT_LAYOUT = "(a4,f7.4,a1,1x,f8.4,a1,1x,i4)"
_LAYOUT = re.compile(r"\s*\(\s*(\d*x\s*,\s*)?a\d+\s*,.*f\d+\.\d.*\)", re.IGNORECASE)
_STATION = re.compile(r".{4}[ \d]\d\.\d{4}[NS] [ \d]{2}\d\.\d{4}[EW] [ \d-]{3}\d")


def holds_model(document: Document) -> bool:
    """Say whether a file has a title, a lone count, and then rows."""
    counts = [count_numbers(text) for _, text in without_comments(document.lines[1:])[:2]]
    if len(counts) < 2 or counts[0] != 1:
        return False
    return counts[1] >= 2 and without_comments(document.lines[1:])[0][1].split()[0].isdigit()


def read_model(document: Document) -> LayeredModel:
    """Read ``.mod``: a title, then for P and perhaps S a count and rows of speed and top."""
    path, form = document.path, "velocity top damping"
    body, blocks = without_comments(document.lines[1:]), list[np.ndarray]()
    while body and len(blocks) < 2:
        (count,) = leading_numbers(body[0], 1, "the number of layers")
        if not (count.is_integer() and 0 < count < len(body)):
            raise InputError(
                f"{body[0][0]}: {count:g} layers are announced, and {len(body) - 1} lines follow. "
                "Give a title line, the number of layers, and one row for each."
            )
        rows, body = body[1 : int(count) + 1], body[int(count) + 1 :]
        blocks.append(as_columns([leading_numbers(line, 2, form) for line in rows], path, form))
        check_rows(blocks[-1][1], blocks[-1][0], None, [label for label, _ in rows])
    as_columns(blocks[:1], path, form)
    # P and S may have their layers at different depths.
    tops = np.unique(np.concatenate([top for _, top in blocks]))
    vp, *vs = (v[np.maximum(np.searchsorted(top, tops, "right") - 1, 0)] for v, top in blocks)
    check_rows(tops, vp, vs[0] if vs else None, [f"{path}, layer at {top:g} km" for top in tops])
    return uniform_layers(tops, vp, vs[0] if vs else None)


def holds_stations(document: Document) -> bool:
    """Say whether a file opens with a Fortran format, or with a row in VELEST's usual one."""
    return any(_LAYOUT.match(text) or _STATION.match(text) for _, text in document.content[:1])


def read_stations(document: Document) -> Inventory:
    """Read ``.sta``: name, latitude, N or S, longitude, E or W, and elevation in m."""
    first, *body = document.content
    if not _LAYOUT.match(first[1]):
        first, body = (first[0], _DEFAULT_LAYOUT), document.content
    spans = _spans(first[1])
    if len(spans) < 6:
        raise InputError(f"{first[0]}: the format has too few fields. Write: {_DEFAULT_LAYOUT}.")
    rows = []
    for label, text in body:
        code, latitude, north, longitude, east, height = (text[at].strip() for at in spans[:6])
        place = degrees(latitude + north, label), degrees(longitude + east, label)
        rows.append(Row(label, "", code, None, *place, to_number(height or "0", label)))
    return inventory_from_rows(rows)


def _spans(layout: str) -> list[slice]:
    """Give the columns of each field of a Fortran format."""
    spans, at = [], 0
    for repeats, kind, width in re.findall(r"(\d{0,2})([afix])(\d*)(?:\.\d+)?", layout.lower()):
        for _ in range(int(repeats or 1)):
            if kind != "x":
                spans.append(slice(at, at + int(width or 1)))
            at += int(width or 1)
    return spans
