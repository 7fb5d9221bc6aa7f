"""A change of rate, codes or epoch costs no event whose own waves are whole."""

import numpy as np
import pytest
from obspy.core.inventory import InstrumentSensitivity, Response

import obspy_waveloc as wl
from fieldlike import TIME, comments, field_records, miss_km, three_component_inventory

CHANGES = ["faster", "slower", "location", "band", "gain", "moved", "opened", "reissued", "type"]


def changed(change, at_s):
    """The standard event, and beyond `at_s` two minutes of noise from another set-up."""
    before, at = at_s < 0, TIME + at_s
    stream = field_records(span_s=(at_s, 30) if before else (-30, at_s), noise=0.03)
    inventory, rng = three_component_inventory(), np.random.default_rng(1)
    for trace in list(stream):
        other, rate_hz = trace.copy(), {"faster": 250, "slower": 20}.get(change, 100)
        noise = (
            rng.normal(size=120 * rate_hz)
            * np.diff(trace.data[:150]).std()
            / 2**0.5
            * (40 if change == "gain" else 1)
        )
        other.data = (trace.data[:150].mean() + noise).astype("f4" if change == "type" else "f8")
        other.stats.sampling_rate = rate_hz
        other.stats.starttime = at - 120 if before else trace.stats.endtime + trace.stats.delta
        other.stats.location = "10" * (change == "location")
        other.stats.channel = ("E" if change == "band" else "H") + trace.stats.channel[1:]
        stream += other
    for station in inventory[0] if change in ("gain", "moved", "opened", "reissued") else ():
        for channel in list(station):
            other = channel.copy()
            early, late = (other, channel) if before else (channel, other)
            early.end_date, late.start_date = at - (change == "reissued"), at
            if change == "moved":
                other.latitude = other.latitude + 0.02 * (ord(station.code[0]) % 3 - 0.9)
            if change == "gain":
                other.response = Response(
                    instrument_sensitivity=InstrumentSensitivity(40, 1, "M/S", "COUNTS")
                )
            station.channels += [other] * (change != "opened")
    return stream, inventory


@pytest.mark.parametrize("at_s", [-4, 12])
@pytest.mark.parametrize("change", CHANGES)
def test_the_event_beside_a_change_is_found_once_and_in_its_place(solver, change, at_s):
    stream, inventory = changed(change, at_s)
    locator = wl.WaveformLocator(solver, inventory)
    (scanned,) = wl.scan_catalog(locator, stream, workers=1)
    for event in scanned, locator.locate(stream), locator.locate(stream, time=TIME - 4):
        origin = event.preferred_origin()
        assert (origin.evaluation_status, miss_km(origin) < 0.25) == ("preliminary", True)
    assert ("changed; they were taken as at" in comments(event)) == (change in CHANGES[:6])
