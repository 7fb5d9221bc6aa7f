"""``obspy-waveloc centroid``."""

import argparse
from pathlib import Path

import obspy
from obspy.core.event import Origin

from ..errors import InputError
from ..io.catalogs import write_catalog
from ..io.files import read_with
from ..io.origins import best_origin
from ..io.times import as_time
from ..network.frames import LocalFrame
from .describing import describe, exit_status
from .options import (
    add_file_arguments,
    add_motion_argument,
    add_settings_arguments,
    add_tolerance_argument,
    check_outputs,
    frame_of,
    input_files,
    read_inventory,
    read_waveforms,
)
from .tensors import CENTROID_SETTINGS, add_tensor_arguments, make_centroid_locator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("waveforms", nargs="+", metavar="WAVEFORMS", help="files or folders")
    add_file_arguments(parser, needs_inventory=True)
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--event", metavar="FILE", help="an event file, whose origin is the start")
    start.add_argument(
        "--start",
        nargs=3,
        type=float,
        metavar=("LAT", "LON", "DEPTH_KM"),
        help="the start, with --time (default: locate it by its onsets)",
    )
    parser.add_argument("--time", metavar="T", help="origin time; with no start, a rough one")
    add_tolerance_argument(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="QuakeML file to write")
    parser.add_argument("--cmtsolution", metavar="FILE", help="CMTSOLUTION file to write")
    parser.add_argument("--plot", metavar="FILE", help="figure to write (.png, .pdf, .svg)")
    add_tensor_arguments(parser)
    add_motion_argument(parser)
    add_settings_arguments(parser, CENTROID_SETTINGS)


def run(options: argparse.Namespace) -> int:
    """Find one event's centroid and moment tensor."""
    inputs = [*options.waveforms, options.event, *input_files(options)]
    check_outputs(
        [(options.output, "QUAKEML"), (options.cmtsolution, "CMTSOLUTION")], inputs, [options.plot]
    )
    locator, initial = make_centroid_locator(options, read_inventory(options)), _start(options)
    stream = read_waveforms(options, initial.time if initial else options.time)
    result = locator.run(
        stream, initial=initial, time=options.time, time_tolerance=options.time_tolerance
    )
    origin = result.event.preferred_origin()
    print(describe(result.event, frame_of(options)))
    files = {options.output: "QUAKEML"}
    if origin.evaluation_status != "rejected":  # that format could not say so
        files[options.cmtsolution] = "CMTSOLUTION"
    for path in filter(None, files):
        write_catalog(obspy.Catalog([result.event]), path, files[path])
        print(f"{'Wrote':<10} {path}")
    if options.plot:
        result.plot(options.plot)
        print(f"{'Wrote':<10} {options.plot}")
    return exit_status(origin)


def _start(options: argparse.Namespace) -> Origin | None:
    if options.event:
        events = read_with(obspy.read_events, Path(options.event), "an event", "QuakeML")
        if len(events) != 1 or not events[0].origins:
            raise InputError(
                f"{options.event} must hold one event, with an origin; it has {len(events)}."
            )
        return best_origin(events[0])
    if options.start and not options.time:
        raise InputError("A start needs its origin time. Give --time too.")
    return options.start and LocalFrame(*options.start[:2]).origin(
        0, 0, options.start[2], as_time(options.time)
    )
