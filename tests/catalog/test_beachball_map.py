"""Beachballs on the map of a catalogue."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.patches import Circle
from scipy.spatial.distance import pdist

import obspy_waveloc as wl
from focal_events import focal_event, users_event


def drawn(events):
    """Give the map's beachballs, the epicentres that their lines lead to, and the title."""
    figure = wl.plot_catalog(iter(events))
    pyplot.close(figure)
    axes = figure.axes[0]
    balls = [each for each in axes.patches if isinstance(each, Circle) and each.get_fill()]
    lines = [each.get_xydata() for each in axes.lines if len(each.get_xydata()) == 2]
    assert [tuple(line[1]) for line in lines] == [ball.center for ball in balls]
    return balls, np.array([line[0] for line in lines]), figure.get_suptitle()


def test_a_rejected_mechanism_gets_no_beachball():
    events = [
        focal_event(point_km=(-4.5, 0, 5)),
        focal_event(["mechanism"], point_km=(-0.5, 0, 5)),
        users_event(point_km=(4, 0, 5)),
    ]
    _, epicentres_km, title = drawn(events)
    assert epicentres_km[:, 0] == pytest.approx([-4, 4], abs=0.05)
    assert "2 accepted" in title
    assert drawn(events[1:2])[0] == []


def test_in_a_crowd_the_largest_events_get_beachballs_that_do_not_overlap():
    easts_km = np.linspace(-5, 5, 200)
    events = [users_event((east_km, 0, 5), magnitude=east_km / 2) for east_km in easts_km]
    balls, epicentres_km, title = drawn(events)
    assert epicentres_km[:, 0] == pytest.approx(easts_km[:-31:-1], abs=0.02)
    assert pdist([each.center for each in balls]).min() > 2 * balls[0].radius
    assert "30 largest" in title
