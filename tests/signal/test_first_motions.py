"""The time and the direction of a first motion, on pulses whose start and sign are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, firwin, lfilter, resample_poly, sosfiltfilt

from obspy_waveloc.signal.first_motions import FirstMotion, measure_first_motion
from obspy_waveloc.signal.precursors import hides_first_motions
from obspy_waveloc.signal.records import Record
from obspy_waveloc.signal.ringing import Filter

ONSET = 400  # in samples
SAMPLES = np.arange(600)


def wave(period, samples=SAMPLES):
    """An upward first half cycle of about 1, which the next ones exceed."""
    cycles = np.maximum(samples - ONSET, 0) / period
    return np.sin(2 * np.pi * cycles) * 5 * cycles * np.exp(-cycles)


def record_of(samples, delta_s=0.01):
    return Record(None, 0.0, delta_s, samples, np.ones(samples.size, bool))


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=SAMPLES.size)


def measure(samples, late=7.0, error=1.5):
    """Measure from a rough onset that is late. Times are in samples."""
    return measure_first_motion(record_of(samples, 1.0), ONSET + late, error)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("period", [8, 16, 40])
def test_a_rough_onset_in_the_second_half_cycle_is_moved_to_the_first(period, sign):
    motion = measure(sign * 30 * wave(period) + noise(), late=0.7 * period, error=period / 10)
    assert sign * (motion.up_probability - 0.5) > 0.45
    assert abs(motion.time_s - ONSET) < min(period / 8, 3 * motion.error_s)
    assert motion.impulsive


@pytest.mark.parametrize("late", [-15, 0, 15])
def test_a_short_wave_is_found_from_a_very_rough_onset(late):
    motion = measure(30 * wave(6) + noise(), late, error=15)
    assert motion.up_probability > 0.9
    assert motion.time_s == pytest.approx(ONSET, abs=1.5)
    assert motion.error_s < 2


@pytest.mark.parametrize(("rate_hz", "gain"), [(20, 1e-12), (4000, 1e9)])
def test_nothing_depends_on_the_units(rate_hz, gain):
    samples = 8 * wave(12) + noise()
    usual = measure(samples)
    record = record_of(gain * samples, 1 / rate_hz)
    motion = measure_first_motion(record, (ONSET + 7) / rate_hz, 1.5 / rate_hz)
    assert motion.up_probability == pytest.approx(usual.up_probability)
    assert rate_hz * motion.time_s == pytest.approx(usual.time_s)
    assert rate_hz * motion.error_s == pytest.approx(usual.error_s)


@pytest.mark.parametrize("phase", range(6))
def test_a_far_larger_microseism_hides_nothing(phase):
    motion = measure(20 * wave(12) + noise() + 400 * np.sin(2 * np.pi * SAMPLES / 600 + phase))
    assert motion.up_probability > 0.9
    assert motion.time_s == pytest.approx(ONSET, abs=2)


@pytest.mark.parametrize("fifths", range(5))
def test_the_ringing_of_a_digitiser_is_not_the_first_motion(fifths):
    cycles = np.maximum(np.arange(3000) - 5 * ONSET - fifths, 0) / 25
    sharp = 1e4 * np.sin(2 * np.pi * cycles) * np.exp(-cycles)
    samples = resample_poly(sharp, 1, 5, window=firwin(301, 0.9 / 5, window=("kaiser", 8)))
    assert samples[:ONSET].min() < -50  # fifty times the noise, and downward
    motion = measure(samples + noise(), late=1, error=0.7)
    assert motion.up_probability > 0.8
    assert motion.time_s == pytest.approx(ONSET, abs=1.5)


@pytest.mark.parametrize("samples", [np.clip(1e4 * wave(12) + noise(), -500, 500), wave(12)])
def test_clipping_and_the_lack_of_any_noise_do_no_harm(samples):
    motion = measure(samples)
    assert motion.up_probability > 0.95
    assert motion.time_s == pytest.approx(ONSET, abs=1.5)


@pytest.mark.parametrize(
    ("gap", "seen"), [((300, 340), True), ((415, 500), True), ((390, 403), False)]
)
def test_a_gap_matters_only_at_the_onset(gap, seen):
    record = record_of(30 * wave(12) + noise(), 1.0)
    valid = record.valid.copy()
    valid[slice(*gap)] = False
    samples = np.interp(SAMPLES, SAMPLES[valid], record.samples[valid])
    motion = measure_first_motion(replace(record, samples=samples, valid=valid), ONSET + 7, 1.5)
    assert motion.up_probability > 0.95 if seen else motion == FirstMotion.unseen(ONSET + 7, 1.5)


@pytest.mark.parametrize(
    ("onset_s", "error_s"), [(-1, 0.01), (0.1, 0.01), (5.99, 0.01), (99, 0.01), (4, np.inf)]
)
def test_an_onset_that_the_record_does_not_surround_comes_back_as_it_was(onset_s, error_s):
    motion = measure_first_motion(record_of(30 * wave(12) + noise()), onset_s, error_s)
    assert motion == FirstMotion(onset_s, error_s, 0.5, False)


def test_a_supposed_filter_is_believed_only_if_the_waves_went_through_it():
    raw = noise() + 100 * (SAMPLES > ONSET) * noise(1)
    filtered = sosfiltfilt(butter(2, 5, fs=100, output="sos"), raw)
    assert hides_first_motions(Filter(0, 5, 2), [record_of(filtered)])
    assert not hides_first_motions(Filter(0, 5, 2), [record_of(raw)])


def test_noise_and_silence_seldom_have_a_polarity():
    assert measure(np.zeros(600)).up_probability == 0.5
    motions = [measure(lfilter([1], [1, -0.7], noise(seed))) for seed in range(300)]
    assert np.mean([abs(each.up_probability - 0.5) > 0.3 for each in motions]) < 0.05
    assert not any(each.impulsive for each in motions)


def test_the_probabilities_are_not_overconfident_at_any_signal_to_noise_ratio():
    rng = np.random.default_rng(1)
    right = []
    for seed in range(1500):
        period = rng.uniform(8, 30)
        samples = rng.uniform(0.5, 8) * wave(period) + lfilter([1], [1, -0.6], noise(seed))
        right.append(measure(samples, rng.uniform(0, 0.6) * period, period / 8).up_probability)
    right = np.array(right)
    stated = np.maximum(right, 1 - right)
    for least, most in (0.6, 0.8), (0.8, 0.95), (0.95, 1):
        own = (least < stated) & (stated <= most)
        assert own.sum() > 50
        assert np.mean(right[own] > 0.5) > stated[own].mean() - 0.05
