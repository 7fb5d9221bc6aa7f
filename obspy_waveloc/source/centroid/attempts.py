"""One event's inversions: in as many bands, and from as many starts, as it takes."""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from obspy.core.event import Origin

from ...errors import LocationError
from ...hypocentre.bounded_step import Bounds
from ...hypocentre.stream_to_event import Setup
from ...io.matching import Matched, require_stations
from ...models.tensors import moment_magnitude, usual_duration_s
from ...network.frames import LocalFrame
from ...network.stations import StationIndex
from ...settings import Settings
from ...signal.units import Unit
from ...solvers.elastic.solver import ElasticSolver, Medium
from ..engine.problem import Trial
from .channels import Channels, distances_km, read_channels
from .inversion.errors import Errors
from .inversion.method import CentroidFit, fit_centroid, judge_centroid
from .inversion.problem import CentroidProblem
from .inversion.windows import (
    LOWEST_HZ,
    SURFACE_WAVE_KM_S,
    Arrivals,
    Band,
    ceiling_hz,
    choose_band,
    measure_windows,
    table_frequency_hz,
)

_log = logging.getLogger(__name__)

# How far from the start the search reaches, in km and s; the steps may go twice as far.
_REACH = 20.0, 7.0
_RUPTURE_KM_S = 1.5  # half a rupture's speed: the centroid may lie that far along it
_NEAR = 0.0, 3.0  # the reach of a later band's search, about the centroid of the one before
# A start that may be far off is searched so far around, in km and s, and up to this frequency, at
# which a wavelength holds three nodes of that search.
_FAR, _FAR_HZ = (60.0, 10.0), 0.05
_SAME_START_KM = 15.0
_FIRST_MAGNITUDE, _GREATEST_MAGNITUDE = 4.5, 8.5
_MOST_BANDS = 3  # after the first
_SAME_DURATION = 0.1  # of the shortest period: a change of duration that alters a waveform by 1 %
_GROUP_SPEED = 0.95  # of the slowest phase speed, which is already a low bound
_DEEPEST_KM = 700.0
# Longer periods are tried while the fit is under this merit, and kept if they gain so much.
_GOOD, _GAIN = 0.75, 0.05


@dataclass(frozen=True)
class CentroidSetup:
    """All that a centroid locator holds."""

    solver: ElasticSolver
    stations: StationIndex
    kind: str
    settings: Settings  # its band, fixed depth and exclusions
    fixed_epicentre: bool
    wanted: tuple[str, ...] | None  # the only stations to use
    onsets: Setup  # finds a start
    unit: Unit | None  # of the records, if they are ground motion


class Judged(NamedTuple):
    """A fit, with its errors and the reasons, if any, not to trust it."""

    fit: CentroidFit
    channels: Channels
    errors: Errors
    rejections: list[str]


def near_or_far(setup: CentroidSetup, medium: Medium, matched: Matched, start: Origin) -> Judged:
    """Invert around the start. Unless that fits well there, search afar and start from that too."""

    def prepared(start: Origin) -> _Inversion:
        band_hz = setup.settings.band_hz
        distances = distances_km(start, matched.recorded)
        top_hz = table_frequency_hz(band_hz) if band_hz else 0.0
        slowest_km_s = _slowest_km_s(medium, ceiling_hz(distances, 0.0))
        channels = read_channels(
            matched, setup.stations, start, slowest_km_s, setup.wanted, setup.unit, top_hz
        )
        return _Inversion(setup, medium, start, _within(channels, band_hz) if band_hz else channels)

    def judged(inversion: _Inversion) -> Judged:
        fit = inversion.best()
        channels = _within(inversion.channels, fit.problem.windows.band_hz)
        return Judged(fit, channels, *judge_centroid(fit))

    inversion = prepared(start)
    near = judged(inversion)
    source = near.fit.trial.source
    doubtful = near.rejections or near.fit.merit < _GOOD
    if setup.fixed_epicentre or not (doubtful or np.hypot(*source[:2]) > _REACH[0]):
        return near
    with suppress(LocationError):
        there = inversion.afar(near.fit.problem.duration_s) if doubtful else source
        known_km = max(np.hypot(*there[:2]), np.linalg.norm((there - source)[:3]))
        if known_km > _SAME_START_KM:
            frame = near.fit.problem.frame
            depth_km = there[2] + medium.surface_km
            far = judged(prepared(frame.origin(there[0], there[1], depth_km, start.time)))
            gain = far.fit.merit - near.fit.merit
            if not far.rejections and (near.rejections or gain > (_GAIN if doubtful else -_GAIN)):
                return far
    return near


