"""Learn a model from 60 events on 20 stations, and from 600, each with an empty cache.

usage: learning.py [EVENTS...]

The peer is `locate_catalog` on the same events and workers, which learning must do several times.
"""

import logging
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import obspy_waveloc as wl
from fieldlike import TIME
from networks import Network


def main():
    logging.disable(logging.WARNING)
    network = Network("local", 70, stations=(20, 20), aperture_km=(40, 40))
    for count in map(int, sys.argv[1:] or (60, 600)):
        with tempfile.TemporaryDirectory() as folder:
            events, times = Path(folder, "events"), []
            events.mkdir()
            for n in range(count):
                stream = network.quake(n).stream
                for trace in stream:
                    trace.stats.starttime += 600 * n
                stream.write(events / f"{n}.mseed", "MSEED")
                times.append((str(n), TIME + 600 * n))
            solver = wl.FiniteDifferenceSolver(wl.generic_model())
            locator, spent_s = wl.WaveformLocator(solver, network.inventory), []
            for work in wl.locate_catalog, wl.learn_model:
                os.environ["OBSPY_WAVELOC_CACHE"] = f"{folder}/{work.__name__}"
                start = time.perf_counter()
                result = work(locator, times, client=events, time_tolerance=2, workers=2)
                spent_s.append(time.perf_counter() - start)
        own, worker = (
            resource.getrusage(each).ru_maxrss / 1e6
            for each in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        print(
            f"{count} events: {spent_s[1]:.0f} s, {spent_s[1] / spent_s[0]:.1f} times one catalogue; "
            f"at most {own + 2 * worker:.1f} GB. {result.notes[0]}",
            flush=True,
        )


if __name__ == "__main__":
    main()
