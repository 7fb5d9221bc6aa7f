"""The ``obspy-waveloc`` command: a module a command, with `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from ..errors import InputError, LocationError
from .console import BAD_INPUT, NOT_LOCATED, messages, tolerate_any_text

_COMMANDS = {
    "locate": "Locate one event.",
    "invert": "Find a catalogue's hypocentres, focal mechanisms and Mw from its waveforms.",
    "centroid": "Find one event's centroid and moment tensor.",
    "catalog": "Locate many events, in parallel, resuming where a run stopped.",
    "scan": "Find and locate the events in continuous records.",
    "learn": "Learn a velocity model and station terms from some events.",
    "match": "Find the events that resemble those of a catalogue.",
    "relocate": "Sharpen a catalogue by the likeness of its waveforms.",
    "report": "Write a page in which to review a catalogue.",
    "check": "Show what locate would use, drop and cost, with no solve.",
    "simulate": "Write the synthetic records of a source.",
    "cache": "List, build or clear the library of Green's functions.",
    "demo": "Run a bundled synthetic example and compare it with the truth.",
}
_LOCATING = "locate", "catalog", "scan", "learn", "demo", "invert"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    arguments : sequence of str, optional
        By default those of the process.

    Returns
    -------
    int
        The exit status: 0 located, 1 not located, 2 bad input.
    """
    tolerate_any_text()
    parser = argparse.ArgumentParser(
        prog="obspy-waveloc",
        description="Locate earthquakes from their waveforms.",
        epilog="Exit status: 0 located, 1 not located, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=version("obspy-waveloc"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    arguments = sys.argv[1:] if arguments is None else arguments
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in arguments[:1]:  # the others' imports would only slow it down
            from .flags import Flags

            module = import_module(f".{name}", __name__)
            module.add_arguments(Flags(command))
            command.add_argument("-q", "--quiet", action="store_true", help="show no progress")
            command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    from .first_run import compiling  # slow to import
    from .inputs import Options

    try:
        with messages(options.quiet), compiling(helped=arguments[0] in _LOCATING):
            return options.run(Options(**vars(options)))
    except (InputError, OSError) as error:
        print(f"obspy-waveloc: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except LocationError as error:
        print(f"obspy-waveloc: not located: {error}", file=sys.stderr)
        return NOT_LOCATED
    except KeyboardInterrupt:
        print("obspy-waveloc: interrupted", file=sys.stderr)
        return 130
