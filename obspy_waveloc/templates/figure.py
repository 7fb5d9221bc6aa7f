"""The figure of a family: a template, and the events that it matched."""

from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np
from obspy import Catalog, UTCDateTime
from obspy.core.event import Event, Pick

from ..archive.opening import Archive, open_archive
from ..archive.sources import name_of
from ..arguments import checked
from ..errors import InputError
from ..io.canvas import (
    BLUE,
    GREY,
    RED,
    Axes,
    Figure,
    PathName,
    as_dates,
    label_dates,
    new_figure,
    save_figure,
    spread,
)
from ..io.escaping import printable
from ..io.origins import Match, best_magnitude, best_origin, match_of
from ..network.receivers import Receiver
from ..signal.bands import band_pass
from ..signal.records import Record, UnusableError, assemble, traces_by_channel
from .template import LENGTHS

_MOST_ROWS, _COLUMNS = 30, 3


@checked
def plot_family(
    catalog: Catalog,
    records: Any,
    path: PathName | None = None,
    *,
    template: str | None = None,
    template_records: Any = None,
) -> Figure:
    """Draw a template's matches under it, on the channels most often picked, and in time.

    Parameters
    ----------
    catalog : obspy.Catalog
        As :func:`match_catalog` gave it.
    records, template_records
        As for :func:`match_catalog`.
    path : str or path-like, optional
        A file to save to. Without it the figure is opened in pyplot.
    template : str, optional
        The name or the id of the template's event. By default, that with the most matches.

    Returns
    -------
    matplotlib.figure.Figure
    """
    head, members = _family(catalog, template)
    ranked = sorted(members, key=lambda each: -each[1].correlation)
    shown = [ranked[n] for n in spread(len(ranked), _MOST_ROWS)]
    picked = Counter((p.waveform_id.id, p.phase_hint) for event, _ in shown for p in event.picks)
    archives = [open_archive(e, None) for e in (template_records or records, records)]
    figure = new_figure((13, 9), path)
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(3, 1))[:, 0]
    columns = top.subplots(1, _COLUMNS, sharey=True)
    for axes, (key, _) in zip(columns, picked.most_common(_COLUMNS), strict=False):
        _section(axes, archives, head, shown, *key)
    labels = [f"{str(_time(event))[5:19]}  {match.correlation:.2f}" for event, match in shown]
    columns[0].set_yticks(range(len(shown) + 1), ["template", *labels], fontsize=8)
    columns[0].set(ylim=(len(shown) + 1, -1), ylabel="Origin time (UTC), and correlation")
    low_hz, high_hz = members[0][1].band_hz
    title = f"{name_of(head)} and its {len(members)} matches, in {low_hz:g} to {high_hz:g} Hz"
    top.suptitle(printable(title), parse_math=False)
    _history(bottom.subplots(), head, members)
    return save_figure(figure, path)


def _family(catalog: Catalog, name: str | None) -> tuple[Event, list[tuple[Event, Match]]]:
    matches = [(each, match) for each in catalog if (match := match_of(each))]
    counts = Counter(match.template for _, match in matches)
    heads = [each for each in catalog if counts[str(each.resource_id)]]
    heads = [each for each in heads if name in (None, name_of(each), str(each.resource_id))]
    if not heads:
        which = f"by {name!r}. Name another" if name else "by an event of this catalogue. Match it"
        raise InputError(f"No event was matched {which}.")
    head = max(heads, key=lambda each: counts[str(each.resource_id)])
    return head, [each for each in matches if each[1].template == str(head.resource_id)]


def _time(event: Event) -> UTCDateTime:
    origin = best_origin(event)
    assert origin is not None
    return origin.time


def _section(
    axes: Axes,
    archives: list[Archive],
    head: Event,
    members: list[tuple[Event, Match]],
    channel: str,
    phase: str,
) -> None:
    """Draw one channel, aligned on the picks. An event without one is placed by its origin time."""
    band_hz = members[0][1].band_hz
    station = channel.split(".")[:2]
    events = [head, *(event for event, _ in members)]

    def wanted(pick: Pick) -> bool:
        return (pick.waveform_id.id.split(".")[:2], pick.phase_hint) == (station, phase)

    picks = [next((pick.time for pick in filter(wanted, each.picks)), None) for each in events]
    travel_s = np.median([at - _time(e) for e, at in zip(events, picks, strict=True) if at])
    span_s = np.array([-0.4, 1.0]) * LENGTHS["P"] / np.sqrt(np.prod(band_hz))
    for row, (event, at) in enumerate(zip(events, picks, strict=True)):
        with suppress(InputError, UnusableError):
            record = _record(archives[row > 0], channel, at or _time(event) + travel_s, span_s)
            record = band_pass(record, band_hz)
            span = record.span(*span_s)
            samples = record.samples[span] / (np.abs(record.samples[span]).max(initial=0) or 1)
            colour = RED if row == 0 else BLUE if at else GREY
            axes.plot(record.times_s(span), row - 0.7 * samples, color=colour, lw=0.7)
    axes.set(xlim=span_s, xlabel=f"Time from the {phase} pick (s); grey has none")
    axes.set_title(printable(channel), parse_math=False)


def _record(archive: Archive, channel: str, at: UTCDateTime, span_s: np.ndarray) -> Record:
    first_s = span_s[0] - np.ptp(span_s)
    last_s = span_s[1]
    traces = traces_by_channel(archive.fetch(at + first_s, at + last_s).stream())
    codes = next((each for each in traces if ".".join(each) == channel), ("",) * 4)
    return assemble(Receiver(codes, 0.0, 0.0, 0.0, True), traces, at, (first_s, last_s))


def _history(axes: Axes, head: Event, members: list[tuple[Event, Match]]) -> None:
    """Draw the family in time, by magnitude if all have one."""
    events = [head, *(event for event, _ in members)]
    sizes = [magnitude.mag for each in events if (magnitude := best_magnitude(each))]
    correlations = [1.0, *(m.correlation for _, m in members)]
    sized = len(sizes) == len(events)
    times = as_dates([_time(e).timestamp for e in events])
    heights = sizes if sized else correlations
    dots = axes.scatter(times[1:], heights[1:], c=correlations[1:], vmin=0, vmax=1, label="matched")
    axes.plot(times[0], heights[0], "*", color=RED, ms=14, label="template")
    axes.figure.colorbar(dots, ax=axes, label="Correlation", pad=0.01)
    axes.set_ylabel("Magnitude" if sized else "Correlation")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    label_dates(axes)
