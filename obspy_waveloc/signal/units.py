"""Units of ground motion, by their meaning."""

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError

_LENGTHS_M = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "UM": 1e-6, "NM": 1e-9}
_ACCELERATIONS_M_S2 = {"GAL": 1e-2, "MGAL": 1e-5, "G": 9.80665}
# Each spelling becomes its symbol, in this order.
_SPELLINGS = (
    (r"\s+-\s+[A-Z].*", ""),  # SEED's "M/S - Velocity in meters per second"
    (r"MICRONS?", "UM"),
    (r"MET(ER|RE)S?", "M"),
    (r"CENTI", "C"),
    (r"MILLI", "M"),
    ("MICRO|\u039c", "U"),
    (r"NANO", "N"),
    (r"SEC(OND)?S?", "S"),
    (r"(?<![A-Z])PER(?![A-Z])|(?<=M)P(?=S)", "/"),
    (r"SQUARED", "2"),
    ("\u2212", "-"),
    ("[\\s()*^._\u00b7\u22c5]", ""),
)
_TIMES = {"": 0, "/S": 1, "S-1": 1, "/S2": 2, "/S/S": 2, "/SS": 2, "S-2": 2}


class Unit(NamedTuple):
    """A length, over some power of the second."""

    metres: float
    order: int  # 0 for displacement, 1 for velocity, 2 for acceleration


def motion_unit(name: str | None) -> Unit | None:
    """Read a unit, if it is one of ground motion.

    >>> motion_unit("cm/sec**2"), motion_unit("nm s-1"), motion_unit("Pa")
    (Unit(metres=0.01, order=2), Unit(metres=1e-09, order=1), None)
    """
    text = unicodedata.normalize("NFKC", name or "").upper()
    for pattern, symbol in _SPELLINGS:
        text = re.sub(pattern, symbol, text)
    if text in _ACCELERATIONS_M_S2:
        return Unit(_ACCELERATIONS_M_S2[text], 2)
    found = re.fullmatch("([CMUN]?M)(.*)", text)
    return Unit(_LENGTHS_M[found[1]], _TIMES[found[2]]) if found and found[2] in _TIMES else None


def stated_unit(name: str | None) -> Unit | None:
    """Read the unit that a user gives their records. None means raw counts."""
    unit = motion_unit(name) if isinstance(name, str) else None
    if unit is None and name is not None:
        raise InputError(
            f"{name!r:.40} is no unit of ground motion. Give one such as 'm', 'm/s' or 'nm/s**2'."
        )
    return unit
