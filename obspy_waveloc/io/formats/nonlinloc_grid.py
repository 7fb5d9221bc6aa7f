"""NonLinLoc's velocity grids."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.layered import LayeredModel, uniform_layers
from ...models.regridding import MAX_NODES, regridded
from ...network.frames import unproject
from ..lines import Document
from ..text import to_number
from . import nonlinloc

# From a NonLinLoc grid's values and its cell size to km/s.
_KINDS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    "VELOCITY": lambda values, _: values,
    "VELOCITY_METERS": lambda values, _: values / 1e3,
    "SLOWNESS": lambda values, _: 1 / values,
    "SLOW_LEN": lambda values, dx: dx / values,
    "VEL2": lambda values, _: np.sqrt(values),
    "SLOW2": lambda values, _: 1 / np.sqrt(values),
    "SLOW2_METERS": lambda values, _: 1e-3 / np.sqrt(values),
}


def holds_model(document: Document) -> bool:
    """Say whether a file is a grid's header or buffer. The names join the two."""
    return document.extension in (".hdr", ".buf")


def read_model(document: Document) -> GriddedModel | LayeredModel:
    """Read ``NAME.P.mod.hdr`` with its ``.buf``, and ``NAME.S.mod`` beside it if there is one."""
    path, frame = document.path, document.frame
    if ".S." in path.name:
        raise InputError(f"{path} holds S speeds. Name the P grid; the S grid is found beside it.")
    header = path.with_suffix(".hdr")
    axes_km, words, vp = _read_grid(header)
    partner = header.with_name(header.name.replace(".P.", ".S."))
    vs = None
    if partner != header and partner.exists():
        others_km, other_words, vs = _read_grid(partner)
        if other_words != words or not all(map(np.array_equal, axes_km, others_km)):
            raise InputError(f"{header} and {partner} describe different grids. Make them alike.")
    x_km, y_km, depth_km = axes_km
    if x_km.size <= 2 and np.ptp(vp, axis=(0, 1)).max() == 0:  # NonLinLoc's form of a 1-D model
        tops_km = depth_km - (depth_km[1] - depth_km[0]) / 2
        return uniform_layers(tops_km, vp[0, 0], None if vs is None else vs[0, 0])
    if min(x_km.size, y_km.size) < 2:
        raise InputError(f"{header} has one node along x or y. Give a 3-D grid, or layers.")
    if words[:1] in ([], ["NONE"]):
        if frame is None:
            raise InputError(
                f"{header} has no TRANSFORM, so it has no place on the globe. "
                "Add one, or pass frame=LocalFrame(latitude, longitude) (the flag --frame)."
            )
        return GriddedModel(frame, x=x_km, y=y_km, depth=depth_km, vp=vp, vs=vs)
    fields = dict(zip(words[1::2], words[2::2], strict=False))
    origin, projection = nonlinloc.transform(str(header), words[0], fields)
    # Where the grid lies along a frame's axes, its nodes are kept, so that nothing is blurred.
    corner_km = np.array([x_km[0], y_km[0]])
    drift_km = projection(*unproject(origin, *corner_km)[::-1]) - corner_km
    if np.abs(drift_km).max() < min(x_km[1] - x_km[0], y_km[1] - y_km[0]):
        return regridded(axes_km, projection, vp, vs, origin, (x_km, y_km))
    return regridded(axes_km, projection, vp, vs)


def _read_grid(header: Path) -> tuple[list[np.ndarray], list[str], np.ndarray]:
    """Give the cell centres along each axis, the words of the transform, and the speeds."""
    first, *rest = [line.split() for _, line in Document(header).content] or [[]]
    if len(first) < 10 or first[9] not in _KINDS:
        raise InputError(
            f"{header} is not the header of a NonLinLoc velocity grid. Its first line needs "
            f"nine numbers, then one of {', '.join(_KINDS)}."
        )
    counts, lowest_km, steps_km = np.reshape([to_number(w, str(header)) for w in first[:9]], (3, 3))
    if not (
        counts.min() >= 1 and counts[2] > 1 and counts.prod() <= MAX_NODES and steps_km.min() > 0
    ):
        raise InputError(f"{header} needs positive steps, and from 2 to {MAX_NODES:,} nodes.")
    kind = np.dtype("<f8" if first[10:11] == ["DOUBLE"] else "<f4")
    buffer = header.with_suffix(".buf")
    wanted = int(counts.prod()) * kind.itemsize
    if not buffer.is_file() or buffer.stat().st_size != wanted:
        raise InputError(f"{buffer} is missing, or not the {wanted:,} bytes that its header gives.")
    with np.errstate(all="ignore"):  # the model names any bad value
        speeds = _KINDS[first[9]](
            np.fromfile(buffer, kind).reshape(counts.astype(int)), steps_km[0]
        )
    axes_km = [
        low + (np.arange(n) + 0.5) * step
        for n, low, step in zip(counts, lowest_km, steps_km, strict=True)
    ]
    return axes_km, next((words[1:] for words in rest if words[0].startswith("TRANS")), []), speeds
