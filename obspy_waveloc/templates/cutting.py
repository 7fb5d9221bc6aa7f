"""From an event and its records to a template."""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event, Origin
from scipy.ndimage import uniform_filter1d

from ..errors import LocationError
from ..hypocentre.cutting import clean_records
from ..hypocentre.paths import Paths
from ..hypocentre.stream_to_event import MOST_WIDENINGS, Setup, library_for
from ..io.arrivals import station_of
from ..io.matching import Matched, require_stations
from ..io.origins import first_picks
from ..models.doubts import Key
from ..network.frames import LocalFrame, unproject
from ..network.receivers import Place, in_frame
from ..signal.records import Record
from .passband import Passband, Sample, sample_of
from .template import FEWEST_SITES, LEAD, LENGTHS, Template, quadratic, quiet_power

# The records that are read each side of an event: its longest travel time, or so many samples; and
# how many times as much at most, where its chance is to be measured.
_LEAST_MARGIN_SAMPLES, _WHOLE = 500, 10
# A predicted arrival may be off by so many of the model's errors; but a window grows by at most so
# many periods each side.
_DOUBT, _MOST_DOUBT = 2.5, 6.0
_SHORTEST = 4.0  # periods in a window
_LEAST_ENERGY = 1.7  # of a window over its noise, which noise alone seldom reaches
_CODA = 0.02  # of a window's energy: less ahead of it may be the filter's own, and matches nothing
_MOST_SITES = 12  # the clearest: more add cost and little evidence
_STENCIL = np.array(list(product([-1, 0, 1], repeat=3)), float)


class Given(NamedTuple):
    """What is known of an event."""

    time_ns: int
    place: Place
    picks: dict[Key, tuple[float, float | None]]  # the time since the origin, and its error

    @classmethod
    def of(cls, event: Event, origin: Origin) -> "Given":
        """Read an event."""
        picks = {
            (*station_of(pick), phase): (
                pick.time - origin.time,
                pick.time_errors.uncertainty if pick.time_errors else None,
            )
            for phase, pick in first_picks(event)
        }
        place = float(origin.latitude), float(origin.longitude), origin.depth / 1e3
        return cls(origin.time.ns, place, picks)


