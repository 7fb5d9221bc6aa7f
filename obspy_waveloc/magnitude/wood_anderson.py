"""Records as a Wood-Anderson seismometer of magnification 1 would have written them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy
from scipy import fft

from ..network.channels import split_channel
from ..signal.interpolation import resample
from ..signal.records import Record
from ..signal.sensing import Sensed

_POLE = -5.49779 + 5.60886j  # IASPEI's, with its conjugate: 0.8 s, and a damping of 0.7
LOWEST_HZ = 0.1  # the instrument passes under 1 % there
_FADE = 0.95 / 0.8  # past the top of a channel's band, where its motion has faded out
TAPER_S = 1.0
_SQUARE = 0.9998  # the cosine within which a channel lies along up, north or east: about 1°
_LEVEL = 0.02  # the sine of that angle
_LEAST_VOLUME = 0.5  # of a sensor's unit vectors; under that they are too far from right angles


@dataclass(frozen=True)
class Seismogram:
    """A record in m, and the band in which it can be believed."""

    record: Record
    band_hz: tuple[float, float]


def magnification(hertz: np.ndarray) -> np.ndarray:
    """Give the response to displacement: ``s² / ((s - p) (s - p*))``."""
    s = 2j * np.pi * hertz
    return s**2 / ((s - _POLE) * (s - _POLE.conjugate()))


def wood_anderson(channel: Sensed) -> Seismogram:
    """Give one channel's seismogram."""
    record, (low_hz, high_hz) = channel.record, channel.instrument.band_hz
    low_hz, count = max(low_hz, LOWEST_HZ), record.samples.size
    taper = scipy.signal.windows.tukey(count, min(2 * TAPER_S / record.delta_s / count, 0.2))
    length = 2 * fft.next_fast_len(count, real=True)
    hertz, spectrum = channel.velocity(taper * scipy.signal.detrend(record.samples), length)
    ramps = np.interp(hertz, [low_hz / 2, low_hz, high_hz, _FADE * high_hz], [0, 1, 1, 0])
    spectrum[1:] *= magnification(hertz[1:]) / (2j * np.pi * hertz[1:])
    samples = fft.irfft(spectrum * np.sin(np.pi / 2 * ramps) ** 2, length)[:count]
    return Seismogram(replace(record, samples=samples), (low_hz, high_hz))


def is_tilted(direction: np.ndarray | None) -> bool:
    """Say whether a channel is known to be neither upright nor level."""
    return direction is not None and _LEVEL < abs(direction[0]) < _SQUARE


def along_compass(channels: Sequence[Sensed], vertical: bool) -> tuple[list[Seismogram], bool]:
    """Give a sensor's vertical, or its north and east, and say whether it had to be rotated."""
    # A peak depends on the direction in which it is read, so that must not be the sensor's own. If
    # the channels at hand cannot give those directions, they serve as they are.
    names, axes = ("Z", np.eye(3)[:1]) if vertical else ("NE", np.eye(3)[1:])
    known = [each for each in channels if each.direction is not None]
    directions = np.reshape([each.direction for each in known], (-1, 3))
    mixing = axes @ np.linalg.pinv(directions, rcond=_LEAST_VOLUME)
    spanned = np.allclose(mixing @ directions, axes, atol=_LEVEL)
    if not spanned or np.abs(directions @ axes.T).max(axis=0).min() > _SQUARE:
        own = [each for each in channels if each.record.receiver.vertical == vertical]
        return [wood_anderson(each) for each in own], False
    needed = np.flatnonzero(np.abs(mixing).max(axis=0) > 1e-3)
    parts = [wood_anderson(known[n]) for n in needed]
    return [
        _mixed(parts, row, name) for row, name in zip(mixing[:, needed], names, strict=True)
    ], True


def _mixed(parts: list[Seismogram], weights: np.ndarray, component: str) -> Seismogram:
    """Add up some seismograms, on the samples that they share."""
    first = max((each.record for each in parts), key=lambda record: record.start_s)
    times_s = first.times_s(first.span(first.start_s, min(each.record.end_s for each in parts)))
    samples = np.zeros(times_s.size)
    valid = np.ones(times_s.size, bool)
    for weight, record in zip(weights, (each.record for each in parts), strict=True):
        positions = (times_s - record.start_s) / record.delta_s
        samples += weight * resample(record.samples, positions)
        valid &= record.valid.take(np.rint(positions).astype(int), mode="clip")
    codes = (*first.receiver.codes[:3], split_channel(first.receiver.codes[3])[0] + component)
    receiver = replace(first.receiver, codes=codes, vertical=component == "Z")
    band_hz = max(each.band_hz[0] for each in parts), min(each.band_hz[1] for each in parts)
    return Seismogram(replace(first, receiver=receiver, samples=samples, valid=valid), band_hz)
