"""An hour's question of an archive of 10,000 files and of 100,000, and their whole index.

usage: archive.py [FILES...]

Each has 27 channels in day files of one record, as SDS, in one flat folder, and with no dates in
the names. A question opens the archive afresh. The peer is ObsPy's SDS client, which reads no index.
"""

import io
import os
import struct
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from obspy import Trace, UTCDateTime
from obspy.clients.filesystem import sds

from obspy_waveloc.archive.opening import open_archive

FIRST = UTCDateTime(2012, 1, 1)
NAMES = {
    "SDS": "{year}/XX/{station}/{channel}.D/XX.{station}..{channel}.D.{year}.{day:03}",
    "flat": "{station}.{channel}.{year}.{day:03}",
    "undated": "{station}/{channel}-{number:x}-",
}


def fill(root, name, count):
    for code in range(27):
        codes, file = {"station": f"S{code // 3}", "channel": "VH" + "ZNE"[code % 3]}, io.BytesIO()
        trace = Trace(np.zeros(144, "i4"), codes | {"network": "XX", "delta": 600})
        trace.write(file, "MSEED", reclen=512, byteorder=">")
        for number in range(count // 27):
            at, raw = FIRST + 86400 * number, file.getvalue()
            path = root / name.format(year=at.year, day=at.julday, number=number, **codes)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(raw[:20] + struct.pack(">2H", at.year, at.julday) + raw[24:])


def timed(work, *arguments):
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def ask(root, at):
    assert len(open_archive(root, None).fetch(at, at + 3600).content) == 27


def measure(kind, count, folder):
    root, hour = folder / "archive", FIRST + 200.5 * 86400
    os.environ["OBSPY_WAVELOC_CACHE"] = str(folder / "cache")
    fill(root, NAMES[kind], count)
    time.sleep(0.1)
    first_s = timed(ask, root, hour)
    later_s = min(timed(ask, root, hour + 3600 * n) for n in (1, 2, 3))
    whole_s = timed(lambda: open_archive(root, None).holdings(None, None))
    after_s = min(timed(ask, root, hour + 86400 * n) for n in (20, 40, 60))
    size_mb = sum(each.stat().st_size for each in (folder / "cache").iterdir()) / 1e6
    row = (
        f"{kind:8} {count:7}: first {first_s:.2f} s, later {later_s:.3f} s; the rest of the index "
    )
    row += f"{whole_s:.1f} s, {size_mb:.1f} MB; then {after_s:.3f} s"
    if kind == "SDS":
        request = sds.Client(str(root)).get_waveforms, "*", "*", "*", "*", hour, hour + 3600
        row += f"; ObsPy's client {min(timed(*request) for _ in range(3)):.3f} s"
    print(row, flush=True)


for kind in NAMES:
    for count in map(int, sys.argv[1:] or (10_000, 100_000)):
        with tempfile.TemporaryDirectory() as name:
            measure(kind, count, Path(name))
