"""The wave equation's steps, the elastic recursion, the tables' interpolation, and the rays."""

from itertools import product

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.optimize import brentq

from obspy_waveloc.solvers.analytic import _LOG_STEP
from obspy_waveloc.solvers.finite_difference.flattening import arc_km, flat_depth_km
from obspy_waveloc.solvers.finite_difference.stencils import HALO, WEIGHTS

from .signals import resample


def advance(op, source, steps):
    """Give the field after some steps from rest, with every cell active."""
    shape = tuple(op.shape)
    axes = [axis for axis in range(3) if shape[axis] > 1]
    inside = tuple(slice(HALO, -HALO) if axis in axes else slice(None) for axis in range(3))
    stiffness = op.stiffness.reshape(3, *shape[:2], -1)[..., slice(None if op.lateral else 1)]
    memory = np.zeros((2, 3, 2, *shape))

    def derivative(field, axis, between):
        """Give it half a cell after each node if `between`, and else half a cell before."""
        pairs = (
            np.roll(field, 1 - k - between, axis) - np.roll(field, k - between, axis)
            for k in range(1, 5)
        )
        return sum(weight * each for weight, each in zip(WEIGHTS, pairs, strict=True))

    def absorbed(slope, stage, axis, between):
        decay = op.decay[axis, between, : shape[axis]].reshape(-1, *[1] * (2 - axis))
        stretched = decay * (memory[stage, axis, between] + slope)
        memory[stage, axis, between] = stretched - slope
        return stretched

    def divergence(field, stage):
        total = 0
        for axis in axes:
            inverse, radius = op.radius if op.axis and axis == 2 else (1, 1)
            flux = stiffness[axis] * radius * absorbed(derivative(field, axis, 1), stage, axis, 1)
            total += absorbed(inverse * derivative(flux, axis, 0), stage, axis, 0)
        return total

    def finished(values, strength):
        field = np.zeros(shape)
        field[inside] = values[inside]
        np.add.at(field.ravel(), source.cells, strength * source.weights)
        if op.axis:
            field[..., :HALO] = field[..., 2 * HALO - 1 : HALO - 1 : -1]
        if op.free_surface:
            field[:HALO] = field[2 * HALO - 1 : HALO - 1 : -1]
        return field

    previous = now = np.zeros(shape)
    for n in range(steps):
        before, at, after = source.samples[n : n + 3]
        halfway = finished(now + divergence(now, 0) / 12, at / 12)
        ahead = 2 * now - previous + divergence(halfway, 1)
        previous, now = now, finished(ahead, (before + 10 * at + after) / 12)
    return now


def _sweep(times, cost, tolerance):
    """Update all cells at once, until none changes."""
    inner = times[1:-1, 1:-1, 1:-1]
    while True:
        sides = [np.minimum(np.roll(times, 1, n), np.roll(times, -1, n)) for n in range(3)]
        a, b, c = np.sort(sides, axis=0)[:, 1:-1, 1:-1, 1:-1].astype(float)
        b, c = np.minimum(b - a, 9 * cost), np.minimum(c - a, 9 * cost)
        two = (b + np.sqrt((2 * cost**2 - b**2).clip(0))) / 2
        three = (b + c + np.sqrt((3 * cost**2 - 2 * (b * b + c * c - b * c)).clip(0))) / 3
        new = (a + np.select([cost <= b, two <= c], [cost, two], three)).astype(np.float32)
        if not (new < inner - tolerance / 1000).any():
            return
        np.minimum(inner, new, out=inner)


def fields_at_one_frequency(k, thicknesses, over_vp, over_vs, rigidities, node_layers, out):
    """The formulas of recursion.py's docstring, with P-SV and SH as blocks of 3 x 3 matrices."""

    def matrix(a, b, c, d, sh):
        return np.moveaxis(np.array([[a, b, 0 * a], [c, d, 0 * a], [0 * a, 0 * a, sh]]), -1, 0)

    one, impedances, carries = np.eye(3), [np.zeros((k.size, 3, 3))], []
    for h, of_p, of_s, mu in np.transpose([thicknesses, over_vp, over_vs, rigidities])[::-1]:
        a, b = np.sqrt(k**2 + of_p), np.sqrt(k**2 + of_s)
        q, p_decay, s_decay = of_s / (k**2 - a * b), np.exp(-a * h), np.exp(-b * h)
        g = (p_decay - s_decay) / (k**2 - a * b)
        down, up = (
            mu * matrix(s * a * q, k * (2 + q), k * (2 + q), s * b * q, -s * b) for s in (1, -1)
        )
        sinking, rising = (
            matrix(s_decay + k**2 * g, s * k * b * g, -s * k * a * g, p_decay - k**2 * g, s_decay)
            for s in (1, -1)
        )
        reflection = np.linalg.solve(up - impedances[0], impedances[0] - down)
        share = np.linalg.inv(one + (returned := rising @ reflection @ sinking))
        impedances.insert(0, (down + up @ returned) @ share)
        carries.insert(0, (one + reflection) @ sinking @ share)
    motion = -np.linalg.inv(impedances[0])
    for n in range(node_layers[-1] + 1):
        d, t = k * motion.transpose(1, 2, 0), (impedances[n] @ motion).transpose(1, 2, 0)
        fields = np.array([d[0, 1], t[0, 1], t[1, 1], d[0, 0], t[0, 0], t[1, 0], d[2, 2], t[2, 2]])
        out[:, node_layers == n, :, : k.size] = np.stack([fields.real, fields.imag], axis=1)[
            :, None
        ]
        motion = carries[n] @ motion


