"""``obspy-waveloc relocate``."""

import argparse

from ..catalog.figures import plot_catalog
from ..io.catalogs import write_catalog
from ..templates.relocating import relocate_catalog
from . import flags, inputs, outputs
from .console import LOCATED, NOT_LOCATED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add(parser, "CATALOG", "the located events, as QuakeML")
    flags.add(parser, "RECORDS", "the folder of events, or the records that were scanned")
    flags.add_solver(parser, needs_inventory=False)
    flags.add_run(parser)
    flags.add(
        parser,
        "--neighbours N",
        "nearest events to compare each with (default: 8)",
        type=int,
        default=8,
    )
    flags.add_numbers(parser, "--max-separation-km KM", "of a pair (default: 5)", default=5.0)
    flags.add_numbers(
        parser, "--time-tolerance S", "of the catalogue's times (default: 1)", default=1.0
    )
    flags.add(parser, "--dt-cc FILE", "differential times to write, for hypoDD")
    flags.add_settings(parser)
    parser.set_defaults(station_terms=None)  # they cancel in differential times


def run(options: argparse.Namespace) -> int:
    """Sharpen a catalogue by the likeness of its waveforms."""
    files = [*outputs.catalog_files(options), (options.dt_cc, "dt.cc")]
    outputs.check_outputs(options, files, [options.catalog], [options.plot])
    inventory = inputs.read_inventory(options)
    outputs.check_format(options, inventory)
    before = inputs.read_catalog(options.catalog)
    with inputs.where_of(options) as where:
        after = relocate_catalog(
            inputs.make_locator(options, inventory),
            before,
            options.records,
            neighbours=options.neighbours,
            max_separation_km=options.max_separation_km,
            time_tolerance=options.time_tolerance,
            dt_cc=options.dt_cc,
            **where._asdict(),
        )
    print(after.comments[0].text)
    write_catalog(after, options.output, options.format, inventory=inventory)
    pairs = zip(before, after, strict=True)
    moved = [(old, new) for old, new in pairs if len(new.origins) > len(old.origins)]
    figure = options.plot if moved else None
    if figure:
        plot_catalog([new for _, new in moved], figure, before=[old for old, _ in moved])
    print("Wrote", ", ".join(filter(None, [*(name for name, _ in files), figure])))
    return LOCATED if moved else NOT_LOCATED
