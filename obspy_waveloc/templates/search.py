"""The matched events of one block: propose, align, test and claim, the highest first."""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime

from ..archive.streams import cut_stream
from ..errors import InputError, TooFewReceiversError
from ..execution.store import Result
from ..hypocentre.figures.sections import wiggle
from ..hypocentre.robust.constants import LONGEST_FRAME_S
from ..io.matching import moments_of
from ..io.times import DAY_S
from ..network.receivers import Codes
from ..scan.blocks import brief, losses
from ..scan.pieces import Blocks
from ..signal.first_motions import FirstMotion, measure_first_motion
from ..signal.precursors import hides_first_motions
from ..signal.records import Record, UnusableError, assemble
from ..signal.ringing import zero_phase_filter
from .bank import RADIUS, Bank
from .chance import ln_chance_per_s, matches_ahead
from .describing import identified
from .kernel import by_frequency, quick_sums
from .passband import Passband
from .scene import SAME_TIME, Scene
from .shifts import MOST_MOVEOUT, Alignment, Correlations, Offset, fit_offset
from .sizes import log_ratio
from .template import LENGTHS

_BLOCK_SAMPLES, _BLOCK_SEGMENTS = 24_000, 6  # at least: enough to rank a correlation among
# The quick sums propose e to this power times as many false events as are allowed; and a stack is
# ranked if it is within so much of enough, as Gaussian noise. Both only save time.
_PROPOSED, _PROMISING = 6.0, 3.0
# An event that lies off its template gives a low sum. So in a swarm, of more than so many events in
# a block, each further one buys so many proposals, down to so many deviations.
_SWARM, _IN_SWARM, _LOWEST = 5, 20, 3.3
_MOST_TEMPLATES = 3  # that are tried on one event, and locate it
_AS_GOOD = 0.7  # of the best template's correlation: one with less has no say in the place
_SHOWN = 12  # arrivals of each phase, whose records the report keeps