def _interpolated(place, axes, point_km, order):
    """Give a point's nodes in a table, their Lagrange weights, and its distance from the station."""
    (x, y, z), (*station_km, east, north, curvature) = point_km, place
    if east < 1e20:
        x, z = arc_km(x, y, east, north, curvature), flat_depth_km(z, curvature)
    on_mesh, spans, weights = (x, y * (len(axes[1]) > 1), z), [], 1
    for nodes, at in zip(axes, on_mesh, strict=True):
        count, at = min(order, len(nodes)), np.clip(at, nodes[0], nodes[-1])
        first = np.clip(np.searchsorted(nodes, at, "right") - order // 2, 0, len(nodes) - count)
        spans.insert(0, span := slice(first, first + count))
        own = BarycentricInterpolator(nodes[span], np.eye(count))(at) if count > 1 else [1]
        weights = np.multiply.outer(own, weights)
    return tuple(spans), weights, np.linalg.norm(np.subtract(on_mesh, station_km))


def _travel_times_s(places, shapes, axes_km, tables_s_km, sets_km):
    times_s = np.empty((len(places), sets_km.shape[1]))
    for m, n in product(*map(range, times_s.shape)):
        axes = [each[:size] for each, size in zip(axes_km[m], shapes[m], strict=True)][::-1]
        point_km = sets_km[m % len(sets_km), n]
        nodes, weights, distance_km = _interpolated(places[m], axes, point_km, 4)
        times_s[m, n] = distance_km * (weights * tables_s_km[m][nodes]).sum()
    return times_s


def _waveforms(
    place, x_km, y_km, depth_km, alignment, amplitude, windows, constants, points, times_s
):
    (first_lag_s, sample_s, spreading, least_km), rows = constants, []
    for point_km in points:
        nodes, weights, distance_km = _interpolated(place, (x_km, y_km, depth_km), point_km, 6)
        window = np.tensordot(weights * amplitude[nodes], windows[nodes], 3)
        lags_s = times_s - distance_km * (weights * alignment[nodes]).sum() - first_lag_s
        rows.append(
            resample(window, lags_s / sample_s) / np.hypot(distance_km, least_km) ** spreading
        )
    return np.array(rows)


def _look_up(table, least_s, first_s, sample_s, arrivals_s, times_s):
    nodes, rows = np.log(least_s) + _LOG_STEP * np.arange(len(table)), []
    for arrival_s, held_s in zip(arrivals_s, np.maximum(arrivals_s, least_s), strict=True):
        window = np.array([np.interp(np.log(held_s), nodes, each) for each in table.T])
        rows.append(resample(window / held_s**0.5, (times_s - arrival_s - first_s) / sample_s))
    return np.array(rows)


def _trace(tops_km, slownesses_s_km, phases, ranges_km, sources_km, stations_km, overtaken):
    """Give the times and the ray parameters. The other derivatives are held to finite differences."""
    edges_km = np.r_[-np.inf, tops_km[1:], np.inf]

    def first_ray(slow, range_km, source_km, station_km, is_overtaken):
        def legs_km(*depths_km):
            return np.diff(edges_km.clip(*depths_km))

        def course(p, legs):
            eta = np.sqrt((slow**2 - p**2).clip(1e-24))
            return legs @ (p / eta), p * range_km + legs @ eta

        upper_km, lower_km = min(source_km, station_km), max(source_km, station_km) + 1e-6
        direct = legs_km(upper_km, lower_km)
        p = brentq(lambda p: course(p, direct)[0] - range_km, 0, slow[direct > 0].min())
        rays = [(course(p, direct)[1], p)]
        for top_km, p in zip(tops_km, slow, strict=True):
            if lower_km <= top_km < lower_km + range_km / 2:
                reach_km, time_s = course(p, legs_km(upper_km, top_km) + legs_km(lower_km, top_km))
                rays += [(time_s, p)] * int(reach_km <= range_km)
        first = rays.index(min(rays))
        return min(rays[:first] if is_overtaken and first else rays)

    paths = zip(slownesses_s_km[phases], ranges_km, sources_km, stations_km, overtaken, strict=True)
    return tuple(np.transpose([first_ray(*each) for each in paths]))
