"""Repeating events for an `Archive`: alike as far as they are near, with known places and sizes."""

from dataclasses import dataclass

import numpy as np
from obspy import Catalog, UTCDateTime
from obspy.core import event as qml
from scipy import fft

_PULSE_S, _LENGTH_S = 0.5, 8.0  # where each phase lies in its own trace, and that trace's length
_ALIKE_KM = 0.6  # the correlation of two events falls as exp(-distance / this)


@dataclass(frozen=True)
class Repeat:
    time: UTCDateTime
    source_km: np.ndarray
    loudness: float  # P over the usual noise, at the fourth station
    family: "Family"


class Family:
    """The waveforms of one patch of fault. They owe nothing to the solver."""

    def __init__(self, archive, source_km=None):
        self.archive, network, rng = archive, archive.network, archive.rng
        if source_km is None:
            across_km = network.aperture_km * rng.uniform(-0.3, 0.3, 2)
            source_km = np.append(across_km, rng.uniform(*network.kind.source_depths_km))
        self.source_km, self._rate_hz = np.asarray(source_km, float), archive.rate_hz
        self._times_s = np.arange(round(_LENGTH_S * 100)) / self._rate_hz
        lengths_km = np.linalg.norm(list(network.stations.values()) - self.source_km, axis=1)
        self._sizes = np.outer([1, 3], 1 / lengths_km) * rng.uniform(0.4, 1, (2, lengths_km.size))
        self._waves = self._draw()
        self._sizes /= np.sort(self._sizes[0] / network.noise)[-4:][0]

    def _draw(self):
        """Spectra by phase, station and component, of a pulse and its coda with a peak of 1."""
        rng, after = self.archive.rng, self._times_s * self._rate_hz / 100 - _PULSE_S
        envelope = (after >= 0) * (np.exp(-after.clip(0) / 0.1) + 0.5 * np.exp(-after.clip(0)))
        shape = (*self._sizes.shape, 3, after.size)
        turns = 1j * fft.rfftfreq(after.size) / np.array([0.1, 0.07])[:, None, None, None]
        spectra = fft.rfft(envelope * rng.normal(size=shape)) * turns / (1 + turns) ** 4
        spectra *= np.array([[1, 0.4, 0.4], [0.5, 1, 1]])[:, None, :, None]
        return spectra / np.abs(fft.irfft(spectra)).max(axis=(2, 3))[..., None, None]

    def arrivals_s(self, source_km):
        return np.array([self.archive.network.arrivals_s(p, source_km).min(axis=1) for p in "PS"])

    def plant(self, at_s, loudness, offset_km=(0, 0, 0)):
        archive, source_km = self.archive, self.source_km + offset_km
        alike = np.exp(-np.linalg.norm(offset_km) / _ALIKE_KM)
        spectra = alike * self._waves + np.sqrt(1 - alike**2) * self._draw()
        starts = (at_s + self.arrivals_s(source_km)) * self._rate_hz - 100 * _PULSE_S
        whole, part = np.divmod(starts, 1)
        turns = np.exp(-2j * np.pi * fft.rfftfreq(self._times_s.size) * part[..., None, None])
        waves = loudness * self._sizes[..., None, None] * fft.irfft(spectra * turns)
        for phase, station in np.ndindex(whole.shape):
            archive.add(station, waves[phase, station], int(whole[phase, station]))
        archive.events.append(Repeat(archive.start + at_s, source_km, loudness, self))
        return archive.events[-1]


def magnitude(repeat):
    return float(np.log10(repeat.loudness))


def bulletin(repeats, error_km=0.0, picks=False, seed=0):
    """Events as an agency would list them, misplaced by their stated errors."""
    rng, events = np.random.default_rng(seed), []
    for n, each in enumerate(repeats):
        network = each.family.archive.network
        place_km = each.source_km + rng.normal(0, error_km, 3)
        origin = network.frame.origin(*place_km, each.time + rng.normal(0, error_km / 6))
        origin.origin_uncertainty = qml.OriginUncertainty(1515 * max(error_km, 1e-3))
        origin.depth_errors.uncertainty = 1e3 * max(error_km, 1e-3)
        origin.time_errors.uncertainty = max(error_km, 1e-3) / 6
        size = qml.Magnitude(
            mag=magnitude(each), magnitude_type="ML", mag_errors=qml.QuantityError(0.01)
        )
        event = qml.Event(resource_id=f"smi:local/b{n}", origins=[origin], magnitudes=[size])
        for phase, row in zip("PS", each.family.arrivals_s(each.source_km), strict=True):
            for code, travel_s in zip(network.stations, row if picks else (), strict=False):
                where = qml.WaveformStreamID("XX", code)
                event.picks.append(
                    qml.Pick(time=each.time + travel_s, waveform_id=where, phase_hint=phase)
                )
        events.append(event)
    return Catalog(events)


def pair_up(repeats, events, within_s=0.5):
    """Give each repeat's event or None, and the events that are none of them."""
    found, false = [None] * len(repeats), []
    for event in events:
        misses_s = [abs(event.origins[0].time - each.time) for each in repeats]
        n = int(np.argmin(misses_s))
        if misses_s[n] < within_s and found[n] is None:
            found[n] = event
        else:
            false.append(event)
    return found, false
