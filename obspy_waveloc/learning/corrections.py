"""Each station's correction of ML."""

from collections.abc import Iterable, Sequence

import numpy as np

# The scatter of one station's ML, and the spread of stations' corrections: usual values.
_SCATTER, _SPREAD = 0.2, 0.25
_FEWEST_EVENTS, _REWEIGHTINGS = 3, 5


def ml_corrections(events: Iterable[Sequence[tuple[str, float]]]) -> dict[str, float]:
    """Fit ``ML of a station = ML of the event - correction`` to each event's stations and values.

    The fit is by Huber's weights. A prior draws the corrections toward zero, and so keeps their
    mean there. A station needs three events.
    """
    tables = [
        {code: np.mean([v for c, v in each if c == code]) for code, _ in each} for each in events
    ]
    tables = [each for each in tables if len(each) > 1]
    codes = sorted({code for each in tables for code in each})
    values = np.array([[each.get(code, np.nan) for code in codes] for each in tables])
    if not codes:
        return {}
    seen = np.isfinite(values)
    values = np.nan_to_num(values)
    weights = 1.0 * seen
    for _ in range(_REWEIGHTINGS):
        shares = weights / weights.sum(axis=1, keepdims=True)
        normal = np.diag(weights.sum(axis=0) + (_SCATTER / _SPREAD) ** 2) - weights.T @ shares
        offsets = values - (shares * values).sum(axis=1, keepdims=True)
        corrections = -np.linalg.solve(normal, (weights * offsets).sum(axis=0))
        misses = offsets + corrections - (shares @ corrections)[:, None]
        weights = seen * _SCATTER / np.maximum(np.abs(misses), _SCATTER)
    enough = seen.sum(axis=0) >= _FEWEST_EVENTS
    return {code: round(float(corrections[n]), 2) for n, code in enumerate(codes) if enough[n]}