def _slowest_km_s(medium: Medium, frequency_hz: float) -> float:
    return _GROUP_SPEED * medium.profile.slowest_km_s(frequency_hz)


def _within(channels: Channels, band_hz: Band) -> Channels:
    """Leave out the channels that cannot be believed in a band."""
    lows_hz, highs_hz = channels.motion.bands_hz.T
    # The filter's flanks must be whole too.
    lost = (highs_hz < 0.8 * table_frequency_hz(band_hz)) | (lows_hz > band_hz[0] / 2)
    dropped = channels.dropped | {
        each.id: f"its own band, {low:.2g} to {high:.2g} Hz, does not hold the one that is fitted"
        for each, low, high, out in zip(channels.receivers, lows_hz, highs_hz, lost, strict=True)
        if out
    }
    motion = channels.motion.only(np.flatnonzero(~lost))
    require_stations([record.receiver for record in motion.records], dropped)
    return Channels(motion, channels.directions[~lost], dropped, channels.notes)


def _duration_s(fit: CentroidFit) -> float:
    magnitude = float(moment_magnitude(fit.trial.tensor))
    if not magnitude <= _GREATEST_MAGNITUDE:
        raise LocationError(
            f"The records ask for an Mw of {magnitude:.1f}, and past {_GREATEST_MAGNITUDE} no "
            "point source fits. Check their unit, and the responses."
        )
    return usual_duration_s(magnitude)


def _at_start(problem: CentroidProblem) -> Trial:
    return Trial(np.zeros(4), np.zeros(6), np.zeros((len(problem.places), 2)), np.zeros(2))


