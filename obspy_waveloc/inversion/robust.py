"""The default method: search, shift, select, step, and finish on the waveforms if they allow."""

import logging
from dataclasses import dataclass, replace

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

# Shares of the signal that synthetics explain: to be worth a try, and to be trusted.
_PROMISING, _ALIKE = 0.55, 0.8
# A master's records hold noise and other events too, so their likeness is judged by how sharply
# the correlations agree on one origin. Unlike events reach about 1.8.
_LEAST_SUPPORT = 2.2
_LEAST_USED = 0.6  # of the paths that hold a signal
_SYNTHETIC_ERROR = 0.1  # of the model's usual error, where it reproduces the waveforms


@dataclass(frozen=True)
class RobustMethod:
    """Finds the origin, with its time inside `window_s`, that best explains an event's records."""

    paths: Paths
    window_s: tuple[float, float]
    settings: Settings
    hint_km: np.ndarray | None = None
    warn_of_others: bool = False

    def locate(self) -> Solution:
        """Measure the shifts on waveforms if the records allow it, and else on onsets."""
        paths, solution = self.paths, None
        forced = self.settings.measure == "waveforms" or paths.library.anchor_km is not None
        picked = any(path.pick for path in paths)
        if not picked and (forced or (self.settings.measure == "auto" and self._promising())):
            solution = self._by_waveforms(forced)
        solution = solution or self._by_onsets()
        count = (solution.fit.trust > USED).sum()
        if count <= paths.free.sum():
            causes = "may hold noise alone, or an event far outside the network"
            if paths.library.anchor_km is not None:
                causes = "do not resemble the master's"
            raise LocationError(
                f"Only {count} arrivals agree on any origin: the records {causes}. "
                "Check the time window, the model and the stations' coordinates.",
                solution.fit.history,
            )
        return solution

    def _promising(self) -> bool:
        """Try the synthetics on a few paths."""
        paths = self.paths
        few = list(paths)[:: len(paths) // 5 + 1]
        matches = [m for path in few if (m := match_path(paths, path, paths.middle_km)).signal.size]
        return resemblance(matches, [m.candidates.odds_s.argmax() for m in matches]) > _PROMISING

    def _by_waveforms(self, forced: bool) -> Solution | None:
        """Locate by correlation. Unless forced, give None if the records prove too unlike."""
        paths, error = self.paths, _SYNTHETIC_ERROR * self.settings.model_error
        anchored = paths.library.anchor_km is not None
        bounds = Bounds.of(paths.volume, self.window_s, 0.25 / paths.library.frequency_hz)
        matches = [match_path(paths, path, paths.middle_km) for path in paths]
        mixture = Mixture(paths, [each.candidates for each in matches], error, onsets=False)
        peaks = find_peaks(mixture, bounds, self.hint_km)
        fit = first = peaks.best
        loose = Bounds(np.minimum(bounds.lower, fit.source), np.maximum(bounds.upper, fit.source))
        if not anchored:  # the synthetics change shape with the source, so measure once more
            matches = [match_path(paths, path, first.source[:3]) for path in paths]
            mixture = Mixture(paths, [each.candidates for each in matches], error, onsets=False)
            fit = mixture.fit(first.source, loose, first.model_error, first.history[:-1])

        used = np.flatnonzero(fit.trust > USED)
        nearest = [np.abs(matches[k].candidates.times_s - fit.arrivals_s[k]).argmin() for k in used]
        share = min(resemblance([matches[k] for k in used], nearest), 1)
        heard = sum(each.signal.size > 0 for each in matches)
        alike = share >= _ALIKE and used.size >= max(_LEAST_USED * heard, bounds.unknowns)
        if not (alike or forced):
            return None
        note = f"Shifts from waveforms: synthetics explain {share:.0%} of the signal."
        if anchored:
            explained = [matches[k].explained[n] for k, n in zip(used, nearest, strict=True)]
            share = float(np.median(explained or 0))
            note = f"Shifts from waveforms: the median correlation is {share**0.5:.2f}."
        # Where the waveforms match only in part, their misfit is a worse guide than the shifts.
        fit = finish(paths, fit, loose) if share >= _ALIKE else fit
        peaks = replace(peaks, best=replace(fit, score=first.score))
        solution = self._conclude(peaks, bounds, error, "waveforms", paths.records, note)
        if anchored and fit.support < _LEAST_SUPPORT:
            solution.doubts.insert(
                0,
                f"it does not resemble the master (support {fit.support:.1f}, {_LEAST_SUPPORT} "
                "needed); it may be too far away, too small, or of another mechanism",
            )
        return solution

    def _by_onsets(self) -> Solution:
        paths, error = self.paths, self.settings.model_error
        onsets = Onsets.of(paths, self.window_s, self.settings)
        mixture = Mixture(paths, [onsets.candidates(path) for path in paths], error, onsets=True)
        bounds = Bounds.of(paths.volume, self.window_s, 2 * onsets.window_s)
        peaks = find_peaks(mixture, bounds, self.hint_km)
        note = (
            f"Shifts from onsets: signal near {onsets.frequency_hz:.3g} Hz, "
            f"onset window {onsets.window_s:.2g} s."
        )
        return self._conclude(peaks, bounds, error, "onsets", onsets.records, note)

    def _conclude(
        self,
        peaks: Peaks,
        bounds: Bounds,
        model_error: float,
        measure: str,
        records: list[Record],
        note: str,
    ) -> Solution:
        """Add errors and a judgement to the best fit."""
        fit, paths, notes = peaks.best, self.paths, [note]
        errors = covariance(paths, fit, bounds, model_error)
        # A peak at another time is another event, not a rival.
        others = [f for f in peaks.others if abs(f.source[3] - fit.source[3]) < paths.scale_s]
        beside = rivals(fit, others, errors)
        for offset, share in beside:
            if not is_far(paths, offset):
                errors = errors + share * np.outer(offset, offset)
        if self.warn_of_others and (apart_s := other_event_s(peaks, bounds)):
            notes.append(
                f"The records hold another event, {abs(apart_s):.1f} s "
                f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
            )
            _log.warning(notes[-1])
        reasons = doubts(paths, fit, bounds, errors, beside)
        return Solution(fit, errors, measure, records, notes, reasons)
