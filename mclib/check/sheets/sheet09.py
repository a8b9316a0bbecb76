"""Sheet 9: variance reduction."""

import math
from typing import Any

import numpy as np
from scipy import special, stats

from mclib import check
from mclib.check.findings import (
    Biased,
    HugeTerms,
    MissedTarget,
    TooNarrow,
    TooWide,
)


def _against_target(
    fn: Any, exact: float, target: float, mistakes: Any, advice: Any
) -> check.Result:
    return check.estimator(fn, exact, variance=target, mistakes=mistakes, advice=advice)


def gains(answer: Any) -> check.Result:
    """Check the gains on U² from antithetic pairs, a control and two strata."""
    return check.number(
        answer,
        (8, 16, 64 / 19),
        mistakes={
            (16, None, None): "The first compares a pair with one point. A pair costs two.",
            (1 / 8, None, None): "A gain is the plain variance over the new one, not the reverse.",
            (8 / 15, None, None): "Check the sign of the correlation within a pair.",
            (8, 1 / (1 - math.sqrt(15 / 16)), None): "A control's gain depends on ρ², not on ρ.",
            (8, 16, 64 / 45): (
                "Two are right. The third keeps the variance between the strata, which is the "
                "part that stratifying removes."
            ),
        },
    )


def patients(fn: Any) -> check.Result:
    """Check an antithetic estimate of the mean of a logistic response."""

    def mean(shift: float) -> float:
        z, weights = special.roots_hermitenorm(80)
        return float(np.average(special.expit(shift + z), weights=weights))

    return _against_target(
        fn,
        mean(1),
        0.006,
        {
            (mean(1) + mean(2))
            / 2: "The mirror image of z is not standard normal. Check its mean.",
            2 * mean(1): "That is twice the mean. A pair's term is its average, not its sum.",
        },
        {
            TooWide: check.mistakes.PAIRS_AS_INDEPENDENT,
            TooNarrow: "If you average each pair, how many independent terms does that leave?",
            MissedTarget: "Each pair should be one z and its mirror image. Is it?",
        },
    )


def courier(fn: Any) -> check.Result:
    """Check a controlled estimate of the mean distance between two points of the unit square."""
    return _against_target(
        fn,
        (2 + math.sqrt(2) + 5 * math.asinh(1)) / 15,
        0.01,
        {1 / 3: "That is the mean of R², not of R."},
        {
            Biased: (
                "The correction c(V - μ) must have mean zero. Is μ the exact mean of R², with "
                "both coordinates and both ends counted?"
            ),
            TooNarrow: (
                "Did you take μ from the sample? It must be the exact mean, or the correction "
                "hides the error and does not remove it. Also count only the terms you average."
            ),
            TooWide: "Take the error bar from the corrected terms, not from the plain ones.",
            MissedTarget: "Check the sign of c. A trip with a large R² is corrected downwards.",
        },
    )


def flood(fn: Any) -> check.Result:
    """Check a stratified estimate of the mean cube of an exponential."""
    edges = np.array([0, 0.8, 0.95, 0.99, 1])
    means = 6 * np.diff(stats.gamma.cdf(stats.expon.ppf(edges), 4)) / np.diff(edges)
    volumes = "The strata are counted alike. Weight each one's mean by its volume."
    formula = (
        "The estimate is a weighted sum of four independent means. Find each mean's variance "
        "from its own points, multiply by the square of its weight, add, and take the root last."
    )
    mistakes = {
        means.mean(): volumes,
        means.sum(): volumes,
        1: "That is the mean height. The damage is its cube.",
    }

    # Pooling the weighted values reports 21.7 for 15.9.
    pooled = (
        "Use the four strata of the exercise, with n // 4 points in each. One standard deviation "
        f"of all the values would count the gaps between the strata. {formula}"
    )
    return _against_target(
        fn, 6, 20, mistakes, {(TooWide, MissedTarget): pooled, TooNarrow: formula}
    )


def advert(fn: Any) -> check.Result:
    """Check an estimate of the extra sales from one more customer a day, on average."""
    cakes = np.arange(22)
    exact = float(np.sum(stats.poisson.sf(cakes, 21) - stats.poisson.sf(cakes, 20)))
    return _against_target(
        fn,
        exact,
        1.5,
        {
            1: "That is the number of extra customers. The baker has only 22 cakes.",
            float(stats.poisson.cdf(21, 20)): (
                "That adds exactly one customer every day, so the new count is not Poisson."
            ),
            -exact: "The sign is wrong. Subtract the sales without the advert from those with it.",
        },
        {
            TooWide: (
                "Were the two worlds counted as independent? They share their luck, so take the "
                "error bar from the daily differences. If you did, are the days matched? Two "
                "calls of rng.poisson from one seed fall out of step."
            ),
            MissedTarget: (
                "The two counts of a day must rise and fall together. Two calls of rng.poisson "
                "at means 20 and 21 do not, even from the same seed."
            ),
        },
    )


def project(fn: Any) -> check.Result:
    """Check an estimate of the chance that three parallel tasks and a fourth overrun."""
    e = math.exp(-5)
    exact = 27 * e / 2 + 3 * e**2 - e**3 / 2
    return _against_target(
        fn,
        exact,
        0.0008,
        {
            1 - exact: "That is the chance of finishing in time.",
            (3 * e - e**3) / 2: "That needs all three teams to overrun. One is enough.",
            6 * e: "That is the chance with one team. There are three.",
        },
        {
            (HugeTerms, MissedTarget): lambda found: (
                None
                if np.all(abs(found.values - 1 / 2) <= 1 / 2)
                else (
                    "A formula for a probability must stay between 0 and 1 for every draw. "
                    "Where does yours stop being valid?"
                )
            ),
            Biased: (
                "Check that your term is a probability for every draw, even one that takes over "
                "five days by itself. If your strata are unequal, weight them by volume."
            ),
            TooWide: (
                "Were stratified or paired points counted as independent? Use the formula for "
                "strata, or take the error bar from independent replicates."
            ),
        },
    )


EXERCISES = [gains, patients, courier, flood, advert, project]
