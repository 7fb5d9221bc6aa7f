"""What the commands for many events share."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from obspy import Catalog
from obspy.core.util.base import ENTRY_POINTS

from ..errors import InputError
from ..io.files import atomic_write


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the outputs, and where the work is done."""
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="catalogue to write")
    parser.add_argument(
        "--format",
        default="QUAKEML",
        type=str.upper,
        help="any that ObsPy writes (default: QUAKEML)",
    )
    parser.add_argument("--plot", metavar="FILE", help="figure of the map and sections")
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


def check_format(options: argparse.Namespace) -> None:
    """Refuse, before any work, a format that ObsPy does not write as one file."""
    known = sorted(set(ENTRY_POINTS["event_write"]) - {"SHAPEFILE", "NLLOC_OBS"})
    if options.format not in known:
        raise InputError(
            f"Cannot write a catalogue as {options.format}. Choose from {', '.join(known)}."
        )


def write_catalog(catalog: Catalog, options: argparse.Namespace) -> None:
    """Write a catalogue atomically; some of ObsPy's writers take only a file name."""
    with tempfile.TemporaryDirectory() as folder, atomic_write(options.output) as file:
        try:
            catalog.write(f"{folder}/catalog", format=options.format)
        except OSError:
            raise
        except Exception as error:  # each writer has its own demands
            raise InputError(
                f"ObsPy cannot write these events as {options.format}: {error}"
            ) from error
        file.write(Path(folder, "catalog").read_bytes())
