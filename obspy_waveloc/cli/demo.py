"""``obspy-waveloc demo``."""

import argparse
from pathlib import Path

import numpy as np
import obspy

from ..io.files import atomic_write
from ..network.frames import LocalFrame
from . import locate
from .console import exit_status

DATA = Path(__file__).parents[1] / "data" / "demo"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "-o",
        "--output",
        default="output",
        metavar="FOLDER",
        help="for the results and a copy of the inputs (default: output)",
    )


def run(options: argparse.Namespace) -> int:
    """Locate a bundled synthetic event and compare it with the truth."""
    folder = Path(options.output)
    folder.mkdir(parents=True, exist_ok=True)
    for name in "waveforms.mseed", "stations.xml", "model.csv":  # for the user to play with
        if not (folder / name).exists():
            with atomic_write(folder / name) as copy:
                copy.write((DATA / name).read_bytes())
    parser = argparse.ArgumentParser()
    locate.add_arguments(parser)
    arguments = [
        str(DATA / "waveforms.mseed"),
        f"--inventory={DATA / 'stations.xml'}",
        f"--model={DATA / 'model.csv'}",
        f"--output={folder / 'event.xml'}",
        f"--plot={folder / 'summary.png'}",
    ]
    origin = locate.locate_and_report(parser.parse_args(arguments))

    with (DATA / "truth.xml").open("rb") as file:
        truth = obspy.read_events(file)[0].origins[0]
    print(f"\n{'':<10} {'Latitude':>10} {'Longitude':>11} {'Depth, km':>10}  Time")
    for label, each in ("Located", origin), ("Truth", truth):
        place = f"{each.latitude:10.5f} {each.longitude:11.5f} {each.depth / 1e3:10.2f}"
        print(f"{label:<10} {place}  {each.time}")
    x_km, y_km, depth_km = LocalFrame(truth.latitude, truth.longitude).position(origin)
    print(
        f"{'Off by':<10} {1e3 * np.hypot(x_km, y_km):.0f} m in epicentre, "
        f"{abs(1e3 * depth_km - truth.depth):.0f} m in depth, {abs(origin.time - truth.time):.3f} s"
    )
    return exit_status(origin)
