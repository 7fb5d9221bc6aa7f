"""From one event's records to what the waveform stage needs: sensors, onsets and first motions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Origin

from ...errors import InputError
from ...hypocentre.bounded_step import DEPTH, TIME, Bounds
from ...hypocentre.robust.measures.onsets import Energies, ringing_of
from ...io.extras import extra_number
from ...io.formats.sac import inventory_from_sac
from ...io.matching import DEFAULT_TOLERANCE_S, Matched, match_channels, require_stations
from ...models.layered import notes_of
from ...network.frames import LocalFrame, bearings, project
from ...network.receivers import Receiver
from ...network.stations import StationIndex
from ...results.diagnostics import Diagnostic, merged
from ...settings import Settings
from ...signal.first_motions import FirstMotion, measure_first_motion
from ...signal.precursors import hides_first_motions
from ...signal.sensing import notes_on
from ...solvers.elastic.solver import medium_of
from .calibration import SensorCalibration
from .envelopes import EnvelopeStage, OnsetFit
from .geometry import Geometry, sliced
from .onsets import OnsetTable, PicksByStation, find_candidates
from .sensors import Sensor, SensorReader
from .setup import SourceSetup, free_surface_km
from .start import Start
from .waves import PHASE_OF_WAVE, PHASES, SH, P

MOST_STATIONS = 72  # the nearest; more add time, and errors that the model shares
FARTHEST_KM = 300.0  # past which flat layers and a window at the first arrival no longer serve
_NOISE_TRAVEL_TIMES = 1.5  # of a typical S: the record that is read ahead of the origin time
_LATEST_TRAVEL_TIMES = 1.3  # of the farthest S; a typical one is read after that
_SHALLOWEST_FRACTION = 0.003  # of the typical distance: the least depth below the surface
_SIGNS = {"positive": 1, "negative": -1}
_ANALYSTS_CERTAINTY = 0.96  # of a polarity that an analyst gave: the excess of right over wrong


@dataclass(frozen=True)
class Observations:
    """One event's sensors and their onsets. Seconds count from `reference`."""

    reference: UTCDateTime
    sensors: list[Sensor]
    calibrations: list[SensorCalibration]  # of each sensor
    geometry: Geometry
    bounds: Bounds
    candidates: OnsetTable
    onsets: OnsetFit
    first_motions: list[FirstMotion]  # of the ground
    diagnostics: list[Diagnostic]
    located: np.ndarray | None  # the start as a source, if it was fitted to picks

    @property
    def onset_times_s(self) -> np.ndarray:
        """The refined onsets, by station and phase; the predicted times where none was seen."""
        times_s = self.onsets.times_s.copy()
        times_s[:, P] = [each.time_s for each in self.first_motions]
        return np.where(self.onsets.seen, times_s, self.onsets.predicted_s)

    def learned(self, name: str) -> np.ndarray:
        """Give an attribute of the calibrations, by station and wave."""
        return np.array([getattr(each, name) for each in self.calibrations])


