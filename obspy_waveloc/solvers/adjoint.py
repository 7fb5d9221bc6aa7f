"""The adjoint method itself: a residual sent backward in time from its receiver."""

import numpy as np
from scipy import fft

from ..signal.interpolation import resample
from .mesh import Mesh
from .propagation import Shot
from .wavelets import Wavelet

_BAND = 3.3, 3.9  # times the wavelet's frequency: what the grid cannot carry fades out here


def adjoint_field(
    mesh: Mesh,
    station_km: np.ndarray,
    points_km: np.ndarray,
    forcing: np.ndarray,
    times_s: np.ndarray,
    first_s: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Solve backward from the last of `times_s` to `first_s`, with a forcing at the station.

    Gives ascending times, and the field at each of some points.
    """
    delta_s = times_s[1] - times_s[0]
    margin = int(4 * mesh.period_s / delta_s)
    padded = np.pad(forcing[::-1], margin)
    relative = fft.rfftfreq(padded.size, delta_s) * mesh.period_s
    fade = np.sin(np.pi / 2 * np.clip((_BAND[1] - relative) / np.ptp(_BAND), 0, 1)) ** 2
    smooth = fft.irfft(fft.rfft(padded) * fade, padded.size)

    # Time runs from the end of the record toward the origin.
    shot = Shot(
        mesh, station_km, lambda s: resample(smooth, s / delta_s + margin), -margin * delta_s
    )
    fields = shot.traces(points_km, times_s[-1] - first_s)
    reversed_s = shot.start_s + np.arange(fields.shape[1]) * mesh.sample_s
    return (times_s[-1] - reversed_s)[::-1], fields[:, ::-1]


def kernels_from(
    wavelet: Wavelet, times_s: np.ndarray, field: np.ndarray, gradient: np.ndarray
) -> np.ndarray:
    """Integrate the adjoint field at the hypocentre against the wavelet: K^ξ, then K^τ."""
    tick_s = 1e-4 / wavelet.frequency_hz
    slope = (wavelet(times_s + tick_s) - wavelet(times_s - tick_s)) / (2 * tick_s)
    return np.append(gradient @ wavelet(times_s), -field @ slope) * (times_s[1] - times_s[0])
