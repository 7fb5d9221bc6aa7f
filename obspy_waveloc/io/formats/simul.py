"""3-D models on the nodes of SIMUL, tomoDD and hypoDD.

A line gives a spacing and the three counts. The nodes' x, y and depth follow; then any lists of
fixed nodes, in whole numbers; then Vp with x fastest, and perhaps Vp/Vs.
"""

import math
import re
from itertools import dropwhile

import numpy as np
from scipy.interpolate import make_interp_spline

from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.regridding import MAX_NODES, regridded
from ...network import projections
from ...network.projections import Projection
from ..lines import Document, Line
from ..text import is_number, to_number

# The outermost nodes only pad the model, hundreds of km away. This much of the width is kept.
_MARGIN = 0.15
_RATIOS = 1.3, 2.5  # a second block whose median lies between these is Vp/Vs, and else Vs


def holds_model(document: Document) -> bool:
    """Say whether a file opens with three counts, and then that many ascending x."""
    if len(document.content) < 5 or not (counts := _counts(document.content[0][1])):
        return False
    x = [word for line in document.content[1 : 1 + counts[0]] for word in _words(line[1])]
    x = x[: counts[0]]
    return (
        len(_words(document.content[1][1])) > 2
        and all(map(is_number, x))
        and bool((np.diff([to_number(each, "") for each in x]) > 0).all())
    )


def read_model(document: Document) -> GriddedModel:
    """Read the nodes. Those in km need the user's frame and azimuths."""
    counts = _counts(document.content[0][1])
    body = iter(document.content[1:])
    places = list[float]()
    while len(places) < sum(counts) and (line := next(body, None)):
        places += _numbers(line)
    rows = dropwhile(lambda line: re.fullmatch(r"[\s\d-]+", line[1]), body)
    values = np.array([each for line in rows for each in _numbers(line)])
    size = math.prod(counts)
    if len(places) != sum(counts) or values.size < size or values.size % size:
        raise InputError(
            f"{document.path} announces {' x '.join(map(str, counts))} nodes, but holds "
            f"{len(places)} coordinates and {values.size:,} values. Check that it is whole."
        )
    axes = np.split(np.array(places), np.cumsum(counts)[:2])
    if any((np.diff(axis) <= 0).any() for axis in axes):
        raise InputError(f"{document.path}: the nodes' coordinates must increase along each axis.")
    blocks = values.reshape(-1, *counts[::-1]).transpose(0, 3, 2, 1)[:2]
    if values.size > 2 * size:
        document.notes.append("Only its first two blocks, of P and S, are used.")
    projection = _projection(document, *axes[:2])
    for number, margin in enumerate([_MARGIN, _MARGIN, 0.0]):
        axes[number], blocks = _unpadded(axes[number], blocks, number + 1, margin)
    vp, vs = blocks[0], None
    if len(blocks) > 1:
        vs = vp / blocks[1] if _RATIOS[0] < np.median(blocks[1]) < _RATIOS[1] else blocks[1]
    return regridded(axes, projection, vp, vs, document.frame if document.azimuths else None)


def _counts(text: str) -> list[int]:
    found = re.match(r"\s*\d*\.?\d+\.?\s+(\d+)\s+(\d+)\s+(\d+)(\s|$)", text)
    counts = [int(each) for each in found.groups()[:3]] if found else [0]
    return counts if min(counts) >= 3 and math.prod(counts) <= MAX_NODES else []


def _words(text: str) -> list[str]:
    """Split a line of numbers, whose fixed columns may touch."""
    words = list[str]()
    for word in re.sub(r"(?<=[\d.])-", " -", text).split():
        decimals = len(word.rpartition(".")[2])
        words += re.findall(rf"-?\d*\.\d{{{decimals}}}", word) if word.count(".") > 1 else [word]
    return words


def _numbers(line: Line) -> list[float]:
    return [to_number(word, line[0]) for word in _words(line[1])]


def _projection(document: Document, x: np.ndarray, y: np.ndarray) -> Projection:
    """Give the map onto the nodes' axes, which the file does not state."""
    if document.frame and document.azimuths:
        return projections.turned(projections.short_distance(document.frame), document.azimuths)
    # Axes in km run through their origin, and those in degrees hardly ever through 0°, 0°.
    around_origin = x[1] <= 0 <= x[-2] and y[1] <= 0 <= y[-2]
    if not (around_origin or document.azimuths) and abs(x).max() <= 360 and abs(y).max() <= 90:
        document.notes.append("The nodes were taken for longitude, latitude and depth in km.")
        return projections.geographic(x[1:-1].mean())
    raise InputError(
        f"{document.path} has nodes in km, and does not say where they lie. Give their origin as "
        "frame=LocalFrame(latitude, longitude), and the directions of x and y as azimuths=(X, Y): "
        "the flags --frame and --model-azimuths. hypoDD's rotation R means 90 + R and R. SIMUL's "
        "own x points west: unrotated, that is 270 and 0."
    )


def _unpadded(
    nodes: np.ndarray, blocks: np.ndarray, axis: int, margin: float
) -> tuple[np.ndarray, np.ndarray]:
    """Move the outermost nodes of an axis in, to a share of its inner width."""
    if nodes.size < 4:
        return nodes, blocks
    room = margin * (nodes[-2] - nodes[1])
    kept = np.unique(nodes.clip(nodes[1] - room, nodes[-2] + room))
    return kept, make_interp_spline(nodes, blocks, k=1, axis=axis)(kept)
