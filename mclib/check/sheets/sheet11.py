"""Sheet 11: Bayes and Markov chains."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate

from mclib import check
from mclib.check.findings import (
    Biased,
    ChainsDisagree,
    Impossible,
    SlowMixing,
    TooNarrow,
    TooWide,
)
from mclib.check.student import Function
from mclib.inputs.arguments import Array

STEPS = 2048


def _law(density: Callable[[Array], Any], low: float, high: float) -> check.Law:
    """Return the law of an unnormalised density that is negligible outside (low, high)."""
    x = np.linspace(low, high, 20_001)
    area = integrate.cumulative_trapezoid(density(x), x, initial=0)
    cdf = area / area[-1]
    return check.Law(lambda y: np.interp(y, x, cdf), (0 if low > 0 else -np.inf, np.inf))


def dice(answer: Any) -> check.Result:
    """Check a posterior over three dice, and a Metropolis chain on them."""
    p = np.array([4, 6, 12]) ** -2.0
    p /= p.sum()
    leave = (np.minimum(1, p / p[:, None]).sum(axis=1) - 1) / 2
    return check.number(
        answer,
        (p[0], 1 - leave[0], p[0] * leave[0] / (p @ leave)),
        mistakes={
            (1 / 16, None, None): "The first is a likelihood. A posterior must add up to 1.",
            (1 / 2, None, None): "The first uses one roll only. There were two.",
            (p[0], leave[0], None): "The second is the chance of leaving, not of staying.",
            (p[0], 4 / 9, None): "For the second: each other die is proposed only half the time.",
            (p[0], 1 - leave[0], p[0]): (
                "The first two are right. A record that keeps accepted moves only does not follow "
                "the posterior. Which die loses the most repeats?"
            ),
        },
    )


def sceptic(fn: Any) -> check.Result:
    """Check a posterior mean under a new prior, from draws made under a flat one."""
    theta = np.linspace(0, 1, 2001)
    likelihood, prior = theta**9 * (1 - theta), np.exp(-((theta - 0.5) ** 2) / 0.02)

    def mean(density: Array) -> float:
        return float(np.average(theta, weights=density))

    mistakes = {
        10 / 12: "That is the mean under the flat prior. The draws need weights.",
        mean(likelihood**2 * prior): (
            "The data are counted twice. The draws come from the old posterior, so divide by its "
            "density in the weights."
        ),
        float(np.average(theta * prior, weights=likelihood)): (
            "You divide by n. The weights are not normalised, so divide by their sum."
        ),
    }
    ratio = "A ratio of weighted sums has its own standard error: see the lecture."
    causes = {
        Biased: (
            "A weight is your posterior over theirs, and both hold the likelihood. Check what "
            "cancels, check the width of your prior, and divide by the sum of the weights."
        ),
        TooWide: ratio,
        TooNarrow: ratio,
    }

    # The ratio's bias is of order 1/ESS, and the ESS is far below n.
    return check.estimator(
        fn, mean(likelihood * prior), bias=2e-4, mistakes=mistakes, advice=causes
    )


def lighthouse(fn: Any) -> check.Result:
    """Check a chain on the position of a lighthouse."""
    flashes = np.array([[-1.9], [0.4], [1.1], [2.3], [7.6]])

    def factors(x: Array) -> Array:
        return 1 / (1 + (flashes - x) ** 2)

    added = _law(lambda x: factors(x).sum(axis=0), -200, 200)
    astray = (
        "Steps of size 2 suit this posterior, so look at the rule too. The log posterior must fall "
        "far from the flashes, and the log of a ratio is a difference of logs."
    )

    return check.chain(
        fn,
        _law(lambda x: factors(x).prod(axis=0), -30, 30),
        mistakes={added: "Multiply the densities of the flashes, or add their logarithms."},
        advice={ChainsDisagree: astray},
        n=STEPS,
    )


def batch_error(fn: Any) -> check.Result:
    """Check the standard error of a chain's mean, found from the means of its batches."""

    def means(x: Array, B: int) -> Array:
        return np.asarray(x.reshape(B, -1).mean(axis=1))

    x = np.random.default_rng(11).normal(size=600).cumsum()
    return check.function(
        fn,
        lambda x, B: means(x, B).std(ddof=1) / np.sqrt(B),
        [(np.array([1.0, 3, 4, 4, 8, 10]), 3), (x, 20), (x[:100], 4)],
        mistakes={
            lambda x, B: x.std(ddof=1) / np.sqrt(len(x)): "That treats the states as independent.",
            lambda x, B: means(x, B).std(ddof=1): "That is the spread of one batch's mean.",
            lambda x, B: means(x, B).std() / np.sqrt(B): "With so few terms, ddof=1 matters.",
            lambda x, B: means(x, B).std(ddof=1) / np.sqrt(len(x)): (
                "The terms are now the batch means. How many of those are there?"
            ),
            lambda x, B: x.reshape(-1, B).mean(axis=0).std(ddof=1) / np.sqrt(B): (
                "Your batches are interleaved, so they are all alike. Each must be a stretch of "
                "consecutive states."
            ),
            lambda x, B: x.reshape(-1, B).mean(axis=1).std(ddof=1) / np.sqrt(len(x) / B): (
                "B is the number of batches, not their length."
            ),
        },
    )


def balance(fn: Any) -> check.Result:
    """Check a chain on the noise of a balance, which is a positive parameter."""

    def times(power: int) -> check.Law:
        return _law(lambda s: s ** (power - 4.0) * np.exp(-1.05 / s**2 - s), 0.01, 20)

    mistakes = {
        times(-1): check.mistakes.NO_JACOBIAN,
        times(-2): "The draws follow p(x)/x². Is the Jacobian upside down?",
        times(1): "The draws follow p(x)·x. Is the Jacobian counted twice?",
    }

    negative = "Some of your states are negative. Do you return z in place of s = exp(z)?"
    return check.chain(fn, times(0), mistakes=mistakes, advice={Impossible: negative}, n=STEPS)


def two_roots(fn: Any) -> check.Result:
    """Check that a chain on two narrow peaks has the right law and mixes fast."""

    def likelihood(x: Array) -> Array:
        return np.exp(-((x**2 - 9) ** 2) / 2)

    def posterior(x: Array) -> Array:
        return likelihood(x) * np.exp(-((x - 1) ** 2) / 8)

    def judge(fn: Function) -> str:
        stuck = "The chain is stuck in one peak. It must visit both."
        result = check.chain(
            fn,
            _law(posterior, -5, 5),
            efficiency=0.1,
            advice={
                SlowMixing: "No step size is enough here. Try another kind of move.",
                ChainsDisagree: stuck,
            },
            n=STEPS,
            mistakes={
                _law(posterior, 0.1, 5): stuck,
                _law(posterior, -5, 0): stuck,
                _law(likelihood, -5, 5): (
                    "The two peaks have equal mass, and the prior says that they should not. Does "
                    "every move, however long, face the acceptance test?"
                ),
            },
        )
        return result.require()

    return check.custom(fn, judge)


EXERCISES = [dice, sceptic, lighthouse, batch_error, balance, two_roots]
