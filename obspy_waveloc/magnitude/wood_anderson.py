"""Records as a Wood-Anderson seismometer of magnification 1 would have written them."""

import numpy as np
import scipy
from obspy.core.inventory import Response
from scipy import fft

from ..signal.records import Record
from ..signal.responses import counts_per_m_s

_POLES = [-5.49779 + 5.60886j, -5.49779 - 5.60886j]  # IASPEI's: 0.8 s, and a damping of 0.7
_LOW_HZ = 0.05, 0.1  # the pre-filter's ramp; the instrument passes under 1 % there
_HIGH = 0.8, 0.95  # and in shares of the Nyquist frequency
_WATER_LEVEL = 1e-5  # of a response's greatest gain
_TAPER = 0.06


def wood_anderson_m(record: Record, response: Response) -> np.ndarray:
    """Give a record in m: ``X(s) / R(s) · s / ((s - p) (s - p*))``, R being to velocity."""
    from obspy.signal.invsim import cosine_sac_taper, paz_to_freq_resp  # slow to import

    count, length = record.samples.size, 2 * fft.next_fast_len(record.samples.size, real=True)
    seismometer, hertz = paz_to_freq_resp(_POLES, [0j], 1.0, record.delta_s, length, freq=True)
    gains = counts_per_m_s(response, hertz[1:])
    inverse = gains.conj() / np.maximum(np.abs(gains), _WATER_LEVEL * np.abs(gains).max()) ** 2
    corners_hz = *_LOW_HZ, *(hertz[-1] * share for share in _HIGH)
    spectrum = fft.rfft(
        scipy.signal.detrend(record.samples) * scipy.signal.windows.tukey(count, _TAPER), length
    )
    spectrum *= seismometer * np.append(0, inverse) * cosine_sac_taper(hertz, corners_hz)
    return fft.irfft(spectrum, length)[:count]
