"""Reading back an Event's focal mechanism, which may have planes, a tensor, both or neither."""

import numpy as np
from obspy.core.event import Event, FocalMechanism, NodalPlane

from ..models import tensors
from .origins import is_moment_magnitude, is_rejected


def best_mechanism(event: Event) -> FocalMechanism | None:
    """Give the preferred mechanism, or else the first trusted one, or else the first."""
    return min(
        event.focal_mechanisms,
        key=lambda each: (
            each.resource_id != event.preferred_focal_mechanism_id,
            is_rejected(each),
        ),
        default=None,
    )


def stated_tensor(mechanism: FocalMechanism) -> np.ndarray | None:
    """Give the moment tensor in N m, as `models.tensors` has it, unless it is absent or zero."""
    tensor = mechanism.moment_tensor and mechanism.moment_tensor.tensor
    components = [tensor and tensor[name] for name in tensors.SPHERICAL_NAMES]
    if not tensor or None in components or not any(components):
        return None
    return tensors.from_spherical(np.array(components, float))


def nodal_planes_of(mechanism: FocalMechanism) -> list[NodalPlane]:
    """Give the complete planes, the preferred one first; or else those of the stated tensor."""
    planes = []
    if stated := mechanism.nodal_planes:
        planes = [stated.nodal_plane_1, stated.nodal_plane_2]
        if stated.preferred_plane == 2:
            planes.reverse()
    planes = [each for each in planes if each and None not in (each.strike, each.dip, each.rake)]
    if planes or (tensor := stated_tensor(mechanism)) is None:
        return planes
    return [
        NodalPlane(strike=strike, dip=dip, rake=rake)
        for strike, dip, rake in tensors.nodal_planes_deg(tensor)
    ]


def unit_tensor(mechanism: FocalMechanism) -> np.ndarray | None:
    """Give the stated tensor, or else the double couple of a plane, with a scalar moment of 1."""
    tensor = stated_tensor(mechanism)
    if tensor is None:
        if not (planes := nodal_planes_of(mechanism)):
            return None
        tensor = tensors.from_plane(planes[0].strike, planes[0].dip, planes[0].rake, 0)
    return tensor / tensors.scalar_moment(tensor)


def plane_text(plane: NodalPlane) -> str:
    """Give a plane as strike/dip/rake, in whole degrees."""
    return f"{round(plane.strike)}/{round(plane.dip)}/{round(plane.rake)}"


def has_rejected_moment(event: Event, mechanism: FocalMechanism) -> bool:
    """Say whether a tensor's Mw is rejected: the one that it names, or else each of the event's."""
    named_id = mechanism.moment_tensor and mechanism.moment_tensor.moment_magnitude_id
    magnitudes = [each for each in event.magnitudes if each.resource_id == named_id]
    magnitudes = magnitudes or list(filter(is_moment_magnitude, event.magnitudes))
    return bool(magnitudes) and all(map(is_rejected, magnitudes))
