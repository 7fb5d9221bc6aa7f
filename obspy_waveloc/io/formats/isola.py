"""ISOLA's crustal model: a title, the number of layers, and a row for each."""

import re

from ...errors import InputError
from ...models.layered import LayeredModel, check_rows, uniform_layers
from ..lines import (
    DATUM_CURE,
    Document,
    count_numbers,
    leading_numbers,
    number_columns,
    trailing_rock,
)

_FORM = "top vp vs density qp qs"


def holds_model(document: Document) -> bool:
    """Say whether a file announces its layers as ISOLA's does."""
    lines = document.content[:4]
    return any(re.fullmatch(r"\s*number of layers", text, re.IGNORECASE) for _, text in lines)


def read_model(document: Document) -> LayeredModel:
    """Read the uniform layers."""
    numeric = [line for line in document.content[1:] if count_numbers(line[1])]
    count = leading_numbers(numeric[0], 1, "the number of layers")[0] if numeric else 0
    if not 0 < count < len(numeric):
        raise InputError(
            f"{document.path} announces {count:g} layers, and holds {len(numeric[1:])}. "
            f"Give the number of layers, and then rows of: {_FORM}."
        )
    rows = numeric[1 : int(count) + 1]
    top, vp, vs = number_columns(document, rows, 3, _FORM)
    check_rows(top, vp, vs, [label for label, _ in rows])
    document.notes.append(f"ISOLA counts depths from the ground. {DATUM_CURE}")
    return uniform_layers(top, vp, vs, **trailing_rock(document, rows, vs))
