"""What the flags ask for: files that are read, and the objects that are made of them."""

import argparse
import dataclasses
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

import obspy
from obspy import Inventory, UTCDateTime
from obspy.core.event import Pick

from ..archive.sources import one_event
from ..centroid.locator import CentroidLocator
from ..errors import InputError
from ..execution.pools import Where
from ..hypocentre.locator import WaveformLocator
from ..hypocentre.station_terms import StationTerms
from ..io.files import read_with
from ..io.formats.corrections import read_corrections
from ..io.models import read_velocity_model
from ..io.stations import read_stations
from ..magnitude.sizing import Scale
from ..models.doubts import generic_model
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel
from ..network.frames import LocalFrame
from ..settings import Settings, changed
from ..solvers.elastic.solver import ElasticSolver
from ..solvers.finite_difference.solver import FiniteDifferenceSolver
from ..solvers.wavelets import Ricker

_log = logging.getLogger(__name__)

CENTROID_SETTINGS = "band_hz", "fixed_depth_km", "exclude"


def make_locator(options: argparse.Namespace, inventory: obspy.Inventory | None) -> WaveformLocator:
    """Make the locator of the default method, with the settings and the station terms."""
    return WaveformLocator(
        make_solver(options),
        inventory,
        settings=make_settings(options),
        station_terms=read_terms(options),
    )


def make_solver(options: argparse.Namespace) -> FiniteDifferenceSolver:
    """Make the solver that the arguments ask for."""
    wavelet = None if options.frequency is None else Ricker(options.frequency)
    return FiniteDifferenceSolver(
        model_of(options), wavelet, free_surface=options.free_surface, earth=options.earth
    )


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


def frame_of(options: argparse.Namespace) -> LocalFrame | None:
    """Give the user's frame, if any."""
    return LocalFrame(*options.frame) if options.frame else None


def read_inventory(options: argparse.Namespace) -> obspy.Inventory | None:
    """Read the stations, if a file is named."""
    if not options.inventory:
        return None
    return read_stations(
        options.inventory, frame=frame_of(options), columns=options.station_columns
    )


def read_terms(options: argparse.Namespace) -> StationTerms:
    """Read the station terms, if any."""
    return StationTerms.read(options.station_terms) if options.station_terms else StationTerms({})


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
    events = read_catalog(options.picks, "picks")
    if len(events) != 1 or not events[0].picks:
        raise InputError(f"{options.picks} must hold one event, with picks; it has {len(events)}.")
    return events[0].picks


def make_scale(options: argparse.Namespace) -> Scale | None:
    """Give the choices of the magnitude, if one is asked for."""
    corrections = options.ml_corrections and read_corrections(Path(options.ml_corrections))
    given = {
        "coefficients": options.ml_coefficients,
        "component": options.ml_component,
        "station_corrections": corrections,
    }
    choices = {name: value for name, value in given.items() if value}
    if not (choices or options.magnitude):
        return None
    if not options.inventory:
        raise InputError("Magnitudes need the stations' responses. Give --inventory.")
    return Scale(**choices, ground_motion=options.ground_motion)


def make_elastic_solver(options: argparse.Namespace) -> ElasticSolver:
    """Make the elastic solver. It refuses a 3-D model itself."""
    return ElasticSolver(cast(LayeredModel, model_of(options)))


def make_centroid_locator(
    options: argparse.Namespace, inventory: Inventory | None
) -> CentroidLocator:
    """Make the centroid locator that the arguments ask for."""
    if inventory is None:
        raise InputError("Centroids need the stations' responses. Give --inventory.")
    settings = make_settings(options)
    if unused := changed(settings).keys() - set(CENTROID_SETTINGS):
        raise InputError(f"The setting {min(unused)} does not apply to centroids. Leave it out.")
    return CentroidLocator(
        make_elastic_solver(options),
        inventory,
        tensor=options.tensor,
        band_hz=settings.band_hz,
        fixed_depth_km=settings.fixed_depth_km,
        fixed_epicentre=options.fixed_epicentre,
        stations=options.stations,
        exclude=settings.exclude,
        ground_motion=options.ground_motion,
    )


def run_folder_of(options: argparse.Namespace) -> Path:
    """Give the folder of saved results."""
    return Path(options.run_folder or f"{options.output}.run")


@contextmanager
def where_of(options: argparse.Namespace) -> Iterator[Where]:
    """Say where the work is done. Connect to the Dask scheduler, if one is named."""
    where = Where(run_folder_of(options), options.workers, None)
    if not options.scheduler:
        yield where
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs the extra "dask": pip install ".[dask]".') from None
    try:
        client = Client(options.scheduler, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {options.scheduler}: {error}") from error
    with client:
        yield where._replace(executor=client)


def read_catalog(path: str | Path, what: str = "events") -> obspy.Catalog:
    """Read a file of events."""
    return read_with(obspy.read_events, Path(path), what, "QuakeML")
