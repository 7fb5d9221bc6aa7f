"""What the flags ask for: files that are read, and the objects that are made of them."""

import argparse
import dataclasses
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import cast

import obspy
from obspy import UTCDateTime
from obspy.core.event import Pick

from ..archive.sources import one_event
from ..errors import InputError
from ..execution.pools import Where
from ..hypocentre.station_terms import StationTerms
from ..io.files import read_with
from ..io.formats.corrections import read_corrections
from ..io.models import read_velocity_model
from ..io.stations import read_stations
from ..locator import WaveformLocator
from ..magnitude.sizing import Scale
from ..models.doubts import generic_model
from ..models.gridded import GriddedModel
from ..models.layered import LayeredModel
from ..network.frames import LocalFrame
from ..settings import Settings, changed
from ..solvers.elastic.solver import ElasticSolver
from ..solvers.finite_difference.solver import FiniteDifferenceSolver
from ..solvers.wavelets import Ricker
from ..source.centroid.locator import CentroidLocator
from ..source.time_shift.calibration import StationCalibration

_log = logging.getLogger(__name__)
CENTROID_SETTINGS = "band_hz", "fixed_depth_km", "exclude"


class Options(argparse.Namespace):
    """A command's flags, as they were given."""

    def make_locator(self, terms: StationTerms | None = None) -> WaveformLocator:
        """Make the locator, with the station terms of the flags unless others are given."""
        if getattr(self, "kind", None) == "elastic":
            if self.frequency or self.free_surface or self.earth != "auto":
                raise InputError(
                    "--frequency, --free-surface and --earth describe the scalar solver. Leave "
                    "them out with --solver elastic."
                )
            return self.make_elastic_locator(terms)
        if getattr(self, "calibration", None) and not getattr(self, "invert", False):
            raise InputError(
                "--calibration serves elastic waveforms. Give --solver elastic, or --invert."
            )
        return WaveformLocator(
            self.solver,
            self.network,
            method=getattr(self, "method", None) or "robust",
            settings=self.make_settings(),
            station_terms=self._terms(terms),
        )

    def make_elastic_locator(self, terms: StationTerms | None = None) -> WaveformLocator:
        """Make the locator that inverts waveforms."""
        return WaveformLocator(
            self.make_elastic_solver(),
            self.network,
            method=getattr(self, "method", None) or "time-shift",
            settings=self.make_settings(),
            station_terms=self._terms(terms),
            calibration=self.read_calibration(),
            ground_motion=self.ground_motion,
        )

    def read_calibration(self) -> StationCalibration | None:
        """Read what was learned of the sensors, if a file is named."""
        return StationCalibration.read(self.calibration) if self.calibration else None

    def _terms(self, given: StationTerms | None) -> StationTerms | None:
        path = getattr(self, "station_terms", None)
        return StationTerms.read(path) if given is None and path else given

    @cached_property
    def solver(self) -> FiniteDifferenceSolver:
        """The solver that the flags ask for."""
        wavelet = None if self.frequency is None else Ricker(self.frequency)
        return FiniteDifferenceSolver(
            self.read_model(), wavelet, free_surface=self.free_surface, earth=self.earth
        )

    def read_model(self) -> LayeredModel | GriddedModel:
        """Read the velocity model, or give the generic one."""
        if self.model is None:
            if any((self.vp_vs, self.s_model, self.model_columns, self.model_azimuths)):
                raise InputError(
                    "A flag describes a model's file, but none is named. Give --model."
                )
            _log.warning(
                "No --model was given, so a generic one is used. "
                "The command learn makes a better one."
            )
            return generic_model()
        return read_velocity_model(
            self.model,
            vp_vs=self.vp_vs,
            frame=self.make_frame(),
            azimuths=self.model_azimuths and tuple(self.model_azimuths),
            s_model=self.s_model,
            columns=self.model_columns,
        )

    def make_frame(self) -> LocalFrame | None:
        """Give the user's frame, if any."""
        return LocalFrame(*self.frame) if self.frame else None

    @cached_property
    def network(self) -> obspy.Inventory | None:
        """The stations, if a file is named."""
        if not self.inventory:
            return None
        return read_stations(self.inventory, frame=self.make_frame(), columns=self.station_columns)

    def make_settings(self) -> Settings:
        """Join the file of settings and the flags."""
        flags = {
            field.name: getattr(self, field.name, None) for field in dataclasses.fields(Settings)
        }
        settings = Settings.read(self.settings) if self.settings else Settings()
        return dataclasses.replace(settings, **{k: v for k, v in flags.items() if v is not None})

    def read_waveforms(self, time: UTCDateTime | str | None) -> obspy.Stream:
        """Read one event's records, and log what was left out of them."""
        stream, account = one_event(self.waveforms, time, self.time_tolerance)
        account.report()
        return stream

    def read_picks(self) -> list[Pick]:
        """Read the user's own picks, if any."""
        if not self.picks:
            return []
        events = read_catalog(self.picks, "picks")
        if len(events) != 1 or not events[0].picks:
            raise InputError(f"{self.picks} must hold one event, with picks; it has {len(events)}.")
        return events[0].picks

    def make_scale(self) -> Scale | None:
        """Give the choices of the magnitude, if one is asked for."""
        corrections = self.ml_corrections and read_corrections(Path(self.ml_corrections))
        given = {
            "coefficients": self.ml_coefficients,
            "component": self.ml_component,
            "station_corrections": corrections,
        }
        choices = {name: value for name, value in given.items() if value}
        if not (choices or self.magnitude):
            return None
        if not self.inventory:
            raise InputError("Magnitudes need the stations' responses. Give --inventory.")
        return Scale(**choices, ground_motion=self.ground_motion)

    def make_elastic_solver(self) -> ElasticSolver:
        """Make the elastic solver. It refuses a 3-D model itself."""
        return ElasticSolver(cast(LayeredModel, self.read_model()))

    def make_centroid_locator(self) -> CentroidLocator:
        """Make the centroid locator that the arguments ask for."""
        if self.network is None:
            raise InputError("Centroids need the stations' responses. Give --inventory.")
        settings = self.make_settings()
        if unused := changed(settings).keys() - set(CENTROID_SETTINGS):
            raise InputError(
                f"The setting {min(unused)} does not apply to centroids. Leave it out."
            )
        return CentroidLocator(
            self.make_elastic_solver(),
            self.network,
            tensor=self.tensor,
            band_hz=settings.band_hz,
            fixed_depth_km=settings.fixed_depth_km,
            fixed_epicentre=self.fixed_epicentre,
            stations=self.stations,
            exclude=settings.exclude,
            ground_motion=self.ground_motion,
        )

    def results_folder(self) -> Path:
        """Give the folder of saved results."""
        return Path(self.run_folder or f"{self.output}.run")

    @contextmanager
    def where(self) -> Iterator[Where]:
        """Say where the work is done. Connect to the Dask scheduler, if one is named."""
        where = Where(self.results_folder(), self.workers, None)
        if not self.scheduler:
            yield where
            return
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs the extra "dask": pip install ".[dask]".') from None
        try:
            client = Client(self.scheduler, timeout=15)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {self.scheduler}: {error}") from error
        with client:
            yield where._replace(executor=client)


def read_catalog(path: str | Path, what: str = "events") -> obspy.Catalog:
    """Read a file of events."""
    return read_with(obspy.read_events, Path(path), what, "QuakeML")
