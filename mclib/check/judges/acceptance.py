"""Tell from its acceptance rate whether a chain takes the steps that were asked for."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from mclib.check.findings import Finding
from mclib.check.result import Wrong
from mclib.check.student import SEED, Function
from mclib.check.watching import tapped
from mclib.inputs.arguments import Array

STEPS = 4096
LIMIT = 0.055  # over six standard errors of the rate


@dataclass
class WrongAcceptance(Finding):
    """A chain with the right distribution moves more or less often than the one asked for."""

    rate: float
    right: float

    def __str__(self) -> str:
        return (
            f"The distribution is right, but {self.rate:.0%} of your steps move. The chain that "
            f"the exercise asks for moves {'less' if self.rate > self.right else 'more'} often."
        )


def acceptance_rate(density: Function, grid: Array, step: float) -> float:
    """Return the share of normal steps that Metropolis accepts, by a sum over an even grid."""
    p = density(grid) / density(grid).sum()
    q = stats.norm.pdf(grid - grid[:, None], scale=step) * (grid[1] - grid[0])
    return float(np.sum(np.minimum(p, p[:, None]) * q))


def judge_acceptance(fn: Function, right: float) -> None:
    """Fail ``fn(rng, n)`` unless about a share `right` of its steps move, or it is thinned."""
    sizes = []

    def count(_: str, values: Any) -> Any:
        sizes.append(np.size(values))
        return values

    states = fn(tapped(np.random.default_rng(SEED), count), STEPS)
    rate = float(np.mean(np.diff(states) != 0))
    thinned = rate > right and sum(sizes) > 3 * STEPS
    if abs(rate - right) > LIMIT and not thinned:
        raise Wrong(WrongAcceptance(rate, right))
