"""The joint fit of layers, station terms and hypocentres (Kissling and others 1994).

Each event's four unknowns are eliminated (Pavlis and Booker 1980), so the cost is linear in the
events. A residual is the solver's own at the model that the onsets were measured in. Rays only
carry it from there to the models that are tried, until the solver is asked again.

Speeds change from side to side as well. That leaves little residual, and bends the whole catalogue.
So such changes are fitted too.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from ..hypocentre.robust.constants import S_OVER_P, SITE_S
from ..models.doubts import Key
from ..models.sideways import SIDEWAYS, along_paths
from ..solvers.finite_difference.flattening import arc_km
from ..solvers.rays import Rays, trace
from .unknowns import Estimate, Onsets, Unknowns

# Of Student's t, for early and for late onsets. A late one may be a later wave, where the first
# was too faint; but nothing comes before the first.
_FREEDOM, _LATE_FREEDOM = 4.0, 0.5
_STEPS, _MOVES, _HALVINGS = 30, 3, 5  # of the model, of the events at each, and of a step
_SETTLED = 0.1  # a gain in log probability that counts as none
_REVERSAL = 0.01  # the drop in ln v, at an interface, that costs one deviation
_OWN_S = 0.6  # of an S term's size: the part that it does not share with P's
_SITE_SHARE = 0.03  # of the time in a site's own ground: the size of the terms before any is seen
_MOST = 2.0  # times their usual errors: freer speeds would bend toward onsets that are wrong
# Some crusts are far from the start, and all events then share that. So what rests on the prior
# counts so many times more. Set on a line of four stations, the worst of 60 random networks.
_ODD_CRUST = 1.5
_TRUST = 4.0  # how many unknowns' worth of evidence it takes to move a prior's size


class Linear(NamedTuple):
    """The fit's equations at one estimate, with the events eliminated."""

    normal: np.ndarray
    pull: np.ndarray
    follow: np.ndarray  # how each event moves with the unknowns
    leverages: np.ndarray  # of each onset, in its own event


