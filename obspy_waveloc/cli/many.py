"""What the commands for many events share."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from obspy import Inventory

from ..errors import InputError
from ..io.catalogs import hypodd_stations_path, require_format
from ..io.matching import is_excluded
from ..network.stations import StationIndex
from .options import Output, make_settings


def add_event_list_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the events, and their records."""
    parser.add_argument(
        "events",
        metavar="EVENTS",
        help="a folder with one sub-folder or file an event; or rough times, as QuakeML or CSV",
    )
    parser.add_argument(
        "--archive", metavar="FOLDER", help="the records for rough times: a file, or any tree"
    )


def require_outside_events(options: argparse.Namespace) -> None:
    """Refuse a run folder within the folder of events."""
    if Path(options.events).resolve() in run_folder_of(options).resolve().parents:
        raise InputError(
            "The output would be taken for an event. Put it outside the events' folder."
        )


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the outputs, and where the work is done."""
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="catalogue to write")
    parser.add_argument(
        "--format",
        default="QUAKEML",
        type=str.upper,
        help="such as NORDIC, HYPODDPHA or SCML (default: QUAKEML)",
    )
    parser.add_argument("--plot", metavar="FILE", help="figure of the map and sections")
    add_worker_arguments(parser)


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    """Add where the work is done and saved."""
    parser.add_argument(
        "--run-folder", metavar="FOLDER", help="for saved results (default: OUTPUT.run)"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to run on")


def run_folder_of(options: argparse.Namespace) -> Path:
    """Give the folder of saved results."""
    return Path(options.run_folder or f"{options.output}.run")


@contextmanager
def executor_of(options: argparse.Namespace) -> Iterator[Any]:
    """Connect to the Dask scheduler, if one is named."""
    if not options.scheduler:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs the extra "dask": pip install ".[dask]".') from None
    try:
        client = Client(options.scheduler, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {options.scheduler}: {error}") from error
    with client:
        yield client


def check_format(
    options: argparse.Namespace, inventory: Inventory | None, tensors: bool = False
) -> None:
    """Refuse, before any work, a format that cannot hold the events."""
    excluded = make_settings(options).exclude
    channels = StationIndex(inventory).channels(None) if inventory else []
    require_format(
        options.format, {each[1] for each in channels if not is_excluded(each, excluded)}, tensors
    )


def catalog_files(options: argparse.Namespace) -> list[Output]:
    """Name the files that hold the catalogue."""
    stations = hypodd_stations_path(options.output) if options.format == "HYPODDPHA" else None
    by_default = options.format if options.format == "QUAKEML" else None
    return [(options.output, by_default), (stations, "hypoDD's stations")]
