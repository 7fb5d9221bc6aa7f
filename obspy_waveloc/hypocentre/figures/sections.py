"""Which records of an event to show, and how much of them."""

import base64
from typing import Any

import numpy as np

from ..paths import Paths
from ..solution import Solution

_NEAREST_SHARE = 2 / 3  # of the rows shown; the others are spread over the rest of the network
_MARGIN_SHARE, _MOST_SAMPLES = 0.4, 250  # each side: of a typical travel time; so an onset shows
STORED_ROWS, _STORED_SAMPLES = 12, 160  # for each phase in the report: 5 kB an event


def shown_rows(paths: Paths, solution: Solution, phase: str, most: int) -> list[int]:
    """Give the paths of a phase to draw, by distance, favouring the nearest."""
    recorded = np.array([bool(path.records) for path in paths]) & ~paths.borrowed
    order = np.argsort(distances_km(paths, solution), kind="stable")
    rows = order[(recorded & (paths.phases == phase))[order]]
    nearest = round(_NEAREST_SHARE * most)
    if rows.size <= most:
        return rows.tolist()
    spread = np.linspace(nearest, rows.size - 1, most - nearest).astype(int)
    return rows[[*range(nearest), *spread]].tolist()


def distances_km(paths: Paths, solution: Solution) -> np.ndarray:
    """Give each path's epicentral distance."""
    return np.hypot(*(paths.stations_km - solution.fit.source[:3])[:, :2].T)


def margin_s(paths: Paths, solution: Solution) -> float:
    """Give how much to show each side of an arrival."""
    if solution.measure == "waveforms":
        return max(_MARGIN_SHARE * paths.scale_s, paths.library.window_s[1])
    delta_s = np.median([record.delta_s for record in solution.records] or np.inf)
    widest_s = np.abs(solution.fit.shifts_s[solution.fit.used]).max()
    return float(max(min(_MARGIN_SHARE * paths.scale_s, _MOST_SAMPLES * delta_s), 1.2 * widest_s))


def stored_wiggles(paths: Paths, solution: Solution) -> dict[str, Any]:
    """Give the records around the predicted arrivals, small enough to keep for every event.

    A row holds the phase, a label, the measured shift in s if it was used, and bytes in base64.
    """
    fit, half_s, rows = solution.fit, margin_s(paths, solution), []
    records = {record.receiver: record for record in solution.records}
    all_paths = list(paths)
    ranges_km = distances_km(paths, solution)
    for phase in "PS":
        for row in shown_rows(paths, solution, phase, STORED_ROWS):
            record = records[all_paths[row].records[0].receiver]
            codes = record.receiver.codes
            lags_s = record.times_s() - fit.arrivals_s[row]
            shift_s = round(float(fit.shifts_s[row]), 5) if fit.used[row] else None
            label = f"{codes[1]} {codes[3]} {ranges_km[row]:.3g} km"
            rows.append([phase, label, shift_s, wiggle(lags_s, record.samples, half_s)])
    return {"half_s": round(half_s, 5), "rows": rows}


def wiggle(lags_s: np.ndarray, samples: np.ndarray, half_s: float) -> str:
    """Give a record around the lag 0, as bytes in base64."""
    # Each pair of samples is the least and the greatest of its span, so nothing aliases.
    fine_s = np.linspace(-half_s, half_s, 4 * _STORED_SAMPLES)
    fine = np.interp(fine_s, lags_s, samples, 0, 0).reshape(-1, 8)
    ends = np.sort([fine.argmin(axis=1), fine.argmax(axis=1)], axis=0).T
    kept = np.take_along_axis(fine, ends, axis=1).ravel()
    counts = np.rint(127 + 127 * kept / (np.abs(kept).max() or 1)).astype(np.uint8)
    return base64.b64encode(counts.tobytes()).decode()
