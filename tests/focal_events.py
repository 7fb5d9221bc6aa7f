"""Events as a waveform inversion gives them, built by hand: two origins, a mechanism, Mw and ML."""

import numpy as np
from obspy.core import event as qml

from fieldlike import FRAME, TIME
from obspy_waveloc.io.extras import set_extra
from obspy_waveloc.io.formats.quakeml import ID_ROOT, add_preferred, new_origin, standard_error
from obspy_waveloc.models import tensors

PLANE_DEG = 30.0, 60.0, -70.0
MW = 2.63
ML = 2.21
WAVEFORM_OFFSET_KM = np.array([0.5, 0.0, 1.0])  # of the waveform origin from the onset origin
METHOD = f"{ID_ROOT}/time-shift/elastic"
REASONS = {
    "origin": "too few windows agree.",
    "mechanism": "the data leave its rake open.",
    "mw": "the amplitudes scatter.",
}


def focal_event(rejected=(), responses=True, point_km=(1, 2, 6), plane_deg=PLANE_DEG, mw=MW):
    """`rejected` names any of "origin" (the waveform one), "mechanism" and "mw"."""
    tensor = tensors.from_plane(*plane_deg, mw)
    covariance = np.diag([0.01, 0.01, 0.04, 0.001])
    onset = new_origin(FRAME, np.array(point_km), TIME, covariance, f"{ID_ROOT}/robust/onsets", [])
    waveform = new_origin(FRAME, point_km + WAVEFORM_OFFSET_KM, TIME + 0.1, covariance, METHOD, [])
    event = qml.Event()
    _add_first_motions(event, [onset, waveform], tensor)
    add_preferred(event, origin=onset, magnitude=_magnitude("ML", ML, onset))
    magnitude = _magnitude("Mw", mw, waveform)
    mechanism = _mechanism(tensor, plane_deg, waveform)
    mechanism.triggering_origin_id = onset.resource_id
    results = {"origin": waveform, "mechanism": mechanism, "mw": magnitude}
    for name in rejected:
        results[name].evaluation_status = "rejected"
        results[name].comments.append(qml.Comment(text=f"Rejected: {REASONS[name]}"))
    add_preferred(event, origin=waveform, focal_mechanism=mechanism)
    if "origin" in rejected:
        event.preferred_origin_id = onset.resource_id.id
    if responses:
        components = dict(zip(tensors.SPHERICAL_NAMES, tensors.to_spherical(tensor), strict=True))
        mechanism.moment_tensor.tensor = qml.Tensor(**components)
        mechanism.moment_tensor.scalar_moment = tensors.scalar_moment(tensor)
        mechanism.moment_tensor.moment_magnitude_id = magnitude.resource_id
        event.magnitudes.append(magnitude)
        if "mw" not in rejected:
            event.preferred_magnitude_id = magnitude.resource_id.id
    event.scope_resource_ids()
    return event


def users_event(point_km=(1, 2, 6), plane_deg=PLANE_DEG, magnitude=None):
    """As in a user's catalogue: a bare origin and one nodal plane, with nothing preferred."""
    plane = qml.NodalPlane(strike=plane_deg[0], dip=plane_deg[1], rake=plane_deg[2])
    return qml.Event(
        origins=[FRAME.origin(*point_km, TIME)],
        focal_mechanisms=[qml.FocalMechanism(nodal_planes=qml.NodalPlanes(nodal_plane_1=plane))],
        magnitudes=[] if magnitude is None else [qml.Magnitude(mag=magnitude)],
    )


def _magnitude(kind, value, origin):
    return qml.Magnitude(
        mag=value,
        mag_errors=standard_error(0.12),
        magnitude_type=kind,
        origin_id=origin.resource_id,
        evaluation_status="preliminary",
    )


def _mechanism(tensor, plane_deg, origin):
    both_deg = sorted(
        tensors.nodal_planes_deg(tensor), key=lambda each: abs(each[0] - plane_deg[0])
    )
    planes = [qml.NodalPlane(strike=strike, dip=dip, rake=rake) for strike, dip, rake in both_deg]
    for plane in planes:
        plane.strike_errors, plane.dip_errors, plane.rake_errors = map(standard_error, (8, 5, 11))
    data = qml.DataUsed("body waves", station_count=8, shortest_period=0.5, longest_period=2.0)
    mechanism = qml.FocalMechanism(
        nodal_planes=qml.NodalPlanes(*planes),
        moment_tensor=qml.MomentTensor(
            derived_origin_id=origin.resource_id, variance_reduction=61.2, data_used=[data]
        ),
        station_polarity_count=7,
        misfit=0.0,
        method_id=METHOD,
        evaluation_status="preliminary",
    )
    set_extra(mechanism, kagan_68_deg=14.26)
    return mechanism


def _add_first_motions(event, origins, tensor):
    """Add eight P picks with the tensor's polarities, of which the first is undecidable."""
    for n, takeoff_deg in enumerate([40, 150, 95, 20, 120, 75, 170, 110]):
        azimuth, takeoff = np.radians([45 * n + 10, takeoff_deg])
        ray = np.append(
            np.sin(takeoff) * np.array([np.cos(azimuth), np.sin(azimuth)]), np.cos(takeoff)
        )
        polarity = "positive" if ray @ tensors.as_matrix(tensor) @ ray > 0 else "negative"
        pick = qml.Pick(
            time=TIME + 2 + n / 4,
            waveform_id=qml.WaveformStreamID("XX", f"S{n}", "", "HHZ"),
            phase_hint="P",
            polarity=polarity if n else "undecidable",
            onset="impulsive" if n % 2 else "emergent",
            evaluation_mode="automatic",
        )
        event.picks.append(pick)
        for origin in origins:
            arrival = qml.Arrival(pick_id=pick.resource_id, phase="P", time_weight=1.0)
            arrival.azimuth = np.degrees(azimuth)
            arrival.takeoff_angle = takeoff_deg
            arrival.distance = 0.1 + n / 80
            arrival.time_residual = 0.01 * (n - 4)
            origin.arrivals.append(arrival)
    for origin in origins:
        origin.quality = qml.OriginQuality(
            used_phase_count=8, used_station_count=8, standard_error=0.02, azimuthal_gap=45
        )
