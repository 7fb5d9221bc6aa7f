"""The default method: search, shift, select, step, and finish on the waveforms if they allow."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from ..errors import LocationError
from ..settings import Settings
from ..signal.correlation import Match, resemblance
from ..signal.records import Record
from .conclusion import conclude, sure
from .jackknife import with_jackknife
from .measures import Energies, match_path
from .model_error import ModelError
from .paths import Paths
from .peaks import Peaks, find_peaks, other_event_s, with_wrong_clocks
from .shifts import Mixture, Reading
from .solution import Solution
from .steps import Bounds
from .waveforms import finish

_log = logging.getLogger(__name__)

# Shares of the signal that synthetics explain: to be worth a try, and to be trusted. Set so that
# the solver's own records pass with noise, and field records do not.
_PROMISING, _ALIKE = 0.55, 0.8
_TRIED_PATHS = 5  # on which the synthetics are tried first
_LEAST_USED = 0.6  # of the paths that hold a signal, for synthetics to count as alike
# A master's records hold noise and other events too, so their likeness is judged by how sharply
# the correlations agree on one origin: the mean of log L. Set above what unlike events reach.
_LEAST_SUPPORT = 2.2
_FEWEST_SHOWN = 3  # arrivals of an origin that is worth showing, even as rejected


@dataclass(frozen=True)
class RobustMethod:
    """Finds the origin, with its time inside `window_s`, that best explains an event's records."""

    paths: Paths
    window_s: tuple[float, float]
    settings: Settings
    hint_km: np.ndarray | None = None
    warn_of_others: bool = False

    @property
    def _bounds(self) -> Bounds:
        return Bounds.of(self.paths.volume, self.window_s)

    def locate(self) -> Solution:
        """Measure the shifts on waveforms if the records allow it, and else on onsets."""
        paths, solution = self.paths, None
        forced = self.settings.measure == "waveforms" or paths.library.anchor_km is not None
        picked = any(path.pick for path in paths)
        if not picked and (forced or (self.settings.measure == "auto" and self._promising())):
            solution = self._by_waveforms(forced)
        return solution or self._by_onsets()

    def _promising(self) -> bool:
        """Try the synthetics on a few paths."""
        paths = self.paths
        own = [path for path in paths if not path.borrowed]
        few = own[:: len(own) // _TRIED_PATHS + 1]
        matches = [m for path in few if (m := match_path(paths, path, paths.middle_km)).signal.size]
        return resemblance(matches, [m.candidates.odds_s.argmax() for m in matches]) > _PROMISING

    def _correlate(self, point_km: np.ndarray) -> tuple[list[Match], Peaks]:
        paths = self.paths
        error = ModelError.of(paths, self.settings.model_error, waveforms=True)
        matches = [match_path(paths, path, point_km) for path in paths]
        mixture = Mixture(paths, [each.candidates for each in matches], error)
        return matches, find_peaks(mixture, self._bounds, self.hint_km)

    def _by_waveforms(self, forced: bool) -> Solution | None:
        """Locate by correlation. Unless forced, give None if the records prove too unlike."""
        paths, anchored = self.paths, self.paths.library.anchor_km is not None
        matches, peaks = self._correlate(paths.middle_km)
        if not (forced or _likeness(matches, peaks)[0] > _PROMISING):
            return None
        if not anchored:  # the synthetics change shape with the source, so measure once more
            matches, peaks = self._correlate(peaks.trials.sources[peaks.best, :3])
        share, explained, reading = _likeness(matches, peaks)
        heard = sum(each.signal.size > 0 for each in matches)
        enough = len(explained) >= max(_LEAST_USED * heard, self._bounds.unknowns)
        if not ((share >= _ALIKE and enough) or forced):
            return None
        note = f"Shifts from waveforms: synthetics explain {share:.0%} of the signal."
        if anchored:
            share = float(np.median(explained or 0))
            note = f"Shifts from waveforms: the median correlation is {share**0.5:.2f}."
        solution = self._conclude(peaks, "waveforms", paths.records, note)
        # Where the waveforms match only in part, their misfit is a worse guide than the shifts.
        if share >= _ALIKE and peaks.timely[peaks.best]:
            solution = replace(solution, fit=finish(paths, solution.fit, self._bounds))
        if anchored:
            solution = with_jackknife(paths, solution)
        gains = np.log(reading.ratios / (1 + peaks.mixture.chances(solution.fit.source)))
        support = peaks.mixture.by_arrival(gains).mean()
        if anchored and support < _LEAST_SUPPORT:
            solution.doubts.insert(
                0,
                f"it does not resemble the master (support {support:.1f}, {_LEAST_SUPPORT} "
                "needed); it may be too far away, too small, or of another mechanism",
            )
        return solution

    def _by_onsets(self) -> Solution:
        paths = self.paths
        energies = Energies.of(paths, self.settings)
        error = ModelError.of(paths, self.settings.model_error, waveforms=False)
        mixture = Mixture(paths, [energies.candidates(path) for path in paths], error)
        note = (
            f"Shifts from onsets: typically, signal near {energies.frequency_hz:.3g} Hz and "
            f"onset window {energies.window_s:.2g} s."
        )
        peaks = find_peaks(mixture, self._bounds, self.hint_km)
        other = with_wrong_clocks(peaks, self._bounds)
        if other and other.score > peaks.score:
            peaks, other = other, peaks
            note += (
                " Many stations are early or late as a whole, so it rests on S - P times:"
                " check their clocks."
            )
        return self._conclude(peaks, "onsets", energies.records, note, other)

    def _conclude(
        self,
        peaks: Peaks,
        measure: str,
        records: list[Record],
        note: str,
        other: Peaks | None = None,
    ) -> Solution:
        notes = [note]
        if self.warn_of_others and (apart_s := other_event_s(peaks, self._bounds)):
            notes.append(
                f"The records hold another event, {abs(apart_s):.1f} s "
                f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
            )
            _log.warning(notes[-1])
        return conclude(peaks, self._bounds, measure, records, notes, other)


def require_arrivals(paths: Paths, solution: Solution) -> None:
    """Refuse a solution that has too few arrivals to be worth showing, even as rejected."""
    count = solution.fit.used.sum()
    if count < min(paths.free.sum() + 1, _FEWEST_SHOWN):
        causes = "may hold noise alone, or an event far outside the network"
        if paths.library.anchor_km is not None:
            causes = "do not resemble the master's"
        raise LocationError(
            f"Only {count} arrivals agree on any origin: the records {causes}. "
            "Check the time window, the model and the stations' coordinates.",
            solution.fit.history,
        )


def _likeness(matches: list[Match], peaks: Peaks) -> tuple[float, list[float], Reading]:
    """Give the share of the signal that synthetics explain, and of each used path's energy."""
    reading = peaks.mixture.read(peaks.trials, peaks.best)
    used = np.flatnonzero(sure(reading))
    nearest = [np.abs(matches[k].candidates.times_s - reading.times_s[k]).argmin() for k in used]
    explained = [matches[k].explained[n] for k, n in zip(used, nearest, strict=True)]
    return min(resemblance([matches[k] for k in used], nearest), 1), explained, reading
