"""Changes of speed from side to side, which no 1-D model holds, as a sum of plane waves."""

import numpy as np

SIDEWAYS = 0.02  # their usual size, as a share of the speed: the default `Settings.model_error`
# The waves' number, and their least and greatest wavenumbers in radians to the aperture. Shorter
# ones average out along a path. Set on seeds 0 and 1 of the random networks.
_WAVES, _WAVENUMBERS = 40, (1.5, 18.0)
_GOLDEN = (5**0.5 - 1) / 2


def wavenumbers(aperture_km: float) -> np.ndarray:
    """Give wave vectors (1/km) that are spread evenly in direction, and in the log of length."""
    numbers = np.arange(_WAVES)
    turns, tilts = np.pi * _GOLDEN * numbers, 2 * (numbers * 2**0.5 % 1) - 1
    lengths = np.geomspace(*_WAVENUMBERS, _WAVES) / aperture_km
    return lengths[:, None] * np.column_stack([np.cos(turns), np.sin(turns), tilts])


def along_paths(waves: np.ndarray, sources_km: np.ndarray, stations_km: np.ndarray) -> np.ndarray:
    """Give the mean of each wave's cosine and sine along straight paths, for a field of unit size.

    For a path with the middle m and the span d, that of n waves is

        exp(i k·m) · sin(k·d / 2) / (k·d / 2) / √n
    """
    phases = (sources_km + stations_km) @ waves.T / 2
    spans = (stations_km - sources_km) @ waves.T
    sizes = np.sinc(spans / (2 * np.pi)) / np.sqrt(len(waves))
    return np.hstack([sizes * np.cos(phases), sizes * np.sin(phases)])