@dataclass(frozen=True)
class Plan(Blocks):
    """How records are searched with a bank."""

    delta_ns: int
    block: int  # in samples, as are the margins
    margins: tuple[int, int]
    crossing_s: float
    ln_false_per_s: float  # for each template

    @classmethod
    def of(cls, bank: Bank, false_per_day: float) -> "Plan":
        """Size the blocks by the templates. The margins hold events that overlap the block's."""
        size, hop = bank.segment
        last = max(each.span[1] for each in bank.templates)
        before = after = last + size - hop
        whole = hop * max(_BLOCK_SEGMENTS, math.ceil(_BLOCK_SAMPLES / hop))
        block = max(whole - before - after, whole // 2)
        rate = math.log(false_per_day / DAY_S / len(bank.templates))
        return cls(bank.band.delta_ns, block, (before, after), last * bank.band.delta_s, rate)

    @property
    def block_s(self) -> float:
        """The length of a block."""
        return self.block * self.delta_ns / 1e9

    @property
    def margins_s(self) -> tuple[float, float]:
        """The records that a block needs before and after it."""
        return self.margins[0] * self.delta_ns / 1e9, self.margins[1] * self.delta_ns / 1e9


class Proposals(NamedTuple):
    """Peaks of the quick sums, the highest first."""

    origins: np.ndarray  # the sample at which the template's origin lies
    templates: np.ndarray
    heights: np.ndarray  # over the least that is always followed


def search_block(bank: Bank, plan: Plan, stream: Stream, block: int) -> Result | None:
    """Give a block's events, or why its records cannot be searched."""
    setup, band = bank.setup, bank.band
    start = UTCDateTime(ns=plan.start(block).ns - plan.margins[0] * plan.delta_ns)
    count = plan.block + sum(plan.margins)
    if not (stream := cut_stream(stream, start, start + count * band.delta_s)):
        return None
    try:
        moment = moments_of(stream, setup.stations)[0]
        matched = setup.match(stream, moment=moment)
    except (TooFewReceiversError, InputError) as error:
        return {"block": block, "refusal": brief(error)}
    records, dropped = [], dict(matched.dropped)
    for receiver in matched.recorded:
        try:
            if receiver.codes not in bank.channels:
                raise UnusableError("no template has a clear record of it")
            records.append(assemble(receiver, matched.traces, start, (0, count * band.delta_s)))
        except UnusableError as error:
            dropped[receiver.id] = str(error)
    scene = Scene(band, records, count, *bank.segment)
    _claim_known(scene, bank, start.ns, count)
    proposals = _propose(scene, bank, plan)
    found, tried = _follow(scene, bank, plan, proposals)
    # An event on the edge may fall to either block, so both give it.
    first, last = (
        plan.margins[0] + np.array([0, plan.block]) + SAME_TIME * band.period * np.array([-1, 1])
    )
    rows = [
        identified(row | {"start_ns": start.ns}, start.ns + round(origin * plan.delta_ns))
        for origin, row in sorted(found, key=lambda each: each[0])
        if first <= origin < last
    ]
    verticals = {each.receiver.codes: each for each in records if each.receiver.vertical}
    if rows and verticals:
        travel_s = float(np.median(bank.templates[0].travel_s))
        frame_s = min(travel_s / 2, LONGEST_FRAME_S)
        if hides_first_motions(zero_phase_filter(records, frame_s, travel_s), records):
            verticals = {}
    for row in rows:
        row["first_motions"] = _first_motions(row, verticals, matched.upward_signs, band.delta_s)
    return {"block": block, "events": rows, "tried": tried, "dropped": losses(dropped)}


def _first_motions(
    row: Result, verticals: Mapping[Codes, Record], signs: Mapping[Codes, int], delta_s: float
) -> list[list | None]:
    """Give the upward sign and the `FirstMotion` of each P pick of an event, and None for S.

    They are measured on the event's own records, since a neighbour's polarity may differ.
    """
    origin_s = row["links"][0]["origin"] * delta_s
    found: list[list | None] = []
    for codes, phase, time_s, error_s, *_ in row["picks"]:
        if phase != "P":
            found.append(None)
        elif codes in verticals:
            motion = measure_first_motion(verticals[codes], origin_s + time_s, error_s)
            found.append([signs[codes], *astuple(motion)])
        else:
            found.append([0, *astuple(FirstMotion.unseen(origin_s + time_s, error_s))])
    return found


def is_same(row: Result, other: Result, band: Passband) -> bool:
    """Say whether two blocks give one event: at one time, or with a pick in common."""

    def picks_ns(each: Result) -> dict[tuple, float]:
        start_ns = each["start_ns"] - row["time_ns"] + each["links"][0]["origin"] * band.delta_ns
        return {
            (*codes[:2], phase): start_ns + 1e9 * at_s for codes, phase, at_s, *_ in each["picks"]
        }

    period_ns = band.period * band.delta_ns
    theirs = picks_ns(other)
    return abs(row["time_ns"] - other["time_ns"]) < SAME_TIME * period_ns or any(
        abs(at_ns - theirs.get(key, math.inf)) < period_ns for key, at_ns in picks_ns(row).items()
    )


def _claim_known(scene: Scene, bank: Bank, start_ns: int, count: int) -> None:
    band = bank.band
    first, last = (
        bisect(bank.known, start_ns + at * band.delta_ns, key=lambda each: each.time_ns)
        for at in (-count, count)
    )
    for time_ns, keys, travel_s, doubts_s in bank.known[first:last]:
        origin = (time_ns - start_ns) / band.delta_ns
        scene.claim(origin, keys, origin + travel_s / band.delta_s, doubts_s / band.delta_s)


def _propose(scene: Scene, bank: Bank, plan: Plan) -> Proposals:
    """Give each template's highest sum in each few periods, if it is high for its segment."""
    band, peaks = bank.band, []
    ln_rate = plan.ln_false_per_s + _PROPOSED + math.log(band.period * band.delta_s)
    usual = math.sqrt(max(-2 * ln_rate, (_LOWEST - 0.5) ** 2))
    least = max(min(usual, _LOWEST), usual - 1)  # any lower would be too many
    segments = by_frequency(scene.spectra)
    for batch, (members, channels) in enumerate(bank.batches):
        rows = scene.rows(channels)
        whole = rows.size + 1 == segments.shape[1] and (rows == np.arange(rows.size)).all()
        own = segments[:, :-1] if whole else segments.take(rows, axis=1)
        sums = quick_sums(bank.spectra(batch), own, scene.size, scene.hop)
        # Where part of a segment is a gap, this is too low; that only costs time.
        levels = math.sqrt(math.pi / 2) * np.abs(sums[..., ::8]).mean(axis=2) + 1e-3
        places = np.flatnonzero(sums > least * levels[..., None])
        row, segment, sample = np.unravel_index(places, sums.shape)
        starts = np.array([bank.templates[n].span[0] for n in members])
        heights = sums[row, segment, sample] / levels[row, segment]
        peaks.append([segment * scene.hop + sample - starts[row], members[row], heights])
    origins, templates, heights = map(np.concatenate, zip(*peaks, strict=True))
    order = np.argsort(-heights, kind="stable")
    cells = origins[order] // math.ceil(SAME_TIME * band.period) * len(bank.templates)
    order = order[np.sort(np.unique(cells + templates[order], return_index=True)[1])]
    return Proposals(origins[order], templates[order], heights[order] - usual)


def _follow(
    scene: Scene, bank: Bank, plan: Plan, proposals: Proposals
) -> tuple[list[tuple[float, Result]], int]:
    """Give each proposal that chance cannot explain, with its origin; and how many were tried.

    An accepted event no longer counts among the chances of others, so near misses are tried again.
    """
    found, missed, tried, bought = list[tuple[float, Result]](), [], 0, 0

    def attempt(group: np.ndarray) -> float:
        origins = proposals.origins[group].tolist()
        numbers = proposals.templates[group].tolist()
        if not (aligned := _align(scene, bank, plan, origins, numbers)):
            return math.inf
        if (ln_chance := ln_chance_per_s(aligned[0][1])) <= plan.ln_false_per_s:
            found.extend(_accept(scene, bank, aligned, ln_chance))
        return ln_chance - plan.ln_false_per_s

    for group in _groups(proposals, SAME_TIME * bank.band.period / 2):
        bought += proposals.heights[group[0]] < 0
        if bought > _IN_SWARM * max(scene.count_events() - _SWARM, 0):
            break
        tried += 1
        if 0 < attempt(group) < _PROMISING:
            missed.append((group, len(found)))
    for group, before in missed:
        if len(found) > before:
            attempt(group)
    return found, tried


def _groups(proposals: Proposals, within: float) -> Iterator[np.ndarray]:
    """Give the few best templates at about each time, the highest first."""
    waiting = np.ones(proposals.origins.size, bool)
    for n, origin in enumerate(proposals.origins.tolist()):
        if waiting[n]:
            near = np.flatnonzero(waiting & (np.abs(proposals.origins - origin) < within))
            waiting[near] = False
            firsts = np.sort(np.unique(proposals.templates[near], return_index=True)[1])
            yield near[firsts[:_MOST_TEMPLATES]]


def _align(
    scene: Scene, bank: Bank, plan: Plan, origins: list[int], numbers: list[int]
) -> list[tuple[int, Alignment]]:
    """Give the promising stacks of some templates at about one time, the best first."""
    aligned, period_s = [], bank.band.period * bank.band.delta_s
    for origin, number in zip(origins, numbers, strict=True):
        template = bank.templates[number]
        if scene.knows(template, origin):
            continue
        if found := Correlations.of(scene, template, origin, (1 + MOST_MOVEOUT) * RADIUS):
            alignment = Alignment.of(found, RADIUS, RADIUS)
            if alignment.score + _PROMISING > -plan.ln_false_per_s - math.log(period_s):
                aligned.append((number, alignment))
    return sorted(aligned, key=lambda each: -each[1].score)


def _accept(
    scene: Scene, bank: Bank, aligned: list[tuple[int, Alignment]], ln_chance: float
) -> list[tuple[float, Result]]:
    """Measure an event against its templates, and give it its windows."""
    offsets = [fit_offset(alignment) for _, alignment in aligned]
    best = aligned[0][1]
    offset = offsets[0]
    delta_s = bank.band.delta_s
    template, at = best.correlations.template, best.correlations.at
    origin = at + offset.move[3] / delta_s
    if scene.knows(template, origin) or matches_ahead(best, offset.correlation):
        return []
    links = [
        {
            "template": bank.names[number],
            "origin": alignment.correlations.at,
            "move": own.move.tolist(),
            "covariance": own.covariance.tolist(),
            "apart": own.apart,
            "correlation": own.correlation,
            "ratio": log_ratio(alignment, own),
            "nearness_km": alignment.correlations.template.nearness_km,
        }
        for (number, alignment), own in zip(aligned, offsets, strict=True)
        if own is offset or (own.apart and own.correlation > _AS_GOOD * offset.correlation)
    ]
    row = {
        "links": links,
        "chance_per_day": DAY_S * len(bank.templates) * math.exp(ln_chance),
        "sites": len(set(template.sites[best.correlations.weights > 1e-9].tolist())),
        **_picks(best, offset),
    }
    arrivals = at + template.travel_s / delta_s + best.lags(offset.move if offset.apart else None)
    scene.claim(origin, template.keys, arrivals, template.doubts_s / delta_s)
    return [(origin, row)]


def _picks(alignment: Alignment, offset: Offset) -> Result:
    """Give each clear arrival, in s from the template's origin, and its record for the report."""
    found = alignment.correlations
    template, scene, band = found.template, found.scene, found.scene.band
    lags = alignment.lags(offset.move)
    half_s = LENGTHS["P"] * band.period * band.delta_s
    picks = []
    rows = list[list]()
    for n in np.flatnonzero(offset.weights):
        window = np.argmax(template.weights * found.present * (template.arrivals == n))
        codes, phase = template.channels[window], template.keys[n][2]
        time_s = template.travel_s[n] + offset.shifts_s[n]
        residual_s = offset.shifts_s[n] - lags[n] * band.delta_s
        error_s = math.hypot(template.errors_s[n], offset.errors_s[n])
        place = template.stations[n].tolist()
        picks.append([codes, phase, time_s, error_s, residual_s, offset.weights[n], place])
        if sum(each[0] == phase for each in rows) < _SHOWN:
            samples = scene.samples[scene.rows([codes])[0]]
            middle = found.at + (time_s - residual_s) / band.delta_s
            first = max(int(middle - half_s / band.delta_s), 0)
            part = samples[first : int(middle + half_s / band.delta_s) + 2]
            lags_s = (first + np.arange(part.size) - middle) * band.delta_s
            label = f"{codes[1]} {codes[3]}"
            rows.append([phase, label, round(residual_s, 5), wiggle(lags_s, part, half_s)])
    return {"picks": picks, "wiggles": {"half_s": round(half_s, 5), "rows": rows}}
