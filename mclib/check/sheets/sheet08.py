"""Sheet 8: importance sampling."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from mclib import check
from mclib.check.findings import (
    Biased,
    MissedTarget,
    TooNarrow,
    TooWide,
)
from mclib.problems import TwoBalls


def best_rate(answer: Any) -> check.Result:
    """Check a variance, the best rate of an exponential proposal, and its first infinite one."""
    return check.number(
        answer,
        (0.02, 1 / 3, 2),
        mistakes={
            (20, None, None): "The first is the variance of one term. The estimate averages N.",
            (0.024, None, None): "The first uses the mean square of a term. Subtract I² from it.",
            (0.022, None, None): "In the first, subtract the square of I, not I itself.",
            (math.sqrt(0.02), None, None): "The first is the standard error. Give the variance.",
            (0.02, 3, None): "The second is the mean of the best proposal. Give its rate.",
            (0.02, 1 / 2, None): "That rate puts the mean of q at the peak of f. Minimise E[T²].",
            (0.02, 1, None): "That rate cancels the exponential, but f also has a factor x².",
            (0.02, 1 / 3, 1): (
                "Two are right. At your third rate the terms are unbounded, but their variance "
                "is still finite. When does f²/q stop decaying?"
            ),
        },
    )


def glow(fn: Any) -> check.Result:
    """Check an estimate of the integral of x³/(eˣ - 1) over the positive numbers."""

    def damped(rate: float) -> float:  # the integral of f(x) exp(-rate x)
        return float(6 * special.zeta(4, 1 + rate))

    mistakes = {
        damped(1 / 4) / 4: check.mistakes.NO_WEIGHTS,
        damped(1 / 2) / 16: "You seem to multiply by q. Common points must count for less.",
        damped(0) / 4: "Your q has the right shape, but it does not integrate to 1.",
    }
    # A wrong constant in q and a wrong scale in the draw give nearly the same value.
    swapped = "The rate and the mean are mixed up. Check both the draw and the constant in q."
    mistakes |= dict.fromkeys([damped(0) / 16, 16 * damped(15 / 4)], swapped)
    advice = "The proposal's tail is too light. Is 4 its mean, or have you made it the rate?"
    return check.custom(fn, lambda fn: _bounded(fn, damped(0), 30, mistakes, advice).require())


def claims(fn: Any) -> check.Result:
    """Check an estimate of the chance that ten exponential claims total more than 25."""
    exact, hits = (float(special.gammaincc(10, 25 / mean)) for mean in (1, 2.5))
    weight = "The weights do not have mean 1. How many densities are multiplied to make q?"
    mistakes = {
        exact / hits: f"The weights are right. {check.mistakes.DIVIDES_BY_HITS}",
        exact / 2.5**9: f"One bug is left. {weight}",
        exact / 2.5**9 / hits: f"Both bugs are still there. {weight}",
        exact / 2.5**10: weight,
        hits: f"That is the chance under the proposal. {check.mistakes.NO_WEIGHTS}",
    }
    all_terms = "Take the error bar from all n terms, with a 0 for each total below the limit."
    causes: dict[Any, str] = dict.fromkeys([TooWide, TooNarrow], all_terms)
    causes[MissedTarget] = "Keep the program's proposal, with mean 2.5 for each claim."

    return check.estimator(fn, exact, variance=1e-6, mistakes=mistakes, advice=causes)


def both_ends(fn: Any) -> check.Result:
    """Check an estimate of the integral of 1/√(x + x³) over the positive numbers."""
    exact = math.gamma(1 / 4) ** 2 / (2 * math.sqrt(math.pi))
    mistakes = {
        exact / 2: (
            "That is half of the integral. Does q reach both sides of 1? If it has two pieces, "
            "does it include the chance of choosing each?"
        ),
        exact / 4: "Your q may have the right shape, but does it integrate to 1?",
    }
    advice = "Do you divide by q? If so, work out what f/q does as x → 0, and as x → ∞."
    return check.custom(fn, lambda fn: _bounded(fn, exact, 2, mistakes, advice).require())


def two_balls(fn: Any) -> check.Result:
    """Check an estimate of the two-ball integral at λ = 1, in the plane and in space."""

    def in_dimension(fn: Any, d: int, hits: float, unwalled: float) -> str:
        problem = TwoBalls(lam=1, dim=d)
        exact, volume, sphere = problem.exact, problem.ball.volume, problem.sphere
        mistakes = {
            exact / hits: check.mistakes.DIVIDES_BY_HITS,
            volume * sphere * unwalled: "A step that leaves the ball must score 0.",
            exact / volume: "The point x has a density too, and you must divide by it.",
            exact / sphere: "The step's probability is spread over all directions. Is that in q?",
            exact / 2: "A factor of 2 is missing. What is the density of r?",
        }
        advice = (
            "The 1/r has not been cancelled. Divide by the density q of the point y, which is "
            "not the density of r: short steps are crowded into a small ring or shell."
        )
        parts = (
            "Test the parts for this d. Is x uniform in the ball, with a mean |x|² of d/(d + 2)? "
            "Has each direction length 1? Are the ball's size and the ring's, or shell's, right?"
        )
        result = _bounded(lambda rng, n: fn(rng, n, d), exact, 300, mistakes, advice, parts)
        return f"For d = {d}: " + result.require(f"For d = {d}:")

    def judge(fn: Any) -> str:
        plane = in_dimension(fn, 2, hits=4 / (3 * math.pi), unwalled=1 - math.exp(-2))
        space = in_dimension(fn, 3, hits=3 / 8, unwalled=1 - 3 * math.exp(-2))
        return f"{plane}\n\n{space}"

    return check.custom(fn, judge)


def touching(fn: Any) -> check.Result:
    """Check an estimate of the screened energy of two unit balls that touch, at λ = 5."""
    charge = 4 * math.pi * (5 * math.cosh(5) - math.sinh(5)) / 5**3
    exact = charge**2 * math.exp(-10) / 2
    mistakes = {
        exact / math.pi**2: "A factor of π is missing for each ball. What is a disc's area?",
        TwoBalls(lam=5).exact: "That is J for one ball with itself. Move the centres apart.",
    }
    causes = {
        Biased: (
            "Test each point's density q alone: the mean of 1/q, with 0 outside the ball, must be "
            "the ball's volume. If you draw in a disc, is the point uniform there, and is the "
            "disc's area in q?"
        ),
        MissedTarget: "Only pairs near the contact matter. Do most of yours land there?",
    }

    return check.estimator(fn, exact, variance=0.005, mistakes=mistakes, advice=causes)


def _bounded(
    fn: Any,
    exact: float,
    target: float,
    mistakes: Mapping[float, str],
    advice: str,
    biased: str = "",
) -> check.Result:
    """Check an estimator whose terms must be bounded, so that no run's variance stands out.

    Terms between 0 and M have a sample variance of at most M²/2. For the worked solutions that is
    below ten times the target, so this test adds nothing to the chance of a false alarm.
    """
    runs = []

    def recorded(rng: np.random.Generator, n: int) -> Any:
        runs.append((n, fn(rng, n)))
        return runs[-1][1]

    result = check.estimator(
        recorded, exact, variance=target, mistakes=mistakes, advice={Biased: biased}
    )
    if len(runs) < 32:  # it stopped early, at an exception or an answer of the wrong form
        return result
    errors = [(n, e.stderr if hasattr(e, "stderr") else np.ravel(e)[-1]) for n, e in runs[:-1]]
    variances = np.array([n * error**2 for n, error in errors])
    if variances.max() > 10 * max(np.median(variances), target):
        return check.Result(
            "failed",
            "Your terms do not seem to be bounded. Now and then a huge one makes a run's "
            f"variance more than ten times the usual, so no error bar can be trusted.\n\n{advice}",
        )
    return result


EXERCISES = [best_rate, glow, claims, both_ends, two_balls, touching]
