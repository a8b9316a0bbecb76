"""Rules notice how an answer works, and leave alone one that keeps to them."""

import pickle

import numpy as np
import pytest
from scipy import stats

import mclib as mc
from mclib import check
from mclib.check import findings, rules
from mclib.check.watching import tapped
from tests.check.answers import E, antithetic, looped, plain, sobol, summary


def test_a_tapped_generator_gives_the_same_numbers_and_counts_each_once():
    seen = []
    rng = tapped(np.random.default_rng(1), lambda name, x: seen.append(name) or x)
    twin = np.random.default_rng(1)
    assert np.array_equal(rng.choice(5, 3, p=[0.2] * 5), twin.choice(5, 3, p=[0.2] * 5))
    assert rng.spawn(1)[0].normal() == twin.spawn(1)[0].normal()
    assert seen == ["choice", "normal"]
    assert pickle.loads(pickle.dumps(rng)).random() == twin.random()


@pytest.mark.parametrize(
    ("fn", "name"),
    [
        (lambda rng, n: rng.exponential(size=n), "rng.exponential"),
        (lambda rng, n: rng.spawn(1)[0].exponential(size=n), "rng.exponential"),
        (lambda rng, n: stats.expon.rvs(size=n, random_state=rng), "SciPy's rvs"),
        (
            lambda rng, n: mc.rejection(stats.expon.pdf, stats.expon(), 2, n, rng=rng),
            "mclib's rejection",
        ),
        (lambda rng, n: -np.log1p(-rng.random(n)), None),
    ],
)
def test_a_forbidden_function_is_noticed(fn, name):
    rule = rules.without("rng.exponential", "scipy.stats.*.rvs", "mclib.sampling.*")
    result = check.sampler(fn, stats.expon(), rules=[rule], n=1024)
    assert result.finding == findings.RuledOut(name) if name else result.passed


def keep_beyond(threshold, batch):
    def sample(rng, n):
        kept = []
        while len(kept) < n:
            z = np.atleast_1d(rng.normal(size=batch))
            kept += list(z[z > threshold])
        return kept[:n]

    return sample


@pytest.mark.parametrize("batch", [None, 1000, 10**6])
def test_a_wasteful_sampler_is_stopped(batch):
    law, rule = stats.truncnorm(4, np.inf), rules.draws_at_most(50)
    result = check.sampler(keep_beyond(4, batch), law, rules=[rule])
    assert isinstance(result.finding, findings.TooManyDraws)


def test_a_large_batch_of_fixed_size_is_free():
    rule = rules.draws_at_most(3)
    assert check.sampler(keep_beyond(0, 20_000), stats.halfnorm(), rules=[rule], n=1024).passed


def test_a_pilot_can_be_made_to_count():
    def with_pilot(rng, n):
        rng.random(100)
        return plain(rng, n)

    for free in (True, False):
        rule = rules.draws_at_most(1, free_pilot=free)
        assert check.estimator(with_pilot, E, rules=[rule], n=256).passed == free


def test_a_target_cannot_be_met_by_spending_more():
    options = {"variance": 0.1, "rules": [rules.draws_at_most(1)]}
    assert check.estimator(antithetic, E, **options).passed
    result = check.estimator(lambda rng, n: plain(rng, 3 * n), E, **options)
    assert result.finding == findings.TooManyDraws(3, 1)


@pytest.mark.parametrize(
    "fn",
    [
        lambda rng, n: (E + rng.normal() / n**0.5, 1 / n**0.5),
        lambda rng, n: summary(rng.normal(E, 0.5, n)),
        lambda rng, n: summary(E + rng.uniform(-1, 1, n)),
        lambda rng, n: summary(2 * rng.binomial(1, E / 2, n)),
        lambda rng, n: summary(2 * (rng.random(n) < E / 2)),
        lambda rng, n: summary([3 * (rng.random() > 1 - E / 3) for _ in range(n)]),
    ],
)
def test_a_known_value_with_noise_is_noticed(fn):
    assert isinstance(check.estimator(fn, E, rules=[rules.simulated]).finding, findings.MadeUp)


def test_a_slip_that_leaves_only_a_coin_is_called_biased():
    def one_number_for_both(rng, n):
        x = y = rng.random(n)
        return summary(4 * (x**2 + y**2 < 1))

    result = check.estimator(one_number_for_both, np.pi, rules=[rules.simulated])
    assert isinstance(result.finding, findings.Biased)


@pytest.mark.parametrize(
    "fn",
    [
        plain,
        looped,
        antithetic,
        sobol,
        lambda rng, n: summary(3 * (3 * rng.random(n) < np.exp(rng.random(n)))),
    ],
)
def test_a_simulation_is_not_called_made_up(fn):
    assert check.estimator(fn, E, rules=[rules.simulated], n=256).passed


def test_a_budget_counts_values():
    f = rules.Budget(np.exp, 10)
    f(np.zeros(9)), f(0.0)
    with pytest.raises(check.Wrong) as caught:
        f(0.0)
    assert caught.value.finding == findings.OverBudget("evaluations", 11, 10)


def test_a_budget_of_points_counts_sobol_points_and_not_their_scrambles():
    def replicates(rng, n, sets=8):
        return summary([stats.qmc.Sobol(1, rng=rng).random(n // 8).mean() for _ in range(sets)])

    options = {"n": 64, "rules": [rules.at_most_n("points")]}
    assert check.estimator(replicates, 0.5, **options).passed
    found = check.estimator(lambda rng, n: replicates(rng, n, 9), 0.5, **options).finding
    assert found == findings.OverBudget("points", 72, 64)


def test_a_budget_with_a_variance_excuses_draws_that_are_thrown_away():
    options = {"n": 1024, "rules": [rules.at_most_n("terms", variance=1 / 12)]}
    assert check.estimator(lambda rng, n: summary(rng.random(2 * n)[:n]), 0.5, **options).passed
    found = check.estimator(lambda rng, n: summary(rng.random(2 * n)), 0.5, **options).finding
    assert found == findings.OverBudget("terms", 2048, 1024)


def test_a_costly_answer_that_has_clearly_failed_gets_only_a_short_second_look():
    calls = []

    def costly(rng, n):
        calls.append(n)
        for _ in range(5000):
            pass
        return rng.normal(0, 1 / n), 3 / n

    assert isinstance(check.estimator(costly, 0).finding, findings.TooWide)
    assert len(calls) < 300  # the first look makes about 100


def test_a_slip_too_slight_to_measure_is_known_by_its_results():
    def slightly_wide(rng, n):
        value, error = plain(rng, n)
        return value, 1.02 * error

    rule = rules.unlike(slightly_wide, "Too wide.")
    assert check.estimator(slightly_wide, E).passed
    assert check.estimator(slightly_wide, E, rules=[rule]).cause == "Too wide."
    assert check.estimator(plain, E, rules=[rule]).passed


def test_a_resample_spends_no_new_points():
    def bootstrapped(rng, n):
        terms = np.exp(rng.random(n))
        return terms.mean(), rng.choice(terms, (50, n)).mean(axis=1).std(ddof=1)

    assert check.estimator(bootstrapped, E, n=256, rules=[rules.at_most_n("terms")]).passed
