"""Telling whether two results are one event."""

from collections.abc import Iterable

from obspy import UTCDateTime
from obspy.core.event import Event

from ..io.arrivals import station_of
from ..io.formats.event_table import origin_row
from ..io.origins import used_arrivals
from ..network.frames import WGS84
from .execution.store import Result

_SHARED = 1 / 3  # of the fewer onsets, at the same stations and times
_SAME_ONSET = 2.0, 0.01  # in an onset's errors, and as a share of its travel time
_WITHIN = 2.0  # times the sum of the two origins' errors
_AT_ONCE = 0.1  # of the first arrival's travel time


def onsets_row(event: Event) -> Result:
    """Give what `same_event` needs of an event of ours."""
    origin = event.preferred_origin()
    onsets = [
        [
            ".".join(station_of(pick)),
            pick.time.timestamp,
            _SAME_ONSET[0] * (pick.time_errors.uncertainty or 0)
            + _SAME_ONSET[1] * (pick.time - origin.time),
        ]
        for _, pick in used_arrivals(event)
    ]
    return origin_row(origin) | {"onsets": onsets}


def same_event(first: Result, second: Result) -> bool:
    """Say whether two origins agree within their errors, or rest on the same onsets."""
    time, other_time = sorted(UTCDateTime(row["time"]) for row in (first, second))
    metres = WGS84.inv(
        *(row[name] for row in (first, second) for name in ("longitude", "latitude"))
    )[2]
    error_s, error_km = (
        first[name] + second[name] for name in ("time_error_s", "ellipse_major_km")
    )
    fewer, more = sorted((first.get("onsets", []), second.get("onsets", [])), key=len)
    shared = sum(
        any(station == other and abs(time_s - other_s) < within_s for other, other_s, _ in more)
        for station, time_s, within_s in fewer
    )
    if shared > _SHARED * len(fewer):
        return True
    if fewer:  # other onsets are another event, however wide the errors, unless they come at once
        error_s = min(error_s, _AT_ONCE * (min(each[1] for each in fewer + more) - time.timestamp))
    return other_time - time <= _WITHIN * error_s and metres / 1e3 <= _WITHIN * error_km


def find_doubles(rows: Iterable[Result]) -> dict[str, str]:
    """Name each accepted event that another gives too, with at least as many arrivals."""
    kept = (
        "event",
        "time",
        "latitude",
        "longitude",
        "time_error_s",
        "ellipse_major_km",
        "arrivals",
    )
    found = [{name: row[name] for name in kept} for row in rows if row["status"] == "preliminary"]
    doubles: dict[str, str] = {}
    best = None
    for row in sorted(found, key=lambda row: row["time"]):
        if best is not None and same_event(best, row):
            lesser, best = sorted((row, best), key=lambda each: each["arrivals"] or 0)
            doubles[lesser["event"]] = best["event"]
        else:
            best = row
    return doubles
