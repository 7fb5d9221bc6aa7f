"""The elastic solver against closed forms, another code, and itself."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

import obspy_waveloc as wl
from fieldlike import SHARED, TIME, needs_shared, relative_error, three_component_inventory
from obspy_waveloc.models import tensors
from obspy_waveloc.signal.spectra import causal_band, fade, to_time
from obspy_waveloc.solvers.elastic import table
from obspy_waveloc.solvers.elastic.layers import Profile
from obspy_waveloc.solvers.elastic.library import ElasticLibrary
from obspy_waveloc.solvers.elastic.ranges import RangeLibrary, RangeTables
from obspy_waveloc.solvers.elastic.solver import medium_of
from ruptures import as_tensor, broadband_inventory, layers
from small_earthquakes import LOCAL

FRAME = wl.LocalFrame(0, 0)
TENSOR = 1e15 * np.array([0.7, -0.2, 0.9, 0.5, -0.8, 0.3])
VP, VS, DENSITY = 6.0, 3.4, 2.7
UNIFORM = wl.LayeredModel([0], [VP], [VS], density=[DENSITY], qp=[1e9], qs=[1e9])


def simulate(model, depth_km, east_km, north_km, *, tensor=TENSOR, end_s=40, rate=4, **options):
    """Up, north and east, from 2 s before the origin."""
    options = {
        "inventory": three_component_inventory(FRAME, {"A": (east_km, north_km, 0)})
    } | options
    stream = wl.ElasticSolver(model).simulate(
        FRAME.origin(0, 0, depth_km, TIME),
        moment_tensor=as_tensor(tensor),
        **{"duration_s": 3.0} | options,
        starttime=TIME - 2,
        endtime=TIME + end_s,
        sampling_rate=rate,
    )
    return np.array([trace.data for trace in stream])


def low_passed(samples, rate, corner_hz):
    return sosfilt(butter(4, corner_hz, fs=rate, output="sos"), samples)


def stokes(offset_m, s):
    """The full space's displacement from a unit force (Aki and Richards 2002, equation 4.23)."""
    r = np.linalg.norm(offset_m)
    along, (p, q) = np.outer(offset_m, offset_m)[..., None] / r**2, r / (1e3 * np.array([VP, VS]))
    near = ((1 + s * p) * np.exp(-s * p) - (1 + s * q) * np.exp(-s * q)) / s**2
    terms = (3 * along - np.eye(3)[..., None]) * near + along * p**2 * np.exp(-s * p)
    terms -= (along - np.eye(3)[..., None]) * q**2 * np.exp(-s * q)
    return terms / (4e3 * np.pi * DENSITY * r**3)


def test_the_full_space_closed_form_with_its_near_field(monkeypatch):
    # A force inside a full space is carried half by the medium above it. So the surface's impedance
    # Z becomes Z - H, which leaves the diagonal of Z doubled; and a table of one layer shows Z.
    build = table.Solve.build

    def in_a_full_space(solve, threads):
        k, s = solve.wavenumbers, solve.s[:, None]
        a, b = (np.sqrt(k**2 + (s / speed) ** 2) for speed in (VP, VS))
        q, wavenumbers, fields = (s / VS) ** 2 / (k**2 - a * b), *build(solve, threads)
        fields = fields[:, 0, :, 0] + 1j * fields[:, 0, :, 1]
        down, across = fields[:3], fields[3:6]
        fields = np.vstack(
            [
                (down + across * k * (2 + q) / (b * q)) / 2,
                (across + down * k * (2 + q) / (a * q)) / 2,
                fields[6:] / 2,
            ]
        )
        return table.Table(
            wavenumbers, np.stack([fields.real, fields.imag], axis=2)[:, None].astype("f4")
        )

    monkeypatch.setattr(table.Solve, "build", in_a_full_space)
    found = simulate(UNIFORM, 5, 8, -6, end_s=13.75, rate=8)
    s, offset_m = 0.05 + 2j * np.pi * np.fft.rfftfreq(1024, 1 / 8), np.array([-6e3, 8e3, -5e3])
    slopes = np.array([stokes(offset_m - h, s) - stokes(offset_m + h, s) for h in np.eye(3)]) / 2
    spectra = np.einsum("qnpf,pq->nf", slopes, tensors.as_matrix(TENSOR))
    spectra *= (np.sinh(0.75 * s) / (0.75 * s)) ** 2 * np.exp(-2 * s)
    north, east, down = (8 * np.fft.irfft(spectra) * np.exp(0.05 * np.arange(1024) / 8))[:, :127]
    for own, wanted in zip(found, (-down, north, east), strict=True):
        assert relative_error(low_passed(own, 8, 1), low_passed(wanted, 8, 1)) < 0.005


