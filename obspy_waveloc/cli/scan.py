"""``obspy-waveloc scan``."""

import argparse

from ..hypocentre.locator import WaveformLocator
from ..scan.scanning import FALSE_PER_DAY, scanned
from .magnitudes import add_magnitude_arguments, make_scale
from .many import add_run_arguments, check_format, executor_of, run_folder_of
from .options import (
    add_settings_arguments,
    add_solver_arguments,
    add_terms_argument,
    check_outputs,
    input_files,
    make_settings,
    make_solver,
    read_inventory,
    read_terms,
)
from .results import add_result_arguments, result_figures, result_files, write_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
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
    add_run_arguments(parser)
    add_result_arguments(parser)
    parser.add_argument("--plot-detections", metavar="FILE", help="figure of the detection trace")
    add_terms_argument(parser)
    add_magnitude_arguments(parser)
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Find and locate the events in continuous records."""
    figures = [*result_figures(options), options.plot_detections]
    check_outputs(
        result_files(options),
        [options.records, *input_files(options)],
        figures,
    )
    inventory = read_inventory(options)
    check_format(options, inventory)
    locator = WaveformLocator(
        make_solver(options),
        inventory,
        settings=make_settings(options),
        station_terms=read_terms(options),
    )
    choices = (options.starttime, options.endtime), options.false_per_day, make_scale(options)
    with (
        executor_of(options) as executor,
        scanned(
            locator, options.records, *choices, run_folder_of(options), options.workers, executor
        ) as scan,
    ):
        if options.plot_detections:
            scan.plot(options.plot_detections)
        return write_results(scan.run, inventory, options, [options.plot_detections])
