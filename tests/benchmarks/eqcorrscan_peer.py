"""EQcorrscan's whole detection, for matching.py: read, cut, process, correlate and decluster.

usage: eqcorrscan_peer.py FOLDER LOW_HZ HIGH_HZ

Its time, like ours, includes making the templates. They have P on verticals and S on horizontals, as its
tutorials do, and its usual threshold of 8 times the MAD is raised to 10 for so many of them.
"""

import json
import logging
import sys
import time
from pathlib import Path

import obspy
from eqcorrscan import Tribe

THREADS, PIECE_S = 2, 3600


def main(root, low_hz, high_hz):
    logging.disable(logging.ERROR)
    catalog = obspy.read_events(str(root / "given.xml"))
    for event in catalog:
        for pick in list(event.picks):
            pick.waveform_id.channel_code = "HHZ" if pick.phase_hint == "P" else "HHN"
    began = time.perf_counter()
    stream = obspy.read(str(root / "sds/*/*/*/*/*")).merge()
    tribe, choices = Tribe(), {"method": "from_meta_file", "all_horiz": True, "filt_order": 4}
    choices |= {"lowcut": low_hz, "highcut": high_hz, "length": 2.0, "prepick": 0.15}
    for event in catalog:
        around = stream.slice(event.origins[0].time - 30, event.origins[0].time + 60).copy()
        around = around.split().merge(fill_value="interpolate")
        rate_hz = min(each for each in (20.0, 25.0, 50.0, 100.0) if each > 2.5 * high_hz)
        tribe += Tribe().construct(
            meta_file=obspy.Catalog([event]),
            st=around,
            samp_rate=rate_hz,
            process_len=90,
            **choices,
        )
    for template in tribe:
        template.process_length = PIECE_S
        longest = max(map(len, template.st))  # it refuses a window that a gap has cut short
        template.st.traces = [each for each in template.st if len(each) == longest]
    party = tribe.detect(
        stream, 10, "MAD", 2.0, cores=THREADS, ignore_bad_data=True, ignore_length=True
    )
    party.decluster(2.0)
    seconds = time.perf_counter() - began
    times = [
        (found.detect_time - min(t.stats.starttime for t in family.template.st))
        + family.template.event.origins[0].time.timestamp
        for family in party
        for found in family
    ]
    print(json.dumps([seconds, times]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(float, sys.argv[2:]))
