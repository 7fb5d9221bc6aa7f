"""The logarithm and the exponential as series. Unlike the C library's, these run on vectors."""

import numpy as np

from ..compiling import inner

_BITS, _ROOT_HALF = 52, int(np.float64(0.5**0.5).view(np.int64))  # of a float's fraction


@inner()
def log(value: float) -> float:
    """Give ``ln(2ⁿ m) = n ln 2 + 2 artanh((m - 1) / (m + 1))`` to 10⁻⁹, with m near 1."""
    bits = np.float64(value).view(np.int64)
    power = (bits - _ROOT_HALF) >> _BITS
    near_one = np.int64(bits - (power << _BITS)).view(np.float64)
    z = (near_one - 1) / (near_one + 1)
    series = 1 + z**2 * (1 / 3 + z**2 * (1 / 5 + z**2 * (1 / 7 + z**2 / 9)))
    return np.int32(power) * np.log(2) + 2 * z * series


@inner()
def decay(value: float, reach: float) -> float:
    """Give ``exp(-value)`` to 10⁻⁹ of its peak, or 0 from a reach of at most 20 on."""
    x = -min(value, reach) / 64
    series = 1 + x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6)))))
    return series**64 * (value < reach)
