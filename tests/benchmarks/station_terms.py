"""What station terms do to the residuals and locations of reference sets.

usage: station_terms.py FOLDER...    each with events/, stations.xml, model.csv and reference.xml
"""

import logging
import sys
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl

logging.disable(logging.WARNING)
for folder in map(Path, sys.argv[1:]):
    solver, terms = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv")), None
    inventory = obspy.read_inventory(folder / "stations.xml")
    for iteration in range(3):
        locator = wl.WaveformLocator(solver, inventory, station_terms=terms)
        catalog = wl.locate_catalog(
            locator, folder / "reference.xml", client=folder / "events", time_tolerance=2, workers=1
        )
        accepted = [
            e
            for e in catalog
            if len(e.origins) > 1 and e.origins[-1].evaluation_status != "rejected"
        ]
        misses_km = np.array(
            [
                wl.LocalFrame(reference.latitude, reference.longitude).position(ours)
                - (0, 0, reference.depth / 1e3)
                for reference, *_, ours in (event.origins for event in accepted)
            ]
        )
        rms_s = np.median([event.origins[-1].quality.standard_error for event in accepted])
        scatter_km = np.median(np.linalg.norm(misses_km - np.median(misses_km, axis=0), axis=1))
        print(
            f"{folder.name}, iteration {iteration}: {len(accepted)} accepted; RMS {rms_s:.3f} s; epicentre "
            f"{np.median(np.hypot(*misses_km.T[:2])):.2f} km, depth {np.median(abs(misses_km.T[2])):.2f} km; "
            f"less the common offset {scatter_km:.2f} km",
            flush=True,
        )
        terms = wl.StationTerms.estimate(accepted)
