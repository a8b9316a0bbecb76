"""Sheet 10: adaptive and quasi-random methods."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from mclib import check
from mclib.check.findings import (
    Biased,
    Constant,
    HugeTerms,
    IgnoresRng,
    IgnoresSeed,
    MissedTarget,
    NotFinite,
    OverBudget,
    Raised,
    TooNarrow,
    TooWide,
    WrongErrorBar,
    WrongNumber,
    WrongResult,
)
from mclib.check.judges.integrands import NeverAdapts, gathers_near, hidden_integrand
from mclib.check.result import Cause
from mclib.check.rules import at_most_n, simulated
from mclib.check.sheets.sheet08 import OWN_PROPOSAL
from mclib.check.student import Function
from mclib.inputs.arguments import Array

SCRAMBLE = (
    "Every set must be scrambled afresh: make a new qmc.Sobol(..., rng=rng) for each, from the "
    "rng that is passed in, with no fixed seed and without scramble=False."
)
REPLICATE_MEANS = (
    "The independent terms are the means of R separately randomised sets. Check that you take the "
    "standard deviation of those R means, and divide it by √R."
)
PILOT_COUNTS = (
    "The pilot counts too, so take its points out of the n before you share out the rest. Calling "
    "f again on the same points also counts: if you need the values twice, store them in an array."
)


def _replicates(plain: float, biased: str) -> dict[Any, Any]:
    """Return the advice for replicates of even points, whose terms have a variance near `plain`."""

    def too_wide(found: TooWide) -> str:
        if 0.4 < found.n * found.claimed**2 / plain < 2.5:
            return (
                "Is the error bar computed from Sobol points, or strata, as if they were "
                f"independent? They are not. {REPLICATE_MEANS}"
            )
        return (
            f"{REPLICATE_MEANS} Check too that each set is randomised afresh: successive blocks of "
            "one Sobol sequence are not independent, since each fills the gaps of the others."
        )

    def too_narrow(found: TooNarrow) -> Cause | str:
        if found.ratio < 1e-6:
            return Cause(f"Your replicates seem to be identical. Print their means. {SCRAMBLE}")
        return (
            f"{REPLICATE_MEANS} The error bar comes out too narrow if the replicates share any "
            "random numbers, or if you divide by R or by √n."
        )

    return {
        OverBudget: (
            "The replicates share the budget, so each of R sets has n // R points. Draw all the "
            "coordinates of a term as one point, with one engine of that dimension."
        ),
        (IgnoresRng, IgnoresSeed, Constant): SCRAMBLE,
        Biased: lambda found: biased if np.ptp(found.values) else SCRAMBLE,
        TooWide: too_wide,
        TooNarrow: too_narrow,
    }


def new_edges(answer: Any) -> check.Result:
    """Check the edges of four bins after one round of learning."""
    sums, quarters = np.array([1, 9, 25, 1]), np.linspace(0, 1, 5)
    best = np.sqrt(sums) / np.sqrt(sums).sum()

    def edges(p: Any) -> tuple[float, ...]:
        return tuple(np.interp(quarters[1:-1], np.append(0, np.cumsum(p)), quarters))

    mixed = "That keeps some of the uniform distribution. This exercise mixes in none."
    return check.number(
        answer,
        edges(best),
        rtol=0.002,
        mistakes={
            edges(sums / sums.sum()): "The best probabilities are not proportional to the sums.",
            **{edges((1 - share) * best + share / 4): mixed for share in (0.05, 0.1, 0.5)},
            tuple(np.cumsum(1 / best)[:3] / np.sum(1 / best)): (
                "You resize each old bin by its own probability. But a new bin can take in parts "
                "of several old ones. Where does the CDF reach 1/4, 1/2 and 3/4?"
            ),
            tuple(np.cumsum(best)[:3]): (
                "Those are the values of the CDF at the old edges. You need its inverse: the "
                "places where it reaches 1/4, 1/2 and 3/4."
            ),
        },
        advice={
            WrongNumber: (
                "Sketch the CDF of the new proposal, which is a straight line across each old bin. "
                "Read off its height at each of your edges: it should be 1/4, 1/2 and 3/4."
            )
        },
    )


def _digits(i: int, base: int) -> list[int]:
    return [i % base, *_digits(i // base, base)] if i else []  # the last comes first


def _fraction(digits: list[int], base: int) -> float:
    return sum(digit / math.pow(base, place) for place, digit in enumerate(digits, 1))


def _digit_advice(found: WrongResult) -> str:
    i, base = found.case
    if i > 1 and sum(_digits(i, base)) == 1:
        return (
            f"{i} is a power of {base}. Is its first digit lost? A count of the digits from a "
            "logarithm can be one short there, if only by rounding. Divide until nothing is left."
        )
    return "Print each digit that you find, and what its place is worth. Compare by hand."


def radical_inverse(fn: Any) -> check.Result:
    """Check the mirror image of a whole number's digits."""
    first_place = "The first place after the point is 1/base."
    halved = "Is each place worth half of the one before? That is right only in base 2."
    mistakes: dict[Function, str] = {
        lambda i, b: _fraction(_digits(i, b)[::-1], b): "The digits are moved, but not reversed.",
        lambda i, b: b * _fraction(_digits(i, b), b): first_place,
        lambda i, b: _fraction(_digits(i, b), b) / b: first_place,
        lambda i, b: _fraction(_digits(i, 2), 2): "That is base 2, whatever base is asked for.",
        lambda i, b: _fraction(_digits(i, b), 2): halved,
        lambda i, b: _fraction(_digits(i, b), 2) * 2 / b: halved,
        lambda i, b: _fraction(_digits(i, b), 10): (
            "The digits are right, but you read them in base 10. What is each place worth?"
        ),
    }
    cases = [(5, 3), (6, 2), (1, 2), (0, 2), (9, 3), (1230, 10), (24, 5), (1000, 7), (4097, 2)]
    cases += [(243, 3), (1000, 10), (125, 5), (3**10, 3)]  # where math.log(i, base) is not exact

    def judge(fn: Function) -> check.Result:
        compare = partial(check.function, fn, lambda i, base: _fraction(_digits(i, base), base))
        compare(cases, mistakes=mistakes, advice={WrongResult: _digit_advice}).require()
        large = "In a base above 10, a digit can exceed 9. Keep digits as numbers, not as text."
        return compare([(200, 13), (4000, 17), (1000, 31)], advice={(WrongResult, Raised): large})

    return check.custom(fn, judge)


