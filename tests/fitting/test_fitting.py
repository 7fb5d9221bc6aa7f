"""The general tools for fitting, against SciPy and against plain refitting."""

import numpy as np
import pytest
from scipy.stats import t

from obspy_waveloc.fitting.gauss_newton import minimise
from obspy_waveloc.fitting.jackknife import jackknife_covariance
from obspy_waveloc.fitting.robust import student_cost, student_density, student_weights


@pytest.mark.parametrize("freedom", [1, 3.5, 30])
def test_the_density_the_cost_and_the_weights_are_those_of_students_t(freedom):
    z, step = np.linspace(0.1, 12, 20), 1e-6
    assert student_density(z**2, freedom) == pytest.approx(t.pdf(z, freedom))
    costs = student_cost(z**2, freedom)
    assert costs == pytest.approx(2 * (t.logpdf(0, freedom) - t.logpdf(z, freedom)))
    slopes = (student_cost(z**2 + step, freedom) - costs) / step
    assert student_weights(z**2, freedom) == pytest.approx(slopes, rel=1e-4)


def newton_on_arctan(x):
    """Its whole steps diverge from any start beyond 1.39."""
    return lambda fraction: x - fraction * np.arctan(x) * (1 + x**2)


def test_a_step_that_overshoots_is_halved():
    places, misfits = zip(*minimise(3.0, abs, newton_on_arctan, 20, 1e-9), strict=True)
    assert (places[0], places[-1]) == pytest.approx((3, 0), abs=1e-6)
    assert (np.diff(misfits) < 0).all()


def test_the_iteration_ends_at_its_limits_and_never_goes_uphill():
    def halving(x):
        return lambda fraction: x - fraction * x / 2

    assert minimise(8.0, abs, halving, 2, 0) == [(8, 8), (4, 4), (2, 2)]
    assert minimise(8.0, abs, halving, 99, 1.5)[-1] == (1, 1)
    assert minimise(8.0, abs, lambda x: lambda fraction: x + fraction, 99, 1e-9) == [(8, 8)]


def groups(count):
    """Normal equations at the minimum, of groups that each share an error three times the stated."""
    rng = np.random.default_rng(0)
    kernels = rng.normal(size=(count, 4, 2)) + np.array([1, 0])
    data = rng.normal(size=(count, 4)) + 3 * rng.normal(size=(count, 1))
    residuals = data - kernels @ fit(kernels, data)
    return (
        kernels,
        data,
        kernels.swapaxes(1, 2) @ kernels,
        np.einsum("gdk,gd->gk", kernels, residuals),
    )


def fit(kernels, data):
    return np.linalg.lstsq(kernels.reshape(-1, 2), data.ravel(), rcond=None)[0]


def test_the_jackknife_gives_what_refitting_without_each_group_does():
    count = 200
    kernels, data, normals, gradients = groups(count)
    refits = np.array([fit(np.delete(kernels, n, 0), np.delete(data, n, 0)) for n in range(count)])
    covariance = jackknife_covariance(normals, gradients, np.zeros((2, 2)))
    assert covariance == pytest.approx((count - 1) * np.cov(refits.T, bias=True), rel=0.03)
    assert covariance[0, 0] > 5 * np.linalg.inv(normals.sum(axis=0))[0, 0]


def test_two_groups_give_the_formal_covariance():
    *_, normals, gradients = groups(2)
    formal = np.linalg.inv(normals.sum(axis=0) + np.eye(2))
    assert jackknife_covariance(normals, gradients, np.eye(2)) == pytest.approx(formal)
