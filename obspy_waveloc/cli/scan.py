"""``obspy-waveloc scan``."""

import argparse
import logging

from obspy import UTCDateTime

from ..catalog.results import wiggles_by_origin
from ..errors import InputError, LocationError
from ..learning.learning import require_learner, study
from ..scan.scanning import scanned
from .learn import save
from .magnitudes import add_magnitude_arguments, make_scale
from .many import add_run_arguments, check_format, executor_of, run_folder_of
from .match import add_family_argument, add_search_arguments, match_and_write
from .options import (
    add_settings_arguments,
    add_terms_argument,
    check_outputs,
    input_files,
    make_locator,
    read_inventory,
)
from .results import add_result_arguments, result_figures, result_files, write_results

_log = logging.getLogger(__name__)

_RECHECK_S = 1.0  # by which an origin time may move as the model improves


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_search_arguments(parser)
    add_run_arguments(parser)
    add_result_arguments(parser)
    parser.add_argument("--plot-detections", metavar="FILE", help="figure of the detection trace")
    parser.add_argument(
        "--learn",
        nargs="?",
        const="",
        metavar="FILE",
        help="learn a model from the events, write it (default: OUTPUT.model.toml) and scan again",
    )
    parser.add_argument("--plot-model", metavar="FILE", help="figure of what --learn learned")
    parser.add_argument(
        "--match", action="store_true", help="then seek more, with the events as templates"
    )
    add_family_argument(parser)
    add_terms_argument(parser)
    add_magnitude_arguments(parser)
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Find and locate the events in continuous records."""
    model = None if options.learn is None else options.learn or f"{options.output}.model.toml"
    if options.plot_model and not model:
        raise InputError("--plot-model draws what was learned. Give --learn too.")
    if options.plot_family and not options.match:
        raise InputError("--plot-family draws a template's matches. Give --match too.")
    figures = [options.plot_detections, options.plot_model, options.plot_family]
    figures += result_figures(options)
    outputs = [*result_files(options), (model, None)]
    check_outputs(outputs, [options.records, *input_files(options)], figures)
    inventory = read_inventory(options)
    check_format(options, inventory)
    locator = make_locator(options, inventory)
    scale = make_scale(options)
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with executor_of(options) as executor:
        where = run_folder_of(options), options.workers, executor
        if model:
            require_learner(locator)
            with scanned(locator, options.records, *choices, *where) as scan:
                times = [UTCDateTime(row["time"]) for row in scan.run.rows()]
            try:
                outcome, locator = study(locator, times, options.records, _RECHECK_S, scale, *where)
                save(outcome, locator, model, "WAVELOC", options.plot_model)
            except LocationError as error:
                _log.warning(
                    "No model was learned, so the events are those of the start. %s", error
                )
                model = options.plot_model = None
        with scanned(locator, options.records, *choices, *where) as scan:
            if options.plot_detections:
                scan.plot(options.plot_detections)
            others = [options.plot_detections, model, options.plot_model]
            if not options.match:
                return write_results(scan.run, inventory, options, others, locator)
            print(scan.run.summary[0])
            events, wiggles = scan.run.catalog(), wiggles_by_origin(scan.run.rows())
        return match_and_write(locator, events, inventory, options, executor, others, wiggles)
