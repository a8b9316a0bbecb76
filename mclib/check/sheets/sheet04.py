"""Sheet 4: inversion."""

import math
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import WrongDistribution
from mclib.check.student import Function, as_numbers


def by_hand(answer: Any) -> check.Result:
    """Check three quantiles: of a triangular density, and twice of a law with a jump."""
    first = 2 * (1 - math.sqrt(1 - 0.36))
    return check.number(
        answer,
        (first, 0, 30 * (0.7 - 0.4) / 0.6),
        mistakes={
            (0.36 - 0.36**2 / 4, None, None): "The first is F(u). Solve F(x) = u for x.",
            (2 * (1 - 0.36), None, None): "The first solves p(x) = u. Integrate p to get F.",
            (4 - first, None, None): "The first is the root that lies outside [0, 2].",
            (0.8, None, None): "The first has a share u above it. F counts the share below.",
            (first, -7.5, None): "A wait is never negative. This u meets the jump of F.",
            (first, 7.5, None): "The second forgets the green light. How high is F at 0?",
            (first, 0, 21): "Two are right. The green light has used up the first 0.4 of u.",
            (first, 0, 9): "Two are right. The remaining 0.6 of u must cover all 30 seconds.",
        },
    )


def _both_failed(scale: float) -> check.Law:
    return check.Law(lambda x: np.expm1(-x / scale) ** 2, (0, np.inf))


def pumps(fn: Any) -> check.Result:
    """Check samples of the larger of two exponential times of rate 1/4."""
    first = "That is the first failure. The mine stays dry until the second."
    in_turn = "You add two whole lives, but the pumps run side by side from the start."
    single = "That is the life of one pump. There are two, and each needs its own draw."
    mistakes: dict[Any, str] = {_both_failed(1 / 4): check.mistakes.RATE_AS_SCALE}
    for scale, also in [(4, ""), (1 / 4, f" {check.mistakes.RATE_AS_SCALE}")]:
        mistakes[stats.expon(scale=scale / 2)] = first + also
        mistakes[stats.gamma(2, scale=scale)] = in_turn + also
        mistakes[stats.expon(scale=scale)] = single + also
    return check.sampler(fn, _both_failed(4), mistakes=mistakes)


def pond(fn: Any) -> check.Result:
    """Check uniform points in the disc of radius 2."""
    u = (np.arange(50_000) + 0.5) / 50_000
    spiral = np.sort(2 * np.sqrt(u) * np.cos(2 * np.pi * u))
    turns, rest = divmod(360, 2 * np.pi)
    in_degrees = check.Law(
        lambda x: (turns * (x + np.pi) + np.clip(x, 0, rest)) / 360, (-np.pi, np.pi)
    )
    return check.points(
        fn,
        2,
        {
            "the distance from the centre": (lambda p: np.hypot(*p.T), stats.powerlaw(2, scale=2)),
            "the angle": (lambda p: np.arctan2(p[:, 1], p[:, 0]), stats.uniform(-np.pi, 2 * np.pi)),
            "the x coordinate": (lambda p: p[:, 0], stats.semicircular(scale=2)),
        },
        mistakes={
            stats.uniform(0, 2): check.mistakes.UNIFORM_RADIUS,
            stats.uniform(0, 1): f"The pond has radius 2. {check.mistakes.UNIFORM_RADIUS}",
            stats.powerlaw(2): "That disc has radius 1, and the pond has radius 2.",
            stats.powerlaw(2, scale=math.sqrt(2)): "The drops stop at √2. Stretch after the root.",
            stats.powerlaw(1 / 2, scale=2): "You square u where you should undo a square.",
            stats.uniform(0, np.pi): "Half of the pond stays dry. A full turn is 2π.",
            check.Law(lambda x: np.interp(x, spiral, u), (-2, 2)): (
                "The drops lie on a spiral. The distance and the angle each need their own "
                "uniform number."
            ),
            in_degrees: "The angle seems to be in degrees. NumPy's sine and cosine take radians.",
        },
        n=2**15,  # 360 radians is 57.3 turns, which is uneven by under 2%
    )


def first_six(fn: Any) -> check.Result:
    """Check samples of the number of rolls that a six takes."""
    right = 1 / math.log(6 / 5)
    nearest = "Rounding to the nearest number is one bug. Which roll brings a six at time 1.3?"
    short = "Every count is one short. The roll that brings the six counts too."
    over = "Adding 1 after rounding to the nearest number overshoots."
    rate = "A rate of 1/6 does not make the chance of a six in one roll 1/6."
    # At whole numbers, a rounded exponential has the CDF of a shifted one.
    return check.sampler(
        fn,
        stats.geom(1 / 6),
        mistakes={
            stats.expon(-1 / 2, 6): nearest,
            stats.expon(-1 / 2, right): nearest,
            stats.expon(0, 6): f"The rounding is right. {rate}",
            stats.expon(-1, right): short,
            stats.expon(-1, 6): f"{short} {rate}",
            stats.expon(1 / 2, 6): over,
            stats.expon(1 / 2, right): over,
            stats.expon(0, 1 / right): check.mistakes.RATE_AS_SCALE,
        },
    )


def cafe(fn: Any) -> check.Result:
    """Check samples of the first arrival when the rate at time t is t/50."""
    return check.sampler(
        fn,
        stats.weibull_min(2, scale=10),
        mistakes={
            stats.weibull_min(2, scale=math.sqrt(50)): (
                "You use the rate at time x for the whole wait, but it was lower before. "
                "Integrate it."
            ),
            stats.expon(scale=100): "Those are the squares of the times. Finish solving for x.",
            stats.expon(scale=50): "That is a steady rate of 1/50. This rate grows with time.",
            stats.weibull_min(2, scale=1 / 10): check.mistakes.RATE_AS_SCALE,
        },
    )


def last_atom(fn: Any) -> check.Result:
    """Check samples of the largest of 1e18 exponential times, which is Gumbel to 18 digits."""
    centre = math.log(1e18)

    def judge(fn: Function) -> str:
        def finite(rng: np.random.Generator, n: int) -> Any:
            samples = as_numbers(fn(rng, n), "an array of samples")
            if np.isinf(samples).mean() > 1 / 2:
                raise check.Wrong(
                    "Most of your samples are infinite. The formula may be right on paper, but "
                    "a number within 1e-16 of 1 is rounded to 1. Find a form that never makes one."
                )
            return samples

        return check.sampler(
            finite,
            stats.gumbel_r(centre),
            mistakes={
                stats.expon(centre): "The last atom can decay before ln k. Invert the whole CDF.",
                stats.gumbel_l(centre): "The law is back to front. Check the sign of each log.",
            },
            advice={
                WrongDistribution: lambda found: (
                    None
                    if found.seen < 1
                    else (
                        "Those times are far too small. The last atom has gone by time x only "
                        "if all k have. What is the chance of that?"
                    )
                ),
            },
        ).require()

    return check.custom(fn, judge)


EXERCISES = [by_hand, pumps, pond, first_six, cafe, last_atom]
