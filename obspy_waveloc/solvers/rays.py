"""First-arrival rays in a 1-D model. They give a time's derivatives, and never a residual."""

from typing import NamedTuple

import numpy as np

from ..compiling import compiled, inner
from ..models.layered import LayeredModel, uniform_tops_km
from .finite_difference.flattening import flat_depth_km

_STEP = 0.004  # the most by which a gradient's speed changes across one uniform slice
_MOST_SLICES, _DEEPEST_KM = 8, 900.0  # of one gradient; and below which no ray here turns


class Rays(NamedTuple):
    """The rays of some paths."""

    times_s: np.ndarray
    by_range_s_km: np.ndarray
    by_depth_s_km: np.ndarray  # of the source
    by_model: np.ndarray  # by each layer's ln Vp, each one's ln Vs, and each interface's depth


def trace(
    model: LayeredModel,
    interfaces_km: np.ndarray,
    curvature: float,
    is_s: np.ndarray,
    ranges_km: np.ndarray,
    sources_km: np.ndarray,
    stations_km: np.ndarray,
) -> Rays:
    """Trace rays between the depths of sources and stations. Interfaces part the model in layers.

    With η = √(1/v² - p²) a ray's vertical slowness, its time T has the derivatives

        ∂T/∂ln v = -(its time in that layer),    ∂T/∂z = (crossings) · (η above - η below)
    """
    return SlicedModel(model, interfaces_km, curvature).trace(
        is_s, ranges_km, sources_km, stations_km
    )


class SlicedModel:
    """A model as uniform slices, through which many rays may be traced. See `trace`."""

    def __init__(self, model: LayeredModel, interfaces_km: np.ndarray, curvature: float) -> None:
        tops_km = _slices_km(model, interfaces_km)
        middles_km = (tops_km + np.append(tops_km[1:], tops_km[-1] + 1e-3)) / 2
        speeds = [model.speed_km_s(phase, middles_km) for phase in (model.phases * 2)[:2]]
        self._curvature = curvature
        self._tops_km = flat_depth_km(tops_km, curvature)
        self._slownesses_s_km = (1 - curvature * middles_km) / np.array(speeds)
        self._firsts = np.searchsorted(tops_km, interfaces_km)

    def trace(
        self,
        is_s: np.ndarray,
        ranges_km: np.ndarray,
        sources_km: np.ndarray,
        stations_km: np.ndarray,
        overtaken: np.ndarray | None = None,
    ) -> Rays:
        """Trace rays between the depths of sources and stations.

        Where `overtaken` is set and the first arrival is a head wave, the ray is that of the wave
        which it has overtaken, such as Pg behind Pn.
        """
        times_s, by_range, by_depth, spent_s, by_top = _trace(
            self._tops_km,
            self._slownesses_s_km,
            is_s.astype(np.int64),
            np.array(ranges_km, float),
            flat_depth_km(np.array(sources_km, float), self._curvature),
            flat_depth_km(np.array(stations_km, float), self._curvature),
            np.zeros(len(is_s), bool) if overtaken is None else overtaken,
        )
        firsts = self._firsts
        by_speed = -np.add.reduceat(spent_s, np.append(0, firsts), axis=1)
        by_model = np.hstack(
            [by_speed * ~is_s[:, None], by_speed * is_s[:, None], by_top[:, firsts]]
        )
        return Rays(times_s, by_range, by_depth, by_model)


def _slices_km(model: LayeredModel, interfaces_km: np.ndarray) -> np.ndarray:
    """Give the tops of uniform slices that stand for a model. The first extends upward."""
    tops_km = uniform_tops_km(model, _STEP, _MOST_SLICES)
    tops_km = np.union1d(tops_km[tops_km < _DEEPEST_KM], interfaces_km)
    return np.append(tops_km[0] - 1e-3, tops_km)


@inner()
def _add_legs(tops_km: np.ndarray, upper_km: float, lower_km: float, legs_km: np.ndarray) -> None:
    """Add how much of each slice lies between two depths."""
    last = len(tops_km) - 1
    for k in range(last + 1):
        bottom_km = lower_km if k == last else min(tops_km[k + 1], lower_km)
        legs_km[k] += max(bottom_km - (max(tops_km[k], upper_km) if k else upper_km), 0.0)


