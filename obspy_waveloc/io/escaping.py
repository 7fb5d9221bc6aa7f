"""Keeping users' text as text, in spreadsheets and in XML."""

_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r", "'", "#"


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's text for a formula."""
    return "'" + cell if cell.startswith(_FORMULA_STARTS) else cell


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell.removeprefix("'")


def printable(text: str) -> str:
    """Spell out the characters that XML cannot hold."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\n" else repr(each)[1:-1] for each in text
    )
