"""`match_catalog`: the given events as templates, and all events as one catalogue."""

import heapq
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from obspy import Catalog, UTCDateTime
from obspy.core.event import Event

from ..archive.account import Account, grouped
from ..archive.opening import open_archive
from ..archive.sources import Source, sources_of
from ..arguments import checked
from ..catalog.fingerprints import fingerprint
from ..catalog.results import Run, kept_result
from ..errors import WavelocError
from ..execution.pools import Where, open_pool
from ..execution.store import Result
from ..hypocentre.stream_to_event import Setup
from ..io.canvas import drawn, figure_format
from ..io.files import PathName
from ..io.origins import best_magnitude, best_origin, trusted_origin
from ..locator import WaveformLocator
from ..magnitude.describing import add_magnitude
from ..magnitude.sizing import Scale, located_origin, size_event
from ..network.stations import StationIndex
from ..scan.constants import FALSE_PER_DAY
from ..scan.pieces import Survey, Surveyed
from ..scan.scanning import require_searcher
from .bank import Bank, Cutter
from .cutting import Given
from .describing import describe_match
from .figure import plot_family
from .search import Plan, is_same, search_block

_log = logging.getLogger(__name__)
_AT_EDGE = 3  # of a block's last events, which the next may give again


@checked
def match_catalog(
    locator: WaveformLocator,
    catalog: Catalog,
    records: Any,
    *,
    template_records: Any = None,
    starttime: UTCDateTime | None = None,
    endtime: UTCDateTime | None = None,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
    false_per_day: float = FALSE_PER_DAY,
    magnitude: bool | Mapping[str, Any] = False,
    plot: PathName | None = None,
) -> Catalog:
    """Find the events that resemble some given ones, and locate each from its templates.

    The band, the windows and the channels are chosen from the records. No threshold needs setting:
    each match is ranked among what chance gives the same template on the same channels.

    Parameters
    ----------
    locator : WaveformLocator
        With an inventory.
    catalog : obspy.Catalog
        Located events, with or without picks. It is not changed.
    records, starttime, endtime, run_folder, workers, executor
        As for :func:`scan_catalog`.
    template_records : Stream, path or ObsPy client, optional
        Those of the given events, if they are not among `records`. A folder of events will do.
    false_per_day : float
        How many events a day chance may give, by all templates together.
    magnitude : bool or mapping
        Whether to measure the ML of given events that have no magnitude; or the options of
        :func:`add_local_magnitude`. A new event gets a magnitude whenever its template has one.
    plot : str or path-like, optional
        A file in which to draw the largest family, as :func:`plot_family` does.

    Returns
    -------
    obspy.Catalog
        The given events, with their ids, and the new ones, in order of time. Its comments sum up
        the search, and name the events that gave no template and what was not read.
    """
    if plot is not None:
        figure_format(plot)
    choices = (starttime, endtime), false_per_day, Scale.of(magnitude)
    where = Where(run_folder, workers, executor)
    with matched(locator, catalog, records, template_records, *choices, where) as run:
        result = run.catalog()
    if plot is not None:
        drawn(plot, partial(plot_family, result, records, template_records=template_records))
    return result


@contextmanager
def matched(
    locator: WaveformLocator,
    catalog: Catalog,
    records: Any,
    template_records: Any,
    times: tuple[Any, Any],
    false_per_day: float,
    scale: Scale | None,
    where: Where,
    wiggles: Mapping[str, Any] | None = None,
) -> Iterator[Run]:
    """Do the work of `match_catalog`. `wiggles` are the given events', by their origins' ids."""
    setup, stations = require_searcher(locator, false_per_day, "Matching")
    archive = open_archive(records, stations)
    with open_pool(where) as pool:
        pool.warm(__name__)  # while the events are copied, which is slow
        events = catalog.copy().events
        client = records if template_records is None else template_records
        sources, account = sources_of(events, client, stations, 0.0)
        given = [
            (each, Given.of(event, origin))
            for each, event in zip(sources, events, strict=True)
            if (origin := trusted_origin(event))
        ]
        if scale:
            _add_magnitudes([each for each, _ in given], setup, stations, scale)
        cutter, surveyed = Cutter(setup, pool), None
        if bank := cutter.bank(given):
            plan = Plan.of(bank, false_per_day)
            identity = fingerprint(setup, plan, cutter.identity)
            survey = Survey.of(archive, stations, plan, times)
            surveyed = survey.run(search_block, bank, identity, pool)
        pool.close()
        archive.account.faults.update(account.faults)
        for result in cutter.results.values():
            archive.account.add(result)
        earlier = [each.text for each in catalog.comments if each.text]
        yield _Search(sources, cutter, bank, surveyed, wiggles or {}, earlier).run


