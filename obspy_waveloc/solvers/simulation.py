"""What every solver's ``simulate`` shares: its arguments checked, its result as a Stream."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Origin

from ..errors import InputError
from ..io.times import DAY_S
from ..network.receivers import Receiver
from ..network.stations import StationIndex

_MAX_SAMPLES = 100_000_000


def phase_of(receiver: Receiver) -> str:
    """Give the phase that a scalar solver puts on a channel."""
    return "P" if receiver.vertical else "S"


def simulation_plan(
    origin: Origin,
    inventory: Inventory,
    starttime: UTCDateTime,
    endtime: UTCDateTime,
    sampling_rate: float,
) -> tuple[list[Receiver], np.ndarray]:
    """Give the receivers open at the origin time, and the sample times counted from it."""
    if origin.time is None:
        raise InputError("The Origin to simulate needs a time.")
    if not 0 < sampling_rate < math.inf:
        raise InputError(f"The sampling rate must be above 0 Hz, not {sampling_rate}.")
    if endtime <= starttime:
        raise InputError(f"The end time {endtime} must come after the start time {starttime}.")
    if origin.time - endtime > DAY_S:
        raise InputError(
            f"The records would end at {endtime}, long before the origin at {origin.time}. Give "
            "starttime and endtime as times, not as seconds from the origin."
        )
    receivers = StationIndex(inventory).all_receivers(origin.time)
    if not receivers:
        raise InputError(f"No channel of the inventory is open at {origin.time}. Check the time.")
    count = math.floor((endtime - starttime) * sampling_rate + 1e-6) + 1
    if count * len(receivers) > _MAX_SAMPLES:
        raise InputError(
            f"{len(receivers)} channels of {count:,} samples exceed the limit of "
            f"{_MAX_SAMPLES:,} in all. Shorten the record or lower the sampling rate."
        )
    return receivers, (starttime.ns - origin.time.ns) / 1e9 + np.arange(count) / sampling_rate


def as_stream(
    receivers: Sequence[Receiver],
    records: Iterable[np.ndarray],
    starttime: UTCDateTime,
    sampling_rate: float,
) -> Stream:
    """Label each record with its receiver's codes."""
    pairs = zip(receivers, records, strict=True)
    return Stream([as_trace(*pair, starttime, sampling_rate) for pair in pairs])


def as_trace(
    receiver: Receiver, samples: np.ndarray, starttime: UTCDateTime, sampling_rate: float
) -> Trace:
    """Label one record with its receiver's codes."""
    header = dict(zip(("network", "station", "location", "channel"), receiver.codes, strict=True))
    return Trace(
        np.array(samples), header | {"starttime": starttime, "sampling_rate": sampling_rate}
    )
