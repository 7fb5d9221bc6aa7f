"""Small text tables as people and spreadsheets save them."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from .files import read_text

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?|nan", re.IGNORECASE)


def plain(text: str) -> str:
    """Make typographic signs, digits and spaces plain."""
    return unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")


def read_lines(path: Path) -> list[str]:
    """Give a file's lines, made plain."""
    return plain(read_text(path)).split("\n")


def to_number(cell: str, where: str) -> float:
    """Read a number written with a decimal point or comma."""
    number = plain(cell).replace(",", ".")
    if not _NUMBER.fullmatch(number):
        raise InputError(f"{where}: {cell!r} is not a number. Write one like 5.8, with no unit.")
    return float(re.sub("[dD]", "e", number))


@dataclass(frozen=True)
class Columns:
    """The recognised columns of a table, by meaning."""

    labels: list[str]  # of each row, for messages
    headings: dict[str, str]
    cells: dict[str, list[str]]  # as typed

    def numbers(self, meaning: str) -> np.ndarray:
        """Give a column as numbers."""
        pairs = zip(self.cells[meaning], self.labels, strict=True)
        return np.array([to_number(cell, f"{at}, {self.headings[meaning]}") for cell, at in pairs])


def read_columns(
    path: Path,
    text: str,
    meaning_of: Callable[[str], str | None],
    required: Collection[str],
    example: str,
) -> Columns:
    """Read the table under the first line whose headings have all the `required` meanings."""
    lines = text.split("\n")
    for index, line in enumerate(lines[:200]):
        for delimiter in ",;\t| ":
            headings = _split(plain(line).lstrip("# "), delimiter)
            meanings = [meaning_of(heading) for heading in headings]
            if set(required) <= set(meanings):
                return _body(path, lines, index, delimiter, headings, meanings)
    raise InputError(
        f"{path} has no header line with columns for {', '.join(required)}. "
        f"Start the table with a line like: {example}"
    )


def _body(
    path: Path,
    lines: list[str],
    header: int,
    delimiter: str,
    headings: list[str],
    meanings: list[str | None],
) -> Columns:
    places = {meaning: place for place, meaning in enumerate(meanings) if meaning}
    for meaning in places:
        if meanings.count(meaning) > 1:
            raise InputError(f"{path} has several columns for {meaning}. Keep one.")
    labels, rows = [], []
    for number, line in enumerate(lines[header + 1 :], start=header + 2):
        cells, typed = _split(plain(line), delimiter), _split(line, delimiter)
        if not any(cells) or cells[0].startswith(("#", "```")) or cells == headings:
            continue
        if any(cells[len(headings) :]):
            raise InputError(
                f"{path}, line {number} has more cells than the header. "
                "With decimal commas, separate the columns by semicolons."
            )
        labels.append(f"{path}, line {number}")
        rows.append((typed if len(typed) == len(cells) else cells) + [""] * len(headings))
    if not rows:
        raise InputError(f"{path} has a header but no rows. Add them below it.")
    return Columns(
        labels,
        {meaning: headings[place] for meaning, place in places.items()},
        {meaning: [row[place] for row in rows] for meaning, place in places.items()},
    )


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])", "", " ".join(line.split()))  # "depth (km)" is one heading
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]
