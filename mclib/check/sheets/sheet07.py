"""Sheet 7: high dimensions."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    WrongDistribution,
    WrongErrorBar,
)
from mclib.inputs.arguments import Array


def _decay(a: float, b: float) -> float:
    """Return the integral of exp(-x) from a to b."""
    return math.exp(-a) - math.exp(-b)


def prices(answer: Any) -> check.Result:
    """Check σ for exp(-x) on two intervals, and the cost of 1% in ten dimensions."""
    first = math.sqrt(_decay(0, 2) / 2 - _decay(0, 1) ** 2)
    second = math.sqrt(_decay(4, 8) - _decay(2, 4) ** 2)
    relative = (second / _decay(2, 4)) ** 2
    n = ((1 + relative) ** 10 - 1) / 0.01**2
    m = math.ceil(2 / math.sqrt(0.01 * 24 / 10))
    return check.number(
        answer,
        (first, second, n, m),
        mistakes={
            (first**2, None, None, None): "The first is a variance. Take its square root.",
            (first, second / 2, None, None): f"Look at the second. {check.mistakes.NO_VOLUME}",
            (first, second, 10 * relative / 0.01**2, None): (
                "Look at the third. Variances add in a sum, but this term is a product."
            ),
            (first, second, n + 1 / 0.01**2, None): (
                "The third uses the mean square. A variance also subtracts the squared mean."
            ),
            (first, second, n, 12.9): "The last must be a whole number of points.",
            (first, second, n, 12): "Look at the last. Rounding down leaves the error above 1%.",
            (first, second, n, 7): "Look at the last. Each axis has length 2, so δ is not 1/m.",
            (first, second, n, 5): "Look at the last. Each of the ten axes adds its own error.",
            (first, second, n, m**10): "The last is the whole grid. Give the points on one axis.",
        },
    )


def box(fn: Any) -> check.Result:
    """Check an integrator on exp(-x) over two intervals, and on xyz over a box."""

    def decay(x: Array) -> Array:
        if np.ndim(x) != 2 or np.shape(x)[1] != 1:
            raise check.Wrong(f"Here f needs an array of shape (n, 1), but it got {np.shape(x)}.")
        return np.exp(-np.asarray(x)[:, 0])

    def product(x: Array) -> Any:
        if np.ndim(x) != 2 or np.shape(x)[1] != 3:
            raise check.Wrong(f"Here f needs an array of shape (n, 3), but it got {np.shape(x)}.")
        return np.prod(x, axis=1)

    def judge(fn: Callable[..., Any]) -> str:
        def over(f: Any, *limits: tuple[float, float]) -> Callable[..., Any]:
            return lambda rng, n: fn(rng, n, f, *np.array(limits, dtype=float).T)

        check.estimator(over(decay, (0, 1)), _decay(0, 1)).require("For exp(-x) on [0, 1]:")
        check.estimator(
            over(decay, (2, 4)),
            _decay(2, 4),
            mistakes={
                _decay(2, 4) / 2: check.mistakes.NO_VOLUME,
                _decay(0, 2): "The points are stretched, but never shifted to start at low.",
                _decay(2, 6) / 2: "The points run past high. Stretch by the length of the side.",
                **dict.fromkeys(
                    (_decay(0, 1), 2 * _decay(0, 1)), "The points are still in the unit cube."
                ),
            },
        ).require("Right on [0, 1], but on [2, 4]:")
        volume, mean = 2 * 3 * 4, 2 * 3.5 * 5
        diagonal = 6 + 29 / 2 + 46 / 3 + 24 / 4  # the mean of (1 + 2u)(2 + 3u)(3 + 4u)
        check.estimator(
            over(product, (1, 3), (2, 5), (3, 7)),
            volume * mean,
            mistakes={
                (2 + 3 + 4) * mean: "The sides have been added. A volume is their product.",
                2 * mean: "Only the first side has gone into the volume.",
                2**3 * mean: "The sides need not all be as long as the first.",
                volume * diagonal: "The points lie on the diagonal. Draw each coordinate afresh.",
            },
        ).require("Right in one dimension, but for xyz on [1, 3] × [2, 5] × [3, 7]:")
        return "The estimate and its error bar are right on all three boxes."

    return check.custom(fn, judge)


def phi(fn: Any) -> check.Result:
    """Check Φ(2) from uniforms, from normals, and from a weighted average of the two."""
    exact = float(stats.norm.cdf(2))

    def judge(fn: Callable[..., Any]) -> str:
        def part(i: int) -> Callable[..., Any]:
            def pair(rng: np.random.Generator, n: int) -> Any:
                pairs = fn(rng, n)
                if not isinstance(pairs, tuple | list | np.ndarray) or len(pairs) != 3:
                    raise check.Wrong("Return three pairs, each an estimate and its error.")
                return pairs[i]

            return pair

        check.estimator(
            part(0),
            exact,
            mistakes={
                1 / 2 + (exact - 1 / 2) / 2: check.mistakes.NO_VOLUME,
                (exact - 1 / 2) / 2: f"{check.mistakes.NO_VOLUME} Add the area left of 0, too.",
                exact - 1 / 2: "That is the area from 0 to 2. Φ includes the area left of 0.",
                exact + 1 / 2: "The width multiplies the density only, not the area left of 0.",
            },
        ).require("From uniforms:")
        check.estimator(
            part(1),
            exact,
            mistakes={
                1 - exact: "That is the chance of exceeding 2.",
                2 * exact - 1: "That is the chance of lying between -2 and 2.",
            },
        ).require("From normals:")
        both = check.estimator(part(2), exact, variance=0.017)
        pairs = fn(np.random.default_rng(7), 4096)
        if all(isinstance(pair, tuple | list | np.ndarray) and len(pair) == 2 for pair in pairs):
            pairs = np.array(pairs, dtype=float)
            # Uniforms give a variance of 0.053. A count's is more than ten deviations from that.
            first, second = np.isclose(4096 * pairs[:2, 1] ** 2, 0.053, rtol=0.1)
            if second and not first:
                raise check.Wrong("The second pair seems to be the uniforms'. Return that first.")
            if not both:
                _explain_average(pairs)
        return "All three are right. For the average: " + both.require("For the average:")

    return check.custom(fn, judge)


def _explain_average(pairs: Array) -> None:
    """Name the fault in an average that has failed, if one run shows it."""
    (a, error_a), (b, error_b), (value, error) = pairs
    w = (value - b) / (a - b)
    if 0 < w < 1 and math.isclose(error, w * error_a + (1 - w) * error_b):
        raise check.Wrong("The average's error is too wide. Variances add, and errors do not.")
    if math.isclose(w, 1 / 2):
        raise check.Wrong("Equal weights miss the target. Trust the steadier estimate more.")
    if math.isclose(w, error_a**2 / (error_a**2 + error_b**2)):
        raise check.Wrong("The weights are the wrong way round: the noisier estimate has more.")


def doughnut(fn: Any) -> check.Result:
    """Check the moment of inertia of a torus with radii 2 and 1."""
    volume, mean, board = 4 * math.pi**2, 2**2 + 3 / 4, 6 * 6 * 2
    mistakes = {
        mean: f"That is the mean of ρ² over the hits. {check.mistakes.NO_VOLUME}",
        board * mean: check.mistakes.DIVIDES_BY_HITS,
        volume * mean / board: check.mistakes.NO_VOLUME,
        volume**2 * mean / board: "The points fill the box, so it is the box's volume you need.",
        volume: "That is the doughnut's volume. The integrand is ρ², not 1.",
        39 * mean: "The doughnut's volume is only roughly 39. The box's is known exactly.",
    }

    advice = (
        "Build terms whose plain mean is your estimate, with the volume in them, and take their "
        "standard error. If the estimate uses the number of hits, then that adds noise, and the "
        "misses must be among the terms."
    )
    return check.estimator(fn, volume * mean, mistakes=mistakes, advice={WrongErrorBar: advice})


def shell(fn: Any) -> check.Result:
    """Check points that are uniform between the radii 1 and 2, in six dimensions."""

    def radius(x: Array) -> Any:
        return np.linalg.norm(x, axis=1)

    cosine = stats.beta(5 / 2, 5 / 2, loc=-1, scale=2)  # to any fixed line
    directions = {
        "the cosine of the angle to the first axis": (lambda x: x[:, 0] / radius(x), cosine),
        "the cosine of the angle to the last axis": (lambda x: x[:, -1] / radius(x), cosine),
        "the cosine of the angle to the diagonal": (
            lambda x: x.sum(axis=1) / (math.sqrt(6) * radius(x)),
            cosine,
        ),
    }

    def judge(fn: Callable[..., Any]) -> str:
        check.points(
            fn,
            6,
            {"the radius": (radius, check.Law(lambda r: (r**6 - 1) / 63, (1, 2)))},
            mistakes={
                stats.uniform(1, 1): (
                    "The radius seems to be drawn uniformly, which crowds the inner wall. What "
                    "share of the shell's volume lies within radius r?"
                ),
                stats.powerlaw(6, loc=1): (
                    "That is a ball's radius with 1 added. Volume grows with the distance from "
                    "the centre, not from the inner wall."
                ),
                stats.powerlaw(6, scale=2): "That is the whole ball, with no hole.",
                check.Law(
                    lambda r: (r**3 - 1) / 7, (1, 2)
                ): "That suits three dimensions, not six.",
            },
        ).require()
        uneven = (
            "Points of a cube, scaled to length 1, favour its corners, and uniform angles favour "
            "the poles. Which distribution has no favourite direction?"
        )
        check.points(fn, 6, directions, advice={WrongDistribution: uneven}).require(
            "The radius is right."
        )
        return "The radii and the directions are right, and the points are independent."

    return check.custom(fn, judge)


def solid(fn: Any) -> check.Result:
    """Check the volume inside Σx⁴ = 1 in twelve dimensions, with a variance below 40,000."""
    volume, ball = (2 * math.gamma(5 / 4)) ** 12 / math.gamma(4), math.pi**6 / 720
    return check.estimator(
        fn,
        volume,
        variance=40_000,
        mistakes={
            volume / 2**12: f"That is the solid's share of the cube. {check.mistakes.NO_VOLUME}",
            volume / ball: "That is the volume as a multiple of the unit ball's.",
            volume * 12: "That is 12 times too large. Use the ball's volume, not its surface.",
            ball: "That is the volume of the unit ball. The solid has fourth powers.",
            # These two have no closed form. Each is the mean of 4e7 terms.
            1.9887: "The term uses R itself. Stretch a cone by R in all twelve dimensions.",
            472.7: "The directions seem to come from a cube, which favours its corners.",
        },
    )


EXERCISES = [prices, box, phi, doughnut, shell, solid]
