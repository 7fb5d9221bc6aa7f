"""1-D models in the formats of TauP, NonLinLoc, VELEST and HYPOINVERSE."""

import re
from pathlib import Path

import numpy as np

from ..errors import InputError
from .layered import SPEED_LIMITS_KM_S, LayeredModel, check_rows, uniform_layers
from .text import to_number

_CORE_KM = 1000.0  # a fluid below this depth is the core, which no local wave reaches
_LAST_LAYER_KM = 200.0  # how far the gradient of NonLinLoc's last layer is followed

Line = tuple[str, str]  # a label for messages, and the text


def numbered(path: Path, lines: list[str]) -> list[Line]:
    """Label the lines of a file."""
    return [(f"{path}, line {number}", text) for number, text in enumerate(lines, start=1)]


def _numbers(line: Line, count: int, form: str, words: list[str] | None = None) -> list[float]:
    words = line[1].split() if words is None else words
    if len(words) < count:
        raise InputError(f"{line[0]}: {line[1].strip()!r} is too short. Write: {form}.")
    return [to_number(word, line[0]) for word in words[:count]]


def _content(lines: list[Line]) -> list[Line]:
    """Leave out comments and blank lines."""
    stripped = [(label, re.split("#|//", text)[0].rstrip()) for label, text in lines]
    return [line for line in stripped if line[1]]


def _require(rows: list, path: Path, form: str) -> np.ndarray:
    if not rows:
        raise InputError(f"{path} holds no layers. Write rows of: {form}.")
    return np.array(rows).T


def read_taup(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.nd`` or ``.tvel``: rows of depth, Vp, Vs and more, linear between rows."""
    form = "depth vp vs [density]"
    body = _content(lines[2:] if path.suffix.lower() == ".tvel" else lines)
    body = [line for line in body if not re.fullmatch(r"\s*[A-Za-z][\w\s'-]*", line[1])]  # labels
    depth, vp, vs = _require([_numbers(line, 3, form) for line in body], path, form)
    solid = ~np.maximum.accumulate((vs == 0) & (depth > _CORE_KM))
    depth, vp, vs = depth[solid], vp[solid], vs[solid]
    check_rows(depth, vp, vs, [label for label, _ in body[: depth.size]])
    return LayeredModel(depth, vp, vs)


def read_nonlinloc_layers(path: Path, lines: list[Line]) -> LayeredModel:
    """Read the ``LAYER`` statements of a NonLinLoc control file."""
    form = "LAYER top vp vp_gradient vs vs_gradient density density_gradient"
    body = [line for line in _content(lines) if line[1].split()[0].upper() == "LAYER"]
    rows = [_numbers(line, 5, form, line[1].split()[1:]) for line in body]
    top, vp, vp_slope, vs, vs_slope = _require(rows, path, form)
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


def read_velest(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.mod``: a title, then for P and perhaps S a count and rows of speed and top."""
    form, body, blocks = "velocity top damping", _content(lines[1:]), list[np.ndarray]()
    while body and len(blocks) < 2:
        (count,) = _numbers(body[0], 1, "the number of layers")
        if not (count.is_integer() and 0 < count < len(body)):
            raise InputError(
                f"{body[0][0]}: {count:g} layers are announced, and {len(body) - 1} lines follow. "
                "Give a title line, the number of layers, and one row for each."
            )
        rows, body = body[1 : int(count) + 1], body[int(count) + 1 :]
        blocks.append(_require([_numbers(line, 2, form) for line in rows], path, form))
        check_rows(blocks[-1][1], blocks[-1][0], None, [label for label, _ in rows])
    _require(blocks[:1], path, form)
    # P and S may have their layers at different depths.
    tops = np.unique(np.concatenate([top for _, top in blocks]))
    vp, *vs = (v[np.maximum(np.searchsorted(top, tops, "right") - 1, 0)] for v, top in blocks)
    check_rows(tops, vp, vs[0] if vs else None, [f"{path}, layer at {top:g} km" for top in tops])
    return uniform_layers(tops, vp, vs[0] if vs else None)


def read_hypoinverse(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.crh``: a name, then rows of P speed and top in Fortran's 2F5.2."""
    form, body, rows = "velocity top, each in five columns", _content(lines[1:]), []
    for line in body:
        fields = [line[1][:5], line[1][5:10]]
        # Fixed columns may touch, and imply two decimals; anything else is read as words.
        if line[1][10:11].strip() or not all(
            re.fullmatch(r"(?=.{5}$) *-?[\d.]+", f) for f in fields
        ):
            rows.append(_numbers(line, 2, form))
        else:
            values = _numbers(line, 2, form, [each.strip() for each in fields])
            implied = "." not in line[1][:10] and values[0] > SPEED_LIMITS_KM_S[1]
            rows.append([value / 100 if implied else value for value in values])
    vp, top = _require(rows, path, form)
    check_rows(top, vp, None, [label for label, _ in body])
    return uniform_layers(top, vp, None)
