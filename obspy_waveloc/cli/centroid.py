"""``obspy-waveloc centroid``."""

import argparse

import obspy
from obspy.core.event import Origin

from ..errors import InputError
from ..io.catalogs import write_catalog
from ..io.origins import best_origin
from ..io.times import as_time
from ..network.frames import LocalFrame
from . import flags, inputs, outputs
from .describing import describe, exit_status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add(parser, "WAVEFORMS", "files or folders", nargs="+")
    flags.add_file(parser, needs_inventory=True)
    start = parser.add_mutually_exclusive_group()
    flags.add(start, "--event FILE", "an event file, whose origin is the start")
    flags.add_numbers(
        start,
        "--start LAT LON DEPTH_KM",
        "the start, with --time (default: locate it by its onsets)",
    )
    flags.add(parser, "--time T", "origin time; with no start, a rough one")
    flags.add_tolerance(parser)
    flags.add(parser, "-o --output FILE", "QuakeML file to write")
    flags.add(parser, "--cmtsolution FILE", "CMTSOLUTION file to write")
    flags.add(parser, "--plot FILE", "figure to write (.png, .pdf, .svg)")
    flags.add_tensor(parser)
    flags.add_motion(parser)
    flags.add_settings(parser, inputs.CENTROID_SETTINGS)


def run(options: argparse.Namespace) -> int:
    """Find one event's centroid and moment tensor."""
    asked = [(options.output, "QUAKEML"), (options.cmtsolution, "CMTSOLUTION")]
    outputs.check_outputs(options, asked, [*options.waveforms, options.event], [options.plot])
    locator = inputs.make_centroid_locator(options, inputs.read_inventory(options))
    initial = _start(options)
    stream = inputs.read_waveforms(options, initial.time if initial else options.time)
    result = locator.run(
        stream, initial=initial, time=options.time, time_tolerance=options.time_tolerance
    )
    origin = result.event.preferred_origin()
    print(describe(result.event, inputs.frame_of(options)))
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
        events = inputs.read_catalog(options.event, "an event")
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
