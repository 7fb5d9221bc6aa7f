"""Full tensors in a wrong model: is a change of volume found where there is one, and only there?

usage: source_types.py FIRST_SEED COUNT
"""

import logging
import re
import sys
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import obspy_waveloc as wl
from obspy_waveloc.models import tensors
from ruptures import KINDS, layers, rupture, six_of

SOURCES = {  # the tensor, and its depths in km
    "double couple": (None, (2, 25)),
    "explosion": ([1, 1, 1, 0.15, 0, 0], (0.5, 2)),
    "collapse": ([-1, -1, -3, 0, 0, 0], (0.5, 2)),
    "CLVD": ([-1, -1, 2, 0, 0, 0], (2, 10)),
}
SOLVER = wl.ElasticSolver(layers())


def outcome(source, kind, seed):
    """The tensor's miss in degrees and in its error, Mw's in its error, and the verdict."""
    tensor, depths_km = SOURCES[source]
    with mock.patch.dict(KINDS, {kind: (*KINDS[kind][:3], depths_km, KINDS[kind][4])}):
        case = rupture(kind, seed, tensor=tensor, rate=1.0)
    locator = wl.CentroidLocator(SOLVER, case.inventory, tensor="full")
    event = locator.locate(case.stream, initial=case.start)
    if event.preferred_origin().evaluation_status == "rejected":
        return [np.nan] * 4
    said, size = " ".join(c.text for c in event.focal_mechanisms[0].comments), event.magnitudes[0]
    miss_deg = tensors.tensor_angle_deg(six_of(event), case.tensor)
    limit_deg = float(re.search(r"tensors lie within ([\d.]+)", said)[1])
    deviations = abs(size.mag - tensors.moment_magnitude(case.tensor)) / size.mag_errors.uncertainty
    return miss_deg, miss_deg / limit_deg, deviations, "is significant" in said


logging.disable(logging.WARNING)
seeds = range(int(sys.argv[1]), int(sys.argv[1]) + int(sys.argv[2]))
print(
    "| Source | Accepted | Tensor's miss | Inside 68 %: tensor, Mw | Worst, in errors | Significant |"
)
for source in SOURCES:
    rows = np.array([outcome(source, *each) for each in product(("regional", "one-sided"), seeds)])
    kept = rows[np.isfinite(rows[:, 0])]
    inside = ", ".join(f"{each:.0%}" for each in np.mean(kept[:, 1:3] <= 1, axis=0))
    print(
        f"| {source} | {len(kept)}/{len(rows)} | {np.median(kept[:, 0]):.0f}° | {inside} | "
        f"{kept[:, 1:3].max(initial=0):.1f} | {kept[:, 3].sum():.0f} |",
        flush=True,
    )
