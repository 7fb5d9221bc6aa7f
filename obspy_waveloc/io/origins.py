"""Reading back what an Event holds."""

import re
from typing import NamedTuple

from obspy.core.event import Arrival, Event, FocalMechanism, Magnitude, Origin, Pick

from .arrivals import station_of, with_picks

_FIRST_ARRIVAL = r"[PS][gnb*1]?"
MATCHED, RELOCATED = "smi:local/obspy-waveloc/match", "smi:local/obspy-waveloc/relocation"
WAVEFORM_METHOD = "smi:local/obspy-waveloc/time-shift/elastic"
_MATCH = re.compile(
    r"Matched by the template (.+) at a correlation of (\S+), in (\S+) to (\S+) Hz."
)


class Match(NamedTuple):
    """How an event was found by another's waveforms."""

    template: str  # the id of that event
    correlation: float
    band_hz: tuple[float, float]


def match_of(event: Event) -> Match | None:
    """Give an event's best template, if it was found by one."""
    for origin in (each for each in event.origins if str(each.method_id) == MATCHED):
        for found in filter(None, (_MATCH.fullmatch(each.text or "") for each in origin.comments)):
            return Match(found[1], float(found[2]), (float(found[3]), float(found[4])))
    return None


def best_origin(event: Event) -> Origin | None:
    """Give the preferred origin, or else the first."""
    preferred = (each for each in event.origins if each.resource_id == event.preferred_origin_id)
    return next(preferred, event.origins[0] if event.origins else None)


def is_rejected(result: Origin | Magnitude | FocalMechanism) -> bool:
    """Say whether a result is marked as doubtful."""
    return result.evaluation_status == "rejected"


def rejected_waveform_origin(event: Event) -> Origin | None:
    """Give the latest origin from elastic waveforms, if it was rejected in favour of another."""
    origins = [each for each in event.origins if str(each.method_id) == WAVEFORM_METHOD]
    if origins and is_rejected(origins[-1]) and origins[-1] is not best_origin(event):
        return origins[-1]
    return None


def _usable_magnitudes(event: Event) -> list[Magnitude]:
    """Give the magnitudes that have a value, the preferred one first.

    A rejected magnitude counts only beside a rejected origin, whose status then marks it too.
    """
    origin = best_origin(event)
    keeps_rejected = origin is not None and is_rejected(origin)
    usable = [
        each
        for each in event.magnitudes
        if each.mag is not None and (keeps_rejected or not is_rejected(each))
    ]
    return sorted(usable, key=lambda each: each.resource_id != event.preferred_magnitude_id)


def best_magnitude(event: Event) -> Magnitude | None:
    """Give the preferred magnitude, or else the first; of a trusted origin, no rejected one."""
    return next(iter(_usable_magnitudes(event)), None)


def is_moment_magnitude(magnitude: Magnitude) -> bool:
    """Say whether a magnitude is Mw, or a kind of it such as Mww."""
    return (magnitude.magnitude_type or "").upper().startswith("MW")


def moment_magnitude_of(event: Event) -> Magnitude | None:
    """Give the best Mw, as `best_magnitude` chooses."""
    return next(filter(is_moment_magnitude, _usable_magnitudes(event)), None)


def local_magnitude_of(event: Event) -> Magnitude | None:
    """Give the preferred magnitude if it is an ML, or else the ML that was added last."""
    local = [e for e in _usable_magnitudes(event) if (e.magnitude_type or "").upper() == "ML"]
    preferred = (each for each in local if each.resource_id == event.preferred_magnitude_id)
    return next(preferred, local[-1] if local else None)


def trusted_origin(event: Event) -> Origin | None:
    """Give the best origin, unless it is rejected or incomplete."""
    origin = best_origin(event)
    if origin is None or origin.evaluation_status == "rejected" or origin.depth is None:
        return None
    return origin if is_placed(origin) else None


def is_placed(origin: Origin) -> bool:
    """Say whether an origin has a time and an epicentre."""
    return None not in (origin.time, origin.latitude, origin.longitude)


def trusted_arrivals(event: Event) -> list[tuple[Arrival, Pick]]:
    """Give the trusted origin's weighted arrivals, each with its pick."""
    return [(a, p) for a, p in _picked(event) if a.time_weight and a.time_residual is not None]


def _picked(event: Event) -> list[tuple[Arrival, Pick]]:
    origin = trusted_origin(event)
    return [pair for pair in with_picks(event, origin.arrivals if origin else []) if pair[1]]


def rejections(result: Origin | Magnitude | FocalMechanism) -> list[str]:
    """Give the reasons why a result was rejected."""
    texts = (comment.text or "" for comment in result.comments)
    return [text.removeprefix("Rejected: ") for text in texts if text.startswith("Rejected: ")]


def used_arrivals(event: Event) -> list[tuple[Arrival, Pick]]:
    """Give the trusted origin's one P and one S of each station: the weightiest of several."""
    # An arrival that states no weight counts as used; one of weight 0 does not.
    chosen: dict[tuple, tuple[Arrival, Pick]] = {}
    for arrival, pick in sorted(_picked(event), key=lambda pair: -(pair[0].time_weight or 0)):
        if arrival.time_weight != 0 and re.fullmatch(_FIRST_ARRIVAL, phase := arrival.phase or ""):
            chosen.setdefault((*station_of(pick), phase[0]), (arrival, pick))
    return [chosen[key] for key in sorted(chosen)]


def first_picks(event: Event) -> list[tuple[str, Pick]]:
    """Give the picks of the `used_arrivals`, each with P or S; or without any, the event's own."""
    if used := used_arrivals(event):
        return [(arrival.phase[0], pick) for arrival, pick in used if pick.time]
    sound = (each for each in event.picks if each.time and each.evaluation_status != "rejected")
    chosen: dict[tuple, Pick] = {}
    for pick in sorted(sound, key=lambda each: each.time):
        if re.fullmatch(_FIRST_ARRIVAL, pick.phase_hint or ""):
            chosen.setdefault((*station_of(pick), pick.phase_hint[0]), pick)
    return [(key[2], chosen[key]) for key in sorted(chosen)]


def weighted_arrivals(event: Event) -> list[tuple[Arrival, Pick, float]]:
    """Give the `used_arrivals`, each with its weight as a share of the greatest."""
    pairs = used_arrivals(event)
    weights = [abs(arrival.time_weight or 1.0) for arrival, _ in pairs]
    return [(*pair, weight / max(weights)) for pair, weight in zip(pairs, weights, strict=True)]
