"""Lists of events from files."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import obspy

from ..errors import InputError
from .files import read_text, read_with
from .text import plain, read_columns
from .times import as_time


def read_rough_times(path: Path) -> Iterable[Any]:
    """Read events in any format that ObsPy knows, or a table with a column of times."""
    if not path.exists():
        raise InputError(f"There is no folder or file {path}. Check the path.")
    if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
        return read_with(obspy.read_events, path, "events", "QuakeML, a CSV table of times")
    meanings = dict.fromkeys(("time", "origintime", "datetime"), "time")
    meanings |= dict.fromkeys(("event", "id", "eventid", "name"), "name")
    table = read_columns(
        path,
        read_text(path),
        lambda h: meanings.get(re.sub("[^a-z]", "", h.lower())),
        ["time"],
        "event,time",
    )
    cells = [plain(cell).replace("/", "-") for cell in table.cells["time"]]
    for label, typed, cell in zip(table.labels, table.cells["time"], cells, strict=True):
        if not re.match(r"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d:?\d\d", cell):
            raise InputError(
                f"{label}: {typed!r} is not a time. Write it like 2024-03-01T12:30:05.2."
            )
    times = [as_time(cell.replace(" ", "T", 1).replace(",", ".")) for cell in cells]
    return list(zip(table.cells.get("name", [""] * len(times)), times, strict=True))