@dataclass(frozen=True)
class Recorded:
    """An event's records, whose seconds count from its origin time, and its arrivals."""

    given: Given
    records: list[Record]
    paths: Paths
    rows: dict[Key, int]  # a path for each station and phase
    source_km: np.ndarray
    predicted_s: np.ndarray
    model_error: float

    @classmethod
    def of(
        cls,
        setup: Setup,
        stream: Stream,
        given: Given,
        tolerance_s: float = 0.0,
        whole: bool = False,
    ) -> "Recorded":
        """Clean the records around the event, or the `whole` of them, and predict its arrivals."""
        time = UTCDateTime(ns=given.time_ns)
        matched = setup.match(stream, time, 0.0)
        paths, source_km = _paths(setup, matched, given)
        rows = {(*path.receiver.codes[:2], path.phase): n for n, path in enumerate(paths)}
        rows = dict(sorted(rows.items()))
        predicted_s = paths.travel_times_s(source_km[None])[0, list(rows.values())]
        delta_s = np.median([pieces[0].stats.delta for pieces in matched.traces.values()])
        margin_s = max(predicted_s.max(), _LEAST_MARGIN_SAMPLES * delta_s)
        margin_s = margin_s * (_WHOLE if whole else 1) + tolerance_s
        origin_s = time - matched.timing.reference
        span_s = origin_s - margin_s, origin_s + predicted_s.max() + margin_s
        records, dropped = clean_records(matched, span_s, matched.recorded)
        require_stations([each.receiver for each in records], dropped)
        records = [each.counted_from(origin_s) for each in records]
        share = setup.settings_for(paths).model_error
        return cls(given, records, paths, rows, source_km, predicted_s, share)

    def samples(self) -> list[Sample]:
        """Measure each channel's noise and signal."""
        samples, scale_s = [], self.paths.scale_s
        for record in self.records:
            if own_s := self.predicted_s[self._at(record)].tolist():
                samples.append(sample_of(record, scale_s, (min(own_s), max(own_s))))
        return samples

    def _at(self, record: Record) -> list[int]:
        return [n for n, key in enumerate(self.rows) if key[:2] == record.receiver.codes[:2]]

    def arrivals(self, band: Passband) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give the travel times, their errors and their doubts, as a `Template` has them."""
        picks = {key[1:]: pick for key, pick in self.given.picks.items() if not key[0]}
        own = [self.given.picks.get(key) or picks.get(key[1:]) or (None, None) for key in self.rows]
        picked_s, errors_s = np.array(own, float).T
        period_s = band.period * band.delta_s
        picked = np.isfinite(picked_s)
        unsure_s = _DOUBT * self.model_error * np.hypot(self.predicted_s, self.paths.scale_s)
        errors_s = np.where(picked, np.nan_to_num(errors_s, nan=period_s / 2), unsure_s)
        doubts_s = np.minimum(unsure_s, _MOST_DOUBT * period_s) * ~picked
        travel_s = np.where(picked, picked_s, self.predicted_s)
        return travel_s, errors_s, doubts_s

    def template(self, band: Passband) -> Template:
        """Cut the windows that rise above their noise.

        With a a window's signal over its noise, in energy, a₃ that of the third clearest site and L
        its length, its weight is what it would give of an event that is just visible there:

            w² = L · a / (1 + a) · a / (a₃ + a)
        """
        arrivals, paths = self.arrivals(band), self.paths
        travel_s, _, doubts_s = arrivals
        start = math.floor(min(each.start_s for each in self.records) / band.delta_s)
        count = math.ceil(max(each.end_s for each in self.records) / band.delta_s) - start
        records = [each.counted_from(start * band.delta_s) for each in self.records]
        at, doubts = travel_s / band.delta_s - start, doubts_s / band.delta_s
        windows = [
            window._replace(first=start + window.first)
            for record, samples, sound in zip(records, *band.filtered(records, count), strict=True)
            for window in self._windows(record, samples, sound, at, doubts, band.period)
        ]
        rows = list(self.rows.values())
        sites = paths.sites[rows]
        clearest = np.zeros(len(paths.sites_km))
        for each in windows:
            clearest[sites[each.arrival]] = max(clearest[sites[each.arrival]], each.signal)
        if np.count_nonzero(clearest) < FEWEST_SITES:
            raise LocationError("It rises above the noise at fewer than three sites.")
        kept = np.argsort(-clearest, kind="stable")[: min(_MOST_SITES, np.count_nonzero(clearest))]
        windows = [each for each in windows if sites[each.arrival] in kept]
        channels, own, firsts, pieces, noise, signals = zip(*windows, strict=True)
        lengths, ratios = np.array([each.size for each in pieces]), np.array(signals)
        samples = np.zeros((lengths.size, lengths.max()), np.float32)
        for row, piece in zip(samples, pieces, strict=True):
            row[: piece.size] = piece
        third = clearest[kept[FEWEST_SITES - 1]]
        weights = ratios * np.sqrt(lengths / (1 + ratios) / (third + ratios))
        places = np.array([path.receiver.place[:2] for path in paths])
        return Template(
            list(self.rows),
            *arrivals,
            self._moveouts(band)[rows],
            places[rows],
            sites,
            list(channels),
            np.array(own),
            np.array(firsts),
            lengths,
            samples,
            np.array(noise),
            weights / np.linalg.norm(weights),
            float(max(self.source_km[2] - paths.volume.lower_km[2], 0)),
            float(paths.nearness_km(self.source_km[None])[0]),
        )

    def _windows(
        self,
        record: Record,
        samples: np.ndarray,
        sound: np.ndarray,
        at: np.ndarray,
        doubts: np.ndarray,
        period: float,
    ) -> list["_Window"]:
        """Give a channel's clear windows, and the one ahead of them if that holds a coda."""
        own, keys = self._at(record), list(self.rows)
        length = round(LENGTHS["P"] * period)
        if not own or sound.sum() < 2 * length:
            return []
        power = uniform_filter1d(np.square(samples[sound], dtype=float), length)
        quiet = max(quiet_power(power), 1e-8 * power.max())
        at, doubts = at[own], doubts[own]
        firsts = at - LEAD * period - doubts
        ends = at + doubts + [LENGTHS[keys[n][2]] * period for n in own]
        if len(own) == 2:  # P ends where S begins, since the two move differently
            firsts[1] = max(firsts[1], at.mean())
            ends[0] = min(ends[0], firsts[1])
        spans = [(round(a), round(b)) for a, b in zip(firsts, ends, strict=True)]
        early = round(firsts[0] - length - doubts[0])  # out of reach of a P that was not foreseen
        spans.append((early - length, early))
        pieces = [
            samples[a:b]
            if 0 <= a <= b - _SHORTEST * period <= b <= sound.size and sound[a:b].all()
            else None
            for a, b in spans
        ]
        *levels, ahead = (0.0 if p is None else np.mean(np.square(p, dtype=float)) for p in pieces)
        noise = max(quiet, ahead)
        windows = [
            _Window(record.receiver.codes, n, span[0], piece, noise, level / noise - 1)
            for n, span, piece, level in zip(own, spans, pieces, levels, strict=False)
            if piece is not None and level > _LEAST_ENERGY * noise
        ]
        if (
            windows
            and pieces[-1] is not None
            and ahead > max(_LEAST_ENERGY * quiet, _CODA * max(levels))
        ):
            coda = {"first": spans[-1][0], "samples": pieces[-1], "signal": 0.0}
            windows.append(windows[0]._replace(**coda))
        return windows

    def _moveouts(self, band: Passband) -> np.ndarray:
        """Fit the solver's times around the origin, over about half a wavelength each way."""
        paths, volume = self.paths, self.paths.library.volume
        slowness_s_km = np.linalg.norm(
            paths.time_kernels(self.source_km[None])[1][0, :, :3], axis=1
        )
        step_km = max(band.period * band.delta_s / slowness_s_km.mean() / 2, volume.small_step_km)
        step_km = min(step_km, paths.nearness_km(self.source_km[None])[0] / 4)
        offsets_km = step_km * _STENCIL
        frame = LocalFrame(*self.given.place[:2])
        offsets_km[:, 2] += max(volume.lower_km[2] + step_km - self.source_km[2], 0)
        places = [(*unproject(frame, x, y), self.source_km[2] + z) for x, y, z in offsets_km]
        times_s = paths.travel_times_s(in_frame(paths.library.frame, places))
        terms = np.column_stack([quadratic(offsets_km), np.ones(len(offsets_km))])
        return np.linalg.lstsq(terms, times_s, rcond=None)[0][:-1].T


class _Window(NamedTuple):
    channel: tuple[str, str, str, str]
    arrival: int
    first: int
    samples: np.ndarray
    noise: float
    signal: float  # over the noise, in energy


def _paths(setup: Setup, matched: Matched, given: Given) -> tuple[Paths, np.ndarray]:
    """Give every channel's paths, in a volume that holds the event, and the event's point."""
    for widening in range(MOST_WIDENINGS + 1):
        library = library_for(setup, matched, widening)
        volume = library.volume
        (source_km,) = in_frame(library.frame, [given.place])
        source_km[2] = max(source_km[2], volume.lower_km[2])  # a bulletin's ground may be higher
        outside = np.abs(volume.clip(source_km) - source_km).max() / volume.size_km.max()
        if outside < 0.01:
            blank = [Record(each, 0.0, 1.0, np.empty(0), np.empty(0)) for each in matched.recorded]
            return Paths(blank, library, volume, setup.settings.phases), volume.clip(source_km)
        if outside > 1:
            break
    raise LocationError(f"It lies outside the solver's volume ({volume}).")
