"""The round Earth against TauP and the geodesics of pyproj."""

from pathlib import Path

import numpy as np
import obspy.taup
import pytest

import obspy_waveloc as wl
from fieldlike import FRAME, MODEL, TIME, comments, field_records, three_component_inventory
from obspy_waveloc.network.frames import WGS84
from obspy_waveloc.network.stations import StationIndex
from obspy_waveloc.solvers import SearchRegion
from obspy_waveloc.solvers.finite_difference.flattening import RADIUS_KM, arc_km

AK135 = Path(obspy.taup.__file__).parent / "data/ak135.tvel"
NAMES = {"P": ["p", "P", "Pn", "Pg"], "S": ["s", "S", "Sn", "Sg"]}


def misses_s(earth, ranges_km, depths_km, half_km=950):
    """Our first arrivals at station A less TauP's, by phase; TauP's; and the period."""
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(AK135), earth=earth)
    places = {"A": (-half_km, 0, 0), "B": (half_km, 0, 0), "C": (0, 300, 0)}
    inventory = three_component_inventory(FRAME, places)
    receivers = StationIndex(inventory).all_receivers(TIME)
    library = solver.green_library(receivers, SearchRegion(depth_km=(0, 200)))
    taup, rows = obspy.taup.TauPyModel("ak135"), []
    for phase, names in NAMES.items():
        function = next(
            f for (r, p), f in library.functions.items() if (r.codes[1], p) == ("A", phase)
        )
        for range_km in ranges_km:
            for depth_km in depths_km:
                origin = FRAME.origin(range_km - half_km, 0, depth_km, TIME)
                ours_s = function.travel_time_s(library.frame.position(origin)[None])[0]
                first = taup.get_travel_times(depth_km, np.degrees(range_km / RADIUS_KM), names)[0]
                rows.append((ours_s - first.time, first.time))
    return *np.transpose(rows), 1 / library.frequency_hz


@pytest.mark.slow
def test_first_arrivals_in_ak135_are_taups_to_2000_km():
    found_s, times_s, period_s = misses_s("auto", np.arange(100, 2001, 190), [5, 30, 120])
    assert (np.abs(found_s) < np.maximum(1e-3 * times_s, period_s / 10)).all()


@pytest.mark.slow
def test_flat_layers_can_still_be_asked_for():
    found_s, *_ = misses_s("flat", [1200], [10], half_km=600)
    assert (found_s > 1).all()  # the sphere's chords are shorter


def test_ranges_are_geodesic():
    rng = np.random.default_rng(0)
    for a_km, b_km in rng.uniform(-1100, 1100, (20, 2, 2)):
        a, b = (FRAME.origin(*each, 0, TIME) for each in (a_km, b_km))
        metres = WGS84.inv(a.longitude, a.latitude, b.longitude, b.latitude)[2]
        assert arc_km(*a_km, *b_km, 1 / RADIUS_KM) == pytest.approx(metres / 1e3, abs=0.03)


def test_a_local_network_keeps_its_flat_result(clean):
    flat = wl.FiniteDifferenceSolver(MODEL, wl.Ricker(2.5), earth="flat")
    event = wl.WaveformLocator(flat, three_component_inventory()).locate(field_records())
    assert event.origins[0].time == clean.event.origins[0].time
    assert "round Earth" not in comments(clean.event)


def test_an_unknown_earth_is_refused():
    with pytest.raises(wl.InputError, match="earth is 'oblate'"):
        wl.FiniteDifferenceSolver(MODEL, earth="oblate")


def test_a_point_under_a_station_has_no_range():
    x_km, y_km = np.random.default_rng(0).uniform(-200, 200, (2, 50))
    ranges_km = [arc_km(x, y, x, y, 1 / RADIUS_KM) for x, y in zip(x_km, y_km, strict=True)]
    assert ranges_km == pytest.approx([0] * 50, abs=1e-9)