def _add_magnitudes(
    sources: list[Source], setup: Setup, stations: StationIndex, scale: Scale
) -> None:
    """Measure the ML of the events that have no magnitude."""
    scale = scale.corrected(setup.ml_corrections)
    exclude = setup.settings.exclude
    for done, source in enumerate(sources):
        if source.event and not best_magnitude(source.event):
            progress = {"progress": done / len(sources)}
            _log.info("Measuring the magnitude of %s", source.name, extra=progress)
            with suppress(WavelocError):  # it gives no template either, and is named for that
                size = size_event(source.event, source.fetch().stream(), stations, scale, exclude)
                add_magnitude(source.event, located_origin(source.event), size)


@dataclass(frozen=True)
class _Search:
    """The results of a search, read from their store one piece at a time."""

    sources: list[Source]
    cutter: Cutter
    bank: Bank | None
    surveyed: Surveyed | None
    wiggles: Mapping[str, Any]
    earlier: list[str]  # the given catalogue's comments

    @cached_property
    def run(self) -> Run:
        return Run(self._entries, self._summary() + self.earlier, self.cutter.identity or "none")

    def _rows(self) -> Iterator[Result]:
        """Give each new event in the span once, in order of time. Two blocks may both find one."""
        if not (self.bank and self.surveyed):
            return
        band = self.bank.band
        first, last = self.surveyed.span
        before = list[Result]()
        for block in self.surveyed.blocks():
            for row in block["events"]:
                new = not any(is_same(row, each, band) for each in before)
                if new and first.ns <= row["time_ns"] < last.ns:
                    yield row
            before = block["events"][-_AT_EDGE:]

    def _entries(self) -> Iterator[tuple[Event | None, Result]]:
        events = {each.name: each.event for each in self.sources if each.event is not None}
        given = sorted(events.items(), key=lambda each: _time_ns(each[1]))

        def new() -> Iterator[tuple[Event, Result]]:
            for row in self._rows():
                assert self.bank
                band, best = self.bank.band, row["links"][0]
                event = describe_match(row, events, band.band_hz, band.delta_ns)
                own = {"template": best["template"], "correlation": round(best["correlation"], 3)}
                yield event, kept_result(event, row["event"], row["wiggles"]) | own

        def old() -> Iterator[tuple[Event, Result]]:
            for name, event in given:
                wiggles = self.wiggles.get(str(getattr(best_origin(event), "resource_id", "")))
                yield event, kept_result(event, name, wiggles)

        return heapq.merge(old(), new(), key=lambda each: _time_ns(each[0]))

    def _summary(self) -> list[str]:
        """Log and give what a user should know of the search."""
        lines, count = self._unused(), len(self.sources)
        if not (self.bank and self.surveyed):
            nothing = f"Nothing was searched: none of {count} events gave a template."
            return Account(None).report([nothing, *lines])
        low_hz, high_hz = self.bank.band.band_hz
        kept = len(self.bank.templates)
        cut = sum("clarity" in each for each in self.cutter.results.values())
        first, *rest = self.surveyed.summary(f"{sum(1 for _ in self._rows())} new events", lines)
        used = (
            f"{count} events were given. {kept} served as templates, in {low_hz:.3g} to "
            f"{high_hz:.3g} Hz, and {cut - kept} more were too like those to be needed."
        )
        return [first, used, *rest]

    def _unused(self) -> list[str]:
        """Name the events that gave no template, or lacked some records, by the reason."""
        unplaced = {"reason": "It has no accepted origin."}
        results = {each.name: self.cutter.results.get(each.name, unplaced) for each in self.sources}
        lines = []
        for what, key in ("No template from", "reason"), ("Incomplete records of", "shortfall"):
            reasons = {name: own[key] for name, own in results.items() if key in own}
            lines += [f"{what} {names}. {why}" for why, names in grouped(reasons)]
        return lines


def _time_ns(event: Event) -> int:
    origin = best_origin(event)
    return origin.time.ns if origin and origin.time else 0
