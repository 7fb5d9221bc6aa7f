"""``obspy-waveloc centroid``."""

import obspy
from obspy.core.event import Origin

from ..errors import InputError
from ..io.catalogs import write_catalog
from ..io.origins import best_origin
from ..io.times import as_time
from ..network.frames import LocalFrame
from . import outputs
from .flags import Flags
from .inputs import CENTROID_SETTINGS, Options, read_catalog


def add_arguments(flags: Flags) -> None:
    flags.add("WAVEFORMS", "files or folders", nargs="+")
    flags.add_file(needs_inventory=True)
    start = flags.either()
    start.add("--event FILE", "an event file, whose origin is the start")
    start.add_numbers(
        "--start LAT LON DEPTH_KM",
        "the start, with --time (default: locate it by its onsets)",
    )
    flags.add("--time T", "origin time; with no start, a rough one")
    flags.add_tolerance()
    flags.add("-o --output FILE", "QuakeML file to write")
    flags.add("--cmtsolution FILE", "CMTSOLUTION file to write")
    flags.add("--plot FILE", "figure to write (.png, .pdf, .svg)")
    flags.add_tensor()
    flags.add_motion()
    flags.add_settings(CENTROID_SETTINGS)


def run(options: Options) -> int:
    asked = [(options.output, "QUAKEML"), (options.cmtsolution, "CMTSOLUTION")]
    outputs.check_outputs(options, asked, [*options.waveforms, options.event], [options.plot])
    locator = options.make_centroid_locator()
    initial = _start(options)
    stream = options.read_waveforms(initial.time if initial else options.time)
    result = locator.run(
        stream, initial=initial, time=options.time, time_tolerance=options.time_tolerance
    )
    origin = result.event.preferred_origin()
    print(outputs.describe(result.event, options.make_frame()))
    files = {options.output: "QUAKEML"}
    if origin.evaluation_status != "rejected":  # that format could not say so
        files[options.cmtsolution] = "CMTSOLUTION"
    for path in filter(None, files):
        write_catalog(obspy.Catalog([result.event]), path, files[path])
    if options.plot:
        result.plot(options.plot)
    outputs.wrote_each(*files, options.plot)
    return outputs.exit_status(origin)


def _start(options: Options) -> Origin | None:
    if options.event:
        events = read_catalog(options.event, "an event")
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
