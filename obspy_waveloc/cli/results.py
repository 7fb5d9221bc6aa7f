"""The files that `catalog` and `scan` write."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial

from obspy import Inventory

from ..catalog.figures import plot_catalog, plot_residuals
from ..catalog.results import Run, wiggles_by_origin
from ..hypocentre.locator import WaveformLocator, setup_of
from ..io.canvas import drawn
from ..io.catalogs import write_catalog
from ..io.files import atomic_write
from ..io.formats.event_table import write_table
from ..magnitude.figure import plot_magnitudes
from ..report.page import write_report
from ..solvers.finite_difference.solver import layered_model_of
from .console import LOCATED, NOT_LOCATED
from .many import catalog_files
from .options import Output, frame_of


def add_result_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the table and the figures."""
    parser.add_argument("--csv", metavar="FILE", help="table to write, one row an event")
    parser.add_argument(
        "--report", metavar="FILE", help="page to write, in which to review the events"
    )
    parser.add_argument("--plot-residuals", metavar="FILE", help="figure of residuals by station")
    parser.add_argument(
        "--plot-magnitudes", metavar="FILE", help="figure of magnitudes, by time and by frequency"
    )


def result_files(options: argparse.Namespace) -> list[Output]:
    """Name the catalogue's files, the table and the report."""
    return [*catalog_files(options), (options.csv, "CSV"), (options.report, "HTML")]


def result_figures(options: argparse.Namespace) -> list[str | None]:
    """Name the figures that are asked for."""
    return [options.plot, options.plot_residuals, options.plot_magnitudes]


def write_results(
    results: Run,
    inventory: Inventory | None,
    options: argparse.Namespace,
    others: Sequence[str | None],
    locator: WaveformLocator | None,
    last: tuple[str, ...] = (),
) -> int:
    """Write what is asked for, name it with some `others`, and give the exit status.

    Without a `locator` the results are centroids.
    """
    print(results.summary[0])
    if options.format == "QUAKEML":
        with atomic_write(options.output) as file:
            results.write_quakeml(file)
    else:
        write_catalog(results.catalog(), options.output, options.format, inventory=inventory)
    if options.csv:
        with atomic_write(options.csv) as file:
            write_table(file, results.rows(), frame_of(options), locator is None, last)
    if options.report:
        wiggles = wiggles_by_origin(results.rows())
        model = layered_model_of(setup_of(locator).solver) if locator else None
        write_report(options.report, results.events(), results.summary, inventory, wiggles, model)
    written = [*(name for name, _ in result_files(options)), *others]
    draws: list[Callable] = [
        partial(plot_catalog, inventory=inventory),
        plot_residuals,
        plot_magnitudes,
    ]
    for draw, path in zip(draws, result_figures(options), strict=True):
        written.append(path and drawn(path, partial(draw, results.events())))
    print("Wrote", ", ".join(filter(None, written)))
    return LOCATED if any(row["status"] == "preliminary" for row in results.rows()) else NOT_LOCATED
