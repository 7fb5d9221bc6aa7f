"""What the commands say on standard error, and how they end."""

import io
import logging
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

LOCATED, NOT_LOCATED, BAD_INPUT = 0, 1, 2
_LOG_FILE_PAUSE_S = 3.0


class _Progress(logging.Handler):
    """Shows records. Those marked as progress share a line on a terminal, and are thinned else."""

    def __init__(self) -> None:
        super().__init__()
        self._line_open, self._last_s = False, -_LOG_FILE_PAUSE_S

    def emit(self, record: logging.LogRecord) -> None:
        share = getattr(record, "progress", None)
        text = record.getMessage()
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


def tolerate_any_text() -> None:
    """Spell out what the console's code page lacks, rather than fail on it."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def messages(quiet: bool) -> Iterator[None]:
    """Show the package's log, and other libraries' warnings as plain lines."""
    log = logging.getLogger("obspy_waveloc")
    handler = _Progress()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: log.warning("Warning: %s", message)
            yield
    finally:
        handler.flush()
        log.removeHandler(handler)
        log.setLevel(level)
