"""Sheet 10: adaptive and quasi-random methods."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from mclib import check
from mclib.check.findings import (
    Biased,
    HugeTerms,
    MissedTarget,
    TooNarrow,
    TooWide,
)

REPLICATES: dict[Any, Any] = {
    TooWide: (
        "Is the error bar computed from Sobol points, or strata, as if they were independent? "
        "They are not, and nor are successive blocks of one sequence. Only the means of R "
        "separately scrambled sets are: divide their standard deviation by √R."
    ),
    TooNarrow: (
        "The independent terms are the means of the R replicates. Divide their standard "
        "deviation by √R, not by √n, and scramble each one afresh from rng."
    ),
}


def _against_target(
    fn: Any, exact: float, target: float, mistakes: Any, advice: Any
) -> check.Result:
    return check.estimator(fn, exact, variance=target, mistakes=mistakes, advice=advice)


def new_edges(answer: Any) -> check.Result:
    """Check the edges of four bins after one round of learning."""
    sums, quarters = np.array([1, 9, 25, 1]), np.linspace(0, 1, 5)
    best = np.sqrt(sums) / np.sqrt(sums).sum()

    def edges(p: Any) -> tuple[float, ...]:
        return tuple(np.interp(quarters[1:-1], np.append(0, np.cumsum(p)), quarters))

    return check.number(
        answer,
        edges(best),
        mistakes={
            edges(sums / sums.sum()): "The best probabilities are not proportional to the sums.",
            edges(best / 2 + 1 / 8): "That moves half way, as the lecture's code does. Go on.",
            tuple(np.cumsum(best)[:3]): (
                "Those are the values of the CDF at the old edges. You need its inverse: the "
                "places where it reaches 1/4, 1/2 and 3/4."
            ),
        },
    )


def radical_inverse(fn: Any) -> check.Result:
    """Check the mirror image of a whole number's digits."""

    def mirrored(i: int, base: int, step: int = -1) -> float:
        digits = np.base_repr(i, base)
        return float(int(digits[::step], base) / base ** len(digits))

    return check.function(
        fn,
        mirrored,
        [(5, 3), (6, 2), (1, 2), (0, 2), (9, 3), (1230, 10), (24, 5), (1000, 7), (4097, 2)],
        mistakes={
            lambda i, base: mirrored(i, base, 1): "The digits are moved, but not reversed.",
            lambda i, base: base * mirrored(i, base): "The first place after the point is 1/base.",
            lambda i, base: mirrored(i, 2): "That is base 2, whatever base is asked for.",
            lambda i, base: float(f"0.{np.base_repr(i, base)[::-1]}"): (
                "The digits are right, but you read them in base 10. What is each place worth?"
            ),
        },
    )


def friends(fn: Any) -> check.Result:
    """Check a Sobol estimate of the mean range of five uniform numbers."""
    causes = {
        **REPLICATES,
        Biased: "Is every set scrambled? Is each term the latest time less the earliest?",
        MissedTarget: "Use scrambled Sobol points, in 8 or 16 equal sets.",
    }
    return _against_target(fn, 2 / 3, 0.005, {40: "That is in minutes. Give it in hours."}, causes)


def spectrum(fn: Any) -> check.Result:
    """Check an adaptive estimate of the area under a narrow line that the student cannot see."""
    centre, width = 0.6180, 0.01
    exact = (math.atan(centre / width) + math.atan((1 - centre) / width)) / math.pi

    def f(x: Any) -> Any:
        return width / math.pi / ((x - centre) ** 2 + width**2)

    fresh = "Take the estimate and its error bar from the same fresh terms, and count only those."
    mistakes = {64 * exact: "You divide by a bin's probability. The density also needs its width."}
    causes = {
        Biased: (
            f"{check.mistakes.NO_WEIGHTS} Also check that every bin has some chance, and that "
            "points fall anywhere inside their bins."
        ),
        TooWide: fresh,
        TooNarrow: fresh,
        MissedTarget: (
            "Are the pilot's noisy terms still in your average? If not, check that each bin's "
            "probability follows the square root of its sum of squares."
        ),
    }
    return _with_hidden(fn, f, exact, 2, mistakes, causes)


def real_roots(fn: Any) -> check.Result:
    """Check an estimate of the chance that a quadratic with uniform coefficients has real roots."""
    exact = (5 + 6 * math.log(2)) / 36
    mistakes = {
        1 / 9: "Your term is sometimes negative, and a probability cannot be.",
        1 - exact: "That is the chance of no real roots.",
    }
    causes = {
        **REPLICATES,
        Biased: (
            "Solve b² > 4ac again for the coefficient that you average out. Is your term its "
            "probability, between 0 and 1, at every point of the square?"
        ),
        (HugeTerms, MissedTarget): lambda found: (
            None
            if np.all(abs(found.values - 1 / 2) <= 1 / 2)
            else (
                "A formula for a probability must stay between 0 and 1 for every draw. Where does "
                "yours stop being valid?"
            )
        ),
        MissedTarget: "You need both a term with no jump and Sobol points, in 8 or 16 sets.",
    }
    return _against_target(fn, exact, 0.003, mistakes, causes)


def hidden_direction(fn: Any) -> check.Result:
    """Check an estimate of the mean of a steep function of one hidden sum of eight normals."""
    weights = np.array([3, 4, -3, 2, 4, -3, -2, 3]) / math.sqrt(76)

    def f(z: Any) -> Any:
        return special.ndtr(4 * (z @ weights - 0.5))

    causes = {
        **REPLICATES,
        Biased: (
            "The points that you average must still be standard normal. Has your direction "
            "length 1? Do you take out the old component before you put in the new?"
        ),
        MissedTarget: "Learn the direction in which f changes, and be even along that.",
    }
    return _with_hidden(fn, f, float(special.ndtr(-2 / math.sqrt(17))), 0.01, {}, causes)


def _with_hidden(fn: Any, f: Callable[[Any], Any], *terms: Any) -> check.Result:
    """Check ``fn(rng, n, f)``, with `terms` as in `against_target`."""
    return check.custom(
        fn, lambda fn: _against_target(partial(_within_budget, fn, f=f), *terms).require()
    )


def _within_budget(fn: Any, rng: np.random.Generator, n: int, f: Callable[[Any], Any]) -> Any:
    """Return ``fn(rng, n, f)``, if it evaluates f at between 1 and n points."""
    spent = 0

    def counted(x: Any) -> Any:
        nonlocal spent
        values = f(np.asarray(x))
        spent += np.size(values)
        return values

    answer = fn(rng, n, counted)
    if not spent:
        raise check.Wrong("You never call f. Use the f that is passed in, not the practice one.")
    if spent > n:
        raise check.Wrong(
            f"You evaluated f at {spent:,} points, and the budget is n = {n:,}. The pilot counts "
            "too. If you need a value twice, keep it."
        )
    return answer


EXERCISES = [new_edges, radical_inverse, friends, spectrum, real_roots, hidden_direction]
