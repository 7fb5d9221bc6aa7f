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
_LEAST_VOLUME = 0.5  # of a sensor's unit vectors; under that they are too far from right angles


@dataclass(frozen=True)
class Seismogram:
    """A record in m, and the band in which it can be believed."""

    record: Record
    band_hz: tuple[float, float]
    rough: bool  # whether a sensitivity stood for a seismometer's response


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
    return Seismogram(replace(record, samples=samples), (low_hz, high_hz), channel.instrument.rough)


def along_compass(channels: Sequence[Sensed], vertical: bool) -> tuple[list[Seismogram], bool]:
    """Give a sensor's vertical, or its north and east, and say whether it had to be rotated.

    A peak depends on the direction in which it is read, so that must not be the sensor's own. If
    the channels at hand cannot give those directions, they serve as they are.
    """
    own = [each for each in channels if each.record.receiver.vertical == vertical]
    known = [each for each in channels if each.direction is not None]
    directions = np.reshape([each.direction for each in known], (-1, 3))
    wanted = dict(zip("ZNE", np.eye(3), strict=True))
    wanted = {name: axis for name, axis in wanted.items() if (name == "Z") == vertical}
    mixing = np.array(list(wanted.values())) @ np.linalg.pinv(directions, rcond=_LEAST_VOLUME)
    spanned = np.allclose(mixing @ directions, list(wanted.values()), atol=0.02)
    if (
        not spanned
        or np.abs(directions @ np.transpose(list(wanted.values()))).max(axis=0).min() > _SQUARE
    ):
        return [wood_anderson(each) for each in own], False
    needed = np.abs(mixing).max(axis=0) > 1e-3
    parts = [wood_anderson(each) for each, used in zip(known, needed, strict=True) if used]
    first, last_s = (
        max((each.record for each in parts), key=lambda r: r.start_s),
        min(each.record.end_s for each in parts),
    )
    times_s = first.times_s(first.span(first.start_s, last_s))
    positions = [(times_s - each.record.start_s) / each.record.delta_s for each in parts]
    rows = [resample(each.record.samples, at) for each, at in zip(parts, positions, strict=True)]
    valid = np.all(
        [
            each.record.valid.take(np.rint(at).astype(int), mode="clip")
            for each, at in zip(parts, positions, strict=True)
        ],
        axis=0,
    )
    band_hz = max(each.band_hz[0] for each in parts), min(each.band_hz[1] for each in parts)
    codes, turned = first.receiver.codes, []
    for name, samples in zip(wanted, mixing[:, needed] @ rows, strict=True):
        code = split_channel(codes[3])[0] + name
        receiver = replace(first.receiver, codes=(*codes[:3], code), vertical=vertical)
        record = replace(first, receiver=receiver, samples=samples, valid=valid)
        turned.append(Seismogram(record, band_hz, any(each.rough for each in parts)))
    return turned, True
