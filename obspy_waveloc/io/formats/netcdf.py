"""3-D models in netCDF, by longitude, latitude and depth."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.layered import SPEED_LIMITS_KM_S
from ...models.regridding import MAX_NODES, regridded
from ...network import projections
from ..lines import Document

_NAMES = {
    "longitude": ("longitude", "lon"),
    "latitude": ("latitude", "lat"),
    "depth": ("depth", "z"),
    "vp": ("vp", "vpv"),
    "vs": ("vs", "vsv"),
}


def holds_model(document: Document) -> bool:
    """Say whether a file is netCDF, classic or in HDF5."""
    marked = document.head(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
    return marked or document.extension in (".nc", ".nc4", ".cdf")


def read_model(document: Document) -> GriddedModel:
    """Read ``vp``, ``vs`` or both, on axes of longitude, latitude and depth in any order."""
    path = document.path
    with _open(path) as dataset:
        named = {name.lower(): variable for name, variable in dataset.variables.items()}
        found = {
            meaning: named[names[0]]
            for meaning, options in _NAMES.items()
            if (names := [name for name in options if name in named])
        }
        axes = [found.pop(each) for each in ("longitude", "latitude", "depth") if each in found]
        if not found or len(axes) < 3 or any(axis.ndim != 1 or axis.size < 2 for axis in axes):
            raise InputError(
                f"{path} needs the axes longitude, latitude and depth, and a variable vp or vs; "
                f"it has {', '.join(dataset.variables)}."
            )
        longitude, latitude = (np.array(axis[:], float) for axis in axes[:2])
        if any(re.match("rad|k?m\\b", _said(axis, "units")) for axis in axes[:2]):
            raise InputError(f"{path}: longitude and latitude must be in degrees. Convert them.")
        own = [np.unwrap(longitude, period=360), latitude, _depths_km(document, axes[2])]
        if vertical := [
            each.name for each in found.values() if each.name.lower() in ("vpv", "vsv")
        ]:
            document.notes.append(f"{' and '.join(vertical)} served as isotropic speeds.")
        order = np.ix_(*map(np.argsort, own))
        speeds = {name: _speeds(path, variable, axes)[order] for name, variable in found.items()}
    own = [np.sort(axis) for axis in own]
    solid = np.all([each > 0 for each in speeds.values()], axis=0)  # not air, water or a hole
    speeds = _filled(document, speeds, solid)
    if "vp" not in speeds:
        if document.vp_vs is None:
            raise InputError(f"{path} has Vs alone. Give vp_vs (the flag --vp-vs), such as 1.73.")
        speeds["vp"] = document.vp_vs * speeds["vs"]
    _require_rock(path, own, speeds)
    return regridded(own, projections.geographic(own[0].mean()), speeds["vp"], speeds.get("vs"))


def _said(variable: Any, attribute: str) -> str:
    """Give an attribute in lower case, whatever the case of its name."""
    names = [name for name in variable.ncattrs() if name.lower() == attribute]
    return str(variable.getncattr(names[0])).strip().lower() if names else ""


def _depths_km(document: Document, axis: Any) -> np.ndarray:
    """Give the vertical axis, positive down. By the CF conventions it may be a height."""
    values_km = _in_km(document.path, axis, 7000)
    positive = _said(axis, "positive")
    if positive not in ("", "up", "down"):
        raise InputError(
            f"{document.path}: {axis.name} is positive {positive!r}. Write up or down."
        )
    if not positive:
        name = _said(axis, "standard_name") or _said(axis, "long_name")
        height = re.match("height|altitude|elevation", name) or -values_km.min() > values_km.max()
        positive = "up" if height else "down"
        if height:
            document.notes.append(f"{axis.name} does not say which way it counts; up was taken.")
    return -values_km if positive == "up" else values_km


def _open(path: Path) -> Any:
    try:
        from netCDF4 import Dataset
    except ImportError:
        raise InputError(
            'Reading netCDF needs the extra "netcdf": pip install ".[netcdf]".'
        ) from None
    try:
        return Dataset(path.resolve())
    except OSError as error:
        raise InputError(f"Cannot read {path} as netCDF: {error.strerror}.") from error


def _speeds(path: Path, variable: Any, axes: list[Any]) -> np.ndarray:
    """Give a variable by longitude, latitude and depth."""
    dimensions = [axis.dimensions[0] for axis in axes]
    if sorted(variable.dimensions) != sorted(dimensions) or variable.size > MAX_NODES:
        raise InputError(
            f"{path}: {variable.name} must lie on {', '.join(dimensions)} alone, with at most "
            f"{MAX_NODES:,} nodes. Cut out the part that you need."
        )
    return _in_km(path, variable, 100).transpose([variable.dimensions.index(d) for d in dimensions])


def _filled(
    document: Document, speeds: dict[str, np.ndarray], solid: np.ndarray
) -> dict[str, np.ndarray]:
    """Give what lies above the ground the ground's speeds, and a hole the nearest at its depth."""
    if not solid.any():
        raise InputError(f"{document.path} holds no speeds: every value is missing.")
    levels = np.maximum(np.arange(solid.shape[2]), solid.argmax(axis=2)[..., None])
    speeds = {name: np.take_along_axis(each, levels, axis=2) for name, each in speeds.items()}
    holes = ~np.take_along_axis(solid, levels, axis=2)
    if (~solid & ~holes).any():
        document.notes.append("Water and missing values on top took the speeds of the ground.")
    if not holes.any():
        return speeds
    document.notes.append(
        f"{holes.sum():,} of {holes.size:,} nodes are holes, and took the nearest at their depth."
    )
    # One level counts as farther than any distance across, so it serves only an empty level.
    spacing = 1, 1, sum(holes.shape)
    nearest = distance_transform_edt(holes, spacing, return_distances=False, return_indices=True)
    return {name: each[tuple(nearest)] for name, each in speeds.items()}


def _require_rock(path: Path, axes: list[np.ndarray], speeds: dict[str, np.ndarray]) -> None:
    """Refuse an impossible speed, naming its place as the file does."""
    for name, values in speeds.items():
        fastest = speeds["vp"] if name == "vs" else SPEED_LIMITS_KM_S[1]
        if (wrong := (values < SPEED_LIMITS_KM_S[0]) | (values >= fastest)).any():
            index = np.unravel_index(wrong.argmax(), wrong.shape)
            longitude, latitude, depth_km = (axis[at] for axis, at in zip(axes, index, strict=True))
            raise InputError(
                f"{path}: {name} is {values[index]:g} km/s at longitude {longitude:g}, latitude "
                f"{latitude:g} and depth {depth_km:g} km. Correct it, or mark it as missing_value."
            )


def _in_km(path: Path, variable: Any, surely_metres: float) -> np.ndarray:
    values = np.ma.filled(variable[:].astype(float), np.nan)
    unit = _said(variable, "units")
    if re.match(r"km|kilomet", unit):
        return values
    if re.match(r"m\b|met", unit):
        return values / 1e3
    if unit:
        raise InputError(f"{path}: {variable.name} is in {unit!r}. Give km or m, km/s or m/s.")
    return values / 1e3 if np.nanmax(np.abs(values), initial=0) > surely_metres else values
