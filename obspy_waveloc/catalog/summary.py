"""What a user should know of a catalogue's results, in a few lines."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from obspy import UTCDateTime

from ..io.escaping import printable
from ..network.frames import WGS84
from .execution.store import Result


def summarise(rows: Iterable[Result]) -> list[str]:
    """Give the counts, and name each event that is rejected, failed, incomplete or doubled."""
    counts, lines, found = Counter[str](), [], []
    for row in rows:
        counts[row["status"]] += 1
        if row["status"] == "preliminary":
            found.append(_Found.of(row))
        else:
            lines.append(f"{row['event']} ({row['status']}): {row['reason']}")
        if "shortfall" in row:
            lines.append(f"{row['event']} (incomplete): {row['shortfall']} Run again to retry.")
    lines += [
        f"{second.name} (doubled): the same origin as {first.name}. Give rough times."
        for first, second in pairwise(sorted(found))
        if first.matches(second)
    ]
    located, rejected, failed = (counts[each] for each in ("preliminary", "rejected", "failed"))
    return [f"{located} located, {rejected} rejected, {failed} failed.", *map(printable, lines)]


class _Found(NamedTuple):
    """Enough of an origin to notice that overlapping records gave one event twice."""

    time_s: float
    name: str
    latitude: float
    longitude: float
    error_s: float
    error_km: float

    @classmethod
    def of(cls, row: Result) -> "_Found":
        columns = "event", "latitude", "longitude", "time_error_s", "ellipse_major_km"
        return cls(UTCDateTime(row["time"]).timestamp, *(row[each] for each in columns))

    def matches(self, later: "_Found") -> bool:
        if later.time_s - self.time_s > 2 * (self.error_s + later.error_s):
            return False
        metres = WGS84.inv(self.longitude, self.latitude, later.longitude, later.latitude)[2]
        return metres / 1e3 <= 2 * (self.error_km + later.error_km)
