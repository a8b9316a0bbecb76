import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import mclib as mc
from tests.judging import follows, quietly

U = np.linspace(0.0005, 0.9995, 1000)


def test_inversion_samples_its_law_and_the_test_can_tell():
    x = mc.inversion(lambda u: -np.log1p(-u) / 2, 50_000, rng=1)
    assert follows(x, stats.expon(scale=0.5).cdf) and not follows(x, stats.expon(scale=0.525).cdf)
    assert follows(mc.inversion(np.sqrt, 50_000, rng=1), np.square)


@pytest.mark.parametrize("sampler", [mc.box_muller, mc.polar])
def test_normals_are_normal_and_the_two_of_a_pair_independent(sampler):
    z = sampler(200_000, rng=1)
    assert follows(z, stats.norm.cdf) and not follows(z, stats.norm(0, 1.03).cdf)
    assert follows(z[::2] ** 2 + z[1::2] ** 2, stats.chi2(2).cdf)
    assert follows(np.arctan2(z[::2], z[1::2]), stats.uniform(-np.pi, 2 * np.pi).cdf)
    assert [len(sampler(n, rng=1)) for n in (1, 2, 3)] == [1, 2, 3]


def humps(x):
    return 3 * stats.norm.pdf(x, -40, 0.5) + stats.norm.pdf(x, 1000, 2)


def humps_cdf(x):
    return (3 * stats.norm.cdf(x, -40, 0.5) + stats.norm.cdf(x, 1000, 2)) / 4


@pytest.mark.parametrize(
    ("pdf", "support", "cdf"),
    [
        (lambda x: 7 * x * (1 - x), (0, 1), stats.beta(2, 2).cdf),
        (lambda x: 1e-200 * x, (0, 1), np.square),
        (lambda x: 1, (2, 5), stats.uniform(2, 3).cdf),
        (lambda x: x**-0.9, (0, 1), lambda x: x**0.1),
        (lambda x: (x * (1 - x)) ** -0.5, (0, 1), stats.arcsine.cdf),
        (lambda x: x**30 * np.exp(-x), (0, np.inf), stats.gamma(31).cdf),
        (lambda x: math.exp(x) / (1 + math.exp(x)) ** 2, (-np.inf, np.inf), stats.logistic.cdf),
        (np.exp, (-np.inf, 0), np.exp),
        (lambda x: 1 / (1 + x**2), (-np.inf, np.inf), stats.cauchy.cdf),
        (humps, (-np.inf, np.inf), humps_cdf),
        (humps, (-2000, 2000), humps_cdf),
        (
            lambda x: (x < 1) | (x > 9),
            (0, 10),
            lambda x: np.interp(x, [0, 1, 9, 10], [0, 0.5, 0.5, 1]),
        ),
    ],
)
def test_the_numerical_inverse_undoes_the_exact_cdf(pdf, support, cdf):
    with quietly():
        ppf = mc.inverse_cdf(pdf, support)
    assert cdf(ppf(U)) == pytest.approx(U, abs=1e-6)


@settings(max_examples=15)
@given(st.lists(st.floats(0, 10), min_size=2, max_size=6), st.lists(st.floats(0, 1), min_size=2))
def test_the_inverse_is_monotone_and_stays_where_the_density_is(heights, u):
    heights = np.array([*heights, 1.0])
    ppf = mc.inverse_cdf(lambda x: heights[x.astype(int)], (0, len(heights)))
    x = ppf(sorted([0, *u, *U, 1]))
    assert (np.diff(x) >= 0).all() and x[0] >= 0 and x[-1] <= len(heights)
    assert (heights[ppf(U + 1e-5 * np.pi).astype(int)] > 0).all()


@pytest.mark.parametrize(
    ("pdf", "support", "message"),
    [
        (np.sin, (0, 4), "never negative"),
        (np.zeros_like, (0, 1), "came out as 0"),
        (lambda x: 1 / x, (0, 1), "pole near"),
        (lambda x: 1 / x, (1, np.inf), "decays too slowly"),
        (np.sqrt, (-1, 1), "returned nan at x = -"),
        (np.exp, (1, 0), "^support"),
        (np.exp, [(0, 1), (0, 1)], "^support"),
    ],
)
def test_a_bad_density_is_described(pdf, support, message):
    with pytest.raises(ValueError, match=message):
        mc.inverse_cdf(pdf, support)


