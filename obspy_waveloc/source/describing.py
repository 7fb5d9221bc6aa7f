"""A moment tensor and its errors in ObsPy's classes. Errors come from draws of the tensor."""

import math

import numpy as np
from obspy.core import event as qml

from ..io.ellipsoid import CONFIDENCE_PERCENT
from ..io.formats.quakeml import standard_error
from ..models import tensors


def add_tensor(moment_tensor: qml.MomentTensor, tensor: np.ndarray, draws: np.ndarray) -> None:
    """Set the components, the scalar moment and the decomposition, from a tensor in N m."""
    values = tensors.to_spherical(tensor).tolist()
    deviations = tensors.to_spherical(draws).std(axis=0)
    moment_tensor.tensor = qml.Tensor()
    for name, value, deviation in zip(tensors.SPHERICAL_NAMES, values, deviations, strict=True):
        moment_tensor.tensor[name] = value
        moment_tensor.tensor[f"{name}_errors"] = standard_error(deviation)
    moment_tensor.scalar_moment = float(tensors.scalar_moment(tensor))
    moment_tensor.scalar_moment_errors = standard_error(tensors.scalar_moment(draws).std())
    moment_tensor.double_couple, moment_tensor.clvd, moment_tensor.iso = tensors.shares(tensor)


def nodal_planes(tensor: np.ndarray, draws: np.ndarray) -> qml.NodalPlanes:
    """Give both planes. Each draw counts with its nearer plane, seen from either side."""
    others = np.array([tensors.nodal_planes_deg(each) for each in draws])
    strike, dip, rake = np.moveaxis(others, -1, 0)
    others = np.hstack([others, np.stack([strike + 180, 180 - dip, -rake], axis=-1)])
    planes = []
    for angles in tensors.nodal_planes_deg(tensor):
        offsets = np.abs((others - angles + 180) % 360 - 180)
        nearest = offsets[np.arange(len(draws)), (offsets**2).sum(axis=-1).argmin(axis=1)]
        deviations = np.quantile(nearest, CONFIDENCE_PERCENT / 100, axis=0)
        plane = qml.NodalPlane(strike=angles[0], dip=angles[1], rake=angles[2])
        plane.strike_errors, plane.dip_errors, plane.rake_errors = map(standard_error, deviations)
        planes.append(plane)
    return qml.NodalPlanes(nodal_plane_1=planes[0], nodal_plane_2=planes[1])


def principal_axes(tensor: np.ndarray) -> qml.PrincipalAxes:
    """Give the P, null and T axes, each pointing downward."""
    values, vectors = tensors.principal_axes(tensor)
    axes = {}
    for name, value, vector in zip(("p_axis", "n_axis", "t_axis"), values, vectors.T, strict=True):
        north, east, down = vector if vector[2] >= 0 else -vector
        azimuth = math.degrees(math.atan2(east, north)) % 360
        plunge = math.degrees(math.asin(min(down, 1)))
        axes[name] = qml.Axis(azimuth=azimuth, plunge=plunge, length=float(value))
    return qml.PrincipalAxes(**axes)
