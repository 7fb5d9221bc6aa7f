"""Scanning: the events of all blocks as one catalogue."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from obspy import Catalog, UTCDateTime

from ..archive.opening import open_archive
from ..arguments import checked
from ..catalog.doubles import same_event
from ..catalog.fingerprints import fingerprint
from ..catalog.results import Run
from ..errors import InputError
from ..execution.pools import Where, open_pool
from ..execution.store import Result
from ..hypocentre.stream_to_event import Setup
from ..io.canvas import figure_format
from ..io.files import PathName
from ..locator import WaveformLocator, setup_of
from ..magnitude.sizing import Scale
from ..network.stations import StationIndex
from ..solvers.empirical import master_of
from .blocks import Plan, scan_block
from .constants import FALSE_PER_DAY
from .figure import plot_detections
from .pieces import Survey, Surveyed


@checked
def scan_catalog(
    locator: WaveformLocator,
    records: Any,
    *,
    starttime: UTCDateTime | None = None,
    endtime: UTCDateTime | None = None,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
    false_per_day: float = FALSE_PER_DAY,
    magnitude: bool | Mapping[str, Any] = False,
    plot: PathName | None = None,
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
    span = (starttime, endtime)
    where = Where(run_folder, workers, executor)
    if plot is not None:
        figure_format(plot)
    with scanned(locator, records, span, false_per_day, Scale.of(magnitude), where) as scan:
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
    where: Where,
) -> Iterator["Scan"]:
    """Do the work of `scan_catalog`, and leave the results on disk for the block to read."""
    setup, stations = require_searcher(locator, false_per_day, "Scanning")
    archive = open_archive(records, stations)
    plan = Plan.of(stations, false_per_day, scale and scale.corrected(setup.ml_corrections))
    survey = Survey.of(archive, stations, plan, times)
    identity = fingerprint(setup, plan, scale and stations.responses())
    with open_pool(where) as pool:
        pool.expect(sum(map(len, survey.pieces)))
        surveyed = survey.run(scan_block, setup, identity, pool)
        pool.close()
        yield Scan(surveyed, identity)


def require_searcher(
    locator: WaveformLocator, false_per_day: float, doing: str
) -> tuple[Setup, StationIndex]:
    """Refuse a locator, or a rate, with which continuous records cannot be searched."""
    setup = setup_of(locator) if isinstance(locator, WaveformLocator) else None
    if not (setup and setup.stations and setup.method == "robust") or master_of(setup.solver):
        raise InputError(
            f"{doing} needs a WaveformLocator with an inventory, the robust method and no master."
        )
    if not 0 < false_per_day <= 1e4:
        raise InputError(
            f"The rate of false events is {false_per_day} a day. Give one above 0, up to 10,000."
        )
    return setup, setup.stations


@dataclass(frozen=True)
class Scan:
    """The results of a scan, read from their store one piece at a time."""

    surveyed: Surveyed
    identity: str

    def rows(self) -> Iterator[Result]:
        """Give each event in the span once, in order of time. Two blocks may both find one."""
        held, (first, last) = list[Result](), self.surveyed.span
        for block in chain(self.surveyed.blocks(), [{"events": []}]):
            new = [row for row in block["events"] if not any(same_event(row, old) for old in held)]
            latest = min((row["time"] for row in new), default="9")
            held = sorted(held + new, key=lambda row: row["time"])
            while held and held[0]["time"] < latest:
                if first <= UTCDateTime((row := held.pop(0))["time"]) < last:
                    yield row

    @cached_property
    def run(self) -> Run:
        """The events as a catalogue."""
        summary = self.surveyed.summary(f"{sum(1 for _ in self.rows())} events")
        return Run(lambda: ((None, row) for row in self.rows()), summary, self.identity)

    def plot(self, path: PathName) -> None:
        """Draw the detection trace."""
        plan = self.surveyed.plan
        traces = (
            (plan.start(b["block"]), b["trace"], b["threshold"]) for b in self.surveyed.blocks()
        )
        events = [(UTCDateTime(row["time"]), row["height"]) for row in self.rows()]
        numbers = [each["block"] for each in self.surveyed.blocks()]
        (first, last) = self.surveyed.span
        if numbers:
            first = max(first, plan.start(numbers[0]))
            last = min(last, plan.start(numbers[-1] + 1))
        plot_detections(traces, plan.block_s, events, (first, last), path)
