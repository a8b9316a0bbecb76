"""Recognise a wrong formula for an error bar, when its value is too nearly right to fail a test."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mclib.check.findings import Finding
from mclib.check.result import Wrong
from mclib.check.runs import Rule, Runs
from mclib.check.student import Function


@dataclass
class WrongFormula(Finding):
    """The error bar, `claimed`, follows a wrong formula from run to run."""

    claimed: float
    n: int

    def __str__(self) -> str:
        return (
            f"At n = {self.n:,} you report an error bar of about {self.claimed:.2g}. That is close "
            "to the real spread, but only by luck: it comes from the wrong formula."
        )


def error_bar_unlike(slips: Mapping[str, Function]) -> Rule:
    """Fail an error bar that is ``slip(estimate, n)`` in each of twelve runs, and say which.

    If a right error bar matches a slip in under a fifth of its runs, it is accused of that slip
    less than 1e-8 of the time.
    """

    def rule(runs: Runs) -> None:
        n = runs.small
        values, errors = np.array(list(runs.many(n, 12, 12))).T
        for text, slip in slips.items():
            if np.ptp(values) and np.allclose(errors, slip(values, n), rtol=0.005, atol=0):
                raise Wrong(WrongFormula(errors.mean(), n), causes=[text])

    return rule
