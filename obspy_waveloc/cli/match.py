"""``obspy-waveloc match``, and what ``scan`` shares with it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from obspy import Catalog

from ..execution.pools import Where
from ..io.canvas import drawn
from ..io.formats.event_table import OF_MATCHES
from ..locator import WaveformLocator
from ..templates.figure import plot_family
from ..templates.matching import matched
from . import outputs
from .flags import Flags
from .inputs import Options, read_catalog


def add_arguments(flags: Flags) -> None:
    flags.add("CATALOG", "located events, as QuakeML or any file that ObsPy reads")
    flags.add_search()
    flags.add("--template-records RECORDS", "those of the given events, if elsewhere")
    flags.add("--family NAME", "the template to draw (default: that with most matches)")
    flags.add_choices()


def run(options: Options) -> int:
    read = [options.catalog, options.records, options.template_records]
    outputs.check_results(options, [], read, [options.plot_family])
    given = read_catalog(options.catalog)
    locator = options.make_locator()
    with options.where() as where:
        return match_and_write(locator, given, options, where, [], {})


def match_and_write(
    locator: WaveformLocator,
    given: Catalog,
    options: Options,
    where: Where,
    others: Sequence[str | None],
    wiggles: Mapping[str, Any],
) -> int:
    """Search with some events as templates, write what is asked for, and give the exit status."""
    theirs = getattr(options, "template_records", None)
    figure = options.plot_family
    scale = options.make_scale()
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with matched(locator, given, options.records, theirs, *choices, where, wiggles) as results:
        if figure:
            choice = {"template": getattr(options, "family", None), "template_records": theirs}
            draw = partial(plot_family, results.catalog(), options.records, **choice)
            others = [*others, drawn(figure, draw)]
        return outputs.write_results(results, options, others, locator, OF_MATCHES)
