"""Seeded days of 12 three-component stations at 100 Hz, scanned from an SDS archive.

usage: scan.py SEED [DAYS [HOURS]]

Each day has 200 planted events, noise that swells threefold, local bursts, gaps, a station that
leaves, spikes on all channels and teleseisms. Later days repeat the first. It gives the share found
against signal-to-noise ratio, the false events, the time on two workers, and their memory.
"""

import logging
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
import obspy_waveloc as wl
from archives import START, Archive
from networks import Network

LOUDNESS = [0.7, 1, 1.5, 2, 3, 5, 10, 1000]


def trouble(archive, seconds):
    rng, share, network = archive.rng, seconds / 86400, archive.network
    for add, count in (archive.spike, 20), (archive.teleseism, 10):
        for at_s in rng.uniform(30, seconds - 60, round(count * share)):
            add(at_s)
    for at_s in rng.uniform(0, seconds, round(100 * share)):
        some = None if rng.random() < 0.1 else rng.choice(list(network.stations), 3)
        archive.gap(at_s, 10 ** rng.uniform(-1, 2), some)
    archive.gap(seconds / 3, seconds / 4, ["N002"])


def make(seed, days, seconds, root):
    network = Network("local", seed, stations=(12, 12), aperture_km=(30, 60))
    archive = Archive(network, seconds, seed)
    rng, share = archive.rng, seconds / 86400
    archive.change_noise(3, 30000)
    for at_s in rng.uniform(30, seconds - 60, round(200 * share)):
        archive.plant(at_s, np.exp(np.interp(rng.uniform(0, 7), range(8), np.log(LOUDNESS))))
    trouble(archive, seconds)
    for day in reversed(range(days)):
        archive.start = START + 86400 * day
        archive.write_sds(root)
    archive.samples = None
    return archive


def scan(network, root, days, seconds):
    logging.disable(logging.WARNING)
    locator = network.locator()
    wl.scan_catalog(locator, root, endtime=START + 60, workers=1)  # solves
    began, end = time.perf_counter(), START + 86400 * (days - 1) + seconds
    catalog = wl.scan_catalog(locator, root, starttime=START, endtime=end, workers=2)
    whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    gigabytes = [resource.getrusage(each).ru_maxrss / 2**20 for each in whose]
    return catalog, time.perf_counter() - began, gigabytes


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(seed, days=1, hours=24):
    with tempfile.TemporaryDirectory() as name:
        archive = apart(make, seed, days, 3600 * hours, Path(name))
        catalog, seconds, gigabytes = apart(scan, archive.network, name, days, 3600 * hours)
    print(catalog.comments[0].text)
    print(f"{seconds:.0f} s; {gigabytes[0]:.2f} GB in the caller, {gigabytes[1]:.2f} GB a worker")
    counts, false = archive.compare([e for e in catalog if e.origins[0].time < START + 86400])
    classes = np.digitize([each.loudness for each in archive.events], LOUDNESS) - 1
    for n in np.unique(classes):
        own = counts[classes == n]
        print(f"P over noise {LOUDNESS[n]} to {LOUDNESS[n + 1]}: {(own > 0).sum()} of {own.size}")
    print(f"Given twice: {(counts > 1).sum()}. False: {len(false)}")
    for origin in false:
        near = min(archive.events, key=lambda each: abs(each.time - origin.time))
        miss_km = archive.network.frame.position(origin) - near.source_km
        print(
            f"  {origin.time}, {len(origin.arrivals)} arrivals, error "
            f"{origin.origin_uncertainty.max_horizontal_uncertainty / 1e3:.1f} km: "
            f"{origin.time - near.time:.1f} s and {miss_km.round(1)} km from a planted event"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
