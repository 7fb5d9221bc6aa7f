"""What a catalogue teaches about each sensor, and the file in which that is kept."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...arguments import checked
from ...errors import InputError
from ...io.escaping import as_text, from_text
from ...io.files import PathName
from ...io.stored_tables import StoredTable
from .waves import WAVES

FORMAT_VERSION = 1
_OF_SENSOR = "events", "vertical_sign", "handedness", "azimuth_deg"
_OF_WAVE = {
    "delays_s": "delay_s",
    "lags_s": "lag_s",
    "gains": "gain",
    "reliabilities": "reliability",
}
_WAVE_COLUMNS = {
    field: [f"{wave.lower()}_{name}" for wave in WAVES] for field, name in _OF_WAVE.items()
}
_COLUMNS = "sensor", *_OF_SENSOR, *(name for names in _WAVE_COLUMNS.values() for name in names)
_TABLE = StoredTable("station calibration", FORMAT_VERSION, _COLUMNS)
_LONGEST_DELAY_S = 100.0


@dataclass(frozen=True)
class SensorCalibration:
    """What was learned of one sensor. The last four attributes are each of P, SV and SH.

    Attributes
    ----------
    events : int
        From how many events.
    vertical_sign : int
        -1 if the vertical is reversed, and else 1.
    handedness : int
        -1 if the east channel lies anticlockwise of the north one, as when one of them is reversed
        or the two are swapped; else 1. It is 0 if the horizontals' directions remain unknown.
    azimuth_deg : float
        Where north really points, as the inventory has it. If the inventory gives no azimuths, it
        is where the first horizontal points.
    delays_s : tuple of float
        The usual time shifts of the waveforms; positive is late.
    lags_s : tuple of float
        The waveforms' usual delay less the onsets'.
    gains : tuple of float
        The usual amplitude over the synthetic's, relative to the network's.
    reliabilities : tuple of float
        The usual correlation with the synthetic, likewise.
    """

    events: int = 0
    vertical_sign: int = 1
    handedness: int = 0
    azimuth_deg: float = 0.0
    delays_s: tuple[float, ...] = (0.0, 0.0, 0.0)
    lags_s: tuple[float, ...] = (0.0, 0.0, 0.0)
    gains: tuple[float, ...] = (1.0, 1.0, 1.0)
    reliabilities: tuple[float, ...] = (1.0, 1.0, 1.0)

    def correction(self) -> np.ndarray:
        """Give the matrix from up, north and east as recorded to the true ones.

        Returns
        -------
        numpy.ndarray
        """
        cos = math.cos(math.radians(self.azimuth_deg))
        sin = math.sin(math.radians(self.azimuth_deg))
        east = self.handedness or 1
        return np.array([[self.vertical_sign, 0, 0], [0, cos, -sin * east], [0, sin, cos * east]])


class StationCalibration(Mapping[str, SensorCalibration]):
    """Each sensor's orientation, time shifts, gains and reliability, for elastic waveforms.

    :func:`invert_catalog` learns and saves it, and :class:`WaveformLocator` applies it to later
    events. It holds for the model with which it was learned.

    Parameters
    ----------
    sensors : mapping
        From a SEED id less its component, such as ``"CI.CLC..HH"``, to what was learned.

    Examples
    --------
    >>> calibration = StationCalibration({"XX.ALFA..HH": SensorCalibration(vertical_sign=-1)})
    >>> calibration["XX.ALFA..HH"].vertical_sign
    -1
    """

    def __init__(self, sensors: Mapping[str, SensorCalibration]) -> None:
        if not isinstance(sensors, Mapping):
            raise InputError("Give a mapping of sensors, or use StationCalibration.read(path).")
        for name, sensor in sensors.items():
            if str(name).count(".") < 3:
                raise InputError(
                    f"{name!r} names no sensor. Give its SEED id less the component, "
                    "such as CI.CLC..HH."
                )
            if not (isinstance(sensor, SensorCalibration) and _is_sound(sensor)):
                raise InputError(
                    f"The calibration of {name} makes no sense. Signs are 1 or -1, gains and "
                    "reliabilities are positive, and delays are in seconds."
                )
        self._sensors = dict(sorted(sensors.items()))

    def __getitem__(self, name: str) -> SensorCalibration:
        return self._sensors[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sensors)

    def __len__(self) -> int:
        return len(self._sensors)

    def __repr__(self) -> str:
        return f"StationCalibration({self._sensors})"

    @classmethod
    @checked
    def read(cls, path: PathName) -> "StationCalibration":
        """Read a table that :meth:`write` saved.

        Parameters
        ----------
        path : str or path-like

        Returns
        -------
        StationCalibration
        """
        table = _TABLE.read(path)
        numbers = {name: table.numbers(name).tolist() for name in _COLUMNS[1:]}
        sensors = {}
        for row, name in enumerate(table.cells["sensor"]):
            events, sign, handedness, azimuth_deg = (numbers[each][row] for each in _OF_SENSOR)
            if not all(each.is_integer() for each in (events, sign, handedness)):
                raise InputError(
                    f"{table.labels[row]}: events, vertical_sign and handedness must be "
                    "whole numbers."
                )
            by_wave = [tuple(numbers[each][row] for each in own) for own in _WAVE_COLUMNS.values()]
            sensors[from_text(name)] = SensorCalibration(
                int(events), int(sign), int(handedness), azimuth_deg, *by_wave
            )
        if len(sensors) < len(table.labels):
            raise InputError(f"{path} gives a sensor twice. Keep one row of each.")
        return cls(sensors)

    @checked
    def write(self, path: PathName) -> None:
        """Save the calibration as a CSV table, with a row for each sensor.

        Parameters
        ----------
        path : str or path-like
        """
        rows = []
        for name, sensor in self.items():
            by_wave = [value for field in _OF_WAVE for value in getattr(sensor, field)]
            rows.append([as_text(name), *(getattr(sensor, each) for each in _OF_SENSOR), *by_wave])
        _TABLE.write(path, rows)


def _is_sound(sensor: SensorCalibration) -> bool:
    if any(len(getattr(sensor, field)) != len(WAVES) for field in _OF_WAVE):
        return False
    return (
        sensor.vertical_sign in (1, -1)
        and sensor.handedness in (1, 0, -1)
        and math.isfinite(sensor.azimuth_deg)
        and all(abs(each) < _LONGEST_DELAY_S for each in (*sensor.delays_s, *sensor.lags_s))
        and all(0 < each < math.inf for each in (*sensor.gains, *sensor.reliabilities))
    )