@pytest.mark.parametrize(("depth_km", "range_km"), [(0.05, 2.0), (1.0, 0.0), (4.0, 6.0)])
def test_an_explosion_leaves_mogis_displacement(depth_km, range_km):
    up, north, _ = (
        simulate(UNIFORM, depth_km, 0, range_km, tensor=[1e15] * 3 + [0] * 3).sum(axis=1) / 4
    )
    volume_m3, poisson = (
        1e15 / (1e9 * DENSITY * VP**2),
        (VP**2 - 2 * VS**2) / (2 * VP**2 - 2 * VS**2),
    )
    wanted = (
        (1 - poisson)
        * volume_m3
        / np.pi
        * 1e-6
        * np.array([depth_km, range_km])
        / np.hypot(depth_km, range_km) ** 3
    )
    assert relative_error(np.array([up, north]), wanted) < 0.01


def test_a_gradient_is_its_many_thin_layers():
    edges_km = np.linspace(0, 20, 401)
    vs = np.append(2.4 + 0.07 * (edges_km[1:] + edges_km[:-1]) / 2, 3.8)
    rows = [np.repeat(each, 2)[:-1] for each in (1.75 * vs, vs)]
    steps = wl.LayeredModel(np.repeat(edges_km, 2)[1:], *rows, density=0 * rows[0] + 2.7)
    smooth = wl.LayeredModel([0, 20], [4.2, 6.65], [2.4, 3.8], density=[2.7, 2.7])
    found, wanted = (
        low_passed(simulate(each, 7, 30, 40, rate=1), 1, 0.25) for each in (smooth, steps)
    )
    assert relative_error(found, wanted) < 0.01


def test_s_loses_what_its_q_takes():
    def amplitudes(quality):
        model = wl.LayeredModel([0], [VP], [VS], density=[DENSITY], qs=[quality])
        east = simulate(model, 60, 0, 0, tensor=[0, 0, 0, 0, 0, 1e15], duration_s=0.2, rate=8)[2]
        return np.abs(np.fft.rfft(east, 800))[[100, 125, 150]]

    lost = np.log(amplitudes(1e8) / amplitudes(60))
    assert lost == pytest.approx(np.pi * np.array([1, 1.25, 1.5]) * 60 / VS / 60, rel=0.02)


@needs_shared
@pytest.mark.slow
def test_pygrts_seismograms():
    green = np.load(SHARED / "data" / "centroid" / "synthetic" / "green.npz")
    solver = wl.ElasticSolver(
        wl.read_velocity_model(SHARED / "data" / "centroid" / "synthetic" / "model.csv")
    )
    azimuths = np.radians(green["azimuth_deg"])
    places = green["range_km"] * np.array([np.sin(azimuths), np.cos(azimuths), 0 * azimuths])
    inventory = three_component_inventory(FRAME, dict(zip("ABC", places.T, strict=True)))
    for station, azimuth in zip(inventory[0], green["azimuth_deg"], strict=True):
        station[1].azimuth, station[2].azimuth = azimuth, (azimuth + 90) % 360
    span = {"starttime": TIME - 1, "endtime": TIME + 148.8, "sampling_rate": 5, "duration_s": 2}
    for depth_km, records in zip(green["depth_km"], green["velocity_m_s"], strict=True):
        # The reference has a pulse at the origin time, before any wave can have come.
        causal = green["time_s"] > np.hypot(green["range_km"], depth_km)[:, None, None] / 8
        for place, wanted in zip([0, 3, 4, 1, 5, 2], records.swapaxes(0, 1), strict=True):
            source = as_tensor(1e15 * np.eye(6)[place])
            stream = solver.simulate(
                FRAME.origin(0, 0, depth_km, TIME), inventory, moment_tensor=source, **span
            )
            found = np.reshape([trace.data for trace in stream], wanted.shape)
            assert np.abs(found * (green["time_s"] < 1)).max() < 1e-3 * np.abs(found).max()
            for own, theirs in zip(
                *(low_passed(each * causal, 5, 0.25) for each in (found, wanted)), strict=True
            ):
                assert relative_error(own, theirs) < 0.01


