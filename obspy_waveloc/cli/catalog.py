"""``obspy-waveloc catalog``."""

from ..catalog.locating import located
from ..errors import InputError
from ..hypocentre.station_terms import StationTerms
from ..io.formats.event_table import OF_MECHANISMS
from . import outputs
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    flags.add_event_list()
    flags.add_result()
    flags.add("--keep-doubles", "if two records give one event, keep both")
    flags.add_method()
    flags.add("--fit-terms FILE", "estimate station terms; use and write them")
    flags.add("--term-iterations N", "default: 2", type=int, default=2)
    flags.add("--centroids", "find centroids and moment tensors")
    flags.add_tensor()
    flags.add_choices()


def run(options: Options) -> int:
    outputs.check_results(options, [(options.fit_terms, "CSV")], [options.events])
    outputs.require_outside_events(options)
    if options.centroids and (options.fit_terms or options.station_terms or options.plot_residuals):
        raise InputError("Centroids have no arrivals, so station terms and residuals do not apply.")
    locator = None if options.centroids else options.make_locator()
    given = options.events, options.archive, options.time_tolerance, options.make_scale()
    with options.where() as where:
        for _ in range(max(options.term_iterations, 1) if options.fit_terms else 0):
            assert locator
            with located(locator, *given, options.keep_doubles, where) as results:
                terms = StationTerms.estimate(results.events())
            terms.write(options.fit_terms)
            locator = options.make_locator(terms)
        columns = OF_MECHANISMS if options.kind == "elastic" and locator else ()
        either = locator or options.make_centroid_locator()
        with located(either, *given, options.keep_doubles, where) as results:
            return outputs.write_results(results, options, [options.fit_terms], locator, columns)
