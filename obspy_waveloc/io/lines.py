"""A text file as the formats see it: lines, with labels for the messages that name them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..models.layered import ROCK_LIMITS
from ..network.frames import LocalFrame
from .files import read_text, reading
from .text import is_comment, is_number, plain, to_number

DATUM_CURE = "They were taken to count from sea level; if that is far off, shift them."
Line = tuple[str, str]  # a label for messages, and the text


@dataclass(frozen=True)
class Document:
    """A file, what the user says of it, and what had to be assumed in reading it."""

    path: Path
    frame: LocalFrame | None = None
    columns: str | None = None  # a header, for a table that has none or an unclear one
    azimuths: tuple[float, float] | None = None
    vp_vs: float | None = None
    notes: list[str] = field(default_factory=list)
    noted: dict[str, list[str]] = field(default_factory=dict)  # stations, by their notes

    @cached_property
    def text(self) -> str:
        """As typed."""
        text = read_text(self.path)
        if not text.strip():
            raise InputError(f"{self.path} is empty. Check the path.")
        return text

    @cached_property
    def lines(self) -> list[Line]:
        """All lines, made plain."""
        numbered = enumerate(plain(self.text).split("\n"), start=1)
        return [(f"{self.path}, line {number}", text) for number, text in numbered]

    @cached_property
    def content(self) -> list[Line]:
        """The lines without comments and blank ones."""
        return without_comments(self.lines)

    @property
    def first_words(self) -> list[str]:
        """Those of the first line of the content."""
        return self.content[0][1].split() if self.content else []

    @property
    def extension(self) -> str:
        """In lower case, with its dot."""
        return self.path.suffix.lower()

    def note_station(self, code: str, notes: Mapping[str, object]) -> None:
        """Name a station in those notes that apply to it, in the place of their ``{}``."""
        for note in filter(notes.get, notes):
            self.noted.setdefault(note, []).append(code)

    def head(self, size: int) -> bytes:
        """Give the first bytes."""
        with reading(self.path) as file:
            return file.read(size)


def without_comments(lines: list[Line]) -> list[Line]:
    """Leave out comments and blank lines."""
    kept = [(label, text) for label, text in lines if not is_comment(text)]
    stripped = [(label, re.split(r"(?<=\S)\s*#|//", text)[0].rstrip()) for label, text in kept]
    return [line for line in stripped if line[1]]


def count_numbers(text: str) -> int:
    """Give how many of a line's words are numbers, up to the first that is not."""
    return len(list(takewhile(is_number, text.split())))


def leading_numbers(
    line: Line, count: int, form: str, words: list[str] | None = None
) -> list[float]:
    """Give the first `count` words of a line as numbers. `form` says what the line should be."""
    words = line[1].split() if words is None else words
    if len(words) < count:
        raise InputError(f"{line[0]}: {line[1].strip()!r} is too short. Write: {form}.")
    return [to_number(word, line[0]) for word in words[:count]]


def as_columns(rows: list, path: Path, form: str) -> np.ndarray:
    """Give the columns of a model's rows, of which there must be some."""
    if not rows:
        raise InputError(f"{path} holds no layers. Write rows of: {form}.")
    return np.array(rows).T


def number_columns(document: Document, lines: list[Line], count: int, form: str) -> np.ndarray:
    """Give the columns of the first `count` numbers of a model's lines."""
    return as_columns([leading_numbers(line, count, form) for line in lines], document.path, form)


def trailing_rock(document: Document, lines: list[Line], vs: np.ndarray | None) -> dict:
    """Give the `usable_rock` in the columns that all lines have after depth, Vp and Vs."""
    count = min(6, *(count_numbers(text) for _, text in lines))
    columns = number_columns(document, lines, count, "")[3:]
    return usable_rock(document, vs, **dict(zip(("density", "qp", "qs"), columns, strict=False)))


def usable_rock(
    document: Document, vs: np.ndarray | None, **columns: np.ndarray
) -> dict[str, np.ndarray]:
    """Give those of a file's density, qp and qs that are possible, and note any other."""
    # Locating needs none of them, so a column of placeholders must not stop it.
    usable = {}
    for name, values in columns.items():
        if vs is None or not np.any(values):
            continue
        if name == "density" and np.nanmin(values) > 100:  # kg/m³
            values = values / 1e3
        least, most = ROCK_LIMITS[name]
        if ((values >= least) & (values <= most))[vs > 0].all():
            usable[name] = values
        else:
            document.notes.append(
                f"Its {name} is missing or impossible in some row, and is not used."
            )
    return usable
