"""Judge a weighted average against the two estimates that it is made from.

The answer returns three pairs. Comparing the third with the first two is sharper than any
statistical test.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mclib.check import findings
from mclib.check.estimators import LEEWAY, as_pair
from mclib.check.result import Wrong
from mclib.check.runs import Runs
from mclib.check.student import Function
from mclib.inputs.arguments import Array


@dataclass
class NotBetween(findings.Finding):
    """The `third` estimate lies outside the first two."""

    first: float
    second: float
    third: float

    def __str__(self) -> str:
        return (
            f"In one run your estimates are {self.first:.5f}, {self.second:.5f} and "
            f"{self.third:.5f}. As their average, the third must lie between the first two."
        )


@dataclass
class SharedDraws(findings.Finding):
    """Two estimates, of n terms each, came from only n random numbers."""

    n: int

    def __str__(self) -> str:
        return f"At n = {self.n:,}, your function draws only {self.n:,} random numbers in all."


def three_pairs(fn: Function, rng: np.random.Generator, n: int) -> Array:
    """Call the answer, and return a row for each estimate: its value and its standard error."""
    answer = fn(rng, n)
    if not isinstance(answer, tuple | list | np.ndarray) or len(answer) != 3:
        wanted = "three pairs, each an estimate and its standard error"
        raise Wrong(findings.WrongForm(wanted, answer))
    return np.array([as_pair(pair) for pair in answer])


def require_average(runs: Runs) -> None:
    """Fail a third pair that is not a weighted average of two independent ones, with its error."""
    n, draws = runs.small, runs.watched(runs.small).draws
    if (normals := sum(x.size for method, x in draws if "normal" in method)) > 1.1 * n:
        cause = "Draw n normals, once. The third estimate is made from the first two alone."
        raise Wrong(findings.OverBudget("normals", normals, n), causes=[cause])
    (a, s_a), (b, s_b), (value, error) = np.stack(list(runs.many(n, 16, 16)), axis=-1)
    if np.allclose(n * a, np.round(n * a), rtol=0, atol=1e-6):
        raise Wrong("The first pair is a count. The estimate from uniforms comes first.")
    w = _weights(a, b, value)
    right = np.hypot(w * s_a, (1 - w) * s_b).mean()
    agrees = abs(np.log(error.mean() / right)) < np.log(LEEWAY)
    shared = sum(x.size for _, x in draws) == n  # then the formula for `right` may not hold
    if shared and agrees:
        cause = "Each estimate needs n of its own, so that the two are independent."
        raise Wrong(SharedDraws(n), causes=[cause])
    if not shared and not agrees:
        kind = findings.TooWide if error.mean() > right else findings.TooNarrow
        causes = _error_causes(error, w, s_a, s_b)
        raise Wrong(kind(error.mean(), right, n), causes=causes, context="For the average:")


def _weights(a: Array, b: Array, value: Array) -> Array:
    """Return the weight of the first estimate in each run, which must be between 0 and 1."""
    w = (value - b) / (a - b)
    if not np.all(abs(w - 1 / 2) < 0.501):
        i = np.argmax(abs(w - 1 / 2))
        cause = "Do your two weights add up to 1? Is it made from those same two estimates?"
        raise Wrong(NotBetween(a[i], b[i], value[i]), causes=[cause])
    return w


def _error_causes(error: Array, w: Array, s_a: Array, s_b: Array) -> Iterator[str]:
    right = np.hypot(w * s_a, (1 - w) * s_b)
    formulas = {
        "Variances add, and errors do not.": w * s_a + (1 - w) * s_b,
        "That is the smaller of the two errors. The average has an error of its own.": s_b,
        "In a variance, each weight is squared.": np.sqrt(w * s_a**2 + (1 - w) * s_b**2),
        "The weights are missing from the error bar.": np.hypot(s_a, s_b),
        "That is the error of an average with equal weights.": np.hypot(s_a, s_b) / 2,
        "That formula holds only for the best weights.": s_a * s_b / np.hypot(s_a, s_b),
        "That is the variance of the average. Take its square root.": right**2,
        "Do you divide once more, because there are two estimates? Their standard errors and "
        "the weights already allow for all the draws.": right / math.sqrt(2),
    }
    yield from (text for text, bar in formulas.items() if np.allclose(error, bar, 1e-3, 0))
    yield (
        "Write the variance of wA + (1 - w)B in terms of w and the standard errors of A and B. "
        "Your error bar should be its square root, with no other factor."
    )


def weight_advice(pairs: Array) -> str:
    """Return what to say about the weights in one run of an average that varies too much."""
    a, b, value = pairs[:, 0]
    if math.isclose(w := (value - b) / (a - b), 1 / 2):
        return "Equal weights miss the target. Trust the steadier estimate more."
    return (
        f"Your average gives the first estimate a weight of about {abs(w):.2f}. Which of the two "
        "is steadier? Write the variance in terms of the weight, and minimise it."
    )
