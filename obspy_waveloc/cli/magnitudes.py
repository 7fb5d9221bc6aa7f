"""The arguments of local magnitudes."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..io.formats.corrections import read_corrections
from ..magnitude.sizing import COMPONENTS, Scale
from .options import add_motion_argument


def add_magnitude_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flag that asks for magnitudes, and their choices. Any of those asks for them too."""
    group = parser.add_argument_group("local magnitude")
    group.add_argument(
        "--magnitude", action="store_true", help="add ML, from Wood-Anderson amplitudes"
    )
    group.add_argument(
        "--ml-coefficients",
        nargs=3,
        type=float,
        metavar=("A", "B", "C"),
        help="of log10(nm) + A log10(km) + B km + C (default: IASPEI's)",
    )
    group.add_argument("--ml-component", choices=COMPONENTS, help=f"default: {COMPONENTS[0]}")
    group.add_argument("--ml-corrections", metavar="FILE", help="a table of station and correction")
    add_motion_argument(parser)


def make_scale(options: argparse.Namespace) -> Scale | None:
    """Give the choices of the magnitude, if one is asked for."""
    corrections = options.ml_corrections and read_corrections(Path(options.ml_corrections))
    given = {
        "coefficients": options.ml_coefficients,
        "component": options.ml_component,
        "station_corrections": corrections,
    }
    choices = {name: value for name, value in given.items() if value}
    if not (choices or options.magnitude):
        return None
    if not options.inventory:
        raise InputError("Magnitudes need the stations' responses. Give --inventory.")
    return Scale(**choices, ground_motion=options.ground_motion)
