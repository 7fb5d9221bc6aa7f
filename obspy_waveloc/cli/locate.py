"""``obspy-waveloc locate``."""

import argparse

from ..errors import DivergenceError
from ..hypocentre.locator import WaveformLocator
from ..hypocentre.stream_to_event import METHODS
from ..io.files import atomic_write
from ..io.formats.quakeml import add_comments
from ..magnitude.event_figure import plot_size
from ..magnitude.local import measure_magnitude
from ..network.frames import LocalFrame
from ..network.stations import StationIndex
from .describing import describe, exit_status, in_frame_words
from .magnitudes import add_magnitude_arguments, make_scale
from .options import (
    add_event_arguments,
    add_terms_argument,
    check_outputs,
    frame_of,
    input_files,
    make_settings,
    make_solver,
    read_inventory,
    read_picks,
    read_terms,
    read_waveforms,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_event_arguments(parser)
    add_terms_argument(parser)
    add_magnitude_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="QuakeML file to write")
    parser.add_argument("--plot", metavar="FILE", help="summary figure to write (.png, .pdf, .svg)")
    parser.add_argument(
        "--plot-amplitudes", metavar="FILE", help="figure of the magnitude to write"
    )
    parser.add_argument("--method", choices=METHODS, default="robust", help="default: robust")
    parser.add_argument(
        "--start",
        nargs=3,
        type=float,
        metavar=("LAT", "LON", "DEPTH_KM"),
        help="where the paper's methods start; a mere hint to robust",
    )


def run(options: argparse.Namespace) -> int:
    """Locate one event."""
    check_outputs(
        [(options.output, "QUAKEML")],
        [*options.waveforms, *input_files(options)],
        [options.plot, options.plot_amplitudes],
    )
    options.magnitude |= bool(options.plot_amplitudes)
    settings, solver, initial = make_settings(options), make_solver(options), None
    if options.start:
        initial = LocalFrame(*options.start[:2]).origin(0, 0, options.start[2], 0)
        initial.time = None  # the first shift finds it
    scale, stream = make_scale(options), read_waveforms(options, options.time)
    inventory, picks = read_inventory(options), read_picks(options)
    locator = WaveformLocator(
        solver,
        inventory,
        method=options.method,
        settings=settings,
        station_terms=read_terms(options),
    )
    timing = {"time": options.time, "time_tolerance": options.time_tolerance}
    try:
        location = locator.run(stream, initial=initial, picks=picks, **timing)
    except DivergenceError as error:
        if options.plot:
            error.plot(options.plot)
            print(f"{'Wrote':<10} {options.plot}")
        raise
    origin = location.event.preferred_origin()
    size = scale and measure_magnitude(
        location.event, stream, StationIndex(inventory), scale, settings.exclude
    )
    if frame := frame_of(options):
        add_comments(origin, [f"In the given frame: {in_frame_words(origin, frame)}."])
    print(describe(location.event, frame))
    if options.output:
        with atomic_write(options.output) as file:
            location.event.write(file, format="QUAKEML")
        print(f"{'Wrote':<10} {options.output}")
    if options.plot:
        location.plot(options.plot)
        print(f"{'Wrote':<10} {options.plot}")
    if size and options.plot_amplitudes:
        plot_size(size, options.plot_amplitudes)
        print(f"{'Wrote':<10} {options.plot_amplitudes}")
    return exit_status(origin)
