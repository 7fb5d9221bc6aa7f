"""Beachballs, and which figures pyplot keeps."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from obspy_waveloc.io.beachballs import draw_beachball, draw_nodal_planes, project_rays
from obspy_waveloc.io.canvas import new_figure
from obspy_waveloc.models import tensors

OBLIQUE = tensors.from_plane(206, 52, -60, 2)
CLVD = np.array([-1.0, -1, 2, 0, 0, 0])


def amplitudes(tensor, azimuths_rad, takeoffs_rad):
    """Of P, as a fraction of the scalar moment."""
    sines = np.sin(takeoffs_rad)
    rays = np.array(
        [sines * np.cos(azimuths_rad), sines * np.sin(azimuths_rad), np.cos(takeoffs_rad)]
    )
    return (rays * (tensors.as_matrix(tensor) @ rays)).sum(axis=0) / tensors.scalar_moment(tensor)


def test_the_projection_keeps_areas_and_mirrors_upgoing_rays():
    east, north = project_rays(np.radians([90, 0, 0, 0]), np.radians([90, 60, 120, 180]))
    assert east == pytest.approx([1, 0, 0, 0], abs=1e-12)
    assert north == pytest.approx([0, 0.5**0.5, -(0.5**0.5), 0], abs=1e-12)  # 60° holds half


@pytest.mark.parametrize("tensor", [OBLIQUE, CLVD, -CLVD, np.array([1.0, 1, 1, 0, 0, 0])])
def test_compressions_are_coloured_and_dilatations_white(tensor):
    canvas = FigureCanvasAgg(Figure((4, 4)))
    axes = canvas.figure.subplots()
    draw_beachball(axes, tensor, centre=(5, -3), radius=2, colour="red")
    canvas.draw()
    rng = np.random.default_rng(0)
    angles_rad = rng.uniform(0, 2 * np.pi, 300), np.arccos(rng.uniform(-1, 1, 300))
    expected = amplitudes(tensor, *angles_rad)
    points = np.transpose(project_rays(*angles_rad))
    is_plain = (np.abs(expected) > 0.1) & (np.hypot(*points.T) < 0.96)
    columns, rows = axes.transData.transform(2 * points + (5, -3)).astype(int).T
    green = np.asarray(canvas.buffer_rgba())[::-1][rows, columns, 1]
    assert is_plain.sum() > 150
    assert np.array_equal(green[is_plain] < 128, expected[is_plain] > 0)


def test_no_p_wave_leaves_along_the_drawn_planes():
    axes = Figure().subplots()
    draw_nodal_planes(axes, OBLIQUE, color="blue")
    dips_deg = []
    for line in axes.lines:
        east, north = line.get_data()
        takeoffs_rad = 2 * np.arcsin(np.hypot(east, north) / 2**0.5)
        assert np.abs(amplitudes(OBLIQUE, np.arctan2(east, north), takeoffs_rad)).max() < 1e-6
        dips_deg.append(90 - np.degrees(takeoffs_rad.min()))
    assert sorted(dips_deg) == pytest.approx(
        sorted(p[1] for p in tensors.nodal_planes_deg(OBLIQUE))
    )


def test_only_a_figure_with_no_path_is_opened_in_pyplot(tmp_path):
    before = pyplot.get_fignums()
    new_figure((2, 2), tmp_path / "saved.png")
    assert pyplot.get_fignums() == before
    shown = new_figure((2, 2), None)
    assert pyplot.get_fignums() == [*before, shown.number]
    pyplot.close(shown)
