"""Reasons to distrust an error bar, read from the terms themselves.

The interval mean ± 1.96 s/√N rests on the central limit theorem, which needs the variance to be
shared among many terms. These checks look for samples in which it is not.
"""

import math

import numpy as np

from mclib.estimation.summary import KEPT, Summary, dominant
from mclib.inputs.arguments import Array

ENOUGH = 30  # terms needed before a mean is near enough to normal
HEAVY = 0.5  # from this tail shape on, the variance is infinite
NEARLY_HEAVY = 0.47  # s/√N needs a margin: the runs that miss are those whose fit comes out low

IGNORES_RNG = (
    "Ignores rng: the terms vary, but the generator that was passed in never moved on. So batches "
    "or workers may have repeated each other's numbers. Draw from that generator itself, as in "
    "rng.random(size) or rvs(size=size, random_state=rng)."
)
NEVER_VARIED = (
    "Nothing varied: the terms rest on a True-or-False test, and all came out equal. Either the "
    "answer is exact, or no point reached a rare exception. Use more points, or estimate the "
    "chance of the exception with mc.importance."
)
MAY_UNDERFLOW = "If the function may have underflowed to 0, return its logarithm and pass log=True."
UNDERFLOW = (
    "Underflow: the values are below 1e-308, where floats lose their digits and then become 0. "
    "Return the logarithm of f, and pass log=True to mc.integrate or mc.importance."
)


def diagnose(summary: Summary, heavy: float = HEAVY) -> tuple[str, ...]:
    """Return the reasons not to trust an error bar that can bear a tail of shape up to `heavy`."""
    m = summary.moments
    if m.low == m.high == 0:
        return (
            f"Nothing was hit: all {m.n:,} terms were 0. Either the answer is 0, or it comes from "
            "a region that no point reached. Use more points, or mc.importance with a proposal "
            "aimed at that region.",
        )
    if m.n < ENOUGH:
        return (
            f"Too few terms: an error bar from {m.n} of them is itself a guess. "
            f"Raise n until there are at least {ENOUGH}.",
        )
    if not dominant(m) or is_flat(summary):
        return ()
    if heavy < math.inf and (k := heaviest_tail(summary)) > heavy:
        return (
            f"Heavy tail: the largest terms follow a power law of shape k = {k:.2f}. "
            f"{'Above' if k > HEAVY else 'Near'} 0.5 the variance is infinite, or acts so at this "
            "n, and the error bar is too small. "
            + ("From 1 on, the mean may not exist either. If it does, use" if k >= 1 else "Use")
            + " mc.importance with a proposal that follows the peak or the tail.",
        )
    few = min(ENOUGH, m.n // 10)
    squares = np.sort(((summary.extremes - m.mean) / m.spread) ** 2)
    if squares[-few:].sum() > 0.9 * m.n:
        return (
            f"Rare event: {few} or fewer of the {m.n:,} terms hold over 90% of the variance, "
            "too few to measure it. Use more points, or mc.importance with a proposal that makes "
            "those terms common.",
        )
    return ()


def is_flat(summary: Summary) -> bool:
    """Return whether the terms differ by no more than rounding."""
    m = summary.moments
    return m.high - m.low <= 16 * m.rounding


def heaviest_tail(summary: Summary, most: int = KEPT - 1) -> float:
    """Return the shape k of the tail that reaches farthest, or -inf if it cannot be fitted."""
    m, x = summary.moments, summary.extremes
    if m.mean - m.low > m.high - m.mean:
        x = -x[::-1]
    size = int(min(3 * math.sqrt(m.n), m.n / 5, most, len(x) - 1))
    if size < 1:
        return -math.inf
    excess = x[-size:] - x[-size - 1]
    excess = excess[excess > 0]
    # A tail of a few repeated values is a set of steps, to which no curve applies.
    return pareto_shape(excess) if len(np.unique(excess)) >= ENOUGH / 2 else -math.inf


def pareto_shape(excess: Array) -> float:
    """Fit a generalised Pareto distribution to sorted positive excesses. Return its shape k.

    It has P(X > x) = (1 + θx)^(-1/k). Given θ the best k is the mean of log(1 + θx).
    Following Zhang and Stephens (2009), θ is averaged over a grid, weighted by its likelihood.
    """
    x, n = np.maximum(excess / excess[-1], 1e-200), len(excess)
    points = 30 + math.isqrt(n)
    steps = np.sqrt(points / (np.arange(points) + 0.5)) - 1
    theta = steps / (3 * x[n // 4]) - 1
    theta = theta[theta != 0]
    k = np.log1p(np.outer(theta, x)).mean(axis=1)
    log_likelihood = n * (np.log(theta / k) - k - 1)
    best = np.average(theta, weights=np.exp(log_likelihood - log_likelihood.max()))
    return float(np.log1p(best * x).mean())
