"""The same motion of the ground gives the same size, however the records describe it."""

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.core.inventory import InstrumentSensitivity, PolesZerosResponseStage, Response
from scipy import signal

import obspy_waveloc as wl
from bursts import made_up, ml
from obspy_waveloc.models import tensors
from obspy_waveloc.signal.clipping import is_clipped
from obspy_waveloc.signal.units import motion_unit
from ruptures import BROADBAND, layers, rupture, six_of

UNITS = {  # metres, and the power of the second
    "M/S": (1, 1),
    "nm/sec": (1e-9, 1),
    "meters per second": (1, 1),
    "M/S - Velocity in Meters Per Second": (1, 1),
    "µm s-1": (1e-6, 1),
    "m/s^2": (1, 2),
    "CM/SEC**2": (1e-2, 2),
    "M/(S**2)": (1, 2),
    "NM/S/S": (1e-9, 2),
    "mm/s²": (1e-3, 2),
    "gal": (1e-2, 2),
    "m": (1, 0),
    "MICRONS": (1e-6, 0),
}
AXES = {  # azimuths and dips
    "Z12": lambda turn: [(0, -90), (turn, 0), (turn + 90, 0)],
    "Z21": lambda turn: [(0, 90), (turn + 90, 0), (turn, 0)],
    "UVW": lambda turn: [(turn + 120 * n, -35.26) for n in range(3)],
}


def transfer(zeros, poles, s):
    return np.prod(s[:, None] - np.array(zeros), axis=1) / np.prod(
        s[:, None] - np.array(poles), axis=1
    )


def response(unit, gain, corner_hz):
    """A sensor that is flat in its own unit above a corner; and its counts for 1 m/s."""
    (metres, order), poles = (
        UNITS[unit],
        2 * np.pi * corner_hz * np.array([-0.7 + 0.7j, -0.7 - 0.7j]),
    )
    factor = 1 / abs(transfer([0, 0], poles, np.array([2j * np.pi * 0.4]))[0])
    stage = PolesZerosResponseStage(
        1,
        gain * metres,
        0.4,
        unit,
        "COUNTS",
        "LAPLACE (RADIANS/SECOND)",
        0.4,
        [0j, 0j],
        list(poles),
        factor,
    )
    whole = Response(
        instrument_sensitivity=InstrumentSensitivity(gain * metres, 0.4, unit, "COUNTS"),
        response_stages=[stage],
    )
    return whole, lambda s: gain * factor * transfer([0, 0], poles, s) * s ** (order - 1.0)