def observe(setup: SourceSetup, stream: Stream, start: Start) -> Observations:
    """Read the sensors, and take the start through the envelope stage."""
    stations = setup.onsets.stations or StationIndex(inventory_from_sac(stream))
    rough_time = start.time or start.origin.time
    matched = match_channels(
        stream, stations, setup.settings, rough_time, start.tolerance_s, rotate=False
    )
    diagnostics = [
        Diagnostic("dropped", name, {"reason": why}) for name, why in matched.dropped.items()
    ]
    model = medium_of(setup.solver).model
    diagnostics += [
        Diagnostic("assumed", values={"text": each})
        for each in (*notes_of(model), *sorted(matched.notes))
    ]
    by_station = _nearest_stations(matched, start.origin, diagnostics)
    frame = LocalFrame(start.origin.latitude, start.origin.longitude)
    places = np.array([own[0].place for own in by_station])
    geometry = Geometry(sliced(model), frame, free_surface_km(stations), places)

    reference = start.origin.time or rough_time or matched.timing.reference
    source = np.append(frame.position(start.origin) - [0, 0, geometry.surface_km], 0.0)
    bounds = _bounds(setup.settings, geometry, source, start, matched, reference)
    source = bounds.clip(source)
    travel_s = geometry.to_sensors(source).times_s
    typical_p_s, typical_s_s = np.median(travel_s, axis=0)
    earliest_s, latest_s = (
        (0.0, 0.0) if start.is_located else (bounds.lower[TIME], bounds.upper[TIME])
    )
    span_s = (
        earliest_s - _NOISE_TRAVEL_TIMES * typical_s_s,
        latest_s + _LATEST_TRAVEL_TIMES * travel_s.max() + typical_s_s,
    )
    epoch = reference if rough_time else matched.timing.epoch
    reader = SensorReader(
        matched, stations, setup.instruments, setup.unit, epoch, reference, span_s
    )
    sensors = [sensor for own in by_station if (sensor := reader.best_sensor(own, diagnostics))]
    require_stations([each.receiver for each in sensors], _dropped(diagnostics))
    notes = notes_on(channel for sensor in sensors for channel in sensor.channels)
    diagnostics = merged(diagnostics) + [
        Diagnostic("assumed", values={"text": each}) for each in notes
    ]
    calibrations = [_calibration(setup, each) for each in sensors]
    sensors = [each.corrected(own) for each, own in zip(sensors, calibrations, strict=True)]
    geometry = replace(geometry, places=np.array([each.receiver.place for each in sensors]))

    records = [channel.record for sensor in sensors for channel in sensor.channels]
    # Records that have given first motions before were not filtered with zero phase.
    is_raw = any(pick.polarity in _SIGNS for pick in start.picks.values())
    ringing = None if is_raw else ringing_of(records, typical_p_s)
    energies = Energies.of_records(records, typical_p_s, setup.onsets.settings, ringing)
    candidates = find_candidates(sensors, energies, start.picks, reference)
    candidates.odds_s[:, [phase not in setup.settings.phases for phase in PHASES]] = 0
    terms_s = np.array([np.subtract(each.delays_s, each.lags_s)[[P, SH]] for each in calibrations])
    model_error = setup.onsets.model_error(stations.aperture_km)
    stage = EnvelopeStage(geometry, candidates, terms_s, model_error, bounds)
    if start.is_located:
        fit = stage.near(source)
    else:
        fit = stage.near_or_far(source) if start.origin.time else stage.far(source)
    geometry = replace(geometry, overtaken=fit.overtaken)
    rings = hides_first_motions(ringing, records)
    if rings:
        diagnostics.append(Diagnostic("zero_phase_filter", values={"filter": str(ringing)}))
    motions = [
        _first_motion(sensor, fit, row, start.picks, own, rings)
        for row, (sensor, own) in enumerate(zip(sensors, calibrations, strict=True))
    ]
    return Observations(
        reference,
        sensors,
        calibrations,
        geometry,
        bounds,
        candidates,
        fit,
        motions,
        diagnostics,
        source if start.is_located else None,
    )


def _dropped(diagnostics: Sequence[Diagnostic]) -> dict[str, str]:
    return {
        each.subject: str(each.values["reason"]) for each in diagnostics if each.code == "dropped"
    }


def _nearest_stations(
    matched: Matched, start: Origin, diagnostics: list[Diagnostic]
) -> list[list[Receiver]]:
    """Give the receivers of each station that is near enough, the nearest first."""
    by_station = defaultdict(list)
    for receiver in matched.recorded:
        by_station[receiver.codes[:2]].append(receiver)
    groups = list(by_station.values())
    require_stations(matched.recorded, matched.dropped)
    ranges_km = bearings(start.latitude, start.longitude, [own[0].place for own in groups])[0]
    order = np.argsort(ranges_km, kind="stable")
    count = min(int((ranges_km <= FARTHEST_KM).sum()), MOST_STATIONS)
    if count < len(groups):
        names = ", ".join(".".join(groups[n][0].codes[:2]) for n in order[count:])
        limits = {"count": MOST_STATIONS, "range_km": FARTHEST_KM}
        diagnostics.append(Diagnostic("far_stations", names, limits))
    far = {groups[n][0].id: f"over {FARTHEST_KM:g} km away" for n in order[count:]}
    require_stations([groups[n][0] for n in order[:count]], far)
    return [groups[n] for n in order[:count]]


