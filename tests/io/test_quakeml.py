"""The Event: complete, in ObsPy's units, and valid QuakeML."""

import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.geodetics import gps2dist_azimuth
from obspy.io.quakeml.core import _validate
from scipy.stats import chi2

import obspy_waveloc as wl
from fieldlike import SOURCE_KM, STATIONS, TIME, arrival_s, field_records, rebuilt_covariance
from obspy_waveloc.io.ellipsoid import origin_uncertainty, to_north_east_down


def test_the_event_is_valid_and_survives_a_round_trip(clean, tmp_path):
    path = str(tmp_path / "event.xml")
    clean.event.write(path, format="QUAKEML")
    assert _validate(path)
    (event,) = obspy.read_events(path)
    assert event.preferred_origin() == clean.event.preferred_origin()
    assert event.picks == clean.event.picks


def test_picks_and_arrivals_agree_with_the_geometry(clean):
    origin = clean.event.preferred_origin()
    assert len(origin.arrivals) == 16
    for arrival in origin.arrivals:
        pick = arrival.pick_id.get_referred_object()
        place_km = STATIONS[pick.waveform_id.station_code]
        east, north, _ = np.subtract(place_km, SOURCE_KM)
        assert pick.time - TIME == pytest.approx(arrival_s(arrival.phase, place_km), abs=0.05)
        assert pick.waveform_id.channel_code.endswith("Z") == (arrival.phase == "P")
        assert arrival.distance * 111.19 == pytest.approx(np.hypot(east, north), abs=0.1)
        assert arrival.azimuth == pytest.approx(np.degrees(np.arctan2(east, north)) % 360, abs=2)
        assert 0 < arrival.time_weight <= 1


def test_a_late_station_has_positive_residuals(locator):
    event = locator.locate(field_records(delays_s={("CHAR", "P"): 0.03}))
    worst = max(event.preferred_origin().arrivals, key=lambda arrival: arrival.time_residual)
    assert worst.pick_id.get_referred_object().waveform_id.id == "XX.CHAR..HHZ"


def test_quality_sums_up_the_arrivals(clean):
    origin = clean.event.preferred_origin()
    quality = origin.quality
    east, north, _ = np.subtract(list(STATIONS.values()), SOURCE_KM).T
    azimuths = np.sort(np.degrees(np.arctan2(east, north)))
    gaps = [((np.roll(azimuths, -n) - azimuths) % 360).max() for n in (1, 2)]
    assert [quality.azimuthal_gap, quality.secondary_azimuthal_gap] == pytest.approx(gaps, abs=2)
    assert (quality.used_station_count, quality.used_phase_count) == (8, 16)
    distances = [quality.minimum_distance, quality.median_distance, quality.maximum_distance]
    expected = np.quantile(np.hypot(east, north), [0, 0.5, 1]) / 111.19
    assert distances == pytest.approx(expected, abs=0.001)
    squares, weights = zip(
        *((a.time_residual**2, a.time_weight) for a in origin.arrivals), strict=True
    )
    assert quality.standard_error**2 == pytest.approx(np.average(squares, weights=weights))
    assert origin.creation_info.author == "obspy-waveloc"
    assert str(origin.method_id).endswith("robust/onsets")


@given(st.integers(0, 10_000))
def test_the_ellipsoids_angles_rebuild_the_covariance(seed):
    root = np.random.default_rng(seed).normal(size=(3, 3))
    covariance = root @ root.T
    uncertainty = origin_uncertainty(covariance)
    assert rebuilt_covariance(uncertainty.confidence_ellipsoid) == pytest.approx(
        covariance, abs=1e-9
    )
    azimuth = np.radians(uncertainty.azimuth_max_horizontal_uncertainty)
    along = np.array([np.cos(azimuth), np.sin(azimuth)])
    assert along @ covariance[:2, :2] @ along * chi2.ppf(0.683, 2) == pytest.approx(
        uncertainty.max_horizontal_uncertainty**2
    )


def test_marginal_errors_are_in_degrees_and_metres(clean):
    o = clean.event.preferred_origin()
    north_m, east_m = (
        gps2dist_azimuth(o.latitude, o.longitude, o.latitude + up, o.longitude + right)[0]
        for up, right in [(o.latitude_errors.uncertainty, 0), (0, o.longitude_errors.uncertainty)]
    )
    expected = np.sqrt(np.diag(rebuilt_covariance(o.origin_uncertainty.confidence_ellipsoid)))
    assert [north_m, east_m, o.depth_errors.uncertainty] == pytest.approx(expected, rel=1e-3)


def test_errors_are_turned_to_true_north():
    frame = wl.LocalFrame(80, 10)
    here, ahead = (frame.origin(200, y, 5, TIME) for y in (0, 1))
    azimuth = np.radians(
        gps2dist_azimuth(here.latitude, here.longitude, ahead.latitude, ahead.longitude)[1]
    )
    along_y = np.array([np.cos(azimuth), np.sin(azimuth), 0])
    turned = to_north_east_down(np.diag([0, 1.0, 0]), frame, here)
    assert turned == pytest.approx(np.outer(along_y, along_y), abs=1e-3)
