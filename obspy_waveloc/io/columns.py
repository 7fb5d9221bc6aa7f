"""Tables with a header, as people and spreadsheets save them."""

import csv
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..errors import InputError
from .lines import Document
from .text import is_comment, is_number, plain, to_number

_DELIMITERS = ",;\t| "
_HEADER_LINES = 200  # within which a header is sought
_LONGEST_CELL = 50  # lines; a quote that stays open longer was a stray one
_CLOSED_CELL = re.compile(r'(?:^|(?<=[,;\t| ]))"(?:[^"]|"")*"(?!")')
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([., ])\d{3}(?:(?!\1)[.,]\d+)?")
_UNIT = re.compile(
    r"[(\[]?(k?m|ft|k?m ?/ ?s(ec)?|ft/s|k?m s-1|g/(cm\^?3|cc)|kg/m\^?3|s|sec|utc|-+|m ?a\.?s\.?l\.?"
    r"|(°|deg|degrees?|dd)[ _]?(n|s|e|w|north|east)?)?[)\]]?",
    re.IGNORECASE,
)
MeaningOf = Callable[[str], str | None]


class NoHeaderError(InputError):
    """No line of a file has the headings that are needed."""


@dataclass(frozen=True)
class Columns:
    """The recognised columns of a table, by meaning."""

    labels: list[str]  # of each row, for messages
    headings: dict[str, str]
    cells: dict[str, list[str]]  # as typed

    def numbers(self, meaning: str) -> np.ndarray:
        """Give a column as numbers."""
        cells = [self._without_thousands(cell) for cell in self.cells[meaning]]
        pairs = zip(cells, self.labels, strict=True)
        return np.array([to_number(cell, f"{at}, {self.headings[meaning]}") for cell, at in pairs])

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks in those numbers where they cannot be separating thousands."""
        cells = [plain(cell) for column in self.cells.values() for cell in column]
        sure = [cell for cell in cells if is_number(cell) and not _THOUSANDS.fullmatch(cell)]
        return set(".,") & set("".join(sure))

    def _without_thousands(self, cell: str) -> str:
        """Make 1,516 into 1516, if the rest of the table has decimal points; and the reverse."""
        found = _THOUSANDS.fullmatch(plain(cell))
        if found and (found[1] == " " or self._decimal_marks == set(".,") - {found[1]}):
            return found[0].replace(found[1], "")
        return cell


def read_columns(
    document: Document, meaning_of: MeaningOf, required: Collection[str], example: str
) -> Columns:
    """Read the table under the first line whose headings have all the `required` meanings.

    A requirement such as ``"station|name"`` is met by either.
    """
    path, given = document.path, document.columns
    lines = _logical_lines(document.text)
    if given is not None:
        lines = _with_header(path, lines, re.split(r"[,;\s]+", given.strip()))
    for index, (_, line) in enumerate(lines[: 1 if given else _HEADER_LINES]):
        # One heading alone fits any delimiter, so those that the line has are tried first.
        for delimiter in sorted(_DELIMITERS, key=lambda each: each == " " or each not in line):
            headings = _split(plain(line).lstrip("# "), delimiter)
            meanings = {meaning_of(heading) for heading in headings}
            if all(meanings & set(each.split("|")) for each in required):
                return _body(path, lines[index + 1 :], delimiter, headings, meaning_of)
    names = ", ".join(each.split("|")[0] for each in required)
    if given is not None:
        raise InputError(f"The columns {given!r} do not name all of {names}. Write: {example}")
    raise NoHeaderError(
        f"{path} has no header line with columns for {names}. "
        f"Start the table with a line like: {example}"
    )


def has_header(read: Callable[[Document], Columns], document: Document) -> bool:
    """Say whether a file has the header that some table needs."""
    with suppress(NoHeaderError):
        return bool(read(document))
    return False


def _logical_lines(text: str) -> list[tuple[int, str]]:
    """Number the lines, joining those that a line break inside quotes has split."""
    lines, found, first = text.split("\n"), [], 0
    while first < len(lines):
        count = 1
        if '"' in lines[first] and not lines[first].startswith("#"):
            tries = range(1, _LONGEST_CELL)
            count = next((n for n in tries if _is_closed(" ".join(lines[first : first + n]))), 1)
        found.append((first + 1, " ".join(lines[first : first + count])))
        first += count
    return found


def _is_closed(line: str) -> bool:
    return not re.search(r'(^|[,;\t|])\s*"', _CLOSED_CELL.sub("", line))


def _with_header(
    path: Path, lines: list[tuple[int, str]], names: list[str]
) -> list[tuple[int, str]]:
    """Put a header ahead of the first row of numbers, in place of whatever was there."""
    for index, (_, line) in enumerate(lines):
        for delimiter in ";\t|, ":
            cells = _split(plain(line), delimiter)
            fits = len(cells) >= len(names) and sum(map(is_number, cells)) >= 2
            if fits and not is_comment(line):
                spare = ["_"] * (len(cells) - len(names))
                return [(0, delimiter.join(names + spare)), *lines[index:]]
    raise InputError(f"{path} has no row with the {len(names)} columns that were named.")


def _body(
    path: Path,
    lines: list[tuple[int, str]],
    delimiter: str,
    headings: list[str],
    meaning_of: MeaningOf,
) -> Columns:
    meanings = [meaning_of(heading) for heading in headings]
    places = {meaning: place for place, meaning in enumerate(meanings) if meaning}
    for meaning in places:
        if meanings.count(meaning) > 1:
            raise InputError(f"{path} has several columns for {meaning}. Keep one.")
    stated = {meaning: headings[place] for meaning, place in places.items()}
    labels, rows = [], list[list[str]]()
    for number, line in lines:
        cells, typed = _split(plain(line), delimiter), _split(line, delimiter)
        if not any(cells) or is_comment(line) or cells == headings:
            continue
        if any(cells[len(headings) :]):
            raise InputError(
                f"{path}, line {number} has more cells than the header. "
                "With decimal commas, separate the columns by semicolons."
            )
        row = (typed if len(typed) == len(cells) else cells) + [""] * len(headings)
        if not rows and _is_row_of_units(cells):
            stated = {key: _with_unit(stated[key], row[place]) for key, place in places.items()}
            continue
        labels.append(f"{path}, line {number}")
        rows.append(row)
    if not rows:
        raise InputError(f"{path} has a header but no rows. Add them below it.")
    return Columns(labels, stated, {key: [row[at] for row in rows] for key, at in places.items()})


def _is_row_of_units(cells: list[str]) -> bool:
    has_values = any(re.match(r"[-+.]*\d", cell) for cell in cells)
    return not has_values and any(map(_UNIT.fullmatch, filter(None, cells)))


def _with_unit(heading: str, unit: str) -> str:
    """Add a unit to a heading, unless it ends in that already."""
    unit = plain(unit).strip("()[]- ")
    letters = [re.sub("[^a-z]", "", each.lower()) for each in (heading, unit)]
    return heading if letters[0].endswith(letters[1]) else f"{heading} ({unit})"


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # "depth (km)" is one heading, but "(km) (km/s)" are two units.
        line = re.sub(r"(?<![)\]])\s+(?=[(\[])", "", " ".join(line.split()))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]
