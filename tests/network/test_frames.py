import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.geodetics import gps2dist_azimuth
from pyproj import Proj

import obspy_waveloc as wl
from fieldlike import FRAME, TIME
from obspy_waveloc.network.frames import frame_around

km = st.floats(-300, 300)


@given(st.floats(-89, 89), st.floats(-180, 180), km, km, st.floats(-5, 700))
def test_positions_survive_the_trip_to_the_globe(latitude, longitude, x, y, depth):
    frame = wl.LocalFrame(latitude, longitude)
    origin = frame.origin(x, y, depth, TIME)
    assert abs(origin.longitude) <= 180
    assert frame.position(origin) == pytest.approx([x, y, depth], abs=1e-6)


def test_the_frame_is_azimuthal_equidistant_with_x_east():
    origin = FRAME.origin(30, 40, -1.5, TIME)
    metres, azimuth, _ = gps2dist_azimuth(38.3, 22.0, origin.latitude, origin.longitude)
    assert (metres, azimuth, origin.depth) == pytest.approx((50_000, 36.8699, -1500), rel=1e-5)
    projection = Proj(proj="aeqd", lat_0=38.3, lon_0=22.0, ellps="WGS84")
    assert projection(origin.longitude, origin.latitude) == pytest.approx((30_000, 40_000))


def test_a_frames_inventory_has_one_vertical_a_station():
    inventory = FRAME.inventory({"R01": (0, 0, -1.2), "R02": (5, 0, 0.3)})
    assert inventory.get_contents()["channels"] == ["XX.R01..HHZ", "XX.R02..HHZ"]
    assert [station[0].elevation for station in inventory[0]] == [1200, -300]


def test_a_network_across_the_antimeridian_is_centred_there():
    assert abs(frame_around([(10, 179.9), (10, -179.9)]).longitude) == pytest.approx(180)


@pytest.mark.parametrize("place", [(122.0, 38.3), (np.nan, 0), (0, np.inf)])
def test_a_frame_off_the_globe_is_refused(place):
    with pytest.raises(wl.InputError, match="latitude"):
        wl.LocalFrame(*place)
