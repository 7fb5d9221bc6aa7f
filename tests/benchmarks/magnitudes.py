"""Large real events, scaled down into their own stations' noise: does ML follow the scale?

usage: magnitudes.py FOLDER    the reference data
"""

import logging
import sys
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl

STEPS = np.arange(0.5, 4.1, 0.5)
DRAWS = 6


def andorra(folder):
    """The ML 3.6, and stretches of the same 40 minutes."""
    stream = obspy.read(folder / "continuous/andorra/continuous/*").merge(fill_value="interpolate")
    event = obspy.read_events(folder / "continuous/andorra/reference.xml")[0]
    time, inventory = (
        event.origins[0].time,
        obspy.read_inventory(folder / "continuous/andorra/stations.xml"),
    )
    noises = [
        stream.slice(time + at_s, time + at_s + 200) for at_s in np.linspace(600, 1500, DRAWS)
    ]
    yield "andorra", event, stream.slice(time - 45, time + 100), noises, inventory


def cut_sets(folder):
    """Each event's noise has the spectrum of what its records hold ahead of P."""
    rng = np.random.default_rng(1)
    for name in "magnitude/grsn", "field/corinth-2019", "field/granada":
        inventory = obspy.read_inventory(folder / name / "stations.xml")
        for event in obspy.read_events(folder / name / "reference.xml"):
            stream = obspy.read(
                folder / name / "events" / str(event.resource_id).split("/")[-1] / "*"
            )
            stream, time = stream.merge(fill_value="interpolate"), event.origins[0].time
            noises = [obspy.Stream([like(each, time, rng) for each in stream]) for _ in range(2)]
            yield name.partition("/")[2], event, stream, noises, inventory


def like(trace, time, rng):
    quiet = trace.slice(endtime=time + 0.5).copy().detrend().taper(0.25).data
    size = np.abs(np.fft.rfft(quiet, len(trace))) * np.sqrt(len(trace) / (0.7 * len(quiet)))
    phases = np.exp(2j * np.pi * rng.random(size.size))
    return obspy.Trace(np.fft.irfft(size * phases, len(trace)), trace.stats)


def size(event, stream, inventory):
    new = wl.add_local_magnitude(event, stream, inventory).magnitudes[len(event.magnitudes) :]
    return (
        (new[0].mag, new[0].mag_errors.uncertainty, new[0].station_count) if new else (np.nan,) * 3
    )


def scaled(stream, step, noise):
    stream = stream.copy()
    for trace in stream:
        quiet = noise.select(id=trace.id)[0].data
        quiet = np.pad(quiet, (0, len(trace)), "reflect")[: len(trace)]
        trace.data = 10**-step * (trace.data - np.median(trace.data)) + quiet
    return stream


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    folder, rows = Path(sys.argv[1]), []
    for name, event, stream, noises, inventory in *andorra(folder), *cut_sets(folder):
        whole = size(event, stream, inventory)[0]
        own = np.array(
            [[size(event, scaled(stream, s, n), inventory) for s in STEPS] for n in noises]
        )
        own[..., 0] -= whole - STEPS
        print(
            f"{name}, ML {whole:.2f}:",
            *(f"{m:+.2f}/{n:.0f}" for m, _, n in own[0] if n > 0),
            flush=True,
        )
        rows += list(own)
    print("| Scaled down by | Given | Bias | Worst | Inside the stated error |")
    for step, (misses, errors, _) in zip(STEPS, np.transpose(rows, (1, 2, 0)), strict=True):
        misses, errors = misses[given := np.isfinite(misses)], errors[np.isfinite(misses)]
        if given.any():
            worst, inside = misses[np.abs(misses).argmax()], np.mean(np.abs(misses) < errors)
            print(
                f"| {step} | {given.mean():.0%} | {misses.mean():+.2f} | {worst:+.2f} | {inside:.0%} |"
            )
        else:
            print(f"| {step} | none | | | |")
