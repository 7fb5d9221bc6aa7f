"""``obspy-waveloc scan``."""

import logging

from obspy import UTCDateTime

from ..catalog.results import wiggles_by_origin
from ..errors import InputError, LocationError
from ..io.formats.event_table import OF_MATCHES
from ..learning.learning import require_learner, study
from ..locator import WaveformLocator, elastic_twin
from ..scan.scanning import scanned
from . import outputs
from .flags import Flags
from .inputs import Options
from .invert import invert_and_write
from .learn import save
from .match import matching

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
    flags.add("--invert", "then invert the waveforms for hypocentres, focal mechanisms and Mw")
    flags.add_calibration(may_learn=True)
    flags.add_choices()


def run(options: Options) -> int:
    model = None if options.learn is None else options.learn or f"{options.output}.model.toml"
    if options.plot_model and not model:
        raise InputError("--plot-model draws what was learned. Give --learn too.")
    if options.plot_family and not options.match:
        raise InputError("--plot-family draws a template's matches. Give --match too.")
    if options.save_calibration and not options.invert:
        raise InputError("--save-calibration writes what the inversion learns. Give --invert too.")
    figures = [options.plot_detections, options.plot_model, options.plot_family]
    outputs.check_results(
        options, [(model, None), (options.save_calibration, "CSV")], [options.records], figures
    )
    locator = options.make_locator()
    if options.invert:  # a model that cannot serve is refused before the scan
        _elastic(locator, options)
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
            if not (options.match or options.invert):
                return outputs.write_results(scan.run, options, others, locator)
            print(scan.run.summary[0])
            events = scan.run.catalog()
            wiggles = wiggles_by_origin(scan.run.rows())
        if options.match:
            with matching(locator, events, options, where, wiggles) as (results, figure):
                others.append(figure)
                if not options.invert:
                    return outputs.write_results(results, options, others, locator, OF_MATCHES)
                print(results.summary[0])
                events = results.catalog()
        columns = OF_MATCHES if options.match else ()
        return invert_and_write(_elastic(locator, options), events, options, where, others, columns)


def _elastic(locator: WaveformLocator, options: Options) -> WaveformLocator:
    return elastic_twin(locator, options.read_calibration(), options.ground_motion)
