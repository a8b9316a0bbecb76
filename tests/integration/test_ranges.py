"""Limits that depend on earlier coordinates, and infinite ranges in any units."""

import math

import numpy as np
import pytest
from scipy import constants, integrate, stats

import mclib as mc
from mclib.integration.integrate import METHODS
from tests.judging import agrees, quietly

every_method = pytest.mark.parametrize("method", METHODS)
INF = np.inf
HALF_LINE = mc.Region(lambda x: x > 0, (-1, 1))


def rest(p):
    return 1 - p.sum(axis=1)


VARYING = {
    "triangle": (lambda x, y: x * y, [(0, 1), (0, lambda x: x)], 1 / 8),
    "both ends": (lambda x, y: x + y, [(0, 1), (np.square, np.sqrt)], 3 / 10),
    "tetrahedron": (
        lambda x, y, z: z,
        [(0, 1), (0, lambda x: 1 - x), (0, lambda x, y: 1 - x - y)],
        1 / 24,
    ),
    "simplex": (lambda p: np.ones(len(p)), [(0, 1)] + [(0, rest)] * 3, 1 / 24),
    "limits that cross": (lambda x, y: 1 + 0 * x, [(-1, 2), (0, lambda x: x)], 3 / 2),
    "no width in part": (lambda x, y: np.sqrt(x), [(-1, 1), (0, lambda x: x.clip(0))], 2 / 5),
    "open above": (lambda x, y: np.exp(-y), [(0, INF), (lambda x: x, INF)], 1),
    "open below": (lambda x, y: np.exp(y), [(0, 1), (-INF, lambda x: x)], np.e - 1),
    "open and reversed": (lambda x, y: np.exp(-y), [(0, 1), (INF, np.negative)], 1 - np.e),
    "over a disc": (
        lambda x, y, z: z,
        mc.Ball(2) * (0, lambda x, y: np.sqrt(1 - x * x - y * y)),
        np.pi / 4,
    ),
    "over a region": (lambda x, y: y, [HALF_LINE, (0, np.sqrt)], 1 / 4),  # NaN outside
}


@every_method
@pytest.mark.parametrize("case", VARYING)
def test_a_limit_may_depend_on_earlier_coordinates(method, case):
    f, domain, exact = VARYING[case]
    e = mc.integrate(f, domain, 2**15, method=method, rng=1)
    assert agrees(e, exact) and e.stderr < 0.015 * abs(exact)


