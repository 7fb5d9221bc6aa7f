"""``obspy-waveloc simulate``."""

import io
import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np
from obspy import Stream
from obspy.core.event import Tensor

from ..errors import InputError
from ..io.files import write_file
from ..io.times import as_time
from ..models import tensors
from ..network.frames import LocalFrame
from . import outputs
from .flags import Flags
from .inputs import Options

_CODE_LENGTHS = {"network": 2, "station": 5, "location": 2, "channel": 3}  # in MiniSEED


def add_arguments(flags: Flags) -> None:
    flags.add_solver(needs_inventory=True)
    flags.add_numbers(
        "--source LAT LON DEPTH_KM",
        "hypocentre: degrees, and km below sea level",
        required=True,
    )
    flags.add("--time T", "origin time", required=True)
    for usage, default, meaning in (
        ("--before S", 10.0, "seconds of record before the origin time"),
        ("--after S", 30.0, "seconds of record after it"),
        ("--sampling-rate HZ", 100.0, "samples a second"),
        ("--noise SHARE", 0.0, "white noise to add, as a share of each record's peak"),
    ):
        flags.add_numbers(usage, f"{meaning} (default: {default:g})", default=default)
    flags.add("--seed SEED", "of that noise (default: 0)", type=int, default=0)
    group = flags.group("elastic waves", "Either of the first two asks for them.")
    source = group.either()
    source.add_numbers("--moment-tensor RR TT PP RT RP TP", "in N m")
    source.add_numbers("--mechanism STRIKE DIP RAKE MW", "a double couple")
    group.add_numbers("--duration S", "of the source (default: by its size)")
    group.add("--response", "give counts, not ground velocity")
    # Else -1e15 is taken for a flag.
    vars(flags.parser)["_negative_number_matcher"] = re.compile(r"-\.?\d")
    flags.add("-o --output FILE", "MiniSEED to write", required=True)


def run(options: Options) -> int:
    outputs.check_outputs(options, [(options.output, "MSEED")])
    latitude, longitude, depth_km = options.source
    if not (abs(depth_km) < 1000 and math.isfinite(options.before + options.after)):
        raise InputError("Give the source's depth in km, and --before and --after in seconds.")
    if not (0 <= options.noise < math.inf and options.seed >= 0):
        raise InputError("Give --noise as a share, such as 0.1, and a --seed of 0 or more.")
    origin = LocalFrame(latitude, longitude).origin(0, 0, depth_km, as_time(options.time))
    stream = _simulator(options)(
        origin,
        options.network,
        starttime=origin.time - options.before,
        endtime=origin.time + options.after,
        sampling_rate=options.sampling_rate,
    )
    rng = np.random.default_rng(options.seed)
    for trace in stream:
        noise = rng.normal(0, options.noise * np.abs(trace.data).max(), len(trace))
        trace.data = (trace.data + noise).astype(np.float32)
        if not trace.id.isascii() or any(len(trace.stats[k]) > n for k, n in _CODE_LENGTHS.items()):
            raise InputError(
                f"MiniSEED cannot hold the id {trace.id}. Shorten it in the inventory."
            )
    encoded = io.BytesIO()  # ObsPy's writer would swallow the error of a full disk
    stream.write(encoded, format="MSEED")
    write_file(options.output, encoded.getvalue())
    print(f"Wrote {len(stream)} traces to {options.output}")
    return 0


def _simulator(options: Options) -> Callable[..., Stream]:
    """Give the scalar solver's `simulate`, or the elastic one's for the source that is given."""
    if options.mechanism:
        tensor = tensors.from_plane(*options.mechanism)
    elif options.moment_tensor:
        tensor = tensors.from_spherical(np.array(options.moment_tensor))
    elif options.response or options.duration is not None:
        raise InputError("--response and --duration need --mechanism or --moment-tensor.")
    else:
        return options.solver.simulate
    usual_s = tensors.usual_duration_s(float(tensors.moment_magnitude(tensor)))
    parts = dict(zip(tensors.SPHERICAL_NAMES, tensors.to_spherical(tensor), strict=True))
    return partial(
        options.make_elastic_solver().simulate,
        moment_tensor=Tensor(**parts),
        duration_s=usual_s if options.duration is None else options.duration,
        response=options.response,
    )
