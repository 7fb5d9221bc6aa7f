import numpy as np
import pytest
from obspy.core.event import Pick, WaveformStreamID

import obspy_waveloc as wl
from fieldlike import (
    FRAME,
    SOURCE_KM,
    STATIONS,
    TIME,
    arrival_s,
    comments,
    field_records,
    miss_km,
    three_component_inventory,
)


def locate(solver, stream=None, picks=(), **values):
    locator = wl.WaveformLocator(
        solver, three_component_inventory(), settings=wl.Settings(**values)
    )
    return locator.locate(stream or field_records(), picks=picks)


def test_a_fixed_depth_is_held_and_recorded(solver):
    event = locate(solver, fixed_depth_km=5.0)
    origin = event.preferred_origin()
    assert (origin.depth, origin.depth_type, origin.depth_errors.uncertainty) == (
        5000,
        "operator assigned",
        0,
    )
    assert miss_km(origin) < 0.25
    assert "fixed_depth_km = 5.0" in comments(event)


def test_a_region_widens_the_search(solver):
    source_km = (38, 12, 9.5)
    event = locate(
        solver,
        field_records(source_km),
        latitude=(38.2, 38.6),
        longitude=(21.9, 22.6),
        depth_km=(0, 20),
    )
    assert miss_km(event.preferred_origin(), source_km) < 2.5
    assert "edge" not in comments(event)


def test_a_region_confines_the_search(solver):
    event = locate(solver, depth_km=(6.5, 12))
    assert event.preferred_origin().depth == pytest.approx(6500)
    assert "edge of the search volume" in comments(event)


def test_p_only_and_exclusions(solver):
    event = locate(solver, phases="P", exclude=["ALFA", "XX.BR*..HHZ"])
    assert {(p.waveform_id.station_code, p.phase_hint) for p in event.picks} == {
        (code, "P") for code in list(STATIONS)[2:]
    }
    assert "Dropped XX.BRAV..HHZ: excluded by the settings" in comments(event)


def test_a_given_band_and_window_are_used(solver):
    stream = field_records()
    for trace in stream:
        trace.data += 3e3 * np.sin(2 * np.pi * 45 * trace.times())
    settings = wl.Settings(band_hz=(4, 18), onset_window_s=0.15)
    location = wl.WaveformLocator(solver, three_component_inventory(), settings=settings).run(
        stream
    )
    assert miss_km(location.event.preferred_origin()) < 0.15
    assert "onset window 0.15 s" in comments(location.event)
    trace = location.observed[0].slice(TIME - 5)
    power = np.abs(np.fft.rfft(trace.data)) ** 2
    hertz = np.fft.rfftfreq(len(trace), trace.stats.delta)
    assert power[(hertz > 3) & (hertz < 22)].sum() > 0.95 * power.sum()


def test_a_larger_model_error_gives_larger_errors(solver, clean):
    errors = [
        e.preferred_origin().depth_errors.uncertainty
        for e in (clean.event, locate(solver, model_error=0.08))
    ]
    assert errors[1] > 1.5 * errors[0]


def test_given_picks_are_extra_data(solver):
    picks = [
        Pick(
            time=TIME + arrival_s(phase[0], STATIONS[code]),
            phase_hint=phase,
            waveform_id=WaveformStreamID("XX", code, "", "HHZ"),
        )
        for code, phase in [
            ("CHAR", "Pg"),
            ("DELT", "P"),
            ("DELT", "S"),
            ("ALFA", "S"),
            ("ECHO", "PmP"),
        ]
    ]
    event = locate(solver, field_records()[:6], picks)  # records of two stations alone
    east_km, north_km, down_km = FRAME.position(event.preferred_origin()) - SOURCE_KM
    assert np.hypot(east_km, north_km) < 0.1
    assert abs(down_km) < 0.5  # no station is near
    assert [pick in event.picks for pick in picks] == [True, True, True, True, False]
    assert "the PmP pick on XX.ECHO..HHZ: not a first arrival" in comments(event)
    assert FRAME.position(event.preferred_origin())[2] > 0


def test_settings_survive_their_file(tmp_path):
    settings = wl.Settings(
        band_hz=(2, 9.5), exclude=['A"B', "Þ\\"], phases="P", restarts=3, longitude=(179, -179)
    )
    (tmp_path / "a.toml").write_text(settings.toml(), encoding="utf-16")
    assert wl.Settings.read(tmp_path / "a.toml") == settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("band = [2, 9]", "Did you mean band_hz"),
        ("band_hz = [9, 2]", "the lower first"),
        ("band_hz = 5", "two numbers"),
        ("subset_size = 4", "whole number from 5 to 7"),
        ("max_steps = 2.5", "whole number"),
        ("tolerance_km = nan", "a number of at least"),
        ("fixed_depth_km = 5000", "from -10 to 800"),
        ("phases = P", "not TOML"),
        ('phases = "PP"', "one of PS, P, S"),
        ("depth_km = [0, 5]\nfixed_depth_km = 1", "Give one of them"),
        ("version = 2", "Update obspy-waveloc"),
    ],
)
def test_bad_settings_name_the_cause_and_cure(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(wl.InputError, match=message):
        wl.Settings.read(tmp_path / "a.toml")
