"""Inverting the waveforms of a whole catalogue, and learning the stations from it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from obspy import Catalog, UTCDateTime
from obspy.core.event import Event

from ..archive.records import Records
from ..archive.sources import Source, sources_of
from ..arguments import checked
from ..errors import InputError, LocationError
from ..execution.pools import Pool, Where, open_pool
from ..execution.runner import Prepared, Runner
from ..execution.store import Result
from ..hypocentre.location import wiggles_of
from ..hypocentre.stream_to_event import locate_event
from ..io.canvas import spread
from ..io.diagnostics import add_diagnostics
from ..io.files import PathName, require_fitting_name
from ..io.formats.quakeml import add_comments, creation_info
from ..io.origins import best_origin, is_rejected, match_of, rejections, trusted_origin
from ..locator import WaveformLocator, source_setup_of
from ..results.diagnostics import Diagnostic
from ..results.sentences import sentence
from ..source.time_shift.calibration import StationCalibration
from ..source.time_shift.learning import FEWEST_EVENTS, learn_calibration
from ..source.time_shift.location import described
from ..source.time_shift.readings import Readings
from ..source.time_shift.setup import SourceSetup
from ..source.time_shift.start import Start
from ..source.time_shift.stream_to_source import invert_event, read_event
from .fingerprints import source_fingerprint
from .locating import accounted, prepare
from .results import Run, as_result, extended, kept_result

_MOST_TRAINING_EVENTS = 100  # spread evenly over the catalogue; more change the terms little


@checked
def invert_catalog(
    locator: WaveformLocator,
    catalog: Any,
    records: Any,
    *,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
    save_calibration: PathName | None = None,
) -> Catalog:
    """Find the hypocentre, focal mechanism and Mw of many events from their waveforms.

    Up to 100 of the events first show each sensor's orientation, time shifts, gains and
    reliability. All events are then inverted with those. A locator that has a calibration already
    uses it as it is. An event that fails never stops the rest.

    Parameters
    ----------
    locator : WaveformLocator
        With an :class:`ElasticSolver` and ``method="time-shift"``.
    catalog : obspy.Catalog or path
        The events. Each starts from its preferred origin and that origin's picks. One with only a
        time is located from its onsets first. One whose origin is rejected is passed over.
    records : Stream, path or ObsPy client
        A folder with a sub-folder or file for each event, or continuous records.
    run_folder : path, optional
        Where results are saved as they finish. A later call with the same folder does only what
        is missing, or what has changed.
    workers : int, optional
        How many local processes; by default one a core. With 1, all runs in this process.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run instead.
    save_calibration : path, optional
        A CSV file in which to save what was learned, for :meth:`StationCalibration.read`.

    Returns
    -------
    obspy.Catalog
        Copies of the events, in their order and with their ids. Each gains an Origin (its last), a
        FocalMechanism, an Mw and picks with polarities, and prefers those that can be trusted. The
        catalogue's comments name the sensors that are reversed or turned, and each event that was
        rejected or failed, with the reason.

    Raises
    ------
    InputError
        If the locator is not elastic, or the catalogue or the records cannot be read.

    See Also
    --------
    locate_catalog, scan_catalog : Give a catalogue to start from.

    Examples
    --------
    >>> import obspy
    >>> import obspy_waveloc as wl
    >>> from importlib.resources import files
    >>> data = files("obspy_waveloc") / "data" / "demo-source"
    >>> solver = wl.ElasticSolver(wl.read_velocity_model(data / "model.csv"))
    >>> stations = wl.read_stations(data / "stations.xml")
    >>> locator = wl.WaveformLocator(solver, stations, method="time-shift")
    >>> records = obspy.read(data / "waveforms.mseed")
    >>> (event,) = wl.invert_catalog(locator, ["2024-03-01T12:00:01"], records, workers=1)
    >>> event.preferred_magnitude().magnitude_type
    'Mw'
    """
    with inverted(
        locator, catalog, records, Where(run_folder, workers, executor), save_calibration
    ) as run:
        return run.catalog()


@contextmanager
def inverted(
    locator: WaveformLocator,
    catalog: Any,
    records: Any,
    where: Where,
    save_calibration: PathName | None,
) -> Iterator[Run]:
    """Do the work of `invert_catalog`, and give the results for the block to write."""
    setup = source_setup_of(locator) if isinstance(locator, WaveformLocator) else None
    if setup is None:
        raise InputError(
            "Inverting needs elastic waves. Make the locator as "
            'WaveformLocator(ElasticSolver(model), inventory, method="time-shift").'
        )
    if save_calibration:
        require_fitting_name(save_calibration, "CSV")
    sources, account = sources_of(catalog, records, setup.onsets.stations, None)
    wanted = [each for each in sources if not _has_rejected_origin(each)]
    findings = list[Diagnostic]()
    with open_pool(where) as pool:
        tasks = _Tasks(setup, source_fingerprint(setup), pool)
        calibration = setup.calibration
        if not calibration:
            calibration, findings = _calibrate(tasks, wanted)
        if save_calibration and calibration:
            calibration.write(save_calibration)
        rows = tasks.run(_invert, wanted, calibration, "events")
    for row in rows.values():
        account.add(row)
    entries = [_entry(each, rows.get(each.name)) for each in sources]
    counts, *outcomes = _summary(entries)
    summary = [sentence(counts), *account.report([sentence(each) for each in findings + outcomes])]
    if isinstance(catalog, Catalog):
        summary += [each.text for each in catalog.comments if each.text]
    yield Run(lambda: iter(entries), summary, tasks.identity, [counts, *findings, *outcomes])


def _has_rejected_origin(source: Source) -> bool:
    origin = source.event and best_origin(source.event)
    return bool(origin and is_rejected(origin))


class _Tasks:
    """Runs one kind of work over some events, each time with one calibration."""

    def __init__(self, setup: SourceSetup, identity: str, pool: Pool) -> None:
        self.setup = setup
        self.identity = identity
        self._pool = pool

    def run(
        self,
        work: Callable[..., Result],
        sources: Sequence[Source],
        calibration: StationCalibration,
        noun: str,
    ) -> dict[str, Result]:
        """Give each event's result by its name."""

        def prepared(source: Source) -> Prepared:
            arguments, identity, shortfall = prepare(source)
            start = (
                Start.of(source.event) if source.event and trusted_origin(source.event) else None
            )
            identity = identity, start and start.identity, calibration
            return Prepared((*arguments, start, calibration), identity, shortfall)

        runner = Runner(partial(accounted, work), self.setup, self.identity, self._pool, noun)
        keys = runner.run([(each.name, partial(prepared, each)) for each in sources])
        return {each.name: self._pool.store[key] for each, key in zip(sources, keys, strict=True)}


