"""Spans of MiniSEED files, against ObsPy's reading of the whole."""

import numpy as np
import obspy
import pytest

from obspy_waveloc.archive import miniseed

START = obspy.UTCDateTime(2023, 12, 31, 23, 50)


def part(first_s, rate_hz=20, channel="BHZ"):
    header = {"starttime": START + first_s, "sampling_rate": rate_hz, "channel": channel}
    return obspy.Trace(np.random.default_rng(first_s).integers(-9999, 9999, 6000, "i4"), header)


@pytest.mark.parametrize(
    "pieces",
    [
        [(part(0), 512, ">"), (part(400), 512, ">"), (part(800), 512, ">")],
        [(part(800), 256, "<"), (part(0, 0.1, "VHZ"), 256, "<"), (part(400, 19.99), 256, "<")],
        [(part(400), 512, ">"), (part(0), 4096, ">"), (part(800), 512, ">")],
        [(part(400), 4096, ">"), (part(0), 512, ">"), (part(800), 512, "<")],
    ],
    ids=["plain", "out of order", "longer records", "shorter records"],
)
def test_any_span_has_the_samples_that_obspy_gives(tmp_path, pieces):
    with (path := tmp_path / "day").open("wb") as file:
        for trace, length, order in pieces:
            trace.write(file, "MSEED", reclen=length, byteorder=order)
        file.write(b"" if file.tell() % pieces[0][1] == 0 else b" " * (-file.tell() % 4096))
    for first_s in -50, 100, 310, 590, 1090, 5000:
        span = START + first_s, START + first_s + 30
        ours, theirs = (
            [
                (t.id, round(t.stats.starttime - START, 3), t.data.tolist())
                for t in each.trim(*span, nearest_sample=False).sort()
            ]
            for each in (miniseed.read_records(str(path), *span), obspy.read(path))
        )
        assert ours == theirs
