"""Integrands that are too small or too large for a float."""

import numpy as np
import pytest
from scipy import special, stats

import mclib as mc
from mclib.integration.integrate import METHODS
from tests.inputs.test_functions import WAYS, over_cube
from tests.judging import agrees

every_way = pytest.mark.parametrize("way", [way for way in WAYS if way != "self_normalized"])


def log_bump(x):
    return -8 * ((x - 0.4) ** 2).sum(axis=1)


@every_way
@pytest.mark.parametrize("shift", [0, -5000, 5000])
def test_the_result_is_the_log_of_the_ordinary_one(way, shift):
    ordinary = np.log(over_cube(way, lambda x: np.exp(log_bump(x)), 2, 40_000))
    e = over_cube(way, lambda x: log_bump(x) + shift, 2, 40_000, log=True)
    assert e.value - shift == pytest.approx(ordinary.value, abs=1e-9) and e.reliable
    assert e.stderr == pytest.approx(ordinary.stderr, rel=1e-3)


@every_way
def test_a_likelihood_that_spans_thousands_of_powers_of_e(way):
    def loglik(p):
        return special.xlogy(3000, p) + special.xlog1py(2000, -p)

    e = over_cube(way, loglik, 1, 2**17, log=True)
    assert agrees(e, special.betaln(3001, 2001)) and e.stderr < 0.03
    assert e == over_cube(way, loglik, 1, 2**17, log=True, workers=2)


@every_way
def test_each_entry_has_its_own_size_and_a_difference_of_logs_is_a_ratio(way):
    r = over_cube(way, lambda x: {"a": x - 9000, "b": x + np.log(x) + 9000}, 1, 2**14, log=True)
    assert agrees(r["b"] - r["a"], 18_000 - np.log(np.e - 1))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("f", "domain", "exact"),
    [
        (lambda x: np.where(x < 0.3, -800, -np.inf), (0, 1), np.log(0.3) - 800),
        (lambda x: -x * x - 800, (-np.inf, np.inf), np.log(np.pi) / 2 - 800),
        (lambda x: -x / 1e40, (0, np.inf), np.log(1e40)),
        (lambda x, y: np.log(x) + 800, [(0, 1), (0, lambda x: x)], 800 - np.log(3)),
        (lambda x: x[:, 0] / 1e43, [(0, 1e43)] * 10, 430 * np.log(10) + np.log(np.e - 1)),
    ],
)
def test_logs_on_every_kind_of_domain(method, f, domain, exact):
    e = mc.integrate(f, domain, 2**14, method=method, log=True, rng=1)
    assert agrees(e, exact) and e.stderr < 0.02


@pytest.mark.parametrize("unit", [1e-40, 1e40])
def test_the_product_of_the_scales_may_leave_the_floats(unit):
    e = mc.integrate(lambda x: -(x / unit).sum(axis=1), [(0, np.inf)] * 9, 1e5, log=True, rng=1)
    assert agrees(e, 9 * np.log(unit)) and e.stderr < 0.02


def test_the_proposals_density_may_underflow_too():
    def log_f(x):
        return -((x / 1e5) ** 2).sum(axis=1) / 2

    e = mc.importance(log_f, stats.norm(np.zeros(70), 1.02e5), 1e4, log=True, rng=1)
    assert agrees(e, 35 * np.log(2 * np.pi * 1e10)) and e.stderr < 0.01


def test_a_tolerance_applies_to_the_log():
    e = mc.integrate(lambda x: 5 * x - 1e4, (0, 1), 1e9, log=True, atol=0.005, rng=1)
    assert 0.003 < e.half_width() <= 0.005


def test_quadrature_in_logs():
    value = mc.quadrature(lambda x: x - 1e4, (0, 1), 200_001, log=True, rule="simpson")
    assert value == pytest.approx(np.log(np.e - 1) - 1e4, abs=1e-10)


def test_nothing_hit_is_the_log_of_zero():
    with pytest.warns(mc.ReliabilityWarning, match="Nothing was hit"):
        assert mc.integrate(lambda x: x - np.inf, (0, 1), 100, log=True).value == -np.inf
    assert mc.integrate(np.sin, (1, 1), 100, log=True).value == -np.inf


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("size", [1e-310, 1e-320, 5e-324, 0])
def test_underflow_is_named_with_its_remedy(way, size):
    with pytest.warns(mc.ReliabilityWarning, match="(?i)underflow.*log=True"):
        assert not over_cube(way, lambda x: size * x, 1).reliable


@pytest.mark.parametrize(("height", "width"), [(1e-322, 1e40), (1e-200, 1e-120)])
def test_even_if_only_the_values_or_only_the_terms_underflow(height, width):
    with pytest.warns(mc.ReliabilityWarning, match="Underflow"):
        mc.importance(lambda x: height * np.exp(-((x / width) ** 2)), stats.norm(0, width), 1e4)


def test_a_tail_that_underflows_is_harmless():
    e = mc.integrate(lambda x: 1e-290 * np.exp(-80 * x), (0, 1), 4 * 4096 + 1, rng=1)
    assert e.reliable and agrees(e, 1e-290 / 80)


@pytest.mark.parametrize(
    ("f", "domain", "log", "message"),
    [
        (np.sin, (1, 0), True, "negative integral has no logarithm"),
        (lambda x: x + np.inf, (0, 1), True, "A logarithm must be a number"),
        (lambda x: x + np.inf, (0, 1), False, "pass log=True"),
        (np.sin, (0, 1), "yes", "^log must be True or False"),
    ],
)
def test_bad_logs_are_described(f, domain, log, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mc.integrate(f, domain, 100, log=log)
