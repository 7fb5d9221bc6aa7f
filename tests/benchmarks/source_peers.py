"""The elastic time-shift beside SKHASH with S/P ratios and SourceSpec, on Ridgecrest and one thread.

usage: source_peers.py PYTHON [--events N] [--peers-only] [--folder FOLDER]

PYTHON is an interpreter with the peers, which install by

    pip install skhash sourcespec obspy six "numpy<2" "scipy<1.14" "matplotlib<3.9" "pandas<3" "setuptools<80"

Both sides start from the catalogue of locate_catalog, with its picks and polarities, and that is
not timed. `locate` alone starts from a rough time, so its time includes the onset location. Each
side's time includes reading the records. Our first run starts with no elastic tables. The ratio is
the peers' processor time over ours. An event without an accepted mechanism counts as infinitely
wrong in the median Kagan angle.
"""

import argparse
import json
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

for library in "NUMBA", "OPENBLAS", "OMP", "MKL":
    os.environ[f"{library}_NUM_THREADS"] = "1"  # before the libraries load; the peers inherit it
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np  # noqa: E402
import obspy  # noqa: E402
from sources import located, results_of, tensor_of  # noqa: E402

import obspy_waveloc as wl  # noqa: E402
from fieldlike import SHARED  # noqa: E402
from obspy_waveloc.models import tensors  # noqa: E402

LATE_S = 0.4  # of the rough times
TOLERANCE_S = 2.0


def clock_s():
    """Processor time, with that of finished children, and elapsed time."""
    return np.array([sum(os.times()[:4]), time.perf_counter()])


def name_of(reference):
    return str(reference.resource_id).split("/")[-1]


def records_of(folder, names):
    paths = [folder / "events" / name / "waveforms.mseed" for name in names]
    return obspy.Stream([trace for path in paths for trace in obspy.read(path)])


def by_name(catalog, times):
    return {
        name: event
        for name, rough in times.items()
        for event in catalog
        if event.origins and abs(event.origins[0].time - rough) < 2 * TOLERANCE_S
    }


def lay_out(work, folder, model, inventory, events):
    """Write what the peers read."""
    shutil.copy(folder / "stations.xml", work)
    places = {
        each.code: f"S{each.code},{each.latitude},{each.longitude},{each.elevation}\n"
        for network in inventory
        for each in network
    }
    header = "station,latitude,longitude,elevation\n"
    (work / "stations.csv").write_text(header + "".join(places.values()))
    # SKHASH traces rays through gradients, from sea level down, so it gets the model smoothed.
    depths_km = np.arange(0, 61.0)
    vp = model.speed_km_s("P", depths_km[:, None] + np.linspace(-0.9, 0.9, 10)).mean(axis=1)
    rows = np.column_stack([depths_km, vp + 1e-3 * depths_km])
    np.savetxt(work / "velocities.csv", rows, fmt="%.4f", delimiter=",")
    for name, event in events.items():
        own = work / "events" / name
        own.mkdir(parents=True)
        shutil.copy(folder / "events" / name / "waveforms.mseed", own)
        event.write(own / "event.xml", format="QUAKEML")


def peers(python, work):
    """The times of SKHASH and of SourceSpec, and the tensors and Mw by event."""
    script = Path(__file__).with_name("skhash_sourcespec_peer.py")
    run = subprocess.run([python, script, work], capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(f"The peers failed:\n{run.stderr[-3000:]}")
    seconds, planes, magnitudes = json.loads((work / "results.json").read_text())
    found = {name: tensors.from_plane(*plane, 0) for name, plane in planes.items()}
    return np.array(seconds), found, magnitudes


def accepted_results(events):
    """The tensors and the Mw by event."""
    results = {name: results_of(event) for name, event in events.items()}
    found = {name: tensor_of(each[1]) for name, each in results.items() if each[1] is not None}
    magnitudes = {name: each[2].mag for name, each in results.items() if each[2] is not None}
    return found, magnitudes


def report(label, seconds, peers_s, references, found, magnitudes):
    angles_deg = []
    offsets = []
    for name, reference in references.items():
        for mechanism in reference.focal_mechanisms[:1]:
            published = tensor_of(mechanism)
            angle_deg = tensors.kagan_angle_deg(found[name], published) if name in found else np.inf
            angles_deg.append(angle_deg)
        published_mw = [each.mag for each in reference.magnitudes if each.magnitude_type == "Mw"]
        if published_mw and name in magnitudes:
            offsets.append(magnitudes[name] - published_mw[0])
    cells = [
        label,
        "{:.2f} ({:.2f})".format(*seconds / len(references)),
        "-" if peers_s is None else f"{peers_s[0] / seconds[0]:.1f}",
        f"{len(found)}/{len(references)}",
        f"{np.median(angles_deg):.0f}" if found else "-",
        f"{len(magnitudes)}/{len(references)}",
        f"{np.median(offsets):+.2f}, {np.std(offsets):.2f}" if offsets else "-",
    ]
    print("|", " | ".join(cells), "|", flush=True)


def compare(given, work):
    folder = given.folder
    model = wl.read_velocity_model(folder / "model.csv")
    inventory = obspy.read_inventory(folder / "stations.xml")
    chosen = obspy.read_events(folder / "reference.xml").events[: given.events]
    references = {name_of(each): each for each in chosen}
    times = {name: each.origins[0].time + LATE_S for name, each in references.items()}
    onsets = wl.WaveformLocator(wl.FiniteDifferenceSolver(model), inventory)
    records = records_of(folder, times)
    catalog = wl.locate_catalog(
        onsets, list(times.values()), client=records, time_tolerance=TOLERANCE_S, workers=1
    )

    lay_out(work, folder, model, inventory, by_name(catalog, times))
    (skhash_s, sourcespec_s), found, magnitudes = peers(given.python, work)
    peers_s = skhash_s + sourcespec_s
    print(
        "| Run | Processor (elapsed) s an event | Ratio | Mechanisms | Kagan, ° | Mw | Offset, scatter |"
    )
    print("|---" * 7 + "|")
    report("SKHASH with S/P ratios", skhash_s, None, references, found, {})
    report("SourceSpec", sourcespec_s, None, references, {}, magnitudes)
    report("both", peers_s, peers_s, references, found, magnitudes)
    if given.peers_only:
        return

    locator = wl.WaveformLocator(wl.ElasticSolver(model), inventory, method="time-shift")
    for label in "invert_catalog, first run", "invert_catalog, with its tables":
        began = clock_s()
        inverted = wl.invert_catalog(locator, catalog, records_of(folder, times), workers=1)
        seconds = clock_s() - began
        report(label, seconds, peers_s, references, *accepted_results(by_name(inverted, times)))
    began = clock_s()
    events = {
        name: located(locator, records_of(folder, [name]), time=rough, time_tolerance=TOLERANCE_S)
        for name, rough in times.items()
    }
    report("locate", clock_s() - began, peers_s, references, *accepted_results(events))


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("python")
    parser.add_argument("--events", type=int)
    parser.add_argument("--peers-only", action="store_true")
    parser.add_argument("--folder", type=Path, default=SHARED / "data/source/ridgecrest")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as work:
        os.environ["OBSPY_WAVELOC_CACHE"] = str(Path(work, "tables"))
        compare(given, Path(work))
        tables = Path(work, "tables").rglob("*.npy")
        print(f"The tables take {sum(each.stat().st_size for each in tables) / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
