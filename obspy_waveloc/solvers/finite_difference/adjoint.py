"""The adjoint method itself: a residual sent backward in time from its receiver."""

import logging
from collections.abc import Mapping

import numpy as np
from obspy import Trace
from obspy.core.event import Origin
from scipy import fft

from ...errors import InputError
from ...network.receivers import Receiver
from ...network.volumes import central_gradient, with_neighbours
from ...signal.interpolation import resample
from ..simulation import as_trace, phase_of
from ..wavelets import Wavelet
from .equation import Equation
from .mesh import Mesh
from .shots import Shot

_BAND = 3.3, 3.9  # times the wavelet's frequency: what the grid cannot carry fades out here
_log = logging.getLogger(__name__)


def misfits_and_kernels(
    equation: Equation, origin: Origin, traces: Mapping[Receiver, Trace]
) -> dict[Receiver, tuple[float, np.ndarray, Trace]]:
    """Give each record's misfit, kernels and adjoint field: see `misfit_kernels`."""
    receivers = list(traces)
    equation = equation.serving(receivers)
    layout = equation.medium.layout(receivers)
    source_km = layout.frame.position(origin)
    wavelet = equation.wavelet_for(layout)
    times_s = [trace.times(reftime=origin.time) for trace in traces.values()]
    region = equation.medium.shot_region(layout, source_km, max(each[-1] for each in times_s))
    step_km, results = layout.volume.small_step_km, {}
    for phase in sorted({phase_of(receiver) for receiver in receivers}):
        if phase not in equation.medium.speeds:
            raise InputError("The model has no Vs, so horizontal records have no synthetic.")
        mesh = Mesh(region, equation.medium.speeds[phase], wavelet.frequency_hz)
        rows = [row for row, receiver in enumerate(receivers) if phase_of(receiver) == phase]
        own_s = [times_s[row] for row in rows]
        synthetics = equation.shoot(mesh, wavelet, source_km, layout.stations_km[rows], own_s)
        for row, synthetic in zip(rows, synthetics, strict=True):
            receiver, station_km = receivers[row], layout.stations_km[row]
            _log.info("Solving the adjoint field of %s", receiver.id)
            data = traces[receiver].data.astype(float)
            residual, energy = data - synthetic, data @ data
            at_s, fields = _adjoint_field(
                mesh,
                equation.medium.on_mesh(station_km, station_km),
                equation.medium.on_mesh(station_km, with_neighbours(source_km, step_km)),
                residual / (energy * traces[receiver].stats.delta),
                times_s[row],
                wavelet.span_s[0],
            )
            results[receiver] = (
                float(residual @ residual / (2 * energy)),
                _kernels_from(wavelet, at_s, fields[0], central_gradient(fields, step_km)),
                as_trace(receiver, fields[0], origin.time + at_s[0], 1 / mesh.sample_s),
            )
    return results


def _adjoint_field(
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


def _kernels_from(
    wavelet: Wavelet, times_s: np.ndarray, field: np.ndarray, gradient: np.ndarray
) -> np.ndarray:
    """Integrate the adjoint field w at the hypocentre against the wavelet f.

    K^ξ = ∫ ∇w f dt (per km),    K^τ = -∫ w f' dt (per s)
    """
    tick_s = 1e-4 / wavelet.frequency_hz
    slope = (wavelet(times_s + tick_s) - wavelet(times_s - tick_s)) / (2 * tick_s)
    return np.append(gradient @ wavelet(times_s), -field @ slope) * (times_s[1] - times_s[0])
