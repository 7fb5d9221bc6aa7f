"""3-D models in netCDF, by longitude, latitude and depth."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.gridded import GriddedModel
from ...models.regridding import MAX_NODES, on_globe, regridded
from ...network.frames import frame_around, project


def read_model(path: Path) -> GriddedModel:
    """Read ``vp``, and perhaps ``vs``, on axes of longitude, latitude and depth in any order."""
    try:
        from netCDF4 import Dataset
    except ImportError:
        raise InputError(
            'Reading netCDF needs the extra "netcdf": pip install ".[netcdf]".'
        ) from None
    try:
        dataset = Dataset(path.resolve())
    except OSError as error:
        raise InputError(f"Cannot read {path} as netCDF: {error.strerror}.") from error
    with dataset:
        named: dict[str, Any] = {
            name.lower(): variable for name, variable in dataset.variables.items()
        }
        wanted = ("longitude", "lon"), ("latitude", "lat"), ("depth", "z"), ("vp", "vpv")
        found = [next((named[name] for name in names if name in named), None) for names in wanted]
        *axes, p = [each for each in found if each is not None] or [None]
        if p is None or len(axes) < 3 or any(axis.ndim != 1 for axis in axes):
            raise InputError(
                f"{path} needs the axes longitude, latitude and depth, and a variable vp; "
                f"it has {', '.join(dataset.variables)}."
            )
        longitude, latitude = (np.array(axis[:], float) for axis in axes[:2])
        sign = -1 if getattr(axes[2], "positive", "down") == "up" else 1
        own = [np.unwrap(longitude, period=360), latitude, sign * _in_km(path, axes[2], 7000)]
        order = [np.argsort(axis) for axis in own]
        s = named.get("vs", named.get("vsv"))
        vp, vs = _speeds(path, p, axes, order), None if s is None else _speeds(path, s, axes, order)
    own = [np.sort(axis) for axis in own]
    frame = frame_around(own[1][[0, -1]], np.full(2, own[0][[0, -1]].mean()))
    outline_km = project(frame, *np.meshgrid(own[1][[0, -1]], own[0])).reshape(-1, 2)
    axes_km = tuple(
        np.linspace(side.min(), side.max(), min(2 * axis.size - 1, max(axis.size, 201)))
        for side, axis in zip(outline_km.T, own, strict=False)
    )
    longitude, latitude = on_globe(frame, *axes_km)
    middle = own[0].mean()
    return regridded(
        frame, axes_km, ((longitude - middle + 180) % 360 - 180 + middle, latitude), own, vp, vs
    )


def _speeds(path: Path, variable: Any, axes: list[Any], order: list[np.ndarray]) -> np.ndarray:
    """Give a variable by longitude, latitude and depth, with the air above the ground filled."""
    dimensions = [axis.dimensions[0] for axis in axes]
    if sorted(variable.dimensions) != sorted(dimensions) or variable.size > MAX_NODES:
        raise InputError(
            f"{path}: {variable.name} must lie on {', '.join(dimensions)} alone, with at most "
            f"{MAX_NODES:,} nodes. Cut out the part that you need."
        )
    speeds = _in_km(path, variable, 100).transpose(
        [variable.dimensions.index(d) for d in dimensions]
    )
    speeds = speeds[np.ix_(*order)]
    ground = np.isfinite(speeds).argmax(axis=2)[..., None]
    return np.take_along_axis(speeds, np.maximum(np.arange(speeds.shape[2]), ground), axis=2)


def _in_km(path: Path, variable: Any, surely_metres: float) -> np.ndarray:
    values, unit = np.ma.filled(variable[:].astype(float), np.nan), getattr(variable, "units", "")
    if re.match(r"km|kilomet", unit, re.IGNORECASE):
        return values
    if re.match(r"m\b|met", unit, re.IGNORECASE):
        return values / 1e3
    if unit:
        raise InputError(f"{path}: {variable.name} is in {unit!r}. Give km or m, km/s or m/s.")
    return values / 1e3 if np.nanmax(np.abs(values), initial=0) > surely_metres else values
