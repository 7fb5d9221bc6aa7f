"""From the readings of many events to a calibration of the stations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...fitting.robust import student_weights
from ...hypocentre.bounded_step import DEPTH, TIME
from ...results.diagnostics import Diagnostic
from .calibration import SensorCalibration, StationCalibration
from .delays import FREEDOM
from .readings import Readings
from .waves import WAVES

FEWEST_EVENTS = 3  # that a sensor must have recorded; with fewer, it would only echo their errors
_PRIOR_EVENTS = 1.5  # what no correction at all is worth, beside a sensor's readings
_RELIABILITY_LIMITS = 0.2, 1.5  # relative to the network's
_JOINT_ROUNDS = 4  # of reweighting
_TERM_ERROR = 2.5  # of a median delay, in the standard deviations of one event's
# Conventions, by which a sensor is called faulty. First, for a wrong sign:
_FAULT_LOG_ODDS = 4.6  # 100 to 1
_MOST_CERTAIN = 0.9  # the weight of one perfect reading
_LEAST_CONSISTENCY = 0.6  # the excess of wrong over right readings, as a fraction of all
_MOST_ALIKE_EVENTS = 12  # that the readings of a catalogue are worth
# Then, for a turn: by how many standard errors, and with what scatter of one reading at least.
_SIGNIFICANT = 3.5
_LEAST_ANGLE_SCATTER_DEG = 10.0
# The mean correlation of vertical and radial, from which P has a direction.
_LEAST_POLARISATION = 0.5
_LEAST_TURN_DEG = 15.0  # lateral refraction alone turns P by up to about 10°
_SLIGHT_TURN_DEG = 45.0  # up to which radial and transverse are still mostly what they are called
_WIDEST_AZIMUTH_ERROR_DEG = 15.0  # of horizontals whose azimuth the inventory lacks


def learn_calibration(events: Sequence[Readings]) -> tuple[StationCalibration, list[Diagnostic]]:
    """Give what some events show of the sensors, and name those that are reversed or turned."""
    names = sorted({name for event in events for name in event.sensors})
    sensors = _terms(events, names)
    counts = {"sensors": len(sensors), "events": len(events)}
    orientations, findings = _orientations(events, names)
    for name, found in orientations.items():
        is_stated = any(
            event.oriented[event.sensors.index(name)] for event in events if name in event.sensors
        )
        is_slight = found.handedness >= 0 and abs(found.azimuth_deg) < _SLIGHT_TURN_DEG
        # The readings of a sensor that pointed the wrong way are of no other use.
        is_read_well = found.vertical_sign > 0 and (is_slight or not is_stated)
        sensors[name] = replace(
            sensors.get(name, found) if is_read_well else found,
            vertical_sign=found.vertical_sign,
            handedness=found.handedness,
            azimuth_deg=found.azimuth_deg,
        )
    return StationCalibration(sensors), [Diagnostic("calibrated", values=counts), *findings]


def _orientations(
    events: Sequence[Readings], names: list[str]
) -> tuple[dict[str, SensorCalibration], list[Diagnostic]]:
    """Find the sensors that are reversed or turned, and the azimuths that are not stated."""
    upward, radial, transverse, oriented = (
        _by_sensor(events, names, each) for each in ("upward", "radial", "transverse", "oriented")
    )
    sensors = {}
    diagnostics = []
    for n, name in enumerate(names):
        sensor = SensorCalibration()
        if _is_negative(upward[:, n]):
            sensor = replace(sensor, vertical_sign=-1)
            diagnostics.append(Diagnostic("reversed_vertical", name))
        is_stated = bool(np.nanmax(oriented[:, n]))
        if found := _horizontals(sensor.vertical_sign * radial[:, n], transverse[:, n], is_stated):
            handedness, azimuth_deg, error_deg = found
            sensor = replace(sensor, handedness=handedness, azimuth_deg=round(azimuth_deg, 1))
            code = (
                "azimuth_found"
                if not is_stated
                else "turned_horizontals"
                if handedness == 1
                else "mirrored_horizontals"
            )
            diagnostics.append(
                Diagnostic(code, name, {"azimuth_deg": azimuth_deg, "error_deg": error_deg})
            )
        if sensor != SensorCalibration():
            sensors[name] = sensor
    return sensors, diagnostics


def _terms(events: Sequence[Readings], names: list[str]) -> dict[str, SensorCalibration]:
    """Give the usual delays, lags, gains and reliabilities of each sensor with enough events."""
    lags_s, log_gains, correlations = (
        _by_sensor(events, names, each) for each in ("lags_s", "log_gains", "correlations")
    )
    delays_s = _joint_delays_s(events, names)
    log_gains = _usual(log_gains)
    if (measured := log_gains != 0).any():  # the network's own gain is the moment's
        log_gains[measured] -= np.median(log_gains[measured])
    counts = np.isfinite(correlations).sum(axis=0)
    network = np.nansum(correlations, axis=(0, 1)) / np.maximum(counts.sum(axis=0), 1) + 1e-9
    prior = 2 * _PRIOR_EVENTS  # a correlation scatters more than a delay does
    reliabilities = (np.nansum(correlations, axis=0) / network + prior) / (counts + prior)
    learned = delays_s, _usual(lags_s), np.exp(log_gains), reliabilities.clip(*_RELIABILITY_LIMITS)
    sensors = {}
    for n, name in enumerate(names):
        if (count := int(counts[n].max())) >= FEWEST_EVENTS:
            delays, lags, gains, reliable = (tuple(each[n].round(5).tolist()) for each in learned)
            sensors[name] = SensorCalibration(
                events=count,
                delays_s=delays,
                lags_s=lags,
                gains=gains,
                reliabilities=reliable,
            )
    return sensors


def _by_sensor(events: Sequence[Readings], names: list[str], field: str) -> np.ndarray:
    """Gather one kind of reading by event and sensor, with NaN where a sensor has none."""
    table = np.full((len(events), len(names), *getattr(events[0], field).shape[1:]), np.nan)
    for row, event in zip(table, events, strict=True):
        row[np.searchsorted(names, event.sensors)] = getattr(event, field)
    return table


def _usual(values: np.ndarray) -> np.ndarray:
    """Give the median over the events, shrunk toward 0 where there are few."""
    counts = np.isfinite(values).sum(axis=0)
    medians = np.ma.median(np.ma.masked_invalid(values), axis=0).filled(0.0)
    return medians * counts / (counts + _PRIOR_EVENTS) * (counts >= FEWEST_EVENTS)


def _joint_delays_s(events: Sequence[Readings], names: list[str]) -> np.ndarray:
    """Fit the delays with every hypocentre left free (joint hypocentre determination).

    Each event keeps of its weights W only what its own unknowns leave (Pavlis and Booker 1980):

        W - W K (Kᵀ W K + D)⁻¹ Kᵀ W

    What no catalogue can fix, such as a move of all events together, stays as the medians have it.
    """
    table_s = _by_sensor(events, names, "delays_s")
    medians_s = _usual(table_s).ravel()
    errors_s = np.nanmedian(_by_sensor(events, names, "delay_errors_s"), axis=0).ravel()
    enough = np.isfinite(table_s).sum(axis=0).ravel() >= FEWEST_EVENTS
    precision = np.diag(np.where(enough, _TERM_ERROR * errors_s, errors_s) ** -2.0)
    problems = [_EventProblem.of(event, names) for event in events]
    delays_s = medians_s
    leaving = [np.eye(len(each.values)) for each in problems]
    for _ in range(_JOINT_ROUNDS):
        normal = precision.copy()
        gradient = precision @ medians_s
        for n, problem in enumerate(problems):
            residuals = leaving[n] @ (problem.values - np.append(delays_s[problem.columns], 0))
            weights = problem.precisions * student_weights(
                problem.precisions * residuals**2, FREEDOM
            )
            leaving[n] = problem.left_over(weights)
            kept = (weights[:, None] * leaving[n])[:-1]
            normal[np.ix_(problem.columns, problem.columns)] += kept[:, :-1]
            gradient[problem.columns] += kept @ problem.values
        delays_s = np.linalg.solve(normal, gradient)
    return (delays_s * enough).reshape(len(names), len(WAVES))


class _EventProblem(NamedTuple):
    """One event's delays, and last its depth from the waveforms' shapes, as linear equations."""

    columns: np.ndarray  # of each delay, among those of the catalogue
    values: np.ndarray
    precisions: np.ndarray  # 0 for what was not measured
    kernels: np.ndarray  # by the source, and by the errors that its paths share

    @classmethod
    def of(cls, event: Readings, names: list[str]) -> "_EventProblem":
        rows = np.searchsorted(names, event.sensors)
        columns = (len(WAVES) * rows[:, None] + np.arange(len(WAVES))).ravel()
        deeper_km, error_km = event.deeper_km
        values = np.append(event.delays_s, deeper_km)
        precisions = np.isfinite(values) / np.append(event.delay_errors_s, error_km) ** 2
        kernels = event.kernels.reshape(len(columns), -1)
        kernels = np.vstack([kernels, np.eye(kernels.shape[1])[DEPTH]])
        return cls(columns, np.nan_to_num(values), precisions, kernels)

    def left_over(self, weights: np.ndarray) -> np.ndarray:
        """Give the matrix from values to their residuals, once the event's unknowns are fitted."""
        # The source is free, and the shared errors have unit variance.
        damping = np.where(np.arange(self.kernels.shape[1]) <= TIME, 1e-6, 1)
        weighted = self.kernels.T * weights
        fitted = self.kernels @ np.linalg.solve(
            weighted @ self.kernels + np.diag(damping), weighted
        )
        return np.eye(len(weights)) - fitted