@dataclass(frozen=True)
class _Inversion:
    """One event's inversions, in as many bands as it takes."""

    setup: CentroidSetup
    medium: Medium
    start: Origin
    channels: Channels

    def best(self) -> CentroidFit:
        """Invert until the band suits the size; then try longer periods while the fit is poor."""
        duration_s = usual_duration_s(_FIRST_MAGNITUDE)
        distances = distances_km(self.start, self.channels.receivers)
        band_hz = self._band(ceiling_hz(distances, duration_s), 1 / duration_s, duration_s)
        latest = self._attempt(band_hz, duration_s, None, afresh=True)
        for _ in range(_MOST_BANDS):
            problem = latest.problem
            duration_s = _duration_s(latest)
            band_hz = self._band(ceiling_hz(distances, duration_s), 1 / duration_s, duration_s)
            lasts = abs(duration_s - problem.duration_s) * band_hz[1] > _SAME_DURATION
            if band_hz == problem.windows.band_hz and not (lasts or self._at_bottom(latest)):
                break
            latest = self._attempt(band_hz, duration_s, latest, afresh=latest.merit < _GOOD)
        while latest.merit < _GOOD and not self.setup.settings.band_hz:
            windows = latest.problem.windows
            if (top_hz := windows.band_hz[1] / math.sqrt(2)) < 2 * LOWEST_HZ:
                break
            try:
                band = self._band(top_hz, top_hz, duration_s)
                afresh = latest.merit < _GOOD / 2
                longer = self._attempt(band, duration_s, latest, afresh=afresh)
            except LocationError:
                break
            blind = windows.noise_is_known and not longer.problem.windows.noise_is_known
            if blind or longer.merit < latest.merit + _GAIN:
                break
            latest = longer
        return latest

    def afar(self, duration_s: float) -> np.ndarray:
        """Give the source that fits long periods best, however far from the start it lies."""
        top_hz = min(
            ceiling_hz(distances_km(self.start, self.channels.receivers), duration_s), _FAR_HZ
        )
        band_hz = self._band(top_hz, _FAR_HZ, duration_s)
        channels = _within(self.channels, band_hz)
        _log.info("Searching up to %.0f km from the start", _FAR[0])
        deepest_km = max(self._deepest_km(None), self.start.depth / 1e3 + _FAR[0] + 10)
        problem = self._problem(channels, band_hz, duration_s, min(deepest_km, _DEEPEST_KM), _FAR)
        bounds = self._bounds(problem, _FAR)
        select = self.setup.wanted is None
        fit = fit_centroid(problem, self.setup.kind, _at_start(problem), bounds, _FAR, select)
        return fit.trial.source

    def _band(self, top_hz: float, limit_hz: float, duration_s: float) -> Band:
        arrivals = self._arrivals(self.channels, top_hz, duration_s)
        return self.setup.settings.band_hz or choose_band(
            self.channels.motion, arrivals, top_hz, limit_hz
        )

    def _arrivals(self, channels: Channels, top_hz: float, duration_s: float) -> Arrivals:
        distances = distances_km(self.start, channels.receivers)
        return Arrivals.of(distances, _slowest_km_s(self.medium, top_hz), duration_s)

    def _deepest_km(self, before: CentroidFit | None) -> float:
        """Give the depth below the surface that the search must reach."""
        if (fixed_km := self.setup.settings.fixed_depth_km) is not None:
            return self.medium.below_surface_km(fixed_km) + 1
        depth_km = max(
            self.start.depth / 1e3 - self.medium.surface_km, before.trial.source[2] if before else 0
        )
        return min(1.5 * depth_km + 25, _DEEPEST_KM)

    def _at_bottom(self, fit: CentroidFit) -> bool:
        return bool(fit.bounds.free[2] and fit.trial.source[2] > 0.85 * fit.bounds.upper[2])

    def _attempt(
        self, band_hz: Band, duration_s: float, before: CentroidFit | None, afresh: bool
    ) -> CentroidFit:
        """Invert in one band: from the start if `afresh`, and else from the fit before."""
        channels = _within(self.channels, band_hz)
        _log.info("Inverting %d channels at %.3g to %.3g Hz", len(channels.directions), *band_hz)
        reach = _REACH[0] + _RUPTURE_KM_S * duration_s, _REACH[1] + duration_s
        problem = self._problem(channels, band_hz, duration_s, self._deepest_km(before), reach)
        around = _at_start(problem)
        bounds = self._bounds(problem, reach)
        if before and not afresh:
            around = replace(around, source=before.trial.source)
            reach = _NEAR
        select = self.setup.wanted is None
        return fit_centroid(problem, self.setup.kind, around, bounds, reach, select)

    def _bounds(self, problem: CentroidProblem, reach: tuple[float, float]) -> Bounds:
        side_km = 0.0 if self.setup.fixed_epicentre else 2 * reach[0]
        top_km, bottom_km = problem.greens.depths_km[[0, -1]]
        if (fixed_km := self.setup.settings.fixed_depth_km) is not None:
            top_km = bottom_km = self.medium.below_surface_km(fixed_km)
        lower = np.array([-side_km, -side_km, top_km, -2 * reach[1]])
        return Bounds(lower, np.array([side_km, side_km, bottom_km, 2 * reach[1]]))

    def _problem(
        self,
        channels: Channels,
        band_hz: Band,
        duration_s: float,
        deepest_km: float,
        reach: tuple[float, float],
    ) -> CentroidProblem:
        receivers = channels.receivers
        highest_hz = table_frequency_hz(band_hz)
        windows = measure_windows(
            channels.motion, self._arrivals(channels, band_hz[1], duration_s), band_hz
        )
        _, firsts, stations = np.unique(
            [".".join(each.codes[:2]) for each in receivers], True, True
        )
        distances = distances_km(self.start, receivers)[firsts]
        # The table's lead must hold the earliest window and the earliest source.
        length_s = max(windows.last_s.max(), -6 * windows.first_s.min(), 12 * reach[1])
        greens = self.medium.library(
            highest_hz, distances.max() + 2 * reach[0], length_s, deepest_km
        )
        records = channels.motion.filtered(band_hz, highest_hz, -greens.lead_s)[
            :, : 2 * greens.s.size
        ]
        return CentroidProblem.of(
            greens,
            LocalFrame(self.start.latitude, self.start.longitude),
            np.array([receivers[n].place[:2] for n in firsts]),
            stations,
            channels.directions,
            windows,
            records,
            duration_s,
            distances / SURFACE_WAVE_KM_S,
        )
