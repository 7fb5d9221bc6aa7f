"""SKHASH's mechanisms and SourceSpec's Mw, for source_peers.py, which lays out the folder.

usage: skhash_sourcespec_peer.py FOLDER

SKHASH runs once for all events, on the picks' polarities and on S/P ratios that are measured here
as in Yang, Hauksson and Shearer (2012). SourceSpec takes one event a run, so each run is forked
from a process that has imported it. Neither draws figures. Settings are the defaults, but for the
velocities and SKHASH's limits on gaps, which are lifted so that it answers for every event.
"""

import csv
import importlib
import json
import multiprocessing
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import obspy
import yaml

SIGNS = {"positive": 1, "negative": -1}
BAND_HZ = {"freqmin": 1, "freqmax": 10}
WINDOW_S = 2.0
LEAD_S = 0.5  # of each window, before its pick
SKHASH_SETTINGS = {
    "catfile": "catalog.csv",
    "stfile": "stations.csv",
    "fpfile": "polarities.csv",
    "ampfile": "amplitudes.csv",
    "vmodel_paths": "velocities.csv",
    "outfile1": "mechanisms.csv",
    "require_network_match": False,
    "require_location_match": False,
    "require_channel_match": False,
    "max_agap": 360,
    "max_pgap": 90,
}
SOURCESPEC_SETTINGS = {  # the velocities and the density are those of Ridgecrest's upper crust
    "vp_tt": 5.8,
    "vs_tt": 3.35,
    "vp_source": 6.1,
    "vs_source": 3.5,
    "rho_source": 2700,
    "plot_save": False,
}
SOURCESPEC_MODULES = (
    "setup read_traces process_traces build_spectra inversion radiated_energy summary_statistics "
    "output residuals plot_traces plot_spectra plot_stacked_spectra plot_params_stats"
)


def clock_s():
    """Processor time, with that of finished children, and elapsed time."""
    return np.array([sum(os.times()[:4]), time.perf_counter()])


def write_table(name, rows):
    with Path(name).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def amplitudes(stream, p_time, s_time):
    """The vector sums of the components' peak-to-peak velocities, in windows of noise, P and S."""
    stream = stream.copy().detrend().taper(0.05).filter("bandpass", **BAND_HZ)

    def amplitude(start, length_s):
        return np.linalg.norm([np.ptp(each.data) for each in stream.slice(start, start + length_s)])

    lead_s = min(LEAD_S, (s_time - p_time) / 4)
    noise = amplitude(p_time - lead_s - WINDOW_S, WINDOW_S)
    return {
        "noise_p": noise,
        "noise_s": noise,
        "amp_p": amplitude(p_time - lead_s, min(WINDOW_S, s_time - p_time)),
        "amp_s": amplitude(s_time - lead_s, WINDOW_S),
    }


def write_skhash_inputs(events):
    origins, polarities, ratios = [], [], []
    for name, event in events.items():
        origin = event.origins[0]
        origins.append(
            {
                "event_id": name,
                "time": origin.time,
                "latitude": origin.latitude,
                "longitude": origin.longitude,
                "depth": max(origin.depth / 1e3, 0),
                "horz_uncert_km": origin.origin_uncertainty.horizontal_uncertainty / 1e3,
                "vert_uncert_km": origin.depth_errors.uncertainty / 1e3,
            }
        )
        stream = obspy.read(f"events/{name}/waveforms.mseed")
        picks = {(each.waveform_id.station_code, each.phase_hint[0]): each for each in event.picks}
        for (code, phase), pick in picks.items():
            key = {"event_id": name, "station": f"S{code}"}  # SKHASH fails on a code of digits
            own = stream.select(station=code, channel=pick.waveform_id.channel_code[:2] + "?")
            if phase == "P" and pick.polarity in SIGNS:
                polarities.append(key | {"p_polarity": SIGNS[pick.polarity]})
            if phase == "P" and (code, "S") in picks and len(own) == 3:
                ratios.append(key | amplitudes(own, pick.time, picks[code, "S"].time))
    if not polarities:
        sys.exit("No P pick has a polarity.")
    write_table("catalog.csv", origins)
    write_table("polarities.csv", polarities)
    write_table("amplitudes.csv", ratios)


def skhash(events):
    """Each event's most probable strike, dip and rake."""
    write_skhash_inputs(events)
    lines = [f"${name}\n{value}\n\n" for name, value in SKHASH_SETTINGS.items()]
    Path("control.txt").write_text("".join(lines))
    program = Path(sys.executable).with_name("SKHASH")
    subprocess.run([program, "control.txt"], check=True, stdout=sys.stderr)
    with Path("mechanisms.csv").open() as file:
        rows = sorted(csv.DictReader(file), key=lambda row: float(row["prob_mech"]))
    return {row["event_id"]: [float(row[key]) for key in ("strike", "dip", "rake")] for row in rows}


def run_sourcespec(name):
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    records = ["-t", f"events/{name}/waveforms.mseed", "-q", f"events/{name}/event.xml"]
    sys.argv = ["source_spec", *records, "-w", "stations.xml", "-o", f"events/{name}/out"]
    importlib.import_module("sourcespec.source_spec").main()


def sourcespec(names):
    """Each event's Mw."""
    for module in SOURCESPEC_MODULES.split():
        importlib.import_module(f"sourcespec.ssp_{module}")
    lines = [f"{name} = {value}\n" for name, value in SOURCESPEC_SETTINGS.items()]
    Path("source_spec.conf").write_text("".join(lines))
    magnitudes = {}
    for name in names:
        process = multiprocessing.get_context("fork").Process(target=run_sourcespec, args=[name])
        process.start()
        process.join()
        for path in Path("events", name, "out").glob("*/*.ssp.yaml"):
            summary = yaml.safe_load(path.read_text())["summary_spectral_parameters"]
            magnitudes[name] = summary["Mw"][summary["reference_statistics"]]["value"]
    return magnitudes


def main():
    folders = sorted(Path("events").iterdir())
    events = {each.name: obspy.read_events(str(each / "event.xml"))[0] for each in folders}
    began = clock_s()
    planes = skhash(events)
    between = clock_s()
    magnitudes = sourcespec(events)
    seconds = [(between - began).tolist(), (clock_s() - between).tolist()]
    Path("results.json").write_text(json.dumps([seconds, planes, magnitudes]))


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    main()
