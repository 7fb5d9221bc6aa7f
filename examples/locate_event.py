"""Locate one event from its files, and draw it.

usage: locate_event.py FOLDER    with waveforms.mseed, stations.xml and model.csv,
                                 as `obspy-waveloc demo -o FOLDER` leaves them
"""

import logging
import sys
from pathlib import Path

import obspy

import obspy_waveloc as wl

logging.basicConfig(level=logging.INFO, format="%(message)s")  # shows the progress
folder = Path(sys.argv[1])
solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
locator = wl.WaveformLocator(solver, wl.read_stations(folder / "stations.xml"))
location = locator.run(obspy.read(folder / "waveforms.mseed"))

print(location.event.preferred_origin())
location.event.write(folder / "event.xml", format="QUAKEML")
location.plot(folder / "summary.png")
location.plot_misfit(folder / "misfit.png")
