"""Velocity models from files: the choice of reader."""

import logging
from collections.abc import Mapping
from pathlib import Path

from ..arguments import checked
from ..errors import InputError, require_choice
from ..models.doubts import DoubtedModel, Key
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel, rock_of, with_s_model
from ..network.frames import LocalFrame
from .files import PathName, write_file
from .formats import (
    hypoinverse,
    isola,
    learned,
    model_table,
    netcdf,
    nonlinloc,
    nonlinloc_grid,
    seisan,
    simul,
    taup,
    velest,
)
from .lines import Document

_log = logging.getLogger(__name__)

# Each is asked in turn whether a file is its own, so those with the plainest marks come first.
FORMATS = {
    "a learned model": learned,
    "a NonLinLoc grid": nonlinloc_grid,
    "netCDF": netcdf,
    "NonLinLoc's LAYER lines": nonlinloc,
    "SEISAN's STATION0.HYP": seisan,
    "ISOLA": isola,
    "SIMUL or tomoDD nodes": simul,
    "VELEST": velest,
    "a table with a header": model_table,
    "TauP or GrowClust": taup,
    "HYPOINVERSE": hypoinverse,
}
# These names settle the format, whatever a title or a comment looks like.
_BY_EXTENSION = {".nd": taup, ".tvel": taup, ".crh": hypoinverse, ".cre": hypoinverse}
MODEL_FORMATS = "WAVELOC", "NONLINLOC", "VELEST"  # that are written
Model = LayeredModel | GriddedModel


@checked
def read_velocity_model(
    path: PathName,
    *,
    vp_vs: float | None = None,
    frame: LocalFrame | None = None,
    azimuths: tuple[float, float] | None = None,
    s_model: PathName | None = None,
    columns: str | None = None,
) -> LayeredModel | GriddedModel:
    """Read a velocity model, recognising its format by its content. Depths count from sea level.

    1-D models may be in the formats of TauP, GrowClust, NonLinLoc, VELEST, HYPOINVERSE, SEISAN or
    ISOLA, or in a table with the header ``depth_km,vp_km_s,vs_km_s``. There, speeds are linear
    between rows and a repeated depth is a jump; with ``top_km`` in place of ``depth_km``, each row
    is a uniform layer. 3-D models may be NonLinLoc grids, the nodes of SIMUL or tomoDD, or netCDF
    (which needs the extra "netcdf"). The file of :func:`learn_model` brings its terms and errors.

    Parameters
    ----------
    path : str or path-like
    vp_vs : float, optional
        Take Vs as Vp over this ratio, whatever the file says of Vs. If it has Vs alone, this
        gives Vp.
    frame : LocalFrame, optional
        The origin of a grid in km that does not state its own.
    azimuths : (float, float), optional
        Where the x and the y axis of SIMUL or tomoDD nodes point, in degrees from north.
    s_model : str or path-like, optional
        A second 1-D model, whose speeds are those of S.
    columns : str, optional
        A header for a table that has none, or an unclear one, such as ``"top_km vp vs"``.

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
    if vp_vs is not None and s_model is not None:
        raise InputError("Both vp_vs and s_model give Vs. Give one of them.")
    if azimuths is not None and not abs((azimuths[0] - azimuths[1]) % 180 - 90) < 1e-3:
        raise InputError(f"The azimuths {azimuths} are not at a right angle. Give x's, then y's.")
    document = Document(Path(path), frame, columns, azimuths, vp_vs)
    name = _recognise(document)
    model = FORMATS[name].read_model(document)
    if isinstance(model, DoubtedModel) and (s_model or vp_vs):
        document.notes.append("With another Vs, its station terms and its error no longer apply.")
    if s_model is not None:
        model = _with_s(model, Document(Path(s_model), columns=columns))
    if vp_vs is not None:
        model = _with_ratio(model, vp_vs)
    _log.info("Read %s as %s: %s.", path, name, _summary(model))
    for note in document.notes:
        _log.warning("%s: %s", path, note)
    return model


def write_model(
    path: PathName, model: LayeredModel, terms_s: Mapping[Key, float], format: str
) -> None:
    """Write a 1-D model, and its station terms where the format has a place for them."""
    require_choice("format", format := format.upper(), MODEL_FORMATS)
    if format == "NONLINLOC":
        text = nonlinloc.model_text(model, terms_s)
    else:
        text = velest.model_text(model) if format == "VELEST" else learned.as_text(model)
        if terms_s and (format == "VELEST" or not getattr(model, "lessons", None)):
            _log.warning("%s has no place for the station terms; write those apart.", path)
    write_file(path, text)


def _recognise(document: Document) -> str:
    """Give the name of a file's format."""
    if learned.holds_model(document):
        return "a learned model"
    named = model_table if document.columns else _BY_EXTENSION.get(document.extension)
    for name, module in FORMATS.items():
        if module is named or (named is None and module.holds_model(document)):
            return name
    raise InputError(
        f"{document.path} is in no known format: it has no header line, and none of the marks of "
        f"{', '.join(name for name, each in FORMATS.items() if each is not model_table)}. If it is "
        "a table, name its columns in a first line, or with columns= (the flag --model-columns): "
        "'top_km vp vs' for uniform layers, or 'depth_km vp vs' for speeds linear between rows."
    )


def _with_s(model: Model, document: Document) -> LayeredModel:
    module = FORMATS[_recognise(document)]
    second = (hypoinverse.read_layers if module is hypoinverse else module.read_model)(document)
    if not (isinstance(model, LayeredModel) and isinstance(second, LayeredModel)):
        raise InputError("A separate S model serves 1-D models only. Give vp_vs instead.")
    return with_s_model(model, second)


def _with_ratio(model: Model, vp_vs: float) -> Model:
    if isinstance(model, LayeredModel):
        return LayeredModel(model.depth, model.vp, model.vp / vp_vs, **rock_of(model))
    return GriddedModel(
        model.frame, x=model.x, y=model.y, depth=model.depth, vp=model.vp, vs=model.vp / vp_vs
    )


def _summary(model: Model) -> str:
    speeds = [
        f"{name} {values.min():.3g} to {values.max():.3g} km/s"
        for name, values in (("Vp", model.vp), ("Vs", model.vs))
        if values is not None
    ]
    text = f"{model.depth[0]:g} to {model.depth[-1]:g} km deep, {', '.join(speeds)}"
    if isinstance(model, GriddedModel):
        text += f", around {model.frame.latitude:.3f}°, {model.frame.longitude:.3f}°"
    return text if model.vs is not None else f"{text}, and no Vs (vp_vs would give one)"
