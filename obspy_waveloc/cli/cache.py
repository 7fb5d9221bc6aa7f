"""``obspy-waveloc cache``."""

import datetime

from obspy import UTCDateTime

from ..errors import InputError
from ..io.matching import search_region
from ..io.times import as_time
from ..network.receivers import as_horizontal, lone_verticals
from ..network.stations import StationIndex
from ..solvers import cache
from .flags import Flags
from .inputs import Options


def add_arguments(flags: Flags) -> None:
    actions = flags.parser.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="show the stored tables (the default)")
    actions.add_parser("clear", help="delete the stored tables, and the indexes of archives")
    build = Flags(actions.add_parser("build", help="solve for an inventory ahead of its events"))
    build.add_solver(needs_inventory=True)
    build.add("--time T", "take the channels open then (default: all)")
    build.add_settings()


def run(options: Options) -> int:
    if options.action == "clear":
        cache.prune_indexes(0)
        print(f"Deleted {cache.prune(0)} tables.")
    elif options.action == "build":
        time: UTCDateTime | None = None if options.time is None else as_time(options.time)
        stations = StationIndex(options.network)
        receivers = stations.all_receivers(time, with_s=True)
        if not receivers:
            raise InputError(f"No channel of the inventory is open at {time}. Check the time.")
        options.solver.green_library(
            [*receivers, *map(as_horizontal, lone_verticals(receivers))],
            search_region(options.make_settings(), stations, receivers),
        )
    else:
        for path, size, used_s in cache.entries():
            used = datetime.datetime.fromtimestamp(used_s)
            print(f"{path.name}  {size / 1e6:8.1f} MB  last used {used:%Y-%m-%d %H:%M}")
    sizes = [size for _, size, _ in cache.entries()]
    usage = f"{sum(sizes) / 1e6:.1f} MB of at most {cache.limit_bytes() / 1e6:,.0f}"
    print(f"{len(sizes)} tables, {usage}, in {cache.cache_folder()}")
    return 0
