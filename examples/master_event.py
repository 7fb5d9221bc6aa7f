"""Locate an event relative to a master, and draw their aligned waveforms.

usage: master_event.py MASTER EVENT STATIONS MODEL    the first two are waveform files
"""

import sys

import obspy

import obspy_waveloc as wl

master_stream, stream = obspy.read(sys.argv[1]), obspy.read(sys.argv[2])
inventory = wl.read_stations(sys.argv[3])
solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(sys.argv[4]))
master = wl.WaveformLocator(solver, inventory).locate(master_stream).preferred_origin()

empirical = wl.EmpiricalSolver(master_stream, master, solver)
location = wl.WaveformLocator(empirical, inventory).run(stream)
origin = location.event.preferred_origin()
frame = wl.LocalFrame(master.latitude, master.longitude)
east, north, down = 1e3 * (frame.position(origin) - frame.position(master))
print(f"{origin.evaluation_status}: {east:.0f} m east, {north:.0f} m north, {down:.0f} m down")
location.plot("aligned.png")  # the synthetics are the master's records
