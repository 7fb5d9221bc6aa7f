"""``obspy-waveloc scan``."""

import argparse
import logging

from obspy import UTCDateTime

from ..catalog.results import wiggles_by_origin
from ..errors import InputError, LocationError
from ..learning.learning import require_learner, study
from ..scan.scanning import scanned
from . import flags, inputs, outputs
from .learn import save
from .match import match_and_write

_log = logging.getLogger(__name__)

_RECHECK_S = 1.0  # by which an origin time may move as the model improves


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_search(parser)
    flags.add_run(parser)
    flags.add_result(parser)
    flags.add(parser, "--plot-detections FILE", "figure of the detection trace")
    flags.add(
        parser,
        "--learn FILE",
        "learn a model from the events, write it (default: OUTPUT.model.toml) and scan again",
        nargs="?",
        const="",
    )
    flags.add(parser, "--plot-model FILE", "figure of what --learn learned")
    flags.add(parser, "--match", "then seek more, with the events as templates")
    flags.add_family(parser)
    flags.add_terms(parser)
    flags.add_magnitude(parser)
    flags.add_settings(parser)


def run(options: argparse.Namespace) -> int:
    """Find and locate the events in continuous records."""
    model = None if options.learn is None else options.learn or f"{options.output}.model.toml"
    if options.plot_model and not model:
        raise InputError("--plot-model draws what was learned. Give --learn too.")
    if options.plot_family and not options.match:
        raise InputError("--plot-family draws a template's matches. Give --match too.")
    figures = [options.plot_detections, options.plot_model, options.plot_family]
    figures += outputs.result_figures(options)
    files = [*outputs.result_files(options), (model, None)]
    outputs.check_outputs(options, files, [options.records], figures)
    inventory = inputs.read_inventory(options)
    outputs.check_format(options, inventory)
    locator = inputs.make_locator(options, inventory)
    scale = inputs.make_scale(options)
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with inputs.where_of(options) as where:
        if model:
            require_learner(locator)
            with scanned(locator, options.records, *choices, where) as scan:
                times = [UTCDateTime(row["time"]) for row in scan.run.rows()]
            try:
                outcome, locator = study(locator, times, options.records, _RECHECK_S, scale, where)
                save(outcome, locator, model, "WAVELOC", options.plot_model)
            except LocationError as error:
                _log.warning(
                    "No model was learned, so the events are those of the start. %s", error
                )
                model = options.plot_model = None
        with scanned(locator, options.records, *choices, where) as scan:
            if options.plot_detections:
                scan.plot(options.plot_detections)
            others = [options.plot_detections, model, options.plot_model]
            if not options.match:
                return outputs.write_results(scan.run, inventory, options, others, locator)
            print(scan.run.summary[0])
            events, wiggles = scan.run.catalog(), wiggles_by_origin(scan.run.rows())
        return match_and_write(locator, events, inventory, options, where, others, wiggles)
