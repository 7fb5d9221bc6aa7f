"""Locating a whole catalogue."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from statistics import median_low
from typing import Any

from obspy import Catalog, UTCDateTime
from obspy.core.event import Event, Origin

from ..archive.account import Account
from ..archive.records import Records
from ..archive.sources import Source, sources_of
from ..arguments import checked
from ..errors import InputError, LocationError
from ..execution.pools import Where, open_pool
from ..execution.runner import Prepared, Runner
from ..execution.store import Result, Store
from ..execution.workers import Work, failure
from ..hypocentre.location import wiggles_of
from ..io.files import PathName
from ..io.formats.quakeml import add_comments
from ..io.origins import best_origin, is_placed
from ..locator import WaveformLocator, setup_of, source_setup_of
from ..magnitude.local import measure_magnitude
from ..magnitude.sizing import Scale
from ..source.centroid.locator import CentroidLocator, centroid_setup_of
from .doubles import find_doubles, with_own_times
from .fingerprints import centroid_fingerprint, fingerprint, source_fingerprint
from .results import Run, as_result


@checked
def locate_catalog(
    locator: WaveformLocator | CentroidLocator,
    events: Any,
    *,
    client: Any = None,
    time_tolerance: float | None = None,
    run_folder: PathName | None = None,
    workers: int | None = None,
    executor: Any = None,
    magnitude: bool | Mapping[str, Any] = False,
    keep_doubles: bool = False,
) -> Catalog:
    """Locate many events. One that fails never stops the rest.

    Parameters
    ----------
    locator : WaveformLocator or CentroidLocator
        For centroids, a given Event's origin is the start; else the onsets give one.
    events : path, Catalog or list
        A folder with one sub-folder or file an event. Or rough times: a Catalog, a file that
        ObsPy reads as one, a CSV table with a column ``time``, a list of times, or the result of
        :func:`obspy.signal.trigger.coincidence_trigger`.
    client : Stream, path or ObsPy client, optional
        The records for rough times: all that :func:`scan_catalog` takes. In a folder, a sub-folder
        or file that is named like the last part of an event's id is taken whole for that event.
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
    magnitude : bool or mapping
        Whether to add local magnitudes; or the options of :func:`add_local_magnitude`.
    keep_doubles : bool
        Whether to keep both, if overlapping records give one event twice. By default the one with
        more arrivals is kept, and the other named, unless its records hold an event of their own.
        An Event that you gave is always kept.

    Returns
    -------
    obspy.Catalog
        In the order of `events`, rejected origins included. A given Event is copied whole and
        gains an Origin (and for a centroid its mechanism and Mw), which is preferred unless it is
        rejected and there is a trusted one. The catalogue's comments name each event that was
        rejected or failed, with the reason, and account for the records.
    """
    scale = Scale.of(magnitude)
    where = Where(run_folder, workers, executor)
    with located(locator, events, client, time_tolerance, scale, keep_doubles, where) as run:
        return run.catalog()


@contextmanager
def located(
    locator: WaveformLocator | CentroidLocator,
    events: Any,
    client: Any,
    tolerance_s: float | None,
    scale: Scale | None,
    keep_doubles: bool,
    where: Where,
) -> Iterator[Run]:
    """Do the work of `locate_catalog`, and leave the results on disk for the block to read."""
    work: Work
    if scale and not (isinstance(locator, WaveformLocator) and setup_of(locator).stations):
        raise InputError("Local magnitudes need a WaveformLocator whose inventory has responses.")
    if isinstance(locator, CentroidLocator):
        setup = centroid_setup_of(locator)
        sources, account = sources_of(events, client, setup.stations, tolerance_s, True)
        work = _invert
        prepared = _prepare_centroid
        identity = centroid_fingerprint(setup)
    elif isinstance(locator, WaveformLocator):
        stations = setup_of(locator).stations
        sources, account = sources_of(events, client, stations, tolerance_s)
        scale = scale and scale.corrected(setup_of(locator).ml_corrections)
        sizing = (scale, stations and stations.responses()) if scale else ()
        work, prepared = partial(_locate, scale=scale), prepare
        if source := source_setup_of(locator):
            identity = source_fingerprint(source, *sizing)
        else:
            identity = fingerprint(setup_of(locator), *sizing)
    else:
        raise InputError("Give a WaveformLocator or a CentroidLocator first, and then the events.")
    with open_pool(where) as pool:
        runner = Runner(partial(accounted, work), locator, identity, pool, "events")

        def keys_of(sources: list[Source], again: str = "") -> dict[str, str]:
            keys = runner.run([(each.name + again, partial(prepared, each)) for each in sources])
            return dict(zip((each.name for each in sources), keys, strict=True))

        keys = keys_of(sources)
        if not keep_doubles:
            untimed = [each for each in sources if each.time is None]
            rows = (pool.store[keys[each.name]] | {"event": each.name} for each in untimed)
            retried = keys_of(with_own_times(untimed, rows, tolerance_s), "/again")
            for name, key in retried.items():
                if pool.store[key]["status"] == "preliminary":
                    keys[name] = key
        pool.close()
        yield _run(sources, keys, pool.store, identity, keep_doubles, account)


def _run(
    sources: list[Source],
    keys: dict[str, str],
    store: Store,
    identity: str,
    keep_doubles: bool,
    account: Account,
) -> Run:
    """Gather the results, and merge or name those that are one event."""
    doubles: dict[str, str] = {}

    def entries() -> Iterator[tuple[Event | None, Result]]:
        for source in sources:
            row = store[keys[source.name]] | {"event": source.name}
            if (other := doubles.get(source.name)) is None:
                yield source.event, row
            elif keep_doubles or source.event is not None:
                yield source.event, row | {"double_of": other}
            else:
                reason = f"the same origin as {other}, which is kept."
                yield None, {"event": source.name, "status": "merged", "reason": reason}

    doubles.update(find_doubles(row for _, row in entries()))
    counts, *lines = _summary(row for _, row in entries())
    for key in keys.values():
        account.add(store[key])
    return Run(entries, [counts, *account.report(lines)], identity)


def prepare(source: Source) -> Prepared:
    """Fetch an event's records."""
    records = source.fetch()
    identity = records.digest(), source.time and source.time.ns, source.tolerance_s
    arguments = source.name, records, source.time, source.tolerance_s
    return Prepared(arguments, identity, records.shortfall())


