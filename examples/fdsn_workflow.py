"""Fetch a data centre's events, stations and records, and locate the events anew.

usage: fdsn_workflow.py SERVICE NETWORK START END MODEL    SERVICE is a URL, or a name ObsPy knows
"""

import sys

from obspy import UTCDateTime
from obspy.clients.fdsn import Client

import obspy_waveloc as wl

service, network, start, end, model = sys.argv[1:]
client, span = Client(service), {"starttime": UTCDateTime(start), "endtime": UTCDateTime(end)}
inventory = client.get_stations(network=network, level="channel", **span)
station = inventory[0][0]
events = client.get_events(
    latitude=station.latitude, longitude=station.longitude, maxradius=0.5, **span
)

locator = wl.WaveformLocator(wl.FiniteDifferenceSolver(wl.read_velocity_model(model)), inventory)
catalog = wl.locate_catalog(locator, events, client=client, run_folder="fdsn.run")
print(catalog, *(comment.text for comment in catalog.comments), sep="\n")
catalog.write("fdsn.xml", format="QUAKEML")
