"""From the readings of many events to a calibration of the stations."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...fitting.robust import student_weights
from ...results.diagnostics import Diagnostic
from .calibration import SensorCalibration, StationCalibration
from .delays import FREEDOM
from .readings import Readings
from .waves import WAVES

FEWEST_EVENTS = 3  # that a sensor must have recorded; with fewer, it would only echo their errors
_PRIOR_EVENTS = 1.5  # what no correction at all is worth, beside a sensor's readings
_RELIABILITY_LIMITS = 0.2, 1.5  # relative to the network's
_JOINT_ROUNDS = 4  # of reweighting
_TERM_ERROR = 2.0  # of a median delay, in the standard deviations of one event's
_SOURCE_UNKNOWNS = 4
# A sensor is called faulty if its readings say so by this many standard errors. The scatter of one
# reading is taken to be at least as given, so that a few events that are alike cannot decide.
_SIGNIFICANT = 3.5
_LEAST_SIGN_SCATTER = 0.3
_LEAST_ANGLE_SCATTER_DEG = 10.0
_LEAST_POLARISATION = (
    0.5  # the mean correlation of vertical and radial, from which P has a direction
)
_LEAST_TURN_DEG = 15.0  # lateral refraction alone turns P by up to about 10°
_WIDEST_AZIMUTH_ERROR_DEG = 15.0  # of horizontals whose azimuth the inventory lacks


def learn_orientations(events: Sequence[Readings]) -> tuple[StationCalibration, list[Diagnostic]]:
    """Find the sensors that are reversed or turned, and the azimuths that are not stated."""
    names = sorted({name for event in events for name in event.sensors})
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
    return StationCalibration(sensors), diagnostics


def learn_terms(events: Sequence[Readings], before: StationCalibration) -> StationCalibration:
    """Give each sensor its usual delays, lags, gains and reliabilities, beside its orientation."""
    names = sorted({name for event in events for name in event.sensors})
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
    sensors = dict(before)
    for n, name in enumerate(names):
        if (count := int(counts[n].max())) >= FEWEST_EVENTS:
            delays, lags, gains, reliable = (tuple(each[n].round(5).tolist()) for each in learned)
            sensors[name] = replace(
                before.get(name, SensorCalibration()),
                events=count,
                delays_s=delays,
                lags_s=lags,
                gains=gains,
                reliabilities=reliable,
            )
    return StationCalibration(sensors)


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

    Each event keeps of its weights W only what its own unknowns leave, ``W - W K (Kᵀ W K + D)⁻¹ Kᵀ W``
    (Pavlis and Booker 1980). What no catalogue can fix, such as a move of all events together,
    stays as the medians of the single events have it.
    """
    table_s = _by_sensor(events, names, "delays_s")
    medians_s = _usual(table_s).ravel()
    errors_s = np.nanmedian(_by_sensor(events, names, "delay_errors_s"), axis=0).ravel()
    enough = np.isfinite(table_s).sum(axis=0).ravel() >= FEWEST_EVENTS
    precision = np.diag(np.where(enough, _TERM_ERROR * errors_s, errors_s) ** -2.0)
    delays_s = medians_s
    residuals_s = [event.delays_s.ravel() - medians_s[_columns(event, names)] for event in events]
    for _ in range(_JOINT_ROUNDS):
        normal = precision.copy()
        gradient = precision @ medians_s
        fits = []
        for event, left_s in zip(events, residuals_s, strict=True):
            columns = _columns(event, names)
            measured_s = np.nan_to_num(event.delays_s.ravel())
            own_s = event.delay_errors_s.ravel()
            weights = np.nan_to_num(student_weights((left_s / own_s) ** 2, FREEDOM)) / own_s**2
            kernels = event.kernels.reshape(len(columns), -1)
            # The shared errors have unit variance, and the source is free.
            damping = np.where(np.arange(kernels.shape[1]) < _SOURCE_UNKNOWNS, 1e-6, 1)
            weighted = kernels.T * weights
            absorbed = kernels @ np.linalg.solve(weighted @ kernels + np.diag(damping), weighted)
            remaining = np.eye(len(columns)) - absorbed
            normal[np.ix_(columns, columns)] += weights[:, None] * remaining
            gradient[columns] += weights * (remaining @ measured_s)
            fits.append((columns, measured_s, remaining, event.delays_s.ravel() * 0))
        delays_s = np.linalg.solve(normal, gradient)
        residuals_s = [
            remaining @ (measured_s - delays_s[columns]) + absent
            for columns, measured_s, remaining, absent in fits
        ]
    return (delays_s * enough).reshape(len(names), len(WAVES))


def _columns(event: Readings, names: list[str]) -> np.ndarray:
    """Give the place of each of an event's sensors and waves among those of the catalogue."""
    rows = np.searchsorted(names, event.sensors)
    return (len(WAVES) * rows[:, None] + np.arange(len(WAVES))).ravel()


def _is_negative(values: np.ndarray) -> bool:
    """Say whether readings between -1 and 1 are significantly under 0."""
    values = values[np.isfinite(values)]
    if values.size < FEWEST_EVENTS:
        return False
    error = max(float(values.std(ddof=1)), _LEAST_SIGN_SCATTER) / math.sqrt(values.size)
    return bool(values.mean() < -_SIGNIFICANT * error)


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