class JointFit:
    """The probability of the unknowns, given some onsets that were measured at an estimate."""

    def __init__(
        self, unknowns: Unknowns, onsets: Onsets, values: np.ndarray, sources: np.ndarray
    ) -> None:
        self.unknowns, self.layers, self.onsets = unknowns, unknowns.layers, onsets
        rows = np.arange(len(onsets.events))
        ones = np.ones(len(onsets.events))
        self._of_event = sparse.csr_array((ones, (onsets.events, rows)), (len(sources), rows.size))
        self._by_term = sparse.csr_array(
            (ones, (rows, onsets.terms)), (rows.size, len(unknowns.keys))
        )
        self._start = Estimate(values, sources, np.full(2, SIDEWAYS), np.ones(3))
        rays, _ = self._rays(self._start)
        starts_km = sources[onsets.events, :3]
        self._by_waves = rays.times_s[:, None] * along_paths(
            unknowns.waves, starts_km, onsets.stations_km
        )
        self._observed_s = onsets.residuals_s + self._times_s(self._start, rays)
        site_s = 1 / np.hypot(1 / np.median(rays.times_s / S_OVER_P**onsets.is_s), 1 / SITE_S)
        self._lengths_s = np.hypot(rays.times_s, site_s * S_OVER_P**onsets.is_s)
        self._usual = np.array([unknowns.least_size, _SITE_SHARE * site_s, SIDEWAYS])
        self._shapes = [
            np.linalg.inv(self.layers.prior()),
            np.linalg.inv(_terms_prior(unknowns.keys)),
            np.eye(2 * len(unknowns.waves)),
        ]
        lengths_km = np.linalg.norm(onsets.stations_km - starts_km, axis=1)
        self._hold = np.append(np.full(3, np.median(lengths_km) ** -2.0), 0)  # keeps depths finite

    def solve(self) -> Estimate:
        """Give the most probable unknowns, by Gauss-Newton steps, each halved until it gains."""
        estimate = replace(self._start, sizes=np.append(1.0, self._usual[1:]))
        for _ in range(_STEPS):
            estimate, cost = self._relocated(self._resized(estimate))
            linear = self.linearised(estimate)
            precision, pull = self._prior(estimate)
            step = np.linalg.solve(linear.normal + precision, linear.pull + pull)
            for share in 0.5 ** np.arange(_HALVINGS):
                sources = estimate.sources + share * linear.follow @ step
                tried = replace(estimate, values=estimate.values + share * step, sources=sources)
                tried, new = self._relocated(tried)
                if new < cost:
                    estimate = tried
                    break
            if new > cost - _SETTLED:
                break
        return self._resized(estimate)

    def covariances(self, estimate: Estimate) -> tuple[np.ndarray, np.ndarray]:
        """Give the unknowns' covariance C, and that before the onsets were seen.

        ``C P C``, with P the layers' prior precision, is the part that rests on their prior alone.
        """
        precision = self._precision(estimate)
        layers = self.unknowns.parts[0]
        after = np.linalg.inv(self.linearised(estimate).normal + precision)
        after += _ODD_CRUST * after[:, layers] @ precision[layers, layers] @ after[layers]
        return after, np.linalg.inv(precision)

    def folded(self, estimate: Estimate) -> np.ndarray:
        """Give an estimate with no sideways change: each term takes the mean of its paths'."""
        values = estimate.values.copy()
        _, terms, waves = self.unknowns.parts
        sums_s = self._by_term.T @ (self._by_waves @ values[waves])
        values[terms] += sums_s / np.maximum(self._by_term.sum(axis=0), 1)
        values[waves] = 0
        return values

    def change(self, estimate: Estimate, values: np.ndarray) -> float:
        """Give by how much some values move the onsets from the start, in deviations (RMS)."""
        # What the events would take up does not count.
        moved = replace(estimate, values=values)
        rays, kernels = self._rays(moved)
        old = replace(estimate, values=self._start.values)
        moves_s = self._times_s(moved, rays) - self._times_s(old, self._rays(old)[0])
        weights = 1 / self._variances_s2(estimate.scatters)
        inverse, pulls = self._events(self._start, kernels, weights, moves_s)
        taken = np.einsum("ei,eij,ej", pulls, inverse, pulls)
        return float(np.sqrt(max(weights @ moves_s**2 - taken, 0) / weights.size))

    def reach_s(self, estimate: Estimate) -> np.ndarray:
        """Give the time that all rays together spend in each layer."""
        return -self._rays(estimate)[0].by_model[:, : 2 * self.layers.count].sum(0).reshape(2, -1)

    def linearised(self, estimate: Estimate) -> Linear:
        """Give ``N = Jᵀ W J - Σ Bᵀ A⁻¹ B``, with each event's A = Kᵀ W K and B = Kᵀ W J."""
        rays, kernels = self._rays(estimate)
        residuals_s = self._observed_s - self._times_s(estimate, rays)
        weights, _ = self._weights(estimate, residuals_s)
        inverse, pulls = self._events(estimate, kernels, weights, residuals_s)
        design = sparse.hstack([rays.by_model, self._by_term, self._by_waves], "csr")
        weighted = sparse.diags_array(weights) @ design
        coupling = np.stack(
            [(self._of_event * each @ weighted).toarray() for each in kernels.T], axis=1
        )
        follow = -inverse @ coupling
        flat = coupling.reshape(-1, design.shape[1])
        normal = (design.T @ weighted).toarray() + flat.T @ follow.reshape(flat.shape)
        pull = weighted.T @ residuals_s + np.einsum("eip,ei->p", follow, pulls)
        own = np.einsum("ni,nij,nj->n", kernels, inverse[self.onsets.events], kernels)
        return Linear(normal, pull, follow, weights * own)

    def _rays(self, estimate: Estimate) -> tuple[Rays, np.ndarray]:
        """Give the rays, and their derivatives by the sources."""
        changes = estimate.values[self.unknowns.parts[0]]
        onsets = self.onsets
        x, y, z, _ = estimate.sources[onsets.events].T
        east, north, down = onsets.stations_km.T
        ranges_km = arc_km(x, y, east, north, self.unknowns.curvature) + 1e-9
        model = self.layers.model(changes)
        interfaces_km = self.layers.moved_km(changes)
        rays = trace(model, interfaces_km, self.unknowns.curvature, onsets.is_s, ranges_km, z, down)
        outward = rays.by_range_s_km / ranges_km * np.array([x - east, y - north])
        return rays, np.column_stack([*outward, rays.by_depth_s_km, np.ones(len(x))])

    def _times_s(self, estimate: Estimate, rays: Rays) -> np.ndarray:
        _, terms_s, waves = (estimate.values[each] for each in self.unknowns.parts)
        delays_s = terms_s[self.onsets.terms] + self._by_waves @ waves
        return estimate.sources[self.onsets.events, 3] + rays.times_s + delays_s

    def _variances_s2(self, scatters: np.ndarray) -> np.ndarray:
        return self.onsets.errors_s**2 + (scatters[1 * self.onsets.is_s] * self._lengths_s) ** 2

    def _weights(
        self, estimate: Estimate, residuals_s: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give each onset's weight and each event's cost, ``Σ c ln(1 + r² / 2cσ²)``.

        That is Student's t of n degrees of freedom, with c = (n + 1) / 2.
        """
        tails = np.where(residuals_s > 0, _LATE_FREEDOM, _FREEDOM) + 1
        spreads_s2 = tails * self._variances_s2(estimate.scatters)
        costs = self._of_event @ (tails / 2 * np.log1p(residuals_s**2 / spreads_s2))
        costs += (estimate.sources - self._start.sources) ** 2 @ self._hold / 2
        return tails / (spreads_s2 + residuals_s**2), costs

    def _events(
        self, estimate: Estimate, kernels: np.ndarray, weights: np.ndarray, residuals_s: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give each event's covariance in a fixed model, and its gradient."""
        weighted = kernels * weights[:, None]
        products = (weighted[:, :, None] * kernels[:, None]).reshape(-1, 16)
        normal = (self._of_event @ products).reshape(-1, 4, 4) + np.diag(self._hold)
        pulls = self._of_event @ (weighted * residuals_s[:, None])
        return np.linalg.inv(normal), pulls - self._hold * (estimate.sources - self._start.sources)

    def _relocated(self, estimate: Estimate) -> tuple[Estimate, float]:
        """Move each event downhill in a fixed model, and give minus the log probability."""
        best = estimate.sources.copy()
        least = np.full(len(estimate.sources), np.inf)
        moves = np.zeros_like(best)
        for _ in range(_MOVES + 1):
            sources = best + moves
            sources[:, 2] = np.maximum(
                sources[:, 2], np.minimum(self._start.sources[:, 2], self.layers.ground_km)
            )
            tried = replace(estimate, sources=sources)
            rays, kernels = self._rays(tried)
            residuals_s = self._observed_s - self._times_s(tried, rays)
            weights, costs = self._weights(tried, residuals_s)
            steps = np.einsum("eij,ej->ei", *self._events(tried, kernels, weights, residuals_s))
            better = costs < least
            best[better], least[better] = sources[better], costs[better]
            moves = np.where(better[:, None], steps, moves / 3)
        offsets = estimate.values - self.unknowns.expected
        rows, room = self.layers.reversals()
        drops = np.minimum(rows @ estimate.values[self.unknowns.parts[0]] + room, 0) / _REVERSAL
        prior = offsets @ self._precision(estimate) @ offsets + drops @ drops
        return replace(estimate, sources=best), least.sum() + prior / 2

    def _precision(self, estimate: Estimate) -> np.ndarray:
        return block_diag(*(a / b**2 for a, b in zip(self._shapes, estimate.sizes, strict=True)))

    def _prior(self, estimate: Estimate) -> tuple[np.ndarray, np.ndarray]:
        """Give the prior's precision and gradient, with the reversals that are reached."""
        precision = self._precision(estimate)
        rows, room = self.layers.reversals()
        pull = precision @ (self.unknowns.expected - estimate.values)
        drops = rows @ estimate.values[self.unknowns.parts[0]] + room
        rows, drops = rows[drops <= 0] / _REVERSAL, drops[drops <= 0] / _REVERSAL
        precision[: rows.shape[1], : rows.shape[1]] += rows.T @ rows
        pull[: rows.shape[1]] -= rows.T @ drops
        return precision, pull

    def _resized(self, estimate: Estimate) -> Estimate:
        """Give the errors the sizes that the evidence asks for (MacKay 1992)."""
        linear = self.linearised(estimate)
        precision = self._precision(estimate)
        known = np.diag(np.linalg.solve(linear.normal + precision, linear.normal))
        offsets = estimate.values - self.unknowns.expected
        parts = self.unknowns.parts
        squares = [offsets[a] @ b @ offsets[a] for a, b in zip(parts, self._shapes, strict=True)]
        counts = np.array([known[part].sum() for part in parts])
        sizes = np.sqrt((squares + _TRUST * self._usual**2) / (counts + _TRUST))
        sizes = np.clip(
            sizes, [self._usual[0], 0, 0], [max(_MOST, self._usual[0]), np.inf, _MOST * SIDEWAYS]
        )
        # What the fit has taken out of the residuals is put back.
        left = np.maximum(1 - linear.leverages, 1e-3)
        left *= max(1 - known.sum() / left.sum(), 1e-3)
        residuals_s = self._observed_s - self._times_s(estimate, self._rays(estimate)[0])
        tried = np.geomspace(2e-3, 0.2, 60)
        scatters = estimate.scatters.copy()
        spreads_s2 = _FREEDOM * np.array([self._variances_s2(np.full(2, each)) for each in tried])
        costs = left * (
            np.log(spreads_s2) + (_FREEDOM + 1) * np.log1p(residuals_s**2 / left / spreads_s2)
        )
        for n, rows in enumerate([~self.onsets.is_s, self.onsets.is_s]):
            scatters[n] = tried[np.argmin(costs @ rows + np.log(tried / (SIDEWAYS / 2)) ** 2)]
        return replace(estimate, scatters=scatters, sizes=sizes)


def _terms_prior(keys: list[Key]) -> np.ndarray:
    """Give the terms' covariance, for P terms of unit size. A station's S term follows its P's."""
    sizes = np.array([S_OVER_P if key[2] == "S" else 1.0 for key in keys])
    _, stations = np.unique([".".join(key[:2]) for key in keys], return_inverse=True)
    own = np.diag((_OWN_S * sizes * (sizes > 1)) ** 2)
    return np.outer(sizes, sizes) * (stations[:, None] == stations) + own
