"""``obspy-waveloc catalog``."""

import argparse
from contextlib import AbstractContextManager
from pathlib import Path

from obspy import Inventory

from ..catalog.locating import Run, located
from ..errors import InputError
from ..io.catalogs import write_catalog
from ..io.files import atomic_write
from ..io.formats.event_table import write_table
from ..locating.locator import WaveformLocator
from ..locating.station_terms import StationTerms
from ..locating.steps import METHODS
from ..plotting.catalog import plot_catalog, plot_residuals
from .console import LOCATED, NOT_LOCATED
from .many import add_run_arguments, catalog_files, check_format, executor_of, run_folder_of
from .options import (
    add_settings_arguments,
    add_solver_arguments,
    add_terms_argument,
    add_tolerance_argument,
    check_outputs,
    frame_of,
    input_files,
    make_settings,
    make_solver,
    read_inventory,
    read_terms,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "events",
        metavar="EVENTS",
        help="a folder with one sub-folder or file an event; or rough times, as QuakeML or CSV",
    )
    parser.add_argument("--archive", metavar="FOLDER", help="the records for rough times (SDS)")
    add_solver_arguments(parser, needs_inventory=False)
    add_tolerance_argument(parser)
    add_run_arguments(parser)
    parser.add_argument("--csv", metavar="FILE", help="table to write, one row an event")
    parser.add_argument("--plot-residuals", metavar="FILE", help="figure of residuals by station")
    parser.add_argument("--method", choices=METHODS, default="robust", help="default: robust")
    add_terms_argument(parser)
    parser.add_argument(
        "--fit-terms", metavar="FILE", help="estimate station terms; use and write them"
    )
    parser.add_argument("--term-iterations", type=int, default=2, metavar="N", help="default: 2")
    add_settings_arguments(parser)


def run(options: argparse.Namespace) -> int:
    """Locate many events, in parallel, resuming where a run stopped."""
    outputs = [*catalog_files(options), options.csv, options.fit_terms]
    figures = [options.plot, options.plot_residuals]
    check_outputs(outputs, [options.events, *input_files(options)], figures)
    inventory = read_inventory(options)
    check_format(options, inventory)
    if Path(options.events).resolve() in run_folder_of(options).resolve().parents:
        raise InputError(
            "The output would be taken for an event. Put it outside the events' folder."
        )
    solver, settings = make_solver(options), make_settings(options)
    with executor_of(options) as executor:

        def locate_with(terms: StationTerms) -> AbstractContextManager[Run]:
            locator = WaveformLocator(
                solver, inventory, method=options.method, settings=settings, station_terms=terms
            )
            where = run_folder_of(options), options.workers, executor
            return located(locator, options.events, options.archive, options.time_tolerance, *where)

        terms = read_terms(options)
        for _ in range(max(options.term_iterations, 1) if options.fit_terms else 0):
            with locate_with(terms) as results:
                terms = StationTerms.estimate(results.events())
            terms.write(options.fit_terms)
        with locate_with(terms) as results:
            return _report(results, inventory, options)


def _report(results: Run, inventory: Inventory | None, options: argparse.Namespace) -> int:
    print(results.summary[0])
    if options.format == "QUAKEML":
        with atomic_write(options.output) as file:
            results.write_quakeml(file)
    else:
        write_catalog(results.catalog(), options.output, options.format, inventory=inventory)
    if options.csv:
        with atomic_write(options.csv) as file:
            write_table(file, results.rows(), frame_of(options))
    written = [*catalog_files(options), options.csv, options.fit_terms]
    any_located = any(row["status"] == "preliminary" for row in results.rows())
    if any_located and options.plot:
        plot_catalog(results.events(), options.plot, inventory=inventory)
        written.append(options.plot)
    if any_located and options.plot_residuals:
        plot_residuals(results.events(), options.plot_residuals)
        written.append(options.plot_residuals)
    print("Wrote", ", ".join(filter(None, written)))
    return LOCATED if any_located else NOT_LOCATED
