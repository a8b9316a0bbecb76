"""Terms that must be bounded. Each check has a false-alarm rate below 1e-4."""

import numpy as np
import pytest
from scipy import stats

from mclib import check
from mclib.check import findings
from tests.check.answers import summary

UNIFORMS = [
    lambda rng, n: rng.random(n),
    lambda rng, n: 1 - rng.random(n),
    lambda rng, n: rng.uniform(0, 2, n) / 2,
    lambda rng, n: rng.uniform(np.zeros(n), 1),
    lambda rng, n: stats.uniform.rvs(size=n, random_state=rng),
]


def powers(k, uniform):
    """Return an estimator of 1 whose terms are bounded unless k is positive."""
    return lambda rng, n: summary((1 - k) * uniform(rng, n) ** -k)


@pytest.mark.parametrize("uniform", UNIFORMS)
def test_slow_growth_is_seen_and_bounded_terms_pass(uniform):
    options = {"variance": 1, "n": 512}
    assert check.estimator(powers(-1, uniform), 1, bounded=True, **options).passed
    assert check.estimator(powers(0.2, uniform), 1, **options).passed
    result = check.estimator(powers(0.2, uniform), 1, bounded=True, **options)
    assert isinstance(result.finding, findings.Unbounded)


def test_a_run_that_stands_out_is_seen_whatever_is_drawn():
    fn = powers(0.55, lambda rng, n: np.exp(-rng.exponential(size=n)))
    assert isinstance(check.estimator(fn, 1, variance=5, bounded=True).finding, findings.HugeTerms)


def test_an_overflow_at_the_ends_is_not_held_against_an_answer():
    def fn(rng, n):
        u = rng.random(n)
        return summary(2 * u**31 / u**30)

    assert check.estimator(fn, 1, variance=1, bounded=True).passed


def test_needs_a_target():
    with pytest.raises(ValueError, match="Give variance"):
        check.estimator(powers(0, UNIFORMS[0]), 1, bounded=True)
