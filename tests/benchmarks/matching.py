"""Seeded records of 12 three-component stations at 100 Hz, with planted families of events.

usage: matching.py SEED [HOURS [TEMPLATES]] [--scan] [--peer PYTHON]

Each family has one loud event, which is given as in a bulletin. A day has 300 repeats some tens or
hundreds of metres from those, 50 events that are like none, and the troubles of scan.py. It gives
the share found and the errors against signal-to-noise ratio, the false events, and the time and
memory on two workers. PYTHON is an interpreter that has EQcorrscan.
"""

import argparse
import json
import logging
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import obspy

sys.path.insert(0, str(Path(__file__).parents[1]))
import obspy_waveloc as wl
from archives import START, Archive
from families import Family, bulletin, magnitude, pair_up
from networks import Network, deviations
from scan import apart, trouble

LOUDNESS = [0.1, 0.2, 0.3, 0.5, 1, 2, 5, 30]
ERROR_KM = 0.05  # of the bulletin, which is small so that it hides no error of ours


def make(seed, seconds, templates, root):
    network = Network("local", seed, stations=(12, 12), aperture_km=(30, 60))
    archive = Archive(network, seconds, seed)
    rng, share = archive.rng, seconds / 86400
    archive.change_noise(3, 30000)
    families, step_s = [Family(archive) for _ in range(templates)], (seconds - 100) / templates
    heads = [
        each.plant(40 + step_s * (n + rng.uniform(0, 0.5)), 10 ** rng.uniform(0.7, 1.5))
        for n, each in enumerate(families)
    ]
    repeats = [
        families[rng.integers(templates)].plant(
            at_s,
            np.exp(np.interp(rng.uniform(0, 7), range(8), np.log(LOUDNESS))),
            rng.normal(0, 10 ** rng.uniform(-1.8, -0.8), 3),
        )
        for at_s in rng.uniform(30, seconds - 60, round(300 * share))
    ]
    for at_s in rng.uniform(30, seconds - 60, round(50 * share)):
        archive.plant(at_s, 10 ** rng.uniform(0, 3))
    trouble(archive, seconds)
    archive.write_sds(root / "sds")
    archive.samples = None
    bulletin(heads, ERROR_KM, picks=True).write(root / "given.xml", "QUAKEML")
    return network, heads, repeats


def search(network, root, scan):
    logging.disable(logging.WARNING)
    locator, given = network.locator(), obspy.read_events(root / "given.xml")
    wl.match_catalog(locator, given[:2], root / "sds", endtime=START + 300, workers=1)  # solves
    began = time.perf_counter()
    if scan:
        catalog = wl.scan_catalog(locator, root / "sds", workers=2)
    else:
        catalog = wl.match_catalog(locator, given, root / "sds", workers=2)
    seconds = time.perf_counter() - began
    catalog.write(root / "found.xml", "QUAKEML")
    whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    gigabytes = [resource.getrusage(each).ru_maxrss / 2**20 for each in whose]
    print(*(each.text for each in catalog.comments[: 1 if scan else 2]), sep="\n")
    print(f"{seconds:.1f} s; {gigabytes[0]:.2f} GB in the caller, {gigabytes[1]:.2f} GB a worker")
    return seconds


def score(network, repeats, events):
    """Print the errors of what was found, and give the events that are no repeats."""
    found, false = pair_up(repeats, events)
    rows = np.full((len(repeats), 7), np.nan)
    for row, repeat, event in zip(rows, repeats, found, strict=True):
        if event:
            miss_km = network.frame.position(event.origins[0]) - repeat.source_km
            row[:4] = (
                np.hypot(*miss_km[:2]),
                abs(miss_km[2]),
                *deviations(event.origins[0], miss_km),
            )
            for size in event.magnitudes:
                miss = size.mag - magnitude(repeat)
                row[4:] = miss, abs(miss), abs(miss) / size.mag_errors.uncertainty
    classes = np.digitize([each.loudness for each in repeats], LOUDNESS) - 1
    print("P over noise, found, median errors: epicentre and depth (km), magnitude's bias and size")
    for n in np.unique(classes):
        own = rows[(classes == n) & np.isfinite(rows[:, 0])]
        errors = np.median(own[:, [0, 1, 4, 5]], axis=0).round(3) if own.size else ""
        print(
            f"  {LOUDNESS[n]} to {LOUDNESS[n + 1]}: {len(own)} of {(classes == n).sum()}", *errors
        )
    sigmas = rows[np.isfinite(rows[:, 0])][:, [2, 3, 6]]
    inside, gross = np.mean(sigmas <= [1.515, 1, 1], axis=0), np.any(sigmas > 4, axis=1).sum()
    print(f"Found {len(sigmas)}; inside the 68 % regions {inside.round(2)}; over 4 sigma {gross}")
    return false


def peer(python, root, heads, repeats):
    """Run EQcorrscan on the same files, with the same picks, band and windows."""
    band = obspy.read_events(root / "found.xml").comments[1].text.split(" in ")[1].split()
    script = Path(__file__).with_name("eqcorrscan_peer.py")
    done = subprocess.run(
        [python, script, root, band[0], band[2]], stdout=subprocess.PIPE, check=True
    )
    seconds, times = json.loads(done.stdout.splitlines()[-1])
    misses_s = np.abs(np.subtract.outer(times, [e.time.timestamp for e in heads + repeats]))
    true, false = (misses_s[:, len(heads) :] < 0.5).any(axis=0), (misses_s > 0.5).all(axis=1)
    print(f"EQcorrscan: {seconds:.0f} s; found {true.sum()}; false {false.sum()}")
    return seconds


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("seed", type=int)
    parser.add_argument("hours", type=float, nargs="?", default=24)
    parser.add_argument("templates", type=int, nargs="?", default=100)
    parser.add_argument("--scan", action="store_true")
    parser.add_argument("--peer")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        network, heads, repeats = apart(make, given.seed, 3600 * given.hours, given.templates, root)
        seconds = apart(search, network, root, False)
        events = obspy.read_events(root / "found.xml")
        false = score(network, repeats, [e for e in events if "/match/" in str(e.resource_id)])
        print(f"False: {len(false)}", *(each.origins[0].time for each in false))
        if given.peer:
            print(f"Ratio of times: {peer(given.peer, root, heads, repeats) / seconds:.1f}")
        if given.scan:
            apart(search, network, root, True)
            score(network, repeats, obspy.read_events(root / "found.xml"))


if __name__ == "__main__":
    main()
