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
from . import flags, inputs, outputs
from .describing import describe, exit_status, in_frame_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_event(parser)
    flags.add_terms(parser)
    flags.add_magnitude(parser)
    flags.add(parser, "-o --output FILE", "QuakeML file to write")
    flags.add(parser, "--plot FILE", "summary figure to write (.png, .pdf, .svg)")
    flags.add(parser, "--plot-amplitudes FILE", "figure of the magnitude to write")
    flags.add(parser, "--method", "default: robust", choices=METHODS, default="robust")
    flags.add_numbers(
        parser, "--start LAT LON DEPTH_KM", "where the paper's methods start; a mere hint to robust"
    )


def run(options: argparse.Namespace) -> int:
    """Locate one event."""
    figures = [options.plot, options.plot_amplitudes]
    outputs.check_outputs(options, [(options.output, "QUAKEML")], options.waveforms, figures)
    options.magnitude |= bool(options.plot_amplitudes)
    settings, solver, initial = inputs.make_settings(options), inputs.make_solver(options), None
    if options.start:
        initial = LocalFrame(*options.start[:2]).origin(0, 0, options.start[2], 0)
        initial.time = None  # the first shift finds it
    scale, stream = inputs.make_scale(options), inputs.read_waveforms(options, options.time)
    inventory, picks = inputs.read_inventory(options), inputs.read_picks(options)
    choices = {"method": options.method, "station_terms": inputs.read_terms(options)}
    locator = WaveformLocator(solver, inventory, settings=settings, **choices)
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
    if frame := inputs.frame_of(options):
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
