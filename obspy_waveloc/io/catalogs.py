"""Catalogues in the formats of other programs."""

import logging
import math
import os
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path

from obspy import Catalog, Inventory
from obspy.core.event import Event, Magnitude
from obspy.core.util.base import ENTRY_POINTS

from ..arguments import checked
from ..errors import InputError
from ..network.stations import StationIndex
from .arrivals import station_of
from .files import atomic_write, require_fitting_name
from .formats import hypodd, nordic
from .origins import best_origin, trusted_origin, used_arrivals

_log = logging.getLogger(__name__)

_WHOLE = "QUAKEML", "SCML", "SC3ML", "JSON"  # these can mark an origin as rejected, or as preferred
_UNFIT = {
    "SCARDEC": "it needs a source time function",
    "NLLOC_OBS": "it holds one event's picks",
    "SHAPEFILE": "it is several files",
}
_LONGEST_CODES = {"CNV": 4, "NORDIC": 5, "HYPODDPHA": 7}  # of a station


@checked
def write_catalog(
    catalog: Catalog,
    path: str | os.PathLike[str],
    format: str = "QUAKEML",
    *,
    inventory: Inventory | None = None,
) -> None:
    """Write a catalogue atomically, as the program that reads the format expects it.

    QuakeML, SeisComP's XML and JSON hold everything. The other formats cannot mark an origin as
    rejected, so they get only the trusted events, each with its preferred origin and the picks of
    that. In a Nordic file a rejected event keeps its time and its reason, with no place or picks.
    ``Catalog.write`` does none of this, and misstates some origin times in Nordic files.

    Parameters
    ----------
    catalog : obspy.Catalog
        It is not changed.
    path : str or path-like
    format : str
        One of ObsPy's names, such as ``"NORDIC"``. ``"HYPODDPHA"`` numbers the events from 1, as
        the dt.cc of :func:`relocate_catalog` does, and writes the stations to `path` plus ``.sta``.
    inventory : obspy.Inventory, optional
        For hypoDD's station file, which else has no elevations.

    Raises
    ------
    InputError
        If the format cannot hold the events.
    """
    format = format.upper()
    require_fitting_name(path, format, chosen=format != "QUAKEML")
    if format in _WHOLE:
        return _save(path, _by_obspy(catalog, format))
    kept = Catalog()
    for event in catalog:
        if trusted_origin(event):
            kept.append(_with_two_origins(event) if format == "CMTSOLUTION" else _reduced(event))
        elif format == "NORDIC" and (origin := best_origin(event)) and origin.time:
            kept.append(nordic.unlocated(event, origin))
    codes = {station_of(pick)[1] for event in kept for pick in event.picks}
    require_format(format, codes, tensors=all(event.focal_mechanisms for event in kept))
    if left_out := len(catalog) - len(kept):
        _log.warning(
            "%s cannot mark an origin as rejected, so %d event(s) are left out.", format, left_out
        )
    if format == "HYPODDPHA":
        stations = None if inventory is None else StationIndex(inventory)
        _save(hypodd_stations_path(path), "".join(hypodd.station_lines(catalog, stations)).encode())
        return _save(path, "".join(hypodd.phase_lines(catalog)).encode())
    for event in kept if format == "CNV" else ():  # its header has a field for a magnitude
        event.magnitudes = event.magnitudes or [Magnitude(mag=0.0)]
    content = _by_obspy(kept, format) if kept else b""
    if format == "NORDIC":
        times = [event.origins[0].time for event in kept]
        content = nordic.with_true_seconds(content.decode("latin-1"), times).encode("latin-1")
    return _save(path, content)


def hypodd_stations_path(path: str | os.PathLike[str]) -> str:
    """Name the station file that goes with a phase file."""
    return f"{os.fspath(path)}.sta"


def require_format(name: str, station_codes: Iterable[str] = (), tensors: bool = False) -> None:
    """Refuse a format that cannot hold located events, or the codes of their stations."""
    unfit = _UNFIT | (
        {} if tensors else {"CMTSOLUTION": "it needs a moment tensor for every event"}
    )
    offered = sorted(set(ENTRY_POINTS["event_write"]) - unfit.keys())
    if name not in offered:
        why = f": {unfit[name]}" if name in unfit else ""
        raise InputError(
            f"Cannot write a catalogue as {name}{why}. Choose from {', '.join(offered)}."
        )
    longest = _LONGEST_CODES.get(name, math.inf)
    if too_long := sorted(code for code in station_codes if len(code) > longest):
        raise InputError(
            f"{name} holds station codes of up to {longest} characters; {too_long[0]} has more. "
            "Choose another format, or exclude or rename such stations."
        )


def _reduced(event: Event) -> Event:
    """Give a copy with one origin, and with no pick that this does not use."""
    event = event.copy()
    pairs, origin = used_arrivals(event), best_origin(event)
    measured = {str(each.pick_id) for each in event.amplitudes} - {
        str(p.resource_id) for _, p in pairs
    }
    event.picks = [pick for _, pick in pairs] + [
        pick
        for pick in event.picks
        if str(pick.resource_id) in measured and (pick.phase_hint or "")[:1] not in ("P", "S")
    ]
    if origin is not None:
        origin.arrivals = [arrival for arrival, _ in pairs]
        event.origins, event.preferred_origin_id = [origin], origin.resource_id.id
    event.scope_resource_ids()
    return event


def _with_two_origins(event: Event) -> Event:
    """Give a copy with the preferred mechanism's centroid, and its start as the hypocentre."""
    event = event.copy()
    if (mechanism := event.preferred_focal_mechanism()) and mechanism.moment_tensor:
        by_id = {each.resource_id: each for each in event.origins}
        ids = mechanism.triggering_origin_id, mechanism.moment_tensor.derived_origin_id
        if ids[0] != ids[1] and all(each in by_id for each in ids):
            event.origins = [by_id[each] for each in ids]
            event.origins[0].origin_type, event.origins[1].origin_type = "hypocenter", "centroid"
            event.origins[0].depth = event.origins[0].depth or 0.0
    return event


def _by_obspy(catalog: Catalog, name: str) -> bytes:
    """Give a file's contents; some of ObsPy's writers take only a file name."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "No (body|surface) wave magnitude")
                catalog.write(f"{folder}/catalog", format=name)
        except OSError:
            raise
        except Exception as error:  # each writer has its own demands
            raise InputError(f"ObsPy cannot write these events as {name}: {error}") from error
        return next(Path(folder).iterdir()).read_bytes()  # some add an extension


def _save(path: str | os.PathLike[str], content: bytes) -> None:
    with atomic_write(path) as file:
        file.write(content)
