"""The reasons, if any, not to trust an origin, a mechanism or a magnitude."""

from dataclasses import dataclass

import numpy as np

from ...hypocentre.bounded_step import DEPTH
from ...io.matching import MIN_STATIONS
from ...results.diagnostics import Diagnostic
from .envelopes import SEEN
from .errors import Errors
from .fit import WaveformFit
from .observations import Observations
from .waves import SH, SV, P

# Conventions, stated in docs/sources.md.
_FEWEST_ARRIVALS = 5  # one more than the unknowns of an origin
_FEWEST_ONSETS = 6
_CLEAR_ONSET_TRAVEL_TIMES = 10.0  # the odds of a clear onset, in typical travel times of P
_LEAST_AGREEING = 0.5  # of the clear onsets
_WIDEST_SCATTER = 6.0  # of the onsets, in units of what the model's error allows
_FEWEST_POLARITIES = 8  # for a mechanism without waveforms, as in HASH (Hardebeck and Shearer 2002)
_WIDEST_KAGAN_DEG = 35.0
_RUPTURE_KM_S = 2.5
_LONGEST_RUPTURE = 0.3  # of the typical distance to a station
_LONGEST_DURATION_PERIODS = 2.0  # of the band's upper corner, where a triangle's spectrum ends


@dataclass(frozen=True)
class Rejections:
    """The reasons against each result. A result with none is trusted."""

    origin: list[Diagnostic]
    mechanism: list[Diagnostic]
    magnitude: list[Diagnostic]


def judge_onsets(observed: Observations) -> list[Diagnostic]:
    """Give the reasons to think that the envelope stage found no event, or a false place."""
    fit = observed.onsets
    least_odds_s = _CLEAR_ONSET_TRAVEL_TIMES * np.median(fit.delays.rays.times_s[:, P])
    clear = observed.candidates.odds_s.max(axis=-1) > least_odds_s
    agreeing = int((clear & (fit.selection.agreement > SEEN)).sum())
    if agreeing < max(_FEWEST_ONSETS, _LEAST_AGREEING * clear.sum()):
        return [Diagnostic("few_onsets", values={"arrivals": agreeing, "clear": int(clear.sum())})]
    if fit.delays.scale > _WIDEST_SCATTER:
        return [Diagnostic("scattered_onsets", values={"scale": fit.delays.scale})]
    return []


def judge_waveforms(fit: WaveformFit) -> list[Diagnostic]:
    """Give the reasons to think that the waveforms support no origin."""
    agrees = fit.alignment.agreement > SEEN
    arrivals = int(agrees[:, P].sum() + agrees[:, [SV, SH]].any(axis=1).sum())
    stations = int(agrees.any(axis=1).sum())
    if arrivals < _FEWEST_ARRIVALS or stations < MIN_STATIONS:
        return [Diagnostic("few_shifts", values={"arrivals": arrivals, "stations": stations})]
    if not fit.has_waveform_support:
        return [Diagnostic("poor_waveform_fit")]
    return []


def judge(observed: Observations, fit: WaveformFit, errors: Errors, is_located: bool) -> Rejections:
    """Judge a fit. `is_located` says that its start was a trusted origin, with arrivals.

    Such a start vouches for the event and roughly for its place. First motions and amplitudes may
    then give a mechanism and Mw, even where the waveforms give no origin.
    """
    of_all = [] if is_located else judge_onsets(observed)
    duration_s = fit.traces.duration_s
    distance_km = np.median(np.hypot(fit.alignment.delays.rays.ranges_km, fit.source[DEPTH]))
    is_large = _RUPTURE_KM_S * duration_s > _LONGEST_RUPTURE * distance_km
    if is_large or duration_s * fit.traces.band_hz[1] > _LONGEST_DURATION_PERIODS:
        of_all.append(Diagnostic("long_rupture", values={"duration_s": duration_s}))

    of_origin = judge_waveforms(fit)
    bounds = observed.bounds
    if (np.isclose(fit.source, [bounds.lower, bounds.upper]) & bounds.free).any():
        of_all.append(Diagnostic("on_edge"))
    if not is_located:
        of_all += of_origin
        of_origin = []

    of_mechanism = []
    if errors.kagan_68_deg > _WIDEST_KAGAN_DEG:
        of_mechanism.append(
            Diagnostic("unresolved_mechanism", values={"kagan_deg": errors.kagan_68_deg})
        )
    elif (
        of_origin
        and (count := int(fit.comparison.evidence.polarities.decided.sum())) < _FEWEST_POLARITIES
    ):
        of_mechanism.append(
            Diagnostic("few_polarities", values={"count": count, "needed": _FEWEST_POLARITIES})
        )
    return Rejections(of_all + of_origin, of_all + of_mechanism, of_all)
