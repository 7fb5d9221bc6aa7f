"""What the commands say: progress on standard error, results on standard output."""

import io
import logging
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event
from obspy.core.event import Event, Origin

from ..io.summaries import summary_lines
from ..network.frames import LocalFrame

LOCATED, NOT_LOCATED, BAD_INPUT = 0, 1, 2

_LOG_FILE_PAUSE_S = 3.0


class _Progress(logging.Handler):
    """Shows records. Those marked as progress share a line on a terminal, and are thinned else."""

    def __init__(self) -> None:
        super().__init__()
        self._line_open, self._last_s = False, -_LOG_FILE_PAUSE_S

    def emit(self, record: logging.LogRecord) -> None:
        share, text = getattr(record, "progress", None), record.getMessage()
        if share is not None and sys.stderr.isatty():
            sys.stderr.write(f"\r[{'#' * round(20 * share):20}] {text}\x1b[K")
            self._line_open = True
        elif share in (None, 1) or time.monotonic() > self._last_s + _LOG_FILE_PAUSE_S:
            self.flush()
            print(text, file=sys.stderr)
            self._last_s = self._last_s if share is None else time.monotonic()
        if share == 1:
            self.flush()

    def flush(self) -> None:
        if self._line_open:
            print(file=sys.stderr)
        self._line_open = False


class _Compiling(event.Listener):
    """Explains the first run's long pause."""

    def __init__(self, log: logging.Logger) -> None:
        self._log, self._said = log, False

    def on_start(self, _: event.Event) -> None:
        if not self._said:
            self._said = True
            self._log.info("Compiling the numerical code. This takes up to a minute, once.")

    def on_end(self, _: event.Event) -> None:
        pass


def tolerate_any_text() -> None:
    """Spell out what the console's code page lacks, rather than fail on it."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def messages(quiet: bool) -> Iterator[None]:
    """Show the package's log, and other libraries' warnings as plain lines."""
    log, handler = logging.getLogger("obspy_waveloc"), _Progress()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        with warnings.catch_warnings(), event.install_listener("numba:compile", _Compiling(log)):
            warnings.showwarning = lambda message, *_, **__: log.warning("Warning: %s", message)
            yield
    finally:
        handler.flush()
        log.removeHandler(handler)
        log.setLevel(level)


def in_frame_words(origin: Origin, frame: LocalFrame) -> str:
    """Give an origin's place in the user's frame."""
    x_m, y_m, depth_m = 1e3 * frame.position(origin)
    return f"x {x_m:.1f} m, y {y_m:.1f} m, elevation {-depth_m:.1f} m"


def describe(event: Event, frame: LocalFrame | None = None) -> str:
    """Give an event in a few lines."""
    lines = summary_lines(event)
    if frame:
        lines.insert(3, ("In frame", in_frame_words(event.preferred_origin(), frame)))
    return "\n".join(f"{label:<10} {text}" for label, text in lines)


def exit_status(origin: Origin) -> int:
    """Give the exit status that an origin earns."""
    return NOT_LOCATED if origin.evaluation_status == "rejected" else LOCATED
