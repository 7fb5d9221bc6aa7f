"""``obspy-waveloc match``, and what ``scan`` shares with it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from obspy import Catalog

from ..catalog.results import Run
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
    with (
        options.where() as where,
        matching(locator, given, options, where, {}) as (results, figure),
    ):
        return outputs.write_results(results, options, [figure], locator, OF_MATCHES)


@contextmanager
def matching(
    locator: WaveformLocator,
    given: Catalog,
    options: Options,
    where: Where,
    wiggles: Mapping[str, Any],
) -> Iterator[tuple[Run, str | None]]:
    """Search with some events as templates. Give the results, and the family's figure if any."""
    theirs = getattr(options, "template_records", None)
    figure = options.plot_family
    scale = options.make_scale()
    choices = (options.starttime, options.endtime), options.false_per_day, scale
    with matched(locator, given, options.records, theirs, *choices, where, wiggles) as results:
        if figure:
            choice = {"template": getattr(options, "family", None), "template_records": theirs}
            figure = drawn(
                figure, partial(plot_family, results.catalog(), options.records, **choice)
            )
        yield results, figure
