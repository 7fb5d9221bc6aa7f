"""``obspy-waveloc scan``."""

import logging

from obspy import UTCDateTime

from ..catalog.results import wiggles_by_origin
from ..errors import InputError, LocationError
from ..learning.learning import require_learner, study
from ..scan.scanning import scanned
from . import outputs
from .flags import Flags
from .inputs import Options
from .learn import save
from .match import match_and_write

_log = logging.getLogger(__name__)
_RECHECK_S = 1.0  # by which an origin time may move as the model improves


def add_arguments(flags: Flags) -> None:
    flags.add_search()
    flags.add("--plot-detections FILE", "figure of the detection trace")
    flags.add(
        "--learn FILE",
        "learn a model from the events, write it (default: OUTPUT.model.toml) and scan again",
        nargs="?",
        const="",
    )
    flags.add("--plot-model FILE", "figure of what --learn learned")
    flags.add("--match", "then seek more, with the events as templates")
    flags.add_choices()


def run(options: Options) -> int:
    model = None if options.learn is None else options.learn or f"{options.output}.model.toml"
    if options.plot_model and not model:
        raise InputError("--plot-model draws what was learned. Give --learn too.")
    if options.plot_family and not options.match:
        raise InputError("--plot-family draws a template's matches. Give --match too.")
    figures = [options.plot_detections, options.plot_model, options.plot_family]
    outputs.check_results(options, [(model, None)], [options.records], figures)
    locator = options.make_locator()
    scale = options.make_scale()
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with options.where() as where:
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
                return outputs.write_results(scan.run, options, others, locator)
            print(scan.run.summary[0])
            events = scan.run.catalog()
            wiggles = wiggles_by_origin(scan.run.rows())
        return match_and_write(locator, events, options, where, others, wiggles)
