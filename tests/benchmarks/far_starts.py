"""The reference centroids, from starts that are moved 50 km in four directions.

usage: far_starts.py FOLDER [SET...]    with score_centroids.py and data/
"""

import json
import logging
import runpy
import sys
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl

logging.disable(logging.WARNING)
shared = Path(sys.argv[1])
differences = runpy.run_path(shared / "score_centroids.py")["differences"]
for name in sys.argv[2:] or ["carmel-2008", "anchorage-2009", "synthetic"]:
    folder, rows = shared / "data" / "centroid" / name, []
    solver = wl.ElasticSolver(wl.read_velocity_model(folder / "model.csv"))
    locator = wl.CentroidLocator(solver, obspy.read_inventory(folder / "stations.xml"))
    for number, reference in enumerate(obspy.read_events(folder / "reference.xml")):
        stream = obspy.read(folder / "events" / str(reference.resource_id).split("/")[-1] / "*")
        given = reference.origins[0]
        frame = wl.LocalFrame(given.latitude, given.longitude)
        for turn in number + np.arange(4) * np.pi / 2:
            start = frame.origin(
                50 * np.sin(turn), 50 * np.cos(turn), given.depth / 1e3, given.time
            )
            rows.append(differences(reference, locator.locate(stream, initial=start)))
    rows, limits = np.array(rows), list(json.loads((folder / "limits.json").read_text()).values())
    within = (rows[:, :4] <= limits[:4]).all(axis=1) & (rows[:, 4] >= limits[4])
    accepted = np.isfinite(rows[:, 0])
    print(
        f"{name}: {accepted.sum()}/{len(rows)} accepted, {within.sum()} within every limit; medians "
        f"{np.median(rows, axis=0).round(2)}, worst accepted {rows[accepted, :4].max(axis=0).round(2)}",
        flush=True,
    )
