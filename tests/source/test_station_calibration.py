"""The table in which what was learned of the sensors is kept."""

import numpy as np
import pytest

import obspy_waveloc as wl
from obspy_waveloc.source.time_shift.calibration import SensorCalibration

SENSORS = {
    "XX.A..HH": SensorCalibration(
        12, -1, 1, 174.5, (0.125, -0.25, 0.5), (0.01, 0.02, -0.03), (0.75, 1.5, 2.25), (1.1, 0.9, 1)
    ),
    "=X.007.00.EH": SensorCalibration(handedness=-1, azimuth_deg=-31.5),
}
SAVED_AS = {
    "as written": lambda text: text.encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "padded": lambda text: (text.replace("version 1", "version 1" + "," * 15) + "," * 16).encode(),
    "quoted": lambda text: "".join(
        '"' + line.replace(",", '","') + '"\n' for line in text.splitlines()[1:]
    ).encode(),
    "decimal commas": lambda text: "\n".join(
        name + ";" + rest.replace(",", ";").replace(".", ",")
        for name, _, rest in (line.partition(",") for line in text.splitlines()[1:])
    ).encode(),
    "columns moved": lambda text: "\n".join(
        ",".join(line.split(",")[::-1]) for line in text.splitlines()[1:]
    ).encode(),
}
FAULTS = {
    "a sign of 2": (",12,-1,", ",12,2,"),
    "a sign that is no whole number": (",12,-1,", ",12,-1.5,"),
    "a sign of nan": (",12,-1,", ",12,nan,"),
    "a negative gain": (",0.75,", ",-0.75,"),
    "an infinite azimuth": ("174.5", "inf"),
    "a delay in ms": ("0.125", "125"),
    "a word": ("0.125", "late"),
    "an empty cell": ("0.125", ""),
    "a missing column": ("sv_gain", "other"),
    "a later version": ("version 1", "version 2"),
    "a station for a sensor": ("XX.A..HH", "XX.A"),
}


@pytest.fixture
def path(tmp_path):
    wl.StationCalibration(SENSORS).write(tmp_path / "calibration.csv")
    return tmp_path / "calibration.csv"


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_table_reads_as_a_spreadsheet_saves_it(path, form):
    path.write_bytes(SAVED_AS[form](path.read_text()))
    assert dict(wl.StationCalibration.read(path)) == SENSORS


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_value_is_refused(path, fault):
    old, new = FAULTS[fault]
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(wl.InputError):
        wl.StationCalibration.read(path)


def test_a_sensor_given_twice_is_refused(path):
    path.write_text(path.read_text() + path.read_text().splitlines()[-1])
    with pytest.raises(wl.InputError):
        wl.StationCalibration.read(path)


def test_a_correction_turns_the_channels_back():
    """The channel called north points east, so that the one called east points south."""
    turned = SensorCalibration(vertical_sign=-1, handedness=1, azimuth_deg=90)
    assert turned.correction() @ [1, 2, 3] == pytest.approx([-1, -3, 2])
    swapped = SensorCalibration(handedness=-1, azimuth_deg=90)
    assert swapped.correction() @ [1, 2, 3] == pytest.approx([1, 3, 2])
    assert np.array_equal(SensorCalibration().correction(), np.eye(3))
