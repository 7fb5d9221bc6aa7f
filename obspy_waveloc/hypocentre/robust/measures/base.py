"""What every measure is given, and what it gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ....settings import Settings
from ....signal.records import Record
from ...bounded_step import Bounds
from ...paths import Paths
from ...solution import Solution
from ..association import Association
from ..peaks import Peaks


@dataclass(frozen=True)
class Problem:
    """An event's paths, and where its origin is sought."""

    paths: Paths
    settings: Settings
    bounds: Bounds
    hint: np.ndarray | None  # one more start: x, y, depth, and a time or NaN


@dataclass(frozen=True)
class Finding:
    """What a search found."""

    association: Association
    peaks: Peaks  # of the event that is wanted
    records: list[Record]  # as they were measured
    note: str  # for the Event
    alternative: Peaks | None = None  # under another error model that fits less well


class Measure(ABC):
    """A way to turn records into candidate arrival times, with the errors that go with it."""

    name: ClassVar[str]  # in the Origin's method_id

    @abstractmethod
    def search(self) -> Finding:
        """Find the origins that the candidates support."""

    def finish(self, solution: Solution) -> Solution:
        """Refine and judge a solution by what only this measure knows."""
        return solution
