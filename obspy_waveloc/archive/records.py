"""Records on their way to a worker, with what is missing from them."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from obspy import Stream, UTCDateTime

from ..errors import InputError
from ..io.files import MAX_FILE_BYTES
from ..network.receivers import Codes
from ..signal.records import codes_of, has_samples
from .account import coverage, grouped
from .files import NO_WAVEFORMS, Faults, files_under, parse, status_of, why_closed
from .index import File
from .streams import cut_stream, joined, segments_of


@dataclass(frozen=True)
class Records:
    """Some records, as a Stream or as files' contents, so that workers need no shared disk."""

    content: Mapping[str, bytes] | Stream
    missing: Mapping[str, str] = field(default_factory=dict)  # what could not be asked, and why
    skipped: Mapping[str, str] = field(default_factory=dict)  # files that are of no use, and why

    def digest(self) -> str:
        """Give a hash of all that they hold."""
        digest = hashlib.sha256(ascii([*self.missing, *self.skipped]).encode())
        if isinstance(self.content, Stream):
            for trace in self.content:
                stats = trace.stats
                digest.update(ascii((trace.id, stats.starttime.ns, stats.delta)).encode())
                digest.update(ascii(stats.get("processing")).encode())
                digest.update(np.ascontiguousarray(trace.data).data)
        else:
            for raw in self.content.values():
                digest.update(hashlib.sha256(raw).digest())
        return digest.hexdigest()

    def shortfall(self) -> str:
        """Name what could not be asked, if anything."""
        causes = grouped(self.missing, None)
        return " ".join(f"Could not get {names}: {why}" for why, names in causes)

    def opened(self) -> "Records":
        """Give them as a Stream, with the files that hold no waveforms named."""
        if isinstance(self.content, Stream):
            return self
        parsed = {name: parse(raw) for name, raw in self.content.items()}
        skipped = {**self.skipped, **{name: why for name, (_, why) in parsed.items() if why}}
        stream = joined(trace for part, _ in parsed.values() for trace in part)
        if not stream:
            causes = "".join(f" {name}: {why}." for name, why in list(skipped.items())[:3])
            count = len({*self.content, *skipped})
            raise InputError(f"None of its {count} file(s) holds readable waveforms.{causes}")
        return replace(self, content=stream, skipped=skipped)

    def stream(self) -> Stream:
        """Give the Stream."""
        return self.opened().content

    def reading(self) -> dict[str, Any]:
        """Give what a result keeps for the run's `Account`."""
        records = self.opened()
        return {"read": coverage(segments_of(records.content)), "skipped": dict(records.skipped)}


def read_whole(roots: list[str]) -> Records:
    """Give all files among and under some paths."""
    faults: Faults = {}
    contents, size = {}, 0
    for path in files_under(roots, faults):
        try:
            if (size := size + status_of(path).st_size) > MAX_FILE_BYTES:
                raise InputError(
                    f"Its files are over the limit of {MAX_FILE_BYTES / 1e9:g} GB. "
                    "Give a rough time, or cut them shorter."
                )
            contents[path] = Path(path).read_bytes()
        except OSError as error:
            faults[path] = why_closed(path, error)
    return Records(contents, skipped=faults)


def read_span(
    files: Sequence[File], channels: Collection[Codes], first: UTCDateTime, last: UTCDateTime
) -> Records:
    """Give a span of some channels. A file whose headers were read, and that fails, is missing."""
    traces, missing, skipped = [], {}, {}
    for path, format, _ in files:
        # Other formats are cut here: ObsPy would cut SAC by its rounded interval.
        span = {"starttime": first - 1, "endtime": last + 1} if format == "MSEED" else {}
        stream, fault = parse(path, format=format, nearest_sample=False, **span)
        for trace in cut_stream(filter(has_samples, stream), first, last):
            if codes_of(trace) in channels:
                trace.data = trace.data if span else trace.data.copy()
                trace.stats.pop("processing", None)
                traces.append(trace)
        if fault.startswith(NO_WAVEFORMS):
            missing[path] = f"{fault}."
        elif fault:
            skipped[path] = fault
    return Records(joined(traces, own=True), missing, skipped)
