"""How many origins, mechanisms and Mw the elastic time-shift accepts on public records.

usage: source_sets.py SET... [--output FOLDER]

Each SET is a folder, laid out as docs/accuracy.md says. Its events are located from their records alone, or
found by a scan, and then inverted as a catalogue. Distances are medians over the accepted waveform
origins that have a reference, with those of the same events' onset origins in brackets. The last
column gives the median distance from the result to where the iteration would have ended without the
waveforms, and without the steps by their kernels. FOLDER gets each inverted catalogue.
"""

import argparse
import logging
import time
from pathlib import Path

import numpy as np
from field import read, row
from sources import miss_km, results_of

import obspy_waveloc as wl
from obspy_waveloc.io.extras import extra_number
from obspy_waveloc.io.origins import trusted_origin

SAME_EVENT_S = 5.0


def median(values):
    return f"{np.median(values):.2f}" if len(values) else "-"


def inverted(folder):
    """Give the inverted catalogue of the events that onsets locate, and the references."""
    model, inventory, references = read(folder)
    onsets = wl.WaveformLocator(wl.FiniteDifferenceSolver(model), inventory)
    if (records := folder / "continuous").exists():
        catalog = wl.scan_catalog(onsets, records, workers=1)
    else:
        records = folder / "events"
        catalog = wl.locate_catalog(onsets, records, workers=1)
    catalog.events = [each for each in catalog if trusted_origin(each)]
    locator = wl.WaveformLocator(wl.ElasticSolver(model), inventory, method="time-shift")
    return wl.invert_catalog(locator, catalog, records, workers=1), references


def report(name, catalog, references, seconds):
    truths = [each.preferred_origin() or each.origins[0] for each in references]
    results = [results_of(each) for each in catalog]
    ours, onsets, ablations = [], [], []
    for event, (origin, _, _) in zip(catalog, results, strict=True):
        if origin is None:
            continue
        names = "without_waveforms_km", "without_kernel_steps_km"
        ablations.append([extra_number(origin, each) for each in names])
        truth = min(truths, key=lambda each: abs(each.time - origin.time))
        if abs(truth.time - origin.time) < SAME_EVENT_S:
            ours.append(miss_km(origin, truth))
            onsets.append(miss_km(event.origins[0], truth))
    ours, onsets = (np.reshape(each, (-1, 3)) for each in (ours, onsets))
    row(
        name,
        len(catalog),
        *(sum(each[n] is not None for each in results) for n in range(3)),
        f"{median(np.hypot(*ours[:, :2].T))} ({median(np.hypot(*onsets[:, :2].T))})",
        f"{median(abs(ours[:, 2]))} ({median(abs(onsets[:, 2]))})",
        ", ".join(median(each) for each in np.reshape(ablations, (-1, 2)).T),
        f"{seconds:.0f}",
    )


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", type=Path, nargs="+")
    parser.add_argument("--output", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    counts = "Onset origins", "Waveform origins", "Mechanisms", "Mw"
    row("Set", *counts, "Epicentre, km", "Depth, km", "Ablation, km", "Seconds")
    for folder in options.sets:
        began = time.perf_counter()
        name = f"{folder.parent.name}/{folder.name}"
        try:
            catalog, references = inverted(folder)
        except wl.WavelocError as error:
            row(name, error)
            continue
        report(name, catalog, references, time.perf_counter() - began)
        if options.output:
            catalog.write(options.output / f"{name.replace('/', '-')}.xml", format="QUAKEML")


if __name__ == "__main__":
    main()
