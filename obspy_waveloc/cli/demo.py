"""``obspy-waveloc demo``."""

import argparse
from pathlib import Path
from types import ModuleType

import numpy as np
from obspy.core.event import Event, Origin

from ..io.files import write_file
from ..io.origins import best_origin
from ..models import tensors
from ..network.frames import LocalFrame
from . import centroid, locate, scan
from .flags import Flags
from .inputs import Options, read_catalog

DATA = Path(__file__).parents[1] / "data" / "demo"
_FOLDERS = {
    "source": "demo-source",
    "event": "demo",
    "centroid": "demo-centroid",
    "scan": "demo-scan",
}
_SAME_S = 1.0  # a found event this near a planted one is that one


def add_arguments(flags: Flags) -> None:
    flags.add(
        "-o --output FOLDER",
        "for the results and a copy of the inputs (default: output)",
        default="output",
    )
    flags.add(
        "--example",
        "one event with its mechanism and Mw (default); one located by its onsets; a centroid "
        "moment tensor; or ten minutes of continuous records",
        choices=_FOLDERS,
        default="source",
    )


def run(options: Options) -> int:
    data = DATA.with_name(_FOLDERS[options.example])
    folder = Path(options.output)
    folder.mkdir(parents=True, exist_ok=True)
    for path in data.iterdir():  # for the user to play with
        if path.name != "truth.xml" and not (folder / path.name).exists():
            write_file(folder / path.name, path.read_bytes())
    examples = {"source": _source, "event": _event, "centroid": _centroid, "scan": _scan}
    return examples[options.example](data, folder)


def _source(data: Path, folder: Path) -> int:
    files = {"output": folder / "event.xml", "plot": folder / "summary.png"}
    status = _command(locate, data, "--solver=elastic", **files)
    _compare_sources(read_catalog(files["output"])[0], read_catalog(data / "truth.xml")[0])
    return status


def _event(data: Path, folder: Path) -> int:
    status = _command(locate, data, output=folder / "event.xml", plot=folder / "summary.png")
    _compare(
        best_origin(read_catalog(folder / "event.xml")[0]),
        read_catalog(data / "truth.xml")[0].origins[0],
    )
    return status


def _centroid(data: Path, folder: Path) -> int:
    files = {"output": folder / "centroid.xml", "plot": folder / "centroid.png"}
    status = _command(centroid, data, event=data / "start.xml", **files)
    _compare_sources(read_catalog(files["output"])[0], read_catalog(data / "truth.xml")[0])
    return status


def _compare_sources(found: Event, truth: Event) -> None:
    _compare(best_origin(found), truth.origins[-1])
    ours, theirs = (each.focal_mechanisms[0].moment_tensor.tensor for each in (found, truth))
    sixes = [
        tensors.from_spherical(np.array([each[name] for name in tensors.SPHERICAL_NAMES]))
        for each in (ours, theirs)
    ]
    print(
        f"{'':<10} {tensors.kagan_angle_deg(*sixes):.1f}° in mechanism, "
        f"{abs(found.magnitudes[0].mag - truth.magnitudes[0].mag):.2f} in Mw"
    )


def _scan(data: Path, folder: Path) -> int:
    files = {"output": "catalog.xml", "csv": "catalog.csv", "report": "report.html"}
    files |= {f"plot-{name}": f"{name}.png" for name in ("detections", "magnitudes")}
    files["plot"] = "map.png"
    paths = {flag: folder / name for flag, name in files.items()}
    status = _command(scan, data, "--magnitude", "--workers=1", **paths)
    found, planted = (
        np.array([event.origins[0].time.timestamp for event in read_catalog(path)])
        for path in (folder / "catalog.xml", data / "truth.xml")
    )
    same = np.abs(found[:, None] - planted) < _SAME_S
    print(
        f"\nFound {same.any(axis=0).sum()} of the {planted.size} planted events, "
        f"and {(~same.any(axis=1)).sum()} others."
    )
    return status


def _command(module: ModuleType, data: Path, *words: str, **files: Path) -> int:
    """Run another command on an example's files."""
    parser = argparse.ArgumentParser()
    module.add_arguments(Flags(parser))
    files |= {"inventory": data / "stations.xml", "model": data / "model.csv"}
    named = [f"--{flag}={path}" for flag, path in files.items()]
    return module.run(parser.parse_args([str(data / "waveforms.mseed"), *words, *named], Options()))


def _compare(origin: Origin, truth: Origin) -> None:
    print(f"\n{'':<10} {'Latitude':>10} {'Longitude':>11} {'Depth, km':>10}  Time")
    for label, each in ("Located", origin), ("Truth", truth):
        place = f"{each.latitude:10.5f} {each.longitude:11.5f} {each.depth / 1e3:10.2f}"
        print(f"{label:<10} {place}  {each.time}")
    x_km, y_km, depth_km = LocalFrame(truth.latitude, truth.longitude).position(origin)
    print(
        f"{'Off by':<10} {1e3 * np.hypot(x_km, y_km):.0f} m in epicentre, "
        f"{abs(1e3 * depth_km - truth.depth):.0f} m in depth, {abs(origin.time - truth.time):.3f} s"
    )
