"""One pair of events: its records, fetched once, and one located from the other."""

import math
from collections import Counter
from functools import partial

import numpy as np
from obspy.core.event import Event, Origin

from ..archive.account import Account
from ..archive.records import Records
from ..archive.sources import Source
from ..errors import LocationError
from ..execution.runner import Prepared, Task
from ..execution.store import Result
from ..hypocentre.stream_to_event import Setup
from ..network.frames import LocalFrame, marginal_errors_km, unproject
from .chance import ln_chance_per_s
from .cutting import Given, Recorded
from .passband import Passband
from .scene import Scene, segment_for
from .shifts import MOST_MOVEOUT, Alignment, Correlations, fit_offset, model_covariance

_RADIUS = 2.5  # in periods of moveout: about three P wavelengths
# The chance of noise, and of an unlike event, at which a pair is no link. Both are low, since a
# chain of weak links draws a cluster together. Set on bardarbunga-dike, against its reference.
_FALSE_LINKS, _DOUBT = 1e-6, 0.1
# A correlation that needs no rank, which short records cannot give: twice an unlike one.
_PLAIN = 0.5


def pair_tasks(
    sources: list[Source],
    events: list[Event],
    origins: list[Origin],
    pairs: np.ndarray,
    account: Account,
) -> list[Task]:
    """Give a task for each pair. An event's records are kept from its first pair to its last."""
    uses = Counter(pairs.ravel().tolist())
    kept = dict[int, Records | Exception]()

    def records_of(number: int) -> Records | Exception:
        if number not in kept:
            try:
                kept[number] = records = sources[number].fetch().opened()
                account.add(records.reading())
            except Exception as error:
                kept[number] = error
        uses[number] -= 1
        return kept[number] if uses[number] else kept.pop(number)

    def prepare(master: int, other: int) -> Prepared:
        first, second = records_of(master), records_of(other)
        if isinstance(first, Exception):
            raise first
        if isinstance(second, Exception):
            raise second
        given = [Given.of(events[n], origins[n]) for n in (master, other)]
        error_km = float(np.linalg.norm(marginal_errors_km(origins[master])))
        rest = *given, error_km, sources[other].tolerance_s
        identity = first.digest(), second.digest(), rest
        return Prepared((first, second, *rest), identity, first.shortfall() or second.shortfall())

    return [
        (f"{sources[a].name} to {sources[b].name}", partial(prepare, a, b))
        for a, b in pairs.tolist()
    ]


def link_pair(
    setup: Setup,
    master_records: Records,
    other_records: Records,
    master: Given,
    other: Given,
    error_km: float,
    tolerance_s: float,
) -> Result:
    """Locate one event from another, as a template. `error_km` is the master's own."""
    first = Recorded.of(setup, master_records.stream(), master)
    second = Recorded.of(setup, other_records.stream(), other, tolerance_s, whole=True)
    template = first.template(band := Passband.of(first.samples() + second.samples()))
    size, hop = segment_for([template], band, MOST_MOVEOUT * _RADIUS)
    start_s = min(min(each.start_s for each in second.records), -hop * band.delta_s / 4)
    at = math.ceil(-start_s / band.delta_s)
    records = [each.counted_from(-at * band.delta_s) for each in second.records]
    count = math.ceil(max(each.end_s for each in records) / band.delta_s)
    slack = tolerance_s / band.delta_s / band.period + _RADIUS
    scene = Scene(band, records, count, size, hop)
    if not (found := Correlations.of(scene, template, at, slack + MOST_MOVEOUT * _RADIUS)):
        raise LocationError("Fewer than three sites recorded both events.")
    alignment = Alignment.of(found, _RADIUS, slack)
    ln_chance = ln_chance_per_s(alignment) + math.log(2 * slack * band.period * band.delta_s)
    offset = fit_offset(alignment)
    if (
        ln_chance > math.log(_FALSE_LINKS) and offset.correlation < _PLAIN
    ) or alignment.unlike > _DOUBT:
        raise LocationError(
            "It does not resemble its neighbour; it may be too far away, too small, or of another "
            "mechanism."
        )
    if not offset.apart:
        raise LocationError("It resembles its neighbour on too few arrivals to be located from it.")
    x_km, y_km, down_km, later_s = offset.move.tolist()
    place = unproject(LocalFrame(*master.place[:2]), x_km, y_km)
    covariance = offset.covariance + model_covariance(offset.move, error_km / template.nearness_km)
    kernels = template.kernels(offset.move[:3])
    weights = offset.weights / offset.weights.max()
    return {
        "status": "preliminary",
        "reason": "",
        "place": [*place, 1e3 * (master.place[2] + down_km), later_s],
        "covariance": covariance.tolist(),
        "kernels": [[*key, *row] for key, row in zip(template.keys, kernels.tolist(), strict=True)],
        # The master's travel time less the other's, each counted from its catalogue time.
        "times": [
            [*key[:2], -offset.shifts_s[n], weights[n], key[2]]
            for n, key in enumerate(template.keys)
            if weights[n]
        ],
    }
