"""A centroid and its tensor, added to an Event."""

import math
from collections.abc import Sequence

import numpy as np
from obspy import UTCDateTime
from obspy.core import event as qml
from obspy.geodetics import kilometers2degrees

from ...io.arrivals import add_coverage
from ...io.ellipsoid import CONFIDENCE_PERCENT
from ...io.formats.quakeml import (
    ID_ROOT,
    add_comments,
    add_preferred,
    creation_info,
    new_origin,
    standard_error,
    stream_id,
)
from ...models import tensors
from ...network.frames import bearings
from ...network.receivers import Receiver
from ..describing import add_tensor, nodal_planes, principal_axes
from .inversion.errors import Errors
from .inversion.method import CentroidFit

_METHOD = f"{ID_ROOT}/centroid"
_TYPES = {"deviatoric": "zero trace", "full": "general", "double-couple": "double couple"}
_FREE_AXES_DEG = 25.0
# A change of volume is significant at so many errors, if no more than this share of the resampled
# tensors have the other sign.
_SIGNIFICANT, _MOST_CONTRARY = 3.0, 0.05
_UNRESOLVED_KM, _UNRESOLVED_SHARE = 5.0, 0.35  # an error of depth above both says nothing of it


def add_centroid(
    event: qml.Event,
    fit: CentroidFit,
    errors: Errors,
    rejections: Sequence[str],
    notes: Sequence[str],
    receivers: Sequence[Receiver],
    surface_km: float,
) -> None:
    """Give an Event, whose first Origin was the start, its preferred centroid, mechanism and Mw."""
    start = event.origins[0]
    status = "rejected" if rejections else "preliminary"
    texts = [f"Rejected: {reason}." for reason in rejections] + _summary(fit, errors) + list(notes)
    origin = _origin(fit, errors, start.time, surface_km, texts)
    magnitude = qml.Magnitude(
        mag=float(tensors.moment_magnitude(fit.trial.tensor)),
        mag_errors=standard_error(errors.magnitude),
        magnitude_type="Mw",
        origin_id=origin.resource_id,
        station_count=origin.quality.used_station_count,
        azimuthal_gap=origin.quality.azimuthal_gap,
    )
    used = [each for each, weight in zip(receivers, fit.weights, strict=True) if weight]
    mechanism = qml.FocalMechanism(
        triggering_origin_id=start.resource_id,
        nodal_planes=nodal_planes(fit.trial.tensor, errors.tensors),
        principal_axes=principal_axes(fit.trial.tensor),
        moment_tensor=_moment_tensor(fit, errors, origin, magnitude),
        azimuthal_gap=origin.quality.azimuthal_gap,
        waveform_id=[stream_id(each.codes) for each in used],
    )
    # A minority at another depth may be a wholly other source, which a quantile would hide.
    angles_deg = tensors.tensor_angle_deg(errors.tensors, fit.trial.tensor)
    within_deg = max(errors.tensor_deg, float(np.sqrt(np.mean(angles_deg**2))))
    spreads = [
        f"68 % of resampled mechanisms lie within a Kagan angle of {errors.mechanism_deg:.1f}°.",
        f"At least 68 % of resampled tensors lie within {within_deg:.1f}° of this one.",
    ]
    if errors.mechanism_deg > _FREE_AXES_DEG:
        spreads.append("The nodal planes mean little: the source leaves some of its axes free.")
    if fit.kind == "full":
        spreads.append(source_type(fit.trial.tensor, errors.tensors))
    add_comments(mechanism, spreads)
    for each in origin, magnitude, mechanism:
        each.method_id = _METHOD
        each.creation_info = creation_info()
        each.evaluation_mode, each.evaluation_status = "automatic", status
    add_preferred(event, origin=origin, magnitude=magnitude, focal_mechanism=mechanism)


def source_type(tensor: np.ndarray, draws: np.ndarray) -> str:
    """Give a full tensor's place on the lune, and say whether its volume changes significantly."""
    longitude, latitude = tensors.lune_deg(tensor)
    others = np.array(tensors.lune_deg(draws))
    offsets = np.abs(others - np.array([[longitude], [latitude]]))
    across, along = np.quantile(offsets, CONFIDENCE_PERCENT / 100, axis=1)
    contrary = np.mean(others[1] * latitude <= 0)
    verdict = "not significant"
    if abs(latitude) > _SIGNIFICANT * along and contrary < _MOST_CONTRARY:
        verdict = f"significant: {'an expansion' if latitude > 0 else 'a contraction'}"
    return (
        f"The isotropic part is {verdict}. On the lune, the latitude is {latitude:.0f}° ± "
        f"{along:.0f}° and the longitude {longitude:.0f}° ± {across:.0f}°."
    )


def _summary(fit: CentroidFit, errors: Errors) -> list[str]:
    low_hz, high_hz = fit.problem.windows.band_hz
    rayleigh, love = 100 * fit.trial.stretches
    texts = [
        f"Fitted displacement at {low_hz:.3g} to {high_hz:.3g} Hz, with a variance reduction of "
        f"{fit.variance_reduction:.0%}. Rayleigh waves are {rayleigh:+.1f} % late in general, and "
        f"Love waves {love:+.1f} %."
    ]
    error_km = math.sqrt(errors.covariance[2, 2])
    if error_km > max(_UNRESOLVED_KM, _UNRESOLVED_SHARE * fit.trial.source[2]):
        texts.append(
            f"The depth is unresolved: the stations leave it uncertain by {error_km:.0f} km."
        )
    return texts


def _origin(
    fit: CentroidFit, errors: Errors, reference: UTCDateTime, surface_km: float, texts: list[str]
) -> qml.Origin:
    problem, source = fit.problem, fit.trial.source
    point_km = source[:3] + np.array([0, 0, surface_km])
    origin = new_origin(
        problem.frame, point_km, reference + source[3], errors.covariance, _METHOD, texts
    )
    origin.origin_type = "centroid"
    origin.epicenter_fixed = not fit.bounds.free[0]
    origin.depth_type = (
        "from moment tensor inversion" if fit.bounds.free[2] else "operator assigned"
    )
    used = np.unique(problem.stations[fit.weights > 0])
    ranges_km, azimuths, _ = bearings(origin.latitude, origin.longitude, problem.places[used])
    origin.quality = qml.OriginQuality(
        used_station_count=used.size,
        associated_station_count=len(problem.places),
        standard_error=float(np.sqrt(np.mean(fit.trial.shifts_s[used] ** 2))),
    )
    add_coverage(origin.quality, np.degrees(azimuths) % 360, kilometers2degrees(ranges_km))
    return origin


def _moment_tensor(
    fit: CentroidFit, errors: Errors, origin: qml.Origin, magnitude: qml.Magnitude
) -> qml.MomentTensor:
    low_hz, high_hz = fit.problem.windows.band_hz
    data = qml.DataUsed(
        wave_type="combined",
        station_count=origin.quality.used_station_count,
        component_count=int(np.count_nonzero(fit.weights)),
        shortest_period=1 / high_hz,
        longest_period=1 / low_hz,
    )
    moment_tensor = qml.MomentTensor(
        derived_origin_id=origin.resource_id,
        moment_magnitude_id=magnitude.resource_id,
        variance_reduction=100 * fit.variance_reduction,
        source_time_function=qml.SourceTimeFunction(
            type="triangle", duration=fit.problem.duration_s
        ),
        data_used=[data],
        method_id=_METHOD,
        category="regional",
        inversion_type=_TYPES[fit.kind],
    )
    add_tensor(moment_tensor, fit.trial.tensor, errors.tensors)
    return moment_tensor
