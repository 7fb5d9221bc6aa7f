"""The numbers that are fitted to data, all by ``tests/benchmarks/calibrate.py``."""

import json
from dataclasses import dataclass
from pathlib import Path

FILE = Path(__file__).parent / "data" / "calibration.json"


@dataclass(frozen=True)
class OnsetModel:
    """What an onset's features say of one phase, by maximum likelihood of known arrival times."""

    first: dict[str, float]  # log odds of being the first arrival, for a unit of each feature
    later: dict[str, float]  # log odds of being a later arrival, behind a first one that is unseen


@dataclass(frozen=True)
class Calibration:
    """All fitted numbers."""

    onsets: dict[str, OnsetModel]  # by phase
    least_score: float  # of an accepted origin: above what records without an event reach
    most_unexplained: float  # of an accepted origin: above what right origins reach
    temperature: float  # widens the posterior until its 95 % regions hold the truth as often

    @classmethod
    def read(cls) -> "Calibration":
        """Read the numbers that ship with the package."""
        values = json.loads(FILE.read_text(encoding="utf-8"))
        onsets = {phase: OnsetModel(**each) for phase, each in values.pop("onsets").items()}
        return cls(onsets, **values)


IN_USE = Calibration.read()
