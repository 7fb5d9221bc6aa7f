"""Hashes of all in a locator that bears on its results, so that a resumed run can trust them."""

import hashlib
from importlib.metadata import version

from ..hypocentre.stream_to_event import Setup
from ..solvers.protocol import identity
from ..source.centroid.attempts import CentroidSetup
from ..source.time_shift.setup import SourceSetup


def fingerprint(setup: Setup, *more: object) -> str:
    """Give that of an onset locator, and of anything more with an exact repr."""
    stations = setup.stations and setup.stations.identity()
    parts = version("obspy-waveloc"), identity(setup.solver), stations, setup.method, setup.settings
    more += ("doubted", setup.model.lessons) if setup.model else ()
    return hashlib.sha256(repr((parts, setup.terms, *more)).encode()).hexdigest()


def centroid_fingerprint(setup: CentroidSetup) -> str:
    """Give that of a centroid locator."""
    choices = setup.kind, setup.settings, setup.fixed_epicentre, setup.wanted, setup.unit
    return fingerprint(setup.onsets, identity(setup.solver), choices, setup.stations.responses())


def source_fingerprint(setup: SourceSetup, *more: object) -> str:
    """Give that of an elastic locator."""
    stations = setup.onsets.stations
    choices = identity(setup.solver), setup.settings, setup.calibration, setup.unit
    return fingerprint(setup.onsets, choices, stations and stations.responses(), *more)
