"""TauP's models, ``.nd`` and ``.tvel``."""

import re
from pathlib import Path

import numpy as np

from ...models.layered import LayeredModel, check_rows
from ..lines import Line, as_columns, leading_numbers, without_comments

_CORE_KM = 1000.0  # a fluid below this depth is the core, which no local wave reaches


def read_model(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.nd`` or ``.tvel``: rows of depth, Vp, Vs and more, linear between rows."""
    form = "depth vp vs [density]"
    body = without_comments(lines[2:] if path.suffix.lower() == ".tvel" else lines)
    body = [line for line in body if not re.fullmatch(r"\s*[A-Za-z][\w\s'-]*", line[1])]  # labels
    depth, vp, vs = as_columns([leading_numbers(line, 3, form) for line in body], path, form)
    solid = ~np.maximum.accumulate((vs == 0) & (depth > _CORE_KM))
    depth, vp, vs = depth[solid], vp[solid], vs[solid]
    check_rows(depth, vp, vs, [label for label, _ in body[: depth.size]])
    return LayeredModel(depth, vp, vs)
