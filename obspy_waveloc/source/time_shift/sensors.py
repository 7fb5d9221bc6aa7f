"""One sensor for each station, with what turns its channels into ground motion."""

from collections import defaultdict
from collections.abc import MutableMapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from obspy import UTCDateTime

from ...io.matching import Matched
from ...network.channels import is_hydrophone, split_channel
from ...network.receivers import Codes, Receiver
from ...network.stations import StationIndex, unit_vector, upward_sign
from ...results.diagnostics import Diagnostic
from ...signal.records import UnusableError, assemble
from ...signal.responses import Instruments, flat_instrument
from ...signal.sensing import Sensed, with_response
from ...signal.units import Unit
from .calibration import SensorCalibration

_ACCELEROMETERS = "N", "G"  # SEED's instrument codes
_SHORT_PERIOD_BANDS = "E", "S", "D", "G"  # SEED's band codes for corners above 0.1 Hz
# Above these frequencies a sensitivity describes a short-period sensor: twice the usual corners.
_SEISMOMETER_FLAT_HZ = 2.0
_GEOPHONE_FLAT_HZ = 20.0
_LEAST_INDEPENDENCE = 0.5  # the least singular value of the directions of a sensor's channels


@dataclass(frozen=True)
class Sensor:
    """The usable channels of one instrument: a vertical, two horizontals, or all three."""

    channels: tuple[Sensed, ...]
    unmixing: np.ndarray  # from the channels to up, north and east; 0 for what is not recorded
    oriented: bool  # False if north and east are merely its first and second horizontal
    has_response: bool
    upward_sign: int  # of its vertical's counts; 0 if it has none

    @property
    def receiver(self) -> Receiver:
        """Its first channel, which is the vertical if it has one."""
        return self.channels[0].record.receiver

    @property
    def station(self) -> tuple[str, str]:
        """The network and station codes."""
        return self.receiver.codes[:2]

    @property
    def name(self) -> str:
        """Its SEED id, less the component."""
        return ".".join(self.receiver.sensor)

    @property
    def has_vertical(self) -> bool:
        """Whether it records upward motion."""
        return bool(self.unmixing[0].any())

    @property
    def has_horizontals(self) -> bool:
        """Whether it records horizontal motion in both directions."""
        return bool(self.unmixing[1].any())

    def corrected(self, calibration: SensorCalibration) -> "Sensor":
        """Give the sensor with the orientation that was learned for it."""
        oriented = self.oriented or calibration.handedness != 0
        return replace(self, unmixing=calibration.correction() @ self.unmixing, oriented=oriented)

    def has_gain_above(self, frequency_hz: float) -> bool:
        """Say whether its response is known from some frequency upward."""
        if not (self.has_response and any(each.instrument.rough for each in self.channels)):
            return self.has_response
        code = self.receiver.codes[3]
        if code[:1] not in _SHORT_PERIOD_BANDS:
            return True
        is_geophone = code[1:2] == "P" or code[0] in "DG"
        return frequency_hz >= (_GEOPHONE_FLAT_HZ if is_geophone else _SEISMOMETER_FLAT_HZ)


