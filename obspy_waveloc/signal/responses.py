"""Instrument responses: evaluated by ObsPy, checked against themselves, and given a band."""

import copy
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from obspy.core.inventory import PolesZerosResponseStage, Response
from scipy import fft

from ..locks import OBSPY_LOCK
from .constants import TOP
from .records import UnusableError
from .units import Unit, motion_unit

_LOWEST_HZ, _NODES = 1e-4, 500  # a response is evaluated at these, and is smooth between them
_AGREE = 1.12  # two gains within this ratio give magnitudes within 0.05
# Shares of the pass band's gain. Under a sensor's corner, poles and zeros hold far down; above it,
# an anti-alias filter has taken over.
_LEAST_GAIN_BELOW, _LEAST_GAIN_ABOVE = 1e-3, 0.1
_BROADBAND_HZ = 0.1  # down to which any broadband seismometer is flat, by SEED's convention


@dataclass(frozen=True)
class Instrument:
    """What a record's samples are to the ground's motion, and where that can be believed."""

    hertz: np.ndarray
    gains: np.ndarray  # counts for 1 m/s, at those frequencies
    band_hz: tuple[float, float]
    rough: bool = False  # whether a seismometer's sensitivity stands for its whole response
    note: str = ""  # what was assumed or mended, with {} for the channels

    def counts_per_m_s(self, hertz: np.ndarray) -> np.ndarray:
        """Give the response to ground velocity, at frequencies above 0."""
        return np.exp(np.interp(np.log(hertz), *self._logarithms))

    @cached_property
    def _logarithms(self) -> tuple[np.ndarray, np.ndarray]:
        of_gains = np.log(np.abs(self.gains) + 1e-300) + 1j * np.unwrap(np.angle(self.gains))
        return np.log(self.hertz), of_gains


def flat_instrument(gain: float, unit: Unit, sampling_rate: float) -> Instrument:
    """Give an instrument that writes `gain` for one unit of motion, at any frequency."""
    hertz = np.array([_LOWEST_HZ / 100, sampling_rate])
    return Instrument(hertz, _to_velocity(gain, unit, hertz), (0.0, TOP * sampling_rate / 2))


def _to_velocity(gains: float | np.ndarray, unit: Unit, hertz: float | np.ndarray) -> np.ndarray:
    return np.asarray(gains / unit.metres * (2j * np.pi * hertz) ** (unit.order - 1))


def instrument_of(response: Response | None, sampling_rate: float) -> Instrument:
    """Read a response, or raise an UnusableError that says what is wrong with it."""
    sensitivity = response and response.instrument_sensitivity
    stages = response.response_stages if response else []
    if response is None or not (stages or (sensitivity and sensitivity.value)):
        raise UnusableError("it has no response")
    names = [each.input_units for each in (*stages[:1], sensitivity) if each and each.input_units]
    unit = motion_unit(names[0]) if names else None
    if unit is None:
        raise UnusableError(f"its response does not start from ground motion, but from {names[:1]}")
    outputs = [each.output_units or "" for each in (*stages[-1:], sensitivity) if each]
    if all(name.upper() in ("V", "VOLT", "VOLTS") for name in outputs):
        raise UnusableError("its response ends in volts, so it lacks the digitiser")
    if not stages:
        flat = flat_instrument(response.instrument_sensitivity.value, unit, sampling_rate)
        low_hz = _BROADBAND_HZ * (rough := unit.order == 1)
        note = "A sensitivity alone stood for the response of {}, as if it were flat."
        return Instrument(flat.hertz, flat.gains, (low_hz, flat.band_hz[1]), rough, note)
    hertz = np.geomspace(_LOWEST_HZ, sampling_rate / 2, _NODES)
    note = ""
    gains, disagreement = _evaluate(response, unit, hertz)
    if disagreement and (mended := _normalised(response)):
        gains, still = _evaluate(mended, unit, hertz)
        disagreement = still and disagreement
        note = "The poles and zeros of {} were not normalised. Once so, they give the sensitivity."
    if disagreement:
        raise UnusableError(disagreement)
    return Instrument(hertz, gains, _band_hz(hertz, gains), note=note)


class Instruments:
    """Responses that have been read, kept for later events: each takes some milliseconds."""

    def __init__(self) -> None:
        # Responses cannot be hashed. Each is held here, so no other object can take its id.
        self._known: dict[tuple[int, float], tuple[Response | None, Instrument]] = {}

    def __reduce__(self) -> tuple[type, tuple]:
        return Instruments, ()  # a copy's responses have other ids

    def of(self, response: Response | None, sampling_rate: float) -> Instrument:
        """Do `instrument_of`, once for each response and sampling rate."""
        key = id(response), sampling_rate
        if key not in self._known:
            self._known[key] = response, instrument_of(response, sampling_rate)
        return self._known[key][1]