@inner()
def _set_head_wave_legs(
    tops_km: np.ndarray, upper_km: float, lower_km: float, floor: int, legs_km: np.ndarray
) -> None:
    """Set how much of each slice a head wave crosses, down to the top of one and up again."""
    legs_km[:] = 0.0
    _add_legs(tops_km, upper_km, tops_km[floor], legs_km)
    _add_legs(tops_km, lower_km, tops_km[floor], legs_km)


@inner()
def _course(legs_km: np.ndarray, slownesses: np.ndarray, p: float) -> tuple[float, float]:
    """Give the range and the delay time τ of a ray with some vertical legs."""
    range_km = delay_s = 0.0
    for k in range(len(legs_km)):
        if legs_km[k] > 0:
            eta = np.sqrt(max(slownesses[k] ** 2 - p**2, 1e-24))
            range_km = range_km + legs_km[k] * p / eta
            delay_s = delay_s + legs_km[k] * eta
    return range_km, delay_s


@compiled()
def _trace(
    tops_km: np.ndarray,
    slownesses_s_km: np.ndarray,
    phases: np.ndarray,
    ranges_km: np.ndarray,
    sources_km: np.ndarray,
    stations_km: np.ndarray,
    overtaken: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Give the earliest of the direct ray and the head waves, or the ray that it overtook."""
    count, slices = len(phases), len(tops_km)
    times_s = np.empty(count)
    by_range = np.empty(count)
    by_depth = np.empty(count)
    spent_s, by_top = np.zeros((count, slices)), np.zeros((count, slices))
    direct_km = np.empty(slices)
    legs_km = np.empty(slices)
    for n in range(count):
        slow, range_km = slownesses_s_km[phases[n]], ranges_km[n]
        upper_km = min(sources_km[n], stations_km[n])
        lower_km = max(sources_km[n], stations_km[n]) + 1e-6
        direct_km[:] = 0.0
        _add_legs(tops_km, upper_km, lower_km, direct_km)
        least = 1e9
        for k in range(slices):
            least = min(least, slow[k]) if direct_km[k] > 0 else least
        p, high = 0.0, least
        for _ in range(36):
            middle = (p + high) / 2
            p, high = (
                (middle, high) if _course(direct_km, slow, middle)[0] < range_km else (p, middle)
            )
        time_s = p * range_km + _course(direct_km, slow, p)[1]
        floor = -1
        second_s, second_p, second_floor = 0.0, 0.0, -2
        for k in range(1, slices):
            if lower_km <= tops_km[k] < lower_km + range_km / 2 and slow[k] < least:
                least = slow[k]
                _set_head_wave_legs(tops_km, upper_km, lower_km, k, legs_km)
                reach_km, delay_s = _course(legs_km, slow, least)
                head_s = least * range_km + delay_s
                if reach_km <= range_km and head_s < time_s:
                    second_s, second_p, second_floor = time_s, p, floor
                    time_s, p, floor = head_s, least, k
        if overtaken[n] and second_floor > -2:
            time_s, p, floor = second_s, second_p, second_floor
        if floor < 0:
            legs_km[:] = direct_km
        else:
            _set_head_wave_legs(tops_km, upper_km, lower_km, floor, legs_km)
        above, fastest, at_source = 0.0, max(floor, 0), 0.0
        for k in range(slices):
            eta = np.sqrt(max(slow[k] ** 2 - p**2, 0.0))
            if legs_km[k] > 0:
                spent_s[n, k] = legs_km[k] * slow[k] ** 2 / max(eta, 1e-12)
                if floor < 0 and (legs_km[fastest] == 0 or slow[k] <= slow[fastest]):
                    fastest = k
            crossings = 1.0 * (upper_km < tops_km[k] < lower_km)
            crossings += 2.0 * (lower_km <= tops_km[k] and k <= floor)
            by_top[n, k], above = crossings * (above - eta), eta
            at_source = eta if k == 0 or tops_km[k] <= sources_km[n] else at_source
        spent_s[n, fastest] = 0.0  # it takes what the others leave, however flat the ray is there
        spent_s[n, fastest] = time_s - spent_s[n].sum()
        rising = floor < 0 and sources_km[n] > stations_km[n]
        times_s[n] = time_s
        by_range[n] = p
        by_depth[n] = at_source if rising else -at_source
    return times_s, by_range, by_depth, spent_s, by_top
