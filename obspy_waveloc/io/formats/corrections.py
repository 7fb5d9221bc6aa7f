"""Stations' corrections to a magnitude, as a table."""

from pathlib import Path

from ...errors import InputError
from ..columns import read_columns
from ..escaping import from_text
from ..lines import Document

_MEANINGS = {
    "network": "network",
    "net": "network",
    "station": "station",
    "sta": "station",
    "correction": "correction",
}


def read_corrections(path: Path) -> dict[str, float]:
    """Read the columns ``station`` and ``correction``, and perhaps ``network``."""
    table = read_columns(
        Document(path),
        lambda h: _MEANINGS.get(h.lower()),
        ("station", "correction"),
        "station,correction",
    )
    networks = table.cells.get("network", [""] * len(table.labels))
    names = [
        ".".join(filter(None, map(from_text, pair)))
        for pair in zip(networks, table.cells["station"], strict=True)
    ]
    if len(set(names)) < len(names):
        raise InputError(f"{path} gives a station twice. Keep one row of each.")
    return dict(zip(names, table.numbers("correction").tolist(), strict=True))
