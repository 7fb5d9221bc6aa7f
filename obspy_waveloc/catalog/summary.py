"""What a user should know of a catalogue's results, in a few lines."""

from collections import Counter
from collections.abc import Iterable

from ..execution.store import Result
from ..io.escaping import printable


def summarise(rows: Iterable[Result]) -> list[str]:
    """Give the counts, and name each event that is rejected, failed, incomplete or doubled."""
    counts, lines = Counter[str](), []
    for row in rows:
        counts[row["status"]] += 1
        if row["status"] != "preliminary":
            lines.append(f"{row['event']} ({row['status']}): {row['reason']}")
        elif "double_of" in row:
            lines.append(f"{row['event']} (doubled): the same origin as {row['double_of']}.")
        if "shortfall" in row:
            lines.append(f"{row['event']} (incomplete): {row['shortfall']} Run again to retry.")
    located, rejected, failed = (counts[each] for each in ("preliminary", "rejected", "failed"))
    located += (doubles := counts["merged"])
    merged = f"; {doubles} of those located were merged with others" if doubles else ""
    return [
        f"{located} located, {rejected} rejected, {failed} failed{merged}.",
        *map(printable, lines),
    ]
