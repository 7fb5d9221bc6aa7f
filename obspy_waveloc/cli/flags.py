"""The flags that several commands share."""

import argparse
import dataclasses
from collections.abc import Sequence
from functools import partial
from typing import Any

from ..centroid.inversion.constraints import KINDS
from ..io.matching import DEFAULT_TOLERANCE_S
from ..magnitude.sizing import COMPONENTS
from ..scan.constants import FALSE_PER_DAY
from ..settings import Settings
from ..solvers.finite_difference.solver import EARTHS


def add(parser: Any, usage: str, meaning: str, **choices: Any) -> None:
    """Add an argument, given as in ``CATALOG``, ``--match`` or ``--frame LAT LON``."""
    words = usage.split()
    flags = [word for word in words if word.startswith("-")] or [usage.lower()]
    if len(names := [word for word in words if word not in flags]) > 1:
        choices |= {"nargs": len(names), "metavar": tuple(names)}
    elif names:
        choices["metavar"] = names[0]
    elif "choices" not in choices:
        choices["action"] = "store_true"
    parser.add_argument(*flags, help=meaning, **choices)


add_numbers = partial(add, type=float)


def add_file(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations and the model."""
    add(
        parser,
        "--inventory FILE",
        "StationXML, a table, or another program's list"
        + ("" if needs_inventory else " (default: SAC headers)"),
        required=needs_inventory,
    )
    add(parser, "--model FILE", "velocity model (default: a generic one)")
    add_numbers(parser, "--vp-vs RATIO", "take Vs as Vp over this")
    group = parser.add_argument_group("what a file may leave open")
    add(group, "--s-model FILE", "a second 1-D model, of S speeds")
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
    add(group, "--model-columns NAMES", "such as 'top_km vp vs'")
    add(group, "--station-columns NAMES", "such as 'station lat lon elevation_km'")


def add_solver(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations, the model and the scalar solver's choices."""
    add_file(parser, needs_inventory=needs_inventory)
    add_numbers(
        parser,
        "--frequency HZ",
        "of the synthetics' Ricker wavelet (default: one that suits the network)",
    )
    add(parser, "--free-surface", "let the model's top reflect")
    add(
        parser,
        "--earth",
        "default: round under a network over 150 km",
        choices=EARTHS,
        default="auto",
    )


def add_settings(parser: argparse.ArgumentParser, only: Sequence[str] = ()) -> None:
    """Add a flag for each of the Settings, or for some."""
    group = parser.add_argument_group("settings", "Flags override the file.")
    add(group, "--settings FILE", "a TOML file of settings")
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
    add(parser, "--ground-motion UNIT", "of records that are already corrected, such as m/s")


def add_terms(parser: argparse.ArgumentParser) -> None:
    """Add the file of station terms."""
    add(parser, "--station-terms FILE", "delays to apply, by station")


def add_event(parser: argparse.ArgumentParser) -> None:
    """Add all that describes one event and how to locate it."""
    add(parser, "WAVEFORMS", "files or folders", nargs="+")
    add_solver(parser, needs_inventory=False)
    add(parser, "--time T", "rough origin time (default: search it all)")
    add_tolerance(parser)
    add(parser, "--picks FILE", "an event file with your own picks")
    add_settings(parser)


def add_event_list(parser: argparse.ArgumentParser) -> None:
    """Add the events, and their records."""
    add(
        parser,
        "EVENTS",
        "a folder with one sub-folder or file an event; or rough times, as QuakeML or CSV",
    )
    add(parser, "--archive FOLDER", "the records for rough times: a file, or any tree")


def add_run(parser: argparse.ArgumentParser) -> None:
    """Add the outputs, and where the work is done."""
    add(parser, "-o --output FILE", "catalogue to write", required=True)
    parser.add_argument(
        "--format",
        default="QUAKEML",
        type=str.upper,
        help="such as NORDIC, HYPODDPHA or SCML (default: QUAKEML)",
    )
    add(parser, "--plot FILE", "figure of the map and sections")
    add_worker(parser)


def add_worker(parser: argparse.ArgumentParser) -> None:
    """Add where the work is done and saved."""
    add(parser, "--run-folder FOLDER", "for saved results (default: OUTPUT.run)")
    where = parser.add_mutually_exclusive_group()
    add(where, "--workers N", "processes (default: one a core)", type=int)
    add(where, "--scheduler ADDRESS", "a Dask scheduler to run on")


def add_search(parser: argparse.ArgumentParser) -> None:
    """Add the continuous records, the network, the span and the rate of false events."""
    add(parser, "RECORDS", "a file, a folder of files, or an SDS archive")
    add_solver(parser, needs_inventory=True)
    add(parser, "--starttime T", "default: the records' start")
    add(parser, "--endtime T", "default: their end")
    add_numbers(
        parser,
        "--false-per-day RATE",
        f"events that chance may give (default: {FALSE_PER_DAY:g})",
        default=FALSE_PER_DAY,
    )


def add_result(parser: argparse.ArgumentParser) -> None:
    """Add the table and the figures."""
    add(parser, "--csv FILE", "table to write, one row an event")
    add(parser, "--report FILE", "page to write, in which to review the events")
    add(parser, "--plot-residuals FILE", "figure of residuals by station")
    add(parser, "--plot-magnitudes FILE", "figure of magnitudes, by time and by frequency")


def add_magnitude(parser: argparse.ArgumentParser) -> None:
    """Add the flag that asks for magnitudes, and their choices. Any of those asks for them too."""
    group = parser.add_argument_group("local magnitude")
    add(group, "--magnitude", "add ML, from Wood-Anderson amplitudes")
    add_numbers(
        group,
        "--ml-coefficients A B C",
        "of log10(nm) + A log10(km) + B km + C (default: IASPEI's)",
    )
    add(group, "--ml-component", f"default: {COMPONENTS[0]}", choices=COMPONENTS)
    add(group, "--ml-corrections FILE", "a table of station and correction")
    add_motion(parser)


def add_tensor(parser: argparse.ArgumentParser) -> None:
    """Add the choices of a centroid locator that are not among the Settings."""
    group = parser.add_argument_group("centroids")
    add(group, "--tensor", f"default: {KINDS[0]}", choices=KINDS, default=KINDS[0])
    add(group, "--fixed-epicentre", "hold it at the start's")
    add(group, "--stations ID", "use these alone, and all of them", nargs="+")


def add_family(parser: argparse.ArgumentParser) -> None:
    """Add the figure of a family."""
    add(parser, "--plot-family FILE", "figure of a template's matches")
