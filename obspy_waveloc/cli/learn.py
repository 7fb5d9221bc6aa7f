"""``obspy-waveloc learn``, and what ``scan --learn`` shares with it."""

from ..catalog.locating import located
from ..io.files import atomic_write
from ..io.models import MODEL_FORMATS, write_model
from ..learning.figure import draw
from ..learning.learning import study
from ..learning.rounds import Outcome
from ..locator import WaveformLocator, setup_of
from . import outputs
from .console import LOCATED, NOT_LOCATED
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    flags.add_event_list()
    flags.add("-o --output FILE", "model to write", required=True)
    flags.add(
        "--format",
        "default: WAVELOC, which --model takes back with the terms and the errors",
        default="WAVELOC",
        type=str.upper,
        choices=MODEL_FORMATS,
    )
    flags.add("--plot FILE", "figure of what was learned")
    flags.add("--catalog FILE", "QuakeML of the events, located anew")
    flags.add_worker()
    flags.add_choices()


def run(options: Options) -> int:
    files = [(options.output, None), (options.catalog, "QUAKEML")]
    outputs.check_outputs(options, files, [options.events], [options.plot])
    outputs.require_outside_events(options)
    locator = options.make_locator()
    given = options.events, options.archive, options.time_tolerance, options.make_scale()
    with options.where() as where:
        outcome, locator = study(locator, *given, where)
        save(outcome, locator, options.output, options.format, options.plot)
        if options.catalog:
            with (
                located(locator, *given, False, where) as results,
                atomic_write(options.catalog) as file,
            ):
                results.write_quakeml(file)
    outputs.wrote(options.output, options.plot, options.catalog)
    return LOCATED if outcome.model else NOT_LOCATED


def save(
    outcome: Outcome, locator: WaveformLocator, path: str, format: str, figure: str | None
) -> None:
    """Say what was learned, and write its file and its figure."""
    print(*outcome.notes, sep="\n")
    write_model(path, outcome.model or outcome.start, setup_of(locator).terms, format)
    if figure:
        draw(outcome, figure)
