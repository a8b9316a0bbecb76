"""See that some of an estimator's numbers are the same in every run, though others are not."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from mclib.check.estimators import as_pair
from mclib.check.findings import Biased, Finding, WrongErrorBar
from mclib.check.result import Result, Wrong
from mclib.check.student import SEED, Function
from mclib.inputs.arguments import Array

SIZES, RUNS = (16, 32, 64, 128), 1500


@dataclass
class ShiftingBias(Finding):
    """The `means` of short runs, one for each of `SIZES`, are not all right."""

    means: Array

    def __str__(self) -> str:
        return "When n is small, your runs agree on a wrong value, and that value changes with n."


def require_fresh_numbers(fn: Function, result: Result, exact: float, cause: str) -> None:
    """Look for frozen numbers, whose luck is a bias that varies with n, after `check.estimator`.

    An unbiased answer is accused 1e-7 of the time, if a mean of 1,500 runs is normal.
    """
    if not result.passed and not isinstance(result.finding, Biased | WrongErrorBar):
        return
    rng = np.random.default_rng(SEED)
    values = np.array([[as_pair(fn(rng, n))[0] for _ in range(RUNS)] for n in SIZES])
    means, weights = values.mean(axis=1), (values.std(axis=1) / math.sqrt(RUNS) + 1e-9) ** -2
    # A failed answer may have a steady bias, which has some other cause.
    centre = exact if result.passed else np.average(means, weights=weights)
    if weights @ (means - centre) ** 2 > stats.chi2.isf(1e-7, len(SIZES)):
        raise Wrong(ShiftingBias(means), causes=[cause])
