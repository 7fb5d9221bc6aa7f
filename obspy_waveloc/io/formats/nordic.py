"""SEISAN's Nordic files, through ObsPy's writer.

That takes the first digits of a time's microseconds without their leading zeros, so .083 s becomes
.836 s. The seconds of each origin are therefore written again here.
"""

import textwrap
from collections.abc import Sequence

from obspy import UTCDateTime
from obspy.core.event import Comment, Event, Origin

from ..origins import rejections

_COMMENT_WIDTH = 76


def with_true_seconds(text: str, times: Sequence[UTCDateTime]) -> str:
    """Mend a file whose events have one origin each, at some times."""
    lines, number, opens = text.split("\n"), -1, True
    for n, line in enumerate(lines):
        number += opens and bool(line.strip())
        opens = not line.strip()  # a blank line ends an event
        if width := {"1": 4, "H": 6}.get(line[79:80]):
            seconds = f"{times[number].second:2}.{times[number].microsecond:06}"
            lines[n] = line[:16] + seconds[:width] + line[16 + width :]
            if (
                width == 4 and not line[23:38].strip()
            ):  # ObsPy gives no precise time without a place
                lines[n] += f"\n{line[:16] + seconds[:6]:79}H"
    return "\n".join(lines)


def unlocated(event: Event, origin: Origin) -> Event:
    """Give a rejected event as SEISAN keeps one that has no location: a time, and a comment."""
    texts = [f"Rejected: {reason}" for reason in rejections(origin)] or ["Rejected"]
    lines = [line for text in texts for line in textwrap.wrap(text, _COMMENT_WIDTH)]
    comments = [Comment(text=line.encode("ascii", "replace").decode()) for line in lines]
    return Event(origins=[Origin(time=origin.time)], comments=comments, event_type=event.event_type)
