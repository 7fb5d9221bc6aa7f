"""From the traces on a user's disk to one clean array a channel."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from ..compiling import compiled
from ..errors import InputError
from ..network.receivers import Codes, Receiver
from .constants import DYNAMIC_RANGE, SHORTEST_FRAME

# These were set on the faults of the tests of messy records, and leave the field sets' signals be.
_FEW = 3  # samples: a gap so short is interpolated and forgotten
_FLAT_SAMPLES = 25  # a constant run this long may be a filled gap
_EDGE_COUNTS = 2.5  # the least step at a filled gap's edge: more than a signal takes as it fades
# A spike tops the steps beside it by the first ratio, and their mean within reach by the second.
_SPIKE_JUMP, _SPIKE_RATIO, _SPIKE_REACH = 4, 12.0, 6
_QUANTILE_VALUES = 1000  # enough for a quantile to within about 2 %
_SAME_SAMPLES = 1e-5  # the relative difference of two copies, one of which went through float32
_SAC_ROUNDING_S = 5.1e-7  # ObsPy rounds a SAC file's interval to the microsecond
_FLOAT32 = np.finfo(np.float32)


@dataclass(frozen=True)
class Record:
    """One channel's samples, timed in seconds from a reference that all records share."""

    receiver: Receiver
    start_s: float
    delta_s: float
    samples: np.ndarray  # zero median; gaps are bridged by straight lines
    valid: np.ndarray  # False in the gaps

    @property
    def end_s(self) -> float:
        """The time of the last sample."""
        return self.start_s + (self.samples.size - 1) * self.delta_s

    def counted_from(self, time_s: float) -> "Record":
        """Give the same record, with one of its times as 0."""
        return replace(self, start_s=self.start_s - time_s)

    def span(self, start_s: float, end_s: float) -> slice:
        """Give the samples between two times."""
        first, last = ((at_s - self.start_s) / self.delta_s for at_s in (start_s, end_s))
        return slice(max(0, math.ceil(first)), max(0, min(self.samples.size, int(last + 1))))

    def covers(self, start_s: float, end_s: float) -> bool:
        """Say whether the record runs unbroken between two times."""
        inside = self.start_s <= start_s and end_s <= self.end_s
        return inside and bool(self.valid[self.span(start_s, end_s)].all())

    def pieces(self) -> np.ndarray:
        """Give the first and last + 1 sample of each stretch between gaps."""
        return pieces_of(self.valid)

    def times_s(self, span: slice = slice(None)) -> np.ndarray:
        """Give the times of some samples."""
        return self.start_s + np.arange(*span.indices(self.samples.size)) * self.delta_s


class UnusableError(Exception):
    """A channel cannot be used; the message says why."""


def codes_of(trace: Trace) -> Codes:
    """Give a trace's network, station, location and channel."""
    stats = trace.stats
    return stats.network, stats.station, stats.location, stats.channel


def has_samples(trace: Trace) -> bool:
    """Say whether a trace is a record, and not empty or a log."""
    return len(trace.data) > 0 and trace.stats.sampling_rate > 0 and trace.data.dtype.kind in "iuf"


def traces_by_channel(stream: Stream) -> dict[Codes, list[Trace]]:
    """Group the traces that hold samples by their codes, in a fixed order."""
    groups = defaultdict(list)
    for trace in stream:
        if has_samples(trace):
            groups[codes_of(trace)].append(trace)
    if not groups:
        raise InputError("The records hold no samples. Check the waveform files.")
    return dict(sorted(groups.items()))


