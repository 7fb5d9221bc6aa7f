"""The templates of a search: cut from the given events, and thinned."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..archive.records import Records
from ..archive.sources import Source
from ..catalog.fingerprints import fingerprint
from ..errors import InputError, LocationError
from ..execution.pools import Pool
from ..execution.runner import Prepared, Runner
from ..execution.store import Result
from ..hypocentre.stream_to_event import Setup
from ..models.doubts import Key
from ..network.receivers import Codes
from ..scan.pieces import Courier
from .cutting import Given, Recorded
from .kernel import template_spectra
from .passband import Passband
from .scene import segment_for
from .shifts import MOST_MOVEOUT
from .template import Template
from .thinning import thinned

_SAMPLED = 10  # events from which the band is chosen
_BATCH = 32  # templates in one product: their sums then fit in the processor's cache
_KEPT_BYTES = 350e6  # of spectra in a worker; those of further templates are made for each block
RADIUS = 1.2  # in periods of moveout: how far from its template an event is sought


class Known(NamedTuple):
    """A given event's arrivals, which no other may have."""

    time_ns: int
    keys: list[Key]
    travel_s: np.ndarray
    doubts_s: np.ndarray


@dataclass(frozen=True, eq=False)
class Bank:
    """All that the blocks of a search share."""

    setup: Setup
    band: Passband
    templates: list[Template]
    names: list[str]  # of each one's event
    known: list[Known]  # in order of time
    _spectra: dict[int, np.ndarray] = field(default_factory=dict)

    @cached_property
    def segment(self) -> tuple[int, int]:
        """The size and the hop of a segment."""
        return segment_for(self.templates, self.band, MOST_MOVEOUT * RADIUS)

    @cached_property
    def channels(self) -> set[Codes]:
        """Those of any template."""
        return {codes for each in self.templates for codes in each.channels}

    @cached_property
    def batches(self) -> list[tuple[np.ndarray, list[Codes]]]:
        """Templates that have much the same channels, and those."""
        order = sorted(range(len(self.templates)), key=lambda n: self.templates[n].nearest)
        return [
            (rows, sorted({codes for n in rows for codes in self.templates[n].channels}))
            for rows in np.array_split(order, -(-len(order) // _BATCH))
        ]

    def spectra(self, batch: int) -> np.ndarray:
        """Give a batch's `template_spectra`. Each template starts at its own first window."""
        if batch in self._spectra:
            return self._spectra[batch]
        (members, channels), size = self.batches[batch], self.segment[0]
        rows = {codes: n for n, codes in enumerate(channels)}
        traces = np.zeros((members.size, len(channels), size), np.float32)
        for own, template in zip(traces, (self.templates[n] for n in members), strict=True):
            template.lay(own, [rows[each] for each in template.channels], template.span[0])
        spectra = template_spectra(traces, size, self.band.bins(size))
        if sum(each.nbytes for each in list(self._spectra.values())) < _KEPT_BYTES:
            self._spectra[batch] = spectra
        return spectra


class Cutter:
    """Cuts the given events, as a catalogue's tasks."""

    def __init__(self, setup: Setup, pool: Pool) -> None:
        self._setup, self._pool = setup, pool
        self.results: dict[str, Result] = {}  # of each event, short of its template
        self.identity, self._courier = "", Courier(pool)

    def bank(self, events: Sequence[tuple[Source, Given]]) -> Bank | None:
        """Give the bank, unless no event gives a template."""
        samples = []
        # In the order of the golden ratio's multiples, the first few events are spread over all.
        order = np.argsort(np.arange(len(events)) * (5**0.5 - 1) / 2 % 1)
        for some in np.array_split(order, range(_SAMPLED, len(events), _SAMPLED)):
            keys = self._run(_sample, [events[n] for n in sorted(some)], None, "events sampled")
            if samples := [row for key in keys for row in self._pool.store[key].get("samples", [])]:
                break
        if not samples:
            return None
        band = Passband.of(samples)
        keys = self._run(_cut, events, band, "templates")
        self.identity = hashlib.sha256("".join(keys).encode()).hexdigest()
        names, known = [source.name for source, _ in events], []
        for name, (_, given) in zip(names, events, strict=True):
            own = self.results[name].get("arrivals", ([], [], []))
            known.append(Known(given.time_ns, [(*k,) for k in own[0]], *map(np.array, own[1:])))
        usable = [n for n, name in enumerate(names) if "clarity" in self.results[name]]
        usable.sort(key=lambda n: -self.results[names[n]]["clarity"])
        cut = ((n, Template.restored(self._pool.store[keys[n]]["template"])) for n in usable)
        kept = thinned(cut, [given.place for _, given in events])
        if not kept:
            return None
        known.sort(key=lambda each: each.time_ns)
        return Bank(self._setup, band, list(kept.values()), [names[n] for n in kept], known)

    def _run(
        self,
        work: Callable[..., Result],
        events: Sequence[tuple[Source, Given]],
        band: Passband | None,
        noun: str,
    ) -> list[str]:
        identity = fingerprint(self._setup, band and band.identity)
        runner = Runner(work, (self._setup, band), identity, self._pool, noun)
        tasks = [(f"{noun}: {own.name}", partial(self._prepare, own, at)) for own, at in events]
        keys = runner.run(tasks)
        for (source, _), key in zip(events, keys, strict=True):
            result = self._pool.store[key]
            self.results[source.name] = {k: v for k, v in result.items() if k not in _BULKY}
        return keys

    def _prepare(self, source: Source, given: Given) -> Prepared:
        assert source.order is not None
        order = source.order()
        return Prepared((self._courier.fetcher(order), given), (order.identity, given))


_BULKY = "template", "samples"


def _sample(shared: tuple[Setup, None], fetch: Callable[[], Records], given: Given) -> Result:
    recorded, result = _recorded(shared[0], fetch, given)
    return result | {"status": "sampled", "samples": recorded.samples()}


def _cut(shared: tuple[Setup, Passband], fetch: Callable[[], Records], given: Given) -> Result:
    band = shared[1]
    recorded, result = _recorded(shared[0], fetch, given)
    travel_s, _, doubts_s = recorded.arrivals(band)
    result["arrivals"] = [list(recorded.rows), travel_s.tolist(), doubts_s.tolist()]
    try:
        template = recorded.template(band)
    except LocationError as error:
        return result | {"status": "failed", "reason": str(error)}
    return result | {"status": "cut", "template": template.stored(), "clarity": template.clarity}


def _recorded(setup: Setup, fetch: Callable[[], Records], given: Given) -> tuple[Recorded, Result]:
    """Give an event's records, and what a result should say of their reading."""
    records = fetch().opened()
    if not records.content:
        raise InputError(records.shortfall() or "It has no records. Give those of the templates.")
    result: Result = {"skipped": dict(records.skipped)}
    result |= {"shortfall": records.shortfall(), "final": False} if records.missing else {}
    return Recorded.of(setup, records.stream(), given), result
