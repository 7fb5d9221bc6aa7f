"""An alternative to an event: one plane wave. It comes from afar, or is a pulse on all channels."""

from collections import defaultdict

import numpy as np

from ...signal.constants import CHANCE
from ...signal.records import Record
from ..bounded_step import EPICENTRE, PLACE, TIME
from ..paths import Paths
from .association import Hypothesis
from .constants import COHERENT, S_OVER_P, SWEEPS, TELESEISMIC_S_KM
from .priors import window_s
from .shifts import fit_linear
from .wavefronts import Wavefronts


def odds_against_plane_wave(event: Hypothesis, records: list[Record]) -> float:
    """Give the log odds of an event against the best plane wave; if above 0, a lower bound."""
    # The wave is scored as an event is, on the paths of one phase. An event's S may be a second
    # front of the same wave, unless it shakes the horizontals as shear does.
    paths = event.onsets.paths
    is_s = paths.phases == "S"
    choices = [each for each in (~is_s, is_s) if (event.fronts.seen & each).any()]
    if len(choices) == 2 and not _is_shear(paths, event.fronts, records):
        choices.append(np.ones(len(paths), bool))
    return event.peaks.score - max((_score(event, rows) for rows in choices), default=-np.inf)


def _score(event: Hypothesis, rows: np.ndarray) -> float:
    """Give the log odds of a plane wave on some paths, against unrelated arrivals.

        t = t₀ + p · (x, y) + [second front] · Δ

    Its time t₀ is free in the window. Its slowness p has a Gaussian prior as wide as that phase's
    own at the source, or as a teleseism's if it has two fronts. A second front is as probable as
    any later wavefront.
    """
    onsets, fronts = event.onsets, event.fronts
    paths, source = onsets.paths, event.peaks.source
    seen, is_s = rows & fronts.seen, paths.phases == "S"
    second = is_s * (rows.all() and is_s.any() and not is_s.all())
    places_km = paths.stations_km[:, EPICENTRE] - paths.stations_km[seen, EPICENTRE].mean(axis=0)
    design = np.column_stack([places_km, second, np.ones(len(paths))])
    _, (kernels,) = paths.time_kernels(source[None, PLACE])
    slowness_s_km = np.linalg.norm(kernels[seen, PLACE], axis=1).min()
    widths = np.full(4, paths.scale_s)
    widths[EPICENTRE] = (TELESEISMIC_S_KM if second.any() else slowness_s_km) / 2**0.5

    # Two starts: the plane through the event's onsets, and a pulse at their median time.
    middle_s = np.median(fronts.times_s[seen])
    scatter_s = onsets.error.scatter * paths.scale_s
    damped = np.vstack([design[seen], np.diag(scatter_s / widths)])
    plane = np.linalg.lstsq(damped, np.append(fronts.times_s[seen] - middle_s, np.zeros(4)))[0]
    starts = np.array([plane, np.zeros(4)])
    delays_s = starts @ design.T
    lead_s = max(fronts.travel_s[seen].mean(), scatter_s - delays_s.min())
    is_its_own = onsets.pool.times_s == fronts.times_s[onsets.owners]
    own = onsets.thinned(rows[onsets.owners] & (is_its_own | ~second[onsets.owners]))
    trials = own.start(np.tile(np.append(source[PLACE], middle_s - lead_s), (2, 1)))
    linear = (
        lead_s + delays_s,
        np.array([design] * 2),
        -starts * [1, 1, 0, 0],
        np.array([widths] * 2),
    )

    to_odds = np.log(np.sqrt(2 * np.pi) * widths[TIME] / window_s(paths, event.peaks.bounds))
    to_odds += np.log(COHERENT) * second.any() - own.by_chance(event.peaks.reading).sum()
    # A wave that fits badly never settles, and its score then swings far too high.
    scores = np.full(2, np.inf)
    for sweeps in 2 * SWEEPS, *[1] * 2 * SWEEPS:
        fit_linear(own, trials, np.arange(2), *linear, sweeps)
        scores = np.minimum(scores, trials.scores + to_odds)
        if scores.max() < event.peaks.score:  # it can only fall
            break
    return scores.max()


def _is_shear(paths: Paths, fronts: Wavefronts, records: list[Record]) -> bool:
    """Say whether, beyond chance, the energy at S typically grows most on the horizontals."""
    components, gains = defaultdict(list), []
    for record in records:
        components[record.receiver.sensor].append(record)
    for path, travel_s, at_s, error_s, _ in zip(paths, *fronts, strict=True):
        if path.phase != "S" or path.borrowed or np.isnan(error_s):
            continue
        length_s = float(travel_s - travel_s / S_OVER_P) / 3  # a third of S - P
        growths = {True: [1.0], False: [1.0]}
        for record in components[path.receiver.sensor]:
            before = record.samples[record.span(at_s - length_s, at_s)]
            after = record.samples[record.span(at_s, at_s + length_s)]
            growth = (float(after @ after) + 1e-30) / (float(before @ before) + 1e-30)
            growths[record.receiver.vertical].append(growth)
        gains.append(np.inf if path.pick else max(growths[False]) / max(growths[True]))
    return len(gains) > 1 and bool(np.median(gains) >= CHANCE)
