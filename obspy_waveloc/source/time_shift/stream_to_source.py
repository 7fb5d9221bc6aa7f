"""One event's way from raw records to its hypocentre, focal mechanism and Mw.

observe    `observations`   sensors, the envelope stage, and first motions
fit        `iteration`      band, depth, and the time-shift iteration on waveforms
judge      `errors`, `judging`
describe   `describing`     the Origin, the FocalMechanism and the Magnitude
"""

from dataclasses import dataclass

from obspy import Stream

from ...solvers.elastic.solver import medium_of
from .errors import Errors, estimate_errors
from .fit import WaveformFit
from .iteration import fit_at_best_depth, fit_waveforms
from .judging import Rejections, judge, judge_onsets, judge_waveforms
from .observations import Observations, observe
from .readings import Readings, take_readings
from .setup import SourceSetup
from .start import Start


@dataclass(frozen=True)
class Inversion:
    """All that was found of one event."""

    start: Start
    observed: Observations
    fit: WaveformFit
    errors: Errors
    rejections: Rejections


def read_event(setup: SourceSetup, stream: Stream, start: Start) -> Readings | None:
    """Measure the sensors against an event, unless its waveforms support no origin.

    The source takes no steps, since the catalogue's own fit leaves every source free.
    """
    observed = observe(setup, stream, start)
    fit = fit_at_best_depth(observed, medium_of(setup.solver), setup.settings)
    if judge_waveforms(fit) or (not start.is_located and judge_onsets(observed)):
        return None
    return take_readings(observed, fit)


def invert_event(setup: SourceSetup, stream: Stream, start: Start) -> Inversion:
    """Take an event through all the steps but the last."""
    observed = observe(setup, stream, start)
    fit = fit_waveforms(observed, medium_of(setup.solver), setup.settings)
    errors = estimate_errors(observed, fit)
    return Inversion(start, observed, fit, errors, judge(observed, fit, errors, start.is_located))
