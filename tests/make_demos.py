"""Make bundled examples of the command `demo`: python tests/make_demos.py [scan] [source]."""

import sys
from pathlib import Path

import numpy as np
from obspy import Catalog
from obspy.core.event import (
    Event,
    FocalMechanism,
    Magnitude,
    MomentTensor,
    NodalPlane,
    NodalPlanes,
)
from obspy.core.inventory import InstrumentSensitivity, Response

import obspy_waveloc as wl
import small_earthquakes
from archives import Archive
from networks import Network
from obspy_waveloc.models import tensors
from ruptures import as_tensor


def write_model(model, folder):
    rows = zip(model.depth, model.vp, model.vs, strict=True)
    (folder / "model.csv").write_text(
        "depth_km,vp_km_s,vs_km_s\n" + "".join(f"{z:.2f},{p:.3f},{s:.3f}\n" for z, p, s in rows)
    )


def make_scan(folder):
    """Ten minutes of a swarm."""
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
    write_model(network.model, folder)
    events = [
        Event(origins=[network.frame.origin(*each.source_km, each.time)]) for each in archive.events
    ]
    Catalog(events).write(folder / "truth.xml", format="QUAKEML")


def make_source(folder):
    """One earthquake of Mw 2.5 under 12 stations, in an Earth that differs from the model."""
    network = small_earthquakes.network(
        "local", 2, magnitudes=(2.5, 2.5), depths_km=(5, 9), record_s=(15, 25)
    )
    network.streams[0].write(folder / "waveforms.mseed", format="MSEED", reclen=512)
    network.inventory.write(folder / "stations.xml", format="STATIONXML")
    write_model(network.model, folder)
    origin = network.origins[0]
    tensor = network.tensors[0]
    magnitude = Magnitude(
        mag=round(network.magnitudes[0], 2), magnitude_type="Mw", origin_id=origin.resource_id
    )
    first, second = (NodalPlane(*plane) for plane in tensors.nodal_planes_deg(tensor))
    mechanism = FocalMechanism(
        nodal_planes=NodalPlanes(nodal_plane_1=first, nodal_plane_2=second),
        moment_tensor=MomentTensor(
            derived_origin_id=origin.resource_id,
            moment_magnitude_id=magnitude.resource_id,
            scalar_moment=float(tensors.scalar_moment(tensor)),
            tensor=as_tensor(tensor),
        ),
    )
    event = Event(
        origins=[origin],
        magnitudes=[magnitude],
        focal_mechanisms=[mechanism],
        preferred_origin_id=origin.resource_id,
        preferred_magnitude_id=magnitude.resource_id,
        preferred_focal_mechanism_id=mechanism.resource_id,
    )
    Catalog([event]).write(folder / "truth.xml", format="QUAKEML", validate=True)


def main(names):
    makers = {"scan": make_scan, "source": make_source}
    for name in names or makers:
        folder = Path(wl.__file__).parent / "data" / f"demo-{name}"
        folder.mkdir(exist_ok=True)
        makers[name](folder)


if __name__ == "__main__":
    main(sys.argv[1:])
