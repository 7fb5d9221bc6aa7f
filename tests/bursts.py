"""An event whose ML is known in closed form."""

import numpy as np
import obspy
from obspy.core.event import Event

import obspy_waveloc as wl
from fieldlike import FRAME, TIME
from ruptures import broadband_inventory

PLACES_KM = {"A": (30, 0, 0), "B": (0, 60, 0), "C": (-100, 0, 0)}
HERTZ, DEPTH_KM = 3.0, 8.0


def made_up(magnitude=2.5):
    """Bursts of one frequency, whose Wood-Anderson amplitudes are known in closed form."""
    inventory, stream = broadband_inventory(PLACES_KM), obspy.Stream()
    times_s, ratio = np.arange(-40, 90, 0.01), HERTZ * 0.8
    gain = ratio**2 / np.hypot(1 - ratio**2, 2 * 0.7 * ratio)
    for n, (code, place) in enumerate(PLACES_KM.items()):
        km = np.hypot(np.hypot(*place[:2]), DEPTH_KM)
        nanometres = 10 ** (magnitude - 1.11 * np.log10(km) - 0.00189 * km + 2.09) / gain
        burst = np.exp(-(((times_s - 1.1 * km / 3.5) / 1.5) ** 2)) * np.sin(
            2 * np.pi * HERTZ * times_s
        )
        for component, size in zip("ZNE", (0.1, 1, 1), strict=True):
            counts = 0.6 * size * nanometres * 2 * np.pi * HERTZ * burst
            counts += np.random.default_rng(n).normal(size=times_s.size)
            header = {"network": "XX", "station": code, "channel": "HH" + component}
            stream += obspy.Trace(counts, header | {"delta": 0.01, "starttime": TIME - 40})
    return Event(origins=[FRAME.origin(0, 0, DEPTH_KM, TIME)]), stream, inventory


def ml(event, stream, inventory, **options):
    """The ML or None, and all that is said of it."""
    event = wl.add_local_magnitude(event, stream, inventory, **options)
    size = event.preferred_magnitude()
    return size and size.mag, " ".join(
        c.text for c in event.comments + (size.comments if size else [])
    )
