"""``obspy-waveloc match``, and what ``scan`` shares with it."""

import argparse
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from obspy import Catalog, Inventory

from ..execution.pools import Where
from ..hypocentre.locator import WaveformLocator
from ..io.canvas import drawn
from ..io.formats.event_table import OF_MATCHES
from ..templates.figure import plot_family
from ..templates.matching import matched
from . import flags, inputs, outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add(parser, "CATALOG", "located events, as QuakeML or any file that ObsPy reads")
    flags.add_search(parser)
    flags.add(parser, "--template-records RECORDS", "those of the given events, if elsewhere")
    flags.add_run(parser)
    flags.add_result(parser)
    flags.add_family(parser)
    flags.add(parser, "--family NAME", "the template to draw (default: that with most matches)")
    flags.add_terms(parser)
    flags.add_magnitude(parser)
    flags.add_settings(parser)


def run(options: argparse.Namespace) -> int:
    """Find the events that resemble those of a catalogue."""
    read = [options.catalog, options.records, options.template_records]
    figures = [*outputs.result_figures(options), options.plot_family]
    outputs.check_outputs(options, outputs.result_files(options), read, figures)
    inventory = inputs.read_inventory(options)
    outputs.check_format(options, inventory)
    given = inputs.read_catalog(options.catalog)
    locator = inputs.make_locator(options, inventory)
    with inputs.where_of(options) as where:
        return match_and_write(locator, given, inventory, options, where, [], {})


def match_and_write(
    locator: WaveformLocator,
    given: Catalog,
    inventory: Inventory | None,
    options: argparse.Namespace,
    where: Where,
    others: Sequence[str | None],
    wiggles: Mapping[str, Any],
) -> int:
    """Search with some events as templates, write what is asked for, and give the exit status."""
    theirs, figure = getattr(options, "template_records", None), options.plot_family
    scale = inputs.make_scale(options)
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with matched(locator, given, options.records, theirs, *choices, where, wiggles) as results:
        if figure:
            choice = {"template": getattr(options, "family", None), "template_records": theirs}
            draw = partial(plot_family, results.catalog(), options.records, **choice)
            others = [*others, drawn(figure, draw)]
        return outputs.write_results(results, inventory, options, others, locator, OF_MATCHES)
