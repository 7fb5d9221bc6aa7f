"""``obspy-waveloc locate``."""

from ..errors import DivergenceError
from ..io.files import atomic_write
from ..io.formats.quakeml import add_comments
from ..magnitude.event_figure import plot_size
from ..magnitude.local import measure_magnitude
from ..network.frames import LocalFrame
from ..network.stations import StationIndex
from . import outputs
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    flags.add_event()
    flags.add_choices()
    flags.add("-o --output FILE", "QuakeML file to write")
    flags.add("--plot FILE", "summary figure to write (.png, .pdf, .svg)")
    flags.add("--plot-amplitudes FILE", "figure of the magnitude to write")
    flags.add_method()
    flags.add_numbers(
        "--start LAT LON DEPTH_KM", "where the paper's methods start; a hint to robust"
    )


def run(options: Options) -> int:
    figures = [options.plot, options.plot_amplitudes]
    outputs.check_outputs(options, [(options.output, "QUAKEML")], options.waveforms, figures)
    options.magnitude |= bool(options.plot_amplitudes)
    locator, initial = options.make_locator(), None
    if options.start:
        initial = LocalFrame(*options.start[:2]).origin(0, 0, options.start[2], 0)
        initial.time = None  # the first shift finds it
    scale = options.make_scale()
    stream = options.read_waveforms(options.time)
    timing = {"time": options.time, "time_tolerance": options.time_tolerance}
    try:
        location = locator.run(stream, initial=initial, picks=options.read_picks(), **timing)
    except DivergenceError as error:
        if options.plot:
            error.plot(options.plot)
            outputs.wrote_each(options.plot)
        raise
    origin = location.event.preferred_origin()
    size = scale and measure_magnitude(
        location.event,
        stream,
        StationIndex(options.network),
        scale,
        options.make_settings().exclude,
    )
    if frame := options.make_frame():
        add_comments(origin, [f"In the given frame: {outputs.in_frame_words(origin, frame)}."])
    print(outputs.describe(location.event, frame))
    if options.output:
        with atomic_write(options.output) as file:
            location.event.write(file, format="QUAKEML")
    if options.plot:
        location.plot(options.plot)
    if size and options.plot_amplitudes:
        plot_size(size, options.plot_amplitudes)
    outputs.wrote_each(options.output, options.plot, options.plot_amplitudes if size else None)
    return outputs.exit_status(origin)
