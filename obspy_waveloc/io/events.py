"""Lists of events from files."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import obspy
from obspy import UTCDateTime

from ..errors import InputError
from .columns import NoHeaderError, read_columns
from .escaping import from_text
from .files import MAX_TEXT_BYTES, read_with
from .lines import Document
from .times import column_of_times

_HEADINGS = {
    "time": "(origin|event|date)?time(stamp)?(utc)?",
    "date": "(origin|event)?date(utc)?",
    "name": "event(id|name)?|evid",
    "other name": "id|name",
}


def read_rough_times(path: Path) -> Iterable[Any]:
    """Read events in any format that ObsPy knows, or a table with a column of times."""
    if not path.exists():
        raise InputError(f"There is no folder or file {path}. Check the path.")
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):  # ObsPy reads some, but only if tidy
        with suppress(NoHeaderError):
            return _read_table(path)
    try:
        return read_with(obspy.read_events, path, "events", "QuakeML, a table with a column time")
    except InputError:
        if path.stat().st_size <= MAX_TEXT_BYTES:
            with suppress(NoHeaderError):
                return _read_table(path)
        raise


def _meaning(heading: str) -> str | None:
    word = re.sub("[^a-z]", "", heading.lower())
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, word)), None)


def _read_table(path: Path) -> list[tuple[str, UTCDateTime]]:
    table = read_columns(Document(path), _meaning, ["time|date"], "event,time")
    parts = [table.cells[each] for each in ("date", "time") if each in table.cells]
    # A time that holds its own date needs no other.
    cells = [
        row[-1] if re.search(r"\d{4}\D.*:", row[-1]) else " ".join(row)
        for row in zip(*parts, strict=True)
    ]
    names = table.cells.get("name") or table.cells.get("other name") or [""] * len(cells)
    return list(zip(map(from_text, names), column_of_times(cells, table.labels), strict=True))
