"""Run most of the compiled code once, which leaves it in numba's cache."""

import logging

import obspy

import obspy_waveloc as wl
from obspy_waveloc.cli.demo import DATA

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    swarm = DATA.with_name("demo-scan")
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(swarm / "model.csv"))
    locator = wl.WaveformLocator(solver, obspy.read_inventory(swarm / "stations.xml"))
    records = obspy.read(swarm / "waveforms.mseed")
    records.trim(endtime=records[0].stats.starttime + 100)
    wl.match_catalog(locator, wl.scan_catalog(locator, records, workers=1), records, workers=1)
    source = DATA.with_name("demo-source")
    elastic = wl.ElasticSolver(wl.read_velocity_model(source / "model.csv"))
    stations = obspy.read_inventory(source / "stations.xml")
    wl.WaveformLocator(elastic, stations, method="time-shift").locate(
        obspy.read(source / "waveforms.mseed"), initial=obspy.read_events(source / "truth.xml")
    )
