"""Make the bundled continuous record of `demo --example scan`: python tests/make_demos.py."""

from pathlib import Path

import numpy as np
from obspy import Catalog
from obspy.core.event import Event
from obspy.core.inventory import InstrumentSensitivity, Response

import obspy_waveloc as wl
from archives import Archive
from networks import Network


def main():
    folder = Path(wl.__file__).parent / "data" / "demo-scan"
    folder.mkdir(exist_ok=True)
    network = Network(
        "local", 5, stations=(8, 8), aperture_km=(30, 30), rate_hz=40, sensor_depths_km=(0, 0)
    )
    archive = Archive(network, 600, 5)
    rng = archive.rng
    times_s, waves = np.linspace(25, 570, 24) + rng.uniform(-9, 9, 24), []
    for at_s in times_s:
        before = archive.samples.copy()
        along, down = rng.uniform(-1, 1, 2)  # on one dipping fault
        archive.plant(
            at_s, 5 * rng.random() ** -1.1, [4 * along + down, 2 * along - 2 * down, 7 + 2.5 * down]
        )
        waves.append((archive.samples - before) / archive.events[-1].loudness)
    # Ten repeats of one event, too faint for the scan: for templates to find.
    loudest = np.argmax([each.loudness for each in archive.events])
    for n in np.argsort(-np.diff(times_s))[:10]:
        later = round((times_s[n + 1] - 9 - times_s[loudest]) * archive.rate_hz)
        archive.samples += rng.uniform(0.5, 1) * np.roll(waves[loudest], later, axis=-1)
    archive.gap(200, 40, ["N003"])
    archive.spike(333)
    stream = archive.stream()
    for trace in stream:
        trace.data = (trace.data - 4000) // 12
    stream.write(folder / "waveforms.mseed", format="MSEED")
    for channel in (channel for station in network.inventory[0] for channel in station):
        channel.response = Response(
            instrument_sensitivity=InstrumentSensitivity(1e8, 5, "M/S", "COUNTS")
        )
    network.inventory.write(folder / "stations.xml", format="STATIONXML")
    rows = zip(network.model.depth, network.model.vp, network.model.vs, strict=True)
    (folder / "model.csv").write_text(
        "depth_km,vp_km_s,vs_km_s\n" + "".join(f"{z:.2f},{p:.3f},{s:.3f}\n" for z, p, s in rows)
    )
    events = [
        Event(origins=[network.frame.origin(*each.source_km, each.time)]) for each in archive.events
    ]
    Catalog(events).write(folder / "truth.xml", format="QUAKEML")


if __name__ == "__main__":
    main()
