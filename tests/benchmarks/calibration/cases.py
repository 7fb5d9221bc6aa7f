"""The events that the calibration learns from, a group for each field set or kind of network."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl
from fieldlike import TIME
from networks import KINDS, Network

SEEDS, EVENTS = range(4), 6  # of each kind of network, and on each


@dataclass(frozen=True)
class Case:
    solver: object
    inventory: obspy.Inventory
    stream: obspy.Stream
    reference: obspy.core.event.Origin
    tolerance_s: float
    first_arrivals_s: dict | None = None  # known for made-up events alone
    noise: obspy.Stream | None = None  # records of the same network with no event
    picks: dict | None = None  # the analysts' times, by station and phase


@cache
def cases(group):
    """Give the events of a kind of network, or of a folder."""
    return list(made_up(group) if group in KINDS else recorded(Path(group)))


def made_up(kind):
    for seed in SEEDS:
        network = Network(kind, seed)
        solver = wl.FiniteDifferenceSolver(network.model)
        for number in range(EVENTS):
            quake = network.quake(number)
            yield Case(
                solver,
                network.inventory,
                quake.stream,
                network.frame.origin(*quake.source_km, TIME),
                network.tolerance_s,
                quake.first_arrivals_s,
                network.quake(EVENTS + number, loudness=0).stream,
            )


def recorded(folder):
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    inventory, rng = obspy.read_inventory(folder / "stations.xml"), np.random.default_rng(0)
    for event in obspy.read_events(folder / "reference.xml"):
        stream = obspy.read(folder / "events" / str(event.resource_id).split("/")[-1] / "*")
        origin = event.preferred_origin() or event.origins[0]
        tolerance_s = min(2.0, (origin.time - min(t.stats.starttime for t in stream)) / 4)
        picks = {
            (pick.waveform_id.station_code, pick.phase_hint): pick.time
            for pick in event.picks
            if pick.evaluation_mode != "automatic"
        }
        yield Case(
            solver, inventory, stream, origin, tolerance_s, None, scrambled(stream, rng), picks
        )


def scrambled(stream, rng):
    """Roll each station's records by a time of its own: real onsets, of no one event."""
    stream, shares = stream.copy(), {}
    for trace in stream:
        share = shares.setdefault(trace.stats.station, rng.random())
        ends = np.linspace(trace.data[0], trace.data[-1], len(trace))
        trace.data = np.roll(trace.data - ends, int(share * len(trace)))
    return stream
