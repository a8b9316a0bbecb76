"""Extra arguments, functions that mix the rows of a batch, and integers on several axes."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import mclib as mc
from tests.inputs.test_functions import WAYS, every_way, over_cube
from tests.judging import agrees, quietly


@pytest.mark.parametrize("way", [way for way in WAYS if way != "self_normalized"])
@pytest.mark.parametrize(
    ("f", "dim", "args"),
    [
        (lambda x, a: a * x, 1, (3,)),
        (lambda x, a: a * x, 1, 3),
        (lambda x, a=1: a * x, 1, (3,)),
        (lambda x, *a: sum(a) * x, 1, (1, 2)),
        (np.multiply, 1, (3,)),
        (lambda x, a: a * math.fabs(x), 1, (3,)),
        (lambda x, a: x @ a, 2, np.array([3, 0])),
        (lambda x, a, b: a * x[:, 0] + b, 2, (3, 0)),
        (lambda x, a, b=0: a * x[:, 0] + b, 2, (3,)),
        (lambda x, a: a * x[0], 2, (3,)),
        (lambda x, y, a: a * x, 2, (3,)),
        (lambda x, y, a=1: a * x, 2, (3,)),
        (lambda x, y, z, a: a * math.fabs(x), 3, (3,)),
    ],
)
def test_args_follow_the_point(way, f, dim, args):
    with quietly():
        e = over_cube(way, f, dim, 1000, args=args)
        clean = over_cube(way, lambda x: 3 * x.reshape(len(x), -1)[:, 0], dim, 1000)
    assert e.value == pytest.approx(clean.value, rel=1e-12)


def test_args_mean_what_they_do_in_scipy():
    exact, _ = integrate.quad(stats.gamma.pdf, 0, 2, args=(3, -1, 2))
    assert mc.quadrature(stats.gamma.pdf, (0, 2), 999, args=(3, -1, 2)) == pytest.approx(exact)


def test_args_that_fill_defaults_are_never_taken_for_a_coordinate():
    def loglik(mu, sigma, data=None):
        return stats.norm.logpdf(data, mu, sigma).sum()

    def either(x, y, a=1):
        return np.sum(x * y / a)

    box, data = [(0, 1), (1, 2)], np.array([0.3, 1.0, 2.0])
    with quietly():
        value = mc.quadrature(loglik, box, 3, args=(data,))
        assert value == mc.quadrature(lambda m, s: loglik(m, s, data), box, 3)
    with pytest.raises(TypeError, match="remove the defaults"):
        mc.integrate(either, box, 100, args=(2,))


def test_missing_args_are_suggested():
    with pytest.raises(TypeError, match=r"takes 3 arguments.*args has 1 value.*args=\("):
        mc.integrate(lambda x, a, b: x, (0, 1), 100, args=(1,))


# name: (a function of one point that runs on a batch too, dimension, the clean form)
MIXERS = {
    "norm": (lambda x, y: x * np.linalg.norm([x, y]), 2, lambda x, y: x * np.hypot(x, y)),
    "max": (lambda x, y: x * np.max([x, y]), 2, lambda x, y: x * np.maximum(x, y)),
    "mean": (lambda x, y, z: x + np.mean([y, z]), 3, lambda x, y, z: x + (y + z) / 2),
    "underflow": (lambda x, y: x * np.prod([x, y]), 2, lambda x, y: x * x * y),
    "a small part": (
        lambda x, y: x * (np.linalg.norm([x, y]) > 0.5),
        2,
        lambda x, y: x * (np.hypot(x, y) > 0.5),
    ),
    "series": (lambda x: x * np.sum([x, x * x]), 1, lambda x: x**2 + x**3),
    "whole point": (lambda p: p @ [1, 2] * np.sum(p), 2, lambda x, y: (x + 2 * y) * (x + y)),
}


@every_way
@pytest.mark.parametrize("name", MIXERS)
def test_a_function_of_one_point_that_runs_on_a_batch_is_noticed(way, name):
    f, dim, clean = MIXERS[name]
    with pytest.warns(mc.SlowFunctionWarning, match="mixes the points") as caught:
        e = over_cube(way, f, dim, 1024)
    assert len(caught) == 1 and e.value == pytest.approx(over_cube(way, clean, dim, 1024).value)


def test_so_is_a_log_density_whose_chains_start_together():
    def run(logpdf):
        return mc.metropolis(logpdf, [0, 0], 50, step=1, warmup=0, rng=1).draws

    with quietly():
        mixed = run(lambda x, y: -x * x - np.linalg.norm([x, y]))
        assert mixed == pytest.approx(run(lambda x, y: -x * x - np.hypot(x, y)))


def test_and_one_entry_of_a_dict():
    with quietly():
        r = mc.integrate(lambda x, y: {"x": x, "r": np.linalg.norm([x, y])}, [(0, 1)] * 2, 999)
    assert agrees(r["r"], (np.sqrt(2) + np.arcsinh(1)) / 3)


def test_a_batch_function_with_a_forgotten_axis_is_refused():
    with pytest.raises(ValueError, match="mixes the points.*axis=1"):
        mc.integrate(lambda x: x[:, 0] * np.linalg.norm(x), [(0, 1)] * 2, 1000)


def solved(x):
    return integrate.solve_ivp(lambda t, y: -x * y, (0, 1), np.ones(len(x))).y[:, -1]


def reuses_its_array(x, out=np.empty(1000)):  # noqa: B008
    return np.exp(-x, out=out[: len(x)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("f", [solved, reuses_its_array, lambda x: np.exp(-x).astype(np.float32)])
def test_honest_batch_functions_are_left_alone(f):
    clean = mc.integrate(lambda x: np.exp(-x), (0, 1), 1000, rng=1)
    tolerance = 1e-3 if f is solved else 1e-7
    assert mc.integrate(f, (0, 1), 1000, rng=1).value == pytest.approx(clean.value, rel=tolerance)


@pytest.mark.filterwarnings("error")
def test_so_is_one_with_random_numbers_of_its_own():
    noise = np.random.default_rng(1)
    assert agrees(mc.integrate(lambda x: noise.random(len(x)) < x, (0, 1), 1000, rng=1), 0.5)


@pytest.mark.parametrize(
    "f",
    [
        lambda j, k: 20**j / special.factorial(j) / special.factorial(k),
        lambda x: 20 ** x[:, 0] / special.factorial(x).prod(axis=1),
        lambda j, k: {"fine": j + k, "wraps": stats.poisson.pmf(j, 20) * j**15},
    ],
)
def test_integers_that_overflow_on_several_axes_are_refused(f):
    with pytest.raises(ValueError, match=r"integer x = \[\d+, \d+\].*astype\(float\)"):
        mc.importance(f, stats.poisson([20, 1]), 2e4, rng=1)


@pytest.mark.parametrize(
    "f",
    [lambda k: 20**k / special.factorial(np.arange(99))[k], lambda k: (1 << 3 * k) * 0.1**k],
)
def test_so_are_those_of_a_function_that_cannot_take_floats(f):
    with pytest.raises(ValueError, match="overflow"):
        mc.importance(f, stats.poisson(20), 1e4, rng=1)


def test_a_function_of_one_point_gets_exact_integers_on_each_axis():
    def f(j, k):
        return 20**j / math.factorial(j) / math.factorial(k)

    with quietly():
        assert agrees(mc.importance(f, stats.poisson([21, 1]), 2e3, rng=1), math.exp(21))


def test_integer_code_on_several_axes_that_floats_would_spoil_is_left_alone():
    pairs = stats.randint(0, np.full(2, 10**9))
    assert agrees(mc.importance(lambda x: x.prod(axis=1) % 2, pairs, 1e4, rng=1), 1e18 / 4)
