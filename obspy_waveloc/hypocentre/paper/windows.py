"""Sliding a synthetic of unknown sign and size along a record, to its first clear arrival."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...signal.constants import CHANCE, CLEAR, INDEPENDENT, SOLVER_ERROR, UNLIKE_ERROR
from ...signal.interpolation import resample
from ...signal.records import Record
from .constants import AHEAD, SAMPLES_PER_PERIOD
from .direct_waves import taper
from .passband import noise_of, overlaps


@dataclass(frozen=True)
class Matches:
    """Where each channel's synthetic fits its record, and how well."""

    times_s: np.ndarray  # of the arrivals
    errors_s: np.ndarray  # from noise and unlike shapes; infinite if nothing clear was found
    kernels: np.ndarray  # how much later the synthetic is, by x, y, depth and origin time
    likeness: np.ndarray  # the share of the window's signal that the synthetic surely explains
    data: np.ndarray  # the records' windows there
    synthetics: np.ndarray  # scaled to those
    derivatives: np.ndarray  # of those by the source: shape (channels, 4, lags)

    @property
    def clear(self) -> np.ndarray:
        """Which matches stand above the noise."""
        return np.isfinite(self.errors_s)


class Windows:
    """Every window of some records in which a first arrival may lie.

    A window holds those of `lags_s` before `last_s`. Arrivals are sought within `span_s`, and
    up to `lead_s` ahead of the strongest of each channel's plain `pulses`.
    """

    def __init__(
        self,
        records: Sequence[Record],
        lags_s: np.ndarray,
        last_s: float,
        pulses: np.ndarray,
        span_s: tuple[float, float],
        lead_s: float,
    ) -> None:
        self._whole, self._delta_s = records, records[0].delta_s
        self._period_s = SAMPLES_PER_PERIOD * self._delta_s
        self._lags_s = lags_s[lags_s < last_s]
        self._taper = taper(self._lags_s, (lags_s[0], last_s), 1 / self._period_s)
        pairs = list(zip(records, self._taper * pulses[:, : self._lags_s.size], strict=True))
        of_sample, self._overlap_noise, self._slope_noise = np.transpose(
            [noise_of(*pair) for pair in pairs]
        )
        self.noise = of_sample * (self._taper @ self._taper)  # the energy of a window of it
        self._slides = [
            self._slide(self._near_strongest(*pair, span_s, lead_s), noise)
            for pair, noise in zip(pairs, of_sample, strict=True)
        ]

    def _near_strongest(
        self, record: Record, pulse: np.ndarray, span_s: tuple[float, float], lead_s: float
    ) -> Record:
        times_s = record.times_s() - self._lags_s[-1]
        margin = 2 * self._lags_s.size
        allowed = (span_s[0] <= times_s) & (times_s <= span_s[1])
        end = int(np.argmax(np.abs(overlaps(record.samples, pulse)) * allowed))
        first = max(int(allowed.argmax()) - self._lags_s.size, 0)
        kept = slice(max(first, end - round(lead_s / self._delta_s) - margin), end + margin)
        start_s = record.start_s + kept.start * self._delta_s
        return replace(record, start_s=start_s, samples=record.samples[kept])

    def _slide(self, record: Record, noise: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give a record's windows, the arrival time of each, and the energy it must explain."""
        size = self._lags_s.size
        windows = sliding_window_view(np.pad(record.samples, size - 1), size)
        times_s = record.start_s - self._lags_s[-1] + self._delta_s * np.arange(len(windows))
        loud = np.maximum(dot(windows, windows) - CHANCE * noise * size, 0)
        ahead = np.append(np.zeros(size), np.maximum.accumulate(loud)[:-size])
        within = np.einsum("nt,nt,t->n", windows, windows, self._taper**2)
        return windows, times_s, np.maximum(within, noise * size) + AHEAD * ahead

    def _best_time_s(self, row: int, synthetic: np.ndarray, span_s: np.ndarray) -> float:
        """Give the arrival time, to a sample, at which a synthetic explains most of a record.

            (d · s)² / (|s|² (|d|² + 30 A))

        for the window d, and the energy A ahead of it, where the synthetic has none. Without A
        this is 1 - e², for the paper's error e of a synthetic that is scaled to the record.
        """
        windows, times_s, energies = self._slides[row]
        explained = (windows @ (self._taper * synthetic)) ** 2 / (synthetic @ synthetic or 1)
        shares = explained / energies + (explained > CLEAR**2 * self._overlap_noise[row])
        allowed = (span_s[0] <= times_s) & (times_s <= span_s[1])
        return times_s[np.argmax(shares * allowed)] if allowed.any() else span_s.mean()

    def cut(self, times_s: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Give the windows of some channels around their arrival times."""
        records = [self._whole[row] for row in rows]
        return self._taper * [
            resample(each.samples, (at_s + self._lags_s - each.start_s) / self._delta_s)
            for each, at_s in zip(records, times_s, strict=True)
        ]

    def covered(self, times_s: np.ndarray) -> np.ndarray:
        """Say which records run unbroken through the main swings of arrivals at these times."""
        half_s = self._period_s / 2
        pairs = zip(self._whole, times_s, strict=True)
        return np.array([record.covers(at_s - half_s, at_s + half_s) for record, at_s in pairs])

    def match(
        self, stacks: np.ndarray, spans_s: tuple[np.ndarray, np.ndarray] | None = None
    ) -> Matches:
        """Fit each channel's synthetic, given with its four derivatives, within a span of times.

        Let u be the part of ∂s/∂τ that no change of size can give. A record a·s + r is then later
        than the synthetic s by u·r / (a |u|²), and that shift's kernel is u·∇s / |u|²: the adjoint
        kernel, with u in place of the residual.
        """
        stacks, rows = self._taper * stacks[..., : self._lags_s.size], np.arange(len(stacks))
        synthetics, derivatives = stacks[:, 0], stacks[:, 1:]
        powers = np.maximum(dot(synthetics, synthetics), 1e-200)
        slopes = derivatives[:, 3]
        slopes = slopes - synthetics * (dot(slopes, synthetics) / powers)[:, None]
        steepness = np.maximum(dot(slopes, slopes), 1e-200)
        limits_s = np.transpose(spans_s or np.outer([-np.inf, np.inf], np.ones(rows.size)))
        times_s = np.array(
            [self._best_time_s(n, synthetics[n], limits_s[n]) for n in rows.tolist()]
        )
        for _ in range(2):  # Newton's steps, from the nearest sample
            data = self.cut(times_s, rows)
            gains = dot(data, synthetics) / powers
            late_s = dot(data, slopes) / np.where(gains == 0, np.inf, gains * steepness)
            times_s += np.clip(late_s, -self._delta_s, self._delta_s)
        data = self.cut(times_s, rows)
        gains = dot(data, synthetics) / powers
        explained = np.maximum(gains**2 * powers, 1e-100)
        left = dot(data, data) - explained - self.noise
        doubt = self.noise / np.sqrt(INDEPENDENT)  # of the noise's energy: it hides as much misfit
        unlike = np.maximum(left - doubt, 0)
        by_noise_s = np.sqrt(self._slope_noise / explained * powers / steepness)
        by_shape_s = self._period_s * (SOLVER_ERROR + UNLIKE_ERROR * unlike / (explained + unlike))
        clear = (explained > CLEAR**2 * self._overlap_noise) & self.covered(times_s)
        return Matches(
            times_s,
            np.where(clear, np.hypot(by_noise_s, by_shape_s), np.inf),
            np.einsum("nkt,nt->nk", derivatives, slopes) / steepness[:, None],
            explained / (explained + np.maximum(left, doubt)),
            data,
            gains[:, None] * synthetics,
            gains[:, None, None] * derivatives,
        )


def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give the product of each pair of rows."""
    return np.einsum("nt,nt->n", first, second)
