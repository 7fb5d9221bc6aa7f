"""Times as users write them."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from dateutil import parser
from obspy import UTCDateTime

from ..errors import InputError
from .text import plain

DAY_S = 86400.0
_CURE = "Write it like 2024-03-01T12:30:05.2."
_DAY_AND_MONTH = re.compile(r"(\d\d?)[./ -] ?(\d\d?)[./ -] ?\d{4}")
# What a text leaves out comes from a default, so a whole one reads the same with either of these.
_DEFAULTS = datetime(2000, 1, 1, 0, 0, 0), datetime(2004, 3, 3, 1, 1, 1)


def as_time(value: object) -> UTCDateTime:
    """Read a time as UTCDateTime does, but fail with an InputError."""
    try:
        return UTCDateTime(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{value!r} is not a time. {_CURE}") from error


def column_of_times(cells: Sequence[str], labels: Sequence[str]) -> list[UTCDateTime]:
    """Read a table's times. Where day and month could be swapped, the other rows must settle it."""
    texts = [re.sub(r"(?<=:\d\d),(?=\d)", ".", plain(cell).strip()) for cell in cells]
    day_first = _day_first(texts, labels)
    return [_time(text, label, day_first) for text, label in zip(texts, labels, strict=True)]


def _day_first(texts: Sequence[str], labels: Sequence[str]) -> bool:
    """Say whether dates such as 13.03.2024 give the day first."""
    dates = [
        (int(found[1]), int(found[2]), label, text)
        for text, label in zip(texts, labels, strict=True)
        if (found := _DAY_AND_MONTH.match(text))
    ]
    day_first = any(date[0] > 12 for date in dates)
    month_first = any(date[1] > 12 for date in dates)
    unlike = [date[2:] for date in dates if date[0] != date[1]]
    if unlike and day_first == month_first:
        label, text = unlike[0]
        raise InputError(
            f"{label}: in {text!r} the day could come before the month or after it, and the other "
            f"rows {'disagree' if day_first else 'do not say'}. {_CURE}"
        )
    return day_first


def _time(text: str, label: str, day_first: bool) -> UTCDateTime:
    """Read a time to the second or better, with a year of four digits."""
    with suppress(ValueError, TypeError, OverflowError, parser.UnknownTimezoneWarning):
        if re.fullmatch(r"\d{4}-?\d\d-?\d\dT\d\d:?\d\d:?\d\d(\.\d+)?Z?", text):
            return UTCDateTime(text)
        swap = day_first and _DAY_AND_MONTH.match(text) is not None
        with warnings.catch_warnings(action="error"):
            one, other = (parser.parse(text, default=each, dayfirst=swap) for each in _DEFAULTS)
        local = one.tzinfo and not re.search(r"(Z|UTC|GMT|\d ?[-+]\d\d(:?\d\d)?)$", text)
        if one == other and f"{one.year}" in text and not local:
            return UTCDateTime(one.astimezone(UTC).replace(tzinfo=None) if one.tzinfo else one)
    raise InputError(f"{label}: {text!r} is not a date and a time to the second. {_CURE}")