def _is_negative(values: np.ndarray) -> bool:
    """Say whether readings between -1 and 1 show a wrong sign. One near 0 counts for nothing."""
    values = _MOST_CERTAIN * values[np.isfinite(values)].clip(-1, 1)
    # Where many events are alike, a slight but steady error must not add up to a finding.
    is_clear = values.sum() < -_LEAST_CONSISTENCY * np.abs(values).sum()
    log_odds = np.log((1 - values) / (1 + values)).sum() * min(
        _MOST_ALIKE_EVENTS / max(values.size, 1), 1
    )
    return bool(values.size >= FEWEST_EVENTS and is_clear and log_odds > _FAULT_LOG_ODDS)


def _horizontals(
    radial: np.ndarray, transverse: np.ndarray, is_stated: bool
) -> tuple[int, float, float] | None:
    """Give the handedness, azimuth and its error of horizontals, if they need a correction.

    P's polarisation needs no mechanism. But if the events lie in one direction it leaves the
    handedness open, so that of SH is used too.
    """
    has_p = np.isfinite(radial[:, 0, 0])
    if has_p.sum() < FEWEST_EVENTS:
        return None
    turns = {
        handedness: [
            _as_turns(each[has_p], handedness) for each in (radial, np.nan_to_num(transverse))
        ]
        for handedness in (1, -1)
    }
    right, left = (
        ((of_p + of_sh) * np.exp(-1j * np.angle(of_p.sum()))).real for of_p, of_sh in turns.values()
    )
    is_mirrored = _is_negative((right - left) / 2)
    if not (is_stated or is_mirrored or _is_negative((left - right) / 2)):
        return None
    handedness = -1 if is_mirrored else 1
    of_p, of_sh = turns[handedness]
    if abs(of_p.mean()) < _LEAST_POLARISATION:
        return None
    total = (of_p + of_sh).sum()
    azimuth_deg = float(np.angle(total, deg=True))
    across = ((of_p + of_sh) * total.conjugate()).imag / abs(total) ** 2
    scatter_deg = max(
        math.degrees(np.linalg.norm(across)), _LEAST_ANGLE_SCATTER_DEG / math.sqrt(of_p.size)
    )
    is_turned = abs(azimuth_deg) > max(_LEAST_TURN_DEG, _SIGNIFICANT * scatter_deg)
    if scatter_deg > _WIDEST_AZIMUTH_ERROR_DEG or (is_stated and not (is_turned or is_mirrored)):
        return None
    # The ground under a station may turn P and SH alike in every event, but not by the same angle.
    by_wave = np.array([of_p.sum(), of_sh.sum()])
    between_deg2 = np.average(np.angle(by_wave / total, deg=True) ** 2, weights=np.abs(by_wave))
    return handedness, azimuth_deg, math.sqrt(scatter_deg**2 + between_deg2)


def _as_turns(products: np.ndarray, handedness: int) -> np.ndarray:
    """Give the turns from recorded to predicted directions, as complex numbers north + i east."""
    return np.einsum("eij,i,j->e", products, [1, 1j], [1, -1j * handedness])
