"""The mean of points that depend on each other, with an error bar from independent replicates.

Within one Sobol set or one stratified sample, s/√N is wrong. So the whole design is repeated
with fresh randomness, and the spread of the replicates' means gives the error, by Student's t.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import TypeAlias

import numpy as np

from mclib.estimation.guards import allowance, doubts, largest_jump
from mclib.estimation.moments import Moments
from mclib.estimation.result import Estimate
from mclib.estimation.runner import FLOOR, Run
from mclib.estimation.summary import Summary
from mclib.inputs.arguments import Array

# design(rng, size) yields one replicate in batches: points in the unit cube, and their terms.
Design: TypeAlias = Callable[[np.random.Generator, int], Iterator[tuple[Array, Array]]]
# split(budget) returns the size of one replicate; as many are made as the budget holds.
Split: TypeAlias = Callable[[int], int]


@dataclass(frozen=True)
class _Replicates:
    total: Summary
    parts: tuple[Moments, ...]  # one for each replicate
    jump: float  # the largest step in the terms along any axis

    def __add__(self, other: "_Replicates") -> "_Replicates":
        jump = max(self.jump, other.jump)
        return _Replicates(self.total + other.total, self.parts + other.parts, jump)


def average_replicates(
    design: Design,
    split: Split,
    run: Run,
    least: int = FLOOR,
    mapped: bool = False,
    jump: float = 0.0,
) -> Estimate:
    """Spend `run` on replicates. With a tolerance, try budgets that double from `least`.

    `mapped` says that the terms have passed through a learned map.
    `jump` is the size of a step in the terms that is known beforehand.
    """

    def replicate(rng: np.random.Generator, size: int) -> _Replicates:
        batches = design(rng, size)
        u, terms = next(batches)
        first = Summary.of(terms, always_keep=True)
        total = reduce(add, (Summary.of(terms) for _, terms in batches), first)
        return _Replicates(total, (total.moments,), max(jump, largest_jump(u, terms)))

    def estimates() -> Generator[Estimate, None, None]:
        budget, last = least, False
        while not last:
            last = not run.has_tolerance or 3 * budget > run.left
            budget = run.left if last else budget
            size = split(budget)
            replicates = reduce(add, run.blocks(replicate, [size] * (budget // size)))
            yield _conclude(replicates, run.spent, mapped)
            budget *= 2

    return run.finish(estimates())


def _conclude(replicates: _Replicates, spent: int, mapped: bool) -> Estimate:
    total, parts = replicates.total, replicates.parts
    means = Moments.of([part.above(total.moments) for part in parts])
    stderr = math.hypot(means.stderr, allowance(total, parts, replicates.jump))
    stderr = max(stderr, total.moments.rounding)
    reasons = doubts(total, parts, mapped)
    return Estimate(total.moments.mean, stderr, spent, reasons, max(len(parts) - 1, 1))