def assemble(
    receiver: Receiver,
    traces: Mapping[Codes, list[Trace]],
    reference: UTCDateTime,
    span_s: tuple[float, float],
) -> Record:
    """Join the pieces of a channel that lie within `span_s` of the reference time."""
    if receiver.mix:
        return _mixed(receiver, traces, reference, span_s)
    cuts = (_cut(trace, reference, span_s) for trace in traces.get(receiver.codes, ()))
    pieces = [piece for piece in cuts if piece]
    if not pieces:
        raise UnusableError("no samples in the time window")
    start_s, delta_s, samples = _join(pieces)
    valid = np.isfinite(samples)
    if (count := np.count_nonzero(valid)) < SHORTEST_FRAME:
        raise UnusableError(f"only {count} finite samples in the time window")
    flats = runs_of(samples[1:] == samples[:-1], _FLAT_SAMPLES)
    if flats.size:
        if np.nanmin(samples) == np.nanmax(samples):
            raise UnusableError("dead: every sample is the same")
        valid &= ~_filled_gaps(samples, flats)
    if count < valid.size or (flats.size and not valid.all()):
        present = np.flatnonzero(valid)
        if present.size < SHORTEST_FRAME or np.ptp(samples[present]) == 0:
            raise UnusableError("dead: constant but for steps or spikes")
        kept = np.arange(present[0], present[-1] + 1)
        start_s += present[0] * delta_s
        samples = np.interp(kept, present, samples[present])
        valid = valid[kept]
        for first, last in runs_of(~valid):
            valid[first:last] = last - first <= _FEW
    _remove_spikes(samples)
    samples -= quantile(samples, 0.5)
    if not (samples[:SHORTEST_FRAME].any() or samples.any()):
        raise UnusableError("dead: constant but for steps or spikes")
    return Record(receiver, start_s, delta_s, samples, valid)


def _mixed(
    receiver: Receiver,
    traces: Mapping[Codes, list[Trace]],
    reference: UTCDateTime,
    span_s: tuple[float, float],
) -> Record:
    """Add up the channels of a rotated receiver, on the samples of the first."""
    own = [replace(receiver, codes=(*receiver.codes[:3], code), mix=()) for code, _ in receiver.mix]
    parts = [assemble(each, traces, reference, span_s) for each in own]
    times_s = parts[0].times_s()
    samples = 0 * parts[0].samples
    valid = parts[0].valid.copy()
    for (_, weight), part in zip(receiver.mix, parts, strict=True):
        samples += weight * np.interp(times_s, part.times_s(), part.samples)
        valid &= np.interp(times_s, part.times_s(), part.valid, left=0, right=0) > 0.5
    if valid.sum() < SHORTEST_FRAME:
        raise UnusableError("the channels that it is rotated from do not overlap")
    return replace(parts[0], receiver=receiver, samples=samples, valid=valid)


def quantile(values: np.ndarray, share: float) -> float:
    """Give a quantile from at most about a thousand of the values: several times faster."""
    few = values[:: values.size // _QUANTILE_VALUES | 1]
    return float(np.partition(few, int(share * few.size))[int(share * few.size)])


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    """Give the median of values, whose weights are broadcast to them."""
    order = np.argsort(values, axis=None)
    ranked = np.broadcast_to(weights, values.shape).ravel()[order]
    return float(np.interp(ranked.sum() / 2, ranked.cumsum() - ranked / 2, values.ravel()[order]))


_Piece = tuple[float, float, np.ndarray]  # start (s), interval (s), samples with NaN in gaps


def true_delta_s(trace: Trace) -> float:
    """Give the sample interval, undoing ObsPy's rounding of a SAC file's to the microsecond."""
    delta_s = trace.stats.delta
    stored_s = float(trace.stats.get("sac", {}).get("delta", 0))
    if stored_s <= 0 or abs(stored_s - delta_s) > _SAC_ROUNDING_S:  # no SAC, or resampled since
        return delta_s
    # The header is a float32: take the plainest rate or interval that it could stand for.
    for digits in range(_FLOAT32.precision + 1):
        for plain_s in 1 / float(f"{1 / stored_s:.{digits}e}"), float(f"{stored_s:.{digits}e}"):
            if abs(plain_s / stored_s - 1) <= float(_FLOAT32.eps):
                return plain_s
    return stored_s


def _cut(trace: Trace, reference: UTCDateTime, span_s: tuple[float, float]) -> _Piece | None:
    start_s = (trace.stats.starttime.ns - reference.ns) / 1e9
    delta_s = true_delta_s(trace)
    first, last = (max(0, math.ceil((at_s - start_s) / delta_s - 1e-6)) for at_s in span_s)
    samples = trace.data[first:last].astype(float)
    if isinstance(samples, np.ma.MaskedArray):
        samples = samples.filled(np.nan)
    if trace.data.dtype.kind == "f":
        samples[np.isinf(samples)] = np.nan
    return (start_s + first * delta_s, delta_s, samples) if samples.size else None


def _join(pieces: list[_Piece]) -> _Piece:
    """Lay pieces on the sample grid of the longest, passing over those from another sensor."""
    if len(pieces) == 1:
        return pieces[0]
    # Longest, then fastest, then by content: the order of the traces must not matter.
    pieces.sort(key=lambda p: (-round(p[1] * p[2].size, 1), p[1], p[0], np.nansum(p[2])))
    anchor_s, delta_s, _ = pieces[0]
    placed = [
        (round((start_s - anchor_s) / delta_s), samples)
        for start_s, own_delta_s, samples in pieces
        if abs(own_delta_s - delta_s) * samples.size < delta_s / 2
    ]
    first = min(offset for offset, _ in placed)
    joined = np.full(max(offset + samples.size for offset, samples in placed) - first, np.nan)
    for offset, samples in placed:
        slot = joined[offset - first : offset - first + samples.size]
        shared = np.isfinite(slot) & np.isfinite(samples)
        differs = not np.allclose(slot[shared], samples[shared], rtol=_SAME_SAMPLES, atol=0)
        if not (differs and shared.mean() > 0.5):
            np.copyto(slot, samples, where=np.isnan(slot))
    return anchor_s + first * delta_s, delta_s, joined


def runs_of(flags: np.ndarray, shortest: int = 1) -> np.ndarray:
    """Give the first and last + 1 index of each run of True."""
    padded = np.concatenate([[False], flags, [False]])
    runs = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= shortest]


