"""Stated errors against the truth, for noisy records from models that the locator is not told of."""

import numpy as np
from scipy.stats import chi2

from fieldlike import FRAME, SPEEDS, STATIONS, TIME, field_records, rebuilt_covariance


def trial(locator, seed, error=0.02):
    """Give the offset from the truth (north, east, down in m), and the origin."""
    rng = np.random.default_rng([11, seed])
    source_km = rng.uniform((-11, -11, 1), (11, 11, 13))
    layers = 1 + error * rng.normal(size=3)
    speeds = {
        phase: v * layers * (1 + error / 2 * rng.normal(size=3)) for phase, v in SPEEDS.items()
    }
    sites_s = dict(zip(STATIONS, error * rng.normal(size=len(STATIONS)), strict=True))
    delays_s = {
        (code, phase): factor * (site_s + error / 2 * rng.normal())
        for code, site_s in sites_s.items()
        for phase, factor in (("P", 1), ("S", 1.73))
    }
    noise = 10 ** rng.uniform(-1.5, -0.4)
    stream = field_records(source_km, speeds=speeds, delays_s=delays_s, noise=noise, seed=seed)
    origin = locator.locate(stream, time=TIME, time_tolerance=2).preferred_origin()
    return 1e3 * (FRAME.position(origin) - source_km)[[1, 0, 2]], origin


def coverage(trials):
    """Give the share accepted, and of those inside the ellipsoid and the depth's error."""
    accepted = [(miss, o) for miss, o in trials if o.evaluation_status != "rejected"]
    inside = [
        miss @ np.linalg.solve(rebuilt_covariance(o.origin_uncertainty.confidence_ellipsoid), miss)
        < chi2.ppf(0.683, 3)
        for miss, o in accepted
    ]
    depths = [abs(miss[2]) < o.depth_errors.uncertainty for miss, o in accepted]
    return len(accepted) / len(trials), np.mean(inside), np.mean(depths)


def test_the_ellipsoid_holds_the_truth_about_as_often_as_it_says(locator):
    accepted, inside, depths = coverage([trial(locator, seed) for seed in range(210)])
    assert accepted > 0.96
    assert 0.60 <= inside <= 0.76
    assert 0.60 <= depths <= 0.80
