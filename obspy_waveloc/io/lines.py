"""Files that are read line by line, with messages that name the line."""

import re
from pathlib import Path

import numpy as np

from ..errors import InputError
from .text import to_number

Line = tuple[str, str]  # a label for messages, and the text


def numbered(path: Path, lines: list[str]) -> list[Line]:
    """Label the lines of a file."""
    return [(f"{path}, line {number}", text) for number, text in enumerate(lines, start=1)]


def leading_numbers(
    line: Line, count: int, form: str, words: list[str] | None = None
) -> list[float]:
    """Give the first `count` words of a line as numbers. `form` says what the line should be."""
    words = line[1].split() if words is None else words
    if len(words) < count:
        raise InputError(f"{line[0]}: {line[1].strip()!r} is too short. Write: {form}.")
    return [to_number(word, line[0]) for word in words[:count]]


def without_comments(lines: list[Line]) -> list[Line]:
    """Leave out comments and blank lines."""
    stripped = [(label, re.split("#|//", text)[0].rstrip()) for label, text in lines]
    return [line for line in stripped if line[1]]


def as_columns(rows: list, path: Path, form: str) -> np.ndarray:
    """Give the columns of a model's rows, of which there must be some."""
    if not rows:
        raise InputError(f"{path} holds no layers. Write rows of: {form}.")
    return np.array(rows).T
