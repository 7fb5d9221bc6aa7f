"""NonLinLoc's control files."""

from pathlib import Path

import numpy as np

from ...models.layered import LayeredModel, check_rows
from ..lines import Line, as_columns, leading_numbers, without_comments

_LAST_LAYER_KM = 200.0  # how far the gradient of NonLinLoc's last layer is followed


def read_model(path: Path, lines: list[Line]) -> LayeredModel:
    """Read the ``LAYER`` statements of a NonLinLoc control file."""
    form = "LAYER top vp vp_gradient vs vs_gradient density density_gradient"
    body = [line for line in without_comments(lines) if line[1].split()[0].upper() == "LAYER"]
    rows = [leading_numbers(line, 5, form, line[1].split()[1:]) for line in body]
    top, vp, vp_slope, vs, vs_slope = as_columns(rows, path, form)
    labels = [label for label, _ in body]
    check_rows(top, vp, vs if vs.any() else None, labels)
    reach_km = _LAST_LAYER_KM
    for speed, slope in (vp[-1], vp_slope[-1]), (vs[-1], vs_slope[-1]):
        if slope:  # until the speed has changed by half
            reach_km = min(reach_km, 0.5 * speed / abs(slope))
    thickness = np.append(np.diff(top), reach_km if vp_slope[-1] or vs_slope[-1] else 0)
    depth, p, s = (
        np.column_stack([value, value + slope * thickness]).ravel()
        for value, slope in ((top, 1), (vp, vp_slope), (vs, vs_slope))
    )
    depth[1:-1:2] = top[1:]  # exactly, whatever the rounding
    check_rows(depth, p, s if vs.any() else None, np.repeat(labels, 2).tolist())
    return LayeredModel(depth, p, s if vs.any() else None)
