"""``obspy-waveloc report``."""

from pathlib import Path

from ..catalog.results import wiggles_by_origin
from ..errors import InputError
from ..execution.store import open_store
from ..io.models import read_velocity_model
from ..io.stations import read_stations
from ..models.gridded import GriddedModel
from ..report.page import write_report
from . import outputs
from .console import LOCATED
from .flags import Flags
from .inputs import Options, read_catalog


def add_arguments(flags: Flags) -> None:
    flags.add("CATALOG", "QuakeML, or any file of events that ObsPy reads")
    flags.add("-o --output FILE", "page to write (default: CATALOG, as .html)")
    flags.add("--inventory FILE", "stations to mark")
    flags.add("--model FILE", "1-D model to show (default: CATALOG.model.toml, if any)")
    flags.add("--run-folder FOLDER", "which holds the events' records (default: CATALOG.run)")


def run(options: Options) -> int:
    output = options.output or str(Path(options.catalog).with_suffix(".html"))
    outputs.check_outputs(options, [(output, "HTML")], [options.catalog])
    inventory = read_stations(options.inventory) if options.inventory else None
    catalog = read_catalog(options.catalog)
    folder = Path(options.run_folder or f"{options.catalog}.run")
    wiggles = {}
    if folder.is_dir():
        with open_store(folder) as store:
            wiggles = wiggles_by_origin(store.results())
    elif options.run_folder:
        raise InputError(f"There is no run folder {folder}. Check the path, or leave it out.")
    summary = [each.text for each in catalog.comments if each.text]
    learned = Path(f"{options.catalog}.model.toml")
    known = options.model or (learned if learned.is_file() else None)
    model = read_velocity_model(known) if known else None
    if isinstance(model, GriddedModel):
        raise InputError("The report shows only a 1-D model. Leave --model out.")
    write_report(output, catalog, summary, inventory, wiggles, model)
    print("Wrote", output)
    return LOCATED