def test_the_inverse_takes_only_probabilities():
    with pytest.raises(ValueError, match="between 0 and 1"):
        mc.inverse_cdf(np.exp, (0, 1))([0.5, 1.5])


def test_an_inverse_cdf_can_be_saved():
    ppf = pickle.loads(pickle.dumps(mc.inverse_cdf(lambda x: x, (0, 1))))
    assert ppf(0.25) == pytest.approx(0.5)


@pytest.mark.parametrize("unit", [1e-100, 1e-7, 1e43, 1e100])
@pytest.mark.parametrize(
    ("pdf", "support", "cdf"),
    [
        (lambda x: x**-0.5 * np.exp(-x), (0, np.inf), stats.gamma(0.5).cdf),
        (
            lambda x: x**-0.5 * np.exp(-x),
            (1e-3, np.inf),
            lambda x: 1 - stats.gamma.sf(x, 0.5) / stats.gamma.sf(1e-3, 0.5),
        ),
        (np.exp, (-np.inf, 0), np.exp),
        (lambda x: 1 / (1 + x**2), (-np.inf, np.inf), stats.cauchy.cdf),
        (humps, (-np.inf, np.inf), humps_cdf),
        (stats.norm.pdf, (-1e9, np.inf), stats.norm.cdf),
        (lambda x: x**-0.9, (0, 1), lambda x: x**0.1),
        (lambda x: np.exp(-x), (0, 1e30), stats.expon.cdf),
    ],
)
def test_the_units_of_x_do_not_matter(pdf, support, cdf, unit):
    ppf = mc.inverse_cdf(lambda x: pdf(x / unit), unit * np.array(support))
    assert cdf(ppf(U) / unit) == pytest.approx(U, abs=1e-6)
    assert mc.inversion(ppf, 9, rng=1) == pytest.approx(
        ppf(np.random.default_rng(1).random(9)), abs=0
    )


@pytest.mark.parametrize(
    ("pdf", "end"),
    [
        (lambda x: x**3 / (np.exp(x) - 1), np.inf),  # inf below 1e-16
        (lambda x: x**-5 / (np.exp(1 / x) - 1), np.inf),  # NaN below 1e-62
        (lambda x: (np.log(1 + x) - x / (1 + x)) / x**2, 10),  # rounding error below 1e-8
        (lambda x: 1 / (1 + np.exp(1e6 * (x - 1))), np.inf),  # overflows at its edge
    ],
)
def test_a_formula_may_fail_where_it_has_no_mass(pdf, end):
    quartiles = mc.inverse_cdf(pdf, (0, end))([0.25, 0.5, 0.75])
    with np.errstate(over="ignore"):
        areas = [integrate.quad(pdf, 0, x)[0] for x in quartiles]
    assert np.array(areas) / areas[0] == pytest.approx([1, 2, 3], rel=1e-6)


def test_a_tail_that_ends_only_by_overflow_is_not_taken_to_end():
    with pytest.raises(ValueError, match="decays too slowly"):
        mc.inverse_cdf(lambda x: x**3 / (1 + x**4), (0, np.inf))


@pytest.mark.parametrize("shift", [-737, -5000])  # exp(-737) is near 1e-320
@pytest.mark.parametrize("support", [(-np.inf, np.inf), (-9, 9)])
def test_underflow_is_named_and_logs_avoid_it(shift, support):
    with pytest.raises(ValueError, match="underflow.*log=True"):
        mc.inverse_cdf(lambda x: np.exp(shift - x * x / 2), support)
    ppf = mc.inverse_cdf(lambda x: shift - x * x / 2, support, log=True)
    assert stats.norm.cdf(ppf(U)) == pytest.approx(U, abs=1e-6)