def _evaluate(response: Response, unit: Unit, hertz: np.ndarray) -> tuple[np.ndarray, str]:
    """Give the stages' response to velocity; and say so if it contradicts the sensitivity."""
    sensitivity = response.instrument_sensitivity
    first = response.response_stages[0]
    # ObsPy knows few spellings, so it is told m/s and asked for that, and converts nothing.
    plain = copy.copy(response)
    plain.response_stages = [copy.copy(first), *response.response_stages[1:]]
    plain.response_stages[0].input_units = "M/S"
    stated = bool(sensitivity and sensitivity.value)
    # A sensitivity is often given at a frequency outside the band, so the sensor's own serves too.
    checks_hz = np.maximum(
        [(sensitivity.frequency or 0) if stated else 0, first.stage_gain_frequency or 0], _LOWEST_HZ
    )
    try:
        with OBSPY_LOCK, warnings.catch_warnings(action="ignore"):
            gains = plain.get_evalresp_response_for_frequencies(
                np.append(hertz, checks_hz), "VEL", hide_sensitivity_mismatch_warning=True
            )
    except Exception as error:  # evalresp fails in many ways
        raise UnusableError(f"its response cannot be evaluated ({error})") from error
    if not (np.isfinite(gains).all() and gains.any()):
        raise UnusableError("its response is zero, or not finite")
    gains, checked = (
        _to_velocity(gains[:-2], unit, hertz),
        _to_velocity(gains[-2:], unit, checks_hz),
    )
    if not stated:
        return gains, ""
    own = motion_unit(sensitivity.input_units) or unit
    ratios = np.abs(checked / _to_velocity(sensitivity.value, own, checks_hz))
    if not ((ratios > 1 / _AGREE) & (ratios < _AGREE)).any():
        return gains, f"its response's stages give {ratios[0]:.3g} times its stated sensitivity"
    signs = [
        np.sign((each.stage_gain or 1) * getattr(each, "normalization_factor", 1))
        for each in response.response_stages
    ]
    reversed_alone = sensitivity.value < 0 < np.prod(signs)
    return gains, "its sensitivity is negative, but its stages are not" * bool(reversed_alone)


def _normalised(response: Response) -> Response | None:
    """Give a copy whose poles and zeros have a gain of 1 where they say so, if they had not."""
    mended, changed = copy.deepcopy(response), False
    for stage in mended.response_stages:
        if isinstance(stage, PolesZerosResponseStage) and stage.normalization_frequency:
            kind = stage.pz_transfer_function_type
            s = 1j * float(stage.normalization_frequency) * (2 * np.pi if "RADIANS" in kind else 1)
            gain = np.prod(s - np.array(stage.zeros)) / np.prod(s - np.array(stage.poles))
            if "LAPLACE" in kind and gain:
                stage.normalization_factor = np.copysign(1 / abs(gain), stage.normalization_factor)
                changed = True
    return mended if changed else None


def _band_hz(hertz: np.ndarray, gains: np.ndarray) -> tuple[float, float]:
    """Give the band around a response's plateau, in whichever kind of motion that is widest."""
    usable = hertz <= TOP * hertz[-1]
    views = np.abs(gains[usable]) * hertz[usable] ** np.array([[1], [0], [-1]])
    flat = np.abs(np.gradient(np.log(views + 1e-300), np.log(hertz[usable]), axis=1)) < 0.5
    best = flat.sum(axis=1).argmax()
    shares = views[best] / np.median(views[best][flat[best] | ~flat[best].any()])
    low = np.flatnonzero(shares > _LEAST_GAIN_BELOW)
    high = np.flatnonzero(shares > _LEAST_GAIN_ABOVE)
    return float(hertz[low[0]]), min(float(hertz[high[-1] + 1]), TOP * float(hertz[-1]))


def recorded(
    velocities: np.ndarray, sampling_rate: float, instruments: Sequence[Instrument]
) -> np.ndarray:
    """Give the counts that some rows of ground velocity, in m/s, would leave."""
    count = velocities.shape[1]
    length = fft.next_fast_len(4 * count + 8)
    hertz = fft.rfftfreq(length, 1 / sampling_rate)
    gains = [np.append(0, each.counts_per_m_s(hertz[1:])) for each in instruments]
    return fft.irfft(fft.rfft(velocities, length) * gains, length)[:, :count]
