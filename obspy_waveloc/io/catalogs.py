"""Catalogues in the formats of other programs."""

import logging
import math
import os
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from obspy import Catalog, Inventory
from obspy.core.event import Event, Magnitude, ResourceIdentifier, SourceTimeFunction
from obspy.core.util.base import ENTRY_POINTS

from ..arguments import checked
from ..errors import InputError
from ..models.tensors import moment_magnitude, usual_duration_s
from ..network.stations import StationIndex
from .arrivals import station_of
from .files import PathName, require_fitting_name, write_file
from .formats import hypodd, nordic, velest
from .mechanisms import best_mechanism, has_rejected_moment, stated_tensor
from .origins import best_magnitude, best_origin, is_rejected, trusted_origin, used_arrivals

_log = logging.getLogger(__name__)
_WHOLE = "QUAKEML", "SCML", "SC3ML", "JSON"  # these can mark an origin as rejected, or as preferred
_UNFIT = {
    "SCARDEC": "it needs a source time function",
    "NLLOC_OBS": "it holds one event's picks",
    "SHAPEFILE": "it is several files",
}
_NORDIC_MAGNITUDES = 6
_LONGEST_CODES = {"CNV": 4, "NORDIC": 5, "HYPODDPHA": 7}  # of a station


@checked
def write_catalog(
    catalog: Catalog,
    path: PathName,
    format: str = "QUAKEML",
    *,
    inventory: Inventory | None = None,
) -> None:
    """Write a catalogue atomically, as the program that reads the format expects it.

    QuakeML, SeisComP's XML and JSON hold everything. The other formats cannot mark an origin as
    rejected, so they get only the trusted events, each with its preferred origin and the picks of
    that. In a Nordic file a rejected event keeps its time and its reason, with no place or picks.
    Nor do they get a rejected magnitude or mechanism, and CMTSOLUTION leaves out an event that
    has one as its tensor or Mw. A warning counts the amplitudes, magnitudes and mechanisms that
    are dropped.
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
        return write_file(path, _by_obspy(catalog, format))
    if format == "CMTSOLUTION":
        return write_file(path, _cmtsolution(catalog))
    kept, tensors = Catalog(), []
    for event in catalog:
        if trusted_origin(event):
            kept.append(_reduced(event))
        elif format == "NORDIC" and (origin := best_origin(event)) and origin.time:
            kept.append(nordic.unlocated(event, origin))
        else:
            continue
        if format == "NORDIC":
            nordic.with_fault_planes(kept[-1])
            tensors.append(_take_tensors(kept[-1], event))
            nordic.with_moment_magnitudes(kept[-1])
            nordic.with_amplitude_picks(kept[-1])
            nordic.with_weight_classes(kept[-1])
    codes = {station_of(pick)[1] for event in kept for pick in event.picks}
    require_format(format, codes)
    _warn_of_losses(catalog, len(kept), format)
    if format == "HYPODDPHA":
        stations = None if inventory is None else StationIndex(inventory)
        write_file(hypodd_stations_path(path), "".join(hypodd.station_lines(catalog, stations)))
        return write_file(path, "".join(hypodd.phase_lines(catalog)))
    if format == "CNV":
        return write_file(path, "".join(chain.from_iterable(map(velest.phase_lines, kept))))
    content = _by_obspy(kept, format) if kept else b""
    if format == "NORDIC":
        text = nordic.with_true_origins(content.decode("latin-1"), [e.origins[0] for e in kept])
        content = nordic.with_sizes(text, kept, tensors).encode("latin-1")
    return write_file(path, content)


def hypodd_stations_path(path: PathName) -> str:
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


def _take_tensors(copy: Event, event: Event) -> list[str]:
    """Take a copy's tensors from ObsPy's Nordic writer, and give their lines."""
    lines = []
    for mechanism in copy.focal_mechanisms:
        if mechanism.moment_tensor and not has_rejected_moment(event, mechanism):
            lines += nordic.tensor_lines(event, mechanism.moment_tensor)
        mechanism.moment_tensor = None
    return lines


def _warn_of_losses(catalog: Catalog, written: int, format: str) -> None:
    if left_out := len(catalog) - written:
        result = "an origin, a mechanism or Mw" if format == "CMTSOLUTION" else "an origin"
        _log.warning(
            "%s cannot mark %s as rejected, so %d event(s) are left out.", format, result, left_out
        )
    if lost := _lost_sizes([each for each in catalog if trusted_origin(each)], format):
        _log.warning("%s cannot hold these, so they are dropped: %s.", format, ", ".join(lost))


def _lost_sizes(events: list[Event], format: str) -> list[str]:
    """Count what some events say of their sizes that a format has no place for."""
    nordic, tensors = format == "NORDIC", format in ("NORDIC", "CMTSOLUTION")
    counts = Counter[str]()
    for event in events:
        sizes = _trusted(event.magnitudes)
        mechanisms = _trusted(event.focal_mechanisms)
        on_lines = [a for a in event.amplitudes if a.pick_id or (a.type == "AML" and a.time_window)]
        counts["amplitudes"] += len(event.amplitudes) - nordic * len(on_lines)
        counts["station magnitudes"] += len(event.station_magnitudes)
        counts["further magnitudes"] += len(sizes[_NORDIC_MAGNITUDES if nordic else 1 :])
        counts["errors of magnitudes"] += sum(
            bool(m.mag_errors and m.mag_errors.uncertainty) for m in sizes
        )
        counts["mechanisms and moment tensors"] += 0 if tensors else len(mechanisms)
        counts["rejected magnitudes and mechanisms"] += len(
            event.magnitudes + event.focal_mechanisms
        ) - len(sizes + mechanisms)
    return [f"{name} ({count})" for name, count in counts.items() if count]


def _trusted(results: list[Any]) -> list[Any]:
    return [each for each in results if not is_rejected(each)]


def _reduced(event: Event) -> Event:
    """Give a copy with one origin, no pick that this does not use, and no rejected size."""
    event = event.copy()
    event.magnitudes, event.focal_mechanisms = map(
        _trusted, (event.magnitudes, event.focal_mechanisms)
    )
    if best := best_magnitude(event):  # some writers take the first
        event.magnitudes.sort(key=lambda each: each is not best)
    event.preferred_magnitude_id = best and best.resource_id.id
    pairs = used_arrivals(event)
    origin = best_origin(event)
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
        event.origins = [origin]
        event.preferred_origin_id = origin.resource_id.id
    event.scope_resource_ids()
    return event


def _cmtsolution(catalog: Catalog) -> bytes:
    """Give the contents of a file of the events whose origin, mechanism and Mw are all trusted."""
    kept = Catalog()
    for event in filter(trusted_origin, catalog):
        mechanism = best_mechanism(event)
        if not (mechanism and (is_rejected(mechanism) or has_rejected_moment(event, mechanism))):
            kept.append(_as_centroid(event))
    _warn_of_losses(catalog, len(kept), "CMTSOLUTION")
    return _by_obspy(kept, "CMTSOLUTION") if kept else b""


def _as_centroid(event: Event) -> Event:
    """Give a copy with the best mechanism, its own origin as the centroid, and its start."""
    event = event.copy()
    mechanism = best_mechanism(event)
    tensor_nm = stated_tensor(mechanism) if mechanism else None
    if mechanism is None or tensor_nm is None:
        raise InputError(
            "Cannot write a catalogue as CMTSOLUTION: it needs a moment tensor for every event, "
            f"and {event.resource_id} has none. QUAKEML and NORDIC hold nodal planes alone."
        )
    moment = mechanism.moment_tensor
    trusted = {str(each.resource_id): each for each in _trusted(event.origins)}
    centroid = trusted.get(str(moment.derived_origin_id)) or best_origin(event)
    assert centroid is not None
    start = trusted.get(str(mechanism.triggering_origin_id), centroid).copy()
    start.resource_id = ResourceIdentifier()
    start.origin_type = "hypocenter"
    start.depth = start.depth or 0.0
    centroid.origin_type = "centroid"
    event.origins = [start, centroid]
    moment.derived_origin_id = centroid.resource_id.id
    if not moment.source_time_function:  # ObsPy would write 2 s, whatever the magnitude
        duration_s = usual_duration_s(float(moment_magnitude(tensor_nm)))
        moment.source_time_function = SourceTimeFunction(type="triangle", duration=duration_s)
    event.focal_mechanisms = [mechanism]
    event.magnitudes = _trusted(event.magnitudes)
    event.scope_resource_ids()
    # ObsPy would copy Mw into the fields of mb and Ms, where 0 stands for none.
    known = {(each.magnitude_type or "").upper() for each in event.magnitudes}
    event.magnitudes += [
        Magnitude(mag=0.0, magnitude_type=k) for k in ("Mb", "MS") if k.upper() not in known
    ]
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