@dataclass(frozen=True)
class SensorReader:
    """Reads an event's sensors. Seconds count from `reference`."""

    matched: Matched
    stations: StationIndex
    instruments: Instruments
    unit: Unit | None  # of the records, if they are ground motion and not counts
    time: UTCDateTime  # at which the inventory is read
    reference: UTCDateTime
    span_s: tuple[float, float]

    def best_sensor(
        self, receivers: Sequence[Receiver], diagnostics: list[Diagnostic]
    ) -> Sensor | None:
        """Give the best sensor among one station's channels, and name what is left out."""
        by_sensor: MutableMapping[Codes, list[Receiver]] = defaultdict(list)
        for receiver in sorted(receivers, key=lambda each: (not each.vertical, each.codes)):
            by_sensor[receiver.sensor].append(receiver)
        read = (self._sensor(each, diagnostics) for each in by_sensor.values())
        sensors = sorted((each for each in read if each), key=_preference, reverse=True)
        for other in sensors[1:]:
            diagnostics.append(Diagnostic("second_sensor", other.name, {"used": sensors[0].name}))
        return sensors[0] if sensors else None

    def _sensor(self, receivers: list[Receiver], diagnostics: list[Diagnostic]) -> Sensor | None:
        channels = []
        for receiver in receivers:
            try:
                if is_hydrophone(receiver.codes[3]):
                    raise UnusableError("a hydrophone")
                record = assemble(receiver, self.matched.traces, self.reference, self.span_s)
            except UnusableError as reason:
                diagnostics.append(Diagnostic("dropped", receiver.id, {"reason": str(reason)}))
                continue
            entry = self.stations.channel(receiver.codes, self.time)
            # Until a response is found, counts stand for motion.
            order = 2 if receiver.codes[3][1:2] in _ACCELEROMETERS else 1
            flat = flat_instrument(1.0, Unit(1.0, order), 1 / record.delta_s)
            channels.append(Sensed(record, flat, unit_vector(receiver, entry)))
        channels, oriented = _with_directions(channels, diagnostics)
        if not channels:
            return None
        channels, has_response = self._with_responses(channels, diagnostics)
        first = channels[0].record.receiver
        unmixing = np.linalg.pinv(np.array([each.direction for each in channels]))
        unmixing[np.abs(unmixing) < 1e-6] = 0
        if len(channels) < 3:  # a slight tilt does not make a component
            unmixing[slice(1, 3) if first.vertical else 0] = 0
        sign = upward_sign(first, self.stations.channel(first.codes, self.time))
        return Sensor(tuple(channels), unmixing, oriented, has_response, sign)

    def _with_responses(
        self, channels: list[Sensed], diagnostics: list[Diagnostic]
    ) -> tuple[list[Sensed], bool]:
        """Give the channels their responses, if every one has a usable one."""
        sources = self.matched.traces, self.stations, self.time, self.unit, self.instruments
        try:
            instruments = [with_response(each.record, *sources).instrument for each in channels]
        except UnusableError as reason:
            name = ".".join(channels[0].record.receiver.sensor)
            diagnostics.append(Diagnostic("no_response", name, {"reason": str(reason)}))
            return channels, False
        return [
            replace(each, instrument=own) for each, own in zip(channels, instruments, strict=True)
        ], True


def _with_directions(
    channels: list[Sensed], diagnostics: list[Diagnostic]
) -> tuple[list[Sensed], bool]:
    """Keep the channels that give whole components, and say whether their azimuths are known."""
    verticals = [each for each in channels if each.record.receiver.vertical]
    others = [each for each in channels if not each.record.receiver.vertical]
    kept = [each for each in verticals if each.direction is not None][:1]
    oriented = True
    if len(others) == 2 and all(_is_horizontal_of_unknown_azimuth(each) for each in others):
        kept += [
            replace(each, direction=axis) for each, axis in zip(others, np.eye(3)[1:], strict=True)
        ]
        oriented = False
    elif (
        all(each.direction is not None for each in channels)
        and len(channels) == 3
        and _independent(channels)
    ):
        kept = channels
    elif (
        len(others) == 2
        and all(each.direction is not None for each in others)
        and _independent(others)
    ):
        kept += others
    names = {each.record.receiver.id for each in kept}
    for each in channels:
        if each.record.receiver.id not in names:
            diagnostics.append(Diagnostic("no_component", each.record.receiver.id))
    return kept, oriented


def _is_horizontal_of_unknown_azimuth(channel: Sensed) -> bool:
    return (
        channel.direction is None and split_channel(channel.record.receiver.codes[3])[1].isdigit()
    )


def _independent(channels: list[Sensed]) -> bool:
    directions = np.array([each.direction for each in channels])
    return bool(np.linalg.svd(directions, compute_uv=False).min() > _LEAST_INDEPENDENCE)


def _preference(sensor: Sensor) -> tuple[bool, ...]:
    """Rank sensors: whole ones first, then those that know their response, then broadband ones."""
    code = sensor.receiver.codes[3]
    return (
        sensor.has_vertical,
        sensor.has_horizontals,
        sensor.has_response,
        code[1:2] not in _ACCELEROMETERS,
        code[:1] not in _SHORT_PERIOD_BANDS,
        sensor.oriented,
    )
