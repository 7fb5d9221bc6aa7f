"""Times as users write them."""

from obspy import UTCDateTime

from ..errors import InputError


def as_time(value: object) -> UTCDateTime:
    """Read a time as UTCDateTime does, but fail with an InputError."""
    try:
        return UTCDateTime(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{value!r} is not a time. Write it like 2024-03-01T12:30:05.2."
        ) from error
