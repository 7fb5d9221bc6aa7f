"""``obspy-waveloc locate``."""

import argparse

from obspy.core.event import Origin

from ..files import atomic_write
from ..intake import DEFAULT_TOLERANCE_S
from ..io.inputs import read_stations, read_waveforms
from ..locator import METHODS, WaveformLocator
from .console import LOCATED, NOT_LOCATED, describe
from .options import add_solver_arguments, check_outputs, make_solver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("waveforms", nargs="+", metavar="WAVEFORMS", help="files or folders")
    add_solver_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="QuakeML file to write")
    parser.add_argument("--plot", metavar="FILE", help="summary figure to write (.png, .pdf, .svg)")
    parser.add_argument("--time", metavar="T", help="rough origin time (default: search it all)")
    parser.add_argument(
        "--time-tolerance",
        type=float,
        metavar="S",
        help=f"seconds the origin time may lie from --time (default: {DEFAULT_TOLERANCE_S:g})",
    )
    parser.add_argument("--method", choices=METHODS, default="robust", help="default: robust")


def run(options: argparse.Namespace) -> int:
    """Locate one event."""
    return exit_status(locate_and_report(options))


def exit_status(origin: Origin) -> int:
    """Give the exit status that an origin earns."""
    return NOT_LOCATED if origin.evaluation_status == "rejected" else LOCATED


def locate_and_report(options: argparse.Namespace) -> Origin:
    """Locate, print the result and write the files."""
    inputs = [*options.waveforms, options.inventory, options.model]
    check_outputs([options.output, options.plot], inputs)
    if options.plot:
        from ..plotting.canvas import figure_format  # matplotlib is slow to import

        figure_format(options.plot)
    solver, stream = make_solver(options), read_waveforms(options.waveforms)
    locator = WaveformLocator(solver, read_stations(options.inventory), method=options.method)
    location = locator.run(stream, time=options.time, time_tolerance=options.time_tolerance)
    origin = location.event.preferred_origin()
    print(describe(origin))
    if options.output:
        with atomic_write(options.output) as file:
            location.event.write(file, format="QUAKEML")
        print(f"{'Wrote':<10} {options.output}")
    if options.plot:
        location.plot(options.plot)
        print(f"{'Wrote':<10} {options.plot}")
    return origin
