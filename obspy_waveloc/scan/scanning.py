"""Scanning: the pieces of an archive as tasks, and their events as one catalogue."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
from obspy import Catalog, UTCDateTime

from ..archive.account import Account, Spans, in_hours, length_s, merged
from ..archive.opening import Archive, Order, Span, open_archive
from ..archive.records import Records
from ..arguments import checked
from ..catalog.doubles import same_event
from ..catalog.fingerprints import fingerprint
from ..catalog.results import Run
from ..errors import InputError
from ..execution.pools import Pool
from ..execution.runner import Prepared, Runner, Task
from ..execution.store import Result, Store, open_store
from ..hypocentre.locator import WaveformLocator, setup_of
from ..io.canvas import figure_format
from ..io.escaping import printable
from ..io.times import as_time
from ..magnitude.sizing import Scale
from ..solvers.empirical import master_of
from .blocks import Plan, scan_block
from .figure import plot_detections

_log = logging.getLogger(__name__)

# A task holds about this many seconds of so many channels: 60 MB at 100 Hz. No result hangs on it.
_PIECE_CHANNEL_S, _MOST_BLOCKS = 150_000.0, 16
_SHORT_PIECES = 2  # a scan shorter than this many goes block by block, so that workers can share it
FALSE_PER_DAY = 0.5
_MOST_PIECES = 2_000_000


@checked
def scan_catalog(
    locator: WaveformLocator,
    records: Any,
    *,
    starttime: UTCDateTime | None = None,
    endtime: UTCDateTime | None = None,
    run_folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Any = None,
    false_per_day: float = FALSE_PER_DAY,
    magnitude: bool | Mapping[str, Any] = False,
    plot: str | os.PathLike[str] | None = None,
) -> Catalog:
    """Find and locate the events in continuous records.

    One cheap pass proposes candidates, and the locator locates and judges each. No threshold needs
    setting: it follows from the records' own noise and from `false_per_day`.

    Parameters
    ----------
    locator : WaveformLocator
        With an inventory.
    records : Stream, path or ObsPy client
        A Stream; files, or any tree of folders, SDS included; or anything with ``get_waveforms``.
    starttime, endtime : UTCDateTime, optional
        The span of origin times; by default all that the records hold. A client needs both.
    run_folder, workers, executor
        As for :func:`locate_catalog`. A later run over a longer span does only the new part.
    false_per_day : float
        How many events a day chance may give. A higher rate finds fainter events.
    magnitude : bool or mapping
        Whether to add local magnitudes; or the options of :func:`add_local_magnitude`.
    plot : str or path-like, optional
        A file in which to draw the detection trace, with its threshold and the events.

    Returns
    -------
    obspy.Catalog
        The accepted events, in order of time. Its comments sum up the scan, say how much was read
        of each station, and name what was not used.
    """
    span = starttime, endtime
    if plot is not None:
        figure_format(plot)
    with scanned(
        locator, records, span, false_per_day, Scale.of(magnitude), run_folder, workers, executor
    ) as scan:
        if plot is not None:
            scan.plot(plot)
        return scan.run.catalog()


@contextmanager
def scanned(
    locator: WaveformLocator,
    records: Any,
    times: tuple[Any, Any],
    false_per_day: float,
    scale: Scale | None,
    run_folder: str | os.PathLike[str] | None,
    workers: int | None,
    executor: Any,
) -> Iterator["Scan"]:
    """Do the work of `scan_catalog`, and leave the results on disk for the block to read."""
    setup = setup_of(locator) if isinstance(locator, WaveformLocator) else None
    if (
        setup is None
        or setup.stations is None
        or setup.method != "robust"
        or master_of(setup.solver)
    ):
        raise InputError(
            "Scanning needs a WaveformLocator with an inventory, the robust method and no master."
        )
    if not 0 < false_per_day <= 1e4:
        raise InputError(
            f"The rate of false events is {false_per_day} a day. Give one above 0, up to 10,000."
        )
    archive = open_archive(records, setup.stations)
    plan = Plan.of(setup.stations, false_per_day, scale and scale.corrected(setup.ml_corrections))
    span, recorded = _span(archive, plan, *times)
    identity = fingerprint(setup, plan, scale and setup.stations.responses())
    with open_store(run_folder) as store:
        with closing(Pool(workers, executor)) as pool:
            pieces = _pieces(plan, recorded, len(setup.stations.channels(None)))
            tasks = list(_tasks(archive, plan, pieces, pool))
            keys = Runner(_scan_piece, locator, identity, pool, store, "pieces").run(tasks)
        named = [(name, key) for (name, _), key in zip(tasks, keys, strict=True)]
        yield Scan(plan, span, named, store, identity, archive.account)


def _span(archive: Archive, plan: Plan, starttime: Any, endtime: Any) -> tuple[Span, Spans]:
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


def _pieces(plan: Plan, recorded: Spans, channels: int) -> list[range]:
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


def _tasks(archive: Archive, plan: Plan, pieces: list[range], pool: Pool) -> Iterator[Task]:
    """Give a task for each piece."""
    reaches: dict[bool, bool] = {}

    def prepare(blocks: range) -> Prepared:
        order = archive.order(
            plan.start(blocks[0]) - plan.margins_s[0], plan.start(blocks.stop) + plan.margins_s[1]
        )
        if order.paths and not reaches:  # asked once, of one worker
            reaches[True] = pool.own or pool.submit(os.path.isfile, order.paths[0]).result()
        fetch = (
            order.fetch
            if order.travels and (not order.paths or reaches[True])
            else _fetched_here(order)
        )
        return Prepared((plan, blocks, fetch), (blocks, order.identity))

    for blocks in pieces:
        yield str(plan.start(blocks[0]))[:19], partial(prepare, blocks)


def _fetched_here(order: Order) -> Callable[[], Records]:
    records = order.fetch()
    return partial(Records, records.content, records.missing, records.skipped)


def _scan_piece(
    locator: WaveformLocator, plan: Plan, blocks: range, fetch: Callable[[], Records]
) -> Result:
    records = fetch()
    found = [scan_block(setup_of(locator), plan, records.stream(), block) for block in blocks]
    result = records.reading() | {
        "status": "scanned",
        "blocks": [each for each in found if each and "refusal" not in each],
        "refused": [each for each in found if each and "refusal" in each],
    }
    return result | ({"shortfall": records.shortfall(), "final": False} if records.missing else {})


@dataclass(frozen=True)
class Scan:
    """The results of a scan, read from their store one piece at a time."""

    plan: Plan
    span: Span
    pieces: list[tuple[str, str]]  # the name and the key of each
    store: Store
    identity: str
    account: Account

    def blocks(self) -> Iterator[Result]:
        """Give each block that had records."""
        for _, key in self.pieces:
            yield from self.store[key].get("blocks", [])

    def rows(self) -> Iterator[Result]:
        """Give each event in the span once, in order of time. Two blocks may both find one."""
        held: list[Result] = []
        for block in chain(self.blocks(), [{"events": []}]):
            new = [row for row in block["events"] if not any(same_event(row, old) for old in held)]
            latest = min((row["time"] for row in new), default="9")
            held = sorted(held + new, key=lambda row: row["time"])
            while held and held[0]["time"] < latest:
                if self.span[0] <= UTCDateTime((row := held.pop(0))["time"]) < self.span[1]:
                    yield row

    @cached_property
    def run(self) -> Run:
        """The events as a catalogue."""
        return Run(lambda: ((None, row) for row in self.rows()), self._summary(), self.identity)

    def _summary(self) -> list[str]:
        """Log and give what a user should know of the scan."""
        account, span_s = self.account, [each.timestamp for each in self.span]
        tried, scanned, lines = 0, [], []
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
        for line in (lines := list(map(printable, lines))):
            _log.warning("%s", line)
        return [
            f"{sum(1 for _ in self.rows())} events from {tried} candidates, in "
            f"{in_hours(length_s(scanned))} hours with records between {self.span[0]} and "
            f"{self.span[1]}.",
            *lines,
            *account.report(span_s),
        ]

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the detection trace."""
        traces = ((self.plan.start(b["block"]), b["trace"], b["threshold"]) for b in self.blocks())
        events = [(UTCDateTime(row["time"]), row["height"]) for row in self.rows()]
        numbers, (first, last) = [each["block"] for each in self.blocks()], self.span
        if numbers:
            first = max(first, self.plan.start(numbers[0]))
            last = min(last, self.plan.start(numbers[-1] + 1))
        plot_detections(traces, self.plan.block_s, events, (first, last), path)
