"""``obspy-waveloc invert``, and what ``scan`` shares with it."""

from collections.abc import Sequence
from typing import Any

from ..catalog.inverting import inverted
from ..execution.pools import Where
from ..io.formats.event_table import OF_MECHANISMS
from ..locator import WaveformLocator
from . import outputs
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    flags.add("CATALOG", "located events, as QuakeML or any file that ObsPy reads")
    flags.add("RECORDS", "the folder of events, or the records that were scanned")
    flags.add_file(needs_inventory=False)
    flags.add_result()
    flags.add_calibration(may_learn=True)
    flags.add("--station-terms FILE", "delays to apply where the calibration has none")
    flags.add_motion()
    flags.add_settings(
        ["band_hz", "phases", "exclude", "depth_km", "fixed_depth_km", "model_error"]
    )


def run(options: Options) -> int:
    outputs.check_results(
        options, [(options.save_calibration, "CSV")], [options.catalog, options.records]
    )
    locator = options.make_elastic_locator()
    with options.where() as where:
        return invert_and_write(locator, options.catalog, options, where)


def invert_and_write(
    locator: WaveformLocator,
    catalog: Any,
    options: Options,
    where: Where,
    others: Sequence[str | None] = (),
    columns: tuple[str, ...] = (),
) -> int:
    """Invert a catalogue, write what is asked for, and give the exit status.

    `others` are files that were written before, and `columns` those that the table has already.
    """
    with inverted(locator, catalog, options.records, where, options.save_calibration) as results:
        is_learned = not any(each.code == "too_few_to_calibrate" for each in results.diagnostics)
        others = [*others, options.save_calibration if is_learned else None]
        return outputs.write_results(results, options, others, locator, (*columns, *OF_MECHANISMS))
