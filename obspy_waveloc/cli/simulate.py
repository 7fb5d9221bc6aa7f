"""``obspy-waveloc simulate``."""

import argparse
import io
import math

import numpy as np

from ..errors import InputError
from ..io.files import atomic_write
from ..io.times import as_time
from ..network.frames import LocalFrame
from .options import add_solver_arguments, check_outputs, input_files, make_solver, read_inventory

_CODE_LENGTHS = {"network": 2, "station": 5, "location": 2, "channel": 3}  # in MiniSEED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_solver_arguments(parser, needs_inventory=True)
    parser.add_argument(
        "--source",
        required=True,
        nargs=3,
        type=float,
        metavar=("LAT", "LON", "DEPTH_KM"),
        help="hypocentre: degrees, and km below sea level",
    )
    parser.add_argument("--time", required=True, metavar="T", help="origin time")
    for flag, default, unit, meaning in (
        ("--before", 10.0, "S", "seconds of record before the origin time"),
        ("--after", 30.0, "S", "seconds of record after it"),
        ("--sampling-rate", 100.0, "HZ", "samples a second"),
    ):
        text = f"{meaning} (default: {default:g})"
        parser.add_argument(flag, type=float, default=default, metavar=unit, help=text)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="MiniSEED to write")


def run(options: argparse.Namespace) -> int:
    """Write the synthetic records of a source."""
    check_outputs([options.output], input_files(options))
    latitude, longitude, depth_km = options.source
    if not (abs(depth_km) < 1000 and math.isfinite(options.before + options.after)):
        raise InputError("Give the source's depth in km, and --before and --after in seconds.")
    origin = LocalFrame(latitude, longitude).origin(0, 0, depth_km, as_time(options.time))
    stream = make_solver(options).simulate(
        origin,
        read_inventory(options),
        starttime=origin.time - options.before,
        endtime=origin.time + options.after,
        sampling_rate=options.sampling_rate,
    )
    for trace in stream:
        trace.data = trace.data.astype(np.float32)
        if not trace.id.isascii() or any(len(trace.stats[k]) > n for k, n in _CODE_LENGTHS.items()):
            raise InputError(
                f"MiniSEED cannot hold the id {trace.id}. Shorten it in the inventory."
            )
    encoded = io.BytesIO()  # ObsPy's writer would swallow the error of a full disk
    stream.write(encoded, format="MSEED")
    with atomic_write(options.output) as file:
        file.write(encoded.getvalue())
    print(f"Wrote {len(stream)} traces to {options.output}")
    return 0
