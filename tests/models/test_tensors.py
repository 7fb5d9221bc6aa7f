import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.imaging.beachball import MomentTensor, aux_plane, mt2plane

from obspy_waveloc.models import tensors


@given(st.floats(1, 359), st.floats(5, 85), st.floats(5, 175), st.sampled_from([-1, 1]))
def test_planes_agree_with_obspys(strike, dip, rake, sign):
    plane, tensor = (strike, dip, sign * rake), tensors.from_plane(strike, dip, sign * rake, 5.0)
    theirs = mt2plane(MomentTensor(tensors.to_spherical(tensor), 0))
    ours = np.array(tensors.nodal_planes_deg(tensor))
    for wanted in plane, aux_plane(*plane), (theirs.strike, theirs.dip, theirs.rake):
        assert np.abs((ours - wanted + 180) % 360 - 180).max(axis=1).min() < 1e-3
    assert tensors.moment_magnitude(tensor) == pytest.approx(5)
    assert tensors.from_spherical(tensors.to_spherical(tensor)) == pytest.approx(tensor)


def test_kagans_angle_and_the_shares_of_known_sources():
    first = tensors.from_plane(10, 90, 0, 4)
    angles = [
        tensors.kagan_angle_deg(first, tensors.from_plane(s, 90, 0, 6)) for s in (35, 100, 190)
    ]
    assert angles == pytest.approx([25, 90, 0], abs=1e-4)
    for diagonal, wanted in (
        ((1, -1, 0), (1, 0, 0)),
        ((2, -1, -1), (0, 1, 0)),
        ((1, 1, 1), (0, 0, 1)),
    ):
        assert tensors.shares(np.append(diagonal, [0.0] * 3)) == pytest.approx(wanted)


def test_source_types_lie_where_tape_and_tape_put_them():
    diagonals = [(1, 0, -1), (1, 1, 1), (2, -1, -1), (-1, -1, -3)]
    found = np.transpose(tensors.lune_deg(np.pad(np.array(diagonals, float), ((0, 0), (0, 3)))))
    assert found == pytest.approx(np.array([(0, 0), (0, 90), (-30, 0), (30, -60.5)]), abs=0.01)


def test_the_tensor_angle_is_twice_a_turn_about_the_null_axis():
    first, second = (tensors.from_plane(strike, 90, 0, 5) for strike in (0, 20))
    assert tensors.tensor_angle_deg(first, 3 * second) == pytest.approx(40)
