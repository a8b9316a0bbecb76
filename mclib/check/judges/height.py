"""Measure the bias and the noise of an estimate of a density at 0, made from fine counts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from mclib.check.findings import Finding, WrongForm
from mclib.check.mistakes import NORMALISED_IN_RANGE
from mclib.check.result import Wrong
from mclib.check.student import Function, as_numbers, require_finite
from mclib.inputs.arguments import Array

N, EDGES = 10**8, np.linspace(-2, 2, 401)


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


def judge_height(fn: Function, humps: list[Any], target: float) -> str:
    """Fail ``fn(counts, edges, N)`` if its RMS error over the `humps` is above `target`.

    The squared errors get a χ² test, and a close call gets eight times as many. An answer on the
    target fails 2e-5 of the time, if its errors are normal and alike for all the densities. Any
    bias makes their sum steadier.
    """
    rng = np.random.default_rng(6)
    for runs in (1000, 8000):
        errors = np.array([_errors(fn, hump, rng, runs) for hump in humps])
        if (rms := math.sqrt(np.mean(errors**2))) < target:
            return f"The RMS error is {rms:.5f}, against a target of {target:.5f}."
        if stats.chi2.sf(np.sum(errors**2) / target**2, errors.size) < 1e-5:
            biases = errors.mean(axis=1)
            bias, noise = math.sqrt(np.mean(biases**2)), math.sqrt(errors.var(axis=1).mean())
            causes = _bias_causes(biases, humps) if bias > noise else ()
            raise Wrong(Inaccurate(bias, noise, target), causes=causes)
    return f"The RMS error is {rms:.6f}, which the check cannot tell from {target:.5f}."


def _errors(fn: Function, hump: Any, rng: np.random.Generator, runs: int) -> Array:
    shares = np.diff(hump.cdf(EDGES))
    histograms = rng.multinomial(N, [*shares, 1 - shares.sum()], size=runs)[:, :-1]
    answers = [as_numbers(fn(counts, EDGES.copy(), N), "a number") for counts in histograms]
    if answers[0].shape:
        raise Wrong(WrongForm("one number, the density at 0", answers[0]))
    return require_finite(np.array(answers) - hump.pdf(0))


def _bias_causes(biases: Array, humps: list[Any]) -> Iterator[str]:
    def near(pattern: Array) -> bool:
        return bool(np.linalg.norm(biases - pattern) < 0.2 * np.linalg.norm(biases))

    left, exact, right = np.array([hump.pdf([-0.01, 0, 0.01]) for hump in humps]).T
    inside = np.array([np.ptp(hump.cdf(EDGES)) for hump in humps])
    if near(exact / inside - exact):
        yield f"The estimates are too high. {NORMALISED_IN_RANGE}"
    slope = right - left
    if near(slope * (biases @ slope) / (slope @ slope)):
        yield (
            "The bias follows the slope of the density, so your estimate seems to be centred to "
            "one side of 0. Print the edges of the bins that you use, and the x of each."
        )
