"""``obspy-waveloc learn``, and what ``scan --learn`` shares with it."""

import argparse

from ..catalog.locating import located
from ..hypocentre.locator import WaveformLocator, setup_of
from ..io.files import atomic_write
from ..io.models import MODEL_FORMATS, write_model
from ..learning.figure import draw
from ..learning.learning import study
from ..learning.rounds import Outcome
from .console import LOCATED, NOT_LOCATED
from .magnitudes import add_magnitude_arguments, make_scale
from .many import (
    add_event_list_arguments,
    add_worker_arguments,
    executor_of,
    require_outside_events,
    run_folder_of,
)
from .options import (
    add_settings_arguments,
    add_solver_arguments,
    add_terms_argument,
    add_tolerance_argument,
    check_outputs,
    input_files,
    make_locator,
    read_inventory,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_event_list_arguments(parser)
    add_solver_arguments(parser, needs_inventory=False)
    add_tolerance_argument(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="model to write")
    parser.add_argument(
        "--format",
        default="WAVELOC",
        type=str.upper,
        choices=MODEL_FORMATS,
        help="default: WAVELOC, which --model takes back with the terms and the errors",
    )
    parser.add_argument("--plot", metavar="FILE", help="figure of what was learned")
    parser.add_argument("--catalog", metavar="FILE", help="QuakeML of the events, located anew")
    add_worker_arguments(parser)
    add_terms_argument(parser)
    add_magnitude_arguments(parser)
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Learn a velocity model and station terms from some events."""
    outputs = [(options.output, None), (options.catalog, "QUAKEML")]
    check_outputs(outputs, [options.events, *input_files(options)], [options.plot])
    require_outside_events(options)
    locator = make_locator(options, read_inventory(options))
    given = options.events, options.archive, options.time_tolerance, make_scale(options)
    with executor_of(options) as executor:
        where = run_folder_of(options), options.workers, executor
        outcome, locator = study(locator, *given, *where)
        save(outcome, locator, options.output, options.format, options.plot)
        if options.catalog:
            with (
                located(locator, *given, False, *where) as results,
                atomic_write(options.catalog) as file,
            ):
                results.write_quakeml(file)
    print("Wrote", ", ".join(filter(None, [options.output, options.plot, options.catalog])))
    return LOCATED if outcome.model else NOT_LOCATED


def save(
    outcome: Outcome, locator: WaveformLocator, path: str, format: str, figure: str | None
) -> None:
    """Say what was learned, and write its file and its figure."""
    print(*outcome.notes, sep="\n")
    write_model(path, outcome.model or outcome.start, setup_of(locator).terms, format)
    if figure:
        draw(outcome, figure)
