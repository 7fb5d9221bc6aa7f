"""The errors of a source that was fitted to shifts: from noise, the model and the geometry."""

from functools import cached_property

import numpy as np

from .constants import GROSS, ITERATIONS, OCTAVES, SHARED, TABLE_ERROR
from .first_arrivals import FirstArrivals, Shifts
from .step import confine


class Errors:
    """The least-squares fit of some channels' shifts, and how wrong it may be.

    The shift of a path with travel time t is taken to err by

        noise + m t Σ B_k u_k + s t ε

    where u and ε have unit variance. The patterns B are a speed that is wrong everywhere, or that
    changes to the east, to the north or with the ray's dip. The sizes m and s follow from the
    residuals, so they are small where the model proves exact, and larger where too few
    stations can tell.
    """

    def __init__(
        self, arrivals: FirstArrivals, shifts: Shifts, used: np.ndarray, model_error: float
    ) -> None:
        paths, self._period_s = arrivals.paths, arrivals.period_s
        self._paths = paths
        self._rows = arrivals.rows[used]
        self._source = shifts.source
        # How far an arrival's time rests on this source's own synthetic, and so holds only here.
        by_shape_s = np.abs(arrivals.onsets.times_s - shifts.matches.times_s)[used]
        self._doubts_s = np.hypot(
            np.minimum(by_shape_s, self._period_s), TABLE_ERROR * self._period_s
        )
        self._shifts_s = shifts.shifts_s[used]
        self._free = np.append(paths.free, True)
        self._kernels = shifts.kernels[used] * self._free
        self._travel_s = shifts.arrivals_s[used] - shifts.source[3]
        offsets_km = paths.stations_km[self._rows] - shifts.source[:3]
        dips = offsets_km[:, 2] / (np.linalg.norm(offsets_km, axis=1) + 1e-9)
        shapes = np.c_[np.ones(used.sum()), offsets_km[:, :2] / paths.aperture_km, dips**2]
        self._patterns = self._travel_s[:, None] * shapes
        # What the records leave open is still confined to the volume: a variance of 1/12 size².
        self._prior = np.append([12 / paths.volume.size_km.max() ** 2] * 3, 1e-12)
        # Channels of one site share its error, so together they count once.
        sites = paths.arrivals[self._rows]
        own_s2 = np.bincount(sites)[sites] * self._travel_s**2
        noise_s2 = shifts.matches.errors_s[used] ** 2
        self._shared2, own2 = self._model_variances(noise_s2, own_s2, model_error)
        self.weights = 1 / (noise_s2 + own2 * own_s2)
        weighted = self._kernels.T * self.weights
        self._inverse = np.linalg.inv(weighted @ self._kernels + np.diag(self._prior))
        self._gain = self._inverse @ weighted
        self.step = self._gain @ self._shifts_s

    def _model_variances(
        self, noise_s2: np.ndarray, own_s2: np.ndarray, model_error: float
    ) -> tuple[float, float]:
        """Give the posterior means of m² and s², with the source and u integrated out."""
        # They are at most twice `model_error`. The least that is tried stands for an exact model,
        # such as made the records of a synthetic test, and is as likely as all the others together.
        sizes = 2 * model_error / 2.0 ** np.arange(OCTAVES)[::-1]
        squares = np.array([(m**2, (s / SHARED) ** 2) for m in sizes for s in sizes if s <= m])
        weights = 1 / (noise_s2 + squares[:, 1:] * own_s2)
        columns = np.c_[self._kernels, self._patterns]
        priors = np.c_[np.tile(self._prior, (len(squares), 1)), np.tile(1 / squares[:, :1], 4)]
        normals = np.einsum("gn,ni,nj->gij", weights, columns, columns)
        normals += priors[..., None] * np.eye(priors.shape[1])
        gradients = (weights * self._shifts_s) @ columns
        fitted = np.linalg.solve(normals, gradients[..., None])[..., 0]
        misfits = (weights * (self._shifts_s - fitted @ columns.T) ** 2).sum(axis=1)
        misfits += (priors * fitted**2).sum(axis=1) + np.linalg.slogdet(normals)[1]
        misfits -= np.log(weights).sum(axis=1) + np.log(priors).sum(axis=1)
        odds = np.exp((misfits.min() - misfits) / 2)
        odds[0] *= odds.size - 1
        return tuple(np.average(squares, 0, odds))

    @cached_property
    def _linear(self) -> np.ndarray:
        moves = self._gain @ self._patterns
        covariance = self._inverse + self._shared2 * moves @ moves.T
        return (covariance + np.outer(self.step, self.step)) * np.outer(self._free, self._free)

    def covariance(self) -> np.ndarray:
        """Give the covariance of x, y, depth (km) and origin time (s).

        Kernels cannot see a curved valley or a mirror image, such as a line of stations leaves. So
        it is widened until each place that fits lies no more deviations away than its χ² says.
        The edge of a flat valley, which fits as well as its middle, lies √3 deviations out.
        """
        covariance = self._linear.copy()
        free = np.ix_(self._free, self._free)
        offsets, excess = self._other_places()
        for n in np.argsort(-np.linalg.norm(offsets[:, :3], axis=1)):
            if excess[n] < GROSS**2:
                offset = offsets[n, self._free]
                squared = offset @ np.linalg.solve(covariance[free], offset)
                share = 1 / max(excess[n], 3) - 1 / max(squared, 1e-30)
                covariance[free] += max(share, 0) * np.outer(offset, offset)
        return covariance

    def _probes(self) -> tuple[np.ndarray, np.ndarray]:
        """Give moves in km to places that might fit too, and the axis that each must keep to."""
        # They lie ever farther along the weakest axis and in depth; and at the source's mirror
        # images in the stations' principal planes, which are free to move.
        sites_km = self._paths.sites_km
        weakest = np.linalg.eigh(self._linear[:3, :3])[1][:, -1]
        reaches_km = self._paths.volume.size_km.max() / 2.0 ** np.arange(1, OCTAVES + 1)
        axes = np.repeat([weakest, -weakest, [0, 0, 1], [0, 0, -1]], reaches_km.size, axis=0)
        normals = np.linalg.eigh(np.cov(sites_km.T, bias=True))[1].T
        heights_km = normals @ (self._source[:3] - sites_km.mean(axis=0))
        moves_km = np.tile(reaches_km, 4)[:, None] * axes, -2 * heights_km[:, None] * normals
        return np.vstack(moves_km), np.vstack([axes, 0 * normals])

    def _other_places(self) -> tuple[np.ndarray, np.ndarray]:
        """Fit the shifts from each probe. Give its offset, and by how much its χ² is greater."""
        paths, (moves_km, axes) = self._paths, self._probes()
        slowness_s_km = np.abs(self._kernels[:, :3]).max()
        away = np.minimum(slowness_s_km * np.linalg.norm(moves_km, axis=1) / self._period_s, 1)
        weights = 1 / (1 / self.weights + (away[:, None] * self._doubts_s) ** 2)
        # The unknowns are the source and the model's patterns. What is held gets a stiff prior.
        stiff = 1e3 * self.weights.sum() * slowness_s_km**2
        axes = np.pad(axes, ((0, 0), (0, 5)))
        priors = np.diag(np.append(self._prior + stiff * ~self._free, [1 / self._shared2] * 4))
        held = priors + stiff * axes[:, :, None] * axes[:, None]
        patterns = np.broadcast_to(self._patterns, (len(axes), *self._patterns.shape))
        sources = self._source + np.pad(moves_km, ((0, 0), (0, 1)))
        for _ in range(ITERATIONS):
            places = confine(paths, sources)
            travel_s, kernels = (each[:, self._rows] for each in paths.time_kernels(places[:, :3]))
            later_s = places[:, 3:] - self._source[3] + travel_s - self._travel_s
            columns = np.dstack([kernels, patterns])
            sources = places + _solve(columns, self._shifts_s - later_s, weights, held)[0][:, :4]
        (fitted, there), (_, here) = (
            _solve(columns[..., 3:], residuals_s, weights, priors[3:, 3:])
            for residuals_s in (self._shifts_s - later_s, self._shifts_s + 0 * later_s)
        )
        places[:, 3] += fitted[:, 0]
        return places - self._source, there - here


def _solve(
    columns: np.ndarray, residuals_s: np.ndarray, weights: np.ndarray, priors: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give the solutions and χ² of several damped least-squares problems."""
    weighted = columns.transpose(0, 2, 1) * weights[:, None]
    fitted = np.linalg.solve(weighted @ columns + priors, weighted @ residuals_s[..., None])
    left_s = residuals_s - (columns @ fitted)[..., 0]
    misfits = (weights * left_s**2).sum(axis=1) + (fitted * (priors @ fitted)).sum(axis=(1, 2))
    return fitted[..., 0], misfits
