"""Our own file of a learned model: TOML, with its station terms and its error."""

import json
import tomllib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.doubts import DoubtedModel, Lessons
from ...models.layered import ROCK_LIMITS, LayeredModel, rock_of
from ..escaping import printable
from ..lines import Document

FORMAT_VERSION = 1
_NAME = "obspy-waveloc model"
_COLUMNS = {"depth_km": "depth", "vp_km_s": "vp", "vs_km_s": "vs"} | {n: n for n in ROCK_LIMITS}


def holds_model(document: Document) -> bool:
    """Say whether a file names this format, or has its table, in its first lines."""
    head = document.head(4000).replace(b"\0", b"")
    return f'"{_NAME}"'.encode() in head or b'columns = ["depth_km"' in head


def read_model(document: Document) -> LayeredModel:
    """Read what `as_text` wrote."""
    try:
        content = tomllib.loads(document.text)
        if content["version"] != FORMAT_VERSION:
            raise InputError(
                f"{document.path} is not of version {FORMAT_VERSION}. Update obspy-waveloc."
            )
        names = [_COLUMNS[each] for each in content["model"]["columns"]]
        model = LayeredModel(
            **dict(zip(names, np.transpose(content["model"]["rows"]), strict=True))
        )
        if content["kind"] == "given":
            return model
        return DoubtedModel(model, None if content["kind"] == "generic" else _lessons(content))
    except (ValueError, KeyError, TypeError, IndexError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{document.path} is a learned model, but damaged: {cause}. Write it again."
        ) from error


def _lessons(content: dict[str, Any]) -> Lessons:
    error, rows = content["error"], content["terms"]["rows"]
    terms_s = {(network, code, phase): float(delay_s) for network, code, phase, delay_s, _ in rows}
    size = 3 * len(error["interfaces_km"]) + 2 + len(terms_s) + 2 * len(error["waves"])
    if [len(row) for row in error["factor"]] != list(range(1, size + 1)):
        raise ValueError("its terms, interfaces and waves do not match its error")
    factor = np.zeros((size, size))
    factor[np.tril_indices(size)] = np.concatenate(error["factor"])
    sideways = np.array(error.get("sideways", [0] * size), float).reshape(size)
    if not (np.isfinite([*factor, sideways]).all() and 1e-4 <= error["share"] <= 0.2):
        raise ValueError("its error is impossible")
    return Lessons(
        float(error["share"]),
        np.array(error["interfaces_km"], float),
        terms_s,
        factor,
        float(error["site_error_s"]),
        (float(error["centre"][0]), float(error["centre"][1])),
        np.array(error["waves"], float).reshape(-1, 3),
        int(error["events"]),
        {code: float(value) for code, value in content["ml_corrections"]["rows"]},
        list(content["notes"]),
        sideways,
    )


def as_text(model: LayeredModel) -> str:
    """Give the file of a model that was learned, or of a start that was kept."""
    lessons = model.lessons if isinstance(model, DoubtedModel) else None
    kind = "learned" if lessons else "generic" if isinstance(model, DoubtedModel) else "given"
    values = {"depth": model.depth, "vp": model.vp, "vs": model.vs} | rock_of(model)
    columns = {k: each for k, name in _COLUMNS.items() if (each := values.get(name)) is not None}
    lines = [
        f'format = "{_NAME}"\nversion = {FORMAT_VERSION}\nkind = "{kind}"',
        _list("notes", map(printable, lessons.notes if lessons else ())),
        "\n[model]  # depths below sea level; speeds are linear between rows",
        f"columns = {json.dumps(list(columns))}",
        _list("rows", np.transpose(list(columns.values())).tolist()),
    ]
    if lessons:
        terms = zip(lessons.terms_s.items(), lessons.term_errors_s.round(4).tolist(), strict=True)
        lines += [
            "\n[terms]  # network, station, phase, delay (s) and its error (s)",
            _list("rows", ([*key, delay_s, error_s] for (key, delay_s), error_s in terms)),
            "\n[ml_corrections]  # added to a station's ML",
            _list("rows", lessons.ml_corrections.items()),
            "\n[error]",
            f"share = {lessons.share}  # takes the place of the setting model_error",
            f"site_error_s = {lessons.site_error_s}  # of P at a station with no term",
            f"interfaces_km = {lessons.interfaces_km.tolist()}",
            f"events = {lessons.events}",
            "# Wave vectors (1/km; east, north, down) of the changes of speed from side to side.",
            f"centre = {list(lessons.centre)}",
            _list("waves", lessons.waves.tolist()),
            "# The unknowns are each layer's ln Vp, each one's ln Vs, the interfaces (km), the",
            "# terms (s), and those waves' cosines and sines. These are what they add to the 1-D",
            "# model and its terms, and Cholesky's factor of their errors.",
            f"sideways = {lessons.sideways.tolist()}",
            _list("factor", (row[: n + 1] for n, row in enumerate(lessons.factor.tolist()))),
        ]
    return "\n".join(lines) + "\n"


def _list(name: str, rows: Iterable[object]) -> str:
    body = "".join(f"\n  {json.dumps(row, ensure_ascii=False)}," for row in rows)
    return f"{name} = [{body}\n]"
