"""The default method: search, shift, select, step, and finish on the waveforms if they allow."""

import logging
from dataclasses import replace

import numpy as np

from ..errors import LocationError
from ..settings import Settings
from ..signal.correlation import resemblance
from ..signal.records import Record
from .judgement import doubts, is_far
from .measures import Onsets, match_path
from .paths import Paths
from .peaks import Peaks, find_peaks, other_event_s
from .shifts import USED, Mixture
from .solution import Solution
from .steps import Bounds
from .uncertainty import covariance, rivals
from .waveforms import finish

_log = logging.getLogger(__name__)

_PROMISING, _ALIKE = 0.55, 0.8  # shares of the signal that synthetics explain
_SYNTHETIC_ERROR = 0.1  # of the model's usual error, where it reproduces the waveforms


def locate_robustly(
    paths: Paths,
    window_s: tuple[float, float],
    settings: Settings,
    hint_km: np.ndarray | None = None,
    *,
    warn_of_others: bool = False,
) -> Solution:
    """Find the origin, with its time inside `window_s`, that best explains the records."""
    solution = None
    if settings.measure != "onsets" and not any(path.pick for path in paths):
        solution = _by_waveforms(paths, window_s, settings, hint_km, warn_of_others)
    solution = solution or _by_onsets(paths, window_s, settings, hint_km, warn_of_others)
    count = (solution.fit.trust > USED).sum()
    if count <= paths.free.sum():
        raise LocationError(
            f"Only {count} arrivals agree on any origin. The records may hold noise alone, or an "
            "event far outside the network; check the time window, the model and "
            "the stations' coordinates.",
            solution.fit.history,
        )
    return solution


def _by_waveforms(
    paths: Paths,
    window_s: tuple[float, float],
    settings: Settings,
    hint_km: np.ndarray | None,
    warn_of_others: bool,
) -> Solution | None:
    """Locate by correlation, or give None if the records do not resemble the synthetics."""
    forced, model_error = settings.measure == "waveforms", _SYNTHETIC_ERROR * settings.model_error
    sample = [
        match_path(paths, path, paths.middle_km) for path in list(paths)[:: len(paths) // 5 + 1]
    ]
    sample = [each for each in sample if each.explained.size]
    if (
        resemblance(sample, [m.candidates.odds_s.argmax() for m in sample]) < _PROMISING
        and not forced
    ):
        return None
    bounds = Bounds.of(paths.volume, window_s, 0.25 / paths.library.frequency_hz)
    matches = [match_path(paths, path, paths.middle_km) for path in paths]
    peaks = find_peaks(
        Mixture(paths, [m.candidates for m in matches], model_error), bounds, hint_km
    )

    # The synthetics change shape with the source, so the shifts are measured once more.
    first = peaks.best
    matches = [match_path(paths, path, first.source[:3]) for path in paths]
    mixture = Mixture(paths, [each.candidates for each in matches], model_error)
    loose = Bounds(np.minimum(bounds.lower, first.source), np.maximum(bounds.upper, first.source))
    fit = mixture.fit(first.source, loose, first.model_error, first.history[:-1])
    used = np.flatnonzero(fit.trust > USED)
    choices = [np.abs(matches[k].candidates.times_s - fit.arrivals_s[k]).argmin() for k in used]
    share = resemblance([matches[k] for k in used], choices)
    heard = sum(each.explained.size > 0 for each in matches)
    if (share < _ALIKE or used.size < max(0.6 * heard, bounds.unknowns)) and not forced:
        return None
    peaks = replace(peaks, best=replace(finish(paths, fit, loose), score=first.score))
    note = f"Shifts from waveforms: synthetics explain {min(share, 1):.0%} of the signal."
    return _conclude(peaks, bounds, model_error, "waveforms", paths.records, note, warn_of_others)


def _by_onsets(
    paths: Paths,
    window_s: tuple[float, float],
    settings: Settings,
    hint_km: np.ndarray | None,
    warn_of_others: bool,
) -> Solution:
    onsets = Onsets.of(paths, window_s, settings)
    mixture = Mixture(paths, [onsets.candidates(path) for path in paths], settings.model_error)
    bounds = Bounds.of(paths.volume, window_s, 2 * onsets.window_s)
    peaks = find_peaks(mixture, bounds, hint_km)
    note = (
        f"Shifts from onsets: signal near {onsets.frequency_hz:.3g} Hz, "
        f"onset window {onsets.window_s:.2g} s."
    )
    return _conclude(
        peaks, bounds, settings.model_error, "onsets", onsets.records, note, warn_of_others
    )


def _conclude(
    peaks: Peaks,
    bounds: Bounds,
    model_error: float,
    measure: str,
    records: list[Record],
    note: str,
    warn_of_others: bool,
) -> Solution:
    """Add errors and a judgement to the best fit."""
    fit, paths, notes = peaks.best, peaks.mixture.paths, [note]
    errors = covariance(paths, fit, bounds, model_error)
    # A peak at another time is another event, not a rival.
    others = [each for each in peaks.others if abs(each.source[3] - fit.source[3]) < paths.scale_s]
    beside = rivals(fit, others, errors)
    for offset, share in beside:
        if not is_far(paths, offset):
            errors = errors + share * np.outer(offset, offset)
    if warn_of_others and (apart_s := other_event_s(peaks, bounds)):
        notes.append(
            f"The records hold another event, {abs(apart_s):.1f} s "
            f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
        )
        _log.warning(notes[-1])
    return Solution(
        fit, errors, measure, records, notes, doubts(paths, fit, bounds, errors, beside)
    )
