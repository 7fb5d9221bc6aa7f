"""The ``obspy-waveloc`` command: arguments and messages only."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from ..errors import InputError, LocationError
from . import cache, catalog, centroid, check, demo, locate, relocate, scan, simulate
from .console import BAD_INPUT, NOT_LOCATED, messages, tolerate_any_text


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
    for module in locate, centroid, catalog, scan, relocate, check, simulate, cache, demo:
        summary = module.run.__doc__
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.add_argument("-q", "--quiet", action="store_true", help="show no progress")
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        with messages(options.quiet):
            return options.run(options)
    except (InputError, OSError) as error:
        print(f"obspy-waveloc: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except LocationError as error:
        print(f"obspy-waveloc: not located: {error}", file=sys.stderr)
        return NOT_LOCATED
    except KeyboardInterrupt:
        print("obspy-waveloc: interrupted", file=sys.stderr)
        return 130
