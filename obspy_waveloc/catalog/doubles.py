"""Telling whether two results are one event."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from statistics import median_low

from obspy import UTCDateTime
from obspy.core.event import Event

from ..archive.sources import Source
from ..execution.store import Result
from ..hypocentre.robust.constants import CONSISTENT, SAME_ONSET
from ..io.arrivals import station_of
from ..io.formats.event_table import origin_row
from ..io.matching import DEFAULT_TOLERANCE_S
from ..io.origins import used_arrivals
from ..network.frames import WGS84

_SHARED = 1 / 3  # of the fewer onsets, at the same stations and times
_WITHIN = 2.0  # times the sum of the two origins' errors
_AT_ONCE = 0.1  # of the first arrival's travel time
# All of a result that is held in memory for comparing.
_COMPARED = [
    "event",
    "time",
    "latitude",
    "longitude",
    "time_error_s",
    "ellipse_major_km",
    "arrivals",
    "start_s",
]


def onsets_row(event: Event) -> Result:
    """Give what `same_event` needs of an event of ours."""
    origin = event.preferred_origin()
    onsets = [
        [
            ".".join(station_of(pick)),
            pick.time.timestamp,
            CONSISTENT * (pick.time_errors.uncertainty or 0)
            + SAME_ONSET * (pick.time - origin.time),
        ]
        for _, pick in used_arrivals(event)
    ]
    return origin_row(origin) | {"onsets": onsets}


def same_event(first: Result, second: Result) -> bool:
    """Say whether two origins agree within their errors, or rest on the same onsets."""
    at_s, other_s = sorted(_time_s(row) for row in (first, second))
    metres = WGS84.inv(
        *(row[name] for row in (first, second) for name in ("longitude", "latitude"))
    )[2]
    error_s, error_km = (
        first[name] + second[name] for name in ("time_error_s", "ellipse_major_km")
    )
    fewer, more = sorted((first.get("onsets", []), second.get("onsets", [])), key=len)
    shared = sum(
        any(station == other and abs(time_s - its_s) < within_s for other, its_s, _ in more)
        for station, time_s, within_s in fewer
    )
    if shared > _SHARED * len(fewer):
        return True
    if fewer:  # other onsets are another event, however wide the errors, unless they come at once
        error_s = min(error_s, _AT_ONCE * (min(each[1] for each in fewer + more) - at_s))
    return other_s - at_s <= _WITHIN * error_s and metres / 1e3 <= _WITHIN * error_km


def _time_s(row: Result) -> float:
    return datetime.fromisoformat(row["time"]).timestamp()


def find_doubles(rows: Iterable[Result]) -> dict[str, str]:
    """Name each accepted event that another gives too, with at least as many arrivals."""
    return {row["event"]: best["event"] for best, *others in _groups(rows) for row in others}


def with_own_times(
    sources: Iterable[Source], rows: Iterable[Result], tolerance_s: float | None
) -> list[Source]:
    """Give a rough time to each record that gave the event of another, so that it may find its own.

    A folder's records are cut alike, so each one's event comes at the usual lead after its start.
    A doubled event stays with the record in which it is nearest to that.
    """
    groups = _groups(row for row in rows if "start_s" in row)
    leads_s = {row["event"]: _time_s(row) - row["start_s"] for group in groups for row in group}
    usual_s = median_low(leads_s.values() or [0.0])
    misses_s = {name: abs(lead_s - usual_s) for name, lead_s in leads_s.items()}
    tolerance_s = DEFAULT_TOLERANCE_S if tolerance_s is None else tolerance_s
    times = {
        row["event"]: UTCDateTime(row["start_s"] + usual_s)
        for group in groups
        for row in sorted(group, key=lambda row: misses_s[row["event"]])[1:]
        if misses_s[row["event"]] > tolerance_s
    }
    doubles = [each for each in sources if each.name in times]
    return [replace(each, time=times[each.name], tolerance_s=tolerance_s) for each in doubles]


def _groups(rows: Iterable[Result]) -> list[list[Result]]:
    """Give the accepted results, event by event, the one with most arrivals first."""
    accepted = (row for row in rows if row["status"] == "preliminary")
    found = [{name: row[name] for name in _COMPARED if name in row} for row in accepted]
    groups: list[list[Result]] = []
    for row in sorted(found, key=lambda row: row["time"]):
        if groups and same_event(best := groups[-1][0], row):
            better = (row["arrivals"] or 0) > (best["arrivals"] or 0)
            groups[-1].insert(0 if better else len(groups[-1]), row)
        else:
            groups.append([row])
    return groups
