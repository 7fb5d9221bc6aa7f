"""Beachballs: the lower focal hemisphere in equal area, with east to the right and north up.

Tensors have the six components of `models.tensors`.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..models.tensors import as_matrix, principal_axes
from .canvas import RED, Axes

_RADII = 40  # of the polar grid that is contoured; by eye, smooth on a ball 10 cm wide
_AZIMUTHS = 145  # of that grid, and points on a nodal plane; likewise
_RIM_WIDTH_PT = 0.6  # by eye
_SEAM_WIDTH_PT = 0.2  # of an outline that hides the grid's seam at north; by eye


def project_rays(azimuths_rad: ArrayLike, takeoffs_rad: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Give the east and north of rays on a beachball of radius 1.

    A takeoff angle i counts from straight down, and lies at the radius ``√2 sin(i / 2)`` (Aki and
    Richards 2002, section 4.2). An upgoing ray is mirrored through the source.

    Examples
    --------
    >>> east, north = project_rays(np.radians([90, 0]), np.radians([90, 120]))
    >>> print(f"{east[0]:.2f} {north[1]:.2f}")
    1.00 -0.71
    """
    takeoffs_rad = np.asarray(takeoffs_rad, float)
    is_upgoing = takeoffs_rad > math.pi / 2
    downward_rad = np.where(is_upgoing, math.pi - takeoffs_rad, takeoffs_rad)
    radii = np.where(is_upgoing, -1, 1) * math.sqrt(2) * np.sin(downward_rad / 2)
    return radii * np.sin(azimuths_rad), radii * np.cos(azimuths_rad)


def nodal_lines(tensor: np.ndarray, points: int = _AZIMUTHS) -> list[np.ndarray]:
    """Give both planes of the nearest double couple, each as a row of east and a row of north."""
    pressure, _, tension = principal_axes(np.asarray(tensor, float))[1].T
    angles_rad = np.linspace(0, math.pi, points)
    lines = []
    for normal in tension + pressure, tension - pressure:
        upward = normal / np.linalg.norm(normal) * (-1 if normal[2] > 0 else 1)
        strike_rad = math.atan2(-upward[0], upward[1])
        along = np.array([math.cos(strike_rad), math.sin(strike_rad), 0])
        down_dip = np.cross(along, upward)
        rays = np.outer(along, np.cos(angles_rad)) + np.outer(down_dip, np.sin(angles_rad))
        north, east, down = rays
        takeoffs_rad = np.arccos(np.clip(down, 0, 1))
        lines.append(np.array(project_rays(np.arctan2(east, north), takeoffs_rad)))
    return lines


def draw_beachball(
    axes: Axes,
    tensor: np.ndarray,
    centre: tuple[float, float] = (0, 0),
    radius: float = 1.0,
    colour: Any = RED,
    *,
    zorder: float = 1.0,
) -> None:
    """Draw a beachball, coloured where P leaves as a compression and white elsewhere.

    `centre` and `radius` are in the axes' data units, and the aspect is set to equal. Lines and
    markers lie above the ball unless `zorder` is raised.
    """
    from contourpy import contour_generator
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path

    azimuths_rad, takeoffs_rad = np.meshgrid(
        np.linspace(0, 2 * math.pi, _AZIMUTHS), np.linspace(0, math.pi / 2, _RADII)
    )
    sines = np.sin(takeoffs_rad)
    rays = [sines * np.cos(azimuths_rad), sines * np.sin(azimuths_rad), np.cos(takeoffs_rad)]
    matrix = as_matrix(np.asarray(tensor, float))
    amplitudes = np.einsum("iab,ij,jab->ab", rays, matrix, rays)
    east, north = project_rays(azimuths_rad, takeoffs_rad)
    contours = contour_generator(
        centre[0] + radius * east, centre[1] + radius * north, amplitudes, fill_type="OuterCode"
    )
    axes.add_patch(Circle(centre, radius, facecolor="white", linewidth=0, zorder=zorder))
    for vertices, codes in zip(*contours.filled(0, np.inf), strict=True):
        patch = PathPatch(Path(vertices, codes), color=colour, lw=_SEAM_WIDTH_PT, zorder=zorder)
        axes.add_artist(patch)  # the circle has set the limits, which `add_patch` is slow to find
    axes.add_artist(Circle(centre, radius, fill=False, linewidth=_RIM_WIDTH_PT, zorder=zorder))
    axes.set_aspect("equal")
    axes.autoscale_view()


def draw_nodal_planes(axes: Axes, tensor: np.ndarray, **line_style: Any) -> None:
    """Draw both nodal planes on a beachball of radius 1 at (0, 0), by default in black."""
    if not {"c", "color"} & line_style.keys():
        line_style["color"] = "black"
    for east, north in nodal_lines(tensor):
        axes.plot(east, north, **line_style)
