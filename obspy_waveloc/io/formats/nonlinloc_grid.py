"""NonLinLoc's velocity grids."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Proj

from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.layered import LayeredModel, uniform_layers
from ...models.regridding import MAX_NODES, on_globe, regridded
from ...network.frames import LocalFrame
from ..text import read_lines, to_number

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
_PROJECTIONS = {"LAMBERT": "lcc", "TRANS_MERC": "tmerc", "AZIMUTHAL_EQUIDIST": "aeqd"}
_ELLIPSOIDS = {
    "WGS-84": "WGS84",
    "GRS-80": "GRS80",
    "WGS-72": "WGS72",
    "Australian": "aust_SA",
    "Krasovsky": "krass",
    "International": "intl",
    "Hayford-1909": "intl",
    "Clarke-1880": "clrk80",
    "Clarke-1866": "clrk66",
    "Airy": "airy",
    "Bessel": "bessel",
    "Hayford-1830": "evrst30",
    "Sphere": "sphere",
}
_SIMPLE_KM_PER_DEGREE = 10_000 / 90


def read_model(path: Path, frame: LocalFrame | None) -> GriddedModel | LayeredModel:
    """Read ``NAME.P.mod.hdr`` with its ``.buf``, and ``NAME.S.mod`` beside it if there is one."""
    if ".S." in path.name:
        raise InputError(f"{path} holds S speeds. Name the P grid; the S grid is found beside it.")
    header = path.with_suffix(".hdr")
    axes_km, transform, vp = _read_grid(header)
    partner, vs = header.with_name(header.name.replace(".P.", ".S.")), None
    if partner != header and partner.exists():
        others_km, other_transform, vs = _read_grid(partner)
        if other_transform != transform or not all(map(np.array_equal, axes_km, others_km)):
            raise InputError(f"{header} and {partner} describe different grids. Make them alike.")
    x_km, y_km, depth_km = axes_km
    if x_km.size <= 2 and np.ptp(vp, axis=(0, 1)).max() == 0:  # NonLinLoc's form of a 1-D model
        tops_km = depth_km - (depth_km[1] - depth_km[0]) / 2
        return uniform_layers(tops_km, vp[0, 0], None if vs is None else vs[0, 0])
    if transform[:1] in ([], ["NONE"]):
        if frame is None:
            raise InputError(
                f"{header} has no TRANSFORM, so it has no place on the globe. "
                "Add one, or pass frame=LocalFrame(latitude, longitude)."
            )
        return GriddedModel(frame, x=x_km, y=y_km, depth=depth_km, vp=vp, vs=vs)
    frame, rotation, to_map = _transform(header, transform)
    # RotCW is the angle of north, clockwise from the grid's y axis.
    turn = np.array([[np.cos(rotation), np.sin(rotation)], [-np.sin(rotation), np.cos(rotation)]])
    axes: tuple[np.ndarray, ...] = x_km, y_km
    if rotation:
        corners_km = np.array([(x, y) for x in x_km[[0, -1]] for y in y_km[[0, -1]]]) @ turn
        step_km = min(x_km[1] - x_km[0], y_km[1] - y_km[0])
        axes = tuple(np.arange(each.min(), each.max() + step_km, step_km) for each in corners_km.T)
    on_grid = np.einsum("ij,j...->i...", turn, to_map(*on_globe(frame, *axes)))
    return regridded(frame, axes, on_grid, axes_km, vp, vs)


def _read_grid(header: Path) -> tuple[list[np.ndarray], list[str], np.ndarray]:
    """Give the cell centres along each axis, the words of the transform, and the speeds."""
    first, *rest = [line.split() for line in read_lines(header) if line.strip()] or [[]]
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
    kind, buffer = (
        np.dtype("<f8" if first[10:11] == ["DOUBLE"] else "<f4"),
        header.with_suffix(".buf"),
    )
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


def _transform(header: Path, words: list[str]) -> tuple[LocalFrame, float, Callable[..., Any]]:
    """Give a TRANSFORM's origin, its rotation, and its map from longitude and latitude to km."""
    name, fields = words[0], dict(zip(words[1::2], words[2::2], strict=False))
    ellipsoid = _ELLIPSOIDS.get(fields.get("RefEllipsoid", "WGS-84"))
    if name not in (*_PROJECTIONS, "SIMPLE") or ellipsoid is None:
        raise InputError(
            f"{header}: the transform {' '.join(words[:3])} is not supported. "
            f"Use SIMPLE, {', '.join(_PROJECTIONS)}, on an ellipsoid that NonLinLoc knows."
        )

    def number(key: str, default: str = "") -> float:
        return to_number(fields.get(key, default), f"{header}, {key}")

    frame, rotation = (
        LocalFrame(number("LatOrig"), number("LongOrig")),
        np.radians(number("RotCW", "0")),
    )

    def simple(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        east = ((longitude - frame.longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
        return _SIMPLE_KM_PER_DEGREE * np.array([east, latitude - frame.latitude])

    if name == "SIMPLE":
        return frame, rotation, simple
    extra = {"k_0": number("ScaleFactor", "1")} if name == "TRANS_MERC" else {}
    if name == "LAMBERT":
        extra = {"lat_1": number("FirstStdParal"), "lat_2": number("SecondStdParal")}
    centre = {"lat_0": frame.latitude, "lon_0": frame.longitude, "units": "km"}
    return (
        frame,
        rotation,
        Proj({"proj": _PROJECTIONS[name], "ellps": ellipsoid, **centre, **extra}),
    )
