"""Arguments that several commands share."""

import argparse
import dataclasses
import logging
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import obspy
from obspy import UTCDateTime
from obspy.core.event import Pick

from ..archive.sources import one_event
from ..errors import InputError
from ..hypocentre.locator import WaveformLocator
from ..hypocentre.station_terms import StationTerms
from ..io.canvas import figure_format
from ..io.files import read_with, require_fitting_name
from ..io.matching import DEFAULT_TOLERANCE_S
from ..io.models import read_velocity_model
from ..io.stations import read_stations
from ..models.doubts import generic_model
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel
from ..network.frames import LocalFrame
from ..settings import Settings
from ..solvers.finite_difference.solver import EARTHS, FiniteDifferenceSolver
from ..solvers.wavelets import Ricker

_log = logging.getLogger(__name__)

# A file, if it is asked for; and a format that it must not belie.
Output = tuple[str | None, str | None]


def add_file_arguments(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations and the model."""
    parser.add_argument(
        "--inventory",
        required=needs_inventory,
        metavar="FILE",
        help="StationXML, a table, or another program's list"
        + ("" if needs_inventory else " (default: SAC headers)"),
    )
    parser.add_argument("--model", metavar="FILE", help="velocity model (default: a generic one)")
    parser.add_argument("--vp-vs", type=float, metavar="RATIO", help="take Vs as Vp over this")
    group = parser.add_argument_group("what a file may leave open")
    group.add_argument("--s-model", metavar="FILE", help="a second 1-D model, of S speeds")
    group.add_argument(
        "--frame",
        nargs=2,
        type=float,
        metavar=("LAT", "LON"),
        help="the place of x = y = 0, for stations or a grid; results are given in x and y too",
    )
    group.add_argument(
        "--model-azimuths",
        nargs=2,
        type=float,
        metavar=("X", "Y"),
        help="where the axes of SIMUL or tomoDD nodes point, in degrees from north",
    )
    group.add_argument("--model-columns", metavar="NAMES", help="such as 'top_km vp vs'")
    group.add_argument(
        "--station-columns", metavar="NAMES", help="such as 'station lat lon elevation_km'"
    )


def add_solver_arguments(parser: argparse.ArgumentParser, *, needs_inventory: bool) -> None:
    """Add the stations, the model and the scalar solver's choices."""
    add_file_arguments(parser, needs_inventory=needs_inventory)
    parser.add_argument(
        "--frequency",
        type=float,
        metavar="HZ",
        help="of the synthetics' Ricker wavelet (default: one that suits the network)",
    )
    parser.add_argument("--free-surface", action="store_true", help="let the model's top reflect")
    parser.add_argument(
        "--earth", choices=EARTHS, default="auto", help="default: round under a network over 150 km"
    )


def add_settings_arguments(parser: argparse.ArgumentParser, only: Sequence[str] = ()) -> None:
    """Add a flag for each of the Settings, or for some."""
    group = parser.add_argument_group("settings", "Flags override the file.")
    group.add_argument("--settings", metavar="FILE", help="a TOML file of settings")
    for field in dataclasses.fields(Settings):
        if field.name in only or not only:
            group.add_argument("--" + field.name.replace("_", "-"), **field.metadata["flag"])


def add_tolerance_argument(parser: argparse.ArgumentParser) -> None:
    """Add the tolerance of a rough time."""
    parser.add_argument(
        "--time-tolerance",
        type=float,
        metavar="S",
        help=f"seconds the origin time may lie from a rough one (default: {DEFAULT_TOLERANCE_S:g})",
    )


def add_motion_argument(parser: argparse.ArgumentParser) -> None:
    """Add the unit of records that are not counts."""
    parser.add_argument(
        "--ground-motion", metavar="UNIT", help="of records that are already corrected, such as m/s"
    )


def add_terms_argument(parser: argparse.ArgumentParser) -> None:
    """Add the file of station terms."""
    parser.add_argument("--station-terms", metavar="FILE", help="delays to apply, by station")


def read_terms(options: argparse.Namespace) -> StationTerms:
    """Read the station terms, if any."""
    return StationTerms.read(options.station_terms) if options.station_terms else StationTerms({})


def make_locator(options: argparse.Namespace, inventory: obspy.Inventory | None) -> WaveformLocator:
    """Make the locator of the default method, with the settings and the station terms."""
    return WaveformLocator(
        make_solver(options),
        inventory,
        settings=make_settings(options),
        station_terms=read_terms(options),
    )


def add_event_arguments(parser: argparse.ArgumentParser) -> None:
    """Add all that describes one event and how to locate it."""
    parser.add_argument("waveforms", nargs="+", metavar="WAVEFORMS", help="files or folders")
    add_solver_arguments(parser, needs_inventory=False)
    parser.add_argument("--time", metavar="T", help="rough origin time (default: search it all)")
    add_tolerance_argument(parser)
    parser.add_argument("--picks", metavar="FILE", help="an event file with your own picks")
    add_settings_arguments(parser)


def make_solver(options: argparse.Namespace) -> FiniteDifferenceSolver:
    """Make the solver that the arguments ask for."""
    wavelet = None if options.frequency is None else Ricker(options.frequency)
    return FiniteDifferenceSolver(
        model_of(options), wavelet, free_surface=options.free_surface, earth=options.earth
    )


def frame_of(options: argparse.Namespace) -> LocalFrame | None:
    """Give the user's frame, if any."""
    return LocalFrame(*options.frame) if options.frame else None


def model_of(options: argparse.Namespace) -> LayeredModel | GriddedModel:
    """Read the velocity model, or give the generic one."""
    if options.model is None:
        if any((options.vp_vs, options.s_model, options.model_columns, options.model_azimuths)):
            raise InputError("A flag describes a model's file, and there is none. Give --model.")
        _log.warning(
            "No --model was given, so a generic one is used. The command learn makes a better one."
        )
        return generic_model()
    return read_velocity_model(
        options.model,
        vp_vs=options.vp_vs,
        frame=frame_of(options),
        azimuths=options.model_azimuths and tuple(options.model_azimuths),
        s_model=options.s_model,
        columns=options.model_columns,
    )


def read_inventory(options: argparse.Namespace) -> obspy.Inventory | None:
    """Read the stations, if a file is named."""
    if not options.inventory:
        return None
    return read_stations(
        options.inventory, frame=frame_of(options), columns=options.station_columns
    )


def input_files(options: argparse.Namespace) -> list[str | None]:
    """Name the files of stations, models and choices, which no output may replace."""
    names = "inventory", "model", "s_model", "settings", "station_terms", "picks", "ml_corrections"
    return [getattr(options, name, None) for name in names]


def make_settings(options: argparse.Namespace) -> Settings:
    """Join the file of settings and the flags."""
    flags = {
        field.name: getattr(options, field.name, None) for field in dataclasses.fields(Settings)
    }
    settings = Settings.read(options.settings) if options.settings else Settings()
    return dataclasses.replace(settings, **{k: v for k, v in flags.items() if v is not None})


def read_waveforms(options: argparse.Namespace, time: UTCDateTime | str | None) -> obspy.Stream:
    """Read one event's records, and log what was left out of them."""
    stream, account = one_event(options.waveforms, time, options.time_tolerance)
    account.report()
    return stream


def read_picks(options: argparse.Namespace) -> list[Pick]:
    """Read the user's own picks, if any."""
    if not options.picks:
        return []
    events = read_with(obspy.read_events, Path(options.picks), "picks", "QuakeML")
    if len(events) != 1 or not events[0].picks:
        raise InputError(f"{options.picks} must hold one event, with picks; it has {len(events)}.")
    return events[0].picks


def check_outputs(
    outputs: Iterable[Output], inputs: Iterable[str | None], figures: Sequence[str | None] = ()
) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace an input."""
    taken = {Path(name).resolve() for name in inputs if name}
    for name, format in [*outputs, *((each, None) for each in figures)]:
        if not name:
            continue
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"Writing {name} would replace another file of this run. Rename it.")
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {name}: it is not a plain file. Give a file name.")
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"Cannot write {name}: its folder is missing or read-only.")
        taken.add(path)
        if format:
            require_fitting_name(name, format)
    for name in filter(None, figures):
        figure_format(name)