def _bounds(
    settings: Settings,
    geometry: Geometry,
    source: np.ndarray,
    start: Start,
    matched: Matched,
    reference: UTCDateTime,
) -> Bounds:
    """Let the source move as far as its typical station lies, within the user's limits."""
    rays = geometry.to_surface(np.maximum(source, 0))
    reach_km = float(np.median(np.hypot(rays.ranges_km, source[DEPTH])))
    shallowest_km = _SHALLOWEST_FRACTION * reach_km
    reach_s = max(DEFAULT_TOLERANCE_S, float(np.median(rays.times_s[:, P])))
    lower = np.array([-reach_km, -reach_km, shallowest_km, -reach_s])
    upper = np.array([reach_km, reach_km, max(source[DEPTH], 0) + reach_km, reach_s])
    if start.time is not None or start.origin.time is None:
        lower[TIME], upper[TIME] = np.add(
            matched.timing.window_s, matched.timing.reference - reference
        )
        lower[TIME] -= reach_s * (start.time is None)  # records may start at the first arrival
    frame = geometry.frame
    if settings.longitude:
        lower[0], upper[0] = project(frame, [frame.latitude] * 2, settings.longitude)[:, 0]
    if settings.latitude:
        lower[1], upper[1] = project(frame, settings.latitude, [frame.longitude] * 2)[:, 1]
    fixed_km = settings.fixed_depth_km
    if depths_km := settings.depth_km if fixed_km is None else (fixed_km, fixed_km):
        if depths_km[1] <= geometry.surface_km:
            raise InputError(
                f"The depth must be at most {depths_km[1]:g} km, but the synthetics' free surface "
                f"lies at the stations' median depth of {geometry.surface_km:g} km. Allow a deeper "
                "source, or use method 'robust'."
            )
        upper[DEPTH] = depths_km[1] - geometry.surface_km
        lower[DEPTH] = min(max(depths_km[0] - geometry.surface_km, shallowest_km), upper[DEPTH])
    return Bounds(lower, upper)


def _calibration(setup: SourceSetup, sensor: Sensor) -> SensorCalibration:
    """Give what was learned of a sensor; or else its station terms, if it has any."""
    if sensor.name in setup.calibration:
        return setup.calibration[sensor.name]
    terms_s = [setup.onsets.terms.get((*sensor.station, phase), 0.0) for phase in PHASES]
    return SensorCalibration(delays_s=tuple(terms_s[phase] for phase in PHASE_OF_WAVE))


def _first_motion(
    sensor: Sensor,
    fit: OnsetFit,
    row: int,
    picks: PicksByStation,
    calibration: SensorCalibration,
    rings: bool,
) -> FirstMotion:
    """Refine a station's P onset, and give the ground's first motion. An analyst's comes first."""
    motion = FirstMotion.unseen(float(fit.times_s[row, P]), float(fit.errors_s[row, P]))
    if not fit.seen[row, P]:
        return motion
    pick = picks.get((*sensor.station, "P"))
    by_analyst = pick is not None and pick.evaluation_mode != "automatic"
    upward = 0.0
    if (
        pick
        and (probability := extra_number(pick, "up_probability")) is not None
        and not by_analyst
    ):
        upward = 2 * probability - 1  # this package has measured it already
        motion = replace(motion, impulsive=pick.onset == "impulsive")
    elif pick and by_analyst and pick.polarity in _SIGNS:
        upward = _SIGNS[pick.polarity] * _ANALYSTS_CERTAINTY
    elif sensor.upward_sign and not rings:
        measured = measure_first_motion(sensor.channels[0].record, motion.time_s, motion.error_s)
        upward = sensor.upward_sign * (2 * measured.up_probability - 1)
        motion = motion if by_analyst else measured
    return replace(motion, up_probability=(1 + calibration.vertical_sign * upward) / 2)