def test_scipy_agrees_on_limits_written_for_one_point():
    def f(x, y):
        return math.cos(x * y)

    exact, _ = integrate.dblquad(lambda y, x: f(x, y), 0, 2, math.sin, lambda x: max(x, 1))
    domain = [(0, 2), (math.sin, lambda x: max(x, 1))]
    with quietly():
        assert agrees(mc.integrate(f, domain, 4096, method="sobol", rng=1), exact)
        assert mc.quadrature(f, domain, 60) == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ([(0, lambda y: y), (0, 1)], "first coordinate must be numbers"),
        ((0, lambda x: x), "first coordinate must be numbers"),
        ([(0, 1), lambda x: (0, x)], "A limit may be a function only"),
        ([(0, 1), (0, 1), (0, lambda x: x)], "given all the earlier coordinates"),
        ([(0, 1), (0, lambda x, y: x)], "upper limit takes 2 arguments"),
        ([(0, 1), (lambda x: x * np.nan, 1)], "lower limit returned nan"),
        ([(0, 1), ("0", lambda x: x)], "lower limit must be a number or a function"),
    ],
)
def test_bad_varying_limits_are_described(domain, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.integrate(lambda p: p[:, 0], domain, 100, rng=1)


def test_varying_limits_are_not_sampled_as_if_they_were_even():
    with pytest.raises(ValueError, match="do not spread points evenly"):
        mc.Region(lambda x, y: x > 0, [(0, 1), (0, lambda x: x)]).sample(5)


def planck(hertz):
    h, c, k = constants.h, constants.c, constants.k
    return 2 * h * hertz**3 / c**2 / (np.exp(h * hertz / (k * 5780)) - 1)


@every_method
def test_plancks_law_in_hertz(method):
    exact = constants.sigma * 5780**4 / np.pi
    e = mc.integrate(planck, (0, INF), 2**14, method=method, rng=1)
    assert agrees(e, exact) and e.stderr < 0.02 * exact
    assert mc.quadrature(planck, (0, INF), 500) == pytest.approx(exact)


@every_method
@pytest.mark.parametrize("unit", [3e-90, 7e-9, 1.0, 2e5, 1e43])
@pytest.mark.parametrize(
    ("density", "low", "high"),
    [(stats.gamma(3, 2), 2, INF), (stats.norm(-5), -INF, INF), (stats.weibull_max(2), -INF, 0)],
)
def test_the_units_of_x_do_not_matter(method, unit, density, low, high):
    domain = (low * unit, high * unit)
    e = mc.integrate(lambda x: density.pdf(x / unit), domain, 8192, method=method, rng=1)
    assert agrees(e, unit) and e.stderr < 0.05 * unit


@pytest.mark.parametrize(
    "domain",
    [
        [(0, INF), (-INF, INF), (-1, 1)],
        mc.Box((0, INF)) * (-INF, INF) * (-1, 1),
        mc.Region(lambda x, y, z: z > -1, [(0, INF), (-INF, INF), (-2, 1)]),
    ],
)
def test_each_axis_has_its_own_units(domain):
    def f(x, y, z):
        return stats.expon.pdf(x, scale=1e14) * stats.norm.pdf(y, scale=1e-9) * z * z

    e = mc.integrate(f, domain, 2**15, rng=1)
    assert agrees(e, 2 / 3) and e.stderr < 0.015


TWO_HUMPS = [
    (lambda x: stats.norm.pdf(x, 1, 0.05) + stats.expon.pdf(x, 0, 1e4), 0),
    (lambda x: stats.expon.pdf(x, 0, 1e-3) + stats.expon.pdf(x, 0, 1e3), 0),
    (lambda x: stats.norm.pdf(x, 0, 0.01) + stats.norm.pdf(x, 5, 0.1), -INF),
    (lambda x: 1.9 * stats.expon.pdf(x) + 0.1 * stats.expon.pdf(x, 0, 1e6), 0),
]


@pytest.mark.parametrize("unit", [1, 3e-20])
@pytest.mark.parametrize(("f", "low"), TWO_HUMPS)
def test_a_second_hump_on_another_scale_is_not_silently_lost(f, low, unit):
    with quietly():
        runs = [mc.integrate(lambda x: f(x / unit), (low, INF), 1e4, rng=s) for s in range(3)]
    assert all(not e.reliable or agrees(e, 2 * unit) for e in runs)


def test_a_function_that_raises_far_out_still_shows_its_scale():
    with quietly():
        value = mc.quadrature(lambda x: {"sech": 1 / math.cosh(x / 1e9)}, (0, INF), 100)
    assert value["sech"] == pytest.approx(1e9 * np.pi / 2, rel=1e-4)


def test_the_entries_of_a_dict_have_an_equal_say_in_the_scale():
    p = stats.lognorm(2).pdf
    r = mc.integrate(lambda x: {"m0": p(x), "m1": 1e9 * x * p(x)}, (0, INF), 1e5, rng=1)
    assert agrees(r["m1"] / r["m0"], 1e9 * np.exp(2))


@pytest.mark.parametrize(("allocation", "n"), [("proportional", 3201), ("neyman", 4800)])
def test_the_search_leaves_room_for_as_many_strata_as_n_allows(allocation, n):
    options = {"method": "stratified", "strata": 100, "allocation": allocation, "rng": 1}
    assert agrees(mc.integrate(lambda x: np.exp(-x), (0, INF), n, **options), 1)


@pytest.mark.parametrize("n", [100, 10_000])
def test_the_search_for_a_scale_counts_in_n(n):
    sizes = []

    def f(x):
        sizes.append(len(x))
        return np.exp(-x / 1e30)

    with quietly():
        e = mc.integrate(f, (0, INF), n, rng=1)
    assert e.n == n <= sum(sizes) <= n + 8  # four are checked for mixing, in the search and after


@pytest.mark.parametrize(
    ("f", "n"), [(stats.norm(777, 0.01).pdf, 1e4), (stats.expon(0, 1e14).pdf, 100)]
)
def test_where_the_search_fails_the_warning_names_the_scale(f, n):
    with pytest.warns(mc.ReliabilityWarning, match="x on a scale of 1,.*rescale x"):
        mc.integrate(f, (0, INF), n, rng=1)
