"""``obspy-waveloc relocate``."""

import argparse
from pathlib import Path

import obspy

from ..catalog.figures import plot_catalog
from ..hypocentre.locator import WaveformLocator
from ..io.catalogs import write_catalog
from ..io.files import read_with
from ..templates.relocating import relocate_catalog
from .console import LOCATED, NOT_LOCATED
from .many import add_run_arguments, catalog_files, check_format, executor_of, run_folder_of
from .options import (
    add_settings_arguments,
    add_solver_arguments,
    check_outputs,
    input_files,
    make_settings,
    make_solver,
    read_inventory,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("catalog", metavar="CATALOG", help="the located events, as QuakeML")
    parser.add_argument(
        "records", metavar="RECORDS", help="the folder of events, or the records that were scanned"
    )
    add_solver_arguments(parser, needs_inventory=False)
    add_run_arguments(parser)
    parser.add_argument(
        "--neighbours",
        type=int,
        default=8,
        metavar="N",
        help="nearest events to compare each with (default: 8)",
    )
    parser.add_argument(
        "--max-separation-km", type=float, default=5.0, metavar="KM", help="of a pair (default: 5)"
    )
    parser.add_argument(
        "--time-tolerance",
        type=float,
        default=1.0,
        metavar="S",
        help="of the catalogue's times (default: 1)",
    )
    parser.add_argument("--dt-cc", metavar="FILE", help="differential times to write, for hypoDD")
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Sharpen a catalogue by the likeness of its waveforms."""
    outputs = [*catalog_files(options), (options.dt_cc, "dt.cc")]
    check_outputs(outputs, [options.catalog, *input_files(options)], [options.plot])
    inventory = read_inventory(options)
    check_format(options, inventory)
    before = read_with(obspy.read_events, Path(options.catalog), "events", "QuakeML")
    with executor_of(options) as executor:
        after = relocate_catalog(
            WaveformLocator(make_solver(options), inventory, settings=make_settings(options)),
            before,
            options.records,
            neighbours=options.neighbours,
            max_separation_km=options.max_separation_km,
            time_tolerance=options.time_tolerance,
            dt_cc=options.dt_cc,
            run_folder=run_folder_of(options),
            workers=options.workers,
            executor=executor,
        )
    print(after.comments[0].text)
    write_catalog(after, options.output, options.format, inventory=inventory)
    moved = [
        pair
        for pair in zip(before, after, strict=True)
        if len(pair[1].origins) > len(pair[0].origins)
    ]
    figure = options.plot if moved else None
    if figure:
        plot_catalog([new for _, new in moved], figure, before=[old for old, _ in moved])
    print("Wrote", ", ".join(filter(None, [*(name for name, _ in outputs), figure])))
    return LOCATED if moved else NOT_LOCATED
