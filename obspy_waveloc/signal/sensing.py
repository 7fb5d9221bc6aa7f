"""The one way from a channel's samples to the ground's motion, for every kind of size."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from obspy import Trace, UTCDateTime
from scipy import fft

from ..network.channels import is_hydrophone
from ..network.receivers import Codes, Receiver
from ..network.stations import StationIndex, unit_vector
from .clipping import is_clipped
from .records import Record, UnusableError, assemble
from .responses import Instrument, Instruments, flat_instrument
from .units import Unit

_CURE = "give raw counts, or state their unit with ground_motion (--ground-motion)"
_CORRECTING = re.compile(
    r": (remove_response|remove_sensitivity|simulate|normalize|integrate|differentiate)\("
)
_NUMBER = r"\d+\.?\d*(?:e[-+]?\d+)?"
_POSSIBLE_M_S = 1e-14, 1e3  # far under the quietest ground's motion, and far over the strongest
_LEAST_DIGITISER = 1e3  # counts for 1 m/s at 1 Hz, under which a response may be a mere unit


@dataclass(frozen=True)
class Sensed:
    """A record, and what makes ground motion of it."""

    record: Record
    instrument: Instrument
    direction: np.ndarray | None  # of positive motion, in up, north and east

    def require_whole(self, first_s: float, last_s: float) -> None:
        """Refuse waves between two times that are broken or clipped."""
        if not self.record.covers(first_s, last_s):
            raise UnusableError("a gap, or the record's start or end, lies among its waves")
        samples = self.record.samples[self.record.span(first_s, last_s)]
        if samples.size < 2:
            raise UnusableError("sampled too slowly")
        before = np.abs(self.record.samples[self.record.span(self.record.start_s, first_s)])
        if is_clipped(samples, float(np.median(before)) if before.size else 0.0):
            raise UnusableError("clipped")

    def velocity(
        self, samples: np.ndarray, length: int, count: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give frequencies, and the spectrum ``X / R`` of the record's tapered samples, in m/s.

        With `count`, only so many of the lowest frequencies are given.
        """
        hertz = fft.rfftfreq(length, self.record.delta_s)[:count]
        gains = self.instrument.counts_per_m_s(hertz[1:])
        return hertz, fft.rfft(samples, length)[:count] * np.append(0, 1 / gains)


def sense(
    receiver: Receiver,
    traces: Mapping[Codes, list[Trace]],
    stations: StationIndex,
    time: UTCDateTime,
    span_s: tuple[float, float],
    unit: Unit | None,
) -> Sensed:
    """Read a channel around a time: as counts, or as ground motion in `unit`.

    Raises an UnusableError, with the reason, if its motion cannot be settled.
    """
    if is_hydrophone(receiver.codes[3]):
        raise UnusableError("a hydrophone")
    return with_response(assemble(receiver, traces, time, span_s), traces, stations, time, unit)


def with_response(
    record: Record,
    traces: Mapping[Codes, list[Trace]],
    stations: StationIndex,
    time: UTCDateTime,
    unit: Unit | None,
    instruments: Instruments | None = None,
) -> Sensed:
    """Do the same for a record that has been assembled from some traces."""
    receiver = record.receiver
    channel = stations.channel(receiver.codes, time)
    history = [line for each in traces[receiver.codes] for line in each.stats.get("processing", ())]
    if unit:
        instrument = flat_instrument(1.0, unit, 1 / record.delta_s)
    else:
        instrument = (instruments or Instruments()).of(
            channel and channel.response, 1 / record.delta_s
        )
        instrument = _for_counts(instrument, record, " ".join(history))
    speed_m_s = np.ptp(record.samples) / abs(instrument.counts_per_m_s(np.ones(1))[0])
    if not _POSSIBLE_M_S[0] < speed_m_s < _POSSIBLE_M_S[1]:
        raise UnusableError(f"it would mean a motion of about {speed_m_s:.0e} m/s; check its unit")
    low_hz, high_hz = np.transpose([instrument.band_hz, *map(_passed_hz, history)])
    if (band_hz := (float(low_hz.max()), float(high_hz.min()))) != instrument.band_hz:
        instrument = replace(instrument, band_hz=band_hz)
    return Sensed(record, instrument, unit_vector(receiver, channel))


def _for_counts(instrument: Instrument, record: Record, history: str) -> Instrument:
    """Refuse samples that cannot be counts, and note those that may not be."""
    # A response of about 1 says that the records are ground motion already.
    if abs(instrument.counts_per_m_s(np.ones(1))[0]) < _LEAST_DIGITISER:
        return instrument
    step = _CORRECTING.search(history)
    if np.ptp(record.samples) <= (2 if step else 0.99):
        how = f"by {step[1]}" if step else "it seems, since it spans under one count"
        raise UnusableError(f"its record was already corrected, {how}; {_CURE}")
    if step:
        note = f"{{}} went through {step[1]}, but were taken for counts by their size. If they are"
        return replace(
            instrument, note=f"{instrument.note} {note} already corrected, {_CURE}.".strip()
        )
    return instrument


def _passed_hz(step: str) -> tuple[float, float]:
    """Give the band that one of ObsPy's steps of processing has left."""
    corners = re.search(r"pre_filt=[(\[]([^)\]]*)", step)
    if corners and len(found := re.findall(_NUMBER, corners[1].replace("float64", ""))) == 4:
        return float(found[1]), float(found[2])
    kind = re.search(r": filter\(.*type='(bandpass|highpass|lowpass)", step)
    named = re.findall(rf"'freq(?:min|max)?': (?:np\.\w+\()?({_NUMBER})", step)
    given = re.search(r"args=\(([^)]*)", step)
    hertz = sorted(map(float, named or re.findall(_NUMBER, given[1] if given else "")[:2]))
    if not (kind and hertz):
        return 0.0, np.inf
    return hertz[0] * (kind[1] != "lowpass"), np.inf if kind[1] == "highpass" else hertz[-1]


def notes_on(channels: Iterable[Sensed]) -> list[str]:
    """Say what was assumed of some channels' responses."""
    names = defaultdict(list)
    for each in channels:
        names[each.instrument.note].append(each.record.receiver.id)
    return [note.replace("{}", ", ".join(ids)) for note, ids in names.items() if note]
