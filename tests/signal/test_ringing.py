"""Records that the user has filtered: ringing ahead of an onset is not its arrival."""

import numpy as np
import obspy
import pytest
from scipy.signal import butter, sosfreqz

from fieldlike import STATIONS, TIME, arrival_s, comments, field_records
from obspy_waveloc.signal.bands import _convolved
from obspy_waveloc.signal.records import Record
from obspy_waveloc.signal.ringing import Filter, _filter_seen

FILTERS = [
    ("bandpass", {"freqmin": 2, "freqmax": 8}),
    ("bandpass", {"freqmin": 3, "freqmax": 12, "corners": 2}),
    ("lowpass", {"freq": 10}),
]


def filtered(kind, options, zerophase):
    stream = field_records(noise=0.004, span_s=(-20, 20)).detrend().taper(0.02)
    stream.filter(kind, zerophase=zerophase, **options)
    return obspy.Stream(
        [obspy.Trace(each.data, dict(each.stats, processing=[])) for each in stream]
    )


def p_misses_s(event):
    return np.array(
        [
            pick.time - TIME - arrival_s("P", STATIONS[pick.waveform_id.station_code])
            for pick in event.picks
            if pick.phase_hint == "P"
        ]
    )


@pytest.mark.parametrize(
    ("kind", "band_hz", "low_hz", "high_hz"),
    [("bandpass", (2, 8), 2, 8), ("lowpass", 8, 0, 8), ("highpass", 2, 2, np.inf)],
)
def test_the_gain_is_that_of_a_digital_butterworth_run_twice(kind, band_hz, low_hz, high_hz):
    hz = np.geomspace(0.5, 40, 30)
    _, response = sosfreqz(butter(3, band_hz, kind, fs=100, output="sos"), hz, fs=100)
    expected = 2 * np.log(np.abs(response))
    assert Filter(low_hz, high_hz, 3).log_gain(hz, 0.01) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("kind", "options"), FILTERS)
def test_zero_phase_ringing_is_undone_and_noted(locator, kind, options):
    event = locator.locate(filtered(kind, options, zerophase=True))
    misses_s = p_misses_s(event)
    assert len(misses_s) == len(STATIONS) and misses_s.min() > -0.03 and misses_s.max() < 0.1
    assert "zero-phase filter" in comments(event)


def test_a_gap_in_filtered_records_does_no_harm(locator):
    stream = filtered(*FILTERS[0], zerophase=True).cutout(TIME - 9, TIME - 8)
    event = locator.locate(stream)
    assert len(p_misses_s(event)) == len(STATIONS) and abs(event.origins[0].time - TIME) < 0.1


@pytest.mark.parametrize(("kind", "options"), FILTERS)
def test_a_causal_filter_is_left_as_it_is(locator, kind, options):
    event = locator.locate(filtered(kind, options, zerophase=False))
    assert "zero-phase" not in comments(event) and p_misses_s(event).min() > -0.02


def test_raw_records_get_no_such_note(clean):
    assert "zero-phase" not in comments(clean.event)


def test_the_microseisms_flank_is_no_filter():
    rng, hz = np.random.default_rng(0), np.fft.rfftfreq(60_000, 0.01)
    swell = 1 + 3e3 / (1 + (hz / 0.22) ** 5)
    noise = [np.fft.irfft(np.fft.rfft(rng.normal(size=60_000)) * swell) for _ in range(3)]
    records = [Record(None, 0.0, 0.01, each, np.ones(each.size, bool)) for each in noise]
    assert _filter_seen(records, frame_s=40.0).high_hz < 0.3  # it is steep enough for one
    assert _filter_seen(records, frame_s=3.0) is None


@pytest.mark.parametrize("size", [300, 4100, 63_000])
def test_a_record_filtered_in_pieces_is_filtered_whole(size):
    rng = np.random.default_rng(size)
    signals, filters = rng.normal(size=(2, size)), rng.normal(size=(2, 512)).astype("f4")
    for ours, *pair in zip(_convolved(signals, filters, size), signals, filters, strict=True):
        assert ours[:size] == pytest.approx(np.convolve(*pair)[:size], abs=1e-3)
