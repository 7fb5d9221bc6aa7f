"""The default method: search, shift, select, step, and finish on the waveforms if they allow."""

from collections import defaultdict

import numpy as np

from ..errors import LocationError
from ..signal.bands import enhance
from ..signal.candidates import Candidates
from ..signal.correlation import Match, match, resemblance
from ..signal.onsets import Energy, find_onsets
from ..signal.records import Record
from .paths import Path, Paths
from .search import search
from .shifts import Fit, Mixture
from .solution import Solution
from .steps import Bounds
from .uncertainty import USED, covariance, doubts
from .waveforms import finish

_STARTS = 5
_PROMISING, _ALIKE = 0.55, 0.8  # shares of the signal that synthetics explain
_FIELD_ERROR, _SYNTHETIC_ERROR = 0.02, 0.002  # of the model, as expected before the fit


def locate_robustly(
    paths: Paths, window_s: tuple[float, float], hint_km: np.ndarray | None = None
) -> Solution:
    """Find the origin, with its time inside `window_s`, that best explains the records."""
    solution = _by_waveforms(paths, window_s, hint_km) or _by_onsets(paths, window_s, hint_km)
    fit = solution.fit
    if (fit.trust > USED).sum() <= paths.free.sum():
        raise LocationError(
            f"Only {(fit.trust > USED).sum()} arrivals agree on any origin. The records may hold "
            "noise alone; check the time window, the model and the stations' coordinates.",
            fit.history,
        )
    return solution


def _by_waveforms(
    paths: Paths, window_s: tuple[float, float], hint_km: np.ndarray | None
) -> Solution | None:
    """Locate by correlation, or give None if the records do not resemble the synthetics."""
    sample = [_match(paths, path, paths.middle_km) for path in list(paths)[:: len(paths) // 6 + 1]]
    sample = [each for each in sample if each.explained.size]
    if resemblance(sample, [each.candidates.odds_s.argmax() for each in sample]) < _PROMISING:
        return None
    bounds = Bounds.of(paths.volume, window_s, 0.25 / paths.library.frequency_hz)
    matches = [_match(paths, path, paths.middle_km) for path in paths]
    mixture = Mixture(paths, [each.candidates for each in matches], _SYNTHETIC_ERROR)
    first = _best_fit(mixture, bounds, hint_km)
    # The synthetics change shape with the source, so the shifts are measured once more.
    matches = [_match(paths, path, first.source[:3]) for path in paths]
    mixture = Mixture(paths, [each.candidates for each in matches], _SYNTHETIC_ERROR)
    fit = mixture.fit(first.source, bounds, "shift", first.history)
    used = np.flatnonzero(fit.trust > USED)
    choices = [np.abs(matches[k].candidates.times_s - fit.arrivals_s[k]).argmin() for k in used]
    share = resemblance([matches[k] for k in used], choices)
    heard = sum(each.explained.size > 0 for each in matches)
    if share < _ALIKE or used.size < max(0.6 * heard, bounds.unknowns):
        return None
    fit = finish(paths, fit, bounds)
    note = f"Shifts from waveforms: synthetics explain {min(share, 1):.0%} of the signal."
    errors, reasons = covariance(paths, fit, bounds), doubts(paths, fit, bounds)
    return Solution(fit, errors, "waveforms", paths.records, [note], reasons)


def _match(paths: Paths, path: Path, point_km: np.ndarray) -> Match:
    (first_s, last_s), point = paths.library.window_s, point_km[None]
    arrival_s = path.functions[0].travel_time_s(point)[0]
    templates = [
        function.waveform(point, arrival_s + np.arange(first_s, last_s, record.delta_s))[0]
        for record, function in zip(path.records, path.functions, strict=True)
    ]
    return match(path.records, templates, first_s, 1 / paths.library.frequency_hz, paths.scale_s)


def _by_onsets(paths: Paths, window_s: tuple[float, float], hint_km: np.ndarray | None) -> Solution:
    records, frequency_hz, energies, ahead_s = onset_energies(paths, window_s)
    candidates: list[Candidates] = [
        find_onsets(own, other, path.phase, paths.scale_s)
        for path, (own, other) in zip(paths, energies, strict=True)
    ]
    bounds = Bounds.of(paths.volume, window_s, 2 * ahead_s)
    fit = _best_fit(Mixture(paths, candidates, _FIELD_ERROR), bounds, hint_km)
    note = (
        f"Shifts from onsets, since the records do not resemble the synthetics: signal near "
        f"{frequency_hz:.3g} Hz, windows of {ahead_s:.2g} s."
    )
    errors, reasons = covariance(paths, fit, bounds), doubts(paths, fit, bounds)
    return Solution(fit, errors, "onsets", records, [note], reasons)


def onset_energies(
    paths: Paths, window_s: tuple[float, float]
) -> tuple[list[Record], float, list[tuple[Energy, Energy]], float]:
    """Filter the records, and give each path the energy on its own components and on the others.

    Gives the filtered records, their mean frequency, the energies, and the onset window.
    """
    frame_s = max(paths.scale_s / 3, 3 / paths.library.frequency_hz)
    span_s = window_s[0], window_s[1] + 4 * paths.scale_s
    records, frequency_hz = enhance(paths.records, frame_s, span_s)
    ahead_s = max(1.3 / frequency_hz, paths.scale_s / 60)
    groups = defaultdict(list)
    for record in records:
        groups[record.receiver.sensor, record.receiver.vertical].append(record)
    energy = {key: Energy.of(group, ahead_s) for key, group in groups.items()}
    pairs = []
    for path in paths:
        sensor, vertical = path.records[0].receiver.sensor, path.phase == "P"
        own = energy.get((sensor, vertical)) or energy[sensor, not vertical]
        pairs.append((own, energy.get((sensor, not vertical), own)))
    return records, frequency_hz, pairs, ahead_s


def _best_fit(mixture: Mixture, bounds: Bounds, hint_km: np.ndarray | None) -> Fit:
    starts = list(search(mixture.paths, mixture.evidence, bounds, _STARTS))
    if hint_km is not None:
        starts.append(np.append(hint_km, starts[0][3]))
    fits = [mixture.fit(start, bounds, "shift") for start in starts]
    best = max(fit.score for fit in fits)
    return next(fit for fit in fits if fit.score > best - 0.05)  # of equals, the best start's
