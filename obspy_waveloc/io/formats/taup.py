"""Rows of depth, Vp and Vs, linear between rows: TauP's ``.nd`` and ``.tvel``, and GrowClust."""

import re

import numpy as np

from ...models.layered import LayeredModel, check_rows
from ..lines import (
    Document,
    Line,
    count_numbers,
    leading_numbers,
    number_columns,
    trailing_rock,
    without_comments,
)

_CORE_KM = 1000.0  # a fluid below this depth is the core, which no local wave reaches
_FORM = "depth vp vs [density [qp qs]]"


def holds_model(document: Document) -> bool:
    """Say whether a file has such rows, with a jump among them."""
    # With no jump, the rows could as well be the tops of uniform layers.
    rows = _rows(document)
    if not rows or any(count_numbers(text) < 3 for _, text in rows):
        return False
    steps_km = np.diff([leading_numbers(line, 1, _FORM)[0] for line in rows])
    return bool((steps_km >= 0).all() and (steps_km == 0).any())


def read_model(document: Document) -> LayeredModel:
    """Read the rows down to the core. Where Vs is 0 throughout, as in GrowClust, there is none."""
    rows = _rows(document)
    depth, vp, vs = number_columns(document, rows, 3, _FORM)
    count = np.sum(~np.maximum.accumulate((vs == 0) & (depth > _CORE_KM) & vs.any()))
    rows, depth, vp = rows[:count], depth[:count], vp[:count]
    known_vs = vs[:count] if vs.any() else None
    check_rows(depth, vp, known_vs, [label for label, _ in rows])
    return LayeredModel(depth, vp, known_vs, **trailing_rock(document, rows, known_vs))


def _rows(document: Document) -> list[Line]:
    """Give the lines but for titles and the names of discontinuities."""
    lines = document.lines
    titled = len(lines) > 2 and not any(count_numbers(text) for _, text in lines[:2])
    titled &= not any(re.search(r"(?i)\b(vp|depth|top)", text) for _, text in lines[:2])
    body = without_comments(lines[2:] if document.extension == ".tvel" or titled else lines)
    return [line for line in body if not re.fullmatch(r"\s*[A-Za-z][\w\s'-]*", line[1])]
