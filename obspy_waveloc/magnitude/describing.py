"""An event's peaks as ObsPy's Amplitudes, StationMagnitudes and Magnitude."""

from collections import Counter

import numpy as np
from obspy.core import event as qml

from ..io.formats.quakeml import (
    ID_ROOT,
    add_comments,
    add_preferred,
    creation_info,
    standard_error,
    stream_id,
)
from ..io.origins import best_magnitude, is_moment_magnitude, is_rejected
from .measuring import Reading
from .sizing import Size

_METHOD = f"{ID_ROOT}/local-magnitude"


def add_magnitude(event: qml.Event, origin: qml.Origin, size: Size) -> None:
    """Add an ML with what it rests on, or say on the Event why there is none.

    The ML becomes the preferred magnitude, unless that is a trusted Mw.
    """
    if size.value is None:
        add_comments(event, size.notes)
        return
    measured = [(each, own) for each, own in size.readings if not each.peak.bound]
    counts = Counter(each.site for each, _ in measured)
    contributions = []
    for reading, value in measured:
        amplitude = _amplitude(reading, origin)
        own = qml.StationMagnitude(
            origin_id=origin.resource_id,
            mag=value,
            station_magnitude_type="ML",
            amplitude_id=amplitude.resource_id,
            waveform_id=amplitude.waveform_id.copy(),
            method_id=_METHOD,
        )
        event.amplitudes.append(amplitude)
        event.station_magnitudes.append(own)
        residual, weight = value - size.value, 1 / counts[reading.site]
        contributions.append(qml.StationMagnitudeContribution(own.resource_id, residual, weight))
    magnitude = qml.Magnitude(
        mag=size.value,
        mag_errors=standard_error(size.error),
        magnitude_type="ML",
        origin_id=origin.resource_id,
        method_id=_METHOD,
        station_count=len(counts),
        evaluation_mode="automatic",
        evaluation_status="rejected" if origin.evaluation_status == "rejected" else "preliminary",
        creation_info=creation_info(),
        station_magnitude_contributions=contributions,
    )
    add_comments(magnitude, size.notes)
    earlier = best_magnitude(event)
    add_preferred(event, magnitude=magnitude)
    if earlier and is_moment_magnitude(earlier) and not is_rejected(earlier):
        event.preferred_magnitude_id = earlier.resource_id.id


def _amplitude(reading: Reading, origin: qml.Origin) -> qml.Amplitude:
    peak = reading.peak
    before_s, after_s = np.abs(np.subtract(peak.waves[::2], peak.time_s)).tolist()
    amplitude = qml.Amplitude(
        generic_amplitude=peak.amplitude_m,
        type="AML",
        category="point",
        unit="m",
        snr=peak.snr,
        time_window=qml.TimeWindow(
            begin=before_s, end=after_s, reference=origin.time + peak.time_s
        ),
        waveform_id=stream_id(reading.receiver.codes),
        magnitude_hint="ML",
        method_id=_METHOD,
        evaluation_mode="automatic",
    )
    if peak.loss:
        how = f"above {peak.corner_hz:.2g} Hz" if peak.corner_hz else "in the channel's own band"
        add_comments(
            amplitude, [f"Read {how}, and multiplied by {10**peak.loss:.2f} for the rest."]
        )
    return amplitude
