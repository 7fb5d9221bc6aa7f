"""Arguments that several commands share."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError
from ..models.readers import read_velocity_model
from ..solvers.finite_difference import FiniteDifferenceSolver
from ..solvers.wavelets import Ricker


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the stations, the model and the solver's choices."""
    parser.add_argument("--inventory", required=True, metavar="FILE", help="stations (StationXML)")
    parser.add_argument("--model", required=True, metavar="FILE", help="velocity model (CSV)")
    parser.add_argument(
        "--frequency",
        type=float,
        metavar="HZ",
        help="of the synthetics' Ricker wavelet (default: one that suits the network)",
    )


def make_solver(options: argparse.Namespace) -> FiniteDifferenceSolver:
    """Make the solver that the arguments ask for."""
    wavelet = None if options.frequency is None else Ricker(options.frequency)
    return FiniteDifferenceSolver(read_velocity_model(options.model), wavelet)


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace an input."""
    taken = {Path(name).resolve() for name in inputs if name}
    for name in filter(None, outputs):
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"Writing {name} would replace another file of this run. Rename it.")
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {name}: it is not a plain file. Give a file name.")
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"Cannot write {name}: its folder is missing or read-only.")
        taken.add(path)
