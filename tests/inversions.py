"""What the tests of the elastic time-shift share: one tiny network, and ways to judge an Event."""

from functools import cache

import numpy as np
import obspy
from obspy.core.event import Event

import obspy_waveloc as wl
from fieldlike import FRAME
from obspy_waveloc.io.diagnostics import diagnostics_of
from obspy_waveloc.io.extras import extra_number
from obspy_waveloc.models import tensors
from small_earthquakes import network

SEED = 1  # the same in every test, so that all use the same tables


@cache
def tiny(events=1, **options):
    """Eight stations in a wrong model. Tests share the result, and so must copy what they change."""
    return network("tiny", SEED, events, **options)


def elastic(case, inventory=None, **options):
    inventory = case.inventory if inventory is None else inventory
    return wl.WaveformLocator(
        wl.ElasticSolver(case.model), inventory, method="time-shift", **options
    )


def all_records(case):
    return obspy.Stream([trace for stream in case.streams for trace in stream])


def bulletin(case):
    """Origins that are a kilometre off, without picks, and not in the order of their times."""
    events = []
    for n, truth in enumerate(case.origins):
        origin = FRAME.origin(*np.add(FRAME.position(truth), [0.6, -0.5, 0.7]), truth.time + 0.1)
        events.append(Event(resource_id=f"smi:test/event/{n}", origins=[origin]))
    return obspy.Catalog(events[::-1])


def model_csv(model):
    rows = zip(model.depth[::2], model.vp[::2], model.vs[::2], strict=True)
    return "top_km,vp,vs\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def is_waveform_origin(origin):
    return str(origin.method_id).endswith("/time-shift/elastic")


def is_accepted(result):
    return result.evaluation_status == "preliminary"


def apart_km(origin, other):
    return float(np.linalg.norm(FRAME.position(origin) - FRAME.position(other)))


def kagan_deg(event, tensor):
    plane = event.focal_mechanisms[-1].nodal_planes.nodal_plane_1
    found = tensors.from_plane(plane.strike, plane.dip, plane.rake, 0)
    return float(tensors.kagan_angle_deg(found, tensor))


def stated_deg(event):
    return extra_number(event.focal_mechanisms[-1], "kagan_68_deg")


def subjects(owner, *codes):
    """All that an object's diagnostics of some codes name."""
    found = (each for each in diagnostics_of(owner) if each.code in codes)
    return {name for each in found for name in each.subject.split(", ")}


def codes_of(owner):
    return {each.code for each in diagnostics_of(owner)}


def assert_found(event, case, n=0, *, km=1.0, degrees=15, size=0.3):
    """The event prefers its waveform results, which are right. A size of None is for no Mw."""
    origin, truth = event.preferred_origin(), case.origins[n]
    assert origin is event.origins[-1]
    assert is_waveform_origin(origin)
    assert is_accepted(origin)
    assert apart_km(origin, truth) < km
    assert abs(origin.time - truth.time) < km / 5
    assert is_accepted(event.preferred_focal_mechanism())
    assert kagan_deg(event, case.tensors[n]) < degrees
    if size is None:
        assert event.magnitudes == []
        return
    magnitude = event.preferred_magnitude()
    assert magnitude.magnitude_type == "Mw"
    assert is_accepted(magnitude)
    assert abs(magnitude.mag - case.magnitudes[n]) < size
