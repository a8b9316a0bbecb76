"""Sheet 2: error bars."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import (
    TooNarrow,
    TooWide,
    WrongErrorBar,
)
from mclib.check.student import SEED, Function, as_numbers
from mclib.inputs.arguments import Array


def budget(answer: Any) -> check.Result:
    """Check s from a trial run, and the N that the CLT and Hoeffding ask for."""
    s = 0.04 * math.sqrt(900)
    clt, per_log = (1.96 * s / 0.02) ** 2, 8**2 / (2 * 0.02**2)
    hoeffding = per_log * math.log(2 / 0.05)
    return check.number(
        answer,
        (s, clt, hoeffding),
        mistakes={
            (0.04, None, None): "0.04 is the standard error of the mean. One term varies far more.",
            (0.04 * 900, None, None): "The standard error is s/√N, not s/N.",
            (s**2, None, None): "The first is the variance s². Take its square root.",
            (s, (s / 0.02) ** 2, None): "The second makes one standard error 0.02. That is 68%.",
            (s, clt - 900, None): "The second should count the terms of the trial run too.",
            (s, clt, hoeffding * (6 / 8) ** 2): "Two are right. The range starts at -2, not at 0.",
            (s, clt, per_log * math.log(20)): "Two are right. A run can miss on either side.",
            (s, clt, per_log * math.log(2 / 0.95)): "Two are right. δ is the chance of a miss.",
            (s, clt, per_log * math.log10(40)): "Two are right. Use the natural logarithm.",
        },
    )


def _interval(
    T: Array, level: float, *, ddof: int = 1, root: float = 0.5, lost: float = 1, tails: int = 2
) -> tuple[float, float]:
    k = stats.t.isf((1 - level) / tails, len(T) - lost)
    return T.mean(), k * T.std(ddof=ddof) / len(T) ** root


def interval(fn: Any) -> check.Result:
    """Check the mean and the half-width of Student's interval."""
    T = np.array([2.0, 3.5, 1.25, 4.0, 2.75, 6.5, -1.0])
    cases = [(T[:5], 0.95), (T[:2], 0.9), (T, 0.99)]
    mistakes: dict[Function, str] = {
        partial(_interval, root=0): f"You multiply k by s. {check.mistakes.DEVIATION_AS_ERROR}",
        partial(_interval, root=1): "The standard error divides s by √N, not by N.",
        partial(_interval, ddof=0): "The sample variance divides by N - 1, not by N.",
        partial(_interval, lost=-math.inf): "That k is the normal law's. Few terms need more.",
        partial(_interval, lost=0): "Measuring from the mean uses up one degree of freedom.",
        partial(_interval, tails=1): "Your k puts all the misses in one tail. There are two.",
        lambda T, _: (T.mean(), T.std(ddof=1)): check.mistakes.DEVIATION_AS_ERROR,
        lambda T, _: (T.mean(), stats.sem(T)): "That is one standard error. The level needs k.",
        lambda T, _: (T.mean(), 1.96 * stats.sem(T)): "1.96 is for many terms, and for 95% only.",
        lambda T, _: _interval(T, 0.95): "Your function ignores level.",
        lambda T, level: (T.mean(), 2 * _interval(T, level)[1]): (
            "That is the whole width. Give the distance from the mean to one end."
        ),
    }

    def judge(fn: Function) -> str:
        check.function(fn, _interval, cases, rtol=1e-3, mistakes=mistakes).require()
        return check.function(fn, _interval, [(T + 1e9, 0.95)], rtol=1e-3).require(
            "Small terms work, but huge ones do not. Are you subtracting large sums of squares?"
        )

    return check.custom(fn, judge)


def _coverage(k: float) -> float:
    """Return the chance that k standard errors from ten darts reach to the area, 1/3."""
    hits = np.arange(11)
    share = hits / 10
    holds = abs(share - 1 / 3) <= k * np.sqrt(share * (1 - share) / 9)
    return float(stats.binom.pmf(hits[holds], 10, 1 / 3).sum())


def ten_darts(fn: Any) -> check.Result:
    """Check an estimate of the coverage of a 95% interval from ten darts."""
    too_narrow = "The intervals are far too narrow. Each divides its s by the root of ten darts."
    mistakes = {
        _coverage(1.96 * math.sqrt(10)): (
            "The experimenter's intervals are too wide. They use the standard deviation of "
            "one dart as the error of the mean of ten."
        ),
        1 - _coverage(1.96): "That is the share of intervals that miss.",
        float(stats.binom.cdf(6, 10, 1 / 3) - stats.binom.pmf(0, 10, 1 / 3)): (
            "Each interval must use its own s. The experimenter does not know σ."
        ),
        0.0: too_narrow,
        _coverage(1.96 / math.sqrt(10)): too_narrow,
        _coverage(1): "Each interval should reach 1.96 standard errors to either side.",
    }

    advice = (
        "You have n terms, one for each experiment: 1 if its interval held the truth, and 0 if "
        "not. Your error bar is their standard deviation over √n. The ten darts enter only the "
        "experimenter's."
    )
    return check.estimator(fn, _coverage(1.96), mistakes=mistakes, advice={WrongErrorBar: advice})


