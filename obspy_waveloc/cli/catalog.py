"""``obspy-waveloc catalog``."""

import argparse
from contextlib import AbstractContextManager

from ..catalog.locating import located
from ..catalog.results import Run
from ..errors import InputError
from ..hypocentre.locator import WaveformLocator
from ..hypocentre.station_terms import StationTerms
from ..hypocentre.stream_to_event import METHODS
from .magnitudes import add_magnitude_arguments, make_scale
from .many import (
    add_event_list_arguments,
    add_run_arguments,
    check_format,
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
    make_settings,
    make_solver,
    read_inventory,
    read_terms,
)
from .results import add_result_arguments, result_figures, result_files, write_results
from .tensors import add_tensor_arguments, make_centroid_locator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_event_list_arguments(parser)
    add_solver_arguments(parser, needs_inventory=False)
    add_tolerance_argument(parser)
    add_run_arguments(parser)
    add_result_arguments(parser)
    parser.add_argument(
        "--keep-doubles", action="store_true", help="if two records give one event, keep both"
    )
    parser.add_argument("--method", choices=METHODS, default="robust", help="default: robust")
    add_terms_argument(parser)
    parser.add_argument(
        "--fit-terms", metavar="FILE", help="estimate station terms; use and write them"
    )
    parser.add_argument("--term-iterations", type=int, default=2, metavar="N", help="default: 2")
    parser.add_argument(
        "--centroids", action="store_true", help="find centroids and moment tensors"
    )
    add_tensor_arguments(parser)
    add_magnitude_arguments(parser)
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Locate many events, in parallel, resuming where a run stopped."""
    outputs = [*result_files(options), (options.fit_terms, "CSV")]
    figures = result_figures(options)
    check_outputs(outputs, [options.events, *input_files(options)], figures)
    inventory = read_inventory(options)
    check_format(options, inventory, options.centroids)
    require_outside_events(options)
    if options.centroids and (options.fit_terms or options.station_terms or options.plot_residuals):
        raise InputError("Centroids have no arrivals, so station terms and residuals do not apply.")
    solver, settings = None if options.centroids else make_solver(options), make_settings(options)
    with executor_of(options) as executor:

        def locator_with(terms: StationTerms) -> WaveformLocator | None:
            choices = {"method": options.method, "settings": settings, "station_terms": terms}
            return WaveformLocator(solver, inventory, **choices) if solver else None

        def locate_with(own: WaveformLocator | None) -> AbstractContextManager[Run]:
            locator = own or make_centroid_locator(options, inventory)
            where = run_folder_of(options), options.workers, executor
            choices = options.time_tolerance, scale, options.keep_doubles
            return located(locator, options.events, options.archive, *choices, *where)

        terms, scale = read_terms(options), make_scale(options)
        for _ in range(max(options.term_iterations, 1) if options.fit_terms else 0):
            with locate_with(locator_with(terms)) as results:
                terms = StationTerms.estimate(results.events())
            terms.write(options.fit_terms)
        with locate_with(locator := locator_with(terms)) as results:
            return write_results(results, inventory, options, [options.fit_terms], locator)