def pieces_of(valid: np.ndarray) -> np.ndarray:
    """Give the runs of flags that are mostly all True."""
    return np.array([[0, valid.size]]) if valid.all() else runs_of(valid)


def _filled_gaps(samples: np.ndarray, flats: np.ndarray) -> np.ndarray:
    """Mark constant runs, but not clipping or the silence around a noise-free synthetic."""
    filled = np.zeros(samples.size, bool)
    steps = np.abs(np.diff(samples))
    extremes = np.nanmin(samples), np.nanmax(samples)
    count = np.nanmin(steps[steps > 0], initial=np.inf)
    least = max(np.sqrt(DYNAMIC_RANGE) * np.nanmax(steps), _EDGE_COUNTS * count)
    for first, last in flats:
        clipped = samples[first] != 0 and samples[first] in extremes
        # A signal fades into silence, or down to single counts; a gap is cut out of it.
        edges = np.append(steps[max(0, first - _FEW) : first], steps[last : last + _FEW])
        filled[first : last + 1] = not clipped and np.nanmax(edges, initial=0) > least
    return filled


@compiled()
def _remove_spikes(samples: np.ndarray) -> None:
    """Replace single samples that stand far out from all their neighbours."""
    last = len(samples) - 1
    suspects = np.ones(len(samples), np.bool_)
    # This loop only foretells the test below, and is quick since it has no branch.
    inner = suspects[2:-2]
    for k in range(len(inner)):
        b = samples[k + 1]
        c = samples[k + 2]
        d = samples[k + 3]
        e = samples[k + 4]
        near = abs(b - samples[k]) + abs(d - b) + abs(e - d)
        inner[k] = min(abs(c - b), abs(c - d)) > max(_SPIKE_JUMP * abs(d - b), near)
    for at in range(1, last):
        if suspects[at]:
            up = samples[at] - samples[at - 1]
            down = samples[at] - samples[at + 1]
            height = min(abs(up), abs(down))
            activity = abs(up - down)
            before = abs(samples[at - 1] - samples[max(at - 2, 0)])
            if height > _SPIKE_JUMP * max(activity, before):
                for k in range(max(at - _SPIKE_REACH, 0), min(at + _SPIKE_REACH, last)):
                    activity += 0 if at - 1 <= k <= at else abs(samples[k + 1] - samples[k])
                if height > _SPIKE_RATIO * activity / (2 * _SPIKE_REACH - 1):
                    samples[at] = (samples[at - 1] + samples[at + 1]) / 2
