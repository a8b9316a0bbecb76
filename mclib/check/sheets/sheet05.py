"""Sheet 5: rejection."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, stats

from mclib import check
from mclib.check.findings import (
    WrongDistribution,
)
from mclib.inputs.arguments import Array


def envelopes(answer: Any) -> check.Result:
    """Check the trials that 1,000 samples of Beta(2, 2) take, under three proposals."""
    box, tent, cut = 1000 * 3 / 2, 1000 * 6 / 4, 1000 * 9 / 8
    return check.number(
        answer,
        (box, tent, cut),
        mistakes={
            (1.5, None, None): "That is the cost of one sample, and you need 1,000.",
            (1000 / 1.5, None, None): (
                "The first is the number of survivors of 1,000 trials. How many trials does it "
                "take to get 1,000 survivors?"
            ),
            (6000, None, None): "A box of height 6 covers the target, but a lower one does too.",
            (box, 750, None): (
                "The box is right. The tent's envelope is too low: it touches the target at the "
                "peak, and lies below it on both sides. A bound is never less than 1."
            ),
            (box, tent, 6000): (
                "The first two are right. For the third, the factor that lifts the shape is not "
                "c, since the shape does not have area 1."
            ),
        },
    )


def sky(fn: Any) -> check.Result:
    """Check samples from the density proportional to 1 + x² on [-1, 1]."""
    return check.sampler(
        fn,
        check.Law(lambda x: (4 + 3 * x + x**3) / 8, (-1, 1)),
        mistakes={
            stats.uniform(-1, 2): (
                "The samples are uniform, so every x gets through. Either the envelope is too low "
                "and lies under the whole curve, or a rejected x is kept for another try."
            ),
            check.Law(lambda x: (3 * x + x**3) / 4, (0, 1)): "The cosine can be negative too.",
            check.Law(lambda x: (2 + 3 * x - x**3) / 4, (-1, 1)): (
                "These are the darts above the curve. Keep those below it."
            ),
        },
    )


def chance(fn: Any) -> check.Result:
    """Check the chance of accepting a half-Cauchy proposal for the half-normal."""
    x = np.array([0, 0.25, 0.5, 1, 1.5, 2, 3])
    p, q = stats.halfnorm.pdf(x), stats.halfcauchy.pdf(x)
    right = p / q / math.sqrt(2 * math.pi / math.e)

    def judge(fn: Callable[..., Any]) -> str:
        given = np.array([fn(float(value)) for value in x])
        if given.shape != x.shape or given.dtype.kind not in "iuf":
            raise check.Wrong("Return one number: the chance of acceptance, not a verdict.")

        def matches(values: Array) -> bool:
            return bool(np.allclose(given, values, rtol=0.005))

        if matches(right):
            return "That is p/(cq), with the envelope just touching the target."
        factor = given[-1] / right[-1]
        if matches(factor * right) or matches(np.minimum(factor * right, 1)):
            if factor > 1:
                raise check.Wrong(
                    "The shape is right, but the envelope is too low: in places p/(cq) is above "
                    "1. Where is p/q largest? It need not be where p is."
                )
            raise check.Wrong("The shape is right, but the chance never reaches 1. Lower c.")
        if matches(given[-1] * p / p[-1]):
            raise check.Wrong(f"The chance is proportional to p. {check.mistakes.NO_Q_IN_RATIO}")
        raise check.Wrong(
            f"At x = 0, 1 and 2 you give {given[0]:.3g}, {given[3]:.3g} and {given[5]:.3g}. The "
            "chance should be proportional to p(x)/q(x), and these values are not."
        )

    return check.custom(fn, judge)


def speeds(fn: Any) -> check.Result:
    """Check samples from the density proportional to x² exp(-x²/2)."""
    x = np.linspace(0, 10, 4001)
    p, q = x**2 * np.exp(-(x**2) / 2), np.exp(-x)

    def law(heights: Array) -> check.Law:
        area = integrate.cumulative_trapezoid(heights, x, initial=0)
        return check.Law(lambda t: np.interp(t, x, area / area[-1]), (0, 10))

    return check.sampler(
        fn,
        stats.maxwell(),
        mistakes={
            law(p * q): check.mistakes.NO_Q_IN_RATIO,
            law(np.minimum(p, 2 / math.e * q)): check.mistakes.LOW_ENVELOPE,
        },
    )


def tail(fn: Any) -> check.Result:
    """Check samples of a standard normal, given that it exceeds 4."""

    def beyond_four(centre: float) -> check.Law:
        mass = stats.norm.sf(4 - centre)
        return check.Law(lambda x: 1 - stats.norm.sf(x - centre) / mass, (4, math.inf))

    return check.sampler(
        fn,
        beyond_four(0),
        mistakes={
            stats.expon(4, 1 / 4): "That is a good proposal, but nothing is being rejected.",
            beyond_four(-4): check.mistakes.NO_Q_IN_RATIO,
            beyond_four(4 - 1 / 4): check.mistakes.RATE_AS_SCALE,
            stats.truncnorm(4, 5): "The samples stop at 5. The proposal must cover the whole tail.",
            stats.halfnorm(4): "That is a half-normal moved to 4. The true tail falls much faster.",
            check.Law(lambda t: beyond_four(0).cdf(t + 4), (0, math.inf)): (
                "These are the overshoots. Return the values themselves."
            ),
        },
    )


def thrifty(fn: Any) -> check.Result:
    """Check a sampler of falling curves, and count the evaluations that it spends.

    The two tests of the law fail a correct answer at most 5.4e-5 of the time. The budget is on
    one call, as the sheet says. A squeeze on 100 to 1,000 cells is over ten deviations within it.
    """
    edges, heights = np.array([0, 0.0004, 0.5972, 1]), np.array([40.0, 6.0, 2.0])
    curves: dict[str, tuple[Callable[[Array], Any], Any]] = {
        "a smooth curve": (lambda x: 3 * np.exp(-8 * x), stats.truncexpon(8, scale=1 / 8)),
        "a curve with jumps and a very narrow step": (
            lambda x: heights[np.searchsorted(edges[1:-1], x)],
            stats.rv_histogram((heights, edges), density=True),
        ),
    }

    def cost(fn: Callable[..., Any], name: str) -> int:
        curve, law = curves[name]
        sizes = []

        def counted(x: Any) -> Any:
            sizes.append(np.size(x))
            return curve(np.asarray(x, dtype=float))

        fn(np.random.default_rng(5), 10_000, counted)
        if (spent := sum(sizes)) > 1500:
            raise check.Wrong(
                f"For {name}, 10,000 samples took {spent:,} evaluations, and the budget is 1,500. "
                "Which trials could you decide from values that you already have? If you use a "
                "grid, try both a finer and a coarser one."
            )
        guessed = (
            "Each dart must get the verdict that the curve itself would give it. Is anything "
            "guessed between the points that you know?"
        )
        check.sampler(
            lambda rng, n: fn(rng, n, lambda x: curve(np.asarray(x))),
            law,
            advice={WrongDistribution: guessed},
        ).require(f"For {name}:")
        return spent

    def judge(fn: Callable[..., Any]) -> str:
        most = max(cost(fn, name) for name in curves)
        return f"Both laws are right, and 10,000 samples took at most {most:,} evaluations."

    return check.custom(fn, judge)


EXERCISES = [envelopes, sky, chance, speeds, tail, thrifty]
