"""Correct methods pass and subtle faults fail. Each check has a false-alarm rate below 1e-4."""

import itertools
import time

import numpy as np
import pytest
from scipy import stats

from mclib import check
from mclib.check.laws import binomial_p
from tests.check.answers import CORRECT, SUBTLY_WRONG, E, antithetic, plain, summary


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_method_passes(name):
    result = CORRECT[name]()
    assert result.passed, result.message
    assert "fewer samples" not in result.message or "loop" in name or "Metropolis" in name


@pytest.mark.parametrize("name", SUBTLY_WRONG)
def test_a_subtle_fault_fails(name):
    result = SUBTLY_WRONG[name]()
    assert result.status == "failed" and "raised" not in result.message


@pytest.mark.parametrize(
    ("fn", "law"),
    [
        (lambda rng, n: rng.normal(2, 3, n), stats.Normal(mu=2, sigma=3)),
        (lambda rng, n: rng.random(n) < 0.9, {0: 0.1, 1: 0.9}),
        (lambda rng, n: rng.choice([-1.5, 2, 7], n), {7: 1 / 3, -1.5: 1 / 3, 2: 1 / 3}),
        (lambda rng, n: rng.logistic(size=n), check.Law(lambda x: 1 / (1 + np.exp(-x)))),
        (lambda rng, n: rng.gamma(0.1, 1e-20, n), stats.gamma(0.1, scale=1e-20)),
        (lambda rng, n: rng.normal(1e9, 1, n), stats.norm(1e9)),
    ],
)
def test_takes_every_kind_of_law(fn, law):
    result = check.sampler(fn, law, n=2048)
    assert result.passed, result.message


def halves(second):
    def sample(rng, n):
        u = rng.random(n // 2)
        return np.concatenate([u, second(u)])

    return sample


@pytest.mark.parametrize(
    ("fn", "words"),
    [
        (halves(lambda u: u), "repeated values"),
        (lambda rng, n: rng.choice(rng.random(10 * n), n), "repeated values"),
        (lambda rng, n: rng.random(n).round(4), "repeated values"),
        (halves(lambda u: 1 - u), "not independent"),
        (lambda rng, n: np.sort(rng.random(n)), "not independent"),
        (lambda rng, n: (rng.permutation(n) + rng.random(n)) / n, "too even"),
        (lambda rng, n: np.linspace(0, 1, n), "hard-coded"),
        (lambda rng, n: rng.random(n) * 1.05, "1.05 times"),
        (lambda rng, n: rng.random(n + 1), "exactly n"),
        (lambda rng, n: rng.random((n, 1)), "shape"),
        (lambda rng, n: np.log(rng.random(n) - 0.5), "nan"),
        (lambda rng, n: "samples", "expected an array"),
    ],
)
def test_faulty_uniforms(fn, words):
    assert words in check.sampler(fn, stats.uniform()).message


def test_discrete_values_must_be_possible():
    assert (
        "impossible" in check.sampler(lambda r, n: r.poisson(3, n) - 0.5, stats.poisson(3)).message
    )


def test_points_name_the_view_that_fails():
    views = {
        "x": (lambda p: p[:, 0], stats.norm()),
        "x + y": (lambda p: p.sum(1), stats.norm(0, 2**0.5)),
    }
    result = check.points(lambda rng, n: rng.normal(size=(n, 1)).repeat(2, axis=1), 2, views)
    assert result.message.startswith("Look at x + y.")


@pytest.mark.parametrize(
    ("fn", "words"),
    [
        (lambda rng, n: (E, 0.0), "hard-coded"),
        (lambda rng, n: (E, 0.5 / n**0.5), "hard-coded"),
        (lambda rng, n: (E, plain(rng, n)[1]), "hard-coded"),
        (lambda rng, n: summary(np.full_like(rng.random(n), E)), "hard-coded"),
        (lambda rng, n: plain(rng, 1000), "ignores n"),
        (lambda rng, n: (plain(rng, n)[0], 0), "error bar is 0"),
        (lambda rng, n: plain(rng, n) / np.sqrt([1, n]), "divided by √n"),
        (lambda rng, n: plain(rng, n) ** np.array([1, 2]), "square root"),
        (lambda rng, n: plain(rng, n)[0], "two numbers"),
        (lambda rng, n: (np.nan, 1), "finite"),
    ],
)
def test_faulty_estimators(fn, words):
    assert words in check.estimator(fn, E).message


def test_variance_target():
    assert "the target is 0.01" in check.estimator(plain, E, variance=0.01).message
    assert "about 0.0078, against" in check.estimator(antithetic, E, variance=0.01).message


def test_allowed_bias():
    assert check.estimator(plain, E + 0.02, bias=0.02).passed
    assert not check.estimator(plain, E + 0.04, bias=0.02).passed


def test_chain_efficiency():
    slow = CORRECT["chain: slow mixing"]  # each step is worth 0.01 / 1.99 samples
    assert slow(efficiency=0.004).passed
    assert "the target is 0.02" in slow(efficiency=0.02).message


def test_a_slow_loop_gets_fewer_samples_and_is_told_whatever_the_clock_says(monkeypatch):
    def run():
        sizes = []

        def loop(rng, n):
            sizes.append(n)
            return [stats.norm.rvs(random_state=rng) for _ in range(n)]

        return check.sampler(loop, stats.norm()), sizes

    monkeypatch.setattr("mclib.check.runs.LINES", 400_000)
    result, sizes = run()
    assert result.passed and "fewer samples" in result.message and sum(sizes) < 10_000
    monkeypatch.setattr(time, "process_time", itertools.count(step=0.5).__next__)
    assert run() == (result, sizes)


def test_a_function_that_is_slow_without_a_loop_is_stopped_early(monkeypatch):
    monkeypatch.setattr(time, "process_time", itertools.count(step=5).__next__)
    result = check.sampler(lambda rng, n: rng.random(n), stats.uniform())
    assert result.passed and "fewer samples" in result.message


@pytest.mark.parametrize("p", [0.01, 0.5])
def test_the_binomial_test_keeps_its_level(p):
    alarms = [k for k in range(101) if binomial_p(k, 100, p) < 0.01]
    assert 0.0005 < stats.binom.pmf(alarms, 100, p).sum() <= 0.01