def _calibrate(
    tasks: _Tasks, sources: Sequence[Source]
) -> tuple[StationCalibration, list[Diagnostic]]:
    """Learn the sensors from some of the events, and say what was found."""
    training = [sources[n] for n in spread(len(sources), _MOST_TRAINING_EVENTS)]
    events = []
    if len(training) >= FEWEST_EVENTS:
        rows = tasks.run(_read, training, StationCalibration({}), "training events").values()
        events = [Readings.from_lists(row["readings"]) for row in rows if "readings" in row]
    if len(events) < FEWEST_EVENTS:
        return StationCalibration({}), [
            Diagnostic("too_few_to_calibrate", values={"needed": FEWEST_EVENTS})
        ]
    return learn_calibration(events)


def _started(
    setup: SourceSetup,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    start: Start | None,
) -> tuple[Event, Start]:
    """Give an Event to add the results to, and the start; from the onsets, if there is none."""
    if start:
        return Event(creation_info=creation_info()), start
    event = locate_event(setup.onsets, records.stream(), time=time, tolerance_s=tolerance_s).event
    if not trusted_origin(event):
        raise LocationError(f"The onsets give no start: {' '.join(rejections(event.origins[0]))}")
    return event, Start.of(event)


def _read(
    setup: SourceSetup,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    start: Start | None,
    calibration: StationCalibration,
) -> Result:
    """Give what one event shows of the sensors."""
    _, start = _started(setup, records, time, tolerance_s, start)
    readings = read_event(replace(setup, calibration=calibration), records.stream(), start)
    return {"readings": readings.as_lists()} if readings else {}


def _invert(
    setup: SourceSetup,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    start: Start | None,
    calibration: StationCalibration,
) -> Result:
    """Invert one event, and give what is new of it."""
    foreign_ids = (
        [str(each.resource_id) for each in (start.origin, *start.picks.values())] if start else []
    )
    event, start = _started(setup, records, time, tolerance_s, start)
    location = described(
        event, invert_event(replace(setup, calibration=calibration), records.stream(), start)
    )
    add_comments(event.origins[-1], filter(None, [records.shortfall()]))
    return as_result(event, name, foreign_ids) | {"wiggles": wiggles_of(location)}


def _entry(source: Source, row: Result | None) -> tuple[Event | None, Result]:
    """Give an event with its results, and its row of the table. `problem` says what it lacks."""
    if row and "quakeml" in row:
        event = extended(source.event, row)
        origin = event.origins[-1]
        mechanism = event.focal_mechanisms[-1]
        magnitudes = [
            each
            for each in event.magnitudes
            if each.resource_id == mechanism.moment_tensor.moment_magnitude_id
        ]
        found = {
            "origins": not is_rejected(origin),
            "mechanisms": not is_rejected(mechanism),
            "magnitudes": any(not is_rejected(each) for each in magnitudes),
        }
        rejected = [name for name in ("origin", "mechanism") if not found[f"{name}s"]]
        distinct = dict.fromkeys(rejections(origin) + rejections(mechanism))
        reasons = " ".join(each[:1].upper() + each[1:] for each in distinct)
        problems = [(f"{' and '.join(rejected)} rejected", reasons)] if rejected else []
        problems += (
            [("incomplete", f"{row['shortfall']} Run again to retry.")]
            if "shortfall" in row
            else []
        )
        wiggles = row["wiggles"]
        return event, _row(event, source.name, wiggles) | {"found": found, "problems": problems}
    problem = (
        Diagnostic("not_inverted", values={"reason": row["reason"]})
        if row
        else Diagnostic("start_rejected")
    )
    problems = [("failed" if row else "passed over", sentence(problem))]
    if source.event is None:
        return None, {
            "event": source.name,
            "status": "failed",
            "reason": sentence(problem),
            "problems": problems,
        }
    event = source.event.copy()
    add_diagnostics(event, [problem])
    return event, _row(event, source.name, None) | {"problems": problems}


def _row(event: Event, name: str, wiggles: Any) -> Result:
    row = kept_result(event, name, wiggles)
    if match := match_of(event):
        row |= {"template": match.template, "correlation": match.correlation}
    return row


def _summary(entries: Sequence[tuple[Event | None, Result]]) -> list[Diagnostic]:
    """Count the results, and name each event that lacks one."""
    rows = [row for _, row in entries]
    counts = {
        kind: sum(row.get("found", {}).get(kind, 0) for row in rows)
        for kind in ("origins", "mechanisms", "magnitudes")
    }
    outcomes = [
        Diagnostic("event_outcome", row["event"], {"status": status, "reason": reason})
        for row in rows
        for status, reason in row["problems"]
    ]
    return [Diagnostic("inverted", values=counts | {"events": len(rows)}), *outcomes]
