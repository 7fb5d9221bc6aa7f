"""The flags that several commands share."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ..hypocentre.stream_to_event import METHODS
from ..io.matching import DEFAULT_TOLERANCE_S
from ..magnitude.sizing import COMPONENTS
from ..scan.constants import FALSE_PER_DAY
from ..settings import Settings
from ..solvers.finite_difference.solver import EARTHS
from ..source.engine.constraints import KINDS


@dataclasses.dataclass
class Flags:
    """A command's parser, or a group in it."""

    parser: Any

    def add(self, usage: str, meaning: str, **choices: Any) -> None:
        """Add an argument, given as in ``CATALOG``, ``--match`` or ``--frame LAT LON``."""
        words = usage.split()
        flags = [word for word in words if word.startswith("-")] or [usage.lower()]
        if len(names := [word for word in words if word not in flags]) > 1:
            choices |= {"nargs": len(names), "metavar": tuple(names)}
        elif names:
            choices["metavar"] = names[0]
        elif "choices" not in choices:
            choices["action"] = "store_true"
        self.parser.add_argument(*flags, help=meaning, **choices)

    def add_numbers(self, usage: str, meaning: str, **choices: Any) -> None:
        """Add a flag that takes numbers."""
        self.add(usage, meaning, type=float, **choices)

    def group(self, title: str, remark: str | None = None) -> "Flags":
        """Open a section of the help."""
        return Flags(self.parser.add_argument_group(title, remark))

    def either(self) -> "Flags":
        """Open a group of flags that exclude each other."""
        return Flags(self.parser.add_mutually_exclusive_group())

    def add_file(self, *, needs_inventory: bool) -> None:
        """Add the stations and the model."""
        self.add(
            "--inventory FILE",
            "StationXML, a table, or another program's list"
            + ("" if needs_inventory else " (default: SAC headers)"),
            required=needs_inventory,
        )
        self.add("--model FILE", "velocity model (default: a generic one)")
        self.add_numbers("--vp-vs RATIO", "take Vs as Vp over this")
        group = self.group("what a file may leave open")
        group.add("--s-model FILE", "a second 1-D model, of S speeds")
        group.add_numbers(
            "--frame LAT LON",
            "the place of x = y = 0, for stations or a grid; results are given in x and y too",
        )
        group.add_numbers(
            "--model-azimuths X Y",
            "where the axes of SIMUL or tomoDD nodes point, in degrees from north",
        )
        group.add("--model-columns NAMES", "such as 'top_km vp vs'")
        group.add("--station-columns NAMES", "such as 'station lat lon elevation_km'")

    def add_solver(self, *, needs_inventory: bool) -> None:
        """Add the stations, the model and the scalar solver's choices."""
        self.add_file(needs_inventory=needs_inventory)
        self.add_numbers(
            "--frequency HZ",
            "of the synthetics' Ricker wavelet (default: one that suits the network)",
        )
        self.add("--free-surface", "let the model's top reflect")
        self.add(
            "--earth",
            "default: round under a network over 150 km",
            choices=EARTHS,
            default="auto",
        )

    def add_method(self) -> None:
        """Add the kind of solver and the method."""
        meaning = "elastic gives a focal mechanism and Mw too (default: scalar)"
        self.add("--solver", meaning, choices=("scalar", "elastic"), default="scalar", dest="kind")
        self.add("--method", "default: robust; time-shift with --solver elastic", choices=METHODS)
        self.add_calibration(may_learn=False)

    def add_calibration(self, *, may_learn: bool) -> None:
        """Add the file of what was learned of the sensors: to read it, or else to write it."""
        either = self.either()
        either.add("--calibration FILE", "what invert learned of the sensors, to apply")
        if may_learn:
            either.add("--save-calibration FILE", "CSV table to write of what is learned of them")

    def add_settings(self, only: Sequence[str] = ()) -> None:
        """Add a flag for each of the Settings, or for some."""
        group = self.group("settings", "Flags override the file.")
        group.add("--settings FILE", "a TOML file of settings")
        for field in dataclasses.fields(Settings):
            if field.name in only or not only:
                group.parser.add_argument(
                    "--" + field.name.replace("_", "-"), **field.metadata["flag"]
                )

    def add_tolerance(self) -> None:
        """Add the tolerance of a rough time."""
        self.add_numbers(
            "--time-tolerance S",
            f"seconds the origin may lie from a rough time (default: {DEFAULT_TOLERANCE_S:g})",
        )

    def add_motion(self) -> None:
        """Add the unit of records that are not counts."""
        self.add("--ground-motion UNIT", "of records that are already corrected, such as m/s")

    def add_event(self) -> None:
        """Add all that describes one event, and the network."""
        self.add("WAVEFORMS", "files or folders", nargs="+")
        self.add_solver(needs_inventory=False)
        self.add("--time T", "rough origin time (default: search it all)")
        self.add_tolerance()
        self.add("--picks FILE", "an event file with your own picks")

    def add_event_list(self) -> None:
        """Add the events, their records and the network."""
        self.add(
            "EVENTS",
            "a folder with one sub-folder or file an event; or rough times, as QuakeML or CSV",
        )
        self.add("--archive FOLDER", "the records for rough times: a file, or any tree")
        self.add_solver(needs_inventory=False)
        self.add_tolerance()

    def add_run(self) -> None:
        """Add the outputs, and where the work is done."""
        self.add("-o --output FILE", "catalogue to write", required=True)
        meaning = "such as NORDIC, HYPODDPHA or SCML (default: QUAKEML)"
        self.add("--format FORMAT", meaning, default="QUAKEML", type=str.upper)
        self.add("--plot FILE", "figure of the map and sections")
        self.add_worker()

    def add_worker(self) -> None:
        """Add where the work is done and saved."""
        self.add("--run-folder FOLDER", "for saved results (default: OUTPUT.run)")
        where = self.either()
        where.add("--workers N", "processes (default: one a core)", type=int)
        where.add("--scheduler ADDRESS", "a Dask scheduler to run on")

    def add_search(self) -> None:
        """Add the continuous records, the network, what to seek and what to write."""
        self.add("RECORDS", "a file, a folder of files, or an SDS archive")
        self.add_solver(needs_inventory=True)
        self.add("--starttime T", "default: the records' start")
        self.add("--endtime T", "default: their end")
        self.add_numbers(
            "--false-per-day RATE",
            f"events that chance may give (default: {FALSE_PER_DAY:g})",
            default=FALSE_PER_DAY,
        )
        self.add_result()
        self.add("--plot-family FILE", "figure of a template's matches")

    def add_result(self) -> None:
        """Add the catalogue, its table and its figures."""
        self.add_run()
        self.add("--csv FILE", "table to write, one row an event")
        self.add("--report FILE", "page to write, in which to review the events")
        self.add("--plot-residuals FILE", "figure of residuals by station")
        self.add("--plot-magnitudes FILE", "figure of magnitudes, by time and by frequency")

    def add_choices(self) -> None:
        """Add the station terms, the Settings, and the flags that ask for a magnitude."""
        self.add("--station-terms FILE", "delays to apply, by station")
        group = self.group("local magnitude")
        group.add("--magnitude", "add ML, from Wood-Anderson amplitudes")
        group.add_numbers(
            "--ml-coefficients A B C",
            "of log10(nm) + A log10(km) + B km + C (default: IASPEI's)",
        )
        group.add("--ml-component", f"default: {COMPONENTS[0]}", choices=COMPONENTS)
        group.add("--ml-corrections FILE", "a table of station and correction")
        self.add_motion()
        self.add_settings()

    def add_tensor(self) -> None:
        """Add the choices of a centroid locator that are not among the Settings."""
        group = self.group("centroids")
        group.add("--tensor", f"default: {KINDS[0]}", choices=KINDS, default=KINDS[0])
        group.add("--fixed-epicentre", "hold it at the start's")
        group.add("--stations ID", "use these alone, and all of them", nargs="+")
