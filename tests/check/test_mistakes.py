"""Each common mistake is named, by the bare call wherever its signature allows."""

import math

import numpy as np
import pytest
from scipy import stats

from mclib import check
from mclib.check import mistakes
from tests.check.answers import BALL, E, ball, log_normal, metropolis, rejection, summary


def assert_names(result, mistake):
    assert not result.passed
    named = [text for name, text in vars(mistakes).items() if name.isupper()]
    assert [text for text in named if text in result.message] == [mistake], result.message


def test_volume_left_out():
    result = check.estimator(lambda rng, n: summary(np.sin(rng.uniform(0, np.pi, n))), 2)
    assert_names(result, mistakes.NO_VOLUME)
    assert "factor of π" in result.message


def test_divides_by_the_hits():
    def hits_only(rng, n):
        x = rng.exponential(size=n)
        return summary((np.sin(x) * np.exp(x))[x < 1])

    assert_names(check.estimator(hits_only, 1 - np.cos(1)), mistakes.DIVIDES_BY_HITS)


def test_standard_deviation_as_the_error():
    def spread(rng, n):
        x = rng.random(n)
        return x.mean(), x.std()

    assert_names(check.estimator(spread, 1 / 2), mistakes.DEVIATION_AS_ERROR)


@pytest.mark.parametrize("rate", [0.1, 2, 50])
def test_rate_as_scale(rate):
    result = check.sampler(lambda rng, n: rng.exponential(rate, n), stats.expon(scale=1 / rate))
    assert_names(result, mistakes.RATE_AS_SCALE)


def test_radius_drawn_uniformly():
    for result in [
        check.estimator(lambda rng, n: summary(rng.random(n) ** 2), 3 / 5),
        check.sampler(lambda rng, n: rng.random(n), stats.beta(3, 1)),
        check.points(lambda rng, n: ball(rng, n, power=1), 3, BALL),
    ]:
        assert_names(result, mistakes.UNIFORM_RADIUS)


@pytest.mark.parametrize("c", [1, 2, 2.35])
def test_envelope_too_low(c):
    low = rejection(lambda rng, n: rng.random(n), lambda x: 30 * x * (1 - x) ** 4 / c)
    assert_names(check.sampler(low, stats.beta(2, 5)), mistakes.LOW_ENVELOPE)


def test_q_missing_from_the_acceptance_ratio():
    no_q = rejection(lambda rng, n: rng.exponential(size=n), lambda x: np.exp(-(x**2) / 2))
    assert_names(check.sampler(no_q, stats.halfnorm()), mistakes.NO_Q_IN_RATIO)


def test_returns_the_survivors():
    def survivors(rng, n):
        x = rng.random(n)
        return x[rng.random(n) < x]

    assert_names(check.sampler(survivors, stats.beta(2, 1)), mistakes.SURVIVORS)


def test_never_divides_by_q():
    def unweighted(rng, n):
        return summary(np.exp(np.sqrt(1 + 3 * rng.random(n)) - 1))

    # The wrong value depends on q, which the bare call cannot know, so it lists the suspects.
    assert "never dividing by q" in check.estimator(unweighted, E).message
    result = check.estimator(unweighted, E, mistakes={np.e / 1.5: mistakes.NO_WEIGHTS})
    assert_names(result, mistakes.NO_WEIGHTS)


