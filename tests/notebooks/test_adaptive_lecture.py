"""Lecture 10's mixture and lattice, against exact values."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from tests.notebooks.copying import functions
from tests.paths import ROOT

lecture = functions(
    ROOT / "notebooks/10_adaptive_and_quasi_random.ipynb",
    np=np,
    multivariate_normal=multivariate_normal,
)


def test_the_fit_is_the_weighted_mean_and_covariance():
    rng = np.random.default_rng(1)
    x, terms = rng.random((50, 3)), rng.standard_normal(50)
    fit = lecture.fit_normal(x, terms)
    assert fit.mean == pytest.approx(np.average(x, axis=0, weights=abs(terms)))
    assert fit.cov == pytest.approx(np.cov(x.T, aweights=abs(terms), ddof=0))


@pytest.mark.parametrize("f", [lecture.two_peaks, lambda x: 2 * x[:, 0]], ids=["peaks", "slope"])
def test_the_mixture_is_unbiased_and_its_weights_are_bounded(f):
    # The slope sends many points outside the square. Four standard errors: 1 false alarm in 15,000.
    x, terms = lecture.mixture_terms(np.random.default_rng(1), f, 20_000)
    assert abs(terms.mean() - 1) < 4 * terms.std() / np.sqrt(len(terms))
    assert np.all(abs(terms) <= 10.000001 * abs(f(x)))


def test_a_lattice_gets_only_multiples_of_its_size_wrong():
    x = lecture.lattice(np.random.default_rng(1), 8, [1])
    wrong = [h for h in range(1, 25) if abs(np.exp(2j * np.pi * h * x).mean()) > 1e-12]
    assert wrong == [8, 16, 24]


def test_periodising_twice_removes_the_singularity():
    g = lecture.periodised(lecture.periodised(lecture.singular))
    u = lecture.lattice(np.random.default_rng(1), 2584, [1, 1597])
    assert g(u).mean() == pytest.approx(9 / 4, abs=1e-6)
