"""Velocity models from files: the choice of reader."""

import os
import re
from pathlib import Path

from ..errors import InputError
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel
from ..network.frames import LocalFrame
from .files import read_text
from .formats import hypoinverse, model_table, netcdf, nonlinloc, nonlinloc_grid, taup, velest
from .lines import numbered
from .text import plain

_BY_EXTENSION = {
    ".nd": taup.read_model,
    ".tvel": taup.read_model,
    ".mod": velest.read_model,
    ".crh": hypoinverse.read_model,
}


def read_velocity_model(
    path: str | os.PathLike[str], *, vp_vs: float | None = None, frame: LocalFrame | None = None
) -> LayeredModel | GriddedModel:
    """Read a velocity model. Depths count from sea level.

    ======================== ==================================================================
    ``.nd``, ``.tvel``       TauP
    ``.mod``                 VELEST
    ``.crh``                 HYPOINVERSE
    ``.hdr``, ``.buf``       a NonLinLoc P grid; an S grid beside it is read too
    ``.nc``                  netCDF by longitude, latitude and depth (needs the extra "netcdf")
    with ``LAYER`` lines     a NonLinLoc control file
    any other                a table with the header ``depth_km,vp_km_s,vs_km_s``
    ======================== ==================================================================

    In a table, speeds are linear between rows and a repeated depth is a jump. With ``top_km`` in
    place of ``depth_km``, each row is a uniform layer. The column of Vs is optional.

    Parameters
    ----------
    path : str or path-like
    vp_vs : float, optional
        Take Vs as Vp over this ratio, whatever the file says of Vs.
    frame : LocalFrame, optional
        The place of a NonLinLoc grid that has no ``TRANSFORM``.

    Returns
    -------
    LayeredModel or GriddedModel

    Raises
    ------
    InputError
        If the file cannot be read, or the model is ambiguous or impossible.
    """
    if vp_vs is not None and not 1 < vp_vs < 20:
        raise InputError(f"Vp/Vs is {vp_vs}. Give a ratio above 1, such as 1.73.")
    model = _read(Path(path), frame)
    if vp_vs is None:
        return model
    if isinstance(model, LayeredModel):
        return LayeredModel(model.depth, model.vp, model.vp / vp_vs)
    return GriddedModel(
        model.frame, x=model.x, y=model.y, depth=model.depth, vp=model.vp, vs=model.vp / vp_vs
    )


def _read(path: Path, frame: LocalFrame | None) -> LayeredModel | GriddedModel:
    extension = path.suffix.lower()
    if extension in (".hdr", ".buf"):
        return nonlinloc_grid.read_model(path, frame)
    if extension in (".nc", ".nc4", ".cdf"):
        return netcdf.read_model(path)
    text = read_text(path)
    lines = plain(text).split("\n")
    if any(re.match(r"\s*LAYER\s+[-+.\d]\S*\s+[-+.\d]", line, re.IGNORECASE) for line in lines):
        return nonlinloc.read_model(path, numbered(path, lines))
    if extension in _BY_EXTENSION:
        return _BY_EXTENSION[extension](path, numbered(path, lines))
    return model_table.read_model(path, text)
