"""The mathematics of templates, each part against its plain twin."""

import numpy as np
import pytest
from obspy.core import event as qml

from obspy_waveloc.io.ellipsoid import covariance_of, origin_uncertainty
from obspy_waveloc.network.receivers import Receiver
from obspy_waveloc.signal.bands import COMMON_HZ
from obspy_waveloc.signal.records import Record
from obspy_waveloc.templates import kernel
from obspy_waveloc.templates.passband import Passband
from obspy_waveloc.templates.shifts import slide, stack


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_sums_are_the_direct_ones(seed):
    rng = np.random.default_rng(seed)
    count, channels, length = rng.integers([1, 1, 5], [6, 7, 40])
    size, hop = 96, 96 - length + 1
    templates = rng.normal(size=(count, channels, length)).astype("f4")
    records = rng.normal(size=(channels, size + 4 * hop)).astype("f4")
    segments = kernel.by_frequency(kernel.segment_spectra(records, size, hop, 49))
    sums = kernel.quick_sums(kernel.template_spectra(templates, size, 49), segments, size, hop)
    spans = np.lib.stride_tricks.sliding_window_view(records, length, axis=1)
    direct = np.einsum("nck,cik->ni", templates, spans)
    assert sums.reshape(count, -1) == pytest.approx(direct, abs=1e-4)


def test_sliding_is_the_plain_correlation_of_what_is_free():
    rng = np.random.default_rng(0)
    samples, windows = rng.normal(size=(2, 80)).astype("f4"), rng.normal(size=(3, 9)).astype("f4")
    free, rows, firsts = rng.random((2, 80)) < 0.8, np.array([1, 0, 0]), np.array([20, 41, 75])
    found = slide(samples, free, rows, firsts, np.array([9, 6, 9]), windows, np.ones(3, bool), 4)
    for n, length in enumerate([9, 6]):
        part = (samples * free)[rows[n], firsts[n] - 4 : firsts[n] + length + 4]
        assert found[0][n] == pytest.approx(np.correlate(part, windows[n, :length]), abs=1e-5)
        assert found[1][n] == pytest.approx(np.correlate(part**2, np.ones(length)), abs=1e-5)
        assert found[2][n] == free[rows[n], firsts[n] :][:length].mean()
    assert found[2][2] == 0  # it runs off the end


def test_the_stack_is_the_plain_sum():
    rng = np.random.default_rng(0)
    curves, moveouts = rng.random((5, 61)).astype("f4"), rng.uniform(-12, 12, (20, 5))
    columns = 30 + np.rint(moveouts).astype(int)[..., None] + np.arange(-7, 8)
    sums = curves[np.arange(5)[:, None], columns].sum(axis=1)
    heights, lags = stack(curves, moveouts, 7)
    assert heights == pytest.approx(sums.max(axis=1)) and (lags == sums.argmax(axis=1) - 7).all()


@pytest.mark.parametrize(
    ("rate_hz", "start_s"), [(100, -0.0137), (62.5, 0.004), (99.97, 0), (500, 1)]
)
def test_a_wave_is_filtered_alike_at_any_rate_and_start(rate_hz, start_s):
    receiver = Receiver(("", "A", "", "Z"), 0, 0, 0, True)
    signal = np.exp(-(np.log(COMMON_HZ / 6) ** 2) * 3)
    band = Passband.of([(receiver.codes, 100.0, 0 * COMMON_HZ, signal)])
    assert band.band_hz[0] < 4 < 7 < band.band_hz[1] < 1 / band.delta_s / 3

    def filtered(rate_hz, start_s):
        lags_s = np.arange(start_s, 200, 1 / rate_hz) - 170
        samples = np.exp(-(lags_s**2) * 20) * np.sin(35 * lags_s) + 30 * np.sin(lags_s)
        record = Record(receiver, start_s, 1 / rate_hz, samples, np.ones(samples.size, bool))
        return band.filtered([record], round(190 / band.delta_s))[0][0, -1000:-100]

    usual = filtered(100, 0)
    assert np.abs(filtered(rate_hz, start_s) - usual).max() < 0.02 * np.abs(usual).max()


def test_an_origin_gives_back_its_covariance_at_any_stated_confidence():
    north_east_down = np.array([[4.0, 1.5, 0], [1.5, 2, 0], [0, 0, 9]])
    origin = qml.Origin(latitude=10, origin_uncertainty=origin_uncertainty(1e6 * north_east_down))
    origin.depth_errors = qml.QuantityError(3000 * 1.96, confidence_level=95)
    expected = [[2, 1.5, 0, 0], [1.5, 4, 0, 0], [0, 0, 9, 0], [0, 0, 0, 0]]
    assert covariance_of(origin) == pytest.approx(np.array(expected), abs=0.01)
