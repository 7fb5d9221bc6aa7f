"""The time that a file's name suggests. It says where to look first, and nothing more."""

import datetime
import re

from ..io.times import DAY_S

_DATE = re.compile(
    r"""(?<!\d)(?P<year>(?:19|20)\d\d)(?P<mark>[-_.,/\\]?)
    (?:(?P<month>[01]\d)(?P=mark)(?P<day>[0-3]\d)|(?P<ordinal>[0-3]\d\d))
    (?:[-_.,/\\T ]?(?P<hour>[01]\d|2[0-3])(?:[-_.:]?(?P<minute>[0-5]\d)(?:[-_.:]?[0-5]\d)?)?)?
    (?!\d)""",
    re.VERBOSE,
)
_FIRST_DAY = datetime.date(1970, 1, 1).toordinal()


def time_in(name: str) -> tuple[float, float] | None:
    """Give the last date in a path, in seconds since 1970, and the length of its smallest unit.

    >>> time_in("1970/XX/A/HHZ.D/XX.A..HHZ.D.1970.002"), time_in("1970/01/02/A_197001020330.sac")
    ((86400.0, 86400.0), (99000.0, 60.0))
    """
    for found in reversed(list(_DATE.finditer(name))):
        try:
            date = datetime.date(
                int(found["year"]), int(found["month"] or 1), int(found["day"] or 1)
            )
        except ValueError:
            continue
        days = date.toordinal() - _FIRST_DAY + int(found["ordinal"] or 1) - 1
        start_s = days * DAY_S + 3600.0 * int(found["hour"] or 0) + 60 * int(found["minute"] or 0)
        return start_s, 60.0 if found["minute"] else 3600.0 if found["hour"] else float(DAY_S)
    return None
