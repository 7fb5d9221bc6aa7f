"""Stations from files: the choice of reader."""

import logging
from pathlib import Path

import obspy

from ..arguments import checked
from ..errors import InputError
from ..network.frames import LocalFrame
from .files import MAX_TEXT_BYTES, PathName, read_with
from .formats import hypodd, hypoinverse, nonlinloc, pyrocko, real, seisan, station_table, velest
from .lines import Document
from .station_rows import COLUMNS_CURE

_log = logging.getLogger(__name__)
_NAMED = 5  # stations in one note
# Each is asked in turn whether a file is its own, so those with the plainest marks come first.
FORMATS = {
    "NonLinLoc's GTSRCE or LOCSRCE lines": nonlinloc,
    "VELEST": velest,
    "SEISAN's STATION0.HYP": seisan,
    "HYPOINVERSE": hypoinverse,
    "Pyrocko": pyrocko,
    "REAL": real,
    "a table with a header, such as QuakeMigrate's": station_table,
    "hypoDD or GrowClust": hypodd,
}


@checked
def read_stations(
    path: PathName, *, frame: LocalFrame | None = None, columns: str | None = None
) -> obspy.Inventory:
    """Read stations, recognising the format by the file's content.

    It may be StationXML or another format that ObsPy reads; a list of VELEST, HYPOINVERSE, SEISAN,
    NonLinLoc, hypoDD, GrowClust, REAL, Pyrocko or QuakeMigrate; or a table. A table has the columns
    ``station``, ``latitude``, ``longitude`` and ``elevation_m`` (of the ground), and may have
    ``network`` and ``depth_m`` (of the sensor below the ground).

    Parameters
    ----------
    path : str or path-like
    frame : LocalFrame, optional
        The frame of a table that has ``x_m`` (east) and ``y_m`` (north) in place of degrees.
    columns : str, optional
        A header for a table that has none, or an unclear one, such as
        ``"longitude latitude elevation_km station"``.

    Returns
    -------
    obspy.Inventory

    Raises
    ------
    InputError
        If the file cannot be read, or leaves a unit or the order of its columns open.
    """
    document = Document(Path(path), frame, columns)
    name, inventory = _read(document)
    stations = [(network.code, station) for network in inventory for station in network]
    if stations:
        network, first = stations[0]
        _log.info(
            "Read %s as %s: %d stations; the first is %s at %.5f°, %.5f° and %.0f m.",
            *(path, name, len(stations), f"{network}.{first.code}".lstrip(".")),
            *(first.latitude, first.longitude, first.elevation),
        )
    for note, named in document.noted.items():
        codes = list(dict.fromkeys(named))
        more = f" and {len(codes) - _NAMED} more" * (len(codes) > _NAMED)
        document.notes.append(note.format(", ".join(codes[:_NAMED]) + more))
    for note in document.notes:
        _log.warning("%s: %s", path, note)
    return inventory


def _read(document: Document) -> tuple[str, obspy.Inventory]:
    """Give the name of a file's format, and its stations."""
    path = document.path
    if document.columns:
        return "a table with the given columns", station_table.read_stations(document)
    try:
        return "an inventory", read_with(obspy.read_inventory, path, "stations", "StationXML")
    except InputError:
        if not path.is_file() or path.stat().st_size > MAX_TEXT_BYTES or b"<" in document.head(9):
            raise
    for name, module in FORMATS.items():
        if module.holds_stations(document):
            return name, module.read_stations(document)
    raise InputError(
        f"{path} is in no known format. These are read: StationXML and what else ObsPy reads; "
        f"{'; '.join(FORMATS)}. If it is a table, name its columns {COLUMNS_CURE}, like "
        "'network station latitude longitude elevation_m'."
    )
