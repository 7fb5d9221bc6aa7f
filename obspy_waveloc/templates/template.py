"""A template: an event's P and S windows, and how its arrivals move with its place."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..models.doubts import Key
from ..network.receivers import Codes
from ..signal.interpolation import resample_rows
from ..signal.records import quantile

# In periods: what a window holds ahead of its arrival, and after P and after S. Set by the events
# that are found in the three continuous sets.
LEAD, LENGTHS = 2.0, {"P": 12.0, "S": 22.0}
FEWEST_SITES = 3
_QUIET, _QUIET_TO_MEAN = 0.25, 1.25  # a quantile of the running power, and from it to the noise's


def quiet_power(powers: np.ndarray) -> float:
    """Give the mean square of a record's noise, from its running one. Half may be events."""
    return _QUIET_TO_MEAN * quantile(powers, _QUIET)


def quadratic(offsets_km: np.ndarray) -> np.ndarray:
    """Give x, y, z, x², y², z², xy, yz and zx, along a last axis."""
    return np.concatenate([offsets_km, offsets_km**2, offsets_km * np.roll(offsets_km, -1, -1)], -1)


@dataclass(frozen=True, eq=False)
class Template:
    """Samples count from the origin time, and offsets are east, north and down from the origin."""

    # A row for each station and phase.
    keys: list[Key]
    travel_s: np.ndarray  # of its pick, or else as predicted
    errors_s: np.ndarray
    doubts_s: np.ndarray  # by how much a window is longer for want of one
    moveouts: np.ndarray  # the solver's times, in s, by `quadratic` of the offset
    stations: np.ndarray  # latitudes and longitudes
    sites: np.ndarray
    # A row for each window.
    channels: list[Codes]
    arrivals: np.ndarray
    firsts: np.ndarray
    lengths: np.ndarray
    samples: np.ndarray
    noise: np.ndarray  # the mean square of what is not the event
    weights: np.ndarray  # 0 for a window ahead of P, which holds an earlier event's coda
    # Of the origin.
    headroom_km: float  # up to the top of the solver's volume
    nearness_km: float  # of the nearest sites

    @cached_property
    def norms(self) -> np.ndarray:
        """The root of each window's energy."""
        return np.linalg.norm(self.samples.astype(float), axis=1)

    @cached_property
    def signals(self) -> np.ndarray:
        """The same, less the noise's."""
        return np.sqrt(np.maximum(self.norms**2 - self.noise * self.lengths, 0))

    @cached_property
    def windows(self) -> dict[tuple[Codes, str], int]:
        """The row of each channel's P and S."""
        own = np.flatnonzero(self.weights).tolist()
        return {(self.channels[n], self.keys[self.arrivals[n]][2]): n for n in own}

    @cached_property
    def nearest(self) -> Key:
        """Its first arrival."""
        return self.keys[self.travel_s.argmin()]

    @cached_property
    def clarity(self) -> float:
        """The sum over the windows of ln(signal and noise, over noise)."""
        return float(np.log(self.norms**2 / self.lengths / self.noise) @ (self.weights > 0))

    @cached_property
    def span(self) -> tuple[int, int]:
        """The first sample of its windows, and the last + 1."""
        own = self.weights > 0
        return int(self.firsts[own].min()), int((self.firsts + self.lengths)[own].max())

    def kernels(self, offset_km: np.ndarray) -> np.ndarray:
        """Give the arrivals' derivatives by the offset and by the origin time."""
        steps = quadratic(offset_km + np.eye(3)) - quadratic(offset_km - np.eye(3))
        return np.column_stack([self.moveouts @ steps.T / 2, np.ones(len(self.keys))])

    def lay(
        self, traces: np.ndarray, rows: Sequence[int], start: int, lags: np.ndarray | None = None
    ) -> None:
        """Add the weighted windows to their rows of some traces, which begin at a sample `start`.

        A row of -1 takes none. Each arrival may be later by some samples.
        """
        windows, firsts = self.samples, self.firsts - start
        if lags is not None:
            whole, part = np.divmod(lags[self.arrivals], 1)
            windows = resample_rows(windows, -part, len(windows.T))
            firsts = firsts + whole
        sizes = self.weights / self.norms
        for n in np.flatnonzero((self.weights > 0) & (np.array(rows) >= 0)).tolist():
            trace = traces[rows[n], int(firsts[n]) :][: self.lengths[n]]
            trace += sizes[n] * windows[n, : trace.size]

    def stored(self) -> dict[str, Any]:
        """Give it as a run folder keeps it."""
        return {name: _stored(getattr(self, name)) for name in self.__dataclass_fields__}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Template":
        """Undo `stored`."""
        return cls(**{name: _restored(value) for name, value in stored.items()})


def _stored(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    text = base64.b64encode(value.tobytes()).decode()
    return {"type": value.dtype.str, "shape": value.shape, "bytes": text}


def _restored(value: Any) -> Any:
    if isinstance(value, dict):
        raw = base64.b64decode(value["bytes"])
        return np.frombuffer(raw, value["type"]).reshape(value["shape"]).copy()
    return list(map(tuple, value)) if isinstance(value, list) else value