def accounted(work: Work, locator: Any, name: str, records: Records, *rest: Any) -> Result:
    """Do an event's work. Whatever comes of it, say what was read."""
    records = records.opened()
    try:
        return work(locator, name, records, *rest) | records.reading()
    except (InputError, LocationError) as error:
        return failure(error) | records.reading()


def _locate(
    locator: WaveformLocator,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    scale: Scale | None,
) -> Result:
    stream, setup = records.stream(), setup_of(locator)
    extra: Result
    if type(locator).locate is WaveformLocator.locate:
        location = locator.run(stream, time=time, time_tolerance=tolerance_s)
        event, extra = location.event, {"wiggles": wiggles_of(location)}
    else:  # the user's own subclass
        event = locator.locate(stream, time=time, time_tolerance=tolerance_s)
        extra = {}
    if scale and setup.stations:
        measure_magnitude(event, stream, setup.stations, scale, setup.settings.exclude)
    add_comments(event.preferred_origin(), filter(None, [records.shortfall()]))
    if time is None:
        extra["start_s"] = median_low(trace.stats.starttime.timestamp for trace in stream)
    return as_result(event, name) | extra


def _prepare_centroid(source: Source) -> Prepared:
    arguments, identity, shortfall = prepare(source)
    origin, start = source.event and best_origin(source.event), None
    if origin and is_placed(origin):
        start = {name: origin[name] for name in ("time", "latitude", "longitude", "depth")}
        start["resource_id"] = str(origin.resource_id)
    return Prepared((*arguments, start), (identity, start), shortfall)


def _invert(
    locator: CentroidLocator,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    start: dict[str, Any] | None,
) -> Result:
    initial = Origin(**start) if start else None
    event = locator.locate(records.stream(), initial=initial, time=time, time_tolerance=tolerance_s)
    add_comments(event.preferred_origin(), filter(None, [records.shortfall()]))
    return as_result(event, name, [start["resource_id"]] if start else [])


def _summary(rows: Iterable[Result]) -> list[str]:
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
    return [f"{located} located, {rejected} rejected, {failed} failed{merged}.", *lines]
