"""``obspy-waveloc relocate``."""

from ..catalog.figures import plot_catalog
from ..io.catalogs import write_catalog
from ..templates.relocating import relocate_catalog
from . import outputs
from .console import LOCATED, NOT_LOCATED
from .flags import Flags
from .inputs import Options, read_catalog


def add_arguments(flags: Flags) -> None:
    flags.add("CATALOG", "the located events, as QuakeML")
    flags.add("RECORDS", "the folder of events, or the records that were scanned")
    flags.add_solver(needs_inventory=False)
    flags.add_run()
    flags.add(
        "--neighbours N",
        "nearest events to compare each with (default: 8)",
        type=int,
        default=8,
    )
    flags.add_numbers("--max-separation-km KM", "of a pair (default: 5)", default=5.0)
    flags.add_numbers("--time-tolerance S", "of the catalogue's times (default: 1)", default=1.0)
    flags.add("--dt-cc FILE", "differential times to write, for hypoDD")
    flags.add_settings()


def run(options: Options) -> int:
    files = [*outputs.catalog_files(options), (options.dt_cc, "dt.cc")]
    outputs.check_outputs(options, files, [options.catalog], [options.plot])
    outputs.check_format(options)
    before = read_catalog(options.catalog)
    with options.where() as where:
        after = relocate_catalog(
            options.make_locator(),
            before,
            options.records,
            neighbours=options.neighbours,
            max_separation_km=options.max_separation_km,
            time_tolerance=options.time_tolerance,
            dt_cc=options.dt_cc,
            **where._asdict(),
        )
    print(after.comments[0].text)
    write_catalog(after, options.output, options.format, inventory=options.network)
    pairs = zip(before, after, strict=True)
    moved = [(old, new) for old, new in pairs if len(new.origins) > len(old.origins)]
    figure = options.plot if moved else None
    if figure:
        plot_catalog([new for _, new in moved], figure, before=[old for old, _ in moved])
    outputs.wrote(*(name for name, _ in files), figure)
    return LOCATED if moved else NOT_LOCATED
