"""First motions and P onsets against those of a reference catalogue.

usage: first_motions.py SET...

Each SET is a folder, laid out as docs/accuracy.md says. Every event is located from a rough time.
A polarity of the reference counts as undecided if we have no P pick at its station. Times are
compared at the reference's P picks, as the median offset ± its robust standard deviation.
"""

import logging
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import obspy
from scipy.stats import median_abs_deviation

import obspy_waveloc as wl
from obspy_waveloc.hypocentre.stream_to_event import locate_event
from obspy_waveloc.locator import setup_of
from obspy_waveloc.signal.first_motions import measure_first_motion

SIGNS = {"positive": 1, "negative": -1}


def p_picks(event):
    """The P picks by station; of several, the one on a vertical with the least error."""
    picks = [pick for pick in event.picks if (pick.phase_hint or "").startswith("P")]
    picks.sort(key=lambda pick: -((pick.time_errors and pick.time_errors.uncertainty) or 0))
    return {pick.waveform_id.station_code.strip(): pick for pick in picks}


def outcomes(folder):
    """Each reference event, with the outcome of our location if that is accepted."""
    solver = wl.FiniteDifferenceSolver(wl.read_velocity_model(folder / "model.csv"))
    setup = setup_of(wl.WaveformLocator(solver, obspy.read_inventory(folder / "stations.xml")))
    for reference in obspy.read_events(folder / "reference.xml"):
        stream = obspy.read(str(folder / "events" / reference.resource_id.id.split("/")[-1] / "*"))
        rough = reference.origins[0].time + 0.4
        try:
            outcome = locate_event(setup, stream, time=rough, tolerance_s=2)
        except wl.WavelocError:
            outcome = None
        yield reference, None if outcome is None or outcome.solution.rejections else outcome


def rough_onsets(outcome):
    """By channel, the record and the unrefined onset and error of each P pick."""
    fit = outcome.solution.fit
    return {
        path.receiver.id: (
            outcome.cut.unfiltered[path.receiver.codes],
            fit.arrivals_s[row] + fit.shifts_s[row],
            fit.pick_errors_s[row],
        )
        for row, path in enumerate(outcome.cut.paths)
        if path.phase == "P" and fit.used[row]
    }


def summary_ms(offsets_s):
    if not offsets_s:
        return ""
    scatter_s = median_abs_deviation(offsets_s, scale="normal")
    return f"{1e3 * np.median(offsets_s):+.0f} ± {1e3 * scatter_s:.0f}"


def score(folder):
    agreements, decided, before_s, after_s, costs_s = [], [], [], [], []
    for reference, outcome in outcomes(folder):
        ours = p_picks(outcome.event) if outcome else {}
        rough = rough_onsets(outcome) if outcome else {}
        decided += [pick.polarity in SIGNS for pick in ours.values()]
        for station, theirs in p_picks(reference).items():
            pick = ours.get(station)
            if theirs.polarity in SIGNS and theirs.evaluation_mode == "manual":
                agreements.append(SIGNS[theirs.polarity] * SIGNS.get(pick and pick.polarity, 0))
            if pick:
                before_s.append(outcome.reference + rough[pick.waveform_id.id][1] - theirs.time)
                after_s.append(pick.time - theirs.time)
        for arguments in rough.values():
            began_s = time.perf_counter()
            measure_first_motion(*arguments)
            costs_s.append(time.perf_counter() - began_s)
    count = np.count_nonzero(agreements)
    cells = (
        folder.name,
        f"{np.mean(decided):.0%} of {len(decided)}",
        f"{count} of {len(agreements)}" if agreements else "",
        f"{agreements.count(1)} of {count}" if agreements else "",
        len(after_s),
        summary_ms(before_s),
        summary_ms(after_s),
        f"{1e3 * np.median(costs_s):.2f}",
    )
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    print(
        "| Set | Decided, of our P picks | Decided, of analysts' polarities | The same as theirs "
        "| Picks compared | Rough offset (ms) | Refined offset (ms) | A record takes (ms) |"
    )
    print("|---" * 8 + "|")
    for name in sys.argv[1:]:
        score(Path(name))