def described_anew(stream, inventory, draw, corners_hz, rates):
    """Each station's motion, behind a sensor of its own."""
    result, inventory = obspy.Stream(), inventory.copy()
    for station in inventory[0]:
        old = stream.select(station=station.code)
        count, stats = len(old[0]), old[0].stats
        s = 2j * np.pi * np.fft.rfftfreq(4 * count, stats.delta)[1:]
        tapered = signal.detrend([each.data for each in old]) * signal.windows.tukey(count, 0.1)
        factor = abs(transfer(*BROADBAND, np.array([2j * np.pi]))[0])
        velocity = np.fft.rfft(tapered, 4 * count)[:, 1:] / (6e8 / factor * transfer(*BROADBAND, s))
        unit, names, turn = draw(
            st.tuples(*map(st.sampled_from, (list(UNITS), list(AXES), range(0, 90, 7))))
        )
        gain, rate = draw(st.sampled_from([3e9, -2e10, 5e11])), draw(st.sampled_from(rates))
        whole, gains = response(unit, gain, draw(st.sampled_from(corners_hz)))
        for channel, name, (azimuth, dip) in zip(station, names, AXES[names](turn), strict=True):
            channel.code, channel.response, channel.azimuth, channel.dip = (
                "HH" + name,
                whole,
                azimuth % 360,
                dip,
            )
            a, d = np.radians([azimuth, dip])
            spectrum = (
                [-np.sin(d), np.cos(d) * np.cos(a), np.cos(d) * np.sin(a)] @ velocity * gains(s)
            )
            length = round(4 * count * stats.delta * rate)
            samples = (
                np.fft.irfft(np.append(0, spectrum), length)[: length // 4] * length / (4 * count)
            )
            header = {"network": "XX", "station": station.code, "channel": channel.code}
            result += obspy.Trace(
                samples, header | {"sampling_rate": rate, "starttime": stats.starttime}
            )
    return result, inventory


@pytest.mark.parametrize("name", UNITS)
def test_units_are_read_by_their_meaning(name):
    assert motion_unit(name) == pytest.approx(UNITS[name])


@pytest.mark.parametrize("name", ["PA", "V", "COUNTS", "RAD/S", "M/M", "M/S**3", "MS", "", None])
def test_other_units_are_no_ground_motion(name):
    assert motion_unit(name) is None


@settings(max_examples=12)
@given(st.data())
def test_any_sensor_gives_the_same_ml(data):
    event, stream, inventory = made_up(3.0)
    stream, inventory = described_anew(
        stream, inventory, data.draw, [0.008, 0.1, 1, 4.5], [20, 50, 125]
    )
    sized = wl.add_local_magnitude(event, stream, inventory)
    assert [each.mag for each in sized.station_magnitudes] == pytest.approx([3.0] * 6, abs=0.02)


@pytest.fixture(scope="module")
def source():
    return rupture("sparse", 105, wrong=0, rate=1.0, loudness=10), wl.ElasticSolver(layers())


@pytest.mark.slow
@settings(max_examples=5)
@given(data=st.data())
def test_any_sensor_gives_the_same_tensor(source, data):
    case, solver = source
    stream, inventory = described_anew(
        case.stream, case.inventory, data.draw, [0.003, 0.03], [1, 2, 5]
    )
    event = wl.CentroidLocator(solver, inventory).locate(stream, initial=case.start)
    assert tensors.tensor_angle_deg(six_of(event), case.tensor) < 3
    assert tensors.scalar_moment(six_of(event) / 10) == pytest.approx(
        tensors.scalar_moment(case.tensor), rel=0.05
    )


def no_digitiser(response):
    response.response_stages[0].stage_gain = 1500.0


def wrong_factor(response):
    response.response_stages[0].normalization_factor *= 1e3


def other_unit(response):
    response.instrument_sensitivity.input_units = "nm/s"


def only_volts(response):
    response.response_stages[0].output_units = response.instrument_sensitivity.output_units = "V"


def reversed_sensitivity(response):
    response.instrument_sensitivity.value *= -1


@pytest.mark.parametrize(
    ("fault", "size", "words"),
    [
        (no_digitiser, None, "stages give 2.5e-06 times its stated sensitivity"),
        (wrong_factor, pytest.approx(2.5, abs=0.01), "were not normalised"),
        (other_unit, None, "stages give 1e-09 times"),
        (only_volts, None, "lacks the digitiser"),
        (reversed_sensitivity, None, "sensitivity is negative"),
    ],
)
def test_a_response_that_contradicts_itself_is_mended_or_named(fault, size, words):
    event, stream, inventory = made_up()
    for channel in (channel for station in inventory[0] for channel in station):
        fault(channel.response)
    found, said = ml(event, stream, inventory)
    assert found == size
    assert words in said


def test_corrected_records_are_noticed_and_serve_once_their_unit_is_stated():
    event, stream, inventory = made_up()
    stream.remove_response(inventory, "ACC", water_level=None, pre_filt=(0.05, 0.1, 40, 45))
    assert ml(event, stream, inventory)[0] is None
    assert "already corrected, by remove_response" in ml(event, stream, inventory)[1]
    for trace in stream:
        trace.data *= 1e9
    assert "If they are already corrected" in ml(event, stream, inventory)[1]
    assert ml(event, stream, inventory, ground_motion="nm/s**2")[0] == pytest.approx(2.5, abs=0.01)
    for trace in stream:
        trace.data, trace.stats.processing = trace.data / 1e9, []
    assert "spans under one count" in ml(event, stream, inventory)[1]
    with pytest.raises(wl.InputError, match="'counts' is no unit of ground motion"):
        ml(event, stream, inventory, ground_motion="counts")


def test_a_centroid_takes_stated_ground_motion(source):
    case, solver = source
    stream = case.stream.copy().remove_response(
        case.inventory, water_level=None, pre_filt=(0.002, 0.004, 0.45, 0.5)
    )
    with pytest.raises(wl.InputError, match="already corrected"):
        wl.CentroidLocator(solver, case.inventory).locate(stream, initial=case.start)
    event = wl.CentroidLocator(solver, case.inventory, ground_motion="m/s").locate(
        stream, initial=case.start
    )
    assert six_of(event) / 10 == pytest.approx(case.tensor, abs=0.05 * np.abs(case.tensor).max())


@pytest.mark.parametrize(
    "arguments",
    [{"type": "lowpass", "freq": 2}, {"type": "bandpass", "freqmin": 0.5, "freqmax": 2}],
)
def test_the_users_own_filter_narrows_the_band(arguments):
    event, stream, inventory = made_up()
    found, said = ml(event, stream.filter(**arguments), inventory)
    assert found is None
    assert "its band ends at 2 Hz" in said


def test_clipping_is_told_from_the_waveform_and_not_from_the_size():
    rng, times_s = np.random.default_rng(0), np.arange(8000) / 160
    for _ in range(10):
        shaking = signal.sosfilt(
            signal.butter(2, (1, 6), "band", fs=160, output="sos"), rng.normal(size=8000)
        )
        fine = shaking * times_s * np.exp(-times_s / 4)
        fine *= 2**23 / np.abs(fine).max()
        assert not is_clipped(signal.resample_poly(fine, 1, 8).round())
        assert is_clipped(signal.resample_poly(fine.clip(-1.5e6, 1.5e6), 1, 8).round())
    assert not is_clipped(1e5 * np.sin(7.1 * times_s) * np.hanning(8000) ** 0.3)