def test_channels_record_along_their_own_direction_and_through_their_response():
    inventory = broadband_inventory({"A": (0, 0, 0)})
    station = FRAME.inventory({"A": (20, 30, 0)})[0][0]
    for each in inventory[0][0], *inventory[0][0]:
        each.latitude, each.longitude = station.latitude, station.longitude
    up, north, east = simulate(layers(), 8, 20, 30)
    inventory[0][0][0].dip, inventory[0][0][1].azimuth = 90, 30
    turned = simulate(layers(), 8, 20, 30, inventory=inventory)
    assert relative_error(turned, np.array([-up, north * 0.75**0.5 + east / 2, east])) < 1e-5
    counts = simulate(layers(), 8, 20, 30, inventory=inventory, response=True)
    wanted = 6e8 * sosfilt(butter(2, 1 / 120, "highpass", fs=4, output="sos"), turned)
    assert relative_error(counts, wanted) < 0.01


def test_a_table_is_cached_and_serves_any_depth(empty_cache, monkeypatch):
    library = medium_of(wl.ElasticSolver(layers())).library(0.2, 100, 100, 30)
    exact = table.Solve(Profile.of(layers()), (11.3,), 128, library.period_s, range(library.s.size))
    wanted = type(library)(exact, exact.build(2))
    monkeypatch.setattr(table.Solve, "build", lambda *_: pytest.fail("it solved again"))
    again = medium_of(wl.ElasticSolver(layers())).library(0.19, 120, 95, 35)
    where = np.array([11.3]), np.array([4.0, 90.0]), np.array([1.0, 2.0])
    assert relative_error(again.spectra(*where), wanted.spectra(*where)) < 0.002
    monkeypatch.setenv("OBSPY_WAVELOC_CACHE_GB", "0.001")
    with pytest.raises(wl.InputError, match="MB of disk.*Lower the band"):
        medium_of(wl.ElasticSolver(layers())).library(0.4, 100, 100, 30)


def test_missing_properties_follow_the_stated_rule_and_given_ones_are_read(tmp_path):
    assert Profile.of(wl.LayeredModel([0], [6], [3.5])).rows[0] == pytest.approx(
        (6, 3.5, 2.717, 700, 350), rel=1e-3
    )
    (tmp_path / "m.csv").write_text(
        "top_km,vp,vs,rho (kg/m3),qp\n0,1.5,0,1020,0\n2,6,3.5,2500,400\n"
    )
    assert Profile.of(wl.read_velocity_model(tmp_path / "m.csv")).rows == ((6, 3.5, 2.5, 400, 200),)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: wl.ElasticSolver(wl.LayeredModel([0], [6])), "need Vs"),
        (lambda: wl.LayeredModel([0], [6], [3], density=[2700]), "density is 2700.*g/cm³"),
        (lambda: simulate(UNIFORM, -1, 5, 5), "above the model's top"),
        (lambda: simulate(UNIFORM, 5, 5, 5, response=True), "no usable response"),
        (
            lambda: simulate(layers(), 5, 900, 900, end_s=900, rate=200, duration_s=0),
            "hours of one core",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(action, message):
    with pytest.raises(wl.InputError, match=message):
        action()


@pytest.mark.parametrize("depth_km", [1.3, 4.37, 7.9, 12.2])
def test_tables_by_range_give_the_exact_integrals(depth_km):
    """Ground velocity in the band that a table serves, until after the S waves."""
    profile, band_hz, rng = Profile.of(LOCAL.model), (2 / 3, 2), np.random.default_rng(0)
    tabulated = RangeLibrary(profile, RangeTables(), 2 * band_hz[1], 16, 12, 14)
    s, period_s = tabulated.s, tabulated.period_s
    solve = table.Solve(profile, (depth_km,), tabulated.range_km, period_s, range(s.size))
    paths = np.array([depth_km]), rng.uniform(0.2, 16, 12), rng.uniform(0, 2 * np.pi, 12)
    gains = s * causal_band(s, band_hz) * fade(s.imag / (2 * np.pi), 2 * band_hz[1])
    found, exact = (
        to_time(TENSOR @ each.spectra(*paths)[0] * gains, s, period_s, 2 * s.size)[..., : s.size]
        for each in (tabulated, ElasticLibrary(solve, solve.build(1)))
    )
    assert max(map(relative_error, found, exact)) < 0.02
