"""Errors and their coverage on the random networks of tests/networks.py, where the truth is known.

usage: locating.py FIRST_SEED COUNT [--learn] [KIND...]

Each network has 8 events and a record of noise, and a model that is about 2 % wrong. With --learn it
has no model: it learns one from 60 other events, and is scored on 16, before and after.
"""

import logging
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from field import attempt, row

import obspy_waveloc as wl
from fieldlike import TIME
from networks import KINDS, Network, deviations
from obspy_waveloc.io.origins import trusted_origin


def scored(network, locator, events):
    """Give each event's errors in apertures and in deviations, and whether noise was accepted."""
    rough, rows = (
        {"time": TIME + network.tolerance_s / 5, "time_tolerance": network.tolerance_s},
        [],
    )
    false = trusted_origin(attempt(locator, network.quake(events, loudness=0).stream, **rough))
    for quake in map(network.quake, range(events)):
        rows.append([np.inf, np.inf, np.nan, np.nan, bool(false) / events])
        if origin := trusted_origin(attempt(locator, quake.stream, **rough)):
            miss_km = network.frame.position(origin) - quake.source_km
            shares = np.array([np.hypot(*miss_km[:2]), abs(miss_km[2])]) / network.aperture_km
            rows[-1][:4] = *shares, *deviations(origin, miss_km)
    return rows


def stages(network, learn):
    if not learn:
        return {"": scored(network, network.locator(), 8)}
    generic = wl.WaveformLocator(wl.FiniteDifferenceSolver(wl.generic_model()), network.inventory)
    streams, times = [network.quake(100 + n).stream for n in range(60)], []
    for n, stream in enumerate(streams):
        times.append(TIME + 3600 * n)
        for trace in stream:
            trace.stats.starttime += 3600 * n
    given = {"client": sum(streams[1:], streams[0]), "time_tolerance": network.tolerance_s}
    learned = wl.learn_model(generic, times, **given).locator
    return {", generic": scored(network, generic, 16), ", learned": scored(network, learned, 16)}


def report(name, rows):
    rows = np.array(rows)
    sigmas = rows[np.isfinite(rows[:, 0]), 2:4]
    inside = np.mean(sigmas <= [1.515, 1], axis=0)
    errors = np.median(100 * rows[:, :2], axis=0).tolist()
    counts = (sigmas > 4).any(axis=1).sum(), round(rows[:, 4].sum())
    row(
        name, f"{len(sigmas)}/{len(rows)}", *errors, "{:.0f}, {:.0f}".format(*100 * inside), *counts
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    first, count, *kinds = (each for each in sys.argv[1:] if each != "--learn")
    everything = []
    for kind in kinds or KINDS:
        seeds = range(int(first), int(first) + int(count))
        everything += (
            found := [stages(Network(kind, seed), "--learn" in sys.argv) for seed in seeds]
        )
        for stage in found[0]:
            report(kind + stage, [each for network in found for each in network[stage]])
    for stage in everything[0]:
        report("all" + stage, [each for network in everything for each in network[stage]])
