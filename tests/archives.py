"""Continuous records of a random network, with planted events and the troubles of real archives."""

from dataclasses import dataclass

import numpy as np
from obspy import Stream, Trace, UTCDateTime
from scipy.signal import lfilter

from fieldlike import TIME

START = UTCDateTime(TIME.date)
_NOISE_PIECE_S = 120  # each has a colour, a hum and local bursts of its own


@dataclass(frozen=True)
class Planted:
    time: UTCDateTime
    source_km: np.ndarray
    loudness: float  # P over the usual noise, at the fourth station


class Archive:
    """Samples by station, component and time, to which things are added."""

    def __init__(self, network, seconds, seed, start=START):
        self.network, self.start, self.rng = network, start, np.random.default_rng(seed)
        self.rate_hz, self.events, self.gaps = network.kind.rate_hz, [], []
        self.samples = np.zeros((len(network.stations), 3, round(seconds * self.rate_hz)), "f4")
        size = round(_NOISE_PIECE_S * self.rate_hz)
        fade = np.sin(np.pi * (np.arange(2 * size) + 0.5) / (2 * size))
        for row, noise in zip(self.samples, network.noise, strict=True):
            for first in range(-size, row.shape[1], size):
                piece = network.background(self.rng, np.arange(2 * size) / self.rate_hz)
                _add(row, noise * fade * piece, first)

    def change_noise(self, factor, period_s):
        """Make each station's noise swell and ebb, by a factor from least to most."""
        phases = 2 * np.pi / period_s / self.rate_hz * np.arange(self.samples.shape[2], dtype="f4")
        for row in self.samples:
            row *= factor ** (np.sin(phases + self.rng.uniform(0, 2)) / 2)

    def plant(self, at_s, loudness, source_km=None):
        network = self.network
        if source_km is None:
            across_km = network.aperture_km * self.rng.uniform(-0.3, 0.3, 2)
            source_km = np.append(across_km, self.rng.uniform(*network.kind.source_depths_km))
        first = round(at_s * self.rate_hz)
        length_s = (network.aperture_km + source_km[2]) * (0.5 + 0.25 * np.log10(max(loudness, 1)))
        times_s = (first + np.arange(round(length_s * self.rate_hz))) / self.rate_hz - at_s
        signals = network.signals(self.rng, np.asarray(source_km, float), times_s)
        fade = np.minimum(1, 4 * (1 - times_s / times_s[-1])) ** 2
        _add(self.samples, loudness * fade * signals, first)
        self.events.append(Planted(self.start + at_s, np.asarray(source_km), loudness))

    def add(self, station, piece, first):
        _add(self.samples[station], piece, first)

    def spike(self, at_s):
        """One wild sample on every channel."""
        self.samples[..., round(at_s * self.rate_hz)] += 300

    def teleseism(self, at_s, loudness=100):
        """A steep P of about 1 Hz, with its coda."""
        turn, times_s = self.rng.uniform(0, 7), np.arange(0, 60, 1 / self.rate_hz)
        pole = np.exp((-3 + 2j * np.pi) / self.rate_hz)
        wave = lfilter(
            [1], np.poly([pole, pole.conjugate()]).real, self.rng.normal(size=times_s.size)
        )
        wave *= loudness / wave.std() * np.exp(-times_s / 10)
        for row, place_km in zip(self.samples, self.network.stations.values(), strict=True):
            delay_s = 0.06 * (place_km[0] * np.cos(turn) + place_km[1] * np.sin(turn))
            _add(row, np.outer([1, 0.3, 0.2], wave), round((at_s + delay_s) * self.rate_hz))

    def gap(self, at_s, length_s, stations=None):
        self.gaps.append((at_s, at_s + length_s, stations))

    def traces(self):
        components = self.network.kind.components
        for code, row in zip(self.network.stations, self.samples, strict=True):
            lost = np.zeros(row.shape[1], bool)
            for first_s, last_s, stations in self.gaps:
                if stations is None or code in stations:
                    lost[round(first_s * self.rate_hz) : round(last_s * self.rate_hz)] = True
            header = {"network": "XX", "station": code, "sampling_rate": self.rate_hz}
            for component, data in zip(components, row, strict=False):
                counts = np.ma.array(np.round(50 * data).astype(np.int32) + 4000, mask=lost)
                stats = header | {"channel": "HH" + component, "starttime": self.start}
                yield Trace(counts, stats).split()

    def stream(self):
        return sum(self.traces(), Stream())

    def write_sds(self, root):
        """Write it as one day of an SDS archive."""
        for stream in filter(None, self.traces()):
            stats, day = stream[0].stats, f"{self.start.year}.{self.start.julday:03}"
            folder = root / str(self.start.year) / "XX" / stats.station / f"{stats.channel}.D"
            folder.mkdir(parents=True, exist_ok=True)
            stream.write(folder / f"{stream[0].id}.D.{day}", format="MSEED")

    def compare(self, catalog):
        """Give how often each planted event was found, and the origins that are none of them."""
        counts, false = np.zeros(len(self.events), int), []
        for origin in (event.origins[0] for event in catalog):
            place_km = self.network.frame.position(origin)
            misses = [
                max(
                    abs(origin.time - each.time) * 30 / self.network.aperture_km,
                    np.hypot(*(place_km - each.source_km)[:2]) * 6 / self.network.aperture_km,
                )
                for each in self.events
            ]
            if min(misses, default=2) < 1:
                counts[np.argmin(misses)] += 1
            else:
                false.append(origin)
        return counts, false


def _add(samples, piece, first):
    begin, end = max(first, 0), min(first + piece.shape[-1], samples.shape[-1])
    samples[..., begin:end] += piece[..., begin - first : max(end, begin) - first]
