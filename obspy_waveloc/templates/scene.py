"""Filtered records, and what the events that are known leave of them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..models.doubts import Key
from ..network.receivers import Codes
from ..signal.records import Record
from .kernel import segment_spectra
from .passband import Passband
from .template import LEAD, LENGTHS, Template, quiet_power

COARSE = 8  # samples over which a level is taken as steady; segments are whole numbers of them
SAME_TIME = 6.0  # in periods: two origin times, or two arrivals, that are this near are one
_CLAIMED = 0.7  # of its windows: their ends hold little of an event, and may hold the next one
_SEGMENT_SPANS = 4  # at least: what overlaps is then a small part of a segment
_SHARED = 1 / 3  # of its arrivals: an event that shares more with another is that other


def segment_for(templates: Sequence[Template], band: Passband, spare: float) -> tuple[int, int]:
    """Give a segment's size and hop, with room for each window to move by some periods."""
    longest = max(np.ptp(each.span) for each in templates) + 2 * spare * band.period
    cells = math.ceil(longest / COARSE)
    size = fft.next_fast_len(_SEGMENT_SPANS * cells, real=True)
    return COARSE * size, COARSE * (size - cells)


class Scene:
    """Samples count from the records' time 0. They are transformed in segments of `size`."""

    def __init__(
        self, band: Passband, records: Sequence[Record], count: int, size: int, hop: int
    ) -> None:
        self.band, self.size, self.hop = band, size, hop
        self._rows = {record.receiver.codes: n for n, record in enumerate(records)}
        self._at_station = defaultdict(list)
        for codes, row in self._rows.items():
            self._at_station[codes[:2]].append(row)
        # A last row of zeros stands for every channel that is absent.
        shape = len(records) + 1, size + hop * (max(count - 1, 0) // hop)
        self.samples, self.free = np.zeros(shape, np.float32), np.zeros(shape, bool)
        self.samples[:-1, :count], self.free[:-1, :count] = band.filtered(records, count)
        cells = self.samples.reshape(len(self.samples), -1, COARSE)
        power = np.einsum("rck,rck->rc", cells, cells, dtype=float) / COARSE
        power = np.abs(
            uniform_filter1d(power, round(LENGTHS["S"] * band.period / COARSE) | 1, axis=1)
        )
        # The floor is over the running sum's rounding, and the silence of a synthetic.
        power += 1e-12 * power.max(axis=1, keepdims=True) + 1e-60
        self._levelled = (cells * (power**-0.5).astype(np.float32)[..., None]).reshape(shape)
        rows = zip(power, self.free[:, ::COARSE], strict=True)
        # Each row's usual mean square.
        self.noise = np.array([quiet_power(row[own]) if own.any() else 0.0 for row, own in rows])
        self._spectra: np.ndarray | None = None
        self._stale: set[int] = set()
        self._events: list[tuple[float, float, dict[Key, float]]] = []

    def rows(self, channels: Iterable[Codes]) -> np.ndarray:
        """Give the row of each channel, or -1."""
        return np.array([self._rows.get(each, -1) for each in channels])

    @property
    def spectra(self) -> np.ndarray:
        """The `segment_spectra` of what is free, at a running RMS of 1."""
        bins = self.band.bins(self.size)
        if self._spectra is None:
            self._spectra = segment_spectra(self._levelled, self.size, self.hop, bins)
        else:
            for n in self._stale:
                part = self._levelled[:, n * self.hop :][:, : self.size]
                self._spectra[:, n : n + 1] = segment_spectra(part, self.size, self.hop, bins)
        self._stale.clear()
        return self._spectra

    def claim(
        self, origin: float, keys: Sequence[Key], arrivals: np.ndarray, doubts: np.ndarray
    ) -> None:
        """Give an event its P and S windows, so that no other can use them."""
        unsure = 2 * doubts.min() if doubts.size else 0.0  # of an event with no pick at all
        self._events.append((origin, unsure, dict(zip(keys, arrivals.tolist(), strict=True))))
        period = self.band.period
        last = (self.free.shape[1] - self.size) // self.hop
        for key, at, doubt in zip(keys, arrivals.tolist(), doubts.tolist(), strict=True):
            first = max(int(at - LEAD * period - doubt), 0)
            end = max(int(at + _CLAIMED * LENGTHS[key[2]] * period + doubt), 0)
            for row in self._at_station[key[:2]]:
                self.free[row, first:end], self._levelled[row, first:end] = False, 0
            touched = max((first - self.size) // self.hop + 1, 0), min(end // self.hop, last) + 1
            self._stale.update(range(*touched))

    def count_events(self) -> int:
        """Give how many events have their origins in it."""
        return sum(origin >= 0 for origin, *_ in self._events)

    def knows(self, template: Template, origin: float) -> bool:
        """Say whether a template's event at some time would be one that is known."""
        within = SAME_TIME * self.band.period
        own = origin + template.travel_s / self.band.delta_s
        for other, unsure, arrivals in self._events:
            if abs(other - origin) < within + unsure:
                return True
            if abs(other - origin) < template.span[1]:
                theirs = np.array([arrivals.get(key, np.inf) for key in template.keys])
                if np.sum(np.abs(theirs - own) < within / 2) > _SHARED * np.isfinite(theirs).sum():
                    return True
        return False