def best_of_five(fn: Any) -> check.Result:
    """Check an estimate of the mean of the largest of five uniform numbers."""
    mistakes = {
        1 / 2: "Only the best of the five counts.",
        4096 / 4097: "That is the best of all n scores. Is the maximum along the right axis?",
    }

    def shared(found: TooNarrow) -> str | None:
        if math.isclose(found.claimed, math.sqrt(5 / 252 / found.n), rel_tol=0.2):
            return "s/√n holds for n independent terms. Do any of yours share a random number?"
        return None

    def deviation(found: TooWide) -> str | None:
        one_term = math.isclose(found.claimed, math.sqrt(5 / 252), rel_tol=0.2)
        return check.mistakes.DEVIATION_AS_ERROR if one_term else None

    advice: dict[Any, Any] = {TooNarrow: shared, TooWide: deviation}
    return check.estimator(fn, 5 / 6, mistakes=mistakes, advice=advice)


def no_crash(answer: Any) -> check.Result:
    """Check the limit on a chance after 3,000 trials with no hit, and the trials for 1e-6."""
    limit = 1 - 0.05 ** (1 / 3000)
    return check.number(
        answer,
        (limit, math.log(0.05) / math.log1p(-1e-6)),
        mistakes={
            (0, None): "A small chance of a crash could easily give no crash in 3,000 landings.",
            (1 / 3000, None): "That chance gives no crash in 37% of runs. Go on to 5%.",
            (1 - 0.95 ** (1 / 3000), None): "That chance gives no crash in 95% of runs, not 5%.",
            (math.sqrt(math.log(40) / 6000), None): "That is Hoeffding's loose limit. Be exact.",
            (limit, 3000 * (limit / 1e-6) ** 2): "The first is right. Does it fall as 1/√N?",
        },
    )


def _gaps_from_best(fn: Function, spots: Array) -> Array:
    """Return how far `fn` puts the lamp from its most likely position, for each row of spots."""
    answers = [as_numbers(fn(row.copy()), "one number") for row in spots]
    if any(answer.size != 1 or not np.isfinite(answer).all() for answer in answers):
        raise check.Wrong("Return one finite number, the estimate of the lamp's position.")
    given = np.array([answer.item() for answer in answers])
    if np.allclose(given, spots.mean(axis=1)):
        raise check.Wrong("The average of Cauchy spots is no better than a single spot.")
    best: Array = np.median(spots, axis=1)
    if np.allclose(given, best):
        raise check.Wrong("That is the median, which scores 2.47. You have to beat it.")
    for _ in range(8):  # climb to the most likely position
        d = spots - best[:, None]
        best += np.mean(4 * d / (1 + d**2), axis=1)
    return given - best


def lamp(fn: Any) -> check.Result:
    """Check that an estimate of the centre of 500 Cauchy spots beats their median.

    The best estimate scores 2, and its error is uncorrelated with another's gap from it. Measuring
    only the gap takes most of the noise out of the score. A close call gets up to eight batches
    of runs, each followed by a χ² test at 1e-6. So an answer that meets the target fails at most
    8e-6 of the time if its gaps are normal, and about 1.3e-5 with those of a trimmed mean.
    """
    runs, n, target = 600, 500, 2.35

    def judge(fn: Function) -> str:
        rng, gaps = np.random.default_rng(SEED), np.empty(0)
        for _ in range(8):
            spots = rng.uniform(-10, 10, (runs, 1)) + rng.standard_cauchy((runs, n))
            gaps = np.append(gaps, _gaps_from_best(fn, spots))
            score = 2 + n * np.mean(gaps**2)
            text = f"Your score is about {score:,.2f}"
            if score < target:
                return f"{text}, against a target of {target}."
            if score > 2 + (target - 2) * stats.chi2.isf(1e-6, len(gaps)) / len(gaps):
                raise check.Wrong(
                    f"{text}, and the target is {target}. Do distant spots pull too hard, or near "
                    "ones too little? If you search a grid, is it fine enough?"
                )
        return f"{text}, which the check cannot tell from the target of {target}."

    return check.custom(fn, judge)


EXERCISES = [budget, interval, ten_darts, best_of_five, no_crash, lamp]
