"""``obspy-waveloc match``, and what ``scan`` shares with it."""

import argparse
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import obspy
from obspy import Catalog, Inventory

from ..hypocentre.locator import WaveformLocator
from ..io.canvas import drawn
from ..io.files import read_with
from ..io.formats.event_table import OF_MATCHES
from ..scan.constants import FALSE_PER_DAY
from ..templates.figure import plot_family
from ..templates.matching import matched
from .magnitudes import add_magnitude_arguments, make_scale
from .many import add_run_arguments, check_format, executor_of, run_folder_of
from .options import (
    add_settings_arguments,
    add_solver_arguments,
    add_terms_argument,
    check_outputs,
    input_files,
    make_locator,
    read_inventory,
)
from .results import add_result_arguments, result_figures, result_files, write_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "catalog", metavar="CATALOG", help="located events, as QuakeML or any file that ObsPy reads"
    )
    add_search_arguments(parser)
    parser.add_argument(
        "--template-records", metavar="RECORDS", help="those of the given events, if elsewhere"
    )
    add_run_arguments(parser)
    add_result_arguments(parser)
    add_family_argument(parser)
    parser.add_argument(
        "--family", metavar="NAME", help="the template to draw (default: that with most matches)"
    )
    add_terms_argument(parser)
    add_magnitude_arguments(parser)
    add_settings_arguments(parser)


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the continuous records, the network, the span and the rate of false events."""
    parser.add_argument(
        "records", metavar="RECORDS", help="a file, a folder of files, or an SDS archive"
    )
    add_solver_arguments(parser, needs_inventory=True)
    parser.add_argument("--starttime", metavar="T", help="default: the records' start")
    parser.add_argument("--endtime", metavar="T", help="default: their end")
    parser.add_argument(
        "--false-per-day",
        type=float,
        default=FALSE_PER_DAY,
        metavar="RATE",
        help=f"events that chance may give (default: {FALSE_PER_DAY:g})",
    )


def add_family_argument(parser: argparse.ArgumentParser) -> None:
    """Add the figure of a family."""
    parser.add_argument("--plot-family", metavar="FILE", help="figure of a template's matches")


def run(options: argparse.Namespace) -> int:
    """Find the events that resemble those of a catalogue."""
    inputs = [options.catalog, options.records, options.template_records, *input_files(options)]
    check_outputs(result_files(options), inputs, [*result_figures(options), options.plot_family])
    inventory = read_inventory(options)
    check_format(options, inventory)
    given = read_with(obspy.read_events, Path(options.catalog), "events", "QuakeML")
    locator = make_locator(options, inventory)
    with executor_of(options) as executor:
        return match_and_write(locator, given, inventory, options, executor, [], {})


def match_and_write(
    locator: WaveformLocator,
    given: Catalog,
    inventory: Inventory | None,
    options: argparse.Namespace,
    executor: Any,
    others: Sequence[str | None],
    wiggles: Mapping[str, Any],
) -> int:
    """Search with some events as templates, write what is asked for, and give the exit status."""
    theirs, figure = getattr(options, "template_records", None), options.plot_family
    choices = (options.starttime, options.endtime), options.false_per_day, make_scale(options)
    where = run_folder_of(options), options.workers, executor
    with matched(locator, given, options.records, theirs, *choices, *where, wiggles) as results:
        if figure:
            choice = {"template": getattr(options, "family", None), "template_records": theirs}
            figure = drawn(
                figure, partial(plot_family, results.catalog(), options.records, **choice)
            )
        return write_results(results, inventory, options, [*others, figure], locator, OF_MATCHES)
