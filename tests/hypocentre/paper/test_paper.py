"""The paper's solvers, adjoint method and two iterations, to the letter."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import obspy_waveloc as wl
from fieldlike import FRAME, MODEL, TIME, comments, miss_km, relative_error
from obspy_waveloc.hypocentre.paper.step import best_subset

RICKER = wl.Ricker(2.0)
LINE = FRAME.inventory({f"R{r:02}": (5 * r - 2.5, 0, 0) for r in range(1, 21)})
UNIFORM = wl.AnalyticSolver(6.5, RICKER, frame=FRAME, ndim=2)
TRUTH_KM = (50, 0, 30)


def simulate(solver, inventory, source_km, end_s=12):
    origin = FRAME.origin(*source_km, TIME)
    return solver.simulate(
        origin, inventory, starttime=TIME - 2, endtime=TIME + end_s, sampling_rate=100
    )


@pytest.fixture(scope="module")
def records():
    return simulate(UNIFORM, LINE, TRUTH_KM)


def test_the_2d_closed_form_is_the_papers_integral(records):
    travel_s, trace = np.hypot(17.5, 30) / 6.5, records[6]
    for sample in 700, 735, 760, 900:
        t = trace.times(reftime=TIME)[sample]
        integral, _ = quad(
            lambda theta, t=t: RICKER(theta) / np.sqrt(t - theta + travel_s),
            -2,
            t - travel_s,
            weight="alg",
            wvar=(0, -0.5),
            limit=200,
        )
        assert trace.data[sample] == pytest.approx(
            integral / (2 * np.pi * 6.5**2), abs=1e-4 * trace.data.max()
        )


def test_the_3d_closed_form_locates_its_own_records():
    solver = wl.AnalyticSolver(5.0, RICKER, frame=FRAME)
    places = {f"S{n}": (20 * np.cos(n) * (n > 0), 15 * np.sin(n), -0.1 * n) for n in range(8)}
    stream = simulate(solver, FRAME.inventory(places), (3, 4, 12))
    assert stream[0].data[460] == pytest.approx(1 / (4 * np.pi * 25 * 13))
    for method in "robust", "time-shift":
        locator = wl.WaveformLocator(solver, FRAME.inventory(places), method=method)
        event = locator.locate(stream, initial=FRAME.origin(2, 3, 10, TIME - 5))
        assert miss_km(event.preferred_origin(), (3, 4, 12)) < 0.02


@pytest.mark.parametrize("free_surface", [False, True])
def test_a_uniform_section_gives_the_closed_form(free_surface):
    model = wl.GriddedModel(FRAME, x=[0, 100], depth=[0, 40], vp=np.full((2, 2), 6.5))
    found = simulate(
        wl.FiniteDifferenceSolver(model, RICKER, free_surface=free_surface), LINE, TRUTH_KM, 25
    )
    for trace, expected in zip(found, simulate(UNIFORM, LINE, TRUTH_KM, 25), strict=True):
        assert relative_error(trace.data, (1 + free_surface) * expected.data) < 0.02


def section():
    x, depth = np.linspace(0, 40, 81), np.linspace(0, 20, 201)
    vp = np.where(depth <= 8, 5.2 + 0.06 * depth, 6.2) + 0.2 * np.sin(np.pi * x[:, None] / 25)
    return wl.FiniteDifferenceSolver(
        wl.GriddedModel(FRAME, x=x, depth=depth, vp=vp), RICKER, free_surface=True
    )


@pytest.mark.parametrize("flat", [True, False], ids=["section", "layered"])
def test_adjoint_kernels_equal_the_reciprocal_ones_and_finite_differences(flat):
    solver = section() if flat else wl.FiniteDifferenceSolver(MODEL, RICKER)
    inventory = FRAME.inventory({"A": (6, 0, 0), "B": (19, 0, 0), "C": (33, 0 if flat else 7, 0)})
    observed = simulate(solver, inventory, (20, 0, 13))
    for trace in observed:
        peak = trace.stats.starttime + trace.data.argmax() / 100
        trace.trim(peak - 0.6, peak + 0.8)
    trial = np.array([20.25, 0 if flat else 0.1, 13.1, 0.07])

    def misfits(source):
        origin = FRAME.origin(*source[:3], TIME + source[3])
        synthetics = solver.simulate(
            origin, inventory, starttime=TIME - 2, endtime=TIME + 12, sampling_rate=100
        )
        return np.array(
            [
                relative_error(s.slice(d.stats.starttime, d.stats.endtime).data, d.data) ** 2 / 2
                for s, d in zip(synthetics, observed, strict=True)
            ]
        )

    steps = np.diag([0.005, 0.005, 0.005, 0.001])
    differences = np.array(
        [(misfits(trial - h) - misfits(trial + h)) / (2 * h.max()) for h in steps]
    ).T
    origin = FRAME.origin(*trial[:3], TIME + trial[3])
    adjoint, reciprocal = (
        wl.misfit_kernels(solver, origin, inventory, observed, adjoint=a) for a in (True, False)
    )
    for trace, expected, misfit in zip(observed, differences, misfits(trial), strict=True):
        own, short = adjoint[trace.id], reciprocal[trace.id]
        assert relative_error(own.hypocentre, expected[:3]) < 0.01
        assert relative_error(own.hypocentre, short.hypocentre) < 0.01
        assert [expected[3], short.origin_time] == pytest.approx([own.origin_time] * 2, rel=0.01)
        assert [misfit, short.misfit] == pytest.approx([own.misfit] * 2, rel=0.01)
        assert own.adjoint_field.stats.starttime < origin.time < own.adjoint_field.stats.endtime


@given(st.lists(st.floats(-5, 5), min_size=7, max_size=11), st.integers(5, 7))
def test_the_subset_is_the_best_of_all(shifts_s, size):
    shifts_s = np.array(shifts_s)
    least = min(np.var(each) for each in combinations(shifts_s, size))
    assert shifts_s[best_subset(shifts_s, size)].var() == pytest.approx(least, abs=1e-12)


def run(records, method, start_km, start_time=TIME, **values):
    settings = wl.Settings(literal=True, **values)
    locator = wl.WaveformLocator(UNIFORM, LINE, method=method, settings=settings)
    return locator.run(records, initial=FRAME.origin(*start_km, start_time))


@pytest.mark.parametrize("size", [5, 6, 7])
def test_the_time_shift_converges_from_afar_and_from_a_wrong_time(records, size):
    location = run(records, "time-shift", (61, 0, 50), TIME - 10, subset_size=size)
    origin = location.event.preferred_origin()
    assert miss_km(origin, TRUTH_KM) < 0.02
    assert abs(origin.time - TIME) < 0.005
    assert {len(each.receivers) for each in location.history} == {size}
    assert len(origin.arrivals) == 20
    assert FRAME.position(location.history[0]) == pytest.approx([61, 0, 50], abs=1e-6)


def test_the_conventional_method_converges_only_from_near(records):
    location = run(records, "conventional", (50.6, 0, 30.5))
    assert miss_km(location.event.preferred_origin(), TRUTH_KM) < 0.02
    assert len(location.event.picks) == 20
    errors_km = [miss_km(each, TRUTH_KM) for each in location.history]
    assert errors_km[-2] / errors_km[-3] == pytest.approx(0.5, abs=0.05)  # half a Newton step
    with pytest.raises(wl.DivergenceError, match=r"^The iteration diverges\. ") as caught:
        run(records, "conventional", (61, 0, 50))
    assert FRAME.position(caught.value.history[0]) == pytest.approx([61, 0, 50], abs=1e-6)


def test_the_limits_are_settable(records):
    with pytest.raises(wl.DivergenceError, match="After 3 steps") as caught:
        run(records, "time-shift", (55, 0, 35), max_steps=3)
    assert len(caught.value.history) == 3
    with pytest.raises(wl.DivergenceError, match="threshold is 0.5 km"):
        run(records, "time-shift", (55, 0, 35), threshold_km=0.5)
    rough = run(records, "time-shift", (55, 0, 35), tolerance_km=1.0)
    assert 0.1 < miss_km(rough.event.preferred_origin(), TRUTH_KM) < 1.5


@pytest.mark.parametrize(("noise", "limit_km"), [(0.01, 0.05), (0.1, 0.4)])
def test_at_the_floor_of_the_noise_the_time_shift_gives_its_best_iterate(records, noise, limit_km):
    noisy, rng = records.copy(), np.random.default_rng(0)
    for trace in noisy:
        trace.data += rng.normal(0, noise * trace.data.max(), len(trace))
    location = run(noisy, "time-shift", (61, 0, 50))
    origin = location.event.preferred_origin()
    assert origin.evaluation_status == "preliminary"
    assert miss_km(origin, TRUTH_KM) < limit_km
    assert "This is the best iterate" in comments(location.event)
    assert location.history[-1].time == origin.time
    for start_km, values in ((900, 0, 3), {}), ((61, 0, 50), {"max_steps": 3}):
        with pytest.raises(wl.DivergenceError):
            run(noisy, "time-shift", start_km, **values)
    assert "best iterate" not in comments(run(records, "time-shift", (61, 0, 50)).event)


def test_restarts_rescue_a_hopeless_start(records):
    with pytest.raises(wl.DivergenceError):
        run(records, "time-shift", (900, 0, 3))
    assert (
        miss_km(
            run(records, "time-shift", (900, 0, 3), restarts=5).event.preferred_origin(), TRUTH_KM
        )
        < 0.02
    )


def test_iterates_stay_below_the_surface():
    shallow = simulate(UNIFORM, LINE, (50, 0, 2))
    for start_km in (44, 0, 0.5), (58, 0, 9), (51, 0, -1):
        assert (
            min(each.depth for each in run(shallow, "time-shift", start_km, restarts=3).history)
            >= 0
        )


def test_a_start_or_station_outside_the_model_is_refused():
    inventory = FRAME.inventory({f"R{x}": (x, 0, 0) for x in range(2, 40, 6)})
    locator = wl.WaveformLocator(section(), inventory, method="time-shift")
    with pytest.raises(wl.InputError, match="start lies outside"):
        locator.locate(
            simulate(section(), inventory, (20, 0, 13)), initial=FRAME.origin(20, 0, 33, TIME)
        )
    with pytest.raises(wl.InputError, match=r"Station XX\.R09\.\.HHZ lies .* outside the model"):
        simulate(section(), LINE, (20, 0, 13))
