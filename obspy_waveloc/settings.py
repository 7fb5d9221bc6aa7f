"""The choices that a user may take from the locator."""

import difflib
import json
import math
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal

from .arguments import checked
from .errors import InputError
from .io.files import PathName, read_text

FORMAT_VERSION = 1


def _number(low: float, high: float = math.inf, kind: type = float) -> Callable[[Any], Any]:
    def convert(value: Any) -> Any:
        typed = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
        if not (typed and low <= value <= high and math.isfinite(value)):
            span = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
            raise ValueError(f"a {'whole ' * (kind is int)}number {span}")
        return kind(value)

    return convert


def _pair(low: float, high: float = math.inf, wraps: bool = False) -> Callable[[Any], Any]:
    def convert(value: Any) -> tuple[float, ...]:
        if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
            raise ValueError("two numbers")
        first, last = map(_number(low, high), value)
        if first == last or (first > last and not wraps):
            raise ValueError("two different numbers, the lower first")
        return first, last

    return convert


def _one_of(*choices: str) -> Callable[[Any], Any]:
    def convert(value: Any) -> str:
        if value not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return value

    return convert


def _switch(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError("true or false")
    return bool(value)


def _patterns(value: Any) -> tuple[str, ...]:
    patterns = [value] if isinstance(value, str) else value
    if not (isinstance(patterns, list | tuple | set) and all(isinstance(p, str) for p in patterns)):
        raise ValueError("a list of station codes or channel ids")
    return tuple(sorted(patterns))


def _setting(default: Any, convert: Callable[[Any], Any], meaning: str, **flag: Any) -> Any:
    """Declare a setting. `meaning` and `flag` describe it to the command line."""
    flag = (
        ({} if "action" in flag else {"type": float, "metavar": "VALUE"}) | flag | {"help": meaning}
    )
    return field(default=default, metadata={"convert": convert, "flag": flag})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Choices to take from the locator. What is left as None, it derives.

    Parameters
    ----------
    band_hz : (float, float), optional
        The band in which onsets are sought. By default each channel gets its own.
    onset_window_s : float, optional
        The length over which an onset's energy is measured.
    measure : {"auto", "onsets", "waveforms"}
        How shifts are measured. ``"auto"`` correlates if the records resemble the synthetics.
    phases : {"PS", "P", "S"}
        The phases to use.
    exclude : sequence of str
        What to leave out: ``"STA"``, ``"NET.STA"`` or ``"NET.STA.LOC.CHA"``, with wildcards.
    latitude, longitude : (float, float), optional
        Where to search, in degrees: south to north, and west to east.
    depth_km : (float, float), optional
        The depths to search, below sea level.
    fixed_depth_km : float, optional
        Hold the depth at this value.
    model_error : float
        How wrong the model's speeds may be, as a share. It enters the fit and the errors.
    subset_size : int
        ``"time-shift"`` only: how many receivers each step uses, 5 to 7.
    tolerance_km : float
        The paper's methods stop at a step shorter than this.
    threshold_km : float
        They diverge at a step longer than this.
    max_steps : int
        They diverge after this many steps.
    restarts : int
        How many other starts, spread over the volume, they then try.
    literal : bool
        Run them to the letter: on true amplitudes, and with no safeguard.

    Examples
    --------
    >>> print(Settings(band_hz=(2, 15), exclude=["XX.BAD"]).toml())
    version = 1
    band_hz = [2.0, 15.0]
    exclude = ["XX.BAD"]
    """

    band_hz: tuple[float, float] | None = _setting(
        None, _pair(1e-3), "band to use (default: by the noise)", nargs=2, metavar=("LOW", "HIGH")
    )
    onset_window_s: float | None = _setting(None, _number(1e-5, 100), "length of the onset window")
    measure: Literal["auto", "onsets", "waveforms"] = _setting(
        "auto", _one_of("auto", "onsets", "waveforms"), "auto, onsets or waveforms", type=str
    )
    phases: Literal["PS", "P", "S"] = _setting(
        "PS", _one_of("PS", "P", "S"), "PS, P or S", type=str
    )
    exclude: Sequence[str] = _setting(
        (), _patterns, "stations or channels to leave out", type=str, nargs="+", metavar="ID"
    )
    latitude: tuple[float, float] | None = _setting(
        None, _pair(-90, 90), "latitudes to search", nargs=2, metavar=("SOUTH", "NORTH")
    )
    longitude: tuple[float, float] | None = _setting(
        None, _pair(-360, 360, True), "longitudes to search", nargs=2, metavar=("WEST", "EAST")
    )
    depth_km: tuple[float, float] | None = _setting(
        None, _pair(-10, 800), "depths to search", nargs=2, metavar=("TOP", "BOTTOM")
    )
    fixed_depth_km: float | None = _setting(None, _number(-10, 800), "hold the depth here")
    model_error: float = _setting(0.02, _number(1e-4, 0.2), "share by which speeds may be wrong")
    subset_size: int = _setting(6, _number(5, 7, int), "time-shift: receivers a step", type=int)
    tolerance_km: float = _setting(0.01, _number(1e-9), "paper's methods: step that stops them")
    threshold_km: float = _setting(100.0, _number(1e-9), "paper's methods: step that diverges")
    max_steps: int = _setting(30, _number(1, 1e4, int), "paper's methods: most steps", type=int)
    restarts: int = _setting(0, _number(0, 1e4, int), "paper's methods: other starts", type=int)
    literal: bool = _setting(
        False, _switch, "paper's methods: to the letter", action="store_const", const=True
    )

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if value is not None or each.default is not None:
                try:
                    object.__setattr__(self, each.name, each.metadata["convert"](value))
                except ValueError as wanted:
                    raise InputError(
                        f"The setting {each.name} is {value!r}. Give {wanted}."
                    ) from None
        if self.fixed_depth_km is not None and self.depth_km is not None:
            raise InputError("Both fixed_depth_km and depth_km are set. Give one of them.")

    @classmethod
    @checked
    def read(cls, path: PathName) -> "Settings":
        """Read settings from a TOML file of ``name = value`` lines.

        Parameters
        ----------
        path : str or path-like

        Returns
        -------
        Settings
        """
        try:
            values = tomllib.loads(read_text(Path(path)))
        except tomllib.TOMLDecodeError as error:
            raise InputError(
                f'{path} is not TOML: {error}. Write lines like phases = "P".'
            ) from error
        if values.pop("version", FORMAT_VERSION) != FORMAT_VERSION:
            raise InputError(f"{path} is not of version {FORMAT_VERSION}. Update obspy-waveloc.")
        known = [each.name for each in fields(cls)]
        for name in values.keys() - known:
            nearest = difflib.get_close_matches(name, known, n=1, cutoff=0)[0]
            raise InputError(f"{path}: there is no setting {name!r}. Did you mean {nearest}?")
        return cls(**values)

    def toml(self) -> str:
        """Give the settings that differ from the defaults, as :meth:`read` takes them.

        Returns
        -------
        str
        """
        values = {"version": FORMAT_VERSION, **changed(self)}.items()
        return "\n".join(f"{name} = {json.dumps(v, ensure_ascii=False)}" for name, v in values)


def changed(settings: Settings) -> Mapping[str, Any]:
    """Give the settings that differ from the defaults."""
    values = {each: getattr(settings, each.name) for each in fields(settings)}
    return {each.name: value for each, value in values.items() if value != each.default}
