"""``obspy-waveloc catalog``."""

import argparse
from contextlib import AbstractContextManager

from ..catalog.locating import located
from ..catalog.results import Run
from ..errors import InputError
from ..hypocentre.locator import WaveformLocator
from ..hypocentre.station_terms import StationTerms
from ..hypocentre.stream_to_event import METHODS
from . import flags, inputs, outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_event_list(parser)
    flags.add_solver(parser, needs_inventory=False)
    flags.add_tolerance(parser)
    flags.add_run(parser)
    flags.add_result(parser)
    flags.add(parser, "--keep-doubles", "if two records give one event, keep both")
    flags.add(parser, "--method", "default: robust", choices=METHODS, default="robust")
    flags.add_terms(parser)
    flags.add(parser, "--fit-terms FILE", "estimate station terms; use and write them")
    flags.add(parser, "--term-iterations N", "default: 2", type=int, default=2)
    flags.add(parser, "--centroids", "find centroids and moment tensors")
    flags.add_tensor(parser)
    flags.add_magnitude(parser)
    flags.add_settings(parser)


def run(options: argparse.Namespace) -> int:
    """Locate many events, in parallel, resuming where a run stopped."""
    files = [*outputs.result_files(options), (options.fit_terms, "CSV")]
    figures = outputs.result_figures(options)
    outputs.check_outputs(options, files, [options.events], figures)
    inventory = inputs.read_inventory(options)
    outputs.check_format(options, inventory, options.centroids)
    outputs.require_outside_events(options)
    if options.centroids and (options.fit_terms or options.station_terms or options.plot_residuals):
        raise InputError("Centroids have no arrivals, so station terms and residuals do not apply.")
    solver = None if options.centroids else inputs.make_solver(options)
    settings = inputs.make_settings(options)
    with inputs.where_of(options) as where:

        def locator_with(terms: StationTerms) -> WaveformLocator | None:
            choices = {"method": options.method, "settings": settings, "station_terms": terms}
            return WaveformLocator(solver, inventory, **choices) if solver else None

        def locate_with(own: WaveformLocator | None) -> AbstractContextManager[Run]:
            locator = own or inputs.make_centroid_locator(options, inventory)
            choices = options.time_tolerance, scale, options.keep_doubles
            return located(locator, options.events, options.archive, *choices, where)

        terms, scale = inputs.read_terms(options), inputs.make_scale(options)
        for _ in range(max(options.term_iterations, 1) if options.fit_terms else 0):
            with locate_with(locator_with(terms)) as results:
                terms = StationTerms.estimate(results.events())
            terms.write(options.fit_terms)
        with locate_with(locator := locator_with(terms)) as results:
            return outputs.write_results(results, inventory, options, [options.fit_terms], locator)
