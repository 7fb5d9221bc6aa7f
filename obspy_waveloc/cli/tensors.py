"""What the commands for centroids share."""

import argparse
from typing import cast

from obspy import Inventory

from ..centroid.inversion.constraints import KINDS
from ..centroid.locator import CentroidLocator
from ..errors import InputError
from ..models.layered import LayeredModel
from ..settings import changed
from ..solvers.elastic.solver import ElasticSolver
from .options import make_settings, model_of

CENTROID_SETTINGS = "band_hz", "fixed_depth_km", "exclude"


def add_tensor_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the choices of a centroid locator that are not among the Settings."""
    group = parser.add_argument_group("centroids")
    group.add_argument("--tensor", choices=KINDS, default=KINDS[0], help=f"default: {KINDS[0]}")
    group.add_argument("--fixed-epicentre", action="store_true", help="hold it at the start's")
    group.add_argument(
        "--stations", nargs="+", metavar="ID", help="use these alone, and all of them"
    )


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
