"""Numbers and comments as people and spreadsheets write them."""

import re
import unicodedata

from ..errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?|nan", re.IGNORECASE)
# What a spreadsheet shows for a failed formula, in any language, or for a cell that is too narrow.
_FAILED_CELL = re.compile(r"(#[¡¿]?[^\W\d_][\w/]*[!?]|#N/?[AVDB]|#{3,})[,;\t| ]+[^\s,;|#].*")


def plain(text: str) -> str:
    """Make typographic signs, digits and spaces plain."""
    return unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")


def to_number(cell: str, where: str) -> float:
    """Read a number written with a decimal point or comma."""
    number = plain(cell).replace(",", ".")
    if not _NUMBER.fullmatch(number):
        raise InputError(f"{where}: {cell!r} is not a number. Write one like 5.8, with no unit.")
    return float(re.sub("[dD]", "e", number))


def is_number(cell: str) -> bool:
    """Say whether `to_number` would read a cell."""
    return _NUMBER.fullmatch(plain(cell).replace(",", ".")) is not None


def is_comment(line: str) -> bool:
    """Say whether a line is a comment, and not a row whose first cell is ``#DIV/0!`` or such."""
    line = line.strip().replace('"', "")
    failed = _FAILED_CELL.fullmatch(line) and not re.match(r"#+ +[^-+.\d]", line)
    return line.startswith(("#", "```")) and not failed