def friends(fn: Any) -> check.Result:
    """Check a Sobol estimate of the mean range of five uniform numbers."""
    biased = (
        "Print a few points and their terms. Each point needs five coordinates, and its term is "
        "the latest of them less the earliest. Is every set scrambled?"
    )
    return check.estimator(
        fn,
        2 / 3,
        variance=0.005,
        rules=[simulated, at_most_n("points", each=5)],
        mistakes={40: "That is in minutes. Give it in hours."},
        advice={
            **_replicates(0.032, biased),
            MissedTarget: (
                "Use all n points, as scrambled Sobol points in five dimensions, in 8 or 16 equal "
                "sets. Many small sets are little better than independent points."
            ),
        },
    )


def spectrum(fn: Any) -> check.Result:
    """Check an adaptive estimate of the area under a narrow line that the student cannot see."""
    centre, width = 0.6180, 0.01
    exact = (math.atan(centre / width) + math.atan((1 - centre) / width)) / math.pi

    def line(x: Array) -> Array:
        return width / math.pi / ((x - centre) ** 2 + width**2)

    density = (
        "Each term is f(x)/q(x), where q is the density from which x was really drawn. Do you draw "
        "the bins with the very probabilities that you divide by, after any mixing? Do those add "
        "up to 1, and is each above 0? Is q a bin's probability over its width? Can a point fall "
        "anywhere in its bin?"
    )
    starved = (
        "Print the smallest probability of a bin. Each should follow the square root of the bin's "
        "sum of squares, with a little of the uniform distribution mixed in."
    )
    return hidden_integrand(
        fn,
        line,
        exact,
        variance=2,
        rules=[OWN_PROPOSAL, gathers_near(line, centre)],
        mistakes={
            64 * exact: "You divide by a bin's probability. The density also needs its width.",
            64**2 * exact: "The density is a bin's probability over its width, not times it.",
            line((np.arange(64) + 0.5) / 64).mean(): (
                "Do you evaluate f at the centres of the bins? Each point needs a random place in "
                "its bin. If it has one, is q the density from which you really draw?"
            ),
        },
        advice={
            OverBudget: PILOT_COUNTS,
            NeverAdapts: (
                "After the pilot, draw each point's bin with the probabilities that you learned, "
                "and put the point in that bin."
            ),
            # With no weights, the mean is about the height of the line.
            Biased: lambda found: check.mistakes.NO_WEIGHTS if 5 < found.mean < 25 else density,
            WrongErrorBar: (
                "Take the estimate and its error bar from the same fresh terms f/q, and count only "
                "those. If each bin gets a fixed number of points, use the formula for strata."
            ),
            (HugeTerms, NotFinite): starved,
            MissedTarget: (
                "Plot the probabilities of your bins for the practice spectrum. Over half of the "
                "total should lie in the few bins round the line. If the plot is flatter, do you "
                "mix in too much of the uniform distribution? A tenth is plenty. If it is "
                "peaked, are the pilot's noisy terms still in your average, does the pilot take "
                "most of the budget, or does some bin get almost no probability?"
            ),
        },
    )


