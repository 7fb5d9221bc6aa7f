"""A rival to an event: one plane wave. It comes from afar, or is a pulse on every channel."""

import numpy as np

from ...signal.records import Record
from ..paths import Paths
from .account import Entry
from .claims import Claim
from .shifts import Mixture

# Round numbers, chosen by reasoning and tried on the planted day of tests/benchmarks/scan.py.
_SHEAR = 3.0  # how much more the energy grows on the horizontals than on the vertical at true S
_WINDOW = 0.15  # of S's travel time, each side of it: under half of S - P
_STEEP_S_KM = 0.07  # the slowness of a P wave that has come through the lower mantle
_SWEEPS = 6  # of its fit, which is linear; as many more follow, to see that it has settled


def lead_over_plane_wave(entry: Entry, window_s: float, records: list[Record]) -> float:
    """Give the log odds of an event against the best plane wave.

    The wave is scored as an event is, on the paths of one phase. Its time is free in the window,
    and its slowness has a Gaussian prior as wide as that phase's own at the source. An event's S
    may be a second front of the same wave, unless it shakes the horizontals as shear does.
    """
    claim, mixture, peaks, paths = entry.claim, entry.mixture, entry.peaks, entry.mixture.paths
    seen, is_s = ~np.isnan(claim.errors_s), paths.phases == "S"
    source = peaks.trials.sources[peaks.best]
    fronts = [each for each in (~is_s, is_s) if (seen & each).any()]
    if len(fronts) == 2 and not _is_shear(paths, claim, records):
        fronts.append(np.ones(len(paths), bool))
    worths = [_plane_wave(mixture, source, claim, each, window_s) for each in fronts]
    return peaks.score - max(worths, default=-np.inf)


def _plane_wave(
    mixture: Mixture, source: np.ndarray, claim: Claim, rows: np.ndarray, window_s: float
) -> float:
    """Give the worth of an account that holds one plane wave, seen on some paths."""
    paths, seen = mixture.paths, rows & ~np.isnan(claim.errors_s)
    is_s = paths.phases == "S"
    places_km = paths.stations_km[:, :2] - paths.stations_km[seen, :2].mean(axis=0)
    second = is_s * (rows.all() and is_s.any() and not is_s.all())
    design = np.column_stack([places_km, second, np.ones(len(paths))])
    slowness_s_km = np.linalg.norm(
        paths.time_kernels(source[None, :3])[1][0, seen, :3], axis=1
    ).min()
    widths = np.array(
        [(_STEEP_S_KM if second.any() else slowness_s_km) / 2**0.5] * 2 + [paths.scale_s] * 2
    )
    # Two starts: the plane through the event's onsets, and a pulse at their median time.
    middle_s, scatter_s = np.median(claim.times_s[seen]), mixture.error.scatter * paths.scale_s
    damped = np.vstack([design[seen], np.diag(scatter_s / widths)])
    plane = np.linalg.lstsq(damped, np.append(claim.times_s[seen] - middle_s, np.zeros(4)))[0]
    starts = np.array([plane, np.zeros(4)])
    delays_s = starts @ design.T
    lead_s = max(claim.travel_s[seen].mean(), scatter_s - delays_s.min())
    kept = rows[mixture.owners]
    if second.any():
        kept &= ~is_s[mixture.owners] | (mixture.pool.times_s[:-1] == claim.times_s[mixture.owners])
    own = mixture.thinned(kept)
    trials = own.start(np.tile(np.append(source[:3], middle_s - lead_s), (2, 1)))
    offsets = -starts * [1, 1, 0, 0]
    linear = lead_s + delays_s, np.array([design] * 2), offsets, np.array([widths] * 2)
    # A wave that fits badly never settles, and its score then swings far too high.
    scores = np.full(2, np.inf)
    for sweeps in _SWEEPS, *[1] * _SWEEPS:
        own.fit(trials, *linear, sweeps)
        scores = np.minimum(scores, trials.scores)
    prior = np.log(np.sqrt(2 * np.pi) * widths[3] / window_s)
    return scores.max() + prior - own.by_chance(source).sum()


def _is_shear(paths: Paths, claim: Claim, records: list[Record]) -> bool:
    """Say whether the energy at S typically grows more on the horizontals than on the vertical."""
    gains = []
    for path, travel_s, at_s, error_s, _ in zip(paths, *claim, strict=True):
        if path.phase != "S" or path.borrowed or np.isnan(error_s):
            continue
        window_s, growths = _WINDOW * travel_s, {True: [1.0], False: [1.0]}
        for record in records:
            if record.receiver.sensor == path.receiver.sensor:
                before, after = (
                    np.sum(record.samples[record.span(first_s, first_s + window_s)] ** 2) + 1e-30
                    for first_s in (at_s - window_s, at_s)
                )
                growths[record.receiver.vertical].append(after / before)
        gains.append(np.inf if path.pick else max(growths[False]) / max(growths[True]))
    return len(gains) > 1 and bool(np.median(gains) >= _SHEAR)
