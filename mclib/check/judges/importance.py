"""Rules for importance sampling: keep to the proposal asked for, and to one draw for each term."""

import contextlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mclib.check.findings import Finding, TooManyDraws
from mclib.check.result import Wrong
from mclib.check.rules import draws_at_most
from mclib.check.runs import Rule, Runs
from mclib.check.watching import tapped


@dataclass
class WrongProposal(Finding):
    """The draws have this mean and standard deviation, which the proposal does not."""

    mean: float
    deviation: float

    def __str__(self) -> str:
        return f"Your draws have mean {self.mean:.2g} and standard deviation {self.deviation:.2g}."


def exponential_proposal(mean: float, count: int = 1) -> Rule:
    """Require any exponentials, or their totals of `count`, to have the mean 1 or `mean`.

    Those of mean 1 may be scaled afterwards. A false alarm needs an error of 6 standard deviations.
    """
    allowed = [(k * scale, math.sqrt(k) * scale) for k in (1, count) for scale in (1, mean)]

    def rule(runs: Runs) -> None:
        draws = runs.watched(runs.small).draws
        parts = [np.ravel(x) for method, x in draws if method.endswith(("exponential", "gamma"))]
        if len(x := np.concatenate([[], *parts])) < runs.small:
            return
        if not np.isclose((x.mean(), x.std()), allowed, rtol=(0.1, 0.15)).all(axis=1).any():
            cause = f"The proposal must be exponential, with mean {mean:g}."
            if math.isclose(x.mean(), 1 / mean, rel_tol=0.1):
                cause += " The rate and the mean are mixed up: NumPy asks for the mean."
            raise Wrong(WrongProposal(x.mean(), x.std()), causes=[cause])

    return rule


def one_pair_each(runs: Runs) -> None:
    """Fail an answer that averages many pairs of points in a term, but not one that rejects many.

    A number that was rejected can be nudged with no effect on the result. One number in 60n is
    nudged, so if 12 matter for each term, the chance that 20 of 32 results change is below 1e-7.
    """
    try:
        draws_at_most(40)(runs)
    except Wrong as wrong:
        too_many = isinstance(wrong.finding, TooManyDraws)
        if not too_many or sum(_feels_a_nudge(runs, n=32) for _ in range(32)) >= 20:
            raise


def _feels_a_nudge(runs: Runs, n: int) -> bool:
    """Return whether the estimate changes when a few of its random numbers change slightly."""
    picker, (first, second) = runs.stream(), runs.twins()

    def nudge(_: str, values: Any) -> Any:
        if np.asarray(values).dtype.kind != "f":
            return values
        return values * (1 - 1e-5 * (picker.random(np.shape(values)) < 1 / (60 * n)))

    with contextlib.suppress(Wrong):  # n is smaller than the exercise promises
        return bool(runs.draw(first, n)[0] != runs.draw(tapped(second, nudge), n)[0])
    return False
