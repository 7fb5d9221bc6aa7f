"""The times at which P and S may have arrived at each station, from its own records alone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from obspy import UTCDateTime
from obspy.core.event import Pick

from ...hypocentre.robust.measures.onsets import Energies
from ...signal.candidates import Candidates
from ...signal.constants import MOST_ODDS
from ...signal.odds import weigh
from ...signal.onsets import find_onsets
from .sensors import Sensor
from .waves import PHASES

PicksByStation = Mapping[tuple[str, str, str], Pick]  # by network, station, and P or S
_PICK_ERROR_FRACTION = 0.005  # of the typical travel time, for a pick that states no error


class OnsetTable(NamedTuple):
    """Candidate onsets by station, phase and candidate. Unused places have odds of 0."""

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray  # that each is the arrival: a likelihood ratio, integrated over time


def find_candidates(
    sensors: Sequence[Sensor], energies: Energies, picks: PicksByStation, reference: UTCDateTime
) -> OnsetTable:
    """Find the onsets on each sensor. A given pick stands in for those of its phase."""
    rows = []
    for sensor in sensors:
        for phase in PHASES:
            if pick := picks.get((*sensor.station, phase)):
                stated_s = pick.time_errors.uncertainty if pick.time_errors else None
                error_s = stated_s or _PICK_ERROR_FRACTION * energies.travel_s
                values = pick.time - reference, error_s, MOST_ODDS * energies.travel_s, 0.0
                rows.append(Candidates(*np.array(values)[:, None]))
            else:
                own, other = energies.pair(sensor.receiver, phase)
                rows.append(weigh(find_onsets(own), own, other, phase))
    width = max(1, *(each.times_s.size for each in rows))
    table = np.zeros((len(OnsetTable._fields), len(rows), width))
    table[1] = energies.travel_s  # any error but 0 will do for an unused place
    for n, each in enumerate(rows):
        table[:, n, : each.times_s.size] = each.times_s, each.errors_s, each.odds_s
    return OnsetTable(*table.reshape(len(table), len(sensors), len(PHASES), width))
