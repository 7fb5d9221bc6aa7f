"""Events as saved results, and saved results as a catalogue."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

from obspy import Catalog
from obspy.core.event import Event, EventDescription

from ..execution.store import Result
from ..io.diagnostics import label_comments
from ..io.escaping import printable
from ..io.formats.event_table import origin_row, size_row
from ..io.formats.quakeml import ID_ROOT, add_comments, as_quakeml, comments_on, from_quakeml
from ..io.mechanisms import best_mechanism
from ..io.origins import best_magnitude, best_origin, is_rejected, trusted_origin
from ..results.diagnostics import Diagnostic
from .doubles import onsets_row

_RANDOM_ID = rf"smi:local/[0-9a-f-]{{36}}|{ID_ROOT}/comment/[0-9a-f]+"
_OF_THE_PLACE = "origin", "pick", "arrival"  # these keep their ids when a magnitude changes
_LISTS = "origins", "picks", "amplitudes", "station_magnitudes", "magnitudes", "focal_mechanisms"


def as_result(event: Event, name: str, foreign_ids: Collection[str] = ()) -> Result:
    """Give an Event's row and QuakeML."""
    # Its ids then follow from the name and the result, so they do not depend on who did the work.
    origin = event.preferred_origin()
    safe = re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    safe += "" if safe == name else "-" + _stamp(ascii(name))[:8]
    base = f"{ID_ROOT}/{safe}"
    row = onsets_row(event) | size_row(event)
    event.event_descriptions.append(EventDescription(printable(name), "earthquake name"))
    text = as_quakeml(Catalog([event])).decode()
    place, whole = (f"{base}/{_stamp(repr(each))}" for each in (origin_row(origin), row))
    new_ids = {str(event.resource_id): base, str(origin.resource_id): place}
    counts = Counter[str]()
    for tag, old in re.findall(rf'<(\w+) (?:publicID|id)="({_RANDOM_ID})"', text):
        counts[tag] += 1
        if old not in foreign_ids:
            new_ids.setdefault(
                old, f"{place if tag in _OF_THE_PLACE else whole}/{tag}/{counts[tag]}"
            )
    return row | {
        "origin_id": place,
        "quakeml": re.sub(_RANDOM_ID, lambda found: new_ids.get(found[0], found[0]), text),
    }


def kept_result(event: Event, name: str, wiggles: Any) -> Result:
    """Give the row of any Event that goes into a `Run` as it is."""
    origin = best_origin(event)
    size = best_magnitude(event)
    row = {"event": name, "kept": True, "status": "failed", "reason": "It has no origin."}
    if origin:
        row |= origin_row(origin) | {"origin_id": str(origin.resource_id)}
        row["status"] = "preliminary" if trusted_origin(event) else "rejected"
    if size:
        error = size.mag_errors and size.mag_errors.uncertainty
        row |= {"magnitude": round(size.mag, 2), "magnitude_error": error and round(error, 2)}
        row["magnitude_type"] = size.magnitude_type
    return row | size_row(event) | ({"wiggles": wiggles} if wiggles else {})


def wiggles_by_origin(results: Iterable[Result]) -> dict[str, Any]:
    """Give the stored records of each event, among the results of a catalogue or a scan."""
    blocks = (block for each in results for block in each.get("blocks", [{"events": [each]}]))
    rows = (row for block in blocks for row in block["events"])
    return {row["origin_id"]: row["wiggles"] for row in rows if "wiggles" in row}


def _stamp(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Run:
    """The results of a catalogue, read from their store one at a time."""

    # Gives each result, with the user's own Event if there is one.
    entries: Callable[[], Iterator[tuple[Event | None, Result]]]
    summary: list[str]  # the counts, then a line for each thing that needs a look
    identity: str
    diagnostics: Sequence[Diagnostic] = ()  # those lines of the summary that have a code

    def rows(self) -> Iterator[Result]:
        """Give each event's result."""
        return (row for _, row in self.entries())

    def events(self) -> Iterator[Event]:
        """Give each Event."""
        return (event for each in self.entries() if (event := _event(*each)) is not None)

    def catalog(self) -> Catalog:
        """Give all Events at once."""
        return self._catalog(list(self.events()))

    def _catalog(self, events: list[Event]) -> Catalog:
        identifier = f"{ID_ROOT}/catalog/{self.identity[:12]}"
        catalog = Catalog(
            events, comments=comments_on(identifier, self.summary), resource_id=identifier
        )
        label_comments(catalog.comments, self.diagnostics)
        return catalog

    def write_quakeml(self, file: BinaryIO) -> None:
        """Write all Events, holding only one in memory."""
        head, close, tail = as_quakeml(self._catalog([])).rpartition(b"</eventParameters>")
        file.write(head)
        for given, row in self.entries():
            if given:
                whole = as_quakeml(Catalog([_event(given, row)]))
            else:
                whole = row.get("quakeml", "").encode()
            if found := re.search(rb"<event .*</event>", whole, re.DOTALL):
                # A user's own namespaces are declared on the root, and must come along.
                spaces = set(re.findall(rb' xmlns:\w+="[^"]*"', whole[: found.start()]))
                own = b"".join(sorted(each for each in spaces if each not in head))
                file.write(b"  <event" + own + found[0][len(b"<event") :] + b"\n  ")
        file.write(close + tail)


def _event(given: Event | None, row: Result) -> Event | None:
    """Give the new Event, or the user's with the result added."""
    if row.get("kept"):
        return given
    if "quakeml" in row:
        return extended(given, row)
    if given is None:
        return None
    event = given.copy()
    add_comments(event, [f"Not located: {row['reason']}"])
    return event


def extended(given: Event | None, row: Result) -> Event:
    """Give a result's Event; or a copy of the user's with the result added.

    The new origin, magnitude and mechanism are preferred, unless rejected beside trusted ones.
    """
    new = from_quakeml(row["quakeml"])[0]
    if given is None:
        return new
    event = given.copy()
    trusted = {
        "origin": trusted_origin(event),
        "magnitude": best_magnitude(event),
        "focal_mechanism": best_mechanism(event),
    }
    for name in _LISTS:
        known = {str(each.resource_id) for each in event[name]}
        event[name].extend(each for each in new[name] if str(each.resource_id) not in known)
    for kind, old in trusted.items():
        wanted_id = new[f"preferred_{kind}_id"]
        for item in (each for each in new[f"{kind}s"] if each.resource_id == wanted_id):
            chosen = old if is_rejected(item) and old and not is_rejected(old) else item
            setattr(event, f"preferred_{kind}_id", chosen.resource_id.id)
    event.scope_resource_ids()
    return event
