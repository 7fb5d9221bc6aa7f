"""Instrument responses, evaluated by ObsPy; and clipping, which no response describes."""

import warnings
from collections.abc import Sequence

import numpy as np
from obspy.core.inventory import Response
from scipy import fft

from ..errors import InputError
from ..locks import OBSPY_LOCK
from .records import UnusableError

# Each unit of ground motion, as the power of s that turns velocity into it; then those of length.
_ORDERS = {"": -1, "/S": 0, "/SEC": 0, "/S**2": 1, "/S/S": 1, "/S^2": 1, "/S2": 1, "/SEC**2": 1}
_LENGTHS_M = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "NM": 1e-9}
_NODES = 300  # at which a response with long filters is evaluated, and between which it is smooth

# A clipped record stays this near its extreme for several samples, several times or for long.
_FLAT_TOP, _FLAT_RUN, _FLAT_SAMPLES = 0.002, 3, 6
_EQUAL_CRESTS = 4  # or it reaches the very same value so many times
_LEAST_COUNTS = 500  # under which equal extremes come by chance
_FULL_SCALE = 0.95 * 2**23, 1.25 * 2**23  # of a 24-bit digitiser, with a decimation's overshoot


def _unit(response: Response) -> tuple[float, int] | None:
    """Give the input's unit in m, and its order of derivative counted from velocity."""
    stages, sensitivity = response.response_stages, response.instrument_sensitivity
    name = (stages and stages[0].input_units) or (sensitivity and sensitivity.input_units) or ""
    length, slash, rest = name.upper().replace("(", "").replace(")", "").partition("/")
    if length not in _LENGTHS_M or slash + rest not in _ORDERS:
        return None
    return _LENGTHS_M[length], _ORDERS[slash + rest]


def is_flat(response: Response) -> bool:
    """Say whether a response has a sensitivity and nothing more."""
    return not response.response_stages


def measures_acceleration(response: Response) -> bool:
    """Say whether a response is an accelerometer's, which is flat down to any period."""
    unit = _unit(response)
    return unit is not None and unit[1] == 1


def lack_of_response(response: Response | None) -> str | None:
    """Say why a response cannot give ground motion, if so."""
    sensitivity = response and response.instrument_sensitivity
    if response is None or not (response.response_stages or (sensitivity and sensitivity.value)):
        return "it has no response"
    return None if _unit(response) else "its response does not start from ground motion"


def counts_per_m_s(response: Response, hertz: np.ndarray) -> np.ndarray:
    """Give a response to ground velocity, at ascending frequencies above 0."""
    unit_m, order = _unit(response) or (1.0, 0)
    if is_flat(response):
        return response.instrument_sensitivity.value / unit_m * (2j * np.pi * hertz) ** order
    nodes = hertz if hertz.size <= _NODES else np.geomspace(hertz[0], hertz[-1], _NODES)
    try:
        with OBSPY_LOCK, warnings.catch_warnings(action="ignore"):
            values = response.get_evalresp_response_for_frequencies(
                nodes, "VEL", hide_sensitivity_mismatch_warning=True
            )
    except Exception as error:  # evalresp fails in many ways
        raise UnusableError(f"its response cannot be evaluated ({error})") from error
    if not (np.isfinite(values).all() and values.any()):
        raise UnusableError("its response is zero, or not finite")
    logarithms = np.log(np.abs(values) + 1e-300) + 1j * np.unwrap(np.angle(values))
    return np.exp(np.interp(np.log(hertz), np.log(nodes), logarithms))


def recorded(
    velocities: np.ndarray, sampling_rate: float, responses: Sequence[Response]
) -> np.ndarray:
    """Give the counts that some rows of ground velocity, in m/s, would leave."""
    count = velocities.shape[1]
    length = fft.next_fast_len(4 * count + 8)
    hertz = fft.rfftfreq(length, 1 / sampling_rate)
    try:
        gains = [np.append(0, counts_per_m_s(each, hertz[1:])) for each in responses]
    except UnusableError as reason:
        raise InputError(f"Cannot simulate a channel: {reason}.") from reason
    return fft.irfft(fft.rfft(velocities, length) * gains, length)[:, :count]


def is_clipped(counts: np.ndarray) -> bool:
    """Say whether raw samples have flat tops, or reach a 24-bit digitiser's limit."""
    if _FULL_SCALE[0] < np.abs(counts).max() < _FULL_SCALE[1]:
        return True
    span = np.ptp(counts)
    if span < _LEAST_COUNTS and not np.any(counts % 1):
        return False
    for gaps in counts.max() - counts, counts - counts.min():
        if np.count_nonzero(np.diff(gaps == 0)) >= 2 * _EQUAL_CRESTS:
            return True
        # Clipping arrives steeply and stays; a smooth crest is as flat, but rounds off slowly.
        near = gaps <= _FLAT_TOP * span
        edges = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2)
        lengths = np.diff(edges)[:, 0]
        beside = np.maximum(
            gaps.take(edges[:, 0] - 1, mode="clip"), gaps.take(edges[:, 1], mode="clip")
        )
        abrupt = (lengths >= _FLAT_RUN) & (beside > 8 * _FLAT_TOP * span)
        if lengths[abrupt].sum() >= _FLAT_SAMPLES and 2 * near.sum() < near.size:
            return True
    return False
