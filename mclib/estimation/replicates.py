"""The mean of points that depend on each other, with an error bar from independent replicates.

Within one Sobol set or one stratified sample, s/√N is wrong. So the whole design is repeated
with fresh randomness, and the spread of the replicates' means gives the error, by Student's t.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any, TypeAlias

import numpy as np

from mclib.estimation.guards import (
    Kind,
    allowance,
    doubts,
    largest_jump,
    may_be_lucky,
    out_of_reach,
    rounding,
)
from mclib.estimation.moments import Moments
from mclib.estimation.outcome import Outcome
from mclib.estimation.result import Estimate
from mclib.estimation.runner import FLOOR, Run
from mclib.estimation.summary import Summary
from mclib.estimation.tally import Tally
from mclib.inputs.arguments import Array
from mclib.inputs.terms import Terms

# design(rng, size) yields one replicate in batches: points in the unit cube, and their terms.
Design: TypeAlias = Callable[[np.random.Generator, int], Iterator[tuple[Array, Terms]]]
# split(budget) returns the size of one replicate; as many are made as the budget holds.
Split: TypeAlias = Callable[[int], int]


@dataclass(frozen=True)
class _Replicates:
    total: Tally
    parts: tuple[Tally, ...]  # one for each replicate
    jumps: Terms  # for each integral, the largest step in its terms along any axis

    def __add__(self, other: "_Replicates") -> "_Replicates":
        jumps = self.jumps.combine(np.maximum, other.jumps)
        return _Replicates(self.total + other.total, self.parts + other.parts, jumps)


def average_replicates(
    design: Design,
    split: Split,
    run: Run,
    least: int = FLOOR,
    kind: Kind = "even",
    jumps: Terms | None = None,
    unreached: Array | None = None,
    find_jump: Callable[[Array, Array], float] | None = None,
) -> Any:
    """Spend `run` on replicates. With a tolerance, try budgets that double from `least`.

    `kind` says which guards suit the design.
    `jumps` has the size of a step in the terms that is known beforehand.
    `find_jump` looks for one in a batch, if the usual search does not suit the design.
    `unreached` is the log of the mass that the design leaves out.
    """

    def replicate(rng: np.random.Generator, size: int) -> _Replicates:
        batches = design(rng, size)
        u, terms = next(batches)
        first = Tally.of(terms, always_keep=True)
        total = reduce(add, (Tally.of(terms) for _, terms in batches), first)
        steps = [[(find_jump or largest_jump)(u, row)] for row in terms.values]
        seen = terms.with_values(np.array(steps))
        seen = seen if jumps is None else seen.combine(np.maximum, jumps)
        return _Replicates(total, (total.moments_only(),), seen)

    smallest = split(min(least, run.left))

    def trial(rng: np.random.Generator) -> Array:
        return next(design(rng, smallest))[1].fingerprint()

    def outcomes() -> Generator[Outcome, None, None]:
        budget, last, met = least, False, False
        while not last:
            last = not run.has_tolerance or 3 * budget > run.left
            budget = run.left if last else budget
            size = split(budget)
            blocks = run.blocks(replicate, [size] * (budget // size), trial=trial)
            replicates = reduce(add, blocks)
            outcome = _conclude(replicates, run, kind, unreached)
            if last or met or not any(map(may_be_lucky, replicates.total.rows)):
                yield outcome
            met = all(map(run.may_stop, outcome.estimates))
            budget *= 2

    return run.finish(outcomes())


def _mean(
    total: Summary, parts: list[Moments], jump: float, lost: float, spent: int, kind: Kind
) -> tuple[Estimate, Array]:
    """Return the mean of one integral's replicates, and how far each lies from it."""
    gaps = np.array([part.above(total.moments) for part in parts])
    stderr = math.hypot(Moments.of(gaps).stderr, allowance(total, parts, jump, kind), lost)
    stderr = max(stderr, rounding(total))
    reasons = doubts(total, parts, kind) + out_of_reach(total, parts, lost)
    return Estimate(total.moments.mean, stderr, spent, reasons, max(len(parts) - 1, 1)), gaps


def _conclude(replicates: _Replicates, run: Run, kind: Kind, unreached: Array | None) -> Outcome:
    total, notes = replicates.total, replicates.total.notes
    parts = zip(*(part.in_units(notes) for part in replicates.parts), strict=True)
    jumps = replicates.jumps.in_units(notes)[:, 0].tolist()
    lost = np.zeros(len(total.rows))
    if unreached is not None:
        lost += np.exp(np.resize(unreached, len(lost)) - np.array(notes.log_units or 0))
    means, directions = [], []
    for i, (its_parts, twin) in enumerate(zip(parts, _twins(total), strict=True)):
        moments = [part.moments for part in its_parts]
        e, gaps = _mean(total.rows[i], moments, jumps[i], float(lost[i]), run.spent, kind)
        # The gaps of two integrals give their covariance. The rest of the error is the allowance.
        shared = gaps / (e.stderr or np.inf) / math.sqrt(len(gaps) * e.dof)
        means.append(e)
        directions.append(np.append(shared, math.sqrt(max(1 - math.hypot(*shared) ** 2, 0)) * twin))
    return Outcome.of(means, directions, notes)


def _twins(total: Tally) -> Array:
    # Integrals have the same allowance, up to its sign, only if their terms are in proportion.
    first = (np.abs(total.correlation) > 1 - 1e-12).argmax(axis=1)
    return np.asarray(np.eye(len(first))[first] * np.sign(total.correlation))
