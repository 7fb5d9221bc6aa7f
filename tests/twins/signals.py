"""Cleaning, spectra, onsets, their features, and interpolation."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d
from scipy.signal import peak_prominences, sosfilt, zpk2sos
from scipy.special import softmax
from scipy.stats import t

from obspy_waveloc.signal import constants as c
from obspy_waveloc.signal import half_cycles as h


def _remove_spikes(samples):
    steps = np.pad(np.abs(np.diff(samples)), 6)
    around = sliding_window_view(steps, 12)[1:-1]  # the six steps each side of a sample
    heights, across = around[:, 5:7].min(axis=1), np.abs(samples[2:] - samples[:-2])
    activity = across + around.sum(axis=1) - around[:, 5:7].sum(axis=1)
    spikes = (heights > 4 * np.maximum(across, around[:, 4])) & (heights > 12 * activity / 11)
    samples[1:-1][spikes] = (samples[2:] + samples[:-2])[spikes] / 2


def _unit_steps(samples):
    steps = np.diff(samples, prepend=samples[0])
    return steps / np.abs(steps).mean()


def _smoothed_power(spectra):
    power = np.pad(np.abs(spectra) ** 2, [(0, 0), (1, 1)], "edge")
    return sliding_window_view(power, 3, axis=1).mean(axis=2)


def _loudest(ratios):
    pairs = uniform_filter1d(ratios.astype(float), 2, axis=0)[1:]
    spans = [(max(int(k / 2**0.25) - 1, 0), int(k * 2**0.25) + 2) for k in range(len(pairs.T))]
    return np.array([pairs[:, low:high].mean(axis=1).max() for low, high in spans])


def _running_sums(totals, counts):
    return np.append(0, np.where(counts > 0, totals / np.maximum(counts, 1), 1).cumsum(dtype=float))


def _set_ratios(sums, window, ratios):
    energy, triangle = np.diff(sums), np.arange(2 * window, 0, -1)
    for k in range(window, energy.size - 2 * window + 1):
        ahead = np.average(energy[k : k + 2 * window], weights=triangle)
        ratios[k] = (ahead + c.CUSHION) / (
            energy[max(k - c.LONG * window, 0) : k].mean() + c.CUSHION
        )


def _peaks(values, reach, height):
    inner = values[1:-1]
    tops = np.flatnonzero((inner >= height) & (inner > values[:-2]) & (inner >= values[2:])) + 1
    near = reach // 2 - 1
    tops = np.array(
        [n for n in tops if values[n] == values[max(n - near, 0) : n + near + 1].max()], int
    )
    return tops[peak_prominences(values, tops, 2 * (c.LONG + 1) * reach + 1)[0] >= height / 2]


def _change_points(sums, peaks, window):
    energy, found = np.diff(sums), []
    for peak in peaks:
        first = max(0, peak - c.LONG * window)
        near, at = energy[first : peak + 2 * window], peak - first
        near = near + c.NEGLIGIBLE * near[at:].mean()
        k = np.arange(max(2, at - window), min(near.size - 1, at + window + 1))
        behind, ahead = np.transpose([(near[:n].mean(), near[n:].mean()) for n in k])
        costs = np.where(
            ahead > behind, k * np.log(behind) + (near.size - k) * np.log(ahead), np.inf
        )
        if np.isinf(costs).all():
            found.append((peak, window))
            continue
        best, chances = (
            k[costs.argmin()],
            np.exp((costs.min() - costs) * c.INDEPENDENT / window / 2),
        )
        found.append((first + best - 0.5, np.sqrt(np.average((k - best) ** 2, weights=chances))))
    return tuple(np.transpose(found))


def crowding(places, odds):
    return np.exp(-np.abs(places[:, None] - places) / (2 * c.LONG)) @ odds / c.MOST_ODDS


def _features(times_s, rises, stops_s, window_s, reach_s, own, other):
    def level(energy, first, last):
        """Give the log of the mean energy between two lags, in windows."""
        sums, start_s, rate_hz = energy
        ends_s = np.minimum(times_s + window_s * np.array([[first], [last]]), stops_s)
        a, b = ((ends_s - start_s) * rate_hz + 0.5001).astype(int).clip(0, sums.size - 1)
        means = np.where(b > a, (sums[b] - sums[a]) / np.maximum(b - a, 1), 1)
        return np.log((means + c.CUSHION) / (1 + c.CUSHION))

    lags_s, unstopped = times_s - times_s[:, None], times_s <= stops_s[:, None]

    def greater(side, soon):
        near = (
            (side * np.subtract.outer(*[np.arange(rises.size)] * 2) <= 0)
            & (np.abs(lags_s) < 48 * window_s)
            & unstopped
        )
        near &= (np.abs(lags_s) <= 12 * window_s) == soon
        return (np.log(rises / rises[:, None]) * near).max(axis=1)

    after, before, rise = level(own, 0, 3), level(own, -12, -0.5), np.log(rises)
    gain, other_after = after - level(own, -3.5, -0.5), level(other, 0, 3)
    peak = (after * (np.abs(lags_s) <= reach_s) * unstopped).max(axis=1).clip(0)
    levels = [
        *(gain, level(own, 0, 12) - before),
        *np.maximum([before, level(own, -96, -3), level(other, -12, -0.5)], 0),
        *(gain - other_after + level(other, -3.5, -0.5), after - other_after),
        *(level(own, 3, 12) - after, after - peak, peak),
    ]
    others = [greater(side, soon) for side in (-1, 1) for soon in (True, False)]
    return np.array([rise**0, rise, rise**2, *np.arcsinh(levels), *others, 0 * rise])


def resample(samples, positions):
    lags = np.floor(positions)[:, None] + np.arange(-6, 8) - positions[:, None]
    taps = np.sinc(lags) * np.i0(6.5 * np.sqrt((1 - (lags / 7) ** 2).clip(0)))
    at = np.rint(lags + positions[:, None]).astype(int)
    values = np.where((at >= 0) & (at < samples.size), samples.take(at, mode="clip"), 0)
    return np.average(values, axis=1, weights=taps)


def resample_rows(signals, firsts, count):
    pairs = zip(signals, firsts, strict=True)
    return np.array([resample(row, first + np.arange(count)) for row, first in pairs])


def weigh_half_cycles(samples, noise_count, rough_onset, scale, band_scale):
    tables = []
    for band, (high, low) in enumerate(product(h.HIGH_PASS_SCALES, h.LOW_PASS_SCALES)):
        *poles, pole = np.exp(-1 / (band_scale * np.array([high, 2 * high, 4 * high, low])))
        gain = (1 - pole) ** 2 / 2
        filtered = sosfilt(
            zpk2sos([1, 1, 1, -1, 0], [*poles, pole, pole], gain), samples - samples[0]
        )
        noise = filtered[int(h.SETTLING_FRACTION * noise_count) : noise_count]
        width = np.sqrt(sum(len(each) * each @ each for each in _split(noise)) / noise.size)
        cycles = _split(filtered[noise_count:])
        amplitudes = np.array([np.linalg.norm(each) for each in cycles])
        amplitudes /= max(h.NOISE_WIDTH * width, np.sqrt(c.DYNAMIC_RANGE) * amplitudes.max())
        starts = noise_count + np.cumsum([0, *map(len, cycles[:-1])])
        onsets, following = [], []
        for n, (start, cycle) in enumerate(zip(starts, map(np.abs, cycles), strict=True)):
            limits = cycle.max() * np.array([h.LEAST_TANGENT_FRACTION, h.GREATEST_TANGENT_FRACTION])
            level = np.clip(h.TANGENT_RMS * np.sqrt(np.mean(noise**2)), *limits)
            above = start + np.flatnonzero(cycle[: cycle.argmax()] <= level).max(initial=-1) + 1
            run = abs(filtered[above] / (filtered[above] - filtered[above - 1]))
            onsets.append(max(above - run, start - 1) - h.DELAY_FRACTION * 2 * pole / (1 - pole))
            later = amplitudes[n + 1 :]
            following.append((later * h.FADING ** np.arange(later.size)).max(initial=0))
        ratios = 0
        for sign, degrees, widths in (
            (1, h.SIGNAL_DEGREES, np.hypot(2**0.5, h.SIGNAL_RATIO * np.array(following))),
            (-1, h.NOISE_DEGREES, np.hypot(1, h.PRECURSOR_RATIO * np.array(following))),
        ):
            ratios += sign * (t.logpdf(amplitudes, degrees, scale=widths) - t.logpdf(0, degrees))
        lags = (np.array(onsets) - rough_onset) / scale + h.USUAL_LAG
        early = np.log1p((lags / h.EARLY_WIDTH) ** 2)
        late = h.LATE_POWER * np.log1p((lags / h.LATE_WIDTH) ** 2)
        logs = h.EVIDENCE_POWER * ratios[::-1].cumsum()[::-1] - np.where(lags < 0, early, late)
        probabilities = softmax([*logs, np.log(h.NO_ONSET_ODDS)])[:-1]
        signs = np.array([1 if each[0] > 0 else -1 for each in cycles])
        directions = signs * amplitudes**2 / (amplitudes**2 + h.HIDDEN_AMPLITUDE**2)
        columns = probabilities, directions, amplitudes, onsets, np.full(len(cycles), band)
        tables.append(np.column_stack(columns)[::-1])
    return np.vstack(tables)


def _split(samples):
    return np.split(samples, np.flatnonzero(np.diff(samples > 0)) + 1)
