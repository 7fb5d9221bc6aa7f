"""The tables that a network needs: found in memory or on disk, or else solved for."""

import logging
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import numpy as np

from . import cache, table
from .mesh import Mesh, Region, SpeedField
from .wavelets import Wavelet

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solve:
    """All that determines a table. Its repr is exact, and names the table in the cache."""

    speed: SpeedField
    region: Region
    wavelet: Wavelet
    station_km: tuple[float, ...]


def gather(solves: list[Solve], at_hand: Mapping[Solve, table.Table]) -> dict[Solve, table.Table]:
    """Give the table of each solve."""
    found = {each: at_hand.get(each) or cache.load_table(cache.table_path(each)) for each in solves}
    tables = {solve: each for solve, each in found.items() if each is not None}
    missing = [solve for solve in found if solve not in tables]
    meshes = {s.speed: s for s in missing}
    grids = {speed: Mesh(s.region, speed, s.wavelet.frequency_hz) for speed, s in meshes.items()}
    # A thread a solve beats all threads on one solve, if there are enough and they are small.
    threads = numba.get_num_threads()
    small = all(solve.region.geometry != "space" for solve in missing)
    workers = threads if small and len(missing) > len(grids) else 1

    def build(solve: Solve) -> table.Table:
        station_km = np.array(solve.station_km)
        built = table.build_table(grids[solve.speed], station_km, solve.wavelet, threads // workers)
        return cache.store_table(cache.table_path(solve), built)

    pool = ThreadPoolExecutor(workers)
    try:
        results = pool.map(build, missing) if workers > 1 else map(build, missing)
        for count, solve in enumerate(missing, start=1):
            _log.info(
                "Solving for Green's functions at %.3g Hz: %d of %d",
                *(solve.wavelet.frequency_hz, count, len(missing)),
                extra={"progress": count / len(missing)},
            )
            tables[solve] = next(results)
    finally:
        pool.shutdown(cancel_futures=True)
    return tables
