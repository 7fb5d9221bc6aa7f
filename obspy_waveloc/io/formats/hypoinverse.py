"""HYPOINVERSE's files."""

import re
from pathlib import Path

from ...models.layered import SPEED_LIMITS_KM_S, LayeredModel, check_rows, uniform_layers
from ..lines import Line, as_columns, leading_numbers, without_comments


def read_model(path: Path, lines: list[Line]) -> LayeredModel:
    """Read ``.crh``: a name, then rows of P speed and top in Fortran's 2F5.2."""
    form, body, rows = "velocity top, each in five columns", without_comments(lines[1:]), []
    for line in body:
        fields = [line[1][:5], line[1][5:10]]
        # Fixed columns may touch, and imply two decimals; anything else is read as words.
        if line[1][10:11].strip() or not all(
            re.fullmatch(r"(?=.{5}$) *-?[\d.]+", f) for f in fields
        ):
            rows.append(leading_numbers(line, 2, form))
        else:
            values = leading_numbers(line, 2, form, [each.strip() for each in fields])
            implied = "." not in line[1][:10] and values[0] > SPEED_LIMITS_KM_S[1]
            rows.append([value / 100 if implied else value for value in values])
    vp, top = as_columns(rows, path, form)
    check_rows(top, vp, None, [label for label, _ in body])
    return uniform_layers(top, vp, None)
