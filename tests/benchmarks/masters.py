"""How well locations relative to a master agree, on a real swarm.

usage: masters.py FOLDER    with events/, stations.xml, model.csv and reference.xml

The reference gives rough times only. The masters are the two best-linked events of the catalogue
that this package locates.
"""

import itertools
import logging
import sys
from pathlib import Path

import numpy as np
import obspy

import obspy_waveloc as wl

logging.disable(logging.WARNING)
folder = Path(sys.argv[1])
solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
inventory = obspy.read_inventory(folder / "stations.xml")
locator = wl.WaveformLocator(solver, inventory)
catalog = wl.locate_catalog(
    locator, folder / "reference.xml", client=folder / "events", time_tolerance=2, workers=1
)
events = {
    str(event.resource_id).split("/")[-1]: event.origins[-1]
    for event in catalog
    if event.origins[-1].evaluation_status == "preliminary"
}
streams = {name: obspy.read(folder / "events" / name / "*") for name in events}
frame = wl.LocalFrame(catalog[0].origins[-1].latitude, catalog[0].origins[-1].longitude)


def located_from(master, exclude=()):
    """Give the position of each other event that resembles a master."""
    empirical = wl.EmpiricalSolver(streams[master], events[master], solver)
    relative, found = (
        wl.WaveformLocator(empirical, inventory, settings=wl.Settings(exclude=exclude)),
        {},
    )
    for name in events.keys() - {master}:
        try:
            origin = relative.locate(
                streams[name], time=events[name].time, time_tolerance=1
            ).origins[0]
        except wl.LocationError:
            continue
        if origin.evaluation_status != "rejected":
            found[name] = frame.position(origin)
    return found


def misses_m(first, second):
    """Give the distances between two sets of positions, less their common offset."""
    differences_km = np.array([first[name] - second[name] for name in first.keys() & second.keys()])
    return 1e3 * np.linalg.norm(differences_km - np.median(differences_km, axis=0), axis=1)


relocated = wl.relocate_catalog(locator, catalog, folder / "events")
print(relocated.comments[0].text)
links = {
    str(event.resource_id).split("/")[-1]: event.origins[-1].comments[0].text.count(",")
    for event in relocated
    if "relocation" in str(event.origins[-1].method_id)
}
masters = sorted(links, key=links.get, reverse=True)[:4]
found = {master: located_from(master) for master in masters}
for a, b in itertools.combinations(masters, 2):
    if len(found[a].keys() & found[b].keys()) > 2:
        misses = misses_m(found[a], found[b])
        print(
            f"Masters {a} ({len(found[a])} linked) and {b} ({len(found[b])}): {np.median(misses):.0f} m on {misses.size} events"
        )
around = sorted(
    inventory[0],
    key=lambda s: np.arctan2(s.longitude - frame.longitude, s.latitude - frame.latitude),
)
halves = [located_from(masters[0], [station.code for station in around[n::2]]) for n in (0, 1)]
print(
    f"Two halves of the stations: {np.median(misses_m(*halves)):.0f} m on {misses_m(*halves).size} events"
)
