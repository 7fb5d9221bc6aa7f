"""What a channel measures, and along which direction: all that its name, dip and azimuth say."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

# SEED instrument codes for calibration, pressure, test points, humidity, temperature, mass
# position, currents or logs, voltage, rain and wind.
_OTHER_INSTRUMENTS = "CDEIKMOQRW"
_HYDROPHONES = "DH", "DG"  # instrument and orientation: a hydrophone, and a deep-sea gauge
_SPELLED = re.compile(r"(U-?D|N-?S|E-?W)(\d?)")  # K-NET and KiK-net; the digit is the sensor
STEEP_DEG = 45.0  # the dip beyond which P is sought on a channel
_UPRIGHT_DEG = 75.0  # and beyond which rotating would gain under 4 % of its amplitude
_GALPERIN_DIP_DEG = -35.26  # of a symmetric sensor's three axes


class Axis(NamedTuple):
    """What the inventory says of one channel. Angles are in degrees, and dip counts down."""

    azimuth: float | None = None
    dip: float | None = None
    gain: float | None = None


@lru_cache(maxsize=1024)
def split_channel(code: str) -> tuple[str, str]:
    """Give what a channel's code shares with the rest of its sensor, and its component."""
    if found := _SPELLED.fullmatch(code.upper()):
        return found[2], found[1][0].replace("U", "Z")
    return code[:-1], code[-1:].upper()


def is_hydrophone(code: str) -> bool:
    """Say whether a channel is the pressure in water, which shows P and no S."""
    return len(code) == 3 and code[1:] in _HYDROPHONES


def is_seismic(code: str) -> bool:
    """Say whether a channel may be ground motion, or a hydrophone."""
    other = len(code) == 3 and code[1] in _OTHER_INSTRUMENTS
    return not other or is_hydrophone(code) or _SPELLED.fullmatch(code.upper()) is not None


def shows_p(code: str, sensor: Mapping[str, Axis]) -> tuple[bool, str | None]:
    """Say whether P is sought on a channel, and describe any contradiction behind that.

    `sensor` holds the axes of all of its sensor's channels, by component.
    """
    component = split_channel(code)[1]
    if is_hydrophone(code):
        return True, None
    if component in ("L", "Q", "T") and "L" in sensor:  # already turned to the ray
        return component == "L", None
    named = _named_vertical(component, sensor)
    dip = sensor[component].dip
    if dip is None:
        return bool(named), None
    steep = abs(dip) > STEEP_DEG
    if named in (None, steep):
        return steep, None
    # Dips that were never filled in, or that count from the vertical, do not give one vertical.
    dips = [each.dip for each in sensor.values() if each.dip is not None]
    coherent = len(dips) > 1 and sum(abs(each) > STEEP_DEG for each in dips) == 1
    if coherent or abs(dip) not in (0, 90):
        if component in ("1", "2", "3", "U", "V"):  # such a name is only a habit
            return steep, None
        return steep, f"was taken for {_word(steep)} by its dip of {dip:g}, against its name"
    return bool(named), f"has a dip of {dip:g}, but was taken for {_word(named)} by its name"


def _word(vertical: bool | None) -> str:
    return "vertical" if vertical else "horizontal"


def _named_vertical(component: str, sensor: Collection[str]) -> bool | None:
    """Say what a component's name suggests, if anything."""
    if component == "3":  # vertical in 1/2/3, horizontal in Z/2/3
        return "Z" not in sensor
    if component in ("U", "V"):  # up or vertical, unless they are two axes of U/V/W
        return None if {"U", "V"} <= set(sensor) else True
    if component in ("Z", "", "N", "E", "R", "T"):
        return component in ("Z", "")
    return None


def along(azimuth_deg: float, dip_deg: float) -> np.ndarray:
    """Give a direction's unit vector, in up, north and east."""
    azimuth, dip = np.radians([azimuth_deg, dip_deg])
    return np.array([-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)])


def rotation(sensor: Mapping[str, Axis]) -> np.ndarray | None:
    """Give the matrix from three oblique channels to up, north and east, if that would help."""
    # With u a channel's unit vector and g its gain, it is the inverse of the matrix of rows g u. U,
    # V and W with no directions are taken for a symmetric sensor, whose vertical is their sum.
    axes = list(sensor.values())
    if len(axes) != 3 or "L" in sensor:
        return None
    if set(sensor) == set("UVW") and not any(each.dip for each in axes):
        axes = [Axis(120.0 * n, _GALPERIN_DIP_DEG, each.gain) for n, each in enumerate(axes)]
    angles = np.array([each[:2] for each in axes], float)
    if np.isnan(angles).any() or not 0 < np.abs(angles[:, 1]).max() < _UPRIGHT_DEG:
        return None
    units = np.array([along(*each) for each in angles])
    if abs(np.linalg.det(units)) < 0.5:  # far from right angles, so the metadata are wrong
        return None
    gains = np.array([each.gain or np.nan for each in axes])
    gains = np.ones(3) if np.isnan(gains).any() else gains / np.abs(gains).max()
    return np.linalg.inv(units * gains[:, None])
