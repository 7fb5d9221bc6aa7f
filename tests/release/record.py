"""Record a release's interface, and write a small file of each format that it stores.

usage: PYTHONPATH=<checkout of the release> python record.py FOLDER
"""

import argparse
import contextlib
import inspect
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import obspy

import obspy_waveloc as wl
from obspy_waveloc import cli, solvers

FRAME = wl.LocalFrame(46.0, 8.0)
PLACES = {"A": (-1, -1, 0), "B": (1, -1, 0), "C": (1, 1, 0), "D": (-1, 1, 0), "E": (0, 0.2, 0)}
ORIGIN = FRAME.origin(0.2, -0.3, 0.9, "2024-03-01T12:00:00")
SETTINGS = {"band_hz": (2.0, 15.0), "exclude": ["XX.BAD"], "depth_km": (0.0, 30.0), "restarts": 2}
TERMS = {("XX", "A", "P"): 0.08, ("", "=B", "S"): -0.125}


def tabulating_solver():
    return wl.FiniteDifferenceSolver(wl.LayeredModel([0], [5.0]), wl.Ricker(2.0))


def receivers():
    return [
        solvers.Receiver(("XX", s.code, "", "HHZ"), s.latitude, s.longitude, 0.0, True)
        for s in FRAME.inventory(PLACES)[0]
    ]


def locate_into(run_folder):
    solver = wl.AnalyticSolver(5.0, wl.Ricker(20.0), frame=FRAME)
    span = {"starttime": ORIGIN.time - 1, "endtime": ORIGIN.time + 2, "sampling_rate": 250}
    inventory = FRAME.inventory(PLACES)
    with tempfile.TemporaryDirectory() as events:
        solver.simulate(ORIGIN, inventory, **span).write(f"{events}/one.mseed")
        locator = wl.WaveformLocator(solver, inventory)
        return wl.locate_catalog(locator, events, run_folder=run_folder, workers=1)


def parameters(function):
    """Each as name, kind and default."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else _text(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _text(default):
    return "anywhere" if default == solvers.SearchRegion() else repr(default)


def names():
    """Each public name and member, with its parameters if it has any, and each class's bases."""
    found = {"cli.main": parameters(cli.main)}
    for prefix, module in ("", wl), ("solvers.", solvers):
        for name in module.__all__:
            value, name = getattr(module, name), prefix + name
            if inspect.isfunction(value):
                found[name] = parameters(value)
                continue
            found[name] = parameters(value.__init__) if "__init__" in vars(value) else []
            found |= {f"{name} < {base.__name__}": [] for base in value.__mro__[1:]}
            for member in [*dir(value), *getattr(value, "__dataclass_fields__", ())]:
                if not member.startswith("_"):
                    each = getattr(value, member, None)
                    plain = inspect.isfunction(each) or inspect.ismethod(each)
                    found[f"{name}.{member}"] = parameters(each) if plain else []
    return found


def flags():
    """Each command's arguments: how many values each takes, and whether it must be given."""

    def given(*arguments):
        with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
            parse.side_effect = LookupError
            with contextlib.suppress(LookupError):
                cli.main(arguments)
        return parse.call_args.args[0]

    found = {}
    for command in given()._actions[-1].choices:  # each gets its arguments only when it is named
        found |= _flags(given(command), "obspy-waveloc")
    return found


def _flags(parser, command):
    position = 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, each in action.choices.items():
                yield from _flags(each, f"{command} {name}")
            continue
        position += not action.option_strings
        for flag in action.option_strings or [f"#{position}"]:
            yield (
                f"{command} {flag}",
                {
                    "nargs": action.nargs,
                    "required": action.required,
                    "default": action.default,
                    "choices": list(action.choices or []),
                },
            )


def main(folder):
    folder.mkdir(exist_ok=True)
    for name, entries in ("names", names()), ("flags", flags()):
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "settings.toml").write_text(wl.Settings(**SETTINGS).toml() + "\n")
    wl.StationTerms(TERMS).write(folder / "terms.csv")
    assert isinstance(locate_into(folder / "run"), obspy.Catalog)
    with tempfile.TemporaryDirectory() as cache:
        os.environ["OBSPY_WAVELOC_CACHE"] = cache
        tabulating_solver().green_library(receivers())
        shutil.copytree(cache, folder / "cache", ignore=shutil.ignore_patterns("*.lock"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
