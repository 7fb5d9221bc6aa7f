"""Each event's first arrivals under one model, as results that a run folder keeps."""

from collections.abc import Sequence

import numpy as np
from obspy import UTCDateTime

from ..archive.records import Records
from ..execution.store import Result
from ..hypocentre.stream_to_event import locate_event
from ..locator import WaveformLocator, setup_of
from ..magnitude.sizing import Scale, size_event
from ..models.doubts import Key
from ..network.frames import LocalFrame
from ..network.receivers import Place, in_frame
from .unknowns import Onsets

_FEWEST_ONSETS = 5  # one more than an event's own unknowns


def measure(
    locator: WaveformLocator,
    name: str,
    records: Records,
    time: UTCDateTime | None,
    tolerance_s: float | None,
    scale: Scale | None,
) -> Result:
    """Locate an event. Give each station's sharpest first arrivals, and its ML if wanted."""
    setup, stream = setup_of(locator), records.stream()
    outcome = locate_event(setup, stream, time=time, tolerance_s=tolerance_s)
    event, paths, solution = outcome.event, outcome.cut.paths, outcome.solution
    origin, fit, onsets = event.origins[0], solution.fit, {}
    for row in sorted(np.flatnonzero(solution.sure), key=lambda row: fit.weights[row]):
        receiver = (path := list(paths)[row]).receiver
        key = *receiver.codes[:2], path.phase
        onsets[key] = [*key, *receiver.place, fit.shifts_s[row], fit.pick_errors_s[row]]
    result: Result = {
        "status": origin.evaluation_status,
        "place": [origin.latitude, origin.longitude, origin.depth / 1e3],
        "onsets": sorted(onsets.values()),
    }
    if scale and setup.stations and not solution.rejections:
        size = size_event(event, stream, setup.stations, scale, setup.settings.exclude)
        clear = [each for each in size.readings if not each[0].peak.bound]
        result["ml"] = [[".".join(each.receiver.codes[:2]), value] for each, value in clear]
    return result


def teaches(result: Result) -> bool:
    """Say whether an event was accepted, with onsets to spare."""
    return result["status"] == "preliminary" and len(result["onsets"]) >= _FEWEST_ONSETS


def residuals_s(result: Result) -> dict[Key, float]:
    """Give an event's residuals, by station and phase."""
    return {(row[0], row[1], row[2]): row[6] for row in result["onsets"]}


def places_of(results: Sequence[Result]) -> dict[Key, Place]:
    """Give the place of each station that has an onset."""
    return {(*row[:3],): (*row[3:6],) for result in results for row in result["onsets"]}


def as_onsets(results: Sequence[Result], keys: list[Key], frame: LocalFrame) -> Onsets:
    """Give the onsets of some events as arrays."""
    rows = [row for each in results for row in each["onsets"]]
    numbers = {k: n for n, k in enumerate(keys)}
    return Onsets(
        np.repeat(np.arange(len(results)), [len(each["onsets"]) for each in results]),
        np.array([numbers[*row[:3]] for row in rows]),
        np.array([row[2] == "S" for row in rows]),
        in_frame(frame, [(*row[3:6],) for row in rows]),
        *np.array([row[6:] for row in rows]).T.copy(),
    )


def most_instructive(results: Sequence[Result], frame: LocalFrame, count: int) -> list[int]:
    """Choose events one by one: each has the most spare onsets times distance from those before."""
    places_km = in_frame(frame, [(*each["place"],) for each in results])
    spare = np.array([len(each["onsets"]) - _FEWEST_ONSETS + 1.0 for each in results])
    apart_km, chosen = np.full(len(results), 1e6), []
    for _ in range(min(count, len(results))):
        chosen.append(best := int(np.argmax(spare * (apart_km + 1e-6))))
        apart_km = np.minimum(apart_km, np.linalg.norm(places_km - places_km[best], axis=1))
        spare[best] = -1
    return sorted(chosen)
