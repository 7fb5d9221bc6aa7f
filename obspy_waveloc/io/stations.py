"""Stations from files: the choice of reader."""

import os
from pathlib import Path

import obspy

from ..errors import InputError
from .files import MAX_TEXT_BYTES, read_with
from .formats import station_table


def read_stations(path: str | os.PathLike[str]) -> obspy.Inventory:
    """Read stations from StationXML, another format that ObsPy reads, or a table.

    A table has the columns ``station``, ``latitude``, ``longitude`` and ``elevation_m`` (of the
    ground), and may have ``network`` and ``depth_m`` (of the sensor below the ground).

    Parameters
    ----------
    path : str or path-like

    Returns
    -------
    obspy.Inventory
    """
    path = Path(path)
    try:
        return read_with(obspy.read_inventory, path, "stations", "StationXML, a CSV table")
    except InputError:
        if (
            not path.is_file()
            or path.stat().st_size > MAX_TEXT_BYTES
            or b"<" in path.read_bytes()[:9]
        ):
            raise
    return station_table.read_stations(path)
