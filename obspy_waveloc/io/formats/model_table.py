"""A 1-D model as a table with a header."""

import re

import numpy as np

from ...errors import InputError
from ...models.layered import ROCK_LIMITS, LayeredModel, check_rows, uniform_layers
from ..columns import Columns, has_header, read_columns
from ..lines import Document, usable_rock
from ..text import is_number, to_number

_HEADINGS = {
    "depth": re.compile(r"(?:depth|z)(?P<unit>km|m)?"),
    "top": re.compile(r"(?:top|layertop|topdepth|depthtop|depthtotop)(?P<unit>km|m)?"),
    "vp": re.compile(r"(?:vp|pvelocity|velocityp)(?:(?P<unit>km|m)(?:per)?s(?:ec|1)?)?"),
    "vs": re.compile(r"(?:vs|svelocity|velocitys)(?:(?P<unit>km|m)(?:per)?s(?:ec|1)?)?"),
    "density": re.compile(r"(?:density|rho)(?P<unit>gcm3|gcc|kgm3)?"),
    "qp": re.compile(r"qp(?P<unit>)"),
    "qs": re.compile(r"qs(?P<unit>)"),
}


def holds_model(document: Document) -> bool:
    """Say whether a file has a header with a depth and a P speed."""
    return has_header(_columns, document)


def _columns(document: Document) -> Columns:
    return read_columns(document, _meaning, ("depth", "vp"), "depth_km,vp_km_s,vs_km_s")


def read_model(document: Document) -> LayeredModel:
    """Read columns of depth (or layer top), Vp and perhaps Vs, in the units their headings give."""
    table = _columns(document)
    depth, vp = _in_km(table, "depth"), _in_km(table, "vp")
    vs = _in_km(table, "vs") if any(table.cells.get("vs", ())) else None
    vs = vs if vs is not None and vs.any() else None
    check_rows(depth, vp, vs, table.labels)
    columns = {
        name: np.array([to_number(cell, "") if is_number(cell) else np.nan for cell in cells])
        for name, cells in table.cells.items()
        if name in ROCK_LIMITS and any(cells)
    }
    make = uniform_layers if "top" in table.headings["depth"].lower() else LayeredModel
    return make(depth, vp, vs, **usable_rock(document, vs, **columns))


def _parse(heading: str) -> tuple[str | None, str | None]:
    """Give what a heading means, and the unit of length it states."""
    word = re.sub(r"[^a-z0-9]", "", heading.lower())
    for name, pattern in _HEADINGS.items():
        if match := pattern.fullmatch(word):
            return "depth" if name == "top" else name, match["unit"]
    if word.startswith("vs") and not word.startswith(("vsgrad", "vsvp")):
        return "vs", "unknown"  # passing it over would silently drop S
    return None, None


def _meaning(heading: str) -> str | None:
    return _parse(heading)[0]


def _in_km(table: Columns, meaning: str) -> np.ndarray:
    values = table.numbers(meaning)
    heading = table.headings[meaning]
    unit = _parse(heading)[1]
    # No rock is as fast as 100 km/s. With speeds in m/s, depths could be in either unit.
    metric_speeds = np.nanmin(table.numbers("vp"), initial=np.inf) > 100
    unknown = unit == "unknown" or _meaning(heading) is None
    if unknown or (unit is None and meaning == "depth" and metric_speeds):
        example = (
            "depth_km or depth_m" if meaning == "depth" else f"{meaning}_km_s or {meaning}_m_s"
        )
        raise InputError(
            f"The unit of the model's column {heading!r} is unclear. Name it {example}, in the "
            "file or with columns= (the flag --model-columns)."
        )
    return values / 1e3 if unit == "m" or (unit is None and metric_speeds) else values
