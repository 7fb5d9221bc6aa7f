"""The flags that several commands share."""

import argparse
import dataclasses
from collections.abc import Sequence
from typing import Any

from ..centroid.inversion.constraints import KINDS
from ..io.matching import DEFAULT_TOLERANCE_S
from ..magnitude.sizing import COMPONENTS
from ..scan.constants import FALSE_PER_DAY
from ..settings import Settings
from ..solvers.finite_difference.solver import EARTHS


def add_numbers(parser: Any, usage: str, meaning: str, **choices: Any) -> None:
    """Add a flag that takes numbers, given as in ``--frame LAT LON``, to a parser or a group."""
    flag, *names = usage.split()
    shape = {"nargs": len(names), "metavar": tuple(names)} if names[1:] else {"metavar": names[0]}
    parser.add_argument(flag, type=float, help=meaning, **shape, **choices)


def add_file(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations and the model."""
    parser.add_argument(
        "--inventory",
        required=needs_inventory,
        metavar="FILE",
        help="StationXML, a table, or another program's list"
        + ("" if needs_inventory else " (default: SAC headers)"),
    )
    parser.add_argument("--model", metavar="FILE", help="velocity model (default: a generic one)")
    add_numbers(parser, "--vp-vs RATIO", "take Vs as Vp over this")
    group = parser.add_argument_group("what a file may leave open")
    group.add_argument("--s-model", metavar="FILE", help="a second 1-D model, of S speeds")
    add_numbers(
        group,
        "--frame LAT LON",
        "the place of x = y = 0, for stations or a grid; results are given in x and y too",
    )
    add_numbers(
        group,
        "--model-azimuths X Y",
        "where the axes of SIMUL or tomoDD nodes point, in degrees from north",
    )
    group.add_argument("--model-columns", metavar="NAMES", help="such as 'top_km vp vs'")
    group.add_argument(
        "--station-columns", metavar="NAMES", help="such as 'station lat lon elevation_km'"
    )


def add_solver(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations, the model and the scalar solver's choices."""
    add_file(parser, needs_inventory=needs_inventory)
    add_numbers(
        parser,
        "--frequency HZ",
        "of the synthetics' Ricker wavelet (default: one that suits the network)",
    )
    parser.add_argument("--free-surface", action="store_true", help="let the model's top reflect")
    parser.add_argument(
        "--earth", choices=EARTHS, default="auto", help="default: round under a network over 150 km"
    )


def add_settings(parser: argparse.ArgumentParser, only: Sequence[str] = ()) -> None:
    """Add a flag for each of the Settings, or for some."""
    group = parser.add_argument_group("settings", "Flags override the file.")
    group.add_argument("--settings", metavar="FILE", help="a TOML file of settings")
    for field in dataclasses.fields(Settings):
        if field.name in only or not only:
            group.add_argument("--" + field.name.replace("_", "-"), **field.metadata["flag"])


def add_tolerance(parser: argparse.ArgumentParser) -> None:
    """Add the tolerance of a rough time."""
    add_numbers(
        parser,
        "--time-tolerance S",
        f"seconds the origin time may lie from a rough one (default: {DEFAULT_TOLERANCE_S:g})",
    )


def add_motion(parser: argparse.ArgumentParser) -> None:
    """Add the unit of records that are not counts."""
    parser.add_argument(
        "--ground-motion", metavar="UNIT", help="of records that are already corrected, such as m/s"
    )


def add_terms(parser: argparse.ArgumentParser) -> None:
    """Add the file of station terms."""
    parser.add_argument("--station-terms", metavar="FILE", help="delays to apply, by station")


def add_event(parser: argparse.ArgumentParser) -> None:
    """Add all that describes one event and how to locate it."""
    parser.add_argument("waveforms", nargs="+", metavar="WAVEFORMS", help="files or folders")
    add_solver(parser, needs_inventory=False)
    parser.add_argument("--time", metavar="T", help="rough origin time (default: search it all)")
    add_tolerance(parser)
    parser.add_argument("--picks", metavar="FILE", help="an event file with your own picks")
    add_settings(parser)


def add_event_list(parser: argparse.ArgumentParser) -> None:
    """Add the events, and their records."""
    parser.add_argument(
        "events",
        metavar="EVENTS",
        help="a folder with one sub-folder or file an event; or rough times, as QuakeML or CSV",
    )
    parser.add_argument(
        "--archive", metavar="FOLDER", help="the records for rough times: a file, or any tree"
    )


def add_run(parser: argparse.ArgumentParser) -> None:
    """Add the outputs, and where the work is done."""
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="catalogue to write")
    parser.add_argument(
        "--format",
        default="QUAKEML",
        type=str.upper,
        help="such as NORDIC, HYPODDPHA or SCML (default: QUAKEML)",
    )
    parser.add_argument("--plot", metavar="FILE", help="figure of the map and sections")
    add_worker(parser)


def add_worker(parser: argparse.ArgumentParser) -> None:
    """Add where the work is done and saved."""
    parser.add_argument(
        "--run-folder", metavar="FOLDER", help="for saved results (default: OUTPUT.run)"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to run on")


def add_search(parser: argparse.ArgumentParser) -> None:
    """Add the continuous records, the network, the span and the rate of false events."""
    parser.add_argument(
        "records", metavar="RECORDS", help="a file, a folder of files, or an SDS archive"
    )
    add_solver(parser, needs_inventory=True)
    parser.add_argument("--starttime", metavar="T", help="default: the records' start")
    parser.add_argument("--endtime", metavar="T", help="default: their end")
    add_numbers(
        parser,
        "--false-per-day RATE",
        f"events that chance may give (default: {FALSE_PER_DAY:g})",
        default=FALSE_PER_DAY,
    )


def add_result(parser: argparse.ArgumentParser) -> None:
    """Add the table and the figures."""
    parser.add_argument("--csv", metavar="FILE", help="table to write, one row an event")
    parser.add_argument(
        "--report", metavar="FILE", help="page to write, in which to review the events"
    )
    parser.add_argument("--plot-residuals", metavar="FILE", help="figure of residuals by station")
    parser.add_argument(
        "--plot-magnitudes", metavar="FILE", help="figure of magnitudes, by time and by frequency"
    )


def add_magnitude(parser: argparse.ArgumentParser) -> None:
    """Add the flag that asks for magnitudes, and their choices. Any of those asks for them too."""
    group = parser.add_argument_group("local magnitude")
    group.add_argument(
        "--magnitude", action="store_true", help="add ML, from Wood-Anderson amplitudes"
    )
    add_numbers(
        group,
        "--ml-coefficients A B C",
        "of log10(nm) + A log10(km) + B km + C (default: IASPEI's)",
    )
    group.add_argument("--ml-component", choices=COMPONENTS, help=f"default: {COMPONENTS[0]}")
    group.add_argument("--ml-corrections", metavar="FILE", help="a table of station and correction")
    add_motion(parser)


def add_tensor(parser: argparse.ArgumentParser) -> None:
    """Add the choices of a centroid locator that are not among the Settings."""
    group = parser.add_argument_group("centroids")
    group.add_argument("--tensor", choices=KINDS, default=KINDS[0], help=f"default: {KINDS[0]}")
    group.add_argument("--fixed-epicentre", action="store_true", help="hold it at the start's")
    group.add_argument(
        "--stations", nargs="+", metavar="ID", help="use these alone, and all of them"
    )


def add_family(parser: argparse.ArgumentParser) -> None:
    """Add the figure of a family."""
    parser.add_argument("--plot-family", metavar="FILE", help="figure of a template's matches")
