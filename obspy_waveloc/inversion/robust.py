"""The default method: search, shift, select, step, and finish on the waveforms if they allow."""

import logging
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from .. import calibration
from ..errors import LocationError
from ..settings import Settings
from ..signal.correlation import Match, resemblance
from ..signal.records import Record
from . import jackknife, judgement
from .judgement import Dissent
from .measures import Energies, match_path
from .model_error import ModelError
from .paths import Paths
from .peaks import Peaks, find_peaks, in_window, other_event_s, with_wrong_clocks
from .posterior import explore
from .shifts import Mixture, Reading
from .solution import Fit, Solution
from .steps import Bounds, Step
from .waveforms import finish

_log = logging.getLogger(__name__)

# Shares of the signal that synthetics explain: to be worth a try, and to be trusted. Field records
# reach about 0.5, and the solver's own with 30 % noise 0.9.
_PROMISING, _ALIKE = 0.55, 0.8
_TRIED_PATHS = 5  # on which the synthetics are tried first
_LEAST_USED = 0.6  # of the paths that hold a signal, for synthetics to count as alike
# A master's records hold noise and other events too, so their likeness is judged by how sharply
# the correlations agree on one origin: the mean of log L. Unlike events reach about 1.8.
_LEAST_SUPPORT = 2.2
# A candidate becomes a Pick if it is this likely to be the arrival and not noise. Under 1 % of
# channels that hold noise alone then give one, on tests/networks.py.
_SURE = 0.9
# It must also lie within some deviations of its forecast, and have some chance of being the first.
_ON_TIME, _NOT_LATER = 3.5, 0.2
_SWAY = 3.0  # the deviations by which one site must move an origin to be named
_FEWEST_SHOWN = 3  # arrivals of an origin that is worth showing, even as rejected
_DISSENT_WIDENING = (
    4.0  # of the variance, at even odds: the dissenters may be the ones in the right
)
_LEAST_ASSENT = 0.1  # keeps that finite for an origin that is rejected anyway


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
            solution = _with_jackknife(paths, solution)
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
        """Add errors and a judgement to the best peak. `other` is that of another error model."""
        paths, bounds, mixture, notes = self.paths, self._bounds, peaks.mixture, [note]
        posterior = explore(peaks, bounds)
        trial, history = posterior.trial, posterior.history
        source, reading = trial.sources[0], posterior.reading
        dissent = Dissent.of(mixture, reading, source)
        timely = peaks.timely[peaks.best] and in_window(trial, bounds)[0]
        if timely and not bounds.holds_time(source):
            source = bounds.confine(trial.sources, trial.covariances)[0]
            history = (*history, Step(source, history[-1].misfit, "shift"))
        errors = posterior.spread(source)
        if other:
            share = expit((other.score - peaks.score) / calibration.IN_USE.temperature)
            offset = other.trials.sources[other.best] - source
            errors += share * (
                np.outer(offset, offset) + other.trials.covariances[other.best] - errors
            )
        errors *= (
            1 + _DISSENT_WIDENING * (dissent.share / max(1 - dissent.share, _LEAST_ASSENT)) ** 2
        )
        fit = _fit(mixture, reading, source, history)

        shared, _, *scatters = mixture.error.sizes * np.exp(trial.log_sizes[0])
        reasons = judgement.doubts(
            paths,
            posterior,
            dissent,
            fit.used,
            max(shared, min(scatters)) / self.settings.model_error,
        )
        edge = judgement.against_edge(paths, posterior, bounds)
        if edge:
            reasons.append(
                "it lies on the edge of the search volume, so the event may be outside it; "
                "the settings latitude, longitude and depth_km widen the search"
            )
        if not timely:
            reasons.append("the only event found has its origin time outside the time window")
        if borrowed := (_sure(reading) & paths.borrowed).sum():
            notes.append(f"S on {borrowed} lone vertical(s) helped to fix it, but gives no Pick.")
        if self.warn_of_others and (apart_s := other_event_s(peaks, bounds)):
            notes.append(
                f"The records hold another event, {abs(apart_s):.1f} s "
                f"{'later' if apart_s > 0 else 'earlier'}. Give a time and tolerance to choose."
            )
            _log.warning(notes[-1])
        cramped = judgement.cramped(edge, posterior, dissent, bool(reasons))
        return Solution(
            fit,
            errors,
            measure,
            records,
            notes,
            reasons,
            posterior.score,
            dissent.share,
            cramped,
            edge,
        )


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


def _with_jackknife(paths: Paths, solution: Solution) -> Solution:
    """Let a master's errors span what any one site does, since its window may be a bad one."""
    moves = jackknife.moves(paths, solution.fit)
    metric = np.linalg.pinv(solution.covariance[:3, :3], hermitian=True)
    deviations = np.sqrt(np.einsum("si,ij,sj->s", moves[:, :3], metric, moves[:, :3]))
    site, notes = deviations.argmax(), solution.notes
    if deviations[site] > _SWAY:
        code = ".".join(list(paths)[int(np.argmax(paths.sites == site))].receiver.codes[:2])
        notes = [
            *notes,
            f"Without {code} it would move by {1e3 * np.linalg.norm(moves[site, :3]):.0f} m, which "
            "the errors allow for. Check that station's clock and its window of the master.",
        ]
    return replace(solution, covariance=jackknife.at_least(solution.covariance, moves), notes=notes)


def _likeness(matches: list[Match], peaks: Peaks) -> tuple[float, list[float], Reading]:
    """Give the share of the signal that synthetics explain, and of each used path's energy."""
    reading = peaks.mixture.read(peaks.trials, peaks.best)
    used = np.flatnonzero(_sure(reading))
    nearest = [np.abs(matches[k].candidates.times_s - reading.times_s[k]).argmin() for k in used]
    explained = [matches[k].explained[n] for k, n in zip(used, nearest, strict=True)]
    return min(resemblance([matches[k] for k in used], nearest), 1), explained, reading


def _sure(reading: Reading) -> np.ndarray:
    """Say which paths have a candidate that noise would not have given, and that is on time."""
    near = np.abs(reading.times_s - reading.forecasts_s) < _ON_TIME * reading.deviations_s
    return near & (reading.on_time + reading.later > _SURE) & (reading.on_time > _NOT_LATER)


def _fit(mixture: Mixture, reading: Reading, source: np.ndarray, history: tuple[Step, ...]) -> Fit:
    (travel_s,), (kernels,) = mixture.paths.time_kernels(source[None, :3])
    arrivals_s = source[3] + travel_s
    weights = mixture.shares * reading.on_time / (reading.errors_s**2 + reading.scatters_s**2)
    shifts_s, used = reading.times_s - arrivals_s, _sure(reading) & ~mixture.paths.borrowed
    return Fit(source, arrivals_s, kernels, shifts_s, reading.errors_s, used, weights, history)
