"""Sheet 1: estimating π."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mclib import check
from mclib.check.findings import Biased, MissedTarget, TooManyDraws
from mclib.check.rules import draws_at_most, simulated
from mclib.check.sheets.programs import Pair, summary
from mclib.inputs.arguments import Array


def parabola(answer: Any) -> check.Result:
    """Check the standard error of 1,800 darts, and the darts that an error of 0.001 takes."""
    variance = (1 / 3) * (2 / 3)
    error = math.sqrt(variance / 1800)
    return check.number(
        answer,
        (error, variance / 0.001**2),
        mistakes={
            (math.sqrt(variance), None): check.mistakes.DEVIATION_AS_ERROR,
            (error**2, None): "The first is the variance of the estimate. Take its square root.",
            (variance / math.sqrt(1800), None): "θ(1 - θ) is σ², and the formula needs σ.",
            (error, variance / 0.0005**2): (
                "The first is right. The second keeps two standard errors below 0.001, and the "
                "question asks for one."
            ),
            (error, math.sqrt(variance) / 0.001): "The first is right. The second is √N, not N.",
        },
    )


def _darts(
    rng: np.random.Generator, n: int, power: int = 4, board: float = 4, scale_error: bool = True
) -> Pair:
    x, y = rng.random((2, n))
    share, error = summary(x**power + y**power < 1)
    return board * share, board * error if scale_error else error


def plate(fn: Any) -> check.Result:
    """Check an estimate of the area inside x⁴ + y⁴ = 1."""
    return check.estimator(
        fn,
        4 * math.gamma(5 / 4) ** 2 / math.gamma(3 / 2),
        rules=[simulated],
        mistakes={
            partial(_darts, board=1): (
                "That is the chance of a hit, which is the plate's share of the board. What is "
                "the area of the board?"
            ),
            partial(_darts, board=2): "The board's side is 2. What is its area?",
            partial(_darts, power=2): "That is the area of a circle. The plate has fourth powers.",
            partial(_darts, scale_error=False): (
                "The estimate is multiplied by the area of the board, and its error bar is not."
            ),
        },
        advice={
            Biased: (
                "Does your board cover the whole plate, with a separate random number for each "
                "coordinate? Then a hit should score the area of the board."
            )
        },
    )


def _needles(
    rng: np.random.Generator,
    n: int,
    farthest: float = 1 / 2,
    widest: float = np.pi / 2,
    reach: Callable[[Array], Array] = lambda angle: np.sin(angle) / 2,
) -> Pair:
    return summary(rng.uniform(0, farthest, n) < reach(rng.uniform(0, widest, n)))


def buffon(fn: Any) -> check.Result:
    """Check an estimate of the chance that Buffon's needle crosses a line."""
    degrees = "Is the angle in degrees? NumPy's sine and cosine take radians."
    return check.estimator(
        fn,
        2 / math.pi,
        rules=[simulated],
        mistakes={
            partial(_needles, farthest=1): (
                "Half of the crossings are missing. The nearest line is at most 1/2 away. And if "
                "your angle goes beyond a right angle, its sine or cosine can be negative."
            ),
            partial(_needles, widest=90): degrees,
            partial(_needles, widest=180): degrees,
            partial(_needles, widest=90, reach=lambda a: np.cos(a) / 2): degrees,
            partial(_needles, widest=90, reach=lambda a: abs(np.sin(a)) / 2): degrees,
            partial(_needles, widest=1): "The angle seems to stop at 1. A right angle is π/2.",
            partial(_needles, reach=np.sin): "Only half the needle lies on each side.",
            1 / 2: "It is the angle that is uniform, not its sine.",
            math.pi: "That is π itself. Return the chance of a crossing.",
        },
        advice={
            Biased: (
                "Draw one needle on paper. Over what range is each of your random numbers "
                "uniform, and how far does half of the needle reach towards the line?"
            )
        },
    )


def stick(fn: Any) -> check.Result:
    """Check an estimate of the chance that a stick broken twice makes a triangle."""
    return check.estimator(
        fn,
        1 / 4,
        mistakes={
            1 / 8: "Half the triangles are lost. Print a few pieces. Which cut is on the left?",
            math.log(2) - 1 / 2: "The second cut must be uniform on the whole stick.",
        },
    )


def chopped(answer: Any) -> check.Result:
    """Check the bias of chopped terms, and the N at which the noise has fallen to match it."""
    return check.number(
        answer,
        (-0.01, (1 / 3) / 0.01**2),
        mistakes={
            (0.01, None): "Check the sign. The bias is the mean of a term less the true value.",
            (-0.005, None): "That is the bias of X. The term is 2X.",
            (-0.02, None): "That is the most that a term can lose. What does it lose on average?",
            (-0.01, (1 / 12) / 0.01**2): "The bias is right. Doubling X multiplies σ² by four.",
        },
    )


def better_pi(fn: Any) -> check.Result:
    """Check an estimate of π whose terms have a variance below 0.1."""
    return check.estimator(
        fn,
        math.pi,
        variance=0.1,
        rules=[simulated, draws_at_most(1)],
        advice={
            TooManyDraws: "Use one uniform number for each term, and n terms.",
            Biased: "Write the mean of your term as an area, and solve that equation for π again.",
            MissedTarget: "Where is the arc nearly flat? Leave only that part to chance.",
        },
    )


EXERCISES = [parabola, plate, buffon, stick, chopped, better_pi]
