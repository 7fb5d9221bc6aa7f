"""What a command writes and prints. Files are checked before any work, and written after it."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from obspy.core.event import Event, Origin

from ..catalog.figures import plot_catalog, plot_residuals
from ..catalog.results import Run, wiggles_by_origin
from ..errors import InputError
from ..io.canvas import drawn, figure_format
from ..io.catalogs import hypodd_stations_path, require_format, write_catalog
from ..io.files import atomic_write, require_fitting_name
from ..io.formats.event_table import write_table
from ..io.matching import is_excluded
from ..io.summaries import summary_lines, summary_text
from ..locator import WaveformLocator, setup_of
from ..magnitude.figure import plot_magnitudes
from ..network.frames import LocalFrame
from ..network.stations import StationIndex
from ..report.page import write_report
from ..solvers.finite_difference.solver import layered_model_of
from .console import LOCATED, NOT_LOCATED
from .inputs import Options

# A file, if it is asked for; and a format that it must not belie.
Output = tuple[str | None, str | None]
Paths = Sequence[str | None]
_READ = (
    "inventory",
    "model",
    "s_model",
    "settings",
    "station_terms",
    "picks",
    "ml_corrections",
    "calibration",
)


def check_outputs(
    options: Options, outputs: Iterable[Output], read: Paths = (), figures: Paths = ()
) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace an input."""
    read = [*read, *(getattr(options, flag, None) for flag in _READ)]
    taken = {Path(name).resolve() for name in read if name}
    for name, format in [*outputs, *((each, None) for each in figures)]:
        if not name:
            continue
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"Writing {name} would replace another file of this run. Rename it.")
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {name}: it is not a plain file. Give a file name.")
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"Cannot write {name}: its folder is missing or read-only.")
        taken.add(path)
        if format:
            require_fitting_name(name, format)
    for name in filter(None, figures):
        figure_format(name)


def check_results(options: Options, files: list[Output], read: Paths, figures: Paths = ()) -> None:
    """Check a catalogue's outputs and its format, and some more `files` and `figures`."""
    check_outputs(options, _files(options) + files, read, [*_figures(options), *figures])
    check_format(options)


def require_outside_events(options: Options) -> None:
    """Refuse a run folder within the folder of events."""
    if Path(options.events).resolve() in options.results_folder().resolve().parents:
        raise InputError(
            "The output would be taken for an event. Put it outside the events' folder."
        )


def check_format(options: Options) -> None:
    """Refuse, before any work, a format that cannot hold the events."""
    excluded = options.make_settings().exclude
    channels = StationIndex(options.network).channels(None) if options.network else []
    codes = {each[1] for each in channels if not is_excluded(each, excluded)}
    require_format(options.format, codes, getattr(options, "centroids", False))


def catalog_files(options: Options) -> list[Output]:
    """Name the files that hold the catalogue."""
    stations = hypodd_stations_path(options.output) if options.format == "HYPODDPHA" else None
    by_default = options.format if options.format == "QUAKEML" else None
    return [(options.output, by_default), (stations, "hypoDD's stations")]


def _files(options: Options) -> list[Output]:
    """Name the catalogue's files, the table and the report."""
    return [*catalog_files(options), (options.csv, "CSV"), (options.report, "HTML")]


def _figures(options: Options) -> list[str | None]:
    return [options.plot, options.plot_residuals, options.plot_magnitudes]


def wrote(*paths: str | None) -> None:
    """Name the files that were asked for, and have been written."""
    print("Wrote", ", ".join(filter(None, paths)))


def wrote_each(*paths: str | None) -> None:
    """Name them one a line, as under an event's summary."""
    for path in filter(None, paths):
        print(f"{'Wrote':<10} {path}")


def write_results(
    results: Run,
    options: Options,
    others: Paths,
    locator: WaveformLocator | None,
    last: tuple[str, ...] = (),
) -> int:
    """Write what is asked for, name it with some `others`, and give the exit status.

    Without a `locator` the results are centroids.
    """
    print(results.summary[0])
    inventory = options.network
    if options.format == "QUAKEML":
        with atomic_write(options.output) as file:
            results.write_quakeml(file)
    else:
        write_catalog(results.catalog(), options.output, options.format, inventory=inventory)
    if options.csv:
        with atomic_write(options.csv) as file:
            write_table(file, results.rows(), options.make_frame(), locator is None, last)
    if options.report:
        wiggles = wiggles_by_origin(results.rows())
        model = layered_model_of(setup_of(locator).solver) if locator else None
        write_report(options.report, results.events(), results.summary, inventory, wiggles, model)
    written = [*(name for name, _ in _files(options)), *others]
    plot_map = partial(plot_catalog, inventory=inventory)
    draws: list[Callable] = [plot_map, plot_residuals, plot_magnitudes]
    for draw, path in zip(draws, _figures(options), strict=True):
        written.append(path and drawn(path, partial(draw, results.events())))
    wrote(*written)
    return LOCATED if any(row["status"] == "preliminary" for row in results.rows()) else NOT_LOCATED


def in_frame_words(origin: Origin, frame: LocalFrame) -> str:
    """Give an origin's place in the user's frame."""
    x_m, y_m, depth_m = 1e3 * frame.position(origin)
    return f"x {x_m:.1f} m, y {y_m:.1f} m, elevation {-depth_m:.1f} m"


def describe(event: Event, frame: LocalFrame | None = None) -> str:
    """Give an event in a few lines."""
    lines = summary_lines(event)
    if frame:
        lines.insert(3, ("In frame", in_frame_words(event.preferred_origin(), frame)))
    return summary_text(lines)


def exit_status(origin: Origin) -> int:
    """Give the exit status that an origin earns."""
    return NOT_LOCATED if origin.evaluation_status == "rejected" else LOCATED
