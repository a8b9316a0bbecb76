"""Sheet 6: histograms."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mclib import check
from mclib.check.findings import Finding, RuledOut, WrongForm, WrongNumber, WrongResult
from mclib.check.rules import without
from mclib.check.runs import Runs
from mclib.check.student import Function, as_numbers, require_finite
from mclib.inputs.arguments import Array


def best_widths(answer: Any) -> check.Result:
    """Check the best bin widths for exp(-x): centred on 2, and starting at 0."""
    n = 10_000
    centred, at_zero = (144 * math.exp(2) / n) ** (1 / 5), (144 / n) ** (1 / 5)
    return check.number(
        answer,
        (centred, (2 / n) ** (1 / 3)),
        mistakes={
            (3.2471 * n ** (-1 / 5), None): "The constant 3.2471 belongs to the normal's peak.",
            (3.4908 * n ** (-1 / 3), None): "Scott's rule is for a whole normal curve.",
            (at_zero, None): (
                "In the first, p and p'' have dropped out. Take both at x = 2. Since p'' is "
                "squared and p is not, they do not cancel."
            ),
            ((144 * math.exp(-2) / n) ** (1 / 5), None): (
                "In the first, check the power of e. p goes on top, and the square of p'' below."
            ),
            (None, at_zero): (
                "The second uses the formula for a centred bin, where the slope cancels. At the "
                "edge it does not."
            ),
            (None, (1 / (2 * n)) ** (1 / 3)): (
                "For the second bias, take the average fall across the bin, not the whole fall."
            ),
            (None, (4 / n) ** (1 / 3)): (
                "The second makes the squared bias equal to the variance, which is not where their "
                "sum is least. If you did differentiate, look for a lost factor of 2."
            ),
            (None, (2 / n) ** (1 / 2)): (
                "The second is a square root. Did you square the bias? If so, check the power of h "
                "after you differentiate."
            ),
        },
        advice={
            WrongNumber: (
                "Write the squared bias plus the variance as a function of h. Evaluate it at your "
                "width, and 10% to each side. If yours is the least, check the bias itself."
            )
        },
    )


def bars(fn: Any) -> check.Result:
    """Check a histogram with errors, whose bins are uneven and leave samples out."""

    def judge(fn: Function) -> check.Result:
        runs = Runs(lambda rng, n: fn(rng.normal(size=n), np.linspace(-1, 1, 6)), 2000, None)
        without("mclib.sampling.histogram.*")(runs)
        return check.histogram(fn, errors=True)

    advice: dict[Any, str] = {
        RuledOut: "Count with np.histogram, and work out the heights and their errors yourself.",
        WrongResult: (
            "Try the samples [-9, 0.5, 2, 9] with the edges [0, 1, 3], and print your counts. Each "
            "bin holds one sample of the four, so each bar should have an area of 1/4."
        ),
    }
    return check.custom(fn, judge, advice=advice)


def p_value(fn: Any) -> check.Result:
    """Check the p-value of a chi-square test."""

    def test(
        x: Array,
        edges: Array,
        law: Any,
        exact: bool = True,
        lost: int = 1,
        scaled: bool = False,
        terms: Callable[[Array, Array], Array] = lambda seen, mean: (seen - mean) ** 2 / mean,
    ) -> float:
        rough = np.diff(edges) * law.pdf((edges[:-1] + edges[1:]) / 2)
        rough /= rough.sum() if scaled else 1
        expected = len(x) * (np.diff(law.cdf(edges)) if exact else rough)
        chi2 = np.sum(terms(np.histogram(x, edges)[0], expected))
        return float(stats.chi2.sf(chi2, len(expected) - lost))

    rng = np.random.default_rng(6)
    cases = [
        (rng.beta(2, 2, 1000), np.linspace(0, 1, 5), stats.beta(2, 2)),
        (rng.beta(2, 5, 500), np.array([0, 0.1, 0.2, 0.3, 0.4, 0.6, 1]), stats.beta(2, 5)),
        (rng.beta(2, 2.2, 800), np.linspace(0, 1, 9), stats.beta(2, 2)),
    ]
    shortcut = "Width times the density at the centre is only roughly a bin's probability."
    total = f"The expected counts now add up to N, but each is still wrong. {shortcut}"
    freedom = "The expected counts are right. Now count the degrees of freedom."
    return check.function(
        fn,
        test,
        cases,
        mistakes={
            partial(test, exact=False, lost=0): f"Both bugs are still there. {shortcut}",
            partial(test, exact=False): f"One bug is mended. {shortcut}",
            partial(test, exact=False, scaled=True): total,
            partial(test, exact=False, scaled=True, lost=0): total,
            partial(test, lost=0): freedom,
            partial(test, lost=2): f"{freedom} You have taken one too many away.",
            partial(test, exact=False, lost=2): f"Count the degrees of freedom again. {shortcut}",
            partial(test, terms=lambda seen, mean: (seen - mean) ** 2 / seen): (
                "Divide each squared gap by the expected count, not by the observed one."
            ),
            partial(test, terms=lambda seen, mean: ((seen - mean) ** 2 / mean)[:-1]): (
                "The last bin is left out of χ². It costs a degree of freedom, but still counts."
            ),
            lambda *case: 1 - test(*case): "That is the chance of a smaller χ², not a larger one.",
        },
        advice={
            WrongResult: (
                "Print the expected counts. Each should be N times the exact probability of its "
                "bin, and they should add up to N. Then print χ² and the degrees of freedom. For a "
                "correct sampler, the mean of χ² over many runs is the degrees of freedom."
            )
        },
    )


def hidden(answer: Any) -> check.Result:
    """Check the Kolmogorov-Smirnov gap that a low envelope makes, and the N that shows it."""
    area = 0.99
    crossing = 0.9 / area
    gap = (1 - crossing) * (crossing + 1 - 1.8 / area)
    return check.number(
        answer,
        (gap, (1.358 / gap) ** 2),
        mistakes={
            (1 - area, None): "That is the area cut off. The rest is then rescaled to area 1.",
            (1 / area - 1, None): "That is the share by which the density is rescaled, not a gap.",
            (-gap, None): "A distance is never negative.",
            (0.81 / area - 0.81, None): "That is the gap at the corner. It grows a little further.",
            (0.2, None): "That is a gap between densities. The test compares CDFs.",
            (2 - 1.8 / area, None): "That is a gap between densities. The test compares CDFs.",
            (gap, 1.358 / gap): "The second number is √N, not N.",
            (gap, 1.358 / gap**2): "When you square √N·D = 1.358, the threshold is squared too.",
        },
        advice={
            WrongNumber: lambda found: (
                "Put your N back into √N·D, with all the digits of D. You should get 1.358."
                if found.right[0]
                else "Write down the sampler's CDF, and check that it has no jump and ends at 1. "
                "Then plot its distance from the target's CDF, and look closely near the corner."
            )
        },
    )


def score(fn: Any) -> check.Result:
    """Check the leave-one-out score of a histogram."""

    def value(
        x: Array,
        edges: Array,
        from_bin: int = 1,
        from_all: int = 1,
        combine: Callable[..., Any] = lambda square, middle, h: square - 2 * middle,
        each_sample: bool = True,
    ) -> float:
        counts, n, h = np.histogram(x, edges)[0], len(x), edges[1] - edges[0]
        heights = (counts - from_bin) / ((n - from_all) * h)
        middle = np.sum(counts * heights if each_sample else heights) / n
        return float(combine(np.sum(counts**2) / (n**2 * h), middle, h))

    rng = np.random.default_rng(6)
    cases = [
        (np.array([0.1, 0.2, 0.3, 0.7, 1.2]), np.array([0, 0.5, 1, 1.5])),
        (rng.beta(2, 5, 200), np.linspace(0, 1, 21)),
        (rng.uniform(-3, 3, 50), np.linspace(-4, 4, 5)),
    ]
    return check.function(
        fn,
        value,
        cases,
        mistakes={
            partial(value, from_bin=0, from_all=0): (
                "Each sample is still counted in its own bar. Leave it out."
            ),
            partial(value, from_all=0): "With one sample left out, how many remain in all?",
            partial(value, from_bin=0): "The sample that is left out must leave its bin too.",
            partial(value, each_sample=False): (
                "Each bin is counted once, but the sum runs over the samples. How many of them "
                "share that height?"
            ),
            partial(value, combine=lambda square, middle, h: square / h - 2 * middle): (
                "The integral of the square is short of a factor: each bin has a width."
            ),
            partial(value, combine=lambda square, middle, h: square - 2 * middle * h): (
                "The second part is a mean of heights. Divide by the width to get a height, and do "
                "not multiply by it again."
            ),
            partial(value, combine=lambda square, middle, h: square - middle): (
                "The second part has lost its factor of 2."
            ),
        },
        advice={
            WrongResult: (
                "Print the two parts separately for five samples in three bins. Work out the first "
                "from a sketch. For the second, really remove each sample in turn, and read the "
                "height at that sample from the histogram of the other four."
            )
        },
    )


@dataclass
class Inaccurate(Finding):
    """The RMS error, which is made of `bias` and `noise`, is above the target."""

    bias: float
    noise: float
    target: float

    def __str__(self) -> str:
        return (
            f"The RMS error is {math.hypot(self.bias, self.noise):.6f}, and the target is "
            f"{self.target:.5f}. It is made of a bias of {self.bias:.6f} and noise of "
            f"{self.noise:.6f}."
        )


def height(fn: Any) -> check.Result:
    """Check that an estimate of p(0) from fine counts has an RMS error below 0.00017.

    The squared errors get a χ² test, and a close call gets eight times as many. An answer on the
    target fails 2e-5 of the time, if its errors are normal and alike for the three densities. Any
    bias makes their sum steadier.
    """
    n, edges, target = 10**8, np.linspace(-2, 2, 401), 0.00017
    humps = [stats.norm(0.3, 0.95), stats.logistic(-0.1, 0.7), stats.gumbel_r()]
    shares = np.array([np.diff(hump.cdf(edges)) for hump in humps])
    left, exact, right = np.array([hump.pdf([-0.01, 0, 0.01]) for hump in humps]).T

    def errors_of(fn: Function, rng: np.random.Generator, each: int) -> Array:
        rows = []
        for theta in shares:
            runs = rng.multinomial(n, [*theta, 1 - theta.sum()], size=each)[:, :-1]
            rows.append([as_numbers(fn(counts, edges.copy(), n), "a number") for counts in runs])
            if rows[-1][0].shape:
                raise check.Wrong(WrongForm("one number, the density at 0", rows[-1][0]))
        return require_finite(np.array(rows) - exact[:, None])

    def causes(biases: Array) -> list[str]:
        slope = right - left
        suspects = {
            f"The estimates are too high. {check.mistakes.NORMALISED_IN_RANGE}": (
                exact / shares.sum(axis=1) - exact
            ),
            "The bias follows the slope of the density, so your estimate seems to be centred to "
            "one side of 0. Print the edges of the bins that you use, and the x of each.": (
                slope * (biases @ slope) / (slope @ slope)
            ),
        }
        size = np.linalg.norm(biases)
        return [text for text, b in suspects.items() if np.linalg.norm(biases - b) < 0.2 * size]

    def judge(fn: Function) -> str:
        rng = np.random.default_rng(6)
        for each in (1000, 8000):
            errors = errors_of(fn, rng, each)
            if (rms := math.sqrt(np.mean(errors**2))) < target:
                return f"The RMS error is {rms:.5f}, against a target of {target:.5f}."
            if stats.chi2.sf(np.sum(errors**2) / target**2, errors.size) < 1e-5:
                biases = errors.mean(axis=1)
                bias, noise = math.sqrt(np.mean(biases**2)), math.sqrt(errors.var(axis=1).mean())
                found = Inaccurate(bias, noise, target)
                raise check.Wrong(found, causes=causes(biases) if bias > noise else [])
        return f"The RMS error is {rms:.6f}, which the check cannot tell from {target:.5f}."

    noisy = "Noise is the larger part. A wider stretch of bins has less, if you cancel its bias."
    biased = (
        "Bias is the larger part. To see it without noise, give your function the expected counts, "
        "N times each bin's probability, for a normal that peaks at 0.5. Then halve your widths. "
        "If the bias falls to a quarter, its h² term is not cancelled. If it falls much further, "
        "the stretch was too wide. If it does not fall, check the centre, and what you divide by."
    )
    return check.custom(
        fn, judge, advice={Inaccurate: lambda found: noisy if found.noise > found.bias else biased}
    )


EXERCISES = [best_widths, bars, p_value, hidden, score, height]