def real_roots(fn: Any) -> check.Result:
    """Check an estimate of the chance that a quadratic with uniform coefficients has real roots."""
    exact = (5 + 6 * math.log(2)) / 36
    valid = (
        "A formula for a probability must stay between 0 and 1 for every draw. Print your smallest "
        "and largest terms."
    )
    biased = (
        "Solve b² > 4ac again for the coefficient that you average out. Fix the other two, and "
        f"compare your term with a plain count of real roots. {valid}"
    )
    both = (
        "You need both a term with no jump and scrambled Sobol points, in 8 or 16 sets. Take all "
        "the coordinates of a set from one qmc.Sobol."
    )
    return check.estimator(
        fn,
        exact,
        variance=0.003,
        rules=[simulated, at_most_n("points", each=3)],
        mistakes={
            1 / 9: "Your term is sometimes negative, and a probability cannot be.",
            1 - exact: "That is the probability of no real roots.",
        },
        advice={
            **_replicates(0.085, biased),
            (HugeTerms, NotFinite): valid,
            MissedTarget: lambda found: valid if found.values.max() > 0.6 else both,
        },
    )


def hidden_direction(fn: Any) -> check.Result:
    """Check an estimate of the mean of a steep function of one hidden sum of eight normals."""
    weights = np.array([3, 4, -3, 2, 4, -3, -2, 3]) / math.sqrt(76)
    biased = (
        "The points that you average must still be standard normal in all eight dimensions, so "
        "print their mean and their covariance matrix. Has your direction length 1? Do you take "
        "out the old component, put in the new, and keep the rest? Is each new component random "
        "within its stratum?"
    )
    return hidden_integrand(
        fn,
        lambda z: special.ndtr(4 * (z @ weights - 0.5)),
        float(special.ndtr(-2 / math.sqrt(17))),
        variance=0.01,
        rules=[simulated],
        advice={
            **_replicates(0.34, biased),
            OverBudget: PILOT_COUNTS,
            NotFinite: "ndtri needs numbers strictly between 0 and 1. Print what it is given.",
            MissedTarget: (
                "Learn the direction in which f changes, and spread your points evenly along it. "
                "To test your direction, learn it from practice_part, and print it beside that "
                "part's weights. Do the signs and the sizes agree? If they agree only roughly, "
                "enlarge the pilot. If they agree well, use more strata, and leave the pilot out "
                "of the average."
            ),
        },
    )


EXERCISES = [new_edges, radical_inverse, friends, spectrum, real_roots, hidden_direction]
