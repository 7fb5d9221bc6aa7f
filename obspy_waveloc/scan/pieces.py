"""Continuous records as blocks on a fixed grid of time, and runs of blocks as tasks."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from obspy import Stream, UTCDateTime

from ..archive.account import Account, Spans, in_hours, length_s, merged
from ..archive.opening import Archive, Order, Span
from ..archive.records import Records
from ..errors import InputError
from ..execution.pools import Pool
from ..execution.runner import Prepared, Runner, Task
from ..execution.store import Result, Store
from ..io.times import as_time
from ..network.stations import StationIndex

# A task holds about this many seconds of so many channels: 60 MB at 100 Hz. No result hangs on it.
_PIECE_CHANNEL_S, _MOST_BLOCKS = 150_000.0, 16
_SHORT_PIECES = 2  # a scan shorter than this many goes block by block, so that workers can share it
_MOST_PIECES = 2_000_000


class Blocks(ABC):
    """How continuous records are divided, and what is done with each block."""

    crossing_s: float  # about the longest travel time

    @property
    @abstractmethod
    def block_s(self) -> float:
        """The length of a block."""

    @property
    @abstractmethod
    def margins_s(self) -> tuple[float, float]:
        """The records that a block needs before and after it."""

    def start(self, block: int) -> UTCDateTime:
        """Give when a block starts."""
        return UTCDateTime(ns=block * round(1e9 * self.block_s))

    def block_at(self, time: UTCDateTime) -> int:
        """Give the block that holds a time."""
        return time.ns // round(1e9 * self.block_s)


# From what all blocks share, the plan, the records and a block's number, to its result if any.
Work = Callable[[Any, Any, Stream, int], Result | None]


@dataclass(frozen=True)
class Survey:
    """An archive, and the pieces of it that are to be searched."""

    archive: Archive
    plan: Blocks
    span: Span
    pieces: list[range]

    @classmethod
    def of(
        cls, archive: Archive, stations: StationIndex, plan: Blocks, times: tuple[Any, Any]
    ) -> "Survey":
        """Find what the archive holds between two times, either of which may be None."""
        span, recorded = _span(archive, plan, *times)
        return cls(archive, plan, span, _pieces(plan, recorded, len(stations.channels(None))))

    def run(self, work: Work, shared: object, identity: str, pool: Pool) -> "Surveyed":
        """Do each piece that the store lacks."""
        tasks = list(_tasks(self.archive, self.plan, self.pieces, pool))
        keys = Runner(partial(_do_piece, work), shared, identity, pool, "pieces").run(tasks)
        named = [(name, key) for (name, _), key in zip(tasks, keys, strict=True)]
        return Surveyed(self.plan, self.span, named, pool.store, self.archive.account)


@dataclass(frozen=True)
class Surveyed:
    """The results of a survey, read from their store one piece at a time."""

    plan: Blocks
    span: Span
    pieces: list[tuple[str, str]]  # the name and the key of each
    store: Store
    account: Account

    def blocks(self) -> Iterator[Result]:
        """Give each block that had records."""
        for _, key in self.pieces:
            yield from self.store[key].get("blocks", [])

    def summary(self, found: str, ahead: Sequence[str] = ()) -> list[str]:
        """Log and give what a user should know, after the words for what was `found`."""
        account = self.account
        span_s = [each.timestamp for each in self.span]
        tried, scanned, lines = 0, [], list(ahead)
        for name, key in self.pieces:
            account.add(piece := self.store[key])
            if piece["status"] == "failed":
                lines.append(f"From {name} (failed): {piece['reason']}")
            elif "shortfall" in piece:
                lines.append(f"From {name} (incomplete): {piece['shortfall']} Run again to retry.")
            recorded = merged(span for spans in piece.get("read", {}).values() for span in spans)
            for block in piece.get("blocks", []) + piece.get("refused", []):
                first_s = self.plan.start(block["block"]).timestamp
                first_s, last_s = np.clip([first_s, first_s + self.plan.block_s], *span_s)
                own = merged((max(a, first_s), min(b, last_s)) for a, b in recorded)
                tried += block.get("tried", 0)
                scanned += [] if "refusal" in block else own
                for each in block.get("dropped", {"all records": block.get("refusal")}).items():
                    account.dropped[each] += own
        return [
            f"{found} from {tried} candidates, in "
            f"{in_hours(length_s(scanned))} hours with records between {self.span[0]} and "
            f"{self.span[1]}.",
            *account.report(lines, span_s),
        ]


def _span(archive: Archive, plan: Blocks, starttime: Any, endtime: Any) -> tuple[Span, Spans]:
    """Give the span of origin times, and the parts of it whose events may have been recorded."""
    first, last = (None if each is None else as_time(each) for each in (starttime, endtime))
    held = archive.holdings(first, last and last + plan.margins_s[1])
    if held is None and None in (first, last):
        raise InputError("A client does not say what it holds. Give a start and an end time.")
    spans = merged(span for each in (held or {}).values() for span in each)
    extent = (UTCDateTime(spans[0][0]), UTCDateTime(spans[-1][1])) if spans else archive.extent()
    if held == {} and (stranger := archive.stranger()):
        raise InputError(
            f"The records hold none of the inventory's stations; for one, {stranger}. "
            "Give the inventory that belongs to these records."
        )
    bounds: Span = extent or (first, last)
    span: Span = bounds[0] if first is None else first, bounds[1] if last is None else last
    if span[1] <= span[0] or (not spans and (span[1] < bounds[0] or bounds[1] < span[0])):
        there = f" The records run from {extent[0]} to {extent[1]}." if extent else ""
        raise InputError(
            f"There is nothing to scan from {starttime} to {endtime}.{there} Check the times."
        )
    archive.account.asked.append(whole_s := [each.timestamp for each in span])
    early_s = plan.crossing_s / 2  # by which an origin may precede its records
    parts = [(max(a - early_s, whole_s[0]), min(b, whole_s[1])) for a, b in spans]
    return span, [whole_s] if held is None else merged(parts)


def _pieces(plan: Blocks, recorded: Spans, channels: int) -> list[range]:
    """Give the blocks of each piece that has records. Pieces lie on a fixed grid."""
    size = int(np.clip(_PIECE_CHANNEL_S / max(channels, 1) / plan.block_s, 1, _MOST_BLOCKS))
    runs = merged(
        (plan.block_at(UTCDateTime(first_s)), plan.block_at(UTCDateTime(last_s - 1e-6)) + 1)
        for first_s, last_s in recorded
    )
    if length_s(runs) <= _SHORT_PIECES * size:
        size = 1
    if length_s(runs) / size > _MOST_PIECES:
        raise InputError("The span is too long for one scan of this network. Divide it.")
    return [
        range(max(piece * size, first), min((piece + 1) * size, stop))
        for first, stop in np.array(runs, int).tolist()
        for piece in range(first // size, (stop - 1) // size + 1)
    ]


def _tasks(archive: Archive, plan: Blocks, pieces: list[range], pool: Pool) -> Iterator[Task]:
    courier = Courier(pool)

    def prepare(blocks: range) -> Prepared:
        order = archive.order(
            plan.start(blocks[0]) - plan.margins_s[0], plan.start(blocks.stop) + plan.margins_s[1]
        )
        return Prepared((plan, blocks, courier.fetcher(order)), (blocks, order.identity))

    for blocks in pieces:
        yield str(plan.start(blocks[0]))[:19], partial(prepare, blocks)


class Courier:
    """Lets workers fetch their own records, where they can."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._sees_files = True if pool.own else None

    def fetcher(self, order: Order) -> Callable[[], Records]:
        """Give what a worker calls for the records of an order."""
        if order.paths and self._sees_files is None:  # asked once, of one worker
            self._sees_files = self._pool.submit(os.path.isfile, order.paths[0]).result()
        if order.travels and (not order.paths or self._sees_files):
            return order.fetch
        return Order.done(order.fetch()).fetch


def _do_piece(
    work: Work, shared: object, plan: Blocks, blocks: range, fetch: Callable[[], Records]
) -> Result:
    records = fetch()
    found = [work(shared, plan, records.stream(), block) for block in blocks]
    result = records.reading() | {
        "status": "scanned",
        "blocks": [each for each in found if each and "refusal" not in each],
        "refused": [each for each in found if each and "refusal" in each],
    }
    return result | ({"shortfall": records.shortfall(), "final": False} if records.missing else {})
