"""Locating a whole catalogue."""

import hashlib
import io
import logging
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, BinaryIO

import obspy
from obspy import Catalog, UTCDateTime
from obspy.core.event import Event, EventDescription

from ..errors import InputError
from ..io.escaping import printable
from ..io.formats.event_table import origin_row
from ..io.formats.quakeml import add_comments, as_quakeml, comments_on
from ..io.origins import trusted_origin
from ..locating.locator import WaveformLocator, setup_of
from .execution.pools import Pool
from .execution.runner import Prepared, Runner
from .execution.store import Result, Store, open_store
from .execution.workers import fingerprint
from .sources import Records, Source, sources_of
from .summary import summarise

_log = logging.getLogger(__name__)


def locate_catalog(
    locator: WaveformLocator,
    events: Any,
    *,
    client: Any = None,
    time_tolerance: float | None = None,
    run_folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Any = None,
) -> Catalog:
    """Locate many events. One that fails never stops the rest.

    Parameters
    ----------
    locator : WaveformLocator
    events : path, Catalog or list
        A folder with one sub-folder or file an event. Or rough times: a Catalog, a file that
        ObsPy reads as one, a CSV table with a column ``time``, a list of times, or the result of
        :func:`obspy.signal.trigger.coincidence_trigger`.
    client : path or ObsPy client, optional
        The records for rough times: an SDS archive, anything with ``get_waveforms``, or a folder
        with one sub-folder or file an event, named like the last part of the event's id.
    time_tolerance : float, optional
        How many seconds an origin may lie from its rough time (by default 5), or before its
        trigger (by default, as long as P takes to cross the network).
    run_folder : path, optional
        Where results are saved as they finish. A later call with the same folder does only what
        is missing, or what has changed.
    workers : int, optional
        How many local processes; by default one a core. With 1, all runs in this process. Beside
        an executor, it says how many tasks that runs at once, in case its futures do not show it.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run instead.

    Returns
    -------
    obspy.Catalog
        In the order of `events`, rejected origins included. A given Event is copied whole and
        gains an Origin, which is preferred unless it is rejected and there is a trusted one. The
        catalogue's comments name each event that was rejected or failed, with the reason.
    """
    with located(locator, events, client, time_tolerance, run_folder, workers, executor) as run:
        return run.catalog()


@contextmanager
def located(
    locator: WaveformLocator,
    events: Any,
    client: Any,
    tolerance_s: float | None,
    run_folder: str | os.PathLike[str] | None,
    workers: int | None,
    executor: Any,
) -> Iterator["Run"]:
    """Do the work of `locate_catalog`, and leave the results on disk for the block to read."""
    if not isinstance(locator, WaveformLocator):
        raise InputError("Give a WaveformLocator first, and then the events.")
    sources = sources_of(events, client, setup_of(locator).stations, tolerance_s)
    tasks = [(source.name, partial(_prepare, source)) for source in sources]
    with open_store(run_folder) as store:
        with closing(Pool(workers, executor)) as pool:
            runner = Runner(_locate, locator, fingerprint(setup_of(locator)), pool, store, "events")
            run = Run(sources, runner.run(tasks), store, runner.identity)
        for line in run.summary[1:]:
            _log.warning("%s", line)
        yield run


def _prepare(source: Source) -> Prepared:
    records = source.fetch()
    identity = records.digest(), source.time and source.time.ns, source.tolerance_s
    arguments = source.name, records, source.time, source.tolerance_s
    return Prepared(arguments, identity, records.shortfall())


def _locate(
    locator: WaveformLocator,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
) -> Result:
    event = locator.locate(records.stream(), time=time, time_tolerance=tolerance_s)
    origin = event.origins[0]
    # Ids follow from the name and the result, so that they do not depend on who did the work.
    safe = re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    safe += "" if safe == name else "-" + hashlib.sha256(ascii(name).encode()).hexdigest()[:8]
    stamp = hashlib.sha256(repr(origin_row(origin)).encode()).hexdigest()[:12]
    event.resource_id = base = f"smi:local/obspy-waveloc/{safe}"
    event.event_descriptions.append(EventDescription(printable(name), "earthquake name"))
    origin.resource_id = event.preferred_origin_id = f"{base}/{stamp}"
    for number, (pick, arrival) in enumerate(zip(event.picks, origin.arrivals, strict=True)):
        pick.resource_id = arrival.pick_id = f"{base}/{stamp}/pick/{number}"
        arrival.resource_id = f"{base}/{stamp}/arrival/{number}"
    texts = [each.text for each in origin.comments] + [records.shortfall()] * bool(records.missing)
    origin.comments = comments_on(origin.resource_id, texts)
    return origin_row(origin) | {"quakeml": as_quakeml(Catalog([event])).decode()}


@dataclass(frozen=True)
class Run:
    """The results of a catalogue, read from their store one at a time."""

    sources: list[Source]
    keys: list[str]
    store: Store
    identity: str

    def rows(self) -> Iterator[Result]:
        """Give each event's result."""
        for source, key in zip(self.sources, self.keys, strict=True):
            yield self.store[key] | {"event": source.name}

    @cached_property
    def summary(self) -> list[str]:
        """The counts, then a line for each event that needs a look."""
        return summarise(self.rows())

    def events(self) -> Iterator[Event]:
        """Give each Event."""
        for source, row in zip(self.sources, self.rows(), strict=True):
            if event := _event(source, row):
                yield event

    def catalog(self) -> Catalog:
        """Give all Events at once."""
        return self._catalog(list(self.events()))

    def _catalog(self, events: list[Event]) -> Catalog:
        identifier = f"smi:local/obspy-waveloc/catalog/{self.identity[:12]}"
        return Catalog(
            events, comments=comments_on(identifier, self.summary), resource_id=identifier
        )

    def write_quakeml(self, file: BinaryIO) -> None:
        """Write all Events, holding only one in memory."""
        head, close, tail = as_quakeml(self._catalog([])).rpartition(b"</eventParameters>")
        file.write(head)
        for source, row in zip(self.sources, self.rows(), strict=True):
            whole = (
                as_quakeml(Catalog([_event(source, row)]))
                if source.event
                else row.get("quakeml", "").encode()
            )
            if found := re.search(rb"<event .*</event>", whole, re.DOTALL):
                # A user's own namespaces are declared on the root, and must come along.
                spaces = set(re.findall(rb' xmlns:\w+="[^"]*"', whole[: found.start()]))
                own = b"".join(sorted(each for each in spaces if each not in head))
                file.write(b"  <event" + own + found[0][len(b"<event") :] + b"\n  ")
        file.write(close + tail)


def _event(source: Source, row: Result) -> Event | None:
    """Give the new Event, or the user's with the result added."""
    new = (
        obspy.read_events(io.BytesIO(row["quakeml"].encode()), "QUAKEML")[0]
        if "quakeml" in row
        else None
    )
    if source.event is None:
        return new
    event = source.event.copy()
    if new is None:
        add_comments(event, [f"Not located: {row['reason']}"])
        return event
    (origin,), had_one = new.origins, trusted_origin(event) is not None
    if origin.resource_id not in [each.resource_id for each in event.origins]:
        event.origins.append(origin)
        event.picks.extend(new.picks)
    if row["status"] == "preliminary" or not had_one:
        event.preferred_origin_id = origin.resource_id.id
    event.scope_resource_ids()
    return event
