"""VELEST's files."""

from pathlib import Path

import numpy as np

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows, uniform_layers
from ..lines import Line, as_columns, leading_numbers, without_comments


def read_model(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.mod``: a title, then for P and perhaps S a count and rows of speed and top."""
    form, body, blocks = "velocity top damping", without_comments(lines[1:]), list[np.ndarray]()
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
