"""The solves that a network needs, and what they cost."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numba
import numpy as np
import psutil

from ...errors import InputError
from ...network.volumes import Volume
from .. import cache
from ..wavelets import Wavelet
from . import table
from .mesh import BYTES_PER_CELL, Mesh, Region, SpeedField

# For estimates only: a solve's cost for each cell and each step in a sample, on one server core.
_SECONDS_PER_CELL = {"radial": 3e-7, "plane": 4e-7, "space": 7e-7}
_SMALL_CELLS = 1e6  # such a solve is over before its threaded code could be compiled
_BASE_BYTES = 350e6


@dataclass(frozen=True)
class Solve:
    """All that determines a table. Its repr is exact, and names the table in the cache."""

    speed: SpeedField
    region: Region
    wavelet: Wavelet
    station_km: tuple[float, ...]

    @property
    def mesh(self) -> Mesh:
        """The grid, which the solves of one phase share."""
        return shared_mesh(self.region, self.speed, self.wavelet.frequency_hz)

    @property
    def kind(self) -> type:
        """The table's class."""
        return table.Table

    def build(self, threads: int) -> table.Table:
        """Solve the wave equation from the station."""
        return table.build_table(self.mesh, np.array(self.station_km), self.wavelet, threads)


shared_mesh = lru_cache(maxsize=2)(Mesh)


@dataclass(frozen=True)
class Cost:
    """What a library takes, estimated with no solve."""

    volume: Volume
    phases: Collection[str]
    frequency_hz: float
    longest_s: float  # no travel time is longer
    notes: Sequence[str]
    solves: int
    missing: int
    seconds: float
    memory_bytes: float
    new_bytes: int
    disk_bytes: int

    @classmethod
    def of(
        cls,
        solves: Collection[Solve],
        volume: Volume,
        phases: Collection[str],
        notes: Sequence[str],
    ) -> "Cost":
        """Add up some solves; those in the cache cost no time."""
        missing = [each for each in solves if not cache.table_path(each).exists()]
        examples = {each.speed: each for each in solves}
        sizes = {speed: table.table_bytes(s.mesh, s.wavelet) for speed, s in examples.items()}
        seconds = sum(
            s.mesh.cells * s.mesh.steps_per_sample * _SECONDS_PER_CELL[s.region.geometry]
            for s in missing
        )
        working_bytes = side_by_side(missing) * _working_bytes(missing)
        disk_bytes = sum(sizes[each.speed] for each in solves)
        meshes = [each.mesh for each in examples.values()]
        return cls(
            volume,
            phases,
            frequency_hz=max((1 / mesh.period_s for mesh in meshes), default=math.nan),
            longest_s=max((mesh.crossing_periods * mesh.period_s for mesh in meshes), default=0),
            notes=notes,
            solves=len(solves),
            missing=len(missing),
            seconds=seconds / numba.get_num_threads(),
            memory_bytes=_BASE_BYTES + working_bytes + min(disk_bytes, 1e9),
            new_bytes=sum(sizes[each.speed] for each in missing),
            disk_bytes=disk_bytes,
        )

    def __str__(self) -> str:
        return (
            f"Green's functions at {self.frequency_hz:.3g} Hz: {self.missing} of {self.solves} "
            f"solves to do, in about {math.ceil(self.seconds)} s, "
            f"{self.memory_bytes / 1e9:.1f} GB of memory and "
            f"{self.new_bytes / 1e6:.0f} MB of disk."
        )

    def require_room(self) -> None:
        """Refuse what cannot fit."""
        cure = "Lower the wavelet's frequency, or use fewer stations or a smaller model"
        if self.missing and self.memory_bytes > psutil.virtual_memory().total:
            total_gb = psutil.virtual_memory().total / 1e9
            raise InputError(f"{self} The machine has {total_gb:.1f} GB of memory. {cure}.")
        if self.missing and self.disk_bytes > cache.limit_bytes():
            raise InputError(
                f"{self} The library would take {self.disk_bytes / 1e9:.3g} GB, and the cache is "
                f"limited to {cache.limit_bytes() / 1e9:.3g}. {cure}, or raise "
                "OBSPY_WAVELOC_CACHE_GB."
            )


def _working_bytes(solves: Collection[Solve]) -> int:
    """Give the memory that the largest solve takes while it runs."""
    examples = {each.speed: each for each in solves}.values()
    return max(
        (
            s.mesh.cells * BYTES_PER_CELL + 9 * table.table_bytes(s.mesh, s.wavelet)
            for s in examples
        ),
        default=0,
    )


def side_by_side(missing: Collection[Solve]) -> int:
    """Give how many solves run side by side. A thread each beats all threads on one."""
    room_bytes = psutil.virtual_memory().total / 4
    threads = numba.get_num_threads()
    count = min(threads, len(missing), int(room_bytes // max(_working_bytes(missing), 1)))
    if all(each.mesh.cells < _SMALL_CELLS for each in {s.speed: s for s in missing}.values()):
        return max(count, 1)
    return count if len(missing) > 2 and 3 * count >= threads else 1