def test_antithetic_pairs_counted_as_independent():
    def pooled(rng, n):
        u = rng.random(n // 2)
        return summary(np.exp(np.concatenate([u, 1 - u])))

    result = check.estimator(pooled, E)
    assert_names(result, mistakes.PAIRS_AS_INDEPENDENT)
    assert "too wide" in result.message


def test_histogram_normalised_inside_its_range():
    result = check.histogram(lambda x, edges: np.histogram(x, edges, density=True)[0])
    assert_names(result, mistakes.NORMALISED_IN_RANGE)


@pytest.mark.parametrize("judge", [check.chain, check.sampler])
class TestChains:
    def test_keeps_accepted_moves_only(self, judge):
        result = judge(metropolis(log_normal, keep_all=False), stats.norm())
        assert_names(result, mistakes.NEVER_REPEATS)

    def test_jacobian_left_out(self, judge):
        walk = metropolis(lambda y: 2 * y - np.e**y, step=1.5)
        result = judge(lambda rng, n: np.exp(walk(rng, n)), stats.gamma(3))
        assert_names(result, mistakes.NO_JACOBIAN)

    def test_compares_u_with_a_log_ratio(self, judge):
        result = judge(metropolis(log_normal, start=2, log=float), stats.norm())
        assert_names(result, mistakes.NEVER_DOWNHILL)


def careless(logp, start, step, *, redraw=False, stale=False):
    def walk(rng, n):
        x, here, draws = start, logp(start), []
        for _ in range(n):
            y = x + step * rng.normal()
            while redraw and logp(y) == -math.inf:
                y = x + step * rng.normal()
            if -rng.exponential() < logp(y) - here:
                x, here = y, here if stale else logp(y)
            draws.append(x)
        return draws

    return walk


def log_gamma(x):
    return math.log(x) - x if x > 0 else -math.inf


@pytest.mark.parametrize(
    ("logp", "step", "law"),
    [
        (log_gamma, 2, stats.gamma(2)),
        (lambda x: -x if x > 0 else -math.inf, 1, stats.expon()),
        (lambda x: math.log(x) if 0 < x < 1 else -math.inf, 0.3, stats.beta(2, 1)),
    ],
)
def test_a_chain_that_draws_again_until_its_proposal_is_allowed(logp, step, law):
    assert_names(check.chain(careless(logp, 0.5, step, redraw=True), law), mistakes.REDRAWS)


@pytest.mark.parametrize(
    ("logp", "start", "law"),
    [(log_normal, 1, stats.norm()), (log_normal, 5, stats.norm()), (log_gamma, 4, stats.gamma(2))],
)
def test_a_chain_that_never_updates_its_stored_density(logp, start, law):
    assert_names(check.chain(careless(logp, start, 2, stale=True), law), mistakes.STALE_DENSITY)


def test_a_chain_that_accepts_every_proposal():
    result = check.chain(lambda rng, n: rng.normal(size=n).cumsum(), stats.norm())
    assert_names(result, mistakes.NEVER_REPEATS)


def test_a_chain_that_cannot_leave_the_peak():
    result = check.chain(metropolis(log_normal, start=0, log=float), stats.norm(), n=256)
    assert_names(result, mistakes.NEVER_DOWNHILL)


def test_a_log_scale_walk_that_compares_u_with_a_log_ratio():
    walk = metropolis(lambda y: 3 * y - np.e**y, start=-1, step=1.5, log=float)
    result = check.chain(lambda rng, n: np.exp(walk(rng, n)), stats.gamma(3))
    assert_names(result, mistakes.NEVER_DOWNHILL)


def test_a_flat_density_has_no_downhill_to_miss():
    walk = metropolis(lambda x: 0 if 0 < x < 1 else -np.inf, step=3)  # moves one time in eight
    result = check.chain(walk, stats.uniform())
    assert result.passed and "whole arrays" not in result.message


def test_a_short_chain_of_accepted_moves():
    walk = metropolis(log_normal)
    result = check.chain(lambda rng, n: list(dict.fromkeys(walk(rng, n))), stats.norm())
    assert_names(result, mistakes.ACCEPTED_ONLY)


@pytest.mark.parametrize(("seed", "mistake"), [(None, mistakes.IGNORES_RNG), (7, mistakes.RESEEDS)])
def test_ignores_rng_or_reseeds(seed, mistake):
    def draw(rng, n):
        return np.random.default_rng(seed).random(n)

    assert_names(check.sampler(draw, stats.uniform()), mistake)
    assert_names(check.chain(draw, stats.uniform()), mistake)
    assert_names(check.estimator(lambda rng, n: summary(draw(rng, n)), 1 / 2), mistake)


def test_an_exercise_can_name_a_law_of_its_own():
    result = check.sampler(
        lambda rng, n: rng.random(n) ** 2,
        stats.beta(2, 1),
        mistakes={stats.beta(3, 1): "Not this.", stats.beta(0.5, 1): "That applies F itself."},
    )
    assert result.message.endswith("That applies F itself.")


def test_an_unknown_fault_is_not_given_a_name():
    result = check.sampler(lambda rng, n: rng.laplace(size=n), stats.norm())
    assert not result.passed and "\n" not in result.message


@pytest.mark.parametrize(("method", "named"), [("normal", True), ("exponential", False)])
def test_a_shift_is_named_only_if_the_shape_is_right(method, named):
    result = check.sampler(lambda rng, n: getattr(rng, method)(size=n), stats.norm(50))
    assert not result.passed and ("shifted by -50" in result.message) == named
    assert ("shape" in result.message) == named


def test_terms_with_no_mean_are_not_called_right():
    def wild(rng, n):
        return summary(rng.random(n) ** 2 / (4 * rng.random(n)))

    result = check.estimator(wild, 0.2544, variance=0.003)
    assert not result.passed and "are right" not in result.message


def test_whole_numbers_are_not_asked_for_more_digits():
    assert "digits" not in check.number((21, 22), (22, 21)).message
    assert "more digits" in check.number(27, 27.39).message


def test_one_value_for_a_whole_call_is_not_taken_for_another_mistake():
    mistakes = {lambda rng, n: rng.random(n) ** 1.1: "The power is wrong."}
    result = check.sampler(
        lambda rng, n: np.full(n, rng.random()), stats.uniform(), mistakes=mistakes
    )
    assert result.cause == check.mistakes.SHARED_DRAW
