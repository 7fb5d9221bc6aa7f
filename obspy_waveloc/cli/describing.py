"""One event on standard output."""

from obspy.core.event import Event, Origin

from ..io.summaries import summary_lines, summary_text
from ..network.frames import LocalFrame
from .console import LOCATED, NOT_LOCATED


def in_frame_words(origin: Origin, frame: LocalFrame) -> str:
    """Give an origin's place in the user's frame."""
    x_m, y_m, depth_m = 1e3 * frame.position(origin)
    return f"x {x_m:.1f} m, y {y_m:.1f} m, elevation {-depth_m:.1f} m"


def describe(event: Event, frame: LocalFrame | None = None) -> str:
    """Give an event in a few lines."""
    lines = summary_lines(event)
    if frame:
        lines.insert(3, ("In frame", in_frame_words(event.preferred_origin(), frame)))
    return summary_text(lines)


def exit_status(origin: Origin) -> int:
    """Give the exit status that an origin earns."""
    return NOT_LOCATED if origin.evaluation_status == "rejected" else LOCATED
